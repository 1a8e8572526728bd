//! Makes one program of the definitions that two modules need, with the interface as its boundary.

mod client;
mod matching;
mod needs;
mod steps;
mod view;

use rustc_hash::FxHashMap;

use super::grammar::{File, Node, Role};
use super::outline::{Export, Outline};
use super::scope::{Meaning, Refusal, Scope, Space};
use super::translate::Translator;
use crate::syntax::boundary::{self, Port};
use crate::syntax::declared::Sort;
use crate::syntax::error::Place;
use crate::syntax::infer::Reason;
use crate::syntax::types::Head;
use crate::syntax::unify::Ty;
use crate::syntax::{DeclarationId, Error, Expr, ExprId, Interface, Program, SUBJECT};
pub use client::closed;
use needs::Needs;
use steps::Linker;
use view::Paths;

const SIDES: [Role; 2] = [Role::Left, Role::Right];

/// Two modules, and what a client may name in both.
pub struct Question<'s> {
    outline: Outline<'s>,
    roots: [Node<'s>; 2],
    names: [Scope<'s>; 2],
    signature: Option<Node<'s>>,
    /// With its meaning in the signature, or without one, in the left module.
    shown: Vec<Export<'s>>,
}

impl<'s> Question<'s> {
    pub fn new(modules: &'s [File<'s>; 2], signature: Option<&'s File<'s>>) -> Result<Self, Error> {
        let (roots, signature) = (
            modules.each_ref().map(File::root),
            signature.map(File::root),
        );
        let mut outline = Outline::new()?;
        let specified = signature.map(|root| outline.file(root)).transpose()?;
        let names = [outline.file(roots[0])?, outline.file(roots[1])?];
        let shown = outline.exports(specified.as_ref().unwrap_or(&names[0]));
        let mut shown = shown.map_err(|fault| signature.unwrap_or(roots[0]).file.locate(fault))?;
        if signature.is_none() {
            shown.retain(|export| {
                let other = outline.find(&names[1], export.space, &export.path);
                matches!(export.meaning, Meaning::Refused(Refusal::Hidden(_)))
                    || !matches!(
                        other,
                        Meaning::Refused(Refusal::Undefined | Refusal::UnknownModule)
                    )
            });
        }
        Ok(Self {
            outline,
            roots,
            names,
            signature,
            shown,
        })
    }

    fn shown(&self, space: Space) -> impl Iterator<Item = &Export<'s>> {
        self.shown
            .iter()
            .filter(move |export| export.space == space)
    }

    /// The values, and the modules that are not understood.
    fn compared(&self) -> impl Iterator<Item = &Export<'s>> {
        self.shown(Space::Value).chain(self.shown(Space::Module))
    }

    pub fn values(&self) -> Vec<String> {
        self.compared().map(|export| export.path.text()).collect()
    }

    pub fn program(&'s self, values: &[String]) -> Result<Program, Error> {
        let mut translator = Translator::new(&self.outline, self.roots[0]);
        let needs = self.needs(&mut translator, values)?;
        let files = Vec::from_iter(
            self.roots
                .iter()
                .chain(&self.signature)
                .map(|root| root.file),
        );
        let output = translator.finish(&files);
        let mut linker = Linker::new(&output, &needs.exception_names)?;

        let (mut types, mut paths) = (Vec::new(), self.library_paths(&linker));
        let mut modules = Vec::new();
        if self.signature.is_some() {
            linker.run(Role::Interface)?;
            types = linker.specified_types(&needs)?;
            for ty in &needs.types {
                let declared = linker.lowering.inference.declared.declared_by(ty.shown);
                paths.types.extend(
                    declared.map(|id| (id, (subject_prefix(ty.export), ty.export.path.name))),
                );
            }
            for (side, role) in SIDES.into_iter().enumerate() {
                modules.push((linker.run(role)?, linker.fit(&needs, side)?));
            }
        } else {
            types.extend(needs.values.iter().map(|_| linker.lowering.unknown()));
            for (side, role) in SIDES.into_iter().enumerate() {
                let definitions = linker.run(role)?;
                if role == Role::Right {
                    identify_types(&mut linker, &needs, &mut paths);
                    linker.equate_exceptions(&needs)?;
                }
                modules.push((
                    definitions,
                    inferred_values(&mut linker, &needs, side, &types)?,
                ));
            }
        }

        let lowering = &mut linker.lowering;
        let port = |(value, &ty): (&needs::Value<'s>, &Ty)| Port {
            ty,
            owner: crate::syntax::error::quote(&value.name),
            place: value.place,
        };
        let ports = Vec::from_iter(needs.values.iter().zip(&types).map(port));
        lowering.inference.finish()?;
        lowering.draft.has_type_variables |=
            boundary::fix_variables(&mut lowering.inference, &ports);
        paths.exceptions.extend(needs.exceptions.iter().map(|it| {
            (
                it.name.as_str(),
                format!("{SUBJECT}.{}", it.export.path.text()),
            )
        }));
        let (types_shown, data) =
            view::view(&mut lowering.inference, &paths, &ports, self.start())?;
        let interface = Interface {
            values: needs
                .values
                .iter()
                .map(|value| value.name.clone())
                .zip(types_shown)
                .collect(),
            data,
            exn: view::EXN_PLACE,
            modules: self.roots.map(|root| root.file.source.clone()),
            signature: self.signature.map(|root| root.file.source.clone()),
        };

        let inference = &mut lowering.inference;
        let fields = needs
            .values
            .iter()
            .map(|value| value.name.as_str())
            .zip(types);
        let declaration =
            inference
                .declared
                .add_signature(&mut inference.graph, fields, Vec::new());
        let ty = inference.declared.data(declaration).whole;
        let terms = Vec::from_iter(modules.into_iter().map(|(definitions, fields)| {
            let record = lowering.add(Expr::Record {
                declaration,
                instance: None,
                fields,
            });
            lowering.around(definitions, record)
        }));
        let (owner, place) = ("the interface".to_owned(), self.start());
        let program = linker.finish(&[], &terms, &[Port { ty, owner, place }])?;
        Ok(Program {
            interface: Some(interface),
            ..program
        })
    }

    /// Where an error about the whole interface is put.
    fn start(&self) -> Place<'s> {
        self.signature.unwrap_or(self.roots[0]).place()
    }

    fn library_paths(&self, linker: &Linker) -> Paths<'s> {
        let declared = &linker.lowering.inference.declared;
        let exports = self
            .outline
            .exports(&self.outline.library)
            .unwrap_or_default();
        let types = exports
            .into_iter()
            .filter(|export| export.space == Space::Type)
            .filter_map(|export| {
                let id = declared.declared_by(export.meaning.number()?)?;
                Some((id, (export.path.prefix(), export.path.name)))
            });
        Paths {
            types: types.collect(),
            exceptions: FxHashMap::default(),
        }
    }
}

fn subject_prefix(export: &Export) -> String {
    format!("{SUBJECT}.{}", export.path.prefix())
}

/// Without a signature, two types are one if they have the same path and the same members.
fn identify_types<'s>(linker: &mut Linker<'_, 's>, needs: &Needs<'s>, paths: &mut Paths<'s>) {
    let inference = &mut linker.lowering.inference;
    let (twins, mut lefts) = (
        inference.declared.twins(&inference.graph),
        FxHashMap::default(),
    );
    let class = |id: DeclarationId| twins[id.0 as usize];
    for ty in &needs.types {
        if let [Some(left), Some(right)] = ty
            .defined
            .map(|number| inference.declared.declared_by(number))
            && class(left) == class(right)
            && inference.declared.data(left).sort != Sort::Abstract
        {
            lefts.insert(right, left);
            paths
                .types
                .entry(left)
                .or_insert((subject_prefix(ty.export), ty.export.path.name));
        }
    }
    inference.graph.rename_heads(|head| match head {
        Head::Data(id) => Head::Data(*lefts.get(&id).unwrap_or(&id)),
        _ => head,
    });
}

/// One module's values. The left one's types become these, and the right one's must agree.
fn inferred_values(
    linker: &mut Linker,
    needs: &Needs,
    side: usize,
    types: &[Ty],
) -> Result<Vec<ExprId>, Error> {
    linker.enter(SIDES[side]);
    let check = |(value, &ty): (&needs::Value, &Ty)| {
        linker
            .lowering
            .check_whole(value.uses[side], ty, Reason::OtherModule)
    };
    needs.values.iter().zip(types).map(check).collect()
}

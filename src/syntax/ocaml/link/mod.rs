//! Makes one program of the definitions that two modules need, with the interface as its boundary.

mod characters;
mod client;
mod inferring;
mod matching;
mod needs;
mod steps;
mod view;

use std::iter::zip;

use super::grammar::{File, Node, Role};
use super::outline::{Export, Outline};
use super::scope::{Meaning, Refusal, Scope, Space};
use super::translate::Translator;
use crate::syntax::boundary::{self, Port};
use crate::syntax::declared::Declared;
use crate::syntax::error::{Place, quote};
use crate::syntax::infer::Inference;
use crate::syntax::lower::{Definition, Lowering};
use crate::syntax::unify::Ty;
use crate::syntax::{Error, Expr, ExprId, Interface, Program, SUBJECT};
pub use client::closed;
use needs::{Needs, Shared};
use steps::Linker;
use view::{Paths, View};

const SIDES: [Role; 2] = [Role::Left, Role::Right];

/// Both modules, lowered.
#[derive(Default)]
struct Linked<'a, 's> {
    /// That of each value, as a client sees it.
    types: Vec<Ty>,
    /// Each module's definitions and values.
    modules: Vec<(Vec<Definition>, Vec<ExprId>)>,
    /// The types that a client can name, and that mean the same with both modules.
    named: Vec<&'a Shared<'s>>,
}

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
        // There is nothing to compare in one of the library's modules, if both have it.
        shown.retain(|export| {
            let is_alike =
                |names| outline.find(names, export.space, &export.path) == export.meaning;
            !(matches!(export.meaning, Meaning::Module(_)) && names.iter().all(is_alike))
        });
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
        let roots = self.roots.iter().chain(&self.signature);
        let output = translator.finish(&Vec::from_iter(roots.map(|root| root.file)));
        let mut linker = Linker::new(&output, &needs.exception_names)?;
        let linked = match self.signature {
            Some(_) => linker.specified(&needs)?,
            None => linker.inferred(&needs)?,
        };
        let lowering = &mut linker.lowering;
        let interface = self.interface(lowering, &needs, &linked)?;

        let names = needs.values.iter().map(|value| value.name.as_str());
        let Inference {
            graph, declared, ..
        } = &mut lowering.inference;
        let declaration = declared.add_signature(graph, zip(names, linked.types), Vec::new());
        let ty = declared.data(declaration).whole;
        let terms = Vec::from_iter(linked.modules.into_iter().map(|(definitions, values)| {
            let checked =
                |(value, (_, ty)): (_, &(_, _))| characters::checked(lowering, value, ty, false);
            let (instance, fields) = (None, zip(values, &interface.values).map(checked).collect());
            let record = lowering.add(Expr::Record {
                declaration,
                instance,
                fields,
            });
            lowering.around(definitions, record)
        }));
        let (owner, place) = ("the interface".to_owned(), self.start());
        let mut program = linker.finish(&[], &terms, &[Port { ty, owner, place }])?;
        program.interface = Some(interface);
        Ok(program)
    }

    /// Takes the type variables that are left for `int`, and describes the boundary.
    fn interface(
        &self,
        lowering: &mut Lowering,
        needs: &Needs<'s>,
        linked: &Linked,
    ) -> Result<Interface, Error> {
        let ports = Vec::from_iter(zip(&needs.values, &linked.types).map(|(value, &ty)| {
            let (owner, place) = (quote(&value.name), value.place);
            Port { ty, owner, place }
        }));
        let inference = &mut lowering.inference;
        inference.finish()?;
        let is_polymorphic = boundary::fix_variables(inference, &ports);
        if let Some(place) = needs.constrained.filter(|_| is_polymorphic) {
            return Err(place.error(needs::SEALED));
        }
        lowering.draft.has_type_variables = is_polymorphic;
        let paths = self.paths(&inference.declared, needs, &linked.named);
        let View {
            types,
            data,
            two_instances,
        } = view::view(inference, &paths, &ports, self.start())?;
        let names = needs.values.iter().map(|value| value.name.clone());
        Ok(Interface {
            values: zip(names, types).collect(),
            data,
            exn: view::EXN_PLACE,
            two_instances: two_instances.filter(|_| is_polymorphic),
            modules: self.roots.map(|root| root.file.source.clone()),
            signature: self.signature.map(|root| root.file.source.clone()),
        })
    }

    /// Where an error about the whole interface is put.
    fn start(&self) -> Place<'s> {
        self.signature.unwrap_or(self.roots[0]).place()
    }

    fn paths<'a>(
        &self,
        declared: &Declared,
        needs: &'a Needs<'s>,
        named: &[&Shared<'s>],
    ) -> Paths<'a> {
        let library = &self.outline.library_exports;
        let subject = format!("{SUBJECT}.");
        let own = named.iter().map(|ty| (&*subject, ty.export));
        // Later entries win, so a type of the library keeps its own path.
        let types = own
            .chain(library.iter().map(|export| ("", export)))
            .filter_map(|(root, export)| {
                let id = declared.declared_by(export.meaning.number()?)?;
                Some((id, format!("{root}{}", export.path.prefix())))
            });
        let path = |it: &Shared| {
            (
                &*needs.exception_names[&it.shown],
                format!("{subject}{}", it.export.path.text()),
            )
        };
        Paths {
            types: types.collect(),
            exceptions: needs.exceptions.iter().map(path).collect(),
        }
    }
}

//! Lowers the translated items of each file.

use rustc_hash::FxHashMap;

use crate::syntax::boundary::Port;
use crate::syntax::lower::{Definition, Lowering};
use crate::syntax::ocaml::grammar::Role;
use crate::syntax::ocaml::outline::Outline;
use crate::syntax::ocaml::scope::Space;
use crate::syntax::ocaml::translate::{Output, Step};
use crate::syntax::surface::Item;
use crate::syntax::types::Head;
use crate::syntax::unify::Ty;
use crate::syntax::written::Number;
use crate::syntax::{Error, ExprId, Program, Semantics, VarId, elaborate};

/// The path of each of the library's exceptions, which is its name in traces too.
pub fn library_exceptions(outline: &Outline) -> FxHashMap<Number, String> {
    let exports = outline.library_exports.iter();
    let exceptions = exports.filter(|export| export.space == Space::Exception);
    exceptions
        .filter_map(|it| Some((it.meaning.number()?, it.path.text())))
        .collect()
}

pub struct Linker<'a, 's> {
    pub lowering: Lowering<'a, 's>,
    pub output: &'a Output<'s>,
    exception_names: &'s FxHashMap<Number, String>,
    /// The arity and the argument's type of each exception with one of those names.
    pub arguments: FxHashMap<Number, (usize, Ty)>,
}

impl<'a, 's> Linker<'a, 's> {
    /// Declares the types of all the files. An exception without one of these names is private.
    pub fn new(
        output: &'a Output<'s>,
        exception_names: &'s FxHashMap<Number, String>,
    ) -> Result<Self, Error> {
        let mut lowering = Lowering::new(output.input(Role::Library), Semantics::Ocaml);
        for step in &output.steps {
            let Item::Types(group) = &step.item else {
                continue;
            };
            lowering.input = output.input(step.role);
            lowering.declare(group)?;
            let inference = &mut lowering.inference;
            for number in group.definitions.iter().filter_map(|it| it.name.meant.ty) {
                inference.declared.note_owner(&inference.graph, number);
            }
        }
        lowering.inference.declared.share_members();
        let arguments = FxHashMap::default();
        Ok(Self {
            lowering,
            output,
            exception_names,
            arguments,
        })
    }

    pub fn enter(&mut self, role: Role) {
        self.lowering.input = self.output.input(role);
        self.lowering.type_variables.clear();
    }

    /// The values and exceptions of a file. A module's come after its own copy of the library's.
    pub fn run(&mut self, role: Role) -> Result<Vec<Definition>, Error> {
        let (mut definitions, is_module) = (Vec::new(), matches!(role, Role::Left | Role::Right));
        for step in &self.output.steps {
            if step.role == role || (step.role == Role::Library && is_module) {
                definitions.extend(self.step(step)?);
            }
        }
        Ok(definitions)
    }

    fn step(&mut self, step: &Step<'s>) -> Result<Vec<Definition>, Error> {
        self.enter(step.role);
        let mut definitions = Vec::new();
        match &step.item {
            Item::Types(_) => {}
            Item::Exception(written) => {
                let shared = written
                    .name
                    .meant
                    .exception
                    .and_then(|it| self.exception_names.get_key_value(&it));
                match shared {
                    Some((&number, name)) => drop(
                        self.arguments
                            .insert(number, self.lowering.share_exception(written, name)?),
                    ),
                    None => definitions.push(self.lowering.declare_exception(written)?),
                }
            }
            Item::Values {
                is_recursive,
                bindings,
            } => definitions = self.lowering.define(bindings, *is_recursive)?,
        }
        // If one of the library's comparisons is refused, the user's mention of it is to blame.
        if step.role == Role::Library {
            let source = self.lowering.input.source;
            let all = self.lowering.compared_at.values_mut();
            all.filter(|it| std::ptr::eq(it.place.source, source))
                .for_each(|it| it.place = step.needed_at);
        }
        Ok(definitions)
    }

    /// Forgets what the core does not know: labels, characters, and the names of types.
    pub fn finish(
        mut self,
        free: &[VarId],
        terms: &[ExprId],
        ports: &[Port],
    ) -> Result<Program, Error> {
        self.enter(Role::Left);
        let inference = &mut self.lowering.inference;
        inference.finish()?;
        inference.graph.rename_heads(|head| match head {
            Head::Labelled(_) => Head::Fun,
            Head::Char => Head::Int,
            _ => head,
        });
        let twins = inference.declared.twins(&inference.graph);
        inference.graph.rename_heads(|head| match head {
            Head::Data(id) => Head::Data(twins[id.0 as usize]),
            _ => head,
        });
        Ok(elaborate::finish(self.lowering, free, terms, ports)?.program)
    }
}

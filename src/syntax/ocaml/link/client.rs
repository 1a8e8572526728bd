//! A module and a client of it, as a closed program.

use super::steps::{Linker, library_exceptions};
use crate::syntax::boundary::Port;
use crate::syntax::ocaml::grammar::{File, Role};
use crate::syntax::ocaml::outline::{Outline, Seal};
use crate::syntax::ocaml::primitives::Primitive;
use crate::syntax::ocaml::scope::{Meaning, Space};
use crate::syntax::ocaml::translate::Translator;
use crate::syntax::unify::Ty;
use crate::syntax::{BinaryOp, Error, Expr, Program, SUBJECT, UnaryOp};

/// What a client has beyond OCaml, so that it can be of any class of contexts.
const EXTRAS: [(&str, Primitive); 3] = [
    ("err", Primitive::Err),
    ("callcc", Primitive::Unary(UnaryOp::Callcc)),
    ("throw", Primitive::Binary(BinaryOp::Throw)),
];

pub fn closed(module: &File, signature: Option<&File>, client: &File) -> Result<Program, Error> {
    let mut outline = Outline::new()?;
    let names = outline.file(module.root())?;
    let mut subject = outline.add_module(names);
    if let Some(signature) = signature {
        let names = outline.file(signature.root())?;
        let shown = outline.add_module(names);
        subject = (outline.seal(subject, &shown, signature.root(), Seal::Abstract))
            .map_err(|fault| signature.locate(fault))?;
    }
    outline.initial.add(Space::Module, SUBJECT, subject);
    for (name, primitive) in EXTRAS {
        outline
            .initial
            .add(Space::Value, name, Meaning::Primitive(primitive));
    }
    let first = outline.definitions.len();
    outline.file(client.root())?;
    // All of the client is checked, as OCaml would check it.
    outline.acting.extend(first..outline.definitions.len());

    let mut translator = Translator::new(&outline, client.root());
    translator.demand_effects()?;
    let (output, exception_names) = (
        translator.finish(&[module, client]),
        library_exceptions(&outline),
    );
    let mut linker = Linker::new(&output, &exception_names)?;
    let (err, err_type) = linker.lowering.bind_err();
    let mut definitions = linker.run(Role::Left)?;
    definitions.extend(linker.run(Role::Client)?);
    let unit = linker.lowering.add(Expr::Unit);
    let term = linker.lowering.around(definitions, unit);
    let (owner, place) = (String::new, client.root().place());
    let ports = [err_type, Ty::UNIT].map(|ty| Port {
        ty,
        owner: owner(),
        place,
    });
    linker.finish(&[err], &[term], &ports)
}

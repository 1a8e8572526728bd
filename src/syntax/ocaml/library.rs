//! The supported part of OCaml's standard library, which every file starts with.

use std::sync::LazyLock;

use super::grammar::{File, Role};
use super::outline::Outline;
use super::refusals;
use super::scope::{Meaning, Refusal, Scope, Space};
use crate::syntax::{Dialect, Error, Source};

const BUILT_IN_TYPES: &str = "unit int bool char string ref list option exn";

static SOURCE: LazyLock<Source> = LazyLock::new(|| {
    let text = include_str!("library.ml");
    Source::new("Stdlib".into(), text.into(), Dialect::Ocaml)
});

pub static LIBRARY: LazyLock<File<'static>> =
    LazyLock::new(|| File::parse(&SOURCE, Role::Library).expect("the library is well formed"));

impl<'s> Outline<'s> {
    /// One that has the library, and nothing else yet.
    pub fn new() -> Result<Self, Error> {
        let (mut outline, mut built_in) = (Self::default(), Scope::default());
        for name in BUILT_IN_TYPES.split(' ') {
            built_in.add(Space::Type, name, Meaning::BuiltIn);
        }
        built_in.add(Space::Field, "contents", Meaning::BuiltIn);
        outline.initial = built_in;
        let mut library = outline.file(LIBRARY.root())?;
        for (module, what, names) in refusals::VALUES {
            let scope = match library.get(Space::Module, module) {
                Meaning::Module(at) => &mut outline.modules[at],
                _ => &mut library,
            };
            refuse(scope, Space::Value, what, names);
        }
        for (what, names) in refusals::MODULES {
            refuse(&mut library, Space::Module, what, names);
        }
        for (what, names) in refusals::TYPES {
            refuse(&mut outline.initial, Space::Type, what, names);
        }
        library.add(Space::Type, "ref", Meaning::BuiltIn);
        outline.initial.open(&library);
        let stdlib = outline.add_module(library.clone());
        outline.initial.add(Space::Module, "Stdlib", stdlib);
        outline.library_exports =
            (outline.exports(&library)).map_err(|fault| LIBRARY.locate(fault))?;
        outline.library = library;
        outline.library_modules = outline.modules.len();
        Ok(outline)
    }
}

fn refuse(scope: &mut Scope, space: Space, what: &'static str, names: &'static str) {
    for name in names.split(' ') {
        scope.add(space, name, Meaning::Refused(Refusal::Needs(what)));
    }
}

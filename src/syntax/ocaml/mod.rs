//! OCaml modules.
//!
//! `grammar` parses any file, and `outline` lists its definitions and resolves its modules. Only the
//! definitions that are needed go through `translate` to surface trees, so only those must lie in the
//! supported subset. `link` lowers them, and fits each module to the interface.

mod grammar;
mod library;
mod link;
mod outline;
mod primitives;
mod refusals;
mod scope;
mod translate;

use super::{Error, Interface, Program, Source};
use grammar::{File, Role};
use link::Question;

/// Two OCaml modules, parsed, with the interface through which they are compared.
pub struct Modules<'s> {
    modules: [File<'s>; 2],
    signature: Option<File<'s>>,
    values: Vec<String>,
}

impl<'s> Modules<'s> {
    /// Without a signature, the interface is the values that both define.
    pub fn new(
        [left, right]: [&'s Source; 2],
        signature: Option<&'s Source>,
    ) -> Result<Self, Error> {
        let modules = [
            File::parse(left, Role::Left)?,
            File::parse(right, Role::Right)?,
        ];
        let signature = signature
            .map(|it| File::parse(it, Role::Interface))
            .transpose()?;
        let values = Question::new(&modules, signature.as_ref())?.values();
        Ok(Self {
            modules,
            signature,
            values,
        })
    }

    /// The names of the interface's values, in its order. A module that is not understood counts as
    /// one, which cannot be compared.
    pub fn values(&self) -> Vec<String> {
        self.values.clone()
    }

    /// The two modules with only these of [`Self::values`].
    pub fn program(&self, values: &[String]) -> Result<Program, Error> {
        Question::new(&self.modules, self.signature.as_ref())?.program(values)
    }
}

/// A client of `Subject` after the module of this index, as one closed program, which is only for
/// running. It ends with `()`. The client may use `err : unit -> unit`, which is the program's one free
/// variable, and `callcc f` and `throw value continuation`.
pub fn with_client(interface: &Interface, side: usize, client: &str) -> Result<Program, Error> {
    let client = Source::new("client".into(), client.into(), super::Dialect::Ocaml);
    let signature = (interface.signature.as_ref()).map(|it| File::parse(it, Role::Interface));
    link::closed(
        &File::parse(&interface.modules[side], Role::Left)?,
        signature.transpose()?.as_ref(),
        &File::parse(&client, Role::Client)?,
    )
}

//! OCaml modules.

use super::{Error, Interface, Program, Source};

/// Two OCaml modules, parsed, with the interface through which they are compared.
pub struct Modules<'s> {
    left: &'s Source,
}

impl<'s> Modules<'s> {
    /// Without a signature, the interface is the values that both define.
    pub fn new(modules: [&'s Source; 2], signature: Option<&'s Source>) -> Result<Self, Error> {
        let _ = signature;
        Ok(Self { left: modules[0] })
    }

    /// The names of the interface's values, in its order.
    pub fn values(&self) -> Vec<String> {
        Vec::new()
    }

    /// The two modules with only these of [`Self::values`].
    pub fn program(&self, values: &[String]) -> Result<Program, Error> {
        Err(Error::in_file(&self.left.name, &values.concat()))
    }
}

/// A client of `Subject` after the module of this index, as one closed program, which is only for
/// running. It ends with `()`. The client may use `err : unit -> unit`, which is the program's one free
/// variable, and `callcc f` and `throw value continuation`.
pub fn with_client(interface: &Interface, side: usize, client: &str) -> Result<Program, Error> {
    Err(Error::in_file(&interface.modules[side].name, client))
}

//! Two OCaml modules, as the library reads them.

use std::sync::Arc;

use super::Pair;
use crate::syntax::{Error, ModuleFiles, Source};

/// Two OCaml modules, with the interface through which a client sees them.
#[derive(Clone, Debug)]
pub struct Modules {
    files: ModuleFiles,
    values: Vec<String>,
}

impl Modules {
    /// Each file is the name by which errors call it, and its text or bytes. Without an interface,
    /// it is the values that both modules define, at their inferred types.
    pub fn parse<Text: AsRef<[u8]>>(
        left: (&str, Text),
        right: (&str, Text),
        interface: Option<(&str, Text)>,
    ) -> Result<Self, Error> {
        let source = |(name, text): (&str, Text)| Source::from_bytes(name, text.as_ref());
        let modules = [source(left)?, source(right)?];
        let files = ModuleFiles::new(modules, interface.map(source).transpose()?);
        let values = files.parse()?.values();
        Ok(Self { files, values })
    }

    /// The names of the interface's values, in its order. One in a nested module is `Inner.name`.
    pub fn values(&self) -> &[String] {
        &self.values
    }

    /// The two modules as terms, with the interface cut down to these of its [`Self::values`]. It
    /// is an error if they need a definition outside the supported subset.
    ///
    /// OCaml's clients are [`Contexts::Hos`](crate::Contexts::Hos), with
    /// [`Observe::Ter`](crate::Observe::Ter).
    pub fn pair(&self, values: &[impl AsRef<str>]) -> Result<Pair, Error> {
        let values = self.files.select(&self.values, values)?;
        Ok(Pair(Arc::new(self.files.parse()?.program(&values)?)))
    }
}

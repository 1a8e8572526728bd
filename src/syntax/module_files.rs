//! The files of a question about two OCaml modules, and the choice of values in it.

use super::error::{quote, suggest};
use super::{Error, Modules, Source};

/// Two modules and, unless the interface is to be inferred, its `.mli` file.
#[derive(Clone, Debug)]
pub struct ModuleFiles {
    modules: [Source; 2],
    signature: Option<Source>,
}

impl ModuleFiles {
    /// Takes each source for OCaml, whatever its name.
    pub fn new(modules: [Source; 2], signature: Option<Source>) -> Self {
        Self {
            modules: modules.map(Source::into_ocaml),
            signature: signature.map(Source::into_ocaml),
        }
    }

    pub fn parse(&self) -> Result<Modules<'_>, Error> {
        Modules::new(self.modules.each_ref(), self.signature.as_ref())
    }

    /// Those of the interface's values that are asked for, each once and in the interface's order.
    pub fn select(
        &self,
        values: &[String],
        asked: &[impl AsRef<str>],
    ) -> Result<Vec<String>, Error> {
        let mut places = Vec::new();
        for name in asked.iter().map(AsRef::as_ref) {
            let exact = values.iter().position(|value| value == name);
            let place = exact.or_else(|| values.iter().position(|value| bare(value) == bare(name)));
            places.push(place.ok_or_else(|| self.no_value(name, values))?);
        }
        places.sort_unstable();
        places.dedup();
        Ok(places.into_iter().map(|it| values[it].clone()).collect())
    }

    fn no_value(&self, name: &str, values: &[String]) -> Error {
        let [left, right] = &self.modules;
        let (file, cause) = match &self.signature {
            Some(signature) => (signature, "the interface has no value".into()),
            None => (left, format!("it and {} share no value", right.name)),
        };
        let cause = format!("{cause} {}", quote(name));
        let names = values.iter().map(String::as_str);
        Error::in_file(&file.name, &suggest(cause, name, names))
    }
}

/// An operator may be written with or without its parentheses.
fn bare(name: &str) -> String {
    name.replace(|c: char| c.is_whitespace() || c == '(' || c == ')', "")
}

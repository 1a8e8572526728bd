//! The names that a context must bind, and those that it may choose for itself.

use rustc_hash::FxHashSet;

use super::code::{Code, Statement};
use crate::model::Observe;
use crate::syntax::{self, Declaration, Program};

pub struct Words<'a> {
    /// The name of each free variable that the terms use. It would hide one of the context's own.
    pub free: Vec<Option<String>>,
    reserved: FxHashSet<String>,
    /// Starts the names for the parts of deep data, and no free variable's.
    pub stem: String,
    /// The names that are fields of more than one record type.
    pub shared_fields: FxHashSet<&'a str>,
}

impl<'a> Words<'a> {
    pub fn new(program: &'a Program) -> Self {
        let free = syntax::captured_names(program);
        let reserved: FxHashSet<_> = free.iter().flatten().cloned().collect();
        let mut stem = String::from("part");
        while reserved.iter().any(|name| name.starts_with(&stem)) {
            stem.push('_');
        }
        Self {
            free,
            reserved,
            stem,
            shared_fields: shared_fields(program),
        }
    }

    /// A name that no free variable hides.
    pub fn own(&self, name: &str) -> String {
        let mut name = name.to_owned();
        while self.reserved.contains(&name) {
            name.push('\'');
        }
        name
    }

    /// Keeps the real `err`, if it is needed and a free variable will hide it.
    pub fn saved_err(&self, observe: Observe) -> Option<Statement> {
        let is_hidden = observe == Observe::Err && self.reserved.contains("err");
        is_hidden.then(|| Statement::Let(self.own("err"), Code::atom("err")))
    }
}

fn shared_fields(program: &Program) -> FxHashSet<&str> {
    let fields = (program.declarations.iter()).flat_map(|declaration| match declaration {
        Declaration::Record(names) => &names[..],
        Declaration::Variant(_) => &[],
    });
    let mut seen = FxHashSet::default();
    fields
        .map(String::as_str)
        .filter(|name| !seen.insert(*name))
        .collect()
}

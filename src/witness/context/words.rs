//! The names that a context must bind, and those that it may choose for itself.

use rustc_hash::FxHashSet;

use super::code::{Code, Statement};
use super::ocaml::Labels;
use super::records::Records;
use crate::model::{Observe, Value};
use crate::syntax::{self, Declaration, Program};

/// What a trace has for the constructor of O's own exceptions.
pub const OWN: &str = "_";
/// What a context has for it.
pub const OWN_EXCEPTION: &str = "Own";

pub struct Words<'a> {
    /// The name of each free variable that the terms use. It would hide one of the context's own.
    pub free: Vec<Option<String>>,
    reserved: FxHashSet<String>,
    /// Starts the names for the parts of deep data, and no free variable's.
    pub stem: String,
    pub records: Records<'a>,
    pub labels: Labels,
    pub program: &'a Program,
    /// The constructor of the exceptions that only the context can name.
    pub own_exception: String,
}

impl<'a> Words<'a> {
    pub fn new(program: &'a Program) -> Self {
        let free = syntax::captured_names(program);
        let reserved: FxHashSet<_> = free.iter().flatten().cloned().collect();
        let mut stem = String::from("part");
        while reserved.iter().any(|name| name.starts_with(&stem)) {
            stem.push('_');
        }
        let mut own_exception = String::from(OWN_EXCEPTION);
        let is_constructor = |name: &String| {
            (program.declarations.iter()).any(|declaration| {
                matches!(declaration, Declaration::Variant(all) if all.iter().any(|it| it.name == *name))
            })
        };
        while is_constructor(&own_exception) || reserved.contains(&own_exception) {
            own_exception.push('\'');
        }
        Self {
            free,
            reserved,
            stem,
            records: Records::new(program),
            labels: Labels::new(program),
            program,
            own_exception,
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

    /// A trace's constructor as the context writes it.
    pub fn constructor<'n>(&'n self, name: &'n str) -> &'n str {
        if name == OWN {
            &self.own_exception
        } else {
            name
        }
    }

    /// Keeps the real `err`, if it is needed and a free variable will hide it.
    pub fn saved_err(&self, observe: Observe) -> Option<Statement> {
        let is_hidden = observe == Observe::Err && self.reserved.contains("err");
        is_hidden.then(|| Statement::Let(self.own("err"), Code::atom("err")))
    }
}

/// Whether it holds an exception that only the context can name.
pub fn holds_own_exception(value: &Value) -> bool {
    (value.parts()).any(|part| matches!(part, Value::Variant(name, _) if name == OWN))
}

//! Strings, which the terms can only compare. Each is an integer, and each integer is a string.

use std::cell::RefCell;

use indexmap::IndexSet;

use super::{Datatype, Notation, Term};

thread_local! {
    /// The strings that have been written, by number. The least one is empty.
    static LITERALS: RefCell<IndexSet<String>> = RefCell::new([String::new()].into());
}

impl Term {
    pub fn string(text: &str) -> Self {
        let number = LITERALS.with_borrow_mut(|literals| {
            let known = literals.get_index_of(text);
            known.unwrap_or_else(|| literals.insert_full(text.into()).0)
        });
        Datatype::string()
            .constructor(0)
            .apply(&[(number as i64).into()])
    }

    /// The text of a constant string. One that nobody wrote is made up, and is unlike any other.
    pub fn as_string(&self) -> Option<String> {
        let (built, fields) = self.as_constructed()?;
        let number = fields
            .first()
            .filter(|_| built.datatype.notation() == Notation::String);
        let number = number?.as_constant()?;
        LITERALS.with_borrow(|literals| {
            let written = usize::try_from(number)
                .ok()
                .and_then(|at| literals.get_index(at));
            let mut text = format!("s{number}");
            while literals.contains(&text) {
                text.push('_');
            }
            Some(written.cloned().unwrap_or(text))
        })
    }
}

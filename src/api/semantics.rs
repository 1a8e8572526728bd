//! The choice of what a `.hosc` text means.

use crate::syntax::{self, Dialect, Error, Source};

/// The order of evaluation, and what division and failures do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Semantics {
    /// Left to right, with Euclidean division. A zero divisor or a failed match diverges.
    Paper,
    /// Right to left, with truncating division. A zero divisor or a failed match raises.
    /// Hobbit's language cannot have it.
    Ocaml,
}

impl Semantics {
    /// Terms are `.hosc` text under any name but Hobbit's, even one that ends in `.ml`.
    pub(super) fn source(self, name: &str, bytes: &[u8]) -> Result<Source, Error> {
        let mut source = Source::from_bytes(name, bytes)?;
        if source.dialect == Dialect::Ocaml {
            source.dialect = Dialect::Hosc;
        }
        source.with_semantics(match self {
            Self::Paper => syntax::Semantics::Paper,
            Self::Ocaml => syntax::Semantics::Ocaml,
        })
    }
}

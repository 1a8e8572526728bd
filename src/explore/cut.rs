//! The limits at which a turn is left unfinished.

use std::fmt;

/// Why a turn was not followed to its end. It says nothing of what the term does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cut {
    /// The turn went on splitting into cases.
    Cases,
    /// O has too many ways to choose the cells or the abstract values that it supplies.
    Choices,
    /// The turn made too many calls.
    Calls,
    /// A value grew too large.
    Size,
    /// Time ran out.
    Time,
}

impl fmt::Display for Cut {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(match self {
            Self::Cases => "the turn splits into too many cases, as recursion on an unknown does",
            Self::Choices => "the context has too many ways to choose cells or abstract values",
            Self::Calls => "the turn makes too many calls, and may never end",
            Self::Size => "a value grew too large",
            Self::Time => "time ran out",
        })
    }
}

//! What is asked of two terms: which contexts test them, what is observed, and which way round.

use std::fmt;

use clap::ValueEnum;

/// The language that the testing contexts are written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, ValueEnum)]
pub enum Contexts {
    /// Any references, and callcc.
    Hosc,
    /// Ground references, and callcc.
    Gosc,
    /// Any references.
    Hos,
    /// Ground references.
    Gos,
}

impl Contexts {
    /// Without higher-order references, O may use only the names in its view.
    pub(crate) fn visible(self) -> bool {
        matches!(self, Self::Gosc | Self::Gos)
    }

    /// Without callcc, O may answer only the top continuation.
    pub(crate) fn bracketed(self) -> bool {
        matches!(self, Self::Hos | Self::Gos)
    }
}

/// What a context reports.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, ValueEnum)]
pub enum Observe {
    /// That the whole program terminates.
    Ter,
    /// That it calls `err ()`.
    Err,
}

/// Equivalence, or one of its two inclusions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, ValueEnum)]
pub enum Relation {
    /// Both inclusions.
    Eq,
    /// left ≲ right.
    Le,
    /// right ≲ left.
    Ge,
}

/// One of the two terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, ValueEnum)]
pub enum Side {
    /// The term before `|||`.
    Left,
    /// The term after `|||`.
    Right,
}

impl Side {
    pub(crate) const BOTH: [Self; 2] = [Self::Left, Self::Right];

    pub(crate) fn index(self) -> usize {
        self as usize
    }

    pub(crate) fn other(self) -> Self {
        match self {
            Self::Left => Self::Right,
            Self::Right => Self::Left,
        }
    }
}

/// A relation between two terms that may or may not hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Question {
    /// The contexts that test the terms.
    pub contexts: Contexts,
    /// What those contexts report.
    pub observe: Observe,
    /// Equivalence or an inclusion.
    pub relation: Relation,
}

impl Question {
    /// The six that differ. A context with control can stop at will, so for it `err` adds nothing.
    pub(crate) fn all(relation: Relation) -> [Self; 6] {
        [
            (Contexts::Hosc, Observe::Ter),
            (Contexts::Gosc, Observe::Ter),
            (Contexts::Hos, Observe::Err),
            (Contexts::Hos, Observe::Ter),
            (Contexts::Gos, Observe::Err),
            (Contexts::Gos, Observe::Ter),
        ]
        .map(|(contexts, observe)| Self {
            contexts,
            observe,
            relation,
        })
    }

    /// Whether only complete traces count: a context without control cannot stop early.
    pub(crate) fn needs_completion(self) -> bool {
        self.observe == Observe::Ter && self.contexts.bracketed()
    }

    /// Whether a proof of this relation is a proof of the other.
    pub(crate) fn implies(self, other: Self) -> bool {
        (other.contexts.visible() || !self.contexts.visible())
            && (other.contexts.bracketed() || !self.contexts.bracketed())
            && (other.needs_completion() || !self.needs_completion())
            && (self.relation == other.relation || self.relation == Relation::Eq)
    }

    /// Whether a trace of this side that the other lacks refutes the relation.
    pub(crate) fn watches(self, side: Side) -> bool {
        match self.relation {
            Relation::Eq => true,
            Relation::Le => side == Side::Left,
            Relation::Ge => side == Side::Right,
        }
    }
}

/// Each displays as the word that the command line takes for it.
macro_rules! display_as_flag_value {
    ($($choice:ty),*) => {$(
        impl fmt::Display for $choice {
            fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
                f.pad(self.to_possible_value().ok_or(fmt::Error)?.get_name())
            }
        }
    )*};
}

display_as_flag_value!(Contexts, Observe, Relation, Side);

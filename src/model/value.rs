//! The paper's abstract values: data, with names in place of functions.

use std::convert::Infallible;
use std::fmt::{self, Display};

use dashu_int::IBig;
use dashu_int::ops::BitTest;

/// A function or continuation name. Names count up in the order of their introduction: 0 is the
/// initial continuation, then come the functions in the assignment, then for each action the
/// functions in its value, left to right, and last its continuation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Name(pub u32);

/// What a value holds at its leaves.
pub trait Leaves {
    type Bool: Display;
    type Int: Display;
    type Name: Display;
    /// Stands for the items of a list that are not known.
    type Rest: Display;
}

/// The leaves of what the refuter finds and the interpreter replays.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Constants {}

impl Leaves for Constants {
    type Bool = bool;
    type Int = IBig;
    type Name = Name;
    type Rest = Infallible;
}

/// The leaves that readers see: expressions over O's unknowns, such as `2 * n1`, and spelled names.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Text {}

impl Leaves for Text {
    type Bool = String;
    type Int = String;
    type Name = String;
    type Rest = String;
}

/// What passes between a term and its context. It displays in the input language's syntax.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Value<L: Leaves = Constants> {
    Unit,
    Bool(L::Bool),
    Int(L::Int),
    Fun(L::Name),
    Tuple(Vec<Self>),
    /// The first items, and what stands for the others unless there are none.
    List(Vec<Self>, Option<L::Rest>),
}

impl Value {
    /// The list of just these items.
    pub fn list(items: Vec<Self>) -> Self {
        Self::List(items, None)
    }

    /// The number of its parts, where an integer has one for each 32 bits.
    pub fn size(&self) -> usize {
        match self {
            Self::Int(n) => 1 + n.bit_len() / 32,
            Self::Tuple(items) | Self::List(items, _) => {
                1 + items.iter().map(Self::size).sum::<usize>()
            }
            Self::Unit | Self::Bool(_) | Self::Fun(_) => 1,
        }
    }

    /// The sum of |n| over its integers.
    pub fn weight(&self) -> IBig {
        match self {
            Self::Int(n) if *n < IBig::ZERO => -n,
            Self::Int(n) => n.clone(),
            Self::Tuple(items) | Self::List(items, _) => items.iter().map(Self::weight).sum(),
            Self::Unit | Self::Bool(_) | Self::Fun(_) => IBig::ZERO,
        }
    }
}

impl Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "#{}", self.0)
    }
}

impl<L: Leaves> Display for Value<L> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let each = |items: &[Self]| items.iter().map(Self::to_string).collect::<Vec<_>>();
        match self {
            Self::Unit => f.write_str("()"),
            Self::Bool(truth) => write!(f, "{truth}"),
            Self::Int(n) => write!(f, "{n}"),
            Self::Fun(name) => write!(f, "{name}"),
            Self::Tuple(items) => write!(f, "({})", each(items).join(", ")),
            Self::List(items, None) => write!(f, "[{}]", each(items).join("; ")),
            Self::List(items, Some(rest)) => {
                for (item, text) in items.iter().zip(each(items)) {
                    let is_loose = matches!(item, Self::Bool(_)) && text.contains(' ');
                    if is_loose || matches!(item, Self::List(_, Some(_))) {
                        write!(f, "({text}) :: ")?;
                    } else {
                        write!(f, "{text} :: ")?;
                    }
                }
                write!(f, "{rest}")
            }
        }
    }
}

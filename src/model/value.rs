//! The paper's abstract values: data, with names in place of functions.

use std::convert::Infallible;
use std::fmt::{self, Display};

use dashu_int::IBig;
use dashu_int::ops::{Abs, BitTest};

/// A function or continuation name. Names count up in the order of their introduction: 0 is the
/// initial continuation, then come the functions in the assignment, then for each action the
/// functions in its value, left to right, and last its continuation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Name(pub u32);

/// What passes between a term and its context. It displays in the input language's syntax.
///
/// By default its leaves are constants, as the refuter finds them and the interpreter replays them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Value<B = bool, I = IBig, N = Name, R = Infallible> {
    Unit,
    Bool(B),
    Int(I),
    Fun(N),
    Tuple(Vec<Self>),
    /// The first items, and what stands for the others unless there are none.
    List(Vec<Self>, Option<R>),
}

/// A value as readers see it: expressions over O's unknowns, such as `2 * n1`, and spelled names.
pub type TextValue = Value<String, String, String, String>;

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
            Self::Int(n) => n.abs(),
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

impl<B: Display, I: Display, N: Display, R: Display> Display for Value<B, I, N, R> {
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

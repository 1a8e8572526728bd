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
    String(String),
    /// A constructor, with its argument if it takes one.
    Variant(String, Option<Box<Self>>),
    /// The fields, in the order declared.
    Record(Vec<(String, Self)>),
    /// What stands for a string, a variant or a record that is not known.
    Data(R),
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
        let own = |part: &Self| match part {
            Self::Int(n) => 1 + n.bit_len() / 32,
            _ => 1,
        };
        self.parts().map(own).sum()
    }

    /// The sum of |n| over its integers.
    pub fn weight(&self) -> IBig {
        let own = |part: &Self| match part {
            Self::Int(n) => n.abs(),
            _ => IBig::ZERO,
        };
        self.parts().map(own).sum()
    }
}

impl<B, I, N, R> Value<B, I, N, R> {
    /// The value and all those inside it, in the order written.
    pub fn parts(&self) -> impl Iterator<Item = &Self> {
        let mut waiting = vec![self];
        std::iter::from_fn(move || {
            let next = waiting.pop()?;
            match next {
                Self::Tuple(items) | Self::List(items, _) => waiting.extend(items.iter().rev()),
                Self::Variant(_, argument) => waiting.extend(argument.as_deref()),
                Self::Record(fields) => waiting.extend(fields.iter().rev().map(|field| &field.1)),
                Self::Unit
                | Self::Bool(_)
                | Self::Int(_)
                | Self::Fun(_)
                | Self::String(_)
                | Self::Data(_) => {}
            }
            Some(next)
        })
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
            Self::String(_) | Self::Variant(..) | Self::Record(_) | Self::Data(_) => todo!(),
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

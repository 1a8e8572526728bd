//! Actions with unknowns in them, as plain data.

use std::fmt;

/// Who makes an action.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Player {
    /// The term.
    P,
    /// The context.
    O,
}

/// An abstract value whose data are expressions over O's unknowns, in the input language's syntax.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SymbolicValue {
    /// `()`.
    Unit,
    /// Such as `true` or `n1 > 0`.
    Bool(String),
    /// Such as `-3` or `2 * n1`.
    Int(String),
    /// A fresh function name.
    Fun(String),
    /// Its components.
    Tuple(Vec<SymbolicValue>),
    /// The first items, and an expression for the others unless there are none.
    List(Vec<SymbolicValue>, Option<String>),
}

/// A question `name(value, cont)` or, without `cont`, an answer `name(value)`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SymbolicAction {
    /// Who makes it.
    pub by: Player,
    /// The function called, or the continuation answered.
    pub name: String,
    /// The argument or the result.
    pub value: SymbolicValue,
    /// The fresh continuation at which a question waits.
    pub cont: Option<String>,
}

/// Why P's turn was not followed to its end. It says nothing of what the term does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cut {
    /// The turn went on splitting into cases.
    Cases,
    /// The turn made too many calls.
    Calls,
    /// A value grew too large.
    Size,
    /// Time ran out.
    Time,
}

impl Player {
    /// Who makes the action at this place in a trace.
    pub(crate) fn at(place: usize) -> Self {
        if place.is_multiple_of(2) {
            Self::P
        } else {
            Self::O
        }
    }
}

impl fmt::Display for Player {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(match self {
            Self::P => "P",
            Self::O => "O",
        })
    }
}

impl fmt::Display for SymbolicValue {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let each = |items: &[Self]| items.iter().map(Self::to_string).collect::<Vec<_>>();
        match self {
            Self::Unit => f.write_str("()"),
            Self::Bool(text) | Self::Int(text) | Self::Fun(text) => f.write_str(text),
            Self::Tuple(items) => write!(f, "({})", each(items).join(", ")),
            Self::List(items, None) => write!(f, "[{}]", each(items).join("; ")),
            Self::List(items, Some(rest)) => {
                for item in items {
                    match item {
                        Self::Bool(text) if text.contains(' ') => write!(f, "({text}) :: ")?,
                        Self::List(_, Some(_)) => write!(f, "({item}) :: ")?,
                        _ => write!(f, "{item} :: ")?,
                    }
                }
                f.write_str(rest)
            }
        }
    }
}

/// The paper's notation, without the bar over P's names.
impl fmt::Display for SymbolicAction {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match &self.cont {
            Some(cont) => write!(f, "{}({}, {cont})", self.name, self.value),
            None => write!(f, "{}({})", self.name, self.value),
        }
    }
}

impl fmt::Display for Cut {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(match self {
            Self::Cases => "the turn splits into too many cases, as recursion on an unknown does",
            Self::Calls => "the turn makes too many calls, and may never end",
            Self::Size => "a value grew too large",
            Self::Time => "time ran out",
        })
    }
}

//! Concrete traces: what the refuter finds and the interpreter replays.

use dashu_int::IBig;

/// A function or continuation name. Names count up in the order of their introduction: 0 is the
/// initial continuation, then come the functions in the assignment, then for each action the
/// functions in its value, left to right, and last its continuation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Name(pub u32);

/// The paper's abstract values: data, with names in place of functions.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum AbstractValue {
    Unit,
    Bool(bool),
    Int(IBig),
    Fun(Name),
    Tuple(Vec<AbstractValue>),
    List(Vec<AbstractValue>),
}

/// A question `name(value, cont)` or, without `cont`, an answer `name(value)`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Action {
    pub name: Name,
    pub value: AbstractValue,
    pub cont: Option<Name>,
}

/// Values for the free variables, and the actions that follow: P's at even places, O's at odd.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Trace {
    /// In the order of the program's free variables.
    pub assignment: Vec<AbstractValue>,
    pub actions: Vec<Action>,
}

impl AbstractValue {
    fn weight(&self) -> IBig {
        match self {
            Self::Int(n) if *n < IBig::ZERO => -n,
            Self::Int(n) => n.clone(),
            Self::Tuple(items) | Self::List(items) => items.iter().map(Self::weight).sum(),
            Self::Unit | Self::Bool(_) | Self::Fun(_) => IBig::ZERO,
        }
    }
}

impl Trace {
    /// The sum of |n| over the integers that O supplies.
    pub fn weight(&self) -> IBig {
        let played = self.actions.iter().skip(1).step_by(2).map(|a| &a.value);
        let supplied = self.assignment.iter().chain(played);
        supplied.map(AbstractValue::weight).sum()
    }
}

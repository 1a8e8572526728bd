//! Actions, and the traces that they make up.

use std::fmt::{self, Display};

use dashu_int::IBig;

use super::{Name, TextValue, Value};

/// Who makes an action.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Player {
    /// The term.
    P,
    /// The context.
    O,
}

/// What an action does with its name. Match on it in full, so that no new kind is overlooked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind<N = Name> {
    /// Calls a function, and waits at this fresh continuation.
    Question(N),
    /// Returns to a continuation.
    Answer,
    /// Ends a question with an exception. For bracketing it counts as the answer.
    Raise,
}

/// A question `name(value, cont)`, an answer `name(value)` or `name(raise value)`. Its place tells
/// who makes it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Action<V = Value, N = Name> {
    pub name: N,
    pub value: V,
    pub kind: Kind<N>,
    /// Every shared cell with its content, in the order of their names.
    pub heap: Vec<(N, V)>,
}

/// Values for the free variables, and the actions that follow: P's at even places, O's at odd.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Trace<V = Value, A = Action, C = (Name, Value)> {
    /// In the order of the program's free variables.
    pub assignment: Vec<V>,
    /// The cells that the assignment shares, as in an action.
    pub heap: Vec<C>,
    pub actions: Vec<A>,
}

/// A free variable with its value, or a cell with its content, as readers see them.
pub type Binding = (String, TextValue);
pub type TextAction = Action<TextValue, String>;
pub type TextTrace = Trace<Binding, TextAction, Binding>;

impl Player {
    pub(crate) fn other(self) -> Self {
        match self {
            Self::P => Self::O,
            Self::O => Self::P,
        }
    }

    /// Who makes the action at this place in a trace.
    pub(crate) fn at(place: usize) -> Self {
        if place.is_multiple_of(2) {
            Self::P
        } else {
            Self::O
        }
    }
}

impl<N> Kind<N> {
    /// The continuation that the action introduces.
    pub fn cont(&self) -> Option<&N> {
        match self {
            Self::Question(cont) => Some(cont),
            Self::Answer | Self::Raise => None,
        }
    }

    /// The same kind, with its continuation named in another way.
    pub fn map<M>(&self, rename: impl FnOnce(&N) -> M) -> Kind<M> {
        match self {
            Self::Question(cont) => Kind::Question(rename(cont)),
            Self::Answer => Kind::Answer,
            Self::Raise => Kind::Raise,
        }
    }
}

impl<V, N> Action<V, N> {
    /// An action that carries no shared cell.
    pub fn new(name: N, value: V, kind: Kind<N>) -> Self {
        let heap = Vec::new();
        Self {
            name,
            value,
            kind,
            heap,
        }
    }

    /// Its value, then the contents of the shared cells.
    pub fn values(&self) -> impl Iterator<Item = &V> {
        std::iter::once(&self.value).chain(self.heap.iter().map(|cell| &cell.1))
    }
}

impl Trace {
    /// Every value in it, the contents of cells included.
    pub fn values(&self) -> impl Iterator<Item = &Value> {
        let contents = self.heap.iter().map(|cell| &cell.1);
        let played = self.actions.iter().flat_map(Action::values);
        self.assignment.iter().chain(contents).chain(played)
    }

    /// The values that O supplies.
    pub fn supplied(&self) -> impl Iterator<Item = &Value> {
        let played = self
            .actions
            .iter()
            .skip(1)
            .step_by(2)
            .flat_map(Action::values);
        let contents = self.heap.iter().map(|cell| &cell.1);
        self.assignment.iter().chain(contents).chain(played)
    }

    /// The sum of |n| over the integers that O supplies.
    pub fn weight(&self) -> IBig {
        self.supplied().map(Value::weight).sum()
    }
}

impl Display for Player {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(match self {
            Self::P => "P",
            Self::O => "O",
        })
    }
}

/// The paper's notation, without the bar over P's names, and then the shared cells if there are any.
impl<V: Display, N: Display> Display for Action<V, N> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match &self.kind {
            Kind::Question(cont) => write!(f, "{}({}, {cont})", self.name, self.value),
            Kind::Answer => write!(f, "{}({})", self.name, self.value),
            Kind::Raise => write!(f, "{}(raise {})", self.name, self.value),
        }?;
        for (place, (cell, content)) in self.heap.iter().enumerate() {
            let before = if place == 0 { " {" } else { ", " };
            write!(f, "{before}{cell} ↦ {content}")?;
        }
        f.write_str(if self.heap.is_empty() { "" } else { "}" })
    }
}

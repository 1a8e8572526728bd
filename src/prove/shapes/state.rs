//! A symbolic state on its way from one shape to the next.

use super::footprint::Footprint;
use super::opponent::Opponent;
use super::remembering::Burden;
use super::turn::Progress;
use crate::logic::{Atom, Sort, Term};
use crate::lts::{Choices, Code, FULL_SIGHT, Host, Pair, Supply, TypeId, Value};
use crate::prove::clauses::Application;

#[derive(Clone, Default)]
pub struct State {
    pub footprint: Footprint,
    pub pair: Pair,
    /// The predicates that the state was derived from, by their cases.
    pub body: Vec<Application>,
    /// How many variables are in use.
    pub variables: u32,
    pub progress: Progress,
    /// How many choices O has made so far in its value.
    pub choices: u32,
    pub burden: Burden,
}

impl AsMut<Pair> for State {
    fn as_mut(&mut self) -> &mut Pair {
        &mut self.pair
    }
}

impl Host for State {
    fn content(&mut self, code: &Code, ty: TypeId) -> Option<Value> {
        let (boundary, sight) = (&code.boundary, FULL_SIGHT);
        let is_unknown = !boundary.has_choices(ty, Choices::AbstractValues);
        is_unknown.then(|| Opponent { state: self, sight }.supply(boundary.sort(ty)))
    }
}

impl State {
    pub fn fresh(&mut self, sort: Sort) -> Term {
        self.variables += 1;
        Atom::var(self.variables - 1, sort).into()
    }
}

//! A symbolic state on its way from one shape to the next.

use super::footprint::Footprint;
use super::turn::Progress;
use crate::logic::{Atom, Sort, Term};
use crate::lts::{Host, Pair};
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
}

impl AsMut<Pair> for State {
    fn as_mut(&mut self) -> &mut Pair {
        &mut self.pair
    }
}

impl Host for State {}

impl State {
    pub fn fresh(&mut self, sort: Sort) -> Term {
        self.variables += 1;
        Atom::var(self.variables - 1, sort).into()
    }
}

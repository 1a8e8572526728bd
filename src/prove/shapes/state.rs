//! A symbolic state on its way from one shape to the next.

use super::footprint::Footprint;
use super::turn::Progress;
use crate::logic::{Atom, Sort, Term};
use crate::lts::{Code, Pair, Supply, Tag, TypeId, Value};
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

impl State {
    pub fn fresh(&mut self, sort: Sort) -> Term {
        self.variables += 1;
        Atom::var(self.variables - 1, sort).into()
    }

    /// The most general value from O. With `visibility`, a function's sight is the number of levels
    /// that there are now: those that come later are out of its view.
    pub fn supply(&mut self, code: &Code, ty: TypeId, visibility: bool) -> Value {
        let sight = if visibility {
            self.footprint.chain.len() as u8
        } else {
            0
        };
        code.boundary
            .supply(ty, &mut Opponent { state: self, sight })
    }
}

struct Opponent<'a> {
    state: &'a mut State,
    sight: u8,
}

impl Supply for Opponent<'_> {
    fn scalar(&mut self, sort: Sort) -> Term {
        self.state.fresh(sort)
    }

    fn function(&mut self, ty: TypeId) -> Value {
        Value::name(
            Tag::Function {
                ty,
                sight: self.sight,
            },
            self.state.fresh(Sort::Name),
        )
    }
}

//! A position, with what the search needs to know about the way there.

use std::rc::Rc;

use dashu_int::IBig;

use super::pending::Stack;
use crate::logic::Cond;
use crate::lts::{Code, Host, Move, Pair, Position};
use crate::model::{Name, Question};

/// The number of actions, then the weight.
pub type Size = (usize, IBig);

#[derive(Clone)]
pub struct State {
    pub position: Position,
    /// Constraints taken off the path because nothing that is still to come can touch them.
    pub settled: imbl::GenericVector<Rc<[Cond]>, imbl::shared_ptr::RcK>,
    /// The least weight that `settled` allows.
    pub settled_weight: IBig,
    /// The action at which the prover showed that one side diverges.
    pub diverges_at: Option<usize>,
    pub pending: Stack,
    /// In a deep turn, the state that the turn started from.
    pub start: Option<Rc<State>>,
    /// No witness through the state has fewer actions.
    pub shortest: usize,
    /// Whether that bound is its own, and not just one from an earlier state.
    pub is_estimated: bool,
    /// Names in view that are worth using in the very next move only.
    fleeting: Vec<Name>,
}

impl AsMut<Pair> for State {
    fn as_mut(&mut self) -> &mut Pair {
        &mut self.position.pair
    }
}

impl Host for State {
    fn position(&mut self) -> Option<&mut Position> {
        Some(&mut self.position)
    }
}

impl State {
    pub fn new(position: Position) -> Self {
        Self {
            position,
            settled: Default::default(),
            settled_weight: IBig::ZERO,
            diverges_at: None,
            pending: Stack::default(),
            start: None,
            shortest: 0,
            is_estimated: false,
            fleeting: Vec::new(),
        }
    }

    pub fn length(&self) -> usize {
        self.position.actions.len()
    }

    /// Whether the terms have yet to part.
    pub fn is_joint(&self) -> bool {
        self.position.sides == [true; 2]
    }

    /// A lower bound on the length of any witness that goes on from here.
    pub fn least_length(&self, code: &Code, question: Question) -> usize {
        let (length, scope) = (self.length(), &self.position.scope);
        let opponents_turn = length % 2 == 1;
        let next = self.shortest.max(length + 1 + usize::from(opponents_turn));
        if !question.needs_completion() || code.has_control {
            return next;
        }
        // Each pending question takes two actions to answer. O may just have answered one.
        let pending = scope.pending.saturating_sub(usize::from(!opponents_turn));
        next.max(length + usize::from(!opponents_turn) + 2 * pending)
    }

    pub fn play(&self, code: &Code, made: Move) -> Option<Self> {
        let mut position = self.position.play(code, made)?;
        if !self.fleeting.is_empty() {
            Rc::make_mut(&mut position.scope.view).retain(|name| !self.fleeting.contains(name));
        }
        Some(self.at(position))
    }

    pub fn at(&self, position: Position) -> Self {
        Self {
            position,
            settled: self.settled.clone(),
            settled_weight: self.settled_weight.clone(),
            diverges_at: self.diverges_at,
            pending: self.pending.clone(),
            start: None,
            shortest: self.shortest,
            is_estimated: false,
            fleeting: Vec::new(),
        }
    }

    /// Spares O the moves that no minimal witness needs, among the names from `first_new` on.
    ///
    /// A copy of a name already in view adds nothing. And all that follows from a name which
    /// reaches no cell is independent of the rest of the trace: either the terms part in it, and it
    /// may as well come at once, or it can be left out. That fails if P can pass views or
    /// continuations around with it, so it is not used under visibility, or with P's callcc under
    /// bracketing. It also fails where abstract values can carry things to and from the rest.
    pub fn narrow_view(&mut self, code: &Code, first_new: Name) {
        let position = &self.position;
        let independent = !(position.contexts.visible()
            || code.boundary.has_abstract_values
            || position.contexts.bracketed() && code.has_control);
        let old = position
            .scope
            .view
            .partition_point(|&name| name < first_new);
        let mut kept: Vec<Name> = Vec::new();
        for &name in &position.scope.view[old..] {
            let is_copy = |&other: &Name| position.repeats(code, name, other);
            if position.scope.view[..old].iter().chain(&kept).any(is_copy) {
                continue;
            }
            let stateless =
                independent && position.cells(code, name).is_some_and(|it| it.is_empty());
            if stateless && !self.is_joint() {
                continue;
            }
            self.fleeting.extend(stateless.then_some(name));
            kept.push(name);
        }
        if old + kept.len() < position.scope.view.len() {
            let view = Rc::make_mut(&mut self.position.scope.view);
            view.truncate(old);
            view.extend(kept);
        }
    }
}

//! Stretches of a run, as relations between the integers before and after them.

use std::iter::zip;
use std::rc::Rc;

use super::variables::terms;
use crate::logic::{Atom, Cond, Subst, Term};

/// One path that the machine has followed from a general state. It `does` a `T`.
pub struct Step<T> {
    /// The state, and then any unknowns of the step's own.
    pub params: Vec<Atom>,
    pub guard: Vec<Cond>,
    pub next: Vec<Term>,
    pub does: T,
}

pub enum Piece<T> {
    /// A step, with a term for each parameter.
    Once(Rc<Step<T>>, Vec<Term>),
    Block(Block<T>),
}

/// A round that repeats.
pub struct Block<T> {
    /// Counts the rounds from 1.
    pub index: Atom,
    /// `None` if the rounds never end.
    pub count: Option<Term>,
    /// The state at the start of each round, as far as it has a closed form.
    pub state: Vec<Option<Term>>,
    pub round: Vec<Piece<T>>,
}

/// Pieces that follow one another. From a state that passes the guard, they lead to `next`.
pub struct Stretch<T> {
    /// The state, and then any unknowns of the stretch's own.
    pub params: Vec<Atom>,
    pub guard: Vec<Cond>,
    pub next: Vec<Term>,
    pub pieces: Vec<Piece<T>>,
}

/// Puts each term for its parameter.
pub fn binding<'a>(params: &[Atom], args: impl IntoIterator<Item = &'a Term>) -> Subst {
    zip(params.iter().copied(), args.into_iter().cloned()).collect()
}

impl<T> Piece<T> {
    pub fn substitute(&self, subst: &mut Subst) -> Self {
        match self {
            Self::Once(step, args) => Self::Once(step.clone(), subst.terms(args)),
            Self::Block(block) => Self::Block(block.substitute(subst)),
        }
    }
}

impl<T> Block<T> {
    pub fn substitute(&self, subst: &mut Subst) -> Self {
        Self {
            index: self.index,
            count: self.count.as_ref().map(|count| subst.term(count)),
            state: Vec::from_iter(self.state.iter().map(|it| Some(subst.term(it.as_ref()?)))),
            round: Vec::from_iter(self.round.iter().map(|piece| piece.substitute(subst))),
        }
    }

    /// The block with another term for its index.
    pub fn at(&self, index: Term) -> Self {
        self.substitute(&mut Subst::single(self.index, index))
    }
}

impl<T> Stretch<T> {
    /// Does nothing to a state.
    pub fn empty(state: &[Atom]) -> Self {
        Self {
            params: state.to_vec(),
            guard: Vec::new(),
            next: terms(state),
            pieces: Vec::new(),
        }
    }

    pub fn once(step: Rc<Step<T>>) -> Self {
        let args = terms(&step.params);
        Self {
            params: step.params.clone(),
            guard: step.guard.clone(),
            next: step.next.clone(),
            pieces: vec![Piece::Once(step, args)],
        }
    }

    pub fn substitute(&self, subst: &mut Subst) -> Self {
        Self {
            params: self.params.clone(),
            guard: subst.conds(&self.guard),
            next: subst.terms(&self.next),
            pieces: Vec::from_iter(self.pieces.iter().map(|piece| piece.substitute(subst))),
        }
    }

    /// Goes on with another stretch, with these terms for that one's own unknowns.
    pub fn extend(&mut self, other: &Self, own: &[Term]) {
        let mut other = other.substitute(&mut binding(&other.params, self.next.iter().chain(own)));
        self.guard.append(&mut other.guard);
        self.pieces.append(&mut other.pieces);
        self.next = other.next;
    }
}

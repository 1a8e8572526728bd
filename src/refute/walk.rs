//! Random walks, which reach witnesses too long for the breadth-first search. They only ever
//! find a first witness: nothing is concluded from a walk that fails.

use std::hash::BuildHasher;
use std::ops::Range;

use dashu_int::IBig;
use rustc_hash::FxBuildHasher;

use super::search::Search;
use super::state::State;
use crate::logic::{Atom, Cond, Sort};
use crate::lts::{Code, Event, Meaning, Move, Tag, Value};
use crate::model::Name;

/// Shorter traces than this many moves are the breadth-first search's to find.
const SHORTEST_WALK: u64 = 24;
/// The longest walks are the shortest doubled this many times.
const MOST_DOUBLINGS: u32 = 12;
/// Of many names, the first and the last disclosed are the likeliest to matter.
const NAMES_AT_EACH_END: usize = 32;
/// How much a walk may like a kind of move. Far apart, so that it makes long runs of a few.
const LIKINGS: [u64; 4] = [1, 1, 256, 4096];
/// Out of 32, how often a walk may take the second way at a fork. Loops that O drives may end only
/// after a long run of one way.
const BIASES: [u8; 4] = [16, 16, 1, 31];
/// A walk gives up a turn past these, and leaves it to the deepening.
const FORKS_PER_TURN: u32 = 200;
const CALLS_PER_TURN: u64 = 5_000;

pub struct Walks {
    random: fastrand::Rng,
    taken: u64,
    /// One of [`BIASES`].
    bias: u8,
    /// A position where the terms have parted, from which one side has yet to complete.
    parted: Option<State>,
}

impl Default for Walks {
    fn default() -> Self {
        Self {
            random: fastrand::Rng::with_seed(1),
            taken: 0,
            bias: BIASES[0],
            parted: None,
        }
    }
}

impl Walks {
    /// Offers the next walk a start where the terms have parted.
    pub fn parted(&mut self, state: &State) {
        self.parted.get_or_insert_with(|| state.clone());
    }

    fn integer(&mut self, constants: &[IBig]) -> IBig {
        let scale = 1 << self.random.u32(1..12);
        match self.random.choice(constants).filter(|_| self.random.bool()) {
            Some(constant) => constant + self.random.i32(-1..=1),
            None => self.random.i32(-scale / 2..=scale).into(),
        }
    }

    /// A move such as a module's client would make: it gives a function its next argument, answers a
    /// callback, or else calls a name before `first`. Names from `newest` on came in the last move.
    fn choose_as_client(
        &mut self,
        code: &Code,
        state: &State,
        first: Name,
        newest: Name,
    ) -> Option<Move> {
        let (top, mut moves) = (state.position.scope.top, state.position.moves(code));
        moves.retain(|made| !made.raises && Some(made.name) != top);
        let among = |names: Range<Name>| {
            Vec::from_iter(
                moves
                    .iter()
                    .copied()
                    .filter(|made| names.contains(&made.name)),
            )
        };
        let choices = [
            among(newest..state.position.next_name()),
            Vec::from_iter(top.map(Move::from)),
            among(Name(0)..first),
        ];
        let usual = choices
            .into_iter()
            .find(|all| !all.is_empty() && self.random.u8(..8) > 0);
        self.random.choice(usual.unwrap_or(moves))
    }

    /// Each walk favours some kinds of move and shuns others, so that it repeats a few many times.
    fn choose(&mut self, code: &Code, state: &State, taste: u64) -> Option<Move> {
        // A side that has parted nearly always answers, so as to complete the trace.
        let top = state.position.scope.top;
        if top.is_some() && !state.is_joint() && self.random.u8(..32) > 0 {
            return top.map(Move::from);
        }
        let kind = |name: Name| match state.position.meaning(name) {
            Meaning::P(_, values) => values
                .iter()
                .find_map(Value::tag)
                .filter(|tag| matches!(tag, Tag::Closure(_))),
            Meaning::O(_) => None,
        };
        let liking = |made: Move| {
            LIKINGS[FxBuildHasher.hash_one((taste ^ u64::from(made.raises), kind(made.name)))
                as usize
                % LIKINGS.len()]
        };
        let mut names = state.position.moves(code);
        if names.len() > 2 * NAMES_AT_EACH_END {
            names.drain(NAMES_AT_EACH_END..names.len() - NAMES_AT_EACH_END);
        }
        let moves: Vec<(Move, u64)> = names.into_iter().map(|made| (made, liking(made))).collect();
        let mut pick = self
            .random
            .u64(..moves.iter().map(|choice| choice.1).sum::<u64>().max(1));
        moves.into_iter().find_map(|(made, liking)| {
            let hit = pick < liking;
            pick = pick.saturating_sub(liking);
            hit.then_some(made)
        })
    }
}

impl Search<'_> {
    /// Takes one walk.
    pub(super) fn walk(&mut self) {
        self.walks.taken += 1;
        self.walks.bias = BIASES[self.walks.random.usize(..BIASES.len())];
        // Half the walks are short, a quarter twice as long, and so on.
        let (mut made, moves) = (
            0,
            SHORTEST_WALK << self.walks.taken.trailing_zeros().min(MOST_DOUBLINGS),
        );
        let (taste, concrete) = (self.walks.random.u64(..), self.walks.random.u8(..3) == 0);
        let parted = self.walks.parted.take();
        let mut state = parted.or_else(|| self.walk_turn(self.initial(), 0, concrete));
        // An abstract value takes several whole calls to build, which likings seldom hit upon.
        let is_client = self.code.boundary.has_abstract_values && self.walks.random.bool();
        let first = state.as_ref().map_or(Name(0), |it| it.position.next_name());
        let mut newest = first;
        while let Some(current) =
            state.filter(|_| self.best.is_none() && self.solver.budget.check().is_ok())
        {
            // A side that has parted gets the moves to answer all that is pending.
            let extra = if current.is_joint() {
                0
            } else {
                4 * moves + SHORTEST_WALK * 8
            };
            if made >= moves + extra {
                return;
            }
            made += 1;
            let chosen = if is_client && current.is_joint() {
                self.walks
                    .choose_as_client(self.code, &current, first, newest)
            } else {
                self.walks.choose(self.code, &current, taste)
            };
            newest = current.position.next_name();
            let next = chosen.and_then(|it| current.play(self.code, it));
            state = next.and_then(|next| self.walk_turn(next, current.position.unknowns, concrete));
        }
    }

    /// One path of P's turn. With `concrete`, O's new integers are first given values.
    fn walk_turn(&mut self, mut state: State, first_new: u32, concrete: bool) -> Option<State> {
        for unknown in (first_new..state.position.unknowns).filter(|_| concrete) {
            let value = Cond::equal(
                &Atom::var(unknown, Sort::Int).into(),
                &self.walks.integer(&self.constants.integers).into(),
            );
            state.position.pair.path = self.solver.assume(&state.position.pair.path, value)?;
        }
        for _ in 0..FORKS_PER_TURN {
            match self.advance(&mut state, CALLS_PER_TURN).event {
                Event::Forked(other, _) if self.walks.random.u8(..32) < self.walks.bias => {
                    state = *other
                }
                Event::Forked(..) => {}
                Event::Settled => {
                    let mut successors = self.successors(&state);
                    if successors.iter().any(|next| !next.is_joint()) && self.walks.random.bool() {
                        successors.retain(|next| !next.is_joint());
                    }
                    return self.walks.random.choice(successors);
                }
                Event::OutOfFuel | Event::Paused | Event::Stuck => return None,
            }
        }
        None
    }
}

//! How many actions a term needs to complete its trace, at least. Where only complete traces count,
//! that bounds the witnesses through a position, and the search takes the nearest to an end first.
//!
//! The term runs alone, with no path and with a fresh unknown for every scalar but its constants.
//! That only adds runs, and makes many positions one.

use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::search::{STEP_WORK, Search};
use super::state::State;
use crate::logic::{Atom, Term};
use crate::lts::{Driver, Event, Outline, Outlined, Paths, Position, replies};
use crate::model::{Name, Side};

/// Past these, a turn is taken to complete the trace.
const MOST_FORKS: u64 = 12;
const MOST_PATHS: usize = 32;
const MOST_CALLS: u64 = 4_000;
/// A search for the end of a trace settles for the depth that it has reached with this many places.
const MOST_PLACES: usize = 1_000;
/// A search that has done no more work than this is soon over without estimates.
const WORK_BEFORE_ESTIMATES: u64 = 2_000 * STEP_WORK;
/// A move of O's and the action that follows it.
const ROUND: usize = 2;

/// The places that one term can be in when O is to move, with the scalars in each.
#[derive(Default)]
pub struct Distances {
    places: IndexMap<(Outline, Vec<Term>), Place, FxBuildHasher>,
    /// The work spent on them.
    work: u64,
}

#[derive(Default)]
struct Place {
    next: Option<Next>,
    distance: Option<usize>,
}

/// Where one round can lead.
#[derive(Clone)]
enum Next {
    /// To the end of the trace, for all that is known.
    End,
    Places(Rc<[usize]>),
}

impl Search<'_> {
    /// Raises the state's bound on the length of its witnesses, if that is worth the work.
    pub(super) fn estimate(&mut self, state: &mut State) {
        let Some(((longest, _), _)) = self.best else {
            return;
        };
        if !self.question.needs_completion()
            || state.is_estimated
            || self.work < WORK_BEFORE_ESTIMATES.max(self.distances.work)
        {
            return;
        }
        let question = self.question;
        let sides = (Side::BOTH.into_iter())
            .filter(|&side| question.watches(side) && state.position.sides[side.index()]);
        let distances =
            sides.map(|side| self.distance_to_end(state.position.clone(), side, longest));
        let least = distances.min().unwrap_or(0).saturating_add(state.length());
        (state.shortest, state.is_estimated) = (state.shortest.max(least), true);
    }

    /// A lower bound on the actions that the side needs. It need not be more than `enough`.
    pub(super) fn distance_to_end(
        &mut self,
        position: Position,
        side: Side,
        enough: usize,
    ) -> usize {
        let place = self.place(position, side);
        place.map_or(0, |place| self.distance(place, side, enough))
    }

    /// `None` if the side's trace is complete, or the position is too large or may have shared cells.
    fn place(&mut self, mut position: Position, side: Side) -> Option<usize> {
        position
            .scope
            .top
            .filter(|_| !self.code.boundary.has_cells)?;
        position.sides = Side::BOTH.map(|other| other == side);
        let mut state = State::new(position);
        state.narrow_view(self.code, Name(0));
        let Outlined {
            outline, scalars, ..
        } = Outlined::new(self.code, &state.position, None)?;
        let general = |((sort, scalar), at): ((_, Term), u32)| match scalar.is_literal() {
            true => scalar,
            false => Atom::var(at, sort).into(),
        };
        let scalars = Vec::from_iter(outline.sorts().zip(scalars).zip(0..).map(general));
        let entry = self.distances.places.entry((outline, scalars));
        let place = entry.index();
        entry.or_default();
        Some(place)
    }

    fn distance(&mut self, from: usize, side: Side, enough: usize) -> usize {
        if let Some(known) = self.distances.places[from].distance {
            return known;
        }
        let (mut seen, mut level) = (FxHashSet::from_iter([from]), vec![from]);
        let mut distance = ROUND;
        'search: while distance <= enough {
            for place in std::mem::take(&mut level) {
                self.distances.work += 1;
                let goes_on = seen.len() <= MOST_PLACES && self.solver.budget.check().is_ok();
                let Some(Next::Places(next)) = goes_on.then(|| self.next(place, side)) else {
                    break 'search;
                };
                level.extend(next.iter().filter(|&&place| seen.insert(place)));
            }
            if level.is_empty() {
                distance = usize::MAX;
                break;
            }
            distance += ROUND;
        }
        self.distances.places[from].distance = Some(distance);
        distance
    }

    fn next(&mut self, place: usize, side: Side) -> Next {
        if let Some(known) = &self.distances.places[place].next {
            return known.clone();
        }
        let (outline, scalars) = &self.distances.places.keys()[place];
        let position = outline.position(self.question.contexts, scalars);
        let next = self.round(&position, side).map_or(Next::End, Next::Places);
        self.distances.places[place].next = Some(next.clone());
        next
    }

    /// The places after each move of O's. `None` if one of them may complete the trace.
    fn round(&mut self, position: &Position, side: Side) -> Option<Rc<[usize]>> {
        let (driver, mut places) = (Driver::of_side(self.code, side, MOST_CALLS), Vec::new());
        for made in position.moves(self.code) {
            let mut paths = Paths::new(position.play(self.code, made)?, MOST_FORKS, MOST_PATHS);
            while let Some(leaf) = paths.next(driver, &mut self.solver) {
                self.distances.work += 3 * STEP_WORK + std::mem::take(&mut paths.calls);
                if !matches!(leaf.event, Event::Settled) {
                    return None;
                }
                for reply in replies(self.code, &mut self.solver, &leaf.state.pair)? {
                    places.push(self.place(leaf.state.reply(self.code, reply)?, side)?);
                }
            }
        }
        Some(places.into())
    }
}

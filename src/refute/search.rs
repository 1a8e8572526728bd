//! The breadth-first search, and the account of what a witness still has to beat.

use std::collections::{BTreeMap, VecDeque};
use std::rc::Rc;

use dashu_int::IBig;
use rustc_hash::FxHashMap;

use super::Prover;
use super::deep::Deep;
use super::distance::Distances;
use super::far::Far;
use super::key::{Key, key};
use super::last_turn::LastTurns;
use super::pending::Numbers;
use super::sample::Constants;
use super::state::{Size, State};
use super::trial::Trials;
use super::unsighted::Unsighted;
use super::walk::Walks;
use super::weight::Weigher;
use crate::limits::Budget;
use crate::logic::{Cond, Path, Solver};
use crate::lts::{Code, Driver, Event, Paths, Position, Stop, replies};
use crate::model::{Question, Witness};
use crate::syntax::Program;

/// A turn that takes more forks, paths or calls than these goes on among the deep ones.
const SHALLOW_FORKS: u64 = 24;
const SHALLOW_PATHS: usize = 100;
const SHALLOW_CALLS: u64 = 4_000;
/// So does one with more forks than this that can only beat a witness by weight, which bounds it there.
const FORKS_PAST_WITNESS: u64 = 4;
/// The work, in calls, that a position or a fork is reckoned at.
pub(super) const STEP_WORK: u64 = 100;
/// Writing this many bytes of a key takes about as long as a call.
const BYTES_PER_CALL: u64 = 8;
const TOO_LARGE: &str = "a value grew too large";
const TWO_TYPES: &str = "a cell passed at two types, or a value grew too large";
pub(super) const CROWDED: &str = "the search used up its share of the memory";

pub struct Search<'a> {
    pub(super) program: &'a Program,
    pub(super) code: &'a Code,
    pub(super) question: Question,
    /// The question that a witness is replayed under. It may allow O less than the search does.
    pub(super) asked: Question,
    pub(super) first: bool,
    pub(super) solver: Solver,
    pub(super) prover: Prover,
    pub(super) weigher: Weigher,
    pub(super) report: &'a mut dyn FnMut(Witness) -> bool,
    /// Positions where O is to move, by a lower bound on the length of their witnesses.
    pub(super) frontier: BTreeMap<usize, VecDeque<State>>,
    seen: FxHashMap<Key, Size>,
    stacks: Numbers,
    pub(super) deep: Deep,
    pub(super) far: Far<'a>,
    pub(super) walks: Walks,
    pub(super) trials: Trials,
    pub(super) constants: Rc<Constants>,
    pub(super) best: Option<(Size, Witness)>,
    /// A lower bound on the witnesses that were passed over, and why they were.
    pub(super) floor: Option<(Size, &'static str)>,
    pub(super) work: u64,
    /// The search gives up past this much work.
    pub(super) most_work: u64,
    pub(super) distances: Distances,
    pub(super) last_turns: LastTurns<'a>,
    pub(super) unsighted: Unsighted,
}

impl<'a> Search<'a> {
    pub fn new(
        program: &'a Program,
        code: &'a Code,
        question: Question,
        first: bool,
        budget: Budget,
        prover: Prover,
        report: &'a mut dyn FnMut(Witness) -> bool,
    ) -> Self {
        Self {
            program,
            code,
            question,
            asked: question,
            first,
            solver: Solver::new(budget),
            prover,
            weigher: Weigher::new(first),
            report,
            frontier: BTreeMap::new(),
            seen: FxHashMap::default(),
            stacks: Numbers::default(),
            deep: Deep::default(),
            far: Far::new(code, question),
            walks: Walks::default(),
            trials: Trials::default(),
            constants: Rc::new(Constants::new(program)),
            best: None,
            floor: None,
            work: 0,
            most_work: u64::MAX,
            distances: Distances::default(),
            last_turns: LastTurns::default(),
            unsighted: Unsighted::default(),
        }
    }

    pub(super) fn initial(&self) -> State {
        State::new(Position::initial(self.code, self.question.contexts))
    }

    /// Whether any position or deep turn is waiting.
    pub(super) fn has_positions(&self) -> bool {
        !(self.frontier.is_empty() && self.deep.is_empty())
    }

    /// Whether nothing that was passed over could beat the best witness, or be one if there is none.
    pub(super) fn has_seen_all(&self) -> bool {
        self.floor
            .as_ref()
            .is_none_or(|(floor, _)| self.is_beaten(floor))
    }

    /// Passes over every position that is waiting, to free the memory.
    pub(super) fn shed(&mut self) {
        self.seen = FxHashMap::default();
        let frontier = std::mem::take(&mut self.frontier).into_values().flatten();
        for state in frontier.chain(self.deep.take()) {
            self.pass_over(self.least_size(&state), CROWDED);
        }
    }

    pub(super) fn expand(&mut self) {
        let Some(mut shortest) = self.frontier.first_entry() else {
            return;
        };
        let (bound, state) = (*shortest.key(), shortest.get_mut().pop_front());
        if shortest.get().is_empty() {
            shortest.remove();
        }
        let Some(mut state) = state.filter(|state| self.may_improve(state, &state.settled_weight))
        else {
            return;
        };
        self.estimate(&mut state);
        if state.shortest > bound {
            return self.wait(state);
        }
        let tally = &self.solver.budget.tally;
        tally.positions.add();
        tally.longest.raise_to(state.length() as u64);
        for made in state.position.moves(self.code) {
            if let Some(next) = state.play(self.code, made) {
                self.turn(next);
            }
        }
    }

    /// Whether a witness through the state, of at least this weight, could beat the best.
    pub(super) fn may_improve(&self, state: &State, weight: &IBig) -> bool {
        let length = state.least_length(self.code, self.question);
        self.best
            .as_ref()
            .is_none_or(|((best_length, best_weight), _)| {
                (length, weight) < (*best_length, best_weight)
            })
    }

    /// What a witness of at least this length must weigh less than, to beat the best.
    pub(super) fn ceiling(&self, length: usize) -> Option<&IBig> {
        let ((best_length, weight), _) = self.best.as_ref()?;
        (*best_length <= length).then_some(weight)
    }

    /// Notes that whatever lies beyond a state will not be searched.
    pub(super) fn pass_over(&mut self, size: Size, reason: &'static str) {
        if self.floor.as_ref().is_none_or(|(floor, _)| size < *floor) {
            self.floor = Some((size, reason));
        }
    }

    /// Gives up the state, so that no witness larger than its path allows is called minimal.
    pub(super) fn abandon(&mut self, state: &State, reason: &'static str) {
        let conds = state.position.pair.path.conds();
        if let Some(least) = self.weigher.least(&mut self.solver, conds) {
            let (length, settled) = self.least_size(state);
            self.pass_over((length, settled + least.bound), reason);
        }
    }

    /// Gives up a state that the machine cannot take further.
    pub(super) fn abandon_stuck(&mut self, state: &State) {
        let boundary = &self.code.boundary;
        let may_confuse = boundary.has_cells && boundary.has_abstract_values;
        self.abandon(state, if may_confuse { TWO_TYPES } else { TOO_LARGE });
    }

    /// A lower bound on the witnesses through the state, whatever its path says.
    fn least_size(&self, state: &State) -> Size {
        let length = state.least_length(self.code, self.question);
        (length, state.settled_weight.clone())
    }

    /// Follows every path of P's turn as far as is shallow, those with the fewest forks first.
    pub(super) fn turn(&mut self, state: State) {
        let length = state.least_length(self.code, self.question);
        let mut driver = Driver::of_pair(self.code, self.question, SHALLOW_CALLS);
        let (mut start, mut shared) = (Some(state.clone()), None);
        let mut paths = Paths::new(state, SHALLOW_FORKS, SHALLOW_PATHS);
        while !self.is_satisfied()
            && let Some(mut leaf) = paths.next(driver, &mut self.solver)
        {
            self.trials.wanted |= leaf.state.position.pair.heap.opened().next().is_some();
            match leaf.event {
                Event::Settled => self.reply(&leaf.state),
                Event::Stuck => self.abandon_stuck(&leaf.state),
                Event::Forked(..) | Event::OutOfFuel | Event::Paused => {
                    shared = shared.or_else(|| Some(self.last_turns.begin(start.take()?)));
                    leaf.state.start = shared.clone();
                    self.deep.push(leaf.state, leaf.forks)
                }
            }
            // Without fuel, the other paths all stop where they are and join the deep ones.
            if paths.forks > FORKS_PAST_WITNESS && self.ceiling(length).is_some() {
                driver = Driver::of_pair(self.code, self.question, 0);
            }
        }
        self.work += paths.calls + (2 * paths.forks + 1) * STEP_WORK;
    }

    /// Runs both sides until they settle, fork or have made this many calls.
    pub(super) fn advance(&mut self, state: &mut State, calls: u64) -> Stop<State> {
        let stop =
            Driver::of_pair(self.code, self.question, calls).advance(&mut self.solver, state);
        self.work += STEP_WORK + stop.calls;
        stop
    }

    /// Queues each position that a settled turn leads to.
    pub(super) fn reply(&mut self, state: &State) {
        for next in self.successors(state) {
            if state.is_joint() && !next.is_joint() {
                self.walks.parted(&next);
            }
            self.enqueue(next);
        }
    }

    /// The positions after a settled turn. Those that end a witness are reported instead.
    pub(super) fn successors(&mut self, state: &State) -> Vec<State> {
        let mut successors = Vec::new();
        let Some(replies) = replies(self.code, &mut self.solver, &state.position.pair) else {
            self.abandon_stuck(state);
            return successors;
        };
        for reply in replies {
            let side = reply.speaker();
            if !reply.is_joint() && !self.question.watches(side) {
                continue;
            }
            let Some(position) = state.position.reply(self.code, reply) else {
                self.abandon_stuck(state);
                continue;
            };
            let mut next = state.at(position);
            if next.position.separates(self.question) {
                self.consider(&next, side);
            } else {
                self.stacks
                    .follow(self.code, &next.position, &mut next.pending);
                next.narrow_view(self.code, state.position.next_name());
                successors.push(next);
            }
        }
        successors
    }

    fn enqueue(&mut self, mut state: State) {
        if !self.may_improve(&state, &state.settled_weight) {
            return;
        }
        if let Some((key, linked, rest)) = key(self.code, &state) {
            self.work += key.len() as u64 / BYTES_PER_CALL;
            if !rest.is_empty() && !self.settle(&mut state, linked, rest) {
                return;
            }
            let size = (state.length(), state.settled_weight.clone());
            if self.seen.get(&key).is_some_and(|before| *before <= size) {
                return;
            }
            self.seen.insert(key, size);
        }
        self.wait(state);
    }

    fn wait(&mut self, state: State) {
        let bound = state.length().max(state.shortest);
        self.frontier.entry(bound).or_default().push_back(state);
    }

    /// Takes the conditions that are done with off the path. False if they cannot hold.
    fn settle(&mut self, state: &mut State, linked: Vec<Cond>, rest: Vec<Cond>) -> bool {
        let path = &state.position.pair.path;
        let mut model = path.model().cloned();
        if !(self.first && model.is_some()) {
            let Some(least) = self.weigher.least(&mut self.solver, &rest) else {
                return false;
            };
            state.settled_weight += least.bound;
            // The state may stand in for others, so doubt about it is doubt about them.
            if least.model.is_none() || !(least.exact || self.first) {
                self.pass_over(self.least_size(state), "Z3 could not decide a path");
            }
        }
        if let Some(model) = &mut model {
            model.retain(|var| linked.iter().any(|cond| cond.vars().contains(&var)));
        }
        state.position.pair.path = Path::new(linked, model);
        state.settled.push_back(rest.into());
        true
    }
}

//! Trials: short plays on concrete random data, which reach inputs too large for the search by size.
//! Like walks, they only ever find a first witness.

use super::sample::{Sample, Sampler};
use super::search::{STEP_WORK, Search};
use super::state::State;
use crate::logic::{Model, Sort};
use crate::lts::{Choices, Code, Driver, Event, Position, TypeId, Value, replies};
use crate::model::Side;

/// Half the trials have data of this size at most, a quarter twice that, and so on.
const SMALLEST_SIZE: usize = 6;
const MOST_DOUBLINGS: u32 = 7;
/// One trial in this many has data about as large as a constant in the terms.
const TRIALS_PER_LONG_ONE: u64 = 16;
const MOST_MOVES: usize = 16;
const MOST_CHOICES: usize = 16;
/// A trial gives up a turn of more calls than this.
const CALLS_PER_TURN: u64 = 50_000;
/// The work allowed for making a trial that separates the terms smaller.
const SHRINKING_WORK: u64 = 20_000 * STEP_WORK;

pub struct Trials {
    /// Whether a term has looked into O's data. Until then, trials have nothing to add.
    pub wanted: bool,
    random: fastrand::Rng,
    made: u64,
}

impl Default for Trials {
    fn default() -> Self {
        Self {
            wanted: false,
            random: fastrand::Rng::with_seed(1),
            made: 0,
        }
    }
}

/// What O does in a trial.
#[derive(Clone, Default)]
struct Script {
    /// The free variables' values, then those of the moves.
    values: Vec<(Sort, Sample)>,
    /// Each move's place among those that O could make.
    moves: Vec<usize>,
}

impl Search<'_> {
    /// Makes one trial.
    pub(super) fn trial(&mut self) {
        self.trials.made += 1;
        let size = SMALLEST_SIZE << self.trials.made.trailing_zeros().min(MOST_DOUBLINGS);
        let (mut random, constants) = (self.trials.random.fork(), self.constants.clone());
        let mut script = Script::default();
        let mut sampler = Sampler::new(&mut random, &constants, size);
        let is_due = self.trials.made % TRIALS_PER_LONG_ONE == TRIALS_PER_LONG_ONE - 1;
        let is_long = is_due && sampler.reach_a_constant();
        let found = self.follow(&mut script, Some(&mut sampler));
        self.work += sampler.effort;
        let Some(mut found) = found else { return };
        // Such data are long for a reason, and to shrink them takes the square of their length.
        if is_long {
            return self.replay(&State::new(found.0), found.1, &Model::default());
        }
        let (end, free) = (self.work + SHRINKING_WORK, self.code.free.len());
        let mut separates = |mut script: Script| {
            let affordable = self.work < end && self.solver.budget.check().is_ok();
            let smaller = affordable.then(|| self.follow(&mut script, None)).flatten();
            smaller.map(|smaller| found = smaller).is_some()
        };
        for at in (0..script.moves.len()).rev() {
            let mut shorter = script.clone();
            shorter.moves.remove(at);
            shorter.values.remove(free + at);
            if separates(shorter.clone()) {
                script = shorter;
            }
        }
        // A part can often go only once a later one has.
        for at in (0..2)
            .flat_map(|_| 0..script.values.len())
            .collect::<Vec<_>>()
        {
            script.values[at].1 = script.values[at].1.clone().shrink(&mut |sample| {
                let mut smaller = script.clone();
                smaller.values[at].1 = sample;
                separates(smaller)
            });
        }
        self.replay(&State::new(found.0), found.1, &Model::default());
    }

    /// Plays the script, which a sampler extends, up to a trace that only one side has.
    fn follow(
        &mut self,
        script: &mut Script,
        mut sampler: Option<&mut Sampler>,
    ) -> Option<(Position, Side)> {
        let code = self.code;
        let mut position = Position::unassigned(code, self.question.contexts);
        let mut free = Vec::new();
        for (at, &ty) in code.free.iter().enumerate() {
            free.push(script.supply(code, &mut position, at, ty, sampler.as_deref_mut())?);
        }
        position.assign(code, free);
        for made in 0..=MOST_MOVES {
            self.settle_trial(&mut position)?;
            let mut replies = replies(code, &mut self.solver, &position.pair)?.into_iter();
            let reply =
                replies.find(|reply| reply.is_joint() || self.question.watches(reply.speaker()))?;
            let side = reply.speaker();
            position = position.reply(code, reply)?;
            if position.separates(self.question) {
                return Some((position, side));
            }
            let moves = position.moves(code);
            let chosen = *moves.get(script.choice(made, moves.len(), sampler.as_deref_mut())?)?;
            position = position.play_with(code, chosen, |next, ty| {
                script.supply(
                    code,
                    next,
                    code.free.len() + made,
                    ty,
                    sampler.as_deref_mut(),
                )
            })?;
        }
        None
    }

    /// Runs P's turn. Where O has a choice left, it takes a fresh cell or the newest abstract value.
    fn settle_trial(&mut self, position: &mut Position) -> Option<()> {
        for _ in 0..MOST_CHOICES {
            let is_choosing = position.is_choosing();
            let stop = Driver::of_pair(self.code, self.question, CALLS_PER_TURN)
                .advance(&mut self.solver, position);
            self.work += STEP_WORK / 2 + stop.calls;
            match stop.event {
                Event::Settled => return Some(()),
                Event::Forked(..) if is_choosing => {}
                _ => break,
            }
        }
        None
    }
}

impl Script {
    /// O's value at a place in the script. One with choices in it is left general.
    fn supply(
        &mut self,
        code: &Code,
        position: &mut Position,
        at: usize,
        ty: TypeId,
        sampler: Option<&mut Sampler>,
    ) -> Option<Value> {
        let (sort, choices) = (code.boundary.sort(ty), Choices::AbstractValuesAndCells);
        self.values
            .extend(sampler.map(|sampler| (sort, sampler.draw(sort))));
        let (_, sample) = self.values.get(at).filter(|it| it.0 == sort)?;
        Some(match code.boundary.has_choices(ty, choices) {
            true => code.boundary.offer(position, ty, choices),
            false => sample.supply(position),
        })
    }

    /// Half the time O takes its first move, which answers a callback or goes on with the newest name.
    fn choice(&mut self, at: usize, count: usize, sampler: Option<&mut Sampler>) -> Option<usize> {
        let pick = |sampler: &mut Sampler| {
            sampler.random.usize(..count.max(1)) * usize::from(sampler.random.bool())
        };
        self.moves.extend(sampler.map(pick));
        self.moves.get(at).copied()
    }
}

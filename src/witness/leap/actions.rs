//! Replays the actions of a folded trace on one term, or on a context.

use dashu_int::IBig;

use super::numbers::Numbers;
use super::samples::Samples;
use super::{FIRST_ROUNDS, rounds_to_skip};
use crate::limits::Budget;
use crate::model::folded::{Folded, FoldedAction, Played, Segment, instance};
use crate::model::{self, Action, Contexts, Name, Side};
use crate::syntax::{Program, Semantics};
use crate::witness::lts::{Active, Passive};
use crate::witness::machine::{Fuel, Halt, Machine};
use crate::witness::names::Names;
use crate::witness::replay::SPOT_CHECK_FUEL;
use crate::witness::value::Value;

/// The steps of a replay that leaps. It only repeats what the search has run, so this is a backstop.
const LEAPING_FUEL: u64 = 1 << 28;

/// The steps of a replay in full, which may meet a loop of any length.
const FULL_FUEL: u64 = 1 << 23;

/// Why a replay fails.
pub type Failure = &'static str;

pub const OVERFLOW: Failure = "an integer has more than 63 bits";
const OUT_OF_TURN: Failure = "the players do not take turns";
const NO_VALUE: Failure = "a formula has no value, or is the number of no name";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Pace {
    Leaping,
    InFull,
}

pub struct Replay<'a> {
    contexts: Contexts,
    /// `None` for a context. It is run as a term would be, so the players change places.
    side: Option<Side>,
    pace: Pace,
    /// Whether it fails at an integer that OCaml does not have.
    pub(super) is_bounded: bool,
    pub(super) budget: &'a Budget,
    pub(super) numbers: Numbers,
    /// The index of each block around the place reached.
    pub(super) rounds: Vec<IBig>,
}

enum Position<'p> {
    P(Active<'p>),
    O(Passive<'p>),
}

impl Position<'_> {
    fn heap(&self) -> &[Value] {
        match self {
            Self::P(active) => &active.machine.heap,
            Self::O(passive) => &passive.machine.heap,
        }
    }
}

/// Makes P's actions, and then the last one given, on a context that waits for the term, and checks
/// that it replies with O's. `names` has the trace's name for each of the context's.
pub fn play_against<'p>(
    context: Passive<'p>,
    names: &[Option<Name>],
    initial_names: usize,
    segments: &[Segment<Played>],
    last: Option<&FoldedAction>,
    pace: Pace,
    budget: &Budget,
) -> Result<Active<'p>, Failure> {
    let mut replay = Replay::new(Contexts::Hosc, None, pace, budget);
    replay.is_bounded = context.machine.program.semantics == Semantics::Ocaml;
    replay.numbers = Numbers::starting_with(names, initial_names);
    match (replay.play(Position::O(context), segments)?, last) {
        (Position::P(active), None) => Ok(active),
        (Position::O(passive), Some(last)) => replay.reply(passive, last),
        _ => Err(OUT_OF_TURN),
    }
}

impl<'a> Replay<'a> {
    pub fn new(contexts: Contexts, side: Option<Side>, pace: Pace, budget: &'a Budget) -> Self {
        Self {
            contexts,
            side,
            pace,
            is_bounded: false,
            budget,
            numbers: Numbers::default(),
            rounds: Vec::new(),
        }
    }

    /// Checks that the term has the trace, and tells whether that is complete.
    pub fn follow(
        mut self,
        program: &Program,
        assignment: &[model::Value],
        segments: &[Segment<Played>],
    ) -> Result<bool, Failure> {
        let start = self.start(program, assignment)?;
        match self.play(start, segments)? {
            Position::O(passive) => Ok(passive.is_complete()),
            Position::P(_) => Err(OUT_OF_TURN),
        }
    }

    /// Checks that the term follows the trace to the parting, and there does as the trace says.
    pub fn part(
        mut self,
        program: &Program,
        assignment: &[model::Value],
        folded: &Folded,
    ) -> Result<(), Failure> {
        let Some(Segment::Once(parting)) = folded.segments.get(folded.parting) else {
            return Err("the parting is no action");
        };
        let start = self.start(program, assignment)?;
        let Position::P(mut active) = self.play(start, &folded.segments[..folded.parting])? else {
            return Err(OUT_OF_TURN);
        };
        let Some(instead) = &folded.instead else {
            let ending = self.lead(active, parting).map(|it| it.run(SPOT_CHECK_FUEL));
            return match ending {
                Err(Halt::Diverges) | Ok(Err(_)) => Ok(()),
                Err(Halt::OutOfFuel) => Err("the loops before the divergence do not end"),
                Err(Halt::Overflow) => Err(OVERFLOW),
                Ok(Ok(_)) => Err("the term acts where it should diverge"),
            };
        };
        for action in [&parting.action, instead] {
            self.prepare(action, &mut active.names, &mut active.machine)?;
        }
        if self.instance(&parting.action)? == self.instance(instead)? {
            return Err("the terms do the same at the parting");
        }
        self.act(active, parting, instead).map(drop)
    }

    fn start<'p>(
        &mut self,
        program: &'p Program,
        assignment: &[model::Value],
    ) -> Result<Position<'p>, Failure> {
        let start = self
            .side
            .and_then(|side| Active::start(program, side, assignment, &[]));
        let mut active = start.ok_or("the assignment does not fit")?;
        active.machine.fuel = Fuel(match self.pace {
            Pace::Leaping => LEAPING_FUEL,
            Pace::InFull => FULL_FUEL,
        });
        self.numbers.catch_up(&active.names);
        Ok(Position::P(active))
    }

    fn play<'p>(
        &mut self,
        mut position: Position<'p>,
        segments: &[Segment<Played>],
    ) -> Result<Position<'p>, Failure> {
        for segment in segments {
            position = match (segment, position) {
                (Segment::Once(played), Position::P(active)) => {
                    Position::O(self.act(active, played, &played.action)?)
                }
                (Segment::Once(played), Position::O(passive)) => {
                    Position::P(self.reply(passive, &played.action)?)
                }
                (Segment::Block { count, round }, position) => {
                    let count = count.at(&[]).filter(|count| *count > IBig::ZERO);
                    self.block(position, &count.ok_or(NO_VALUE)?, round)?
                }
            };
        }
        Ok(position)
    }

    fn block<'p>(
        &mut self,
        mut position: Position<'p>,
        count: &IBig,
        round: &[Segment<Played>],
    ) -> Result<Position<'p>, Failure> {
        let mut done = IBig::ZERO;
        if let Some(skipped) = rounds_to_skip(count).filter(|_| self.pace == Pace::Leaping) {
            done = &skipped + FIRST_ROUNDS;
            position = self.leap(position, skipped, round)?;
        }
        while done < *count {
            done += IBig::ONE;
            position = self.round(position, done.clone(), round)?;
        }
        Ok(position)
    }

    /// Plays the first rounds of a block, and skips so many more.
    fn leap<'p>(
        &mut self,
        mut position: Position<'p>,
        skipped: IBig,
        round: &[Segment<Played>],
    ) -> Result<Position<'p>, Failure> {
        let (mut samples, first_number) =
            (Samples::new(position.heap()), self.numbers.next.clone());
        for index in 1..=FIRST_ROUNDS {
            position = self.round(position, index.into(), round)?;
            match &position {
                Position::P(active) => samples.note_active(active),
                Position::O(passive) => samples.note_passive(passive),
            }
        }
        let per_round = (&self.numbers.next - first_number) / FIRST_ROUNDS;
        let gap = self.numbers.skip(&skipped, per_round);
        let landed = match &mut position {
            Position::P(active) => samples.move_active(active, &mut self.numbers, skipped),
            Position::O(passive) => samples.move_passive(passive, &mut self.numbers, skipped),
        };
        self.numbers.keep(gap, samples.cells);
        landed.map(|()| position).ok_or("the rounds are not alike")
    }

    fn round<'p>(
        &mut self,
        position: Position<'p>,
        index: IBig,
        round: &[Segment<Played>],
    ) -> Result<Position<'p>, Failure> {
        if self.budget.is_stopped() {
            return Err("the time is up");
        }
        // A round starts and ends where the context is to move.
        let is_context = self.side.is_none();
        let at_edge = |position: Position<'p>| {
            let fits = matches!(position, Position::P(_)) == is_context;
            fits.then_some(position).ok_or(OUT_OF_TURN)
        };
        self.rounds.push(index);
        let position = self.play(at_edge(position)?, round)?;
        self.rounds.pop();
        at_edge(position)
    }

    /// Makes O's action.
    fn reply<'p>(
        &mut self,
        mut passive: Passive<'p>,
        action: &FoldedAction,
    ) -> Result<Active<'p>, Failure> {
        self.prepare(action, &mut passive.names, &mut passive.machine)?;
        let action = self.instance(action)?;
        let Some(active) = passive.play(self.contexts, &action) else {
            tracing::debug!(%action, rounds = ?self.rounds, "an illegal move");
            return Err("the context cannot make its move");
        };
        self.numbers.catch_up(&active.names);
        Ok(active)
    }

    /// Runs the term to its action, which must be the one given.
    fn act<'p>(
        &mut self,
        mut active: Active<'p>,
        played: &Played,
        action: &FoldedAction,
    ) -> Result<Passive<'p>, Failure> {
        self.prepare(action, &mut active.names, &mut active.machine)?;
        let halted = |halt| match halt {
            Halt::Diverges => "the term diverges",
            Halt::Overflow => OVERFLOW,
            Halt::OutOfFuel => "a turn does not end, or does not have the loops stated",
        };
        let active = self.lead(active, played).map_err(halted)?;
        let active = self.finish(active).map_err(halted)?;
        let expected = self.instance(action)?;
        let fuel = active.machine.fuel.0;
        let (made, passive) = active.run(fuel).map_err(halted)?;
        if made != expected {
            tracing::debug!(%made, %expected, rounds = ?self.rounds, "another action");
            return Err("the term makes another action");
        }
        self.numbers.catch_up(&passive.names);
        Ok(passive)
    }

    /// Takes the term through the long loops of its turn.
    fn lead<'p>(&mut self, active: Active<'p>, played: &Played) -> Result<Active<'p>, Halt> {
        match self.side.filter(|_| self.pace == Pace::Leaping) {
            Some(side) => self.begin_turn(active, &played.loops[side.index()]),
            None => Ok(active),
        }
    }

    /// Gives its meaning to the name that the action goes to.
    fn prepare(
        &mut self,
        action: &FoldedAction,
        names: &mut Names,
        machine: &mut Machine,
    ) -> Result<(), Failure> {
        let target = action.name.at(&self.rounds).ok_or(NO_VALUE)?;
        let name = self.numbers.needed(&target, names, &mut machine.heap);
        name.map(drop).ok_or(NO_VALUE)
    }

    /// The action in the present rounds, with the replay's own names.
    fn instance(&self, action: &FoldedAction) -> Result<Action, Failure> {
        let name = |number| self.numbers.in_action(&number);
        instance(action, &self.rounds, name).ok_or(NO_VALUE)
    }
}

//! Searches for a separating trace, to test the symbolic engine and the contexts against.

use super::lts::{Active, Passive};
use super::machine::Halt;
use super::moves::{self, Breadth};
use super::offers::Offers;
use super::replay::confirm;
use crate::model::{Action, Name, Question, Side, Trace, Witness};
use crate::syntax::Program;

/// The bounds keep one search to milliseconds, since the tests make thousands.
const MAX_ACTIONS: usize = 11;
/// The most traces of one length that are followed further.
const MAX_BREADTH: usize = 300;
/// A random play is given up after this many of O's moves.
const LONGEST_WALK: usize = 14;
const FUEL: u64 = 2_000;

/// A trace, and the configuration after it of each term that has it.
struct Position<C> {
    trace: Trace,
    terms: Vec<(Side, C)>,
}

/// The least by (actions, weight) among the traces found that refute the question.
pub fn least_separation(program: &Program, question: Question) -> Option<Witness> {
    let offers = Offers::new(program);
    let starts = moves::starts(program, &offers, &mut Breadth::Wide).into_iter();
    let mut level = Vec::from_iter(starts.map(|trace| start(program, trace)));
    for _ in (1..=MAX_ACTIONS).step_by(2) {
        let mut reached: Vec<_> = level.into_iter().flat_map(p_moves).collect();
        reached.retain(|position| position.is_watched(question));
        let separating = reached.iter().filter(|it| it.separates(question));
        if let Some(least) = separating.min_by_key(|found| found.trace.weight()) {
            return Some(least.witness(program, question));
        }
        let next = reached.iter().flat_map(|position| {
            let names = position.usable(question).into_iter();
            let actions =
                names.flat_map(|name| position.moves(question, name, &offers, &mut Breadth::Wide));
            actions.map(|action| position.after(question, action))
        });
        level = next.take(MAX_BREADTH).collect();
    }
    None
}

/// The trace of one play that refutes the question, if it does. `below` chooses among so many.
pub fn random_separation(
    program: &Program,
    question: Question,
    mut below: impl FnMut(usize) -> usize,
) -> Option<Witness> {
    let (offers, one) = (Offers::new(program), &mut Breadth::Single(&mut below));
    let starts = moves::starts(program, &offers, one);
    let mut active = start(program, one.narrow(1, starts).pop()?);
    for _ in 0..LONGEST_WALK {
        let mut reached = p_moves(active);
        reached.retain(|position| position.is_watched(question));
        let position = one.narrow(1, reached).pop()?;
        if position.separates(question) {
            return Some(position.witness(program, question));
        }
        let name = one.narrow(1, position.usable(question)).pop()?;
        let action = position.moves(question, name, &offers, one).pop()?;
        active = position.after(question, action);
    }
    None
}

fn start(program: &Program, trace: Trace) -> Position<Active<'_>> {
    let active = |side| Active::start(program, side, &trace.assignment, &trace.heap).unwrap();
    let terms = Side::BOTH.map(|side| (side, active(side))).into();
    Position { trace, terms }
}

/// One position if the terms act alike, and otherwise one for each term that acts.
fn p_moves(position: Position<Active>) -> Vec<Position<Passive>> {
    let mut reached: Vec<Position<_>> = Vec::new();
    for (side, active) in position.terms {
        let (action, passive) = match active.run(FUEL) {
            Ok(step) => step,
            Err(Halt::Diverges) => continue,
            Err(Halt::OutOfFuel | Halt::Overflow) => return Vec::new(),
        };
        let trace = extended(&position.trace, action);
        match reached.first_mut() {
            Some(first) if first.trace == trace => first.terms.push((side, passive)),
            _ => reached.push(Position {
                trace,
                terms: vec![(side, passive)],
            }),
        }
    }
    reached
}

impl<'p> Position<Passive<'p>> {
    fn is_watched(&self, question: Question) -> bool {
        self.terms.iter().any(|(side, _)| question.watches(*side))
    }

    fn separates(&self, question: Question) -> bool {
        matches!(&self.terms[..], [(_, alone)] if alone.is_complete() || !question.needs_completion())
    }

    fn witness(&self, program: &Program, question: Question) -> Witness {
        let (side, trace) = (self.terms[0].0, self.trace.clone());
        confirm(program, question, side, trace, None, FUEL).expect("what is found can be replayed")
    }

    fn usable(&self, question: Question) -> Vec<Name> {
        let (_, first) = &self.terms[0];
        let names = (0..first.names.fresh().0).map(Name);
        Vec::from_iter(names.filter(|&name| first.may_use(question.contexts, name)))
    }

    fn moves(
        &self,
        question: Question,
        name: Name,
        offers: &Offers,
        breadth: &mut Breadth,
    ) -> Vec<Action> {
        moves::moves(&self.terms[0].1, question.contexts, name, offers, breadth)
    }

    fn after(&self, question: Question, action: Action) -> Position<Active<'p>> {
        let play =
            |passive: &Passive<'p>| passive.clone().play(question.contexts, &action).unwrap();
        Position {
            terms: Vec::from_iter(self.terms.iter().map(|(side, it)| (*side, play(it)))),
            trace: extended(&self.trace, action),
        }
    }
}

fn extended(trace: &Trace, action: Action) -> Trace {
    let mut trace = trace.clone();
    trace.actions.push(action);
    trace
}

//! A bounded, exhaustive search for a separating trace, to test the symbolic engine against.

use super::lts::{Active, Passive};
use super::machine::Halt;
use super::offers::{Offers, named};
use super::replay::confirm;
use crate::model::{Action, Kind, Name, Question, Side, Trace, Witness};
use crate::syntax::Program;

/// The bounds keep one search to milliseconds, since the tests make thousands.
const MAX_ACTIONS: usize = 11;
/// The most traces of one length that are followed further.
const MAX_BREADTH: usize = 300;
const FUEL: u64 = 2_000;

/// A trace, and the configuration after it of each term that has it.
struct Position<C> {
    trace: Trace,
    terms: Vec<(Side, C)>,
}

/// The least by (actions, weight) among the traces found that refute the question.
pub fn least_separation(program: &Program, question: Question) -> Option<Witness> {
    let offers = Offers::new(program);
    let mut level = starts(program, &offers);
    for _ in (1..=MAX_ACTIONS).step_by(2) {
        let mut reached: Vec<_> = level.into_iter().flat_map(p_moves).collect();
        reached.retain(|position| {
            position
                .terms
                .iter()
                .any(|(side, _)| question.watches(*side))
        });
        let separating = reached.iter().filter(|position| match &position.terms[..] {
            [(_, alone)] => alone.is_complete() || !question.needs_completion(),
            _ => false,
        });
        if let Some(Position { trace, terms }) = separating.min_by_key(|found| found.trace.weight())
        {
            let witness = confirm(program, question, terms[0].0, trace.clone(), None, FUEL);
            return Some(witness.expect("what the search finds can be replayed"));
        }
        let next = reached
            .iter()
            .flat_map(|position| o_moves(position, question, &offers));
        level = next.take(MAX_BREADTH).collect();
    }
    None
}

fn starts<'p>(program: &'p Program, offers: &Offers) -> Vec<Position<Active<'p>>> {
    let assignments = offers.rows(program.free.iter().map(|(_, ty)| ty));
    let start = |values: Vec<_>| {
        let mut next_name = 1;
        let assignment = Vec::from_iter(values.iter().map(|value| named(value, &mut next_name)));
        let active = |side| {
            (
                side,
                Active::start(program, side, &assignment, &[]).unwrap(),
            )
        };
        let terms = Side::BOTH.map(active).into();
        let trace = Trace {
            assignment,
            actions: Vec::new(),
            heap: Vec::new(),
        };
        Position { trace, terms }
    };
    assignments.into_iter().map(start).collect()
}

/// One position if the terms act alike, and otherwise one for each term that acts.
fn p_moves(position: Position<Active>) -> Vec<Position<Passive>> {
    let mut reached: Vec<Position<_>> = Vec::new();
    for (side, active) in position.terms {
        let (action, passive) = match active.run(FUEL) {
            Ok(step) => step,
            Err(Halt::Diverges) => continue,
            Err(Halt::OutOfFuel) => return Vec::new(),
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

fn o_moves<'p>(
    position: &Position<Passive<'p>>,
    question: Question,
    offers: &Offers,
) -> Vec<Position<Active<'p>>> {
    let (_, first) = &position.terms[0];
    let fresh = first.names.fresh().0;
    let mut reached = Vec::new();
    for name in (0..fresh)
        .map(Name)
        .filter(|&name| first.may_use(question.contexts, name))
    {
        let target = first.names.get(name).unwrap();
        for value in offers.values(target.argument) {
            let mut next_name = fresh;
            let value = named(&value, &mut next_name);
            let kind = target
                .result
                .map_or(Kind::Answer, |_| Kind::Question(Name(next_name)));
            let action = Action {
                name,
                value,
                kind,
                heap: Vec::new(),
            };
            let terms = position.terms.iter().map(|(side, passive)| {
                (
                    *side,
                    passive.clone().play(question.contexts, &action).unwrap(),
                )
            });
            let terms = terms.collect();
            reached.push(Position {
                trace: extended(&position.trace, action),
                terms,
            });
        }
    }
    reached
}

fn extended(trace: &Trace, action: Action) -> Trace {
    let mut trace = trace.clone();
    trace.actions.push(action);
    trace
}

//! A bounded, exhaustive search for a separating trace, to test the symbolic engine against.

use dashu_int::IBig;

use super::lts::{Active, Passive};
use super::machine::Halt;
use crate::model::{Action, Kind, Name, Question, Side, Trace, Value};
use crate::syntax::{Program, Type};

/// The bounds keep one search to milliseconds, since the tests make thousands.
const INTEGERS: [i64; 4] = [0, 1, -1, 2];
const MAX_LIST_LENGTH: usize = 2;
const MAX_ACTIONS: usize = 11;
/// The most traces of one length that are followed further.
const MAX_BREADTH: usize = 300;
const FUEL: u64 = 2_000;

/// A trace, and the configuration after it of each term that has it.
struct Position<C> {
    trace: Trace,
    terms: Vec<(Side, C)>,
}

/// The least (actions, weight) among the traces found that refute the question.
pub fn least_separation(program: &Program, question: Question) -> Option<(usize, IBig)> {
    let mut level = starts(program);
    for length in (1..=MAX_ACTIONS).step_by(2) {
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
        if let Some(weight) = separating.map(|position| position.trace.weight()).min() {
            return Some((length, weight));
        }
        let next = reached
            .iter()
            .flat_map(|position| o_moves(position, question));
        level = next.take(MAX_BREADTH).collect();
    }
    None
}

fn starts(program: &Program) -> Vec<Position<Active<'_>>> {
    let assignments = sequences(program.free.iter().map(|(_, ty)| ty), &mut 1);
    let start = |assignment: Vec<_>| {
        let active = |side| (side, Active::start(program, side, &assignment).unwrap());
        let terms = Side::BOTH.map(active).into();
        let trace = Trace {
            assignment,
            actions: Vec::new(),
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

fn o_moves<'p>(position: &Position<Passive<'p>>, question: Question) -> Vec<Position<Active<'p>>> {
    let (_, first) = &position.terms[0];
    let fresh = first.names.fresh().0;
    let mut reached = Vec::new();
    for name in (0..fresh)
        .map(Name)
        .filter(|&name| first.may_use(question.contexts, name))
    {
        let target = first.names.get(name).unwrap();
        let mut next_name = fresh;
        for value in values(target.argument, &mut next_name) {
            let kind = target
                .result
                .map_or(Kind::Answer, |_| Kind::Question(Name(next_name)));
            let action = Action { name, value, kind };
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

/// The small values of a type. They all introduce the same names, from `next_name` on.
fn values(ty: &Type, next_name: &mut u32) -> Vec<Value> {
    match ty {
        Type::Unit => vec![Value::Unit],
        Type::Bool => [false, true].map(Value::Bool).into(),
        Type::Int => INTEGERS.map(|n| Value::Int(n.into())).into(),
        Type::Fun(..) => {
            *next_name += 1;
            vec![Value::Fun(Name(*next_name - 1))]
        }
        Type::Tuple(parts) => {
            let tuples = sequences(parts.iter(), next_name);
            tuples.into_iter().map(Value::Tuple).collect()
        }
        Type::List(item) => (0..=MAX_LIST_LENGTH)
            .flat_map(|length| sequences(std::iter::repeat_n(&**item, length), next_name))
            .map(Value::list)
            .collect(),
        Type::String | Type::Data(_) => todo!(),
        Type::Ref(_) | Type::Cont(_) => unreachable!("not a boundary type"),
    }
}

fn sequences<'t>(types: impl Iterator<Item = &'t Type>, next_name: &mut u32) -> Vec<Vec<Value>> {
    types.fold(vec![Vec::new()], |prefixes, ty| {
        let lasts = values(ty, next_name);
        let longer = prefixes
            .iter()
            .flat_map(|prefix| lasts.chunks(1).map(move |last| [prefix, last].concat()));
        longer.collect()
    })
}

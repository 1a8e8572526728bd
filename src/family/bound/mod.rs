//! Shows that no witness is smaller than a given size, without visiting any.
//!
//! A trace is a way through the system, and uses each edge some number of times. What an edge can add
//! to each of a few forms over the state is bounded, so those numbers bound the forms, as in the state
//! equation of a Petri net. The trace's length and weight are two of the forms.

mod counts;
mod forms;
mod invariants;

use std::iter::zip;

use dashu_int::IBig;
use indexmap::IndexSet;

use self::counts::{Counting, Leg};
use self::forms::Forms;
use super::moves::Move;
use super::search::{Size, bounds_size};
use super::stretch::binding;
use super::system::{COUNTERS, Edge, LENGTH, START, System, Target, WEIGHT};
use super::variables::fresh;
use crate::limits::Budget;
use crate::logic::{Answer, Atom, Cond, Solver, Term};
use crate::lts::Code;
use crate::model::{Contexts, Question};

/// A larger system makes for queries that are too slow.
const MOST_EXPLORED: usize = 40;
const MOST_TRANSITIONS: usize = 300;
/// The steps for a bound on one system.
const STEPS: u64 = 1_500_000;
/// The queries that one attempt may ask for each way to part.
const MOST_QUERIES: usize = 60;

/// An edge that some trace may take, from the states that the invariants allow.
struct Transition<'a> {
    from: usize,
    /// `None` if a witness may end here, or anything else that the system does not follow.
    to: Option<usize>,
    edge: &'a Edge,
    /// The guard, with the invariant and what the sizes of O's integers mean.
    guard: Vec<Cond>,
}

/// Lower bounds on the witnesses of one question.
pub struct Bounds<'a> {
    code: &'a Code,
    question: Question,
    /// Each can stand for the question's own. They are explored when the earlier ones have failed.
    systems: Vec<(System<'a>, bool)>,
}

impl<'a> Bounds<'a> {
    pub fn new(code: &'a Code, question: Question) -> Self {
        // Where O can do most, there are the fewest outlines.
        let mut classes = IndexSet::from([Contexts::Hosc]);
        classes.extend(question.contexts.bracketed().then_some(Contexts::Hos));
        classes.insert(question.contexts);
        let system = |contexts| {
            let relaxed = Question {
                contexts,
                ..question
            };
            (System::new(code, contexts, Some(relaxed)), false)
        };
        Self {
            code,
            question,
            systems: classes.into_iter().map(system).collect(),
        }
    }

    /// Whether it was shown that no witness is smaller than this.
    pub fn exclude_smaller(&mut self, budget: &Budget, size: &Size) -> bool {
        let mut at = 0;
        while let Some((system, is_explored)) = self.systems.get_mut(at) {
            let solver = &mut Solver::new(budget.slice(STEPS));
            let finer = (!std::mem::replace(is_explored, true)).then(|| explore(solver, system));
            let is_shown = excludes_smaller(self.code, solver, system, self.question, size);
            at += 1;
            self.systems
                .splice(at..at, finer.flatten().map(|finer| (finer, false)));
            if is_shown {
                return true;
            }
        }
        false
    }
}

/// Explores a system as far as is of use, and gives a finer one if there is any.
fn explore<'a>(solver: &mut Solver, system: &mut System<'a>) -> Option<System<'a>> {
    for _ in 0..MOST_EXPLORED {
        let Some(at) = system.nodes.values().position(|node| node.edges.is_none()) else {
            break;
        };
        if solver.budget.check().is_err() {
            return None;
        }
        system.explore(solver, at);
    }
    system.by_modes()
}

fn excludes_smaller(
    code: &Code,
    solver: &mut Solver,
    system: &System,
    question: Question,
    size: &Size,
) -> bool {
    // Z3 is slow on products, and a bound that is not found only makes the last queries harder.
    let quick = &mut solver.without_products();
    let forms = Forms::of(system);
    let Ok(invariants) = invariants::find(quick, system, &forms) else {
        return false;
    };
    let mut transitions = Vec::new();
    for (from, edge) in system.edges().filter(|(from, edge)| !is_idle(*from, edge)) {
        let Some(invariant) = &invariants[from] else {
            continue;
        };
        let mut guard = [&edge.step.guard[..], invariant].concat();
        if !matches!(quick.decide(&guard), Answer::Unsat) {
            guard.extend(size_bounds(&edge.step.does));
            let to = followed(edge);
            transitions.push(Transition {
                from,
                to,
                edge,
                guard,
            });
        }
    }
    if transitions.len() > MOST_TRANSITIONS {
        return false;
    }
    let nodes = Vec::from_iter(system.nodes.values());
    let (ends, steps): (Vec<_>, Vec<_>) = transitions.into_iter().partition(|it| it.to.is_none());
    let counting = Counting::new(quick, &nodes, &forms, &invariants, steps);
    let bound = Bound {
        counting,
        // With callcc, P may answer what it likes, and leave a question of its own behind.
        is_bracketed: question.contexts.bracketed() && !code.has_control,
        must_answer: question.needs_completion(),
        size,
    };
    let unexplored =
        |&node: &usize| invariants[node].is_some() && system.nodes[node].edges.is_none();
    let unexplored = (0..system.nodes.len()).filter(unexplored);
    let mut ends =
        (ends.iter().map(|end| (end.from, Some(end)))).chain(unexplored.map(|node| (node, None)));
    ends.all(|(node, end)| bound.excludes(solver, node, end))
}

/// The node that an edge leads to, unless O may do more there than the node says.
fn followed(edge: &Edge) -> Option<usize> {
    match edge.to {
        Target::Node(to) if edge.step.does.is_exact => Some(to),
        Target::Node(_) | Target::Witness | Target::Unknown => None,
    }
}

/// Whether the edge changes nothing, so that a trace is only the smaller without it.
fn is_idle(from: usize, edge: &Edge) -> bool {
    let (step, is_same) = (&edge.step, |(var, next): (&Atom, &Term)| {
        next.as_var() == Some(*var)
    });
    let mut scalars = zip(&step.params, &step.next).skip(COUNTERS);
    followed(edge) == Some(from) && step.does.asked() == 0 && scalars.all(is_same)
}

fn size_bounds(made: &Move) -> impl Iterator<Item = Cond> {
    let bounds = |&(input, size): &(_, _)| bounds_size(&Term::from(input), &Term::from(size));
    made.inputs.iter().flat_map(bounds)
}

struct Bound<'a> {
    counting: Counting<'a>,
    is_bracketed: bool,
    must_answer: bool,
    size: &'a Size,
}

impl Bound<'_> {
    /// Whether no smaller witness comes to the node and goes on by this transition, or in any way.
    fn excludes(&self, solver: &mut Solver, node: usize, end: Option<&Transition>) -> bool {
        let counting = &self.counting;
        let there = counting.anywhere(node);
        let (mut conds, mut state) = (Vec::new(), there.clone());
        if let Some(end) = end {
            (conds, state) = end.taken(&there);
        }
        let origin = vec![Term::default(); COUNTERS];
        let whole = Leg::new((START, origin), (node, there));
        let (longest, lightest) = (
            Term::from(self.size.0.clone()),
            Term::from(self.size.1.clone()),
        );
        let goal = |pending: &Term, is_lighter: bool| {
            let (mut conds, mut length) = (conds.clone(), state[LENGTH].clone());
            if self.is_bracketed {
                let pending = pending + &end.map_or(0, |end| end.edge.step.does.asked()).into();
                conds.push(Cond::non_negative(&pending));
                // Each of P's questions takes two more actions to answer.
                length = length.plus(&IBig::from(2 * u8::from(self.must_answer)), &pending);
            }
            if is_lighter {
                conds.extend([
                    Cond::at_most(&length, &longest),
                    Cond::less(&state[WEIGHT], &lightest),
                ]);
            } else {
                conds.push(Cond::less(&length, &longest));
            }
            conds
        };
        let mut cases = [false, true]
            .into_iter()
            .filter(|&is_lighter| !is_lighter || !self.size.1.is_zero());
        cases.all(|is_lighter| {
            let goal = |pending: &Term| goal(pending, is_lighter);
            counting.refutes(solver, vec![whole.clone()], &[], &goal, &mut {
                MOST_QUERIES
            })
        })
    }
}

impl Transition<'_> {
    /// The condition for taking it from a state, with fresh unknowns, and the state after.
    fn taken(&self, state: &[Term]) -> (Vec<Cond>, Vec<Term>) {
        let step = &self.edge.step;
        let own = step.params[state.len()..].iter();
        let own = Vec::from_iter(own.map(|param| fresh(param.sort()).into()));
        let subst = &mut binding(&step.params, state.iter().chain(&own));
        (subst.conds(&self.guard), subst.terms(&step.next))
    }
}

//! Shows that no witness is smaller than a given size, without visiting any.
//!
//! A trace is a way through the system, and uses each edge some number of times. What an edge can add
//! to each of a few forms over the state is bounded, so those numbers bound the forms, as in the state
//! equation of a Petri net. The trace's length and weight are two of the forms.

mod counts;
mod forms;
mod invariants;

use dashu_int::IBig;

use self::counts::{Counting, Leg};
use self::forms::Forms;
use super::moves::Move;
use super::search::{Size, bounds_size};
use super::stretch::binding;
use super::system::{COUNTERS, Edge, Explorer, LENGTH, START, System, Target, WEIGHT};
use super::variables::fresh;
use crate::logic::{Answer, Cond, Solver, Term};
use crate::lts::Code;
use crate::model::{Contexts, Observe, Question};

/// A larger system makes for queries that are too slow.
const MOST_GROWTH: usize = 48;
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

/// The relations whose systems can stand for the question's: the one in which O can do most, which has
/// the fewest outlines, and then its own.
pub fn relaxations(question: Question) -> Vec<Question> {
    let widest = Question {
        contexts: Contexts::Hosc,
        observe: Observe::Ter,
        ..question
    };
    let own = (question.contexts != Contexts::Hosc).then_some(question);
    [widest].into_iter().chain(own).collect()
}

/// The system of such a relation, as far as is of use.
pub fn explore(code: &Code, solver: &mut Solver, relaxed: Question) -> System {
    let mut explorer = Explorer::new(code, relaxed.contexts, Some(relaxed));
    for _ in 0..MOST_GROWTH {
        explorer.grow(solver);
    }
    explorer.system()
}

/// Whether every witness of the question was shown to be of at least this size.
pub fn excludes_smaller(
    code: &Code,
    solver: &mut Solver,
    system: &System,
    question: Question,
    size: &Size,
) -> bool {
    let forms = Forms::of(system);
    let invariants = invariants::find(solver, system, &forms);
    let mut transitions = Vec::new();
    for (from, (node, invariant)) in system.nodes.iter().zip(&invariants).enumerate() {
        let Some(invariant) = invariant else {
            continue;
        };
        for edge in node.edges.iter().flatten() {
            let mut guard = [&edge.step.guard[..], invariant].concat();
            guard.extend(size_bounds(&edge.step.does));
            if !matches!(solver.decide(&guard), Answer::Unsat) {
                let to = followed(edge);
                transitions.push(Transition {
                    from,
                    to,
                    edge,
                    guard,
                });
            }
        }
    }
    let (ends, steps): (Vec<_>, Vec<_>) = transitions.into_iter().partition(|it| it.to.is_none());
    let counting = Counting::new(solver, system, &forms, &invariants, steps);
    let bound = Bound {
        counting,
        // With callcc, P may answer what it likes, and leave a question of its own behind.
        is_bracketed: question.contexts.bracketed() && !code.uses_callcc,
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

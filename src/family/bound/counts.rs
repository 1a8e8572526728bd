//! What the numbers of uses of the edges say about a part of a trace.
//!
//! Where those numbers fit but no trace has them, the part is split at the first use of an edge, whose
//! guard must then hold of a state that the earlier uses reach.

use std::iter::zip;

use dashu_int::IBig;

use super::Transition;
use super::forms::{Forms, at};
use crate::family::cycle::division;
use crate::family::optimum::lowest;
use crate::family::stretch::binding;
use crate::family::system::Node;
use crate::family::variables::{fresh, terms};
use crate::logic::{self, Answer, Atom, Cond, Model, Solver, Sort, Subst, Term, atoms_of};

/// A node, and the values of its state.
type Place = (usize, Vec<Term>);

/// A part of a trace, between two places.
#[derive(Clone)]
pub struct Leg {
    from: Place,
    to: Place,
    /// The transitions that it does not take.
    unused: Vec<usize>,
    /// Those whose first use lies before it.
    settled: Vec<usize>,
}

impl Leg {
    pub fn new(from: Place, to: Place) -> Self {
        Self {
            from,
            to,
            unused: Vec::new(),
            settled: Vec::new(),
        }
    }
}

/// What holds of each use of a transition, in a form that can be summed over many.
struct Effect {
    /// The integers that differ from use to use.
    own: Vec<Atom>,
    /// Terms that are never negative, linear in those.
    rows: Vec<Term>,
    /// For each form, such terms that its change is at least and at most.
    changes: Vec<[Option<Term>; 2]>,
}

pub struct Counting<'a> {
    nodes: &'a [&'a Node],
    forms: &'a Forms,
    invariants: &'a [Option<Vec<Cond>>],
    transitions: Vec<Transition<'a>>,
    effects: Vec<Effect>,
}

impl<'a> Counting<'a> {
    pub(super) fn new(
        solver: &mut Solver,
        nodes: &'a [&'a Node],
        forms: &'a Forms,
        invariants: &'a [Option<Vec<Cond>>],
        transitions: Vec<Transition<'a>>,
    ) -> Self {
        let effect = |transition| Effect::new(solver, nodes, forms, transition);
        Self {
            effects: transitions.iter().map(effect).collect(),
            nodes,
            forms,
            invariants,
            transitions,
        }
    }

    /// A state of the node about which nothing is known.
    pub fn anywhere(&self, node: usize) -> Vec<Term> {
        let state = self.nodes[node].state.iter();
        state.map(|var| fresh(var.sort()).into()).collect()
    }

    /// Whether it was shown that no trace has these legs, with these transitions between them, and
    /// meets the goal. That is given the number of P's questions that O has yet to answer.
    pub(super) fn refutes(
        &self,
        solver: &mut Solver,
        legs: Vec<Leg>,
        between: &[(usize, Vec<Cond>)],
        goal: &dyn Fn(&Term) -> Vec<Cond>,
        queries: &mut usize,
    ) -> bool {
        let Some(left) = queries
            .checked_sub(1)
            .filter(|_| solver.budget.check().is_ok())
        else {
            return false;
        };
        *queries = left;
        let mut conds = Vec::from_iter(between.iter().flat_map(|it| it.1.iter().copied()));
        let counts = Vec::from_iter(legs.iter().map(|leg| self.describe(leg, &mut conds)));
        let once = between.iter().map(|it| (it.0, Term::from(1)));
        let uses = counts
            .iter()
            .flat_map(|counts| counts.iter().cloned().enumerate())
            .chain(once);
        let pending = uses.fold(Term::default(), |sum, (at, count)| {
            sum.plus(&self.transitions[at].edge.step.does.asked().into(), &count)
        });
        conds.extend(goal(&pending));
        let model = match solver.decide(&conds) {
            Answer::Unsat => return true,
            Answer::Unknown => return false,
            Answer::Sat(model) => model,
        };
        let Some((leg, rarest)) = self.rarest(&legs, &counts, &model) else {
            return false;
        };
        let mut without = legs.clone();
        without[leg].unused.push(rarest);
        let transition = &self.transitions[rarest];
        let before = self.anywhere(transition.from);
        let (guard, after) = transition.taken(&before);
        let (mut first, mut second) = (without[leg].clone(), legs[leg].clone());
        first.to = (transition.from, before);
        second.from = (transition.to.unwrap_or(transition.from), after);
        second.settled.push(rarest);
        let mut split = legs;
        split.splice(leg..=leg, [first, second]);
        let longer = [between, &[(rarest, guard)]].concat();
        self.refutes(solver, split, &longer, goal, queries)
            && self.refutes(solver, without, between, goal, queries)
    }

    /// Adds what holds of a leg, and gives the number of its uses of each transition.
    fn describe(&self, leg: &Leg, conds: &mut Vec<Cond>) -> Vec<Term> {
        let (from, to) = (&self.nodes[leg.from.0], &self.nodes[leg.to.0]);
        let invariant = self.invariants[leg.to.0].as_deref().unwrap_or_default();
        conds.extend(binding(&to.state, &leg.to.1).conds(invariant));
        let mut flows = vec![Term::default(); self.nodes.len()];
        flows[leg.from.0] = 1.into();
        flows[leg.to.0] = &flows[leg.to.0] - &1.into();
        let mut totals = vec![[Some(Term::default()), Some(Term::default())]; self.forms.0.len()];
        let mut counts = Vec::new();
        for (number, (transition, effect)) in zip(&self.transitions, &self.effects).enumerate() {
            let Some(to) = transition.to.filter(|_| !leg.unused.contains(&number)) else {
                counts.push(Term::default());
                continue;
            };
            let count = Term::from(fresh(Sort::Int));
            flows[transition.from] = &flows[transition.from] - &count;
            flows[to] = &flows[to] + &count;
            let mut sums =
                Subst::from_iter(effect.own.iter().map(|&it| (it, fresh(Sort::Int).into())));
            let mut summed = |term: &Term| {
                (sums.term(&term.with_offset(IBig::ZERO))).plus(term.offset(), &count)
            };
            conds.extend(
                effect
                    .rows
                    .iter()
                    .map(|row| Cond::non_negative(&summed(row))),
            );
            for (total, change) in zip(totals.iter_mut().flatten(), effect.changes.iter().flatten())
            {
                *total = total
                    .take()
                    .zip(change.as_ref())
                    .map(|(total, it)| &total + &summed(it));
            }
            conds.push(Cond::non_negative(&count));
            counts.push(count);
        }
        conds.extend(flows.iter().map(Cond::zero));
        for (form, [low, high]) in zip(self.forms.0.keys(), totals) {
            let change = &at(to, &leg.to.1, form) - &at(from, &leg.from.1, form);
            match low.as_ref().filter(|_| low == high) {
                Some(exact) => conds.push(Cond::equal(exact, &change)),
                None => {
                    conds.extend(low.map(|low| Cond::at_most(&low, &change)));
                    conds.extend(high.map(|high| Cond::at_most(&change, &high)));
                }
            }
        }
        counts
    }

    /// The leg and the transition to split at. What is used least tends to mark a change of phase. One
    /// that is not used at all can still be what lets the model be, if its effect has no bound.
    fn rarest(&self, legs: &[Leg], counts: &[Vec<Term>], model: &Model) -> Option<(usize, usize)> {
        let mut uses = Vec::new();
        for (number, (leg, counts)) in zip(legs, counts).enumerate() {
            for (at, (count, effect)) in zip(counts, &self.effects).enumerate() {
                let count = model.number(count)?;
                let is_loose =
                    !effect.own.is_empty() || effect.changes.iter().flatten().any(Option::is_none);
                let is_open = !leg.settled.contains(&at) && !leg.unused.contains(&at);
                if is_open && (is_loose || !count.is_zero()) {
                    uses.push((count.is_zero(), count, number, at));
                }
            }
        }
        uses.into_iter().min().map(|(.., leg, at)| (leg, at))
    }
}

impl Effect {
    fn new(solver: &mut Solver, nodes: &[&Node], forms: &Forms, transition: &Transition) -> Self {
        let (step, guard) = (&transition.edge.step, &transition.guard);
        let from = &nodes[transition.from];
        let to = &nodes[transition.to.unwrap_or(transition.from)];
        let own = step.params[from.state.len()..].iter();
        let mut own: Vec<Atom> = own.copied().filter(|var| var.sort() == Sort::Int).collect();
        // A remainder is its dividend less a multiple of a quotient, which is one more unknown.
        let mut remainders = Subst::default();
        for atom in atoms_of(step.next.iter().flat_map(Term::atoms)) {
            if let (logic::Node::Mod(..), Some((dividend, divisor))) =
                (&*atom.node(), division(atom))
            {
                let quotient = dividend.div(&divisor.clone().into());
                remainders.insert(atom, dividend.plus(&-divisor, &quotient));
                own.extend(quotient.as_atom());
            }
        }
        let can_sum = |term: &Term| term.atoms().all(|atom| own.contains(&atom));
        let model = match solver.decide(guard) {
            Answer::Sat(model) => Some(model),
            Answer::Unsat | Answer::Unknown => None,
        };
        let mut floor = |term: &Term| {
            solver.budget.check().ok()?;
            let least = lowest(solver, guard, term, model.as_ref()?)?;
            Some(Term::from(least.bound))
        };
        let zeros = guard.iter().filter_map(|cond| cond.as_equation());
        let rows = guard.iter().filter_map(|cond| cond.as_inequality());
        let mut rows = Vec::from_iter(rows.chain(zeros.flat_map(|it| [-&it, it])).filter(can_sum));
        for term in own
            .iter()
            .flat_map(|&var| [Term::from(var), -&Term::from(var)])
        {
            rows.extend(floor(&term).map(|floor| &term - &floor));
        }
        let change = |form: &Term| {
            let change = &at(to, &step.next, form) - &at(from, &terms(&from.state), form);
            let linear = remainders.term(&change);
            match can_sum(&linear) {
                true => [Some(linear.clone()), Some(linear)],
                false => [floor(&change), floor(&-&change).map(|floor| -&floor)],
            }
        };
        let changes = forms.0.keys().map(change).collect();
        Self { own, rows, changes }
    }
}

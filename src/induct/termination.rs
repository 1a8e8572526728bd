//! Shows that recursive functions end, by size change: every endless chain of calls would make
//! some measure fall for ever.

use std::collections::{BTreeMap, BTreeSet};
use std::iter::zip;

use indexmap::IndexSet;

use super::lists::weight;
use super::steps::StepId;
use super::theory::{Effort, Theory};
use crate::limits::Interrupted;
use crate::logic::{Atom, Cond, Measure, Solver, Sort, Subst, Term, calls_in};

/// Each pair of measures costs up to two queries for each call.
const MOST_MEASURES: usize = 6;
/// Each domain costs a search for measures.
const MOST_DOMAINS: usize = 24;
/// The closure of the size-change graphs can be exponentially large.
const MOST_GRAPHS: usize = 2_000;

/// A call from one function of a group to another, or to itself.
#[derive(Clone)]
pub struct Descent {
    /// When the call is made. What the group's earlier calls gave is unknown.
    pub conds: Vec<Cond>,
    pub callee: usize,
    pub args: Vec<Term>,
}

/// One function of a group that call one another.
pub struct Recursion {
    pub params: Vec<Atom>,
    pub calls: Vec<Descent>,
    /// The paths on which it gives no result, as at a failed match.
    pub failures: Vec<Vec<Cond>>,
}

/// Why every call within the domain returns.
pub struct Totality {
    /// It is other than true only for a group of one.
    pub domain: Cond,
    /// For each function, those that some call makes fall.
    pub measures: Vec<Vec<Measure>>,
    pub steps: Vec<StepId>,
}

/// From a function to a function: the pairs of measures that do not grow, and whether they fall.
type Graph = (usize, usize, BTreeMap<(usize, usize), bool>);

struct Search<'a> {
    theory: &'a mut Theory,
    solver: &'a mut Solver,
    group: &'a [Recursion],
    domain: Cond,
    steps: Vec<StepId>,
}

/// Tries all arguments first, and then some domains that the calls keep to.
pub fn show_total(
    theory: &mut Theory,
    solver: &mut Solver,
    group: &[Recursion],
) -> Result<Option<Totality>, Interrupted> {
    let domains = match group {
        [only] => domains(only),
        _ => vec![Cond::TRUE],
    };
    for domain in domains {
        let mut search = Search {
            theory,
            solver,
            group,
            domain,
            steps: Vec::new(),
        };
        if search.is_closed()?
            && let Some(measures) = search.measures()?
        {
            return Ok(Some(Totality {
                domain,
                measures,
                steps: search.steps,
            }));
        }
    }
    Ok(None)
}

impl Recursion {
    /// The conditions on the way to its calls that speak of the parameters alone.
    fn guards(&self) -> impl Iterator<Item = Cond> {
        let conds = self.calls.iter().flat_map(|call| &call.conds).copied();
        conds.filter(|&cond| self.is_on_params(cond))
    }

    fn is_on_params(&self, cond: Cond) -> bool {
        cond.vars().iter().all(|var| self.params.contains(var))
            && calls_in([cond.atom()]).is_empty()
    }

    /// The sizes of its data, what it tests to be above zero, and what it tests to be other than zero.
    fn candidates(&self, domain: Cond) -> Vec<Measure> {
        let is_recursive = |param: &&Atom| {
            param
                .sort()
                .datatype()
                .is_some_and(|datatype| datatype.is_recursive())
        };
        let sizes = self
            .params
            .iter()
            .filter(is_recursive)
            .map(|&param| Measure::plain(Term::from(param).measure()));
        let guards = Vec::from_iter(self.guards().chain(domain.conjuncts()));
        let rows = guards
            .iter()
            .filter_map(|guard| guard.as_inequality())
            .map(Measure::plain);
        let nonzero = guards.iter().filter_map(|guard| (!*guard).as_equation());
        let numbers = nonzero.filter(|term| term.atoms().all(|atom| atom.sort() == Sort::Int));
        let mut all: Vec<Measure> = Vec::new();
        for new in sizes.chain(rows).chain(numbers.map(|term| Measure {
            term,
            absolute: true,
        })) {
            match all
                .iter_mut()
                .find(|old| old.absolute == new.absolute && old.term.parts() == new.term.parts())
            {
                Some(old) => old.term = old.term.clone().max(new.term),
                None => all.push(new),
            }
        }
        all.truncate(MOST_MEASURES);
        all
    }
}

/// Everything, then single conditions from the widest to the narrowest, then pairs of those.
fn domains(function: &Recursion) -> Vec<Cond> {
    let mut conds = IndexSet::<Cond>::new();
    let failing = function
        .failures
        .iter()
        .filter_map(|conds| conds.last().copied());
    conds.extend(
        failing
            .filter(|&cond| function.is_on_params(cond))
            .map(|cond| !cond),
    );
    for term in function.guards().filter_map(|guard| (!guard).as_equation()) {
        conds.extend([Cond::non_negative(&term), Cond::non_negative(&-&term)]);
    }
    let tested = function.guards().flat_map(|guard| guard.vars().to_vec());
    for var in tested.filter(|var| var.sort() == Sort::Int).map(Term::from) {
        conds.extend([
            !Cond::zero(&var),
            Cond::non_negative(&var),
            Cond::holds(&var),
        ]);
    }
    let pairs = (0..conds.len()).flat_map(|at| (0..at).map(move |other| [at, other]));
    let pairs = pairs.map(|pair| Cond::all(pair.map(|at| conds[at])));
    let all = [Cond::TRUE]
        .into_iter()
        .chain(conds.iter().copied())
        .chain(pairs);
    // A domain that the recursion never enters is of no use.
    let recurs = |domain: &Cond| {
        let enters = |call: &Descent| {
            !Solver::plainly_refutes(
                &[
                    &Vec::from_iter(
                        call.conds
                            .iter()
                            .copied()
                            .filter(|&cond| function.is_on_params(cond)),
                    )[..],
                    &[*domain],
                ]
                .concat(),
            )
        };
        *domain == Cond::TRUE || function.calls.iter().any(enters)
    };
    all.filter(recurs).take(MOST_DOMAINS).collect()
}

impl Search<'_> {
    /// Whether the conditions imply the claim within the domain. If so, the step is kept.
    fn shows(&mut self, conds: &[Cond], claim: Cond) -> Result<bool, Interrupted> {
        if claim == Cond::TRUE {
            return Ok(true);
        }
        let denied = [conds, &self.domain.conjuncts(), &(!claim).conjuncts()].concat();
        let step = self.theory.refute(self.solver, &denied, Effort::Direct)?;
        self.steps.extend(step);
        Ok(step.is_some())
    }

    fn binding(&self, call: &Descent) -> Subst {
        zip(
            self.group[call.callee].params.iter().copied(),
            call.args.iter().cloned(),
        )
        .collect()
    }

    /// Whether no path from within the domain fails, or calls outside it.
    fn is_closed(&mut self) -> Result<bool, Interrupted> {
        for function in self.group {
            let failures = function.failures.iter().map(|conds| (conds, Cond::FALSE));
            let calls = function
                .calls
                .iter()
                .map(|call| (&call.conds, self.binding(call).cond(self.domain)));
            for (conds, claim) in Vec::from_iter(failures.chain(calls)) {
                if !self.shows(conds, claim)? {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    fn measures(&mut self) -> Result<Option<Vec<Vec<Measure>>>, Interrupted> {
        let candidates: Vec<Vec<Measure>> = self
            .group
            .iter()
            .map(|each| each.candidates(self.domain))
            .collect();
        if let [only] = self.group {
            let falling = self.always_falling(only, &candidates[0])?;
            if !falling.is_empty() {
                return Ok(Some(vec![falling]));
            }
            let weights = self.weights(only)?;
            let falling = self.always_falling(only, &weights)?;
            if !falling.is_empty() {
                return Ok(Some(vec![falling]));
            }
        }
        let mut graphs = Vec::new();
        for (caller, function) in self.group.iter().enumerate() {
            for call in &function.calls {
                let arcs = self.arcs(call, &candidates[caller], &candidates[call.callee])?;
                graphs.push((caller, call.callee, arcs));
            }
        }
        let used = |(function, own): (usize, &Vec<Measure>)| {
            let is_used = |at: &usize| {
                graphs
                    .iter()
                    .any(|(from, _, arcs)| *from == function && arcs.keys().any(|arc| arc.0 == *at))
            };
            (0..own.len())
                .filter(is_used)
                .map(|at| own[at].clone())
                .collect()
        };
        Ok(always_descends(&graphs).then(|| candidates.iter().enumerate().map(used).collect()))
    }

    /// The weights of its lists of trees. That they are never negative becomes a lemma.
    fn weights(&mut self, function: &Recursion) -> Result<Vec<Measure>, Interrupted> {
        let weigh = |&param: &Atom| Some(weight(param.sort().datatype()?)?.apply(&[param.into()]));
        let weights = Vec::from_iter(function.params.iter().filter_map(weigh));
        for term in &weights {
            self.theory
                .refute(self.solver, &[!Cond::non_negative(term)], Effort::Direct)?;
        }
        Ok(weights.into_iter().map(Measure::plain).collect())
    }

    /// The measures that every call makes fall. Any one shows that the function ends.
    fn always_falling(
        &mut self,
        function: &Recursion,
        candidates: &[Measure],
    ) -> Result<Vec<Measure>, Interrupted> {
        let mut falling = Vec::new();
        for measure in candidates {
            let (before, mut falls) = (self.steps.len(), true);
            for call in &function.calls {
                let after = measure.substitute(&mut self.binding(call));
                falls = falls && self.shows(&call.conds, measure.falls_to(&after))?;
            }
            if !falls || !falling.is_empty() {
                self.steps.truncate(before);
            }
            falling.extend(falls.then(|| measure.clone()));
        }
        Ok(falling)
    }

    fn arcs(
        &mut self,
        call: &Descent,
        from: &[Measure],
        to: &[Measure],
    ) -> Result<BTreeMap<(usize, usize), bool>, Interrupted> {
        let mut arcs = BTreeMap::new();
        for (j, after) in to.iter().enumerate() {
            let after = after.substitute(&mut self.binding(call));
            for (i, before) in from.iter().enumerate() {
                if self.shows(&call.conds, before.bounds(&after))? {
                    arcs.insert((i, j), self.shows(&call.conds, before.falls_to(&after))?);
                }
            }
        }
        Ok(arcs)
    }
}

/// Lee, Jones and Ben-Amram's test: each chain of calls that could repeat has a measure that falls
/// to itself.
fn always_descends(calls: &[Graph]) -> bool {
    let (mut chains, mut waiting) = (BTreeSet::new(), calls.to_vec());
    while let Some(chain) = waiting.pop() {
        let repeats = chain.0 == chain.1 && compose(&chain, &chain) == chain;
        let falls = chain
            .2
            .iter()
            .any(|(&(from, to), &falls)| from == to && falls);
        if repeats && !falls || chains.len() > MOST_GRAPHS {
            return false;
        }
        if !chains.contains(&chain) {
            let next = calls.iter().filter(|call| call.0 == chain.1);
            waiting.extend(next.map(|call| compose(&chain, call)));
            chains.insert(chain);
        }
    }
    true
}

fn compose(first: &Graph, second: &Graph) -> Graph {
    let mut arcs = BTreeMap::new();
    for (&(from, middle), &falls) in &first.2 {
        for (&(_, to), &then) in second.2.range((middle, 0)..(middle + 1, 0)) {
            *arcs.entry((from, to)).or_default() |= falls || then;
        }
    }
    (first.0, second.1, arcs)
}

//! The paths of a recursion, and the measures and domains that they suggest.

use indexmap::IndexSet;

use crate::logic::{Atom, Cond, Measure, Solver, Sort, Term, calls_in};

/// Each pair of measures costs up to two queries for each call.
const MOST_MEASURES: usize = 6;
/// Each domain costs a search for measures.
const MOST_DOMAINS: usize = 24;

/// A path that returns.
#[derive(Clone)]
pub struct Exit {
    pub conds: Vec<Cond>,
    /// For each recursive call on the way, its arguments and then its results.
    pub earlier: Vec<Vec<Term>>,
    pub outputs: Vec<Term>,
}

/// A call from one function of a group to another, or to itself.
#[derive(Clone)]
pub struct Descent {
    /// When the call is made. What the group's earlier calls gave is unknown.
    pub conds: Vec<Cond>,
    pub callee: usize,
    pub args: Vec<Term>,
    /// For each of those calls, its arguments and then its results.
    pub earlier: Vec<Vec<Term>>,
}

/// One function of a group that call one another.
#[derive(Clone)]
pub struct Recursion {
    pub params: Vec<Atom>,
    /// A variable for each scalar that it gives.
    pub results: Vec<Atom>,
    pub calls: Vec<Descent>,
    pub exits: Vec<Exit>,
    /// The paths on which it gives no result, as at a failed match.
    pub failures: Vec<Vec<Cond>>,
}

impl Recursion {
    /// The conditions on the way to its calls that speak of the parameters alone.
    fn guards(&self) -> impl Iterator<Item = Cond> {
        self.calls.iter().flat_map(|call| self.guards_of(call))
    }

    pub(super) fn guards_of(&self, call: &Descent) -> impl Iterator<Item = Cond> {
        let conds = call.conds.iter().copied();
        conds.filter(|&cond| self.is_on_params(cond))
    }

    /// Its first few parameters that are integers.
    pub(super) fn integers(&self, most: usize) -> Vec<Term> {
        let integers = self.params.iter().filter(|param| param.sort() == Sort::Int);
        integers.take(most).map(|&param| param.into()).collect()
    }

    fn is_on_params(&self, cond: Cond) -> bool {
        cond.vars().iter().all(|var| self.params.contains(var))
            && calls_in([cond.atom()]).is_empty()
    }

    /// Whether the result of one recursive call goes into another.
    pub(super) fn is_nested(&self) -> bool {
        let mut args = self.calls.iter().flat_map(|call| &call.args);
        args.any(|arg| arg.vars().iter().any(|var| !self.params.contains(var)))
    }

    /// How far apart its integers lie, and how far each lies above the least.
    pub(super) fn spreads(&self) -> Vec<Measure> {
        let integers = self.integers(MOST_MEASURES);
        let gaps = |own: &Term| {
            Vec::from_iter(
                integers
                    .iter()
                    .filter(|&other| other != own)
                    .map(|other| own - other),
            )
        };
        let all = integers.iter().flat_map(gaps).collect();
        let greatest = |others| Measure {
            term: Term::default(),
            others,
        };
        std::iter::once(all)
            .chain(integers.iter().map(gaps))
            .map(greatest)
            .collect()
    }

    /// The sizes of its data, what it tests to be above zero, and what it tests to be other than zero.
    pub(super) fn candidates(&self, domain: Cond) -> Vec<Measure> {
        let sizes = self
            .params
            .iter()
            .filter(|param| param.sort().is_recursive())
            .map(|&param| Measure::plain(Term::from(param).measure()));
        let guards = Vec::from_iter(self.guards().chain(domain.conjuncts()));
        let rows = guards
            .iter()
            .filter_map(|guard| guard.as_inequality())
            .map(Measure::plain);
        let nonzero = guards.iter().filter_map(|guard| (!*guard).as_equation());
        let numbers = nonzero.filter(|term| term.atoms().all(|atom| atom.sort() == Sort::Int));
        let mut all: Vec<Measure> = Vec::new();
        for new in sizes.chain(rows).chain(numbers.map(Measure::absolute)) {
            match all.iter_mut().find(|old| {
                **old == new
                    || old.others.is_empty()
                        && new.others.is_empty()
                        && old.term.parts() == new.term.parts()
            }) {
                Some(old) => old.term = old.term.clone().max(new.term),
                None => all.push(new),
            }
        }
        all.truncate(MOST_MEASURES);
        all
    }
}

/// Everything, then single conditions from the widest to the narrowest, then pairs of those.
pub(super) fn domains(function: &Recursion) -> Vec<Cond> {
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
            !Solver::plainly_refutes(&Vec::from_iter(function.guards_of(call).chain([*domain])))
        };
        *domain == Cond::TRUE || function.calls.iter().any(enters)
    };
    all.filter(recurs).take(MOST_DOMAINS).collect()
}

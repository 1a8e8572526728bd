//! Claims as rewrites: finding their instances in the e-graph.
//!
//! Every instance of a true claim is true, so a match is only a guess at what will be of use.

use std::iter::zip;

use rustc_hash::{FxHashMap, FxHashSet};

use super::claim::{Claim, is_instance, outer_calls, sides};
use super::division::operands;
use super::graph::{Graph, Site};
use crate::limits::with_stack;
use crate::logic::{Atom, Subst, Term, abs, atoms_of, calls_in};

/// The most matches of one trigger in one round.
const MOST_MATCHES: usize = 64;

/// A value for each of a rewrite's variables, as far as they are known.
pub type Match = Vec<Option<Term>>;

#[derive(Clone)]
pub struct Rewrite {
    pub claim: Claim,
    pub vars: Vec<Atom>,
    /// An instance is made wherever the graph has all the terms of one of these.
    triggers: Vec<Vec<Term>>,
}

impl Rewrite {
    /// A lemma applies where the graph has one side of it, or enough calls to fix its variables.
    pub fn lemma(claim: Claim) -> Self {
        let vars = claim.vars();
        let covers =
            |term: &Term| term.vars().len() == vars.len() && !outer_calls(term.atoms()).is_empty();
        let calls: Vec<Term> = outer_calls(claim.atoms())
            .iter()
            .map(|call| call.atom.into())
            .collect();
        let equation = claim.denied.last().and_then(|&denied| sides(!denied));
        let mut whole = equation.map_or(Vec::new(), Vec::from);
        whole.retain(covers);
        if whole.is_empty() {
            whole = calls.iter().filter(|call| covers(call)).cloned().collect();
        }
        // From `length l`, the lemma `length (rev l) = length l` would go on for ever. So it waits
        // until the graph has the larger call too.
        let all = Vec::from_iter(
            calls_in(claim.atoms())
                .iter()
                .map(|call| Term::from(call.atom)),
        );
        let trigger = |term: Term| {
            let is_larger = |other: &&Term| {
                let (mut bound, grows) = (FxHashMap::default(), |value: &Term| {
                    value.as_var().is_none() && !value.vars().is_empty()
                });
                all.contains(&term)
                    && is_instance(other, &term, &mut bound)
                    && bound.values().any(grows)
            };
            let larger = all.iter().find(is_larger).cloned();
            [term].into_iter().chain(larger).collect()
        };
        let mut triggers: Vec<Vec<Term>> = whole.into_iter().map(trigger).collect();
        if triggers.is_empty() {
            triggers.push(covering(calls));
        }
        Self {
            claim,
            vars,
            triggers,
        }
    }

    /// A lemma that applies where the graph has all these terms.
    pub fn at_terms(claim: Claim, trigger: Vec<Term>) -> Self {
        Self {
            vars: claim.vars(),
            claim,
            triggers: vec![trigger],
        }
    }

    /// An induction hypothesis applies at any of its calls, since the measure keeps it in bounds.
    pub fn hypothesis(claim: Claim) -> Self {
        let calls = outer_calls(claim.atoms())
            .into_iter()
            .map(|call| Term::from(call.atom));
        let calls = Vec::from_iter(calls);
        let mut triggers: Vec<_> = calls.iter().map(|call| vec![call.clone()]).collect();
        triggers.extend(Some(covering(calls)).filter(|all| all.len() > 1));
        Self {
            vars: claim.vars(),
            claim,
            triggers,
        }
    }

    /// Each match, with the depth of the deepest call that it starts from.
    pub fn matches(&self, graph: &Graph) -> Vec<(Match, u32)> {
        let mut all = Vec::new();
        for trigger in &self.triggers {
            let mut found = vec![(vec![None; self.vars.len()], 0)];
            for pattern in trigger {
                let extend = |(known, depth): &(Match, u32)| {
                    let more = self.anywhere(graph, pattern, known).into_iter();
                    Vec::from_iter(more.map(|(each, own)| (each, own.max(*depth))))
                };
                found = found.iter().flat_map(extend).take(MOST_MATCHES).collect();
            }
            all.append(&mut found);
        }
        all
    }

    fn anywhere(&self, graph: &Graph, pattern: &Term, known: &Match) -> Vec<(Match, u32)> {
        if let Some(own) = pattern.as_atom().and_then(operands) {
            let divisions = atoms_of(graph.facts.iter().map(|fact| fact.atom()))
                .into_iter()
                .filter_map(operands);
            let found =
                divisions.flat_map(|values| self.at_all(graph, &own, &values, known.clone()));
            return found.map(|each| (each, 1)).collect();
        }
        let Some(call) = pattern.as_atom().and_then(Atom::as_call) else {
            let at_value = |value| self.at(graph, pattern, value, known.clone());
            return graph
                .values()
                .flat_map(at_value)
                .map(|each| (each, 1))
                .collect();
        };
        let sites = graph
            .sites
            .iter()
            .filter(|site| site.function == call.function);
        let at_site = |site: &Site| {
            let found = self.at_all(graph, &call.args, &graph.args(site), known.clone());
            let depth = site.depth;
            found.into_iter().map(move |each| (each, depth))
        };
        sites.flat_map(at_site).collect()
    }

    fn at_all(
        &self,
        graph: &Graph,
        patterns: &[Term],
        values: &[Term],
        known: Match,
    ) -> Vec<Match> {
        // Sums come last, when more of their variables are known.
        let (plain, sums): (Vec<_>, Vec<_>) = zip(patterns, values).partition(|(pattern, _)| {
            pattern.as_atom().is_some_and(Atom::is_unknown) || pattern.datatype().is_some()
        });
        plain
            .into_iter()
            .chain(sums)
            .fold(vec![known], |found, (pattern, value)| {
                let extend = |known| with_stack(|| self.at(graph, pattern, value, known));
                found.into_iter().flat_map(extend).collect()
            })
    }

    fn at(&self, graph: &Graph, pattern: &Term, value: &Term, mut known: Match) -> Vec<Match> {
        if let Some(at) = pattern.as_var().and_then(|var| self.place(var)) {
            let fits = known[at].get_or_insert_with(|| value.clone()) == value;
            return if fits { vec![known] } else { Vec::new() };
        }
        if let Some(call) = pattern.as_atom().and_then(Atom::as_call) {
            let calls = graph.calls_with(value, call.function).into_iter();
            return calls
                .flat_map(|args| self.at_all(graph, &call.args, &args, known.clone()))
                .collect();
        }
        if let Some((built, fields)) = pattern.as_constructed() {
            let same = value.as_constructed().filter(|found| found.0 == built);
            return same.map_or(Vec::new(), |(_, values)| {
                self.at_all(graph, &fields, &values, known)
            });
        }
        let is_known = |var: &Atom| self.place(*var).is_some_and(|at| known[at].is_some());
        let is_open =
            |(atom, _): &&(Atom, _)| !atom.vars().iter().all(is_known) || atom.as_call().is_some();
        let open: Vec<_> = pattern.parts().iter().filter(is_open).collect();
        match open[..] {
            [] if self.binding(&known).term(pattern) != *value => Vec::new(),
            [(atom, k)] if abs(k).is_one() && atom.is_unknown() && pattern.as_atom().is_none() => {
                let others = self
                    .binding(&known)
                    .term(&pattern.plus(&-k, &(*atom).into()));
                self.at(graph, &(*atom).into(), &(value - &others).scale(k), known)
            }
            _ => vec![known],
        }
    }

    fn place(&self, var: Atom) -> Option<usize> {
        self.vars.iter().position(|&own| own == var)
    }

    /// Replaces each variable that has a value.
    pub fn binding(&self, values: &Match) -> Subst {
        Subst::instance(
            zip(&self.vars, values).filter_map(|(&var, value)| Some((var, value.clone()?))),
        )
    }
}

/// Some of the calls that between them have all their variables.
fn covering(mut calls: Vec<Term>) -> Vec<Term> {
    calls.sort_by_key(|call| std::cmp::Reverse(call.vars().len()));
    let mut seen = FxHashSet::default();
    calls.retain(|call| {
        call.vars()
            .into_iter()
            .fold(false, |new, var| seen.insert(var) | new)
    });
    calls
}

//! What a case that stayed open suggests: its own facts as a lemma, made as general as the tests
//! allow, and the calls that a lemma would have to be about.

use std::iter::zip;

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::claim::{Claim, renaming, sides, size};
use super::graph::{Graph, alternatives};
use super::origins::Origins;
use super::samples::Samples;
use crate::logic::{Atom, Cond, Function, Node, Sort, Subst, Symbol, Term, atoms_of, calls_in};

/// Later calls come from lemmas, and seldom have to do with the claim.
const MOST_CALLS: usize = 16;
/// Premises that fewer points satisfy have not been tested.
const LEAST_POINTS: usize = 3;
/// The levels below a call that a lemma about it may look at.
const SHOWN: usize = 2;
/// Variables from this index up replace subterms.
const FRESH: u32 = 1 << 27;

/// A call that could not be unfolded, over the graph's values.
struct Blocked {
    function: Function,
    args: Vec<Term>,
    result: Term,
}

/// What is left of a case that stayed open.
pub struct Stuck {
    facts: Vec<Cond>,
    calls: Vec<Blocked>,
    origins: Origins,
}

impl Stuck {
    pub fn new(graph: &Graph) -> Self {
        let blocked = graph
            .sites
            .iter()
            .filter(|site| !site.is_done)
            .take(MOST_CALLS);
        let calls = blocked.map(|site| Blocked {
            function: site.function,
            args: graph.args(site),
            result: graph.result(site).clone(),
        });
        Self {
            facts: graph.facts.clone(),
            calls: calls.collect(),
            origins: graph.origins.clone(),
        }
    }

    /// Claims that would close the case, and pass the tests.
    pub fn generalisations(&self, samples: &mut Samples) -> IndexSet<Claim> {
        let readings =
            IndexSet::<Vec<Cond>>::from_iter([false, true].map(|last| self.reading(last)));
        readings
            .iter()
            .flat_map(|conds| generalisations(samples, conds))
            .collect()
    }

    /// The facts with calls put back for their unknowns. Where several calls are equal, it takes the
    /// first or the last.
    fn reading(&self, last: bool) -> Vec<Cond> {
        let mut calls = FxHashMap::default();
        for call in &self.calls {
            let is_unknown =
                |&var: &Atom| var.sort() == call.function.sort() && self.origins.is_result(var);
            if let Some(var) = call.result.as_var().filter(is_unknown)
                && (last || !calls.contains_key(&var))
            {
                calls.insert(var, call.function.apply(&call.args));
            }
        }
        let mut subst = Subst::default();
        for call in &self.calls {
            put_back(&call.result, &mut calls, &mut subst);
        }
        let mut conds = subst.conds(&self.facts);
        for Blocked {
            function,
            args,
            result,
        } in &self.calls
        {
            let equation = Cond::equal(&subst.term(&function.apply(args)), &subst.term(result));
            conds.extend(equation.conjuncts());
        }
        conds
    }

    /// Each blocked call on variables, with up to two levels of one argument shown. Then the same with
    /// the constants and the repeats that it has here, marked as special.
    pub fn targets(&self) -> IndexSet<(Term, bool)> {
        let mut targets = IndexSet::new();
        for call in &self.calls {
            for pattern in self.patterns(Symbol::Defined(call.function), &call.args, SHOWN) {
                targets.extend([false, true].map(|shares| (pattern.target(shares), shares)));
            }
        }
        targets
    }

    fn patterns(&self, symbol: Symbol, args: &[Term], levels: usize) -> Vec<Pattern> {
        let pattern = |shown| Pattern {
            symbol,
            args: args.to_vec(),
            shown,
        };
        let mut patterns = vec![pattern(None)];
        for (at, (arg, &sort)) in zip(args, &*symbol.parameters())
            .enumerate()
            .filter(|_| levels > 0)
        {
            let is_argument = |call: &&Blocked| call.result == *arg && call.function.sort() == sort;
            let calls = self.calls.iter().filter(is_argument);
            let calls = calls.map(|call| {
                (
                    Symbol::Defined(call.function),
                    call.args.clone(),
                    levels - 1,
                )
            });
            let built = arg
                .as_constructed()
                .map(|(built, fields)| (Symbol::Constructor(built), fields, 0));
            for (inner, args, levels) in built.into_iter().chain(calls) {
                let inner = self.patterns(inner, &args, levels).into_iter();
                patterns.extend(inner.map(|inner| pattern(Some((at, inner.into())))));
            }
        }
        patterns
    }
}

/// A symbol on values, one of which may be shown as another such.
struct Pattern {
    symbol: Symbol,
    args: Vec<Term>,
    shown: Option<(usize, Box<Self>)>,
}

impl Pattern {
    /// With variables for the values. With `shares`, equal ones get one variable and 0, 1 and `[]` stay.
    fn target(&self, shares: bool) -> Term {
        let term = self.term(shares, &mut Vec::new());
        let renaming = renaming(term.atoms()).into_iter();
        Subst::from_iter(renaming.map(|(old, new)| (old, new.into()))).term(&term)
    }

    fn term(&self, shares: bool, values: &mut Vec<(Term, Sort)>) -> Term {
        let arg = |(at, (value, &sort)): (usize, (&Term, &Sort))| match &self.shown {
            Some((shown, inner)) if *shown == at => inner.term(shares, values),
            _ if shares && (*value == sort.least() || *value == 1.into()) => value.clone(),
            _ => {
                let own = (value.clone(), sort);
                let known = values.iter().position(|old| shares && *old == own);
                values.push(own);
                Atom::var(known.unwrap_or(values.len() - 1) as u32, sort).into()
            }
        };
        self.symbol.apply(&Vec::from_iter(
            zip(&self.args, &*self.symbol.parameters())
                .enumerate()
                .map(arg),
        ))
    }
}

/// Makes the substitution turn the value's unknowns into their calls, inner ones first. Each call
/// is taken out as it is used, so that one which is its own argument does not go on for ever.
fn put_back(value: &Term, calls: &mut FxHashMap<Atom, Term>, subst: &mut Subst) {
    for var in value.vars() {
        if let Some(call) = calls.remove(&var) {
            put_back(&call, calls, subst);
            let image = subst.clone().term(&call);
            subst.insert(var, image);
        }
    }
}

/// Claims that imply that the conditions contradict each other, and pass the tests.
pub fn generalisations(samples: &mut Samples, conds: &[Cond]) -> Vec<Claim> {
    let (claim, _) = Claim::new(conds);
    if !samples.never(&claim.denied) {
        return Vec::new();
    }
    tracing::trace!(claim = claim.text(), "generalising");
    let mut found = Vec::new();
    for part in parts(&without_needless(samples, claim.denied.clone())) {
        let peeled = peel(samples, part);
        found.push(abstract_subterms(samples, peeled));
    }
    let abstracted = abstract_subterms(samples, claim.denied);
    found.extend(parts(&without_needless(samples, abstracted)));
    let claims = found
        .into_iter()
        .map(|conds| Claim::new(&without_needless(samples, conds)).0);
    let mut claims = Vec::from_iter(claims);
    claims.retain(|claim| {
        let premises = claim
            .denied
            .split_last()
            .map_or(&[][..], |(_, premises)| premises);
        !calls_in(claim.atoms()).is_empty()
            && samples.satisfying(premises).nth(LEAST_POINTS).is_some()
            && samples.never(&claim.denied)
    });
    claims
}

/// Drops each condition that the others are contradictory without, the largest first.
fn without_needless(samples: &mut Samples, mut conds: Vec<Cond>) -> Vec<Cond> {
    let mut order = conds.clone();
    order.sort_by_key(|&cond| {
        (
            cond.is_negated() && sides(!cond).is_some(),
            std::cmp::Reverse(size(cond.atom())),
        )
    });
    for cond in order {
        let rest: Vec<Cond> = conds
            .iter()
            .copied()
            .filter(|&other| other != cond)
            .collect();
        if samples.seldom(&rest) {
            conds = rest;
        }
    }
    conds
}

/// The conditions once for each part of their last disjunction that has calls, if they have one.
pub fn parts(conds: &[Cond]) -> Vec<Vec<Cond>> {
    let divides =
        |cond: &Cond| alternatives(*cond).len() > 1 && !calls_in([cond.atom()]).is_empty();
    let Some(at) = conds.iter().rposition(divides) else {
        return vec![conds.to_vec()];
    };
    let with = |part| [&conds[..at], &conds[at + 1..], &[part]].concat();
    alternatives(conds[at]).into_iter().map(with).collect()
}

/// Turns `f a b <> f a c` into `b <> c`, for as long as the tests allow.
fn peel(samples: &mut Samples, mut conds: Vec<Cond>) -> Vec<Cond> {
    let inner = |denied: Cond| {
        let [a, b] = sides(!denied)?.map(|side| side.as_atom()?.as_call());
        let (a, b) = a.zip(b).filter(|(a, b)| a.function == b.function)?;
        Some(!Cond::all(
            zip(&a.args, &b.args).map(|(x, y)| Cond::equal(x, y)),
        ))
    };
    for at in 0..conds.len() {
        while let Some(peeled) = inner(conds[at]) {
            let old = std::mem::replace(&mut conds[at], peeled);
            if !samples.seldom(&conds) {
                conds[at] = old;
                break;
            }
        }
    }
    conds
}

/// Replaces subterms by variables, the outermost first, wherever the tests allow.
fn abstract_subterms(samples: &mut Samples, mut conds: Vec<Cond>) -> Vec<Cond> {
    let mut count = FRESH;
    for atom in atoms_of(conds.iter().map(|cond| cond.atom()))
        .into_iter()
        .rev()
    {
        let is_subterm = match *atom.node() {
            Node::Apply(Symbol::Tester(_) | Symbol::Equal(_), _) => false,
            Node::Apply(..) | Node::Div(..) | Node::Mod(..) => true,
            _ => false,
        };
        if is_subterm {
            let general = Subst::single(atom, Atom::var(count, atom.sort()).into()).conds(&conds);
            if general != conds && samples.seldom(&general) {
                (conds, count) = (general, count + 1);
            }
        }
    }
    conds
}

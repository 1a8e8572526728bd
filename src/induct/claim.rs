//! Claims: statements about all values of their variables, in a form in which repeats are noticed.

use std::iter::zip;

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::limits::with_stack;
use crate::logic::{
    Atom, Call, Cond, Constructor, Function, Measure, Node, Notation, Printer, Solved, Sort, Subst,
    Term, abs, calls_in, only_candidate,
};

/// Variables from this index up are made while a claim is put in its form.
const OPENED: u32 = 1 << 28;

/// That no values satisfy all of some conditions. The last is read as the conclusion, denied.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Claim {
    pub denied: Vec<Cond>,
}

impl Claim {
    /// The claim that the conditions contradict each other, and the instance of it that says so.
    /// Equations are solved, and data whose constructor is known gives way to its fields.
    pub fn new(conds: &[Cond]) -> (Self, Subst) {
        let mut fields = Subst::default();
        let mut count = OPENED;
        let mut denied = Solved::new(conds.iter().copied()).rest;
        while let Some((var, built)) = evident(&denied) {
            let selected = built.select(&fields.term(&var.into()));
            let field = |(&sort, selected): (&Sort, Term)| {
                count += 1;
                fields.insert(Atom::var(count, sort), selected);
                Term::from(Atom::var(count, sort))
            };
            let opened = Vec::from_iter(built.fields().iter().zip(selected).map(field));
            denied = Solved::new(Subst::single(var, built.apply(&opened)).conds(&denied)).rest;
        }
        let mut denied = Vec::from_iter(IndexSet::<Cond>::from_iter(denied));
        denied.sort_by_key(|&cond| {
            let calls = !calls_in([cond.atom()]).is_empty();
            (
                calls,
                cond.is_negated() && sides(!cond).is_some(),
                cond.is_negated(),
            )
        });
        // An equation may have come either way round.
        let sides = denied.last().and_then(|&cond| sides(!cond));
        let firsts = sides.map_or(vec![Term::default()], Vec::from);
        let renamed = |first: &Term| {
            let renaming = renaming(
                first
                    .atoms()
                    .chain(denied.iter().rev().map(|cond| cond.atom())),
            );
            let forth = renaming.iter().map(|&(old, new)| (old, new.into()));
            (Subst::from_iter(forth).conds(&denied), renaming)
        };
        let (denied, renaming) = firsts.iter().map(renamed).min().unwrap_or_default();
        let back = |(old, new): (Atom, Atom)| (new, fields.term(&old.into()));
        (Self { denied }, renaming.into_iter().map(back).collect())
    }

    pub fn formula(&self) -> Cond {
        !Cond::all(self.denied.iter().copied())
    }

    pub fn atoms(&self) -> impl Iterator<Item = Atom> {
        self.denied.iter().rev().map(|cond| cond.atom())
    }

    pub fn vars(&self) -> Vec<Atom> {
        variables(self.atoms())
    }

    /// How hard it looks, and how unlikely to be of use: one that only denies something rewrites nothing.
    pub fn size(&self) -> usize {
        let denies = self
            .denied
            .last()
            .is_some_and(|last| !last.is_negated() && last.as_data_equation().is_some());
        self.atoms().map(size).sum::<usize>() + 3 * usize::from(denies)
    }

    /// Whether it is an equation, and the other's conclusion is that with calls for some variables.
    /// Such an instance is no easier to prove. One with constructors may be.
    pub fn subsumes(&self, other: &Self) -> bool {
        let conclusion = |claim: &Self| sides(!*claim.denied.last()?);
        let (Some([a, b]), Some([c, d])) = (conclusion(self), conclusion(other)) else {
            return false;
        };
        let fits = |[c, d]: [&Term; 2]| {
            let mut bound = FxHashMap::default();
            is_instance(c, &a, &mut bound)
                && is_instance(d, &b, &mut bound)
                && !calls_in(bound.values().flat_map(Term::atoms)).is_empty()
        };
        self.denied.len() == 1 && [[&c, &d], [&d, &c]].into_iter().any(fits)
    }

    /// Whether its conclusion only shuffles the arguments of a call.
    pub fn shuffles(&self) -> bool {
        let sides = self.denied.last().and_then(|&denied| sides(!denied));
        sides.is_some_and(|[a, b]| is_shuffle(&a, &b))
    }

    /// What an induction could go by: the measures of its calls, where those are of variables.
    pub fn measures(&self) -> Vec<Measure> {
        let mut found: Vec<(Measure, usize)> = Vec::new();
        for Call { function, args, .. } in calls_in(self.atoms()) {
            for own in &function.heading().measures {
                let mut measure = own.substitute(&mut function.binding(&args));
                if measure
                    .term
                    .vars()
                    .iter()
                    .any(|var| var.sort() != Sort::Int)
                {
                    // A size is never negative, so it needs no constant to keep it above zero.
                    measure.term = measure.term.with_offset(0.into());
                }
                if measure.term.as_constant().is_some()
                    || calls_in(measure.term.atoms()).len() > calls_in(own.term.atoms()).len()
                {
                    continue;
                }
                match found
                    .iter_mut()
                    .find(|(old, _)| old.term.parts() == measure.term.parts())
                {
                    Some((old, count)) => {
                        *count += 1;
                        old.term = old.term.clone().max(measure.term);
                    }
                    None => found.push((measure, 1)),
                }
            }
        }
        found.sort_by_key(|(_, count)| std::cmp::Reverse(*count));
        found.into_iter().map(|(measure, _)| measure).collect()
    }

    /// Names for its variables: those of the parameters that they are passed to.
    pub fn names(&self) -> FxHashMap<Atom, String> {
        let mut passed = FxHashMap::default();
        for Call { function, args, .. } in calls_in(self.atoms()) {
            for (arg, (_, name)) in args.iter().zip(&function.heading().params) {
                if let Some(var) = arg.as_var() {
                    passed.entry(var).or_insert_with(|| name.clone());
                }
            }
        }
        let mut taken = FxHashSet::default();
        let name = |var: Atom| {
            let is_list =
                |sort: Sort| sort.datatype().map(|d| d.notation()) == Some(Notation::List);
            let plain = if is_list(var.sort()) { "l" } else { "x" };
            let mut name = passed.remove(&var).unwrap_or(plain.into());
            while !taken.insert(name.clone()) {
                name.push('\'');
            }
            (var, name)
        };
        self.vars().into_iter().map(name).collect()
    }

    /// As users read it.
    pub fn text(&self) -> String {
        let names = self.names();
        let name = |var| names.get(&var).cloned().unwrap_or_default();
        let mut printer = Printer::new(&name);
        match &self.denied[..] {
            [] => "false".into(),
            [conclusion] => printer.cond(!*conclusion),
            [premises @ .., conclusion] => {
                let premise = printer.cond(Cond::all(premises.iter().copied()));
                format!("if {premise} then {}", printer.cond(!*conclusion))
            }
        }
    }
}

/// A variable whose constructor the conditions or its sort give away.
fn evident(conds: &[Cond]) -> Option<(Atom, Constructor)> {
    let tested = |cond: &Cond| {
        let (built, value) = only_candidate(*cond, conds)?;
        Some((value.as_var()?, built))
    };
    let only = |var: Atom| {
        let datatype = var.sort().datatype()?;
        let built = datatype.only_constructor()?;
        (datatype.notation() != Notation::String).then_some((var, built))
    };
    let mut vars = conds.iter().flat_map(|cond| cond.vars().to_vec());
    conds
        .iter()
        .find_map(tested)
        .or_else(|| vars.find_map(only))
}

/// The two terms that the condition says are equal, unless one is a sum.
pub fn sides(cond: Cond) -> Option<[Term; 2]> {
    if cond.tested().is_none()
        && let Some(sides) = cond.as_data_equation()
    {
        return Some(sides);
    }
    let zero = cond.as_equation()?;
    match zero.parts() {
        [(a, j), (b, k)] if zero.offset().is_zero() && (j + k).is_zero() => {
            Some([a, b].map(|&atom| atom.into()))
        }
        _ => None,
    }
}

/// Whether the terms are calls of one function, and as large as each other.
pub fn is_shuffle(a: &Term, b: &Term) -> bool {
    let outline = |term: &Term| {
        term.as_atom()?
            .as_call()
            .map(|call| (call.function, size(call.atom)))
    };
    outline(a).is_some() && outline(a) == outline(b)
}

/// Whether the term is the pattern with terms for its variables, which `bound` has as they are met.
pub fn is_instance(term: &Term, pattern: &Term, bound: &mut FxHashMap<Atom, Term>) -> bool {
    if let Some(var) = pattern.as_var() {
        return bound.entry(var).or_insert_with(|| term.clone()) == term;
    }
    let [own, wanted] = [term, pattern].map(|each| each.as_atom().map(Atom::node));
    match (own.as_deref(), wanted.as_deref()) {
        (Some(Node::Apply(f, args)), Some(Node::Apply(g, patterns))) => {
            f == g
                && zip(&**args, &**patterns)
                    .all(|(arg, own)| with_stack(|| is_instance(arg, own, bound)))
        }
        _ => term == pattern,
    }
}

/// The variables in the atoms, from left to right.
pub fn variables(atoms: impl IntoIterator<Item = Atom>) -> Vec<Atom> {
    let mut waiting = Vec::from_iter(atoms);
    waiting.reverse();
    let mut seen = IndexSet::new();
    while let Some(atom) = waiting.pop() {
        if seen.insert(atom) {
            waiting.extend(atom.node().children().into_iter().rev());
        }
    }
    seen.into_iter().filter(|atom| atom.is_var()).collect()
}

/// Each variable in the atoms, with the first of its sort that no earlier one has been given.
pub fn renaming(atoms: impl IntoIterator<Item = Atom>) -> Vec<(Atom, Atom)> {
    let mut counts = FxHashMap::<Sort, u32>::default();
    let rename = |var: Atom| {
        let count = counts.entry(var.sort()).or_default();
        *count += 1;
        (var, Atom::var(*count - 1, var.sort()))
    };
    variables(atoms).into_iter().map(rename).collect()
}

/// How hard an atom is to reason about: its comparisons and applications, if it is written out and
/// they are few, and the arguments that are sums or particular numbers. Polynomials are easy.
pub fn size(atom: Atom) -> usize {
    const MANY: usize = 1_000;
    let is_sum = |arg: &&Term| arg.as_atom().is_none();
    let (mut count, mut waiting) = (0, vec![atom]);
    while let Some(atom) = waiting.pop().filter(|_| count < MANY) {
        let node = atom.node();
        count += match &*node {
            Node::Var(..) | Node::Product(_) => 0,
            Node::Apply(_, args) => {
                let constant = |arg: &Term| {
                    usize::try_from(abs(arg.offset()))
                        .unwrap_or(MANY)
                        .clamp(1, 4)
                };
                1 + args.iter().filter(is_sum).map(constant).sum::<usize>()
            }
            _ => 1,
        };
        waiting.extend(node.children());
    }
    count
}

/// The calls in the atoms that are in no other call.
pub fn outer_calls(atoms: impl IntoIterator<Item = Atom>) -> Vec<Call> {
    let (mut reached, mut done) = (IndexSet::<Atom>::from_iter(atoms), 0);
    let mut calls = Vec::new();
    while let Some(&atom) = reached.get_index(done) {
        match atom.as_call() {
            Some(call) => calls.push(call),
            None => reached.extend(atom.node().children()),
        }
        done += 1;
    }
    calls
}

/// The function, if the term is a call on distinct variables.
pub fn flat(term: &Term) -> Option<Function> {
    let call = term.as_atom()?.as_call()?;
    let is_flat =
        call.args.iter().all(|arg| arg.as_var().is_some()) && term.vars().len() == call.args.len();
    is_flat.then_some(call.function)
}

//! The table of defined functions: the terms' own recursions, as symbols of the logic.
//!
//! A definition is never part of the normal form. Z3 sees an uninterpreted symbol, and only the
//! instances of the definition that it is handed.

use std::cell::{Cell, RefCell};
use std::iter::zip;
use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::{Atom, Cond, Model, Node, Sort, Subst, Symbol, Term, atoms_of};

/// The calls that one evaluation may make. Tests run on small values, and can do without a result.
const MOST_CALLS: u32 = 400;

/// A place in the table. Whoever defines a function must have shown that its recursion ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Function(pub(super) u32);

/// How a function is written and applied.
#[derive(Clone, Debug)]
pub struct Heading {
    pub name: String,
    /// The name to go by if another function has that one.
    pub alias: String,
    /// The variables 0, 1… with their names.
    pub params: Vec<(Atom, String)>,
    pub sort: Sort,
    /// Every case lies within it. Elsewhere the value is [`Sort::least`].
    pub domain: Cond,
    /// What falls as it recurs.
    pub measures: Vec<Measure>,
}

/// Where all the guards hold, the function's value is the result. No two cases overlap.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Case {
    pub guards: Vec<Cond>,
    pub result: Term,
}

/// A term that cannot fall for ever.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Measure {
    pub term: Term,
    /// The measure is the greatest of the term and these.
    pub others: Vec<Term>,
}

struct Entry {
    heading: Rc<Heading>,
    cases: Rc<[Case]>,
    group: Rc<[Function]>,
}

thread_local! {
    static TABLE: RefCell<Vec<Entry>> = RefCell::default();
    /// The values of calls on constants. `None` for one that took too long.
    static VALUES: RefCell<FxHashMap<Atom, Option<Term>>> = RefCell::default();
    /// The calls left to the evaluation that is under way, if one is.
    static CALLS_LEFT: Cell<Option<u32>> = const { Cell::new(None) };
}

impl Function {
    /// Defines functions that may call one another. `cases` gives their cases, in terms of the
    /// symbols that it is passed. Functions that were defined alike before keep their symbols.
    pub fn define(headings: Vec<Heading>, cases: impl Fn(&[Self]) -> Vec<Vec<Case>>) -> Vec<Self> {
        let (count, known) = (headings.len(), TABLE.with_borrow(Vec::len));
        let group = |first: usize| Vec::from_iter((first..first + count).map(|n| Self(n as u32)));
        let sorted = |group: &[Self]| {
            let mut all = cases(group);
            all.iter_mut().for_each(|cases| cases.sort());
            all
        };
        let fits = |(old, new): (&Self, &Heading)| {
            old.params().eq(new.params.iter().map(|param| param.0)) && old.sort() == new.sort
        };
        let same = (0..(known + 1).saturating_sub(count))
            .map(group)
            .find(|old| {
                zip(old, &headings).all(fits)
                    && zip(old, sorted(old)).all(|(old, cases)| *old.cases() == cases)
            });
        same.unwrap_or_else(|| {
            let new = group(known);
            let shared = Rc::from(&new[..]);
            for heading in headings {
                Self::declare(heading, &shared);
            }
            for (function, cases) in zip(&new, sorted(&new)) {
                TABLE.with_borrow_mut(|table| table[function.0 as usize].cases = cases.into());
            }
            new
        })
    }

    fn declare(mut heading: Heading, group: &Rc<[Self]>) {
        TABLE.with_borrow_mut(|table| {
            let numbered = (2..).map(|n| format!("{}#{n}", heading.name));
            let names = [heading.name.clone(), heading.alias.clone()].into_iter();
            let is_free = |name: &String| table.iter().all(|old| old.heading.name != *name);
            heading.name = names.chain(numbered).find(is_free).unwrap_or_default();
            table.push(Entry {
                heading: heading.into(),
                cases: Rc::default(),
                group: group.clone(),
            });
        });
    }

    pub fn heading(self) -> Rc<Heading> {
        TABLE.with_borrow(|table| table[self.0 as usize].heading.clone())
    }

    pub fn cases(self) -> Rc<[Case]> {
        TABLE.with_borrow(|table| table[self.0 as usize].cases.clone())
    }

    /// The functions that were defined together with it, such as one for each cell of a loop.
    pub fn group(self) -> Rc<[Self]> {
        TABLE.with_borrow(|table| table[self.0 as usize].group.clone())
    }

    pub fn params(self) -> impl Iterator<Item = Atom> {
        let heading = self.heading();
        (0..heading.params.len()).map(move |at| heading.params[at].0)
    }

    pub fn sort(self) -> Sort {
        TABLE.with_borrow(|table| table[self.0 as usize].heading.sort)
    }

    pub fn apply(self, args: &[Term]) -> Term {
        Symbol::Defined(self).apply(args)
    }

    /// The call on its own parameters.
    pub fn call(self) -> Term {
        self.apply(&Vec::from_iter(self.params().map(Term::from)))
    }

    /// Replaces the parameters with the arguments.
    pub fn binding(self, args: &[Term]) -> Subst {
        Subst::instance(zip(self.params(), args.iter().cloned()))
    }

    /// The functions in the atoms, then those in their definitions, and so on.
    pub fn reached_from(atoms: impl IntoIterator<Item = Atom>) -> IndexSet<Self> {
        let called = |atoms| calls_in(atoms).into_iter().map(|call| call.function);
        let mut found: IndexSet<Self> = called(Vec::from_iter(atoms)).collect();
        let mut done = 0;
        while let Some(function) = found.get_index(done) {
            found.extend(called(
                function.cases().iter().flat_map(Case::atoms).collect(),
            ));
            done += 1;
        }
        found
    }

    /// The value on constants. `None` if it is too large, or takes too long to work out.
    pub fn evaluate(self, args: &[Term]) -> Option<Term> {
        let call = Atom::new(Node::Apply(Symbol::Defined(self), args.into()));
        if let Some(known) = VALUES.with_borrow(|values| values.get(&call).cloned()) {
            return known;
        }
        let outer = CALLS_LEFT.get();
        CALLS_LEFT.set(Some(outer.unwrap_or(MOST_CALLS).checked_sub(1)?));
        let model: Model = zip(self.params(), args.iter().cloned()).collect();
        let value = model.by_cases(&self.cases(), self.sort());
        if outer.is_none() {
            CALLS_LEFT.set(None);
        }
        if outer.is_none() || value.is_some() {
            VALUES.with_borrow_mut(|values| values.insert(call, value.clone()));
        }
        value
    }
}

impl Case {
    /// The outermost atoms of its guards and its result.
    pub fn atoms(&self) -> impl Iterator<Item = Atom> {
        let guards = self.guards.iter().map(|guard| guard.atom());
        guards.chain(self.result.atoms())
    }
}

impl Measure {
    pub fn plain(term: Term) -> Self {
        Self {
            term,
            others: Vec::new(),
        }
    }

    pub fn absolute(term: Term) -> Self {
        Self {
            others: vec![-&term],
            term,
        }
    }

    pub fn is_absolute(&self) -> bool {
        self.others == [-&self.term]
    }

    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        std::iter::once(&self.term).chain(&self.others)
    }

    pub fn substitute(&self, subst: &mut Subst) -> Self {
        Self {
            term: subst.term(&self.term),
            others: self.others.iter().map(|other| subst.term(other)).collect(),
        }
    }

    /// The condition that it falls to the other, from zero or above.
    pub fn falls_to(&self, after: &Self) -> Cond {
        let bounded = match self.term.as_atom() {
            _ if self.is_absolute() => Cond::TRUE,
            Some(atom) if atom.is_size() => Cond::TRUE,
            _ => Cond::any(self.terms().map(Cond::non_negative)),
        };
        Cond::all([self.compare(after, Cond::less), bounded])
    }

    /// The condition that the other is no greater.
    pub fn bounds(&self, after: &Self) -> Cond {
        self.compare(after, Cond::at_most)
    }

    fn compare(&self, after: &Self, below: fn(&Term, &Term) -> Cond) -> Cond {
        let exceeds = |old: &Term| Cond::all(after.terms().map(|new| below(new, old)));
        Cond::any(self.terms().map(exceeds))
    }
}

/// An application of a defined function.
#[derive(Clone, Debug)]
pub struct Call {
    pub atom: Atom,
    pub function: Function,
    pub args: Vec<Term>,
}

impl Atom {
    pub fn as_call(self) -> Option<Call> {
        let Node::Apply(Symbol::Defined(function), args) = &*self.node() else {
            return None;
        };
        Some(Call {
            atom: self,
            function: *function,
            args: args.to_vec(),
        })
    }
}

/// The calls in the atoms at any depth, inner ones first.
pub fn calls_in(atoms: impl IntoIterator<Item = Atom>) -> Vec<Call> {
    if TABLE.with_borrow(Vec::is_empty) {
        return Vec::new();
    }
    atoms_of(atoms)
        .into_iter()
        .filter_map(Atom::as_call)
        .collect()
}

//! Concrete values for variables, and evaluation under them.

use std::collections::{BTreeMap, BTreeSet};

use dashu_int::IBig;
use dashu_int::ops::{BitTest, DivEuclid, RemEuclid};
use rustc_hash::FxHashMap;

use super::{Atom, Cond, Node, Term, atoms_of};

/// Whether an integer is too long to keep multiplying.
pub fn is_huge(n: &IBig) -> bool {
    n.bit_len() > 1 << 18
}

/// A variable that the model does not mention is 0.
#[derive(Clone, Debug, Default)]
pub struct Model {
    values: FxHashMap<Atom, IBig>,
    /// The head and the tail of each list that was taken apart or built.
    lists: BTreeMap<IBig, (IBig, IBig)>,
}

impl Model {
    /// Reads a solver's values for the given atoms, which come inner ones first.
    pub(super) fn read(
        atoms: &[Atom],
        mut value: impl FnMut(Atom) -> Option<IBig>,
    ) -> Option<Self> {
        let mut model = Self::default();
        for &atom in atoms {
            match &*atom.node() {
                Node::Var(..) => model.set(atom, value(atom)?),
                Node::Head(list, _) => {
                    model.lists.entry(model.term(list)?).or_default().0 = value(atom)?
                }
                Node::Tail(list) => {
                    model.lists.entry(model.term(list)?).or_default().1 = value(atom)?
                }
                Node::Cons(head, tail) => {
                    let parts = (model.term(head)?, model.term(tail)?);
                    model.lists.insert(value(atom)?, parts);
                }
                _ => {}
            }
        }
        // Lists with the same head and the same tail must have the same number.
        let whole = atoms.iter().filter_map(|atom| match &*atom.node() {
            Node::Head(list, _) if atoms.contains(&list.tail().as_atom()?) => model.term(list),
            Node::Cons(..) => value(*atom),
            _ => None,
        });
        let whole: BTreeSet<IBig> = whole.filter(|list| !list.is_zero()).collect();
        let parts: BTreeSet<_> = whole.iter().map(|list| model.list(list)).collect();
        (parts.len() == whole.len()).then_some(model)
    }

    pub fn set(&mut self, var: Atom, value: IBig) {
        self.values.insert(var, value);
    }

    pub fn get(&self, var: Atom) -> Option<&IBig> {
        self.values.get(&var)
    }

    /// Takes over the other model's values. Two models may number their lists differently, so
    /// they can be joined only if one of them has none.
    pub fn join(mut self, other: &Self) -> Option<Self> {
        if !self.lists.is_empty() && !other.lists.is_empty() {
            return None;
        }
        self.values.extend(
            other
                .values
                .iter()
                .map(|(var, value)| (*var, value.clone())),
        );
        self.lists.extend(other.lists.clone());
        Some(self)
    }

    pub fn retain(&mut self, mut keep: impl FnMut(Atom) -> bool) {
        self.values.retain(|var, _| keep(*var));
    }

    pub fn list(&self, code: &IBig) -> Option<&(IBig, IBig)> {
        self.lists.get(code)
    }

    pub fn described_lists(&self) -> usize {
        self.lists.len()
    }

    /// `None` if the value is huge, or needs a list that the model does not describe.
    pub fn term(&self, term: &Term) -> Option<IBig> {
        self.evaluation().term(term)
    }

    /// As [`Self::term`], but a list that is not described has head 0 and an empty tail.
    pub fn term_with_defaults(&self, term: &Term) -> Option<IBig> {
        Evaluation {
            missing: Some(Default::default()),
            ..self.evaluation()
        }
        .term(term)
    }

    /// As [`Self::term_with_defaults`], but a list that the term builds gets a new number.
    pub fn sample(&mut self, term: &Term) -> Option<IBig> {
        for atom in atoms_of(term.atoms().filter(|atom| !atom.is_var())) {
            if let Node::Cons(head, tail) = &*atom.node()
                && self.term_with_defaults(&atom.into()).is_none()
            {
                let parts = (
                    self.term_with_defaults(head)?,
                    self.term_with_defaults(tail)?,
                );
                let taken = self
                    .lists
                    .keys()
                    .chain(self.values.values())
                    .chain([&parts.1])
                    .max()?;
                self.lists.insert(taken * 3 + 7, parts);
            }
        }
        self.term_with_defaults(term)
    }

    pub fn cond(&self, cond: Cond) -> Option<bool> {
        self.evaluation().cond(cond)
    }

    fn evaluation(&self) -> Evaluation<'_> {
        Evaluation {
            model: self,
            known: FxHashMap::default(),
            missing: None,
        }
    }

    pub fn satisfies(&self, conds: &[Cond]) -> bool {
        let mut evaluation = self.evaluation();
        conds
            .iter()
            .all(|&cond| evaluation.cond(cond) == Some(true))
    }
}

struct Evaluation<'a> {
    model: &'a Model,
    known: FxHashMap<Atom, IBig>,
    missing: Option<(IBig, IBig)>,
}

impl Evaluation<'_> {
    fn term(&mut self, term: &Term) -> Option<IBig> {
        let mut sum = term.offset().clone();
        for (atom, k) in term.parts() {
            sum += k * self.atom(*atom)?;
        }
        Some(sum)
    }

    fn cond(&mut self, cond: Cond) -> Option<bool> {
        Some(self.atom(cond.atom())?.is_zero() == cond.is_negated())
    }

    fn divisor(&mut self, term: &Term) -> Option<IBig> {
        self.term(term).filter(|n| !n.is_zero())
    }

    fn all(&mut self, conds: &[Cond]) -> Option<bool> {
        let mut result = Some(true);
        for &cond in conds {
            match self.cond(cond) {
                Some(false) => return Some(false),
                Some(true) => {}
                None => result = None,
            }
        }
        result
    }

    fn atom(&mut self, atom: Atom) -> Option<IBig> {
        if let Some(value) = self
            .model
            .values
            .get(&atom)
            .or_else(|| self.known.get(&atom))
        {
            return Some(value.clone());
        }
        let lists = &self.model.lists;
        let value = match &*atom.node() {
            Node::Var(..) => return Some(IBig::ZERO),
            Node::True => IBig::ONE,
            Node::AtLeast(form, bound) => (self.term(form)? >= *bound).into(),
            Node::Equals(form, value) => (self.term(form)? == *value).into(),
            Node::And(conds) => self.all(conds)?.into(),
            Node::Product(factors) => factors.iter().try_fold(IBig::ONE, |product, &factor| {
                Some(product * self.atom(factor)?).filter(|n| !is_huge(n))
            })?,
            Node::Group(term) => self.term(term)?,
            Node::Div(a, b) => self.term(a)?.div_euclid(self.divisor(b)?),
            Node::Mod(a, b) => self.term(a)?.rem_euclid(self.divisor(b)?).into(),
            Node::Head(list, _) => lists
                .get(&self.term(list)?)
                .or(self.missing.as_ref())?
                .0
                .clone(),
            Node::Tail(list) => lists
                .get(&self.term(list)?)
                .or(self.missing.as_ref())?
                .1
                .clone(),
            Node::Cons(head, tail) => {
                let parts = (self.term(head)?, self.term(tail)?);
                lists
                    .iter()
                    .find(|(code, found)| **found == parts && !code.is_zero())?
                    .0
                    .clone()
            }
        };
        self.known.insert(atom, value.clone());
        Some(value)
    }
}

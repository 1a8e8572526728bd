//! Concrete values for variables, and evaluation under them.

use dashu_int::IBig;
use dashu_int::ops::{BitTest, DivEuclid, RemEuclid};
use rustc_hash::FxHashMap;

use super::{Atom, Case, Cond, Node, Sort, Symbol, Term};
use crate::limits::with_stack;

/// Repeated squaring passes this many bits in a few steps, and would then fill the memory.
const LONGEST_FACTOR: usize = 1 << 18;

/// Whether an integer is too long to keep multiplying.
pub fn is_huge(n: &IBig) -> bool {
    n.bit_len() > LONGEST_FACTOR
}

/// A term without variables for each variable. One that it does not mention has the least value.
#[derive(Clone, Debug, Default)]
pub struct Model(FxHashMap<Atom, Term>);

impl Extend<(Atom, Term)> for Model {
    fn extend<I: IntoIterator<Item = (Atom, Term)>>(&mut self, values: I) {
        self.0.extend(values);
    }
}

impl FromIterator<(Atom, Term)> for Model {
    fn from_iter<I: IntoIterator<Item = (Atom, Term)>>(values: I) -> Self {
        Self(values.into_iter().collect())
    }
}

impl Model {
    pub fn get(&self, var: Atom) -> Option<&Term> {
        self.0.get(&var)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Takes over the other model's values.
    pub fn join(mut self, other: &Self) -> Self {
        self.extend(other.0.clone());
        self
    }

    pub fn retain(&mut self, mut keep: impl FnMut(Atom) -> bool) {
        self.0.retain(|var, _| keep(*var));
    }

    /// Gives each variable the value of its definition, the last one first.
    pub(super) fn define(mut self, definitions: &[(Atom, Term)]) -> Option<Self> {
        for (var, term) in definitions.iter().rev() {
            self.0.insert(*var, self.value(term)?);
        }
        Some(self)
    }

    /// The value of a term of any sort. `None` if it divides by zero, or is huge.
    pub fn value(&self, term: &Term) -> Option<Term> {
        self.evaluation().value(term)
    }

    /// As [`Self::value`], for an integer, a boolean or a name.
    pub fn number(&self, term: &Term) -> Option<IBig> {
        self.evaluation().number(term)
    }

    pub fn cond(&self, cond: Cond) -> Option<bool> {
        self.evaluation().cond(cond)
    }

    /// Whether every condition has a value, and that is true.
    pub fn satisfies(&self, conds: &[Cond]) -> bool {
        self.evaluation().all(conds) == Some(true)
    }

    /// As [`Self::value`], and keeps the values of the atoms on the way, for the next time.
    pub fn remember(&mut self, term: &Term) -> Option<Term> {
        let mut evaluation = self.evaluation();
        let (value, known) = (evaluation.value(term), evaluation.known);
        self.extend(known);
        value
    }

    /// The result of the case whose guards hold, or else the least value of the sort.
    pub(super) fn by_cases(&self, cases: &[Case], sort: Sort) -> Option<Term> {
        let mut evaluation = self.evaluation();
        'cases: for case in cases {
            for &guard in &case.guards {
                if !evaluation.cond(guard)? {
                    continue 'cases;
                }
            }
            return evaluation.value(&case.result);
        }
        Some(sort.least())
    }

    fn evaluation(&self) -> Evaluation<'_> {
        Evaluation {
            model: self,
            known: FxHashMap::default(),
        }
    }
}

impl Symbol {
    /// The value on constants, unless that takes too long to work out.
    pub fn evaluate(self, args: &[Term]) -> Option<Term> {
        match self {
            Self::Defined(function) => function.evaluate(args),
            _ => Some(self.apply(args)),
        }
    }
}

/// Remembers the atoms that it has been through, so that shared ones cost once.
struct Evaluation<'a> {
    model: &'a Model,
    known: FxHashMap<Atom, Term>,
}

impl Evaluation<'_> {
    fn value(&mut self, term: &Term) -> Option<Term> {
        match term.as_atom() {
            Some(atom) => self.atom(atom),
            None => self.number(term).map(Term::from),
        }
    }

    fn number(&mut self, term: &Term) -> Option<IBig> {
        let mut sum = term.offset().clone();
        for (atom, k) in term.parts() {
            sum += k * self.atom(*atom)?.as_constant()?;
        }
        Some(sum)
    }

    fn cond(&mut self, cond: Cond) -> Option<bool> {
        Some(self.atom(cond.atom())?.as_constant()?.is_zero() == cond.is_negated())
    }

    fn divisor(&mut self, term: &Term) -> Option<IBig> {
        self.number(term).filter(|n| !n.is_zero())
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

    fn atom(&mut self, atom: Atom) -> Option<Term> {
        if let Some(value) = self.model.get(atom).or_else(|| self.known.get(&atom)) {
            return Some(value.clone());
        }
        let value = with_stack(|| self.node(&atom.node()))?;
        if !atom.is_var() {
            self.known.insert(atom, value.clone());
        }
        Some(value)
    }

    fn node(&mut self, node: &Node) -> Option<Term> {
        let number: IBig = match node {
            Node::Var(_, sort) => return Some(sort.least()),
            Node::Apply(symbol, args) => {
                let args: Option<Vec<Term>> = args.iter().map(|arg| self.value(arg)).collect();
                return symbol.evaluate(&args?);
            }
            Node::True => IBig::ONE,
            Node::AtLeast(form, bound) => (self.number(form)? >= *bound).into(),
            Node::Equals(form, value) => (self.number(form)? == *value).into(),
            Node::And(conds) => self.all(conds)?.into(),
            Node::Product(factors) => factors.iter().try_fold(IBig::ONE, |product, &factor| {
                Some(product * self.atom(factor)?.as_constant()?).filter(|n| !is_huge(n))
            })?,
            Node::Group(term) => self.number(term)?,
            Node::Div(a, b) => self.number(a)?.div_euclid(self.divisor(b)?),
            Node::Mod(a, b) => self.number(a)?.rem_euclid(self.divisor(b)?).into(),
        };
        Some(number.into())
    }
}

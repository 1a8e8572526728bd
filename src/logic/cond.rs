//! Conditions on terms.

use std::ops::Not;
use std::rc::Rc;

use dashu_int::IBig;

use super::{Atom, Node, Sort, Symbol, Term};

/// A boolean atom or its negation. Comparisons are normalised, so `x < 1` and `not (2 * x > 1)`
/// are the same condition.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Cond(u32);

impl Cond {
    pub const TRUE: Self = Self(0);
    pub const FALSE: Self = Self(1);

    pub fn atom(self) -> Atom {
        Atom(self.0 >> 1)
    }

    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn vars(self) -> Rc<[Atom]> {
        self.atom().vars()
    }

    pub(super) fn of(atom: Atom) -> Self {
        Self(atom.0 << 1)
    }

    pub fn negate_if(self, negate: bool) -> Self {
        Self(self.0 ^ u32::from(negate))
    }

    /// `term >= 0`.
    pub fn non_negative(term: &Term) -> Self {
        if let Some(n) = term.as_constant() {
            return (*n >= IBig::ZERO).into();
        }
        if let Some(cond) = Self::by_cases(term, |n| *n >= IBig::ZERO) {
            return cond;
        }
        let term = term.shrink(&term.content());
        if leads_negative(&term) {
            return !Self::non_negative(&(&Term::from(-1) - &term));
        }
        let (form, bound) = (term.with_offset(IBig::ZERO), -term.offset());
        Self::of(Atom::new(Node::AtLeast(form, bound)))
    }

    /// `term = 0`.
    pub fn zero(term: &Term) -> Self {
        if let Some(n) = term.as_constant() {
            return n.is_zero().into();
        }
        if let Some(cond) = Self::by_cases(term, IBig::is_zero) {
            return cond;
        }
        let content = term.content();
        if !(term.offset() % &content).is_zero() {
            return Self::FALSE;
        }
        let term = term.shrink(&content);
        let term = if leads_negative(&term) { -&term } else { term };
        Self::of(Atom::new(Node::Equals(
            term.with_offset(IBig::ZERO),
            -term.offset(),
        )))
    }

    /// A test of a term whose only unknown is one boolean.
    fn by_cases(term: &Term, test: impl Fn(&IBig) -> bool) -> Option<Self> {
        let [(atom, k)] = term.parts() else {
            return None;
        };
        (atom.sort() == Sort::Bool).then(|| {
            match (test(term.offset()), test(&(term.offset() + k))) {
                (when_false, when_true) if when_false == when_true => when_true.into(),
                (when_false, _) => Self::of(*atom).negate_if(when_false),
            }
        })
    }

    /// The terms must be of one sort.
    pub fn equal(a: &Term, b: &Term) -> Self {
        match a.datatype() {
            _ if a == b => Self::TRUE,
            Some(datatype) => Self::holds(&Symbol::Equal(datatype).apply(&[a.clone(), b.clone()])),
            None => Self::zero(&(a - b)),
        }
    }

    pub fn at_most(a: &Term, b: &Term) -> Self {
        Self::non_negative(&(b - a))
    }

    pub fn less(a: &Term, b: &Term) -> Self {
        !Self::at_most(b, a)
    }

    /// The condition that a boolean, written as 0 or 1, is true.
    pub fn holds(boolean: &Term) -> Self {
        Self::non_negative(&boolean.with_offset(boolean.offset() - IBig::ONE))
    }

    /// The conjunction, flattened and sorted.
    pub fn all(conds: impl IntoIterator<Item = Self>) -> Self {
        let mut all: Vec<Self> = conds.into_iter().flat_map(Self::conjuncts).collect();
        all.sort_unstable();
        all.dedup();
        if all.contains(&Self::FALSE) || all.windows(2).any(|pair| pair[0] == !pair[1]) {
            return Self::FALSE;
        }
        match all[..] {
            [] => Self::TRUE,
            [only] => only,
            _ => Self::of(Atom::new(Node::And(all.into()))),
        }
    }

    pub fn any(conds: impl IntoIterator<Item = Self>) -> Self {
        !Self::all(conds.into_iter().map(Not::not))
    }

    pub fn implies(self, other: Self) -> Self {
        Self::any([!self, other])
    }

    /// The conditions that it is the conjunction of: none if it is true.
    pub fn conjuncts(self) -> Vec<Self> {
        match &*self.atom().node() {
            Node::And(conds) if !self.is_negated() => conds.to_vec(),
            _ if self == Self::TRUE => Vec::new(),
            _ => vec![self],
        }
    }

    /// The term that the condition says is zero, if it is an equation between numbers.
    pub fn as_equation(self) -> Option<Term> {
        match &*self.atom().node() {
            Node::Equals(form, value) if !self.is_negated() => Some(form.with_offset(-value)),
            _ if self.atom().is_unknown() => Some((!self).into()),
            _ => None,
        }
    }

    /// A variable that the condition defines, with a term for it that does not hold it.
    pub fn solve(self) -> Option<(Atom, Term)> {
        let Some([a, b]) = self.as_data_equation() else {
            return self.as_equation()?.solve();
        };
        [(&b, &a), (&a, &b)].into_iter().find_map(|(var, term)| {
            let var = var.as_var().filter(|var| !term.vars().contains(var))?;
            Some((var, term.clone()))
        })
    }

    /// The term that the condition says is not negative, if it is an inequality.
    pub fn as_inequality(self) -> Option<Term> {
        match &*self.atom().node() {
            Node::AtLeast(form, bound) if self.is_negated() => {
                Some((-form).with_offset(bound - IBig::ONE))
            }
            Node::AtLeast(form, bound) => Some(form.with_offset(-bound)),
            _ => None,
        }
    }
}

/// That the sum of |n| over the integers is at most the weight, by cases on their signs. `None` if
/// there are too many for that.
pub fn signed_sums_at_most(integers: &[Term], weight: &IBig) -> Option<Vec<Cond>> {
    const MOST_SIGNS: usize = 4;
    let mut rows = (integers.len() <= MOST_SIGNS).then(|| vec![Term::from(weight.clone())])?;
    for n in integers {
        rows = rows.iter().flat_map(|row| [row - n, row + n]).collect();
    }
    Some(rows.iter().map(Cond::non_negative).collect())
}

fn leads_negative(term: &Term) -> bool {
    term.parts().last().is_some_and(|part| part.1 < IBig::ZERO)
}

impl Not for Cond {
    type Output = Self;

    fn not(self) -> Self {
        self.negate_if(true)
    }
}

impl From<bool> for Cond {
    fn from(truth: bool) -> Self {
        Self::FALSE.negate_if(truth)
    }
}

/// 1 where the condition holds, and 0 elsewhere.
impl From<Cond> for Term {
    fn from(cond: Cond) -> Self {
        match cond {
            Cond::TRUE => 1.into(),
            Cond::FALSE => 0.into(),
            _ if cond.is_negated() => &Self::from(1) - &cond.atom().into(),
            _ => cond.atom().into(),
        }
    }
}

//! Conditions on symbolic integers.

use std::ops::Not;
use std::rc::Rc;

use dashu_int::IBig;

use super::{Atom, Node, Sort, Term};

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
        if bound <= IBig::ONE && is_cons(&form) {
            return Self::TRUE;
        }
        Self::of(Atom::new(Node::AtLeast(form, bound)))
    }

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
        if is_cons(&term) {
            return Self::FALSE;
        }
        if let [(a, j), (b, k)] = term.parts()
            && term.offset().is_zero()
            && (j + k).is_zero()
            && let (Node::Cons(h1, t1), Node::Cons(h2, t2)) = (&*a.node(), &*b.node())
        {
            return Self::all([Self::equal(h1, h2), Self::equal(t1, t2)]);
        }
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

    pub fn equal(a: &Term, b: &Term) -> Self {
        if a == b {
            Self::TRUE
        } else {
            Self::zero(&(a - b))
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

    pub fn conjuncts(self) -> Vec<Self> {
        match &*self.atom().node() {
            Node::And(conds) if !self.is_negated() => conds.to_vec(),
            _ if self == Self::TRUE => Vec::new(),
            _ => vec![self],
        }
    }

    /// The term that the condition says is zero, if it is an equation.
    pub fn as_equation(self) -> Option<Term> {
        match &*self.atom().node() {
            Node::Equals(form, value) if !self.is_negated() => Some(form.with_offset(-value)),
            Node::Var(..) | Node::Head(..) => Some((!self).into()),
            _ => None,
        }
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

fn leads_negative(term: &Term) -> bool {
    term.parts().last().is_some_and(|part| part.1 < IBig::ZERO)
}

fn is_cons(term: &Term) -> bool {
    term.as_atom()
        .is_some_and(|atom| matches!(*atom.node(), Node::Cons(..)))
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

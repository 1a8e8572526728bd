//! Polynomial sequences, given by their forward differences.

use dashu_int::IBig;

use super::variables::any_lost;
use crate::logic::{Cond, Subst, Term};
use crate::model::folded::HIGHEST_DEGREE;

/// Repeated squaring passes this degree at once, and is no polynomial in the round.
const HIGHEST_TERM_DEGREE: usize = 8;

/// A term, the change that one round makes to it, the change to that change, and so on, up to one
/// that no round changes. By Newton's formula, that gives its value after any number of rounds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Table(pub Vec<Term>);

impl Table {
    /// `None` unless the differences vanish identically, and so in every state.
    pub fn new(term: &Term, round: &mut Subst) -> Option<Self> {
        let mut differences = vec![term.clone()];
        for at in 0..=HIGHEST_DEGREE {
            let last = &differences[at];
            let later = round.term(last);
            if any_lost(&later.vars()) {
                return None;
            }
            if later == *last {
                return Some(Self(differences));
            }
            if later.datatype().is_some() || later.degree() > HIGHEST_TERM_DEGREE {
                return None;
            }
            differences.push(&later - last);
        }
        None
    }

    pub fn substitute(&self, subst: &mut Subst) -> Self {
        Self(self.0.iter().map(|term| subst.term(term)).collect())
    }

    /// The value after so many rounds.
    pub fn after(&self, rounds: &Term) -> Term {
        match self.scaled(rounds) {
            (value, factor) if factor.is_one() => value,
            (value, factor) => value.div(&factor.into()),
        }
    }

    /// Whether the value after so many rounds is at least 0. It needs no division.
    pub fn holds_after(&self, rounds: &Term) -> Cond {
        Cond::non_negative(&self.scaled(rounds).0)
    }

    /// The value times a factor that clears the binomials' denominators, and that factor.
    fn scaled(&self, rounds: &Term) -> (Term, IBig) {
        let (mut sum, mut factor) = (Term::default(), IBig::ONE);
        // Horner's rule for the falling powers of `rounds`.
        for (order, difference) in self.0.iter().enumerate().rev() {
            let falling = rounds - &IBig::from(order).into();
            sum = (&sum * &falling).plus(&factor, difference);
            factor *= order.max(1);
        }
        (sum, factor)
    }
}

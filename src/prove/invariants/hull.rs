//! The strongest facts of a template that hold at every point seen so far.

use dashu_int::IBig;
use dashu_int::ops::{BitTest, RemEuclid};
use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::templates::{Form, Template};
use crate::logic::{Cond, Model, Solved, Term, gcd};

/// A bound follows the points this many times before it moves by thresholds.
const EXACT_MOVES: u8 = 2;
/// Polynomial equations with longer coefficients are taken for accidents of the sample.
const LONGEST_COEFFICIENT: usize = 12;

/// The points so far, as far as a template can tell them from others.
pub struct Hull {
    /// Each is one feature less a combination of earlier ones.
    equations: Vec<Term>,
    /// The data that has been equal at every point, in groups.
    alike: Vec<Vec<Term>>,
    ranges: Vec<Range>,
    /// Facts that the solver could neither prove nor refute.
    pub dropped: FxHashSet<Cond>,
}

/// What is known of the values of one form.
struct Range {
    /// Upper bounds on the form and on its negation, each with the number of times it has moved.
    bounds: [(Option<IBig>, u8); 2],
    first: IBig,
    /// Divides the difference between any two values.
    stride: IBig,
}

impl Hull {
    pub fn new(template: &Template, point: &Model) -> Self {
        let value = |term: &Term| point.number(term).unwrap_or_default();
        let range = |form: &Form| {
            let first = value(&form.term);
            Range {
                bounds: [(Some(first.clone()), 0), (Some(-&first), 0)],
                first,
                stride: IBig::ZERO,
            }
        };
        Self {
            equations: template
                .features
                .iter()
                .map(|feature| feature - &value(feature).into())
                .collect(),
            alike: split(vec![template.data.clone()], point),
            ranges: template.forms.iter().map(range).collect(),
            dropped: FxHashSet::default(),
        }
    }

    /// What holds at all of some points, if there are any.
    pub fn facts_at(template: &Template, points: &[Model]) -> Option<Vec<Cond>> {
        let mut hull = Self::new(template, points.first()?);
        points.iter().for_each(|point| hull.add(template, point));
        Some(hull.facts(template))
    }

    /// Weakens the facts just enough to allow the point.
    pub fn add(&mut self, template: &Template, point: &Model) {
        add_to_equations(&mut self.equations, point);
        self.alike = split(std::mem::take(&mut self.alike), point);
        for (range, form) in self.ranges.iter_mut().zip(&template.forms) {
            let value = point.number(&form.term).unwrap_or_default();
            range.stride = gcd(&range.stride, &(&value - &range.first));
            for ((bound, moves), value) in range.bounds.iter_mut().zip([value.clone(), -value]) {
                if bound.as_ref().is_some_and(|bound| *bound < value) {
                    *moves = moves.saturating_add(1);
                    *bound = if *moves <= EXACT_MOVES {
                        Some(value)
                    } else {
                        form.thresholds.iter().find(|t| **t >= value).cloned()
                    };
                }
            }
        }
    }

    /// What holds at every point so far.
    pub fn facts(&self, template: &Template) -> Vec<Cond> {
        let plausible = |equation: &&Term| {
            equation.degree() < 2
                || equation
                    .parts()
                    .iter()
                    .all(|part| part.1.bit_len() <= LONGEST_COEFFICIENT)
        };
        let mut facts: Vec<Cond> = self
            .equations
            .iter()
            .filter(plausible)
            .map(Cond::zero)
            .collect();
        for group in &self.alike {
            facts.extend(group.iter().map(|other| Cond::equal(&group[0], other)));
        }
        facts.retain(|fact| *fact != Cond::TRUE && !self.dropped.contains(fact));
        if self.ranges.is_empty() {
            return facts;
        }
        // Facts that the equations make trivial, or make copies of each other, are left out.
        let linear = facts.iter().copied().filter(|fact| {
            fact.as_equation()
                .is_some_and(|term| term.atoms().all(|atom| atom.is_var()))
        });
        let mut solved = Solved::new(linear);
        let mut seen: FxHashSet<Cond> = [Cond::TRUE].into_iter().collect();
        for (range, Form { term, .. }) in self.ranges.iter().zip(&template.forms) {
            let bounds = range.bounds.iter().zip([term.clone(), -term]);
            let bounds = bounds.filter_map(|((bound, _), term)| {
                Some(Cond::at_most(&term, &bound.clone()?.into()))
            });
            let modulus = gcd(&range.stride, &template.modulus);
            let congruence = (!range.stride.is_zero() && modulus > IBig::ONE).then(|| {
                Cond::equal(
                    &term.modulo(&modulus.clone().into()),
                    &IBig::from((&range.first).rem_euclid(&modulus)).into(),
                )
            });
            for fact in bounds.filter(|_| template.bounded).chain(congruence) {
                if !self.dropped.contains(&fact) && seen.insert(solved.subst.cond(fact)) {
                    facts.push(fact);
                }
            }
        }
        facts
    }
}

/// Divides each group by the values that its terms have at the point.
fn split(groups: Vec<Vec<Term>>, point: &Model) -> Vec<Vec<Term>> {
    let mut parts: IndexMap<_, Vec<Term>> = IndexMap::new();
    for (number, group) in groups.into_iter().enumerate() {
        for term in group {
            parts
                .entry((number, point.value(&term)))
                .or_default()
                .push(term);
        }
    }
    parts.into_values().collect()
}

/// Keeps those combinations of the equations that the point satisfies too.
pub fn add_to_equations(equations: &mut Vec<Term>, point: &Model) {
    let mut pivot: Option<(Term, IBig)> = None;
    equations.retain_mut(|equation| {
        let Some(error) = point.number(equation) else {
            return false;
        };
        match &pivot {
            _ if error.is_zero() => {}
            Some((pivot, pivot_error)) => {
                let combined = equation.scale(pivot_error).plus(&-error, pivot);
                *equation = combined.shrink(&combined.content().max(IBig::ONE));
            }
            None => {
                pivot = Some((equation.clone(), error));
                return false;
            }
        }
        true
    });
}

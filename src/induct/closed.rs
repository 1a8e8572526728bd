//! Closed forms: a function on numbers as a polynomial, on each region where it behaves alike.

use fastrand::Rng;

use super::claim::Claim;
use super::regions::regions;
use super::regression::{fit, monomials};
use super::samples::Samples;
use crate::logic::{Cond, Function, Model, Sort, Term};

/// Beyond this, the monomials are too many.
const MOST_PARAMS: usize = 5;
/// The points beyond one for each monomial. They keep a fit from being an accident.
const SPARE_POINTS: usize = 12;
/// The draws for each point that is wanted, of which only some lie in the region.
const DRAWS_PER_POINT: usize = 12;
/// Wide enough to tell monomials apart, and narrow enough for nested loops to end soon.
const RANGE: std::ops::RangeInclusive<i64> = -3..=7;

/// A claim for each region in which the function seems to be a polynomial.
pub fn closed_forms(function: Function) -> Vec<Claim> {
    let (target, params) = (function.call(), Vec::from_iter(function.params()));
    let on_numbers = params.iter().all(|param| param.sort() == Sort::Int);
    let call = target.as_atom().and_then(|atom| atom.as_call());
    let Some(call) =
        call.filter(|_| on_numbers && function.sort() == Sort::Int && params.len() <= MOST_PARAMS)
    else {
        return Vec::new();
    };
    let features = monomials(&Vec::from_iter(params.iter().map(|&var| Term::from(var))));
    let (wanted, mut random) = (features.len() + SPARE_POINTS, Rng::with_seed(1));
    let closed_form = |region: Cond| {
        let premises = Cond::all([function.heading().domain, region]).conjuncts();
        let draw = |_| Model::from_iter(params.iter().map(|&var| (var, random.i64(RANGE).into())));
        let draws = (0..DRAWS_PER_POINT * wanted).map(draw);
        let points = draws.filter(|point| point.satisfies(&premises));
        let mut samples = Samples::of(points.take(wanted).collect(), &params);
        let known = Vec::from_iter(samples.evaluating(&target));
        let equation = fit(&mut samples, &known, &target, &features)?;
        Some(Claim::new(&[&premises[..], &[!equation]].concat()).0)
    };
    regions(&call).into_iter().filter_map(closed_form).collect()
}

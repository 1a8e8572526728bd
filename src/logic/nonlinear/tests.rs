//! Holds the search against plain evaluation, and tries it on goals that differ by a hair.

use std::time::Duration;

use dashu_int::IBig;
use fastrand::Rng;

use super::{lightest, settle};
use crate::limits::Budget;
use crate::logic::{Answer, Atom, Cond, Model, Solver, Sort, Term};

fn budget(steps: u64) -> Budget {
    Budget::new(Duration::MAX).slice(steps)
}

fn var(index: usize) -> Term {
    Atom::var(index as u32, Sort::Int).into()
}

fn n(value: i128) -> Term {
    IBig::from(value).into()
}

fn power(base: &Term, exponent: usize) -> Term {
    (0..exponent).fold(n(1), |product, _| &product * base)
}

/// The values of the first two variables in a model, or `None` if there is none. Z3 is not asked.
fn solve(conds: &[Cond]) -> Option<[i128; 2]> {
    let mut solver = Solver::new(budget(u64::MAX));
    let answer = solver.decide(conds);
    assert_eq!(solver.budget.tally.z3_calls.get(), 0);
    match answer {
        Answer::Sat(model) => {
            assert!(model.satisfies(conds));
            Some([0, 1].map(|at| model.number(&var(at)).unwrap().try_into().unwrap()))
        }
        Answer::Unsat => None,
        Answer::Unknown => panic!("undecided"),
    }
}

#[test]
fn one_variable_is_decided_however_large() {
    let k = var(0);
    let sum = (&power(&k, 2) + &k).div(&n(2));
    let passes = |most| {
        let bounds = [Cond::at_most(&n(1), &k), Cond::at_most(&k, &n(most))];
        solve(&[&bounds[..], &[Cond::less(&n(10_i128.pow(15)), &sum)]].concat())
    };
    assert_eq!(passes(44_721_359), None);
    assert_eq!(passes(44_721_360), Some([44_721_360, 0]));
    let hits = |target| solve(&[Cond::equal(&sum, &n(target))]);
    assert_eq!(hits(500_000_500_000), Some([1_000_000, 0]));
    assert_eq!(hits(500_000_500_001), None);
    let scaled = power(&k, 3).div(&n(1_000_000_007));
    let below = Cond::less(&scaled, &n(-(10_i128.pow(21))));
    assert_eq!(solve(&[below]), Some([-10_000_000_024, 0]));
}

#[test]
fn equations_and_other_groups_do_not_hide_the_variable() {
    let [k, sum, other] = [0, 1, 2].map(var);
    let twice = &power(&k, 2) + &k;
    let with_sum = |target| {
        solve(&[
            Cond::at_most(&sum.scale(&2.into()), &twice),
            Cond::at_most(&twice, &sum.scale(&2.into())),
            Cond::at_most(&n(target), &sum),
            Cond::at_most(&sum, &n(target + 5)),
            Cond::less(&var(3), &other),
        ])
    };
    assert_eq!(
        with_sum(500_000_499_995),
        Some([1_000_000, 500_000_500_000])
    );
    assert_eq!(with_sum(500_000_499_994), None);
}

#[test]
fn identities_hold_by_residues() {
    let [x, y] = [0, 1].map(var);
    let differ = |a: &Term, b: &Term, k| !Cond::equal(&a.modulo(&n(k)), &b.modulo(&n(k)));
    assert_eq!(solve(&[differ(&power(&x, 5), &x, 30)]), None);
    assert!(solve(&[differ(&power(&x, 5), &x, 60)]).is_some());
    let (a, b) = (&power(&x, 5) * &y, &power(&y, 5) * &x);
    assert_eq!(solve(&[differ(&a, &b, 30)]), None);
    assert_eq!(solve(&[differ(&a, &b, 30), Cond::less(&x, &y)]), None);
    assert!(solve(&[differ(&a, &b, 60)]).is_some());
    let even = &(&x * &y) * &(&x + &y);
    let is_inexact = |k: i128| !Cond::equal(&even.div(&n(k)).scale(&k.into()), &even);
    assert_eq!(solve(&[is_inexact(2)]), None);
    assert!(solve(&[is_inexact(4)]).is_some());
    let (prime, product) = (1_000_000_007, &x * &y);
    let reduced = |k| &x.modulo(&n(k)) * &y.modulo(&n(k));
    assert_eq!(solve(&[differ(&reduced(prime), &product, prime)]), None);
    assert!(solve(&[differ(&reduced(prime + 1), &product, prime)]).is_some());
}

#[test]
fn pell_equations_have_their_least_solutions() {
    let [x, y] = [0, 1].map(var);
    let pell = |d: i64, above| {
        let form = power(&x, 2).plus(&(-d).into(), &power(&y, 2));
        [Cond::equal(&form, &n(1)), Cond::less(&n(above), &y)]
    };
    assert_eq!(solve(&pell(2, 100)), Some([577, 408]));
    let below = |ceiling: i64| lightest(&pell(13, 0), Some(&ceiling.into()), &budget(1 << 20));
    for ceiling in [829, 830] {
        assert_eq!(below(ceiling).unwrap().bound, Some(829.into()));
    }
    assert_eq!(below(830).unwrap().found.unwrap().0, 829.into());
    // A search that is cut short claims no more than it has seen.
    let (_, open) = settle(&pell(61, 0), true, &budget(10_000)).unwrap();
    assert_eq!(open.len(), 2);
}

fn random_term(random: &mut Rng, vars: usize, depth: u32) -> Term {
    if depth == 0 {
        return match random.u8(..3) {
            0 => n(random.i128(-9..=9)),
            _ => var(random.usize(..vars)),
        };
    }
    let [a, b] = [(); 2].map(|()| {
        let depth = random.u32(..depth);
        random_term(random, vars, depth)
    });
    let divisor = n([-3, 2, 4, 6, 5_003][random.usize(..5)]);
    match random.u8(..12) {
        0 | 1 => &a + &b,
        2 => a.plus(&random.i8(-5..0).into(), &b),
        3..=6 => &a * &b,
        7 => (&a * &b).div(&divisor),
        8 | 9 => (&a * &b).modulo(&divisor),
        10 => a.div(&(&b.scale(&2.into()) + &n(1))),
        _ => &a * &Cond::less(&a, &b).into(),
    }
}

fn random_cond(random: &mut Rng, vars: usize) -> Cond {
    let [a, b] = [3, 2].map(|depth| random_term(random, vars, depth));
    let cond = match random.u8(..5) {
        0 | 1 => Cond::equal(&a, &b),
        2 => Cond::all([Cond::less(&a, &b), random_cond(random, vars)]),
        _ => Cond::at_most(&a, &(&b + &n(random.i128(-200..=200)))),
    };
    cond.negate_if(random.u8(..3) == 0)
}

#[test]
fn the_search_agrees_with_enumeration() {
    let (mut random, mut answers) = (Rng::with_seed(1), [0; 2]);
    for round in 0..1_500 {
        let (vars, reach): (usize, i64) = [(1, 150), (2, 12), (3, 4)][round % 3];
        let count = random.usize(1..4);
        let mut conds = Vec::from_iter((0..count).map(|_| random_cond(&mut random, vars)));
        for at in (0..vars).filter(|_| round % 2 == 0) {
            let [low, high] = [(); 2].map(|()| random.i64(-reach..=reach));
            conds.push(Cond::at_most(&low.min(high).into(), &var(at)));
            conds.push(Cond::at_most(&var(at), &low.max(high).into()));
        }
        let side = 2 * reach + 1;
        let weights = (0..side.pow(vars as u32)).filter_map(|code| {
            let point = (0..vars).map(|at| (at, code / side.pow(at as u32) % side - reach));
            let values = (point.clone()).map(|(at, n)| (var(at).as_var().unwrap(), n.into()));
            let fits = Model::from_iter(values).satisfies(&conds);
            fits.then(|| point.map(|(_, n)| n.abs()).sum::<i64>())
        });
        let least = weights.min().map(IBig::from);
        match settle(&conds, true, &budget(5_000)) {
            None => assert_eq!(least, None, "round {round}"),
            Some((model, open)) => assert!(!open.is_empty() || model.satisfies(&conds)),
        }
        let Some(result) = lightest(&conds, None, &budget(5_000)) else {
            continue;
        };
        if let Some(least) = least {
            let bound = result.bound.as_ref();
            assert!(bound.is_some_and(|bound| *bound <= least), "round {round}");
        }
        match (result.bound, result.found) {
            (None, _) => answers[0] += 1,
            (Some(bound), Some((weight, _))) if bound == weight => answers[1] += 1,
            _ => {}
        }
    }
    assert!(answers.iter().all(|&count| count > 300), "{answers:?}");
}

//! Holds the normal forms, the linear solver and the door to Z3 against plain evaluation.

use std::time::Duration;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::{
    Answer, Atom, Cond, Constructor, Datatype, Model, Path, Solved, Solver, Sort, Term, linear, z3,
};
use crate::limits::Budget;

const AMPLE: Duration = Duration::from_secs(60);
const VALUES: std::ops::RangeInclusive<i64> = -4..=4;

#[derive(Clone, Debug)]
enum Expr {
    Var(usize),
    Number(i64),
    Add(Box<Expr>, Box<Expr>),
    Sub(Box<Expr>, Box<Expr>),
    Mul(Box<Expr>, Box<Expr>),
    Div(Box<Expr>, i64),
    Mod(Box<Expr>, i64),
}

/// Two expressions, whether they are compared for equality or for order, and whether that holds.
type Comparison = (Expr, Expr, bool, bool);

fn var(index: usize) -> Atom {
    Atom::var(index as u32, Sort::Int)
}

impl Expr {
    fn value(&self, point: [i64; 3]) -> i64 {
        match self {
            Self::Var(index) => point[*index],
            Self::Number(n) => *n,
            Self::Add(a, b) => a.value(point) + b.value(point),
            Self::Sub(a, b) => a.value(point) - b.value(point),
            Self::Mul(a, b) => a.value(point) * b.value(point),
            Self::Div(a, k) => a.value(point).div_euclid(*k),
            Self::Mod(a, k) => a.value(point).rem_euclid(*k),
        }
    }

    fn term(&self) -> Term {
        match self {
            Self::Var(index) => var(*index).into(),
            Self::Number(n) => (*n).into(),
            Self::Add(a, b) => &a.term() + &b.term(),
            Self::Sub(a, b) => &a.term() - &b.term(),
            Self::Mul(a, b) => &a.term() * &b.term(),
            Self::Div(a, k) => a.term().div(&(*k).into()),
            Self::Mod(a, k) => a.term().modulo(&(*k).into()),
        }
    }
}

fn comparisons() -> impl Strategy<Value = Vec<Comparison>> {
    let leaf = prop_oneof![
        (0..3usize).prop_map(Expr::Var),
        (-5..=5i64).prop_map(Expr::Number)
    ];
    let expr = leaf.prop_recursive(3, 8, 2, |inner| {
        let (inner, divisor) = (
            inner.prop_map(Box::new),
            proptest::sample::select(&[-3i64, 2, 4][..]),
        );
        prop_oneof![
            (inner.clone(), inner.clone()).prop_map(|(a, b)| Expr::Add(a, b)),
            (inner.clone(), inner.clone()).prop_map(|(a, b)| Expr::Sub(a, b)),
            (inner.clone(), inner.clone()).prop_map(|(a, b)| Expr::Mul(a, b)),
            (inner.clone(), divisor.clone()).prop_map(|(a, k)| Expr::Div(a, k)),
            (inner, divisor).prop_map(|(a, k)| Expr::Mod(a, k)),
        ]
    });
    proptest::collection::vec((expr.clone(), expr, any::<bool>(), any::<bool>()), 1..6)
}

fn cond((a, b, equal, holds): &Comparison) -> Cond {
    let compare = if *equal { Cond::equal } else { Cond::at_most };
    compare(&a.term(), &b.term()).negate_if(!holds)
}

fn is_true((a, b, equal, holds): &Comparison, point: [i64; 3]) -> bool {
    let (a, b) = (a.value(point), b.value(point));
    *holds == if *equal { a == b } else { a <= b }
}

fn points() -> impl Iterator<Item = [i64; 3]> {
    VALUES.flat_map(|x| VALUES.flat_map(move |y| VALUES.map(move |z| [x, y, z])))
}

fn model(point: [i64; 3]) -> Model {
    (0..3)
        .map(|index| (var(index), point[index].into()))
        .collect()
}

/// Confines the variables to the values that `points` tries.
fn bounds() -> impl Iterator<Item = Cond> {
    let within = |x: Term| {
        [
            Cond::at_most(&(*VALUES.start()).into(), &x),
            Cond::at_most(&x, &(*VALUES.end()).into()),
        ]
    };
    (0..3).flat_map(move |index| within(var(index).into()))
}

proptest! {
    #![proptest_config(Config { cases: 300, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn normal_forms_keep_their_meaning(comparisons in comparisons()) {
        let conds: Vec<Cond> = comparisons.iter().map(cond).collect();
        let mut solved = Solved::new(conds.iter().copied());
        for point in points().step_by(7) {
            let (holds, model) = (comparisons.iter().all(|c| is_true(c, point)), model(point));
            prop_assert_eq!(model.cond(Cond::all(conds.iter().copied())), Some(holds));
            if holds {
                prop_assert!(model.satisfies(&solved.rest));
                prop_assert_eq!(model.number(&solved.subst.term(&var(0).into())), Some(point[0].into()));
            }
        }
    }

    #[test]
    fn both_solvers_agree_with_enumeration(comparisons in comparisons()) {
        let conds: Vec<Cond> = comparisons.iter().map(cond).chain(bounds()).collect();
        let satisfiable = points().any(|point| comparisons.iter().all(|c| is_true(c, point)));
        for answer in [linear::decide(&conds, &Model::default()), z3::decide(&conds, true, &Budget::new(AMPLE).slice(200_000))] {
            match answer {
                Answer::Sat(_) => prop_assert!(satisfiable),
                Answer::Unsat => prop_assert!(!satisfiable),
                Answer::Unknown => {}
            }
        }
    }

    #[test]
    fn a_path_means_what_was_assumed(comparisons in comparisons()) {
        let mut solver = Solver::new(Budget::new(AMPLE)).without_products();
        let path = comparisons.iter().try_fold(Path::default(), |path, c| solver.assume(&path, cond(c)));
        for point in points() {
            let on_path = path.as_ref().is_some_and(|path| model(point).satisfies(path.conds()));
            prop_assert_eq!(on_path, comparisons.iter().all(|c| is_true(c, point)));
        }
    }
}

#[test]
fn z3_gives_models_and_refutations() {
    let [x, y] = [0, 1].map(|index| Term::from(var(index)));
    let huge = Term::from(dashu_int::IBig::from(-2).pow(101));
    let Answer::Sat(model) = z3::decide(&[Cond::equal(&x, &huge)], false, &Budget::new(AMPLE))
    else {
        panic!("no model")
    };
    assert_eq!(model.number(&x).as_ref(), huge.as_constant());
    assert!(matches!(
        z3::decide(
            &[Cond::less(&x, &y), Cond::less(&y, &x)],
            false,
            &Budget::new(AMPLE)
        ),
        Answer::Unsat
    ));
}

/// Conditions on two lists of booleans, in which a selector is always under its test.
fn list_conditions(random: &mut fastrand::Rng, lists: &[Term; 2], cons: Constructor) -> Vec<Cond> {
    let (mut conds, mut terms) = (Vec::new(), lists.to_vec());
    terms.push(Sort::Data(cons.datatype).least());
    let mut truths = vec![Term::from(0), Term::from(1)];
    for _ in 0..random.u8(2..8) {
        let [a, b] = [(); 2].map(|()| terms[random.usize(..terms.len())].clone());
        let truth = truths[random.usize(..truths.len())].clone();
        let cond = match random.u8(..6) {
            0 => {
                let fields = cons.select(&a);
                truths.push(fields[0].clone());
                terms.push(fields[1].clone());
                conds.push(cons.builds(&a));
                continue;
            }
            1 => {
                terms.push(cons.apply(&[truth, a]));
                continue;
            }
            2 => Cond::less(&a.measure(), &b.measure()),
            3 => Cond::any([Cond::holds(&truth), Cond::equal(&a, &b)]),
            _ => Cond::equal(&a, &b),
        };
        conds.push(cond.negate_if(random.bool()));
    }
    conds
}

#[test]
fn both_solvers_agree_with_enumeration_on_lists() {
    let datatype = Datatype::list(Sort::Bool);
    let (sort, cons) = (
        Sort::Data(datatype),
        datatype.constructor(Constructor::CONS),
    );
    let vars = [0, 1].map(|index| Atom::var(index, sort));
    // The lists of up to four items, each after its tail.
    let mut short = vec![sort.least()];
    for at in 0..30 {
        short.push(cons.apply(&[(at % 2).into(), short[at as usize / 2].clone()]));
    }
    let (mut random, mut answers) = (fastrand::Rng::with_seed(1), [[0; 2]; 2]);
    for _ in 0..300 {
        let conds = list_conditions(&mut random, &vars.map(Term::from), cons);
        let mut pairs = short
            .iter()
            .flat_map(|a| short.iter().map(move |b| [a.clone(), b.clone()]));
        let has_short_model =
            pairs.any(|pair| Model::from_iter(vars.into_iter().zip(pair)).satisfies(&conds));
        let both = [
            linear::decide(&conds, &Model::default()),
            z3::decide(&conds, false, &Budget::new(AMPLE)),
        ];
        for (answer, [sat, unsat]) in both.into_iter().zip(&mut answers) {
            match answer {
                Answer::Sat(model) => *sat += u32::from(model.satisfies(&conds)),
                Answer::Unsat if has_short_model => panic!("{conds:?} has a model"),
                Answer::Unsat => *unsat += 1,
                Answer::Unknown => {}
            }
        }
    }
    assert!(
        answers.iter().flatten().all(|&count| count > 40),
        "{answers:?}"
    );
}

//! What stands between the search and a proof, tried on steps that the search would never make.

use std::collections::BTreeMap;
use std::time::Duration;

use super::claim::Claim;
use super::size_change::{Graph, always_descends};
use super::steps::{Instance, Source, Step, Steps};
use super::{Effort, Theory, joins};
use crate::limits::Budget;
use crate::logic::{
    Atom, Cond, Constructor, Datatype, Function, Measure, Solver, Sort, Subst, Term,
};

fn solver() -> Solver {
    Solver::new(Budget::new(Duration::MAX))
}

fn lists() -> Datatype {
    Datatype::list(Sort::Int)
}

fn list(index: u32) -> Atom {
    Atom::var(index, Sort::Data(lists()))
}

fn append() -> Function {
    joins(lists()).next().unwrap()
}

/// Whether `append l [] = l` is confirmed from the definition, with a hypothesis about this list.
fn confirms_with_hypothesis_on(other: &Term) -> bool {
    let (own, empty) = (Term::from(list(0)), Sort::Data(lists()).least());
    let args = [own.clone(), empty];
    let claim = Claim {
        denied: vec![!Cond::equal(&append().apply(&args), &own)],
    };
    let (measure, mut binding) = (
        Measure::plain(own.measure()),
        Subst::single(list(0), other.clone()),
    );
    let mut instances =
        Vec::from([0, 1].map(|case| Instance::of_definition(append(), case, &args)));
    instances.push(Instance::of_hypothesis(&claim, &measure, &mut binding));
    let mut steps = Steps::default();
    let step = steps.add(Step::new(claim, instances, Some(measure)));
    steps.confirm(&mut solver(), &[step]).is_some()
}

#[test]
fn a_hypothesis_gives_nothing_unless_its_argument_is_smaller() {
    let own = Term::from(list(0));
    assert!(confirms_with_hypothesis_on(
        &lists().constructor(Constructor::CONS).select(&own)[1]
    ));
    assert!(!confirms_with_hypothesis_on(&own));
}

#[test]
fn a_hypothesis_gives_nothing_once_the_measure_is_negative() {
    // That x is not negative follows from the same of x - 1.
    let var = Atom::var(0, Sort::Int);
    let (x, mut steps) = (Term::from(var), Steps::default());
    let (claim, measure) = (
        Claim {
            denied: vec![!Cond::non_negative(&x)],
        },
        Measure::plain(x.clone()),
    );
    let hypothesis =
        Instance::of_hypothesis(&claim, &measure, &mut Subst::single(var, &x - &1.into()));
    let step = steps.add(Step::new(claim, vec![hypothesis], Some(measure)));
    assert_eq!(steps.confirm(&mut solver(), &[step]), None);
}

#[test]
fn a_step_falls_with_a_lemma_that_it_cites() {
    let x = Term::from(Atom::var(0, Sort::Int));
    for (bound, is_true) in [(0, true), (1, false)] {
        let claim = Claim {
            denied: vec![Cond::less(&(&x * &x), &bound.into())],
        };
        let mut steps = Steps::default();
        let lemma = steps.add(Step::new(claim.clone(), Vec::new(), None));
        let cited = Instance {
            source: Source::Lemma(lemma),
            formula: claim.formula(),
        };
        let step = steps.add(Step::new(claim, vec![cited], None));
        assert_eq!(
            steps.confirm(&mut solver(), &[step]),
            is_true.then(|| vec![lemma, step])
        );
    }
}

#[test]
fn a_claim_that_passes_every_test_is_not_thereby_proved() {
    let [a, b] = [0, 1].map(|index| Term::from(list(index)));
    let length = append().apply(&[a.clone(), b]).measure();
    let denials = [
        Cond::less(&length, &a.measure()),
        Cond::less(&40.into(), &length),
    ];
    for (denied, is_true) in [([denials[0]], true), ([denials[1]], false)] {
        let mut theory = Theory::default();
        assert!(!theory.finds_example(&denied));
        let step = theory
            .refute(&mut solver(), &denied, Effort::Direct)
            .unwrap();
        let steps = step.and_then(|step| theory.confirm(&mut solver(), &[step]));
        assert_eq!(steps.is_some(), is_true);
    }
}

#[test]
fn size_change_follows_measures_from_place_to_place() {
    let call =
        |arcs: &[((usize, usize), bool)]| -> Graph { (0, 0, BTreeMap::from_iter(arcs.to_vec())) };
    assert!(always_descends(&[call(&[((0, 1), true), ((1, 0), false)])]));
    assert!(!always_descends(&[call(&[
        ((0, 1), false),
        ((1, 0), false)
    ])]));
    // Each call makes one measure fall, but lets the other grow.
    let [first, second] = [0, 1].map(|at| call(&[((at, at), true)]));
    assert!(!always_descends(&[first.clone(), second]));
    assert!(always_descends(&[
        first,
        call(&[((0, 0), false), ((1, 1), true)])
    ]));
}

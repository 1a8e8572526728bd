//! The parts of the search: weights, keys, and the reading of a model as a trace.

use std::time::Duration;

use super::key::key;
use super::search::Search;
use super::state::State;
use super::weight::{Weigher, has_none_below};
use super::{Prover, concrete};
use crate::limits::Budget;
use crate::logic::{Atom, Cond, Solver, Sort, Term};
use crate::lts::{Code, Driver, Paths, Position, replies};
use crate::model::{Contexts, Name, Observe, Side};
use crate::witness::testing::{equivalence, program};

fn solver() -> Solver {
    Solver::new(Budget::new(Duration::MAX))
}

/// The states after each path of P's turn.
fn turn(code: &Code, position: Position) -> Vec<State> {
    let mut paths = Paths::new(position, 10, 10);
    let next = || {
        let settled = paths
            .next(Driver::of_side(code, Side::Left, 1_000), &mut solver())?
            .state;
        let reply = replies(code, &mut solver(), &settled.pair)?.pop()?;
        settled.reply(code, reply).map(State::new)
    };
    std::iter::from_fn(next).collect()
}

#[test]
fn the_least_weight_adds_up_over_independent_integers() {
    let [x, y, z] = [0, 1, 2].map(|index| Term::from(Atom::var(index, Sort::Int)));
    let mut conds = vec![
        Cond::equal(&(&x.scale(&3.into()) + &y), &100.into()),
        Cond::less(&z, &(-6).into()),
    ];
    let least = Weigher::new(false).least(&mut solver(), &conds).unwrap();
    assert_eq!((least.bound, least.exact), ((33 + 1 + 7).into(), true));
    conds.push(Cond::non_negative(&z));
    assert!(Weigher::new(false).least(&mut solver(), &conds).is_none());
}

#[test]
fn products_are_weighed_without_z3_in_every_direction() {
    let vars = [0, 1, 2].map(|index| Term::from(Atom::var(index, Sort::Int)));
    for at in 0..125_i64 {
        let point = [at % 5 - 2, at / 5 % 5 - 2, at / 25 - 2];
        let weight: i64 = point.iter().map(|n| n.abs()).sum();
        // A sum of squares that is zero at the point alone.
        let gaps = vars.iter().zip(point).map(|(var, n)| var - &n.into());
        let sum = gaps.fold(Term::default(), |sum, gap| &sum + &(&gap * &gap));
        let (conds, mut solver) = ([Cond::zero(&sum)], solver());
        let least = Weigher::new(false).least(&mut solver, &conds).unwrap();
        assert_eq!((least.bound, least.exact), (weight.into(), true));
        assert_eq!(solver.budget.tally.z3_calls.get(), 0);
        assert!(has_none_below(&solver, &conds, &weight.into()));
        assert!(!has_none_below(&solver, &conds, &(weight + 1).into()));
    }
}

#[test]
fn values_that_were_not_tried_are_not_ruled_out() {
    let [x, y] = [0, 1].map(|index| Term::from(Atom::var(index, Sort::Int)));
    let far = [Cond::equal(&(&x * &y), &1_000_000.into())];
    assert!(!has_none_below(&solver(), &far, &2_001.into()));
    let flag = Term::from(Atom::var(0, Sort::Bool));
    let flagged = [Cond::equal(&(&(&x * &x) + &flag), &5.into())];
    assert!(!has_none_below(&solver(), &flagged, &3.into()));
}

#[test]
fn a_key_keeps_only_the_conditions_that_bear_on_the_future() {
    let keys = |stored: &str| {
        let term = format!("n : int |- let x = ref {stored} in (if n > 0 then ()); fun () -> !x");
        let code = Code::new(&program(&term));
        let states = turn(&code, Position::initial(&code, Contexts::Hosc));
        [0, 1].map(|path| key(&code, &states[path]).unwrap().0)
    };
    let ([a, b], [c, d]) = (keys("0"), keys("n"));
    assert!(a == b && c != d);
}

#[test]
fn a_model_gives_lists_their_lightest_items() {
    let term = "fun (l : (int * bool) list) -> match l with [] -> [] | _ :: r ->
        match r with [] -> [] | (n, b) :: _ -> if b && n > 4 then (n + 1, false) :: r else []";
    let code = Code::new(&program(term));
    let start = turn(&code, Position::initial(&code, Contexts::Hosc)).remove(0);
    let answer = |state: State| {
        let least = Weigher::new(false).least(&mut solver(), state.position.pair.path.conds())?;
        let trace = concrete::trace(&code, &state.position, &least.model?)?;
        Some(trace.actions[2].value.to_string())
    };
    let called = start.position.play(&code, Name(1).into()).unwrap();
    let answers: Vec<_> = turn(&code, called).into_iter().filter_map(answer).collect();
    assert!(
        answers.contains(&"[(6, false); (5, true)]".into()),
        "{answers:?}"
    );
}

#[test]
fn the_distance_to_a_complete_trace_is_the_least_that_any_values_allow() {
    // The actions that are left once the function has made its first callback.
    let distance = |rest: &str| {
        let program = program(&format!("fun (f, n) -> f (); {rest}; n + 0"));
        let (code, mut report) = (Code::new(&program), |_| true);
        let start = turn(&code, Position::initial(&code, Contexts::Hos)).remove(0);
        let asked = turn(&code, start.position.play(&code, Name(1).into()).unwrap()).remove(0);
        let prover = Prover {
            diverges: |_, _, _, _, _| false,
            agrees: |_, _, _, _| Box::new(|| Some(false)),
        };
        let (question, budget) = (equivalence(Contexts::Hos, Observe::Ter), solver().budget);
        Search::new(
            &program,
            &code,
            question,
            false,
            budget,
            prover,
            &mut report,
        )
        .distance_to_end(asked.position, Side::Left, 100)
    };
    assert_eq!(distance("f (); f ()"), 6);
    assert_eq!(distance("f (); (if n <> 77 then f ())"), 4);
    assert_eq!(distance("while true do f () done"), usize::MAX);
    // A turn that is not followed to its end might be the last.
    assert_eq!(distance("for i = 1 to 100000 do () done; f ()"), 2);
}

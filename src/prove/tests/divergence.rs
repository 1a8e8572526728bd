//! Claims that a run never ends. The replay of a witness takes these on trust.

use std::time::Duration;

use crate::limits::Budget;
use crate::logic::Solver;
use crate::lts::{Code, Driver, Event, Position};
use crate::model::{Contexts, Side};
use crate::prove::diverges;
use crate::witness::testing::program;

/// Starts a term, and asks about the rest of its run as the refuter does.
fn is_shown_endless(term: &str) -> bool {
    let code = Code::new(&program(term));
    let mut solver = Solver::new(Budget::new(Duration::MAX));
    let Position {
        mut pair, unknowns, ..
    } = Position::initial(&code, Contexts::Hosc);
    let event = Driver::of_side(&code, Side::Left, 50)
        .advance(&mut solver, &mut pair)
        .event;
    assert!(matches!(event, Event::OutOfFuel), "{term} stops too soon");
    diverges(&code, &solver, &pair, Side::Left, unknowns)
}

#[track_caller]
fn endless(term: &str) {
    assert!(is_shown_endless(term), "not shown to diverge: {term}");
}

#[track_caller]
fn acts(term: &str) {
    assert!(!is_shown_endless(term), "said to diverge: {term}");
}

#[test]
fn a_loop_that_moves_away_from_its_base_case() {
    let term = "let rec go n = if n = 0 then 0 else go (n @ 1) in go 1000000";
    endless(&term.replace('@', "+"));
    acts(&term.replace('@', "-"));
}

#[test]
fn a_recursion_that_steps_over_its_base_case() {
    let term = "let rec go n = if n = 0 then 0 else 1 + go (n - 2) in go @";
    endless(&term.replace('@', "1000001"));
    acts(&term.replace('@', "1000000"));
}

#[test]
fn a_callback_is_an_action_though_the_loop_goes_on() {
    let term = "
        f : unit -> unit |-
        let rec go n : unit = (if n = @ then f ()); go (n + 1) in go 0";
    endless(&term.replace('@', "-1"));
    acts(&term.replace('@', "1000000"));
}

#[test]
fn a_return_below_the_frames_kept_is_not_divergence() {
    let term = "
        let rec spin n = if n = 0 then 0 else spin (n @ 1) in
        let rec dig n = if n = 0 then spin 1000000 else 1 + dig (n - 1) in dig 20";
    endless(&term.replace('@', "+"));
    acts(&term.replace('@', "-"));
}

#[test]
fn a_throw_leaves_an_endless_recursion() {
    let term = "
        callcc (fun k -> let rec go n = if n = @ then throw 0 to k else 1 + go (n + 1) in go 0)";
    endless(&term.replace('@', "-1"));
    acts(&term.replace('@', "1000000"));
}

#[test]
fn divergence_is_for_all_values_of_the_unknowns() {
    let term = "
        limit : int |-
        let rec go n = if n > 100 && n = @ then 0 else go (n + 1) in go 0";
    endless(&term.replace('@', "0"));
    acts(&term.replace('@', "limit"));
}

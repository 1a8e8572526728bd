//! A plan that outgrows its limits gives no clauses, rather than some of them.

use std::time::Duration;

use crate::limits::Budget;
use crate::logic::Solver;
use crate::lts::Code;
use crate::model::{Contexts, Observe};
use crate::prove::plan::{Plan, Recursion, plans};
use crate::prove::shapes::{self, Failure};
use crate::witness::testing::{equivalence, program};

/// The number of clauses for a function that tests each of its n arguments, and so has 2^n paths.
fn clauses(n: usize, recursion: Recursion) -> Result<usize, Failure> {
    let names: Vec<String> = (0..n).map(|at| format!("b{at}")).collect();
    let step = |name: &String| format!("(if {name} then x := !x + 1); ");
    let steps: String = names.iter().map(step).collect();
    let term = format!("let x = ref 0 in fun ({}) -> {steps} !x", names.join(", "));
    let code = Code::new(&program(&format!("{term} ||| {term}")));
    let question = equivalence(Contexts::Hosc, Observe::Ter);
    let (_, first) = plans(&code, question)[0];
    let plan = Plan { recursion, ..first };
    let mut solver = Solver::new(Budget::new(Duration::MAX));
    shapes::clauses(
        &code,
        &mut solver,
        &mut Default::default(),
        plan,
        question,
        &shapes::Start::Terms,
    )
    .map(|system| system.clauses.len())
}

#[test]
fn only_plans_that_multiply_paths_are_given_up_for_their_size() {
    let (lockstep, uneven) = (Recursion::Pair([1, 1]), Recursion::Pair([2, 1]));
    assert!(clauses(5, uneven).is_ok_and(|count| count >= 1 << 5));
    assert_eq!(clauses(15, uneven), Err(Failure::Unbounded));
    assert!(clauses(15, lockstep).is_ok_and(|count| count >= 1 << 15));
}

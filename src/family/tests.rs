//! Cycles against running their rounds one by one, and the proof of a block against false ones.

use std::rc::Rc;
use std::time::Duration;

use super::cycle::Cycle;
use super::members::Family;
use super::obligations::Obligations;
use super::rounds::repeat;
use super::stretch::{Piece, Stretch, binding};
use super::system::{START, System, Target};
use super::variables::{any_lost, fresh, terms};
use crate::limits::Budget;
use crate::logic::{Atom, Cond, Model, Solver, Sort, Subst, Term};
use crate::lts::Code;
use crate::model::{Contexts, Observe};
use crate::witness::testing::{equivalence, program};

const MOST_ROUNDS: i64 = 40;

/// A sum of variables and of a product, a quotient or a remainder.
fn any_term(random: &mut fastrand::Rng, vars: &[Atom]) -> Term {
    let mut sum = Term::from(random.i64(-9..=9));
    for var in terms(vars) {
        let divisor = Term::from(random.i64(2..=30) * [1, 1, -1][random.usize(..3)]);
        let part = match random.u8(..10) {
            0 => &var * &var,
            1 => (&var + &sum).div(&divisor),
            2 => (&var + &sum).modulo(&divisor),
            3..=6 => var,
            _ => continue,
        };
        sum = sum.plus(&random.i64(-2..=2).into(), &part);
    }
    sum
}

/// A round whose guard holds of the state.
fn any_round(random: &mut fastrand::Rng, vars: &[Atom], state: &Model) -> Stretch<()> {
    let mut round = Stretch::empty(vars);
    for (at, next) in round.next.iter_mut().enumerate() {
        let step = any_term(random, &vars[..at]);
        *next = match random.u8(..8) {
            0 => step,
            1 => (&*next + &step).modulo(&random.i64(20..200).into()),
            2 => &step - next,
            _ => &*next + &step,
        };
    }
    let comparison = |random: &mut fastrand::Rng| {
        let term = any_term(random, vars).with_offset(random.i64(-300..300).into());
        [Cond::zero, Cond::non_negative][random.usize(..2)](&term).negate_if(random.bool())
    };
    for _ in 0..random.usize(1..=3) {
        let cond = Cond::all((0..random.usize(1..=2)).map(|_| comparison(random)));
        round
            .guard
            .push(cond.negate_if(state.cond(cond) != Some(true)));
    }
    round
}

#[test]
fn a_cycle_claims_only_rounds_that_can_be_taken_and_gives_their_states() {
    let (vars, mut long_runs) = ([(); 3].map(|()| fresh(Sort::Int)), 0);
    for seed in 0..4_000 {
        let random = &mut fastrand::Rng::with_seed(seed);
        let mut state = Model::from_iter(vars.map(|var| (var, random.i64(-20..=20).into())));
        let round = any_round(random, &vars, &state);
        let step = |state: &Model| {
            let next = round.next.iter().map(|term| state.value(term).unwrap());
            Model::from_iter(vars.into_iter().zip(next))
        };
        let Some(cycle) = Cycle::new(&round, &state) else {
            continue;
        };
        // What a round overwrites has its closed form only after a round or two.
        (0..seed % 3).for_each(|_| state = step(&state));
        let (start, mut has_held) = (state.clone(), true);
        for count in 1..=MOST_ROUNDS {
            has_held &= state.satisfies(&round.guard);
            state = step(&state);
            let rounds = cycle.repeat(&round, &count.into());
            if !start.satisfies(&rounds.guard) {
                assert!(!cycle.falling.is_empty() || count == 1, "seed {seed}");
                break;
            }
            assert!(has_held, "seed {seed}, round {count}");
            for (var, closed) in terms(&vars).iter().zip(&rounds.next) {
                let is_right = any_lost(&closed.vars()) || start.value(closed) == state.value(var);
                assert!(is_right, "seed {seed}, round {count}");
            }
            long_runs += usize::from(count == 10);
        }
    }
    assert!(long_runs > 300, "{long_runs}");
}

/// Whether the proof goes through for so many calls that a pair answers alike, and one more.
fn proves_calls(pair: &str, count: i64, spoil: impl Fn(&mut Vec<Option<Term>>)) -> bool {
    let code = Code::new(&program(pair));
    let question = equivalence(Contexts::Hosc, Observe::Ter);
    let mut system = System::new(&code, Contexts::Hosc, Some(question));
    let solver = &mut Solver::new(Budget::new(Duration::MAX));
    let mut take = |solver: &mut Solver, family: Family, node| {
        system.explore(solver, node);
        let (family, edges) = (Rc::new(family), system.nodes[node].edges.iter().flatten());
        let joint = edges.filter(|edge| matches!(edge.to, Target::Node(_)));
        let taken = joint.filter_map(|edge| family.take(solver, edge)).next();
        (taken.unwrap(), system.nodes[1].state.clone())
    };
    let (started, _) = take(solver, Family::start(), START);
    let (called, state) = take(solver, started, 1);
    let block = repeat(solver, called, &state).0.remove(0).family;
    let mut pieces = block.pieces(&mut Subst::single(block.open_counts[0], count.into()));
    let Some(Piece::Block(block)) = pieces.last_mut() else {
        panic!("no block");
    };
    spoil(&mut block.state);
    let state = Vec::from_iter(block.state.iter().flatten().cloned());
    if let [Piece::Once(step, args)] = &mut block.round[..] {
        *args = binding(&step.params, &state).terms(&terms(&step.params));
    }
    Obligations::of(&pieces).hold(solver)
}

#[test]
fn the_proof_of_a_block_fails_if_its_guard_fails_once_in_the_middle() {
    let pair = "let c = ref 0 in fun () -> c := !c + 1; !c = 500000000 ||| fun () -> false";
    assert!(proves_calls(pair, 499_999_999, |_| ()));
    assert!(!proves_calls(pair, 1_000_000_000, |_| ()));
}

#[test]
fn the_proof_of_a_block_fails_if_its_closed_form_is_wrong() {
    let pair = "let c = ref 0 in fun () -> c := !c + 2; !c < 0 ||| fun () -> false";
    let halved = |state: &mut Vec<Option<Term>>| {
        let counter = state.last_mut().unwrap();
        *counter = counter.as_ref().map(|term| term.div(&2.into()));
    };
    assert!(proves_calls(pair, 1_000, |_| ()));
    assert!(!proves_calls(pair, 1_000, halved));
}

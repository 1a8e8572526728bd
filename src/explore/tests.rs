//! Holds automata against the LTS itself, along random plays with concrete values.

use std::time::Duration;

use super::graph::{Graph, graph};
use super::turn::{act, turn};
use super::{compile, moves};
use crate::limits::Budget;
use crate::logic::{Atom, Cond, Solver, Sort, Subst, Term};
use crate::lts::{Code, Move, Position, Tag, Value};
use crate::model::{Contexts, Kind, Name, Side};
use crate::syntax::{Dialect, Source, parse};

const CONTEXTS: [Contexts; 4] = [Contexts::Hosc, Contexts::Gosc, Contexts::Hos, Contexts::Gos];

/// The data in a value, from left to right.
fn data(value: &Value, subst: &mut Subst) -> Vec<Term> {
    match (value.term(), value.tag()) {
        (Some(term), _) => vec![subst.term(term)],
        (_, Some(Tag::Tuple)) => value
            .items()
            .iter()
            .flat_map(|item| data(item, subst))
            .collect(),
        _ => Vec::new(),
    }
}

/// The move with which a step starts.
fn move_of(step: &Position) -> Move {
    let (name, raises) = (step.actions[0].name, step.actions[0].kind == Kind::Raise);
    Move { name, raises }
}

/// Plays the LTS and the graph in step. Each of O's moves carries one integer at most.
fn play(code: &Code, solver: &mut Solver, graph: &Graph, contexts: Contexts, seed: u64) {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut real = Position::initial(code, contexts);
    // The graph's state, the move made in it, and what its names and variables stand for.
    let (mut node, mut made, mut values) = (None, None, Vec::new());
    let (mut names, mut first_new) = (Vec::new(), 0);
    for _ in 0..30 {
        let mut subst: Subst = values.iter().cloned().collect();
        let mut enabled = graph.steps.iter().filter(|step| {
            let holds = |&cond: &Cond| subst.cond(cond) == Cond::TRUE;
            step.from == node
                && made.is_none_or(|made| made == move_of(&step.position))
                && step.position.pair.path.conds().iter().all(holds)
        });
        let step = enabled.next().expect("some guard holds");
        assert!(enabled.next().is_none(), "guards overlap");
        let branches = turn(code, solver, real, Side::Left);
        assert!(branches.len() == 1 && branches[0].cut.is_none());
        let next = act(code, &branches[0].position, Side::Left);
        assert_eq!(next.is_some(), step.to.is_some());
        let (Some(next), Some(arrival)) = (next, &step.to) else {
            return;
        };

        names.extend((first_new..next.next_name().0).map(Name));
        let [found, expected] = [&step.position, &next].map(|at| at.actions.back().unwrap());
        assert_eq!(names[found.name.0 as usize], expected.name);
        assert_eq!(
            data(&found.value.value, &mut subst),
            data(&expected.value.value, &mut subst)
        );
        let reached = &graph.nodes[arrival.node];
        values.clear();
        for (slot, given) in reached.scalars.iter().zip(&arrival.scalars) {
            match slot.as_atom() {
                Some(register) => values.push((register, subst.term(given))),
                None => assert_eq!(*slot, subst.term(given)),
            }
        }
        names = arrival
            .names
            .iter()
            .map(|name| names[name.0 as usize])
            .collect();
        (node, first_new) = (Some(arrival.node), next.next_name().0);

        let offered = moves(code, &reached.outline.position(contexts, &reached.scalars));
        let real_name = |made: &Move| Move {
            name: names[made.name.0 as usize],
            ..*made
        };
        for Move { name, raises } in moves(code, &next) {
            let same = |other: Move| {
                other.raises == raises && (other.name == name || next.is_copy(name, other.name))
            };
            assert!(offered.iter().map(real_name).any(same), "a move is missing");
        }
        made = random.choice(offered);
        let Some(name) = made.as_ref().map(real_name) else {
            return;
        };
        assert!(moves(code, &next).contains(&name), "a move is illegal");
        real = next.play(code, name).unwrap();
        if real.unknowns > next.unknowns {
            let n = Term::from(random.i64(-3..8));
            values.push((
                Atom::var(reached.scalars.len() as u32, Sort::Int),
                n.clone(),
            ));
            real.settle(&code.boundary, vec![Value::Scalar(Sort::Int, n)]);
        }
    }
}

fn assert_exact(text: &str, classes: &[Contexts]) {
    let program = parse(&Source::new("test".into(), text.into(), Dialect::Hosc)).unwrap();
    for side in &Side::BOTH[..program.terms.len()] {
        let code = compile(&program, *side);
        for &contexts in classes {
            let mut solver = Solver::new(Budget::new(Duration::from_secs(600)));
            let graph = graph(&code, &mut solver, contexts).unwrap();
            for seed in 0..20 {
                play(&code, &mut solver, &graph, contexts, seed);
            }
        }
    }
}

#[test]
fn registers_and_guards_are_exact() {
    assert_exact(include_str!("../../examples/counter.hosc"), &CONTEXTS);
    assert_exact(
        "let x = ref 0 in let y = ref 1 in let big = ref false in
         ((fun n -> if n = 7 then diverge else if n > !x then (x := !y + n; y := !x - !y)),
          (fun () -> big := !x > 5), (fun () -> (!x, !y, !big)))",
        &CONTEXTS,
    );
}

#[test]
fn a_lock_bounds_the_nesting() {
    assert_exact(
        include_str!("../../examples/callback-with-lock.hosc"),
        &[Contexts::Hos, Contexts::Gos],
    );
}

#[test]
fn a_count_bounds_the_nesting() {
    assert_exact(
        "let d = ref 0 in fun f -> if !d < 6 then (d := !d + 1; let n = f !d in d := !d - 1; n + !d) else 0",
        &[Contexts::Hos, Contexts::Gos],
    );
}

#[test]
fn stored_names_and_copies_are_exact() {
    assert_exact(
        "let busy = ref false in let a = ref (fun () -> ()) in let b = ref !a in
         let run () = if not !busy then (busy := true; !b (); busy := false) in
         fun f -> b := !a; a := f; run",
        &[Contexts::Hos],
    );
    assert_exact(
        "let x = ref 0 in let add n = x := !x + n; !x in fun () -> add",
        &CONTEXTS,
    );
}

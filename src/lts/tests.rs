//! The machine, canonical forms and the filters on O, on small terms.

use std::time::Duration;

use rustc_hash::FxHashMap;

use super::*;
use crate::limits::Budget;
use crate::logic::{Cond, Solver};
use crate::model::{Contexts, Name, Side};
use crate::syntax::{Dialect, Source, parse};

fn compile(text: &str) -> Code {
    Code::new(&parse(&Source::new("test".into(), text.into(), Dialect::Hosc)).unwrap())
}

fn solver() -> Solver {
    Solver::new(Budget::new(Duration::MAX))
}

/// P's action after each of O's moves, for a term that never branches.
fn play(code: &Code, contexts: Contexts, moves: &[u32]) -> Position {
    let reply = |mut position: Position| {
        Driver::of_side(code, Side::Left, 100).advance(&mut solver(), &mut position);
        let reply = replies(code, &mut solver(), &position.pair)
            .unwrap()
            .remove(0);
        position.reply(code, reply).unwrap()
    };
    let first = reply(Position::initial(code, contexts));
    moves.iter().fold(first, |at, &name| {
        reply(at.play(code, Name(name).into()).unwrap())
    })
}

#[test]
fn visibility_and_bracketing_filter_the_moves_of_o() {
    // Name 1 is the term, 4 and 8 are the functions that it discloses, and 5 and 9 await answers.
    let code = compile("fun (f : (unit -> unit) -> unit) -> f (fun () -> ())");
    let moves = |contexts, played: &[u32]| -> Vec<u32> {
        play(&code, contexts, played)
            .moves(&code)
            .iter()
            .map(|made| made.name.0)
            .collect()
    };
    assert_eq!(moves(Contexts::Hosc, &[1, 1]), [9, 8, 5, 4, 1]);
    assert_eq!(moves(Contexts::Hos, &[1, 1]), [9, 8, 4, 1]);
    assert_eq!(moves(Contexts::Gosc, &[1, 1, 9]), [5, 4, 1]);
    assert_eq!(moves(Contexts::Gos, &[1, 1, 9]), [5, 4, 1]);
    assert_eq!(moves(Contexts::Gos, &[1, 1, 9, 5]), [1]);
}

#[test]
fn the_leaves_of_a_turn_cover_its_path_even_at_a_limit() {
    let code = compile("l : int list |- let rec f l = match l with [] -> 0 | _ :: r -> f r in f l");
    let mut paths = Paths::new(Position::initial(&code, Contexts::Hosc), 3, 100);
    let next = || paths.next(Driver::of_side(&code, Side::Left, 100), &mut solver());
    let leaves: Vec<_> = std::iter::from_fn(next).collect();
    let settled = leaves
        .iter()
        .filter(|leaf| matches!(leaf.event, Event::Settled));
    assert_eq!((settled.count(), leaves.len()), (3, 4));
    let outside = leaves
        .iter()
        .map(|leaf| !Cond::all(leaf.state.pair.path.conds().to_vec()));
    assert!(
        solver()
            .assume(&Default::default(), Cond::all(outside))
            .is_none()
    );
}

#[test]
fn no_question_about_a_forgotten_value_is_answered() {
    let is_stuck = |ty: &str, body: &str| {
        let code = compile(&format!(
            "x : unit |- let f (y : {ty}) = {body} in fun () -> ()"
        ));
        let f = Value::node(Tag::Closure(0), Vec::new());
        let mut pair = Pair::default();
        pair.tasks[0] = Task::call(f, Value::Forgotten, Value::node(Tag::Caller, Vec::new()));
        let stop = Driver::of_side(&code, Side::Left, 100).advance(&mut solver(), &mut pair);
        matches!(stop.event, Event::Stuck)
    };
    assert!(!is_stuck("int ref", "let z = ref y in (!z, [y])"));
    for (ty, body) in [
        ("int", "y + 1"),
        ("bool", "if y then 1 else 1"),
        ("int * int", "fst y"),
        ("int list", "match y with [] -> 0 | _ :: _ -> 0"),
        ("unit -> unit", "y ()"),
        ("int cont", "throw 1 to y"),
        ("int ref", "!y"),
        ("int ref", "y := 1"),
        ("int ref", "y = y"),
        ("int ref", "ref 0 <> y"),
    ] {
        assert!(is_stuck(ty, body), "{body}");
    }
}

#[test]
fn a_lost_cell_is_compared_with_nothing_before_or_after_a_canonical_form() {
    let (code, mut heap) = (Code::default(), Heap::default());
    let [lost, kept] = [0, 1].map(|origin| Value::Loc(heap.alloc(origin, Value::Unit)));
    assert_eq!(
        data::equal(&Default::default(), &heap, &lost, &kept),
        Some(Cond::FALSE)
    );
    heap.lose(0);
    let mut flattener = Flattener::new(&code, &heap, None);
    flattener.add(&lost).unwrap();
    let flat = flattener.flat;
    let copy = Reader::new(&flat.tokens, &[], &mut heap, FxHashMap::default()).value();
    for other in [&lost, &copy, &kept] {
        assert_eq!(data::equal(&Default::default(), &heap, &lost, other), None);
        assert_eq!(data::equal(&Default::default(), &heap, other, &copy), None);
    }
    assert_eq!(
        data::equal(&Default::default(), &heap, &kept, &kept),
        Some(Cond::TRUE)
    );
}

#[test]
fn an_outline_keeps_sharing_and_drops_garbage() {
    let outline = |cells: &str| {
        let code = compile(&format!(
            "let a = ref 0 in let c = ref 0 in let (x, y) = {cells} in fun () -> x := !y"
        ));
        let position = play(&code, Contexts::Hosc, &[]);
        Outlined::new(&code, &position, None)
            .unwrap()
            .outline
            .cells()
    };
    assert_eq!([outline("(a, a)"), outline("(a, c)")], [1, 2]);
}

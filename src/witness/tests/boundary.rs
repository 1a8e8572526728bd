//! The rules by which cells, exceptions and abstract values pass.

use crate::model::Contexts::{self, Gos, Hos};
use crate::model::Value::{Abstract, Ref, Unit};
use crate::model::{Action, Kind, Name, Side, Value};
use crate::witness::lts::Active;
use crate::witness::testing::{answer, call, int, program};

/// The term's last action after these moves of O's, unless one is illegal.
fn last_action(term: &str, contexts: Contexts, moves: &[Action]) -> Option<Action> {
    let program = program(&format!("{term} ||| diverge"));
    let start = Active::start(&program, Side::Left, &[], &[])?;
    let first = start.run(1000).ok()?;
    let last = (moves.iter()).try_fold(first, |(_, passive), action| {
        passive.play(contexts, action)?.run(1000).ok()
    });
    Some(last?.0)
}

fn carrying(action: Action, cells: &[(u32, i64)]) -> Action {
    let heap = cells
        .iter()
        .map(|&(cell, n)| (Name(cell), int(n)))
        .collect();
    Action { heap, ..action }
}

#[test]
fn every_action_carries_all_the_shared_cells() {
    let term = "let r = ref 1 in (r, fun (s : int ref) -> s := !r + 1; r)";
    let play = |cell, cont, cells: &[_]| {
        last_action(
            term,
            Gos,
            &[carrying(call(2, Ref(Name(cell)), cont), cells)],
        )
    };
    let returns = |cont, cells: &[_]| Some(carrying(answer(cont, Ref(Name(1))), cells));
    assert_eq!(play(3, 4, &[(1, 5), (3, 0)]), returns(4, &[(1, 5), (3, 6)]));
    assert_eq!(play(1, 3, &[(1, 5)]), returns(3, &[(1, 6)]));
    assert_eq!(play(3, 4, &[(3, 0)]), None);
    assert_eq!(play(3, 4, &[(1, 5)]), None);
    assert_eq!(play(2, 3, &[(1, 5)]), None);
}

#[test]
fn a_mutable_field_passes_only_in_its_own_record() {
    let term = "type t = { key : int; mutable n : int };;
        ({ key = 7; n = 0 }, (fun (r : t) -> ()), fun (r : int ref) -> ())";
    let record = |key| Value::Record(vec![("key".into(), int(key)), ("n".into(), Ref(Name(1)))]);
    let is_legal = |name, value| {
        last_action(term, Hos, &[carrying(call(name, value, 4), &[(1, 0)])]).is_some()
    };
    assert!(is_legal(2, record(7)));
    assert!(!is_legal(2, record(8)));
    assert!(!is_legal(3, Ref(Name(1))));
}

#[test]
fn an_abstract_value_comes_back_only_from_the_view() {
    let term = "(struct type t = int let lend f = f 7 let look n = n end
        : sig type t val lend : (t -> unit) -> unit val look : t -> int end)";
    let lent = [call(1, Value::Fun(Name(3)), 4), answer(6, Unit)];
    let look = call(2, Abstract(Name(5)), 7);
    let during = [lent[0].clone(), look.clone()];
    let after = [&lent[..], &[look]].concat();
    assert_eq!(last_action(term, Gos, &during), Some(answer(7, int(7))));
    assert_eq!(last_action(term, Hos, &after), Some(answer(7, int(7))));
    assert_eq!(last_action(term, Gos, &after), None);
}

#[test]
fn the_context_raises_only_if_it_has_exceptions() {
    let exit = || Value::Variant("Exit".into(), None);
    let moves = [
        call(1, Value::Fun(Name(2)), 3),
        Action::new(Name(4), exit(), Kind::Raise),
    ];
    let play = |term| last_action(term, Hos, &moves);
    assert_eq!(play("fun f -> f (); 0"), None);
    assert_eq!(
        play("fun f -> try f (); 0 with Exit -> 1"),
        Some(answer(3, int(1)))
    );
    assert_eq!(
        play("fun f -> try f (); 0 with Not_found -> 1"),
        Some(Action::new(Name(3), exit(), Kind::Raise))
    );
}

#[test]
fn each_run_of_a_declaration_makes_another_exception() {
    let term =
        "let make () = let exception E in ((fun () -> raise E), fun f -> try f () with E -> 1) in
        let (throw1, catch1) = make () in let (_, catch2) = make () in
        (catch1 throw1, try catch2 throw1 with _ -> 2)";
    let results = Value::Tuple(vec![int(1), int(2)]);
    assert_eq!(last_action(term, Hos, &[]), Some(answer(0, results)));
}

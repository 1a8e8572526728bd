//! Shared cells: aliasing, what O may write, and what it may see.

use super::{GOS_ERR, GOSC, HOS, HOS_ERR, HOSC, fill, holds_only_with, near_miss, proved};

#[test]
fn two_of_os_cells_may_be_one() {
    let pair = "fun (a, b : int ref * int ref) -> a := 1; b := @ ||| fun (a, b) -> b := @; a := 1";
    holds_only_with(HOSC, pair, ["1", "2"]);
}

#[test]
fn a_cell_from_an_earlier_move_may_come_again() {
    let pair = "fun (a : int ref) (b : int ref) -> a := 0; @; !a ||| fun a b -> a := 0; @; 0";
    holds_only_with(GOS_ERR, pair, ["b := 0", "b := 1"]);
}

#[test]
fn o_writes_a_shared_cell_during_a_callback() {
    let pair = "r : int ref, f : unit -> unit |- r := 1; @; !r ||| r := 1; @; 1";
    for question in [HOSC, GOSC, HOS, GOS_ERR] {
        holds_only_with(question, pair, ["()", "f ()"]);
    }
}

#[test]
fn a_cell_is_private_until_it_is_disclosed() {
    let pair = "let c = ref 0 in (fun () -> @), (fun () -> !c) ||| let c = ref 0 in (fun () -> @), (fun () -> 0)";
    for question in [HOSC, GOS_ERR] {
        holds_only_with(question, pair, ["ref !c", "c"]);
    }
}

#[test]
fn a_cell_stays_shared_when_it_is_out_of_view() {
    let pair = "f : int ref -> unit, g : unit -> unit |-
        let c = ref 0 in f @; c := 0; g (); !c ||| let c = ref 0 in f @; c := 0; g (); 0";
    holds_only_with(GOS_ERR, pair, ["(ref 0)", "c"]);
}

#[test]
fn new_cells_are_paired_one_to_one() {
    let pair = "fun () -> let a = ref 0 in let b = ref 0 in (a, b, a) ||| fun () -> let a = ref 0 in let b = ref 0 in @";
    holds_only_with(HOSC, pair, ["(b, a, b)", "(b, a, a)"]);
}

#[test]
fn a_terms_own_cells_stay_distinct_once_shared() {
    let pair = "let a = ref 0 in let b = @ in (a, b, fun () -> a := 1; b := 2)
        ||| let a = ref 0 in let b = @ in (a, b, fun () -> b := 2; a := 1)";
    holds_only_with(HOSC, pair, ["ref 0", "a"]);
}

#[test]
fn o_can_pass_back_a_cell_that_it_was_given() {
    let pair = "let c = ref 0 in (@, fun (r : int ref) -> r == c) ||| let c = ref 0 in (@, fun (_ : int ref) -> false)";
    holds_only_with(HOSC, pair, ["ref 0", "c"]);
}

#[test]
fn a_cell_discloses_the_cells_and_functions_that_it_holds() {
    let cell = "let c = ref 0 in (ref @, fun () -> !c) ||| let c = ref 0 in (ref @, fun () -> 0)";
    holds_only_with(HOSC, cell, ["(ref 0)", "c"]);
    let function =
        "fun (r : (int -> int) ref) -> r := (fun x -> x + x) ||| fun r -> r := (fun x -> @)";
    holds_only_with(HOS, function, ["2 * x", "x * x"]);
}

#[test]
fn a_write_to_a_lost_cell_may_be_seen() {
    let pair = "let now = ref (ref 0) in
        (fun () -> let c = !now in (c, fun () -> c := 1)), (fun () -> now := ref 0)
        ||| let now = ref (ref 0) in let epoch = ref 0 in
        (fun () -> let c = !now in let made = !epoch in (c, fun () -> c := if made = !epoch then 1 else 2)),
        (fun () -> now := ref 0; incr epoch)";
    near_miss(HOSC, pair);
}

#[test]
fn loops_and_recursions_carry_the_shared_cells() {
    let pair = "fun (r : int ref) n -> if n >= 0 then r := !r + 2 * n
        ||| fun r n -> for i = 1 to n do r := !r + @ done";
    holds_only_with(HOSC, pair, ["2", "(if i = 3 then 1 else 2)"]);
    let pair = "let rec go (r : int ref) n = if n > 0 then (go r (n - 1); incr r) in go
        ||| let rec go r n = if n > 0 then (go r (n - 1); r := !r + @) in go";
    holds_only_with(HOSC, pair, ["1", "(if n = 3 then 0 else 1)"]);
}

#[test]
fn a_list_of_cells_may_repeat_one() {
    let pair = "List.iter (fun (r : int ref) -> r := !r + !r)
        ||| let rec go l = match l with [] -> () | r :: t -> @; go t in go";
    holds_only_with(
        HOSC,
        pair,
        [
            "r := 2 * !r",
            "(match t with s :: _ when s == r -> () | _ -> r := 2 * !r)",
        ],
    );
}

#[test]
fn a_call_that_changes_a_shared_cell_does_not_repeat() {
    let pair = "r : int ref |- r := 0; while !r < 30000 do incr r done ||| r := @";
    proved(HOSC, &fill(pair, "30000"));
    proved(
        HOS_ERR,
        "r : int ref |- while true do incr r done ||| diverge",
    );
}

#[test]
fn mutable_fields_are_cells_of_their_own() {
    let pair = "type p = { mutable x : int; mutable y : int };;
        fun (p, q, (r : int ref)) -> p.x <- 1; @ ||| fun (p, q, r) -> @; p.x <- 1";
    holds_only_with(HOSC, pair, ["q.y <- 2; r := 3", "q.x <- 2; r := 3"]);
    let pair = "type p = { mutable x : int; mutable y : int };;
        fun (p, q, (s : p)) -> p.x <- 1; p.y <- 1; q.x <- 2; @.y <- 2; p.x = p.y
        ||| fun (p, q, (s : p)) -> p.x <- 1; p.y <- 1; q.x <- 2; @.y <- 2; true";
    holds_only_with(HOSC, pair, ["q", "s"]);
}

#[test]
fn a_cell_with_forgotten_contents_is_not_dropped() {
    let term = r#"
        let now = ref (ref 0) in
        (fun () -> let c = !now in fun (r, b, s, u, n) ->
           if n > 20 then (r := !c; s := "a"; u := (); for _ = 1 to n do b := true done)),
        (fun () -> !now := @; now := ref 0)"#;
    near_miss(
        HOSC,
        &format!("{} ||| {}", fill(term, "0"), fill(term, "1")),
    );
}

#[test]
fn positions_differ_by_the_records_that_o_could_pass_again() {
    // While `f` runs, the term holds the field `x` but not its record.
    let term = "
        let p = { x = 0; id = if b then 1 else 0 } in let q = ref None in
        p.x <- (let r = f p in q := Some r; r.x <- 0; 7);
        match !q with Some r -> @ | None -> false";
    let header = "type r = { mutable x : int; id : int };; b : bool, f : r -> r |-";
    let (left, right) = (fill(term, "r.x = 7 && r.id = 0"), fill(term, "false"));
    near_miss(HOS, &format!("{header} {left} ||| {right}"));
}

#[test]
fn a_terms_own_record_may_come_back_with_all_its_fields() {
    let pair = "type p = { mutable x : int; mutable y : int };; f : p -> p |-
        let p = { x = 0; y = 0 } in let q = f p in p.x <- 0; p.y <- 0; q.x <- 1; q.y <- 1; p.x + p.y < 2
        ||| let p = { x = 0; y = 0 } in let q = f p in p.x <- 0; p.y <- 0; q.x <- 1; q.y <- 1; true";
    near_miss(HOS, pair);
}

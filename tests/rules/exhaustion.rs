//! The refuter's proofs: the positions that it merges, and the moves that it spares O.

use ctxeq::{Method, Question, Verdict};

use super::{AMPLE, GOS_ERR, HOS, HOSC, fill, near_miss, verdict_without};

#[track_caller]
fn exhausted(question: Question, pair: &str) {
    let verdict = verdict_without(Method::Prover, AMPLE, question, pair);
    assert!(
        matches!(verdict, Verdict::Proved(_)),
        "the search for {question:?} was not exhaustive for {pair}"
    );
}

#[test]
fn positions_differ_by_the_constraints_that_still_matter() {
    let pair = "
        let s = ref 0 in
        (fun n -> if n > 5 then s := n else if n < @ then s := n), (fun () -> !s <> -7)
        ||| (fun (n : int) -> ()), (fun () -> true)";
    exhausted(HOSC, &fill(pair, "-7"));
    near_miss(HOSC, &fill(pair, "-6"));
}

#[test]
fn a_name_is_a_copy_only_if_it_is_one_on_both_sides() {
    let pair = "
        let c = ref 0 in let get () = !c in fun () -> get
        ||| let c = ref 0 in let get () = !c in let other () = !c + 1 in let again = ref false in
        fun () -> if !again then @ else (again := true; get)";
    exhausted(HOSC, &fill(pair, "get"));
    near_miss(HOSC, &fill(pair, "other"));
}

#[test]
fn a_name_is_used_at_once_only_if_it_reaches_no_cell_on_either_side() {
    let pair = "
        fun () -> fun () -> 1
        ||| fun () -> let c = ref 0 in fun () -> @";
    exhausted(HOSC, &fill(pair, "1"));
    near_miss(HOSC, &fill(pair, "c := !c + 1; !c"));
}

#[test]
fn a_name_without_cells_can_bring_others_into_view() {
    let pair = "
        g : (unit -> unit) * (unit -> unit) -> unit |-
        let busy = ref false in let armed = ref false in
        fun (h : unit -> unit) ->
          if !busy then !armed
          else (busy := true; g ((fun () -> h ()), (fun () -> armed := true)); diverge)
        ||| let busy = ref false in
        fun (h : unit -> unit) ->
          if !busy then false
          else (busy := true; g ((fun () -> h ()), (fun () -> ())); diverge)";
    near_miss(GOS_ERR, pair);
}

#[test]
fn a_name_without_cells_can_complete_the_trace_by_a_throw() {
    let pair = "
        f : int -> unit, g : (unit -> unit) -> unit |-
        callcc (fun k -> g (fun () -> throw () to k); f 0; diverge)
        ||| callcc (fun k -> g (fun () -> throw () to k); f 1; diverge)";
    near_miss(HOS, pair);
}

#[test]
fn pending_continuations_are_told_apart_however_deep_they_lie() {
    // The terms part only on returning to the outermost of three calls, if its argument was 1.
    let pair = "
        let d = ref 0 in let deepest = ref 0 in
        fun (f, one) ->
          if !d = 3 then false
          else (d := !d + 1; deepest := !d; let mine = ref (one && !d = 1) in f (); d := !d - 1; !mine && !deepest = @)
        ||| let d = ref 0 in
        fun (f, (one : bool)) -> if !d = 3 then false else (d := !d + 1; f (); d := !d - 1; false)";
    for question in [HOS, GOS_ERR] {
        near_miss(question, &fill(pair, "3"));
        exhausted(question, &fill(pair, "4"));
    }
}

//! What may happen while a callback is open, under each class of contexts.

use super::{GOS_ERR, GOSC, HOS, HOS_ERR, HOSC, fill, near_miss, proved};

#[test]
fn any_step_may_come_during_a_callback() {
    let pair = "
        let x = ref 0 in fun f -> @; f (); x := 1; f (); !x
        ||| fun (f : unit -> unit) -> f (); f (); 1";
    proved(HOSC, &fill(pair, "()"));
    near_miss(HOSC, &fill(pair, "x := 0"));
}

#[test]
fn a_continuation_may_be_resumed_twice() {
    let pair = "
        fun f -> let c = ref 0 in f (); c := !c + 1; !c
        ||| fun (f : unit -> unit) -> f (); 1";
    proved(HOS, pair);
    proved(GOSC, pair);
    near_miss(HOSC, pair);
}

#[test]
fn only_complete_calls_come_during_a_bracketed_callback() {
    let pair = "
        let x = ref 0 in fun f -> x := 0; f (); x := 1; f (); let v = !x in x := @; v
        ||| fun (f : unit -> unit) -> f (); f (); 1";
    proved(HOS_ERR, &fill(pair, "1"));
    near_miss(HOS_ERR, &fill(pair, "2"));
    near_miss(GOSC, &fill(pair, "1"));
}

#[test]
fn calls_nested_in_one_that_changes_nothing_still_count() {
    let pair = "
        let x = ref 0 in
        (fun (g : (unit -> unit) -> unit) -> let live = ref true in
          g (fun () -> if !live then x := @); live := false),
        (fun f -> x := 0; f (); !x)
        ||| (fun (g : (unit -> unit) -> unit) -> g (fun () -> ())), (fun (f : unit -> unit) -> f (); 0)";
    proved(HOS_ERR, &fill(pair, "0"));
    near_miss(HOS_ERR, &fill(pair, "1"));
}

#[test]
fn a_summary_that_calls_back_is_silent_on_other_levels() {
    let pair = "
        let inside = ref false in
        (fun f -> let old = !inside in inside := true; f (); inside := old),
        (fun g -> let c = ref 0 in
          if !inside then 0 else (g (fun () -> if !inside then c := @); !c))
        ||| let inside = ref false in
        (fun f -> let old = !inside in inside := true; f (); inside := old),
        (fun g -> if !inside then 0 else (g (fun () -> ()); 0))";
    proved(HOS_ERR, &fill(pair, "0"));
    near_miss(HOS_ERR, &fill(pair, "1"));
}

#[test]
fn an_answer_out_of_turn_breaks_bracketing() {
    let pair = "
        let x = ref 0 in let out = ref (fun () -> ()) in
        (fun f -> callcc (fun k -> out := (fun () -> throw () to k); f ()); 0),
        (fun () -> x := 1; !out (); x := 0; 0),
        (fun f -> x := 0; f (); !x)
        ||| let out = ref (fun () -> ()) in
        (fun (f : unit -> unit) -> callcc (fun k -> out := (fun () -> throw () to k); f ()); 0),
        (fun () -> !out (); 0),
        (fun (f : unit -> unit) -> f (); 0)";
    near_miss(HOS_ERR, pair);
}

#[test]
fn a_throw_within_a_call_keeps_to_bracketing() {
    let pair = "
        let x = ref 0 in
        fun f -> callcc (fun k -> x := 0; f (); x := @; throw () to k); f (); !x
        ||| fun (f : unit -> unit) -> f (); f (); 1";
    proved(HOS_ERR, &fill(pair, "1"));
    near_miss(HOS_ERR, &fill(pair, "!x + 1"));
}

#[test]
fn a_throw_within_a_call_keeps_to_visibility() {
    let pair = "
        f : unit -> unit |-
        let x = ref 0 in fun () -> callcc (fun k -> x := !x + 1; f (); x := !x - 1; throw !x to k)
        ||| fun () -> f (); 0";
    proved(GOSC, pair);
    proved(GOS_ERR, pair);
    near_miss(HOS_ERR, pair);
}

#[test]
fn a_throw_to_the_initial_continuation_abandons_pending_calls() {
    let pair = "
        g : (unit -> unit) -> unit |-
        let x = ref 0 in callcc (fun k -> g (fun () -> x := 1; @); if !x = 1 then diverge)
        ||| callcc (fun k -> g (fun () -> @))";
    proved(HOS_ERR, &fill(pair, "throw () to k"));
    near_miss(HOS_ERR, &fill(pair, "()"));
    near_miss(HOSC, &fill(pair, "throw () to k"));
}

#[test]
fn levels_past_the_sight_are_hidden() {
    let pair = "
        f : unit -> unit |-
        let x = ref 0 in fun () -> x := !x + 1; f (); x := !x - 1; !x
        ||| fun () -> f (); 0";
    proved(GOSC, pair);
    proved(GOS_ERR, pair);
    near_miss(HOS_ERR, pair);
}

#[test]
fn levels_within_the_sight_are_not_hidden() {
    let pair = "
        f : unit -> unit |-
        let x = ref 0 in fun (h : unit -> unit) -> x := !x + 1; @ (); x := !x - 1; !x
        ||| fun (h : unit -> unit) -> @ (); 0";
    proved(GOS_ERR, &fill(pair, "f"));
    near_miss(GOS_ERR, &fill(pair, "h"));
    near_miss(GOSC, &fill(pair, "h"));
}

#[test]
fn a_callback_that_discloses_a_function_hides_nothing() {
    let pair = "
        g : (unit -> unit) -> unit |-
        let x = ref 0 in fun () -> x := 0; g (fun () -> x := @); !x
        ||| fun () -> g (fun () -> ()); 0";
    proved(GOS_ERR, &fill(pair, "0"));
    near_miss(GOS_ERR, &fill(pair, "1"));
    near_miss(GOSC, &fill(pair, "1"));
}

#[test]
fn a_stored_function_brings_hidden_names_into_view() {
    let pair = "
        let s = ref (fun () -> ()) in
        (fun (h : unit -> unit) -> s := h),
        (fun () -> let busy = ref false in
          fun () -> if !busy then 1 else (busy := true; !s (); busy := false; 0))
        ||| let s = ref (fun () -> ()) in
        (fun (h : unit -> unit) -> s := h), (fun () -> fun () -> !s (); 0)";
    near_miss(GOS_ERR, pair);
    near_miss(GOSC, pair);
}

#[test]
fn an_outer_callback_may_be_answered_while_inner_calls_are_open() {
    let pair = "
        let x = ref 0 in
        (fun f -> let old = !x in x := 1; f (); x := old), (fun f -> let old = !x in f (); !x = old)
        ||| (fun (f : unit -> unit) -> f ()), (fun (f : unit -> unit) -> f (); true)";
    proved(GOS_ERR, pair);
    near_miss(GOSC, pair);
}

#[test]
fn a_function_in_an_answer_brings_the_continuation_back_into_view() {
    let pair = "
        fun (f : unit -> unit -> unit) -> let c = ref 0 in let h = f () in c := !c + 1; h (); !c
        ||| fun (f : unit -> unit -> unit) -> let h = f () in h (); 1";
    proved(GOS_ERR, pair);
    near_miss(GOSC, pair);
}

#[test]
fn a_call_followed_step_by_step_still_ends_as_its_summary_says() {
    let pair = "
        let d = ref 0 in
        fun g -> let c = ref 0 in d := !d + 1; let e = !d in
          g (fun () -> @); let same = !d = e && !c = 0 in d := !d - 1; same
        ||| fun g -> g (fun () -> ()); true";
    proved(HOS, &fill(pair, "c := 0"));
    near_miss(HOS, &fill(pair, "if !d > e then c := 1"));
}

#[test]
fn what_a_callback_discloses_leaves_the_view_with_its_answer() {
    let pair = "
        fun f -> let x = ref 0 in let h = f (fun () -> !x) in x := 1; @
        ||| fun f -> let h = f (fun () -> 0) in @";
    for question in [GOSC, GOS_ERR] {
        proved(question, &fill(pair, "h + 1"));
        near_miss(question, &fill(pair, "h () + 1"));
    }
    near_miss(HOS_ERR, &fill(pair, "h + 1"));
}

#[test]
fn a_continuation_that_can_be_answered_again_must_change_nothing() {
    let pair = "
        let x = ref 0 in
        (fun f -> let n = ref 0 in let old = !x in f (); n := !n + 1; !n + !x - old),
        (fun g -> let h = g () in @; h () + 1)
        ||| (fun f -> f (); 1), (fun g -> let h = g () in h () + 1)";
    proved(GOSC, &fill(pair, "x := !x"));
    let pair = "
        let x = ref 0 in
        (fun f -> let old = !x in f (); !x = old),
        (fun g -> let h = g () in @; h () + 1)
        ||| (fun f -> f (); true), (fun g -> let h = g () in h () + 1)";
    near_miss(GOSC, &fill(pair, "x := !x + 1"));
}

//! Exceptions: each rule for callbacks and recursions, with a second way for a call to end.

use super::{GOS_ERR, GOSC, HOS, HOS_ERR, HOSC, fill, holds_only_with, near_miss, proved};

#[test]
fn a_raise_is_no_answer() {
    let pair = "fun (e : exn) -> (raise e : exn) ||| fun e -> @";
    holds_only_with(
        HOSC,
        pair,
        ["try raise e with x -> raise x", "try raise e with x -> x"],
    );
}

#[test]
fn a_call_that_ends_by_raising_has_a_summary_too() {
    let pair = "exception E;; let x = ref 0 in fun f -> x := 0; @; x := 1; f (); !x ||| fun f -> f (); f (); 1";
    for question in [HOS, GOS_ERR] {
        holds_only_with(
            question,
            pair,
            ["(try f () with e -> x := 1; raise e)", "f ()"],
        );
    }
}

#[test]
fn o_has_exceptions_of_its_own() {
    let pair = "fun f -> try f () with _ -> 0 ||| fun f -> try f () with Exit | Not_found | Failure _ | Invalid_argument _ -> 0 @";
    holds_only_with(HOSC, pair, ["| e -> 0", ""]);
}

#[test]
fn o_can_raise_a_local_exception_only_once_it_has_seen_it() {
    let pair =
        "let exception Mine in ((fun () -> (raise @ : unit)), fun f -> try f () with Mine -> 0)
        ||| let exception Mine in ((fun () -> (raise @ : unit)), fun f -> f ())";
    for question in [HOSC, HOS_ERR] {
        holds_only_with(question, pair, ["Exit", "Mine"]);
    }
}

#[test]
fn each_declaration_makes_a_new_local_exception() {
    let pair =
        "let make () = let exception E in (E, fun e -> match e with E -> true | _ -> false) in
        let (e, is_e) = make () in let (f, _) = make () in is_e @ ||| true";
    holds_only_with(HOSC, pair, ["e", "f"]);
}

#[test]
fn a_function_in_an_exception_brings_the_continuation_back_into_view() {
    let pair = "exception E of @;; fun (f : unit -> unit) -> (try f () with E g -> use); 1
        ||| fun f -> let c = ref 0 in (try f () with E g -> incr c; use); max 1 !c";
    proved(GOSC, &fill(pair, "int").replace("use", "()"));
    near_miss(GOSC, &fill(pair, "(unit -> unit)").replace("use", "g ()"));
}

#[test]
fn a_side_that_has_parted_can_complete_by_raising() {
    let pair = "exception E;; f : unit -> unit |- (@; diverge : unit) ||| diverge";
    holds_only_with(HOS, pair, ["(try f () with _ -> ())", "f ()"]);
}

#[test]
fn a_summarised_call_may_raise_to_its_caller() {
    let pair = "let rec sum l = match l with [] -> 0 | x :: t -> if x < 0 then raise Exit else x + sum t in
        fun l -> try sum l with Exit -> -1
        ||| let rec sum l = match l with [] -> 0 | x :: t -> if x < 0 then raise Exit else let s = @ in s + x in
        fun l -> try sum l with Exit -> -1";
    holds_only_with(HOSC, pair, ["sum t", "(try sum t with Exit -> 0)"]);
}

#[test]
fn a_call_that_raises_is_not_taken_to_return() {
    let pair = "let rec count l = match l with [] -> 0 | x :: t -> if @ then raise Exit else 1 + count t in
        fun (l : int list) -> count (List.rev l) ||| fun l -> List.length l";
    holds_only_with(HOSC, pair, ["x > x", "x = 7"]);
}

#[test]
fn a_local_exception_may_pass_through_o_to_any_handler() {
    let term = |raised, caught| {
        format!(
            "fun f -> let exception E of int in try f (fun x -> raise (E {raised})) with E x -> {caught}"
        )
    };
    let pair = format!("{} ||| {}", term("x", "x + 0"), term("(x + 1)", "@"));
    holds_only_with(HOSC, &pair, ["x - 1", "x"]);
    // One call's exception is not another's.
    let shared = "let exception E of int in fun f -> try f (fun x -> raise (E x)) with E x -> x";
    near_miss(HOSC, &format!("{} ||| {shared}", term("x", "x")));
}

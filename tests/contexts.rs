//! What a distinguishing context contains, and what it does without.

pub mod common;

use std::fs;

use ctxeq::Contexts::{self, Gos, Gosc, Hos, Hosc};
use ctxeq::Observe::{self, Err, Ter};

/// The context, once it is seen to stay in its class and its two closed programs have been run.
fn checked(name: &str, text: &str, contexts: Contexts, observe: Observe) -> String {
    let home = tempfile::tempdir().unwrap();
    fs::write(home.path().join(name), text).unwrap();
    let ctxeq =
        |arguments: String| common::run(common::command(&arguments).current_dir(home.path()), "");
    let question = format!("--contexts {contexts} --observe {observe} --timeout 60");
    let run = ctxeq(format!(
        "check {name} {question} --emit-context . --format json"
    ));
    let witness = &run.results()[0]["witness"];
    let context = witness["context"].as_str().expect("not refuted");

    let has_control = context.contains("callcc") || context.contains("throw");
    assert!(!has_control || matches!(contexts, Hosc | Gosc), "{context}");
    let is_ground = !context.contains("ref (fun") && !context.contains("saved_a");
    assert!(is_ground || matches!(contexts, Hosc | Hos), "{context}");
    for side in ["left", "right"] {
        let ending = ctxeq(format!("run {side}.hosc --steps 1000000"));
        assert_ne!(ending.status, 2, "{}", ending.stderr);
        let observed = ending
            .stdout
            .starts_with(if observe == Ter { "value" } else { "err" });
        assert_eq!(observed, witness["side"] == side, "{context}");
    }
    context.into()
}

/// On one line.
fn context_of(text: &str, contexts: Contexts, observe: Observe) -> String {
    let context = checked("pair.hosc", text, contexts, observe);
    context.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn only_the_value_at_the_parting_is_checked() {
    let text = "(1, fun x -> x + 1) ||| (1, fun x -> x + 2)";
    let start = "let (_, g1) = [.] in let x = g1 0 in";
    assert_eq!(
        context_of(text, Gos, Ter),
        format!("{start} if x <> 1 then diverge")
    );
    assert_eq!(
        context_of(text, Gos, Err),
        format!("{start} if x = 1 then err ()")
    );
}

#[test]
fn a_term_that_diverges_needs_no_check() {
    assert_eq!(context_of("() ||| diverge", Hosc, Ter), "[.]");
    let endless = "fun () -> () ||| let rec go () = go () in go";
    assert_eq!(context_of(endless, Hosc, Ter), "let g1 = [.] in g1 ()");
}

#[test]
fn callcc_is_used_only_where_direct_style_fails() {
    let returns = context_of("f : int -> unit |- f 1 ||| f 2", Hosc, Ter);
    assert_eq!(returns, "let f = fun x -> if x <> 1 then diverge in [.]");
    let stuck = context_of(
        "f : unit -> unit |- f (); diverge ||| (diverge : unit)",
        Gosc,
        Ter,
    );
    assert_eq!(
        stuck,
        "callcc (fun exit -> let f = fun () -> throw () to exit in [.])"
    );
}

#[test]
fn a_name_out_of_view_is_stored() {
    let text = |last: &str| {
        format!("let x = ref false in f (fun () -> if !x then {last} else 0); x := true")
    };
    let pair = format!(
        "f : (unit -> int) -> unit |- {} ||| {}",
        text("1"),
        text("2")
    );
    assert!(context_of(&pair, Hos, Ter).contains("saved_g1 := g1"));
}

#[test]
fn calls_in_another_order_are_noticed() {
    let text = "f : unit -> unit, g : unit -> unit |- f (); g () ||| g (); f ()";
    assert!(context_of(text, Gos, Ter).contains("if not !seen then diverge"));
}

#[test]
fn lists_are_compared_as_far_as_their_first_difference() {
    for (left, right) in [
        ("[1; 2]", "[1; 3]"),
        ("[1]", "[1; 2]"),
        ("[1; 2]", "[1]"),
        ("[(1, [true])]", "[(1, [false])]"),
    ] {
        for observe in [Ter, Err] {
            assert!(context_of(&format!("{left} ||| {right}"), Gos, observe).contains("match"));
        }
    }
}

#[test]
fn free_variables_hide_none_of_the_contexts_names() {
    let text = "err : unit -> unit, n1 : int, unused : int |- err (); err (); n1 ||| err (); n1";
    let context = context_of(text, Gos, Err);
    assert!(context.starts_with("let err' = err in"), "{context}");
    assert!(!context.contains("unused"), "{context}");
}

#[test]
fn hobbits_terms_are_translated_for_the_closed_programs() {
    let term = |last: &str| {
        format!(
            "fun to -> ref to = (1, 2, 3) in to := (!to)[1/3 := to + 1];
             let rec down n = if n <= 0 then [] else (n, true) :: down (n - 1) in
             if (false && (to := (0, 5, 0); true)) || (down 2 == down 1) then 0
             else if (true => (down 1 <> [])) then (!to)[1/3] + {last} else 0"
        )
    };
    let text = format!("{} ||| {}", term("0"), term("(!to)[0/3] + 1"));
    assert!(checked("pair.bils", &text, Hos, Ter).contains("if x <> 5 then diverge"));
}

/// The pair's context under these contexts and `ter` has each of the parts.
#[track_caller]
fn assert_has(pair: &str, contexts: Contexts, parts: &[&str]) {
    let context = context_of(pair, contexts, Ter);
    for part in parts {
        assert!(context.contains(part), "no `{part}` in {context}");
    }
    context_of(pair, contexts, Err);
}

#[test]
fn one_cell_is_passed_twice() {
    let pair = "fun (a, b) -> a := 1; b := 2 ||| fun (a, b) -> b := 2; a := 1";
    assert_has(pair, Gos, &["let r1 = ref 0 in g1 (r1, r1); if !r1 <> "]);
}

#[test]
fn cells_are_told_apart_by_identity() {
    let pair = "let r = ref 0 in fun () -> r ||| fun () -> ref 0";
    assert_has(pair, Gos, &["if x != r1 then diverge"]);
    let pair = "fun () -> Some (ref 0) ||| let r = ref 0 in fun () -> Some r";
    assert_has(pair, Gos, &["Some y -> ", "if y == r1 then diverge"]);
}

#[test]
fn records_that_hold_functions_are_told_apart_by_a_write() {
    let make = "{ count = 0; step = (fun () -> ()) }";
    let pair = format!(
        "type t = {{ mutable count : int; step : unit -> unit }};;
         let it = {make} in fun () -> it ||| fun () -> {make}"
    );
    assert_has(&pair, Gos, &["x.count <- r1.count + 1"]);
}

#[test]
fn a_record_that_passes_again_keeps_its_functions() {
    let term = |n| format!("fun (a, b) -> a.n <- 1; b.n <- 2; if a.n = 2 then b.step {n}");
    let types = "type t = { mutable n : int; step : int -> unit };;";
    let pair = format!("{types} {} ||| {}", term(1), term(2));
    assert_has(&pair, Hos, &["step = (fun x ->", "g1 (r1, r1)"]);
}

#[test]
fn a_cell_out_of_view_is_kept_in_a_ground_reference() {
    let term = |last| format!("let r = ref 0 in f r; r := 0; g (); {last}");
    let pair = format!(
        "f : int ref -> unit, g : unit -> unit |- {} ||| {}",
        term("!r"),
        term("0")
    );
    assert_has(&pair, Gos, &["saved_r1 := [r1]", "(get saved_r1) := "]);
}

#[test]
fn functions_pass_both_ways_through_a_cell() {
    let pair = "ref (fun () -> 1) ||| ref (fun () -> 2)";
    assert_has(pair, Hos, &["let g1 = !r1 in"]);
    let pair = "h : (int -> unit) ref |- !h 1 ||| !h 2";
    assert_has(pair, Hos, &["r1 := (fun x -> if x <> 1 then diverge)"]);
}

#[test]
fn a_record_may_hold_itself() {
    let pair = "type t = { mutable next : t option };;
        fun a -> (match a.next with Some b -> a = b | None -> false) ||| fun _ -> false";
    assert_has(pair, Gos, &["r1.next <- Some r1"]);
}

#[test]
fn continuations_pass_both_ways() {
    let pair = "k : int cont |- (throw 1 to k : unit) ||| throw 2 to k";
    assert_has(pair, Gosc, &["cont (fun x -> if x <> 1 then diverge"]);
    let pair = "f : int cont -> unit |- callcc (fun k -> f k; 0) ||| callcc (fun k -> f k; 0) * 2";
    assert_has(pair, Gosc, &["fun c1 -> throw "]);
}

#[test]
fn an_exception_is_told_from_a_result_and_from_another_exception() {
    assert_has("fun () -> raise Exit ||| fun () -> ()", Gos, &["try"]);
    let pair = "fun () -> (raise Exit : unit) ||| fun () -> raise Not_found";
    assert_has(pair, Gos, &["with Exit -> () | _ -> diverge"]);
    let pair = "let exception E in fun () -> (raise E : unit) ||| fun () -> raise Exit";
    assert_has(pair, Gos, &["Exit -> true"]);
}

#[test]
fn the_context_has_exceptions_of_its_own() {
    let pair = "exception Own;; fun f -> (try f () with _ -> ())
        ||| fun f -> try f () with Own | Exit | Not_found | Failure _ | Invalid_argument _ -> ()";
    assert_has(
        pair,
        Gos,
        &["let exception Own' of int in", "raise (Own' 0)"],
    );
}

#[test]
fn a_local_exception_is_caught_and_raised_again() {
    let term = |handled| {
        format!(
            "let exception E in
             ((fun () -> (raise E : unit)), fun f -> try f (); 0 with E -> {handled} | _ -> 0)"
        )
    };
    let pair = format!("{} ||| {}", term(1), term(0));
    assert_has(&pair, Gos, &["with a1 ->", "raise a1"]);
}

#[test]
fn a_module_is_opened() {
    let module = |flip| {
        format!(
            "(struct type t = int let on = 1 let flip n = {flip} let is_on n = n = 1 end
              : sig type t val on : t val flip : t -> t val is_on : t -> bool end)"
        )
    };
    let pair = format!("{} ||| {}", module("1 - n"), module("n - 1"));
    assert_has(&pair, Gos, &["let module M = [.] in", "M.flip M.on"]);
}

#[test]
fn an_exception_after_a_billion_calls_has_a_context_with_a_loop() {
    let pair = "let n = ref 0 in fun () -> incr n; if !n = 1000000000 then raise (Failure \"full\")
        ||| fun () -> ()";
    for relation in ["le", "ge"] {
        let arguments =
            format!("check - --contexts gos --relation {relation} --timeout 60 --format json");
        let run = common::run(&mut common::command(&arguments), pair);
        let context = run.results()[0]["witness"]["context"].to_string();
        assert!(
            context.contains("for i = 1 to 999999999") && context.contains("try"),
            "{context}"
        );
    }
}

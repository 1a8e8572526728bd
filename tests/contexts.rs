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
    let ground = |content: &str| content.starts_with("0 in") || content.starts_with("false in");
    let is_ground = context.split("ref ").skip(1).all(ground);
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

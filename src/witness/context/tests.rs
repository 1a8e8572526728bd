use std::sync::Arc;
use std::time::Duration;

use super::context;
use super::trial::observes;
use crate::check::check;
use crate::limits::Budget;
use crate::model::Contexts::{self, Gos, Gosc, Hos, Hosc};
use crate::model::Observe::{self, Err, Ter};
use crate::model::Value::Unit;
use crate::model::{Question, Refutation, Settings, Side, Trace, Verdict};
use crate::syntax::{self, Dialect, Program, Source};
use crate::witness::confirm;
use crate::witness::testing::{answer, call, equivalence, fun, int, program};

/// What is wrong with the witness's context, judged by the text of the two closed programs.
pub fn flaw_in_context(
    terms: &Program,
    question: Question,
    refutation: &Refutation,
) -> Option<String> {
    let (witness, text) = (&refutation.witness, &refutation.context);
    if question.contexts.bracketed() && (text.contains("callcc") || text.contains("throw")) {
        return Some(format!("control in {text}"));
    }
    let ground = |content: &str| content.starts_with("0 in") || content.starts_with("false in");
    if question.contexts.visible() && !text.split("ref ").skip(1).all(ground) {
        return Some(format!("a higher-order reference in {text}"));
    }
    Side::BOTH.into_iter().find_map(|side| {
        let closed = syntax::plug_text(terms, side.index(), text);
        let whole = program(&format!("err : unit -> unit |- {closed}"));
        let observed = observes(&whole, question.observe, 1_000_000).0 == Ok(true);
        (observed != (side == witness.side)).then(|| format!("wrong outcome of {closed}"))
    })
}

fn checked(terms: Program, contexts: Contexts, observe: Observe) -> String {
    let (terms, question) = (Arc::new(terms), equivalence(contexts, observe));
    let settings = Settings {
        timeout: Duration::from_secs(60),
        ..Settings::default()
    };
    let Verdict::Refuted(refutation) = check(&terms, &[question], &settings).remove(0).verdict
    else {
        panic!("not refuted");
    };
    assert_eq!(flaw_in_context(&terms, question, &refutation), None);
    refutation.context
}

/// On one line.
fn context_of(text: &str, contexts: Contexts, observe: Observe) -> String {
    let context = checked(program(text), contexts, observe);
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
    let terms = syntax::parse(&Source::new("test".into(), text, Dialect::Bils)).unwrap();
    assert!(checked(terms, Hos, Ter).contains("if x <> 5 then diverge"));
}

#[test]
fn a_long_trace_of_like_calls_becomes_a_loop() {
    let terms = program(
        "let n = ref 0 in fun () -> n := !n + 1; if !n = 3000 then 1 else 0 ||| fun () -> 0",
    );
    let mut actions = vec![answer(0, fun(1))];
    for n in 1..=3000 {
        actions.extend([call(1, Unit, n + 1), answer(n + 1, int((n == 3000).into()))]);
    }
    let trace = Trace {
        assignment: Vec::new(),
        actions,
    };
    // Each turn is written inside the one before, as on a worker's large stack.
    let text = stacker::grow(256 << 20, || {
        let witness = confirm(&terms, equivalence(Gos, Ter), Side::Left, trace, None, 1000)?;
        context(&terms, Ter, &witness, &Budget::new(Duration::MAX), |_| ())
    });
    let text = text.unwrap();
    assert!(
        text.contains("repeat 2999 (fun () -> let _ = g1 () in ())"),
        "{text}"
    );
}

#[test]
fn a_context_is_reported_before_it_is_shortened() {
    let terms = program("f : unit -> unit |- f (); 1 ||| 1");
    let trace = Trace {
        assignment: vec![fun(1)],
        actions: vec![call(1, Unit, 2)],
    };
    let witness = confirm(
        &terms,
        equivalence(Hosc, Err),
        Side::Left,
        trace,
        None,
        1000,
    )
    .unwrap();
    let mut reported = Vec::new();
    let no_time = Budget::new(Duration::ZERO);
    let last = context(&terms, Err, &witness, &no_time, |text| {
        reported.push(text.to_owned())
    });
    assert_eq!(reported, [last.unwrap()]);
}

//! Pins the shapes of the public types: a user's program that compiled once must go on compiling.

use std::fmt::{Debug, Display};

use ctxeq::Value::*;
use ctxeq::{
    Action, Contexts, Invariant, Observe, Pair, Player, Proof, Question, Relation, Settings, Side,
    Term, Trace, Traces, Value, Verdict, Witness,
};

fn is_plain_data<T: Clone + Debug + Eq + Send + Sync + 'static>() {}
fn is_shown<T: Display>() {}

fn verdict(text: &str) -> Verdict {
    let question = Question {
        contexts: Contexts::Hosc,
        observe: Observe::Ter,
        relation: Relation::Eq,
    };
    let mut settings = Settings::default();
    settings.timeout *= 10;
    let pair = Pair::parse("pair.hosc", text).unwrap();
    pair.check(question, &settings).verdict()
}

#[test]
fn the_types_keep_their_traits() {
    is_plain_data::<(
        Value,
        Action,
        Player,
        Trace,
        Traces,
        Verdict,
        Proof,
        Witness,
    )>();
    is_shown::<Value>();
    is_shown::<Action>();
    is_shown::<Player>();
}

#[test]
fn values_are_built_and_shown_without_annotations() {
    let unit = Value::Unit;
    assert_eq!(unit.to_string(), "()");
    let open = List(vec![Bool("n1 > 0".into())], Some("l1".into()));
    let closed = List(vec![Int("-3".into()), Int("4".into())], None);
    let value = Tuple(vec![Unit, Fun("g1".into()), open, closed]);
    assert_eq!(value.to_string(), "((), g1, (n1 > 0) :: l1, [-3; 4])");
    assert_eq!(format!("{:?}", Int("1".into())), r#"Int("1")"#);
}

#[test]
fn a_witness_is_taken_apart_by_patterns() {
    let witness = match verdict("f : int -> unit, x : int |- f x ||| f 0") {
        Verdict::Refuted(witness) => witness,
        Verdict::Proved(_) | Verdict::Unknown(_) => panic!("not refuted"),
    };
    let _: (Side, usize, bool) = (witness.side, witness.parting, witness.minimal);
    let _: (&String, &Vec<Action>) = (&witness.context, &witness.trace);
    assert_eq!(witness.assignment[0], ("f".to_owned(), Fun("f".into())));
    let Action {
        by: Player::P,
        name,
        value: Int(n),
        cont: Some(cont),
        ..
    } = &witness.trace[0]
    else {
        panic!("not a call by the term");
    };
    assert_eq!([name, cont], ["f", "c1"]);
    assert_eq!(witness.trace[0].to_string(), format!("f({n}, c1)"));
}

#[test]
fn a_proof_keeps_its_fields() {
    let Verdict::Proved(proof) = verdict("1 ||| 1") else {
        panic!("not proved");
    };
    let _: (String, Option<String>) = (proof.method, proof.certificate);
    let _: [Vec<Invariant>; 2] = [proof.invariants, proof.rankings];
}

#[test]
fn listed_traces_keep_their_fields() {
    let term = Term::parse("term.hosc", "fun n -> n + 1").unwrap();
    let listed: Traces = term.traces(Contexts::Hos, 3, 10, &Settings::default());
    assert!(listed.exhaustive);
    let Trace {
        actions,
        constraints,
        ..
    } = &listed.traces[0];
    let shown = |action: &Action| format!("{} {action}", action.by);
    let shown: Vec<_> = actions.iter().map(shown).collect();
    assert_eq!(shown, ["P c0(g1)", "O g1(n1, c1)", "P c1(n1 + 1)"]);
    assert_eq!(*constraints, Vec::<String>::new());
}

#[test]
fn data_are_taken_apart_by_patterns() {
    let pair =
        r#"type r = { s : string; f : unit -> unit };; Some { f = ignore; s = "a\n" } ||| diverge"#;
    let Verdict::Refuted(witness) = verdict(pair) else {
        panic!("not refuted");
    };
    let Variant(name, Some(record)) = witness.trace[0].value.clone() else {
        panic!("not a variant");
    };
    let fields = [("s", Str("a\n".into())), ("f", Fun("g1".into()))];
    let fields = fields.map(|(name, value)| (name.to_owned(), value.into()));
    assert_eq!(
        (&*name, record.into_value()),
        ("Some", Record(fields.into()))
    );
}

#[test]
fn deep_data_need_no_stack() {
    let successor = |inner: Value, _| Variant("S".into(), Some(inner.into()));
    let deep = (0..100_000).fold(Data("d1".into()), successor);
    assert!(deep.clone() == deep);
    assert_eq!(deep.to_string().len(), 4 * 100_000);
    assert!(format!("{deep:#?}").contains("d1"));
}

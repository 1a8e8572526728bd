//! Modules and the choice of semantics, through the library.

use ctxeq::{
    Contexts, Modules, Observe, Pair, Question, Relation, Semantics, Settings, Term, Verdict,
};

fn verdict(pair: &Pair) -> Verdict {
    let question = Question {
        contexts: Contexts::Hos,
        observe: Observe::Ter,
        relation: Relation::Eq,
    };
    pair.check(question, &Settings::default()).verdict()
}

#[test]
fn modules_give_a_pair_for_any_of_their_values() {
    let (old, new) = (
        ("old", "let a = 1 let b = 2"),
        ("new", "let a = 1 let b = 3"),
    );
    let modules = Modules::parse(old, new, Some(("both", "val b : int val a : int"))).unwrap();
    assert_eq!(modules.values(), ["b", "a"]);
    assert!(matches!(
        verdict(&modules.pair(&["a"]).unwrap()),
        Verdict::Proved(_)
    ));
    let Verdict::Refuted(witness) = verdict(&modules.pair(modules.values()).unwrap()) else {
        panic!("b differs");
    };
    assert!(witness.context.contains("Subject.b"), "{}", witness.context);
    let error = modules.pair(&["c"]).unwrap_err();
    assert_eq!(error.to_string(), "both: the interface has no value `c`");
    let error = Modules::parse(old, ("new", "let = 1"), None).unwrap_err();
    assert!(error.to_string().starts_with("new:1:"), "{error}");
}

#[test]
fn terms_take_either_semantics() {
    let text = "(-7) / 2 ||| -3";
    let with = |semantics| verdict(&Pair::parse_with("a.hosc", text, semantics).unwrap());
    assert!(matches!(with(Semantics::Ocaml), Verdict::Proved(_)));
    assert!(matches!(with(Semantics::Paper), Verdict::Refuted(_)));
    assert!(Term::parse_with("a.bils", "1", Semantics::Ocaml).is_err());
    // A name does not change what `parse` has always read.
    assert!(matches!(
        verdict(&Pair::parse("a.ml", text).unwrap()),
        Verdict::Refuted(_)
    ));
}

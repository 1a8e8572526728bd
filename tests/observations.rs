//! Hobbit's `_sync_`, which is an observation unless its argument is written `()`.

pub mod common;

use common::Run;

/// Runs the command on these files, in a folder of their own.
fn on(arguments: &str, files: &[(&str, &str)]) -> Run {
    let folder = tempfile::tempdir().unwrap();
    let mut command = common::command(arguments);
    for (name, text) in files {
        std::fs::write(folder.path().join(name), text).unwrap();
        command.arg(name);
    }
    common::run(command.current_dir(folder.path()), "")
}

#[test]
fn only_a_written_unit_goes_unobserved() {
    for (text, status) in [
        ("_sync_ (); 1 ||| 1", 0),
        ("_sync_ { w | true } ( (* nothing *) ); 1 ||| 1", 0),
        ("_sync_ (); _sync_ (1 + 1) ||| _sync_ {} 2", 0),
        ("_sync_ (()); 1 ||| 1", 1),
        ("let u = () in _sync_ u ||| ()", 1),
        ("let f = _sync_ in f 1 ||| ()", 1),
        ("() ||| _sync_ {} (fun x -> x + 1)", 1),
        ("_sync_ 1; _sync_ 2 ||| _sync_ 2; _sync_ 1", 1),
    ] {
        let run = on("check", &[("t.bils", text)]);
        assert_eq!(run.status, status, "{text}: {}", run.stderr);
    }
}

#[test]
fn a_witness_assigns_the_observer_and_its_context_binds_it() {
    let text = "fun level -> _sync_ (level > 0); level ||| fun level -> _sync_ (true); level";
    for result in on("check --contexts all --format json", &[("t.bils", text)]).results() {
        let witness = &result["witness"];
        let observer = &witness["assignment"]["_sync_"]["fun"];
        assert!(observer.is_string(), "{result}");
        assert_eq!(&witness["trace"][2]["name"], observer);
        assert!(witness["context"].as_str().unwrap().contains("let _sync_ "));
    }
}

#[test]
fn a_hosc_file_may_declare_the_same_variable() {
    let against = |text| on("check", &[("l.bils", "_sync_ 1"), ("r.hosc", text)]).status;
    assert_eq!(against("_sync_ : int -> unit |- _sync_ 1"), 0);
    assert_eq!(against("_sync_ : int -> unit |- _sync_ 2"), 1);
    assert_eq!(against("_sync_ : int -> int |- 1"), 2);
}

#[test]
fn the_observer_is_a_free_variable_of_one_known_type() {
    for (command, text, words) in [
        ("check", "_sync_ 1 ||| _sync_ true", "`int` is expected"),
        ("run", "_sync_ 1", "only a closed program"),
    ] {
        let run = on(command, &[("t.bils", text)]);
        assert!(
            run.status == 2 && run.stderr.contains(words),
            "{}",
            run.stderr
        );
    }
}

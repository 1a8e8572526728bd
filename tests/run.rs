//! `ctxeq run`.

pub mod common;

fn run(flags: &str, program: &str) -> (i32, String) {
    let run = common::ctxeq(&format!("run - {flags}"), program);
    (run.status, (run.stdout + &run.stderr).trim_end().to_owned())
}

#[test]
fn a_value_of_any_type_is_shown() {
    let program = "(-7 / 2, [true; false], [], ref 0, (), fun x -> x)";
    assert_eq!(
        run("", program),
        (0, "value: (-4, [true; false], [], <ref>, (), <fun>)".into())
    );
    let json = r#"{"schema":1,"result":"value","value":"3"}"#;
    assert_eq!(
        run("--format json", "1 + callcc (fun k -> throw 2 to k)"),
        (0, json.into())
    );
}

#[test]
fn err_ends_the_run_whether_declared_or_not() {
    for program in ["err (); diverge", "err : unit -> unit |- err (); 1"] {
        assert_eq!(
            run("", program),
            (1, "err: the program calls err ()".into())
        );
    }
}

#[test]
fn divergence_is_reported_only_when_shown() {
    for program in [
        "diverge",
        "1 / 0",
        "let rec f n = if n = 0 then 0 else f (n - 2) in f 7",
    ] {
        assert_eq!(
            run("--steps 5000", program),
            (1, "diverges: the program never ends".into())
        );
    }
    let slow = "let rec f n = if n = 0 then 0 else f (n - 2) in f 600000";
    assert_eq!(run("--steps 5000", slow).0, 3);
    assert_eq!(run("", slow), (0, "value: 0".into()));
}

#[test]
fn only_one_closed_term_is_run() {
    for (program, cause) in [
        ("1 ||| 2", "second term"),
        ("n : int |- n", "closed"),
        ("err : int |- err", "closed"),
        ("x", "`x`"),
    ] {
        let (status, message) = run("", program);
        assert!(
            status == 2 && message.contains("<stdin>:1:") && message.contains(cause),
            "{message}"
        );
    }
}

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

fn value(program: &str) -> String {
    let (status, output) = run("--timeout 600", program);
    assert_eq!(status, 0, "{output}");
    output.replace("value: ", "")
}

#[test]
fn evaluation_goes_left_to_right() {
    let counter = "let r = ref 0 in let next () = r := !r + 1; !r in";
    let data = format!("{counter} (next (), next () - next (), [next (); next ()])");
    assert_eq!(value(&data), "(1, -1, [4; 5])");
    let call = format!("{counter} (let n = next () in fun m -> n - m) (next ())");
    assert_eq!(value(&call), "-1");
}

#[test]
fn division_is_euclidean() {
    for (a, b, expected) in [
        (7, 2, "(3, 1)"),
        (-7, 2, "(-4, 1)"),
        (7, -2, "(-3, 1)"),
        (-7, -2, "(4, 1)"),
    ] {
        let program = format!("let (a, b) = ({a}, {b}) in (a / b, a mod b)");
        assert_eq!(value(&program), expected);
    }
    for program in ["1 / 0", "1 mod 0", "1 + diverge"] {
        assert_eq!(run("--steps 100", program).0, 1, "{program}");
    }
}

#[test]
fn an_enormous_integer_is_not_taken_for_a_value() {
    let squaring = "let rec grow k n = if k = 0 then 0 else grow (k - 1) (n * n) in grow 30 2";
    let (status, output) = run("--timeout 600", squaring);
    assert!(status == 3 && output.contains("integer"), "{output}");
}

#[test]
fn references_are_equal_by_identity() {
    let program = "let a = ref 0 in let b = a in (a = b, a = ref 0)";
    assert_eq!(value(program), "(true, false)");
}

#[test]
fn a_continuation_can_be_resumed_many_times() {
    let program = "
        let again = ref (fun () -> ()) in
        let n = ref 0 in
        callcc (fun k -> again := (fun () -> throw () to k));
        n := !n + 1;
        if !n < 5 then !again ();
        !n";
    assert_eq!(value(program), "5");
}

#[test]
fn a_variable_is_found_under_ten_thousand_lets() {
    let lets: String = (1..=10_000)
        .map(|i| format!("let x{i} = x{} + x0 in ", i - 1))
        .collect();
    assert_eq!(value(&format!("let x0 = 1 in {lets} x10000")), "10001");
}

#[test]
fn data_are_shown_as_they_are_written() {
    let types = "type t = Leaf | Node of t * int * t  type r = { x : int; y : string option };;";
    for text in [
        "Node (Leaf, -1, Node (Leaf, 0, Leaf))",
        "[Some (Some (-1)); Some None]",
        r#"Some { x = -1; y = Some "a\"b\\c\n\001é" }"#,
    ] {
        assert_eq!(value(&format!("{types} {text}")), text);
    }
    assert_eq!(value("Some (fun x -> x)"), "Some <fun>");
}

#[test]
fn a_deep_value_is_shown_and_a_huge_one_is_cut_off() {
    let grown = |step: &str, count: usize| {
        value(&format!(
            "type t = Z | S of t | D of t * t;;
             let rec grow n v = if n = 0 then v else grow (n - 1) ({step}) in grow {count} Z"
        ))
    };
    assert_eq!(grown("S v", 100_000).len(), 4 * 100_000 - 1);
    let huge = grown("D (v, v)", 100);
    assert!(huge.starts_with("D (D (") && huge.ends_with('…') && huge.len() < 2 << 20);
}

#[test]
fn a_failed_match_or_assertion_diverges() {
    for program in ["let Some x = None in x + 1", "assert (1 > 2)"] {
        assert_eq!(run("--steps 100", program).0, 1, "{program}");
    }
}

//! Caps on the address space, threads that cannot start, and the sharing of work by steps.

pub mod common;

use std::process::{Command, Stdio};

use common::{Run, command, ctxeq};
use serde_json::Value;

/// Only Z3 shows that the test always fails.
const NEEDS_Z3: &str = "fun x y -> x * x + y * y < 2 * x * y ||| fun x y -> false";

/// Runs `ctxeq` under `ulimit -v`.
fn capped(megabytes: u64, arguments: &str, input: &str) -> Run {
    let script = format!("ulimit -v {}; exec \"$0\" {arguments}", megabytes * 1000);
    let mut shell = Command::new("sh");
    shell
        .args(["-c", &script, env!("CARGO_BIN_EXE_ctxeq")])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    common::run(&mut shell, input)
}

#[test]
fn verdicts_are_the_same_under_any_cap_on_the_address_space() {
    // The caps at which a large reservation just fits are the ones that leave no room.
    for megabytes in (400..2500).step_by(100).chain([4000, 64_000]) {
        for (arguments, input, status) in [
            ("check examples/counter.hosc", "", 0),
            ("check examples/callback-with-lock.hosc", "", 1),
            ("check - --without egg,prover", NEEDS_Z3, 0),
            ("traces examples/counter.hosc", "", 0),
        ] {
            let run = capped(megabytes, &format!("{arguments} --timeout 60"), input);
            let said = run.stdout + &run.stderr;
            assert_eq!(run.status, status, "{megabytes} MB, {arguments}: {said}");
        }
    }
}

#[test]
fn deep_terms_fit_the_stack_under_a_cap() {
    let body = "let x = x / 2 + y in ".repeat(3_000) + "x";
    let pair = format!("x : int, y : int |- {body} ||| x + 1");
    for name in ["check", "traces"] {
        let run = capped(400, &format!("{name} - --timeout 2"), &pair);
        assert!(matches!(run.status, 0 | 1 | 3), "{name}: {}", run.stderr);
    }
}

#[test]
fn a_cap_lowers_the_memory_limit() {
    let endless = "let rec f n = if n = 0 then 0 else 1 + f (n - 1) in f 1000000000";
    let run = capped(400, "run - --timeout 100", endless);
    assert!(run.stdout.contains("limit of 130 MB"), "{}", run.stderr);
}

#[test]
fn a_thread_that_cannot_start_is_named() {
    // The thread that interrupts Z3 takes the default size of stack, and none can be this large.
    let mut check = command("check - --format json --timeout 60 --without egg,prover");
    let run = common::run(check.env("RUST_MIN_STACK", "1000000000000000000"), NEEDS_Z3);
    let reason = run.results()[0]["reason"].to_string();
    assert!(
        reason.contains("a thread could not be started: "),
        "{reason}"
    );
}

#[test]
fn the_prover_does_the_same_work_on_every_run() {
    let work = || {
        let arguments = "check tests/cases/triangle-counter.hosc --without refuter --timeout 100";
        let mut result = ctxeq(&format!("{arguments} --format json"), "")
            .results()
            .remove(0);
        assert_eq!(result["verdict"], "proved");
        result["stats"]["seconds"] = Value::Null;
        result
    };
    let alone = work();
    std::thread::scope(|scope| {
        for _ in 0..8 {
            scope.spawn(|| assert_eq!(work(), alone));
        }
    });
}

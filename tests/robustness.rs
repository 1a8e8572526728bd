//! Huge and broken input, limits, signals and closed pipes, through the built program.

pub mod common;

use std::io::{BufRead, BufReader, Write};
use std::os::unix::process::ExitStatusExt;
use std::process::Command;

use common::{Run, command, ctxeq};

/// Keeps some kilobytes more with each call, for ever.
const GREEDY: &str = "let rec power n a = if n = 0 then a else power (n - 1) (a * a) in
    let big = power 15 3 in
    let rec hoard n l : int = if n < 0 then 0 else hoard (n + 1) (big + n :: l) in hoard 0 []";

/// Runs a command on a file that holds `text`.
fn on_file(arguments: &str, text: impl AsRef<[u8]>, input: &str) -> Run {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    common::run(command(arguments).arg(file.path()), input)
}

#[track_caller]
fn assert_says(run: Run, status: i32, words: &str) {
    let said = run.stdout + &run.stderr;
    assert!(
        run.status == status && said.contains(words),
        "status {}: {said:.2000}",
        run.status
    );
}

#[test]
fn what_is_no_program_is_refused_by_every_command() {
    for name in ["check", "run", "traces", "play"] {
        assert_says(ctxeq(&format!("{name} /dev/zero"), ""), 2, "limit of 4 MiB");
        assert_says(
            ctxeq(&format!("{name} examples"), ""),
            2,
            "cannot read examples",
        );
        assert_says(on_file(name, "", ""), 2, ":1:1: ");
        assert_says(
            on_file(name, b"\x7fELF\x02\x01\x01\0\0\0\xff\xfe", ""),
            2,
            "not text",
        );
    }
}

#[test]
fn an_endless_pipe_is_refused() {
    let mut child = command("check -").spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    while stdin.write_all(&[b' '; 1 << 16]).is_ok() {}
    assert_eq!(child.wait().unwrap().code(), Some(2));
}

#[test]
fn long_programs_go_through_every_command() {
    let count = 10_000;
    for body in [
        "let x = x + 1 in ".repeat(count) + "x",
        "x".to_owned() + &" + 1".repeat(count),
        "let r = ref x in ".to_owned() + &"r := !r + 1; ".repeat(count) + "!r",
        "let f () = x in ".to_owned() + &"let f () = f () + 1 in ".repeat(count) + "f ()",
        "if x < 0 then 0 else ".repeat(count) + "10000",
        format!(
            "match [{}] with [] -> 0 | n :: _ -> n",
            "10000; ".repeat(count)
        ),
    ] {
        let term = format!("let x = 0 in {body}");
        assert_says(on_file("run", &term, ""), 0, "value: 10000");
        assert_says(on_file("traces --timeout 100", &term, ""), 0, "c0(10000)");
        assert_says(on_file("play --timeout 100", &term, ""), 0, "returns 10000");
        assert_says(
            on_file("check --timeout 100", format!("{term} ||| 10000"), ""),
            0,
            "proved",
        );
        assert_says(
            on_file("check --timeout 100", format!("{term} ||| 7"), ""),
            1,
            "refuted",
        );
    }
}

#[test]
fn terms_that_double_at_each_let_stay_within_the_limits() {
    for step in [
        "let x = x * x + 1 in ",
        "let x = x + x / 3 in ",
        "let y = (x, x) in let y = (y, y) in ",
    ] {
        let pair = format!("x : int |- {} x ||| x + 1", step.repeat(200));
        for name in ["check", "traces", "play"] {
            let run = on_file(
                &format!("{name} --timeout 0.5 --memory 300"),
                &pair,
                "start x\n",
            );
            assert!(matches!(run.status, 0 | 1 | 3), "{name}: {}", run.stderr);
            assert!(!run.stderr.contains("panicked"), "{name}: {}", run.stderr);
        }
    }
}

#[test]
fn every_command_stops_at_the_memory_limit() {
    for (name, text) in [
        ("check --without prover", format!("{GREEDY} ||| 0")),
        ("run", GREEDY.into()),
        (
            "run",
            "let rec f n = if n = 0 then 0 else 1 + f (n - 1) in f 1000000000".into(),
        ),
        ("traces", GREEDY.into()),
        ("traces --format dot", GREEDY.into()),
        ("play", GREEDY.into()),
    ] {
        let run = on_file(&format!("{name} --memory 20 --timeout 100"), text, "");
        assert_says(run, 3, "the memory limit of 20 MB was reached");
    }
}

#[test]
fn a_run_stops_at_the_time_limit() {
    let slow = "let rec f n = if n = 0 then 0 else f (n - 1) in f 1000000000000";
    assert_says(
        ctxeq("run - --timeout 0.05", slow),
        3,
        "unknown: the time limit of 50ms",
    );
}

#[test]
fn a_closed_pipe_ends_every_command_quietly() {
    for arguments in [
        "check examples/counter.hosc",
        "traces examples/counter.hosc",
        "play examples/counter.hosc",
        "run -",
        "completions bash",
        "--version",
        "--help",
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let run = common::run(command(arguments).stdout(writer), "1");
        assert_eq!((run.status, run.stderr.as_str()), (0, ""), "{arguments}");
    }
}

#[test]
fn a_signal_ends_a_check_and_leaves_no_file() {
    // No solver settles a sum of three cubes, so the signal is likely to find Z3 at work.
    let pair = "fun x y z -> x * x * x + y * y * y + z * z * z = 33 ||| fun x y z -> false";
    for (name, number) in [("-INT", 2), ("-TERM", 15)] {
        let directory = tempfile::tempdir().unwrap();
        let mut child = command("check - -v --timeout 60 --emit-context")
            .arg(directory.path())
            .spawn()
            .unwrap();
        child
            .stdin
            .take()
            .unwrap()
            .write_all(pair.as_bytes())
            .unwrap();
        let mut log = BufReader::new(child.stderr.take().unwrap());
        log.read_line(&mut String::new()).unwrap();
        std::thread::sleep(std::time::Duration::from_millis(300));
        Command::new("sh")
            .arg("-c")
            .arg(format!("kill {name} {}", child.id()))
            .status()
            .unwrap();
        assert_eq!(child.wait().unwrap().signal(), Some(number));
        assert_eq!(directory.path().read_dir().unwrap().count(), 0);
    }
}

#[test]
fn the_program_describes_itself() {
    assert_says(
        ctxeq("--version", ""),
        0,
        concat!("ctxeq ", env!("CARGO_PKG_VERSION"), " (Z3 "),
    );
    assert_says(ctxeq("completions bash", ""), 0, "--emit-context");
    assert_says(ctxeq("completions dos", ""), 2, "zsh");
}

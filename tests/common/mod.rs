//! Runs the built program as a user would.

use std::io::Write;
use std::process::{Command, Stdio};

use serde_json::Value;

pub struct Run {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    /// The results of a run with `--format json`.
    pub fn results(&self) -> Vec<Value> {
        let report: Value = serde_json::from_str(&self.stdout)
            .unwrap_or_else(|error| panic!("{error} in {:?}\n{}", self.stdout, self.stderr));
        assert_eq!(report["schema"], 1);
        report["results"].as_array().unwrap().clone()
    }
}

/// `ctxeq` with these space-separated arguments, and a pipe on each standard stream.
pub fn command(arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_ctxeq"));
    command
        .args(arguments.split_whitespace())
        .current_dir(env!("CARGO_MANIFEST_DIR"))
        .env_remove("RUST_LOG")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    command
}

pub fn run_once(command: &mut Command, input: &str) -> Run {
    let mut child = command.spawn().unwrap();
    // The program may refuse its arguments and leave without reading.
    let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
    let output = child.wait_with_output().unwrap();
    Run {
        status: output.status.code().expect("ended by a signal"),
        stdout: String::from_utf8(output.stdout).unwrap(),
        stderr: String::from_utf8(output.stderr).unwrap(),
    }
}

/// Runs the command. Whatever `ctxeq check` refutes is also put to the prover alone, which must not
/// prove it: in the race, a quick witness would hide a false proof.
pub fn run(command: &mut Command, input: &str) -> Run {
    let raced = run_once(command, input);
    if raced.status == 1
        && command
            .get_args()
            .next()
            .is_some_and(|word| word == "check")
    {
        let alone = run_once(&mut for_prover_alone(command), input);
        let complaint = format!(
            "the prover alone: {command:?}\n{input:.2000}\n{}",
            alone.stdout
        );
        assert_eq!(alone.status, 3, "{complaint}");
        // Of several questions, only JSON tells which were refuted.
        if raced.stdout.starts_with('{') {
            for (raced, alone) in raced.results().iter().zip(alone.results()) {
                let clash = raced["verdict"] == "refuted" && alone["verdict"] == "proved";
                assert!(!clash, "{complaint}");
            }
        }
    }
    raced
}

pub fn ctxeq(arguments: &str, input: &str) -> Run {
    run(&mut command(arguments), input)
}

/// The same files and question, with no refuter and no output files. A false proof seldom takes
/// longer than a true one, and trying every method can take for ever, so the time is short.
fn for_prover_alone(raced: &Command) -> Command {
    let mut alone = command("");
    if let Some(folder) = raced.get_current_dir() {
        alone.current_dir(folder);
    }
    let mut words = raced.get_args();
    while let Some(word) = words.next() {
        let text = word.to_string_lossy();
        if !text.starts_with("--timeout") && !text.starts_with("--emit-") {
            alone.arg(word);
        } else if !text.contains('=') {
            words.next();
        }
    }
    alone.args(["--without", "refuter", "--timeout", "0.2"]);
    alone
}

/// Asserts that the text has the phrases, in order.
#[track_caller]
pub fn assert_says(text: &str, phrases: &[&str]) {
    let mut rest = text;
    for phrase in phrases {
        let Some((_, after)) = rest.split_once(phrase) else {
            panic!("{phrase:?} is missing or out of order in:\n{text}");
        };
        rest = after;
    }
}

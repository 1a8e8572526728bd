//! Holds what ctxeq makes of some definitions against what the real `ocaml` does with them.

use std::process::Command;

use crate::common::run_once;
use crate::folder::Folder;

const PREAMBLE: &str = include_str!("preamble.ml");
const INTERFACE: &str = "val result : int list\nval messages : string list\n";
const EXPORTS: &str = "let result = !numbers\nlet messages = !strings\n";
/// How many cases share one `ocaml` process.
const BATCH: usize = 200;

/// What a case logged, the latest first, as the items of two list literals.
struct Log {
    numbers: String,
    strings: String,
}

/// Panics with the shortest of the cases on which the two disagree.
pub fn assert_agreement(cases: &[String]) {
    let folder = Folder::with(&[("case.mli", INTERFACE)]);
    let mut faults = Vec::new();
    for cases in cases.chunks(BATCH) {
        for (case, log) in cases.iter().zip(run_ocaml(&folder, cases)) {
            faults.extend(disagreement(&folder, case, &log).map(|fault| (case, fault)));
        }
    }
    faults.sort_by_key(|(case, _)| case.len());
    let shown = faults
        .iter()
        .take(20)
        .map(|(case, fault)| format!("\n{case}\n{fault}\n"));
    assert!(
        faults.is_empty(),
        "{} of {} cases differ. Each follows tests/ocaml/preamble.ml.\n{}",
        faults.len(),
        cases.len(),
        String::from_iter(shown)
    );
}

fn run_ocaml(folder: &Folder, cases: &[String]) -> Vec<Log> {
    let mut script = format!("{PREAMBLE};;\n");
    for case in cases {
        script += &format!(
            "numbers := []; strings := []; state := 0;;\nmodule Case : sig end = struct\n{case}\nend;;\n\
             List.iter (Printf.printf \"%d; \") !numbers; print_newline ();\n\
             List.iter (Printf.printf \"%S; \") !strings; print_newline ();;\n"
        );
    }
    folder.write("script.ml", &script);
    let output = Command::new("ocaml")
        .args(["-w", "-a"])
        .arg(folder.path("script.ml"))
        .output();
    let output = output.expect("`scripts/install-z3 --for-tests` installs ocaml");
    let printed = String::from_utf8(output.stdout).unwrap();
    let lines = Vec::from_iter(printed.lines());
    let errors = String::from_utf8_lossy(&output.stderr);
    assert_eq!(cases.get(lines.len() / 2), None, "ocaml stopped: {errors}");
    let log = |lines: &[&str]| Log {
        numbers: lines[0].into(),
        strings: lines[1].into(),
    };
    lines.chunks(2).map(log).collect()
}

/// ctxeq must prove the case equal to its log, and tell it from a log with one more entry.
fn disagreement(folder: &Folder, case: &str, log: &Log) -> Option<String> {
    let Log { numbers, strings } = log;
    folder.write("case.ml", &format!("{PREAMBLE}{case}\n{EXPORTS}"));
    let check = |(more, expected)| {
        let literal = format!("let result = [{numbers}{more}]\nlet messages = [{strings}]\n");
        folder.write("log.ml", &literal);
        let run = run_once(&mut folder.command("check case.ml log.ml --timeout 60"), "");
        let report = format!(
            "{literal}status {}\n{:.2000}{:.1000}",
            run.status, run.stdout, run.stderr
        );
        (run.status != expected).then_some(report)
    };
    [("", 0), ("0", 1)].into_iter().find_map(check)
}

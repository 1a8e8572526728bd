//! Inputs that release 0.1.0 accepted, and results that it wrote. Later releases read them alike.

pub mod common;

use std::fs;

use common::{Run, ctxeq};
use serde_json::Value;

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/released");
const ROWS: [&str; 2] = ["rows.csv", "rows.jsonl"];

fn sample(name: &str) -> String {
    fs::read_to_string(format!("{FOLDER}/{name}")).unwrap()
}

/// Resumes the samples' experiment from a file with this name and text. Gives what it then holds.
fn resume(name: &str, text: &str) -> (Run, String) {
    let scratch = tempfile::tempdir().unwrap();
    let path = scratch.path().join(name);
    fs::write(&path, text).unwrap();
    let mut command = common::command("batch . --contexts hos --expect expected.tsv --resume -o");
    let run = common::run(command.arg(&path).current_dir(FOLDER), "");
    assert_eq!(run.status, 0, "{name}: {}", run.stderr);
    assert!(run.stderr.contains("5 confirmed"), "{}", run.stderr);
    (run, fs::read_to_string(path).unwrap())
}

#[test]
fn inputs_keep_their_verdicts() {
    let run = ctxeq(
        "batch tests/released --expect tests/released/expected.tsv",
        "",
    );
    assert!(run.stderr.contains("5 confirmed"), "{}", run.stderr);
}

#[test]
fn a_json_report_keeps_its_fields() {
    let report: Value = serde_json::from_str(&sample("differ.json")).unwrap();
    let then = &report["results"][0];
    let now = &ctxeq("check tests/released/differ.hosc --format json", "").results()[0];
    for field in ["contexts", "observe", "relation", "verdict"] {
        assert_eq!(now[field], then[field], "{field}");
    }
    for (field, value) in then["witness"].as_object().unwrap() {
        assert_eq!(&now["witness"][field], value, "{field}");
    }
    for field in then["stats"].as_object().unwrap().keys() {
        assert!(now["stats"][field].is_number(), "{field}");
    }
}

#[test]
fn finished_rows_are_left_as_they_are() {
    for name in ROWS {
        let released = sample(name);
        let edited = format!("\u{feff}{}", released.replace('\n', "\r\n"));
        for text in [released, edited] {
            let (run, after) = resume(name, &text);
            assert!(run.stderr.contains("earlier run: 5"), "{}", run.stderr);
            assert_eq!(after, text);
        }
    }
}

#[test]
fn a_last_row_is_kept_if_it_lacks_only_its_line_end() {
    for name in ROWS {
        let text = sample(name);
        assert_eq!(resume(name, text.trim_end()).1, text);
        let (run, _) = resume(name, &text[..text.len() - 2]);
        assert!(run.stderr.contains("earlier run: 4"), "{}", run.stderr);
    }
}

#[test]
fn rows_of_other_versions_are_kept_whole_and_the_summary_says_so() {
    for name in ROWS {
        let other_z3 = sample(name).replace("4.8.12.0", "4.8.7.0");
        for (text, other) in [(sample(name), "0.1.0"), (other_z3, "4.8.7.0")] {
            let torn = &text[..text.find("less-than-minus").unwrap() + 4];
            let (run, after) = resume(name, torn);
            assert!(after.starts_with(&torn[..=torn.rfind('\n').unwrap()]));
            assert_eq!(after.lines().count(), text.lines().count());
            for words in ["earlier run: 3", "versions are mixed", other] {
                assert!(run.stderr.contains(words), "{}", run.stderr);
            }
            // Rows of both releases, with their different quoting, now share the file.
            assert_eq!(resume(name, &after).1, after);
        }
    }
}

#[test]
fn rows_of_one_version_are_not_called_mixed() {
    for name in ROWS {
        let (run, _) = resume(name, &resume(name, "").1);
        assert!(!run.stderr.contains("mixed"), "{}", run.stderr);
    }
}

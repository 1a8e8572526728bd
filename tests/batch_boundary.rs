//! `ctxeq batch` with `--exceptions`, and on files to which some contexts do not apply.

pub mod common;

use std::fs;
use std::path::Path;

use common::Run;

fn batch(home: &Path, pair: &str, flags: &str) -> Run {
    fs::write(home.join("a.hosc"), pair).unwrap();
    let mut command = common::command(&format!("batch a.hosc --timeout 300 {flags}"));
    common::run(command.current_dir(home), "")
}

#[test]
fn exceptions_reach_the_check_and_must_agree_on_resuming() {
    let pair = include_str!("../examples/well-bracketed-state-change.hosc");
    for output in ["out.csv", "out.jsonl"] {
        let home = tempfile::tempdir().unwrap();
        let run = |flags| {
            batch(
                home.path(),
                pair,
                &format!("--contexts hos -o {output} {flags}"),
            )
        };
        let read = || fs::read_to_string(home.path().join(output)).unwrap();
        assert_eq!(run("").status, 0);
        assert!(!read().contains("exceptions"));
        assert!(
            run("--resume --exceptions")
                .stderr
                .contains("the settings differ")
        );

        assert_eq!(run("--overwrite --exceptions").status, 1);
        let whole = read();
        assert!(run("--resume").stderr.contains("the settings differ"));
        // Only the line end can be lost without tearing the row.
        for lost in [0, 1, 3, ",true\n".len()] {
            fs::write(home.path().join(output), &whole[..whole.len() - lost]).unwrap();
            let resumed = run("--resume --exceptions");
            assert_eq!(resumed.status, 1, "{}", resumed.stderr);
            assert_eq!(resumed.stderr.contains("rows kept"), lost <= 1);
            assert_eq!(read().lines().count(), whole.lines().count());
        }
    }
}

#[test]
fn a_class_that_does_not_apply_gets_an_error_or_no_row() {
    let home = tempfile::tempdir().unwrap();
    let run = |flags| batch(home.path(), "k : int cont |- 1 ||| 1", flags);
    let refused = run("--contexts hos");
    assert_eq!(refused.status, 2);
    assert!(refused.stdout.contains(r#""verdict":"error""#) && refused.stdout.contains("int cont"));

    for is_first in [true, false] {
        let all = run("--contexts all -o out.jsonl --resume");
        assert_eq!(all.status, 0, "{}", all.stderr);
        assert!(all.stderr.contains("do not apply: 4"), "{}", all.stderr);
        // The note comes from a check, and a finished file needs none.
        assert_eq!(all.stderr.contains("int cont"), is_first);
        let rows = fs::read_to_string(home.path().join("out.jsonl")).unwrap();
        assert_eq!(rows.lines().count(), 2);
    }
}

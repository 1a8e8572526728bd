//! The files that `check` writes for a witness.

pub mod common;

use std::fs;
use std::path::Path;

use common::{Run, command, run};
use tempfile::tempdir;

const LOCK: &str = concat!(
    env!("CARGO_MANIFEST_DIR"),
    "/examples/callback-with-lock.hosc"
);

fn check_in(directory: &Path, arguments: &str, input: &str) -> Run {
    run(
        command(&format!("check {arguments}")).current_dir(directory),
        input,
    )
}

fn lock() -> String {
    fs::read_to_string(LOCK).unwrap()
}

fn read(directory: &Path, name: &str) -> String {
    fs::read_to_string(directory.join(name)).unwrap()
}

#[test]
fn the_context_is_written_with_both_closed_programs() {
    let home = tempdir().unwrap();
    let arguments = "- --emit-context new/out --format json";
    let run = check_in(home.path(), arguments, "x : int |- x > 2 ||| false");
    assert_eq!(run.status, 1);
    let context = run.results()[0]["witness"]["context"].clone();
    let out = home.path().join("new/out");
    assert_eq!(read(&out, "context.hosc").trim_end(), context);
    assert!(read(&out, "left.hosc").contains("x > 2"));
    assert!(read(&out, "right.hosc").contains("false"));
    assert_eq!(fs::read_dir(out).unwrap().count(), 3);
}

#[test]
fn each_refuted_relation_gets_a_directory() {
    let home = tempdir().unwrap();
    let run = check_in(home.path(), "- --contexts all --emit-context .", &lock());
    assert!(home.path().join("hosc-ter/left.hosc").exists());
    assert!(!home.path().join("gos-ter").exists());
    assert!(run.stderr.contains("the relation holds"), "{}", run.stderr);
}

#[test]
fn a_proof_leaves_nothing_to_write() {
    let home = tempdir().unwrap();
    let run = check_in(
        home.path(),
        "- --emit-context out --emit-diagram d.svg",
        "1 ||| 1",
    );
    assert_eq!(run.status, 0);
    assert_eq!(run.stderr.matches("was not written").count(), 2);
    assert_eq!(fs::read_dir(home.path()).unwrap().count(), 0);
}

#[cfg(unix)]
#[test]
fn a_bad_output_path_is_refused_and_the_input_is_kept() {
    let home = tempdir().unwrap();
    let path = |name| home.path().join(name);
    fs::write(path("left.hosc"), "1 ||| 2").unwrap();
    fs::hard_link(path("left.hosc"), path("hard")).unwrap();
    std::os::unix::fs::symlink("left.hosc", path("soft")).unwrap();
    std::os::unix::fs::symlink("nowhere", path("broken")).unwrap();
    for (flags, cause) in [
        ("--emit-diagram ./left.hosc", "an input"),
        ("--emit-diagram hard", "an input"),
        ("--emit-diagram soft", "an input"),
        ("--emit-context .", "an input"),
        ("--emit-context hard", "Not a directory"),
        ("--emit-diagram broken", "broken symbolic link"),
        ("--emit-diagram .", "a directory"),
        ("--emit-diagram missing/d.svg", "does not exist"),
        ("--emit-context out --emit-diagram out", "another output"),
    ] {
        let run = check_in(home.path(), &format!("left.hosc {flags}"), "");
        assert_eq!((run.status, run.stdout.as_str()), (2, ""), "{flags}");
        assert!(run.stderr.contains(cause), "{flags}: {}", run.stderr);
    }
    assert_eq!(read(home.path(), "left.hosc"), "1 ||| 2");
    assert_eq!(fs::read_dir(home.path()).unwrap().count(), 4);
}

#[test]
fn the_docs_show_the_real_context_and_diagram() {
    let home = tempdir().unwrap();
    check_in(
        home.path(),
        "- --emit-context . --emit-diagram d.svg",
        &lock(),
    );
    assert_eq!(
        read(home.path(), "d.svg"),
        include_str!("../docs/callback-with-lock.svg")
    );
    assert!(include_str!("../docs/evidence.md").contains(&read(home.path(), "context.hosc")));
}

#[test]
fn a_long_witness_is_abridged_in_the_report_and_the_diagram() {
    let home = tempdir().unwrap();
    let calls = "let rec go n = if n < 40 then (f' n (); go (n + 1)) in go 0";
    let text = format!("f' : int -> unit -> unit |- {calls}; 1 ||| {calls}; 2");
    let run = check_in(home.path(), "- --contexts gos --emit-diagram d.svg", &text);
    assert!(
        run.stdout.contains("let f' = fun _ -> fun () -> () in"),
        "{}",
        run.stdout
    );
    let svg = read(home.path(), "d.svg");
    assert!(svg.contains("40 times") && svg.contains("calls f' with i - 1"));
}

#[test]
fn a_long_context_is_left_out_of_the_text_report() {
    let variables: Vec<_> = (0..30).map(|n| format!("x{n}")).collect();
    let (free, tuple) = (variables.join(" : unit, "), variables.join(", "));
    let run = common::ctxeq("check -", &format!("{free} : unit |- {tuple} ||| diverge"));
    assert!(
        run.stdout.contains("add --emit-context DIR"),
        "{}",
        run.stdout
    );
}

//! Each witness's client, under the real `ocaml`, and the report that goes with it.

use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use crate::common::{Run, assert_says, run_once};
use crate::folder::Folder;

const CASES: &str = include_str!("clients.txt");
const FORBIDDEN: [&str; 6] = ["Obj", "Sys", "Hashtbl", "Printexc", "external", "exit"];
/// A run that has not ended by then is taken never to end.
const PATIENCE: Duration = Duration::from_secs(3);

pub fn modules(interface: &str, left: &str, right: &str) -> Folder {
    let folder = Folder::with(&[("left.ml", left), ("right.ml", right)]);
    if !interface.is_empty() {
        folder.write("left.mli", interface);
    }
    folder
}

pub fn check(folder: &Folder, flags: &str) -> Run {
    let arguments = format!("check left.ml right.ml {flags}");
    run_once(&mut folder.command(&arguments), "")
}

fn ends_normally(folder: &Folder, name: &str, patience: Duration) -> bool {
    let mut ocaml = Command::new("ocaml");
    (ocaml.args(["-w", "-a"]).arg(folder.path(name))).stderr(Stdio::null());
    let mut child = (ocaml.spawn()).expect("`scripts/install-z3 --for-tests` installs ocaml");
    let start = Instant::now();
    while start.elapsed() < patience {
        if let Some(status) = child.try_wait().unwrap() {
            return status.success();
        }
        std::thread::sleep(Duration::from_millis(5));
    }
    child.kill().unwrap();
    child.wait().unwrap();
    false
}

/// Asserts that the modules are refuted, by a client that does as the report says. Gives the report.
#[track_caller]
pub fn assert_separated(folder: &Folder, flags: &str) -> String {
    let run = check(folder, &format!("--emit-context out {flags}"));
    assert_eq!((run.status, &*run.stderr), (1, ""), "{}", run.stdout);
    let client = folder.read("out/client.ml");
    let mut words = client.split(|c: char| !c.is_alphanumeric());
    assert!(!words.any(|word| FORBIDDEN.contains(&word)), "{client}");
    let passes = |side| run.stdout.contains(&format!("normally with the {side}"));
    assert_ne!(passes("left"), passes("right"), "{}", run.stdout);
    for side in ["left", "right"] {
        let name = format!("out/{side}.ml");
        assert!(folder.read(&name).ends_with(&client));
        let patience = PATIENCE * if passes(side) { 20 } else { 1 };
        let ends = ends_normally(folder, &name, patience);
        assert_eq!(ends, passes(side), "{side}\n{}\n{client}", run.stdout);
    }
    run.stdout
}

#[test]
fn each_client_ends_normally_with_one_module_only() {
    for case in CASES.split("\n== ").skip(1) {
        let (title, parts) = case.split_once('\n').unwrap();
        let [interface, left, right, phrases] = Vec::from_iter(parts.split("--\n"))[..] else {
            panic!("{title} does not have four parts");
        };
        eprintln!("{title}");
        let report = assert_separated(&modules(interface, left, right), "");
        assert_says(&report, &Vec::from_iter(phrases.lines()));
        for name in ["g1", "f1", "c0", "c1", "context "] {
            let is_shown = report
                .lines()
                .skip(1)
                .any(|it| it.contains(&format!(" {name}")));
            assert!(!is_shown, "{name} in {report}");
        }
    }
}

#[test]
fn either_module_may_be_the_one_that_passes() {
    let folder = modules(
        "val run : (int -> unit) -> int",
        "let run f = f 1; raise Not_found",
        "let run f = try f 1; 0 with _ -> 1",
    );
    for (relation, side) in [("le", "left"), ("ge", "right")] {
        let report = assert_separated(&folder, &format!("--relation {relation}"));
        assert_says(&report, &[&format!("normally with the {side}")]);
    }
}

#[test]
fn what_ocaml_cannot_do_is_no_witness() {
    for (ty, left, right, reason) in [
        ("int", "n > max_int", "false", "63 bits"),
        ("int", "n = max_int && n + 1 > n", "false", "63 bits"),
        (
            "int",
            "n = 1099511627776 && n * n / n = n",
            "false",
            "63 bits",
        ),
        ("char ref", "Char.code !n > 255", "false", "0 to 255"),
        ("char ref", "!n < '\\000'", "false", "0 to 255"),
    ] {
        let [left, right] = [left, right].map(|it| format!("let f (n : {ty}) = {it}"));
        let run = check(&modules("", &left, &right), "--timeout 5");
        assert_eq!(run.status, 3, "{left}\n{}{}", run.stdout, run.stderr);
        assert_says(&run.stdout, &["a separating trace was found", reason]);
    }
}

#[test]
fn a_client_that_ocaml_could_not_finish_is_no_witness() {
    let counter = "let n = ref 0\nlet f () = incr n; !n = 1_000_000_000_000";
    let deep = "let rec f n = if n = 0 then 0 else 1 + f (n - 1)\nlet f () = f 200_000 > 0";
    for (left, reason) in [(counter, "too long to run"), (deep, "OCaml's stack")] {
        let folder = modules("val f : unit -> bool", left, "let f () = false");
        let run = check(&folder, "--relation le --timeout 5");
        assert_eq!(run.status, 3, "{left}\n{}{}", run.stdout, run.stderr);
        assert_says(&run.stdout, &["a separating trace was found", reason]);
    }
}

//! `ctxeq check OLD.ml NEW.ml`, its flags and its errors, and `--semantics` on each command.

use crate::common::{self, Run, assert_says};
use crate::folder::Folder;

const OLD: &str = "let double n = n + n\nlet sign n = if n < 0 then -1 else 1\n";
const NEW: &str = "let double n = 2 * n\nlet sign n = if n <= 0 then -1 else 1\n";
const DOUBLE: &str = "val double : int -> int\n";
const BOTH: &str = "val sign : int -> int\nval double : int -> int\n";
/// Its terms are equal only if operands are evaluated from right to left.
const ORDER: &str = "let r = ref 0 in (r := 1; 0) + !r ||| 0";

fn pair() -> Folder {
    Folder::with(&[("old.ml", OLD), ("new.ml", NEW)])
}

fn rows(run: &Run) -> Vec<String> {
    let row =
        |it: &serde_json::Value| format!("{} {}", it["value"], it["verdict"]).replace('"', "");
    run.results().iter().map(row).collect()
}

#[test]
fn without_an_interface_the_common_values_are_compared() {
    let folder = pair();
    let result = &folder
        .says("check old.ml new.ml --format json", 1, &[])
        .results()[0];
    assert_eq!([&result["contexts"], &result["observe"]], ["hos", "ter"]);
    folder.write("new.ml", "let double n = 2 * n\nlet other = 1");
    folder.says("check old.ml new.ml", 0, &[]);
    folder.write("new.ml", "let other = 1");
    folder.says("check old.ml new.ml", 0, &["the interface has no values"]);
    folder.says("check old.ml new.ml --each", 2, &["no values"]);
}

#[test]
fn the_interface_is_the_one_named_or_the_one_beside_either_file() {
    for name in ["old.mli", "new.mli"] {
        let folder = pair();
        folder.write(name, DOUBLE);
        assert_eq!(folder.says("check old.ml new.ml", 0, &[]).stderr, "");
        folder.write("both.mli", BOTH);
        folder.says("check old.ml new.ml --interface both.mli", 1, &[]);
    }
}

#[test]
fn of_two_interfaces_the_left_one_is_used() {
    let folder = pair();
    folder.write("old.mli", DOUBLE);
    folder.write("new.mli", DOUBLE);
    assert_eq!(folder.says("check old.ml new.ml", 0, &[]).stderr, "");
    folder.write("new.mli", BOTH);
    folder.says(
        "check old.ml new.ml",
        0,
        &["differ; the interface is old.mli"],
    );
    folder.says(
        "check new.ml old.ml",
        1,
        &["differ; the interface is new.mli"],
    );
}

#[test]
fn one_name_chooses_the_language_of_both() {
    let folder = pair();
    folder.write("new.mli", DOUBLE);
    folder.write("old.bils", OLD);
    folder.write("OLD.ML", OLD);
    folder.write("new.txt", NEW);
    for script in [
        "ctxeq check old.bils new.ml",
        "ctxeq check OLD.ML new.txt --values double",
        "cat old.ml | ctxeq check - new.ml",
        "ctxeq check new.ml <(cat old.ml) --each",
        "cat new.mli | ctxeq check old.ml <(cat new.ml) --interface -",
        "ctxeq check old.ml new.txt --interface <(cat new.mli)",
    ] {
        let run = folder.bash(script);
        assert_eq!(run.status, 0, "{script}\n{}", run.stderr);
    }
}

#[test]
fn the_working_file_is_compared_with_the_last_commit() {
    let example = |name| std::fs::read_to_string(format!("examples/ocaml/{name}")).unwrap();
    let folder = Folder::with(&[
        ("stats.ml", &example("old/stats.ml")),
        ("stats.mli", &example("old/stats.mli")),
    ]);
    let readme = std::fs::read_to_string("README.md").unwrap();
    let recipe = readme.lines().find(|line| line.starts_with("git show"));
    let recipe = recipe.expect("the README has the recipe");
    // A hook that runs the tests has variables that name its own repository.
    let git = |script: &str| {
        let alone = "unset ${!GIT_@}; export GIT_CONFIG_GLOBAL=/dev/null GIT_CONFIG_NOSYSTEM=1";
        folder.bash(&format!("{alone}\n{script}"))
    };
    let commit =
        "git init -q; git add .; git -c user.name=a -c user.email=a@example.org commit -qm a";
    assert_eq!(git(commit).status, 0);
    assert_eq!(git(recipe).status, 0);
    folder.write("stats.ml", &example("new/stats.ml"));
    let run = git(recipe);
    assert_eq!(run.status, 1, "{}", run.stderr);
    assert_says(&run.stdout, &["refuted", "`clamp` returns"]);
}

#[test]
fn values_cuts_the_interface_down() {
    let folder = pair();
    folder.says("check old.ml new.ml --values double", 0, &[]);
    folder.says("check old.ml new.ml --values double,sign", 1, &[]);
    folder.says(
        "check old.ml new.ml --values doubel",
        2,
        &["no value `doubel`", "did you mean `double`"],
    );
    folder.says(
        "check old.ml new.ml --values double,",
        2,
        &["an empty name"],
    );
    folder.write("new.mli", DOUBLE);
    folder.says(
        "check old.ml new.ml --values sign",
        2,
        &["new.mli: the interface has no value `sign`"],
    );
}

#[test]
fn each_gives_a_row_for_each_value_in_the_order_of_the_interface() {
    let folder = pair();
    folder.write("new.mli", BOTH);
    let each = "check old.ml new.ml --each --format json";
    for more in ["", "--values double,sign,double"] {
        let run = folder.says(&format!("{each} {more}"), 1, &[]);
        assert_eq!(rows(&run), ["sign refuted", "double proved"]);
        assert_eq!(run.stderr, "");
    }
    let run = folder.says(&format!("{each} --values double --contexts all"), 0, &[]);
    assert_eq!(rows(&run), ["double proved"; 6]);
    let run = folder.says("check old.ml new.ml --each", 1, &[]);
    assert_says(
        &run.stdout,
        &["sign", "refuted", "double", "proved", "Subject.sign"],
    );
}

#[test]
fn each_makes_a_value_that_cannot_be_asked_about_unknown() {
    let text = "let double n = n + n\nlet half x = x /. 2.0\nlet hook = ref (fun () -> ())\n";
    let folder = Folder::with(&[("old.ml", text), ("new.ml", text)]);
    folder.says("check old.ml new.ml", 2, &["old.ml:2:"]);
    let run = folder.says(
        "check old.ml new.ml --each --contexts gos --format json",
        3,
        &[],
    );
    assert_eq!(
        rows(&run),
        ["double proved", "half unknown", "hook unknown"]
    );
    let reason = |row: usize| run.results()[row]["reason"].as_str().unwrap().to_owned();
    assert_says(&reason(1), &["old.ml:2:"]);
    assert!(reason(2).starts_with("gos contexts do not apply"));
}

#[test]
fn each_writes_the_contexts_of_a_refuted_value_under_a_safe_name() {
    let module = |n| {
        format!(
            "let same = 0\nlet ( /// ) a b = a + b + {n}\nmodule Inner = struct let x = {n} end"
        )
    };
    let interface =
        "val same : int\nval ( /// ) : int -> int -> int\nmodule Inner : sig val x : int end";
    let folder = Folder::with(&[
        ("old.ml", &module(1)),
        ("new.ml", &module(2)),
        ("new.mli", interface),
    ]);
    let run = folder.says("check old.ml new.ml --each --emit-context out", 1, &[]);
    assert_eq!(run.stderr, "");
    assert_eq!(folder.list("out"), ["%2F%2F%2F", "Inner.x"]);
    assert!(!folder.list("out/Inner.x").is_empty());
    for name in ["///", "(///)", "Inner.x"] {
        folder.says(&format!("check old.ml new.ml --values {name}"), 1, &[]);
    }
    folder.says(
        "check old.ml new.ml --values x",
        2,
        &["did you mean `Inner.x`"],
    );
}

#[test]
fn no_interface_is_overwritten() {
    let folder = pair();
    for name in ["old.mli", "new.mli", "named.mli"] {
        folder.write(name, DOUBLE);
    }
    for flags in ["old.mli", "new.mli", "named.mli --interface named.mli"] {
        let arguments = format!("check old.ml new.ml --emit-proof {flags}");
        folder.says(&arguments, 2, &["it is an input of this command"]);
        assert_eq!(folder.read(flags.split(' ').next().unwrap()), DOUBLE);
    }
}

#[test]
fn misuse_is_explained() {
    let folder = pair();
    folder.write("a.mli", DOUBLE);
    folder.write("a.hosc", ORDER);
    folder.write("a.bils", "1 ||| 1");
    for (arguments, words) in [
        ("check old.ml", "name two modules"),
        ("check old.ml a.mli", "a.mli is an interface"),
        ("check old.ml gone.ml", "cannot read gone.ml"),
        (
            "check old.ml new.ml --interface gone.mli",
            "cannot read gone.mli",
        ),
        (
            "check old.ml new.ml --interface new.ml",
            "new.ml is a module",
        ),
        (
            "check - new.ml --interface -",
            "standard input can stand for only one",
        ),
        (
            "check old.ml new.ml --semantics paper",
            "cannot be given `paper`",
        ),
        ("check a.bils --semantics ocaml", "cannot be given `ocaml`"),
        (
            "check a.hosc --interface a.mli",
            "--interface is for two OCaml modules",
        ),
        (
            "check a.hosc --values x",
            "--values is for two OCaml modules",
        ),
        ("check a.hosc --each", "--each is for two OCaml modules"),
        (
            "check old.ml new.ml --each --emit-proof p",
            "--emit-proof writes one file",
        ),
        (
            "check old.ml new.ml --each --emit-horn p",
            "--emit-horn writes one file",
        ),
        (
            "check old.ml new.ml --each --emit-diagram p",
            "--emit-diagram writes one file",
        ),
        ("run old.ml", "old.ml is OCaml"),
        ("traces old.ml", "old.ml is OCaml"),
        ("play a.mli", "a.mli is OCaml"),
    ] {
        assert_eq!(folder.says(arguments, 2, &[words]).stdout, "");
    }
}

#[test]
fn each_command_takes_the_semantics() {
    let folder = Folder::with(&[
        ("order.hosc", ORDER),
        ("half.hosc", "(-7) / 2"),
        ("three.hosc", "-3"),
    ]);
    for (flag, status, half) in [
        ("", 1, "-4"),
        ("--semantics paper", 1, "-4"),
        ("--semantics ocaml", 0, "-3"),
    ] {
        folder.says(&format!("check order.hosc {flag}"), status, &[]);
        folder.says(&format!("check half.hosc three.hosc {flag}"), status, &[]);
        folder.says(&format!("check three.hosc half.hosc {flag}"), status, &[]);
        for command in ["run", "traces", "play"] {
            let mut command = folder.command(&format!("{command} half.hosc {flag}"));
            assert_says(&common::run(&mut command, "").stdout, &[half]);
        }
    }
}

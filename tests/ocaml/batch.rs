//! `ctxeq batch` on folders of modules, and with `--semantics`.

use serde_json::Value;

use crate::folder::Folder;

/// `in/same` is proved only through its interface, and `in/deep/other`, which has none, is refuted.
fn problems() -> Folder {
    Folder::with(&[
        ("in/same/left.ml", "let x = 1 let hidden = 1"),
        ("in/same/right.ml", "let x = 2 - 1 let hidden = 2"),
        ("in/same/interface.mli", "val x : int"),
        ("in/deep/other/left.ml", "let x = 1"),
        ("in/deep/other/right.ml", "let x = 2"),
        ("in/stray.ml", "let x = 1"),
        ("in/half.hosc", "(-7) / 2 ||| -3"),
    ])
}

fn rows(text: &str) -> Vec<String> {
    let row = |line| {
        let row: Value = serde_json::from_str(line).unwrap();
        format!("{} {} {}", row["file"], row["contexts"], row["verdict"]).replace('"', "")
    };
    text.lines().map(row).collect()
}

#[test]
fn a_folder_of_modules_is_one_problem() {
    let folder = problems();
    let run = folder.says("batch in in/same/ -j1", 1, &[]);
    let expected = [
        "in/deep/other hos refuted",
        "in/half.hosc hosc refuted",
        "in/same hos proved",
    ];
    assert_eq!(rows(&run.stdout), expected);
    assert_eq!(
        rows(&folder.bash("cd in/same; ctxeq batch .").stdout),
        [". hos proved"]
    );
}

#[test]
fn a_table_names_folders() {
    let folder = problems();
    folder.write(
        "in/expected.tsv",
        "file\texpected\nsame\tproved\ndeep/other/\trefuted\n",
    );
    folder.says("batch in --expect in/expected.tsv", 0, &["2 confirmed"]);
    folder.write("in/expected.tsv", "file\texpected\nsame\trefuted\n");
    folder.says(
        "batch in --expect in/expected.tsv",
        1,
        &["contradicted: in/same"],
    );
}

#[test]
fn a_missing_or_lone_module_is_an_error() {
    let folder = problems();
    std::fs::remove_file(folder.path("in/same/right.ml")).unwrap();
    folder.says("batch in", 2, &["cannot read in/same/right.ml"]);
    folder.says("batch in/stray.ml", 2, &["as a folder with left.ml"]);
}

#[test]
fn no_file_of_a_folder_is_overwritten() {
    let folder = problems();
    for name in [
        "in/same/left.ml",
        "in/same/right.ml",
        "in/same/interface.mli",
    ] {
        let before = folder.read(name);
        let arguments = format!("batch in --overwrite --format csv --output {name}");
        folder.says(&arguments, 2, &["it is an input"]);
        assert_eq!(folder.read(name), before);
    }
}

#[test]
fn a_class_that_was_left_out_is_not_asked_again() {
    let hook = "let hook = ref (fun () -> ())";
    let folder = Folder::with(&[("in/left.ml", hook), ("in/right.ml", hook)]);
    let arguments = "batch in --contexts all --output out.jsonl --resume";
    folder.says(arguments, 0, &["do not apply"]);
    assert_eq!(rows(&folder.read("out.jsonl")).len(), 3);
    assert!(!folder.says(arguments, 0, &[]).stderr.contains("note:"));
}

#[test]
fn a_file_that_cannot_have_the_semantics_gets_an_error_row() {
    let folder = problems();
    folder.write("in/one.bils", "1 ||| 1");
    let verdicts = |semantics| {
        let arguments =
            format!("batch in/half.hosc in/one.bils in/same -j1 --semantics {semantics}");
        let run = folder.says(&arguments, 2, &["cannot be given"]);
        assert!(
            run.stdout
                .lines()
                .all(|row| row.ends_with(&format!(r#""semantics":"{semantics}"}}"#)))
        );
        rows(&run.stdout)
    };
    assert_eq!(
        verdicts("ocaml"),
        [
            "in/half.hosc hosc proved",
            "in/one.bils hos error",
            "in/same hos proved"
        ]
    );
    assert_eq!(
        verdicts("paper"),
        [
            "in/half.hosc hosc refuted",
            "in/one.bils hos proved",
            "in/same hos error"
        ]
    );
}

#[test]
fn resuming_does_not_mix_semantics() {
    let flags = [
        "",
        "--exceptions",
        "--semantics paper",
        "--semantics ocaml",
        "--semantics ocaml --exceptions",
    ];
    for output in ["out.jsonl", "out.csv"] {
        for first in flags {
            let folder = Folder::with(&[("a.hosc", "1 ||| 1")]);
            let resume = format!("batch a.hosc --resume --output {output}");
            folder.says(&format!("{resume} {first}"), 0, &[]);
            let written = folder.read(output);
            for second in flags {
                let (status, words) = if first == second {
                    (0, "1 proved")
                } else {
                    (2, "the settings differ")
                };
                folder.says(&format!("{resume} {second}"), status, &[words]);
                assert_eq!(folder.read(output), written);
            }
        }
    }
}

#[test]
fn a_row_that_is_torn_in_its_last_columns_is_made_again() {
    let folder = Folder::with(&[("a.hosc", "1 ||| 1")]);
    let resume = "batch a.hosc --resume --output out.csv --semantics ocaml";
    let end = ",false,\"ocaml\"\n";
    folder.says(resume, 0, &[]);
    let written = folder.read("out.csv");
    for cut in 1..end.len() + 3 {
        folder.write("out.csv", &written[..written.len() - cut]);
        folder.says(resume, 0, &[]);
        let mended = folder.read("out.csv");
        assert!(
            mended.ends_with(end) && mended.lines().count() == 2,
            "{mended}"
        );
    }
}

//! What the reports say of OCaml modules.

use crate::clients::{check, modules};
use crate::common::assert_says;
use crate::folder::Folder;

const SUMMARY: &str = "`pop` raises `Empty` on the left and returns 0 on the right";

/// Two stacks that differ in what `pop` does with an empty one.
fn stacks() -> Folder {
    let interface = "type t
        exception Empty
        val create : unit -> t
        val pop : t -> int
        val size : t -> int
        val total : t list -> int
        val visit : (t -> unit) -> unit";
    let module = |empty| {
        format!(
            "type t = int list ref
            exception Empty
            let create () = ref []
            let pop s = match !s with [] -> {empty} | x :: _ -> x
            let size s = List.length !s
            let total = List.length
            let visit f = f (ref [1])"
        )
    };
    modules(interface, &module("raise Empty"), &module("0"))
}

#[test]
fn json_and_diagrams_say_where_the_modules_part() {
    let folder = stacks();
    let run = check(
        &folder,
        "--values create,pop --format json --emit-diagram a.svg",
    );
    let witness = &run.results()[0]["witness"];
    assert_eq!(witness["summary"], SUMMARY);
    assert_says(witness["context"].as_str().unwrap(), &["Subject.pop"]);
    let phrases = ["client", "module", "calls `create ()`", SUMMARY];
    assert_says(&folder.read("a.svg"), &phrases);
}

#[test]
fn a_proof_says_what_no_client_can_reach() {
    let folder = stacks();
    for (values, gap) in [
        ("pop,size", Some("vacuous for `pop` or `size`")),
        ("total", Some("vacuous for any call that needs one")),
        ("create,size", None),
        ("visit,size", None),
    ] {
        let run = check(&folder, &format!("--values {values}"));
        assert_eq!(run.status, 0, "{}{}", run.stdout, run.stderr);
        assert_says(&run.stdout, &["no integer overflows", gap.unwrap_or("")]);
        assert_eq!(run.stdout.contains("vacuous"), gap.is_some());
        let run = check(&folder, &format!("--values {values} --format json"));
        assert_eq!(
            run.results()[0]["proof"]["vacuous"].is_string(),
            gap.is_some()
        );
    }
}

#[test]
fn each_row_says_what_was_found() {
    let folder = modules(
        "type t\nval size : t -> int\nval half : int -> int",
        "type t = int\nlet size t = t\nlet half n = n / 2",
        "type t = int\nlet size _ = 0\nlet half n = (n + 1) / 2",
    );
    let phrases = [
        "size  proved   vacuous",
        "half  refuted  `half` returns",
        "Subject.half",
    ];
    assert_says(&check(&folder, "--each").stdout, &phrases);
}

#[test]
fn no_client_runs_after_a_module_that_raises_when_it_starts() {
    let folder = modules(
        "val size : int",
        "let size = raise Exit",
        "let size = raise Not_found",
    );
    let run = check(&folder, "");
    assert_eq!(run.status, 0, "{}{}", run.stdout, run.stderr);
    assert_says(
        &run.stdout,
        &["vacuous: both modules raise when they start"],
    );
}

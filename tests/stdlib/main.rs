//! OCaml's own library, read where it is installed, against `rewritten/` and `planted/`.

#[path = "../common/mod.rs"]
pub mod common;

use std::process::Command;

use serde_json::Value;

/// The release whose behaviour the versions here follow.
const RELEASE: &str = "4.13.";
/// The values of List that use physical equality, which ctxeq refuses.
const PHYSICAL: [&str; 5] = ["memq", "assq", "assq_opt", "mem_assq", "remove_assq"];
/// Left out for their time. The first two are other names for `List.sort`, which is not.
const SLOW: [&str; 3] = ["stable_sort", "fast_sort", "sort_uniq"];

fn ocamlc(flag: &str) -> String {
    let output = Command::new("ocamlc").arg(flag).output();
    let output = output.expect("ocamlc is needed: run scripts/install-z3 --for-tests");
    String::from_utf8(output.stdout).unwrap().trim().to_owned()
}

/// One of the library's modules.
struct Module {
    name: &'static str,
    path: String,
}

impl Module {
    /// `None` under another release, whose interfaces and messages differ.
    fn installed(name: &'static str) -> Option<Self> {
        let version = ocamlc("-version");
        if !version.starts_with(RELEASE) {
            eprintln!("skipped: these tests are for OCaml {RELEASE}x, not {version}");
            return None;
        }
        let path = format!("{}/{name}.ml", ocamlc("-where"));
        Some(Self { name, path })
    }

    /// The values of its interface, but for some.
    fn values_without(&self, left_out: &[&str]) -> String {
        let interface = std::fs::read_to_string(format!("{}i", self.path)).unwrap();
        let declared = interface
            .lines()
            .filter_map(|line| line.strip_prefix("val "));
        let names = declared.filter_map(|rest| rest.split([' ', ':']).next());
        Vec::from_iter(names.filter(|name| !left_out.contains(name))).join(",")
    }

    fn against(&self, other: &str, flags: &str) -> Vec<Value> {
        let mut command = common::command("check");
        command.args([&self.path, other]);
        command.args(format!("--first --timeout 300 --format json {flags}").split_whitespace());
        common::run(&mut command, "").results()
    }

    /// Against the version in one of the folders here.
    fn against_ours(&self, folder: &str, flags: &str) -> Vec<Value> {
        self.against(&format!("tests/stdlib/{folder}/{}.ml", self.name), flags)
    }
}

#[track_caller]
fn assert_all(results: &[Value], verdict: &str, count: usize) {
    for result in results {
        assert_eq!(result["verdict"], verdict, "{result:#}");
    }
    assert_eq!(results.len(), count);
}

#[test]
fn each_value_of_list_is_itself_unless_it_uses_physical_equality() {
    let Some(list) = Module::installed("list") else {
        return;
    };
    let is_physical = |result: &Value| PHYSICAL.iter().any(|name| result["value"] == *name);
    let results = list.against(&list.path, "--each").into_iter();
    let (refused, others): (Vec<_>, Vec<_>) = results.partition(is_physical);
    assert_all(&others, "proved", 57);
    assert_all(&refused, "unknown", PHYSICAL.len());
    for result in refused {
        common::assert_says(result["reason"].as_str().unwrap(), &["physical equality"]);
    }
}

#[test]
fn the_rewritten_list_is_proved() {
    let Some(list) = Module::installed("list") else {
        return;
    };
    let values = list.values_without(&[&PHYSICAL[..], &SLOW].concat());
    let results = list.against_ours("rewritten", &format!("--each --values {values}"));
    assert_all(&results, "proved", 54);
}

#[test]
fn the_rewritten_small_modules_are_proved() {
    for (name, values) in [("option", 16), ("result", 19), ("either", 14), ("seq", 13)] {
        if let Some(module) = Module::installed(name) {
            assert_all(
                &module.against_ours("rewritten", "--each"),
                "proved",
                values,
            );
        }
    }
}

/// One value of Stack alone would show nothing, since a client could not make a stack for it.
#[test]
fn the_rewritten_stack_is_proved_as_a_whole() {
    if let Some(stack) = Module::installed("stack") {
        assert_all(&stack.against_ours("rewritten", ""), "proved", 1);
    }
}

#[test]
fn a_planted_bug_is_found_in_each_value_that_has_one() {
    let bugs = [
        ("list", 43),
        ("option", 6),
        ("result", 6),
        ("either", 5),
        ("seq", 9),
    ];
    for (name, count) in bugs {
        let Some(module) = Module::installed(name) else {
            return;
        };
        let is_left_out = |reason: &str| reason.contains("does not define");
        let mut results = module.against_ours("planted", "--each");
        results.retain(|result| !result["reason"].as_str().is_some_and(is_left_out));
        assert_all(&results, "refuted", count);
    }
}

#[test]
fn each_planted_bug_in_stack_is_found_beside_the_values_that_are_right() {
    let Some(stack) = Module::installed("stack") else {
        return;
    };
    let right = "--values create,push,length,top_opt";
    assert_all(&stack.against_ours("planted", right), "proved", 1);
    for value in "pop pop_opt top clear copy fold iter to_seq add_seq".split(' ') {
        let results = stack.against_ours("planted", &format!("{right},{value}"));
        assert_all(&results, "refuted", 1);
    }
}

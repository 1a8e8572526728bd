//! `--without`: each source of invariants proves something alone, and nothing once it is off.

pub mod common;

const SOURCES: [&str; 5] = ["equations", "bounds", "cases", "polynomials", "spacer"];

fn result(file: &str, without: &[&str], seconds: f64) -> serde_json::Value {
    let arguments = format!(
        "check {file} --without {} --timeout {seconds} --format json",
        without.join(",")
    );
    common::ctxeq(&arguments, "").results().remove(0)
}

#[test]
fn each_source_of_invariants_works_on_its_own() {
    for (source, file, method, formula) in [
        (
            "equations",
            "examples/counter.hosc",
            "linear equations",
            "left.x = -right.x",
        ),
        (
            "bounds",
            "tests/cases/ticket-order.hosc",
            "linear invariants",
            "left.top >= left.mine",
        ),
        (
            "cases",
            "tests/cases/parity-counter.hosc",
            "by cases",
            "mod 3",
        ),
        (
            "polynomials",
            "tests/cases/triangle-counter.hosc",
            "polynomial",
            "left.s = ",
        ),
        ("spacer", "examples/counter.hosc", "Spacer", "right.x"),
    ] {
        let others: Vec<&str> = SOURCES
            .into_iter()
            .filter(|other| *other != source)
            .collect();
        let proof = &result(file, &others, 60.0)["proof"];
        assert!(
            proof["method"]
                .as_str()
                .is_some_and(|text| text.contains(method)),
            "{source}: {proof}"
        );
        assert!(
            proof["invariants"].to_string().contains(formula),
            "{source}: {proof}"
        );
        assert_eq!(result(file, &SOURCES, 0.2)["verdict"], "unknown", "{file}");
    }
}

#[test]
fn a_worker_that_is_off_gives_no_verdict() {
    for (file, off, reason) in [
        ("examples/counter.hosc", "prover", "the prover was off"),
        (
            "examples/callback-with-lock.hosc",
            "refuter",
            "the search was off",
        ),
    ] {
        assert!(
            result(file, &[off], 0.2)["reason"]
                .as_str()
                .unwrap()
                .contains(reason)
        );
    }
}

#[test]
fn egg_settles_comparisons_unless_it_is_off() {
    let pair = "fun (x, y) -> y * (x / y) + x mod y ||| fun (x, y) -> if y = 0 then diverge else x";
    let settled = |flags| {
        let run = common::ctxeq(&format!("check - --format json --timeout 60 {flags}"), pair);
        run.results()[0]["stats"]["egg_settled"].as_u64().unwrap()
    };
    assert!(settled("") > 0);
    assert_eq!(settled("--without egg"), 0);
}

#[test]
fn a_proof_with_lemmas_needs_egg_functions_and_conjectures() {
    let file = "examples/reverse-twice.hosc";
    let lemmas = &result(file, &["refuter"], 60.0)["proof"]["lemmas"];
    let first = &lemmas[0];
    assert_eq!(
        first["statement"],
        "append (append a b) b' = append a (append b b')"
    );
    assert_eq!(first["method"], "by induction on length a");
    for off in ["egg", "functions", "lemmas"] {
        assert_eq!(
            result(file, &["refuter", off], 0.5)["verdict"],
            "unknown",
            "{off}"
        );
    }
}

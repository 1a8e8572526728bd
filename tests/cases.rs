//! Holds `ctxeq check` to the answers in tests/cases/expected.tsv.
//! `common::ctxeq` also puts each refuted question to the prover alone.

pub mod common;

use ctxeq::Contexts::{self, Gos, Gosc, Hos, Hosc};
use ctxeq::{Pair, Settings, Side};
use dashu_int::UBig;
use serde_json::Value;

const TABLE: &str = include_str!("cases/expected.tsv");

/// Files with an inclusion that holds but is beyond the prover. There it may answer `unknown`,
/// though never `refuted`.
const UNPROVED: &[&str] = &[];

/// Far more than any answer needs, so that a slow machine changes no verdict.
const AMPLE_SECONDS: f64 = 60.0;

/// For questions on which all the time given would be spent.
const BRIEF_SECONDS: f64 = 0.2;

#[derive(Debug, PartialEq)]
enum Answer {
    Proved,
    /// By a minimal witness of this many actions and this weight.
    Refuted(usize, UBig),
    RefutedButNotMinimally,
    Unknown,
}

struct Row {
    file: &'static str,
    contexts: &'static str,
    observe: &'static str,
    left_only: &'static str,
    right_only: &'static str,
}

fn rows() -> impl Iterator<Item = Row> {
    TABLE.lines().skip(1).map(|line| {
        let cells: Vec<_> = line.split('\t').collect();
        let [file, contexts, observe, left_only, right_only] = cells.try_into().unwrap();
        Row {
            file,
            contexts,
            observe,
            left_only,
            right_only,
        }
    })
}

impl Row {
    fn expected(&self, relation: &str) -> Answer {
        let cells = match relation {
            "le" => vec![self.left_only],
            "ge" => vec![self.right_only],
            _ => vec![self.left_only, self.right_only],
        };
        let sizes = cells.iter().filter_map(|cell| cell.split_once(':'));
        let least = sizes
            .map(|(actions, weight)| (actions.parse().unwrap(), weight.parse().unwrap()))
            .min();
        match least {
            Some((actions, weight)) => Answer::Refuted(actions, weight),
            None if cells.contains(&"open") => Answer::Unknown,
            None => Answer::Proved,
        }
    }

    fn ask(&self, relation: &str, seconds: f64) -> Answer {
        let Self {
            file,
            contexts,
            observe,
            ..
        } = self;
        let flags = format!("--contexts {contexts} --observe {observe} --relation {relation}");
        let run = common::ctxeq(
            &format!("check {file} {flags} --timeout {seconds} --format json"),
            "",
        );
        let result = &run.results()[0];
        match (result["verdict"].as_str().unwrap(), run.status) {
            ("proved", 0) => Answer::Proved,
            ("refuted", 1) => size(&result["witness"]),
            ("unknown", 3) => Answer::Unknown,
            (verdict, status) => panic!("{file} {flags}: {verdict} with exit status {status}"),
        }
    }
}

fn size(witness: &Value) -> Answer {
    if witness["minimal"] != true {
        return Answer::RefutedButNotMinimally;
    }
    let weight = witness["weight"].as_str().unwrap().parse().unwrap();
    let written = witness["trace"].as_array().unwrap().len();
    let actions = witness["actions"].as_str().map(|it| it.parse().unwrap());
    Answer::Refuted(actions.unwrap_or(written), weight)
}

fn assert_every_row(relation: &str) {
    let mut faults = Vec::new();
    for row in rows() {
        let expected = row.expected(relation);
        let may_give_up = expected == Answer::Unknown
            || expected == Answer::Proved && UNPROVED.contains(&row.file);
        let answer = row.ask(
            relation,
            if may_give_up {
                BRIEF_SECONDS
            } else {
                AMPLE_SECONDS
            },
        );
        if answer != expected && !(may_give_up && answer == Answer::Unknown) {
            let Row {
                file,
                contexts,
                observe,
                ..
            } = row;
            faults.push(format!(
                "{file} {contexts} {observe}: {answer:?}, not {expected:?}"
            ));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn equivalences() {
    assert_every_row("eq");
}

#[test]
fn inclusions_of_left_in_right() {
    assert_every_row("le");
}

#[test]
fn inclusions_of_right_in_left() {
    assert_every_row("ge");
}

/// How many of the six relations have contexts that could have the file's types.
fn applicable(file: &str) -> usize {
    let pair = Pair::parse(file, std::fs::read(file).unwrap()).unwrap();
    let applies = |contexts: &Contexts| {
        let listed = (pair.term(Side::Left)).traces(*contexts, 0, 1, &Settings::default());
        listed.inapplicable.is_none()
    };
    let classes = [Hosc, Gosc, Hos, Hos, Gos, Gos];
    classes.into_iter().filter(applies).count()
}

#[test]
fn every_file_has_a_row_for_each_relation() {
    for folder in ["examples", "tests/cases"] {
        for entry in std::fs::read_dir(folder).unwrap() {
            let file = format!("{folder}/{}", entry.unwrap().file_name().display());
            let expected = match file.ends_with(".hosc") {
                true => applicable(&file),
                false => 0,
            };
            assert_eq!(
                rows().filter(|row| row.file == file).count(),
                expected,
                "{file}"
            );
        }
    }
}

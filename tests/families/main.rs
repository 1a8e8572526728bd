//! Witnesses that are found among whole families of traces, and the proofs that they are the least.

#[path = "../common/mod.rs"]
pub mod common;
mod least;
mod near_misses;
mod random;
mod reports;

use serde_json::Value;

/// A witness's actions and weight, and whether it is called minimal.
type Found = (u128, u128, bool);

/// The result for a pair under these flags. The prover is off, so that it hides no false witness.
fn check(pair: &str, flags: &str) -> Value {
    let arguments = format!("check - --without prover --format json {flags}");
    common::run_once(&mut common::command(&arguments), pair)
        .results()
        .remove(0)
}

fn witness(pair: &str, flags: &str) -> Option<Found> {
    let result = check(pair, flags);
    let witness = result.get("witness")?;
    let number = |field: &str| {
        witness[field]
            .as_str()
            .map(|digits| digits.parse().unwrap())
    };
    let written = witness["trace"].as_array().unwrap().len() as u128;
    assert_eq!(witness["abridged"] == true, written == 0, "{pair}");
    let actions = number("actions").unwrap_or(written);
    assert_eq!(written == 0, actions > 1_000_000, "{pair}");
    Some((
        actions,
        number("weight").unwrap(),
        witness["minimal"] == true,
    ))
}

/// The pair's least witness has this size, and is shown to be the least.
#[track_caller]
fn assert_least(pair: &str, relation: &str, actions: u128, weight: u128) {
    let (contexts, observe) = relation.split_once(' ').unwrap();
    let flags = format!("--contexts {contexts} --observe {observe} --timeout 120");
    assert_eq!(
        witness(pair, &flags),
        Some((actions, weight, true)),
        "{relation}: {pair}"
    );
}

//! The JSON report. docs/commands.md describes its fields.

use serde_json::{Map, Value, json};

use super::Spelled;
use super::family::{action, value};
use super::verdict_word;
use crate::syntax::Program;

use crate::model::{Invariant, Outcome, Proof, Refutation, Stats, Verdict};

/// Goes up when a field is removed or changes its meaning, but not when one is added.
const SCHEMA: u32 = 1;

/// One object on one line.
pub fn json(program: &Program, outcomes: &[Outcome]) -> String {
    let results: Value = outcomes.iter().map(|o| result(program, o)).collect();
    format!("{}\n", json!({ "schema": SCHEMA, "results": results }))
}

fn result(program: &Program, outcome: &Outcome) -> Value {
    let (field, evidence) = match &outcome.verdict {
        Verdict::Proved(found) => ("proof", proof(found)),
        Verdict::Refuted(found) => ("witness", witness(program, found)),
        Verdict::Unknown(reason) => ("reason", json!(reason)),
    };
    json!({
        "contexts": outcome.question.contexts.to_string(),
        "observe": outcome.question.observe.to_string(),
        "relation": outcome.question.relation.to_string(),
        "verdict": verdict_word(&outcome.verdict),
        field: evidence,
        "stats": stats(&outcome.stats),
    })
}

fn proof(proof: &Proof) -> Value {
    let list = |facts: &[Invariant]| -> Value {
        let fact = |fact: &Invariant| json!({ "place": fact.place, "formula": fact.formula });
        facts.iter().map(fact).collect()
    };
    json!({
        "method": proof.method,
        "invariants": list(&proof.invariants),
        "rankings": list(&proof.rankings),
    })
}

fn witness(program: &Program, Refutation { witness, context }: &Refutation) -> Value {
    let spelled = Spelled::new(program, witness);
    let assignment: Map<_, _> = (spelled.assignment.iter())
        .map(|(variable, given)| (variable.clone(), value(given)))
        .collect();
    let actions = spelled.actions().enumerate();
    let trace: Value = actions
        .map(|(place, made)| action((place, &made)))
        .collect();
    json!({
        "side": witness.side.to_string(),
        "assignment": assignment,
        "trace": trace,
        "minimal": witness.minimal,
        "weight": witness.trace.weight().to_string(),
        "parting": witness.parting,
        "instead": spelled.instead.as_ref().map(|made| action((witness.parting, made))),
        "context": context,
    })
}

fn stats(stats: &Stats) -> Value {
    json!({
        "seconds": stats.time.as_secs_f64(),
        "states": stats.states,
        "z3_calls": stats.z3_calls,
        "egg_settled": stats.egg_settled,
    })
}

//! The JSON report. docs/commands.md describes its fields.

use serde::Serialize;
use serde_json::{Value, json};

use super::each::{Row, refusal};
use super::json_values::{Fields, JsonAction, JsonSegment, line};
use super::ocaml::{Account, Vacuity};
use super::story::LONGEST_SENTENCE;
use super::{Spelled, inapplicable, verdict_word};
use crate::model::{
    Binding, Contexts, Invariant, Lemma, Outcome, Player, Question, Refutation, Stats, Verdict,
};
use crate::syntax::{Program, Semantics};

/// Goes up when a field is removed or changes its meaning, but not when one is added.
const SCHEMA: u32 = 1;

#[derive(Serialize)]
struct Report<'a> {
    schema: u32,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    type_variables_as_int: bool,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    exceptions: bool,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    left_out: Vec<Value>,
    results: Vec<Answer<'a>>,
}

#[derive(Serialize)]
struct Answer<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    value: Option<&'a str>,
    contexts: String,
    observe: String,
    relation: String,
    verdict: &'static str,
    #[serde(flatten)]
    evidence: Evidence<'a>,
    stats: Value,
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum Evidence<'a> {
    Proof {
        method: &'a str,
        invariants: Vec<Value>,
        lemmas: Vec<Value>,
        rankings: Vec<Value>,
        #[serde(skip_serializing_if = "std::ops::Not::not")]
        assumes_no_overflow: bool,
        #[serde(skip_serializing_if = "Option::is_none")]
        vacuous: Option<String>,
    },
    Witness(Box<Witness<'a>>),
    Reason(&'a str),
}

#[derive(Serialize)]
struct Witness<'a> {
    side: String,
    assignment: Fields<Vec<Binding>>,
    #[serde(skip_serializing_if = "Fields::is_empty")]
    heap: Fields<Vec<Binding>>,
    trace: Vec<JsonAction>,
    minimal: bool,
    weight: String,
    parting: Option<u64>,
    instead: Option<JsonAction>,
    #[serde(flatten)]
    abridged: Option<Abridged>,
    #[serde(skip_serializing_if = "Option::is_none")]
    summary: Option<String>,
    context: &'a str,
}

#[derive(Serialize)]
struct Abridged {
    abridged: bool,
    actions: String,
    segments: Vec<JsonSegment>,
}

/// One object on one line. `left_out` has the classes that were asked for and do not apply.
pub fn json(program: &Program, outcomes: &[Outcome], left_out: &[Contexts]) -> String {
    let excuse = |&contexts: &Contexts| {
        let reason = inapplicable(program, contexts);
        json!({ "contexts": contexts.to_string(), "reason": reason })
    };
    line(&Report {
        schema: SCHEMA,
        type_variables_as_int: program.has_type_variables,
        exceptions: program.has_exceptions,
        left_out: left_out.iter().map(excuse).collect(),
        results: outcomes.iter().map(|each| answer(program, each)).collect(),
    })
}

/// The same for the values of an interface, with a result for each value and question.
pub fn each_json(rows: &[Row], questions: &[Question]) -> String {
    let mut results = Vec::new();
    for row in rows {
        let answers: Vec<_> = match &row.result {
            Ok((program, outcomes)) => outcomes.iter().map(|it| answer(program, it)).collect(),
            Err(message) => {
                let reason = || Evidence::Reason(refusal(message));
                let refused = |&it| Answer::new(it, "unknown", reason(), Stats::default());
                questions.iter().map(refused).collect()
            }
        };
        let value = Some(row.value.as_str());
        results.extend(answers.into_iter().map(|it| Answer { value, ..it }));
    }
    let programs = || rows.iter().flat_map(|row| &row.result).map(|it| &it.0);
    line(&Report {
        schema: SCHEMA,
        type_variables_as_int: programs().any(|it| it.has_type_variables),
        exceptions: programs().any(|it| it.has_exceptions),
        left_out: Vec::new(),
        results,
    })
}

impl<'a> Answer<'a> {
    fn new(
        question: Question,
        verdict: &'static str,
        evidence: Evidence<'a>,
        stats: Stats,
    ) -> Self {
        Self {
            value: None,
            contexts: question.contexts.to_string(),
            observe: question.observe.to_string(),
            relation: question.relation.to_string(),
            verdict,
            evidence,
            stats: json!({
                "seconds": stats.time.as_secs_f64(),
                "states": stats.states,
                "z3_calls": stats.z3_calls,
                "egg_settled": stats.egg_settled,
            }),
        }
    }
}

fn answer<'a>(program: &Program, outcome: &'a Outcome) -> Answer<'a> {
    let fact = |fact: &Invariant| json!({ "place": fact.place, "formula": fact.formula });
    let lemma = |lemma: &Lemma| json!({ "statement": lemma.statement, "method": lemma.method });
    let evidence = match &outcome.verdict {
        Verdict::Proved(proof) => Evidence::Proof {
            method: &proof.method,
            invariants: proof.invariants.iter().map(fact).collect(),
            lemmas: proof.lemmas.iter().map(lemma).collect(),
            rankings: proof.rankings.iter().map(fact).collect(),
            assumes_no_overflow: program.semantics == Semantics::Ocaml,
            vacuous: Vacuity::of(program).map(|it| it.note()),
        },
        Verdict::Refuted(found) => Evidence::Witness(Box::new(witness(program, found))),
        Verdict::Unknown(reason) => Evidence::Reason(reason),
    };
    let verdict = verdict_word(&outcome.verdict);
    Answer::new(outcome.question, verdict, evidence, outcome.stats)
}

fn witness<'a>(program: &Program, Refutation { witness, context }: &'a Refutation) -> Witness<'a> {
    let spelled = Spelled::new(program, witness);
    let (length, weight) = witness.size();
    Witness {
        side: witness.side.to_string(),
        trace: JsonAction::all(spelled.actions()),
        assignment: Fields(spelled.assignment),
        heap: Fields(spelled.heap),
        minimal: witness.minimal,
        weight: weight.to_string(),
        parting: spelled.parting.try_into().ok(),
        abridged: witness.abridged().map(|_| Abridged {
            abridged: true,
            actions: length.to_string(),
            segments: JsonSegment::blocks(&spelled.segments),
        }),
        instead: spelled.instead.map(|made| JsonAction::new(Player::P, made)),
        summary: Account::new(program, witness, LONGEST_SENTENCE).map(|it| it.summary),
        context,
    }
}

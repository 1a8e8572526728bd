//! One row of results: the answer to one question, and the settings that it was found with.

use clap::ValueEnum;
use serde::{Deserialize, Serialize};

use super::child::Answer;
use super::inputs::{Input, Shard};
use crate::cli::options::Options;
use crate::logic;
use crate::model::Question;

/// A row's `verdict`: the word that a check gave, without its evidence, or why it gave none.
#[derive(
    Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Default, Serialize, Deserialize, ValueEnum,
)]
#[serde(rename_all = "lowercase")]
pub enum Finding {
    Proved,
    Refuted,
    #[default]
    Unknown,
    /// The file could not be read, parsed or typed.
    Error,
    Crash,
}

/// The answer to one question about one file. The order of the fields is that of the columns, which
/// must go on reading the rows of every release: tests/released has samples.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Row {
    pub file: String,
    contexts: String,
    observe: String,
    relation: String,
    pub verdict: Finding,
    seconds: f64,
    witness_actions: Option<u64>,
    witness_weight: Option<String>,
    witness_minimal: Option<bool>,
    states: Option<u64>,
    z3_calls: Option<u64>,
    egg_settled: Option<u64>,
    pub reason: Option<String>,
    all_contexts: bool,
    timeout: f64,
    memory: u64,
    first: bool,
    without: String,
    shard: String,
    ctxeq_version: String,
    z3_version: String,
    /// A column only in a run with `--exceptions` or `--semantics`, so that all others keep theirs.
    /// CSV is read by position, so the next column cannot do without this one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub exceptions: Option<bool>,
    /// A column only in a run with `--semantics`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub semantics: Option<String>,
}

/// The columns that all the rows of a run share.
pub struct Setup(pub Row);

impl Setup {
    pub fn new(options: &Options, shard: Shard) -> Self {
        let settings = options.settings();
        let (exceptions, semantics) = (options.exceptions.are_asked, options.semantics.word());
        Self(Row {
            all_contexts: options.asks_all(),
            timeout: to_microseconds(settings.timeout.as_secs_f64()),
            memory: settings.memory,
            first: settings.first,
            without: options.methods_off().join(" "),
            shard: shard.to_string(),
            ctxeq_version: env!("CARGO_PKG_VERSION").into(),
            z3_version: logic::version().into(),
            exceptions: (exceptions || semantics.is_some()).then_some(exceptions),
            semantics,
            ..Row::default()
        })
    }

    /// The first setting with which the row was not made, in words.
    pub fn difference(&self, row: &Row) -> Option<String> {
        let mut pairs = row.settings().into_iter().zip(self.0.settings());
        let ((name, then), (_, now)) = pairs.find(|(then, now)| then != now)?;
        Some(format!("{name} was {then:?} and is now {now:?}"))
    }
}

impl Row {
    pub fn new(input: &Input, question: Question, answer: Answer, setup: &Setup) -> Self {
        let witness = answer.witness.as_ref();
        Self {
            file: input.name.clone(),
            contexts: question.contexts.to_string(),
            observe: question.observe.to_string(),
            relation: question.relation.to_string(),
            verdict: answer.verdict,
            seconds: to_microseconds(answer.stats.seconds),
            witness_actions: witness.and_then(|witness| witness.length()),
            witness_weight: witness.map(|witness| witness.weight.clone()),
            witness_minimal: witness.map(|witness| witness.minimal),
            states: answer.stats.states,
            z3_calls: answer.stats.z3_calls,
            egg_settled: answer.stats.egg_settled,
            reason: answer.reason,
            ..setup.0.clone()
        }
    }

    /// The question, in the words of [`question_words`].
    pub fn question(&self) -> String {
        format!("{} {} {}", self.contexts, self.observe, self.relation)
    }

    /// The programs that made the row.
    pub fn versions(&self) -> String {
        format!("ctxeq {} with Z3 {}", self.ctxeq_version, self.z3_version)
    }

    fn settings(&self) -> [(&'static str, String); 8] {
        [
            ("--contexts all", self.all_contexts.to_string()),
            ("--exceptions", self.exceptions.unwrap_or(false).to_string()),
            ("--semantics", self.semantics.clone().unwrap_or_default()),
            ("--timeout", self.timeout.to_string()),
            ("--memory", self.memory.to_string()),
            ("--first", self.first.to_string()),
            ("--without", self.without.clone()),
            ("--shard", self.shard.clone()),
        ]
    }
}

/// Such as `hos ter eq`.
pub fn question_words(asked: Question) -> String {
    format!("{} {} {}", asked.contexts, asked.observe, asked.relation)
}

/// Rounds to few enough digits that the number reads back the same.
fn to_microseconds(seconds: f64) -> f64 {
    (seconds * 1e6).round() / 1e6
}

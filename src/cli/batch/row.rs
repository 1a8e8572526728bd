//! One row of results, and how it is written and read in each format.

use std::io;
use std::path::Path;

use clap::ValueEnum;
use serde::{Deserialize, Serialize};

use super::child::Answer;
use super::inputs::{Input, Shard};
use crate::cli::options::Options;
use crate::logic;
use crate::model::Question;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Default, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    Proved,
    Refuted,
    #[default]
    Unknown,
    /// The file could not be read, parsed or typed.
    Error,
    Crash,
}

impl Verdict {
    pub fn word(self) -> &'static str {
        match self {
            Self::Proved => "proved",
            Self::Refuted => "refuted",
            Self::Unknown => "unknown",
            Self::Error => "error",
            Self::Crash => "crash",
        }
    }
}

/// The answer to one question about one file. The order of the fields is that of the columns.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Row {
    pub file: String,
    contexts: String,
    observe: String,
    relation: String,
    pub verdict: Verdict,
    seconds: f64,
    witness_actions: Option<usize>,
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
}

/// The columns that all the rows of a run share.
pub struct Setup(Row);

impl Setup {
    pub fn new(options: &Options, shard: Shard) -> Self {
        let settings = options.settings();
        Self(Row {
            all_contexts: options.asks_all(),
            timeout: to_microseconds(settings.timeout.as_secs_f64()),
            memory: settings.memory,
            first: settings.first,
            without: options.methods_off().join(" "),
            shard: shard.to_string(),
            ctxeq_version: env!("CARGO_PKG_VERSION").into(),
            z3_version: logic::version().into(),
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
            witness_actions: witness.map(|witness| witness.trace.len()),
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

    fn settings(&self) -> [(&'static str, String); 8] {
        [
            ("--contexts all", self.all_contexts.to_string()),
            ("--timeout", self.timeout.to_string()),
            ("--memory", self.memory.to_string()),
            ("--first", self.first.to_string()),
            ("--without", self.without.clone()),
            ("--shard", self.shard.clone()),
            ("the version of ctxeq", self.ctxeq_version.clone()),
            ("the version of Z3", self.z3_version.clone()),
        ]
    }
}

pub fn question_words(question: Question) -> String {
    let Question {
        contexts,
        observe,
        relation,
    } = question;
    format!("{contexts} {observe} {relation}")
}

/// Rounds to few enough digits that the number reads back the same.
fn to_microseconds(seconds: f64) -> f64 {
    (seconds * 1e6).round() / 1e6
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    /// JSON Lines: one object on each line
    #[value(alias = "json", alias = "ndjson")]
    Jsonl,
    /// Comma-separated values, under a header
    Csv,
}

impl Format {
    pub fn choose(given: Option<Self>, output: Option<&Path>) -> Result<Self, String> {
        let (None, Some(path)) = (given, output) else {
            return Ok(given.unwrap_or(Self::Jsonl));
        };
        let extension = path.extension().unwrap_or_default().to_string_lossy();
        Self::from_str(&extension, true).map_err(|_| {
            let path = path.display();
            format!("error: {path} ends in neither .jsonl nor .csv; give --format jsonl or csv")
        })
    }

    /// What comes before the first row.
    pub fn header(self) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        if self == Self::Csv {
            // The writer names the columns only on the way to a row.
            csv::Writer::from_writer(&mut bytes).serialize(Row::default())?;
            let lines = bytes.split_inclusive(|&byte| byte == b'\n');
            bytes.truncate(lines.take(1).map(<[u8]>::len).sum());
        }
        Ok(bytes)
    }

    pub fn encode(self, row: &Row, bytes: &mut Vec<u8>) -> io::Result<()> {
        match self {
            Self::Jsonl => {
                serde_json::to_writer(&mut *bytes, row)?;
                bytes.push(b'\n');
            }
            Self::Csv => {
                let mut writer = csv::WriterBuilder::new();
                writer
                    .has_headers(false)
                    .from_writer(bytes)
                    .serialize(Row {
                        file: as_text(&row.file),
                        reason: row.reason.as_deref().map(as_text),
                        ..row.clone()
                    })?;
            }
        }
        Ok(())
    }

    /// Reads one record back, far enough to tell its file, question, verdict and settings.
    pub fn decode(self, record: &[u8]) -> Option<Row> {
        match self {
            Self::Jsonl => serde_json::from_slice(record).ok(),
            Self::Csv => {
                let mut reader = csv::ReaderBuilder::new();
                let mut reader = reader.has_headers(false).from_reader(record);
                let [mut row]: [Row; 1] = (reader.deserialize().collect::<Result<Vec<_>, _>>())
                    .ok()?
                    .try_into()
                    .ok()?;
                row.file = row.file.strip_prefix('\'').unwrap_or(&row.file).into();
                Some(row)
            }
        }
    }
}

/// Puts an apostrophe before a cell that a spreadsheet could run as a formula. A cell that starts
/// with an apostrophe gets one too, so that dropping the first always gives the text back.
fn as_text(cell: &str) -> String {
    match cell.starts_with(|c: char| "=+-@'＝＋－＠".contains(c) || c.is_whitespace()) {
        true => format!("'{cell}"),
        false => cell.into(),
    }
}

//! What a run has found so far, in words and as an exit status.

use std::collections::{BTreeMap, HashSet};
use std::fmt;
use std::time::Duration;

use super::expect::Expectations;
use super::inputs::Input;
use super::name::printable;
use super::row::{Finding, Row, Setup, question_words};
use crate::cli::Status;
use crate::cli::options::word;
use crate::model::Question;

/// How many files that failed are named. The rows have them all.
const MOST_FAULTS: usize = 20;

/// The tally of the rows, which displays as the closing lines of a run.
#[derive(Default)]
pub struct Summary {
    /// How long the run took.
    pub time: Duration,
    files: usize,
    rows_wanted: usize,
    /// The file and the question of each row.
    rows: HashSet<(String, String)>,
    /// The same for the questions that do not apply, which get no row.
    left_out: HashSet<(String, String)>,
    earlier_rows: usize,
    verdicts: BTreeMap<Finding, usize>,
    own_versions: String,
    /// How many rows each pair of versions made.
    versions: BTreeMap<String, usize>,
    /// By file.
    faults: BTreeMap<String, String>,
    expectations: Option<Expectations>,
    confirmed: usize,
    unsettled: usize,
    contradictions: Vec<String>,
}

impl Summary {
    pub fn new(inputs: &[&Input], setup: &Setup, expectations: Option<Expectations>) -> Self {
        Self {
            files: inputs.len(),
            rows_wanted: inputs.iter().map(|input| input.questions.len()).sum(),
            own_versions: setup.0.versions(),
            expectations,
            ..Self::default()
        }
    }

    /// Whether this question already has its row, or needs none.
    pub fn has(&self, input: &Input, question: Question) -> bool {
        let key = (input.name.clone(), question_words(question));
        self.rows.contains(&key) || self.left_out.contains(&key)
    }

    pub fn has_all(&self, input: &Input) -> bool {
        input.questions.iter().all(|&asked| self.has(input, asked))
    }

    /// Expects no row for a question that does not apply to the file.
    pub fn leave_out(&mut self, input: &Input, question: Question) {
        if !self.has(input, question) {
            (self.left_out).insert((input.name.clone(), question_words(question)));
            self.rows_wanted -= 1;
        }
    }

    pub fn add_earlier(&mut self, input: &Input, row: &Row) {
        self.add(input, row);
        self.earlier_rows = self.rows.len();
    }

    /// Counts a row, unless its question has one already.
    pub fn add(&mut self, input: &Input, row: &Row) {
        if !self.rows.insert((input.name.clone(), row.question())) {
            return;
        }
        *self.versions.entry(row.versions()).or_default() += 1;
        *self.verdicts.entry(row.verdict).or_default() += 1;
        if matches!(row.verdict, Finding::Error | Finding::Crash) {
            let cause = row.reason.iter().flat_map(|reason| reason.lines()).next();
            self.add_fault(&word(&row.verdict), input, cause.unwrap_or_default());
        }
        let Some(expected) = self.expectations.as_ref().and_then(|e| e.of(input, row)) else {
            return;
        };
        match row.verdict {
            verdict if verdict == expected.verdict => self.confirmed += 1,
            Finding::Proved | Finding::Refuted => self.contradictions.push(format!(
                "contradicted: {} ({}) is {}, but line {} of the table expects {}",
                input.name,
                row.question(),
                word(&row.verdict),
                expected.line,
                word(&expected.verdict)
            )),
            _ => self.unsettled += 1,
        }
    }

    /// Records why a file has no verdict.
    pub fn add_fault(&mut self, kind: &str, input: &Input, cause: &str) {
        let name = &input.name;
        let fault = match cause.contains(name) {
            true => format!("{kind}: {cause}"),
            false => format!("{kind}: {name}: {cause}"),
        };
        self.faults.insert(name.clone(), fault);
    }

    pub fn is_complete(&self) -> bool {
        self.rows.len() == self.rows_wanted
    }

    /// Such as `3 proved, 1 refuted`.
    pub fn counts(&self) -> String {
        let count = |(verdict, n): (&Finding, _)| format!("{n} {}", word(verdict));
        let counts: Vec<_> = self.verdicts.iter().map(count).collect();
        match counts.is_empty() {
            true => "no rows".into(),
            false => counts.join(", "),
        }
    }

    pub fn status(&self) -> Status {
        let counts = |verdict| self.expectations.is_none() && self.verdicts.contains_key(&verdict);
        if !self.faults.is_empty() {
            Status::Failed
        } else if counts(Finding::Refuted) || !self.contradictions.is_empty() {
            Status::Refuted
        } else if counts(Finding::Unknown) || !self.is_complete() {
            Status::Unknown
        } else {
            Status::Proved
        }
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        for fault in self.faults.values().take(MOST_FAULTS) {
            writeln!(f, "{}", printable(fault))?;
        }
        if self.faults.len() > MOST_FAULTS {
            writeln!(f, "and {} more", self.faults.len() - MOST_FAULTS)?;
        }
        for contradiction in &self.contradictions {
            writeln!(f, "{}", printable(contradiction))?;
        }
        let (files, seconds, counts) = (self.files, self.time.as_secs_f64(), self.counts());
        let plural = if files == 1 { "" } else { "s" };
        writeln!(f, "{files} file{plural} in {seconds:.1} s: {counts}")?;
        if !self.left_out.is_empty() {
            let count = self.left_out.len();
            writeln!(
                f,
                "relations left out, as their contexts do not apply: {count}"
            )?;
        }
        if self.earlier_rows > 0 {
            writeln!(f, "rows kept from an earlier run: {}", self.earlier_rows)?;
        }
        let own = &self.own_versions;
        if self.versions.keys().any(|made_by| made_by != own) {
            writeln!(f, "versions are mixed: this is {own}")?;
            for (made_by, count) in &self.versions {
                writeln!(f, "  rows from {}: {count}", printable(made_by))?;
            }
        }
        if self.expectations.is_some() {
            let (confirmed, unsettled) = (self.confirmed, self.unsettled);
            let contradicted = self.contradictions.len();
            let others = self.rows.len() - confirmed - contradicted - unsettled;
            writeln!(
                f,
                "against the table: {confirmed} confirmed, {contradicted} contradicted, \
                {unsettled} unsettled, {others} with no expectation"
            )?;
        }
        if !self.is_complete() {
            let (made, wanted) = (self.rows.len(), self.rows_wanted);
            writeln!(f, "incomplete: {made} of {wanted} rows")?;
        }
        Ok(())
    }
}

//! Reads a table of expected verdicts, as a person or a spreadsheet saved it.

use std::path::Path;

use clap::ValueEnum;

use super::row::Verdict;
use crate::cli::input;
use crate::cli::options::word;
use crate::model::{Contexts, Observe, Relation};

const COLUMNS: [&str; 7] = [
    "file",
    "expected",
    "left_only",
    "right_only",
    "contexts",
    "observe",
    "relation",
];

/// One row of the table. A part of the question that it does not give is `None`.
pub struct Entry {
    pub line: usize,
    pub file: String,
    pub contexts: Option<Contexts>,
    pub observe: Option<Observe>,
    relation: Option<Relation>,
    claim: Claim,
}

enum Claim {
    Verdict(Verdict),
    Inclusions { le: Verdict, ge: Verdict },
}

impl Entry {
    /// What the row says of this relation, if it speaks of it.
    pub fn expects(&self, relation: Relation) -> Option<Verdict> {
        if self.relation.is_some_and(|own| own != relation) {
            return None;
        }
        Some(match (&self.claim, relation) {
            (&Claim::Verdict(verdict), _) => verdict,
            (&Claim::Inclusions { le, .. }, Relation::Le) => le,
            (&Claim::Inclusions { ge, .. }, Relation::Ge) => ge,
            (&Claim::Inclusions { le, ge }, Relation::Eq) => match (le, ge) {
                (Verdict::Refuted, _) | (_, Verdict::Refuted) => Verdict::Refuted,
                (Verdict::Proved, Verdict::Proved) => Verdict::Proved,
                _ => Verdict::Unknown,
            },
        })
    }
}

struct Record {
    line: usize,
    cells: Vec<String>,
    has_open_quote: bool,
}

pub fn read(path: &Path) -> Result<Vec<Entry>, String> {
    let source = input::read(path)?;
    let name = source.name();
    parse(source.text()).map_err(|(line, cause)| format!("error: {name}, line {line}: {cause}"))
}

fn parse(text: &str) -> Result<Vec<Entry>, (usize, String)> {
    // The separator is the one that gives a header. A title may stand above that.
    for separator in *b"\t,;|" {
        let mut records = records(text, separator).into_iter();
        let Some((line, header)) = records.find_map(|r| Some((r.line, Header::of(&r)?))) else {
            continue;
        };
        if let Some(name) = header.repeated() {
            return Err((line, format!("there are two columns named `{name}`")));
        }
        return records
            .filter(|record| Header::of(record).is_none_or(|again| again.0 != header.0))
            .map(|record| header.entry(&record).map_err(|cause| (record.line, cause)))
            .collect();
    }
    let cause = "expected a header with the columns `file` and `expected`, or `file`, `left_only` \
        and `right_only`, separated by tabs, commas or semicolons";
    Err((1, cause.into()))
}

/// The records that are not blank, with their cells trimmed.
fn records(text: &str, separator: u8) -> Vec<Record> {
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    let (mut records, mut cells) = (Vec::new(), csv::StringRecord::new());
    let (mut start, mut line) = (0, 1);
    // Reading valid text from memory, with rows of any length, cannot fail.
    while let Ok(true) = reader.read_record(&mut cells) {
        let end = reader.position().byte() as usize;
        let raw = text.get(start..end).unwrap_or_default();
        let blank_lines = raw.len() - raw.trim_start_matches('\n').len();
        if cells.iter().any(|cell| !cell.trim().is_empty()) {
            records.push(Record {
                line: line + blank_lines,
                cells: cells.iter().map(|cell| cell.trim().into()).collect(),
                has_open_quote: raw.trim().contains('\n') && raw.matches('"').count() % 2 == 1,
            });
        }
        (start, line) = (end, line + raw.matches('\n').count());
    }
    records
}

struct Header(Vec<String>);

impl Header {
    fn of(record: &Record) -> Option<Self> {
        let name = |cell: &String| cell.to_lowercase().replace([' ', '-'], "_");
        let header = Self(record.cells.iter().map(name).collect());
        let has = |name| header.column(name).is_some();
        (has("file") && (has("expected") || has("left_only") && has("right_only")))
            .then_some(header)
    }

    fn column(&self, name: &str) -> Option<usize> {
        self.0.iter().position(|own| own == name)
    }

    fn repeated(&self) -> Option<&'static str> {
        let is_repeated = |name: &&str| self.0.iter().filter(|own| own == name).count() > 1;
        COLUMNS.into_iter().find(is_repeated)
    }

    fn entry(&self, record: &Record) -> Result<Entry, String> {
        if record.has_open_quote {
            return Err("a quote is opened and never closed".into());
        }
        let cell = |name| {
            let cell = self.column(name).and_then(|at| record.cells.get(at));
            cell.map_or("", String::as_str)
        };
        if cell("file").is_empty() {
            return Err("`file` is empty".into());
        }
        let claim = match self.column("expected") {
            Some(_) => Claim::Verdict(verdict(cell("expected"))?),
            None => Claim::Inclusions {
                le: inclusion("left_only", cell("left_only"))?,
                ge: inclusion("right_only", cell("right_only"))?,
            },
        };
        Ok(Entry {
            line: record.line,
            file: cell("file").into(),
            contexts: choice("contexts", cell("contexts"))?,
            observe: choice("observe", cell("observe"))?,
            relation: choice("relation", cell("relation"))?,
            claim,
        })
    }
}

fn verdict(cell: &str) -> Result<Verdict, String> {
    match cell.to_lowercase().as_str() {
        "proved" => Ok(Verdict::Proved),
        "refuted" => Ok(Verdict::Refuted),
        "unknown" | "open" => Ok(Verdict::Unknown),
        _ => Err(wrong("expected", cell, "proved, refuted or unknown")),
    }
}

/// A cell that gives the size of the least trace that only one side has.
fn inclusion(column: &str, cell: &str) -> Result<Verdict, String> {
    let is_number = |part: &str| !part.is_empty() && part.bytes().all(|b| b.is_ascii_digit());
    match cell.to_lowercase().as_str() {
        "-" | "–" | "—" | "−" => Ok(Verdict::Proved),
        "unknown" | "open" => Ok(Verdict::Unknown),
        // A spreadsheet takes 3:7 for a time, and saves it as 03:07:00.
        size if size.contains(':') && size.split(':').all(is_number) => Ok(Verdict::Refuted),
        _ => Err(wrong(column, cell, "-, open or a size such as 3:0")),
    }
}

fn choice<T: ValueEnum>(column: &str, cell: &str) -> Result<Option<T>, String> {
    if cell.is_empty() {
        return Ok(None);
    }
    T::from_str(cell, true).map(Some).map_err(|_| {
        let words: Vec<_> = T::value_variants().iter().map(word).collect();
        wrong(column, cell, &format!("one of {}", words.join(", ")))
    })
}

fn wrong(column: &str, cell: &str, wanted: &str) -> String {
    format!("`{column}` is {cell:?}, but must be {wanted}")
}

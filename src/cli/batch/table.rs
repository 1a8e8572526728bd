//! Reads a table of expected verdicts, as a person or a spreadsheet saved it.

use std::path::Path;

use clap::ValueEnum;

use super::row::Finding;
use crate::cli::input;
use crate::cli::options::word;
use crate::model::{Contexts, Observe, Relation};
use crate::syntax::Source;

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
    /// What the row says of each inclusion. An `expected` column says the same of both.
    le: Finding,
    ge: Finding,
}

impl Entry {
    /// What the row expects of this relation: `unknown` if nothing.
    pub fn expects(&self, relation: Relation) -> Finding {
        match relation {
            _ if self.relation.is_some_and(|own| own != relation) => Finding::Unknown,
            Relation::Eq if [self.le, self.ge].contains(&Finding::Refuted) => Finding::Refuted,
            Relation::Eq if self.le == self.ge => self.le,
            Relation::Eq => Finding::Unknown,
            Relation::Le => self.le,
            Relation::Ge => self.ge,
        }
    }
}

struct Record {
    line: usize,
    cells: Vec<String>,
    has_open_quote: bool,
}

/// The rows under the header, or the first fault with its line.
pub fn read(path: &Path) -> Result<Vec<Entry>, String> {
    let Source { name, text, .. } = input::read(path)?;
    parse(&text).map_err(|(line, cause)| format!("error: {name}, line {line}: {cause}"))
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
        let [le, ge] = match self.column("expected") {
            Some(_) => ["expected"; 2],
            None => ["left_only", "right_only"],
        };
        Ok(Entry {
            line: record.line,
            file: cell("file").into(),
            le: claim(le, cell(le))?,
            ge: claim(ge, cell(ge))?,
            contexts: choice("contexts", cell("contexts"))?,
            observe: choice("observe", cell("observe"))?,
            relation: choice("relation", cell("relation"))?,
        })
    }
}

/// A cell that gives a verdict, or the size of the least trace that only one side has.
fn claim(column: &str, cell: &str) -> Result<Finding, String> {
    let is_number = |part: &str| !part.is_empty() && part.bytes().all(|b| b.is_ascii_digit());
    // A spreadsheet takes 3:7 for a time, and saves it as 03:07:00.
    let is_size = cell.contains(':') && cell.split(':').all(is_number);
    match (column, cell.to_lowercase().as_str()) {
        (_, "unknown" | "open") => Ok(Finding::Unknown),
        ("expected", "proved") => Ok(Finding::Proved),
        ("expected", "refuted") => Ok(Finding::Refuted),
        ("expected", _) => Err(wrong(column, cell, "proved, refuted or unknown")),
        (_, "-" | "–" | "—" | "−") => Ok(Finding::Proved),
        _ if is_size => Ok(Finding::Refuted),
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

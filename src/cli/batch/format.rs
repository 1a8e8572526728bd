//! How a row is written and read, in JSON Lines and in CSV.

use std::path::Path;

use clap::ValueEnum;
use serde_json::{Value, json};

use super::row::{Row, Setup};

/// What a spreadsheet takes for the start of a formula.
const FORMULA: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    /// JSON Lines: one object on each line
    #[value(alias = "json", alias = "ndjson")]
    Jsonl,
    /// Comma-separated values, under a header
    Csv,
}

impl Format {
    /// The format that was asked for, or else the one that the output's extension names.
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
    pub fn header(self, setup: &Setup) -> String {
        match self {
            Self::Jsonl => String::new(),
            Self::Csv => csv_line(&setup.0, |column, _| column.into()),
        }
    }

    /// The row, with its line end.
    pub fn encode(self, row: &Row) -> String {
        match self {
            Self::Jsonl => format!("{}\n", json!(row)),
            Self::Csv => csv_line(row, csv_cell),
        }
    }

    /// Reads one record back, far enough to tell its file, question, verdict and settings.
    pub fn decode(self, record: &[u8]) -> Option<Row> {
        if self == Self::Jsonl {
            return serde_json::from_slice(record).ok();
        }
        let mut reader = csv::ReaderBuilder::new();
        let mut reader = reader.has_headers(false).from_reader(record);
        let mut rows = reader.deserialize::<Row>();
        let mut row = rows.next()?.ok().filter(|_| rows.next().is_none())?;
        row.file = row.file.strip_prefix('\'').unwrap_or(&row.file).into();
        Some(row)
    }
}

fn csv_line(row: &Row, cell: fn(&str, &Value) -> String) -> String {
    let row = json!(row);
    let fields = row.as_object().into_iter().flatten();
    Vec::from_iter(fields.map(|(column, value)| cell(column, value))).join(",") + "\n"
}

/// Quotes all text and nothing else, which no quoting style of the `csv` crate does.
fn csv_cell(column: &str, value: &Value) -> String {
    let text = match (column, value.as_str()) {
        (_, None) if value.is_null() => return String::new(),
        (_, None) => return value.to_string(),
        ("witness_weight", Some(digits)) => return digits.into(),
        ("reason", Some(text)) => guard_pieces(text),
        (_, Some(text)) => text.into(),
    };
    // An apostrophe keeps a spreadsheet from running the cell. A cell that starts with one gets one
    // too, so that dropping the first always undoes this.
    let guarded = text.starts_with(|c| FORMULA.contains(&c) || c == '\'' || c.is_whitespace());
    let guard = if guarded { "'" } else { "" };
    format!("\"{guard}{}\"", text.replace('"', "\"\""))
}

/// A spreadsheet that splits on semicolons or tabs sees only the quotes that open a line. So in any
/// later column, each piece of the text may become a cell, and needs an apostrophe of its own.
fn guard_pieces(text: &str) -> String {
    let mut guarded = String::new();
    for piece in text.split_inclusive([';', '\t', '\n', '\r']) {
        let bare = piece.trim_start_matches(|c: char| c == '"' || c.is_whitespace());
        if !guarded.is_empty() && bare.starts_with(FORMULA) {
            guarded.push('\'');
        }
        guarded += piece;
    }
    guarded
}

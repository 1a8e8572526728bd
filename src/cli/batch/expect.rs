//! Matches a table of expected verdicts to the files and questions of a run.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::inputs::Input;
use super::row::{Finding, Row, question_words};
use super::table::{self, Entry};
use super::{name, note};
use crate::cli::options::usual_contexts;
use crate::model::{Observe, Question};

#[derive(Clone, Copy)]
pub struct Expected {
    pub verdict: Finding,
    pub line: usize,
}

/// By a file's name in the rows, and the words of a question.
pub struct Expectations(HashMap<(String, String), Expected>);

impl Expectations {
    /// Refuses a table that contradicts itself, or that would check nothing.
    pub fn read(path: &Path, inputs: &[Input]) -> Result<Self, String> {
        let (entries, table) = (table::read(path)?, path.display());
        let by_identity: HashMap<_, _> = inputs.iter().map(|i| (&i.identity, i)).collect();
        let (mut expectations, mut absent) = (HashMap::new(), Vec::new());
        let mut names_an_input = false;
        for entry in &entries {
            let Some(file) = locate(path, &entry.file) else {
                absent.push(entry);
                continue;
            };
            let Some(input) = by_identity.get(&file) else {
                continue;
            };
            names_an_input = true;
            for &question in &input.questions {
                let (line, verdict) = (entry.line, entry.expects(question.relation));
                if verdict == Finding::Unknown || !applies(entry, input, question) {
                    continue;
                }
                let key = (input.name.clone(), question_words(question));
                let first: &mut Expected =
                    (expectations.entry(key)).or_insert(Expected { verdict, line });
                if first.verdict != verdict {
                    let other = first.line;
                    return Err(format!(
                        "error: {table}, line {line}: it contradicts line {other}"
                    ));
                }
            }
        }
        if !names_an_input {
            return Err(format!(
                "error: {table} names none of the files to check; its paths must be relative to \
                its own folder or to the working directory"
            ));
        }
        if expectations.is_empty() {
            return Err(format!(
                "error: {table} expects no verdict for the --contexts, --observe and --relation \
                that are asked of these files"
            ));
        }
        if let Some(Entry { line, file, .. }) = absent.first() {
            let count = absent.len();
            note(&format!(
                "warning: {table}, line {line}: there is no file {file:?} (such rows: {count})\n"
            ));
        }
        Ok(Self(expectations))
    }

    pub fn of(&self, input: &Input, row: &Row) -> Option<Expected> {
        self.0.get(&(input.name.clone(), row.question())).copied()
    }
}

/// The file that a cell names: beside the table if it is there, or else in the working directory.
fn locate(table: &Path, cell: &str) -> Option<PathBuf> {
    let spellings = [
        name::decode(cell),
        name::decode(cell.strip_prefix('\'').unwrap_or(cell)),
        cell.replace('\\', "/").into(),
    ];
    let folders = [table.parent()?, Path::new(".")];
    let mut paths = (spellings.iter()).flat_map(|path| folders.map(|folder| folder.join(path)));
    let found = paths.find(|path| path.symlink_metadata().is_ok())?;
    Some(name::identity(&found))
}

/// What a row leaves out is as the run asks it. If the run asks several, it is the default.
fn applies(entry: &Entry, input: &Input, question: Question) -> bool {
    let (contexts, observe) = match input.questions[..] {
        [only] => (only.contexts, only.observe),
        _ => (usual_contexts(input.dialect), Observe::Ter),
    };
    // With callcc the two observations coincide.
    entry.contexts.unwrap_or(contexts) == question.contexts
        && (entry.observe.unwrap_or(observe) == question.observe || !question.contexts.bracketed())
}

//! `ctxeq check --each`: each value of an interface on its own.

use std::collections::HashSet;
use std::path::Path;
use std::sync::Arc;

use super::evidence::ContextFiles;
use super::files::Files;
use super::input::warn;
use super::options::Options;
use super::progress_bar;
use crate::check::check;
use crate::model::{Question, Verdict};
use crate::report::Row;
use crate::syntax::{Modules, Program};

/// One value, ready to be checked.
struct Task {
    program: Arc<Program>,
    questions: Vec<Question>,
    /// For each question, if contexts are to be written.
    contexts: Vec<ContextFiles>,
}

/// A row for each value. The contexts of a refuted one go to a directory of its own in `directory`.
pub fn rows(
    modules: &Modules,
    values: &[String],
    options: &Options,
    directory: Option<&Path>,
    files: &mut Files,
) -> Result<Vec<Row>, String> {
    let (mut tasks, mut warned) = (Vec::new(), HashSet::new());
    for value in values {
        let mut task = Task::new(modules, value, options);
        if let Ok(task) = &mut task {
            let warnings = task.program.warnings.iter();
            warn(warnings.filter(|&warning| warned.insert(warning.clone())));
            if let Some(directory) = directory {
                let directory = directory.join(directory_name(value));
                task.contexts = ContextFiles::claim(
                    files,
                    &task.program,
                    &directory,
                    &task.questions,
                    options.asks_all(),
                )?;
            }
        }
        tasks.push(task);
    }

    let bar = progress_bar("values", values.len(), 0);
    let mut rows = Vec::new();
    for (value, task) in values.iter().cloned().zip(tasks) {
        tracing::info!(value, "checking");
        bar.set_message(value.clone());
        let result = match task {
            Ok(task) => {
                let outcomes = check(&task.program, &task.questions, &options.settings());
                for (files, outcome) in task.contexts.iter().zip(&outcomes) {
                    if matches!(outcome.verdict, Verdict::Refuted(_)) {
                        bar.suspend(|| files.write(&task.program, outcome))?;
                    }
                }
                Ok((task.program, outcomes))
            }
            Err(reason) => Err(reason),
        };
        rows.push(Row { value, result });
        bar.inc(1);
    }
    Ok(rows)
}

impl Task {
    /// Or else the reason why the value's verdict is unknown.
    fn new(modules: &Modules, value: &str, options: &Options) -> Result<Self, String> {
        let program = (modules.program(&[value.into()])).map_err(|error| error.to_string())?;
        let (questions, _) = (options.applicable(&program))
            .map_err(|error| error.trim_start_matches("error: ").to_owned())?;
        Ok(Self {
            program: Arc::new(options.exceptions.apply(program)),
            questions,
            contexts: Vec::new(),
        })
    }
}

/// Writes `%2F` and the like for what an operator holds, so that no name leads out of the directory.
fn directory_name(value: &str) -> String {
    let is_path = value.starts_with(|c: char| c.is_ascii_uppercase());
    let spell = |byte: u8| match byte.is_ascii_alphanumeric() || byte == b'_' {
        true => char::from(byte).to_string(),
        false if byte == b'.' && is_path => ".".into(),
        false => format!("%{byte:02X}"),
    };
    value.bytes().map(spell).collect()
}

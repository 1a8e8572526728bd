//! `ctxeq check`.

use std::path::PathBuf;
use std::sync::Arc;

use clap::Args;

use super::evidence::{self, ContextFiles};
use super::files::Files;
use super::options::Options;
use super::smt_files::SmtFlags;
use super::{Format, Output, Status, input};
use crate::check::check;
use crate::model::{Outcome, Settings, Verdict};
use crate::report;

#[derive(Args)]
#[command(after_help = "Exit status: 0 proved, 1 refuted, 2 bad usage or input, 3 unknown.")]
pub struct Arguments {
    /// Two terms separated by `|||`, or the left term alone; `-` is standard input
    file: PathBuf,

    /// The right term, if FILE holds only the left one
    right_file: Option<PathBuf>,

    #[command(flatten)]
    options: Options,

    /// How to print the results
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,

    /// If refuted, write a distinguishing context and the two closed programs to this directory
    #[arg(long, value_name = "DIR")]
    emit_context: Option<PathBuf>,

    /// If refuted, draw the witness as a sequence diagram
    #[arg(long, value_name = "FILE.svg")]
    emit_diagram: Option<PathBuf>,

    #[command(flatten)]
    smt: SmtFlags,
}

pub fn run(arguments: &Arguments) -> Result<Output, String> {
    let program = Arc::new(input::read_pair(
        &arguments.file,
        arguments.right_file.as_deref(),
    )?);
    tracing::info!(ty = %program.ty, expressions = program.exprs.len(), "read the terms");
    let questions = arguments.options.questions(program.dialect);

    let inputs = [&arguments.file].into_iter().chain(&arguments.right_file);
    let mut files = Files::reading(inputs.map(PathBuf::as_path));
    let contexts = match &arguments.emit_context {
        Some(directory) => ContextFiles::claim(&mut files, directory, &questions)?,
        None => Vec::new(),
    };
    let diagram = arguments.emit_diagram.as_deref();
    let diagram = diagram.map(|path| files.claim(path)).transpose()?;

    let smt = arguments.smt.claim(&mut files, questions.len())?;

    let settings = Settings {
        certify: smt.are_wanted(),
        ..arguments.options.settings()
    };
    let outcomes = check(&program, &questions, &settings);
    for (files, outcome) in contexts.iter().zip(&outcomes) {
        files.write(&program, outcome)?;
    }
    if let Some(file) = &diagram {
        evidence::write_diagram(file, &program, &outcomes)?;
    }
    smt.write(&program, &outcomes, &settings)?;
    let text = match arguments.format {
        Format::Text => report::text(&program, &outcomes),
        Format::Json => report::json(&program, &outcomes),
    };
    Ok(Output::new(status(&outcomes), text))
}

fn status(outcomes: &[Outcome]) -> Status {
    let verdicts = || outcomes.iter().map(|outcome| &outcome.verdict);
    if verdicts().any(|verdict| matches!(verdict, Verdict::Refuted(_))) {
        Status::Refuted
    } else if verdicts().any(|verdict| matches!(verdict, Verdict::Unknown(_))) {
        Status::Unknown
    } else {
        Status::Proved
    }
}

//! `ctxeq check`.

use std::path::PathBuf;
use std::sync::Arc;

use clap::Args;

use super::evidence::{self, ContextFiles};
use super::files::Files;
use super::options::Options;
use super::{Format, Status, input, print};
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

    /// Write the obligations of the proof, or of a long witness, as SMT-LIB 2, for another solver to check
    #[arg(long, value_name = "FILE")]
    emit_proof: Option<PathBuf>,

    /// Write the Horn clauses, without their solution, in the format of CHC-COMP
    #[arg(long, value_name = "FILE")]
    emit_horn: Option<PathBuf>,
}

pub fn run(arguments: &Arguments) -> Result<Status, String> {
    let right_file = arguments.right_file.as_deref();
    let options = &arguments.options;
    let program = input::read_pair(&arguments.file, right_file)?;
    let program = Arc::new(options.exceptions.apply(program));
    tracing::info!(
        ty = program.type_text(&program.ty),
        expressions = program.exprs.len(),
        "read the terms"
    );
    let (questions, left_out) = options.applicable(&program)?;

    let mut files = Files::reading([&*arguments.file].into_iter().chain(right_file));
    let contexts = match &arguments.emit_context {
        Some(directory) => {
            ContextFiles::claim(&mut files, directory, &questions, options.asks_all())?
        }
        None => Vec::new(),
    };
    let diagram = files.claim(arguments.emit_diagram.as_deref())?;
    if arguments.emit_horn.is_some() && options.asks_all() {
        let cause = "error: --emit-horn takes one relation at a time, so not --contexts all";
        return Err(cause.into());
    }
    let proof = files.claim(arguments.emit_proof.as_deref())?;
    let horn = files.claim(arguments.emit_horn.as_deref())?;

    let settings = Settings {
        certify: proof.is_some() || horn.is_some(),
        ..options.settings()
    };
    let outcomes = check(&program, &questions, &settings);
    for (files, outcome) in contexts.iter().zip(&outcomes) {
        files.write(&program, outcome)?;
    }
    if let Some(file) = diagram {
        file.write_or_skip(evidence::diagram(&program, &outcomes))?;
    }
    if let Some(file) = proof {
        file.write_or_skip(evidence::obligations(&outcomes))?;
    }
    if let (Some(file), [outcome]) = (horn, &outcomes[..]) {
        file.write_or_skip(evidence::clauses(&program, outcome, &settings))?;
    }
    let text = match arguments.format {
        Format::Text => report::text(&program, &outcomes, &left_out),
        Format::Json => report::json(&program, &outcomes, &left_out),
    };
    print(status(&outcomes), &text)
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

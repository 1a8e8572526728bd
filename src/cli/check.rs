//! `ctxeq check`.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use clap::{Args, ValueEnum};

use super::evidence::{self, ContextFiles};
use super::files::Files;
use super::smt_files::SmtFlags;
use super::{Format, Output, Status, input};
use crate::check::{Settings, check};
use crate::question::{Contexts, Observe, Question, Relation};
use crate::report;
use crate::syntax::Dialect;
use crate::verdict::{Outcome, Verdict};

#[derive(Args)]
#[command(after_help = "Exit status: 0 proved, 1 refuted, 2 bad usage or input, 3 unknown.")]
pub struct Arguments {
    /// Two terms separated by `|||`, or the left term alone; `-` is standard input
    file: PathBuf,

    /// The right term, if FILE holds only the left one
    right_file: Option<PathBuf>,

    /// The contexts that test the terms [default: hosc, or hos for .bils files]
    #[arg(long, value_enum)]
    contexts: Option<ContextsFlag>,

    /// What the contexts report
    #[arg(long, value_enum, default_value_t = Observe::Ter)]
    observe: Observe,

    /// Equivalence, or one of its inclusions
    #[arg(long, value_enum, default_value_t = Relation::Eq)]
    relation: Relation,

    /// A hard limit for each relation; may be a fraction
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = seconds, allow_negative_numbers = true)]
    timeout: Duration,

    /// Stop at the first witness, without minimising
    #[arg(long)]
    first: bool,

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

#[derive(Clone, Copy, ValueEnum)]
enum ContextsFlag {
    /// Any references, and callcc
    Hosc,
    /// Ground references, and callcc
    Gosc,
    /// Any references
    Hos,
    /// Ground references
    Gos,
    /// The six distinct relations in one table, whatever --observe says
    All,
}

pub fn run(arguments: &Arguments) -> Result<Output, String> {
    let program = Arc::new(input::read_pair(
        &arguments.file,
        arguments.right_file.as_deref(),
    )?);
    tracing::info!(ty = %program.ty, expressions = program.exprs.len(), "read the terms");
    let questions = arguments.questions(program.dialect);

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
        timeout: arguments.timeout,
        first: arguments.first,
        certify: smt.are_wanted(),
    };
    let outcomes = check(&program, &questions, &settings);
    for (files, outcome) in contexts.iter().zip(&outcomes) {
        files.write(&program, outcome)?;
    }
    if let Some(file) = &diagram {
        evidence::write_diagram(file, &program, &outcomes)?;
    }
    smt.write(&program, &outcomes, settings.timeout)?;
    let text = match arguments.format {
        Format::Text => report::text(&program, &outcomes),
        Format::Json => report::json(&program, &outcomes),
    };
    Ok(Output {
        text,
        status: status(&outcomes),
    })
}

impl Arguments {
    fn questions(&self, dialect: Dialect) -> Vec<Question> {
        let contexts = match (self.contexts, dialect) {
            (Some(ContextsFlag::All), _) => return Question::all(self.relation).into(),
            (Some(ContextsFlag::Hosc), _) | (None, Dialect::Hosc) => Contexts::Hosc,
            (Some(ContextsFlag::Gosc), _) => Contexts::Gosc,
            (Some(ContextsFlag::Hos), _) | (None, Dialect::Bils) => Contexts::Hos,
            (Some(ContextsFlag::Gos), _) => Contexts::Gos,
        };
        vec![Question {
            contexts,
            observe: self.observe,
            relation: self.relation,
        }]
    }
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

pub(super) fn seconds(text: &str) -> Result<Duration, &'static str> {
    /// Over thirty years, yet safe to add to the clock.
    const LONGEST: f64 = 1e9;
    match text.parse::<f64>() {
        Ok(seconds) if seconds > 0.0 => Ok(Duration::from_secs_f64(seconds.min(LONGEST))),
        _ => Err("expected a positive number of seconds, such as 10 or 0.5"),
    }
}

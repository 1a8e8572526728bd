//! `ctxeq traces`.

use std::path::PathBuf;
use std::time::Duration;

use clap::builder::RangedU64ValueParser;
use clap::{Args, ValueEnum};

use super::limits::{Memory, limit_reached};
use super::options::{Exceptions, require, seconds, usual_contexts};
use super::semantics::SemanticsFlag;
use super::{Status, input, note, print};
use crate::explore::{Limits, automaton, traces};
use crate::limits::GRACE;
use crate::model::{Contexts, Side};
use crate::report::family::{self, Subject};
use crate::syntax::parse;

/// The greatest `--depth`. Each trace is kept and printed whole.
const DEEPEST: u64 = 10_000;

#[derive(Args)]
#[command(
    after_help = "Exit status: 0 done, 2 bad usage or input, 3 cut short or no automaton found."
)]
pub struct Arguments {
    /// One term, or two separated by `|||`; `-` is standard input
    file: PathBuf,

    /// The contexts that test the term [default: hosc, or hos for .bils files]
    #[arg(long, value_enum)]
    contexts: Option<Contexts>,

    #[command(flatten)]
    exceptions: Exceptions,

    #[command(flatten)]
    semantics: SemanticsFlag,

    /// Which term of a pair
    #[arg(long, value_enum, default_value_t = Side::Left)]
    side: Side,

    /// The most actions in a trace
    #[arg(long, value_name = "N", default_value_t = 5, allow_negative_numbers = true,
          value_parser = RangedU64ValueParser::<usize>::new().range(1..=DEEPEST))]
    depth: usize,

    /// The most traces to list
    #[arg(long, value_name = "N", default_value_t = 1000, allow_negative_numbers = true,
          value_parser = RangedU64ValueParser::<usize>::new().range(1..))]
    limit: usize,

    /// When to stop; may be a fraction
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = seconds, allow_negative_numbers = true)]
    timeout: Duration,

    #[command(flatten)]
    memory: Memory,

    /// How to print the traces
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    /// For people
    Text,
    /// One object, for programs
    Json,
    /// An align* environment, in the paper's notation
    Latex,
    /// The automaton of all traces, whatever --depth and --limit say, for Graphviz
    Dot,
}

pub fn run(arguments: &Arguments) -> Result<Status, String> {
    let (side, depth) = (arguments.side, arguments.depth);
    let (timeout, memory) = (arguments.timeout, arguments.memory);
    let program = input::parse(&arguments.file, arguments.semantics, parse)?;
    let program = arguments.exceptions.apply(program);
    if side.index() >= program.terms.len() {
        return Err(format!(
            "error: --side {side} needs two terms, but {} holds one",
            arguments.file.display()
        ));
    }
    let usual = usual_contexts(program.dialect);
    let contexts = require(&program, arguments.contexts.unwrap_or(usual))?;
    let subject = Subject {
        side: (program.terms.len() > 1).then_some(side),
        contexts,
        has_type_variables: program.has_type_variables,
        has_exceptions: program.has_exceptions,
    };
    let stopped = |why| nothing(&format!("unknown: {}", limit_reached(why, timeout)?));
    let write = match arguments.format {
        Format::Text => family::text,
        Format::Json => family::json,
        Format::Latex => family::latex,
        Format::Dot => {
            let work = move || automaton(&program, side, contexts, timeout);
            return match memory.within(timeout + GRACE, work) {
                Ok(Ok(automaton)) => print(Status::DONE, &family::dot(subject, &automaton)),
                Ok(Err(reason)) => nothing(&family::no_automaton(subject, reason)),
                Err(why) => stopped(why),
            };
        }
    };
    let limits = Limits {
        depth,
        count: arguments.limit,
        timeout,
    };
    let work = move || traces(&program, side, contexts, limits);
    match memory.within(timeout + GRACE, work) {
        Ok(all) if all.is_exhaustive() => print(Status::DONE, &write(subject, depth, &all)),
        Ok(part) => print(Status::Unknown, &write(subject, depth, &part)),
        Err(why) => stopped(why),
    }
}

/// Says why there is nothing to print.
fn nothing(reason: &str) -> Result<Status, String> {
    // Standard output may be a pipe to Graphviz or a JSON reader, which would garble this.
    note(&format!("{reason}\n"));
    Ok(Status::Unknown)
}

//! `ctxeq run`.

use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use serde_json::json;

use super::{Format, Output, Status, input};
use crate::arith::Solver;
use crate::budget::Budget;
use crate::lts::{Code, Position};
use crate::prove::diverges;
use crate::question::{Contexts, Side};
use crate::settings::Settings;
use crate::syntax::Program;
use crate::witness::{Ending, run as evaluate};
use crate::worker::Ceiling;

/// A run that gets this far is first tried for a proof that it never ends.
const SUSPECT_STEPS: u64 = 1_000_000;
const PROOF_TIME: Duration = Duration::from_secs(1);

#[derive(Args)]
#[command(
    after_help = "Exit status: 0 a value, 1 err or divergence, 2 bad usage or input, 3 out of steps."
)]
pub struct Arguments {
    /// One term, in which only `err : unit -> unit` may be free; `-` is standard input
    file: PathBuf,

    /// The most steps to take
    #[arg(long, value_name = "N", default_value_t = 100_000_000)]
    steps: u64,

    /// How to print the result
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
}

pub fn run(arguments: &Arguments) -> Result<Output, String> {
    let (program, steps) = (input::read_closed(&arguments.file)?, arguments.steps);
    let ending = match evaluate(&program, steps.min(SUSPECT_STEPS)) {
        Ending::OutOfSteps if is_endless(program.clone()) => Ending::Diverges,
        Ending::OutOfSteps if steps > SUSPECT_STEPS => evaluate(&program, steps),
        ending => ending,
    };
    let (word, status, text) = match &ending {
        Ending::Value(value) => ("value", Status::DONE, format!("value: {value}")),
        Ending::Err => (
            "err",
            Status::Refuted,
            "err: the program calls err ()".into(),
        ),
        Ending::Diverges => (
            "diverges",
            Status::Refuted,
            "diverges: the program never ends".into(),
        ),
        Ending::OutOfSteps => (
            "unknown",
            Status::Unknown,
            format!("unknown: no result within {steps} steps, or an integer grew too large"),
        ),
    };
    let value = if let Ending::Value(value) = ending {
        Some(value)
    } else {
        None
    };
    let text = match arguments.format {
        Format::Text => text,
        Format::Json => json!({ "schema": 1, "result": word, "value": value }).to_string(),
    };
    Ok(Output {
        text: text + "\n",
        status,
    })
}

fn is_endless(program: Program) -> bool {
    let attempt = move |budget| {
        let code = Code::new(&program);
        let start = Position::initial(&code, Contexts::Hosc);
        diverges(
            &code,
            &Solver::new(budget),
            &start.pair,
            Side::Left,
            start.unknowns,
        )
    };
    Ceiling::above_now(Settings::MEMORY).within(&Budget::new(PROOF_TIME), attempt) == Ok(true)
}

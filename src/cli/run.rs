//! `ctxeq run`.

use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use serde_json::json;

use super::limits::{Memory, limit_reached};
use super::options::seconds;
use super::semantics::SemanticsFlag;
use super::{Format, Status, input, print};
use crate::limits::Budget;
use crate::logic::Solver;
use crate::lts::{Code, Position};
use crate::model::{Contexts, Side};
use crate::prove::diverges;
use crate::syntax::{Program, parse_closed};
use crate::witness::{Ending, run as evaluate};

/// A run that gets this far is first tried for a proof that it never ends.
const SUSPECT_STEPS: u64 = 1_000_000;

#[derive(Args)]
#[command(
    after_help = "Exit status: 0 a value, 1 err, an uncaught exception or divergence, 2 bad usage or input, 3 a limit was reached."
)]
pub struct Arguments {
    /// One term, in which only `err : unit -> unit` may be free; `-` is standard input
    file: PathBuf,

    #[command(flatten)]
    semantics: SemanticsFlag,

    /// The most steps to take
    #[arg(long, value_name = "N", default_value_t = 100_000_000)]
    steps: u64,

    /// A hard limit; may be a fraction
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds, allow_negative_numbers = true)]
    timeout: Duration,

    #[command(flatten)]
    memory: Memory,

    /// How to print the result
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
}

pub fn run(arguments: &Arguments) -> Result<Status, String> {
    let (steps, timeout) = (arguments.steps, arguments.timeout);
    let program = input::parse(&arguments.file, arguments.semantics, parse_closed)?;
    let work = move || evaluate_or_prove_endless(&program, steps);
    let ending = arguments.memory.within(timeout, work);
    let (word, status, detail) = match ending {
        Ok(Ending::Value(value)) => ("value", Status::DONE, value),
        Ok(Ending::Uncaught(exception)) => ("exception", Status::Refuted, exception),
        Ok(Ending::Err) => ("err", Status::Refuted, "the program calls err ()".into()),
        Ok(Ending::Diverges) => ("diverges", Status::Refuted, "the program never ends".into()),
        Ok(Ending::OutOfSteps) => (
            "unknown",
            Status::Unknown,
            format!("no result within {steps} steps, or an integer grew too large"),
        ),
        Err(stopped) => ("unknown", Status::Unknown, limit_reached(stopped, timeout)?),
    };
    let value = matches!(word, "value" | "exception").then_some(&detail);
    let text = match arguments.format {
        Format::Text => format!("{word}: {detail}"),
        Format::Json => json!({ "schema": 1, "result": word, "value": value }).to_string(),
    };
    print(status, &(text + "\n"))
}

/// Evaluates the program, unless it is shown never to end.
fn evaluate_or_prove_endless(program: &Program, steps: u64) -> Ending {
    match evaluate(program, steps.min(SUSPECT_STEPS)) {
        Ending::OutOfSteps if is_endless(program) => Ending::Diverges,
        Ending::OutOfSteps if steps > SUSPECT_STEPS => evaluate(program, steps),
        ending => ending,
    }
}

fn is_endless(program: &Program) -> bool {
    let code = Code::new(program);
    let start = Position::initial(&code, Contexts::Hosc);
    // The attempt bounds its own steps, and the caller keeps the time.
    let solver = Solver::new(Budget::new(Duration::MAX));
    diverges(&code, &solver, &start.pair, Side::Left, start.unknowns)
}

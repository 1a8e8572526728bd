//! The command line: one file for each command, and here what they share.

mod about;
#[cfg(unix)]
mod allocators;
mod batch;
mod check;
mod evidence;
mod files;
mod input;
mod limits;
mod options;
mod play;
mod run;
mod signals;
mod smt_files;
mod traces;

use std::io::{self, Write};

use clap::error::ErrorKind;
use clap::{ArgAction, Parser, Subcommand, ValueEnum};
use tracing_subscriber::EnvFilter;

/// Decides whether any program context can tell two terms apart
#[derive(Parser)]
#[command(name = "ctxeq", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,

    /// Log to standard error; repeat for more detail (RUST_LOG overrides this)
    #[arg(short, long, global = true, action = ArgAction::Count, display_order = 100)]
    verbose: u8,
}

#[derive(Subcommand)]
enum Command {
    /// Prove two terms equivalent, or find a least trace that tells them apart
    Check(check::Arguments),
    /// Check many files, and write a row of results for each
    Batch(batch::Arguments),
    /// List a term's symbolic traces, or draw their automaton
    Traces(traces::Arguments),
    /// Play the context against a term or a pair, one move at a time
    Play(play::Arguments),
    /// Evaluate a closed program
    Run(run::Arguments),
    /// Print completions for a shell
    Completions(about::Arguments),
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    /// For people
    Text,
    /// One object, for programs
    Json,
}

/// The process's exit status.
#[derive(Clone, Copy)]
enum Status {
    Proved = 0,
    Refuted = 1,
    Failed = 2,
    Unknown = 3,
}

impl Status {
    /// Success, for a command that gives no verdict.
    const DONE: Self = Self::Proved;
}

/// What a command has for standard output, and how the process should end.
struct Output {
    text: String,
    status: Status,
}

impl Output {
    fn new(status: Status, text: impl Into<String>) -> Self {
        let text = text.into();
        Self { text, status }
    }
}

/// Runs the command that the process was given, and ends the process.
pub fn main() -> ! {
    #[cfg(unix)]
    allocators::fit_address_space();
    let output = match Cli::try_parse() {
        Ok(cli) => run_command(cli),
        // Z3 is asked for its version only when the user is.
        Err(error) if error.kind() == ErrorKind::DisplayVersion => Ok(about::version()),
        Err(error) => error.exit(),
    };
    let status = output.and_then(print).unwrap_or_else(|message| {
        // If standard error is closed too, the status is all that can be said.
        let _ = writeln!(io::stderr(), "{}", message.trim_end());
        Status::Failed
    });
    // A worker that overran its time may still be inside Z3, whose static destructors an ordinary
    // exit would run under its feet.
    signal_hook::low_level::exit(status as i32)
}

fn run_command(cli: Cli) -> Result<Output, String> {
    start_logging(cli.verbose);
    match cli.command {
        Command::Check(arguments) => check::run(&arguments),
        Command::Batch(arguments) => batch::run(&arguments),
        Command::Traces(arguments) => traces::run(&arguments),
        Command::Play(arguments) => play::run(&arguments),
        Command::Run(arguments) => run::run(&arguments),
        Command::Completions(arguments) => Ok(about::completions(&arguments)),
    }
}

fn print(output: Output) -> Result<Status, String> {
    let mut stdout = io::stdout().lock();
    match stdout
        .write_all(output.text.as_bytes())
        .and_then(|()| stdout.flush())
    {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(format!("error: cannot write the results: {error}"))
        }
        _ => Ok(output.status),
    }
}

fn start_logging(verbosity: u8) {
    let filter = match (std::env::var(EnvFilter::DEFAULT_ENV), verbosity) {
        (Ok(filter), _) if !filter.is_empty() => filter,
        (_, 0) => return,
        (_, 1) => "ctxeq=info".into(),
        (_, 2) => "ctxeq=debug".into(),
        _ => "ctxeq=trace".into(),
    };
    tracing_subscriber::fmt()
        .with_env_filter(EnvFilter::new(filter))
        .with_timer(tracing_subscriber::fmt::time::uptime())
        .with_ansi(io::IsTerminal::is_terminal(&io::stderr()))
        .with_writer(io::stderr)
        .log_internal_errors(false)
        .init();
}

//! The command line: one file for each command, and here what they share.

mod about;
#[cfg(unix)]
mod allocators;
mod batch;
mod check;
mod each;
mod evidence;
mod files;
mod input;
mod limits;
mod modules;
mod options;
mod play;
mod run;
mod semantics;
mod signals;
mod traces;

use std::io::{self, Write};

use clap::error::ErrorKind;
use clap::{ArgAction, Parser, Subcommand, ValueEnum};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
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
    /// Prove two terms or OCaml modules equivalent, or find a least trace that tells them apart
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

/// Runs the command that the process was given, and ends the process.
pub fn main() -> ! {
    #[cfg(unix)]
    allocators::fit_address_space();
    let ended = match Cli::try_parse() {
        Ok(cli) => run_command(cli),
        // Z3 is asked for its version only when the user is.
        Err(error) if error.kind() == ErrorKind::DisplayVersion => about::version(),
        Err(error) => error.exit(),
    };
    let status = ended.unwrap_or_else(|message| {
        note(&format!("{}\n", message.trim_end()));
        Status::Failed
    });
    // A worker that overran its time may still be inside Z3, whose static destructors an ordinary
    // exit would run under its feet.
    signal_hook::low_level::exit(status as i32)
}

fn run_command(cli: Cli) -> Result<Status, String> {
    start_logging(cli.verbose);
    match cli.command {
        Command::Check(arguments) => check::run(&arguments),
        Command::Batch(arguments) => batch::run(&arguments),
        Command::Traces(arguments) => traces::run(&arguments),
        Command::Play(arguments) => play::run(&arguments),
        Command::Run(arguments) => run::run(&arguments),
        Command::Completions(arguments) => about::completions(&arguments),
    }
}

/// Writes a command's results to standard output, and passes its status on.
fn print(status: Status, text: &str) -> Result<Status, String> {
    match write_out(text) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(format!("error: cannot write the results: {error}"))
        }
        _ => Ok(status),
    }
}

fn write_out(text: &str) -> io::Result<()> {
    let mut stdout = io::stdout().lock();
    stdout.write_all(text.as_bytes())?;
    stdout.flush()
}

/// Writes to standard error. A note that cannot be shown changes no result.
fn note(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}

/// Draws on standard error, and only if that is a terminal.
fn progress_bar(things: &str, count: usize, done: usize) -> ProgressBar {
    let template = format!("{{bar:24}} {{pos}}/{{len}} {things}  {{wide_msg}}");
    let style = ProgressStyle::with_template(&template);
    let bar = ProgressBar::new(count as u64)
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
        .with_position(done as u64)
        .with_finish(ProgressFinish::AndClear);
    bar.tick();
    bar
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

//! `ctxeq batch`, which checks each file in a `child` process and writes a `row` for each answer.
//! docs/experiments.md describes it.

mod child;
mod expect;
mod format;
mod inputs;
mod name;
mod resume;
mod row;
mod sink;
mod stop;
mod summary;
mod table;

use std::collections::HashMap;
use std::io;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};
use std::thread;
use std::time::Instant;

use clap::Args;
use rayon::ThreadPoolBuilder;
use rayon::iter::{ParallelBridge, ParallelIterator};

use self::child::{Checker, Ending};
use self::expect::Expectations;
use self::format::Format;
use self::inputs::{Input, Shard};
use self::row::{Finding, Row, Setup};
use self::sink::Sink;
use self::stop::Stop;
use self::summary::Summary;
use super::files::cannot_write;
use super::options::Options;
use super::{Status, note, progress_bar};

#[derive(Args)]
#[command(
    after_help = "Exit status: 2 bad usage, or a file that could not be checked; else 1 if any is \
    refuted, 3 if any is unknown, 0 if all are proved.\nWith --expect: 2 as above, else 1 if a \
    verdict contradicts the table, else 0."
)]
pub struct Arguments {
    /// Files that hold two terms each, and folders to search for .hosc and .bils files and for
    /// folders with left.ml, right.ml and interface.mli
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,

    #[command(flatten)]
    options: Options,

    /// How many files to check at once [default: half the cores, as a check uses two]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZeroUsize>,

    /// Write the rows to this file instead of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// How to write the rows [default: by the extension of --output, or jsonl without it]
    #[arg(long, value_enum, ignore_case = true)]
    format: Option<Format>,

    /// Keep the rows that --output already holds, and add the missing ones
    #[arg(long, requires = "output", conflicts_with = "overwrite")]
    resume: bool,

    /// Replace --output if it exists
    #[arg(long, requires = "output")]
    overwrite: bool,

    /// Fail if a verdict contradicts this TSV or CSV table
    #[arg(long, value_name = "TABLE")]
    expect: Option<PathBuf>,

    /// Check only the I-th of N parts of the files, counting from 1
    #[arg(long, value_name = "I/N", default_value = "1/1")]
    shard: Shard,
}

/// Writes the rows itself, and the summary to standard error.
pub fn run(arguments: &Arguments) -> Result<Status, String> {
    let format = Format::choose(arguments.format, arguments.output.as_deref())?;
    // Every shard holds the table and the output against all the files, so that all refuse alike.
    let all = inputs::find(&arguments.paths, &arguments.options)?;
    let table = arguments.expect.as_deref();
    let expectations = table.map(|t| Expectations::read(t, &all)).transpose()?;
    let inputs = arguments.shard.select(&all);
    let setup = Setup::new(&arguments.options, arguments.shard);
    let checker = Checker::new(&arguments.options)?;

    let mut summary = Summary::new(&inputs, &setup, expectations);
    let mut sink = Sink { file: None, format };
    if let Some(path) = &arguments.output {
        let read = all.iter().flat_map(Input::files).chain(table);
        let file = sink::open(path, read, arguments.resume || arguments.overwrite)?;
        if arguments.resume {
            let mut readable = HashMap::new();
            for (input, row) in resume::recover(&file, path, format, &setup, &inputs)? {
                summary.add_earlier(input, &row);
                if matches!(row.verdict, Finding::Proved | Finding::Refuted) {
                    readable.insert(&input.name, input);
                }
            }
            for input in readable.into_values() {
                if !summary.has_all(input) {
                    for question in resume::left_out(input, arguments.options.semantics) {
                        summary.leave_out(input, question);
                    }
                }
            }
        } else {
            file.set_len(0).map_err(|e| cannot_write(path, e))?;
        }
        sink.file = Some(file);
    }

    let run = Run {
        jobs: arguments.jobs.map_or_else(usual_jobs, NonZeroUsize::get),
        checker,
        setup,
        stop: Stop::on_signals()?,
    };
    let start = Instant::now();
    let written = run.check_missing(&inputs, &sink, &mut summary);
    summary.time = start.elapsed();
    let advice = match arguments.output {
        Some(_) if !summary.is_complete() => "run the command again with --resume to finish\n",
        _ => "",
    };
    match written {
        Ok(()) => note(&format!("{summary}{advice}")),
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => {}
        Err(error) => return Err(format!("error: cannot write the rows: {error}\n{advice}")),
    }
    run.stop.pass_on_signal();
    Ok(summary.status())
}

struct Run {
    jobs: usize,
    checker: Checker,
    setup: Setup,
    stop: Stop,
}

impl Run {
    /// Checks each file that lacks a row, and writes its rows as soon as it is done.
    fn check_missing(
        &self,
        inputs: &[&Input],
        sink: &Sink,
        summary: &mut Summary,
    ) -> io::Result<()> {
        sink.start(&self.setup)?;
        let mut missing = inputs.to_vec();
        missing.retain(|input| !summary.has_all(input));
        let bar = progress_bar("files", inputs.len(), inputs.len() - missing.len());
        let jobs = self.jobs.min(missing.len()).max(1);
        let pool = ThreadPoolBuilder::new().num_threads(jobs).build();
        let pool = pool.map_err(|e| io::Error::other(format!("cannot start {jobs} jobs: {e}")))?;
        let results = Mutex::new((sink, summary));
        let check = |input: &Input| {
            let ending = self.checker.check(input, &self.stop);
            // A worker writes its rows before it goes on, so a kill loses at most one file of each.
            let (sink, summary) = &mut *results.lock().unwrap_or_else(PoisonError::into_inner);
            match ending {
                // A write may have failed within a row, and a torn row must be the last.
                _ if self.stop.is_requested() => {}
                Ending::Answered(answers, warnings) => {
                    bar.suspend(|| note(&warnings));
                    let mut rows = Vec::new();
                    for (&question, answer) in input.questions.iter().zip(answers) {
                        match answer {
                            _ if summary.has(input, question) => {}
                            Some(it) => rows.push(Row::new(input, question, it, &self.setup)),
                            None => summary.leave_out(input, question),
                        }
                    }
                    (bar.suspend(|| sink.write(&rows))).inspect_err(|_| self.stop.request())?;
                    rows.iter().for_each(|row| summary.add(input, row));
                    bar.set_message(summary.counts());
                }
                Ending::Unchecked(cause) => summary.add_fault("not checked", input, &cause),
                Ending::Stopped => {}
            }
            bar.inc(1);
            Ok(())
        };
        // Unlike `par_iter`, a bridge starts the files in order.
        pool.install(|| missing.into_iter().par_bridge().try_for_each(check))
    }
}

fn usual_jobs() -> usize {
    thread::available_parallelism().map_or(1, |cores| (cores.get() / 2).max(1))
}

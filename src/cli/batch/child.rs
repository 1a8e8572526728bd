//! Checks one file in a process of its own, so that a crash or a hang costs nothing else.

use std::io::{self, Read};
use std::path::PathBuf;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};
use std::{env, fs, thread};

use serde::Deserialize;
use serde::de::IgnoredAny;

use super::inputs::Input;
use super::name::printable;
use super::row::Finding;
use super::stop::Stop;
use crate::cli::Status;
use crate::cli::options::Options;
use crate::model::Settings;

/// A child keeps its own limits. It is killed only this far past them, for each question.
const SPARE_TIME: Duration = Duration::from_secs(5);
const SPARE_MEGABYTES: u64 = 512;
/// How often a child's limits and a request to stop are looked at: too soon for a person to notice.
const POLL: Duration = Duration::from_millis(50);
/// A signal for a whole job reaches its processes one by one, and may reach the child first.
const SIGNAL_DELAY: Duration = Duration::from_millis(500);

/// One entry of `results` in the JSON of `ctxeq check`.
#[derive(Clone, Deserialize)]
pub struct Answer {
    pub verdict: Finding,
    pub witness: Option<Witness>,
    pub reason: Option<String>,
    pub stats: Stats,
}

#[derive(Clone, Deserialize)]
pub struct Witness {
    trace: Vec<IgnoredAny>,
    /// If it is abridged.
    actions: Option<String>,
    pub weight: String,
    pub minimal: bool,
}

impl Witness {
    /// The number of its actions, unless that is too large for a row.
    pub fn length(&self) -> Option<u64> {
        let written = Some(self.trace.len() as u64);
        self.actions.as_ref().map_or(written, |it| it.parse().ok())
    }
}

#[derive(Clone, Default, Deserialize)]
pub struct Stats {
    pub seconds: f64,
    pub states: Option<u64>,
    pub z3_calls: Option<u64>,
    pub egg_settled: Option<u64>,
}

#[derive(Deserialize)]
struct Report {
    results: Vec<Answer>,
    #[serde(default)]
    left_out: Vec<LeftOut>,
}

/// A class of contexts that does not apply to the file.
#[derive(Deserialize)]
struct LeftOut {
    contexts: String,
    reason: String,
}

impl Report {
    /// `None` unless it accounts for just the file's questions.
    fn ending(self, input: &Input, mut notes: String) -> Option<Ending> {
        let (mut results, mut answers) = (self.results.into_iter(), Vec::new());
        for question in &input.questions {
            let class = question.contexts.to_string();
            answers.push(match self.left_out.iter().any(|it| it.contexts == class) {
                true => None,
                false => Some(results.next()?),
            });
        }
        for LeftOut { reason, .. } in &self.left_out {
            notes += &(printable(&format!("note: {}: {reason}", input.name)) + "\n");
        }
        (results.next().is_none()).then_some(Ending::Answered(answers, notes))
    }
}

/// How the check of one file ended.
pub enum Ending {
    /// The answer to each of the file's questions that applies, and the notes about the file.
    Answered(Vec<Option<Answer>>, String),
    /// For a cause that says nothing about the file, which is left for a resumed run.
    Unchecked(String),
    /// The whole run is ending.
    Stopped,
}

/// Starts `ctxeq check` with the options of the run.
pub struct Checker {
    program: PathBuf,
    flags: Vec<String>,
    settings: Settings,
}

/// A child that is killed and reaped on every way out.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        // Either fails only if the child is gone already.
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

impl Checker {
    pub fn new(options: &Options) -> Result<Self, String> {
        let program = env::current_exe()
            .map_err(|error| format!("error: cannot find the ctxeq program: {error}"))?;
        Ok(Self {
            program,
            flags: options.flags(),
            settings: options.settings(),
        })
    }

    /// Waits for the file's answers, unless the run is stopped first.
    pub fn check(&self, input: &Input, stop: &Stop) -> Ending {
        if stop.is_requested() {
            return Ending::Stopped;
        }
        tracing::info!(file = ?input.path, "checking");
        match &input.fault {
            Some(fault) => failure(input, Duration::ZERO, Finding::Error, fault),
            None => self
                .run(input, stop)
                .unwrap_or_else(|error| Ending::Unchecked(format!("cannot run a check: {error}"))),
        }
    }

    fn run(&self, input: &Input, stop: &Stop) -> io::Result<Ending> {
        let start = Instant::now();
        let mut child = Command::new(&self.program)
            .args(["check", "--format=json"])
            .args(&self.flags)
            .args(input.arguments())
            // Its standard error becomes the row's reason, where logs do not belong.
            .env_remove("RUST_LOG")
            .stdin(Stdio::null())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .map(Running)?;
        let stdout = collect(child.0.stdout.take())?;
        let stderr = collect(child.0.stderr.take())?;
        let report = loop {
            match stdout.recv_timeout(POLL) {
                Err(RecvTimeoutError::Timeout) => {}
                report => break report.unwrap_or_default(),
            }
            if stop.is_requested() {
                return Ok(Ending::Stopped);
            }
            if let Some(limit) = self.passed_limit(input, start, &child.0) {
                let reason = format!("the check was killed, as it ran past {limit}");
                return Ok(failure(input, start.elapsed(), Finding::Unknown, &reason));
            }
        };
        let (status, time) = (child.0.wait()?, start.elapsed());
        let message = stderr.recv().unwrap_or_default();
        let message = String::from_utf8_lossy(&message);
        if let Ok(report) = serde_json::from_slice::<Report>(&report)
            && let Some(ending) = report.ending(input, message.to_string())
        {
            return Ok(ending);
        }

        if status.code() == Some(Status::Failed as i32) {
            let message = message.strip_prefix("error: ").unwrap_or(&message);
            return Ok(failure(input, time, Finding::Error, message));
        }
        let died = Instant::now();
        while !stop.is_requested() && died.elapsed() < SIGNAL_DELAY {
            thread::sleep(POLL);
        }
        Ok(if stop.is_requested() {
            Ending::Stopped
        } else if was_interrupted(status) {
            Ending::Unchecked(format!("its check was interrupted ({status})"))
        } else {
            let reason = format!("the check ended with {status}\n{message}");
            failure(input, time, Finding::Crash, &reason)
        })
    }

    fn passed_limit(&self, input: &Input, start: Instant, child: &Child) -> Option<String> {
        let (timeout, memory) = (self.settings.timeout, self.settings.memory);
        if start.elapsed() > (timeout + SPARE_TIME) * input.questions.len() as u32 {
            return Some(format!("the time limit of {timeout:?}"));
        }
        (megabytes(child)? > memory.saturating_add(SPARE_MEGABYTES))
            .then(|| format!("the memory limit of {memory} MB"))
    }
}

/// The same answer to all of a file's questions, which share the time.
fn failure(input: &Input, time: Duration, verdict: Finding, reason: &str) -> Ending {
    let count = input.questions.len();
    let answer = Answer {
        verdict,
        witness: None,
        reason: Some(reason.trim_end().into()),
        stats: Stats {
            seconds: time.as_secs_f64() / count as f64,
            ..Stats::default()
        },
    };
    Ending::Answered(vec![Some(answer); count], String::new())
}

/// Reads on another thread, so that a full pipe never blocks the child.
fn collect(pipe: Option<impl Read + Send + 'static>) -> io::Result<Receiver<Vec<u8>>> {
    let mut pipe = pipe.ok_or(io::ErrorKind::BrokenPipe)?;
    let (sender, receiver) = mpsc::channel();
    thread::Builder::new().spawn(move || {
        let mut bytes = Vec::new();
        if pipe.read_to_end(&mut bytes).is_ok() {
            drop(sender.send(bytes));
        }
    })?;
    Ok(receiver)
}

/// The child's resident memory, where the system has Linux's `/proc`.
fn megabytes(child: &Child) -> Option<u64> {
    let status = fs::read_to_string(format!("/proc/{}/status", child.id())).ok()?;
    let (_, resident) = status.split_once("VmRSS:")?;
    let kilobytes: u64 = resident.split_whitespace().next()?.parse().ok()?;
    Some(kilobytes >> 10)
}

#[cfg(unix)]
fn was_interrupted(status: ExitStatus) -> bool {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};
    use std::os::unix::process::ExitStatusExt;

    let signal = status.signal().or(status.code().map(|code| code - 128));
    matches!(signal, Some(SIGHUP | SIGINT | SIGQUIT | SIGTERM))
}

/// Ctrl-C reaches every process of a console, so it stops the whole run.
#[cfg(not(unix))]
fn was_interrupted(_: ExitStatus) -> bool {
    false
}

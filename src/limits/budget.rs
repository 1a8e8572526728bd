//! The time, steps and methods that a worker may use, and the tally of what it did.
//!
//! The clock is only the overall limit. Methods share the work by steps, which their loops and
//! solver calls charge, so that a worker does the same on every run. Charges are set so that a
//! step is roughly a microsecond of a release build.

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use super::memory::MemoryLimit;
use crate::model::{Method, Settings};

/// The search may fill one part in this many of the memory with positions. Its tables double as
/// they grow, and the prover and the replay need room too.
const SEARCH_SHARE: u64 = 6;

/// Measured on the prover's work, which is mostly reading terms.
const READS_PER_STEP: u64 = 64;

thread_local! {
    /// What this thread has read of terms, and not yet been charged for.
    static READS: Cell<u64> = const { Cell::new(0) };
}

/// Counts work on terms, where no budget is at hand. The thread's budget collects it as steps.
pub fn count_reads(parts: usize) {
    READS.set(READS.get() + parts as u64);
}

/// Work ended early, at a limit or because it was cancelled. That says nothing about the terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Interrupted;

/// A count that one thread raises and another reads.
#[derive(Debug, Default)]
pub struct Counter(AtomicU64);

impl Counter {
    pub fn add(&self) {
        self.0.fetch_add(1, Ordering::Relaxed);
    }

    pub fn raise_to(&self, n: u64) {
        self.0.fetch_max(n, Ordering::Relaxed);
    }

    pub fn get(&self) -> u64 {
        self.0.load(Ordering::Relaxed)
    }
}

/// What the workers on one question have done.
#[derive(Debug, Default)]
pub struct Tally {
    pub positions: Counter,
    pub shapes: Counter,
    /// The length of the longest trace that the refuter has tried.
    pub longest: Counter,
    pub z3_calls: Counter,
    pub egg_settled: Counter,
    /// What the system said, if it refused a thread for a worker or for Z3.
    pub refused_thread: OnceLock<String>,
}

/// What a worker may still do. A clone draws on the same steps, and is cancelled with it.
#[derive(Clone, Debug)]
pub struct Budget {
    start: Instant,
    timeout: Duration,
    steps: Arc<AtomicU64>,
    last_step: u64,
    cancelled: Arc<AtomicBool>,
    without: Arc<[Method]>,
    search_memory: Option<MemoryLimit>,
    pub tally: Arc<Tally>,
}

impl Budget {
    /// Every method, and any number of steps, for this long.
    pub fn new(timeout: Duration) -> Self {
        Self {
            start: Instant::now(),
            timeout,
            steps: Arc::default(),
            last_step: u64::MAX,
            cancelled: Arc::default(),
            without: Arc::default(),
            search_memory: None,
            tally: Arc::default(),
        }
    }

    /// What the settings allow one question.
    pub fn of(settings: &Settings) -> Self {
        let memory = MemoryLimit::above_now(settings.memory).megabytes();
        Self {
            without: settings.without[..].into(),
            search_memory: Some(MemoryLimit::above_now(memory / SEARCH_SHARE)),
            ..Self::new(settings.timeout)
        }
    }

    /// Whether the search must stop storing positions, to leave room for the rest of the work.
    pub fn is_crowded(&self) -> bool {
        self.search_memory.is_some_and(MemoryLimit::is_passed)
    }

    /// Whether the method is switched on.
    pub fn allows(&self, method: Method) -> bool {
        !self.without.contains(&method)
    }

    /// The same deadline and tally, for a worker that counts its own steps and is cancelled alone.
    pub fn for_worker(&self) -> Self {
        Self {
            steps: Arc::default(),
            cancelled: Arc::default(),
            ..self.clone()
        }
    }

    /// The same budget, but ending after this many more steps at the latest.
    pub fn slice(&self, steps: u64) -> Self {
        Self {
            last_step: self.last_step.min(self.steps().saturating_add(steps)),
            ..self.clone()
        }
    }

    /// The same budget, but ending after this much more time at the latest.
    pub fn at_most(&self, time: Duration) -> Self {
        Self {
            timeout: self.timeout.min(self.time_spent().saturating_add(time)),
            ..self.clone()
        }
    }

    /// Counts work that was done.
    pub fn charge(&self, steps: u64) {
        self.steps.fetch_add(steps, Ordering::Relaxed);
    }

    /// The steps that this worker has been charged.
    pub fn steps(&self) -> u64 {
        self.charge(READS.replace(READS.get() % READS_PER_STEP) / READS_PER_STEP);
        self.steps.load(Ordering::Relaxed)
    }

    pub fn steps_left(&self) -> u64 {
        self.last_step.saturating_sub(self.steps())
    }

    /// The steps that an idle machine takes in the whole time limit, roughly.
    pub fn steps_in_timeout(&self) -> u64 {
        u64::try_from(self.timeout.as_micros()).unwrap_or(u64::MAX)
    }

    pub fn time_spent(&self) -> Duration {
        self.start.elapsed()
    }

    pub fn time_left(&self) -> Duration {
        self.timeout.saturating_sub(self.time_spent())
    }

    /// Makes every later [`Self::check`] fail, on any thread.
    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    /// Whether the work was cancelled or is out of time, whatever steps it has left.
    pub fn is_stopped(&self) -> bool {
        self.cancelled.load(Ordering::Relaxed) || self.time_left().is_zero()
    }

    /// Fails once the work should stop.
    pub fn check(&self) -> Result<(), Interrupted> {
        if self.steps_left() == 0 || self.is_stopped() {
            return Err(Interrupted);
        }
        Ok(())
    }

    /// Keeps the system's refusal of a thread, for the reason of an unknown verdict.
    pub fn note_refusal(&self, error: std::io::Error) {
        tracing::warn!(%error, "cannot start a thread");
        self.tally.refused_thread.get_or_init(|| error.to_string());
    }
}

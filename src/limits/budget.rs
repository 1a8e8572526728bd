//! The time and the methods that a worker may use, and the tally of what it did.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::time::{Duration, Instant};

use crate::limits::Ceiling;
use crate::model::{Method, Settings};

/// Why work ended early. It says nothing about the terms.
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

#[derive(Debug, Default)]
pub struct Tally {
    pub positions: Counter,
    pub shapes: Counter,
    /// The length of the longest trace that the refuter has tried.
    pub longest: Counter,
    pub z3_calls: Counter,
    pub egg_settled: Counter,
}

#[derive(Clone, Debug)]
pub struct Budget {
    start: Instant,
    limit: Duration,
    cancelled: Arc<AtomicBool>,
    without: Arc<[Method]>,
    /// Past this, the search stops storing positions, which leaves room for the rest of the work.
    crowded: Option<Ceiling>,
    pub tally: Arc<Tally>,
}

impl Budget {
    pub fn new(limit: Duration) -> Self {
        Self {
            start: Instant::now(),
            limit,
            cancelled: Arc::default(),
            without: Arc::default(),
            crowded: None,
            tally: Arc::default(),
        }
    }

    pub fn of(settings: &Settings) -> Self {
        Self {
            without: settings.without[..].into(),
            crowded: Some(Ceiling::above_now(settings.memory / 6)),
            ..Self::new(settings.timeout)
        }
    }

    pub fn is_crowded(&self) -> bool {
        self.crowded.is_some_and(Ceiling::is_passed)
    }

    pub fn allows(&self, method: Method) -> bool {
        !self.without.contains(&method)
    }

    /// The same deadline and tally, for a worker that can be cancelled on its own.
    pub fn for_worker(&self) -> Self {
        Self {
            cancelled: Arc::default(),
            ..self.clone()
        }
    }

    /// The same budget, but ending after `time` at the latest.
    pub fn slice(&self, time: Duration) -> Self {
        Self {
            limit: self.limit.min(self.spent().saturating_add(time)),
            ..self.clone()
        }
    }

    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    pub fn spent(&self) -> Duration {
        self.start.elapsed()
    }

    pub fn left(&self) -> Duration {
        self.limit.saturating_sub(self.spent())
    }

    pub fn check(&self) -> Result<(), Interrupted> {
        if self.cancelled.load(Ordering::Relaxed) || self.left().is_zero() {
            return Err(Interrupted);
        }
        Ok(())
    }
}

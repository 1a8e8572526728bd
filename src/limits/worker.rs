//! Threads for symbolic work. They are never joined, so the limits hold whatever they do.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use crate::limits::Budget;

/// Terms can nest deeply. Only the part that is used takes up memory.
const STACK: usize = 512 << 20;
/// How long work that reads the clock itself may overrun, so as to hand in what it has.
pub const GRACE: Duration = Duration::from_secs(1);
const POLL: Duration = Duration::from_millis(10);

/// A worker that cannot be started does nothing, like one that runs out of time.
pub fn spawn(work: impl FnOnce() + Send + 'static) {
    if let Err(error) = std::thread::Builder::new().stack_size(STACK).spawn(work) {
        tracing::warn!(%error, "cannot start a worker");
    }
}

/// A ceiling on the memory that the process has in use, Z3's included.
#[derive(Clone, Copy, Debug)]
pub struct Ceiling(u64);

/// Why no message came.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Silence {
    /// Every worker has ended.
    Done,
    Time,
    Memory,
}

fn resident() -> u64 {
    memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem as u64)
}

impl Ceiling {
    /// This many megabytes above the present use.
    pub fn above_now(megabytes: u64) -> Self {
        Self(resident().saturating_add(megabytes.saturating_mul(1 << 20)))
    }

    pub fn is_passed(self) -> bool {
        resident() > self.0
    }

    /// The next message, if it comes within the limits.
    pub fn receive<T>(self, messages: &Receiver<T>, budget: &Budget) -> Result<T, Silence> {
        loop {
            match messages.recv_timeout(budget.left().min(POLL)) {
                Ok(message) => return Ok(message),
                Err(_) if budget.left().is_zero() => return Err(Silence::Time),
                Err(RecvTimeoutError::Disconnected) => return Err(Silence::Done),
                Err(_) if self.is_passed() => return Err(Silence::Memory),
                Err(_) => {}
            }
        }
    }

    /// The result of the work, if it comes within the limits. Either way the budget is then cancelled.
    pub fn within<T: Send + 'static>(
        self,
        budget: &Budget,
        work: impl FnOnce(Budget) -> T + Send + 'static,
    ) -> Result<T, Silence> {
        let ((sender, result), own) = (mpsc::channel(), budget.clone());
        spawn(move || drop(sender.send(work(own))));
        let result = self.receive(&result, budget);
        budget.cancel();
        result
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_worker_that_panics_ends_the_wait_with_no_result() {
        let work = |_| -> bool { panic!("a fault in the engine") };
        let result = Ceiling(u64::MAX).within(&Budget::new(Duration::MAX), work);
        assert_eq!(result, Err(Silence::Done));
    }
}

//! Threads for symbolic work. They are never joined, so the limits hold whatever they do.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use super::budget::Budget;
use super::memory::MemoryLimit;
use super::stack::worker_stack;

/// How long work that reads the clock itself may overrun, so as to hand in what it has.
pub const GRACE: Duration = Duration::from_secs(1);
/// How often a waiting thread looks at the limits. Little memory can be filled in this time.
pub const POLL: Duration = Duration::from_millis(10);

/// Why no message came from the workers.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stopped {
    /// Every worker has ended, or was never started.
    Ended,
    Time,
    /// The limit, in megabytes.
    Memory(u64),
    /// What the system said when it refused a thread.
    NoThread(String),
}

impl Stopped {
    /// The reason for a user who set this time limit.
    pub fn reason(&self, timeout: Duration) -> String {
        match self {
            Self::Ended => "a worker thread failed".into(),
            Self::Time => format!("the time limit of {timeout:?} was reached"),
            Self::Memory(megabytes) => format!("the memory limit of {megabytes} MB was reached"),
            Self::NoThread(error) => format!("a thread could not be started: {error}"),
        }
    }
}

/// Starts a worker with a large stack.
pub fn spawn(work: impl FnOnce() + Send + 'static) -> std::io::Result<()> {
    let builder = std::thread::Builder::new().stack_size(worker_stack());
    builder.spawn(work).map(drop)
}

/// The next message, if it comes within the limits.
pub fn receive<T>(
    messages: &Receiver<T>,
    budget: &Budget,
    memory: MemoryLimit,
) -> Result<T, Stopped> {
    loop {
        match messages.recv_timeout(budget.time_left().min(POLL)) {
            Ok(message) => return Ok(message),
            Err(_) if budget.time_left().is_zero() => return Err(Stopped::Time),
            Err(RecvTimeoutError::Disconnected) => return Err(Stopped::Ended),
            Err(_) if memory.is_passed() => return Err(Stopped::Memory(memory.megabytes())),
            Err(_) => {}
        }
    }
}

/// The result of the work, if it comes within the limits. Either way the budget is then cancelled.
pub fn within<T: Send + 'static>(
    budget: &Budget,
    memory: MemoryLimit,
    work: impl FnOnce(Budget) -> T + Send + 'static,
) -> Result<T, Stopped> {
    let ((sender, result), own) = (mpsc::channel(), budget.clone());
    spawn(move || drop(sender.send(work(own))))?;
    let result = receive(&result, budget, memory);
    budget.cancel();
    result
}

impl From<std::io::Error> for Stopped {
    fn from(refusal: std::io::Error) -> Self {
        Self::NoThread(refusal.to_string())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_worker_that_panics_ends_the_wait_with_no_result() {
        let work = |_| -> bool { panic!("a fault in the engine") };
        let memory = MemoryLimit::above_now(u64::MAX);
        let result = within(&Budget::new(Duration::MAX), memory, work);
        assert_eq!(result, Err(Stopped::Ended));
    }
}

//! Threads for symbolic work. They are never joined, so a time limit holds whatever they do.

use std::sync::mpsc;
use std::time::Duration;

/// Terms can nest deeply. Only the part that is used takes up memory.
const STACK: usize = 512 << 20;

/// A worker that cannot be started does nothing, like one that runs out of time.
pub fn spawn(work: impl FnOnce() + Send + 'static) {
    if let Err(error) = std::thread::Builder::new().stack_size(STACK).spawn(work) {
        tracing::warn!(%error, "cannot start a worker");
    }
}

/// The result of the work, if it comes in time.
pub fn within<T: Send + 'static>(
    time: Duration,
    work: impl FnOnce() -> T + Send + 'static,
) -> Option<T> {
    let (sender, result) = mpsc::channel();
    spawn(move || drop(sender.send(work())));
    result.recv_timeout(time).ok()
}

//! Works on several items at once, until they run out or the run is stopped.

use std::io;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, mpsc};
use std::thread;

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::{flag, low_level};

/// Tells the workers to end, because of a signal or because their results have nowhere to go.
#[derive(Default)]
pub struct Stop {
    requested: Arc<AtomicBool>,
    signal: Arc<AtomicUsize>,
}

impl Stop {
    /// SIGHUP is left alone, as a handler would undo `nohup`.
    pub fn on_signals() -> Result<Self, String> {
        let stop = Self::default();
        for signal in [SIGINT, SIGTERM] {
            // A second signal ends the process even if it is stuck writing to a full pipe.
            flag::register_conditional_default(signal, stop.requested.clone())
                .and_then(|_| flag::register_usize(signal, stop.signal.clone(), signal as usize))
                .and_then(|_| flag::register(signal, stop.requested.clone()))
                .map_err(|error| format!("error: cannot handle signals: {error}"))?;
        }
        Ok(stop)
    }

    pub fn is_requested(&self) -> bool {
        self.requested.load(Ordering::SeqCst)
    }

    /// Dies of the signal that came, if one did, so that a calling script stops too.
    pub fn pass_on_signal(&self) {
        let signal = self.signal.load(Ordering::SeqCst) as i32;
        if signal != 0 && low_level::emulate_default_handler(signal).is_err() {
            low_level::exit(128 + signal);
        }
    }
}

/// Starts the items in order, and hands each result to `take` on this thread as it comes.
pub fn run<T: Sync, R: Send>(
    items: &[T],
    jobs: usize,
    stop: &Stop,
    work: impl Fn(&T) -> R + Sync,
    mut take: impl FnMut(&T, R) -> ControlFlow<io::Error>,
) -> ControlFlow<io::Error> {
    let next = AtomicUsize::new(0);
    let (next, work) = (&next, &work);
    thread::scope(|scope| {
        // With no buffer, a kill loses at most one finished result for each worker.
        let (sender, results) = mpsc::sync_channel(0);
        let started = (0..jobs.min(items.len())).try_for_each(|_| {
            let sender = sender.clone();
            let worker = move || {
                while !stop.is_requested()
                    && let Some(item) = items.get(next.fetch_add(1, Ordering::Relaxed))
                    && sender.send((item, work(item))).is_ok()
                {}
            };
            thread::Builder::new().spawn_scoped(scope, worker).map(drop)
        });
        drop(sender);
        let flow = match started {
            Ok(()) => (results.iter()).try_for_each(|(item, result)| take(item, result)),
            Err(error) => ControlFlow::Break(io::Error::other(format!(
                "{jobs} jobs are more than this machine can start ({error})"
            ))),
        };
        if flow.is_break() {
            stop.requested.store(true, Ordering::SeqCst);
        }
        drop(results);
        flow
    })
}

//! Ends a run early, with no check left behind.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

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

    pub fn request(&self) {
        self.requested.store(true, Ordering::SeqCst);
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

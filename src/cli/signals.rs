//! Puts off Ctrl-C and `kill` while a temporary file exists. At other times they end the process at once.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, LazyLock};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::{flag, low_level};

struct Deferral {
    /// Whether a signal ends the process at once.
    at_once: Arc<AtomicBool>,
    /// The signal that came while they were put off, or 0.
    pending: Arc<AtomicUsize>,
}

static DEFERRAL: LazyLock<Deferral> = LazyLock::new(|| {
    let (at_once, pending) = (Arc::new(AtomicBool::new(true)), Arc::default());
    for signal in [SIGINT, SIGTERM] {
        let registered = flag::register_usize(signal, Arc::clone(&pending), signal as usize)
            .and_then(|_| flag::register_conditional_default(signal, Arc::clone(&at_once)));
        if let Err(error) = registered {
            tracing::warn!(%error, signal, "cannot put off a signal");
        }
    }
    Deferral { at_once, pending }
});

/// Does the work to its end, and then acts on a signal that came meanwhile. For one thread only.
pub fn uninterrupted<T>(work: impl FnOnce() -> T) -> T {
    DEFERRAL.at_once.store(false, SeqCst);
    let result = work();
    DEFERRAL.at_once.store(true, SeqCst);
    if let signal @ 1.. = DEFERRAL.pending.load(SeqCst) {
        // It fails only for a signal that it does not know.
        let _ = low_level::emulate_default_handler(signal as i32);
    }
    result
}

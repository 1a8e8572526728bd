//! Puts off Ctrl-C and `kill` while a temporary file exists. At other times they end the process at once.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, LazyLock, Mutex};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::{flag, low_level};

struct Gate {
    open: Arc<AtomicBool>,
    /// The signal that came while the gate was shut, or 0.
    pending: Arc<AtomicUsize>,
}

static GATE: LazyLock<Mutex<Gate>> = LazyLock::new(|| {
    let (open, pending) = (Arc::new(AtomicBool::new(true)), Arc::default());
    for signal in [SIGINT, SIGTERM] {
        let registered = flag::register_usize(signal, Arc::clone(&pending), signal as usize)
            .and_then(|_| flag::register_conditional_default(signal, Arc::clone(&open)));
        if let Err(error) = registered {
            tracing::warn!(%error, signal, "cannot put off a signal");
        }
    }
    Mutex::new(Gate { open, pending })
});

/// Does the work to its end, and then acts on a signal that came meanwhile.
pub fn uninterrupted<T>(work: impl FnOnce() -> T) -> T {
    let gate = GATE.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
    gate.open.store(false, SeqCst);
    let result = work();
    gate.open.store(true, SeqCst);
    if let signal @ 1.. = gate.pending.load(SeqCst) {
        // It fails only for a signal that it does not know.
        let _ = low_level::emulate_default_handler(signal as i32);
    }
    result
}

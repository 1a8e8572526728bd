//! `--memory`, and hard limits for the commands that give no verdict. Their work is done on a thread
//! of its own, which is left behind if it passes one.

use std::time::Duration;

use clap::Args;

use crate::limits::{Budget, MemoryLimit, Stopped, within};
use crate::model::Settings;

#[derive(Args, Clone, Copy)]
pub struct Memory {
    /// The most memory to work in, in megabytes
    #[arg(long = "memory", value_name = "MB", default_value_t = Settings::default().memory, value_parser = clap::value_parser!(u64).range(1..))]
    pub megabytes: u64,
}

impl Memory {
    /// The limit, counted from now.
    pub fn limit(self) -> MemoryLimit {
        MemoryLimit::above_now(self.megabytes)
    }

    /// The result of the work, if it comes within this much memory and time.
    pub fn within<T: Send + 'static>(
        self,
        time: Duration,
        work: impl FnOnce() -> T + Send + 'static,
    ) -> Result<T, Stopped> {
        within(&Budget::new(time), self.limit(), |_| work())
    }
}

/// Names the limit that was reached. Work that ended otherwise without a result is an error.
pub fn limit_reached(stopped: Stopped, timeout: Duration) -> Result<String, String> {
    let reason = stopped.reason(timeout);
    match stopped {
        Stopped::Time | Stopped::Memory(_) => Ok(reason),
        Stopped::Ended | Stopped::NoThread(_) => Err(format!("error: {reason}")),
    }
}

//! Hard limits for the commands that give no verdict. The work is done on a thread of its own, which
//! is left behind if it passes one.

use std::time::Duration;

use clap::Args;

use crate::limits::{Budget, Ceiling, Silence};
use crate::model::Settings;

#[derive(Args, Clone, Copy)]
pub struct Memory {
    /// The most memory to work in, in megabytes
    #[arg(long = "memory", value_name = "MB", default_value_t = Settings::MEMORY, value_parser = clap::value_parser!(u64).range(1..))]
    megabytes: u64,
}

impl Memory {
    pub fn ceiling(self) -> Ceiling {
        Ceiling::above_now(self.megabytes)
    }

    /// The result of the work, if it comes within this much memory and time.
    pub fn within<T: Send + 'static>(
        self,
        time: Duration,
        work: impl FnOnce() -> T + Send + 'static,
    ) -> Result<T, Silence> {
        self.ceiling().within(&Budget::new(time), |_| work())
    }

    /// Names the limit that was reached. Work that ended without a result is an error.
    pub fn explain(self, silence: Silence, timeout: Duration) -> Result<String, String> {
        match silence {
            Silence::Time => Ok(format!("the time limit of {timeout:?} was reached")),
            Silence::Memory => Ok(format!(
                "the memory limit of {} MB was reached",
                self.megabytes
            )),
            Silence::Done => Err("error: a worker thread failed, or could not be started".into()),
        }
    }
}

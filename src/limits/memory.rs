//! The memory that the process has in use, Z3's included, and the limits on it.

/// A limit on the memory in use.
#[derive(Clone, Copy, Debug)]
pub struct MemoryLimit {
    megabytes: u64,
    /// The bytes in use when the limit was set.
    baseline: u64,
}

impl MemoryLimit {
    /// This many megabytes above the present use. Past the end of the address space an allocation
    /// aborts the process, so the limit is at most a third of it: stacks and code take another, and
    /// a table that doubles takes the last.
    pub fn above_now(megabytes: u64) -> Self {
        let room = address_space().map_or(u64::MAX, |bytes| (bytes >> 20) / 3);
        Self {
            megabytes: megabytes.min(room),
            baseline: resident(),
        }
    }

    /// The limit that is in force.
    pub fn megabytes(self) -> u64 {
        self.megabytes
    }

    /// Whether the process now uses more.
    pub fn is_passed(self) -> bool {
        resident().saturating_sub(self.baseline) > self.megabytes.saturating_mul(1 << 20)
    }
}

fn resident() -> u64 {
    memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem as u64)
}

/// The cap that `ulimit -v` has put on the process, in bytes.
pub fn address_space() -> Option<u64> {
    #[cfg(unix)]
    return rustix::process::getrlimit(rustix::process::Resource::As).current;
    #[cfg(not(unix))]
    None
}

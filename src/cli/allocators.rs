//! Keeps the allocators from reserving the address space that `ulimit -v` leaves.

use std::env;
use std::os::unix::process::CommandExt;
use std::process::Command;

use crate::limits::address_space;

/// Left alone, mimalloc reserves 1 GB at a time, and glibc, which serves Z3, 64 MB for each thread.
const SETTINGS: [(&str, &str); 2] = [
    ("MIMALLOC_ARENA_RESERVE", "32MiB"),
    ("MALLOC_ARENA_MAX", "1"),
];

/// Under a cap, starts the program again in this process with frugal settings, since the allocators
/// read theirs before `main`. A setting that is already there stays, so this happens at most once.
pub fn fit_address_space() {
    let mut missing = SETTINGS.to_vec();
    missing.retain(|(name, _)| env::var_os(name).is_none());
    let mut arguments = env::args_os();
    if address_space().is_some()
        && !missing.is_empty()
        && let (Ok(program), Some(name)) = (env::current_exe(), arguments.next())
    {
        // It returns only if it fails, and then the work may still fit.
        let _ = Command::new(program)
            .arg0(name)
            .args(arguments)
            .envs(missing)
            .exec();
    }
}

//! Where the rows go: standard output, or a file that only ever grows by whole rows or a torn one.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

use same_file::is_same_file;

use super::format::Format;
use super::row::{Row, Setup};
use crate::cli::files::cannot_write;
use crate::cli::write_out;

pub struct Sink {
    /// Standard output, if there is none.
    pub file: Option<File>,
    pub format: Format,
}

impl Sink {
    /// Writes the header, unless an earlier run did.
    pub fn start(&self, setup: &Setup) -> io::Result<()> {
        match &self.file {
            Some(file) if file.metadata()?.len() > 0 => Ok(()),
            _ => self.append(&self.format.header(setup)),
        }
    }

    pub fn write(&self, rows: &[Row]) -> io::Result<()> {
        let records = rows.iter().map(|row| self.format.encode(row));
        self.append(&records.collect::<String>())
    }

    fn append(&self, text: &str) -> io::Result<()> {
        match &self.file {
            Some(file) => append(file, text),
            None => write_out(text),
        }
    }
}

pub fn append(mut file: &File, text: &str) -> io::Result<()> {
    file.write_all(text.as_bytes())?;
    // A network file system may report a full disk only when it is made to sync.
    file.sync_data()
}

/// Opens the file for this run alone, and changes nothing in it.
pub fn open<'a>(
    path: &Path,
    mut inputs: impl Iterator<Item = &'a Path>,
    may_exist: bool,
) -> Result<File, String> {
    // Not through `Files`, which holds every input open and lets a signal end the process at once.
    if path.as_os_str() == "-" || path.exists() && !path.is_file() {
        let cause = "it is not a regular file; without --output, rows go to standard output";
        return Err(cannot_write(path, cause));
    }
    // Opening a named pipe to compare it could block.
    let is_output = |input: &Path| input.is_file() && is_same_file(input, path).unwrap_or(false);
    if path.exists() && inputs.any(is_output) {
        return Err(cannot_write(path, "it is an input of this command"));
    }
    let mut options = File::options();
    options.read(true).append(true);
    let opened = options.create(true).create_new(!may_exist).open(path);
    let file = opened.map_err(|error| match error.kind() {
        io::ErrorKind::AlreadyExists => cannot_write(
            path,
            "it exists; give --resume to add the missing rows, or --overwrite to replace it",
        ),
        _ => cannot_write(path, error),
    })?;
    // Some cluster file systems have no locks, so only a lock that is held is an obstacle.
    #[cfg(unix)]
    if rustix::fs::flock(&file, rustix::fs::FlockOperation::NonBlockingLockExclusive)
        == Err(rustix::io::Errno::WOULDBLOCK)
    {
        return Err(cannot_write(path, "another run is writing to it"));
    }
    Ok(file)
}

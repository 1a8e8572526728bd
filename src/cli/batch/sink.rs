//! Where the rows go: standard output, or a file that only ever grows by whole rows or a torn one.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;

use same_file::is_same_file;

use super::format::Format;
use super::row::Row;

pub struct Sink {
    /// Standard output, if there is none.
    file: Option<File>,
    pub format: Format,
}

impl Sink {
    pub fn stdout(format: Format) -> Self {
        Self { file: None, format }
    }

    /// Opens the file for this run alone, and changes nothing in it.
    pub fn file<'a>(
        path: &Path,
        format: Format,
        mut inputs: impl Iterator<Item = &'a Path>,
        may_exist: bool,
    ) -> Result<Self, String> {
        // Not through `Files`, which holds every input open and lets a signal end the process at once.
        if path.as_os_str() == "-" || path.exists() && !path.is_file() {
            let cause = "it is not a regular file; without --output, rows go to standard output";
            return Err(cannot_write(path, cause));
        }
        // Opening a named pipe to compare it could block.
        let is_output =
            |input: &Path| input.is_file() && is_same_file(input, path).unwrap_or(false);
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
        Ok(Self {
            file: Some(file),
            format,
        })
    }

    pub fn contents(&mut self) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        if let Some(file) = &mut self.file {
            file.read_to_end(&mut bytes)?;
        }
        Ok(bytes)
    }

    /// Drops all but the first bytes of the file.
    pub fn keep(&mut self, length: usize) -> io::Result<()> {
        (self.file.as_ref()).map_or(Ok(()), |file| file.set_len(length as u64))
    }

    /// Writes the header, unless an earlier run did.
    pub fn start(&mut self) -> io::Result<()> {
        match &self.file {
            Some(file) if file.metadata()?.len() > 0 => Ok(()),
            _ => self.append(&self.format.header()),
        }
    }

    pub fn write(&mut self, rows: &[Row]) -> io::Result<()> {
        let records = rows.iter().map(|row| self.format.encode(row));
        self.append(&records.collect::<String>())
    }

    pub fn append(&mut self, text: &str) -> io::Result<()> {
        match &mut self.file {
            // A network file system may report a full disk only when it is made to sync.
            Some(file) => (file.write_all(text.as_bytes())).and_then(|()| file.sync_data()),
            None => (io::stdout().write_all(text.as_bytes())).and_then(|()| io::stdout().flush()),
        }
    }
}

pub fn cannot_write(path: &Path, cause: impl Display) -> String {
    format!("error: cannot write {}: {cause}", path.display())
}

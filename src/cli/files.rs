//! Output files, which are written whole or not at all, and never over an input.

use std::fmt::Display;
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;
use tempfile::NamedTempFile;

use super::note;
use super::signals::uninterrupted;

/// The files that one command reads and will write. Claim each output before the long work starts.
pub struct Files {
    inputs: Vec<Handle>,
    claimed: Vec<PathBuf>,
}

/// A place that was found fit to write to. Nothing is there until [`OutputFile::write`].
pub struct OutputFile {
    /// As the user spelt it.
    given: PathBuf,
    /// Absolute, with symbolic links followed.
    target: PathBuf,
}

impl Files {
    /// `-` stands for standard input, which may be redirected from a file.
    pub fn reading<'a>(inputs: impl IntoIterator<Item = &'a Path>) -> Self {
        let handle = |path: &Path| match path.to_str() {
            Some("-") => Handle::stdin().ok(),
            // Opening a named pipe again could block.
            _ if path.is_file() => Handle::from_path(path).ok(),
            _ => None,
        };
        Self {
            inputs: inputs.into_iter().filter_map(handle).collect(),
            claimed: Vec::new(),
        }
    }

    /// A file in a directory that exists, if one was asked for.
    pub fn claim(&mut self, path: Option<&Path>) -> Result<Option<OutputFile>, String> {
        path.map(|path| self.claim_with(path, false)).transpose()
    }

    /// A file in a directory that is made, if need be, when the file is written.
    pub fn claim_in(&mut self, directory: &Path, name: &str) -> Result<OutputFile, String> {
        self.claim_with(&directory.join(name), true)
    }

    fn claim_with(&mut self, path: &Path, new_directory: bool) -> Result<OutputFile, String> {
        let target = (self.examine(path, new_directory)).map_err(|e| cannot_write(path, e))?;
        self.claimed.push(target.clone());
        Ok(OutputFile {
            given: path.into(),
            target,
        })
    }

    fn examine(&self, path: &Path, new_directory: bool) -> io::Result<PathBuf> {
        let refuse = |cause: &str| Err(io::Error::other(cause));
        if path.as_os_str() == "-" {
            return refuse("standard output holds the results; name a file");
        }
        if path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator) {
            return refuse("it names a directory");
        }
        if let Ok(found) = fs::metadata(path) {
            if !found.is_file() {
                return refuse("it is not a regular file");
            }
            if Handle::from_path(path).is_ok_and(|file| self.inputs.contains(&file)) {
                return refuse("it is an input of this command");
            }
            if found.permissions().readonly() {
                return refuse("it is read-only");
            }
        }
        let (existing, target) = resolve(path)?;
        let overlaps = |other: &PathBuf| other.starts_with(&target) || target.starts_with(other);
        if self.claimed.iter().any(overlaps) {
            return refuse("another output of this command goes there");
        }
        let directory = target.parent().unwrap_or(&target);
        if existing.starts_with(directory) {
            check_writable(directory)?;
        } else if new_directory {
            check_writable(&existing)?;
        } else {
            return refuse("its directory does not exist");
        }
        Ok(target)
    }
}

impl OutputFile {
    /// Replaces the file in one step, so that no reader sees a part of it.
    pub fn write(&self, text: &str) -> Result<(), String> {
        let replace = || -> io::Result<()> {
            let directory = self.target.parent().unwrap_or(&self.target);
            fs::create_dir_all(directory)?;
            let mut draft = draft_in(directory)?;
            draft.as_file_mut().write_all(text.as_bytes())?;
            if let Ok(old) = fs::metadata(&self.target) {
                draft.as_file().set_permissions(old.permissions())?;
            }
            draft.as_file().sync_all()?;
            draft.persist(&self.target)?;
            Ok(())
        };
        uninterrupted(replace).map_err(|cause| cannot_write(&self.given, cause))
    }

    /// Writes the text, or else tells the user why there is none and leaves the file as it was.
    pub fn write_or_skip(&self, text: Result<String, &str>) -> Result<(), String> {
        let path = self.given.display();
        match text {
            Ok(text) => self.write(&text)?,
            Err(reason) => note(&format!("note: {path} was not written: {reason}\n")),
        }
        Ok(())
    }
}

/// The longest part of the path that exists, and the whole path, with symbolic links followed.
fn resolve(path: &Path) -> io::Result<(PathBuf, PathBuf)> {
    let path = std::path::absolute(path)?;
    match (path.canonicalize(), path.parent(), path.file_name()) {
        (Ok(real), ..) => Ok((real.clone(), real)),
        (Err(error), Some(parent), Some(name)) if error.kind() == io::ErrorKind::NotFound => {
            if path.is_symlink() {
                return Err(io::Error::other("it goes through a broken symbolic link"));
            }
            let (existing, parent) = resolve(parent)?;
            Ok((existing, parent.join(name)))
        }
        (Err(error), ..) => Err(error),
    }
}

/// Whether a file can be made in the directory.
fn check_writable(directory: &Path) -> io::Result<()> {
    uninterrupted(|| draft_in(directory).map(drop))
}

/// Has the permissions of an ordinary new file, and is removed unless it is persisted.
fn draft_in(directory: &Path) -> io::Result<NamedTempFile> {
    tempfile::Builder::new()
        .prefix(".ctxeq")
        .make_in(directory, |path| fs::File::create_new(path))
}

pub fn cannot_write(path: &Path, cause: impl Display) -> String {
    format!("error: cannot write {}: {cause}", path.display())
}

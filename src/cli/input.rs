//! Reads terms from files and from standard input.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::note;
use crate::syntax::{self, Error, Program, Source};

/// The program that this parser finds in the file. Its warnings go to standard error.
pub fn parse(
    file: &Path,
    parser: impl FnOnce(&Source) -> Result<Program, Error>,
) -> Result<Program, String> {
    let program = parser(&read(file)?).map_err(|error| error.to_string())?;
    for warning in &program.warnings {
        note(&format!("{}\n", warning.trim_end()));
    }
    Ok(program)
}

/// Two terms, from one file that holds both or from a file for each.
pub fn read_pair(file: &Path, right_file: Option<&Path>) -> Result<Program, String> {
    let Some(right_file) = right_file else {
        return parse(file, syntax::parse_pair);
    };
    if is_stdin(file) && is_stdin(right_file) {
        return Err("error: standard input can stand for only one of the two files".into());
    }
    let left = read(file)?;
    parse(right_file, |right| syntax::parse_two(&left, right))
}

pub fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}

pub fn read(path: &Path) -> Result<Source, String> {
    let (name, bytes) = if is_stdin(path) {
        ("<stdin>".into(), read_bounded(io::stdin()))
    } else {
        (
            path.to_string_lossy(),
            File::open(path).and_then(read_bounded),
        )
    };
    let bytes = bytes.map_err(|error| format!("error: cannot read {name}: {error}"))?;
    Source::from_bytes(&name, &bytes).map_err(|error| error.to_string())
}

/// Stops one byte past the limit on size, since the input may have no end.
fn read_bounded(input: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    input
        .take(Source::MAX_BYTES as u64 + 1)
        .read_to_end(&mut bytes)?;
    Ok(bytes)
}

//! Reads terms from files and from standard input.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::note;
use super::semantics::SemanticsFlag;
use crate::syntax::{self, Dialect, Error, Program, Source};

/// The program that this parser finds in the file. Its warnings go to standard error.
pub fn parse(
    file: &Path,
    semantics: SemanticsFlag,
    parser: impl FnOnce(&Source) -> Result<Program, Error>,
) -> Result<Program, String> {
    if is_ocaml(file) {
        return Err(format!(
            "error: {} is OCaml, which is read only by `ctxeq check OLD.ml NEW.ml`, to compare two \
            modules; if it holds terms, end its name in .hosc",
            file.display()
        ));
    }
    let program = parser(&semantics.apply(read(file)?)?).map_err(|error| error.to_string())?;
    warn(&program.warnings);
    Ok(program)
}

pub fn warn<'a>(warnings: impl IntoIterator<Item = &'a String>) {
    for warning in warnings {
        note(&format!("{}\n", warning.trim_end()));
    }
}

/// Two terms, from one file that holds both or from a file for each.
pub fn read_pair(
    file: &Path,
    right_file: Option<&Path>,
    semantics: SemanticsFlag,
) -> Result<Program, String> {
    let Some(right_file) = right_file else {
        return parse(file, semantics, syntax::parse_pair);
    };
    stdin_once([file, right_file])?;
    let left = semantics.apply(read(file)?)?;
    parse(right_file, semantics, |right| {
        syntax::parse_two(&left, right)
    })
}

pub fn stdin_once<'a>(paths: impl IntoIterator<Item = &'a Path>) -> Result<(), String> {
    match paths.into_iter().filter(|path| is_stdin(path)).count() {
        0 | 1 => Ok(()),
        _ => Err("error: standard input can stand for only one of the files".into()),
    }
}

pub fn is_ocaml(path: &Path) -> bool {
    Dialect::of_name(&path.to_string_lossy()) == Dialect::Ocaml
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

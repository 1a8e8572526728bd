//! Reads back the rows of an interrupted run, whichever release wrote them.

use std::collections::HashMap;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::format::Format;
use super::inputs::Input;
use super::row::{Row, Setup, question_words};
use super::{name, note, sink};
use crate::cli::files::cannot_write;
use crate::cli::input::read;
use crate::cli::semantics::SemanticsFlag;
use crate::model::Question;
use crate::report::inapplicable;
use crate::syntax::{Program, parse_pair};

/// The rows that this run need not make again. A torn last row is cut off, but only once all the
/// rest is known to be the output of the same experiment.
pub fn recover<'a>(
    mut file: &File,
    path: &Path,
    format: Format,
    setup: &Setup,
    inputs: &[&'a Input],
) -> Result<Vec<(&'a Input, Row)>, String> {
    let refuse = |cause: String| {
        let path = path.display();
        format!("error: cannot resume {path}: {cause}\nthe file was left as it is")
    };
    let mut bytes = Vec::new();
    (file.read_to_end(&mut bytes)).map_err(|e| refuse(e.to_string()))?;
    let (rows, length) = whole_rows(&bytes, format, setup).map_err(refuse)?;

    let by_identity: HashMap<_, _> = inputs.iter().map(|&i| (&i.identity, i)).collect();
    let (mut kept, mut others) = (Vec::new(), 0);
    for row in rows {
        if let Some(difference) = setup.difference(&row) {
            return Err(refuse(format!("the settings differ: {difference}")));
        }
        let Some(&input) = by_identity.get(&name::identity(&name::decode(&row.file))) else {
            others += 1;
            continue;
        };
        let asked = row.question();
        if !input.questions.iter().any(|&q| question_words(q) == asked) {
            return Err(refuse(format!(
                "the settings differ: --contexts, --observe and --relation were {asked:?}"
            )));
        }
        kept.push((input, row));
    }
    if others > 0 {
        if kept.is_empty() {
            let cause = "its rows are about other files; give the same paths, from the same folder";
            return Err(refuse(cause.into()));
        }
        note(&format!(
            "note: rows about files outside this run are kept, but not counted: {others}\n"
        ));
    }
    (file.set_len(length as u64)).map_err(|e| cannot_write(path, e))?;
    if length > 0 && bytes[length - 1] != b'\n' {
        sink::append(file, "\n").map_err(|e| cannot_write(path, e))?;
    }
    Ok(kept)
}

/// The questions that `--contexts all` leaves out of a file, and that will therefore never get a row.
/// Call it only for a file that some check has been able to read, as this process must not hang.
pub fn left_out(input: &Input, semantics: SemanticsFlag) -> Vec<Question> {
    let program = program(input, semantics);
    let is_left_out = |asked: &Question| {
        (program.as_ref()).is_some_and(|program| inapplicable(program, asked.contexts).is_some())
    };
    (input.questions.iter().copied().filter(is_left_out)).collect()
}

fn program(input: &Input, semantics: SemanticsFlag) -> Option<Program> {
    if !input.files().into_iter().all(Path::is_file) {
        return None;
    }
    let Some(paths) = &input.modules else {
        return parse_pair(&semantics.apply(read(&input.path).ok()?).ok()?).ok();
    };
    let sources = paths.read(semantics).ok()?;
    let modules = sources.parse().ok()?;
    modules.program(&modules.values()).ok()
}

/// The rows, and the length of the part of the file that holds them and the header.
fn whole_rows(bytes: &[u8], format: Format, setup: &Setup) -> Result<(Vec<Row>, usize), String> {
    let header = format.header(setup);
    // An editor in which a row was deleted may have added a byte-order mark, or changed line ends.
    let mut rest = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
    if header.as_bytes().starts_with(rest) {
        return Ok((Vec::new(), 0));
    }
    if format == Format::Csv {
        let (first, after) = rest.split_at(record_length(rest, format, setup).unwrap_or(0));
        let first = String::from_utf8_lossy(first).replace(['"', '\r'], "");
        let usual = |line: &str| {
            line.replace(",semantics\n", "\n")
                .replace(",exceptions\n", "\n")
        };
        if usual(&first) != usual(&header) {
            return Err("line 1 is not the CSV header that ctxeq batch writes".into());
        }
        if first != header {
            let flag = match [&first, &header]
                .iter()
                .any(|it| it.ends_with(",semantics\n"))
            {
                true => "--semantics",
                false => "--exceptions",
            };
            return Err(format!(
                "the settings differ: only one of the runs has {flag}"
            ));
        }
        rest = after;
    }
    let damaged = |rest: &[u8]| {
        let before = &bytes[..bytes.len() - rest.len()];
        let line = 1 + before.iter().filter(|&&byte| byte == b'\n').count();
        format!("line {line} is not a row that ctxeq batch writes in this format")
    };
    let mut rows = Vec::new();
    while let Some(length) = record_length(rest, format, setup) {
        let (record, after) = rest.split_at(length);
        if !record.trim_ascii().is_empty() {
            rows.push(format.decode(record).ok_or_else(|| damaged(rest))?);
        }
        rest = after;
    }
    if !is_torn_row(rest, format) {
        return Err(damaged(rest));
    }
    Ok((rows, bytes.len() - rest.len()))
}

/// Up to and with the first line end, but in CSV not one between quotes. Without one, all the bytes
/// if they are a whole row.
fn record_length(bytes: &[u8], format: Format, setup: &Setup) -> Option<usize> {
    let mut quoted = false;
    let end = bytes.iter().position(|&byte| {
        quoted ^= format == Format::Csv && byte == b'"';
        byte == b'\n' && !quoted
    });
    // A CSV row may be torn within Z3's version, which has four numbers, or just after it.
    let last_cell = bytes.rsplit(|&byte| byte == b',').next()?;
    let numbers = last_cell
        .split(|&byte| byte == b'.')
        .filter(|n| !n.is_empty());
    let has_last_cell = |row: Row| match (setup.0.exceptions, &setup.0.semantics) {
        (_, Some(_)) => row.semantics.is_some(),
        (Some(_), None) => row.exceptions.is_some(),
        (None, None) => numbers.count() >= 4,
    };
    let is_whole = || !quoted && format.decode(bytes).is_some_and(has_last_cell);
    (end.map(|end| end + 1)).or_else(|| is_whole().then_some(bytes.len()))
}

/// Whether these last bytes can be the start of one row, and so are safe to drop.
fn is_torn_row(bytes: &[u8], format: Format) -> bool {
    let text = String::from_utf8_lossy(bytes);
    // After a power cut, a file can end in zeros where its last write should be.
    let text = text.trim_end_matches('\0');
    match format {
        Format::Jsonl => {
            const START: &str = r#"{"file":""#;
            let is_cut = serde_json::from_str::<Row>(text).is_err_and(|error| error.is_eof());
            START.starts_with(text) || text.starts_with(START) && is_cut
        }
        // A stray quote makes all the whole rows after it look like one unfinished cell.
        Format::Csv => !text.split_inclusive(['\n', '\r']).any(ends_like_a_row),
    }
}

/// Whether a whole line ends in a shard, such as `1 of 4`, two versions, and up to two more cells.
fn ends_like_a_row(line: &str) -> bool {
    let is_shard = |cell: &str| {
        let (_, count) = cell.split_once(" of ").unwrap_or_default();
        count.trim_end_matches('"').parse::<usize>().is_ok()
    };
    line.ends_with(['\n', '\r']) && line.rsplit(',').skip(2).take(3).any(is_shard)
}

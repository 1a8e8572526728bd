//! Reads back the rows of an interrupted run.

use std::collections::HashMap;
use std::path::Path;

use super::inputs::Input;
use super::row::{Format, Row, Setup, question_words};
use super::sink::{Sink, cannot_write};
use super::{name, note};
use crate::logic;

/// The rows that this run need not make again. A torn last row is cut off, but only once all the
/// rest is known to be the output of the same experiment.
pub fn recover<'a>(
    sink: &mut Sink,
    path: &Path,
    setup: &Setup,
    inputs: &[&'a Input],
) -> Result<Vec<(&'a Input, Row)>, String> {
    let refuse = |cause: String| {
        let path = path.display();
        format!("error: cannot resume {path}: {cause}\nthe file was left as it is")
    };
    let bytes = sink.contents().map_err(|e| refuse(e.to_string()))?;
    let (rows, length) = whole_rows(&bytes, sink.format).map_err(refuse)?;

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
    sink.keep(length).map_err(|e| cannot_write(path, e))?;
    Ok(kept)
}

/// The rows, and the length of the part of the file that holds them and the header.
fn whole_rows(bytes: &[u8], format: Format) -> Result<(Vec<Row>, usize), String> {
    let header = format.header().map_err(|error| error.to_string())?;
    if header.starts_with(bytes) {
        return Ok((Vec::new(), 0));
    }
    let Some(mut rest) = bytes.strip_prefix(&header[..]) else {
        return Err("line 1 is not the CSV header that ctxeq batch writes".into());
    };
    let damaged = |rest: &[u8]| {
        let before = &bytes[..bytes.len() - rest.len()];
        let line = 1 + before.iter().filter(|&&byte| byte == b'\n').count();
        format!("line {line} is not a row that ctxeq batch writes in this format")
    };
    let mut rows = Vec::new();
    while let Some(length) = record_length(rest, format) {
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

/// Up to and with the first line end, but in CSV not one between quotes.
fn record_length(bytes: &[u8], format: Format) -> Option<usize> {
    let mut quoted = false;
    let end = bytes.iter().position(|&byte| {
        quoted ^= format == Format::Csv && byte == b'"';
        byte == b'\n' && !quoted
    })?;
    Some(end + 1)
}

/// Whether these last bytes can be the start of one row, and so are safe to drop.
fn is_torn_row(bytes: &[u8], format: Format) -> bool {
    let text = String::from_utf8_lossy(bytes);
    // After a power cut, a file can end in zeros where its last write should be.
    let text = text.trim_end_matches('\0');
    match format {
        Format::Jsonl => {
            const START: &str = r#"{"file":""#;
            START.starts_with(text) || text.starts_with(START)
        }
        // A stray quote makes all the whole rows after it look like one unfinished cell.
        Format::Csv => !text.contains(&format!(",{}\n", logic::version())),
    }
}

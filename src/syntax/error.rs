//! Errors in the input, and how they are shown.

use std::fmt;
use std::ops::Range;

use ariadne::{CharSet, Config, Label, Report, ReportKind};

use super::Source;

/// How many characters of a long line are shown on each side of an error's start.
const WINDOW: usize = 60;

/// A range of bytes in a source's text.
#[derive(Clone, Copy, Debug)]
pub struct Span {
    pub start: usize,
    pub end: usize,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Span {
        Span { start, end }
    }

    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span::new(self.start, last.end)
    }

    /// An error here.
    pub fn fault(self, cause: impl Into<String>) -> Fault {
        let cause = cause.into();
        Fault { span: self, cause }
    }
}

/// An error that has not been told its source yet.
#[derive(Debug)]
pub struct Fault {
    pub span: Span,
    pub cause: String,
}

/// A span in a particular source.
#[derive(Clone, Copy)]
pub struct Place<'s> {
    pub source: &'s Source,
    pub span: Span,
}

impl Place<'_> {
    /// A warning here, in the form of an error.
    pub fn warning(self, cause: &str) -> String {
        self.error(format!("warning: {cause}")).0
    }

    /// An error here, with the line that it is on.
    pub fn error(self, cause: impl AsRef<str>) -> Error {
        let (before, after) = self.source.text.split_at(self.span.start);
        let line = before.matches('\n').count() + 1;
        let before = before.rsplit('\n').next().unwrap_or_default();
        let after = after.split('\n').next().unwrap_or_default();
        let column = before.chars().count() + 1;
        let (text, marked) = window(before, after, self.span.end - self.span.start);
        let (name, cause) = (&self.source.name, cause.as_ref());
        let excerpt = excerpt(line, &text, marked);
        Error(format!("{name}:{line}:{column}: {cause}{excerpt}"))
    }
}

/// Why some input is not a program. It displays as `file:line:column: cause`, followed by the line
/// with the place marked.
#[derive(Clone, Debug)]
pub struct Error(String);

impl Error {
    /// An error about a file as a whole.
    pub(super) fn in_file(name: &str, cause: &str) -> Error {
        Error(format!("{name}: {cause}"))
    }
}

impl std::error::Error for Error {}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// Draws the text beside its line's number, with a marker under these characters.
fn excerpt(line: usize, text: &str, marked: Range<usize>) -> String {
    // ariadne numbers its margin by counting lines.
    let above = line - 1;
    let marked = marked.start + above..marked.end + above;
    let source = ariadne::Source::from("\n".repeat(above) + text);
    let plain = Config::new().with_color(false);
    let report = Report::build(ReportKind::Error, marked.clone())
        .with_config(plain.with_char_set(CharSet::Ascii))
        .with_label(Label::new(marked).with_message("here"));
    let mut drawing = Vec::new();
    // Writing to memory cannot fail.
    let _ = report.finish().write(source, &mut drawing);
    // Only the rows with a margin are kept: ariadne's own heading would count the column from the
    // start of the window.
    let drawing = String::from_utf8_lossy(&drawing);
    let rows = drawing.lines().filter(|row| row.contains('|'));
    rows.map(|row| format!("\n{}", row.trim_end())).collect()
}

/// The part of a line around the `length` bytes that start `after`, and where they are in it.
fn window(before: &str, after: &str, length: usize) -> (String, Range<usize>) {
    let hidden = before.chars().count().saturating_sub(WINDOW);
    let mut text = String::from(if hidden > 0 { "..." } else { "" });
    text.extend(before.chars().skip(hidden).map(printable));
    let start = text.chars().count();
    text.extend(after.chars().take(WINDOW).map(printable));
    // The space gives an error at the end of the line something to point at.
    let is_cut = after.chars().nth(WINDOW).is_some();
    text.push_str(if is_cut { "..." } else { " " });
    let shown = after.char_indices().take(WINDOW);
    let marked = shown.take_while(|&(at, _)| at < length);
    (text, start..start + marked.count().max(1))
}

/// Keeps the input from moving the terminal's cursor, and with it the marker.
fn printable(c: char) -> char {
    match c {
        _ if c.is_whitespace() => ' ',
        _ if super::characters::is_invisible(c) => char::REPLACEMENT_CHARACTER,
        _ => c,
    }
}

/// `cause`, and the name that `wrong` is most likely a slip for, if any is near enough.
pub fn suggest<'n>(cause: String, wrong: &str, names: impl Iterator<Item = &'n str>) -> String {
    // Comparing two names takes the product of their lengths.
    let is_short = |name: &&str| name.len() <= WINDOW;
    let allowed = [0, 0, 0, 1, 1, 2, 2, 2]
        .get(wrong.len())
        .copied()
        .unwrap_or(3);
    let lower = wrong.to_lowercase();
    let distance = |name: &str| match name.rsplit_once('.') {
        Some((_, member)) if member == wrong => 0,
        _ => strsim::osa_distance(&name.to_lowercase(), &lower),
    };
    let names = names.filter(|name| is_short(name) && is_short(&wrong));
    match names.map(|name| (distance(name), name)).min() {
        Some((distance, name)) if distance <= allowed => {
            format!("{cause}; did you mean {}?", quote(name))
        }
        _ => cause,
    }
}

/// A piece of the input in backquotes, cut short if it is long.
pub fn quote(text: &str) -> String {
    match text.char_indices().nth(WINDOW) {
        Some((end, _)) => format!("`{}...`", &text[..end]),
        None => format!("`{text}`"),
    }
}

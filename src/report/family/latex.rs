//! A listing in the paper's notation, where a bar marks P's actions. It needs only amsmath.

use std::ops::Range;

use logos::Logos;

use super::{Subject, conjunction, heading, notes, own_start, renamed, summary};
use crate::explore::{Listed, Listing, Pattern};
use crate::model::folded::TextSegment;
use crate::model::{Binding, Player, TextAction};

/// As many as fit the width of a page.
const ACTIONS_PER_ROW: usize = 6;

pub fn latex(subject: Subject, depth: usize, listing: &Listing) -> String {
    let mut lines = vec![format!("% {}", heading(subject, depth))];
    let given = start(&listing.assignment, &listing.heap).map(|fact| format!("& {fact}"));
    let traces = (1..).zip(&listing.traces).map(|it| trace(listing, it));
    let families = (1..).zip(&listing.families).map(family);
    let rows: Vec<_> = given.chain(traces).chain(families).collect();
    if !rows.is_empty() {
        let rows = rows.join(" \\\\\n");
        lines.extend([r"\begin{align*}".into(), rows, r"\end{align*}".into()]);
    }
    // A listing that is cut short must say so on the page too.
    let summary = summary(listing, depth);
    lines.push(if listing.is_exhaustive() {
        format!("% {summary}")
    } else {
        summary.replace("--", "-{}-")
    });
    lines.join("\n") + "\n"
}

/// The free variables that have values of another name, and the contents of their cells.
fn start(assignment: &[Binding], heap: &[Binding]) -> impl Iterator<Item = String> {
    let values = renamed(assignment).map(|(variable, value)| format!("{variable} = {value}"));
    let cells = (heap.iter()).map(|(cell, content)| format!("{cell} ↦ {content}"));
    values.chain(cells).map(|fact| math(&fact))
}

fn trace(listing: &Listing, (number, trace): (usize, &Listed)) -> String {
    let actions = trace.trace.actions.iter().enumerate();
    let actions = Vec::from_iter(actions.map(|(place, made)| action(Player::at(place), made)));
    let mut rows = rows(&actions, &trace.constraints);
    if let Some(own) = own_start(listing, trace) {
        let facts = Vec::from_iter(start(&own.assignment, &own.heap)).join(r",\ ");
        rows.push(format!(r"\quad \text{{given }} {facts}"));
    }
    let is_complete = trace.complete.contains(&actions.len());
    let complete = is_complete.then(|| "complete".into());
    let notes: Vec<_> = complete.into_iter().chain(notes(trace)).collect();
    if !notes.is_empty() {
        rows.push(format!(r"\quad \text{{({})}}", notes.join("; ")));
    }
    format!("t_{{{number}}} = {{}} & {}", rows.join(" \\\\\n  & "))
}

fn family((number, family): (usize, &Pattern)) -> String {
    let rows = rows(&segments(&family.segments), &family.constraints);
    format!("F_{{{number}}} = {{}} & {}", rows.join(" \\\\\n  & "))
}

fn rows(actions: &[String], constraints: &[String]) -> Vec<String> {
    let row = |actions: &[String]| actions.join(r" \; ");
    let mut rows: Vec<_> = actions.chunks(ACTIONS_PER_ROW).map(row).collect();
    if rows.is_empty() {
        rows.push(r"\epsilon".into());
    }
    if !constraints.is_empty() {
        let condition = math(&conjunction(constraints));
        rows.push(format!(r"\quad \text{{when }} {condition}"));
    }
    rows
}

/// Each action, with a block's brackets on its first and its last.
fn segments(parts: &[TextSegment]) -> Vec<String> {
    let actions = |segment: &TextSegment| match segment {
        TextSegment::Action(by, made) => vec![action(*by, made)],
        TextSegment::Block {
            count,
            index,
            round,
        } => {
            let mut round = segments(round);
            round
                .iter_mut()
                .take(1)
                .for_each(|first| first.insert_str(0, r"\bigl[ "));
            let end = format!(r" \bigr]_{{{}=1}}^{{{}}}", math(index), math(count));
            round
                .iter_mut()
                .rev()
                .take(1)
                .for_each(|last| *last += &end);
            round
        }
    };
    parts.iter().flat_map(actions).collect()
}

fn action(by: Player, action: &TextAction) -> String {
    let stem = action.name.split('[').next().unwrap_or_default();
    let [letters, subscript] = word(stem);
    let name = match by {
        Player::P if letters.len() == 1 => format!(r"\bar{{{letters}}}{subscript}"),
        Player::P => format!(r"\overline{{{letters}}}{subscript}"),
        Player::O => letters + &subscript,
    };
    name + &math(&action.to_string()[stem.len()..])
}

#[derive(Logos)]
enum Piece {
    #[regex(r"[A-Za-z_][A-Za-z0-9_']*")]
    Word,
    #[regex(r"<=|>=|<>|&&|\|\||::|->|[0-9]+|[-+*/=<>(),;.{}\[\] …↦]")]
    Sign,
    #[regex(r#""([^"\\]|\\.)*""#)]
    String,
}

/// An expression of the input language, as mathematics.
fn math(text: &str) -> String {
    let piece = |(piece, span): (Result<Piece, ()>, Range<usize>)| match (
        piece,
        text.get(span.clone()).unwrap_or(""),
    ) {
        (Ok(Piece::String), literal) => typewritten(literal),
        (_, brace @ ("{" | "}")) => format!(r"\{brace}"),
        (_, "->") => r"\to{}".into(),
        (_, "↦") => r"\mapsto{}".into(),
        (_, "<=") => r"\leq".into(),
        (_, ">=") => r"\geq".into(),
        (_, "<>") => r"\neq".into(),
        (_, "&&") => r"\wedge".into(),
        (_, "||") => r"\vee".into(),
        (_, "::") => r"\mathbin{::}".into(),
        (_, "*") => r"\cdot".into(),
        (_, "…") => r"\ldots{}".into(),
        (_, "mod") => r"\bmod".into(),
        (_, "not") => r"\neg".into(),
        (_, "true") => r"\mathbf{tt}".into(),
        (_, "false") => r"\mathbf{ff}".into(),
        (_, operator @ ("hd" | "tl")) => format!(r"\operatorname{{{operator}}}"),
        (Ok(Piece::Word), name) if starts_argument(&text[span.end..]) => {
            word(name).concat() + r"\,"
        }
        (Ok(Piece::Word), text) => word(text).concat(),
        (Ok(Piece::Sign), sign) => sign.into(),
        (Err(()), other) => other
            .chars()
            .map(|c| format!(r"\text{{\symbol{{{}}}}}", c as u32))
            .collect(),
    };
    Piece::lexer(text).spanned().map(piece).collect()
}

/// Whether the text after a word is an argument. Mathematics would drop the space between the two.
fn starts_argument(text: &str) -> bool {
    let operand = |c: char| c.is_alphanumeric() || "_([{\"".contains(c);
    (text.strip_prefix(' '))
        .is_some_and(|next| next.starts_with(operand) && !next.starts_with("mod "))
}

/// A string literal, in which no character means anything to TeX.
fn typewritten(literal: &str) -> String {
    // TeX's own fonts have only ASCII, so the rest is shown by the language's escapes.
    let ascii = |c: char| match c {
        ' '..='~' => c.to_string(),
        _ => c.escape_unicode().to_string(),
    };
    let symbol = |c: char| match c {
        _ if c.is_ascii_alphanumeric() => c.to_string(),
        _ if c == ' ' => r"\ ".into(),
        _ => format!(r"\symbol{{{}}}{{}}", u32::from(c)),
    };
    let shown: String = literal.chars().map(ascii).collect();
    format!(
        r"\texttt{{{}}}",
        String::from_iter(shown.chars().map(symbol))
    )
}

/// A name and its subscript. Only a letter with a number has one; any other name is set as text.
fn word(text: &str) -> [String; 2] {
    let is_numbered = |(letter, digits): &(&str, &str)| {
        *letter != "_" && digits.bytes().all(|b| b.is_ascii_digit())
    };
    match text.split_at_checked(1).filter(is_numbered) {
        Some((letter, "")) => [letter.into(), String::new()],
        Some((letter, digits)) => [letter.into(), format!("_{{{digits}}}")],
        None => {
            let escaped = text.replace('_', r"\_");
            [format!(r"\textit{{{escaped}}}"), String::new()]
        }
    }
}

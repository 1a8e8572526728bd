//! A listing in the paper's notation, where a bar marks P's actions. It needs only amsmath.

use logos::Logos;

use super::{DOUBT, Subject, conjunction, counted, ending, renamed, summary};
use crate::explore::{Listed, Listing};
use crate::model::{Player, TextAction};

/// As many as fit the width of a page.
const ACTIONS_PER_ROW: usize = 6;

pub fn latex(subject: Subject, depth: usize, listing: &Listing) -> String {
    let mut lines = vec![format!(
        "% The traces of {}, up to {}.",
        subject.phrase(),
        counted(depth, "action")
    )];
    let given = renamed(&listing.assignment)
        .map(|(variable, value)| math(&format!("{variable} = {value}")));
    let traces = (1..)
        .zip(&listing.traces)
        .map(|(number, each)| trace(number, each));
    let rows: Vec<_> = given
        .map(|binding| format!("& {binding}"))
        .chain(traces)
        .collect();
    if !rows.is_empty() {
        lines.extend([
            r"\begin{align*}".into(),
            rows.join(" \\\\\n"),
            r"\end{align*}".into(),
        ]);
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

fn trace(number: usize, trace: &Listed) -> String {
    let actions: Vec<_> = trace.trace.actions.iter().enumerate().map(action).collect();
    let row = |actions: &[String]| actions.join(r" \; ");
    let mut rows: Vec<_> = actions.chunks(ACTIONS_PER_ROW).map(row).collect();
    if rows.is_empty() {
        rows.push(r"\epsilon".into());
    }
    if !trace.constraints.is_empty() {
        rows.push(format!(
            r"\quad \text{{when }} {}",
            math(&conjunction(&trace.constraints))
        ));
    }
    let complete = trace
        .complete
        .contains(&actions.len())
        .then(|| "complete".into());
    let notes = complete
        .into_iter()
        .chain(ending(trace))
        .chain(trace.doubtful.then(|| DOUBT.into()));
    let notes = notes.collect::<Vec<_>>().join("; ");
    if !notes.is_empty() {
        rows.push(format!(r"\quad \text{{({notes})}}"));
    }
    format!("t_{{{number}}} = {{}} & {}", rows.join(" \\\\\n  & "))
}

fn action((place, action): (usize, &TextAction)) -> String {
    let (letters, subscript) = word(&action.name);
    let name = match Player::at(place) {
        Player::P if letters.len() == 1 => format!(r"\bar{{{letters}}}{subscript}"),
        Player::P => format!(r"\overline{{{letters}}}{subscript}"),
        Player::O => letters + &subscript,
    };
    name + &math(&action.to_string()[action.name.len()..])
}

#[derive(Logos)]
enum Piece {
    #[regex(r"[A-Za-z_][A-Za-z0-9_']*")]
    Word,
    #[regex(r"<=|>=|<>|&&|\|\||::|[0-9]+|[-+*/=<>(),;\[\] …]")]
    Sign,
}

/// An expression of the input language, as mathematics.
fn math(text: &str) -> String {
    let piece = |(piece, span): (Result<Piece, ()>, _)| match (piece, text.get(span).unwrap_or(""))
    {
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
        (Ok(Piece::Word), text) => <[String; 2]>::from(word(text)).concat(),
        (Ok(Piece::Sign), sign) => sign.into(),
        (Err(()), other) => other
            .chars()
            .map(|c| format!(r"\text{{\symbol{{{}}}}}", c as u32))
            .collect(),
    };
    Piece::lexer(text).spanned().map(piece).collect()
}

/// A name and its subscript. Only a letter with a number has one; any other name is set as text.
fn word(text: &str) -> (String, String) {
    match text.split_at_checked(1) {
        Some((letter, digits)) if letter != "_" && digits.bytes().all(|b| b.is_ascii_digit()) => {
            let subscript = if digits.is_empty() {
                String::new()
            } else {
                format!("_{{{digits}}}")
            };
            (letter.into(), subscript)
        }
        _ => (
            format!(r"\textit{{{}}}", text.replace('_', r"\_")),
            String::new(),
        ),
    }
}

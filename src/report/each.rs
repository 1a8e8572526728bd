//! The report on the values of an interface, each asked about on its own.

use std::sync::Arc;

use indexmap::IndexSet;

use super::ocaml::{Account, Vacuity};
use super::text::notes;
use super::words::{counted, shorten};
use super::{story, verdict_word};
use crate::model::{Outcome, Question, Verdict};
use crate::syntax::Program;

/// A gist of more bytes than this loses its middle.
const LONGEST_GIST: usize = 200;

const ALONE: &str = "A client had one value at a time. Without --each, it may use them together.";

/// One value of the interface.
pub struct Row {
    pub value: String,
    /// An outcome for each question, or the message with which the value was refused.
    pub result: Result<(Arc<Program>, Vec<Outcome>), String>,
}

/// The place and the cause, without the source line that follows them.
pub fn refusal(message: &str) -> &str {
    message.lines().next().unwrap_or_default()
}

/// A line for each value and question, then the clients of those refuted, and a summary.
pub fn each_text(rows: &[Row], questions: &[Question]) -> String {
    let asked = |question: &Question| match questions {
        [_] => String::new(),
        _ => format!("{:4} {}  ", question.contexts, question.observe),
    };
    let widths = rows.iter().map(|row| row.value.chars().count());
    let width = widths.max().unwrap_or(0);
    let (mut lines, mut verdicts) = (Vec::new(), Vec::new());
    let mut add = |value: &str, question: &Question, verdict: &'static str, gist: &str| {
        let asked = asked(question);
        lines.push(format!("{value:width$}  {asked}{verdict:7}  {gist}"));
        verdicts.push(verdict);
    };
    let (mut remarks, mut clients) = (IndexSet::new(), IndexSet::new());
    for Row { value, result } in rows {
        let (program, outcomes) = match result {
            Ok(checked) => checked,
            Err(message) => {
                (questions.iter()).for_each(|it| add(value, it, "unknown", refusal(message)));
                continue;
            }
        };
        remarks.extend(notes(program, outcomes));
        for outcome in outcomes {
            let (question, verdict) = (&outcome.question, &outcome.verdict);
            add(
                value,
                question,
                verdict_word(verdict),
                &gist(program, verdict),
            );
            if let Verdict::Refuted(found) = verdict {
                let client = story::context(program, found, question.observe);
                clients.insert(format!("{value}: {client}"));
            }
        }
    }
    if rows.len() > 1 && verdicts.contains(&"proved") {
        remarks.insert(ALONE.into());
    }
    let tally = ["proved", "refuted", "unknown"].map(|word| {
        let count = verdicts.iter().filter(|it| **it == word).count();
        format!("{count} {word}")
    });
    let summary = format!("{}: {}", counted(rows.len(), "value"), tally.join(", "));
    let mut paragraphs = vec![lines.join("\n"), Vec::from_iter(remarks).join("\n")];
    paragraphs.extend(clients.into_iter().chain([summary]));
    paragraphs.retain(|paragraph| !paragraph.is_empty());
    paragraphs.join("\n\n") + "\n"
}

fn gist(program: &Program, verdict: &Verdict) -> String {
    match verdict {
        Verdict::Proved(proof) => match Vacuity::of(program) {
            Some(vacuity) => vacuity.gist(),
            None => shorten(&proof.method, LONGEST_GIST),
        },
        Verdict::Refuted(found) => Account::new(program, &found.witness, LONGEST_GIST)
            .map_or_else(|| story::size(&found.witness), |it| it.summary),
        Verdict::Unknown(reason) => reason.clone(),
    }
}

//! The text report: a verdict or a table of verdicts, and then the evidence.

use indexmap::IndexSet;

use super::legend::legend;
use super::ocaml::Vacuity;
use super::words::{EXCEPTIONS, NO_OVERFLOW, PAPER_SEMANTICS, TYPE_VARIABLES};
use super::{inapplicable, story, verdict_word};
use crate::model::{Contexts, Invariant, Lemma, Observe, Outcome, Proof, Relation, Verdict};
use crate::syntax::{Program, Semantics};

/// The report of one outcome, or the table of several. `left_out` has the classes that were asked
/// for and do not apply.
pub fn text(program: &Program, outcomes: &[Outcome], left_out: &[Contexts]) -> String {
    let mut paragraphs = match outcomes {
        [outcome] => vec![headline(outcome), evidence(program, outcome)],
        _ => table(program, outcomes),
    };
    let reasons = left_out.iter().filter_map(|&it| inapplicable(program, it));
    let mut notes = Vec::from_iter(reasons.map(|reason| format!("Left out: {reason}.")));
    notes.extend(self::notes(program, outcomes));
    if outcomes.iter().any(is_proved) {
        notes.extend(Vacuity::of(program).map(|it| it.note()));
    }
    if !notes.is_empty() {
        paragraphs.insert(1, notes.join("\n"));
    }
    let witnesses = Vec::from_iter(outcomes.iter().filter_map(|it| match &it.verdict {
        Verdict::Refuted(refutation) => Some(&refutation.witness),
        Verdict::Proved(_) | Verdict::Unknown(_) => None,
    }));
    if !witnesses.is_empty() && program.interface.is_none() {
        paragraphs.push(legend(&witnesses));
    }
    paragraphs.join("\n\n") + "\n"
}

/// What the verdicts take for granted, a line each.
pub fn notes(program: &Program, outcomes: &[Outcome]) -> Vec<String> {
    let is_ocaml = program.semantics == Semantics::Ocaml;
    let notes = [
        (program.has_type_variables, TYPE_VARIABLES),
        (
            program.has_exceptions && program.interface.is_none(),
            EXCEPTIONS,
        ),
        (program.may_differ_in_ocaml, PAPER_SEMANTICS),
        (is_ocaml && outcomes.iter().any(is_proved), NO_OVERFLOW),
    ];
    let due = notes.into_iter().filter(|note| note.0);
    due.map(|note| note.1.into()).collect()
}

fn is_proved(outcome: &Outcome) -> bool {
    matches!(outcome.verdict, Verdict::Proved(_))
}

fn claim(relation: Relation) -> &'static str {
    match relation {
        Relation::Eq => "left ≃ right",
        Relation::Le => "left ≲ right",
        Relation::Ge => "left ≳ right",
    }
}

/// The verdict in one line.
pub fn headline(outcome: &Outcome) -> String {
    let question = outcome.question;
    let claim = claim(question.relation);
    let finding = match outcome.verdict {
        Verdict::Proved(_) => format!("{claim} holds"),
        Verdict::Refuted(_) => format!("{claim} fails"),
        Verdict::Unknown(_) => format!("{claim} was neither proved nor refuted"),
    };
    let observed = match question.observe {
        Observe::Ter => "termination",
        Observe::Err => "errors",
    };
    let (verdict, contexts) = (verdict_word(&outcome.verdict), question.contexts);
    format!("{verdict}: {finding} for {contexts} contexts that observe {observed}")
}

/// The table, and then a numbered paragraph for each distinct piece of evidence.
fn table(program: &Program, outcomes: &[Outcome]) -> Vec<String> {
    let row = |contexts: &str, observe: &str, verdict: &str, evidence: &str| {
        format!("{contexts:10}{observe:9}{verdict:14}{evidence}")
    };
    let asked = outcomes.first().map_or("", |o| claim(o.question.relation));
    let mut rows = vec![row("contexts", "observe", asked, "evidence")];
    let mut notes = IndexSet::new();
    for outcome in outcomes {
        let (question, verdict) = (outcome.question, &outcome.verdict);
        let (index, _) = notes.insert_full(evidence(program, outcome));
        let mut reference = format!("[{}]", index + 1);
        if let Verdict::Refuted(refutation) = verdict {
            reference += &format!(" {}", story::size(&refutation.witness));
        }
        let (contexts, observe) = (question.contexts.to_string(), question.observe.to_string());
        rows.push(row(&contexts, &observe, verdict_word(verdict), &reference));
    }
    let numbered = (1..).zip(notes).map(|(n, note)| format!("[{n}] {note}"));
    std::iter::once(rows.join("\n")).chain(numbered).collect()
}

fn evidence(program: &Program, outcome: &Outcome) -> String {
    match &outcome.verdict {
        Verdict::Proved(found) => proof(found),
        Verdict::Refuted(refutation) => {
            let context = story::context(program, refutation, outcome.question.observe);
            story::story(program, &refutation.witness) + "\n\n" + &context
        }
        Verdict::Unknown(reason) => format!("Reason: {reason}"),
    }
}

fn proof(proof: &Proof) -> String {
    let mut lines = vec![format!("Proof: {}", proof.method)];
    let fact = |Invariant { place, formula }: &Invariant| format!("  {place}: {formula}");
    let lemma = |Lemma { statement, method }: &Lemma| format!("  {method}: {statement}");
    for (title, mut items) in [
        (
            "Invariants:",
            Vec::from_iter(proof.invariants.iter().map(fact)),
        ),
        ("Lemmas:", proof.lemmas.iter().map(lemma).collect()),
        (
            "Ranking functions:",
            proof.rankings.iter().map(fact).collect(),
        ),
    ] {
        if !items.is_empty() {
            lines.push(title.into());
        }
        lines.append(&mut items);
    }
    lines.join("\n")
}

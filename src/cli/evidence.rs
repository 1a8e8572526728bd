//! What `check` writes to files: a witness's context and diagram, and a proof's SMT-LIB. Where there
//! is no such text, the error says why.

use std::path::Path;
use std::sync::Arc;

use super::files::{Files, OutputFile};
use crate::check::unsolved_clauses;
use crate::model::{Outcome, Question, Settings, Verdict};
use crate::report;
use crate::syntax::{self, Program};

/// Where one relation's context goes.
pub struct ContextFiles {
    context: OutputFile,
    /// By side.
    closed: [OutputFile; 2],
}

impl ContextFiles {
    /// One for each question. Those of a table get a directory each, such as `hos-ter`.
    pub fn claim(
        files: &mut Files,
        program: &Program,
        directory: &Path,
        questions: &[Question],
        is_table: bool,
    ) -> Result<Vec<Self>, String> {
        let [context, left, right] = match program.interface {
            Some(_) => ["client.ml", "left.ml", "right.ml"],
            None => ["context.hosc", "left.hosc", "right.hosc"],
        };
        let claim = |question: &Question| {
            let directory = match is_table {
                false => directory.into(),
                true => directory.join(format!("{}-{}", question.contexts, question.observe)),
            };
            let mut claim = |name| files.claim_in(&directory, name);
            Ok(Self {
                context: claim(context)?,
                closed: [claim(left)?, claim(right)?],
            })
        };
        questions.iter().map(claim).collect()
    }

    pub fn write(&self, program: &Program, outcome: &Outcome) -> Result<(), String> {
        let context = match &outcome.verdict {
            Verdict::Refuted(refutation) => Ok(&refutation.context),
            Verdict::Proved(_) => Err("the relation holds, so there is no witness"),
            Verdict::Unknown(_) => Err("the verdict is unknown"),
        };
        (self.context).write_or_skip(context.map(|context| format!("{context}\n")))?;
        if let Ok(context) = context {
            for (side, file) in self.closed.iter().enumerate() {
                file.write(&match &program.interface {
                    Some(interface) => report::script(interface, side, context, outcome.question),
                    None => syntax::plug_text(program, side, context),
                })?;
            }
        }
        Ok(())
    }
}

/// Draws the witness of the first relation that was refuted.
pub fn diagram(program: &Program, outcomes: &[Outcome]) -> Result<String, &'static str> {
    for outcome in outcomes {
        if let Verdict::Refuted(refutation) = &outcome.verdict {
            return Ok(report::diagram(program, outcome, &refutation.witness));
        }
    }
    Err("nothing was refuted, so there is no witness to draw")
}

/// The Horn clauses that the proof solved, or else those of a new attempt.
pub fn clauses(
    program: &Arc<Program>,
    outcome: &Outcome,
    settings: &Settings,
) -> Result<String, &'static str> {
    if let Verdict::Proved(proof) = &outcome.verdict
        && let Some(clauses) = proof.certificate.as_ref().and_then(|it| it.clauses.clone())
    {
        return Ok(clauses);
    }
    unsolved_clauses(program, outcome.question, settings)
        .ok_or("the terms could not be reduced to finitely many clauses in time")
}

/// The certificates of all the relations proved, and of the witnesses that were folded, each once.
pub fn obligations(outcomes: &[Outcome]) -> Result<String, &'static str> {
    let mut scripts: Vec<(String, &String)> = Vec::new();
    for outcome in outcomes {
        let certificate = match &outcome.verdict {
            Verdict::Proved(proof) => {
                let certificate = (proof.certificate.as_ref())
                    .ok_or("the proof is not by invariants, so it has no obligations to write")?;
                Some(&certificate.obligations)
            }
            Verdict::Refuted(found) => found.witness.obligations(),
            Verdict::Unknown(_) => None,
        };
        let Some(certificate) = certificate else {
            continue;
        };
        let question = outcome.question;
        let heading = format!(
            "; --contexts {} --observe {} --relation {}\n",
            question.contexts, question.observe, question.relation
        );
        match scripts.iter_mut().find(|(_, old)| *old == certificate) {
            Some((headings, _)) => *headings += &heading,
            None => scripts.push((heading, certificate)),
        }
    }
    if scripts.is_empty() {
        return Err("nothing was proved");
    }
    let scripts = scripts
        .into_iter()
        .map(|(headings, certificate)| headings + certificate);
    Ok(Vec::from_iter(scripts).join("\n(reset)\n\n"))
}

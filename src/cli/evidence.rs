//! The files that show a witness: its context, the two closed programs, and its diagram.

use std::path::Path;

use super::files::{Files, OutputFile};
use crate::model::{Outcome, Question, Side, Verdict};
use crate::report;
use crate::syntax::{self, Program};

/// Where one relation's context goes.
pub struct ContextFiles {
    context: OutputFile,
    /// By side.
    closed: [OutputFile; 2],
}

impl ContextFiles {
    /// One for each question. Several get a directory each, such as `hos-ter`.
    pub fn claim(
        files: &mut Files,
        directory: &Path,
        questions: &[Question],
    ) -> Result<Vec<Self>, String> {
        let claim = |question: &Question| {
            let directory = match questions {
                [_] => directory.into(),
                _ => directory.join(format!("{}-{}", question.contexts, question.observe)),
            };
            let mut claim = |name| files.claim_in(&directory, name);
            Ok(Self {
                context: claim("context.hosc")?,
                closed: [claim("left.hosc")?, claim("right.hosc")?],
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
        match context {
            Ok(context) => {
                self.context.write(&format!("{context}\n"))?;
                for side in Side::BOTH.map(Side::index) {
                    self.closed[side].write(&syntax::plug_text(program, side, context))?;
                }
            }
            Err(reason) => self.context.skip(reason),
        }
        Ok(())
    }
}

/// Draws the witness of the first relation that was refuted.
pub fn write_diagram(
    file: &OutputFile,
    program: &Program,
    outcomes: &[Outcome],
) -> Result<(), String> {
    for outcome in outcomes {
        if let Verdict::Refuted(refutation) = &outcome.verdict {
            return file.write(&report::diagram(program, outcome, &refutation.witness));
        }
    }
    file.skip("nothing was refuted, so there is no witness to draw");
    Ok(())
}

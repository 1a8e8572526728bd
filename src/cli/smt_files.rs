//! The flags of `check` that write SMT-LIB.

use std::path::PathBuf;
use std::sync::Arc;

use clap::Args;

use super::files::{Files, OutputFile};
use crate::check::unsolved_clauses;
use crate::model::{Certificate, Outcome, Settings, Verdict};
use crate::syntax::Program;

#[derive(Args)]
pub struct SmtFlags {
    /// Write the obligations of the proof as SMT-LIB 2, for another solver to check
    #[arg(long, value_name = "FILE")]
    emit_proof: Option<PathBuf>,

    /// Write the Horn clauses, without their solution, in the format of CHC-COMP
    #[arg(long, value_name = "FILE")]
    emit_horn: Option<PathBuf>,
}

pub struct SmtFiles {
    proof: Option<OutputFile>,
    horn: Option<OutputFile>,
}

impl SmtFlags {
    pub fn claim(&self, files: &mut Files, relations: usize) -> Result<SmtFiles, String> {
        if self.emit_horn.is_some() && relations > 1 {
            return Err(
                "error: --emit-horn takes one relation at a time, so not --contexts all".into(),
            );
        }
        let mut claim =
            |path: &Option<PathBuf>| path.as_deref().map(|path| files.claim(path)).transpose();
        Ok(SmtFiles {
            proof: claim(&self.emit_proof)?,
            horn: claim(&self.emit_horn)?,
        })
    }
}

impl SmtFiles {
    pub fn are_wanted(&self) -> bool {
        self.proof.is_some() || self.horn.is_some()
    }

    pub fn write(
        &self,
        program: &Arc<Program>,
        outcomes: &[Outcome],
        settings: &Settings,
    ) -> Result<(), String> {
        if let Some(file) = &self.proof {
            match obligations(outcomes) {
                Ok(script) => file.write(&script)?,
                Err(reason) => file.skip(reason),
            }
        }
        if let (Some(file), [outcome]) = (&self.horn, outcomes) {
            let solved = certificate(outcome).map(|certificate| certificate.clauses.clone());
            match solved.or_else(|| unsolved_clauses(program, outcome.question, settings)) {
                Some(script) => file.write(&script)?,
                None => {
                    file.skip("the terms could not be reduced to finitely many clauses in time")
                }
            }
        }
        Ok(())
    }
}

fn certificate(outcome: &Outcome) -> Option<&Certificate> {
    match &outcome.verdict {
        Verdict::Proved(proof) => proof.certificate.as_ref(),
        Verdict::Refuted(_) | Verdict::Unknown(_) => None,
    }
}

/// The certificates of all the relations proved, each once.
fn obligations(outcomes: &[Outcome]) -> Result<String, &'static str> {
    let mut scripts: Vec<(String, &Certificate)> = Vec::new();
    for outcome in outcomes
        .iter()
        .filter(|outcome| matches!(outcome.verdict, Verdict::Proved(_)))
    {
        let certificate = certificate(outcome)
            .ok_or("the proof is not by invariants, so it has no obligations to write")?;
        let question = outcome.question;
        let heading = format!(
            "; --contexts {} --observe {} --relation {}\n",
            question.contexts, question.observe, question.relation
        );
        match scripts
            .iter_mut()
            .find(|(_, earlier)| *earlier == certificate)
        {
            Some((headings, _)) => *headings += &heading,
            None => scripts.push((heading, certificate)),
        }
    }
    let scripts: Vec<String> = scripts
        .into_iter()
        .map(|(headings, certificate)| headings + &certificate.obligations)
        .collect();
    if scripts.is_empty() {
        Err("nothing was proved")
    } else {
        Ok(scripts.join("\n(reset)\n\n"))
    }
}

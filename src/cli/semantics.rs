//! `--semantics`.

use clap::{Args, ValueEnum};

use super::options::word;
use crate::syntax::{Semantics, Source};

#[derive(Args, Clone, Copy)]
pub struct SemanticsFlag {
    /// The order of evaluation, and what division and failures do [default: paper, or ocaml for .ml files]
    #[arg(long, value_enum)]
    semantics: Option<Choice>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Choice {
    /// Left to right, with Euclidean division; a failure diverges
    Paper,
    /// Right to left, with truncating division; a failure raises
    Ocaml,
}

impl SemanticsFlag {
    /// The flag's value, if it was given.
    pub fn word(self) -> Option<String> {
        self.semantics.as_ref().map(word)
    }

    /// The source, with the meaning that the flag asks for.
    pub fn apply(self, source: Source) -> Result<Source, String> {
        let semantics = match self.semantics {
            None => return Ok(source),
            Some(Choice::Paper) => Semantics::Paper,
            Some(Choice::Ocaml) => Semantics::Ocaml,
        };
        (source.with_semantics(semantics)).map_err(|error| error.to_string())
    }
}

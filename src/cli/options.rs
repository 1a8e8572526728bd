//! The flags that say what to ask of a pair of terms, and how hard to try.

use std::time::Duration;

use clap::{Args, ValueEnum};

use crate::question::{Contexts, Observe, Question, Relation};
use crate::settings::{Method, Settings};
use crate::syntax::Dialect;

#[derive(Args)]
pub struct Options {
    /// The contexts that test the terms [default: hosc, or hos for .bils files]
    #[arg(long, value_enum)]
    contexts: Option<ContextsFlag>,

    /// What the contexts report
    #[arg(long, value_enum, default_value_t = Observe::Ter)]
    observe: Observe,

    /// Equivalence, or one of its inclusions
    #[arg(long, value_enum, default_value_t = Relation::Eq)]
    relation: Relation,

    /// A hard limit for each relation; may be a fraction
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = seconds, allow_negative_numbers = true)]
    timeout: Duration,

    /// The most memory to work in, in megabytes
    #[arg(long, value_name = "MB", default_value_t = Settings::MEMORY, value_parser = clap::value_parser!(u64).range(1..))]
    memory: u64,

    /// Stop at the first witness, without minimising
    #[arg(long)]
    first: bool,

    /// Switch off parts of the engine, separated by commas
    #[arg(long, value_enum, value_name = "METHODS", value_delimiter = ',')]
    without: Vec<Method>,
}

#[derive(Clone, Copy, ValueEnum)]
enum ContextsFlag {
    /// Any references, and callcc
    Hosc,
    /// Ground references, and callcc
    Gosc,
    /// Any references
    Hos,
    /// Ground references
    Gos,
    /// The six distinct relations in one table, whatever --observe says
    All,
}

impl Options {
    pub fn settings(&self) -> Settings {
        Settings {
            timeout: self.timeout,
            memory: self.memory,
            first: self.first,
            certify: false,
            without: self.without.clone(),
        }
    }

    pub fn questions(&self, dialect: Dialect) -> Vec<Question> {
        let contexts = match (self.contexts, dialect) {
            (Some(ContextsFlag::All), _) => return Question::all(self.relation).into(),
            (Some(ContextsFlag::Hosc), _) | (None, Dialect::Hosc) => Contexts::Hosc,
            (Some(ContextsFlag::Gosc), _) => Contexts::Gosc,
            (Some(ContextsFlag::Hos), _) | (None, Dialect::Bils) => Contexts::Hos,
            (Some(ContextsFlag::Gos), _) => Contexts::Gos,
        };
        vec![Question {
            contexts,
            observe: self.observe,
            relation: self.relation,
        }]
    }
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    /// Over thirty years, yet safe to add to the clock.
    const LONGEST: f64 = 1e9;
    match text.parse::<f64>() {
        Ok(seconds) if seconds > 0.0 => Ok(Duration::from_secs_f64(seconds.min(LONGEST))),
        _ => Err("expected a positive number of seconds, such as 10 or 0.5"),
    }
}

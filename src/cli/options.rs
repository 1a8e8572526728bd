//! The flags that say what to ask of a pair of terms, and how hard to try.

use std::time::Duration;

use clap::{Args, ValueEnum};

use super::limits::Memory;
use super::semantics::SemanticsFlag;
use crate::model::{Contexts, Method, Observe, Question, Relation, Settings};
use crate::report::inapplicable;
use crate::syntax::{Dialect, Program};

#[derive(Args)]
pub struct Options {
    /// The contexts that test the terms [default: hosc, or hos for .bils and .ml files]
    #[arg(long, value_enum)]
    contexts: Option<ContextsFlag>,

    /// What the contexts report
    #[arg(long, value_enum, default_value_t = Observe::Ter)]
    observe: Observe,

    /// Equivalence, or one of its inclusions
    #[arg(long, value_enum, default_value_t = Relation::Eq)]
    relation: Relation,

    #[command(flatten)]
    pub exceptions: Exceptions,

    #[command(flatten)]
    pub semantics: SemanticsFlag,

    /// A hard limit for each relation; may be a fraction
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = seconds, allow_negative_numbers = true)]
    timeout: Duration,

    #[command(flatten)]
    memory: Memory,

    /// Stop at the first witness, without minimising
    #[arg(long)]
    first: bool,

    /// Switch off parts of the engine, separated by commas
    #[arg(long, value_enum, value_name = "METHODS", value_delimiter = ',')]
    without: Vec<Method>,
}

#[derive(Args, Clone, Copy)]
pub struct Exceptions {
    /// Let contexts raise and handle exceptions, even if the terms use none
    #[arg(long = "exceptions")]
    pub are_asked: bool,
}

impl Exceptions {
    /// The program, with the contexts that the flag asks for.
    pub fn apply(self, mut program: Program) -> Program {
        program.has_exceptions |= self.are_asked;
        program
    }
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
            memory: self.memory.megabytes,
            first: self.first,
            certify: false,
            without: self.without.clone(),
        }
    }

    pub fn questions(&self, dialect: Dialect) -> Vec<Question> {
        let contexts = match self.contexts {
            Some(ContextsFlag::All) => return Question::all(self.relation).into(),
            Some(ContextsFlag::Hosc) => Contexts::Hosc,
            Some(ContextsFlag::Gosc) => Contexts::Gosc,
            Some(ContextsFlag::Hos) => Contexts::Hos,
            Some(ContextsFlag::Gos) => Contexts::Gos,
            None => usual_contexts(dialect),
        };
        vec![Question {
            contexts,
            observe: self.observe,
            relation: self.relation,
        }]
    }

    /// The questions that apply to the program, and the classes that `all` leaves out.
    pub fn applicable(&self, program: &Program) -> Result<(Vec<Question>, Vec<Contexts>), String> {
        let (mut questions, mut left_out) = (Vec::new(), Vec::new());
        for question in self.questions(program.dialect) {
            match require(program, question.contexts) {
                Ok(_) => questions.push(question),
                Err(_) if self.asks_all() => left_out.push(question.contexts),
                Err(error) => return Err(error),
            }
        }
        left_out.dedup();
        Ok((questions, left_out))
    }

    pub fn asks_all(&self) -> bool {
        matches!(self.contexts, Some(ContextsFlag::All))
    }

    /// The names given to `--without`, each once and in a fixed order.
    pub fn methods_off(&self) -> Vec<String> {
        let methods = Method::value_variants().iter();
        methods
            .filter(|m| self.without.contains(m))
            .map(word)
            .collect()
    }

    /// The flags that give another process these options.
    pub fn flags(&self) -> Vec<String> {
        let Self {
            contexts,
            observe,
            relation,
            exceptions,
            semantics,
            timeout,
            memory,
            first,
            without,
        } = self;
        let mut flags = vec![
            format!("--observe={observe}"),
            format!("--relation={relation}"),
            format!("--timeout={}", timeout.as_secs_f64()),
            format!("--memory={}", memory.megabytes),
        ];
        flags.extend(contexts.iter().map(|c| format!("--contexts={}", word(c))));
        flags.extend(exceptions.are_asked.then(|| "--exceptions".into()));
        flags.extend(semantics.word().map(|word| format!("--semantics={word}")));
        flags.extend(first.then(|| "--first".into()));
        flags.extend(without.iter().map(|m| format!("--without={}", word(m))));
        flags
    }
}

/// The contexts that test a program, unless others are asked for.
pub fn usual_contexts(dialect: Dialect) -> Contexts {
    match dialect {
        Dialect::Hosc => Contexts::Hosc,
        Dialect::Bils | Dialect::Ocaml => Contexts::Hos,
    }
}

/// The class, or an error if it does not apply to the program.
pub fn require(program: &Program, contexts: Contexts) -> Result<Contexts, String> {
    inapplicable(program, contexts).map_or(Ok(contexts), |reason| Err(format!("error: {reason}")))
}

/// A flag's value as it is typed.
pub fn word(value: &impl ValueEnum) -> String {
    let value = value.to_possible_value();
    value.map_or_else(String::new, |value| value.get_name().into())
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    /// Over thirty years, yet safe to add to the clock.
    const LONGEST: f64 = 1e9;
    /// Does not round to no time at all.
    const SHORTEST: f64 = 1e-6;
    match text.parse::<f64>() {
        Ok(seconds) if seconds > 0.0 => {
            Ok(Duration::from_secs_f64(seconds.clamp(SHORTEST, LONGEST)))
        }
        _ => Err("expected a positive number of seconds, such as 10 or 0.5"),
    }
}

//! `ctxeq play`.

use std::io::{self, BufRead, IsTerminal, Read, Write};
use std::path::PathBuf;
use std::sync::mpsc::{self, Sender};
use std::time::Duration;

use clap::{Args, ValueEnum};

use super::limits::{Memory, limit_reached};
use super::options::{Exceptions, require, seconds, usual_contexts};
use super::semantics::SemanticsFlag;
use super::{Status, input, print};
use crate::explore::{Game, Refusal};
use crate::limits::{self, Budget, GRACE, Stopped};
use crate::lts::Code;
use crate::model::{Contexts, Side};
use crate::report::family::play as say;
use crate::syntax::parse;

/// In bytes. It also bounds how deeply a value can be nested.
const LONGEST_LINE: usize = 10_000;

#[derive(Args)]
#[command(after_help = format!("Commands, one to a line on standard input:\n{}", say::HELP))]
pub struct Arguments {
    /// One term, or two separated by `|||`
    file: PathBuf,

    /// The contexts whose moves you may make [default: hosc, or hos for .bils files]
    #[arg(long, value_enum)]
    contexts: Option<Contexts>,

    #[command(flatten)]
    exceptions: Exceptions,

    #[command(flatten)]
    semantics: SemanticsFlag,

    /// How long to wait for each reply of a term; may be a fraction
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = seconds, allow_negative_numbers = true)]
    timeout: Duration,

    #[command(flatten)]
    memory: Memory,
}

/// What the session tells the thread that holds it to the limits.
enum Activity {
    Working,
    /// For the user, on whom there is no time limit.
    Waiting,
    Ended(io::Result<()>),
}

pub fn run(arguments: &Arguments) -> Result<Status, String> {
    if input::is_stdin(&arguments.file) {
        return Err(
            "error: play reads its moves from standard input, so the term must be in a file".into(),
        );
    }
    let program = input::parse(&arguments.file, arguments.semantics, parse)?;
    let program = arguments.exceptions.apply(program);
    let usual = usual_contexts(program.dialect);
    let contexts = require(&program, arguments.contexts.unwrap_or(usual))?;
    let (timeout, memory) = (arguments.timeout, arguments.memory.limit());
    let (activity, activities) = mpsc::channel();
    let started = limits::spawn(move || {
        let code = Code::new(&program);
        let mut session = Session {
            contexts,
            game: Game::new(&program, &code, contexts, timeout),
            earlier: Vec::new(),
            activity: &activity,
        };
        let _ = activity.send(Activity::Ended(session.converse()));
    });
    let mut latest = started.map(|()| Activity::Working).map_err(Stopped::from);
    let played = loop {
        latest = match latest {
            // Each of two terms has the whole time for its reply.
            Ok(Activity::Working) => {
                limits::receive(&activities, &Budget::new(2 * timeout + GRACE), memory)
            }
            Ok(Activity::Waiting) => activities.recv().map_err(|_| Stopped::Ended),
            Ok(Activity::Ended(played)) => break played,
            Err(stopped) => {
                let limit = limit_reached(stopped, timeout)?;
                return print(Status::Unknown, &format!("The play is over: {limit}.\n"));
            }
        };
    };
    match played {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(format!("error: cannot go on playing: {error}"))
        }
        _ => Ok(Status::DONE),
    }
}

/// A game, with the earlier states that `undo` goes back to.
struct Session<'a> {
    contexts: Contexts,
    game: Game<'a>,
    earlier: Vec<Game<'a>>,
    activity: &'a Sender<Activity>,
}

impl Session<'_> {
    /// Reads commands and answers them, until the input ends or the user quits.
    fn converse(&mut self) -> io::Result<()> {
        // Standard output stays unlocked, for the news that a limit was reached.
        let (mut stdin, mut stdout) = (io::stdin().lock(), io::stdout());
        let at_terminal = stdin.is_terminal();
        let mut lines = vec![say::greeting(self.contexts)];
        lines.extend(say::progress(&self.game, 0));
        loop {
            let _ = self.activity.send(Activity::Waiting);
            for line in lines.drain(..) {
                writeln!(stdout, "{line}")?;
            }
            if at_terminal {
                write!(stdout, "> ")?;
            }
            stdout.flush()?;
            let mut bytes = Vec::new();
            let mut bounded = (&mut stdin).take(LONGEST_LINE as u64 + 1);
            if bounded.read_until(b'\n', &mut bytes)? == 0 {
                if at_terminal {
                    writeln!(stdout)?;
                }
                return Ok(());
            }
            if bytes.len() > LONGEST_LINE && !bytes.ends_with(b"\n") {
                stdin.skip_until(b'\n')?;
                lines.push(format!(
                    "Not played: a line may have at most {LONGEST_LINE} bytes."
                ));
                continue;
            }
            let line = String::from_utf8_lossy(&bytes);
            let line = line.trim_start_matches('\u{feff}').trim();
            if line.is_empty() || line.starts_with('#') {
                continue;
            }
            if !at_terminal {
                // With the commands in it, the output reads as it would at a terminal.
                writeln!(stdout, "> {}", line.replace(char::is_control, " "))?;
            }
            if matches!(line, "quit" | "exit") {
                return Ok(());
            }
            let _ = self.activity.send(Activity::Working);
            lines = self.respond(line);
        }
    }

    /// Carries out one command, and returns the lines to print.
    fn respond(&mut self, line: &str) -> Vec<String> {
        let end = line.find(|c: char| c.is_whitespace() || "([".contains(c));
        let (word, rest) = line.split_at(end.filter(|&end| end > 0).unwrap_or(line.len()));
        let next = match (word, rest.trim()) {
            ("help" | "?", _) => return vec![say::HELP.into()],
            ("moves", "") => return say::prompt(&self.game),
            ("trace", "") => return say::trace(&self.game),
            ("undo", "") => return self.undo(),
            ("moves" | "trace" | "undo" | "quit" | "exit", _) => {
                Err(Refusal::Value(format!("`{word}` takes nothing after it")))
            }
            ("start", values) => self.game.start(values),
            ("case", number) => self.game.choose(number),
            ("follow", side) => Side::from_str(side, true)
                .map_err(|_| Refusal::Value("expected `follow left` or `follow right`".into()))
                .and_then(|side| self.game.follow(side)),
            (name, value) => self.game.play(name, value),
        };
        match next {
            Ok(next) => {
                let lines = say::progress(&next, self.game.trace.actions.len());
                self.earlier.push(std::mem::replace(&mut self.game, next));
                lines
            }
            Err(refusal) => say::refusal(&self.game, self.contexts, refusal),
        }
    }

    fn undo(&mut self) -> Vec<String> {
        let Some(game) = self.earlier.pop() else {
            return vec!["There is nothing to undo.".into()];
        };
        self.game = game;
        [vec!["Taken back.".into()], say::prompt(&self.game)].concat()
    }
}

//! Sequences of statements.

use super::Piece::{self, Break, Nested};
use super::{Code, LINE_WIDTH, Level, Wording, text};

/// Several statements stay on one line only if they are shorter than this together.
const ONE_LINE_BLOCK: usize = 44;

/// A stretch of statements is written as a loop if that saves this many.
const WORTH_A_LOOP: usize = 6;
/// Every period up to this is tried at every statement, so it has to be small.
const LONGEST_PERIOD: usize = 4;

#[derive(PartialEq)]
pub enum Statement {
    /// Of type unit.
    Do(Code),
    Let(String, Code),
    /// What stands between `let` and `in` for an exception or a module.
    Declare(String),
    /// Goes on if the value fits the pattern, and else diverges.
    Match(String, Code),
    /// Functions that may call one another: each one's name and parameters, and its body.
    Recursive(Vec<(String, Code)>),
}

impl Statement {
    /// As a structure item.
    pub fn into_item(self) -> Code {
        match self {
            Self::Do(code) => Code::definition("let ()", code),
            Self::Let(pattern, code) | Self::Match(pattern, code) => {
                Code::definition(&format!("let {pattern}"), code)
            }
            Self::Declare(what) => Code::atom(what),
            Self::Recursive(functions) => Code::new(Level::Open, definitions(functions)),
        }
    }
}

/// Statements and a result, built from the end to the start.
pub struct Block {
    reversed: Vec<Statement>,
    result: Code,
}

impl From<Code> for Block {
    fn from(result: Code) -> Self {
        let reversed = Vec::new();
        Self { reversed, result }
    }
}

impl Block {
    pub fn after(mut self, statement: Statement) -> Self {
        self.reversed.push(statement);
        self
    }

    /// Drops the first statement if it is this one, and tells whether it was.
    pub fn drop_first(&mut self, statement: &Statement) -> bool {
        self.reversed.pop_if(|first| first == statement).is_some()
    }

    /// Writes what recurs as `repeat COUNT (fun () -> …)`, or without that name as a `for` loop. It
    /// tells whether it used the name.
    pub fn fold_repeats(&mut self, repeat: Option<&str>) -> bool {
        let mut rest = std::mem::take(&mut self.reversed);
        let length = rest.len();
        while !rest.is_empty() {
            let Some((period, count)) = repetition(&rest) else {
                self.reversed.extend(rest.pop());
                continue;
            };
            let body = Self {
                reversed: rest.split_off(rest.len() - period),
                result: Code::atom("()"),
            };
            rest.truncate(rest.len() - period * (count - 1));
            let body = body.into_code();
            self.reversed.push(Statement::Do(match repeat {
                Some(repeat) => {
                    Code::apply(&format!("{repeat} {count}"), Code::function("()", body))
                }
                None => Code::for_loop("_i", &count.into(), body),
            }));
        }
        self.reversed.reverse();
        repeat.is_some() && self.reversed.len() < length
    }

    pub fn into_code(self) -> Code {
        // The statements after each `match` go inside its arm.
        let (mut result, mut later) = (self.result, Vec::new());
        for statement in self.reversed {
            match statement {
                Statement::Do(code) if later.is_empty() && result.is_unit() => result = code,
                Statement::Do(code) => later.push(vec![Nested(0, code), text(";")]),
                Statement::Let(pattern, code) => {
                    let head = text(format!("let {pattern} = "));
                    later.push(vec![head, Nested(0, code), text(" in")]);
                }
                Statement::Declare(what) => later.push(vec![text(format!("let {what} in"))]),
                Statement::Recursive(functions) => {
                    later.push(
                        definitions(functions)
                            .into_iter()
                            .chain([text("in")])
                            .collect(),
                    );
                }
                Statement::Match(pattern, code) => {
                    let arm = (pattern, sequence(std::mem::take(&mut later), result));
                    result = Code::matching(code, vec![arm], Code::stop());
                }
            }
        }
        sequence(later, result)
    }
}

fn definitions(functions: Vec<(String, Code)>) -> Vec<Piece> {
    let mut pieces = Vec::new();
    for (index, (head, body)) in functions.into_iter().enumerate() {
        let keyword = if index == 0 { "let rec" } else { "and" };
        let definition = Code::definition(&format!("{keyword} {head}"), body);
        pieces.extend([Nested(0, definition), Break(0)]);
    }
    pieces
}

/// The result, after statements that are given last first.
fn sequence(reversed: Vec<Vec<Piece>>, result: Code) -> Code {
    if reversed.is_empty() {
        return result;
    }
    let line = |statement: Vec<Piece>| statement.into_iter().chain([Break(0)]);
    let lines = reversed.into_iter().rev().flat_map(line);
    let mut code = Code::new(Level::Open, lines.chain([Nested(0, result)]).collect());
    if code.width_in(Wording::Hosc) > ONE_LINE_BLOCK {
        code.width += LINE_WIDTH;
    }
    code
}

/// The period and the count of a repetition at the end of the slice, which binds no name.
fn repetition(statements: &[Statement]) -> Option<(usize, usize)> {
    let binds = |s: &Statement| matches!(s, Statement::Let(pattern, _) | Statement::Match(pattern, _) if pattern != "_");
    (1..=LONGEST_PERIOD).find_map(|period| {
        let mut chunks = statements.rchunks_exact(period);
        let first = chunks.next().filter(|first| !first.iter().any(binds))?;
        let more = chunks.take_while(|chunk| *chunk == first).count();
        (more * period >= WORTH_A_LOOP).then_some((period, more + 1))
    })
}

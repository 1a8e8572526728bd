//! Source text with only the parentheses that it needs, broken into lines.

mod block;

use dashu_int::IBig;

use super::wording::Wording;
use crate::limits::with_stack;
pub use block::{Block, Statement};

/// With the report's indentation, a line fits a terminal of 80 columns.
const LINE_WIDTH: usize = 76;

/// Past this, text would grow with the square of its depth.
const DEEPEST_INDENT: usize = 40;

/// How far an expression reaches, and so where it needs parentheses.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Atom,
    Application,
    Conditional,
    Open,
}

/// Its own breaks are either all spaces or all new lines.
#[derive(PartialEq)]
pub struct Code {
    /// On one line, but for its stops, whose text the wording chooses.
    width: usize,
    stops: usize,
    level: Level,
    pieces: Vec<Piece>,
}

#[derive(PartialEq)]
enum Piece {
    Text(String),
    /// With the indentation that it adds.
    Break(usize),
    /// Written only if the breaks are new lines.
    WhenBroken(&'static str),
    Nested(usize, Code),
    /// What the wording has for [`Code::stop`], and whether that must be an atom.
    Stop(bool),
}

use Piece::{Break, Nested, Stop, WhenBroken};

fn text(text: impl Into<String>) -> Piece {
    Piece::Text(text.into())
}

impl Code {
    pub fn atom(atom: impl Into<String>) -> Self {
        Self::new(Level::Atom, vec![text(atom)])
    }

    /// Makes sure that nothing is observed. It has any type.
    pub fn stop() -> Self {
        Self::new(Level::Atom, vec![Stop(false)])
    }

    /// Such as `-1` or `n := 1`, which needs parentheses only as an argument.
    pub fn phrase(phrase: String) -> Self {
        Self::new(Level::Application, vec![text(phrase)])
    }

    pub fn is_unit(&self) -> bool {
        matches!(&self.pieces[..], [Piece::Text(only)] if only == "()")
    }

    pub fn tuple(parts: Vec<Self>) -> Self {
        let mut pieces = vec![text("(")];
        for (index, part) in parts.into_iter().enumerate() {
            if index > 0 {
                pieces.extend([text(","), Break(1)]);
            }
            pieces.push(Nested(1, part.within(Level::Application)));
        }
        pieces.push(text(")"));
        Self::new(Level::Atom, pieces)
    }

    /// A list of words stays on one line, however long.
    pub fn list(items: Vec<Self>) -> Self {
        let is_flat = items.iter().all(|item| item.pieces.len() == 1);
        let mut pieces = vec![text("[")];
        for (index, item) in items.into_iter().enumerate() {
            if index > 0 {
                pieces.extend([text(";"), if is_flat { text(" ") } else { Break(1) }]);
            }
            pieces.push(Nested(1, item.within(Level::Application)));
        }
        pieces.push(text("]"));
        Self::new(Level::Atom, pieces)
    }

    pub fn record<'n>(names: impl Iterator<Item = &'n String>, parts: Vec<Self>) -> Self {
        let mut pieces = vec![text("{ ")];
        for (index, (name, part)) in names.zip(parts).enumerate() {
            if index > 0 {
                pieces.extend([text(";"), Break(2)]);
            }
            pieces.extend([
                text(format!("{name} = ")),
                Nested(2, part.enclosed_above(Level::Application, 0)),
            ]);
        }
        pieces.push(text(" }"));
        Self::new(Level::Atom, pieces)
    }

    pub fn function(pattern: &str, body: Self) -> Self {
        let head = text(format!("fun {pattern} ->"));
        Self::new(Level::Open, vec![head, Break(2), Nested(2, body)])
    }

    pub fn apply(function: &str, argument: Self) -> Self {
        let pieces = vec![text(format!("{function} ")), Nested(0, argument.argument())];
        Self::new(Level::Application, pieces)
    }

    /// Each argument comes with its label, which may be empty.
    pub fn call(function: &str, arguments: Vec<(String, Self)>) -> Self {
        let mut pieces = vec![text(function)];
        for (label, argument) in arguments {
            pieces.extend([text(format!(" {label}")), Nested(0, argument.argument())]);
        }
        Self::new(Level::Application, pieces)
    }

    /// A phrase that starts with this application.
    pub fn followed_by(self, rest: &str) -> Self {
        Self::new(Level::Application, vec![Nested(0, self), text(rest)])
    }

    /// `head` is what stands before `=`.
    pub fn definition(head: &str, body: Self) -> Self {
        let pieces = vec![text(format!("{head} =")), Break(2), Nested(2, body)];
        Self::new(Level::Open, pieces)
    }

    /// `target` ends with `:=` or `<-`.
    pub fn assignment(target: &str, value: Self) -> Self {
        let value = value.enclosed_above(Level::Application, 0);
        Self::new(
            Level::Application,
            vec![text(format!("{target} ")), Nested(0, value)],
        )
    }

    pub fn parenthesised(self) -> Self {
        self.within(Level::Atom)
    }

    /// Runs a function of no argument.
    pub fn forced(self) -> Self {
        let pieces = vec![Nested(0, self.parenthesised()), text(" ()")];
        Self::new(Level::Application, pieces)
    }

    /// Handles the exceptions that fit the pattern. If it `can_fail`, the others diverge.
    pub fn handling(self, pattern: String, can_fail: bool, handler: Self) -> Self {
        let head = vec![
            text("try"),
            Break(2),
            Nested(2, self),
            Break(0),
            text("with"),
        ];
        if can_fail {
            return Self::cases(head, vec![(pattern, handler)], Self::stop());
        }
        let arm = [text(format!(" {pattern} ->")), Break(2), Nested(2, handler)];
        Self::new(Level::Open, head.into_iter().chain(arm).collect())
    }

    /// Diverges where this code would raise.
    pub fn never_raising(self) -> Self {
        (self.handling("_".into(), false, Self::stop())).parenthesised()
    }

    pub fn conditional(test: &str, yes: Self, no: Self) -> Self {
        Self::choice(Self::atom(test), yes, no)
    }

    pub fn choice(test: Self, yes: Self, no: Self) -> Self {
        let yes = Nested(2, yes.within(Level::Application));
        let mut pieces = vec![text("if "), Nested(2, test), text(" then"), Break(2), yes];
        if no.level == Level::Conditional {
            pieces.extend([Break(0), text("else "), Nested(0, no)]);
        } else if !no.is_unit() {
            let no = Nested(2, no.within(Level::Application));
            pieces.extend([Break(0), text("else"), Break(2), no]);
        }
        Self::new(Level::Conditional, pieces)
    }

    pub fn for_loop(index: &str, count: &IBig, body: Self) -> Self {
        let head = text(format!("for {index} = 1 to {count} do"));
        let pieces = vec![head, Break(2), Nested(2, body), Break(0), text("done")];
        Self::new(Level::Application, pieces)
    }

    /// Each arm has its pattern, and `otherwise` is for all other values.
    pub fn matching(subject: Self, mut arms: Vec<(String, Self)>, otherwise: Self) -> Self {
        arms.push(("_".into(), otherwise));
        Self::matching_all(subject, arms)
    }

    /// The same with no arm added. There must be some.
    pub fn matching_all(subject: Self, arms: Vec<(String, Self)>) -> Self {
        Self::arms(
            vec![text("match "), Nested(2, subject), text(" with")],
            arms,
        )
    }

    /// A function that diverges unless its argument fits the pattern.
    pub fn partial_function(pattern: String, body: Self) -> Self {
        Self::cases(vec![text("function")], vec![(pattern, body)], Self::stop())
    }

    fn cases(head: Vec<Piece>, mut arms: Vec<(String, Self)>, otherwise: Self) -> Self {
        arms.push(("_".into(), otherwise));
        Self::arms(head, arms)
    }

    fn arms(mut pieces: Vec<Piece>, arms: Vec<(String, Self)>) -> Self {
        let count = arms.len();
        for (index, (pattern, mut body)) in arms.into_iter().enumerate() {
            if index + 1 < count {
                body = body.within(Level::Conditional);
            }
            let bar = if index == 0 {
                WhenBroken("| ")
            } else {
                text("| ")
            };
            let arm = vec![text(format!("{pattern} ->")), Break(2), Nested(2, body)];
            pieces.extend([Break(0), bar, Nested(0, Self::new(Level::Open, arm))]);
        }
        Self::new(Level::Open, pieces)
    }

    pub fn into_text(self, wording: Wording) -> String {
        let mut page = Page {
            wording,
            text: String::new(),
            line_start: 0,
        };
        page.write(&self, 0);
        page.text
    }

    fn new(level: Level, pieces: Vec<Piece>) -> Self {
        let width = |piece: &Piece| match piece {
            Piece::Text(text) => text.len(),
            Break(_) => 1,
            WhenBroken(_) | Stop(_) => 0,
            Nested(_, code) => code.width,
        };
        let stops = |piece: &Piece| match piece {
            Nested(_, code) => code.stops,
            _ => matches!(piece, Stop(_)).into(),
        };
        Self {
            width: pieces.iter().map(width).sum(),
            stops: pieces.iter().map(stops).sum(),
            level,
            pieces,
        }
    }

    fn width_in(&self, wording: Wording) -> usize {
        self.width + self.stops * wording.stop().len()
    }

    fn within(self, level: Level) -> Self {
        self.enclosed_above(level, 1)
    }

    /// A function's body hangs from the line of the call, not from the parenthesis.
    fn argument(self) -> Self {
        self.enclosed_above(Level::Atom, 0)
    }

    fn enclosed_above(self, level: Level, indent: usize) -> Self {
        if level == Level::Atom && self.pieces == [Stop(false)] {
            return Self::new(Level::Atom, vec![Stop(true)]);
        }
        if self.level <= level {
            return self;
        }
        Self::new(
            Level::Atom,
            vec![text("("), Nested(indent, self), text(")")],
        )
    }
}

struct Page {
    wording: Wording,
    text: String,
    line_start: usize,
}

impl Page {
    fn write(&mut self, code: &Code, indent: usize) {
        let fits = self.text.len() - self.line_start + code.width_in(self.wording) <= LINE_WIDTH;
        for piece in &code.pieces {
            match piece {
                Piece::Text(text) => self.text += text,
                Break(_) if fits => self.text.push(' '),
                Break(more) => {
                    self.text.push('\n');
                    self.line_start = self.text.len();
                    let spaces = DEEPEST_INDENT.min(indent + more);
                    self.text.extend(std::iter::repeat_n(' ', spaces));
                }
                Stop(true) if self.wording.is_ocaml() => {
                    self.text.extend(["(", self.wording.stop(), ")"]);
                }
                Stop(_) => self.text += self.wording.stop(),
                WhenBroken(text) => self.text += if fits { "" } else { text },
                Nested(more, inner) => with_stack(|| self.write(inner, indent + more)),
            }
        }
    }
}

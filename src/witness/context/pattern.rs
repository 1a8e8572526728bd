//! Patterns that pick names out of P's values, or tell one such value from another.

use super::code::{Block, Code, Statement};
use super::words::Words;
use crate::limits::with_stack;
use crate::model::{Name, Value};

/// A deeper pattern is matched in stages: it would be unreadable, and the parser has a limit too.
const DEEPEST: usize = 100;

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Form {
    Tuple,
    Atom,
    Application,
    Cons,
}

#[derive(Clone)]
pub struct Pattern {
    pub text: String,
    form: Form,
    depth: usize,
    /// Whether some value may not fit it.
    pub can_fail: bool,
}

impl Pattern {
    /// A variable, `_` or `()`.
    pub fn word(text: &str) -> Self {
        Self::new(text.into(), Form::Atom, 0, false)
    }

    /// Matches just this value, which holds no name and none of the context's exceptions.
    pub fn exactly(value: &Value) -> Self {
        let is_applied = matches!(value, Value::Variant(_, Some(_)));
        let text = value.to_string();
        let is_atom = !is_applied && !text.starts_with('-');
        Self::new(
            text,
            if is_atom {
                Form::Atom
            } else {
                Form::Application
            },
            0,
            true,
        )
    }

    /// Binds its variables to parts of the value. A `let` that could fail would draw a warning.
    pub fn binding(&self, value: Code) -> Statement {
        match self.text.as_str() {
            "()" => Statement::Do(value),
            text if self.can_fail => Statement::Match(text.into(), value),
            text => Statement::Let(text.into(), value),
        }
    }

    /// The function that has it for a parameter, after this label.
    pub fn function(self, label: &str, body: Code) -> Code {
        match (self.can_fail, label) {
            (false, _) => Code::function(&format!("{label}{}", self.text), body),
            (true, "") => Code::partial_function(self.text, body),
            (true, _) => {
                let body = Code::matching(Code::atom("x"), vec![(self.text, body)], Code::stop());
                Code::function(&format!("{label}x"), body)
            }
        }
    }

    fn new(text: String, form: Form, depth: usize, can_fail: bool) -> Self {
        Self {
            text,
            form,
            depth,
            can_fail,
        }
    }

    fn within(&self, form: Form) -> String {
        if self.form <= form {
            return self.text.clone();
        }
        format!("({})", self.text)
    }
}

/// Builds a pattern from the inside out, and sets aside the parts that lie too deep.
pub struct Stages<'a> {
    words: &'a Words<'a>,
    /// With a number, it names such a part.
    stem: String,
    /// Each part's variable and pattern, the innermost first.
    parts: Vec<(String, Pattern)>,
}

impl<'a> Stages<'a> {
    /// The stem with any number must be a name that is free to use.
    pub fn new(stem: String, words: &'a Words<'a>) -> Self {
        let parts = Vec::new();
        Self { words, stem, parts }
    }

    /// The variables and patterns to match after the whole pattern, in that order.
    pub fn later(self) -> impl DoubleEndedIterator<Item = (String, Pattern)> {
        self.parts.into_iter().rev()
    }

    /// The block, after matching those.
    pub fn before(self, block: Block) -> Block {
        self.later().rfold(block, |block, (variable, part)| {
            block.after(part.binding(Code::atom(variable)))
        })
    }

    /// A boolean expression for whether `x` fits the whole pattern and then those.
    pub fn test(self, x: String, whole: Pattern) -> String {
        let steps = Vec::from_iter([(x, whole)].into_iter().chain(self.later()));
        let start = |(x, pattern): &(_, Pattern)| format!("(match {x} with {} -> ", pattern.text);
        let starts: String = steps.iter().map(start).collect();
        format!("{starts}true{}", " | _ -> false)".repeat(steps.len()))
    }

    /// A tuple of these parts, or `None` if none of them matters.
    pub fn tuple(&mut self, parts: Vec<Option<Pattern>>) -> Option<Pattern> {
        let parts = Vec::from_iter(parts.into_iter().map(|part| part.map(|p| self.shallow(p))));
        let depth = parts.iter().flatten().map(|part| part.depth).max()?;
        let texts = (parts.iter()).map(|part| part.as_ref().map_or("_", |part| &part.text));
        let text = format!("({})", Vec::from_iter(texts).join(", "));
        let can_fail = parts.iter().flatten().any(|part| part.can_fail);
        Some(Pattern::new(text, Form::Tuple, depth + 1, can_fail))
    }

    /// The same for a record with these fields.
    pub fn record<'n>(
        &mut self,
        names: impl Iterator<Item = &'n String>,
        parts: Vec<Option<Pattern>>,
    ) -> Option<Pattern> {
        parts.iter().flatten().next()?;
        let (names, count) = (Vec::from_iter(names), parts.len());
        // Some of the fields might be taken for those of another type.
        let needs_all = names.iter().any(|name| self.words.records.is_shared(name));
        let field = |(name, part): (_, Option<_>)| {
            let part = part.or_else(|| needs_all.then(|| Pattern::word("_")))?;
            Some((name, self.shallow(part)))
        };
        let fields = Vec::from_iter(names.into_iter().zip(parts).filter_map(field));
        let others = if fields.len() < count { "; _" } else { "" };
        let depth = fields.iter().map(|(_, part)| part.depth).max()?;
        let texts = fields
            .iter()
            .map(|(name, part)| format!("{name} = {}", part.text));
        let text = format!("{{ {}{others} }}", Vec::from_iter(texts).join("; "));
        let can_fail = fields.iter().any(|(_, part)| part.can_fail);
        Some(Pattern::new(text, Form::Atom, depth + 1, can_fail))
    }

    /// Binds the parts of the value that have a variable. Only those that go by a name are asked
    /// about. It fits every value that has such parts in the same places.
    pub fn picking(
        &mut self,
        value: &Value,
        variable: &impl Fn(Name, &Value) -> Option<String>,
    ) -> Option<Pattern> {
        let name = self.words.records.name_of(value);
        let whole = name.and_then(|name| variable(name, value));
        let part = |child| with_stack(|| self.picking(child, variable));
        let parts = value.children().map(part).collect();
        match (self.around(value, parts, None), whole) {
            (Some(inner), Some(whole)) => Some(Pattern {
                text: format!("({} as {whole})", inner.text),
                ..inner
            }),
            (inner, whole) => inner.or(whole.as_deref().map(Pattern::word)),
        }
    }

    /// Fits the first value and not the second, and looks no further than the first difference
    /// that a pattern can see.
    pub fn telling(&mut self, own: &Value, other: &Value) -> Option<Pattern> {
        let wild = || Pattern::word("_");
        match (own, other) {
            (Value::Variant(name, argument), _) if !own.has_head_of(other) => {
                return Some(match argument {
                    Some(_) => self.variant(name, wild()),
                    None => Pattern::exactly(own),
                });
            }
            (Value::Int(_) | Value::Bool(_) | Value::String(_), _) => {
                return (own != other).then(|| Pattern::exactly(own));
            }
            (Value::Abstract(_), _) => return None,
            _ => {}
        }
        let mut parts = Vec::new();
        for (own_part, other_part) in own.children().zip(other.children()) {
            parts.push(with_stack(|| self.telling(own_part, other_part)));
            if parts.last().is_some_and(Option::is_some) {
                parts.resize(own.children().count(), None);
                return self.around(own, parts, None);
            }
        }
        // Only lists can differ in no part that both have.
        let rest = match (
            own.children().count() - parts.len(),
            other.children().count() - parts.len(),
        ) {
            (0, 0) => return None,
            (0, _) => Pattern::exactly(&Value::list(Vec::new())),
            _ => self.cons(wild(), wild()),
        };
        self.around(own, parts, Some(rest))
    }

    /// The value's outermost constructor around these parts. A list goes on as `rest` says.
    fn around(
        &mut self,
        value: &Value,
        mut parts: Vec<Option<Pattern>>,
        rest: Option<Pattern>,
    ) -> Option<Pattern> {
        match value {
            Value::Tuple(_) => self.tuple(parts),
            Value::Record(fields) => self.record(fields.iter().map(|field| &field.0), parts),
            Value::Variant(name, _) => Some(self.variant(name, parts.pop()??)),
            Value::List(..) => parts.into_iter().rfold(rest, |tail, head| {
                let or_wild = |part: Option<_>| part.unwrap_or_else(|| Pattern::word("_"));
                (head.is_some() || tail.is_some()).then(|| self.cons(or_wild(head), or_wild(tail)))
            }),
            Value::Unit
            | Value::Bool(_)
            | Value::Int(_)
            | Value::String(_)
            | Value::Fun(_)
            | Value::Cont(_)
            | Value::Ref(_)
            | Value::Abstract(_) => None,
            Value::Data(never) => match *never {},
        }
    }

    fn variant(&mut self, name: &str, argument: Pattern) -> Pattern {
        // No one variable can stand for a constructor's several arguments.
        let argument = match argument.form {
            Form::Tuple => argument,
            Form::Atom | Form::Application | Form::Cons => self.shallow(argument),
        };
        let name = self.words.constructor(name);
        let text = format!("{name} {}", argument.within(Form::Atom));
        Pattern::new(text, Form::Application, argument.depth + 1, true)
    }

    fn cons(&mut self, head: Pattern, tail: Pattern) -> Pattern {
        let (head, tail) = (self.shallow(head), self.shallow(tail));
        let text = format!("{} :: {}", head.within(Form::Application), tail.text);
        Pattern::new(text, Form::Cons, head.depth.max(tail.depth) + 1, true)
    }

    fn shallow(&mut self, pattern: Pattern) -> Pattern {
        if pattern.depth < DEEPEST {
            return pattern;
        }
        let variable = format!("{}{}", self.stem, self.parts.len() + 1);
        let stand_in = Pattern::word(&variable);
        self.parts.push((variable, pattern));
        stand_in
    }
}

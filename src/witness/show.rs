//! A program's result as text.

use super::value::{Value, ill_typed};
use crate::limits::with_stack;
use crate::model::TextValue;
use crate::syntax::{Declaration, Program};

/// Values can share their parts, and be far too large to write out.
const LONGEST_VALUE: usize = 1 << 20;

/// The value in the input language's syntax. If it is huge, its start and then `…`.
pub fn show(program: &Program, value: Value) -> String {
    let room = LONGEST_VALUE;
    let text = Shower { program, room }.value(value).to_string();
    match text.char_indices().nth(LONGEST_VALUE) {
        Some((cut, _)) => format!("{}…", &text[..cut]),
        None => text,
    }
}

struct Shower<'p> {
    program: &'p Program,
    /// At least the characters that are left to write. What comes after them is cut off anyway.
    room: usize,
}

impl Shower<'_> {
    fn value(&mut self, value: Value) -> TextValue {
        if self.room == 0 {
            return TextValue::Unit;
        }
        self.room -= 1;
        with_stack(|| match value {
            Value::Unit => TextValue::Unit,
            Value::Bool(truth) => TextValue::Bool(truth.to_string()),
            Value::Int(n) => TextValue::Int(self.word(&n.to_string())),
            Value::String(text) => TextValue::String(self.word(&text)),
            Value::Variant(constructor, argument) => {
                let name = self.word(&self.program.constructor(constructor).name);
                let argument = argument.map(|argument| self.value((*argument).clone()));
                TextValue::Variant(name, argument.map(Box::new))
            }
            Value::Exception(var, held) => {
                let name = self.word(self.program.name(var));
                let has_argument = !matches!(held.1, Value::Unit);
                let argument = has_argument.then(|| self.value(held.1.clone()));
                TextValue::Variant(name, argument.map(Box::new))
            }
            Value::Tuple(None, items) => TextValue::Tuple(self.each(items.iter().cloned())),
            Value::Tuple(Some(record), items) => {
                let Declaration::Record(names) = self.program.declaration(record) else {
                    ill_typed()
                };
                let fields = names.iter().zip(items.iter().cloned());
                let fields = fields.map_while(|(name, item)| {
                    (self.room > 0).then(|| (self.word(name), self.value(item)))
                });
                TextValue::Record(fields.collect())
            }
            Value::List(list) => TextValue::List(self.each(list), None),
            Value::Location(_) => TextValue::Fun("<ref>".into()),
            Value::Closure(_) | Value::Member(..) | Value::Name(_) => {
                TextValue::Fun("<fun>".into())
            }
            Value::Continuation(_) => TextValue::Fun("<cont>".into()),
        })
    }

    fn each(&mut self, items: impl Iterator<Item = Value>) -> Vec<TextValue> {
        let shown = items.map_while(|item| (self.room > 0).then(|| self.value(item)));
        shown.collect()
    }

    /// Counts the characters after the first, which the value itself has paid for.
    fn word(&mut self, word: &str) -> String {
        self.room = self.room.saturating_sub(word.chars().skip(1).count());
        word.into()
    }
}

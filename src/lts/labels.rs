//! Names for the slots of a canonical form, in the terms' own variables.

use std::slice::Iter;

use rustc_hash::FxHashMap;

use super::{Code, Family, Tag, Token};
use crate::limits::with_stack;
use crate::logic::Notation;
use crate::model::Side;

/// Reads tokens, calling each slot after the nearest variable that holds it.
pub struct Walk<'a> {
    code: &'a Code,
    tokens: Iter<'a, Token>,
    /// Whether a label says which term it is from.
    sided: bool,
    /// The origin of the cells in which the prover notes that a call is pending.
    pending: Option<u32>,
    uses: FxHashMap<String, usize>,
    /// One for each slot read so far.
    pub labels: Vec<String>,
}

impl<'a> Walk<'a> {
    pub fn of_term(code: &'a Code, tokens: &'a [Token]) -> Self {
        Self {
            code,
            tokens: tokens.iter(),
            sided: false,
            pending: None,
            uses: FxHashMap::default(),
            labels: Vec::new(),
        }
    }

    pub fn of_pair(code: &'a Code, tokens: &'a [Token], pending: u32) -> Self {
        Self {
            sided: true,
            pending: Some(pending),
            ..Self::of_term(code, tokens)
        }
    }

    /// Reads one slot whose label is already known.
    pub fn slot(&mut self, label: String) {
        self.tokens.next();
        self.labels.push(label);
    }

    /// The function of the next value, if it is a closure.
    pub fn closure(&self) -> Option<u32> {
        match self.tokens.as_slice().first() {
            Some(Token::Node(Tag::Closure(function), _)) => Some(*function),
            _ => None,
        }
    }

    /// Reads the argument of a call, by the names that the callee gives to it.
    pub fn argument(&mut self, side: Side, callee: Option<u32>) {
        let (code, sided) = (self.code, self.sided);
        let local = |name: &str| match sided {
            true => format!("{side}.{name}"),
            false => name.to_owned(),
        };
        let name = |component| code.parameter_name(callee?, component).map(local);
        let whole = name(None).unwrap_or_else(|| local(callee.map_or("result", |_| "argument")));
        let Some(&Token::Node(Tag::Tuple, length)) = self.tokens.as_slice().first() else {
            return self.value(&whole);
        };
        self.tokens.next();
        for at in 0..length as usize {
            self.value(&name(Some(at)).unwrap_or_else(|| format!("{whole}.{}", at + 1)));
        }
    }

    /// Reads one value, which goes by `name` unless a variable inside it is nearer.
    pub fn value(&mut self, name: &str) {
        let (code, sided) = (self.code, self.sided);
        let local = |function, name: &str| {
            if sided {
                format!("{}.{name}", code.side_of(function))
            } else {
                name.to_owned()
            }
        };
        match self.tokens.next() {
            Some(Token::Slot(_)) => {
                let uses = self.uses.entry(name.to_owned()).or_default();
                *uses += 1;
                let label = if *uses == 1 {
                    name.to_owned()
                } else {
                    format!("{name}#{uses}")
                };
                self.labels.push(label);
            }
            Some(&Token::Cell(origin)) if Some(origin) == self.pending => self.value("pending"),
            Some(&Token::Cell(origin)) => {
                let own = code
                    .result_name(origin)
                    .map(|own| local(code.function_number(origin), own));
                self.value(own.as_deref().unwrap_or(name));
            }
            Some(&Token::Node(tag, length)) => {
                for at in 0..length as usize {
                    let name = match tag {
                        Tag::Closure(function) => local(function, code.captured_name(function, at)),
                        Tag::Frame(place) => local(
                            code.function_number(place),
                            code.register_name(place, at).unwrap_or("operand"),
                        ),
                        Tag::Data(Family::Sorted(datatype), number)
                            if datatype.notation() != Notation::List =>
                        {
                            format!("{name}.{}", datatype.constructor(number).field_name(at))
                        }
                        Tag::Sides => Side::BOTH
                            .get(at)
                            .map_or("name".into(), |side| format!("{side}.{name}")),
                        Tag::Tuple | Tag::Data(..) => format!("{name}.{}", at + 1),
                        Tag::Named { .. }
                        | Tag::Unknown
                        | Tag::Chain(_)
                        | Tag::Rounds
                        | Tag::Pending
                        | Tag::Hole
                        | Tag::Raised
                        | Tag::Local
                        | Tag::Shared
                        | Tag::Fresh(_)
                        | Tag::Wanted(_) => name.to_owned(),
                        Tag::Continuation(_) | Tag::Caller => "continuation".to_owned(),
                    };
                    with_stack(|| self.value(&name));
                }
            }
            Some(Token::Unit | Token::Seen(_) | Token::Forgotten | Token::Lost) | None => {}
        }
    }
}

//! The values that a user types for O: constants, unknowns and `_`, in tuples and lists.

use dashu_int::IBig;
use lalrpop_util::{ParseError, lalrpop_mod};
use logos::Logos;

use super::lexicon::Lexicon;
use crate::logic::{Cond, Sort, Term};
use crate::lts::{Code, Form, Position, Tag, TypeId, Value};
use crate::model::passes_for_name;

lalrpop_mod!(
    #[allow(clippy::all)]
    grammar,
    "/typed.rs"
);

#[derive(Clone, Debug, Logos)]
#[logos(skip r"\s+")]
pub enum Token<'s> {
    #[regex("[0-9]+", |digits| digits.slice().parse().ok())]
    Number(IBig),
    #[token("_", priority = 3)]
    Any,
    #[regex("[A-Za-z_][A-Za-z0-9_']*")]
    Word(&'s str),
    #[regex(r"[-+*,;()\[\]]|::")]
    Sign(&'s str),
}

/// A value as it was typed.
pub enum Typed<'s> {
    Any,
    Number(IBig),
    Bool(bool),
    Word(&'s str),
    /// With no items, `()`.
    Tuple(Vec<Self>),
    /// The first items, and the rest unless there is none.
    List(Vec<Self>, Option<Box<Self>>),
    Arithmetic(&'s str, Box<[Self; 2]>),
}

/// Reads a value. No text at all stands for `_`.
pub fn parse(text: &str) -> Result<Typed<'_>, String> {
    let tokens = Token::lexer(text).spanned().map(|(token, span)| {
        let written = text.get(span.clone()).unwrap_or(text);
        let stray = |()| format!("{written:?} cannot be part of a value");
        Ok((span.start, token.map_err(stray)?, span.end))
    });
    let (expected, found) = match grammar::LineParser::new().parse(tokens) {
        Ok(value) => return Ok(value),
        Err(ParseError::User { error }) => return Err(error),
        Err(ParseError::UnrecognizedEof { expected, .. }) => (expected, "the line ends".into()),
        Err(ParseError::UnrecognizedToken { token, expected }) => {
            (expected, format!("found `{}`", &text[token.0..token.2]))
        }
        Err(ParseError::InvalidToken { .. } | ParseError::ExtraToken { .. }) => {
            return Err("expected a value".into());
        }
    };
    let wanted = [("number", "a value"), (")", "`)`"), ("]", "`]`")]
        .into_iter()
        .find(|(token, _)| expected.iter().any(|each| each.contains(token)))
        .map_or("the end of the value", |(_, words)| words);
    Err(format!("expected {wanted}, but {found}"))
}

/// Fits typed values to the most general ones of a move.
pub struct Fitter<'a, 'p> {
    pub code: &'a Code,
    /// The source of fresh unknowns.
    pub position: &'a mut Position,
    /// Learns the unknowns that the user names.
    pub lexicon: &'a mut Lexicon<'p>,
    /// Knows what the move's fresh functions will be called.
    pub preview: &'a Lexicon<'p>,
}

impl Fitter<'_, '_> {
    /// The value typed, as an instance of the general one, or what is wrong with it.
    pub fn fit(&mut self, typed: &Typed, ty: TypeId, general: &Value) -> Result<Value, String> {
        let code = self.code;
        Ok(match (code.boundary.form(ty), typed) {
            (_, Typed::Any) => general.clone(),
            (Form::Unit, Typed::Tuple(parts)) if parts.is_empty() => Value::Unit,
            (Form::Int, Typed::Number(n)) => Value::Scalar(Sort::Int, n.clone().into()),
            (Form::Bool, Typed::Bool(truth)) => Value::boolean(Cond::from(*truth)),
            (Form::Int | Form::Bool | Form::List(_), Typed::Word(word)) => {
                self.unknown(word, general)?
            }
            (Form::Int, Typed::Arithmetic(sign, operands)) => {
                let [a, b] = [self.fresh(&operands[0], ty)?, self.fresh(&operands[1], ty)?]
                    .map(|operand| operand.term().cloned().unwrap_or_default());
                let term = match *sign {
                    "+" => &a + &b,
                    "-" => &a - &b,
                    _ => &a * &b,
                };
                Value::Scalar(Sort::Int, term)
            }
            (Form::Tuple(types), Typed::Tuple(parts)) if parts.len() == types.len() => {
                let parts = parts.iter().zip(types).zip(general.items());
                let parts = parts.map(|((part, &ty), general)| self.fit(part, ty, general));
                Value::node(Tag::Tuple, parts.collect::<Result<_, _>>()?)
            }
            (Form::List(item), Typed::List(items, rest)) => {
                let items = items.iter().map(|each| self.fresh(each, *item));
                let items: Vec<_> = items.collect::<Result<_, _>>()?;
                let rest = match rest {
                    Some(rest) => self.fit(rest, ty, general)?,
                    None => code.boundary.nil(Some(ty)),
                };
                items
                    .into_iter()
                    .rfold(rest, |tail, head| Value::node(Tag::Cons, vec![head, tail]))
            }
            (Form::Fun(..), _) => {
                let name = general.identity().and_then(Position::name_of);
                let name = name.map_or("_", |name| self.preview.names.get(name));
                if !matches!(typed, Typed::Word(word) if *word == name) {
                    return Err(format!(
                        "a function from O is always a fresh name: write {name} or _"
                    ));
                }
                general.clone()
            }
            (Form::Unit, _) => return Err("expected ()".into()),
            (Form::Int, _) => return Err("expected an integer".into()),
            (Form::Bool, _) => return Err("expected a boolean".into()),
            (Form::List(_), _) => return Err("expected a list".into()),
            (Form::Tuple(types), _) => {
                return Err(format!("expected a tuple of {} values", types.len()));
            }
        })
    }

    /// Fits data that has no counterpart in the move's most general value.
    fn fresh(&mut self, typed: &Typed, ty: TypeId) -> Result<Value, String> {
        let general = self.code.boundary.supply(ty, self.position);
        self.fit(typed, ty, &general)
    }

    /// The unknown that already has this name, or else the general one, under this name.
    fn unknown(&mut self, word: &str, general: &Value) -> Result<Value, String> {
        if passes_for_name(word) || self.preview.names.find(word).is_some() {
            return Err(format!(
                "{word} is kept for a function or a continuation, but data is expected"
            ));
        }
        let Some(fresh) = general.term().and_then(Term::as_atom) else {
            return Err("expected data".into());
        };
        match self.lexicon.find_unknown(word) {
            Some(old) if old.sort() == fresh.sort() => Ok(Value::Scalar(old.sort(), old.into())),
            Some(_) => Err(format!("the unknown {word} has another type")),
            None => {
                self.lexicon.call(fresh, word);
                Ok(general.clone())
            }
        }
    }
}

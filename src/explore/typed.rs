//! The values that a user types for O: constants, unknowns and `_`, in any data.

use dashu_int::IBig;
use lalrpop_util::{ParseError, lalrpop_mod};
use logos::Logos;

use crate::syntax::string_value;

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
    #[token("with")]
    With,
    #[regex("[A-Za-z_][A-Za-z0-9_']*")]
    Word(&'s str),
    #[regex(r#""([^"\\]|\\.)*""#, |literal| string_value(literal.slice()))]
    String(String),
    #[regex(r"[-+*,;=(){}\[\]]|::")]
    Sign(&'s str),
}

/// A value as it was typed.
pub enum Typed<'s> {
    Any,
    Number(IBig),
    Bool(bool),
    String(String),
    /// An unknown, a name, or a constructor without an argument.
    Word(&'s str),
    Variant(&'s str, Box<Self>),
    Record(Vec<Field<'s>>),
    /// With no items, `()`.
    Tuple(Vec<Self>),
    /// The first items, and the rest unless there is none.
    List(Vec<Self>, Option<Box<Self>>),
    Arithmetic(&'s str, Box<[Self; 2]>),
}

/// A record's field, or a cell, with what was typed for it.
pub type Field<'s> = (&'s str, Typed<'s>);

/// `VALUE with CELL = VALUE; …`.
pub struct Line<'s> {
    pub value: Typed<'s>,
    pub cells: Vec<Field<'s>>,
}

impl Typed<'_> {
    /// What was typed for each of the `count` fields of the constructor with this name.
    pub fn arguments(&self, name: &str, count: usize) -> Result<Vec<&Self>, String> {
        let argument = match self {
            Self::Variant(_, argument) => Some(&**argument),
            _ => None,
        };
        match (count, argument) {
            (0, None) | (1, Some(_)) => Ok(argument.into_iter().collect()),
            (0, Some(_)) => Err(format!("{name} takes no argument")),
            (1, None) => Err(format!("{name} takes an argument")),
            (_, Some(any @ Self::Any)) => Ok(vec![any; count]),
            (_, Some(Self::Tuple(parts))) if parts.len() == count => Ok(parts.iter().collect()),
            _ => Err(format!("{name} takes a tuple of {count} values")),
        }
    }
}

/// Reads a value, and the contents of some cells. No value at all stands for `_`.
pub fn parse(text: &str) -> Result<Line<'_>, String> {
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
    let wanted = [
        ("number", "a value"),
        (")", "`)`"),
        ("]", "`]`"),
        ("}", "`}`"),
        ("=", "`=`"),
        ("word", "a field"),
    ]
    .into_iter()
    .find(|(token, _)| expected.iter().any(|each| each.contains(token)))
    .map_or("the end of the value", |(_, words)| words);
    Err(format!("expected {wanted}, but {found}"))
}

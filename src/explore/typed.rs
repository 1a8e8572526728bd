//! The values that a user types for O: constants, unknowns and `_`, in tuples and lists.

use dashu_int::IBig;
use logos::Logos;

use super::lexicon::Lexicon;
use crate::logic::{Cond, Sort, Term};
use crate::lts::{Code, Form, Position, Tag, TypeId, Value};
use crate::model::passes_for_name;

#[derive(Clone, Copy, Debug, PartialEq, Logos)]
#[logos(skip r"\s+")]
enum Token<'s> {
    #[regex("[0-9]+")]
    Number(&'s str),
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
    let token = |(token, span): (Result<_, ()>, _)| {
        token.map_err(|()| {
            format!(
                "{:?} cannot be part of a value",
                text.get(span).unwrap_or(text)
            )
        })
    };
    let mut tokens: Vec<Token> = Token::lexer(text)
        .spanned()
        .map(token)
        .collect::<Result<_, _>>()?;
    if tokens.is_empty() {
        return Ok(Typed::Any);
    }
    tokens.reverse();
    let mut parser = Parser(tokens);
    let value = parser.tuple()?;
    if parser.0.is_empty() {
        Ok(value)
    } else {
        Err(parser.expected("the end of the value"))
    }
}

/// The tokens still to read, the next one last.
struct Parser<'s>(Vec<Token<'s>>);

impl<'s> Parser<'s> {
    fn eat(&mut self, sign: &str) -> bool {
        self.0
            .pop_if(|token| matches!(token, Token::Sign(next) if *next == sign))
            .is_some()
    }

    fn expected(&self, what: &str) -> String {
        match self.0.last() {
            Some(Token::Number(text) | Token::Word(text) | Token::Sign(text)) => {
                format!("expected {what}, but found `{text}`")
            }
            None => format!("expected {what}, but the line ends"),
        }
    }

    fn close(&mut self, sign: &str, value: Typed<'s>) -> Result<Typed<'s>, String> {
        if self.eat(sign) {
            Ok(value)
        } else {
            Err(self.expected(&format!("`{sign}`")))
        }
    }

    fn separated(
        &mut self,
        sign: &str,
        item: fn(&mut Self) -> Result<Typed<'s>, String>,
    ) -> Result<Vec<Typed<'s>>, String> {
        let mut items = vec![item(self)?];
        while self.eat(sign) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn tuple(&mut self) -> Result<Typed<'s>, String> {
        let items = self.separated(",", Self::cons)?;
        Ok(<[_; 1]>::try_from(items).map_or_else(Typed::Tuple, |[only]| only))
    }

    fn cons(&mut self) -> Result<Typed<'s>, String> {
        let head = self.operations(&["+", "-"], |parser| parser.operations(&["*"], Self::atom))?;
        if !self.eat("::") {
            return Ok(head);
        }
        Ok(Typed::List(vec![head], Some(Box::new(self.cons()?))))
    }

    fn operations(
        &mut self,
        signs: &[&'s str],
        operand: fn(&mut Self) -> Result<Typed<'s>, String>,
    ) -> Result<Typed<'s>, String> {
        let mut left = operand(self)?;
        while let Some(sign) = signs.iter().find(|sign| self.eat(sign)) {
            left = Typed::Arithmetic(sign, Box::new([left, operand(self)?]));
        }
        Ok(left)
    }

    fn atom(&mut self) -> Result<Typed<'s>, String> {
        let unexpected = self.expected("a value");
        Ok(match self.0.pop() {
            Some(Token::Number(digits)) => Typed::Number(digits.parse().map_err(|_| unexpected)?),
            Some(Token::Word("_")) => Typed::Any,
            Some(Token::Word(word)) => word.parse().map_or(Typed::Word(word), Typed::Bool),
            Some(Token::Sign("-")) => {
                Typed::Arithmetic("-", Box::new([Typed::Number(IBig::ZERO), self.atom()?]))
            }
            Some(Token::Sign("(")) if self.eat(")") => Typed::Tuple(Vec::new()),
            Some(Token::Sign("(")) => self.tuple().and_then(|value| self.close(")", value))?,
            Some(Token::Sign("[")) if self.eat("]") => Typed::List(Vec::new(), None),
            Some(Token::Sign("[")) => {
                let items = self.separated(";", Self::tuple)?;
                self.close("]", Typed::List(items, None))?
            }
            _ => return Err(unexpected),
        })
    }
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
    pub fn fit(&mut self, typed: &Typed, ty: TypeId, general: &Value) -> Result<Value, String> {
        let code = self.code;
        Ok(match (code.boundary.form(ty), typed) {
            (_, Typed::Any) => general.clone(),
            (Form::Unit, Typed::Tuple(parts)) if parts.is_empty() => Value::Unit,
            (Form::Int, Typed::Number(n)) => Value::Scalar(Sort::Int, n.clone().into()),
            (Form::Bool, Typed::Bool(truth)) => Value::boolean(Cond::from(*truth)),
            (Form::Int | Form::Bool | Form::List(_), Typed::Word(word)) => {
                self.unknown(word, ty, general)?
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
                let items: Vec<_> = items
                    .iter()
                    .map(|each| self.fresh(each, *item))
                    .collect::<Result<_, _>>()?;
                let rest = match rest {
                    Some(rest) => self.fit(rest, ty, general)?,
                    None => Value::Scalar(Sort::List, Term::default()),
                };
                items
                    .into_iter()
                    .rfold(rest, |tail, head| Value::node(Tag::Cons, vec![head, tail]))
            }
            (Form::Fun(..), _) => {
                let name = general
                    .identity()
                    .and_then(Position::name_of)
                    .map_or("_", |name| self.preview.names.get(name));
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
    fn unknown(&mut self, word: &str, ty: TypeId, general: &Value) -> Result<Value, String> {
        if passes_for_name(word) || self.preview.names.find(word).is_some() {
            return Err(format!(
                "{word} is kept for a function or a continuation, but data is expected"
            ));
        }
        let Some(fresh) = general.term().and_then(Term::as_atom) else {
            return Err("expected data".into());
        };
        match self.lexicon.find_unknown(word) {
            Some((old, old_ty)) if old_ty == Some(ty) => Ok(Value::Scalar(old.sort(), old.into())),
            Some(_) => Err(format!("the unknown {word} has another type")),
            None => {
                self.lexicon.call(fresh, word);
                self.lexicon.note_type(general, ty);
                Ok(general.clone())
            }
        }
    }
}

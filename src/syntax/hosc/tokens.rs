//! The tokens that only today's `.hosc` has.

use logos::Logos;

use crate::syntax::error::{Fault, Span, quote};
use crate::syntax::lexer::Token;
use crate::syntax::{literal, unsupported};

#[derive(Logos, Clone, Copy)]
#[rustfmt::skip]
enum Piece {
    #[regex("[a-z][A-Za-z0-9_']*")] Word,
    #[regex("[A-Z][A-Za-z0-9_']*")] Constructor,
    #[regex(r"[A-Z][A-Za-z0-9_']*\.[a-z_][A-Za-z0-9_']*")] Path,
    #[regex("'[A-Za-z_][A-Za-z0-9_]*")] TypeVariable,
    #[regex("[0-9][A-Za-z0-9_]*")] Number,
    #[regex(r"[0-9][0-9_]*\.|[-+*/]\.|\*\*")] Float,
    #[regex(r"'([^\\']|\\[^0-9xo]|\\[0-9xo][0-9a-fA-F]+)'")] Character,
    #[regex(r";;|<-|\|>|[@{}]")] Symbol,
    #[token("[|")] Array,
    #[token("^")] Concatenation,
    #[regex(r"[~?][a-z_(]")] Label,
    #[regex(r"`[A-Za-z]|\[[<>]")] PolymorphicVariant,
    #[regex(r"\[[@%]")] Attribute,
    #[token("{|")] QuotedString,
    #[token("@@")] Application,
    #[token(":>")] Coercion,
    #[token("..")] Range,
}

/// The token that starts this text, and its length, unless the other languages read it alike.
/// The text starts at this offset in its source.
pub fn token(text: &str, offset: usize) -> Result<Option<(Token<'_>, usize)>, Fault> {
    if text.starts_with('"') {
        let cause = "this string is never closed with `\"`";
        let length =
            string_length(text).ok_or_else(|| Span::new(offset, offset + 1).fault(cause))?;
        return Ok(Some((Token::String(&text[..length]), length)));
    }
    let mut lexer = Piece::lexer(text);
    let Some(Ok(piece)) = lexer.next() else {
        return Ok(None);
    };
    let text = lexer.slice();
    let token = match piece {
        Piece::Word => match text {
            "and" | "as" | "assert" | "downto" | "for" | "function" | "mutable" | "of" | "type"
            | "when" | "exception" | "try" | "module" | "sig" | "struct" | "val" => {
                Token::Reserved(text)
            }
            _ => return Ok(None),
        },
        Piece::Constructor => Token::Constructor(text),
        Piece::Path => Token::Path(text),
        Piece::TypeVariable => Token::TypeVariable(text),
        Piece::Number => number(text, offset)?,
        Piece::Symbol => Token::Reserved(text),
        Piece::Float => Token::Unsupported(unsupported::FLOATS),
        Piece::Character => Token::Unsupported(unsupported::CHARACTERS),
        Piece::Array => Token::Unsupported(unsupported::ARRAYS),
        Piece::Concatenation => Token::Unsupported(unsupported::STRING_OPERATIONS),
        Piece::Label => Token::Unsupported(unsupported::LABELS),
        Piece::Attribute => Token::Unsupported(unsupported::ATTRIBUTES),
        Piece::PolymorphicVariant => Token::Unsupported(
            "polymorphic variants are not supported; declare a variant with `type`",
        ),
        Piece::QuotedString => Token::Unsupported(
            "quoted strings are not supported; write the string between two `\"`",
        ),
        Piece::Application => {
            Token::Unsupported("the operator `@@` is not supported; use parentheses or `|>`")
        }
        Piece::Coercion => Token::Unsupported("coercions are not supported"),
        Piece::Range => Token::Unsupported("ranges and extensible variants are not supported"),
    };
    Ok(Some((token, text.len())))
}

fn string_length(text: &str) -> Option<usize> {
    let mut bytes = text.bytes().enumerate().skip(1);
    loop {
        match bytes.next()? {
            (at, b'"') => return Some(at + 1),
            (_, b'\\') => drop(bytes.next()),
            _ => {}
        }
    }
}

fn number(text: &str, offset: usize) -> Result<Token<'_>, Fault> {
    let suffix = text.trim_start_matches(|c: char| c.is_ascii_digit() || c == '_');
    Ok(
        match suffix.trim_end_matches(|c: char| c.is_ascii_digit()) {
            "" => Token::Int(text),
            "e" | "E" => Token::Unsupported(unsupported::FLOATS),
            "l" | "L" | "n" => Token::Unsupported(unsupported::FIXED_WIDTH),
            _ if literal::integer(text).is_some() => Token::Int(text),
            _ => {
                let span = Span::new(offset, offset + text.len());
                return Err(span.fault(format!("{} is not a number", quote(text))));
            }
        },
    )
}

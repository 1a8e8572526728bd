//! Integer and string literals, as OCaml writes them.

use dashu_int::IBig;

use super::characters::is_invisible;
use super::error::{Fault, Span};

/// The value of a literal such as `42`, `1_000` or `0xff`, if it is one.
pub fn integer(text: &str) -> Option<IBig> {
    let digits = text.replace('_', "").to_ascii_lowercase();
    Some(IBig::from_str_with_radix_prefix(&digits).ok()?.0)
}

/// Whether OCaml has this integer.
pub fn fits_ocaml(n: &IBig) -> bool {
    i64::try_from(n).is_ok_and(|n| (-(1 << 62)..1 << 62).contains(&n))
}

/// The value of an integer that the lexer has accepted.
pub fn value(token: &str) -> IBig {
    integer(token).expect("the lexer checks the digits")
}

/// The value of a string literal, which starts at this offset in its source.
pub fn string(literal: &str, offset: usize) -> Result<String, Fault> {
    let (mut bytes, mut rest) = (Vec::new(), &literal[1..literal.len() - 1]);
    while let Some((plain, escaped)) = rest.split_once('\\') {
        bytes.extend(plain.bytes());
        let start = offset + literal.len() - escaped.len() - 2;
        let cause = "this is not an escape; a backslash itself is written `\\\\`";
        let length = escape(escaped, &mut bytes);
        rest = &escaped[length.ok_or_else(|| Span::new(start, start + 1).fault(cause))?..];
    }
    bytes.extend(rest.bytes());
    String::from_utf8(bytes).map_err(|_| {
        let cause =
            "strings that are not UTF-8 are not supported; write a character as in `\\u{e9}`";
        Span::new(offset, offset + literal.len()).fault(cause)
    })
}

/// The value of a string literal that stands alone, unless it has a bad escape.
pub fn string_value(literal: &str) -> Option<String> {
    string(literal, 0).ok()
}

/// The code of the character whose literal has this between its quotes.
pub fn character(inside: &str) -> Option<u8> {
    let mut bytes = Vec::new();
    match inside.strip_prefix('\\') {
        Some(escaped) => drop(escape(escaped, &mut bytes)?),
        None => bytes.extend(inside.bytes()),
    }
    Some(<[u8; 1]>::try_from(bytes).ok()?[0])
}

/// Adds what the text after a backslash stands for, and gives the length that it took.
fn escape(text: &str, bytes: &mut Vec<u8>) -> Option<usize> {
    let number = |digits: &str, radix| {
        let is_plain = digits.chars().all(|c| c.is_digit(radix));
        u32::from_str_radix(digits, radix).ok().filter(|_| is_plain)
    };
    let (code, length) = match text.chars().next()? {
        c @ ('\\' | '"' | '\'' | ' ') => (c.into(), 1),
        'n' => (10, 1),
        't' => (9, 1),
        'b' => (8, 1),
        'r' => (13, 1),
        '0'..='9' => (number(text.get(..3)?, 10)?, 3),
        'x' => (number(text.get(1..3)?, 16)?, 3),
        'o' => (number(text.get(1..4)?, 8)?, 4),
        'u' => {
            let (digits, _) = text.strip_prefix("u{")?.split_once('}')?;
            bytes.extend(char::from_u32(number(digits, 16)?)?.to_string().bytes());
            return Some(digits.len() + 3);
        }
        '\n' => return Some(text.len() - text[1..].trim_start_matches([' ', '\t']).len()),
        _ => return None,
    };
    bytes.push(code.try_into().ok()?);
    Some(length)
}

/// A literal, on one line, that reads back as this string.
pub fn string_literal(text: &str) -> String {
    let mut literal = String::from('"');
    for c in text.chars() {
        match c {
            '"' | '\\' => literal.extend(['\\', c]),
            '\n' => literal += "\\n",
            '\t' => literal += "\\t",
            '\r' => literal += "\\r",
            _ if is_invisible(c) || (c.is_whitespace() && c != ' ') => {
                literal.extend(c.escape_unicode());
            }
            _ => literal.push(c),
        }
    }
    literal + "\""
}

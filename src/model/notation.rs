//! Values in the input language's syntax, with just the parentheses that they need.

use std::fmt::{self, Debug, Display, Write};

use super::Value;

/// What is still to be written. A list of these takes the place of recursion.
enum Piece<'a, V> {
    Value(&'a V),
    Text(&'a str),
    Unknown(&'a dyn Display),
}

impl<B: Display, I: Display, N: Display, R: Display> Value<B, I, N, R> {
    /// Whether it can be a constructor's argument without parentheses.
    fn is_atom(&self) -> bool {
        let is_word = |leaf: &dyn Display| {
            (leaf.to_string().chars()).all(|c| c.is_alphanumeric() || "_'.".contains(c))
        };
        match self {
            Self::Bool(truth) => is_word(truth),
            Self::Int(n) => is_word(n),
            Self::Data(unknown) => is_word(unknown),
            Self::List(items, Some(rest)) => items.is_empty() && is_word(rest),
            Self::Variant(_, argument) => argument.is_none(),
            Self::Unit
            | Self::Fun(_)
            | Self::Cont(_)
            | Self::Ref(_)
            | Self::Abstract(_)
            | Self::String(_)
            | Self::Tuple(_)
            | Self::List(_, None)
            | Self::Record(_) => true,
        }
    }

    /// Whether it can stand before `::` without parentheses.
    fn is_tight(&self) -> bool {
        match self {
            Self::Bool(truth) => !truth.to_string().contains(' '),
            Self::List(items, Some(_)) => items.is_empty(),
            _ => true,
        }
    }

    /// Writes how the value starts, and adds what follows to `rest`.
    fn start<'a>(&'a self, f: &mut fmt::Formatter, rest: &mut Vec<Piece<'a, Self>>) -> fmt::Result {
        let enclosed = |value, is_bare| {
            let [open, close] = if is_bare { ["", ""] } else { ["(", ")"] };
            [Piece::Text(open), Piece::Value(value), Piece::Text(close)]
        };
        let mut joined = |[open, between, close]: [&'a str; 3], items: &'a [Self]| {
            let item = |item| [Piece::Text(between), Piece::Value(item)];
            rest.push(Piece::Text(open));
            rest.extend(items.iter().flat_map(item).skip(1));
            rest.push(Piece::Text(close));
        };
        match self {
            Self::Unit => f.write_str("()")?,
            Self::Bool(truth) => write!(f, "{truth}")?,
            Self::Int(n) => write!(f, "{n}")?,
            Self::Fun(name) | Self::Cont(name) | Self::Ref(name) | Self::Abstract(name) => {
                write!(f, "{name}")?
            }
            Self::Data(unknown) => write!(f, "{unknown}")?,
            Self::String(text) => write!(f, "{}", Literal(text))?,
            Self::Tuple(items) => joined(["(", ", ", ")"], items),
            Self::List(items, None) => joined(["[", "; ", "]"], items),
            Self::List(items, Some(others)) => {
                for item in items {
                    rest.extend(enclosed(item, item.is_tight()));
                    rest.push(Piece::Text(" :: "));
                }
                rest.push(Piece::Unknown(others));
            }
            Self::Variant(constructor, None) => f.write_str(constructor)?,
            Self::Variant(constructor, Some(argument)) => {
                write!(f, "{constructor} ")?;
                rest.extend(enclosed(&**argument, argument.is_atom()));
            }
            Self::Record(fields) => {
                let field = |(name, value): &'a (String, Self)| {
                    let label = ["; ", name, " = "].map(Piece::Text);
                    label.into_iter().chain([Piece::Value(value)])
                };
                f.write_str("{ ")?;
                rest.extend(fields.iter().flat_map(field).skip(1));
                rest.push(Piece::Text(" }"));
            }
        }
        Ok(())
    }
}

impl<B: Display, I: Display, N: Display, R: Display> Display for Value<B, I, N, R> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (mut next, mut waiting) = (Some(Piece::Value(self)), Vec::new());
        while let Some(piece) = next {
            let older = waiting.len();
            match piece {
                Piece::Value(value) => value.start(f, &mut waiting)?,
                Piece::Text(text) => f.write_str(text)?,
                Piece::Unknown(text) => write!(f, "{text}")?,
            }
            waiting[older..].reverse();
            next = waiting.pop();
        }
        Ok(())
    }
}

impl<B: Display, I: Display, N: Display, R: Display> Debug for Value<B, I, N, R> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        Display::fmt(self, f)
    }
}

/// A string literal with OCaml's escapes. Only visible characters and spaces stand for themselves.
struct Literal<'a>(&'a str);

impl Display for Literal<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_char('"')?;
        for c in self.0.chars() {
            match c {
                '"' | '\\' | '\n' | '\t' | '\r' => write!(f, "{}", c.escape_default())?,
                '\u{8}' => f.write_str(r"\b")?,
                ' '..='~' => f.write_char(c)?,
                _ if c.is_ascii() => write!(f, "\\{:03}", u32::from(c))?,
                _ => write!(f, "{}", c.escape_debug())?,
            }
        }
        f.write_char('"')
    }
}

#[cfg(test)]
mod tests {
    use crate::model::{TextValue, Value::*};

    fn some(argument: TextValue) -> TextValue {
        Variant("Some".into(), Some(argument.into()))
    }

    #[test]
    fn an_argument_has_only_the_parentheses_that_it_needs() {
        let none = || Variant("None".into(), None);
        let point = Record(vec![("x".into(), Int("-1".into())), ("y".into(), none())]);
        for (argument, text) in [
            (Int("1".into()), "1"),
            (Int("-1".into()), "(-1)"),
            (Int("n1 + 1".into()), "(n1 + 1)"),
            (Bool("not b1".into()), "(not b1)"),
            (Data("d1".into()), "d1"),
            (Data("hd l1".into()), "(hd l1)"),
            (none(), "None"),
            (some(Unit), "(Some ())"),
            (Tuple(vec![none(), some(Unit)]), "(None, Some ())"),
            (List(vec![some(Unit), none()], None), "[Some (); None]"),
            (List(vec![], Some("l1".into())), "l1"),
            (List(vec![some(Unit)], Some("l1".into())), "(Some () :: l1)"),
            (point, "{ x = -1; y = None }"),
            (String("a b".into()), "\"a b\""),
        ] {
            assert_eq!(some(argument).to_string(), format!("Some {text}"));
        }
    }

    #[test]
    fn a_string_has_ocamls_escapes() {
        let text: TextValue = String("\"\\\n\t\r\u{8}\0\u{7f}'é\u{202e}".into());
        assert_eq!(text.to_string(), r#""\"\\\n\t\r\b\000\127'é\u{202e}""#);
    }

    #[test]
    fn a_deep_value_needs_no_stack() {
        let deep = |leaf| (0..100_000).fold(leaf, |inner, _| some(inner));
        let value = deep(Unit);
        assert_eq!(value.to_string().len(), 7 * 100_000);
        assert!(value.clone() == value);
        assert!(value != deep(Int("0".into())));
    }
}

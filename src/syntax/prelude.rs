//! The functions that every term may use. Their text is parsed only once a name is not found.

use std::sync::LazyLock;

use super::lexer::Token;
use super::parser::Parsed;
use super::surface::{Kind, NodeId};
use super::term::Language;
use super::written::PatternKind;
use super::{Dialect, Source, UnaryOp};

/// The functions that are operators of the core, and so have no text.
pub const PRIMITIVES: [(&str, UnaryOp); 6] = [
    ("not", UnaryOp::Not),
    ("fst", UnaryOp::Project(0)),
    ("snd", UnaryOp::Project(1)),
    ("ref", UnaryOp::Ref),
    ("callcc", UnaryOp::Callcc),
    ("raise", UnaryOp::Raise),
];

static SOURCE: LazyLock<Source> = LazyLock::new(|| {
    let text = include_str!("prelude.hosc");
    Source::new("prelude".into(), text.into(), Dialect::Hosc)
});

/// A chain of `let`s, each of one name.
pub static PRELUDE: LazyLock<Parsed<'static>> = LazyLock::new(|| {
    let parsed = Parsed::adjusted(&SOURCE, Language::Current, |lexeme| {
        if let Token::Path(name) = lexeme.1 {
            lexeme.1 = Token::Name(name);
        }
    });
    parsed.expect("the prelude is well formed")
});

/// The operator that has this name.
pub fn primitive(name: &str) -> Option<UnaryOp> {
    Some(PRIMITIVES.iter().find(|entry| entry.0 == name)?.1)
}

/// Whether this is the prelude's text.
pub fn is_source(source: &Source) -> bool {
    std::ptr::eq(source, &*SOURCE)
}

/// Each function's name, and its `let` in [`PRELUDE`].
pub fn definitions() -> impl Iterator<Item = (&'static str, NodeId)> {
    let mut next = PRELUDE.file.left;
    std::iter::from_fn(move || {
        let (Kind::Let(bindings, body) | Kind::Recursive(bindings, body)) =
            &PRELUDE.tree[next].kind
        else {
            return None;
        };
        let PatternKind::Name(name) = bindings[0].pattern.form else {
            return None;
        };
        Some((name.text(), std::mem::replace(&mut next, *body)))
    })
}

//! Runs the parser of each language, and puts the generated parsers' errors into words.

use lalrpop_util::{ParseError, lalrpop_mod};

use super::characters::TYPED_PARAMETER;
use super::error::{Fault, Place, Span, quote};
use super::lexer::{Lexeme, Token, tokenize};
use super::source::check_size;
use super::surface::{File, NodeId, Tree};
use super::term::Language;
use super::{Error, Source, hosc};

lalrpop_mod!(
    #[allow(clippy::all)]
    released
);
lalrpop_mod!(
    #[allow(clippy::all)]
    bils
);

/// What to say about a hole outside a context.
pub const UNFILLED: &str = "a context is a program only once a term is put in its hole";

/// A source, parsed.
pub struct Parsed<'s> {
    pub source: &'s Source,
    pub language: Language,
    pub tree: Tree<'s>,
    pub file: File<'s>,
}

impl<'s> Parsed<'s> {
    /// A file of terms, in which a hole is an error.
    pub fn new(source: &'s Source, language: Language) -> Result<Self, Error> {
        check_size(&source.name, source.text.len())?;
        Self::adjusted(source, language, |_| ())
    }

    /// Lets `adjust` change each token before the parser sees it.
    pub fn adjusted(
        source: &'s Source,
        language: Language,
        adjust: impl FnMut(&mut Lexeme<'s>),
    ) -> Result<Self, Error> {
        let located = |Fault { span, cause }| Place { source, span }.error(cause);
        let mut lexemes = tokenize(&source.text, language).map_err(located)?;
        lexemes.iter_mut().for_each(adjust);
        if lexemes.is_empty() {
            return Err(located(Span::new(0, 0).fault("the file holds no term")));
        }
        let mut tree = Tree::default();
        let explained = |error| explain(error, &source.text);
        let file = match language {
            Language::Current | Language::Ocaml => hosc::parse(&source.text, lexemes, &mut tree),
            Language::Released => {
                (released::FileParser::new().parse(&mut tree, lexemes)).map_err(explained)
            }
            Language::Bils => {
                (bils::FileParser::new().parse(&mut tree, lexemes)).map_err(explained)
            }
        };
        let file = file.map_err(located)?;
        Ok(Parsed {
            source,
            language,
            tree,
            file,
        })
    }

    pub fn text(&self, span: Span) -> &'s str {
        &self.source.text[span.start..span.end]
    }

    /// The span, in this source.
    pub fn place(&self, span: Span) -> Place<'s> {
        let source = self.source;
        Place { source, span }
    }

    /// Where this node is written.
    pub fn place_of(&self, node: NodeId) -> Place<'s> {
        self.place(self.tree[node].span)
    }
}

fn explain(error: ParseError<usize, Token, Fault>, text: &str) -> Fault {
    let some = |(start, token, end)| (start, Some(token), end);
    let none = |location| (location, None, location);
    let ((start, token, end), expected) = match error {
        ParseError::User { error } => return error,
        ParseError::UnrecognizedToken { token, expected } => (some(token), expected),
        ParseError::ExtraToken { token } => (some(token), Vec::new()),
        ParseError::UnrecognizedEof { location, expected } => (none(location), expected),
        ParseError::InvalidToken { location } => (none(location), Vec::new()),
    };
    let expected: Vec<&str> = expected.iter().map(|name| name.trim_matches('"')).collect();
    let found = match token {
        None => "end of file".to_owned(),
        Some(Token::Hint) => "hint".to_owned(),
        Some(_) => quote(&text[start..end]),
    };
    let advice = match token.and_then(|token| advice(token, &expected)) {
        Some(advice) => advice.to_owned(),
        None => format!("expected {}", alternatives(&expected)),
    };
    Span { start, end }.fault(format!("unexpected {found}; {advice}"))
}

/// Advice on the slips that a list of expected tokens would not clear up.
fn advice(token: Token, expected: &[&str]) -> Option<&'static str> {
    let expects = |name| expected.contains(&name);
    Some(match token {
        Token::Hole => UNFILLED,
        Token::Underscore if expects("true") => {
            "it stands for an unused value, and is not a variable"
        }
        Token::DoubleEqual if expects("=") => "type `=`",
        Token::BangEqual => "type `<>`",
        Token::Implies if expects("->") => "type `->`",
        Token::Colon if expects(".") => TYPED_PARAMETER,
        Token::Dot if expects("+") => "there are no fractions, fields or modules",
        Token::Assign if expects("==") => "only a location's name may come before it",
        Token::Hint => "a hint may only follow a parameter or `_sync_`",
        _ => return None,
    })
}

/// The expected tokens, with whole families of them called by one name.
fn alternatives(expected: &[&str]) -> String {
    const CLOSERS: [&str; 11] = [
        ")", "]", "in", "then", "with", "do", "done", "end", "to", "|", "|||",
    ];
    let expects = |name| expected.contains(&name);
    let quoted = |names: &[&str]| -> Vec<String> {
        let present = names.iter().filter(|name| expected.contains(name));
        present.map(|name| quote(name)).collect()
    };
    let mut names = quoted(&CLOSERS);
    if expects("+") {
        names.push("an operator".to_owned());
    } else if expects("true") {
        names.push("an expression".to_owned());
    } else {
        names.extend(quoted(&["->", "=", "::", ":", ",", "|-", "["]));
        if expects("_") {
            names.push("a pattern".to_owned());
        } else if expects("name") && expects("(") {
            names.push("a type".to_owned());
        } else if expects("name") && names.is_empty() {
            names.push("a name".to_owned());
        }
    }
    if expects("|||") || names.is_empty() {
        names.push("the end of the file".to_owned());
    }
    match names.split_last() {
        Some((last, others @ [_, ..])) => format!("{} or {last}", others.join(", ")),
        _ => names.concat(),
    }
}

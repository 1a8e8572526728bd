//! The tokens of all the languages.

use std::array;

use logos::Logos;

use super::error::{Fault, Span};
use super::term::Language;
use super::{characters, hosc};

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[rustfmt::skip]
pub enum Token<'s> {
    #[regex("[A-Za-z][A-Za-z0-9_']*|_[A-Za-z0-9_']+")] Name(&'s str),
    #[regex("[0-9]+")] Int(&'s str),

    #[token("begin")] Begin,
    #[token("callcc")] Callcc,
    #[token("diverge")] Diverge,
    #[token("do")] Do,
    #[token("done")] Done,
    #[token("else")] Else,
    #[token("end")] End,
    #[token("false")] False,
    #[token("fst")] Fst,
    #[token("fun")] #[token("λ")] #[token("𝜆")] Fun,
    #[token("if")] If,
    #[token("in")] In,
    #[token("let")] Let,
    #[token("list")] List,
    #[token("match")] Match,
    #[token("mod")] Mod,
    #[token("not")] Not,
    #[token("rec")] Rec,
    #[token("ref")] Ref,
    #[token("snd")] Snd,
    #[token("then")] Then,
    #[token("throw")] Throw,
    #[token("to")] To,
    #[token("true")] True,
    #[token("while")] While,
    #[token("with")] With,
    #[token("_bot_")] Bot,
    #[token("_print_")] Print,
    #[token("_sync_")] Sync,

    #[token("_")] Underscore,
    #[token("(")] OpenParen,
    #[token(")")] CloseParen,
    #[token("[")] OpenBracket,
    #[token("]")] CloseBracket,
    #[token("[.]")] Hole,
    #[token(",")] Comma,
    #[token(";")] Semicolon,
    #[token(":")] Colon,
    #[token(".")] Dot,
    #[token("|")] Bar,
    #[token("->")] #[token("→")] Arrow,
    #[token("|-")] #[token("⊢")] Turnstile,
    #[token("|||")] Separator,
    #[token("!")] Bang,
    #[token(":=")] Assign,
    #[token("::")] Cons,
    #[token("||")] Or,
    #[token("&&")] And,
    #[token("=>")] #[token("==>")] Implies,
    #[token("=")] Equal,
    #[token("==")] DoubleEqual,
    #[token("<>")] #[token("≠")] NotEqual,
    #[token("!=")] BangEqual,
    #[token("<")] Less,
    #[token("<=")] #[token("≤")] #[token("⩽")] LessEq,
    #[token(">")] Greater,
    #[token(">=")] #[token("≥")] #[token("⩾")] GreaterEq,
    #[token("+")] Plus,
    #[token("-")] #[token("−")] Minus,
    #[token("*")] #[token("×")] Star,
    #[token("/")] Slash,

    /// A whole `{ ... }` in Hobbit's language.
    Hint,
    /// The `[` of `[i/n]` or `[i/n := v]` in Hobbit's language.
    OpenIndex,
    /// The `_sync_` of `_sync_ ()` or `_sync_ { ... } ()`, which observes nothing.
    IgnoredSync,

    // The rest are only in today's `.hosc`.

    /// A module's value, as in `List.map`.
    Path(&'s str),
    /// A capitalised word.
    Constructor(&'s str),
    TypeVariable(&'s str),
    /// With its quotes and escapes.
    String(&'s str),
    /// A keyword or a symbol that the other languages lack.
    Reserved(&'s str),
    /// A piece of OCaml that has no meaning here, with what to say about it.
    Unsupported(&'static str),
}

impl Token<'_> {
    /// Whether this is a keyword of other languages only, and so a plain name.
    fn is_name_in(self, language: Language) -> bool {
        use Token::*;
        match language {
            Language::Current | Language::Ocaml => matches!(
                self,
                List | Bot | Print | Sync | Callcc | Fst | Not | Ref | Snd
            ),
            Language::Released => matches!(self, List | Bot | Print | Sync),
            Language::Bils => matches!(self, Callcc | Diverge | Do | Done | Throw | To | While),
        }
    }
}

/// A token between its start and its end.
pub type Lexeme<'s> = (usize, Token<'s>, usize);

/// The tokens of the text, without its spaces and comments.
pub fn tokenize(text: &str, language: Language) -> Result<Vec<Lexeme<'_>>, Fault> {
    let mut scanner = Scanner {
        text,
        at: 0,
        language,
    };
    let mut lexemes = Vec::new();
    while let Some(first) = scanner.skip_blanks()? {
        let start = scanner.at;
        let token = scanner.token(first)?;
        lexemes.push((start, token, scanner.at));
    }
    if language == Language::Bils {
        look_ahead(&mut lexemes);
    }
    Ok(lexemes)
}

/// Marks the tokens whose meaning takes more lookahead than the parser has.
fn look_ahead(lexemes: &mut [Lexeme]) {
    use Token::*;
    for at in 0..lexemes.len() {
        let next: [Token; 5] = array::from_fn(|n| lexemes.get(at + n).map_or(End, |next| next.1));
        lexemes[at].1 = match next[..] {
            [OpenBracket, Int(_), Slash, Int(_), CloseBracket | Assign] => OpenIndex,
            [Sync, OpenParen, CloseParen, ..] | [Sync, Hint, OpenParen, CloseParen, ..] => {
                IgnoredSync
            }
            _ => continue,
        };
    }
}

/// Handles what depends on the language or is not regular, and leaves the rest to logos.
struct Scanner<'s> {
    text: &'s str,
    at: usize,
    language: Language,
}

impl<'s> Scanner<'s> {
    fn rest(&self) -> &'s str {
        &self.text[self.at..]
    }

    fn span(&self, length: usize) -> Span {
        Span::new(self.at, self.at + length)
    }

    /// Moves past spaces and comments to the next character, if there is one.
    fn skip_blanks(&mut self) -> Result<Option<char>, Fault> {
        loop {
            let rest = self.rest();
            match rest.chars().next() {
                Some(c) if c.is_whitespace() || c == '\u{feff}' => self.at += c.len_utf8(),
                Some('(') if rest.starts_with("(*") => self.skip_comment()?,
                Some('#') if self.language == Language::Bils => {
                    self.at += rest.find('\n').unwrap_or(rest.len());
                }
                next => return Ok(next),
            }
        }
    }

    fn skip_comment(&mut self) -> Result<(), Fault> {
        let opening = self.span(2);
        let (nests, mut depth) = (self.language != Language::Bils, 0_usize);
        loop {
            match self.text.as_bytes()[self.at..] {
                [b'(', b'*', ..] => {
                    depth = if nests { depth + 1 } else { 1 };
                    self.at += 2;
                }
                [b'*', b')', ..] => {
                    depth -= 1;
                    self.at += 2;
                    if depth == 0 {
                        return Ok(());
                    }
                }
                [_, ..] => self.at += 1,
                [] => return Err(opening.fault("this comment is never closed with `*)`")),
            }
        }
    }

    fn skip_hint(&mut self) -> Result<(), Fault> {
        let opening = self.span(1);
        while let Some(c) = self.skip_blanks()? {
            self.at += c.len_utf8();
            if c == '}' {
                return Ok(());
            }
        }
        Err(opening.fault("this hint is never closed with `}`"))
    }

    fn token(&mut self, first: char) -> Result<Token<'s>, Fault> {
        if self.language == Language::Bils {
            if first == '{' {
                return self.skip_hint().map(|()| Token::Hint);
            }
            // In `|||_int`, the underscore is not the start of a name.
            if first == '_'
                && self.text[..self.at].ends_with("|||")
                && !self.rest().starts_with("_bot_")
            {
                self.at += 1;
                return Ok(Token::Underscore);
            }
        }
        if self.language == Language::Current {
            let special = hosc::token(self.rest(), self.at)?;
            if let Some((token, length)) = special {
                self.at += length;
                return Ok(token);
            }
        }
        let mut lexer = Token::lexer(self.rest());
        let Some(Ok(token)) = lexer.next() else {
            let cause = characters::complaint(first, self.language);
            return Err(self.span(first.len_utf8()).fault(cause));
        };
        self.at += lexer.slice().len();
        Ok(if token.is_name_in(self.language) {
            Token::Name(lexer.slice())
        } else {
            token
        })
    }
}

//! The parser of today's `.hosc`, by recursive descent.
//!
//! It is not generated, as the others are, because an LR grammar has to repeat every operator for
//! each way that an expression can end, and for OCaml's forms that takes minutes to build.

mod atoms;
mod binders;
mod derived;
mod modules;
mod operators;
mod patterns;
mod tokens;
mod types;

use rustc_hash::FxHashSet;

pub use tokens::token;

use super::error::{Fault, Span, quote};
use super::lexer::{Lexeme, Token};
use super::parser::UNFILLED;
use super::prelude::primitive;
use super::surface::{File, FreeVariable, NodeId, Tree};
use super::written::Word;
use super::{limits, unsupported};

type Parse<T> = Result<T, Fault>;

/// Parses a whole file into the tree.
pub fn parse<'s>(text: &'s str, lexemes: Vec<Lexeme<'s>>, tree: &mut Tree<'s>) -> Parse<File<'s>> {
    let mut parser = Parser {
        text,
        lexemes,
        at: 0,
        tree,
        depth: 0,
        ready: None,
        reclaimed: FxHashSet::default(),
    };
    parser.file()
}

struct Parser<'t, 's> {
    text: &'s str,
    lexemes: Vec<Lexeme<'s>>,
    at: usize,
    tree: &'t mut Tree<'s>,
    depth: usize,
    /// An atom that has been parsed already, and comes before the next token.
    ready: Option<NodeId>,
    /// The keywords of OCaml that the text has bound as variables.
    reclaimed: FxHashSet<&'s str>,
}

impl<'s> Parser<'_, 's> {
    fn file(&mut self) -> Parse<File<'s>> {
        let mut types = Vec::new();
        loop {
            if self.sees(Token::Reserved("type")) {
                types.push(self.type_group()?);
            } else if self.sees(Token::Reserved("exception")) {
                types.push(self.exception_group()?);
            } else if !self.eat(Token::Reserved(";;")) {
                break;
            }
        }
        let free = self.free_variables()?;
        let left = self.term()?;
        let right = self.after(Token::Separator, Self::term)?;
        if self.peek().is_some() {
            return Err(self.unexpected(match right {
                None => "`|||`, an operator or the end of the file",
                Some(_) => "an operator or the end of the file",
            }));
        }
        Ok(File {
            types,
            ..File::new(free, left, right)
        })
    }

    fn term(&mut self) -> Parse<NodeId> {
        let term = self.module_or_sequence()?;
        self.eat(Token::Reserved(";;"));
        Ok(term)
    }

    fn free_variables(&mut self) -> Parse<Vec<FreeVariable<'s>>> {
        if self.eat(Token::Turnstile) || self.peek_at(1) != Some(Token::Colon) {
            return Ok(Vec::new());
        }
        let free = self.separated(Token::Comma, |parser| {
            let name = parser.binder()?;
            if primitive(name.text).is_some() {
                let cause = format!(
                    "a free variable cannot be called {}, which contexts need",
                    quote(name.text)
                );
                return Err(name.span.fault(cause));
            }
            parser.expect(Token::Colon, "`:`")?;
            let (ty, span) = (parser.ty()?, parser.since(name.span.start));
            Ok(FreeVariable {
                name: name.text,
                ty,
                span,
            })
        })?;
        self.expect(Token::Turnstile, "`,` or `|-`")?;
        Ok(free)
    }

    fn peek(&self) -> Option<Token<'s>> {
        self.peek_at(0)
    }

    fn peek_at(&self, ahead: usize) -> Option<Token<'s>> {
        Some(self.lexemes.get(self.at + ahead)?.1)
    }

    fn sees(&self, token: Token) -> bool {
        self.peek() == Some(token)
    }

    /// Where the next token is, or the end of the last one.
    fn span(&self) -> Span {
        match self.lexemes.get(self.at) {
            Some(&(start, _, end)) => Span { start, end },
            None => self.since(self.lexemes[self.at - 1].2),
        }
    }

    /// From `start` to the end of the last token taken.
    fn since(&self, start: usize) -> Span {
        Span::new(start, self.lexemes[self.at - 1].2)
    }

    /// Moves past the next token.
    fn take(&mut self) -> Word<'s> {
        let span = self.span();
        self.at += 1;
        let text = &self.text[span.start..span.end];
        Word::new(text, span)
    }

    fn eat(&mut self, token: Token) -> bool {
        let is_next = self.sees(token);
        self.at += usize::from(is_next);
        is_next
    }

    /// Takes a `|`. In `|-1`, the lexer has joined it to the sign.
    fn eat_bar(&mut self) -> bool {
        if self.sees(Token::Turnstile) && self.text[self.span().start..].starts_with('|') {
            let (start, _, end) = self.lexemes[self.at];
            self.lexemes[self.at] = (start + 1, Token::Minus, end);
            return true;
        }
        self.eat(Token::Bar)
    }

    fn expect(&mut self, token: Token, expected: &str) -> Parse<()> {
        match self.eat(token) {
            true => Ok(()),
            false => Err(self.unexpected(expected)),
        }
    }

    /// Takes a name that is not capitalised.
    fn name(&mut self, expected: &str) -> Parse<Word<'s>> {
        match self.peek() {
            Some(Token::Name(_)) => Ok(self.take()),
            _ => Err(self.unexpected(expected)),
        }
    }

    /// Takes a name that is capitalised.
    fn capitalised(&mut self, what: &str) -> Parse<Word<'s>> {
        match self.peek() {
            Some(Token::Constructor(_)) => Ok(self.take()),
            _ => Err(self.unexpected(&format!("{what}, which starts with a capital letter"))),
        }
    }

    /// Takes the name of a new variable.
    fn binder(&mut self) -> Parse<Word<'s>> {
        let name = self.name("a variable's name, which starts with a small letter")?;
        self.reclaim(name);
        Ok(name)
    }

    fn reclaim(&mut self, name: Word<'s>) {
        if unsupported::keyword(name.text).is_some() {
            self.reclaimed.insert(name.text);
        }
    }

    /// An item, if this token comes first.
    fn after<T>(
        &mut self,
        token: Token,
        item: impl FnOnce(&mut Self) -> Parse<T>,
    ) -> Parse<Option<T>> {
        self.eat(token).then(|| item(self)).transpose()
    }

    /// One item or more.
    fn separated<T>(
        &mut self,
        by: Token,
        mut item: impl FnMut(&mut Self) -> Parse<T>,
    ) -> Parse<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(by) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// One item or more with `;` between them or after each, and then the closing token.
    fn closed_by<T>(
        &mut self,
        closer: Token,
        expected: &str,
        mut item: impl FnMut(&mut Self) -> Parse<T>,
    ) -> Parse<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(Token::Semicolon) && !self.sees(closer) {
            items.push(item(self)?);
        }
        self.expect(closer, expected)?;
        Ok(items)
    }

    /// Runs one level of the descent. Lowering applies the exact limit; this one bounds the stack,
    /// and allows for an operand that is a level once for itself and once for its parentheses.
    fn nested<T>(&mut self, level: impl FnOnce(&mut Self) -> Parse<T>) -> Parse<T> {
        if self.depth > 2 * (limits::EXPR_DEPTH + limits::SHAPE_DEPTH) {
            return Err(self.span().fault(limits::too_deep()));
        }
        self.depth += 1;
        let parsed = limits::with_stack(|| level(self));
        self.depth -= 1;
        parsed
    }

    /// The error for a next token that is not what was expected.
    fn unexpected(&self, expected: &str) -> Fault {
        let span = self.span();
        let Some(token) = self.peek() else {
            return span.fault(format!("unexpected end of file; expected {expected}"));
        };
        let found = quote(&self.text[span.start..span.end]);
        let advice = match token {
            Token::Unsupported(cause) => cause,
            Token::Hole => UNFILLED,
            Token::Implies if expected.contains("`->`") => "type `->`",
            Token::DoubleEqual if expected.contains("`=`") => "type `=`",
            Token::Underscore
                if expected.contains("expression") || expected.contains("operator") =>
            {
                "it stands for an unused value, and is not a variable"
            }
            Token::Reserved("type") => {
                "types are declared at the top of the file, before the free variables and the terms"
            }
            Token::Reserved("struct" | "module") => unsupported::MODULES,
            Token::Reserved("exception") if expected.contains("pattern") => {
                "a match cannot handle exceptions; put it inside `try ... with`"
            }
            Token::Reserved("exception") => {
                "exceptions are declared at the top of the file, or with `let exception`"
            }
            Token::Reserved("<-") => {
                "it sets a field, as in `r.f <- e`; set a reference with `:=`, or compare with `< -`"
            }
            Token::Dot
                if matches!(
                    self.lexemes[self.at.saturating_sub(1)].1,
                    Token::Constructor(_)
                ) =>
            {
                unsupported::MODULES
            }
            Token::Reserved(word)
                if word.starts_with(char::is_alphabetic)
                    && (expected.contains("name") || expected.contains("pattern")) =>
            {
                return span.fault(format!("unexpected keyword {found}; expected {expected}"));
            }
            _ => return span.fault(format!("unexpected {found}; expected {expected}")),
        };
        span.fault(format!("unexpected {found}; {advice}"))
    }
}

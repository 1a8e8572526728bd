//! Modules, which are whole terms, and the `let module` by which a context opens one.

use super::{Parse, Parser};
use crate::syntax::lexer::Token;
use crate::syntax::surface::{Item, Kind, Module, NodeId, Specification};
use crate::syntax::written::{TypeBody, TypeDefinition};

const DECLARE_OUTSIDE: &str =
    "declare it at the top of the file, so that both terms and the context share it";

impl<'s> Parser<'_, 's> {
    /// A module if one comes next, and otherwise an expression.
    pub(super) fn module_or_sequence(&mut self) -> Parse<NodeId> {
        if !self.sees(Token::OpenParen) || self.peek_at(1) != Some(Token::Reserved("struct")) {
            return self.sequence();
        }
        let start = self.take().span.start;
        self.take();
        let items = self.until_end(Self::item)?;
        self.expect(Token::Colon, "`:` and the module's signature")?;
        self.expect(Token::Reserved("sig"), "`sig`")?;
        let signature = self
            .until_end(Self::specifications)?
            .into_iter()
            .flatten()
            .collect();
        self.expect(Token::CloseParen, "`)`")?;
        let module = Module { items, signature };
        Ok(self
            .tree
            .add(self.since(start), Kind::Module(module.into())))
    }

    /// What follows `let` in `let module M = … in …`.
    pub(super) fn let_module(&mut self, start: usize) -> Parse<NodeId> {
        self.take();
        let name = self.capitalised("the module's name")?;
        self.expect(Token::Equal, "`=`")?;
        let module = self.module_or_sequence()?;
        self.expect(Token::In, "`in`")?;
        let body = self.sequence()?;
        Ok(self
            .tree
            .add_from(start, body, Kind::LetModule(name, module, body)))
    }

    fn until_end<T>(&mut self, item: fn(&mut Self) -> Parse<T>) -> Parse<Vec<T>> {
        let mut items = Vec::new();
        while !self.eat(Token::End) {
            if !self.eat(Token::Reserved(";;")) {
                items.push(item(self)?);
            }
        }
        Ok(items)
    }

    fn item(&mut self) -> Parse<Item<'s>> {
        match self.peek() {
            Some(Token::Reserved("type")) => Ok(Item::Types(self.type_group()?)),
            Some(Token::Reserved("exception")) => Ok(Item::Exception(self.exception()?)),
            Some(Token::Let) => {
                self.take();
                let (is_recursive, bindings) = self.bindings()?;
                Ok(Item::Values {
                    is_recursive,
                    bindings,
                })
            }
            _ => Err(self.unexpected("`let`, `type`, `exception` or `end`")),
        }
    }

    fn specifications(&mut self) -> Parse<Vec<Specification<'s>>> {
        if self.eat(Token::Reserved("type")) {
            return self.separated(Token::Reserved("and"), Self::type_specification);
        } else if self.sees(Token::Reserved("exception")) {
            let cause = format!("a signature cannot have an exception; {DECLARE_OUTSIDE}");
            return Err(self.span().fault(cause));
        }
        self.expect(Token::Reserved("val"), "`val`, `type` or `end`")?;
        let name = self.name("the value's name")?;
        self.expect(Token::Colon, "`:`")?;
        Ok(vec![Specification::Value(name, self.ty()?)])
    }

    fn type_specification(&mut self) -> Parse<Specification<'s>> {
        let (name, parameters) = self.type_head()?;
        if !self.eat(Token::Equal) {
            return Ok(Specification::Abstract(name, parameters.len()));
        }
        match self.type_body()? {
            body @ TypeBody::Alias(_) => Ok(Specification::Alias(TypeDefinition {
                name,
                parameters,
                body,
            })),
            _ => Err(name.span.fault(format!(
                "a signature cannot define a variant or a record; {DECLARE_OUTSIDE}"
            ))),
        }
    }
}

//! Types and their declarations.

use super::{Parse, Parser};
use crate::syntax::lexer::Token;
use crate::syntax::unsupported;
use crate::syntax::written::{
    Member, TypeBody, TypeDefinition, TypeGroup, TypeKind, Word, WrittenType,
};

impl<'s> Parser<'_, 's> {
    /// `: type`, if that comes next.
    pub(super) fn annotation(&mut self) -> Parse<Option<WrittenType<'s>>> {
        self.after(Token::Colon, Self::ty)
    }

    pub(super) fn ty(&mut self) -> Parse<WrittenType<'s>> {
        self.nested(|parser| {
            let mut parts = parser.separated(Token::Star, Self::applied_type)?;
            let from = match parts.len() {
                1 => parts.remove(0),
                _ => WrittenType::tuple(parts)?,
            };
            match parser.after(Token::Arrow, Self::ty)? {
                Some(to) => WrittenType::function(from, to),
                None => Ok(from),
            }
        })
    }

    /// A type with no `*` or `->` outside parentheses.
    pub(super) fn applied_type(&mut self) -> Parse<WrittenType<'s>> {
        let mut ty = self.atomic_type()?;
        // A name before `:` starts the next field, or the free variables.
        while matches!(self.peek(), Some(Token::Name(_) | Token::Path(_)))
            && self.peek_at(1) != Some(Token::Colon)
        {
            ty = WrittenType::named(self.type_name()?, vec![ty])?;
        }
        Ok(ty)
    }

    fn atomic_type(&mut self) -> Parse<WrittenType<'s>> {
        let refuse = |cause| Err(self.span().fault(cause));
        match (self.peek(), self.peek_at(1)) {
            (Some(Token::TypeVariable(_)), Some(Token::Dot | Token::TypeVariable(_)))
            | (Some(Token::Reserved("type")), Some(Token::Name(_))) => {
                refuse("explicitly polymorphic and locally abstract types are not supported")
            }
            (Some(Token::Less), _) => refuse(unsupported::OBJECTS),
            (Some(Token::TypeVariable(name)), _) => Ok(WrittenType::leaf(
                TypeKind::Variable(name),
                self.take().span,
            )),
            (Some(Token::Underscore), _) => Ok(WrittenType::leaf(TypeKind::Any, self.take().span)),
            (Some(Token::Name(_)), Some(Token::Colon)) => refuse(unsupported::LABELS),
            (Some(Token::OpenBracket), Some(Token::Unsupported(cause))) => refuse(cause),
            (Some(Token::OpenParen), _) => {
                self.take();
                let mut types = self.separated(Token::Comma, Self::ty)?;
                self.expect(Token::CloseParen, "`)`")?;
                match types.len() {
                    1 => Ok(types.remove(0)),
                    _ if !matches!(self.peek(), Some(Token::Name(_) | Token::Path(_))) => {
                        Err(self.unexpected("the name of a type that takes these arguments; a tuple type is written with `*`"))
                    }
                    _ => WrittenType::named(self.type_name()?, types),
                }
            }
            _ => WrittenType::named(self.type_name()?, Vec::new()),
        }
    }

    fn type_name(&mut self) -> Parse<Word<'s>> {
        match self.peek() {
            Some(Token::Path(_)) => Ok(self.take()),
            _ => self.name("a type"),
        }
    }

    /// `type … and …`.
    pub(super) fn type_group(&mut self) -> Parse<TypeGroup<'s>> {
        let first = self.at;
        self.take();
        let definitions = self.separated(Token::Reserved("and"), Self::type_definition)?;
        Ok(self.group(first, definitions))
    }

    /// `exception …`, at the top of a file.
    pub(super) fn exception_group(&mut self) -> Parse<TypeGroup<'s>> {
        let (first, exception) = (self.at, self.exception()?);
        let definition = TypeDefinition {
            name: exception.name,
            parameters: Vec::new(),
            body: TypeBody::Exception(exception),
        };
        Ok(self.group(first, vec![definition]))
    }

    /// `exception E`, or `exception E of t`.
    pub(super) fn exception(&mut self) -> Parse<Member<'s>> {
        self.take();
        self.declared_constructor()
    }

    /// The definitions that have been read from the token `first` on.
    fn group(&self, first: usize, definitions: Vec<TypeDefinition<'s>>) -> TypeGroup<'s> {
        // The bar before a first constructor is optional, so none is kept.
        let lexemes = self.lexemes[first..self.at]
            .iter()
            .filter(|lexeme| lexeme.1 != Token::Bar);
        let tokens = lexemes
            .map(|&(start, _, end)| &self.text[start..end])
            .collect();
        TypeGroup {
            definitions,
            span: self.since(self.lexemes[first].0),
            tokens,
        }
    }

    fn type_definition(&mut self) -> Parse<TypeDefinition<'s>> {
        let (name, parameters) = self.type_head()?;
        if matches!(self.peek(), Some(Token::Reserved(";;" | "type" | "and"))) {
            let cause = "only a signature can leave a type abstract; define this one with `=`";
            return Err(name.span.fault(cause));
        }
        self.expect(Token::Equal, "`=`")?;
        let body = self.type_body()?;
        Ok(TypeDefinition {
            name,
            parameters,
            body,
        })
    }

    /// The name of the type being declared, and its parameters.
    pub(super) fn type_head(&mut self) -> Parse<(Word<'s>, Vec<Word<'s>>)> {
        if self.sees(Token::Name("nonrec")) && self.peek_at(1) != Some(Token::Equal) {
            return Err(self.span().fault("`nonrec` is not supported"));
        }
        let mut parameters = Vec::new();
        if self.eat(Token::OpenParen) {
            parameters = self.separated(Token::Comma, Self::type_parameter)?;
            self.expect(Token::CloseParen, "`,` or `)`")?;
        } else if matches!(
            self.peek(),
            Some(Token::TypeVariable(_) | Token::Plus | Token::Minus | Token::Underscore)
        ) {
            parameters.push(self.type_parameter()?);
        }
        let name = self.name("the type's name, which starts with a small letter")?;
        Ok((name, parameters))
    }

    pub(super) fn type_body(&mut self) -> Parse<TypeBody<'s>> {
        Ok(match self.peek() {
            Some(Token::Name("private")) => {
                return Err(self.span().fault("private types are not supported"));
            }
            Some(Token::Bar | Token::Constructor(_)) => {
                self.eat(Token::Bar);
                TypeBody::Variant(self.separated(Token::Bar, Self::declared_constructor)?)
            }
            Some(Token::Reserved("{")) => {
                self.take();
                TypeBody::Record(self.closed_by(
                    Token::Reserved("}"),
                    "`;` or `}`",
                    Self::declared_field,
                )?)
            }
            _ => TypeBody::Alias(self.ty()?),
        })
    }

    fn type_parameter(&mut self) -> Parse<Word<'s>> {
        match self.peek() {
            Some(Token::TypeVariable(_) | Token::Underscore) => Ok(self.take()),
            Some(Token::Plus | Token::Minus) => {
                Err(self.span().fault("variance annotations are not supported"))
            }
            _ => Err(self.unexpected("a type variable")),
        }
    }

    fn declared_constructor(&mut self) -> Parse<Member<'s>> {
        let name = self.capitalised("a constructor")?;
        let cause = match (self.peek(), self.peek_at(1)) {
            (Some(Token::Colon), _) => "generalised algebraic data types (GADTs) are not supported",
            (Some(Token::Reserved("of")), Some(Token::Reserved("{"))) => {
                "inline records are not supported; declare the record as a type of its own"
            }
            _ => {
                let ty = self.after(Token::Reserved("of"), Self::ty)?;
                return Ok(Member {
                    name,
                    ty,
                    is_mutable: false,
                });
            }
        };
        Err(name.span.fault(cause))
    }

    fn declared_field(&mut self) -> Parse<Member<'s>> {
        let is_mutable = self.eat(Token::Reserved("mutable"));
        let name = self.name("a field's name")?;
        self.expect(Token::Colon, "`:`")?;
        let ty = Some(self.ty()?);
        Ok(Member {
            name,
            ty,
            is_mutable,
        })
    }
}

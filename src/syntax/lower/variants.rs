//! Constructors, of variants and of exceptions.

use super::Lowering;
use crate::syntax::declared::{EXN, wrong_count};
use crate::syntax::error::{Span, quote};
use crate::syntax::surface::{Kind, NodeId};
use crate::syntax::term::Language;
use crate::syntax::unify::Ty;
use crate::syntax::written::Word;
use crate::syntax::{ConstructorId, Error, Expr, ExprId, VarId};

/// A constructor or an exception.
#[derive(Clone, Copy)]
pub(super) struct Maker {
    pub meaning: Made,
    pub arity: usize,
    /// The type that it makes, and its argument's.
    pub whole: Ty,
    pub part: Ty,
}

#[derive(Clone, Copy)]
pub(super) enum Made {
    Variant(ConstructorId),
    /// A local exception, by the variable that identifies it.
    Local(VarId),
}

impl<'s> Lowering<'_, 's> {
    /// The expected type's constructor of this name, or else the latest one; then its type, and its
    /// argument's.
    fn constructor(
        &mut self,
        name: Word<'s>,
        expected: Ty,
    ) -> Result<(ConstructorId, Ty, Ty), Error> {
        let (declared, known) = (&self.inference.declared, self.known(expected, false));
        let in_type = |declaration| {
            let number = declared.position(declaration, name.text)? as u32;
            Some(ConstructorId {
                declaration,
                number,
            })
        };
        let found = match known {
            Some(id) => in_type(id),
            None if name.meant.ty.is_some() => declared.owner(name).and_then(in_type),
            None if self.input.language == Language::Ocaml => None,
            // The prelude comes before all of the file's declarations.
            None if self.is_in_prelude() => {
                in_type(EXN).or_else(|| in_type(declared.owners(name.text).first()?.0))
            }
            None => declared.latest_constructor(name.text),
        };
        let id = found.ok_or_else(|| self.no_member(name, false, known))?;
        let (whole, arguments) = self.instance(id.declaration);
        Ok((
            id,
            whole,
            self.member_type(id.declaration, id.number as usize, &arguments),
        ))
    }

    /// What a constructor's name stands for, where a value of this type is expected.
    pub(super) fn maker(&mut self, name: Word<'s>, expected: Ty) -> Result<Maker, Error> {
        if self.input.language == Language::Ocaml {
            let is_exception =
                (self.known(expected, false)).map_or(name.meant.ty.is_none(), |id| id == EXN);
            if is_exception {
                let found = name
                    .meant
                    .exception
                    .and_then(|it| self.numbered_exceptions.get(&it));
                return found
                    .copied()
                    .ok_or_else(|| self.no_member(name, false, None));
            }
        } else if let Some((binder, arity)) = self.local_exception(name, expected) {
            return Ok(Maker {
                meaning: Made::Local(binder.var),
                arity,
                whole: self.inference.declared.exn(),
                part: binder.ty,
            });
        }
        let (id, whole, part) = self.constructor(name, expected)?;
        Ok(Maker {
            meaning: Made::Variant(id),
            arity: self.inference.declared.data(id.declaration).members[id.number as usize].arity,
            whole,
            part,
        })
    }

    /// One argument may stand for a tuple of several, and a tuple for one.
    pub(super) fn check_arity(
        &self,
        name: Word,
        arity: usize,
        given: usize,
        span: Span,
    ) -> Result<(), Error> {
        if arity == given || arity.min(given) == 1 {
            return Ok(());
        }
        let name = format!("the constructor {}", quote(name.text));
        Err(self.error(span, wrong_count(&name, arity, given)))
    }

    #[inline(never)]
    pub(super) fn variant(
        &mut self,
        node: NodeId,
        name: Word<'s>,
        argument: Option<NodeId>,
        expected: Ty,
    ) -> Result<ExprId, Error> {
        let Maker {
            meaning,
            arity,
            whole,
            part,
        } = self.maker(name, expected)?;
        let given = argument.map_or(0, |given| match &self.input.tree[given].kind {
            Kind::Tuple(parts) => parts.len(),
            _ => 1,
        });
        self.check_arity(name, arity, given, self.input.tree[node].span)?;
        self.expect(node, whole, expected)?;
        let argument = argument
            .map(|given| self.check_with_defaults(given, part))
            .transpose()?;
        let constructor = match meaning {
            Made::Variant(constructor) => self.inference.declared.written_as(constructor),
            Made::Local(var) => {
                let argument = argument.unwrap_or_else(|| self.add(Expr::Unit));
                return Ok(self.add(Expr::Exception(var, argument)));
            }
        };
        Ok(self.add_typed(
            Expr::Variant {
                constructor,
                instance: None,
                argument,
            },
            whole,
        ))
    }
}

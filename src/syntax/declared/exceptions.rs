//! The exceptions that the terms share with their context. They are the constructors of `exn`.

use super::{Declared, Member, TypeVariables};
use crate::syntax::error::{Fault, quote};
use crate::syntax::unify::{Ty, TypeGraph};
use crate::syntax::written;
use crate::syntax::{ConstructorId, DeclarationId};

/// It is declared next after `option`.
pub const EXN: DeclarationId = DeclarationId(1);

/// The last stands for those that only the context can name, and no source can write it.
const BUILT_IN: [(&str, Option<Ty>); 5] = [
    ("Exit", None),
    ("Not_found", None),
    ("Failure", Some(Ty::STRING)),
    ("Invalid_argument", Some(Ty::STRING)),
    ("_", Some(Ty::INT)),
];

impl<'s> Declared<'s> {
    pub(super) fn declare_exn(&mut self, graph: &mut TypeGraph) {
        self.add_data(graph, "exn", super::Sort::Variant, Vec::new());
        for (name, argument) in BUILT_IN {
            let member = Member::constructor(name, argument.iter().len());
            self.add_exception(member, argument.unwrap_or(Ty::UNIT));
        }
    }

    /// The type `exn`.
    pub fn exn(&self) -> Ty {
        self.data(EXN).whole
    }

    /// Declares one of the file's exceptions.
    pub(super) fn declare_exception(
        &mut self,
        graph: &mut TypeGraph,
        written: &written::Member<'s>,
    ) -> Result<(), Fault> {
        let name = written.name;
        if self.exceptions.contains_key(name.text) {
            let cause = format!("the exception {} is already declared", quote(name.text));
            return Err(name.span.fault(cause));
        }
        let (member, part) = self.member(graph, written, &mut TypeVariables::default())?;
        self.add_exception(member, part);
        Ok(())
    }

    /// The arity and the argument's type of an exception that a term declares.
    pub fn local_exception(
        &mut self,
        graph: &mut TypeGraph,
        written: &written::Member<'s>,
    ) -> Result<(usize, Ty), Fault> {
        let (member, part) = self.member(graph, written, &mut TypeVariables::default())?;
        self.local_arguments.push(part);
        Ok((member.arity, part))
    }

    fn add_exception(&mut self, member: Member<'s>, part: Ty) {
        let (later, data) = (self.data.len() as u32, &mut self.data[EXN.0 as usize]);
        self.exceptions
            .insert(member.name, (data.members.len(), later));
        data.members.push(member);
        data.parts.push(part);
    }

    /// The latest constructor or exception of this name.
    pub fn latest_constructor(&self, name: &str) -> Option<ConstructorId> {
        let owner = self.owners(name).last().copied();
        let is_later = |&&(_, later): &&(usize, u32)| owner.is_none_or(|(id, _)| id.0 < later);
        let exception = self
            .exceptions
            .get(name)
            .filter(is_later)
            .map(|it| (EXN, it.0));
        let (declaration, at) = exception.or(owner)?;
        Some(ConstructorId {
            declaration,
            number: at as u32,
        })
    }

    /// Whether the file has declared an exception, or a term has.
    pub fn has_exceptions(&self) -> bool {
        self.exceptions.len() > BUILT_IN.len() || !self.local_arguments.is_empty()
    }
}

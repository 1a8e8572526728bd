//! The exceptions that the terms share with their context. They are the constructors of `exn`.

use super::{Declared, Member, TypeVariables, built_in_word};
use crate::syntax::error::{Fault, quote};
use crate::syntax::unify::{Ty, TypeGraph};
use crate::syntax::written;
use crate::syntax::{ConstructorId, DeclarationId, Semantics};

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

/// What raises in OCaml, and diverges in the paper.
#[derive(Clone, Copy)]
pub enum Failure {
    Division,
    Match,
    Assertion,
}

impl Failure {
    const ALL: [Self; 3] = [Self::Division, Self::Match, Self::Assertion];

    /// Its exception. The place of a failure is not compared, so none has an argument.
    pub fn name(self) -> &'static str {
        match self {
            Self::Division => "Division_by_zero",
            Self::Match => "Match_failure",
            Self::Assertion => "Assert_failure",
        }
    }

    pub fn constructor(self) -> ConstructorId {
        ConstructorId {
            declaration: EXN,
            number: BUILT_IN.len() as u32 + self as u32,
        }
    }
}

impl<'s> Declared<'s> {
    pub(super) fn declare_exn(&mut self, graph: &mut TypeGraph, semantics: Semantics) {
        self.add_data(
            graph,
            built_in_word("exn"),
            super::Sort::Variant,
            Vec::new(),
        );
        for (name, argument) in BUILT_IN {
            let member = Member::constructor(name, argument.iter().len());
            self.add_exception(member, argument.unwrap_or(Ty::UNIT));
        }
        if semantics == Semantics::Ocaml {
            for failure in Failure::ALL {
                self.add_exception(Member::constructor(failure.name(), 0), Ty::UNIT);
            }
        }
        self.built_in_exceptions = self.exceptions.len();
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

    /// The exception that clients know by this name, which is added the first time.
    pub fn shared_exception(&mut self, name: &'s str, arity: usize, part: Ty) -> ConstructorId {
        if !self.exceptions.contains_key(name) {
            self.add_exception(Member::constructor(name, arity), part);
        }
        ConstructorId {
            declaration: EXN,
            number: self.exceptions[name].0 as u32,
        }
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
        self.exceptions.len() > self.built_in_exceptions || !self.local_arguments.is_empty()
    }
}

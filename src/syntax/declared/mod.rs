//! The declared types, and what the names of types, constructors and fields stand for.

mod exceptions;
mod group;
mod modules;
mod ocaml;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashMap;

use super::error::{Fault, Span, quote, suggest};
use super::limits::{RIVAL_RECORDS, with_stack};
use super::types::{BUILT_IN, Head};
use super::unify::{Ty, TypeGraph};
use super::written::{Number, TypeKind, Word, WrittenType};
use super::{Constructor, Declaration, DeclarationId, Label, Semantics, unsupported};

pub use exceptions::{EXN, Failure};
pub use modules::{Reading, Resolved};

/// It is declared first.
pub const OPTION: DeclarationId = DeclarationId(0);

/// What kind of type a declaration makes.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Sort {
    Variant,
    Record,
    /// It has no members.
    Abstract,
    /// A module's type, with its abstract types. Its members are its values.
    Signature(Vec<DeclarationId>),
}

/// A declared type that is no alias.
pub struct DataType<'s> {
    pub name: &'s str,
    pub sort: Sort,
    pub parameters: Vec<Ty>,
    /// The type, with its parameters as arguments.
    pub whole: Ty,
    pub members: Vec<Member<'s>>,
    /// The type of each member: `unit` for a constructor with no argument, and a reference for a
    /// mutable field.
    pub parts: Vec<Ty>,
    /// The declaration by which the core knows its values. Among OCaml modules that is the first
    /// with the same members, so that a module's values pass for those of its interface's type.
    pub written_as: DeclarationId,
}

impl DataType<'_> {
    /// Whether a value has all its members, and not one of them.
    pub fn is_record(&self) -> bool {
        matches!(self.sort, Sort::Record | Sort::Signature(_))
    }

    /// What a message calls its members.
    pub fn member_kind(&self) -> &'static str {
        if self.is_record() {
            "field"
        } else {
            "constructor"
        }
    }
}

/// A constructor or a field.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Member<'s> {
    pub name: &'s str,
    /// As in [`Constructor::arity`].
    pub arity: usize,
    pub is_mutable: bool,
}

impl<'s> Member<'s> {
    fn constructor(name: &'s str, arity: usize) -> Self {
        let is_mutable = false;
        Self {
            name,
            arity,
            is_mutable,
        }
    }
}

/// What a type's name stands for.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Meaning {
    /// With the number of its parameters.
    Head(Head, usize),
    /// Its parameters and its body.
    Alias(Vec<Ty>, Ty),
}

impl Meaning {
    fn parameters(&self) -> usize {
        match self {
            Self::Head(_, count) => *count,
            Self::Alias(parameters, _) => parameters.len(),
        }
    }

    fn apply(&self, graph: &mut TypeGraph, arguments: &[Ty]) -> Ty {
        match self {
            Self::Head(head, _) => graph.add(*head, arguments),
            Self::Alias(parameters, body) => graph.substitute(*body, parameters, arguments),
        }
    }
}

/// The type variables in scope, in the order that they were met.
pub type TypeVariables<'s> = IndexMap<&'s str, Ty>;

/// Whether a type is in a declaration, where all its variables must be parameters.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Site {
    Declaration,
    Annotation,
}

/// Every declaration so far.
#[derive(Default)]
pub struct Declared<'s> {
    data: Vec<DataType<'s>>,
    types: FxHashMap<&'s str, Meaning>,
    /// Each type that has a member of this name, the latest last, with the member's place in it.
    /// Constructors are capitalised and fields are not, so one table serves for both.
    members: FxHashMap<&'s str, Vec<(DeclarationId, usize)>>,
    /// Each alias's expansions by its body and arguments, so that one used twice is not doubled.
    expansions: FxHashMap<(Ty, Vec<Ty>), Ty>,
    /// Each exception's place in `exn`, and the number of the first type that was declared after it.
    exceptions: FxHashMap<&'s str, (usize, u32)>,
    /// The argument's type of each local exception.
    pub local_arguments: Vec<Ty>,
    /// What each group inside a structure has made of its names.
    inner_groups: FxHashMap<modules::Wording<'s>, Vec<Meaning>>,
    /// The signature of each module that a context has opened.
    modules: FxHashMap<&'s str, DeclarationId>,
    /// The types of OCaml modules.
    numbered: FxHashMap<Number, Meaning>,
    /// The declaration that each of those makes, unless it is an alias.
    numbered_data: FxHashMap<Number, DeclarationId>,
    /// The variant or record that each of those is, or is another name for.
    numbered_owners: FxHashMap<Number, DeclarationId>,
    labels: IndexSet<Label<&'s str>>,
    /// How many exceptions need no declaration.
    built_in_exceptions: usize,
}

impl<'s> Declared<'s> {
    /// The built-in types.
    pub fn new(graph: &mut TypeGraph, semantics: Semantics) -> Self {
        let mut declared = Declared::default();
        let built_in = BUILT_IN.map(|(name, head, count)| (name, Meaning::Head(head, count)));
        declared.types.extend(built_in);
        let item = graph.parameter();
        let option = declared.add_data(graph, built_in_word("option"), Sort::Variant, vec![item]);
        for (name, arity, part) in [("None", 0, Ty::UNIT), ("Some", 1, item)] {
            declared.add_member(option, Member::constructor(name, arity), part);
        }
        declared.declare_exn(graph, semantics);
        graph.compared_parameters.extend([vec![0], Vec::new()]);
        declared
    }

    fn add_data(
        &mut self,
        graph: &mut TypeGraph,
        name: Word<'s>,
        sort: Sort,
        parameters: Vec<Ty>,
    ) -> DeclarationId {
        let count = parameters.len();
        let id = self.add_nameless(graph, name.text, sort, parameters);
        self.give_name(name, Meaning::Head(Head::Data(id), count));
        self.numbered_data
            .extend(name.meant.ty.map(|number| (number, id)));
        id
    }

    fn give_name(&mut self, name: Word<'s>, meaning: Meaning) {
        match name.meant.ty {
            Some(number) => self.numbered.insert(number, meaning),
            None => self.types.insert(name.text, meaning),
        };
    }

    fn add_nameless(
        &mut self,
        graph: &mut TypeGraph,
        name: &'s str,
        sort: Sort,
        parameters: Vec<Ty>,
    ) -> DeclarationId {
        let id = DeclarationId(self.data.len() as u32);
        self.data.push(DataType {
            name,
            sort,
            whole: graph.add(Head::Data(id), &parameters),
            parameters,
            members: Vec::new(),
            parts: Vec::new(),
            written_as: id,
        });
        id
    }

    fn add_member(&mut self, id: DeclarationId, member: Member<'s>, part: Ty) {
        let data = &mut self.data[id.0 as usize];
        self.members
            .entry(member.name)
            .or_default()
            .push((id, data.members.len()));
        data.members.push(member);
        data.parts.push(part);
    }

    pub fn data(&self, id: DeclarationId) -> &DataType<'s> {
        &self.data[id.0 as usize]
    }

    /// The name of each variant and record.
    pub fn names(&self) -> Vec<String> {
        self.data.iter().map(|data| data.name.to_owned()).collect()
    }

    /// The variants and records, as the core has them.
    pub fn declarations(&self) -> Vec<Declaration> {
        let declaration = |data: &DataType| {
            let members = data.members.iter();
            let constructor = |member: &Member| Constructor {
                name: member.name.into(),
                arity: member.arity,
            };
            match data.is_record() {
                true => Declaration::Record(members.map(|member| member.name.into()).collect()),
                false => Declaration::Variant(members.map(constructor).collect()),
            }
        };
        self.data.iter().map(declaration).collect()
    }

    /// Whether this name still stands for this type.
    pub fn means(&self, name: &str, head: Head) -> bool {
        matches!(self.types.get(name), Some(Meaning::Head(found, _)) if *found == head)
    }

    /// The types that have a constructor or a field of this name, the latest last.
    pub fn owners(&self, name: &str) -> &[(DeclarationId, usize)] {
        self.members.get(name).map_or(&[], Vec::as_slice)
    }

    /// The place in this type of the member with this name.
    pub fn position(&self, id: DeclarationId, name: &str) -> Option<usize> {
        if id == EXN {
            return Some(self.exceptions.get(name)?.0);
        }
        let owners = self.owners(name);
        let found = owners.binary_search_by_key(&id.0, |owner| owner.0.0).ok()?;
        Some(owners[found].1)
    }

    /// The latest record that has all these fields and, if they are to be `complete`, no other.
    pub fn record_with(&self, fields: &[&str], complete: bool) -> Option<DeclarationId> {
        let rarest = fields
            .iter()
            .map(|field| self.owners(field))
            .min_by_key(|owners| owners.len())?;
        rarest
            .iter()
            .rev()
            .take(RIVAL_RECORDS)
            .map(|owner| owner.0)
            .find(|&id| {
                (!complete || self.data(id).members.len() == fields.len())
                    && fields
                        .iter()
                        .all(|field| self.position(id, field).is_some())
            })
    }

    /// The names of all the fields, or of all the constructors.
    pub fn member_names(&self, of_records: bool) -> impl Iterator<Item = &'s str> {
        let data = self.data.iter().filter(move |data| {
            data.sort
                == if of_records {
                    Sort::Record
                } else {
                    Sort::Variant
                }
        });
        data.flat_map(|data| data.members.iter().map(|member| member.name))
    }

    /// The type that is written. In an annotation, a new variable is added to `variables`.
    pub fn resolve(
        &mut self,
        graph: &mut TypeGraph,
        written: &WrittenType<'s>,
        variables: &mut TypeVariables<'s>,
        site: Site,
    ) -> Result<Ty, Fault> {
        let mut parts = Vec::new();
        for part in written.parts() {
            parts.push(with_stack(|| self.resolve(graph, part, variables, site))?);
        }
        Ok(match written.form {
            TypeKind::Any if site == Site::Annotation => graph.unknown(),
            TypeKind::Any => return Err(written.span.fault("a declaration cannot leave a type open with `_`")),
            TypeKind::Variable(name) if site == Site::Annotation => *variables.entry(name).or_insert_with(|| graph.unknown()),
            TypeKind::Variable(name) => *variables.get(name).ok_or_else(|| {
                let name = quote(name);
                written.span.fault(format!("the type variable {name} is not a parameter of this type; list it before the type's name"))
            })?,
            TypeKind::BuiltIn(head) => graph.add(head, &[]),
            TypeKind::Named(name, _) => self.apply(graph, name, parts, written.span)?,
            TypeKind::Tuple(_) => graph.add(Head::Tuple, &parts),
            TypeKind::Fun(label, _) => graph.add(self.arrow(label), &parts),
        })
    }

    fn apply(
        &mut self,
        graph: &mut TypeGraph,
        name: Word,
        arguments: Vec<Ty>,
        span: Span,
    ) -> Result<Ty, Fault> {
        let wanted = match self.meaning(name) {
            Some(meaning) if meaning.parameters() != arguments.len() => meaning.parameters(),
            Some(Meaning::Head(head, _)) => return Ok(graph.add(head, &arguments)),
            Some(Meaning::Alias(parameters, body)) => {
                let expansion = self.expansions.entry((body, arguments.clone()));
                return Ok(
                    *expansion.or_insert_with(|| graph.substitute(body, &parameters, &arguments))
                );
            }
            None => {
                let cause = format!("unknown type {}", quote(name.text));
                return Err(name.span.fault(match unsupported::type_name(name.text) {
                    Some(reason) => format!("{cause}: {reason}"),
                    None => suggest(cause, name.text, self.types.keys().copied()),
                }));
            }
        };
        let name = format!("the type {}", quote(name.text));
        Err(span.fault(wrong_count(&name, wanted, arguments.len())))
    }
}

fn built_in_word(text: &str) -> Word<'_> {
    Word::new(text, Span::new(0, 0))
}

/// What to say when `what` has the wrong number of arguments.
pub fn wrong_count(what: &str, wanted: usize, given: usize) -> String {
    let wanted = match wanted {
        0 => "no argument".to_owned(),
        1 => "1 argument".to_owned(),
        _ => format!("{wanted} arguments"),
    };
    match given {
        0 => format!("{what} takes {wanted}, but is given none"),
        _ => format!("{what} takes {wanted}, but is given {given}"),
    }
}

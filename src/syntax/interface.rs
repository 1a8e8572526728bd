//! What an OCaml client needs to know of the boundary, and the core leaves out: labels, characters,
//! and the paths by which it names things.

use super::Source;

/// The name by which a client knows the module.
pub const SUBJECT: &str = "Subject";

/// The boundary of two OCaml modules, as their client sees it.
#[derive(Clone, Debug)]
pub struct Interface {
    /// In the order of the fields of the terms' record. One in a nested module is `Inner.name`.
    pub values: Vec<(String, OcamlType)>,
    /// The variants and records that the values lead to, each with its arguments filled in.
    pub data: Vec<OcamlData>,
    /// The place of `exn` in `data`.
    pub exn: usize,
    /// An abstract type at two arguments, in an interface with type variables. A client could then use
    /// a value at both, but here has it only at `int`, so there may be more traces than these.
    pub two_instances: Option<[String; 2]>,
    /// The left module, then the right one.
    pub modules: [Source; 2],
    /// The `.mli` file, unless the types were inferred.
    pub signature: Option<Source>,
}

/// A boundary type. It has the shape of the core's, with `int` for each type variable.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum OcamlType {
    Unit,
    Int,
    /// In the core it is its code. There O may supply any integer for it.
    Char,
    Bool,
    String,
    Ref(Box<Self>),
    List(Box<Self>),
    Tuple(Vec<Self>),
    /// An optional parameter has its type with `option`, and is passed as `?name:value`.
    Fun(Label<String>, Box<Self>, Box<Self>),
    /// A place in [`Interface::data`].
    Data(usize),
    /// As a client writes it, such as `int Subject.t`.
    Abstract(String),
}

/// How an argument is marked.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Label<Text> {
    None,
    Named(Text),
    Optional(Text),
}

impl<'s> Label<&'s str> {
    pub(super) fn new(name: &'s str, is_optional: bool) -> Self {
        match is_optional {
            true => Self::Optional(name),
            false => Self::Named(name),
        }
    }

    /// Its name, whether it is optional or not.
    pub(super) fn name(self) -> Option<&'s str> {
        match self {
            Self::None => None,
            Self::Named(name) | Self::Optional(name) => Some(name),
        }
    }

    pub(super) fn is_optional(self) -> bool {
        matches!(self, Self::Optional(_))
    }
}

/// A variant or a record at the boundary.
#[derive(Clone, Debug)]
pub struct OcamlData {
    pub is_record: bool,
    /// In the order of the core's declaration.
    pub members: Vec<OcamlMember>,
}

/// A constructor, an exception or a field.
///
/// `Match_failure` and `Assert_failure` have no argument here, since their places are not compared.
/// The exception `_` stands for the client's own.
#[derive(Clone, Debug)]
pub struct OcamlMember {
    /// As a trace has it.
    pub name: String,
    /// As a client writes it, such as `Subject.Empty` or `Seq.Cons`.
    pub path: String,
    /// As in [`super::Constructor::arity`]. Several arguments must be written out, each on its own.
    pub arity: usize,
    pub is_mutable: bool,
    /// It is `unit` for a constructor with no argument, and a reference for a mutable field.
    pub ty: OcamlType,
}

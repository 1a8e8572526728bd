//! The typed core that both input languages become.

use dashu_int::IBig;
use rustc_hash::FxHashMap;

use super::{
    Constructor, ConstructorId, Declaration, DeclarationId, Instance, InstanceId, Interface, Type,
};

/// An expression's place in [`Program::exprs`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ExprId(pub u32);

/// A binder's place in [`Program::variables`]. No two binders share one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct VarId(pub u32);

/// A `let` or a function whose pattern does not match diverges.
#[derive(Clone, Debug)]
pub enum Pattern {
    /// `_` and `()`.
    Ignore,
    Var(VarId),
    Bool(bool),
    Int(IBig),
    String(String),
    /// A tuple, or all the fields of a record.
    Tuple(Vec<Pattern>),
    Nil,
    Cons(Box<[Pattern; 2]>),
    /// With the pattern of its argument, if the constructor takes one.
    Variant(ConstructorId, Option<Box<Pattern>>),
    /// The local exception that the variable identifies, as in [`Expr::Exception`]. Its argument is
    /// looked at only if it is that one. The pattern reads the variable, and does not bind it.
    Exception(VarId, Box<Pattern>),
    /// What the cell of a mutable field holds.
    Content(Box<Pattern>),
    /// The first alternative that matches. All bind the very same variables.
    Or(Vec<Pattern>),
    As(Box<Pattern>, VarId),
}

impl Pattern {
    /// The patterns directly inside it.
    pub fn parts(&self) -> &[Self] {
        match self {
            Self::Tuple(parts) | Self::Or(parts) => parts,
            Self::Cons(parts) => &**parts,
            Self::Variant(_, Some(inner))
            | Self::Exception(_, inner)
            | Self::Content(inner)
            | Self::As(inner, _) => std::slice::from_ref(inner),
            Self::Ignore
            | Self::Var(_)
            | Self::Bool(_)
            | Self::Int(_)
            | Self::String(_)
            | Self::Nil
            | Self::Variant(_, None) => &[],
        }
    }
}

/// If the guard is false, matching goes on with the next arm.
#[derive(Clone, Debug)]
pub struct Arm {
    pub pattern: Pattern,
    pub guard: Option<ExprId>,
    pub body: ExprId,
}

impl Arm {
    /// One without a guard.
    pub fn new(pattern: Pattern, body: ExprId) -> Self {
        let guard = None;
        Self {
            pattern,
            guard,
            body,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnaryOp {
    Neg,
    Not,
    Ref,
    Deref,
    Callcc,
    Raise,
    /// The tuple's component, or the record's field, at this index.
    Project(usize),
}

/// An operator that evaluates both operands, the left one first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BinaryOp {
    Add,
    Sub,
    Mul,
    Div,
    Mod,
    Less,
    LessEq,
    Greater,
    GreaterEq,
    /// By identity on references, and by structure on data.
    Equal,
    NotEqual,
    And,
    Or,
    Implies,
    Cons,
    Assign,
    Apply,
    /// `throw left to right`.
    Throw,
    /// The left tuple with the right operand at this index.
    Update(usize),
}

#[derive(Clone, Debug)]
pub enum Expr {
    Unit,
    Bool(bool),
    Int(IBig),
    String(String),
    /// With its type, if that is the same whenever this is run, and is one that could cross the
    /// boundary. The same goes for the instances of variants and records.
    Nil(Option<Type>),
    Variant {
        constructor: ConstructorId,
        instance: Option<InstanceId>,
        argument: Option<ExprId>,
    },
    /// The fields in the order declared, evaluated in that order. A mutable one is a reference.
    Record {
        declaration: DeclarationId,
        instance: Option<InstanceId>,
        fields: Vec<ExprId>,
    },
    /// An exception that only the term can name, with its argument or `()`. The variable holds a cell
    /// that is made afresh each time that its declaration is run, and tells it from all others.
    Exception(VarId, ExprId),
    Diverge,
    Var(VarId),
    Fun {
        /// The name by which a recursive function calls itself.
        name: Option<VarId>,
        param: Pattern,
        body: ExprId,
    },
    Let(Pattern, ExprId, ExprId),
    If(ExprId, ExprId, ExprId),
    /// Functions that call one another, and the body. Each is a [`Self::Fun`] without a name.
    Recursive(Vec<(VarId, ExprId)>, ExprId),
    /// Diverges if no arm matches.
    Match(ExprId, Vec<Arm>),
    /// Runs the last part, with the variable bound to the exception, if the first raises one.
    Try(ExprId, VarId, ExprId),
    Tuple(Vec<ExprId>),
    Unary(UnaryOp, ExprId),
    Binary(BinaryOp, ExprId, ExprId),
}

/// The language a file is written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    /// ctxeq's own, in OCaml's syntax.
    Hosc,
    /// Hobbit's.
    Bils,
    /// An OCaml module or interface.
    Ocaml,
}

/// What a text means where the paper and OCaml differ. The core has one meaning, so this only
/// decides what the text is lowered to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Semantics {
    /// Left to right, with Euclidean division. What fails diverges.
    Paper,
    /// Right to left, with truncating division. What fails raises, and `=` looks inside references.
    Ocaml,
}

/// How a text is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    /// `.hosc` as it is today.
    Current,
    /// `.hosc` as it was first released, with simple types. What it accepts keeps that meaning.
    Released,
    /// Hobbit's.
    Bils,
    Ocaml,
}

impl Language {
    /// Whether it lacks polymorphism, declared types and all but the simplest patterns.
    pub fn is_simply_typed(self) -> bool {
        matches!(self, Self::Released | Self::Bils)
    }
}

/// One or two well-typed terms with a common boundary.
#[derive(Clone, Debug)]
pub struct Program {
    pub exprs: Vec<Expr>,
    /// Each binder's name in the source.
    pub variables: Vec<String>,
    pub declarations: Vec<Declaration>,
    pub instances: Vec<Instance>,
    pub free: Vec<(VarId, Type)>,
    /// The left term, then the right one if there is one.
    pub terms: Vec<ExprId>,
    pub ty: Type,
    /// The exceptions that both the terms and the context can name, as a variant. One of its
    /// constructors is `_` of `int`, which stands for those that only the context can name.
    pub exn: InstanceId,
    /// Whether contexts may raise and handle exceptions.
    pub has_exceptions: bool,
    /// Whether the terms are modules. Their type is then the record of the signature's values.
    pub is_module: bool,
    /// Each [`Type::Abstract`] as the signature would write it, such as `queue` or `int cell`.
    pub abstract_types: Vec<String>,
    /// A type at the boundary that only contexts with callcc can have, as text.
    pub needs_callcc: Option<String>,
    /// A type at the boundary that only contexts with higher-order references can have, as text.
    pub needs_any_references: Option<String>,
    /// Whether a type variable at the boundary was taken for `int`.
    pub has_type_variables: bool,
    /// Each with its place, ready to print.
    pub warnings: Vec<String>,
    pub dialect: Dialect,
    pub semantics: Semantics,
    /// Whether a `.hosc` term that was read with the paper's semantics divides, or has two operands
    /// that may both have effects.
    pub may_differ_in_ocaml: bool,
    /// If the terms are OCaml modules.
    pub interface: Option<Interface>,
    pub spelling: Spelling,
}

/// What the core leaves out, but is needed to write the terms as `.hosc` text.
#[derive(Clone, Debug, Default)]
pub struct Spelling {
    /// Each term's own text, and the language that it was read in.
    pub texts: Vec<(String, Language)>,
    /// The text of the type declarations, each on lines of its own.
    pub declarations: String,
    /// The name of each of [`Program::declarations`].
    pub type_names: Vec<String>,
    /// What each of [`Program::instances`] has for its declaration's parameters.
    pub arguments: Vec<Vec<Type>>,
    /// The declaration of each of [`Program::abstract_types`], and its arguments.
    pub abstract_types: Vec<(DeclarationId, Vec<Type>)>,
    /// The `n` of each `e[i/n]` and `e[i/n := v]`.
    pub widths: FxHashMap<ExprId, usize>,
    /// Each of Hobbit's `=` and `<>` that compares tuples or lists, with its place in `structures`.
    pub compared: FxHashMap<ExprId, usize>,
    /// Each comes after its parts.
    pub structures: Vec<Structure>,
}

/// A tuple or list type whose values are compared. Such a type may be too deep for a [`Type`]. A part
/// is another structure's place, or `None` where plain `=` serves.
#[derive(Clone, Debug)]
pub enum Structure {
    Tuple(Vec<Option<usize>>),
    List(Option<usize>),
}

impl Program {
    pub fn expr(&self, id: ExprId) -> &Expr {
        &self.exprs[id.0 as usize]
    }

    pub fn declaration(&self, id: DeclarationId) -> &Declaration {
        &self.declarations[id.0 as usize]
    }

    pub fn instance(&self, id: InstanceId) -> &Instance {
        &self.instances[id.0 as usize]
    }

    /// The constructors of a variant. A record has none.
    pub fn constructors(&self, id: DeclarationId) -> &[Constructor] {
        match self.declaration(id) {
            Declaration::Variant(constructors) => constructors,
            Declaration::Record(_) => &[],
        }
    }

    pub fn constructor(&self, id: ConstructorId) -> &Constructor {
        &self.constructors(id.declaration)[id.number as usize]
    }

    pub fn name(&self, var: VarId) -> &str {
        &self.variables[var.0 as usize]
    }
}

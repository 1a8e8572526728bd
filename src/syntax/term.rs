//! The typed core that both input languages become.

use dashu_int::IBig;
use rustc_hash::FxHashMap;

use super::Type;

/// An expression's place in [`Program::exprs`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ExprId(pub u32);

/// A binder's place in [`Program::variables`]. No two binders share one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct VarId(pub u32);

#[derive(Clone, Debug)]
pub enum Pattern {
    /// `_` and `()`.
    Ignore,
    Var(VarId),
    Tuple(Vec<Pattern>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnaryOp {
    Neg,
    Not,
    Ref,
    Deref,
    Callcc,
    /// The tuple's component at this index.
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
    /// By identity on references, and by structure on tuples and lists.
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
    /// With its type, unless that nests too deep for a [`Type`].
    Nil(Option<Type>),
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
    Match {
        list: ExprId,
        nil: ExprId,
        head: Pattern,
        tail: Pattern,
        cons: ExprId,
    },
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
}

/// One or two well-typed terms with a common boundary.
#[derive(Clone, Debug)]
pub struct Program {
    pub exprs: Vec<Expr>,
    /// Each binder's name in the source.
    pub variables: Vec<String>,
    pub free: Vec<(VarId, Type)>,
    /// The left term, then the right one if there is one.
    pub terms: Vec<ExprId>,
    pub ty: Type,
    pub dialect: Dialect,
    pub spelling: Spelling,
}

/// What the core leaves out, but is needed to write the terms as `.hosc` text.
#[derive(Clone, Debug, Default)]
pub struct Spelling {
    /// Each term's own text, unless it is in Hobbit's language.
    pub texts: Vec<Option<String>>,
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

    pub fn name(&self, var: VarId) -> &str {
        &self.variables[var.0 as usize]
    }
}

//! From the surface tree to a draft of core terms: resolves names, and infers types.

mod aliases;
mod arms;
mod calls;
mod comparisons;
mod data;
mod definitions;
mod exceptions;
mod failures;
mod forms;
mod modules;
mod names;
mod order;
mod patterns;
mod variants;

use rustc_hash::FxHashMap;

use super::comparisons::Compared;
use super::coverage::Coverage;
use super::declared::{Site, TypeVariables};
use super::error::{Fault, Place, Span};
use super::infer::{Inference, Reason};
use super::parser::Parsed;
use super::plug::Hole;
use super::surface::NodeId;
use super::types::Head;
use super::unify::Ty;
use super::written::{Number, TypeGroup, WrittenType};
use super::{DeclarationId, Error, Expr, ExprId, Label, Semantics, VarId, limits};
use aliases::Narrowed;
pub use definitions::Definition;
use exceptions::LocalException;
use names::{Binder, Scope};
use order::Effects;
use variants::Maker;

/// Stands for one polymorphic `let`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Scheme {
    number: u32,
    pub is_in_prelude: bool,
}

/// Core terms that have one copy of each polymorphic value, and no types in them yet. The terms
/// share the prelude's functions.
#[derive(Default)]
pub struct Draft {
    pub exprs: Vec<Expr>,
    pub variables: Vec<String>,
    /// The type of each `[]`, variant and record, and of the operands of each of OCaml's comparisons.
    pub types: FxHashMap<ExprId, Ty>,
    /// Each polymorphic `let`.
    pub schemes: FxHashMap<ExprId, Scheme>,
    /// Each use of what such a `let` binds, with its type's variables and what they are there.
    pub uses: FxHashMap<ExprId, (Scheme, Vec<(Ty, Ty)>)>,
    /// The `n` of each `e[i/n]` and `e[i/n := v]`.
    pub widths: FxHashMap<ExprId, usize>,
    /// Each of Hobbit's `=` and `<>`, with its operands' type.
    pub comparisons: FxHashMap<ExprId, Ty>,
    /// Each with its place, ready to print.
    pub warnings: Vec<String>,
    /// Whether a signature has a type variable.
    pub has_type_variables: bool,
    /// As in [`super::Program::may_differ_in_ocaml`].
    pub may_differ_in_ocaml: bool,
}

/// A draft under construction.
pub struct Lowering<'a, 's> {
    pub draft: Draft,
    pub inference: Inference<'s>,
    /// In a context, the hole until it is met.
    pub hole: Option<Hole<'s>>,
    /// The file that is being lowered.
    pub input: &'a Parsed<'s>,
    pub type_variables: TypeVariables<'s>,
    /// Whether it is a context or a closed program, which may open a module.
    pub is_context: bool,
    /// The left term's signature, for the right term to match.
    pub other_signature: Option<DeclarationId>,
    pub semantics: Semantics,
    /// The comparisons that have OCaml's meaning, which depends on their operands' type.
    pub compared_at: FxHashMap<ExprId, Compared<'s>>,
    scope: Scope<'s>,
    /// The exceptions of OCaml modules.
    numbered_exceptions: FxHashMap<Number, Maker>,
    /// Their aliases. One that `|` binds more than once has nothing.
    narrowed: FxHashMap<VarId, Option<Narrowed>>,
    effects: Effects,
    local_exceptions: FxHashMap<VarId, LocalException>,
    /// The prelude's functions that have been needed, each after those that it uses.
    prelude: Vec<(&'s str, Binder, Definition)>,
    schemes: u32,
    coverage: Coverage,
    /// Whether the expression so far makes a mutable field, outside any function.
    makes_cell: bool,
    omitted_fields: usize,
    depth: usize,
}

impl<'a, 's> Lowering<'a, 's> {
    pub fn new(input: &'a Parsed<'s>, semantics: Semantics) -> Self {
        Lowering {
            draft: Draft::default(),
            inference: Inference::new(semantics),
            hole: None,
            input,
            type_variables: TypeVariables::default(),
            is_context: false,
            other_signature: None,
            semantics,
            compared_at: FxHashMap::default(),
            scope: Scope::default(),
            numbered_exceptions: FxHashMap::default(),
            narrowed: FxHashMap::default(),
            effects: Effects::default(),
            local_exceptions: FxHashMap::default(),
            prelude: Vec::new(),
            schemes: 0,
            coverage: Coverage::default(),
            makes_cell: false,
            omitted_fields: 0,
            depth: 0,
        }
    }

    /// Declares types that are written in the input.
    pub fn declare(&mut self, group: &TypeGroup<'s>) -> Result<(), Error> {
        let Inference {
            graph, declared, ..
        } = &mut self.inference;
        declared
            .declare(graph, &group.definitions)
            .map_err(|fault| self.locate(fault))?;
        self.inference.check_size(self.input.place(group.span))
    }

    /// The type of an annotation in the input.
    pub fn annotation(&mut self, written: &WrittenType<'s>) -> Result<Ty, Error> {
        let Inference {
            graph, declared, ..
        } = &mut self.inference;
        let ty = declared.resolve(graph, written, &mut self.type_variables, Site::Annotation);
        self.inference.check_size(self.input.place(written.span))?;
        ty.map_err(|fault| self.locate(fault))
    }

    /// Lowers a node that must have type `expected`. Passing that type inwards puts an error on the
    /// smallest part that disagrees, and tells constructors and fields of one name apart.
    pub fn check(&mut self, node: NodeId, expected: Ty) -> Result<ExprId, Error> {
        if self.depth > limits::EXPR_DEPTH {
            return Err(self.place(node).error(limits::too_deep()));
        }
        let outer = self.scope.size();
        self.depth += 1;
        let expr = limits::with_stack(|| self.lower(node, expected))?;
        self.depth -= 1;
        self.scope.truncate(outer);
        self.inference.check_size(self.place(node))?;
        Ok(expr)
    }

    /// Like [`Self::check`], but a disagreement is put on the node as a whole, for `reason`.
    pub fn check_whole(&mut self, node: NodeId, ty: Ty, reason: Reason) -> Result<ExprId, Error> {
        let (found, place) = (self.unknown(), self.place(node));
        let expr = self.check(node, found)?;
        self.inference.equate(found, ty, place, reason)?;
        Ok(expr)
    }

    pub fn add(&mut self, expr: Expr) -> ExprId {
        self.draft.exprs.push(expr);
        ExprId(self.draft.exprs.len() as u32 - 1)
    }

    /// Adds a `[]`, a variant or a record.
    fn add_typed(&mut self, expr: Expr, ty: Ty) -> ExprId {
        let id = self.add(expr);
        self.draft.types.insert(id, ty);
        id
    }

    pub fn place(&self, node: NodeId) -> Place<'s> {
        self.input.place_of(node)
    }

    fn error(&self, span: Span, cause: impl AsRef<str>) -> Error {
        self.input.place(span).error(cause)
    }

    fn locate(&self, fault: Fault) -> Error {
        self.error(fault.span, fault.cause)
    }

    /// Demands that the type found for this node is the one expected.
    pub fn expect(&mut self, node: NodeId, found: Ty, expected: Ty) -> Result<(), Error> {
        self.inference
            .equate(found, expected, self.place(node), Reason::Expression)
    }

    pub fn unknown(&mut self) -> Ty {
        self.inference.graph.unknown()
    }

    pub fn compound(&mut self, head: Head, parts: &[Ty]) -> Ty {
        self.inference.graph.add(head, parts)
    }

    /// A fresh reference, continuation or list type, and the type inside it.
    fn container(&mut self, head: Head) -> (Ty, Ty) {
        let inner = self.unknown();
        (self.compound(head, &[inner]), inner)
    }

    /// A fresh function type, its parameter's type and its result's.
    fn function(&mut self, label: Label<&'s str>) -> (Ty, Ty, Ty) {
        let (from, to) = (self.unknown(), self.unknown());
        let head = self.inference.declared.arrow(label);
        (self.compound(head, &[from, to]), from, to)
    }

    /// A fresh tuple type, and its components.
    fn tuple(&mut self, width: usize) -> (Ty, Vec<Ty>) {
        let parts: Vec<Ty> = (0..width).map(|_| self.unknown()).collect();
        (self.compound(Head::Tuple, &parts), parts)
    }
}

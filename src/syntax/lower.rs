//! From the surface tree to core terms: resolves names, and states each form's typing rule.

use std::iter::zip;

use rustc_hash::FxHashMap;

use super::error::{Place, Span, quote};
use super::infer::{Constraints, Reason, Solution};
use super::parser::Parsed;
use super::plug::Hole;
use super::surface::{Kind, NodeId};
use super::term::Spelling;
use super::types::Head;
use super::unify::Ty;
use super::written::{self, Name, PatternKind};
use super::{BinaryOp, Dialect, Error, Expr, ExprId, Pattern, Program, Type, UnaryOp, VarId};
use super::{HOLE, limits};

/// The type of `err`, which is free in every context.
pub fn err_type() -> Type {
    Type::Fun(Type::Unit.into(), Type::Unit.into())
}

/// Core terms under construction.
pub struct Lowering<'a, 's> {
    pub exprs: Vec<Expr>,
    pub variables: Vec<String>,
    pub constraints: Constraints<'s>,
    /// Each `[]`, with the type that is to be filled in once it is known.
    nils: Vec<(ExprId, Ty)>,
    /// Each of Hobbit's `=` and `<>`, with its operands' type.
    comparisons: Vec<(ExprId, Ty)>,
    spelling: Spelling,
    /// In a context, the hole until it is met.
    pub hole: Option<Hole<'s>>,
    /// The file that is being lowered.
    pub input: &'a Parsed<'s>,
    /// Each name's binders, the innermost last.
    scope: FxHashMap<Name<'s>, Vec<(VarId, Ty)>>,
    /// The names in scope, in the order they were bound.
    bound: Vec<Name<'s>>,
    depth: usize,
}

impl<'a, 's> Lowering<'a, 's> {
    pub fn new(input: &'a Parsed<'s>) -> Self {
        Lowering {
            exprs: Vec::new(),
            variables: Vec::new(),
            constraints: Constraints::default(),
            nils: Vec::new(),
            comparisons: Vec::new(),
            spelling: Spelling::default(),
            hole: None,
            input,
            scope: FxHashMap::default(),
            bound: Vec::new(),
            depth: 0,
        }
    }

    /// Lowers the input as a program in which only `err` is free, of type `ty`.
    pub fn closed(mut self, ty: Ty) -> Result<Program, Error> {
        let err = err_type();
        let imported = self.import(&err);
        let free = vec![(self.bind(Name::Variable("err"), imported), err)];
        let terms = vec![self.check(self.input.file.left, ty)?];
        let (program, _) = self.finish(terms)?;
        Ok(Program { free, ..program })
    }

    /// Solves the equations between types. The program has yet to be given its boundary.
    pub fn finish(mut self, terms: Vec<ExprId>) -> Result<(Program, Solution), Error> {
        let mut solution = self.constraints.solve()?;
        for (expr, ty) in self.nils {
            self.exprs[expr.0 as usize] = Expr::Nil(solution.resolve(ty));
        }
        solution.spell(&self.comparisons, &mut self.spelling);
        let program = Program {
            exprs: self.exprs,
            variables: self.variables,
            declarations: Vec::new(),
            instances: Vec::new(),
            has_type_variables: false,
            warnings: Vec::new(),
            free: Vec::new(),
            terms,
            ty: Type::Unit,
            dialect: self.input.source.dialect,
            spelling: self.spelling,
        };
        Ok((program, solution))
    }

    /// Brings a new variable into scope.
    pub fn bind(&mut self, name: Name<'s>, ty: Ty) -> VarId {
        let var = VarId(self.variables.len() as u32);
        self.variables.push(name.text().to_owned());
        self.scope.entry(name).or_default().push((var, ty));
        self.bound.push(name);
        var
    }

    /// Lowers a node that must have type `expected`. Passing that type inwards puts an error on the
    /// smallest part that disagrees.
    pub fn check(&mut self, node: NodeId, expected: Ty) -> Result<ExprId, Error> {
        let limit = limits::EXPR_DEPTH;
        if self.depth > limit {
            let cause = format!(
                "expressions nest deeper than the limit of {limit} levels here; each `let`, `;`, operator and list item is one level"
            );
            return Err(self.place(node).error(cause));
        }
        let outer = self.bound.len();
        self.depth += 1;
        let expr = limits::with_stack(|| self.lower(node, expected));
        self.depth -= 1;
        for name in self.bound.drain(outer..) {
            self.scope.entry(name).or_default().pop();
        }
        expr
    }

    /// Like [`Self::check`], but a disagreement is put on the node as a whole, for `reason`.
    pub fn check_whole(&mut self, node: NodeId, ty: Ty, reason: Reason) -> Result<ExprId, Error> {
        let (found, place) = (self.unknown(), self.place(node));
        let expr = self.check(node, found)?;
        self.constraints.equate(found, ty, place, reason);
        Ok(expr)
    }

    /// Whatever this binds stays in scope until it returns.
    fn lower(&mut self, node: NodeId, expected: Ty) -> Result<ExprId, Error> {
        let (expr, found) = match &self.input.tree[node].kind {
            Kind::Unit => (Expr::Unit, Ty::UNIT),
            Kind::Bool(value) => (Expr::Bool(*value), Ty::BOOL),
            Kind::Int(digits) => {
                let value = digits.parse().expect("the token is all digits");
                (Expr::Int(value), Ty::INT)
            }
            Kind::Nil => {
                let (ty, _) = self.container(Head::List);
                self.nils.push((self.next_id(), ty));
                (Expr::Nil(None), ty)
            }
            Kind::Diverge => (Expr::Diverge, expected),
            Kind::Name(name) => {
                if let Some(hole) = self.hole.take_if(|_| name.text() == HOLE) {
                    return self.fill(hole, node, expected);
                }
                let binder = self.look_up(*name);
                let (var, ty) = binder.ok_or_else(|| self.unbound(*name, node))?;
                (Expr::Var(var), ty)
            }
            Kind::Fun { name, param, body } => {
                let (ty, from, to) = self.function();
                self.expect(node, ty, expected);
                let name = name.map(|name| self.bind(name, ty));
                let param = self.pattern(param, from);
                let body = self.check(*body, to)?;
                (Expr::Fun { name, param, body }, expected)
            }
            Kind::Let(pattern, value, body) => {
                let ty = self.unknown();
                let value = self.check(*value, ty)?;
                let pattern = self.pattern(pattern, ty);
                let body = self.check(*body, expected)?;
                (Expr::Let(pattern, value, body), expected)
            }
            Kind::Sequence(first, rest) => {
                let first = self.check_whole(*first, Ty::UNIT, Reason::Statement)?;
                let rest = self.check(*rest, expected)?;
                (Expr::Let(Pattern::Ignore, first, rest), expected)
            }
            Kind::If(test, yes, Some(no)) => {
                let test = self.check(*test, Ty::BOOL)?;
                let yes = self.check(*yes, expected)?;
                (Expr::If(test, yes, self.check(*no, expected)?), expected)
            }
            Kind::If(test, yes, None) => {
                let test = self.check(*test, Ty::BOOL)?;
                let yes = self.check_whole(*yes, Ty::UNIT, Reason::MissingElse)?;
                (Expr::If(test, yes, self.add(Expr::Unit)), Ty::UNIT)
            }
            Kind::Match(list, arms) => {
                let (ty, item) = self.container(Head::List);
                let (list, nil) = (self.check(*list, ty)?, self.check(arms.nil, expected)?);
                let parts = [self.pattern(&arms.head, item), self.pattern(&arms.tail, ty)];
                let arms = [
                    (Pattern::Nil, nil),
                    (
                        Pattern::Cons(parts.into()),
                        self.check(arms.cons, expected)?,
                    ),
                ];
                let arms = arms.map(|(pattern, body)| super::Arm {
                    pattern,
                    guard: None,
                    body,
                });
                let matching = Expr::Match(list, arms.into());
                (matching, expected)
            }
            Kind::Tuple(parts) => {
                let (ty, types) = self.tuple(parts.len());
                self.expect(node, ty, expected);
                let parts = zip(parts, types).map(|(&part, ty)| self.check(part, ty));
                (Expr::Tuple(parts.collect::<Result<_, _>>()?), expected)
            }
            &Kind::Component {
                tuple,
                index,
                width,
                value,
            } => {
                let (ty, types) = self.tuple(width);
                let tuple = self.check(tuple, ty)?;
                let typed = match value {
                    None => (Expr::Unary(UnaryOp::Project(index), tuple), types[index]),
                    Some(value) => {
                        let value = self.check(value, types[index])?;
                        (Expr::Binary(BinaryOp::Update(index), tuple, value), ty)
                    }
                };
                self.spelling.widths.insert(self.next_id(), width);
                typed
            }
            &Kind::Unary(op, operand) => {
                let (ty, result) = self.unary_type(op);
                (Expr::Unary(op, self.check(operand, ty)?), result)
            }
            &Kind::Binary(op, left, right) => {
                let (left_type, right_type, result) = self.binary_type(op, node);
                if op == BinaryOp::Cons {
                    // Settled first, so that the item that differs is blamed and not the whole tail.
                    self.expect(node, result, expected);
                }
                let left = match op {
                    BinaryOp::Apply => self.check_whole(left, left_type, Reason::Applied)?,
                    _ => self.check(left, left_type)?,
                };
                let right = self.check(right, right_type)?;
                if matches!(op, BinaryOp::Equal | BinaryOp::NotEqual)
                    && self.input.source.dialect == Dialect::Bils
                {
                    self.comparisons.push((self.next_id(), left_type));
                }
                (Expr::Binary(op, left, right), result)
            }
            Kind::Annotated(inner, ty) => {
                let ty = self.import(ty);
                let inner = self.check(*inner, ty)?;
                self.expect(node, ty, expected);
                return Ok(inner);
            }
        };
        self.expect(node, found, expected);
        Ok(self.add(expr))
    }

    /// Brings the pattern's names into scope.
    fn pattern(&mut self, pattern: &written::Pattern<'s>, expected: Ty) -> Pattern {
        match &pattern.form {
            PatternKind::Wildcard => Pattern::Ignore,
            PatternKind::Name(name) => Pattern::Var(self.bind(*name, expected)),
            PatternKind::Unit => {
                self.expect_pattern(pattern.span, Ty::UNIT, expected);
                Pattern::Ignore
            }
            PatternKind::Tuple(parts) => {
                let (ty, types) = self.tuple(parts.len());
                self.expect_pattern(pattern.span, ty, expected);
                let parts = zip(parts, types).map(|(part, ty)| self.pattern(part, ty));
                Pattern::Tuple(parts.collect())
            }
            PatternKind::Annotated(inner, ty) => {
                let ty = self.import(ty);
                self.expect_pattern(pattern.span, ty, expected);
                self.pattern(inner, ty)
            }
        }
    }

    /// The types of the operand and the result.
    fn unary_type(&mut self, op: UnaryOp) -> (Ty, Ty) {
        match op {
            UnaryOp::Neg => (Ty::INT, Ty::INT),
            UnaryOp::Not => (Ty::BOOL, Ty::BOOL),
            UnaryOp::Deref => self.container(Head::Ref),
            UnaryOp::Ref => {
                let (reference, content) = self.container(Head::Ref);
                (content, reference)
            }
            UnaryOp::Callcc => {
                let (continuation, result) = self.container(Head::Cont);
                (self.compound(Head::Fun, vec![continuation, result]), result)
            }
            UnaryOp::Project(index) => {
                let (pair, parts) = self.tuple(2);
                (pair, parts[index])
            }
        }
    }

    /// The types of the two operands and the result.
    fn binary_type(&mut self, op: BinaryOp, node: NodeId) -> (Ty, Ty, Ty) {
        use BinaryOp::*;
        match op {
            Add | Sub | Mul | Div | Mod => (Ty::INT, Ty::INT, Ty::INT),
            Less | LessEq | Greater | GreaterEq => (Ty::INT, Ty::INT, Ty::BOOL),
            And | Or | Implies => (Ty::BOOL, Ty::BOOL, Ty::BOOL),
            Equal | NotEqual => {
                let ty = self.unknown();
                self.constraints.compare(ty, self.place(node));
                (ty, ty, Ty::BOOL)
            }
            Cons => {
                let (list, item) = self.container(Head::List);
                (item, list, list)
            }
            Assign => {
                let (reference, content) = self.container(Head::Ref);
                (reference, content, Ty::UNIT)
            }
            Apply => self.function(),
            Throw => {
                let (continuation, value) = self.container(Head::Cont);
                (value, continuation, self.unknown())
            }
            Update(_) => unreachable!("an update is parsed as a component, which has its width"),
        }
    }

    /// The innermost binder of this name, and its type.
    pub fn look_up(&self, name: Name<'s>) -> Option<(VarId, Ty)> {
        self.scope.get(&name)?.last().copied()
    }

    fn unbound(&self, name: Name<'s>, node: NodeId) -> Error {
        let quoted = quote(name.text());
        let cause = match (name, self.input.source.dialect) {
            (Name::Variable(text), _) if self.look_up(Name::Location(text)).is_some() => {
                format!("{quoted} is a location, not a variable; read it with `!`")
            }
            (Name::Location(_), _) => {
                format!("the location {quoted} is not defined; make one with `ref NAME = ... in`")
            }
            (Name::Variable("_bot_"), Dialect::Hosc) => {
                format!("{quoted} is not defined; outside .bils files, type `diverge`")
            }
            (Name::Variable(_), _) => format!("{quoted} is not defined"),
        };
        self.place(node).error(cause)
    }

    fn next_id(&self) -> ExprId {
        ExprId(self.exprs.len() as u32)
    }

    pub fn add(&mut self, expr: Expr) -> ExprId {
        let id = self.next_id();
        self.exprs.push(expr);
        id
    }

    pub fn place(&self, node: NodeId) -> Place<'s> {
        self.input.place_of(node)
    }

    /// Demands that the type found for this node is the one expected.
    pub fn expect(&mut self, node: NodeId, found: Ty, expected: Ty) {
        if found != expected {
            self.constraints
                .equate(found, expected, self.place(node), Reason::Expression);
        }
    }

    fn expect_pattern(&mut self, span: Span, found: Ty, expected: Ty) {
        let (place, reason) = (self.input.place(span), Reason::Pattern);
        self.constraints.equate(found, expected, place, reason);
    }

    pub fn unknown(&mut self) -> Ty {
        self.constraints.graph.unknown()
    }

    pub fn import(&mut self, ty: &Type) -> Ty {
        self.constraints.graph.import(ty)
    }

    pub fn compound(&mut self, head: Head, parts: Vec<Ty>) -> Ty {
        self.constraints.graph.add(head, parts)
    }

    /// A fresh reference, continuation or list type, and the type inside it.
    fn container(&mut self, head: Head) -> (Ty, Ty) {
        let inner = self.unknown();
        (self.compound(head, vec![inner]), inner)
    }

    /// A fresh function type, its parameter's type and its result's.
    fn function(&mut self) -> (Ty, Ty, Ty) {
        let (from, to) = (self.unknown(), self.unknown());
        (self.compound(Head::Fun, vec![from, to]), from, to)
    }

    /// A fresh tuple type, and its components.
    fn tuple(&mut self, width: usize) -> (Ty, Vec<Ty>) {
        let parts: Vec<Ty> = (0..width).map(|_| self.unknown()).collect();
        (self.compound(Head::Tuple, parts.clone()), parts)
    }
}

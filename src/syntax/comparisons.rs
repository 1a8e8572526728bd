//! Writes out OCaml's comparisons in the core, each for the type at which it is used.
//!
//! They look inside references. A constructor without an argument comes before one that has one, and
//! otherwise the order is that of the declaration. What has no such meaning is refused.

use std::iter::zip;

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::declared::{Declared, EXN};
use super::error::Place;
use super::infer::Inference;
use super::instances::Instances;
use super::limits::with_stack;
use super::specialise::Core;
use super::types::Head;
use super::unify::Ty;
use super::{
    Arm, BinaryOp, ConstructorId, Error, Expr, ExprId, Instance, Pattern, Type, UnaryOp, VarId,
};

/// The expressions that all comparisons together may add.
const MOST_EXPRESSIONS: usize = 2_000_000;

const PHYSICAL: &str = "physical equality is supported only on references, records with a mutable field, and constants";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Relation {
    /// `compare`.
    Order,
    /// `compare a b = 0`.
    Same,
    /// `=`, `<` and the like.
    Structure(BinaryOp),
    /// `==` or `!=`.
    Identity(BinaryOp),
}

/// A comparison in the draft, where it is the pair of its operands.
pub struct Compared<'s> {
    pub relation: Relation,
    pub ty: Ty,
    pub place: Place<'s>,
}

/// Replaces each copy of the draft's comparisons.
pub fn expand(
    core: &mut Core,
    draft: &FxHashMap<ExprId, Compared>,
    inference: &Inference,
    instances: &mut Instances,
) -> Result<(), Error> {
    let most = core.exprs.len() + MOST_EXPRESSIONS;
    for (id, ground) in core.typed.clone() {
        let Some(&Compared {
            relation,
            ty,
            place,
        }) = draft.get(&core.origins[id.0 as usize])
        else {
            continue;
        };
        let Expr::Tuple(operands) = &core.exprs[id.0 as usize] else {
            unreachable!("a comparison is drafted as a pair");
        };
        let operands = [operands[0], operands[1]];
        // What `==` does at `int` says nothing of the other types that a variable stands for.
        if matches!(
            (relation, inference.graph.split(ty).0),
            (Relation::Identity(_), Head::Unknown(_))
        ) {
            return Err(place.error(format!("{PHYSICAL}, and not at a type variable")));
        }
        let ty = instances
            .crossing(ground)
            .ok()
            .filter(|_| core.exprs.len() <= most);
        let ty = ty.ok_or_else(|| {
            place.error("this comparison is used at too many types, or too large a one")
        })?;
        let mut writer = Writer {
            core,
            declared: &inference.declared,
            table: &instances.table,
            is_order: !matches!(
                relation,
                Relation::Same | Relation::Structure(BinaryOp::Equal | BinaryOp::NotEqual)
            ),
            skips_same: matches!(relation, Relation::Order | Relation::Same),
            functions: IndexMap::new(),
        };
        let expr = writer
            .whole(relation, &ty, operands)
            .map_err(|cause| place.error(cause))?;
        core.exprs[id.0 as usize] = expr;
    }
    Ok(())
}

/// Writes one comparison. Unless that `is_order`, its code gives a boolean and not -1, 0 or 1.
struct Writer<'a> {
    core: &'a mut Core,
    declared: &'a Declared<'a>,
    table: &'a [Instance],
    is_order: bool,
    /// Whether it is `compare`, which takes a value to equal itself without looking.
    skips_same: bool,
    /// The function that compares each list or declared type met so far.
    functions: IndexMap<Type, VarId>,
}

type Refusal = &'static str;

impl Writer<'_> {
    fn whole(
        &mut self,
        relation: Relation,
        ty: &Type,
        [left, right]: [ExprId; 2],
    ) -> Result<Expr, Refusal> {
        let op = match relation {
            Relation::Identity(op) => return self.identity(op, ty, [left, right]),
            Relation::Structure(op) => Some(op),
            Relation::Same => Some(BinaryOp::Equal),
            Relation::Order => None,
        };
        let has_cells = self.has_cells(ty)?;
        if let Some(op) = op.filter(|_| *ty == Type::Int || !(self.is_order || has_cells)) {
            return Ok(Expr::Binary(op, left, right));
        }
        let (vars, mut functions) = (self.pair(), Vec::new());
        let mut body = self.compare(ty, vars);
        while let Some((ty, &name)) = self.functions.get_index(functions.len()) {
            functions.push((name, self.function(&ty.clone())));
        }
        if !functions.is_empty() {
            body = self.add(Expr::Recursive(functions, body));
        }
        body = match op {
            None | Some(BinaryOp::Equal) => body,
            Some(BinaryOp::NotEqual) => self.add(Expr::Unary(UnaryOp::Not, body)),
            Some(op) => {
                let zero = self.answer(0);
                self.add(Expr::Binary(op, body, zero))
            }
        };
        let inner = self.add(Expr::Let(Pattern::Var(vars[1]), right, body));
        Ok(Expr::Let(Pattern::Var(vars[0]), left, inner))
    }

    fn identity(
        &mut self,
        op: BinaryOp,
        ty: &Type,
        mut operands: [ExprId; 2],
    ) -> Result<Expr, Refusal> {
        match ty {
            Type::Unit | Type::Int | Type::Bool | Type::Ref(_) => {}
            Type::Data(id) => {
                let instance = &self.table[id.0 as usize];
                let data = self.declared.data(instance.declaration);
                // No two records share the cell of a field.
                if let Some(&field) = instance.mutable.first() {
                    operands = operands
                        .map(|record| self.add(Expr::Unary(UnaryOp::Project(field), record)));
                } else if data.members.iter().any(|member| member.arity > 0) {
                    return Err(PHYSICAL);
                }
            }
            _ => return Err(PHYSICAL),
        }
        Ok(Expr::Binary(op, operands[0], operands[1]))
    }

    /// Whether a value of the type may hold a cell, provided that it can be compared.
    fn has_cells(&self, ty: &Type) -> Result<bool, Refusal> {
        let (mut pending, mut seen, mut has_cells) = (vec![ty], FxHashSet::default(), false);
        while let Some(ty) = pending.pop() {
            has_cells |= matches!(ty, Type::Ref(_));
            match ty {
                Type::String if self.is_order => {
                    return Err("the order of strings is not supported; only `=` and `<>` are");
                }
                Type::Unit | Type::Int | Type::Bool | Type::String => {}
                Type::Fun(..) | Type::Cont(_) => {
                    return Err(
                        "comparing functions, or data that may hold them, is not supported",
                    );
                }
                Type::Abstract(_) => {
                    return Err("comparing values of an abstract type is not supported");
                }
                Type::Ref(inner) | Type::List(inner) => pending.push(inner),
                Type::Tuple(parts) => pending.extend(parts.iter()),
                Type::Data(id) => match &self.table[id.0 as usize] {
                    instance if instance.declaration == EXN => {
                        return Err(
                            "comparing exceptions is supported only with `=` or `<>` and a constant",
                        );
                    }
                    instance if seen.insert(id) => pending.extend(&instance.parts),
                    _ => {}
                },
            }
        }
        Ok(has_cells)
    }

    /// Compares what the two variables hold.
    fn compare(&mut self, ty: &Type, vars: [VarId; 2]) -> ExprId {
        match ty {
            Type::Int if self.is_order => {
                let [less, greater] =
                    [BinaryOp::Less, BinaryOp::Greater].map(|op| self.binary(op, vars));
                let [below, same, above] = [-1, 0, 1].map(|n| self.answer(n));
                let otherwise = self.add(Expr::If(greater, above, same));
                self.add(Expr::If(less, below, otherwise))
            }
            Type::Bool if self.is_order => {
                let cases = [false, true].map(|value| {
                    (
                        [Pattern::Bool(value), Pattern::Bool(value)],
                        Pattern::Bool(value),
                        self.answer(0),
                    )
                });
                self.by_cases(vars, cases.into())
            }
            Type::Unit => self.answer(0),
            Type::Ref(content) => {
                let inner = self.pair();
                let body = with_stack(|| self.compare(content, inner));
                let by_content = zip(inner, vars).fold(body, |body, (var, cell)| {
                    let cell = self.add(Expr::Var(cell));
                    let content = self.add(Expr::Unary(UnaryOp::Deref, cell));
                    self.add(Expr::Let(Pattern::Var(var), content, body))
                });
                self.unless_same(content, vars, by_content)
            }
            Type::Tuple(parts) => self.in_turn(parts, vars),
            Type::List(_) | Type::Data(_) => {
                let name = match self.functions.get(ty) {
                    Some(&name) => name,
                    None => self.variable("compare"),
                };
                self.functions.insert(ty.clone(), name);
                let (function, argument) = (self.add(Expr::Var(name)), self.tuple(vars));
                self.add(Expr::Binary(BinaryOp::Apply, function, argument))
            }
            _ => self.binary(BinaryOp::Equal, vars),
        }
    }

    /// Not to look into one and the same cell matters only if that may lead back to itself.
    fn unless_same(&mut self, content: &Type, cells: [VarId; 2], by_content: ExprId) -> ExprId {
        if !self.skips_same || self.has_cells(content) != Ok(true) {
            return by_content;
        }
        let (is_same, same) = (self.binary(BinaryOp::Equal, cells), self.answer(0));
        self.add(Expr::If(is_same, same, by_content))
    }

    /// The function on pairs of lists, or of a declared type.
    fn function(&mut self, ty: &Type) -> ExprId {
        let vars = self.pair();
        let body = match ty {
            Type::List(item) => {
                let (heads, tails) = (self.pair(), self.pair());
                let (first, rest) = (self.compare(item, heads), self.compare(ty, tails));
                let cons = |parts| Pattern::Cons(Box::new(parts));
                let both = [0, 1].map(|side| cons([heads[side], tails[side]].map(Pattern::Var)));
                let cases = vec![
                    ([Pattern::Nil, Pattern::Nil], Pattern::Nil, self.answer(0)),
                    (
                        both,
                        cons([Pattern::Ignore, Pattern::Ignore]),
                        self.then(first, rest),
                    ),
                ];
                self.by_cases(vars, cases)
            }
            Type::Data(id) => self.data(&self.table[id.0 as usize], vars),
            _ => unreachable!("no other type has a function"),
        };
        let param = Pattern::Tuple(vars.map(Pattern::Var).into());
        self.add(Expr::Fun {
            name: None,
            param,
            body,
        })
    }

    fn data(&mut self, instance: &Instance, vars: [VarId; 2]) -> ExprId {
        let (declaration, data) = (
            instance.declaration,
            self.declared.data(instance.declaration),
        );
        if data.is_record() {
            return self.in_turn(&instance.parts, vars);
        }
        let mut ranked = Vec::from_iter(0..data.members.len());
        ranked.sort_by_key(|&at| data.members[at].arity > 0);
        let cases = ranked.into_iter().map(|at| {
            let constructor = ConstructorId {
                declaration,
                number: at as u32,
            };
            let with = |inner: Pattern| {
                Pattern::Variant(
                    constructor,
                    (data.members[at].arity > 0).then(|| inner.into()),
                )
            };
            let inner = self.pair();
            (
                inner.map(|var| with(Pattern::Var(var))),
                with(Pattern::Ignore),
                self.compare(&instance.parts[at], inner),
            )
        });
        let cases = cases.collect();
        self.by_cases(vars, cases)
    }

    /// The cases go from the least up. Each has the patterns for when both values are of it, a
    /// pattern for any one of it, and the answer when both are.
    fn by_cases(
        &mut self,
        vars: [VarId; 2],
        cases: Vec<([Pattern; 2], Pattern, ExprId)>,
    ) -> ExprId {
        let (mut arms, count) = (Vec::new(), cases.len());
        for (at, (both, one, body)) in cases.into_iter().enumerate() {
            arms.push(Arm::new(Pattern::Tuple(both.into()), body));
            if at + 1 < count {
                arms.push(Arm::new(
                    Pattern::Tuple(vec![one.clone(), Pattern::Ignore]),
                    self.answer(-1),
                ));
                arms.push(Arm::new(
                    Pattern::Tuple(vec![Pattern::Ignore, one]),
                    self.answer(1),
                ));
            }
        }
        let subject = self.tuple(vars);
        self.add(Expr::Match(subject, arms))
    }

    /// Compares tuples or records, whose first parts that differ decide.
    fn in_turn(&mut self, types: &[Type], vars: [VarId; 2]) -> ExprId {
        let parts = Vec::from_iter(types.iter().map(|_| self.pair()));
        let answers = Vec::from_iter(
            zip(types, &parts).map(|(ty, &pair)| with_stack(|| self.compare(ty, pair))),
        );
        let body = answers
            .into_iter()
            .rev()
            .reduce(|rest, first| self.then(first, rest));
        let body = body.unwrap_or_else(|| self.answer(0));
        [0, 1].into_iter().fold(body, |body, side| {
            let pattern =
                Pattern::Tuple(parts.iter().map(|pair| Pattern::Var(pair[side])).collect());
            let whole = self.add(Expr::Var(vars[side]));
            self.add(Expr::Let(pattern, whole, body))
        })
    }

    /// The first answer, or the other if that says "equal".
    fn then(&mut self, first: ExprId, rest: ExprId) -> ExprId {
        if !self.is_order {
            let no = self.answer(1);
            return self.add(Expr::If(first, rest, no));
        }
        let var = self.variable("order");
        let decided = self.add(Expr::Var(var));
        let arms = vec![
            Arm::new(Pattern::Int(0.into()), rest),
            Arm::new(Pattern::Var(var), decided),
        ];
        self.add(Expr::Match(first, arms))
    }

    fn answer(&mut self, order: i8) -> ExprId {
        self.add(match self.is_order {
            true => Expr::Int(order.into()),
            false => Expr::Bool(order == 0),
        })
    }

    fn binary(&mut self, op: BinaryOp, vars: [VarId; 2]) -> ExprId {
        let [left, right] = vars.map(|var| self.add(Expr::Var(var)));
        self.add(Expr::Binary(op, left, right))
    }

    fn tuple(&mut self, vars: [VarId; 2]) -> ExprId {
        let parts = vars.map(|var| self.add(Expr::Var(var)));
        self.add(Expr::Tuple(parts.into()))
    }

    fn pair(&mut self) -> [VarId; 2] {
        ["a", "b"].map(|name| self.variable(name))
    }

    fn variable(&mut self, name: &str) -> VarId {
        self.core.variables.push(name.into());
        VarId(self.core.variables.len() as u32 - 1)
    }

    fn add(&mut self, expr: Expr) -> ExprId {
        self.core.exprs.push(expr);
        ExprId(self.core.exprs.len() as u32 - 1)
    }
}

//! Writes out OCaml's comparisons in the core, each for the type at which it is used.
//!
//! They look inside references. A constructor without an argument comes before one that has one, and
//! otherwise the order is that of the declaration. What has no such meaning is refused.

mod code;

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::declared::{Declared, EXN};
use super::error::Place;
use super::infer::Inference;
use super::instances::Instances;
use super::specialise::Core;
use super::types::Head;
use super::unify::Ty;
use super::{BinaryOp, Error, Expr, ExprId, Instance, Pattern, Type, UnaryOp, VarId};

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
}

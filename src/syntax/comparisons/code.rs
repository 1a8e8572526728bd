//! The code that compares two values of each type.

use std::iter::zip;

use super::Writer;
use crate::syntax::limits::with_stack;
use crate::syntax::{
    Arm, BinaryOp, ConstructorId, Expr, ExprId, Instance, Pattern, Type, UnaryOp, VarId,
};

impl Writer<'_> {
    /// Compares what the two variables hold.
    pub(super) fn compare(&mut self, ty: &Type, vars: [VarId; 2]) -> ExprId {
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
    pub(super) fn function(&mut self, ty: &Type) -> ExprId {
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

    pub(super) fn answer(&mut self, order: i8) -> ExprId {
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

    pub(super) fn pair(&mut self) -> [VarId; 2] {
        ["a", "b"].map(|name| self.variable(name))
    }

    fn variable(&mut self, name: &str) -> VarId {
        self.core.variables.push(name.into());
        VarId(self.core.variables.len() as u32 - 1)
    }

    pub(super) fn add(&mut self, expr: Expr) -> ExprId {
        self.core.exprs.push(expr);
        ExprId(self.core.exprs.len() as u32 - 1)
    }
}

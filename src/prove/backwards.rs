//! Counting loops, read as recursions from their last round.
//!
//! `for i = a to b do e done` makes the same steps as `let rec upto i = if i >= a then (upto (i - 1); e) in upto b`.
//! In that form it can be paired with a recursion that counts down.

use rustc_hash::FxHashMap;

use crate::syntax::{BinaryOp, Expr, ExprId, Pattern, Program, VarId};

/// The parts of `(rec f i -> if i <= last then (body; f (i + 1))) first`, or of its mirror image.
struct Loop {
    first: ExprId,
    test: ExprId,
    round: ExprId,
    step: ExprId,
}

/// The program with each counting loop turned round. `None` if it has none.
pub fn backwards(program: &Program) -> Option<Program> {
    let mut uses = FxHashMap::<VarId, usize>::default();
    for expr in &program.exprs {
        if let Expr::Var(var) = expr {
            *uses.entry(*var).or_default() += 1;
        }
    }
    let mut turned: Option<Program> = None;
    for found in program
        .exprs
        .iter()
        .filter_map(|expr| Loop::of(program, expr, &uses))
    {
        found.turn(&mut turned.get_or_insert_with(|| program.clone()).exprs);
    }
    turned
}

impl Loop {
    fn of(program: &Program, expr: &Expr, uses: &FxHashMap<VarId, usize>) -> Option<Self> {
        let binary = |expr: &Expr| {
            let &Expr::Binary(op, left, right) = expr else {
                return None;
            };
            Some((op, left, right))
        };
        let variable = |id| {
            let &Expr::Var(var) = program.expr(id) else {
                return None;
            };
            Some(var)
        };
        let (BinaryOp::Apply, function, first) = binary(expr)? else {
            return None;
        };
        let &Expr::Fun {
            name: Some(name),
            param: Pattern::Var(index),
            body,
        } = program.expr(function)
        else {
            return None;
        };
        let &Expr::If(test, round, done) = program.expr(body) else {
            return None;
        };
        let &Expr::Let(Pattern::Ignore, _, again) = program.expr(round) else {
            return None;
        };
        let (BinaryOp::Apply, itself, step) = binary(program.expr(again))? else {
            return None;
        };
        let (within, tested, last) = binary(program.expr(test))?;
        let (direction, stepped, by) = binary(program.expr(step))?;
        let counts = matches!(
            (within, direction),
            (BinaryOp::LessEq, BinaryOp::Add) | (BinaryOp::GreaterEq, BinaryOp::Sub)
        ) && [tested, stepped].map(variable) == [Some(index); 2]
            && matches!(program.expr(by), Expr::Int(n) if n.is_one())
            && matches!(program.expr(done), Expr::Unit);
        let has_fixed_bounds =
            variable(first).is_some() && variable(last).is_some_and(|last| last != index);
        let calls_itself_once = variable(itself) == Some(name) && uses[&name] == 1;
        (counts && has_fixed_bounds && calls_itself_once).then_some(Self {
            first,
            test,
            round,
            step,
        })
    }

    fn turn(&self, exprs: &mut Vec<Expr>) {
        let at = |id: ExprId| id.0 as usize;
        for id in [self.test, self.step] {
            if let Expr::Binary(op, ..) = &mut exprs[at(id)] {
                let opposites = [
                    [BinaryOp::LessEq, BinaryOp::GreaterEq],
                    [BinaryOp::Add, BinaryOp::Sub],
                ];
                let pair = opposites[usize::from(id == self.step)];
                *op = pair[usize::from(*op == pair[0])];
            }
        }
        if let Expr::Binary(_, _, last) = exprs[at(self.test)] {
            exprs.swap(at(self.first), at(last));
        }
        if let Expr::Let(_, body, again) = exprs[at(self.round)] {
            let [unit, rest] = [0, 1].map(|later| ExprId(exprs.len() as u32 + later));
            exprs.extend([Expr::Unit, Expr::Let(Pattern::Ignore, body, unit)]);
            exprs[at(self.round)] = Expr::Let(Pattern::Ignore, again, rest);
        }
    }
}

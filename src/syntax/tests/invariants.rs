//! What the layers below may take for granted about a program.

use super::*;

/// Asserts what the engine relies on: each expression is used once, and each variable is bound once
/// and used only in its scope.
pub fn assert_well_formed(program: &Program) {
    let (mut used, mut bound) = (
        vec![false; program.exprs.len()],
        vec![false; program.variables.len()],
    );
    let free: Vec<_> = program.free.iter().map(|(var, _)| *var).collect();
    let mut pending: Vec<_> = program
        .terms
        .iter()
        .map(|&term| (term, free.clone()))
        .collect();
    while let Some((id, scope)) = pending.pop() {
        assert!(!std::mem::replace(&mut used[id.0 as usize], true));
        let mut visit = |parts: Vec<ExprId>, new: Vec<VarId>| {
            assert!(
                new.iter()
                    .all(|var| !std::mem::replace(&mut bound[var.0 as usize], true))
            );
            pending.extend(
                parts
                    .into_iter()
                    .map(|part| (part, [&scope[..], &new].concat())),
            );
        };
        match program.expr(id).clone() {
            Expr::Unit
            | Expr::Bool(_)
            | Expr::Int(_)
            | Expr::String(_)
            | Expr::Nil(_)
            | Expr::Diverge => {}
            Expr::Var(var) => assert!(scope.contains(&var), "{}", program.name(var)),
            Expr::Variant { argument, .. } => visit(Vec::from_iter(argument), vec![]),
            Expr::Record { fields: parts, .. } | Expr::Tuple(parts) => visit(parts, vec![]),
            Expr::Unary(_, operand) => visit(vec![operand], vec![]),
            Expr::Binary(_, left, right) => visit(vec![left, right], vec![]),
            Expr::If(test, yes, no) => visit(vec![test, yes, no], vec![]),
            Expr::Fun { name, param, body } => visit(
                vec![body],
                binders(&param).into_iter().chain(name).collect(),
            ),
            Expr::Let(pattern, value, body) => {
                visit(vec![value], vec![]);
                visit(vec![body], binders(&pattern));
            }
            Expr::Recursive(functions, body) => {
                let (names, values): (_, Vec<_>) = functions.into_iter().unzip();
                visit([values, vec![body]].concat(), names);
            }
            Expr::Match(subject, arms) => {
                visit(vec![subject], vec![]);
                for arm in arms {
                    visit(
                        arm.guard.into_iter().chain([arm.body]).collect(),
                        binders(&arm.pattern),
                    );
                }
            }
            Expr::Exception(var, argument) => {
                assert!(scope.contains(&var), "{}", program.name(var));
                visit(vec![argument], vec![]);
            }
            Expr::Try(body, var, handler) => {
                visit(vec![body], vec![]);
                visit(vec![handler], vec![var]);
            }
        }
    }
    assert!(!used.contains(&false));
}

/// In order. All the alternatives of a `|` must have the same.
fn binders(pattern: &Pattern) -> Vec<VarId> {
    let mut all: Vec<VarId> = match pattern {
        Pattern::Ignore
        | Pattern::Bool(_)
        | Pattern::Int(_)
        | Pattern::String(_)
        | Pattern::Nil => vec![],
        Pattern::Var(var) => vec![*var],
        Pattern::Tuple(parts) => parts.iter().flat_map(binders).collect(),
        Pattern::Cons(parts) => parts.iter().flat_map(binders).collect(),
        Pattern::Variant(_, argument) => argument.iter().flat_map(|part| binders(part)).collect(),
        Pattern::Content(inner) | Pattern::Exception(_, inner) => binders(inner),
        Pattern::As(inner, var) => [binders(inner), vec![*var]].concat(),
        Pattern::Or(parts) => {
            assert!(parts.iter().all(|part| binders(part) == binders(&parts[0])));
            binders(&parts[0])
        }
    };
    all.sort();
    all
}

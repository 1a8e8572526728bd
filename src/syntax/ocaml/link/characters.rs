//! Keeps O's characters within their range, so that a proof may rely on it.
//!
//! To the core a character is any integer. Both modules get the same wrapper, which diverges on one
//! that is out of range before the module sees it. No real client notices. Characters inside lists,
//! references and declared types are not checked, since a proof would have to follow the check.

use crate::syntax::limits::with_stack;
use crate::syntax::lower::Lowering;
use crate::syntax::{BinaryOp, Expr, ExprId, OcamlType, Pattern};

/// Whether a wrapper would check something. The value `is_from_client`, or else goes to it.
fn is_checked(ty: &OcamlType, is_from_client: bool) -> bool {
    match ty {
        OcamlType::Char => is_from_client,
        OcamlType::Tuple(parts) => parts.iter().any(|part| is_checked(part, is_from_client)),
        OcamlType::Fun(_, from, to) => {
            is_checked(from, !is_from_client) || is_checked(to, is_from_client)
        }
        _ => false,
    }
}

/// The value in its wrapper.
pub fn checked(
    lowering: &mut Lowering,
    value: ExprId,
    ty: &OcamlType,
    is_from_client: bool,
) -> ExprId {
    if !is_checked(ty, is_from_client) {
        return value;
    }
    let part = |lowering: &mut Lowering, name, ty, is_from_client| {
        let var = lowering.variable(name);
        let value = lowering.add(Expr::Var(var));
        (
            Pattern::Var(var),
            with_stack(|| checked(lowering, value, ty, is_from_client)),
        )
    };
    let (pattern, body) = match ty {
        OcamlType::Tuple(parts) => {
            let (patterns, parts) = parts
                .iter()
                .map(|ty| part(lowering, "part", ty, is_from_client))
                .unzip();
            (Pattern::Tuple(patterns), Expr::Tuple(parts))
        }
        OcamlType::Fun(_, from, to) => {
            let (var, (param, argument)) = (
                lowering.variable("function"),
                part(lowering, "arg", from, !is_from_client),
            );
            let function = lowering.add(Expr::Var(var));
            let result = lowering.add(Expr::Binary(BinaryOp::Apply, function, argument));
            let body = with_stack(|| checked(lowering, result, to, is_from_client));
            (
                Pattern::Var(var),
                Expr::Fun {
                    name: None,
                    param,
                    body,
                },
            )
        }
        _ => {
            let var = lowering.variable("char");
            let [low, high] =
                [(BinaryOp::GreaterEq, u8::MIN), (BinaryOp::LessEq, u8::MAX)].map(|(op, bound)| {
                    let [code, bound] =
                        [Expr::Var(var), Expr::Int(bound.into())].map(|it| lowering.add(it));
                    lowering.add(Expr::Binary(op, code, bound))
                });
            let parts = [
                Expr::Binary(BinaryOp::And, low, high),
                Expr::Var(var),
                Expr::Diverge,
            ];
            let [is_code, code, never] = parts.map(|it| lowering.add(it));
            (Pattern::Var(var), Expr::If(is_code, code, never))
        }
    };
    let body = lowering.add(body);
    lowering.add(Expr::Let(pattern, value, body))
}

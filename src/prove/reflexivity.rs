//! Terms that differ only in the names of their bound variables.

use std::iter::zip;

use rustc_hash::FxHashMap;

use crate::syntax::{Arm, Expr, Pattern, Program, VarId};

/// Whether the two terms are the same but for the names of bound variables.
pub fn are_identical(program: &Program) -> bool {
    let [left, right] = program.terms[..] else {
        return false;
    };
    // No two binders share a variable, so one map serves for every scope.
    let mut twins: FxHashMap<VarId, VarId> =
        program.free.iter().map(|&(var, _)| (var, var)).collect();
    let mut waiting = vec![(left, right)];
    while let Some((left, right)) = waiting.pop() {
        let (alike, parts) = match (program.expr(left), program.expr(right)) {
            (Expr::Unit, Expr::Unit)
            | (Expr::Nil(_), Expr::Nil(_))
            | (Expr::Diverge, Expr::Diverge) => (true, vec![]),
            (Expr::Bool(a), Expr::Bool(b)) => (a == b, vec![]),
            (Expr::Int(a), Expr::Int(b)) => (a == b, vec![]),
            (Expr::Var(a), Expr::Var(b)) => (twins.get(a) == Some(b), vec![]),
            (
                Expr::Fun {
                    name: f,
                    param: p,
                    body: a,
                },
                Expr::Fun {
                    name: g,
                    param: q,
                    body: b,
                },
            ) => {
                twins.extend(f.zip(*g));
                (pair_up(p, q, &mut twins), vec![(*a, *b)])
            }
            (Expr::Let(p, a1, a2), Expr::Let(q, b1, b2)) => {
                (pair_up(p, q, &mut twins), vec![(*a1, *b1), (*a2, *b2)])
            }
            (Expr::If(a1, a2, a3), Expr::If(b1, b2, b3)) => {
                (true, vec![(*a1, *b1), (*a2, *b2), (*a3, *b3)])
            }
            (Expr::String(a), Expr::String(b)) => (a == b, vec![]),
            (
                Expr::Variant {
                    constructor: c,
                    argument: a,
                    ..
                },
                Expr::Variant {
                    constructor: d,
                    argument: b,
                    ..
                },
            ) => (c == d, Vec::from_iter(a.zip(*b))),
            (
                Expr::Record {
                    declaration: c,
                    fields: a,
                    ..
                },
                Expr::Record {
                    declaration: d,
                    fields: b,
                    ..
                },
            ) => (c == d, zip(a.clone(), b.clone()).collect()),
            (Expr::Recursive(fs, a), Expr::Recursive(gs, b)) => {
                twins.extend(zip(fs, gs).map(|(f, g)| (f.0, g.0)));
                let functions = zip(fs, gs).map(|(f, g)| (f.1, g.1));
                (fs.len() == gs.len(), functions.chain([(*a, *b)]).collect())
            }
            (Expr::Match(a, ps), Expr::Match(b, qs)) => {
                let alike = |(p, q): (&Arm, &Arm)| {
                    p.guard.is_some() == q.guard.is_some()
                        && pair_up(&p.pattern, &q.pattern, &mut twins)
                };
                let parts =
                    zip(ps, qs).flat_map(|(p, q)| [p.guard.zip(q.guard), Some((p.body, q.body))]);
                (
                    ps.len() == qs.len() && zip(ps, qs).all(alike),
                    parts.flatten().chain([(*a, *b)]).collect(),
                )
            }
            (Expr::Tuple(a), Expr::Tuple(b)) => (
                a.len() == b.len(),
                a.iter().copied().zip(b.iter().copied()).collect(),
            ),
            (Expr::Exception(e, a), Expr::Exception(f, b)) => {
                (twins.get(e) == Some(f), vec![(*a, *b)])
            }
            (Expr::Try(a1, x, a2), Expr::Try(b1, y, b2)) => {
                twins.insert(*x, *y);
                (true, vec![(*a1, *b1), (*a2, *b2)])
            }
            (Expr::Unary(op, a), Expr::Unary(other, b)) => (op == other, vec![(*a, *b)]),
            (Expr::Binary(op, a1, a2), Expr::Binary(other, b1, b2)) => {
                (op == other, vec![(*a1, *b1), (*a2, *b2)])
            }
            _ => return false,
        };
        if !alike {
            return false;
        }
        waiting.extend(parts);
    }
    true
}

/// Records which variables correspond. False if the patterns differ.
fn pair_up(left: &Pattern, right: &Pattern, twins: &mut FxHashMap<VarId, VarId>) -> bool {
    match (left, right) {
        (Pattern::Ignore, Pattern::Ignore) | (Pattern::Nil, Pattern::Nil) => true,
        // The alternatives of an or-pattern bind a variable again.
        (Pattern::Var(a), Pattern::Var(b)) => twins.entry(*a).or_insert(*b) == b,
        (Pattern::Bool(a), Pattern::Bool(b)) => a == b,
        (Pattern::Int(a), Pattern::Int(b)) => a == b,
        (Pattern::String(a), Pattern::String(b)) => a == b,
        (Pattern::Tuple(a), Pattern::Tuple(b)) | (Pattern::Or(a), Pattern::Or(b)) => {
            a.len() == b.len() && zip(a, b).all(|(a, b)| pair_up(a, b, twins))
        }
        (Pattern::Cons(a), Pattern::Cons(b)) => zip(&**a, &**b).all(|(a, b)| pair_up(a, b, twins)),
        (Pattern::Variant(c, a), Pattern::Variant(d, b)) => {
            c == d && zip(a, b).all(|(a, b)| pair_up(a, b, twins))
        }
        (Pattern::Exception(e, a), Pattern::Exception(f, b)) => {
            twins.get(e) == Some(f) && pair_up(a, b, twins)
        }
        (Pattern::Content(a), Pattern::Content(b)) => pair_up(a, b, twins),
        (Pattern::As(a, x), Pattern::As(b, y)) => {
            twins.entry(*x).or_insert(*y) == y && pair_up(a, b, twins)
        }
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::are_identical;
    use crate::witness::testing::program;

    #[test]
    fn only_the_names_of_bound_variables_may_differ() {
        let identical = |right| {
            let left = "let rec f (x, y) = match x with [] -> n + y | _ :: r -> f (r, y) in fun l -> f (1 :: l, m)";
            are_identical(&program(&format!("n : int, m : int |- {left} ||| {right}")))
        };
        let right = "let rec g (y, x) = match y with [] -> n + x | _ :: t -> g (t, x) in fun k -> g (1 :: k, m)";
        assert!(identical(right.to_owned()));
        for (old, new) in [
            ("g (t,", "g (y,"),
            ("n + x", "m + x"),
            ("n + x", "n - x"),
            ("1 ::", "2 ::"),
        ] {
            assert!(!identical(right.replace(old, new)), "{new}");
        }
    }
}

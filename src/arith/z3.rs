//! The only door to Z3. Queries go in as SMT-LIB text, which every version reads alike.
//!
//! The crate makes this thread's context on first use, so a run that asks nothing pays nothing.

use std::time::Duration;

use dashu_int::IBig;
use rustc_hash::FxHashMap;
use z3::ast::Int;
use z3::{Params, SatResult};

use super::smtlib::{self, LIST_FUNCTIONS, Lists, Writer};
use super::{Answer, Cond, Model, Node, atoms_of};

fn limit(params: &mut Params, time: Duration) {
    params.set_u32(
        "timeout",
        u32::try_from(time.as_millis()).unwrap_or(u32::MAX).max(1),
    );
}

pub fn decide(conds: &[Cond], time: Duration) -> Answer {
    let atoms = atoms_of(conds.iter().map(|cond| cond.atom()));
    let writer = Writer::new(atoms.iter().copied(), Lists::Functions);
    let functions = if writer.uses_lists {
        LIST_FUNCTIONS
    } else {
        ""
    };
    let script = functions.to_owned() + &writer.script(conds.iter().map(|&cond| writer.cond(cond)));
    let non_linear = atoms.iter().any(|atom| match &*atom.node() {
        Node::Div(_, divisor) | Node::Mod(_, divisor) => divisor.as_constant().is_none(),
        node => matches!(node, Node::Product(_)),
    });

    // The bare core is quick to set up. The full solver has more ways with products.
    let mut answer = ask(
        &z3::Tactic::new("smt").solver(),
        &script,
        if non_linear { time / 4 } else { time },
    );
    if non_linear && answer.0 == SatResult::Unknown {
        answer = ask(&z3::Solver::new(), &script, time);
    }
    match answer {
        (SatResult::Unsat, _) => Answer::Unsat,
        (_, Some(values)) => Model::read(&atoms, |atom| value(&values, &smtlib::symbol(atom)))
            .filter(|model| model.satisfies(conds))
            .map_or(Answer::Unknown, Answer::Sat),
        _ => Answer::Unknown,
    }
}

fn ask(solver: &z3::Solver, script: &str, time: Duration) -> (SatResult, Option<z3::Model>) {
    let mut params = Params::new();
    limit(&mut params, time);
    solver.set_params(&params);
    solver.from_string(script);
    match solver.check() {
        SatResult::Sat => (SatResult::Sat, solver.get_model()),
        other => (other, None),
    }
}

fn value(model: &z3::Model, name: &str) -> Option<IBig> {
    let value = model.eval(&Int::new_const(name), true)?;
    if let Some(small) = value.as_i64() {
        return Some(small.into());
    }
    let text = smtlib::parse(&value.to_string())?;
    smtlib::read(text.first()?, &FxHashMap::default())?
        .as_constant()
        .cloned()
}

/// Asks Spacer to solve Horn clauses, and returns its definitions as text. They are guesses:
/// Spacer has been known to give wrong ones.
pub fn solve_horn(script: &str, time: Duration) -> Option<String> {
    let solver = z3::Solver::new_for_logic("HORN")?;
    let mut params = Params::new();
    limit(&mut params, time);
    // These transformations are a known source of invalid models, and of quantifiers in valid ones.
    for transformation in ["inline_eager", "inline_linear", "slice"] {
        params.set_bool(format!("fp.xform.{transformation}"), false);
    }
    solver.set_params(&params);
    solver.from_string(script);
    if solver.check() != SatResult::Sat {
        return None;
    }
    let model = solver.get_model()?;
    let definitions = model.iter().filter_map(|decl| {
        let arguments: Vec<Int> = (0..decl.arity())
            .map(|i| Int::new_const(format!("x{i}")))
            .collect();
        let arguments: Vec<&dyn z3::ast::Ast> =
            arguments.iter().map(|a| a as &dyn z3::ast::Ast).collect();
        Some(format!(
            "({} {})\n",
            decl.name(),
            model.eval(&decl.apply(&arguments), false)?
        ))
    });
    Some(definitions.collect())
}

//! Horn clauses as text, in the format of CHC-COMP.

use std::fmt::Write;

use super::clauses::{Application, Clause, System};
use crate::logic::smtlib::{self, Functions, Writer, apply, call, comment};

pub fn predicate_name(number: usize) -> String {
    format!("shape{number}")
}

/// The arguments of an application, each at the sort of its parameter.
pub fn arguments(writer: &Writer, system: &System, application: &Application) -> Vec<String> {
    let params = &system.predicates[application.predicate].params;
    let args = application.args.iter().zip(params);
    args.map(|(arg, param)| writer.sorted(arg, param.sort()))
        .collect()
}

/// The format allows one query, so each goal leads to this predicate.
const GOAL: &str = "goal";

/// A whole script. `measures` has the goals of the ranking functions, if they are known.
pub fn script(system: &System, measures: Option<&[Clause]>) -> String {
    let mut script =
        comment("These clauses are satisfiable if invariants exist that exclude every goal.");
    if measures.is_none() && !system.lone_cycles().is_empty() {
        script +=
            &comment("That alone is no proof: a recursion of one term must also be shown to end.");
    }
    for (number, predicate) in system.predicates.iter().enumerate() {
        let params = predicate.params.iter();
        let labels: Vec<&str> = params
            .filter_map(|&param| predicate.label(&param.into()))
            .collect();
        script += &comment(&format!(
            "{}({}) holds {}.",
            predicate_name(number),
            labels.join(", "),
            predicate.place
        ));
    }
    let mut system = system.clone();
    system
        .clauses
        .extend_from_slice(measures.unwrap_or_default());
    format!(
        "{script}(set-logic HORN)\n{}(check-sat)\n(exit)\n",
        assertions(&system)
    )
}

/// The declarations and the clauses, without a command to solve them.
pub fn assertions(system: &System) -> String {
    let mut script = smtlib::declarations(system.atoms(), Functions::AsUnknowns)
        + &format!("(declare-fun {GOAL} () Bool)\n");
    for (number, predicate) in system.predicates.iter().enumerate() {
        let sorts: Vec<String> = predicate
            .params
            .iter()
            .map(|p| p.sort().to_string())
            .collect();
        let (name, sorts) = (predicate_name(number), sorts.join(" "));
        let _ = writeln!(script, "(declare-fun {name} ({sorts}) Bool)");
    }
    for clause in &system.clauses {
        let _ = writeln!(script, "(assert {})", horn_clause(system, clause));
    }
    script + &format!("(assert (forall ((unused Int)) (=> (and {GOAL} true) false)))\n")
}

/// Each argument is a variable of its own, tied to its term in the constraint.
fn horn_clause(system: &System, clause: &Clause) -> String {
    let writer = Writer::new(clause.atoms(), Functions::AsUnknowns);
    let mut variables = smtlib::binders(&writer.unknowns);
    let mut constraint = writer.conds(&clause.constraint);
    let mut atom = |application: &Application| {
        let mut names = Vec::new();
        let params = &system.predicates[application.predicate].params;
        for (arg, param) in arguments(&writer, system, application).iter().zip(params) {
            let name = format!("a{}", variables.len());
            constraint.push(format!("(= {name} {arg})"));
            variables.push(format!("({name} {})", param.sort()));
            names.push(name);
        }
        call(predicate_name(application.predicate), names)
    };
    let mut premises: Vec<String> = clause.body.iter().map(&mut atom).collect();
    let head = clause.head.as_ref().map_or(GOAL.into(), atom);
    premises.push(writer.with_laws(constraint));
    if variables.is_empty() {
        variables.push("(unused Int)".into());
    }
    format!(
        "(forall ({}) (=> {} {head}))",
        variables.join(" "),
        apply("and", premises, "true")
    )
}

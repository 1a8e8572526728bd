//! Horn clauses as text, in the format of CHC-COMP.

use std::fmt::Write;

use super::clauses::{Application, Clause, System, cycles};
use crate::logic::Atom;
use crate::logic::smtlib::{Lists, Writer, apply};
use crate::model::Side;

pub fn predicate_name(number: usize) -> String {
    format!("shape{number}")
}

/// A comment that no text can break out of.
pub fn comment(text: &str) -> String {
    format!("; {}\n", text.replace(char::is_control, " "))
}

pub fn call(name: String, args: Vec<String>) -> String {
    if args.is_empty() {
        name
    } else {
        format!("({name} {})", args.join(" "))
    }
}

/// The format allows one query, so each goal leads to this predicate.
const GOAL: &str = "goal";

/// A whole script. `measures` has the goals of the ranking functions, if they are known.
pub fn script(system: &System, measures: Option<&[Clause]>) -> String {
    let mut script =
        comment("These clauses are satisfiable if invariants exist that exclude every goal.");
    if measures.is_none()
        && Side::BOTH
            .iter()
            .any(|&side| !cycles(&system.lone_steps(side)).is_empty())
    {
        script +=
            &comment("That alone is no proof: a recursion of one term must also be shown to end.");
    }
    for (number, predicate) in system.predicates.iter().enumerate() {
        let label = |&param: &Atom| {
            predicate
                .slots
                .iter()
                .find(|slot| slot.value == param.into())
                .map(|slot| slot.label.as_str())
        };
        let labels: Vec<&str> = predicate.params.iter().filter_map(label).collect();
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

pub fn assertions(system: &System) -> String {
    let mut script = format!("(declare-fun {GOAL} () Bool)\n");
    for (number, predicate) in system.predicates.iter().enumerate() {
        let _ = writeln!(
            script,
            "(declare-fun {} ({}) Bool)",
            predicate_name(number),
            vec!["Int"; predicate.params.len()].join(" ")
        );
    }
    for clause in &system.clauses {
        let _ = writeln!(script, "(assert {})", horn_clause(clause));
    }
    script + &format!("(assert (forall ((unused Int)) (=> (and {GOAL} true) false)))\n")
}

/// Each argument is a variable of its own, tied to its term in the constraint.
fn horn_clause(clause: &Clause) -> String {
    let writer = Writer::new(clause.atoms(), Lists::Unknowns);
    let mut variables = writer.unknowns.clone();
    let mut constraint: Vec<String> = clause
        .constraint
        .iter()
        .map(|&cond| writer.cond(cond))
        .collect();
    let mut atom = |application: &Application| {
        let mut names = Vec::new();
        for arg in &application.args {
            let name = format!("a{}", variables.len());
            constraint.push(format!("(= {name} {})", writer.term(arg)));
            variables.push(name.clone());
            names.push(name);
        }
        call(predicate_name(application.predicate), names)
    };
    let mut premises: Vec<String> = clause.body.iter().map(&mut atom).collect();
    let head = clause.head.as_ref().map_or(GOAL.into(), atom);
    premises.push(writer.close(&writer.with_facts(constraint)));
    if variables.is_empty() {
        variables.push("unused".into());
    }
    let variables: Vec<String> = variables
        .iter()
        .map(|name| format!("({name} Int)"))
        .collect();
    format!(
        "(forall ({}) (=> {} {head}))",
        variables.join(" "),
        apply("and", premises, "true")
    )
}

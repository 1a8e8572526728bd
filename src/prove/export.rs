//! Clauses as SMT-LIB 2 text.

use std::fmt::Write;

use super::clauses::{Application, Clause, System};
use crate::arith::smtlib::{Lists, Writer, apply};

pub fn predicate_name(number: usize) -> String {
    format!("shape{number}")
}

fn call(name: String, args: Vec<String>) -> String {
    if args.is_empty() {
        name
    } else {
        format!("({name} {})", args.join(" "))
    }
}

/// Declarations and assertions in the form that CHC-COMP asks for.
pub fn horn_clauses(system: &System) -> String {
    let mut script = String::new();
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
    script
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
    let head = clause.head.as_ref().map_or("false".into(), atom);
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

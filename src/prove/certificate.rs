//! A proof as SMT-LIB 2 that another solver can check. docs/certificates.md describes it.

use std::fmt::Write;

use super::clauses::{Application, Clause, Predicate, System};
use super::horn::{arguments, comment, predicate_name};
use super::invariants::Invariant;
use super::solution::Solution;
use crate::logic::smtlib::{self, Functions, Writer, call};
use crate::logic::{Cond, Term};
use crate::model::Proof;

/// `pruned` has the conditions that exploration took to be contradictory.
pub fn certificate(
    proof: &Proof,
    system: &System,
    solution: &Solution,
    pruned: &[Vec<Cond>],
) -> String {
    let mut script = comment(&format!("Proof: {}", proof.method));
    script += &comment("Every (check-sat) must answer unsat. With cvc5, pass --incremental.");
    let formulas = solution.invariants.iter().map(Invariant::formula);
    let conds = formulas.chain(pruned.iter().flatten().copied());
    let datatypes = smtlib::datatypes(
        system.atoms().chain(conds.map(Cond::atom)),
        Functions::Applied,
    );
    // No standard logic has both datatypes and products.
    let logic = if datatypes.is_empty() {
        "QF_UFNIA"
    } else {
        "ALL"
    };
    script += &format!("(set-logic {logic})\n{datatypes}");
    for (number, invariant) in solution.invariants.iter().enumerate() {
        script += &definition(number, &system.predicates[number], invariant);
    }
    for clause in &system.clauses {
        let claim = if clause.head.is_some() {
            "A step keeps the invariants."
        } else {
            "A goal is out of reach."
        };
        script += &obligation(claim, system, clause);
    }
    if !proof.rankings.is_empty() {
        script += "\n";
    }
    for ranking in &proof.rankings {
        script += &comment(&format!(
            "Ranking function {}: {}",
            ranking.place, ranking.formula
        ));
    }
    for goal in &solution.termination.goals {
        script += &obligation(
            "A lone step is impossible, or its measure falls or does not grow.",
            system,
            goal,
        );
    }
    for conds in pruned {
        let branch = Clause {
            body: Vec::new(),
            constraint: conds.clone(),
            head: None,
            alone: None,
        };
        script += &obligation(
            "A branch that was not explored is impossible.",
            system,
            &branch,
        );
    }
    script
}

fn definition(number: usize, predicate: &Predicate, invariant: &Invariant) -> String {
    let mut text = format!(
        "\n{}",
        comment(&format!("The invariant {}.", predicate.place))
    );
    for &param in &predicate.params {
        let slots = predicate
            .slots
            .iter()
            .filter(|slot| slot.value == Term::from(param));
        let labels: Vec<&str> = slots.map(|slot| slot.label.as_str()).collect();
        text += &comment(&format!(
            "  {} is {}",
            smtlib::symbol(param),
            labels.join(", ")
        ));
    }
    let formula = invariant.formula();
    let writer = Writer::new([formula.atom()], Functions::Applied);
    let _ = writeln!(
        text,
        "(define-fun {} ({}) Bool {})",
        predicate_name(number),
        smtlib::binders(&predicate.params).join(" "),
        writer.close(&writer.cond(formula))
    );
    text
}

/// Asks whether the clause can fail.
fn obligation(claim: &str, system: &System, clause: &Clause) -> String {
    let writer = Writer::new(clause.atoms(), Functions::Applied);
    let holds = |application: &Application| {
        call(
            predicate_name(application.predicate),
            arguments(&writer, system, application),
        )
    };
    let mut formulas: Vec<String> = clause.body.iter().map(holds).collect();
    formulas.extend(writer.conds(&clause.constraint));
    formulas.extend(clause.head.iter().map(|h| format!("(not {})", holds(h))));
    let (claim, query) = (comment(claim), writer.script(formulas));
    format!("\n{claim}(push 1)\n{query}(check-sat)\n(pop 1)\n")
}

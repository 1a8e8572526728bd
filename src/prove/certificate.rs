//! A proof as SMT-LIB 2 that another solver can check. docs/certificates.md describes it.

use std::fmt::Write;
use std::iter::zip;

use super::clauses::{Application, Clause, Predicate, System};
use super::horn::{arguments, predicate_name};
use super::invariants::Invariant;
use super::solution::Solution;
use crate::induct::{Source, Step, StepId, Theory};
use crate::logic::smtlib::{self, Functions, Writer, call, comment};
use crate::logic::{Atom, Cond, Function, Printer, Sort, Subst, Symbol, Term, atoms_of};
use crate::model::Proof;

/// `pruned` has the conditions that exploration took to be contradictory.
pub fn certificate(
    proof: &Proof,
    system: &System,
    solution: &Solution,
    theory: &Theory,
    pruned: &[Vec<Cond>],
) -> String {
    let mut script = comment(&format!("Proof: {}", proof.method));
    let formulas = solution.invariants.iter().map(Invariant::formula);
    let conds = formulas.chain(pruned.iter().flatten().copied());
    let steps = solution.steps.iter().map(|&id| theory.step(id));
    let conds = conds.chain(steps.flat_map(|step| step.query().concat()));
    let atoms = Vec::from_iter(system.atoms().chain(conds.map(Cond::atom)));
    script += &smtlib::preamble(&atoms);
    script.extend(Function::reached_from(atoms).into_iter().map(description));
    script.extend(
        solution
            .steps
            .iter()
            .map(|&id| step(id, theory.step(id), &solution.steps)),
    );
    let mut reasons = solution.reasons.iter();
    let mut obligation = |claim: &str, system: &System, clause: &Clause| {
        let reasons = reasons.next().into_iter().flatten();
        let given =
            reasons.map(|&id| (title(id, &solution.steps), theory.step(id).claim.formula()));
        obligation(claim, system, &solution.invariants, clause, given.collect())
    };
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

/// The sizes that an invariant speaks of. They are passed to it as further arguments, since the
/// solver knows the laws of size only for the terms that a query shows.
fn sizes(invariant: &Invariant) -> Vec<Atom> {
    let mut atoms = atoms_of([invariant.formula().atom()]);
    atoms.retain(|atom| atom.is_size());
    atoms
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
    let sizes = sizes(invariant);
    let mut params = predicate.params.clone();
    for size in &sizes {
        let name = |param| predicate.name(param);
        let meaning = Printer::new(&name).term(&(*size).into(), Sort::Int, &[]);
        text += &comment(&format!(
            "  {} is {meaning}",
            smtlib::symbol(size.stand_in())
        ));
        params.push(size.stand_in());
    }
    let formula = Subst::stand_ins(sizes).cond(invariant.formula());
    let writer = Writer::new([formula.atom()], Functions::Applied);
    let _ = writeln!(
        text,
        "(define-fun {} ({}) Bool {})",
        predicate_name(number),
        smtlib::binders(&params).join(" "),
        writer.close(&writer.cond(formula))
    );
    text
}

/// Asks whether the clause can fail.
fn obligation(
    claim: &str,
    system: &System,
    invariants: &[Invariant],
    clause: &Clause,
    given: Vec<(String, Cond)>,
) -> String {
    let sizes_at = |application: &Application| {
        let (own, mut binding) = (
            sizes(&invariants[application.predicate]),
            system.binding(application),
        );
        Vec::from_iter(own.into_iter().map(|size| binding.term(&size.into())))
    };
    let all_sizes = Vec::from_iter(clause.applications().flat_map(sizes_at));
    let atoms = clause.atoms().chain(given.iter().map(|each| each.1.atom()));
    let writer = Writer::new(
        atoms.chain(all_sizes.iter().flat_map(Term::atoms)),
        Functions::Applied,
    );
    let holds = |application: &Application| {
        let mut args = arguments(&writer, system, application);
        args.extend(
            sizes_at(application)
                .iter()
                .map(|size| writer.sorted(size, Sort::Int)),
        );
        call(predicate_name(application.predicate), args)
    };
    let mut formulas: Vec<String> = clause.body.iter().map(holds).collect();
    formulas.extend(writer.conds(&clause.constraint));
    formulas.extend(clause.head.iter().map(|h| format!("(not {})", holds(h))));
    query(claim, &writer, formulas, given)
}

/// Asks whether the formulas can hold, given some that are each known for a reason.
fn query(
    claim: &str,
    writer: &Writer,
    formulas: Vec<String>,
    given: Vec<(String, Cond)>,
) -> String {
    let cite = |(reason, cond): (String, Cond)| {
        format!(
            "\n  {}  {}",
            comment(&format!("By {reason}:")),
            writer.cond(cond)
        )
    };
    let cited = formulas.into_iter().chain(given.into_iter().map(cite));
    smtlib::query(claim, &writer.script(cited))
}

/// A function's definition, as comments. The solver gets only the instances that each step cites.
fn description(function: Function) -> String {
    let heading = function.heading();
    let name = |var| {
        heading
            .params
            .iter()
            .find(|param| param.0 == var)
            .map(|param| param.1.clone())
    };
    let name = |var| name(var).unwrap_or_default();
    let mut printer = Printer::new(&name);
    let call = printer.term(&function.call(), heading.sort, &[]);
    let mut text = format!(
        "\n{}",
        comment(&format!("{} is {call}:", Symbol::Defined(function)))
    );
    for case in function.cases().iter() {
        let guard = printer.cond(Cond::all(case.guards.iter().copied()));
        text += &comment(&format!(
            "  {} if {guard}",
            printer.term(&case.result, heading.sort, &[])
        ));
    }
    text
}

fn title(id: StepId, all: &[StepId]) -> String {
    format!("step {}", all.partition_point(|&earlier| earlier <= id))
}

/// Asks whether the step's claim can fail, given the instances that it cites.
fn step(id: StepId, step: &Step, all: &[StepId]) -> String {
    let reason = |source| match source {
        Source::Definition(function) => format!("the definition of {}", function.heading().name),
        Source::Lemma(lemma) => title(lemma, all),
        Source::Hypothesis => "the induction hypothesis".into(),
    };
    let [denied, instances] = step.query();
    let writer = Writer::new(
        denied.iter().chain(&instances).map(|cond| cond.atom()),
        Functions::Applied,
    );
    let given = zip(
        step.instances.iter().map(|each| reason(each.source)),
        instances,
    );
    let claim = format!(
        "This is {}, {}{}: {}",
        title(id, all),
        step.method(),
        if step.is_linear {
            ", with an unknown for each product"
        } else {
            ""
        },
        step.claim.text()
    );
    query(&claim, &writer, writer.conds(&denied), given.collect())
}

//! A proof in words, and its invariants in the terms' own variables.

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::clauses::{Predicate, Role, System};
use super::functions::Library;
use super::invariants::{self, Source};
use super::plan::{Discipline, Plan, Recursion};
use super::ranking::Measure;
use super::solution::Solution;
use crate::logic::{Atom, Cond, Printer, Solver, Sort, Term};
use crate::model::{Invariant, Lemma, Proof};

type Conjunction = Vec<String>;

/// The checked solution as users read it.
pub fn explain(
    plan: Plan,
    source: Source,
    system: &System,
    solution: &Solution,
    library: &Library,
    solver: &Solver,
) -> Proof {
    let mut shapes: IndexMap<usize, (&Predicate, Vec<Conjunction>)> = IndexMap::new();
    for (predicate, invariant) in system.predicates.iter().zip(&solution.invariants) {
        let (_, merged) = shapes
            .entry(predicate.shape)
            .or_insert((predicate, Vec::new()));
        for case in describe(predicate, invariant, solver) {
            merge(merged, case);
        }
    }
    let mut invariants = Vec::new();
    for (predicate, cases) in shapes
        .values()
        .filter(|(_, cases)| !cases.is_empty() && !cases.iter().any(Vec::is_empty))
    {
        let invariant = Invariant {
            place: predicate.place.clone(),
            formula: disjunction(cases),
        };
        if !invariants.contains(&invariant) {
            invariants.push(invariant);
        }
    }
    let ranking = |(predicate, measure): &(usize, Measure)| Invariant {
        place: system.predicates[*predicate].place.clone(),
        formula: show(measure, &system.predicates[*predicate]),
    };
    let of_functions = library.rankings.iter().filter(|_| plan.symbols).cloned();
    let mut rankings = Vec::from_iter(solution.termination.measures.iter().map(ranking));
    for ranking in of_functions {
        if !rankings.contains(&ranking) {
            rankings.push(ranking);
        }
    }
    let lemmas = solution
        .steps
        .iter()
        .filter(|&&id| library.theory.is_lemma(id));
    let lemmas = lemmas.map(|&id| library.theory.step(id)).map(|step| Lemma {
        statement: step.claim.text(),
        method: step.method(),
    });
    Proof {
        method: method(plan, source, system, solution, shapes.len()),
        invariants,
        lemmas: lemmas.collect(),
        rankings,
        certificate: None,
    }
}

fn method(
    plan: Plan,
    source: Source,
    system: &System,
    solution: &Solution,
    shapes: usize,
) -> String {
    let count = |n: usize, noun: &str| format!("{n} {noun}{}", if n == 1 { "" } else { "s" });
    let mut steps = vec![format!(
        "induction over {} ({})",
        count(shapes, "shape"),
        count(system.clauses.len(), "clause")
    )];
    let has = |role| system.predicates.iter().any(|p| p.role == role);
    if has(Role::Callback) {
        steps.push(String::from(match plan.discipline {
            Discipline::Free => "callbacks answered at any time",
            Discipline::Escaping => "callbacks summarised by visibility",
            Discipline::Bracketed => "callbacks summarised by bracketing",
            Discipline::BracketedInView => "callbacks summarised by bracketing and visibility",
        }));
    }
    if plan.completion {
        steps.push("a side that parts never completes".into());
    }
    if plan.remembers {
        steps.push("each abstract value related to one other".into());
    }
    if plan.backwards {
        steps.push("`for` loops read as recursions from their last round".into());
    }
    if plan.symbols && !solution.steps.is_empty() {
        steps.push("total functions as symbols".into());
    }
    match plan.recursion {
        Recursion::Stacked => steps.push("stacks as data".into()),
        Recursion::Pair([left, right]) if has(Role::Entry) || has(Role::Loop) => {
            steps.push(format!("recursive calls paired {left}:{right}"))
        }
        Recursion::EveryCall if has(Role::Entry) => {
            steps.push("every call of a recursive function paired".into())
        }
        Recursion::Outermost if has(Role::Entry) || has(Role::Loop) => {
            steps.push("the outermost recursions paired".into())
        }
        Recursion::Separate if has(Role::Entry) || has(Role::Loop) => {
            steps.push("each side's recursion summarised alone".into())
        }
        Recursion::Unroll(_)
        | Recursion::Pair(_)
        | Recursion::EveryCall
        | Recursion::Outermost
        | Recursion::Separate => {}
    }
    let says_something = |invariant: &invariants::Invariant| invariant.formula() != Cond::TRUE;
    if solution.invariants.iter().any(says_something) {
        steps.push(String::from(match source {
            Source::Equations => "linear equations as invariants",
            Source::Bounds => "linear invariants",
            Source::Cases => "invariants by cases and congruences",
            Source::Polynomials(_) => "polynomial invariants",
            Source::Spacer => "invariants from Spacer",
            Source::Functions => "invariants over functions",
        }));
    }
    steps.join("; ")
}

/// One conjunction for each region. It is empty where there is nothing to say.
fn describe(
    predicate: &Predicate,
    invariant: &invariants::Invariant,
    solver: &Solver,
) -> Vec<Conjunction> {
    let name = |param| predicate.name(param);
    let mut printer = Printer::new(&name);
    // The predicate's own pattern says which slots are constant, and which are equal.
    let mut fixed: Vec<String> = Vec::new();
    for slot in predicate
        .slots
        .iter()
        .filter(|slot| slot.sort != Sort::Name && !slot.ghost)
    {
        let value = printer.term(&slot.value, slot.sort, &[]);
        match value.as_str() {
            "true" => fixed.push(slot.label.clone()),
            "false" => fixed.push(format!("not {}", slot.label)),
            _ if value == slot.label => {}
            _ if slot.value.is_literal() => fixed.push(format!("{} = {value}", slot.label)),
            _ => fixed.push(format!("{value} = {}", slot.label)),
        }
    }
    let mut cases = Vec::new();
    for region in &invariant.0 {
        let mut conds = [region.guard.conjuncts(), region.facts.clone()].concat();
        // The linear equations of a hull are independent already.
        let is_linear = |cond: &Cond| {
            cond.as_equation()
                .is_some_and(|t| t.atoms().all(Atom::is_var))
        };
        if !conds.iter().all(is_linear) {
            conds = solver.without_consequences(conds);
        }
        let mut parts = fixed.clone();
        for text in conds.into_iter().map(|cond| printer.cond(cond)) {
            let text = if text.contains("||") {
                format!("({text})")
            } else {
                text
            };
            if !parts.contains(&text) {
                parts.push(text);
            }
        }
        cases.push(parts);
    }
    cases
}

/// Adds a case. Two that differ only in the truth of one variable become one.
fn merge(cases: &mut Vec<Conjunction>, mut case: Conjunction) {
    let opposed =
        |a: &str, b: &str| a.strip_prefix("not ") == Some(b) || b.strip_prefix("not ") == Some(a);
    for (number, other) in cases
        .iter()
        .enumerate()
        .filter(|(_, other)| other.len() == case.len())
    {
        match (0..case.len())
            .filter(|&at| case[at] != other[at])
            .collect::<Vec<_>>()[..]
        {
            [] => return,
            [at] if opposed(&case[at], &other[at]) => {
                case.remove(at);
                cases.remove(number);
                return merge(cases, case);
            }
            _ => {}
        }
    }
    cases.push(case);
}

/// What all the cases have in common comes first, and once.
fn disjunction(cases: &[Conjunction]) -> String {
    let mut parts = cases[0].clone();
    parts.retain(|part| cases.iter().all(|case| case.contains(part)));
    let rest = |mut case: Conjunction| {
        case.retain(|part| !parts.contains(part));
        case.join(" && ")
    };
    let rests: Vec<String> = cases.iter().cloned().map(rest).collect();
    if !rests.iter().any(String::is_empty) {
        let choice = rests.join(" || ");
        parts.push(if parts.is_empty() {
            choice
        } else {
            format!("({choice})")
        });
    }
    parts.join(" && ")
}

fn show(measure: &Measure, predicate: &Predicate) -> String {
    let (mut labels, mut sum) = (FxHashMap::default(), Term::from(measure.offset.clone()));
    for (label, k) in &measure.parts {
        let slot = predicate.slots.iter().find(|slot| slot.label == *label);
        let var = Atom::var(
            labels.len() as u32,
            slot.map_or(Sort::Int, |slot| slot.sort),
        );
        labels.insert(var, label);
        sum = sum.plus(k, &Term::from(var).measure());
    }
    Printer::new(&|var| labels[&var].clone()).term(&sum, Sort::Int, &[])
}

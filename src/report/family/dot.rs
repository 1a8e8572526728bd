//! An automaton in Graphviz's language.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Subject, bindings, conjunction, renamed};
use crate::explore::{Automaton, Edge, NoAutomaton, State};

pub fn dot(subject: Subject, automaton: &Automaton) -> String {
    let title = quote(&format!("The traces of {subject}"));
    let mut lines = vec![
        "digraph traces {".into(),
        format!("  label={title};"),
        "  graph [fontname=Helvetica, labelloc=t, nodesep=0.5, pad=0.2];".into(),
        "  node [fontname=Helvetica, shape=box, style=rounded];".into(),
        "  edge [fontname=Helvetica, fontsize=11];".into(),
        "  start [shape=point];".into(),
    ];
    let fixed = fixed(&automaton.states);
    for (at, each) in automaton.states.iter().enumerate() {
        let border = if each.complete { ", peripheries=2" } else { "" };
        let label = quote(&state(at, each, &fixed));
        lines.push(format!("  s{at} [label={label}{border}];"));
    }
    if automaton.edges.iter().any(|edge| edge.to.is_none()) {
        lines.push("  diverges [shape=plaintext];".into());
    }
    let mut loops = vec![0; automaton.states.len()];
    for (at, each) in automaton.edges.iter().enumerate() {
        let node =
            |state: Option<usize>, other: &str| state.map_or(other.into(), |at| format!("s{at}"));
        let (from, to) = (node(each.from, "start"), node(each.to, "diverges"));
        let label = quote(&edge(automaton, each));
        let earlier_loops = each.from.filter(|_| from == to).map(|state| {
            loops[state] += 1;
            loops[state] - 1
        });
        // Graphviz draws a loop through the label of any earlier one on the same side.
        lines.push(match earlier_loops {
            None | Some(0) => format!("  {from} -> {to} [label={label}];"),
            Some(1) => format!("  {from}:w -> {to}:w [label={label}];"),
            Some(_) => format!(
                "  e{at} [shape=plaintext, fontsize=11, label={label}]; \
                 {from} -> e{at} [arrowhead=none]; e{at} -> {to};"
            ),
        });
    }
    lines.join("\n") + "\n}\n"
}

/// The variables that have one value wherever they exist, and so tell no states apart.
fn fixed(states: &[State]) -> FxHashSet<&str> {
    let mut values: FxHashMap<&str, FxHashSet<&str>> = FxHashMap::default();
    for (variable, value) in states.iter().flat_map(|state| &state.constants) {
        values.entry(variable).or_default().insert(value);
    }
    for register in states.iter().flat_map(|state| &state.registers) {
        values.remove(register.as_str());
    }
    values
        .into_iter()
        .filter_map(|(variable, values)| (values.len() == 1).then_some(variable))
        .collect()
}

fn state(at: usize, state: &State, fixed: &FxHashSet<&str>) -> String {
    let mut rows = vec![format!("s{at}")];
    if !state.registers.is_empty() {
        rows.push(state.registers.join(", "));
    }
    for (variable, value) in &state.constants {
        if !fixed.contains(variable.as_str()) {
            rows.push(format!("{variable} = {value}"));
        }
    }
    rows.join("\n")
}

/// O's move, the guard, P's reply and the updates, each on a line.
fn edge(automaton: &Automaton, edge: &Edge) -> String {
    let mut lines = Vec::new();
    if edge.from.is_none() && renamed(&automaton.assignment).next().is_some() {
        let given = bindings(renamed(&automaton.assignment));
        lines.push(format!("given {given}"));
    }
    lines.extend(edge.prompt.iter().map(|action| format!("O {action}")));
    lines.extend((!edge.guard.is_empty()).then(|| format!("when {}", conjunction(&edge.guard))));
    lines.extend(edge.reply.iter().map(|action| format!("P {action}")));
    for (copy, original) in &edge.copies {
        lines.push(format!("{copy} acts as {original}"));
    }
    for (target, value) in &edge.updates {
        lines.push(format!("{target} := {value}"));
    }
    // The spaces keep a label clear of its own edge and of the next.
    lines.iter().map(|line| format!("  {line}  \r")).collect()
}

/// A label that Graphviz shows as it is. A line that ends in `\r` is set flush left.
fn quote(text: &str) -> String {
    let text = text
        .replace('\\', r"\\")
        .replace('"', "\\\"")
        .replace('&', "&amp;");
    format!("\"{}\"", text.replace('\n', r"\n").replace('\r', r"\l"))
}

pub fn no_automaton(subject: Subject, reason: NoAutomaton) -> String {
    let reason = match reason {
        NoAutomaton::Calls => "the context can nest calls deeper and deeper".into(),
        NoAutomaton::Names => {
            "the context can collect more and more of the term's functions or continuations".into()
        }
        NoAutomaton::Values => "the context can collect more and more abstract values".into(),
        NoAutomaton::Heap => "the term's cells or closures keep growing".into(),
        NoAutomaton::Cells => "automata are not built for terms that share cells".into(),
        NoAutomaton::States => "there are too many states".into(),
        NoAutomaton::Cut(cut) => cut.to_string(),
    };
    format!(
        "No finite automaton was found for {subject}: {reason}.\nThe other formats list its traces up to --depth."
    )
}

//! The forms that are bounded: terms over a state's integers, which mean something at every node.
//!
//! A form speaks of scalars by their place in the outline, which stays the same for the terms' own
//! cells. Where a node has no such integer, it counts as 0. Any form would be sound.

use std::collections::BTreeSet;

use dashu_int::IBig;
use indexmap::IndexMap;

use crate::family::cycle::division;
use crate::family::stretch::binding;
use crate::family::system::{COUNTERS, Edge, Node, START, System, Target, WEIGHT};
use crate::logic::{Atom, Cond, Sort, Term, atoms_of};
use crate::model::folded::HIGHEST_DEGREE;

/// More forms than this make for queries that are too slow.
const MOST_FORMS: usize = 24;
/// The most products of a state's variables among which a conserved polynomial is looked for.
const MOST_MONOMIALS: usize = 40;

/// Each form, with the constants that it might stay on one side of.
pub struct Forms(pub IndexMap<Term, BTreeSet<IBig>>);

impl Forms {
    pub fn of(system: &System) -> Self {
        let mut forms = Self(IndexMap::new());
        for &counter in &system.nodes[START].state {
            forms.add(&counter.into());
        }
        for scalar in system.nodes.values().flat_map(|node| &node.scalars) {
            if scalar.as_var().is_some_and(|var| var.sort() == Sort::Int) {
                forms.add(scalar);
            }
        }
        let edges = || {
            system
                .edges()
                .map(|(at, edge)| (at, &system.nodes[at], edge))
        };
        for (at, node, edge) in edges() {
            if edge.to == Target::Node(at) {
                conserved(node, edge)
                    .iter()
                    .for_each(|form| forms.add(form));
            }
        }
        for (_, node, edge) in edges() {
            for atom in atoms_of(edge.step.guard.iter().map(|cond| cond.atom())) {
                if let Some((form, constant)) = atom.node().comparison() {
                    forms.add(&of_state(node, form).with_offset(-constant));
                    passes(node, edge, form, constant)
                        .iter()
                        .for_each(|form| forms.add(form));
                }
            }
        }
        for (_, node, edge) in edges() {
            if let Target::Node(to) = edge.to {
                forms.note_changes(node, edge, &system.nodes[to]);
            }
        }
        forms
    }

    /// Adds a term that is compared with 0.
    fn add(&mut self, term: &Term) {
        let Some((_, leading)) = term.parts().last() else {
            return;
        };
        let term = term.scale(&leading.signum()).shrink(&term.content());
        let form = term.with_offset(IBig::ZERO);
        if self.0.len() < MOST_FORMS || self.0.contains_key(&form) {
            let near = [-1, 0, 1].map(|step| step - term.offset());
            self.0.entry(form).or_default().extend(near);
        }
    }

    /// Adds the constants that an edge sets a form to, or takes it to from one that it tests for.
    fn note_changes(&mut self, from: &Node, edge: &Edge, to: &Node) {
        let tested = atoms_of(edge.step.guard.iter().map(|cond| cond.atom()));
        for (form, constants) in &mut self.0 {
            let after = at(to, &edge.step.next, form);
            constants.extend(after.as_constant().cloned());
            let modulus = after.as_atom().and_then(division);
            constants.extend(modulus.into_iter().flat_map(|it| [IBig::ZERO, it.1 - 1]));
            let Some(step) = (&after - &general(from, form)).as_constant().cloned() else {
                continue;
            };
            for node in tested.iter().map(|atom| atom.node()) {
                let own = node.comparison().filter(|(tested, _)| *tested == form);
                constants.extend(own.iter().flat_map(|(_, n)| [*n + &step - 1, *n + &step]));
            }
        }
    }
}

/// The form's value in a state of a node.
pub fn at(node: &Node, state: &[Term], form: &Term) -> Term {
    binding(&node.state, state).term(&general(node, form))
}

/// The form in terms of a node's variables.
pub fn general(node: &Node, form: &Term) -> Term {
    let vars = form.vars();
    let value = |var: &Atom| {
        let scalar = var
            .index()
            .and_then(|place| node.scalars.get(place as usize));
        match node.state.contains(var) {
            true => scalar.cloned().unwrap_or((*var).into()),
            false => Term::default(),
        }
    };
    binding(&vars, &Vec::from_iter(vars.iter().map(value))).term(form)
}

/// The part of a term that speaks only of the state's integers.
fn of_state(node: &Node, term: &Term) -> Term {
    let varies =
        |var: &Atom| node.scalars.contains(&(*var).into()) || node.state[..COUNTERS].contains(var);
    let is_own = |var: &Atom| var.sort() == Sort::Int && varies(var);
    let parts = term
        .parts()
        .iter()
        .filter(|part| part.0.vars().iter().all(is_own));
    Term::new(IBig::ZERO, parts.cloned().collect())
}

/// If an edge compares a remainder with a constant, how often the dividend has passed that residue.
fn passes(node: &Node, edge: &Edge, tested: &Term, residue: &IBig) -> Option<Term> {
    let (dividend, divisor) = division(tested.as_atom()?)?;
    let step = &binding(&node.state, &edge.step.next).term(&dividend) - &dividend;
    let step = step
        .as_constant()
        .filter(|_| matches!(edge.to, Target::Node(_)))?;
    let before = (&dividend - &(step + residue).into()).scale(&step.signum());
    Some(of_state(node, &before.div(&divisor.into())))
}

/// Polynomials that a loop changes only by a constant, if it changes its variables by more.
fn conserved(node: &Node, edge: &Edge) -> Vec<Term> {
    // O's integers often follow the state, and then so does the weight.
    let mut next = edge.step.next.clone();
    for &(input, size) in &edge.step.does.inputs {
        let solve = |cond: &Cond| cond.as_equation()?.solve_for(input);
        if let Some(value) = edge.step.guard.iter().find_map(solve) {
            next = binding(&[input, size], [&value, &value]).terms(&next);
        }
    }
    let mut round = binding(&node.state, &next);
    let mut change = |term: &Term| of_state(node, &(&round.term(term) - term));
    let vars = node
        .scalars
        .iter()
        .filter_map(Term::as_var)
        .filter(|var| var.sort() == Sort::Int);
    let vars = Vec::from_iter(vars.map(Term::from));
    let weight = Term::from(node.state[WEIGHT]);
    if vars
        .iter()
        .chain([&weight])
        .all(|var| change(var) == Term::default())
    {
        return Vec::new();
    }
    let mut monomials = vars.clone();
    for degree in 1..HIGHEST_DEGREE {
        let lower = monomials.iter().filter(|it| it.degree() == degree);
        let higher = BTreeSet::from_iter(lower.flat_map(|it| vars.iter().map(move |var| it * var)));
        if monomials.len() + higher.len() > MOST_MONOMIALS {
            break;
        }
        monomials.extend(higher);
    }
    monomials.push(weight);
    // Gaussian elimination on the changes, which keeps what each row is the change of.
    let (mut rows, mut found) = (Vec::<(Term, Term)>::new(), Vec::<Term>::new());
    for mut form in monomials {
        let mut rest = change(&form);
        for (row, of) in &rows {
            if let Some((pivot, k)) = row.parts().last()
                && let Some(j) = rest.coefficient(*pivot).map(|j| -j)
            {
                (rest, form) = (rest.scale(k).plus(&j, row), form.scale(k).plus(&j, of));
            }
        }
        if rest == Term::default() {
            found.push(form);
        } else {
            rows.push((rest, form));
        }
    }
    // One for each variable will do, and the later ones are mostly products of the earlier.
    let last = found.pop();
    found.truncate(vars.len());
    found.extend(
        last.filter(|form| form.vars().contains(&node.state[WEIGHT]) || found.len() < vars.len()),
    );
    found
}

/// That a form is at least a constant or, if `sign` is negative, at most that.
pub fn beyond(form: &Term, sign: i64, constant: &IBig) -> Cond {
    Cond::non_negative(&(form - &constant.clone().into()).scale(&sign.into()))
}

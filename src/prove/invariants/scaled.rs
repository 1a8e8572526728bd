//! Clauses with their large constants made small, so that short runs get past a threshold.
//!
//! They are other clauses, so their runs can only suggest facts.

use std::collections::BTreeMap;

use dashu_int::IBig;

use crate::logic::{Cond, Node, Subst, Term, atoms_of};
use crate::prove::clauses::System;

/// Runs seldom count this far.
const LARGE: u32 = 16;
/// What the least of a group of neighbouring constants becomes.
const SMALL: u32 = 2;
/// Constants this near each other keep their distance, as they mostly come from one counter.
const NEAR: u32 = 2;

/// `None` if the clauses compare nothing with a large constant, and pass none on.
pub fn scaled_down(system: &System) -> Option<System> {
    let atoms = atoms_of(system.atoms());
    let compared = atoms
        .iter()
        .filter_map(|atom| Some(atom.node().comparison()?.1.clone()));
    let results = system.clauses.iter().flat_map(|clause| clause.results());
    let small = replacements(compared.chain(results.filter_map(Term::as_constant).cloned()));
    if small.is_empty() {
        return None;
    }
    let mut tests = Subst::from_iter(atoms.iter().filter_map(|&atom| {
        let node = atom.node();
        let (form, bound) = node.comparison()?;
        let gap = form.with_offset(-small.get(bound)?.clone());
        let is_equation = matches!(*node, Node::Equals(..));
        let test = if is_equation {
            Cond::zero
        } else {
            Cond::non_negative
        };
        Some((atom, test(&gap).into()))
    }));
    let mut scaled = system.clone();
    for clause in &mut scaled.clauses {
        clause.constraint = tests.conds(&clause.constraint);
        let applications = clause.body.iter_mut().chain(&mut clause.head);
        for arg in applications.flat_map(|application| &mut application.args) {
            *arg = match arg.as_constant().and_then(|n| small.get(n)) {
                Some(n) => n.clone().into(),
                None => tests.term(arg),
            };
        }
    }
    Some(scaled)
}

/// A small constant for each large one.
fn replacements(constants: impl Iterator<Item = IBig>) -> BTreeMap<IBig, IBig> {
    let mut large = Vec::from_iter(constants.filter(|n| *n >= LARGE.into()));
    large.sort_unstable();
    let groups = large.chunk_by(|a, b| b - a <= NEAR.into());
    groups
        .flat_map(|group| group.iter().map(|n| (n.clone(), n - &group[0] + SMALL)))
        .collect()
}

//! Bounds on the forms that hold whenever a trace is at a node.

use std::collections::BTreeSet;

use dashu_int::IBig;

use super::followed;
use super::forms::{Forms, at, beyond, general};
use crate::family::system::{COUNTERS, START, System};
use crate::limits::Interrupted;
use crate::logic::{Answer, Cond, Solver, Term};

/// What is left of the guesses at one side of one form, the strongest last.
struct Guess<'a> {
    form: &'a Term,
    sign: i64,
    constants: Vec<&'a IBig>,
}

/// For each node that a trace may come to, what holds there. It starts from the strongest guesses,
/// and weakens them until every edge keeps them.
pub fn find(
    solver: &mut Solver,
    system: &System,
    forms: &Forms,
) -> Result<Vec<Option<Vec<Cond>>>, Interrupted> {
    let all = || {
        let guesses = forms.0.iter().skip(COUNTERS).flat_map(|(form, constants)| {
            let rising = Vec::from_iter(constants);
            let falling = rising.iter().rev().copied().collect();
            [(1, rising), (-1, falling)].map(|(sign, constants)| Guess {
                form,
                sign,
                constants,
            })
        });
        Vec::from_iter(guesses)
    };
    let invariant = |node: usize, guesses: &Vec<Guess>| {
        let strongest = |guess: &Guess| {
            let form = general(&system.nodes[node], guess.form);
            Some(beyond(&form, guess.sign, guess.constants.last()?))
        };
        Cond::all(guesses.iter().filter_map(strongest)).conjuncts()
    };
    let mut guesses: Vec<Option<Vec<Guess>>> = system.nodes.values().map(|_| None).collect();
    guesses[START] = Some(Vec::new());
    let mut waiting = BTreeSet::from([START]);
    while let Some(from) = waiting.pop_first() {
        let known = Vec::from_iter(guesses[from].iter().flat_map(|it| invariant(from, it)));
        for edge in system.nodes[from].edges.iter().flatten() {
            solver.budget.check()?;
            let conds = [&known[..], &edge.step.guard].concat();
            let Some(to) =
                followed(edge).filter(|_| !matches!(solver.decide(&conds), Answer::Unsat))
            else {
                continue;
            };
            if guesses[to].is_none() {
                waiting.insert(to);
            }
            for guess in guesses[to].get_or_insert_with(all) {
                let value = at(&system.nodes[to], &edge.step.next, guess.form);
                if guess.weaken(solver, &conds, &value) {
                    waiting.insert(to);
                }
            }
        }
    }
    let found = guesses.iter().enumerate();
    Ok(found
        .map(|(node, guesses)| Some(invariant(node, guesses.as_ref()?)))
        .collect())
}

impl Guess<'_> {
    /// Drops the constants that the value is not shown to keep to, and tells whether there were any.
    fn weaken(&mut self, solver: &mut Solver, conds: &[Cond], value: &Term) -> bool {
        let before = self.constants.len();
        while let Some(constant) = self.constants.last() {
            let denial = !beyond(value, self.sign, constant);
            match solver.decide(&[conds, &[denial]].concat()) {
                Answer::Unsat => break,
                Answer::Unknown => drop(self.constants.pop()),
                Answer::Sat(model) => {
                    self.constants.pop();
                    (self.constants)
                        .retain(|it| model.cond(beyond(value, self.sign, it)) == Some(true));
                }
            }
        }
        self.constants.len() < before
    }
}

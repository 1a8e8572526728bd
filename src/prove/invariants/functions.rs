//! Invariants that mention functions: mined facts are sifted by tests, and proved by induction.

use std::iter::zip;

use super::check::{Checker, Invariant, denials, strengthened};
use super::refine::Miner;
use crate::induct::Effort;
use crate::limits::Interrupted;
use crate::logic::{Cond, Printer};
use crate::prove::clauses::{Clause, System};

/// One fact may take this fraction of the steps that are left, so that the others get their turn.
const SHARE: u64 = 3;

/// Facts to add to some invariants that are inductive already.
struct Guess<'a> {
    system: &'a System,
    base: &'a [Invariant],
    facts: Vec<Vec<Cond>>,
}

/// Whether the goals hold with no invariant at all, as they do between functions without state.
pub fn needs_none(checker: &mut Checker, system: &System) -> Result<bool, Interrupted> {
    let none = vec![Invariant::of(Vec::new()); system.predicates.len()];
    let guess = Guess {
        system,
        base: &none,
        facts: vec![Vec::new(); none.len()],
    };
    Ok(system.lone_cycles().is_empty()
        && guess.passes_tests(checker)
        && guess.proves_goals(checker)?)
}

/// Invariants that are inductive, and further facts that pass the tests.
pub struct Candidates {
    base: Vec<Invariant>,
    facts: Vec<Vec<Cond>>,
    /// Those of the facts that have not been found needless, and whether all have been tried.
    fewest: Vec<Vec<Cond>>,
    is_thinned: bool,
}

/// The mined facts that no test breaks. `None` if a test shows them to be too weak.
pub fn candidates(
    checker: &mut Checker,
    system: &System,
    miner: &Miner,
) -> Result<Option<Candidates>, Interrupted> {
    let mut guess = Guess {
        system,
        base: &miner.base,
        facts: miner.facts.clone(),
    };
    guess.log("mined");
    guess.sift(|denied| Ok(!checker.theory.finds_example(denied)))?;
    Ok(guess.passes_tests(checker).then(|| Candidates {
        base: miner.base.clone(),
        fewest: guess.facts.clone(),
        facts: guess.facts,
        is_thinned: false,
    }))
}

/// Invariants among the candidates that satisfy every clause.
pub fn solve(
    checker: &mut Checker,
    system: &System,
    candidates: &mut Candidates,
) -> Result<Option<Vec<Invariant>>, Interrupted> {
    let mut guess = Guess {
        system,
        base: &candidates.base,
        facts: candidates.fewest.clone(),
    };
    // Each fact is a burden to prove, but the tests may miss that one is needed.
    if !candidates.is_thinned {
        let thinned = guess.thin(checker);
        (candidates.fewest, candidates.is_thinned) = (guess.facts.clone(), thinned.is_ok());
        thinned?;
    }
    let choices = [
        Some(candidates.fewest.clone()),
        Some(candidates.facts.clone()).filter(|all| *all != candidates.fewest),
    ];
    let mut is_cut_short = false;
    for facts in choices.into_iter().flatten() {
        guess.facts = facts;
        guess.log("proving");
        guess.sift(|denied| {
            checker.solver.budget.check()?;
            let shown = checker.refutes_within(denied, Effort::Full, SHARE);
            is_cut_short |= shown.is_err();
            Ok(shown == Ok(true))
        })?;
        if guess.passes_tests(checker) && guess.proves_goals(checker)? {
            return Ok(Some(guess.invariants()));
        }
    }
    if is_cut_short {
        Err(Interrupted)
    } else {
        Ok(None)
    }
}

impl Guess<'_> {
    fn log(&self, stage: &str) {
        for (predicate, facts) in self.system.predicates.iter().zip(&self.facts) {
            let name = |param| predicate.name(param);
            let text = || Printer::new(&name).cond(Cond::all(facts.iter().copied()));
            tracing::debug!(place = predicate.place, facts = text(), stage);
        }
    }

    fn invariants(&self) -> Vec<Invariant> {
        strengthened(self.base, &self.facts)
    }

    /// The ways in which a clause could break one fact, or be reached if it is a goal.
    fn denials(&self, clause: &Clause, fact: Cond, invariants: &[Invariant]) -> Vec<Vec<Cond>> {
        denials(self.system, clause, invariants, &[fact])
    }

    /// Drops each fact that some clause is not found to keep, until there is none.
    fn sift(
        &mut self,
        mut refutes: impl FnMut(&[Cond]) -> Result<bool, Interrupted>,
    ) -> Result<(), Interrupted> {
        let clauses = &self.system.clauses;
        let mut is_due = vec![true; clauses.len()];
        while is_due.contains(&true) {
            for (number, clause) in clauses.iter().enumerate() {
                let was_due = std::mem::take(&mut is_due[number]);
                let Some(head) = clause.head.as_ref().filter(|_| was_due) else {
                    continue;
                };
                let invariants = self.invariants();
                for fact in self.facts[head.predicate].clone() {
                    let mut denials = self.denials(clause, fact, &invariants).into_iter();
                    if !denials.try_fold(true, |so_far, denied| Ok(so_far && refutes(&denied)?))? {
                        self.facts[head.predicate].retain(|&other| other != fact);
                        for (is_due, clause) in zip(&mut is_due, clauses) {
                            *is_due |= clause.rests_on(head.predicate);
                        }
                    }
                }
            }
        }
        Ok(())
    }

    fn goals(&self) -> Vec<Vec<Cond>> {
        let (goals, invariants) = (
            self.system
                .clauses
                .iter()
                .filter(|clause| clause.head.is_none()),
            self.invariants(),
        );
        goals
            .flat_map(|goal| self.denials(goal, Cond::FALSE, &invariants))
            .collect()
    }

    /// Whether no test reaches a goal or breaks a fact.
    fn passes_tests(&self, checker: &mut Checker) -> bool {
        self.passes_tests_of(checker, |_| true)
    }

    /// The same for some of the clauses.
    fn passes_tests_of(&self, checker: &mut Checker, is_tested: impl Fn(&&Clause) -> bool) -> bool {
        let invariants = self.invariants();
        let breaches = |clause: &Clause| {
            let head = clause.head.as_ref();
            let facts = head.map_or(&[Cond::FALSE][..], |head| &self.facts[head.predicate]);
            denials(self.system, clause, &invariants, facts)
        };
        let mut clauses = Vec::from_iter(self.system.clauses.iter().filter(is_tested));
        // Goals are the likeliest to fail.
        clauses.sort_by_key(|clause| clause.head.is_some());
        let mut all = clauses.into_iter().flat_map(breaches);
        !all.any(|denied| checker.theory.finds_example(&denied))
    }

    fn proves_goals(&self, checker: &mut Checker) -> Result<bool, Interrupted> {
        self.goals().iter().try_fold(true, |so_far, denied| {
            Ok(so_far && checker.refutes_within(denied, Effort::Full, 1)?)
        })
    }

    /// Drops the facts that the tests can do without, of which the later ones go first.
    fn thin(&mut self, checker: &mut Checker) -> Result<(), Interrupted> {
        let mut is_stable = false;
        while !std::mem::replace(&mut is_stable, true) {
            for predicate in (0..self.facts.len()).rev() {
                for at in (0..self.facts[predicate].len()).rev() {
                    checker.solver.budget.check()?;
                    let fact = self.facts[predicate].remove(at);
                    let users = |clause: &&Clause| clause.rests_on(predicate);
                    if fact != Cond::FALSE && self.passes_tests_of(checker, users) {
                        is_stable = false;
                    } else {
                        self.facts[predicate].insert(at, fact);
                    }
                }
            }
        }
        Ok(())
    }
}

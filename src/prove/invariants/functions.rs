//! Invariants that mention functions: mined from runs, sifted by tests, and proved by induction.

use indexmap::IndexSet;

use super::check::{Checker, Invariant, denials};
use super::hull::Hull;
use super::infer::infer;
use super::mine::mine;
use super::templates::templates;
use super::{Samples, Source};
use crate::induct::Effort;
use crate::limits::Interrupted;
use crate::logic::{Cond, Function, Printer};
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
}

/// Mines facts from points that the predicates hold at.
pub fn candidates(
    checker: &mut Checker,
    system: &System,
    samples: &Samples,
) -> Result<Candidates, Interrupted> {
    let mut solver = checker.solver.without_products();
    let templates = templates(system, Source::Bounds, samples, &solver.budget);
    let base = infer(&mut solver, system, &templates, samples, false)?.unwrap_or_default();
    let (functions, relevant) = (Function::reached_from(system.atoms()), system.relevant());
    let mut guess = Guess {
        system,
        base: &base,
        facts: Vec::new(),
    };
    for (number, predicate) in system.predicates.iter().enumerate() {
        let (points, known) = (&samples[number], base[number].formula().conjuncts());
        let facts = match Hull::facts_at(&templates[number], points) {
            _ if !relevant[number] => Vec::new(),
            None => vec![Cond::FALSE],
            // A linear fact that is not inductive alone may be so beside the others.
            Some(linear) => {
                let mined = mine(&solver.budget, &functions, &predicate.params, points)?;
                let all = IndexSet::<Cond>::from_iter(mined.into_iter().chain(linear));
                all.into_iter()
                    .filter(|fact| !known.contains(fact))
                    .collect()
            }
        };
        guess.facts.push(facts);
    }
    guess.log("mined");
    guess.sift(|denied| Ok(!checker.theory.finds_example(denied)))?;
    Ok(Candidates {
        facts: guess.facts,
        base,
    })
}

/// Invariants among the candidates that satisfy every clause.
pub fn solve(
    checker: &mut Checker,
    system: &System,
    Candidates { base, facts }: &Candidates,
) -> Result<Option<Vec<Invariant>>, Interrupted> {
    let mut guess = Guess {
        system,
        base,
        facts: facts.clone(),
    };
    if !guess.passes_tests(checker) {
        return Ok(None);
    }
    // Each fact is a burden to prove, but the tests may miss that one is needed.
    let (fewest, mut is_cut_short) = (guess.fewest(checker)?, false);
    let choices = [
        Some(fewest.clone()),
        Some(guess.facts.clone()).filter(|all| *all != fewest),
    ];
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
        let mut invariants = self.base.to_vec();
        for (invariant, facts) in invariants.iter_mut().zip(&self.facts) {
            invariant
                .0
                .iter_mut()
                .for_each(|region| region.facts.extend(facts));
        }
        invariants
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
        let mut is_stable = false;
        while !std::mem::replace(&mut is_stable, true) {
            for clause in &self.system.clauses {
                let Some(head) = &clause.head else { continue };
                let invariants = self.invariants();
                for fact in self.facts[head.predicate].clone() {
                    let mut denials = self.denials(clause, fact, &invariants).into_iter();
                    if !denials.try_fold(true, |so_far, denied| Ok(so_far && refutes(&denied)?))? {
                        self.facts[head.predicate].retain(|&other| other != fact);
                        is_stable = false;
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
        let invariants = self.invariants();
        let breaches = |clause: &Clause| match &clause.head {
            Some(head) => denials(
                self.system,
                clause,
                &invariants,
                &self.facts[head.predicate],
            ),
            None => Vec::new(),
        };
        let mut all = self
            .goals()
            .into_iter()
            .chain(self.system.clauses.iter().flat_map(breaches));
        !all.any(|denied| checker.theory.finds_example(&denied))
    }

    fn proves_goals(&self, checker: &mut Checker) -> Result<bool, Interrupted> {
        self.goals().iter().try_fold(true, |so_far, denied| {
            Ok(so_far && checker.refutes_within(denied, Effort::Full, 1)?)
        })
    }

    /// The facts without those that the tests can do without, of which the later ones go first.
    fn fewest(&self, checker: &mut Checker) -> Result<Vec<Vec<Cond>>, Interrupted> {
        let mut fewer = Guess {
            facts: self.facts.clone(),
            ..*self
        };
        let mut is_stable = false;
        while !std::mem::replace(&mut is_stable, true) {
            for predicate in (0..fewer.facts.len()).rev() {
                for at in (0..fewer.facts[predicate].len()).rev() {
                    checker.solver.budget.check()?;
                    let fact = fewer.facts[predicate].remove(at);
                    if fact != Cond::FALSE && fewer.passes_tests(checker) {
                        is_stable = false;
                    } else {
                        fewer.facts[predicate].insert(at, fact);
                    }
                }
            }
        }
        Ok(fewer.facts)
    }
}

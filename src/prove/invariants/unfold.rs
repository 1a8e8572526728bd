//! Runs the clauses for a while, to get points that any invariant must allow, and to notice
//! early when there can be no invariant.

use std::ops::RangeInclusive;

use rustc_hash::FxHashSet;

use super::Samples;
use super::check::Invariant;
use crate::limits::Interrupted;
use crate::logic::{Answer, Atom, Cond, Model, Solved, Solver, Sort, Subst, Term};
use crate::prove::clauses::{Application, Clause, Role, System};

/// Derivations with longer constraints than this are fixed at one of their points.
const LONGEST_CONSTRAINT: usize = 12;
/// So are those of a higher degree than this, which would soon be too slow to solve.
const HIGHEST_DEGREE: usize = 4;
/// Samples lie near zero, where terms test most, and lean to the side that counts go to.
const SAMPLED: RangeInclusive<i32> = -9..=12;

/// The arguments for which a predicate was derived.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Fact {
    args: Vec<Term>,
    constraint: Vec<Cond>,
    /// False if it starts from a recursive call that no caller may ever make.
    real: bool,
}

pub struct Unfolding<'a> {
    solver: Solver,
    system: &'a System,
    random: fastrand::Rng,
    facts: Vec<Vec<Fact>>,
    /// For the entry to a recursive call, a fact that stands for all calls.
    general: Vec<Option<Fact>>,
    seen: FxHashSet<(usize, Fact)>,
    samples: Samples,
}

impl<'a> Unfolding<'a> {
    pub fn new(solver: &Solver, system: &'a System) -> Self {
        let count = system.predicates.len();
        Self {
            solver: solver.without_products(),
            system,
            random: fastrand::Rng::with_seed(1),
            facts: vec![Vec::new(); count],
            general: vec![None; count],
            seen: FxHashSet::default(),
            samples: vec![Vec::new(); count],
        }
    }

    /// Also runs each recursive call on any arguments that its invariant allows. The summary of a
    /// particular call would seldom fit a caller picked at random.
    pub fn with_open_entries(mut self, invariants: &[Invariant]) -> Self {
        for ((predicate, invariant), general) in self
            .system
            .predicates
            .iter()
            .zip(invariants)
            .zip(&mut self.general)
        {
            let args = predicate.params.iter().map(|&param| param.into()).collect();
            *general = (predicate.role == Role::Entry).then(|| Fact {
                args,
                constraint: vec![invariant.formula()],
                real: false,
            });
        }
        self
    }

    /// Tries each clause `rounds` times, and takes `points` samples of each new fact.
    /// `None` if a goal is reached.
    pub fn run(mut self, rounds: usize, points: usize) -> Result<Option<Samples>, Interrupted> {
        let relevant = self.system.relevant();
        for _ in 0..rounds {
            for clause in self.system.clauses.iter().filter(|clause| {
                clause
                    .head
                    .as_ref()
                    .is_none_or(|head| relevant[head.predicate])
            }) {
                self.solver.budget.check()?;
                let Some(fact) = self.derive(clause) else {
                    continue;
                };
                match &clause.head {
                    Some(head) => self.record(head.predicate, fact, points),
                    None if fact.real
                        && matches!(self.solver.decide(&fact.constraint), Answer::Sat(_)) =>
                    {
                        return Ok(None);
                    }
                    None => {}
                }
            }
        }
        Ok(Some(self.samples))
    }

    /// Applies a clause to facts picked at random, with a liking for recent ones.
    fn derive(&mut self, clause: &Clause) -> Option<Fact> {
        let mut names = Renaming::default();
        let mut own = names.apart(clause.atoms());
        let mut conds = own.conds(&clause.constraint);
        let mut real = true;
        for Application { predicate, args } in &clause.body {
            let facts = &self.facts[*predicate];
            let window = if self.random.bool() {
                facts.len()
            } else {
                facts.len().min(2)
            };
            let derived = facts.get(
                facts
                    .len()
                    .checked_sub(1 + self.random.usize(..window.max(1)))?,
            );
            let fact = self.general[*predicate]
                .as_ref()
                .filter(|_| self.random.u8(..4) > 0)
                .or(derived)?;
            let mut theirs = names.apart(fact.atoms());
            conds.extend(theirs.conds(&fact.constraint));
            conds.extend(
                args.iter()
                    .zip(&fact.args)
                    .map(|(ours, arg)| Cond::equal(&own.term(ours), &theirs.term(arg))),
            );
            // A summary is true of any caller that it fits.
            real &= fact.real || self.system.predicates[*predicate].role == Role::Exit;
        }
        let Solved { mut subst, rest } = Solved::new(conds);
        let args = clause
            .results()
            .map(|arg| subst.term(&own.term(arg)))
            .collect();
        let fact = Fact {
            args,
            constraint: Cond::all(rest).conjuncts(),
            real,
        };
        (!fact.constraint.contains(&Cond::FALSE)).then(|| fact.renamed())
    }

    fn record(&mut self, predicate: usize, mut fact: Fact, points: usize) {
        if !self.seen.insert((predicate, fact.clone())) {
            return;
        }
        let vars = variables(fact.atoms());
        let mut last = None;
        for _ in 0..if vars.is_empty() { 1 } else { points } {
            let wanted: Model = vars
                .iter()
                .map(|&var| (var, self.pick(var.sort())))
                .collect();
            let Answer::Sat(model) = self.solver.decide_near(&fact.constraint, &wanted) else {
                break;
            };
            let model = wanted.join(&model);
            let values: Option<Vec<Term>> = fact.args.iter().map(|arg| model.value(arg)).collect();
            let Some(values) = values else { break };
            let params = self.system.predicates[predicate].params.iter().copied();
            self.samples[predicate].push(params.zip(values.clone()).collect());
            last = Some(values);
        }
        let Some(values) = last else { return };
        if fact.constraint.len() > LONGEST_CONSTRAINT
            || fact.args.iter().any(|arg| arg.degree() > HIGHEST_DEGREE)
        {
            (fact.args, fact.constraint) = (values, Vec::new());
        }
        self.facts[predicate].push(fact);
    }

    fn pick(&mut self, sort: Sort) -> Term {
        match sort {
            Sort::Int => i64::from(self.random.i32(SAMPLED)).into(),
            Sort::Bool | Sort::Name | Sort::Named(_) => i64::from(self.random.i32(0..=1)).into(),
            Sort::Data(_) => sort.sample(self.random.usize(0..=1)),
        }
    }
}

impl Fact {
    fn atoms(&self) -> impl Iterator<Item = Atom> {
        self.args
            .iter()
            .flat_map(Term::atoms)
            .chain(self.constraint.iter().map(|cond| cond.atom()))
    }

    /// The same fact over the first few variables, so that repeats are noticed.
    fn renamed(&self) -> Self {
        let mut subst = Renaming::default().apart(self.atoms());
        let args = self.args.iter().map(|arg| subst.term(arg)).collect();
        Self {
            args,
            constraint: subst.conds(&self.constraint),
            real: self.real,
        }
    }
}

/// The variables in the atoms, in the order met.
fn variables(atoms: impl Iterator<Item = Atom>) -> Vec<Atom> {
    let mut seen = FxHashSet::default();
    atoms
        .flat_map(|atom| atom.vars().to_vec())
        .filter(|&var| seen.insert(var))
        .collect()
}

/// Hands out variables that it has not handed out before.
#[derive(Default)]
struct Renaming(u32);

impl Renaming {
    fn apart(&mut self, atoms: impl Iterator<Item = Atom>) -> Subst {
        let rename = |var: Atom| {
            self.0 += 1;
            (var, Atom::var(self.0 - 1, var.sort()).into())
        };
        variables(atoms).into_iter().map(rename).collect()
    }
}

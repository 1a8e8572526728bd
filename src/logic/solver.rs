//! Decides conditions, by the cheapest means that will do: a model already in hand, egg,
//! linear elimination, a search for the integers in products, and last Z3.

use std::collections::BTreeSet;

use dashu_int::IBig;

use super::egraph::Equalities;
use super::smtlib::Definitions;
use super::{
    Call, Cond, Lightest, Model, Path, Subst, Term, calls_in, is_non_linear, linear, nonlinear, z3,
};
use crate::limits::Budget;
use crate::model::Method;

/// No single query may use up the steps of the whole search. This is up to a second of Z3.
const LONGEST_QUERY: u64 = 300_000;
/// Products get this many times fewer steps before Z3 than in it, and fewer still for a guess.
const SHARE_BEFORE_Z3: u64 = 5;
const SHARE_FOR_GUESS: u64 = 60;
/// What it takes to build and saturate an e-graph, as measured.
const EGG_STEPS: u64 = 140;

/// A longer conjunction is not read anyway, so it is not worth the queries to shorten it.
const MOST_READ: usize = 12;

/// Whether some values fit a list of conditions.
#[derive(Clone, Debug)]
pub enum Answer {
    Sat(Model),
    Unsat,
    /// Never to be taken for either of the others.
    Unknown,
}

pub struct Solver {
    pub budget: Budget,
    /// The steps that Z3 gets for a query.
    pub query_steps: u64,
    /// Whether Z3 is asked about products at all. It is slow on them, and a guess can do without.
    pub asks_products: bool,
    /// Whether a query has gone unanswered for that reason.
    pub passed_on_products: bool,
    /// If present, collects the conditions that were found to contradict each other.
    pub contradictions: Option<BTreeSet<Vec<Cond>>>,
}

impl Solver {
    pub fn new(budget: Budget) -> Self {
        Self {
            budget,
            query_steps: LONGEST_QUERY,
            asks_products: true,
            passed_on_products: false,
            contradictions: None,
        }
    }

    /// A solver on the same budget that does not ask Z3 about products.
    pub fn without_products(&self) -> Self {
        Self {
            query_steps: self.query_steps,
            asks_products: false,
            ..Self::new(self.budget.clone())
        }
    }

    /// Whether some values satisfy all the conditions.
    pub fn decide(&mut self, conds: &[Cond]) -> Answer {
        self.decide_near(conds, &Model::default())
    }

    /// Prefers the values in `wanted`, where they are easy to keep.
    pub fn decide_near(&mut self, conds: &[Cond], wanted: &Model) -> Answer {
        let calls = calls_in(conds.iter().map(|cond| cond.atom()));
        if !calls.is_empty() {
            return self.decide_with_calls(conds, &calls, wanted);
        }
        let answer = linear::decide(conds, wanted);
        if !matches!(answer, Answer::Unknown) || self.budget.check().is_err() {
            return answer;
        }
        if !is_non_linear(conds) {
            return self.ask_z3(conds, false);
        }
        let share = if self.asks_products {
            SHARE_BEFORE_Z3
        } else {
            SHARE_FOR_GUESS
        };
        let steps = (self.query_steps / share).min(self.budget.steps_left() / 2);
        let Some((settled, open)) =
            nonlinear::settle(conds, self.asks_products, &self.budget.slice(steps))
        else {
            return Answer::Unsat;
        };
        if open.is_empty() {
            return Answer::Sat(settled);
        }
        match self.ask_z3(&open, is_non_linear(&open)) {
            Answer::Sat(model) => Answer::Sat(model.join(&settled)),
            other => other,
        }
    }

    fn ask_z3(&mut self, conds: &[Cond], non_linear: bool) -> Answer {
        if non_linear && !self.asks_products {
            self.passed_on_products = true;
            return Answer::Unknown;
        }
        self.budget.tally.z3_calls.add();
        z3::decide(conds, non_linear, &self.budget.slice(self.query_steps))
    }

    /// Searches without Z3 for the model whose integers have the least sum of |n|, below the ceiling.
    /// `None` unless the conditions are all about numbers.
    pub fn lightest(&self, conds: &[Cond], ceiling: Option<&IBig>) -> Option<Lightest> {
        nonlinear::lightest(
            conds,
            ceiling,
            &self.budget.slice(self.query_steps / SHARE_BEFORE_Z3),
        )
    }

    /// Takes each call for an unknown of its own. A model counts only if the real values fit too.
    fn decide_with_calls(&mut self, conds: &[Cond], calls: &[Call], wanted: &Model) -> Answer {
        let relaxed = Subst::stand_ins(calls.iter().map(|call| call.atom)).conds(conds);
        match self.decide_near(&relaxed, wanted) {
            Answer::Sat(mut model) if model.satisfies(conds) => {
                model.retain(|var| calls.iter().all(|call| call.atom.stand_in() != var));
                Answer::Sat(model)
            }
            Answer::Sat(_) | Answer::Unknown => Answer::Unknown,
            Answer::Unsat => Answer::Unsat,
        }
    }

    /// Whether elimination alone shows that the conditions contradict each other.
    pub fn plainly_refutes(conds: &[Cond]) -> bool {
        linear::refutes(conds)
    }

    /// The numbers of some hypotheses that contradict the conditions, whatever the defined
    /// functions are. `None` unless Z3 shows that there are such.
    pub fn core(&mut self, conds: &[Cond], hypotheses: &[Cond]) -> Option<Vec<usize>> {
        self.budget.check().ok()?;
        self.budget.tally.z3_calls.add();
        z3::core(conds, hypotheses, &self.budget)
    }

    /// Spacer's guess at a solution of Horn clauses: each predicate's formula, over `(:var N)`.
    pub fn solve_horn(&mut self, script: String) -> Option<Definitions> {
        self.budget.check().ok()?;
        self.budget.tally.z3_calls.add();
        z3::solve_horn(script, &self.budget)
    }

    /// Whether egg shows that a comparison for equality holds wherever `known` does.
    pub fn equates(&mut self, known: &[Cond], comparison: Cond) -> bool {
        let sides = |cond: Cond| {
            cond.as_equation()
                .map(|zero| [zero, Term::default()])
                .or(cond.as_data_equation())
        };
        let Some([left, right]) = sides(comparison) else {
            return false;
        };
        let hopeful = known.iter().any(|&cond| sides(cond).is_some())
            || left.atoms().any(|atom| !atom.is_var());
        if !hopeful || !self.budget.allows(Method::Egg) {
            return false;
        }
        self.budget.charge(EGG_STEPS);
        let settled = Equalities::new(known).proves_equal(&left, &right);
        if settled {
            self.budget.tally.egg_settled.add();
            self.note_contradiction(|| [known, &[!comparison]].concat());
        }
        settled
    }

    fn note_contradiction(&mut self, conds: impl FnOnce() -> Vec<Cond>) {
        if let Some(contradictions) = &mut self.contradictions {
            contradictions.insert(conds());
        }
    }

    /// Leaves out the conditions that follow from the others, if they are few enough to read.
    pub fn without_consequences(&self, mut conds: Vec<Cond>) -> Vec<Cond> {
        if !(2..=MOST_READ).contains(&conds.len()) {
            return conds;
        }
        let mut solver = self.without_products();
        for at in (0..conds.len()).rev() {
            let mut denial = conds.clone();
            denial[at] = !denial[at];
            if matches!(solver.decide(&denial), Answer::Unsat) {
                conds.remove(at);
            }
        }
        conds
    }

    /// The path with one more condition, unless they are known to contradict each other.
    pub fn assume(&mut self, path: &Path, cond: Cond) -> Option<Path> {
        if cond == Cond::TRUE || path.conds().contains(&cond) {
            return Some(path.clone());
        }
        if cond == Cond::FALSE || path.conds().contains(&!cond) {
            return None;
        }
        if path
            .model()
            .is_some_and(|model| model.cond(cond) == Some(true))
        {
            return Some(path.and(cond));
        }
        if path.excludes(cond) {
            self.note_contradiction(|| [path.conds(), &[cond]].concat());
            return None;
        }
        let (mut query, rest) = path.partition(cond.vars().iter().copied());
        query.push(cond);
        let model = match self.decide(&query) {
            Answer::Unsat => {
                self.note_contradiction(|| query);
                return None;
            }
            Answer::Unknown => None,
            Answer::Sat(part) if rest.is_empty() => Some(part),
            Answer::Sat(part) => path.model().map(|model| model.clone().join(&part)),
        };
        Some(path.and(cond).with_model(model))
    }

    /// The path on which a claim fails, unless the claim is shown to hold. egg has the first try at
    /// equations that are not linear.
    pub fn refute(&mut self, path: &Path, claim: Cond) -> Option<Path> {
        let for_egg = claim
            .as_equation()
            .is_some_and(|difference| difference.degree() > 1)
            && path
                .model()
                .is_none_or(|model| model.cond(claim) != Some(false));
        if for_egg && self.equates(&path.partition(claim.vars().to_vec()).0, claim) {
            return None;
        }
        self.assume(path, !claim)
    }

    /// The paths on which the condition holds and on which it fails. At least one is given.
    pub fn split(&mut self, path: &Path, cond: Cond) -> Split {
        let fits = path.model().and_then(|model| model.cond(cond));
        // The case that the model does not fit is the one that may turn out impossible.
        let doubtful = fits != Some(true);
        let Some(first) = self.assume(path, cond.negate_if(!doubtful)) else {
            return Split::Decided(!doubtful);
        };
        let Some(second) = self.assume(path, cond.negate_if(doubtful)) else {
            return Split::Decided(doubtful);
        };
        let (holds, fails) = if doubtful {
            (first, second)
        } else {
            (second, first)
        };
        Split::Both { holds, fails }
    }

    /// As [`Self::split`], for the comparison of two payloads, which egg has the first try at.
    pub fn compare(&mut self, path: &Path, same: Cond) -> Split {
        let mut open = same.conjuncts();
        if path
            .model()
            .is_none_or(|model| model.cond(same) != Some(false))
        {
            open.retain(|&equation| {
                !self.equates(&path.partition(equation.vars().to_vec()).0, equation)
            });
        }
        self.split(path, Cond::all(open))
    }
}

pub enum Split {
    /// The path already implies the condition, or its negation.
    Decided(bool),
    Both {
        holds: Path,
        fails: Path,
    },
}

impl Split {
    /// Each possible truth value with its path.
    pub fn cases(self, path: &Path) -> Vec<(bool, Path)> {
        match self {
            Self::Decided(truth) => vec![(truth, path.clone())],
            Self::Both { holds, fails } => vec![(true, holds), (false, fails)],
        }
    }
}

//! Products of integers, on which Z3 is slow or silent.
//!
//! Equations are solved, and independent groups of conditions are decided apart. A group is decided
//! exactly if all its variables but one have few values that matter. Any other is split into cases.
//! `Unsat` is concluded only when every case has been ruled out, and a model is returned only after
//! the query has been evaluated under it.

mod circuit;
mod domains;
mod polynomial;
mod rewrite;
mod search;
#[cfg(test)]
mod tests;

use dashu_int::IBig;

pub use search::Lightest;
use search::{Goal, Search};

use super::{
    Answer, Atom, Cond, Model, Node, Sort, Subst, Term, atoms_of, independent_parts, linear,
};
use crate::limits::{Budget, with_stack};

/// About what it takes to solve for one variable, once the others have values.
const STEPS_PER_LINE: u64 = 8;
/// Several variables are split by their residues only for a divisor up to this.
const MOST_RESIDUES: i64 = 64;
/// An equation is tried modulo each of these, if that takes no more than so many points.
const MODULI: [i64; 9] = [3, 5, 7, 8, 9, 11, 13, 17, 19];
const MOST_POINTS: i64 = 1_000;

/// Whether the conditions multiply unknowns, or divide by one.
pub fn is_non_linear(conds: &[Cond]) -> bool {
    let atoms = atoms_of(conds.iter().map(|cond| cond.atom()));
    atoms.iter().any(|atom| atom.node().is_non_linear())
}

/// The lightest model below the ceiling, as far as the budget goes. `None` unless the conditions
/// are all about numbers.
pub fn lightest(conds: &[Cond], ceiling: Option<&IBig>, budget: &Budget) -> Option<Lightest> {
    Some(Search::new(conds)?.run(Goal::Below(ceiling), budget))
}

/// Values for the groups of conditions that were decided, and the conditions of the other groups.
/// `None` if the conditions contradict each other. With `guesses`, it also looks for models where
/// it could never show that there is none.
pub fn settle(conds: &[Cond], guesses: bool, budget: &Budget) -> Option<(Model, Vec<Cond>)> {
    let cases = Cases { guesses, budget };
    let (mut model, mut open) = (Model::default(), conds.to_vec());
    for part in independent_parts(conds) {
        match cases.decide(&part) {
            Answer::Unsat => return None,
            Answer::Unknown => {}
            Answer::Sat(values) => {
                model = model.join(&values);
                open.retain(|cond| !part.contains(cond));
            }
        }
    }
    Some((model, open))
}

struct Cases<'a> {
    guesses: bool,
    budget: &'a Budget,
}

impl Cases<'_> {
    fn decide(&self, conds: &[Cond]) -> Answer {
        if self.budget.check().is_err() {
            return Answer::Unknown;
        }
        let (rest, definitions) = rewrite::solve_equations(conds, self.budget);
        let rest = Cond::all(rewrite::reduce_remainders(&rest)).conjuncts();
        let mut model = Some(Model::default());
        for part in independent_parts(&rest) {
            match with_stack(|| self.group(&part)) {
                Answer::Unsat => return Answer::Unsat,
                Answer::Unknown => model = None,
                Answer::Sat(values) => model = model.map(|model| model.join(&values)),
            }
        }
        believe(model.and_then(|model| model.define(&definitions)), conds)
    }

    fn group(&self, conds: &[Cond]) -> Answer {
        let search = Search::new(conds);
        if search.is_none() || !is_non_linear(conds) {
            match linear::decide(conds, &Model::default()) {
                Answer::Unknown => {}
                answer => return answer,
            }
        }
        let Some(search) = search else {
            return Answer::Unknown;
        };
        let affordable = IBig::from(self.budget.steps_left() / STEPS_PER_LINE);
        let goal = match search.variables() {
            1 => Goal::Below(None),
            _ => Goal::AnyModel,
        };
        if search.lines().is_some_and(|lines| lines <= affordable) {
            return self.run(search, goal);
        }
        let answer = (self.by_one_variable(conds))
            .or_else(|| conds.iter().any(has_no_root).then_some(Answer::Unsat))
            .or_else(|| self.by_residues(conds))
            .or_else(|| self.by_disjunction(conds));
        // The points of a curve are too sparse for Z3 to come upon.
        let is_curve = |cond: &Cond| cond.as_equation().is_some_and(|zero| zero.degree() > 1);
        match answer {
            Some(answer) => answer,
            None if self.guesses && search.variables() == 2 && conds.iter().any(is_curve) => {
                self.run(search, goal)
            }
            None => Answer::Unknown,
        }
    }

    fn run(&self, search: Search, goal: Goal) -> Answer {
        let Lightest { bound, found } = search.run(goal, self.budget);
        match (found, bound) {
            (Some((_, model)), _) => Answer::Sat(model),
            (None, Some(_)) => Answer::Unknown,
            (None, None) => Answer::Unsat,
        }
    }

    /// `Unsat`, if the conditions on some variable alone contradict each other.
    fn by_one_variable(&self, conds: &[Cond]) -> Option<Answer> {
        let mut alone = conds.to_vec();
        alone.retain(|cond| cond.vars().len() == 1);
        let parts = independent_parts(&alone);
        let searches = parts.iter().filter(|part| is_non_linear(part));
        searches
            .filter_map(|part| Some(self.run(Search::new(part)?, Goal::AnyModel)))
            .find(|answer| matches!(answer, Answer::Unsat))
    }

    /// Writes a variable that is divided by `k` as `k * n + r`, for each residue `r`.
    fn by_residues(&self, conds: &[Cond]) -> Option<Answer> {
        let (var, k) = divided(conds)?;
        let multiple = Term::from(var).scale(&k.into());
        self.any((0..k).map(|residue| {
            let value = &multiple + &residue.into();
            match self.decide(&Subst::single(var, value.clone()).conds(conds)) {
                Answer::Sat(model) => believe(model.define(&[(var, value)]), conds),
                other => other,
            }
        }))
    }

    fn by_disjunction(&self, conds: &[Cond]) -> Option<Answer> {
        let (at, cases) = (conds.iter().map(|&cond| (!cond).conjuncts()).enumerate())
            .find(|(_, cases)| cases.len() > 1)?;
        let with = |case: Cond| [&conds[..at], &[!case], &conds[at + 1..]].concat();
        self.any(
            cases
                .into_iter()
                .map(|case| match self.decide(&with(case)) {
                    Answer::Sat(model) => believe(Some(model), conds),
                    other => other,
                }),
        )
    }

    /// Gives up at the first case that is not settled, so that a hopeless query costs little.
    fn any(&self, mut cases: impl Iterator<Item = Answer>) -> Option<Answer> {
        match cases.find(|answer| !matches!(answer, Answer::Unsat)) {
            Some(Answer::Unknown) => None,
            other => Some(other.unwrap_or(Answer::Unsat)),
        }
    }
}

/// Whether it is a polynomial equation that has no solution modulo some small number.
fn has_no_root(cond: &Cond) -> bool {
    let is_polynomial = |zero: &Term| {
        let is_plain =
            |atom: &Atom| matches!(*atom.node(), Node::Var(_, Sort::Int) | Node::Product(_));
        zero.degree() > 1 && atoms_of(zero.atoms()).iter().all(is_plain)
    };
    let (Some(zero), vars) = (cond.as_equation().filter(is_polynomial), cond.vars()) else {
        return false;
    };
    MODULI.into_iter().any(|modulus| {
        let points = modulus
            .checked_pow(vars.len() as u32)
            .filter(|&all| all <= MOST_POINTS);
        let misses = |point: i64| {
            let digit = |(at, &var)| (var, (point / modulus.pow(at) % modulus).into());
            let value = Model::from_iter((0..).zip(vars.iter()).map(digit)).number(&zero);
            value.is_some_and(|value| value % modulus != 0)
        };
        points.is_some_and(|points| (0..points).all(misses))
    })
}

fn believe(model: Option<Model>, conds: &[Cond]) -> Answer {
    model
        .filter(|model| model.satisfies(conds))
        .map_or(Answer::Unknown, Answer::Sat)
}

/// An integer variable in a polynomial that is divided by a small constant, and that constant.
fn divided(conds: &[Cond]) -> Option<(Atom, i64)> {
    let atoms = atoms_of(conds.iter().map(|cond| cond.atom()));
    atoms.into_iter().find_map(|atom| {
        let node = atom.node();
        let k = i64::try_from(node.divisor()?).ok()?;
        // Only then does the split take the variable out of the division.
        let is_polynomial = atoms_of(node.children())
            .into_iter()
            .all(|inner| matches!(*inner.node(), Node::Var(_, Sort::Int) | Node::Product(_)));
        let var = *atom.vars().first()?;
        (is_polynomial && (2..=MOST_RESIDUES).contains(&k)).then_some((var, k))
    })
}

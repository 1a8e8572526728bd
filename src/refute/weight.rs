//! The least weight that a path allows: the least sum of |n| over O's integers.

use std::iter::zip;
use std::rc::Rc;

use dashu_int::IBig;
use rustc_hash::FxHashMap;

use crate::logic::{
    Answer, Atom, Cond, Lightest, Model, Notation, Solved, Solver, Sort, Subst, Term, abs,
    atoms_of, independent_parts, is_non_linear, signed_sums_at_most,
};

/// Data that shares its parts can be huge. To leave some of its integers out still gives a lower bound.
const MOST_PARTS: usize = 10_000;

/// Data of a recursive type can be split into cases without end.
const MOST_CASES: usize = 200;

/// What is known of the least weight.
#[derive(Clone, Default)]
pub struct Least {
    /// No model weighs less.
    pub bound: IBig,
    /// The lightest model found.
    pub model: Option<Model>,
    /// Whether the solver settled each query on the way.
    pub exact: bool,
}

/// Finds least weights, and remembers them for conditions that come up again.
#[derive(Default)]
pub struct Weigher {
    /// Whether any model will do.
    lax: bool,
    known: FxHashMap<Rc<[Cond]>, Option<Least>>,
}

impl Weigher {
    pub fn new(lax: bool) -> Self {
        Self {
            lax,
            known: FxHashMap::default(),
        }
    }

    /// `None` if the conditions contradict each other.
    pub fn least(&mut self, solver: &mut Solver, conds: &[Cond]) -> Option<Least> {
        let mut total = Least {
            bound: IBig::ZERO,
            model: Some(Model::default()),
            exact: true,
        };
        for part in independent_parts(conds) {
            let minimise = !self.lax;
            let least = self
                .known
                .entry(part.into())
                .or_insert_with_key(|part| {
                    weigh_by_cases(solver, part, minimise, &mut { MOST_CASES })
                })
                .as_ref()?;
            total.bound += &least.bound;
            total.model = total
                .model
                .zip(least.model.as_ref())
                .map(|(all, part)| all.join(part));
            total.exact &= least.exact;
        }
        Some(total)
    }
}

/// Whether a search shows that no model weighs less than the ceiling, if the conditions are not
/// linear. Z3 is slow on those and often has no answer, however small the integers are.
pub fn has_none_below(solver: &Solver, conds: &[Cond], ceiling: &IBig) -> bool {
    if !is_non_linear(conds) {
        return false;
    }
    let mut left = ceiling.clone();
    for part in independent_parts(conds) {
        match solver.lightest(&part, Some(&left)).map(|found| found.bound) {
            Some(Some(bound)) => left -= bound,
            Some(None) => return true,
            None => {}
        }
    }
    left <= IBig::ZERO
}

/// Weighs the integers inside unknown data too, by cases on the data that makes a model heavy.
fn weigh_by_cases(
    solver: &mut Solver,
    conds: &[Cond],
    minimise: bool,
    room: &mut usize,
) -> Option<Least> {
    let mut least = weigh(solver, conds, minimise)?;
    let vars = variables(conds);
    let weight_of = |model: &Model, vars: &[Atom]| -> IBig {
        let values = vars
            .iter()
            .filter_map(|&var| Some((model.value(&var.into())?, var.sort())));
        leaves(values.collect(), Term::clone)
            .iter()
            .map(|n| abs(n.offset()))
            .sum()
    };
    let Some(mut lightest) = least
        .model
        .clone()
        .filter(|model| minimise && weight_of(model, &vars) > least.bound)
    else {
        return Some(least);
    };
    let is_heavy = |var: &&Atom| !weight_of(&lightest, &[**var]).is_zero();
    let heavy = vars
        .iter()
        .filter(is_heavy)
        .find_map(|&var| Some((var, var.sort().datatype()?)));
    let Some((var, datatype)) =
        heavy.filter(|(_, datatype)| datatype.constructors().len() <= *room)
    else {
        return Some(least);
    };
    *room -= datatype.constructors().len();
    let mut bound = weight_of(&lightest, &vars);
    for built in datatype.constructors() {
        let fields = built
            .select(&var.into())
            .into_iter()
            .filter_map(|field| field.as_atom());
        let pattern = built.apply(&Vec::from_iter(fields.map(|field| field.stand_in().into())));
        let opened = Cond::all(Subst::single(var, pattern.clone()).conds(conds)).conjuncts();
        let Some(case) = weigh_by_cases(solver, &opened, minimise, room) else {
            continue;
        };
        bound = bound.min(case.bound);
        let Some(mut model) = case.model else {
            continue;
        };
        model.extend(model.value(&pattern).map(|value| (var, value)));
        if weight_of(&model, &vars) < weight_of(&lightest, &vars) {
            lightest = model;
        }
    }
    (least.bound, least.model) = (least.bound.max(bound), Some(lightest));
    Some(least)
}

/// Goes from the cheapest means to the dearest: Z3 is the last to be asked about products.
fn weigh(solver: &mut Solver, conds: &[Cond], minimise: bool) -> Option<Least> {
    let mut quick = solver.without_products();
    let mut least = bisect(&mut quick, conds, minimise, Least::default())?;
    if !quick.passed_on_products {
        return Some(least);
    }
    let Some(Lightest { bound, found }) = solver.lightest(conds, None) else {
        return bisect(solver, conds, minimise, least);
    };
    least.bound = least.bound.max(bound?);
    if let Some((weight, model)) = found
        && (least.model.is_none() || weight == least.bound)
    {
        least.model = Some(model);
    }
    bisect(solver, conds, minimise, least)
}

/// Closes in on the least weight, from what is known of it.
fn bisect(solver: &mut Solver, conds: &[Cond], minimise: bool, mut least: Least) -> Option<Least> {
    let known = least.model.take().map(Answer::Sat);
    let mut model = match known.unwrap_or_else(|| solver.decide(conds)) {
        Answer::Unsat => return None,
        Answer::Unknown => return Some(least),
        Answer::Sat(model) => model,
    };
    let integers = integers(conds);
    let weight = |model: &Model| -> IBig {
        let values = integers.iter().filter_map(|n| model.number(n));
        values.map(|n| abs(&n)).sum()
    };

    // The first model is often the lightest, so the first try is to beat it by one.
    let mut target = weight(&model) - IBig::ONE;
    while minimise && least.bound < weight(&model) {
        // Further unknowns would stand in the way of solving for the one in a product.
        let light = signed_sums_at_most(&integers, &target)
            .filter(|_| is_non_linear(conds))
            .unwrap_or_else(|| weighs_at_most(&integers, &target));
        match solver.decide(&[conds, &light].concat()) {
            Answer::Sat(lighter) => model = lighter,
            Answer::Unsat => least.bound = target + IBig::ONE,
            Answer::Unknown => break,
        }
        target = (&least.bound + weight(&model) - IBig::ONE) / 2;
    }
    least.exact = least.bound == weight(&model);
    least.model = Some(model);
    Some(least)
}

fn variables(conds: &[Cond]) -> Vec<Atom> {
    let mut atoms = atoms_of(conds.iter().map(|cond| cond.atom()));
    atoms.retain(|atom| atom.is_var());
    atoms
}

/// O's integers that the conditions speak of, with those in the data that they define.
pub fn integers(conds: &[Cond]) -> Vec<Term> {
    let vars = variables(conds);
    let has_data = vars.iter().any(|var| var.sort().datatype().is_some());
    let mut solved = Solved::new(conds.iter().copied().filter(|_| has_data));
    let terms = vars.iter().rev().map(|&var| (var.into(), var.sort()));
    leaves(terms.collect(), |data| solved.subst.term(data))
}

/// The integers among the terms and inside them, the last first, as far as `expand` shows data.
fn leaves(mut waiting: Vec<(Term, Sort)>, mut expand: impl FnMut(&Term) -> Term) -> Vec<Term> {
    let (mut integers, mut room) = (Vec::new(), MOST_PARTS);
    while let Some((term, sort)) = waiting.pop() {
        if sort == Sort::Int {
            integers.push(term);
        } else if let Some((built, fields)) = expand(&term).as_constructed()
            && built.datatype.notation() != Notation::String
            && let Some(left) = room.checked_sub(fields.len())
        {
            room = left;
            waiting.extend(zip(fields, built.fields().iter().copied()));
        }
    }
    integers
}

fn weighs_at_most(integers: &[Term], weight: &IBig) -> Vec<Cond> {
    let mut conds = Vec::new();
    let mut left = Term::from(weight.clone());
    for (at, n) in integers.iter().enumerate() {
        // The last integer takes what is left. Each other one gets an unknown for its size.
        let size = if at + 1 == integers.len() {
            left.clone()
        } else {
            Atom::var(u32::MAX / 2 + at as u32, Sort::Int).into()
        };
        conds.extend([Cond::at_most(n, &size), Cond::at_most(&-&size, n)]);
        left = &left - &size;
    }
    conds
}

//! The least weight that a path allows: the least sum of |n| over O's integers.

use std::iter::zip;
use std::rc::Rc;

use dashu_int::IBig;
use rustc_hash::FxHashMap;

use crate::logic::{
    Answer, Atom, Cond, Model, Notation, Path, Solved, Solver, Sort, Term, abs, atoms_of,
};

/// Data that shares its parts can be huge. To leave some of its integers out still gives a lower bound.
const MOST_PARTS: usize = 10_000;

/// What is known of the least weight.
#[derive(Clone)]
pub struct Least {
    /// No model weighs less.
    pub bound: IBig,
    /// The lightest model found.
    pub model: Option<Model>,
    /// Whether that model weighs just `bound`.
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
                .or_insert_with_key(|part| weigh(solver, part, minimise))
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

/// Groups of conditions with no variable in common.
fn independent_parts(conds: &[Cond]) -> Vec<Vec<Cond>> {
    let (mut parts, mut rest) = (Vec::new(), conds.to_vec());
    while let Some(&first) = rest.first() {
        let (mut part, others) =
            Path::new(rest.split_off(1), None).partition(first.vars().to_vec());
        part.push(first);
        parts.push(part);
        rest = others;
    }
    parts
}

fn weigh(solver: &mut Solver, conds: &[Cond], minimise: bool) -> Option<Least> {
    let mut least = Least {
        bound: IBig::ZERO,
        model: None,
        exact: false,
    };
    let mut model = match solver.decide(conds) {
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
        match solver.decide(&[conds, &weighs_at_most(&integers, &target)].concat()) {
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

/// O's integers that the conditions speak of, with those in the data that they define.
fn integers(conds: &[Cond]) -> Vec<Term> {
    let mut unknowns = atoms_of(conds.iter().map(|cond| cond.atom()));
    unknowns.retain(|atom| atom.is_var());
    let mut waiting: Vec<(Term, Sort)> = unknowns
        .iter()
        .rev()
        .map(|&var| (var.into(), var.sort()))
        .collect();
    let has_data = waiting.iter().any(|(_, sort)| sort.datatype().is_some());
    let (mut solved, mut integers) = (
        Solved::new(conds.iter().copied().filter(|_| has_data)),
        Vec::new(),
    );
    let mut room = MOST_PARTS;
    while let Some((term, sort)) = waiting.pop() {
        if sort == Sort::Int {
            integers.push(term);
        } else if let Some((built, fields)) = solved.subst.term(&term).as_constructed()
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

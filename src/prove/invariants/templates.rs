//! The kinds of fact to look for at each predicate, taken from what the clauses test.

use std::rc::Rc;

use dashu_int::IBig;
use rustc_hash::FxHashMap;

use super::Source;
use super::hull::add_to_equations;
use crate::limits::Budget;
use crate::logic::{Atom, Cond, Model, Node, Sort, Subst, Symbol, Term, abs, atoms_of, gcd};
use crate::model::Method;
use crate::prove::clauses::{Application, Clause, System};

/// Each guard can double the regions of an invariant.
const MOST_GUARDS: usize = 6;
/// Each test adds a form or a feature, and with it queries to every clause.
const MOST_TESTS: usize = 24;
/// A test matters this many steps before it is made, as from a call to the end of its callback.
const STEPS_AHEAD: usize = 2;
/// Differences are bounded only among this many integers.
const MOST_COMPARED: usize = 10;
/// Equations among n monomials take about n points to settle.
const MOST_MONOMIALS: usize = 70;
/// A bound may stop at each threshold in turn, so only this many of the least and the greatest stay.
const THRESHOLDS_AT_EACH_END: usize = 30;
/// The least common multiple of 1 to 7, so that short periods show without a `mod` in the terms.
const SMALL_PERIODS: u32 = 420;

/// The facts to try at one predicate.
#[derive(Default)]
pub struct Template {
    /// Terms to find linear equations between, simplest first.
    pub features: Vec<Term>,
    /// Data to find equalities between.
    pub data: Vec<Term>,
    pub forms: Vec<Form>,
    /// Whether the forms get bounds, or only congruences.
    pub bounded: bool,
    /// Congruences are modulo divisors of this.
    pub modulus: IBig,
    /// Each combination of truth values has a hull of its own.
    pub guards: Vec<Cond>,
}

/// A term to find bounds and a congruence for.
pub struct Form {
    pub term: Term,
    /// Where its bounds may come to rest, in ascending order.
    pub thresholds: Rc<[IBig]>,
}

/// The template of each predicate, for a source.
pub fn templates(
    system: &System,
    source: Source,
    samples: &[Vec<Model>],
    budget: &Budget,
) -> Vec<Template> {
    // Polynomial equations have linear terms too.
    let linear = budget.allows(Method::Equations) || matches!(source, Source::Polynomials(_));
    let affine = |params: &[Atom]| {
        let terms = params
            .iter()
            .filter(|_| linear)
            .map(|&param| Term::from(param));
        let (data, features): (Vec<_>, _) = terms.partition(|term| term.datatype().is_some());
        let empty = data
            .iter()
            .filter_map(|term| Some(Sort::Data(term.datatype()?).least()));
        Template {
            bounded: budget.allows(Method::Bounds),
            features,
            data: empty.chain(data.iter().cloned()).collect(),
            ..Template::default()
        }
    };
    let mut templates: Vec<Template> = system
        .predicates
        .iter()
        .map(|predicate| affine(&predicate.params))
        .collect();
    if source == Source::Equations {
        return templates;
    }
    let atoms = atoms_of(system.clauses.iter().flat_map(|clause| clause.atoms()));
    let (wide, narrow) = (
        thresholds(system, &atoms),
        [-1, 0, 1].map(IBig::from).into(),
    );
    let modulus = if source == Source::Cases {
        modulus(&atoms)
    } else {
        IBig::ONE
    };
    for (((template, predicate), tests), samples) in templates
        .iter_mut()
        .zip(&system.predicates)
        .zip(tests(system))
        .zip(samples)
    {
        let params = predicate.params.iter().copied();
        let of_sort = |sort| params.clone().filter(move |param| param.sort() == sort);
        let integers: Vec<Term> = of_sort(Sort::Int).map(Term::from).collect();
        template.modulus = modulus.clone();
        let tested = tests
            .iter()
            .filter_map(|test| Some(test.node().comparison()?.0.clone()));
        for term in integers
            .iter()
            .cloned()
            .chain(tested.filter(is_linear_in_integers))
        {
            template.add_form(term, &wide);
        }
        for (at, first) in integers.iter().enumerate().take(MOST_COMPARED) {
            integers[..at]
                .iter()
                .for_each(|second| template.add_form(first - second, &narrow));
        }
        match source {
            Source::Cases => {
                let guards = of_sort(Sort::Bool).chain(
                    tests
                        .iter()
                        .copied()
                        .filter(|test| test.sort() == Sort::Bool && !test.is_var()),
                );
                template.guards = guards
                    .take(MOST_GUARDS)
                    .map(|guard| Cond::holds(&guard.into()))
                    .collect();
                template.features.extend(
                    tests
                        .iter()
                        .filter(|test| test.sort() == Sort::Int)
                        .map(|&test| Term::from(test)),
                );
            }
            Source::Polynomials(degree) => template
                .features
                .extend(monomials(&independent(integers, samples), degree)),
            Source::Equations | Source::Bounds | Source::Spacer | Source::Functions => {}
        }
    }
    templates
}

impl Template {
    fn add_form(&mut self, term: Term, thresholds: &Rc<[IBig]>) {
        if !self
            .forms
            .iter()
            .any(|form| form.term == term || form.term == -&term)
        {
            self.forms.push(Form {
                term,
                thresholds: thresholds.clone(),
            });
        }
    }
}

fn is_linear_in_integers(term: &Term) -> bool {
    term.atoms()
        .all(|atom| atom.is_var() && atom.sort() == Sort::Int)
}

/// The constants that the clauses compare with or assign, with their neighbours and negations.
fn thresholds(system: &System, atoms: &[Atom]) -> Rc<[IBig]> {
    let compared = atoms
        .iter()
        .filter_map(|atom| Some(abs(atom.node().comparison()?.1)));
    let args = system.clauses.iter().flat_map(Clause::results);
    let mut near: Vec<IBig> = compared
        .chain([IBig::ZERO])
        .flat_map(|n| [&n - IBig::ONE, &n + IBig::ONE, n])
        .collect();
    near.extend(args.filter_map(Term::as_constant).map(abs));
    near.sort_unstable();
    near.dedup();
    if near.len() > 2 * THRESHOLDS_AT_EACH_END {
        near.drain(THRESHOLDS_AT_EACH_END..near.len() - THRESHOLDS_AT_EACH_END);
    }
    let mut all: Vec<IBig> = near.into_iter().flat_map(|n| [-&n, n]).collect();
    all.sort_unstable();
    all.dedup();
    all.into()
}

/// A multiple of the small numbers and of every constant that the clauses divide by.
fn modulus(atoms: &[Atom]) -> IBig {
    let divisors = atoms
        .iter()
        .filter_map(|atom| atom.node().divisor().map(abs));
    divisors.fold(IBig::from(SMALL_PERIODS), |multiple, n| {
        &multiple / gcd(&multiple, &n) * n
    })
}

/// For each predicate, the comparisons, quotients and remainders of its parameters that a step
/// from it computes, and after them those that later steps will.
fn tests(system: &System) -> Vec<Vec<Atom>> {
    let mut tests = vec![Vec::new(); system.predicates.len()];
    let (steps, goals): (Vec<_>, Vec<_>) = system.clauses.iter().partition(|c| c.head.is_some());
    for clause in steps.into_iter().chain(goals) {
        let atoms = atoms_of(clause.atoms());
        for application in clause.applications() {
            add_tests(system, application, &atoms, &mut tests);
        }
    }
    for _ in 0..STEPS_AHEAD {
        for clause in &system.clauses {
            let Some(head) = &clause.head else { continue };
            let mut binding = system.binding(head);
            let later: Vec<Atom> = tests[head.predicate]
                .iter()
                .flat_map(|&test| binding.term(&test.into()).atoms().collect::<Vec<_>>())
                .collect();
            // Round a loop, this would only yield ever more shifted copies.
            for application in clause
                .body
                .iter()
                .filter(|application| application.predicate != head.predicate)
            {
                add_tests(system, application, &later, &mut tests);
            }
        }
    }
    tests
}

/// Adds those of the atoms that can be written over the predicate's parameters.
fn add_tests(system: &System, application: &Application, atoms: &[Atom], tests: &mut [Vec<Atom>]) {
    let tests = &mut tests[application.predicate];
    let images = inverse(system, application);
    let mut renaming: Subst = images.clone().into_iter().collect();
    for &atom in atoms {
        // Data is no test, and to look through each part of a long list would take quadratic time.
        let is_data = atom.sort().datatype().is_some();
        let wanted =
            !atom.is_var() && !is_data && !matches!(*atom.node(), Node::True | Node::And(_));
        let plain = || {
            atoms_of([atom]).iter().all(|inner| match &*inner.node() {
                Node::Var(_, sort) => *sort != Sort::Name && images.contains_key(inner),
                node @ (Node::Div(..) | Node::Mod(..)) => node.divisor().is_some(),
                Node::Apply(symbol, _) => matches!(symbol, Symbol::Tester(_) | Symbol::Equal(_)),
                Node::Product(_) | Node::Group(_) => false,
                Node::True | Node::AtLeast(..) | Node::Equals(..) | Node::And(_) => true,
            })
        };
        if tests.len() < MOST_TESTS && wanted && plain() {
            for test in renaming
                .term(&atom.into())
                .atoms()
                .filter(|test| !test.is_var())
            {
                if !tests.contains(&test) {
                    tests.push(test);
                }
            }
        }
    }
}

/// The clause's variables that an argument determines, in terms of the predicate's parameters.
pub fn inverse(system: &System, application: &Application) -> FxHashMap<Atom, Term> {
    let mut images = FxHashMap::default();
    for (&param, arg) in system.predicates[application.predicate]
        .params
        .iter()
        .zip(&application.args)
    {
        if let [(var, k)] = arg.parts()
            && var.is_var()
            && abs(k).is_one()
        {
            images
                .entry(*var)
                .or_insert_with(|| Term::from(param).with_offset(-arg.offset()).scale(k));
        }
    }
    images
}

/// The terms that the samples do not show to be linear in earlier ones.
fn independent(terms: Vec<Term>, samples: &[Model]) -> Vec<Term> {
    let Some(first) = samples.first() else {
        return Vec::new();
    };
    let mut independent: Vec<Term> = Vec::new();
    for term in terms {
        independent.push(term);
        let mut equations = independent
            .iter()
            .map(|term| term - &first.number(term).unwrap_or_default().into())
            .collect();
        samples
            .iter()
            .for_each(|sample| add_to_equations(&mut equations, sample));
        if !equations.is_empty() {
            independent.pop();
        }
    }
    independent
}

/// The products of two to `degree` factors, for as many degrees as are not too many.
fn monomials(factors: &[Term], degree: usize) -> Vec<Term> {
    let mut all = Vec::new();
    let mut previous: Vec<(usize, Term)> = factors.iter().cloned().enumerate().collect();
    for _ in 2..=degree {
        let times = |(last, monomial): &(usize, Term)| {
            (*last..factors.len())
                .map(|at| (at, monomial * &factors[at]))
                .collect::<Vec<_>>()
        };
        previous = previous.iter().flat_map(times).collect();
        if all.len() + previous.len() > MOST_MONOMIALS {
            break;
        }
        all.extend(previous.iter().map(|(_, monomial)| monomial.clone()));
    }
    all
}

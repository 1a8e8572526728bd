//! Finds small terms that have the same values as a given one, by listing them from the smallest up.

use std::iter::zip;
use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::claim::{flat, is_shuffle, size};
use super::regression::{fit, monomials};
use super::samples::Samples;
use crate::limits::{Budget, Interrupted};
use crate::logic::{Atom, Call, Cond, Sort, Subst, Symbol, Term, calls_in};

/// The points at which terms are told apart. A find is then tested on all the rest.
const POINTS: usize = 16;
/// The terms of one size that larger ones are built from.
const MOST_TERMS: usize = 400;
/// The terms that are tried for one operator and size.
const MOST_TRIED: usize = 6_000;
/// More equations for one term are mostly variants of these.
const MOST_FOUND: usize = 3;
/// A search for larger terms than this is meant to get past those that only shuffle the target.
const SHUFFLES_UP_TO: usize = 2;
/// The calls that a linear combination is sought among.
const MOST_FEATURES: usize = 24;

#[derive(Clone)]
enum Operator {
    Constant(Term, Sort),
    Apply(Symbol),
    /// Adds a constant to a variable.
    Shift(i64),
    Not,
    And,
    Or,
}

impl Operator {
    fn signature(&self) -> (Rc<[Sort]>, Sort) {
        match self {
            Self::Constant(_, sort) => ([].into(), *sort),
            Self::Apply(symbol) => (symbol.parameters(), symbol.sort()),
            Self::Shift(_) => ([Sort::Int].into(), Sort::Int),
            Self::Not => ([Sort::Bool].into(), Sort::Bool),
            Self::And | Self::Or => ([Sort::Bool; 2].into(), Sort::Bool),
        }
    }

    fn apply(&self, args: &[Term]) -> Term {
        match self {
            Self::Constant(term, _) => term.clone(),
            Self::Apply(symbol) => symbol.apply(args),
            Self::Shift(by) => &args[0] + &(*by).into(),
            Self::Not => (!Cond::holds(&args[0])).into(),
            Self::And => Cond::all(args.iter().map(Cond::holds)).into(),
            Self::Or => Cond::any(args.iter().map(Cond::holds)).into(),
        }
    }

    fn value_at(&self, args: &[&Entry], point: usize) -> Option<Term> {
        let values: Option<Vec<Term>> = args.iter().map(|arg| arg.column[point].clone()).collect();
        match self {
            Self::Apply(symbol) => symbol.evaluate(&values?),
            _ => Some(self.apply(&values?)),
        }
    }
}

/// What terms may be made of.
pub struct Vocabulary(Vec<Operator>);

struct Entry {
    term: Term,
    sort: Sort,
    column: Vec<Option<Term>>,
}

/// One term for each way of behaving at the points, by the number of operators in it.
struct Bank {
    levels: Vec<Vec<Entry>>,
    seen: FxHashSet<(Sort, Vec<Option<Term>>)>,
}

impl Vocabulary {
    /// The functions, the constructors of what they take and give, and a little logic.
    pub fn new(symbols: impl IntoIterator<Item = Symbol>) -> Self {
        let symbols = Vec::from_iter(symbols);
        let sorts = |symbol: &Symbol| [&symbol.parameters()[..], &[symbol.sort()]].concat();
        let mut operators = Vec::new();
        for sort in IndexSet::<Sort>::from_iter(symbols.iter().flat_map(sorts)) {
            let bits = [0, 1].map(|n| Operator::Constant(n.into(), sort));
            match sort {
                Sort::Int => operators.extend(bits.into_iter().chain([1, -1].map(Operator::Shift))),
                Sort::Bool => operators.extend(bits.into_iter().chain([
                    Operator::Not,
                    Operator::And,
                    Operator::Or,
                ])),
                Sort::Data(datatype) => {
                    let constructors = datatype.constructors().map(Symbol::Constructor);
                    operators.extend(
                        constructors
                            .chain([Symbol::Equal(datatype)])
                            .map(Operator::Apply),
                    );
                }
                Sort::Name | Sort::Named(_) => {}
            }
        }
        operators.extend(symbols.into_iter().map(Operator::Apply));
        Self(operators)
    }

    /// Equations between the target and terms over the variables, that hold at the points. The
    /// terms have up to `most` operators.
    pub fn equations(
        &self,
        budget: &Budget,
        samples: &mut Samples,
        points: &[usize],
        (target, sort): (&Term, Sort),
        vars: &[Atom],
        most: usize,
    ) -> Result<Vec<Cond>, Interrupted> {
        let column = samples.column(target, points);
        let points = Vec::from_iter(
            zip(points, &column)
                .filter(|(_, value)| value.is_some())
                .map(|(&at, _)| at),
        );
        let few = varied(&points, column.into_iter().flatten());
        let wanted = samples.column(target, &few);
        let mut bank = Bank::new(samples, &few, vars);
        let mut found = Vec::new();
        let offer = |samples: &mut Samples, found: &mut Vec<Cond>, term: &Term| {
            let equation = Cond::equal(target, term);
            let holds =
                |truth: &Option<Term>| truth.as_ref().is_none_or(|truth| truth.offset().is_one());
            if equation != Cond::TRUE
                && leads_on(target, term)
                && (most <= SHUFFLES_UP_TO || !is_shuffle(target, term))
                && !found.contains(&equation)
                && found.len() < MOST_FOUND
                && samples.column(&equation.into(), &points).iter().all(holds)
            {
                found.push(equation);
            }
        };
        for var in bank.levels[0]
            .iter()
            .filter(|var| var.sort == sort && var.column == wanted)
        {
            offer(samples, &mut found, &var.term);
        }
        for level in 1..=most {
            if !found.is_empty() || few.is_empty() {
                break;
            }
            if level > 1 {
                bank.grow(budget, self)?;
            }
            for operator in self
                .0
                .iter()
                .filter(|operator| operator.signature().1 == sort)
            {
                budget.check()?;
                bank.each_choice(operator, level, |args| {
                    let agrees = |at: usize| operator.value_at(args, at) == wanted[at];
                    // With such an argument, the operator does nothing.
                    if (0..few.len()).all(agrees) && args.iter().all(|arg| arg.column != wanted) {
                        offer(samples, &mut found, &operator.apply(&terms(args)));
                    }
                });
            }
        }
        if sort == Sort::Int {
            let features = bank.features(target, vars);
            let fitted = features
                .iter()
                .find_map(|features| fit(samples, &points, target, features));
            found.extend(fitted.filter(|equation| !found.contains(equation)));
        }
        Ok(found)
    }

    /// The calls on the variables that are true or false at all the points, and those that agree.
    pub fn properties(&self, samples: &mut Samples, points: &[usize], vars: &[Atom]) -> Vec<Cond> {
        let (bank, mut found) = (Bank::new(samples, &[], vars), Vec::new());
        let mut firsts = FxHashMap::default();
        for operator in &self.0 {
            let Operator::Apply(Symbol::Defined(function)) = operator else {
                continue;
            };
            // Two calls that give collections would be said better by an equation for a variable.
            if function.sort().is_recursive() {
                continue;
            }
            bank.each_choice(operator, 1, |args| {
                let call = operator.apply(&terms(args));
                let column = samples.column(&call, points);
                let values = Vec::from_iter(FxHashSet::from_iter(column.iter().flatten().cloned()));
                match &values[..] {
                    [truth] if function.sort() == Sort::Bool => {
                        found.push(Cond::equal(&call, truth))
                    }
                    [] | [_] => {}
                    _ => {
                        let first = firsts
                            .entry((function.sort(), column))
                            .or_insert(call.clone());
                        found.extend((*first != call).then(|| Cond::equal(first, &call)));
                    }
                }
            });
        }
        found
    }
}

fn head(term: &Term) -> Option<Call> {
    term.as_atom()?.as_call()
}

/// Whether it is of any use to rewrite the target to the term. A call on variables must not give way
/// to calls of its own function, but for those on the same variables or on constants.
fn leads_on(target: &Term, term: &Term) -> bool {
    let Some(function) = flat(target) else {
        return true;
    };
    let is_plain = |arg: &Term| arg.as_var().is_some() || arg.is_literal();
    let mut own = calls_in(term.atoms())
        .into_iter()
        .filter(|call| call.function == function);
    own.all(|call| call.args.iter().all(is_plain))
}

fn terms(entries: &[&Entry]) -> Vec<Term> {
    entries.iter().map(|entry| entry.term.clone()).collect()
}

/// A few of the points, with as many different values among them as there are.
fn varied(points: &[usize], values: impl Iterator<Item = Term>) -> Vec<usize> {
    let mut counts = FxHashMap::<Term, usize>::default();
    let ranked = zip(values, points).map(|(value, &at)| {
        let count = counts.entry(value).or_default();
        *count += 1;
        (*count, at)
    });
    let mut ranked = Vec::from_iter(ranked);
    ranked.sort_unstable();
    ranked.into_iter().take(POINTS).map(|(_, at)| at).collect()
}

impl Bank {
    fn new(samples: &mut Samples, points: &[usize], vars: &[Atom]) -> Self {
        let entry = |&var: &Atom| Entry {
            term: var.into(),
            sort: var.sort(),
            column: samples.column(&var.into(), points),
        };
        let entries = Vec::from_iter(vars.iter().map(entry));
        Self {
            seen: entries
                .iter()
                .map(|entry| (entry.sort, entry.column.clone()))
                .collect(),
            levels: vec![entries],
        }
    }

    /// Adds the terms with one more operator.
    fn grow(&mut self, budget: &Budget, vocabulary: &Vocabulary) -> Result<(), Interrupted> {
        let (mut seen, mut new) = (std::mem::take(&mut self.seen), Vec::new());
        let points = self.levels[0].first().map_or(0, |var| var.column.len());
        let taken: FxHashSet<Sort> = vocabulary
            .0
            .iter()
            .flat_map(|operator| operator.signature().0.to_vec())
            .collect();
        for operator in &vocabulary.0 {
            let (sort, limit) = (operator.signature().1, new.len() + MOST_TERMS);
            budget.check()?;
            self.each_choice(operator, self.levels.len(), |args| {
                if new.len() < limit && taken.contains(&sort) && budget.check().is_ok() {
                    let column = Vec::from_iter((0..points).map(|at| operator.value_at(args, at)));
                    let is_known = 2 * column.iter().flatten().count() > points;
                    if is_known && seen.insert((sort, column.clone())) {
                        new.push(Entry {
                            term: operator.apply(&terms(args)),
                            sort,
                            column,
                        });
                    }
                }
            });
        }
        self.levels.push(new);
        self.seen = seen;
        budget.check()
    }

    /// Visits the lists of arguments that make the operator a term of this level.
    fn each_choice(&self, operator: &Operator, level: usize, mut visit: impl FnMut(&[&Entry])) {
        if level > 1 && matches!(operator, Operator::Shift(_)) {
            return;
        }
        let mut room = MOST_TRIED;
        self.choose(
            &operator.signature().0,
            level - 1,
            &mut Vec::new(),
            &mut room,
            &mut visit,
        );
    }

    fn choose<'a>(
        &'a self,
        sorts: &[Sort],
        operators: usize,
        chosen: &mut Vec<&'a Entry>,
        room: &mut usize,
        visit: &mut impl FnMut(&[&Entry]),
    ) {
        let Some((&sort, later)) = sorts.split_first() else {
            if operators == 0 {
                *room -= 1;
                visit(chosen);
            }
            return;
        };
        for level in if later.is_empty() { operators } else { 0 }..=operators {
            for entry in self.levels[level].iter().filter(|entry| entry.sort == sort) {
                if *room == 0 {
                    return;
                }
                chosen.push(entry);
                self.choose(later, operators - level, chosen, room, visit);
                chosen.pop();
            }
        }
    }

    /// Lists of terms to seek a number among: calls, monomials, and calls times variables. The last
    /// two lists have the target's own function too, which makes for a weaker law.
    fn features(&self, target: &Term, vars: &[Atom]) -> [Vec<Term>; 5] {
        let of_sort = |sort: Sort| {
            vars.iter()
                .filter(move |var| var.sort() == sort)
                .map(|&var| Term::from(var))
        };
        let integers = Vec::from_iter(of_sort(Sort::Int));
        let factors = Vec::from_iter(of_sort(Sort::Int).chain(of_sort(Sort::Bool)));
        let numbers = self
            .levels
            .iter()
            .flatten()
            .filter(|entry| entry.sort == Sort::Int);
        let is_simpler = |term: &Term| {
            let own = |call: &Call| head(target).is_some_and(|head| head.function == call.function);
            let mut calls = calls_in(term.atoms()).into_iter().filter(own);
            calls.all(|call| target.atoms().any(|whole| size(call.atom) < size(whole)))
        };
        let calls = numbers.map(|entry| entry.term.clone());
        let calls = calls
            .filter(|term| term.as_atom().is_some_and(|atom| !atom.is_var()) && is_simpler(term));
        // An accumulator is often just added or multiplied in.
        let started = |var: &Term| {
            [0, 1].map(|start| Some(Subst::single(var.as_var()?, start.into()).term(target)))
        };
        let started = integers
            .iter()
            .filter(|_| head(target).is_some())
            .flat_map(started)
            .flatten();
        let calls = Vec::from_iter(calls.take(MOST_FEATURES));
        let sums = |calls: &[Term]| {
            let linear = [&[1.into()], &integers[..], calls].concat();
            let products = calls
                .iter()
                .flat_map(|call| factors.iter().map(move |var| call * var));
            [linear.clone(), linear.into_iter().chain(products).collect()]
        };
        let [linear, products] = sums(&calls);
        let [own_linear, own_products] = sums(&Vec::from_iter(calls.into_iter().chain(started)));
        [
            linear,
            monomials(&integers),
            products,
            own_linear,
            own_products,
        ]
    }
}

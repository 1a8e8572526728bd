//! Settles the easy queries, which are most of them, in less time than Z3 takes to start.
//!
//! `Unsat` is only ever concluded from a relaxation of the query, and a model is returned only
//! after the query has been evaluated under it.

use dashu_int::IBig;
use rustc_hash::FxHashSet;

use super::elimination::{self, Failure};
use super::{Answer, Atom, Cond, Model, Node, Sort, Subst, Symbol, Term, abs, atoms_of, data};

/// Splitting into more cases than this takes longer than asking Z3.
const MOST_CASES: u32 = 300;
/// A candidate has no list longer than this, whatever length the arithmetic asks for.
const LONGEST_SAMPLE: usize = 1_000;
/// The values tried for a factor, relative to the one that the relaxation gave it.
const FACTOR_STEPS: [i64; 5] = [0, 1, -1, 2, 3];

/// Looks for a model near `wanted`.
pub fn decide(conds: &[Cond], wanted: &Model) -> Answer {
    search(conds, wanted, true)
}

/// Whether the conditions were shown to contradict each other. It gives up at the first case that
/// it cannot settle, where [`decide`] would go on to look for a model.
pub fn refutes(conds: &[Cond]) -> bool {
    matches!(search(conds, &Model::default(), false), Answer::Unsat)
}

fn search(conds: &[Cond], wanted: &Model, seeks_model: bool) -> Answer {
    if let Some(answer) = data::decide_tests(conds).filter(|_| wanted.is_empty()) {
        return answer;
    }
    let atoms = atoms_of(conds.iter().map(|cond| cond.atom()));
    let mut query = Query::default();
    for atom in atoms.iter().filter(|atom| atom.is_var()) {
        query.rows.extend(atom.range());
    }
    for &cond in conds {
        query.add(cond);
    }
    Search {
        conds,
        atoms,
        wanted,
        seeks_model,
        cases_left: MOST_CASES,
    }
    .run(query)
}

#[derive(Clone, Default)]
struct Query {
    zeros: Vec<Term>,
    /// Terms that are not negative.
    rows: Vec<Term>,
    /// Disjunctions, disequations and conditions on data, split when a candidate model breaks them.
    choices: Vec<Cond>,
    /// Variables substituted away, each in terms of those that remained.
    definitions: Vec<(Atom, Term)>,
}

impl Query {
    fn add(&mut self, cond: Cond) {
        for cond in cond.conjuncts() {
            if let Some(zero) = cond.as_equation() {
                self.zeros.push(zero);
            } else if let Some(row) = cond.as_inequality() {
                self.rows.push(row);
            } else if cond == Cond::FALSE {
                self.rows.push((-1).into());
            } else {
                self.choices.push(cond);
            }
        }
    }

    fn substitute(&mut self, mut subst: Subst) {
        for term in self.zeros.iter_mut().chain(&mut self.rows) {
            *term = subst.term(term);
        }
        for choice in std::mem::take(&mut self.choices) {
            self.add(subst.cond(choice));
        }
    }

    /// Substitutes solved variables away. Reaching inside products, quotients and lists, this
    /// proves more than treating those as unknowns would.
    fn substitute_equations(&mut self) {
        loop {
            self.zeros.retain(|zero| *zero != Term::default());
            let mut solved = Vec::from_iter(self.zeros.iter().find_map(Term::solve));
            if solved.is_empty() {
                solved.extend(self.choices.iter().find_map(|choice| choice.solve()));
            }
            if solved.is_empty() {
                solved = data::openings(&self.choices);
                let new = solved.iter().flat_map(|(_, term)| term.vars());
                self.rows.extend(new.flat_map(Atom::range));
            }
            if !solved.is_empty() {
                self.substitute(solved.iter().cloned().collect());
                self.definitions.append(&mut solved);
            } else if !self.find_equations() {
                return;
            }
        }
    }

    /// Turns each pair of opposite rows into an equation.
    fn find_equations(&mut self) -> bool {
        let rows: FxHashSet<Term> = self.rows.iter().cloned().collect();
        let before = self.zeros.len();
        self.rows.retain(|row| {
            let pinned = row.as_constant().is_none() && rows.contains(&-row);
            if pinned {
                self.zeros.push(row.clone());
            }
            !pinned
        });
        self.zeros.len() > before
    }

    /// The linear part of the query, with what is linear in the meaning of its other atoms.
    fn relaxation(&self) -> (Vec<Term>, Vec<Term>) {
        let (mut zeros, mut rows) = (self.zeros.clone(), self.rows.clone());
        for atom in atoms_of(self.atoms().filter(|atom| !atom.is_var())) {
            let (term, node) = (Term::from(atom), atom.node());
            match &*node {
                Node::Div(a, b) | Node::Mod(a, b) => {
                    let Some(k) = node.divisor() else { continue };
                    let remainder = a.modulo(b);
                    zeros.push((a - &remainder).plus(&-k, &a.div(b)));
                    rows.extend([&Term::from(abs(k) - IBig::ONE) - &remainder, remainder]);
                }
                Node::Product(factors)
                    if factors
                        .chunks(2)
                        .all(|pair| pair.len() == 2 && pair[0] == pair[1]) =>
                {
                    rows.push(term);
                }
                Node::Apply(Symbol::Selector(..) | Symbol::Size(_), _) => rows.extend(atom.range()),
                _ => {}
            }
        }
        (zeros, rows)
    }

    /// The outermost atoms.
    fn atoms(&self) -> impl Iterator<Item = Atom> {
        let numbers = self.zeros.iter().chain(&self.rows).flat_map(Term::atoms);
        numbers.chain(self.choices.iter().map(|cond| cond.atom()))
    }

    /// A comparison or conjunction that is used as a number.
    fn indicator(&self) -> Option<Atom> {
        let mut atoms = self.zeros.iter().chain(&self.rows).flat_map(Term::atoms);
        atoms.find(|atom| atom.sort() == Sort::Bool && !atom.is_unknown())
    }

    /// The variable that occurs most often in products and divisors.
    fn factor(&self) -> Option<Atom> {
        let mut vars = Vec::new();
        for atom in atoms_of(self.atoms()) {
            match &*atom.node() {
                Node::Product(factors) => {
                    vars.extend(factors.iter().flat_map(|factor| factor.vars().to_vec()))
                }
                Node::Div(_, divisor) | Node::Mod(_, divisor) => vars.extend(divisor.vars()),
                _ => {}
            }
        }
        vars.retain(|var| !matches!(var.sort(), Sort::Data(_)));
        vars.sort_unstable();
        vars.chunk_by(Atom::eq)
            .max_by_key(|run| run.len())
            .map(|run| run[0])
    }

    fn with(&self, cond: Cond) -> Self {
        let mut query = self.clone();
        query.add(cond);
        query
    }
}

struct Search<'a> {
    conds: &'a [Cond],
    atoms: Vec<Atom>,
    wanted: &'a Model,
    seeks_model: bool,
    cases_left: u32,
}

impl Search<'_> {
    fn run(&mut self, mut query: Query) -> Answer {
        if self.cases_left == 0 {
            return Answer::Unknown;
        }
        self.cases_left -= 1;
        query.substitute_equations();
        let (zeros, rows) = query.relaxation();
        let candidate = match elimination::solve(zeros, rows, self.wanted) {
            Err(Failure::Contradiction) => return Answer::Unsat,
            Err(Failure::Undecided) => None,
            Ok(values) => self.complete(&query, &values),
        };
        if let Some(model) = candidate
            .as_ref()
            .filter(|model| model.satisfies(self.conds))
        {
            return Answer::Sat(model.clone());
        }
        let broken = |cond: &Cond| {
            candidate
                .as_ref()
                .is_none_or(|model| model.cond(*cond) != Some(true))
        };
        if let Some(atom) = query.indicator() {
            let cases = [false, true].map(|truth| {
                let mut case = query.clone();
                case.substitute(Subst::single(atom, Cond::from(truth).into()));
                case.with(Cond::of(atom).negate_if(!truth))
            });
            return self.any(cases);
        }
        if let Some(var) = data::inspected(query.atoms()).next() {
            return self.any(data::cases(&var, &query.choices).map(|case| query.with(case)));
        }
        let narrowest = |&at: &usize| alternatives(query.choices[at]).len();
        let Some(at) = (0..query.choices.len())
            .rev()
            .filter(|&at| broken(&query.choices[at]))
            .min_by_key(narrowest)
        else {
            return self.try_factors(&query, candidate.as_ref());
        };
        let choice = query.choices.remove(at);
        self.any(
            alternatives(choice)
                .into_iter()
                .map(|case| query.with(case)),
        )
    }

    /// Looks for a model by trying a few values for a variable that makes the query non-linear.
    fn try_factors(&mut self, query: &Query, candidate: Option<&Model>) -> Answer {
        let Some(var) = query.factor().filter(|_| self.seeks_model) else {
            return Answer::Unknown;
        };
        let near = candidate
            .and_then(|model| model.get(var))
            .cloned()
            .unwrap_or_default();
        for step in FACTOR_STEPS {
            let value = &near + &step.into();
            if let sat @ Answer::Sat(_) = self.run(query.with(Cond::equal(&var.into(), &value))) {
                return sat;
            }
        }
        Answer::Unknown
    }

    fn any(&mut self, cases: impl IntoIterator<Item = Query>) -> Answer {
        let mut answer = Answer::Unsat;
        for case in cases {
            match self.run(case) {
                Answer::Unsat => {}
                Answer::Unknown if self.seeks_model => answer = Answer::Unknown,
                other => return other,
            }
        }
        answer
    }

    /// Extends the values that elimination chose to data, and to the variables substituted away.
    fn complete(&self, query: &Query, values: &elimination::Values) -> Option<Model> {
        let vars = self.atoms.iter().filter(|atom| atom.is_var());
        let mut model: Model = vars
            .filter_map(|&var| Some((var, self.wanted.get(var)?.clone())))
            .collect();
        model.extend(values.iter().filter_map(|(&atom, n)| match &*atom.node() {
            Node::Var(..) => Some((atom, n.clone().into())),
            Node::Apply(Symbol::Size(datatype), args) => {
                let size = usize::try_from(n).ok()?.min(LONGEST_SAMPLE);
                Some((args[0].as_var()?, Sort::Data(*datatype).sample(size)))
            }
            _ => None,
        }));
        let mut model = model.define(&query.definitions)?;
        model.retain(|var| self.atoms.binary_search(&var).is_ok());
        Some(model)
    }
}

/// The cases of a disjunction or a disequation.
fn alternatives(choice: Cond) -> Vec<Cond> {
    if let Some(term) = (!choice).as_equation() {
        return vec![Cond::holds(&term), Cond::holds(&-&term)];
    }
    let sides = (!choice).as_data_equation();
    if let Some(var) = sides.iter().flatten().find(|t| t.as_var().is_some()) {
        return data::cases(var, &[])
            .map(|case| Cond::all([case, choice]))
            .collect();
    }
    let mut cases: Vec<Cond> = (!choice).conjuncts().into_iter().map(|c| !c).collect();
    // Lists that differ in length make a lighter witness than lists that differ in an item.
    cases.sort_by_key(|&case| (!case).as_data_equation().is_none());
    cases
}

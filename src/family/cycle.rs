//! Acceleration: from one round to any number of them. docs/families.md has the argument.
//!
//! The guard is first narrowed to the part around a sample state in which each of its inequalities,
//! and each of their differences, keeps its sign. That part is an interval of rounds, so a guard
//! that holds at both ends holds in between.

use std::iter::zip;

use dashu_int::IBig;
use dashu_int::ops::DivEuclid;

use super::stretch::{Block, Piece, Stretch, binding};
use super::table::Table;
use super::variables::{fresh, lost, terms};
use crate::logic::{Atom, Cond, Model, Node, Sort, Subst, Term, atoms_of};

/// What a round does when it is repeated, in terms of the state before the first.
#[derive(Clone, PartialEq, Eq)]
pub struct Cycle {
    /// Under this, the round can be taken for as long as none of `falling` is negative.
    pub entry: Vec<Cond>,
    /// Each of these falls in every round. With none, the rounds never end.
    pub falling: Vec<Table>,
    /// For each variable of the state, unless it has no closed form.
    tables: Vec<Option<Table>>,
}

impl Cycle {
    /// The round's parameters are its state, and any other variable is the same in every round. The
    /// sample has values for both, and passes the guard.
    pub fn new<T>(round: &Stretch<T>, sample: &Model) -> Option<Self> {
        let mut solving = Solving {
            next: zip(round.params.iter().copied(), round.next.iter().cloned()).collect(),
            values: terms(&round.params),
            guard: round.guard.clone(),
            sample: sample.clone(),
            quotients: Vec::new(),
            entry: Vec::new(),
            falling: Vec::new(),
        };
        while solving.settle_reset() || solving.fix_update()? {}
        let mut round = solving.round();
        while let Some(cond) = solving.guard.pop() {
            solving.narrow(cond, &mut round)?;
        }
        let tables = solving.values.iter().map(|x| Table::new(x, &mut round));
        let mut cycle = Self {
            tables: tables.collect(),
            entry: solving.entry,
            falling: solving.falling,
        };
        for (quotient, value) in solving.quotients.into_iter().rev() {
            let subst = &mut Subst::single(quotient, value);
            cycle.entry = subst.conds(&cycle.entry);
            for table in &mut cycle.falling {
                *table = table.substitute(subst);
            }
        }
        cycle.entry = Cond::all(cycle.entry).conjuncts();
        Some(cycle)
    }

    /// Whether every variable has a closed form.
    pub fn is_closed(&self) -> bool {
        self.tables.iter().all(Option::is_some)
    }

    /// The condition under which the round can be taken so many times.
    pub fn guard(&self, count: &Term) -> Vec<Cond> {
        let before_last = count - &1.into();
        let ends = self.falling.iter().map(|row| row.holds_after(&before_last));
        let all = self.entry.iter().copied().chain(ends);
        all.chain([Cond::holds(count)]).collect()
    }

    /// The round so many times.
    pub fn repeat<T>(&self, round: &Stretch<T>, count: &Term) -> Stretch<T> {
        Stretch {
            params: round.params.clone(),
            guard: self.guard(count),
            next: self.state(&round.params, count),
            pieces: vec![Piece::Block(self.block(round, Some(count.clone())))],
        }
    }

    /// The round so many times, or for ever.
    pub fn block<T>(&self, round: &Stretch<T>, count: Option<Term>) -> Block<T> {
        let index = fresh(Sort::Int);
        let state = self.state(&round.params, &(&Term::from(index) - &1.into()));
        let subst = &mut binding(&round.params, &state);
        Block {
            index,
            count,
            round: round.substitute(subst).pieces,
            state: Vec::from_iter(
                zip(state, &self.tables).map(|(term, it)| it.as_ref().map(|_| term)),
            ),
        }
    }

    fn state(&self, vars: &[Atom], rounds: &Term) -> Vec<Term> {
        let value = |(var, table): (&Atom, &Option<Table>)| match table {
            Some(table) => table.after(rounds),
            None => lost(var.sort()),
        };
        zip(vars, &self.tables).map(value).collect()
    }
}

/// A round on its way to a cycle.
struct Solving {
    /// The update of each variable that is not given by the others.
    next: Vec<(Atom, Term)>,
    /// Each variable of the state, in terms of those.
    values: Vec<Term>,
    /// What has yet to be narrowed.
    guard: Vec<Cond>,
    sample: Model,
    /// Variables for quotients that are held to an even pace, with their first values.
    quotients: Vec<(Atom, Term)>,
    entry: Vec<Cond>,
    falling: Vec<Table>,
}

impl Solving {
    fn round(&self) -> Subst {
        self.next.iter().cloned().collect()
    }

    fn substitute(&mut self, atom: Atom, image: Term) {
        let subst = &mut Subst::single(atom, image);
        self.guard = subst.conds(&self.guard);
        self.values = subst.terms(&self.values);
        for (_, term) in &mut self.next {
            *term = subst.term(term);
        }
    }

    /// Takes a variable that each round overwrites to hold what a round before would have left.
    fn settle_reset(&mut self) -> bool {
        let round = &mut self.round();
        let reset = self.next.iter().enumerate().find_map(|(at, (var, term))| {
            let table = Table::new(term, round)?;
            let is_reset = table.0.iter().all(|term| !term.vars().contains(var));
            is_reset.then(|| (at, table.after(&(-1).into())))
        });
        let Some((at, earlier)) = reset else {
            return false;
        };
        let (var, _) = self.next.remove(at);
        self.entry.push(Cond::equal(&var.into(), &earlier));
        self.substitute(var, earlier);
        true
    }

    /// Holds a quotient in an update at its value in the sample, so that a counter which wraps round
    /// is a plain one until it does. Tells whether there was any.
    fn fix_update(&mut self) -> Option<bool> {
        let round = &mut self.round();
        for (var, term) in self.next.clone() {
            let Some(atom) = irregular(&term, round) else {
                continue;
            };
            let Some((dividend, divisor)) = division(atom) else {
                continue;
            };
            // What is scaled in each round would have no closed form either way.
            if dividend.coefficient(var).is_none_or(IBig::is_one) {
                let quotient = self.sample.value(&dividend.div(&divisor.into()))?;
                self.fix_quotient(atom, quotient)?;
                return Some(true);
            }
        }
        Some(false)
    }

    fn fix_quotient(&mut self, atom: Atom, quotient: Term) -> Option<()> {
        let (dividend, divisor) = division(atom)?;
        let remainder = dividend.plus(&-&divisor, &quotient);
        self.guard.extend([
            Cond::non_negative(&remainder),
            Cond::less(&remainder, &divisor.into()),
        ]);
        let is_remainder = matches!(*atom.node(), Node::Mod(..));
        self.substitute(atom, if is_remainder { remainder } else { quotient });
        Some(())
    }

    /// Replaces a condition of the guard by what keeps it true from round to round.
    fn narrow(&mut self, cond: Cond, round: &mut Subst) -> Option<()> {
        if round.cond(cond) == cond {
            self.entry.push(cond);
            return Some(());
        }
        let node = cond.atom().node();
        if let Node::And(conds) = &*node {
            if cond.is_negated() {
                let fails = |part: &&Cond| self.sample.cond(**part) == Some(false);
                self.guard.push(!*conds.iter().find(fails)?);
            } else {
                self.guard.extend(conds);
            }
            return Some(());
        }
        if let Some(atom) = irregular(node.comparison()?.0, round) {
            self.guard.push(cond);
            return self.fix_in_guard(atom, round);
        }
        if let Some(row) = cond.as_inequality() {
            return self.keep_signs(Table::new(&row, round)?);
        }
        if let Some(zero) = cond.as_equation() {
            let differences = Table::new(&zero, round)?.0;
            self.entry.extend(differences.iter().map(Cond::zero));
            return Some(());
        }
        let apart = (!cond).as_equation()?;
        let sign = self.sample.number(&apart)?.signum();
        self.guard.push(Cond::holds(&apart.scale(&sign)));
        Some(())
    }

    /// Holds a truth value at what it is in the first round, or a quotient to an even pace from there.
    fn fix_in_guard(&mut self, atom: Atom, round: &mut Subst) -> Option<()> {
        if atom.sort() == Sort::Bool {
            let holds = Cond::holds(&atom.into());
            let truth = self.sample.cond(holds)?;
            self.substitute(atom, Cond::from(truth).into());
            self.guard.push(holds.negate_if(!truth));
            return Some(());
        }
        let (dividend, divisor) = division(atom)?;
        let (quotient, first) = (fresh(Sort::Int), dividend.div(&divisor.clone().into()));
        // The pace that makes the remainder drift least.
        let step = &round.term(&dividend) - &dividend;
        let pace = step
            .as_constant()
            .map(|step| (step + (&divisor >> 1)).div_euclid(&divisor));
        round.insert(
            quotient,
            Term::from(quotient).with_offset(pace.unwrap_or_default()),
        );
        let value = self.sample.value(&first)?;
        self.sample.extend([(quotient, value)]);
        self.quotients.push((quotient, first));
        self.fix_quotient(atom, quotient.into())
    }

    /// Keeps a sequence from being negative, by having it only rise or only fall.
    fn keep_signs(&mut self, Table(row): Table) -> Option<()> {
        self.entry.push(Cond::non_negative(&row[0]));
        let Some(slope) = row.get(1) else {
            return Some(());
        };
        let mut slopes = row[1..].to_vec();
        if self.sample.number(slope)? < IBig::ZERO {
            slopes = slopes.iter().map(|slope| -slope).collect();
            slopes[0] = &slopes[0] - &1.into();
            self.falling.push(Table(row));
        }
        self.keep_signs(Table(slopes))
    }
}

/// An innermost quotient, remainder or truth value in the term that a round changes by no constant.
fn irregular(term: &Term, round: &mut Subst) -> Option<Atom> {
    atoms_of(term.atoms()).into_iter().find(|&atom| {
        let is_truth = atom.sort() == Sort::Bool && !atom.is_var();
        let change = &round.term(&atom.into()) - &atom.into();
        (is_truth || division(atom).is_some()) && change.as_constant().is_none()
    })
}

/// The dividend and the divisor of a quotient or a remainder by a positive constant.
pub fn division(atom: Atom) -> Option<(Term, IBig)> {
    let node = atom.node();
    let (Node::Div(dividend, _) | Node::Mod(dividend, _)) = &*node else {
        return None;
    };
    let divisor = node.divisor().filter(|divisor| **divisor > IBig::ZERO)?;
    Some((dividend.clone(), divisor.clone()))
}

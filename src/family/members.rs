//! Families of traces: a way through the system, some stretches of which repeat any number of times.

use std::iter::zip;
use std::rc::Rc;

use super::cycle::Cycle;
use super::moves::Move;
use super::optimum::only_value;
use super::stretch::{Piece, Stretch, binding};
use super::system::{COUNTERS, Edge, START, Target};
use super::variables::{any_lost, fresh, terms};
use crate::logic::{Atom, Cond, Model, Path, Solver, Sort, Subst, Term, abs};

/// Stands for one trace for each choice of counts and of O's values that fits its path.
pub struct Family {
    pub at: Target,
    /// The value of each variable of the state there.
    pub state: Vec<Term>,
    pub path: Path,
    pub last: Option<Link>,
    /// The counts that the path has yet to fix.
    pub open_counts: Vec<Atom>,
}

/// A family's last stretch.
pub struct Link {
    pub before: Rc<Family>,
    pub stretch: Rc<Stretch<Move>>,
    /// The family's variable for each of the stretch's own unknowns. A block has just its count.
    pub own: Vec<Atom>,
    /// Each of those that O supplies, with the one for its absolute value.
    pub inputs: Vec<(Atom, Atom)>,
    /// If it is a block.
    pub cycle: Option<Cycle>,
}

impl Family {
    /// The empty trace.
    pub fn start() -> Self {
        Self {
            at: Target::Node(START),
            state: vec![Term::default(); COUNTERS],
            path: Path::default(),
            last: None,
            open_counts: Vec::new(),
        }
    }

    /// Its stretches, the last first.
    pub fn links(&self) -> impl Iterator<Item = &Link> {
        std::iter::successors(self.last.as_ref(), |link| link.before.last.as_ref())
    }

    /// The family after one more move, if any of its traces can be shown to go on so.
    pub fn take(self: &Rc<Self>, solver: &mut Solver, edge: &Edge) -> Option<Self> {
        let params = &edge.step.params[self.state.len()..];
        let own = Vec::from_iter(params.iter().map(|param| fresh(param.sort())));
        let renamed = |param| Some(own[params.iter().position(|&each| each == param)?]);
        let inputs = edge.step.does.inputs.iter();
        let inputs = inputs.filter_map(|&(input, size)| renamed(input).zip(renamed(size)));
        let link = Link {
            before: self.clone(),
            stretch: edge.stretch.clone(),
            inputs: inputs.collect(),
            own,
            cycle: None,
        };
        link.follow(solver, edge.to)
    }

    /// The family after any number of rounds of a cycle.
    pub fn repeat(
        self: &Rc<Self>,
        solver: &mut Solver,
        round: &Stretch<Move>,
        cycle: Cycle,
    ) -> Option<Self> {
        let count = fresh(Sort::Int);
        let mut stretch = cycle.repeat(round, &count.into());
        stretch.params.push(count);
        let link = Link {
            before: self.clone(),
            stretch: Rc::new(stretch),
            own: vec![count],
            inputs: Vec::new(),
            cycle: Some(cycle),
        };
        link.follow(solver, self.at)
    }

    /// Keeps the traces that pass a guard, if any can be shown to, and puts its value for each count
    /// that is then left only one.
    pub fn narrow(&mut self, solver: &mut Solver, guard: Cond) -> Option<()> {
        self.path = solver.assume(&self.path, guard)?;
        self.path.model()?;
        let counts = std::mem::take(&mut self.open_counts);
        let values = Vec::from_iter(counts.iter().map(|count| {
            let is_tested = guard.vars().contains(count);
            is_tested.then(|| only_value(solver, &self.path, *count))?
        }));
        for (count, value) in zip(counts, values) {
            let Some(value) = value else {
                self.open_counts.push(count);
                continue;
            };
            let subst = &mut Subst::single(count, value.clone());
            let mut conds = Cond::all(subst.conds(self.path.conds())).conjuncts();
            conds.push(Cond::equal(&count.into(), &value));
            self.path = Path::new(conds, self.path.model().cloned());
            self.state = subst.terms(&self.state);
        }
        Some(())
    }

    /// Whether the family was in the same state before, and so has only longer ways to anything.
    pub fn stutters(&self) -> bool {
        let is_same =
            |old: &Self| old.at == self.at && old.state[COUNTERS..] == self.state[COUNTERS..];
        self.links().any(|link| is_same(&link.before))
    }

    /// The whole of its traces as one stretch, with the image of each of its variables.
    pub fn pieces(&self, subst: &mut Subst) -> Vec<Piece<Move>> {
        let mut whole = Stretch::empty(&[]);
        whole.next = Self::start().state;
        for link in Vec::from_iter(self.links()).into_iter().rev() {
            whole.extend(&link.stretch, &subst.terms(&terms(&link.own)));
        }
        whole.pieces
    }

    /// Gives the unknowns of the first move the variables that they have in the initial position.
    pub fn free_variables(&self) -> Subst {
        let first = self.links().last().into_iter();
        let own = |link: &Link| {
            Vec::from_iter(zip(
                link.own.clone(),
                terms(&link.stretch.params[COUNTERS..]),
            ))
        };
        first.flat_map(own).collect()
    }

    /// The trace that has the model's counts and values.
    pub fn member(&self, model: &Model) -> Option<Vec<Piece<Move>>> {
        let value = |&var: &Atom| Some((var, model.value(&var.into())?));
        let own = self.links().flat_map(|link| &link.own);
        let mut subst: Subst = own.map(value).collect::<Option<_>>()?;
        for &(input, size) in self.links().flat_map(|link| &link.inputs) {
            let value = model.number(&input.into())?;
            subst.insert(size, abs(&value).into());
        }
        Some(self.pieces(&mut subst))
    }
}

impl Link {
    fn follow(self, solver: &mut Solver, to: Target) -> Option<Family> {
        let (before, stretch) = (&self.before, &self.stretch);
        let subst = &mut binding(
            &stretch.params,
            before.state.iter().chain(&terms(&self.own)),
        );
        let guard = Cond::all(subst.conds(&stretch.guard));
        (!any_lost(&guard.vars())).then_some(())?;
        let counted = self.cycle.iter().flat_map(|_| self.own.iter().copied());
        let mut family = Family {
            at: to,
            state: subst.terms(&stretch.next),
            open_counts: before.open_counts.iter().copied().chain(counted).collect(),
            path: before.path.clone(),
            last: Some(self),
        };
        family.narrow(solver, guard)?;
        Some(family)
    }
}

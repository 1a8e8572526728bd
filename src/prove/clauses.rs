//! Horn clauses: what is left of a question once its shapes are known.

use petgraph::algo::tarjan_scc;
use petgraph::graphmap::DiGraphMap;

use crate::logic::{Atom, Cond, Sort, Subst, Term};
use crate::model::Side;

/// The scalars of one shape.
#[derive(Clone, Debug)]
pub struct Predicate {
    pub params: Vec<Atom>,
    pub role: Role,
    /// Where the shape occurs, in words. Predicates that are cases of one shape share `shape`.
    pub place: String,
    pub shape: usize,
    pub slots: Vec<Slot>,
}

/// The kind of moment that a shape stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Idle,
    Callback,
    Loop,
    /// The entry to a summarised call.
    Entry,
    /// The return from one.
    Exit,
}

/// A place for a scalar in a shape.
#[derive(Clone, Debug)]
pub struct Slot {
    /// Its name in the terms' own variables.
    pub label: String,
    pub sort: Sort,
    /// Whether it only records an earlier value.
    pub ghost: bool,
    /// A constant or a parameter.
    pub value: Term,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Application {
    pub predicate: usize,
    pub args: Vec<Term>,
}

/// `body ∧ constraint → head`. A clause without a head is a goal: its premises must never hold.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Clause {
    /// First the shape that the step starts from, then the summaries that it uses.
    pub body: Vec<Application>,
    pub constraint: Vec<Cond>,
    pub head: Option<Application>,
    /// The side that runs in this step while the other, which may have an action to make, waits.
    /// Such steps of one side must not go on for ever.
    pub alone: Option<Side>,
}

#[derive(Clone, Debug, Default)]
pub struct System {
    pub predicates: Vec<Predicate>,
    pub clauses: Vec<Clause>,
}

impl Predicate {
    /// The label of the first slot that holds this parameter or constant.
    pub fn label(&self, value: &Term) -> Option<&str> {
        let slot = self.slots.iter().find(|slot| slot.value == *value)?;
        Some(&slot.label)
    }

    /// What users would call a parameter.
    pub fn name(&self, param: Atom) -> String {
        self.label(&param.into()).unwrap_or_default().to_owned()
    }
}

impl Clause {
    /// The predicates that the step leads from and to.
    pub fn edge(&self) -> Option<(usize, usize)> {
        Some((self.body.first()?.predicate, self.head.as_ref()?.predicate))
    }

    pub fn rests_on(&self, predicate: usize) -> bool {
        self.body.iter().any(|it| it.predicate == predicate)
    }

    /// The arguments of the head.
    pub fn results(&self) -> impl Iterator<Item = &Term> {
        self.head.iter().flat_map(|head| &head.args)
    }

    pub fn applications(&self) -> impl Iterator<Item = &Application> {
        self.body.iter().chain(&self.head)
    }

    /// The outermost atoms of its terms and conditions.
    pub fn atoms(&self) -> impl Iterator<Item = Atom> {
        let args = self
            .applications()
            .flat_map(|application| &application.args);
        args.flat_map(Term::atoms)
            .chain(self.constraint.iter().map(|cond| cond.atom()))
    }
}

impl System {
    /// The parameters, and the outermost atoms of the clauses.
    pub fn atoms(&self) -> impl Iterator<Item = Atom> {
        let params = self
            .predicates
            .iter()
            .flat_map(|predicate| predicate.params.iter().copied());
        params.chain(self.clauses.iter().flat_map(Clause::atoms))
    }

    /// Replaces a predicate's parameters with the arguments.
    pub fn binding(&self, application: &Application) -> Subst {
        let params = self.predicates[application.predicate]
            .params
            .iter()
            .copied();
        params.zip(application.args.iter().cloned()).collect()
    }

    /// The clauses in which `side` runs alone.
    pub fn lone_steps(&self, side: Side) -> Vec<&Clause> {
        self.clauses
            .iter()
            .filter(|clause| clause.alone == Some(side))
            .collect()
    }

    /// The steps that one side could take for ever, were there no ranking function.
    pub fn lone_cycles(&self) -> Vec<&Clause> {
        let of_side = |side| cycles(&self.lone_steps(side)).concat();
        Side::BOTH.map(of_side).concat()
    }

    /// Which predicates a goal or a ranking function can depend on. The others can be `true`.
    pub fn relevant(&self) -> Vec<bool> {
        let mut sources = vec![Vec::new(); self.predicates.len()];
        let mut waiting = self.lone_cycles();
        for clause in &self.clauses {
            match &clause.head {
                Some(head) => sources[head.predicate].push(clause),
                None => waiting.push(clause),
            }
        }
        let mut relevant = vec![false; self.predicates.len()];
        while let Some(clause) = waiting.pop() {
            for application in &clause.body {
                relevant[application.predicate] = true;
                waiting.append(&mut sources[application.predicate]);
            }
        }
        relevant
    }
}

/// The steps that lie on cycles, grouped by strongly connected component.
pub fn cycles<'a>(steps: &[&'a Clause]) -> Vec<Vec<&'a Clause>> {
    let graph: DiGraphMap<usize, ()> = steps.iter().filter_map(|step| step.edge()).collect();
    let inside = |component: Vec<usize>| {
        let within = |step: &&Clause| {
            step.edge()
                .is_some_and(|(from, to)| component.contains(&from) && component.contains(&to))
        };
        steps.iter().copied().filter(within).collect::<Vec<_>>()
    };
    tarjan_scc(&graph)
        .into_iter()
        .map(inside)
        .filter(|steps| !steps.is_empty())
        .collect()
}

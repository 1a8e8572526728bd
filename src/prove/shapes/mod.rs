//! From two terms to Horn clauses, by exploring the shapes of their footprints.
//!
//! docs/proofs.md gives the argument that the clauses cover every run.

mod abstracts;
mod cases;
mod cells;
mod effects;
mod footprint;
mod labels;
mod levels;
mod opponent;
mod player;
mod procedures;
mod remembering;
mod state;
mod symbols;
mod turn;

use rustc_hash::FxHashMap;

use self::cases::Cases;
use self::effects::Interference;
use self::footprint::{Footprint, ShapeId, Shapes, Snapshot, Stage};
use self::labels::Labeller;
use self::state::State;
use super::clauses::{Application, Clause, Predicate, Role, System};
use super::functions::Library;
use super::plan::Plan;
use crate::limits::Interrupted;
use crate::logic::{Cond, Solved, Solver, Sort, Term};
use crate::lts::{Code, Pair, Task};
use crate::model::{Question, Side};

/// Why a plan gave no clauses.
#[derive(Debug, PartialEq, Eq)]
pub enum Failure {
    /// The plan does not make the states finite, or not soon enough.
    Unbounded,
    /// A function has turned out to be recursive, so its first call has to be looked at again.
    NewRecursion,
    Interrupted,
}

impl From<Interrupted> for Failure {
    fn from(_: Interrupted) -> Self {
        Self::Interrupted
    }
}

type Explored<T = ()> = Result<T, Failure>;

/// Where the runs start.
pub enum Start {
    Terms,
    /// In one turn of P's, and they end with its action.
    LastTurn {
        pair: Box<Pair>,
        /// The pair uses no variable from this one up.
        variables: u32,
        /// Whether only an answer can separate the terms, since a question leaves the trace incomplete.
        answers_only: bool,
    },
}

/// The clauses whose goals are unreachable only if each trace of a watched side is matched.
pub fn clauses(
    code: &Code,
    solver: &mut Solver,
    library: &mut Library,
    plan: Plan,
    question: Question,
    start: &Start,
) -> Explored<System> {
    let watched = Side::BOTH.map(|side| question.watches(side));
    let mut explorer = Explorer::new(code, solver, plan, watched);
    explorer.library = plan.symbols.then_some(library);
    match start {
        Start::Terms => explorer.start()?,
        Start::LastTurn {
            pair,
            variables,
            answers_only,
        } => {
            explorer.last_turn = Some(*answers_only);
            explorer.running.push(State {
                pair: Pair::clone(pair),
                variables: *variables,
                ..State::default()
            });
        }
    }
    explorer.explore()
}

/// The clauses whose goals are unreachable only if the pair's one task never acts.
pub fn clauses_for_divergence(
    code: &Code,
    solver: &mut Solver,
    plan: Plan,
    pair: Pair,
    variables: u32,
) -> Explored<System> {
    let mut explorer = Explorer::new(code, solver, plan, [true; 2]);
    explorer.running.push(State {
        pair,
        variables,
        ..State::default()
    });
    explorer.explore()
}

/// A clause whose head has yet to be given its case, since cases merge as exploration goes on.
struct Draft {
    clause: Clause,
    head: Option<(ShapeId, Vec<Term>)>,
}

struct Explorer<'a> {
    code: &'a Code,
    solver: &'a mut Solver,
    plan: Plan,
    /// Present if the plan uses symbols.
    library: Option<&'a mut Library>,
    watched: [bool; 2],
    /// Present if the runs end with their first action: whether only an answer counts there.
    last_turn: Option<bool>,
    shapes: Shapes<'a>,
    cases: Cases,
    /// The cases before this one have been expanded.
    expanded: usize,
    /// States in which it is P's turn.
    running: Vec<State>,
    interference: Interference,
    drafts: Vec<Draft>,
}

impl<'a> Explorer<'a> {
    fn new(code: &'a Code, solver: &'a mut Solver, plan: Plan, watched: [bool; 2]) -> Self {
        Self {
            code,
            solver,
            plan,
            library: None,
            watched,
            last_turn: None,
            shapes: Shapes::new(code, plan),
            cases: Cases::new(plan.detail),
            expanded: 0,
            running: Vec::new(),
            interference: Interference::default(),
            drafts: Vec::new(),
        }
    }

    fn explore(mut self) -> Explored<System> {
        loop {
            self.solver.budget.check()?;
            if !self.plan.recursion.affords(self.drafts.len()) {
                return Err(Failure::Unbounded);
            }
            if let Some(state) = self.running.pop() {
                self.run(state)?;
            } else if self.expanded < self.cases.all.len() {
                self.expanded += 1;
                self.expand(self.expanded - 1)?;
            } else if !self.interfere()? {
                return self.system().ok_or(Failure::Unbounded);
            }
        }
    }

    /// Takes every step from the most general state of a case.
    fn expand(&mut self, number: usize) -> Explored {
        let case = &self.cases.all[number];
        if !case.live {
            return Ok(());
        }
        self.solver.budget.tally.shapes.add();
        let args = case.params.iter().map(|&param| param.into()).collect();
        let body = vec![Application {
            predicate: number,
            args,
        }];
        let mut state = State {
            body,
            variables: case.params.len() as u32,
            ..State::default()
        };
        (state.footprint, state.pair.tasks) = self.shapes.get(case.shape).fill(
            &case.pattern,
            &mut state.pair.heap,
            FxHashMap::default(),
        );
        state.pair.heap.shared = std::mem::take(&mut state.footprint.shared);
        if !self.keep_cells_apart(&mut state, &[]) {
            return Ok(());
        }
        match state.footprint.stage {
            Stage::Idle => self.call_each(&state),
            Stage::Waiting { .. } => self.wait(state),
            Stage::Running | Stage::Entered => {
                state.progress.paired = state.pair.tasks.iter().all(Task::is_busy);
                self.running.push(state);
                Ok(())
            }
            Stage::Returned { .. } => self.summarise(&state),
        }
    }

    fn is_live(&self, body: &[Application]) -> bool {
        body.iter()
            .all(|application| self.cases.all[application.predicate].live)
    }

    fn snapshot(&mut self, state: &State) -> Explored<Snapshot> {
        let shared = self.cells_to_keep(state)?;
        self.shapes
            .snapshot(
                Footprint {
                    shared,
                    ..state.footprint.clone()
                },
                state.pair.tasks.clone(),
                &state.pair.heap,
            )
            .ok_or(Failure::Unbounded)
    }

    /// A snapshot of the first levels.
    fn prefix(&mut self, state: &State, length: usize) -> Explored<Snapshot> {
        self.shapes
            .snapshot(
                state.footprint.prefix(length),
                Default::default(),
                &state.pair.heap,
            )
            .ok_or(Failure::Unbounded)
    }

    fn prefixes(&mut self, state: &State, longest: usize) -> Explored<Vec<Snapshot>> {
        (1..=longest)
            .map(|length| self.prefix(state, length))
            .collect()
    }

    /// Records that the state is reachable.
    fn reach(&mut self, state: &State) -> Explored {
        let snapshot = self.snapshot(state)?;
        self.reach_snapshot(state, &snapshot);
        Ok(())
    }

    /// Records that a snapshot taken in the state is reachable.
    fn reach_snapshot(&mut self, state: &State, snapshot: &Snapshot) {
        // What the path has settled shows up as constants and as equal slots.
        let conds = state.pair.path.conds();
        let mut solved = Solved::new(conds.iter().copied());
        let sorts: Vec<Sort> = self.shapes.get(snapshot.shape).sorts().collect();
        let simplify = |(term, sort): (&Term, &Sort)| match sort {
            Sort::Bool if conds.contains(&Cond::holds(term)) => 1.into(),
            Sort::Bool if conds.contains(&!Cond::holds(term)) => 0.into(),
            Sort::Bool | Sort::Int | Sort::Name | Sort::Named(_) | Sort::Data(_) => {
                solved.subst.term(term)
            }
        };
        let slots: Vec<Term> = snapshot.terms().zip(&sorts).map(simplify).collect();
        self.cases.cover(snapshot.shape, &sorts, &slots);
        let silent = matches!(
            self.shapes.get(snapshot.shape).footprint.stage,
            Stage::Running | Stage::Entered
        );
        self.draft(
            state,
            Some((snapshot.shape, slots)),
            self.runs_alone(state).filter(|_| silent),
        );
    }

    /// Records that the proof holds only if the state is unreachable.
    fn forbid(&mut self, state: &State, why: &str) -> Explored {
        tracing::trace!(why, "a goal");
        self.draft(state, None, None);
        Ok(())
    }

    fn draft(&mut self, state: &State, head: Option<(ShapeId, Vec<Term>)>, alone: Option<Side>) {
        let clause = Clause {
            body: state.body.clone(),
            constraint: state.pair.path.conds().to_vec(),
            head: None,
            alone,
        };
        self.drafts.push(Draft { clause, head });
    }

    /// The live cases as predicates, and the clauses that start from them.
    fn system(mut self) -> Option<System> {
        let mut system = System::default();
        let mut numbers = FxHashMap::default();
        let mut labeller = Labeller::new(self.code, &self.shapes);
        for (number, case) in self
            .cases
            .all
            .iter()
            .enumerate()
            .filter(|(_, case)| case.live)
        {
            numbers.insert(number, system.predicates.len());
            system.predicates.push(Predicate {
                params: case.params.clone(),
                role: match self.shapes.get(case.shape).footprint.stage {
                    Stage::Entered => Role::Entry,
                    Stage::Returned { .. } => Role::Exit,
                    Stage::Idle => Role::Idle,
                    Stage::Waiting { .. } => Role::Callback,
                    Stage::Running => Role::Loop,
                },
                place: labeller.place(case.shape),
                shape: case.shape.0,
                slots: labeller.slots(case.shape, &case.pattern),
            });
        }
        for Draft { mut clause, head } in std::mem::take(&mut self.drafts) {
            if !self.is_live(&clause.body) {
                continue;
            }
            if let Some((shape, slots)) = head {
                let (predicate, args) = self.cases.find(shape, &slots)?;
                clause.head = Some(Application { predicate, args });
            }
            for application in clause.body.iter_mut().chain(&mut clause.head) {
                application.predicate = numbers[&application.predicate];
            }
            system.clauses.push(clause);
        }
        Some(system)
    }
}

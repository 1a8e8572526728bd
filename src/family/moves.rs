//! All that can happen from one of O's moves to the next, from a position with general scalars.

use std::iter::zip;

use super::pending::{Shift, prepare};
use super::turn::{Part, Run, Stage, turn};
use super::variables::fresh;
use super::view::{Kinds, NESTING, drop_copies, drop_stateless, independent_parts};
use crate::logic::{Atom, Cond, Solver, Sort, Subst, Term};
use crate::lts::{Code, Flattener, Heap, Outlined, Played, Position, Reply, Task, Value, replies};
use crate::model::{Name, Question, Side};

/// Truth values are split into cases, but into no more than this many after one action.
const MOST_CASES: usize = 32;
/// Data that shares its parts can be far too large to write out.
const MOST_PARTS: usize = 10_000;

/// O's action, or the assignment, and P's action after it.
#[derive(Clone)]
pub struct Move {
    /// The position that it leads to, whose trace is just this move.
    pub position: Position,
    /// If the terms part here, what the other does. `None` inside if it diverges.
    pub instead: Option<Option<Played>>,
    /// The position's name for each name of the next outline.
    pub names: Vec<Name>,
    /// Each integer that O supplies, and a variable for its absolute value.
    pub inputs: Vec<(Atom, Atom)>,
    /// All the unknowns in what O supplies.
    pub supplied: Vec<Atom>,
    /// What became of the names of pending continuations, before O's action.
    pub shifts: Vec<Shift>,
    /// Each truth value in P's actions, or its negation, whichever holds.
    pub truths: Vec<Cond>,
    /// Gives the parts of the state's data that the terms have looked into.
    pub opened: Subst,
    pub courses: [Vec<Part>; 2],
    /// Whether O can still do all that it could have.
    pub is_exact: bool,
    /// Whether P's turn was followed to its action.
    pub is_whole: bool,
}

/// What comes after a move.
pub enum After {
    Position(Outlined),
    /// The trace refutes the question.
    Witness,
    /// It was not followed.
    Unknown,
}

/// Finds the moves of a pair of terms, for a question, or of one term alone.
pub struct Mover<'a> {
    pub code: &'a Code,
    pub question: Option<Question>,
    pub kinds: Kinds,
}

impl Mover<'_> {
    /// Each way on from a position in which O is to move, or from the initial one, with its guard.
    pub fn moves(
        &mut self,
        solver: &mut Solver,
        position: &Position,
        state: &[Atom],
    ) -> Vec<(Move, Vec<Cond>, After)> {
        if position.pair.tasks.iter().any(Task::is_busy) {
            return self.turns(solver, (position.clone(), Vec::new()), state);
        }
        let counts_levels =
            self.question.is_some() && position.contexts.bracketed() && !self.code.has_control;
        let (mut moves, mut found) = (position.moves(self.code), Vec::new());
        moves.sort_unstable();
        for made in moves {
            let cases = counts_levels.then(|| prepare(self.code, solver, position, made.name));
            // A run that could not be set out leaves the machine stuck.
            for (case, shifts) in cases
                .flatten()
                .unwrap_or(vec![(position.clone(), Vec::new())])
            {
                if let Some(played) = case.play(self.code, made) {
                    found.extend(self.turns(solver, (played, shifts), state));
                }
            }
        }
        found
    }

    /// The same, from a position in which P is to move.
    fn turns(
        &mut self,
        solver: &mut Solver,
        (position, shifts): (Position, Vec<Shift>),
        state: &[Atom],
    ) -> Vec<(Move, Vec<Cond>, After)> {
        let played = position.actions.last().map(|it| it.value.value.clone());
        let supplied = Vec::from_iter(position.assignment.iter().cloned().chain(played));
        let mut found = Vec::new();
        let unrun = Run::new(position);
        for (run, stage) in self.runs(solver, unrun.clone()) {
            if solver.budget.check().is_err() {
                // One cut covers all the paths that are left, which can be thousands.
                found.push((Move::new(&unrun, unrun.position.clone()), After::Unknown));
                break;
            }
            let whole = (stage == Stage::Settled).then(|| self.replies(solver, &run));
            let cut = || vec![(Move::new(&run, run.position.clone()), After::Unknown)];
            found.extend(whole.flatten().unwrap_or_else(cut));
        }
        let finish = |(mut made, mut after): (Move, After)| {
            made.supplied = unknowns(self.code, &made.position.pair.heap, &supplied);
            let integers = made.supplied.iter().filter(|var| var.sort() == Sort::Int);
            made.inputs = integers.map(|&input| (input, fresh(Sort::Int))).collect();
            made.shifts = shifts.clone();
            let mut guard = made.open(state);
            guard.extend(made.opened.conds(made.position.pair.path.conds()));
            if let After::Position(outlined) = &mut after {
                outlined.scalars = made.opened.terms(&outlined.scalars);
                made.names = outlined.names.clone();
            }
            (made, guard, after)
        };
        found.into_iter().map(finish).collect()
    }

    fn runs(&self, solver: &mut Solver, run: Run) -> Vec<(Run, Stage)> {
        let watches = |side| self.question.is_none_or(|question| question.watches(side));
        let leader = Side::BOTH[usize::from(!watches(Side::Left))];
        let mut runs = Vec::new();
        for (run, stage) in turn(self.code, solver, run, leader) {
            let is_out = run.position.pair.tasks[leader.index()].is_out();
            match stage {
                // Where the only watched side diverges, there is no trace to match.
                Stage::Settled if is_out && !watches(leader.other()) => {}
                Stage::Settled => runs.extend(turn(self.code, solver, run, leader.other())),
                _ => runs.push((run, stage)),
            }
        }
        runs
    }

    /// P's actions after a settled run. `None` if they cannot all be told.
    fn replies(&mut self, solver: &mut Solver, run: &Run) -> Option<Vec<(Move, After)>> {
        let (before, mut found) = (&run.position, Vec::new());
        for reply in replies(self.code, solver, &before.pair)? {
            let (side, parts) = (reply.speaker(), reply.sides != before.sides);
            if parts && !self.question?.watches(side) {
                continue;
            }
            let other = Reply {
                path: reply.path.clone(),
                sides: reply.sides.map(|acts| !acts),
            };
            let mut made = Move::new(run, before.reply(self.code, reply)?);
            made.is_whole = true;
            if parts && before.pair.tasks[side.other().index()].is_out() {
                made.instead = Some(None);
            } else if parts {
                let actions = before.reply(self.code, other)?.actions;
                made.instead = Some(Some(Played::clone(actions.last()?)));
            }
            let ends = self.question.is_some_and(|it| made.position.separates(it));
            // A function found in O's data later on would need a name from an earlier move.
            let next = (!ends)
                .then(|| Outlined::new(self.code, &made.position, NESTING))
                .flatten();
            let next = next.filter(|it| !it.outline.sorts().any(Sort::has_names));
            for made in by_truths(solver, made, next.as_ref())? {
                match &next {
                    Some(next) => found.extend(self.narrow(made, next, before.next_name())),
                    None => found.push((made, if ends { After::Witness } else { After::Unknown })),
                }
            }
        }
        Some(found)
    }

    /// The move to each position that O may keep to, of those with few names.
    fn narrow(&mut self, mut made: Move, next: &Outlined, first_new: Name) -> Vec<(Move, After)> {
        let scalar = |(sort, term): (Sort, &Term)| match sort {
            Sort::Bool => Cond::from(made.truths.contains(&Cond::holds(term))).into(),
            _ => term.clone(),
        };
        let scalars = Vec::from_iter(zip(next.outline.sorts(), &next.scalars).map(scalar));
        let mut position = next.outline.position(made.position.contexts, &scalars);
        let is_new = |name: Name| next.names[name.0 as usize] >= first_new;
        // What no least witness needs is still part of a term's traces.
        if self.question.is_some() {
            drop_stateless(self.code, &mut position, &is_new);
        }
        drop_copies(self.code, &mut position, &is_new);
        let parts = match self.question {
            Some(_) => independent_parts(self.code, position),
            None => vec![position],
        };
        let must_answer = self.question.is_some_and(Question::needs_completion);
        let after = |mut part: Position| {
            let is_exact = self
                .kinds
                .narrow(self.code, &mut part, &is_new, must_answer);
            made.is_exact = is_exact == Some(true);
            let Some(mut outlined) =
                is_exact.and_then(|_| Outlined::new(self.code, &part, NESTING))
            else {
                return (made.clone(), After::Unknown);
            };
            outlined
                .names
                .iter_mut()
                .for_each(|name| *name = next.names[name.0 as usize]);
            (made.clone(), After::Position(outlined))
        };
        parts.into_iter().map(after).collect()
    }
}

/// The move's cases, in each of which every boolean in P's actions and in the next state is known.
fn by_truths(solver: &mut Solver, made: Move, next: Option<&Outlined>) -> Option<Vec<Move>> {
    let spoken = made.position.actions.last().map(|last| &**last);
    let mut scalars = Vec::new();
    for played in spoken.into_iter().chain(made.instead.iter().flatten()) {
        scalars.extend(shown(&made.position.pair.heap, &played.value.value)?);
    }
    let state = next
        .iter()
        .flat_map(|it| zip(it.outline.sorts(), it.scalars.iter().cloned()));
    scalars.extend(state.map(|(sort, term)| Value::Scalar(sort, term)));
    let mut cases = vec![made];
    for scalar in scalars {
        let Value::Scalar(Sort::Bool, term) = scalar else {
            continue;
        };
        let cond = Cond::holds(&term);
        for made in std::mem::take(&mut cases) {
            let path = &made.position.pair.path;
            for (truth, path) in solver.split(path, cond).cases(path) {
                let mut case = made.clone();
                case.position.pair.path = path;
                case.truths.push(cond.negate_if(!truth));
                cases.push(case);
            }
        }
        (cases.len() <= MOST_CASES).then_some(())?;
    }
    Some(cases)
}

/// The scalars that O sees of a value, which are none of those inside its functions.
fn shown(heap: &Heap, value: &Value) -> Option<Vec<Value>> {
    let (mut waiting, mut scalars) = (vec![value.clone()], Vec::new());
    for _ in 0..MOST_PARTS {
        let Some(value) = waiting.pop() else {
            return Some(scalars);
        };
        let value = heap.resolve(&value);
        match value.parts() {
            Some((_, fields)) => waiting.extend(fields.iter().cloned()),
            None => scalars.push(value.into_owned()),
        }
    }
    None
}

/// The unknowns in what O has supplied, as far as the terms have looked into it.
fn unknowns(code: &Code, heap: &Heap, supplied: &[Value]) -> Vec<Atom> {
    let mut flattener = Flattener::new(code, heap, None);
    for value in supplied {
        flattener.add(value);
    }
    flattener
        .flat
        .slots
        .iter()
        .filter_map(Term::as_var)
        .collect()
}

impl Move {
    fn new(run: &Run, position: Position) -> Self {
        Self {
            position,
            instead: None,
            names: Vec::new(),
            inputs: Vec::new(),
            supplied: Vec::new(),
            shifts: Vec::new(),
            truths: Vec::new(),
            opened: Subst::default(),
            courses: run.courses.clone(),
            is_exact: true,
            is_whole: false,
        }
    }

    /// How many more of P's questions await an answer after it.
    pub fn asked(&self) -> i64 {
        let mut actions = self.position.actions.iter().rev();
        let spoken = self.is_whole.then(|| actions.next()).flatten();
        let asks = spoken.is_some_and(|it| it.kind.cont().is_some());
        let answers = actions.next().is_some_and(|it| it.kind.cont().is_none());
        i64::from(asks) - i64::from(answers)
    }

    /// Finds the unknowns that stand for parts of the state, and says what built those.
    fn open(&mut self, state: &[Atom]) -> Vec<Cond> {
        let (heap, mut built_by) = (&self.position.pair.heap, Vec::new());
        let whole = |&var: &Atom| (Value::Scalar(var.sort(), var.into()), Term::from(var));
        let mut waiting = Vec::from_iter(state.iter().map(whole));
        while let Some((value, part)) = waiting.pop() {
            if let Some(unknown) = value.term().and_then(Term::as_var) {
                self.opened.insert(unknown, part.clone());
            }
            let value = heap.resolve(&value);
            if let Some((datatype, (number, fields))) = part.datatype().zip(value.parts()) {
                let built = datatype.constructor(number);
                built_by.push(built.builds(&part));
                waiting.extend(zip(fields.into_owned(), built.select(&part)));
            }
        }
        built_by
    }
}

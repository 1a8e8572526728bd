//! Loops and recursions inside one turn.
//!
//! When a run comes to the same call again, with other integers, the lap between the two is run once
//! more on variables. If the last few laps make a cycle, the run leaps to the first round that leaves
//! it. The machine is deterministic, so the leap loses no path and adds none.

use std::iter::zip;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::cycle::Cycle;
use super::frames::{pile, stack_on};
use super::integers::{Head, map_integers};
use super::optimum::only_value;
use super::stretch::{Block, Piece, Step, Stretch, binding};
use super::table::Table;
use super::turn::{Part, Run, Runner, Stage};
use super::variables::{fresh, terms};
use crate::logic::{Atom, Cond, Model, Path, Sort, Subst, Term};
use crate::lts::{Tag, Task, Value};

/// The most laps in a round, and the most loops within one another.
const LONGEST_ROUND: usize = 12;
const DEEPEST: usize = 3;
/// A cycle that cannot be taken this often is more likely a part of a longer one.
const FEWEST_ROUNDS: i64 = 3;
/// The most calls that a run remembers.
const MOST_HEADS: usize = 32;

/// What a run does between two visits to a call.
pub struct Lap {
    pub course: Vec<Part>,
    /// The frames that it leaves, on top of `Unit`.
    frames: Value,
}

pub(super) type Heads = FxHashMap<Rc<Head>, Visits>;

/// What a run knows of a call that it has made before.
#[derive(Clone)]
pub(super) struct Visits {
    /// The integers at the last visit.
    integers: Vec<Term>,
    /// A variable for each integer that has changed.
    vars: Vec<Option<Atom>>,
    /// The latest laps and leaps, each with the values of the variables before it.
    laps: Vec<(Rc<Stretch<Lap>>, Vec<Term>)>,
}

impl Visits {
    fn params(&self) -> Vec<Atom> {
        self.vars.iter().flatten().copied().collect()
    }

    /// Those of the integers that have a variable.
    fn state(&self, integers: &[Term]) -> Vec<Term> {
        let varying = zip(&self.vars, integers).filter(|(var, _)| var.is_some());
        varying.map(|(_, term)| term.clone()).collect()
    }

    /// The integers, with other terms for those that have a variable.
    fn with_state(&self, state: &[Term]) -> Vec<Term> {
        let mut state = state.iter();
        let integer =
            |(var, term): (&Option<Atom>, _)| var.and_then(|_| state.next()).unwrap_or(term);
        zip(&self.vars, &self.integers)
            .map(integer)
            .cloned()
            .collect()
    }

    /// Gives a variable to each integer that these differ in, and tells whether any lacked one.
    fn widen(&mut self, integers: &[Term]) -> bool {
        let before = self.params().len();
        for (var, (old, new)) in zip(&mut self.vars, zip(&self.integers, integers)) {
            if old != new {
                var.get_or_insert_with(|| fresh(Sort::Int));
            }
        }
        let grew = self.params().len() > before;
        if grew {
            self.laps.clear();
        }
        grew
    }

    fn note(&mut self, lap: Stretch<Lap>, integers: Vec<Term>) {
        self.laps.push((Rc::new(lap), self.state(&self.integers)));
        self.laps
            .drain(..self.laps.len().saturating_sub(LONGEST_ROUND));
        self.integers = integers;
    }

    /// The path's model, and what it gives the variables in a state.
    fn sample(&self, path: &Path, state: &[Term]) -> Option<Model> {
        let mut model = path.model()?.clone();
        let values: Option<Vec<Term>> = state.iter().map(|term| model.value(term)).collect();
        model.extend(zip(self.params(), values?));
        Some(model)
    }
}

impl Runner<'_> {
    /// Takes note of the call that a run has come to, and leaps if it can.
    pub(super) fn visit(&mut self, mut run: Run, stage: Stage) -> Vec<(Run, Stage)> {
        let Some((head, integers)) = Head::of(self.code, &run.position.pair, self.side) else {
            return vec![(run, Stage::Calling)];
        };
        let Some((head, mut visits)) = run.heads.remove_entry(&head) else {
            if run.heads.len() == MOST_HEADS {
                run.heads.clear();
            }
            let visits = Visits {
                vars: vec![None; integers.len()],
                integers,
                laps: Vec::new(),
            };
            run.heads.insert(Rc::new(head), visits);
            return vec![(run, Stage::Calling)];
        };
        if stage == Stage::Arrived {
            visits.widen(&integers);
            match self.generalise(&run, &head, &mut visits) {
                Some(lap) => visits.note(Stretch::once(Rc::new(lap)), integers),
                None => (visits.laps, visits.integers) = (Vec::new(), integers),
            }
        }
        run.heads.insert(head.clone(), visits.clone());
        // A leap has gone as far as its own round can.
        let shortest = if stage == Stage::Leapt { 2 } else { 1 };
        let leaps = (shortest..=visits.laps.len()).find_map(|n| self.leap(&run, &head, &visits, n));
        leaps.unwrap_or_else(|| vec![(run, Stage::Calling)])
    }

    /// Runs the last lap again on variables, along the path that it took.
    fn generalise(&mut self, run: &Run, head: &Head, visits: &mut Visits) -> Option<Step<Lap>> {
        (self.depth < DEEPEST).then_some(())?;
        let (at, params) = (self.side.index(), visits.params());
        let sample = visits.sample(&run.position.pair.path, &visits.state(&visits.integers))?;
        let mut general = Run::new(run.position.clone());
        let pair = &mut general.position.pair;
        let integers = visits.with_state(&terms(&params));
        Head::set(self.code, pair, self.side, &integers)?;
        // A lap that returns or captures the stack gets stuck on this one.
        pair.tasks[at].stack = Value::node(Tag::Caller, Vec::new());
        pair.path = Path::default();
        self.depth += 1;
        let ended = self.lap(general, head, &sample);
        self.depth -= 1;
        let (mut general, next) = ended?;

        let is_kept = |(var, (old, new)): (&Option<Atom>, (_, _))| var.is_some() || old == new;
        if !zip(&visits.vars, zip(&integers, &next)).all(is_kept) {
            return visits
                .widen(&next)
                .then(|| self.generalise(run, head, visits))?;
        }
        let pair = &general.position.pair;
        let (task, mut frames) = (&pair.tasks[at], Value::Unit);
        // Only a closure goes on with the stack.
        if let Some(Tag::Closure(_)) = task.target.tag() {
            let below = task
                .stack
                .frames()
                .last()
                .and_then(|top| top.1.items().last());
            (below.unwrap_or(&task.stack).tag() == Some(Tag::Caller)).then_some(())?;
            frames = stack_on(&task.stack, Value::Unit);
            head.covers(self.code, &pair.heap, &frames).then_some(())?;
        }
        Some(Step {
            params,
            guard: pair.path.conds().to_vec(),
            next: visits.state(&next),
            does: Lap {
                course: std::mem::take(&mut general.courses[at]),
                frames,
            },
        })
    }

    /// Follows the sample's path back to the head, and gives the integers there.
    fn lap(&mut self, run: Run, head: &Head, sample: &Model) -> Option<(Run, Vec<Term>)> {
        let mut now = (run, Stage::Calling);
        loop {
            let fits = |(run, _): &(Run, _)| sample.satisfies(run.position.pair.path.conds());
            now = self.successors(now.0, now.1).into_iter().find(fits)?;
            match now.1 {
                Stage::Settled | Stage::Cut => return None,
                Stage::Running | Stage::Leapt | Stage::Calling => {}
                Stage::Arrived => match Head::of(self.code, &now.0.position.pair, self.side)? {
                    (other, integers) if other == *head => return Some((now.0, integers)),
                    _ => {}
                },
            }
        }
    }

    /// Every way on from the head, if so many of the last laps make a round that may repeat.
    fn leap(
        &mut self,
        run: &Run,
        head: &Rc<Head>,
        visits: &Visits,
        laps: usize,
    ) -> Option<Vec<(Run, Stage)>> {
        let (path, laps) = (
            &run.position.pair.path,
            &visits.laps[visits.laps.len() - laps..],
        );
        let mut round = Stretch::empty(&visits.params());
        laps.iter().for_each(|(lap, _)| round.extend(lap, &[]));
        let cycle = Cycle::new(&round, &visits.sample(path, &laps[0].1)?)?;
        let now = &mut binding(&round.params, &visits.state(&visits.integers));
        let repeats = Cond::all(now.conds(&cycle.guard(&FEWEST_ROUNDS.into())));
        self.solver.assume(path, repeats)?.model()?;

        let (entry, mut ways) = (Cond::all(now.conds(&cycle.entry)), Vec::new());
        let along = |path| {
            let mut run = run.clone();
            run.position.pair.path = path;
            run
        };
        let outside = self.solver.assume(path, !entry);
        ways.extend(outside.map(|path| (along(path), Stage::Calling)));
        let inside = self.solver.assume(path, entry)?;
        if cycle.falling.is_empty() {
            let (mut run, block) = (along(inside), cycle.block(&round, None).substitute(now));
            run.courses[self.side.index()].push(Part::Loop(Rc::new(block)));
            run.position.pair.tasks[self.side.index()] = Task::default();
            ways.push((run, Stage::Settled));
            return Some(ways);
        }
        cycle.is_closed().then_some(())?;
        for (path, count) in self.exits(&inside, &cycle, now) {
            let (mut run, mut visits) = (along(path), visits.clone());
            let rounds = cycle.repeat(&round, &count);
            let mut made = rounds.substitute(now);
            let integers = visits.with_state(&made.next);
            Head::set(self.code, &mut run.position.pair, self.side, &integers)?;
            let Some(Piece::Block(block)) = made.pieces.pop() else {
                return None;
            };
            self.leave_frames(&mut run, &block)?;
            run.courses[self.side.index()].push(Part::Loop(Rc::new(block)));
            visits.note(rounds, integers);
            run.heads.insert(head.clone(), visits);
            ways.push((run, Stage::Leapt));
        }
        Some(ways)
    }

    /// For each term that may be the first to fall below 0, the path and the number of rounds.
    fn exits(&mut self, path: &Path, cycle: &Cycle, now: &mut Subst) -> Vec<(Path, Term)> {
        let rows = Vec::from_iter(cycle.falling.iter().map(|row| row.substitute(now)));
        let mut exit = |at: usize| {
            let mut ends = |count: &Term| {
                let earlier = rows[..at].iter().map(|row| row.holds_after(count));
                let guard = now.conds(&cycle.guard(count)).into_iter().chain(earlier);
                Cond::all(guard.chain([!rows[at].holds_after(count)]))
            };
            let count = steady_count(&rows[at]).or_else(|| {
                // From a constant state, the conditions on the count alone fix it.
                let unknown = fresh(Sort::Int);
                let mut own = ends(&unknown.into()).conjuncts();
                own.retain(|cond| *cond.vars() == [unknown]);
                let own = self.solver.assume(&Path::default(), Cond::all(own))?;
                Some(only_value(self.solver, &own, unknown).unwrap_or(unknown.into()))
            })?;
            Some((self.solver.assume(path, ends(&count))?, count))
        };
        (0..rows.len()).filter_map(&mut exit).collect()
    }

    /// Piles up the frames that the block's rounds leave.
    fn leave_frames(&self, run: &mut Run, block: &Block<Lap>) -> Option<()> {
        let (pair, mut frames) = (&mut run.position.pair, Value::Unit);
        for piece in &block.round {
            let Piece::Once(lap, args) = piece else {
                (!leaves_frames(piece)).then_some(())?;
                continue;
            };
            let mut subst = binding(&lap.params, args);
            let own = map_integers(self.code, &pair.heap, &lap.does.frames, |n| subst.term(n))?;
            frames = stack_on(&own, frames);
        }
        if frames != Value::Unit {
            let stack = &mut pair.tasks[self.side.index()].stack;
            let rounds = (block.index, block.count.as_ref()?);
            *stack = pile(self.code, &pair.heap, &frames, rounds, stack.clone())?;
        }
        Some(())
    }
}

fn leaves_frames(piece: &Piece<Lap>) -> bool {
    match piece {
        Piece::Once(lap, _) => lap.does.frames != Value::Unit,
        Piece::Block(block) => block.round.iter().any(leaves_frames),
    }
}

/// The rounds after which a term is first negative, if it falls by a constant.
fn steady_count(Table(row): &Table) -> Option<Term> {
    let [first, slope] = &row[..] else {
        return None;
    };
    slope.as_constant().map(|_| &first.div(&-slope) + &1.into())
}

//! Deep re-entry under bracketing: a run of pending questions that are alike, held as one with a count.
//!
//! Each level of a run has the same frames and cells as the one above it, integers that are a fixed
//! step less, and names of O's that are either shared by all levels or its very own. On each side, a
//! [`Tag::Pending`] holds how many levels lie hidden, each integer's step, whether each name is a
//! level's own, and last the top level's stack. Nothing is lost, since O answers them from the top.

use std::iter::zip;

use rustc_hash::FxHashMap;

use super::integers::map_scalars;
use super::view::NESTING;
use crate::logic::{Cond, Solver, Sort, Term};
use crate::lts::{Code, Meaning, Outlined, Position, Scope, Tag, Value};
use crate::model::Name;

/// How a name of one level stands to that of the next level down.
#[derive(Clone, Copy)]
pub enum Shift {
    /// The lower is hidden from now on. If it tops a run already, that has the same stride.
    Hide {
        upper: Name,
        lower: Name,
        is_run: bool,
    },
    /// The lower is a new name for one that was hidden.
    Show { upper: Name, lower: Name },
}

/// The position's cases, each made ready for O to use the name. `None` if it cannot be.
pub fn prepare(
    code: &Code,
    solver: &mut Solver,
    position: &Position,
    name: Name,
) -> Option<Vec<(Position, Vec<Shift>)>> {
    let unchanged = || vec![(position.clone(), Vec::new())];
    let Some(top) = position
        .scope
        .top
        .and_then(|top| Level::new(code, position, top))
    else {
        return Some(unchanged());
    };
    let (cond, changed, otherwise) = match &top.run {
        Some(run) if name == top.name => {
            let mut last = position.clone();
            top.define(&mut last, name, None)?;
            (
                Cond::holds(&run.hidden),
                top.show(position)?,
                (last, Vec::new()),
            )
        }
        None if name != top.name => match top.hide(position) {
            Some((cond, hidden)) => (cond, hidden, (position.clone(), Vec::new())),
            None => return Some(unchanged()),
        },
        Some(_) | None => return Some(unchanged()),
    };
    let path = &position.pair.path;
    let case = |(truth, path)| {
        let mut case = if truth {
            changed.clone()
        } else {
            otherwise.clone()
        };
        case.0.pair.path = path;
        case
    };
    Some(
        solver
            .split(path, cond)
            .cases(path)
            .into_iter()
            .map(case)
            .collect(),
    )
}

/// A pending continuation, taken apart.
#[derive(Clone)]
struct Level<'a> {
    code: &'a Code,
    name: Name,
    tag: Tag,
    /// Each side's stack without its integers and names, and those.
    blanks: [Value; 2],
    integers: [Vec<Term>; 2],
    names: [Vec<Name>; 2],
    run: Option<Run>,
}

#[derive(Clone)]
struct Run {
    hidden: Term,
    steps: [Vec<Term>; 2],
    is_own: [Vec<bool>; 2],
}

impl<'a> Level<'a> {
    fn new(code: &'a Code, position: &Position, name: Name) -> Option<Self> {
        let Meaning::P(tag, values) = position.meaning(name) else {
            return None;
        };
        let mut level = Self {
            code,
            name,
            tag: *tag,
            blanks: Default::default(),
            integers: Default::default(),
            names: Default::default(),
            run: None,
        };
        for at in (0..2).filter(|&at| position.sides[at]) {
            let mut stack = &values[at];
            if let (Some(Tag::Pending), [hidden, steps, is_own, top]) = (stack.tag(), stack.items())
            {
                let terms = |tuple: &Value| {
                    Vec::from_iter(tuple.items().iter().filter_map(Value::term).cloned())
                };
                let run = level.run.get_or_insert(Run {
                    hidden: hidden.term()?.clone(),
                    steps: Default::default(),
                    is_own: Default::default(),
                });
                run.steps[at] = terms(steps);
                run.is_own[at] = terms(is_own)
                    .iter()
                    .map(|it| it.offset().is_one())
                    .collect();
                stack = top;
            }
            level.blanks[at] = map_scalars(code, &position.pair.heap, stack, |sort, term| {
                match sort {
                    Sort::Int => level.integers[at].push(term.clone()),
                    Sort::Name => level.names[at].extend(Position::name_of(term)),
                    Sort::Bool | Sort::Named(_) | Sort::Data(_) => return term.clone(),
                }
                Term::default()
            })?;
        }
        Some(level)
    }

    /// The name of O's that the stacks answer, which lies at their bottom.
    fn answers(&self) -> Option<Name> {
        self.names.iter().find_map(|names| names.last()).copied()
    }

    /// Makes a name stand for this level, on top of a run if there is one.
    fn define(&self, position: &mut Position, name: Name, run: Option<&Run>) -> Option<()> {
        let side = |at: usize| {
            let (mut integers, mut names) = (self.integers[at].iter(), self.names[at].iter());
            let stack = map_scalars(
                self.code,
                &position.pair.heap,
                &self.blanks[at],
                |sort, term| match sort {
                    Sort::Int => integers.next().cloned().unwrap_or_default(),
                    Sort::Name => names.next().map_or(0, |name| i64::from(name.0)).into(),
                    Sort::Bool | Sort::Named(_) | Sort::Data(_) => term.clone(),
                },
            )?;
            let Some(run) = run.filter(|_| position.sides[at]) else {
                return Some(stack);
            };
            let integer = |term: &Term| Value::Scalar(Sort::Int, term.clone());
            let is_own = run.is_own[at].iter().map(|&own| Value::boolean(own.into()));
            let items = vec![
                integer(&run.hidden),
                Value::node(Tag::Tuple, run.steps[at].iter().map(integer).collect()),
                Value::node(Tag::Tuple, is_own.collect()),
                stack,
            ];
            Some(Value::node(Tag::Pending, items))
        };
        let values = [side(0)?, side(1)?];
        position.redefine(name, Meaning::P(self.tag, values));
        Some(())
    }

    /// The position with the next level hidden under this one, and when that is the same position.
    fn hide(&self, position: &Position) -> Option<(Cond, (Position, Vec<Shift>))> {
        let answers = self.answers()?;
        let lower = Self::new(self.code, position, scope(position, answers)?.top?)?;
        (self.tag == lower.tag && self.blanks == lower.blanks).then_some(())?;
        let differences =
            |at: usize| zip(&self.integers[at], &lower.integers[at]).map(|(a, b)| a - b);
        let names = |at: usize| {
            zip(
                self.names[at].iter().copied(),
                lower.names[at].iter().copied(),
            )
        };
        let mut run = Run {
            hidden: 1.into(),
            steps: [0, 1].map(|at| differences(at).collect()),
            is_own: [0, 1].map(|at| names(at).map(|(a, b)| a != b).collect()),
        };
        let mut steps_alike = Cond::TRUE;
        if let Some(below) = &lower.run {
            (below.is_own == run.is_own).then_some(())?;
            let steps = zip(run.steps.iter().flatten(), below.steps.iter().flatten());
            steps_alike = Cond::all(steps.map(|(a, b)| Cond::equal(a, b)));
            (run.hidden, run.steps) = (&below.hidden + &run.hidden, below.steps.clone());
        }
        let mut pairs = Vec::from_iter(names(0).chain(names(1)));
        pairs.sort_unstable();
        pairs.dedup();
        let is_one_to_one = |a: &(Name, Name)| pairs.iter().all(|b| (a.0 == b.0) == (a.1 == b.1));
        let view = |name| Some(&scope(position, name)?.view);
        (pairs.iter())
            .all(|pair| is_one_to_one(pair) && view(pair.0) == view(pair.1))
            .then_some(())?;

        let mut hidden = position.clone();
        self.define(&mut hidden, self.name, Some(&run))?;
        hidden.redefine(
            answers,
            Meaning::O(scope(position, lower.answers()?)?.clone()),
        );
        pairs.retain(|(upper, lower)| upper != lower);
        // A name that is also held elsewhere would come back as another.
        let kept = Outlined::new(self.code, &hidden, NESTING)?.names;
        pairs
            .iter()
            .all(|pair| !kept.contains(&pair.1))
            .then_some(())?;
        let is_run = lower.run.is_some();
        let pairs = pairs.into_iter().chain([(self.name, lower.name)]);
        let shifts = pairs.map(|(upper, lower)| Shift::Hide {
            upper,
            lower,
            is_run,
        });
        Some((steps_alike, (hidden, shifts.collect())))
    }

    /// The position with the first hidden level set out below this one.
    fn show(&self, position: &Position) -> Option<(Position, Vec<Shift>)> {
        let (mut shown, mut lower, mut run) = (position.clone(), self.clone(), self.run.clone()?);
        let mut copies = FxHashMap::default();
        for (name, &is_own) in zip(
            lower.names.iter_mut().flatten(),
            run.is_own.iter().flatten(),
        ) {
            if is_own {
                let meaning = Meaning::O(scope(position, *name)?.clone());
                *name = *copies
                    .entry(*name)
                    .or_insert_with(|| shown.introduce(meaning));
            }
        }
        for (integer, step) in zip(
            lower.integers.iter_mut().flatten(),
            run.steps.iter().flatten(),
        ) {
            *integer = &*integer - step;
        }
        run.hidden = &run.hidden - &1.into();
        let (name, answers) = (
            shown.introduce(Meaning::O(Scope::default())),
            self.answers()?,
        );
        lower.define(&mut shown, name, Some(&run))?;
        self.define(&mut shown, self.name, None)?;
        let mut above = scope(position, answers)?.clone();
        above.top = Some(name);
        shown.redefine(answers, Meaning::O(above));
        let pairs = copies.into_iter().chain([(self.name, name)]);
        Some((
            shown,
            pairs
                .map(|(upper, lower)| Shift::Show { upper, lower })
                .collect(),
        ))
    }
}

fn scope(position: &Position, name: Name) -> Option<&Scope> {
    match position.meaning(name) {
        Meaning::O(scope) => Some(scope),
        Meaning::P(..) => None,
    }
}

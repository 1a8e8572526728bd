//! How the code for one of O's names tells its visits apart.
//!
//! The two terms agree up to the parting, so no earlier action needs a check. All that must be
//! recognised is which reply is due, and the one action by which the other term strays.

use super::words::holds_own_exception;
use crate::model::Value;

/// More tests of the argument than this read worse than a counter.
const MOST_VALUE_TESTS: usize = 3;

/// A list or a variant of more parts than this is not written out as a test.
const LARGEST_TESTED: usize = 8;

/// More branches than this are searched by halves, so that a long trace runs in good time.
const LONGEST_CHAIN: usize = 4;

#[derive(Clone)]
pub enum Reaction<'a> {
    Play(Visit<'a>),
    /// Returns any value: the trace does not come here.
    Idle,
    /// Makes sure that nothing is observed.
    Reject,
    If(Test<'a>, Box<Reaction<'a>>, Box<Reaction<'a>>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Test<'a> {
    /// This leaf of the argument is the first value and not the second, if there is one.
    Leaf(usize, &'a Value, Option<&'a Value>),
    /// The number of this visit, from 1, is the given one.
    Count(usize),
    CountAtMost(usize),
    /// The action at the parting has been seen.
    Parted,
}

#[derive(Clone, Copy)]
pub struct Visit<'a> {
    pub turn: usize,
    pub leaves: &'a [&'a Value],
    /// Turns of one class have the same code, up to the names of bound variables.
    pub class: usize,
}

/// The other term's action, if it comes to this name.
#[derive(Clone, Copy)]
pub struct Instead<'a> {
    pub turn: usize,
    pub leaves: &'a [&'a Value],
    /// Whether the code of that turn rejects it, so that it only has to be led there.
    pub is_checked: bool,
}

impl<'a> Reaction<'a> {
    pub fn new(visits: &[Visit<'a>], instead: Option<Instead<'a>>) -> Self {
        match (visits, instead) {
            ([], None) => Self::Idle,
            ([], Some(_)) => Self::Reject,
            ([only], Some(instead)) if instead.is_checked => Self::Play(*only),
            ([first, rest @ ..], None) if rest.iter().all(|v| v.class == first.class) => {
                Self::Play(*first)
            }
            _ => by_value(visits, instead).unwrap_or_else(|| by_count(visits, instead)),
        }
    }

    pub fn counts(&self) -> bool {
        matches!(self, Self::If(Test::Count(_) | Test::CountAtMost(_), ..))
    }

    pub fn asks_if_parted(&self) -> bool {
        let Self::If(test, yes, no) = self else {
            return false;
        };
        *test == Test::Parted || yes.asks_if_parted() || no.asks_if_parted()
    }

    fn choice(test: Test<'a>, yes: Self, no: Self) -> Self {
        Self::If(test, Box::new(yes), Box::new(no))
    }
}

/// Needs no state, if some small leaf of the argument settles what to do.
fn by_value<'a>(visits: &[Visit<'a>], instead: Option<Instead<'a>>) -> Option<Reaction<'a>> {
    let played = visits.iter().map(|v| (v.leaves, Some(*v)));
    let checker = |instead: Instead| {
        let at_parting = visits.iter().find(|visit| visit.turn == instead.turn);
        at_parting.copied().filter(|_| instead.is_checked)
    };
    let cases: Vec<_> = played
        .chain(instead.map(|instead| (instead.leaves, checker(instead))))
        .collect();
    let class = |visit: &Option<Visit>| visit.map(|visit| visit.class);
    let react = |visit: Option<Visit<'a>>| visit.map_or(Reaction::Reject, Reaction::Play);
    // The tests that leave every other case to `else`, unless they are too many or do not suffice.
    let tests = |leaf: usize, default: Option<Visit<'a>>| {
        let mut tested: Vec<(&Value, Option<Visit>)> = Vec::new();
        for (values, visit) in cases.iter().filter(|c| class(&c.1) != class(&default)) {
            if !tested.iter().any(|(value, _)| *value == values[leaf]) {
                tested.push((values[leaf], *visit));
            }
            if tested.len() > MOST_VALUE_TESTS || !can_be_tested(values[leaf]) {
                return None;
            }
        }
        let settles = cases.iter().all(|(values, visit)| {
            let found = tested.iter().find(|(value, _)| *value == values[leaf]);
            class(found.map_or(&default, |(_, chosen)| chosen)) == class(visit)
        });
        settles.then_some((tested, default))
    };
    let on_leaf = |leaf: usize| {
        // With the majority or the last case left to `else`.
        let options = [cases.last()?, cases.first()?].map(|case| tests(leaf, case.1));
        let (tested, default) = options.into_iter().flatten().min_by_key(|(t, _)| t.len())?;
        let chain = tested.into_iter().rev();
        Some(chain.fold(react(default), |rest, (value, visit)| {
            Reaction::choice(Test::Leaf(leaf, value, None), react(visit), rest)
        }))
    };
    let scalar = |value: &Value| matches!(value, Value::Int(_) | Value::Bool(_));
    let first = cases.first()?.0;
    let (scalars, data): (Vec<_>, Vec<_>) = (0..first.len()).partition(|&leaf| scalar(first[leaf]));
    scalars.into_iter().chain(data).find_map(on_leaf)
}

fn can_be_tested(value: &Value) -> bool {
    value.parts().nth(LARGEST_TESTED).is_none()
        && value.names().next().is_none()
        && !holds_own_exception(value)
}

/// Successive visits that are treated alike: how many came before them, and their reaction.
type Run<'a> = (usize, Reaction<'a>);

fn by_count<'a>(visits: &[Visit<'a>], instead: Option<Instead<'a>>) -> Reaction<'a> {
    // The visit that the other term's action would be taken for.
    let mistaken = instead.map(|instead| visits.partition_point(|visit| visit.turn < instead.turn));
    let mut runs: Vec<Run> = Vec::new();
    let mut previous = None;
    for (index, visit) in visits.iter().enumerate() {
        let guard = instead
            .filter(|instead| mistaken == Some(index) && !instead.is_checked)
            .and_then(|instead| guard(visit, instead));
        // Once it has passed, the test of the flag does no harm.
        let continues = previous == Some((visit.class, guard))
            || (guard.is_none() && previous == Some((visit.class, Some(Test::Parted))));
        if !continues {
            previous = Some((visit.class, guard));
            let play = Reaction::Play(*visit);
            runs.push(match guard {
                Some(test) => (index, Reaction::choice(test, play, Reaction::Reject)),
                None => (index, play),
            });
        }
    }
    if mistaken == Some(visits.len()) {
        runs.push((visits.len(), Reaction::Reject));
    }
    branch(&runs)
}

/// A test that the visit passes and the other term's action fails.
fn guard<'a>(visit: &Visit<'a>, instead: Instead<'a>) -> Option<Test<'a>> {
    if visit.turn != instead.turn {
        return Some(Test::Parted);
    }
    let pairs = visit.leaves.iter().zip(instead.leaves);
    let (leaf, (own, other)) = pairs.enumerate().find(|(_, (own, other))| own != other)?;
    Some(Test::Leaf(leaf, own, Some(other)))
}

fn branch<'a>(runs: &[Run<'a>]) -> Reaction<'a> {
    let split = match runs {
        [] => return Reaction::Idle,
        [(_, only)] => return only.clone(),
        _ if runs.len() <= LONGEST_CHAIN => 1,
        _ => runs.len() / 2,
    };
    let (early, late) = runs.split_at(split);
    let (first, last) = (early[0].0 + 1, late[0].0);
    let test = if first == last {
        Test::Count(last)
    } else {
        Test::CountAtMost(last)
    };
    Reaction::choice(test, branch(early), branch(late))
}

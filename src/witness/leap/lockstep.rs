//! Walks the states of successive rounds side by side, to make the state of a later round.
//!
//! The result has the shape of the latest sample, and so its type. Wherever the samples differ in
//! shape, or an integer is no polynomial, the latest one stands.

use dashu_int::IBig;
use rustc_hash::FxHashMap;

use crate::limits::with_stack;
use crate::model::Name;
use crate::model::folded::HIGHEST_DEGREE;
use crate::syntax::ExprId;
use crate::witness::env::Env;
use crate::witness::machine::Control;
use crate::witness::shared::{List, Shared};
use crate::witness::value::{Continuation, Frame, Value};

/// Through sharing, a value can be exponentially large. Past this many parts, the latest stands.
const MOST_PARTS: usize = 200_000;

/// Says which name or cell the later round has where the samples have different ones.
pub trait Places {
    fn name(&mut self, samples: &[Name]) -> Option<Name>;
    fn cell(&mut self, samples: &[usize]) -> Option<usize>;
}

/// Each method takes samples from successive rounds, the latest last, and at least one of them.
pub struct Lockstep<P> {
    pub places: P,
    /// The number of rounds from the latest sample to the one wanted.
    ahead: IBig,
    /// By the addresses of their samples. Each closure in a scope holds all those before it.
    closures: FxHashMap<Vec<usize>, Shared<(ExprId, Env)>>,
    parts: usize,
}

/// A part of every sample, or a return with `None` unless they all fit the pattern.
macro_rules! each {
    ($samples:expr, $pattern:pat $(if $guard:expr)? => $part:expr) => {
        ($samples.iter())
            .map(|sample| match sample {
                $pattern $(if $guard)? => Some($part),
                _ => None,
            })
            .collect::<Option<Vec<_>>>()?
    };
}

impl<P: Places> Lockstep<P> {
    pub fn new(ahead: IBig, places: P) -> Self {
        Self {
            places,
            ahead,
            closures: FxHashMap::default(),
            parts: 0,
        }
    }

    pub fn control(&mut self, samples: &[&Control]) -> Option<Control> {
        Some(match samples.last()? {
            Control::Return(_) => {
                Control::Return(self.value(&each!(samples, Control::Return(value) => value)))
            }
            Control::Raise(_) => {
                Control::Raise(self.value(&each!(samples, Control::Raise(value) => value)))
            }
            Control::Apply(..) => Control::Apply(
                self.value(&each!(samples, Control::Apply(function, _) => function)),
                self.value(&each!(samples, Control::Apply(_, argument) => argument)),
            ),
            // Rounds start just before a call.
            Control::Evaluate(..) => return None,
        })
    }

    pub fn value(&mut self, samples: &[&Value]) -> Value {
        self.parts += 1;
        let moved = (self.parts <= MOST_PARTS).then(|| with_stack(|| self.moved_value(samples)));
        moved.flatten().unwrap_or_else(|| latest(samples).clone())
    }

    pub fn continuation(&mut self, samples: &[&Continuation]) -> Continuation {
        let stacks = Vec::from_iter(samples.iter().map(|sample| &sample.frames));
        Continuation {
            frames: self.list(stacks, Self::frame),
            root: self.name(&Vec::from_iter(samples.iter().map(|sample| sample.root))),
        }
    }

    pub fn name(&mut self, samples: &[Name]) -> Name {
        let moved = (!are_equal(samples.iter())).then(|| self.places.name(samples));
        moved.flatten().unwrap_or_else(|| latest(samples))
    }

    fn cell(&mut self, samples: &[usize]) -> usize {
        let moved = (!are_equal(samples.iter())).then(|| self.places.cell(samples));
        moved.flatten().unwrap_or_else(|| latest(samples))
    }

    /// The frames of one round of a pile, if the samples are alike.
    pub fn frames(&mut self, samples: &[&Vec<Frame>]) -> Option<Vec<Frame>> {
        let columns = columns(samples.iter().map(|sample| &sample[..]))?;
        columns.iter().map(|column| self.frame(column)).collect()
    }

    /// `None` if the latest sample stands.
    fn moved_value(&mut self, samples: &[&Value]) -> Option<Value> {
        Some(match samples.last()? {
            Value::Unit | Value::Bool(_) | Value::String(_) | Value::Variant(_, None) => {
                return None;
            }
            Value::Int(_) => Value::Int(polynomial(
                &each!(samples, Value::Int(n) => n),
                &self.ahead,
            )?),
            Value::Tuple(record, _) => {
                let tuples = differing(each!(samples, Value::Tuple(_, items) => items))?;
                let columns = columns(tuples.iter().map(|items| &items[..]))?;
                let items = columns.iter().map(|column| self.value(column));
                Value::Tuple(*record, Shared::new(items.collect()))
            }
            Value::Variant(constructor, Some(_)) => {
                let held =
                    each!(samples, Value::Variant(c, Some(held)) if c == constructor => held);
                let held = Vec::from_iter(differing(held)?.into_iter().map(|held| &**held));
                Value::Variant(*constructor, Some(Shared::new(self.value(&held))))
            }
            Value::Exception(var, _) => {
                let held = each!(samples, Value::Exception(own, held) if own == var => held);
                let held = differing(held)?;
                let cell = self.cell(&Vec::from_iter(held.iter().map(|held| held.0)));
                let argument = self.value(&Vec::from_iter(held.iter().map(|held| &held.1)));
                Value::Exception(*var, Shared::new((cell, argument)))
            }
            Value::List(_) => {
                let lists = each!(samples, Value::List(list) => list);
                Value::List(self.list(lists, |this, items| Some(this.value(items))))
            }
            Value::Location(_) => {
                Value::Location(self.cell(&each!(samples, Value::Location(place) => *place)))
            }
            Value::Closure(_) => {
                Value::Closure(self.closure(each!(samples, Value::Closure(code) => code))?)
            }
            Value::Member(_, at) => {
                let groups = each!(samples, Value::Member(group, own) if own == at => group);
                Value::Member(self.closure(groups)?, *at)
            }
            Value::Name(_) => Value::Name(self.name(&each!(samples, Value::Name(name) => *name))),
            Value::Continuation(_) => Value::Continuation(
                self.continuation(&each!(samples, Value::Continuation(target) => target)),
            ),
        })
    }

    fn closure(&mut self, samples: Vec<&Shared<(ExprId, Env)>>) -> Option<Shared<(ExprId, Env)>> {
        let samples = differing(samples)?;
        let key = Vec::from_iter(samples.iter().map(|sample| sample.address()));
        if let Some(known) = self.closures.get(&key) {
            return Some(known.clone());
        }
        let code = samples.last()?.0;
        let env = self.env(&each!(samples, sample if sample.0 == code => &sample.1));
        let made = Shared::new((code, env));
        self.closures.insert(key, made.clone());
        Some(made)
    }

    fn env(&mut self, samples: &[&Env]) -> Env {
        let mut env = latest(samples).clone();
        for var in env.variables_apart_from(samples[0]) {
            let values: Option<Vec<_>> = samples.iter().map(|sample| sample.find(var)).collect();
            if let Some(values) = values {
                env.insert(var, self.value(&values));
            }
        }
        env
    }

    /// Goes from the front for as long as the samples are alike, and keeps the rest of the latest.
    fn list<T: Clone>(
        &mut self,
        mut samples: Vec<&List<T>>,
        item: impl Fn(&mut Self, &[&T]) -> Option<T>,
    ) -> List<T> {
        let mut front = Vec::new();
        while !samples.iter().all(|sample| sample.is(samples[0]))
            && let Some((heads, tails)) =
                (samples.iter().map(|sample| sample.split())).collect::<Option<(Vec<_>, Vec<_>)>>()
            && let Some(head) = item(self, &heads)
        {
            front.push(head);
            samples = tails;
        }
        let mut list = latest(&samples).clone();
        front.into_iter().rev().for_each(|head| list.push(head));
        list
    }

    fn frame(&mut self, samples: &[&Frame]) -> Option<Frame> {
        Some(match *samples.last()? {
            Frame::First(expr, _) => {
                let envs = each!(samples, Frame::First(own, env) if own == expr => env);
                Frame::First(*expr, self.env(&envs))
            }
            Frame::Second(expr, _) => {
                let values = each!(samples, Frame::Second(own, left) if own == expr => left);
                Frame::Second(*expr, self.value(&values))
            }
            Frame::Guard(expr, arm, _) => {
                let held =
                    each!(samples, Frame::Guard(own, at, held) if (own, at) == (expr, arm) => held);
                let subject = self.value(&Vec::from_iter(held.iter().map(|held| &held.0)));
                let outer = self.env(&Vec::from_iter(held.iter().map(|held| &held.1)));
                let inner = self.env(&Vec::from_iter(held.iter().map(|held| &held.2)));
                Frame::Guard(*expr, *arm, Shared::new((subject, outer, inner)))
            }
            Frame::Component(expr, _, count, _) => {
                let (envs, done): (Vec<_>, Vec<_>) = each!(
                    samples,
                    Frame::Component(own, env, n, done) if (own, n) == (expr, count) => (env, done)
                )
                .into_iter()
                .unzip();
                let done = self.list(done, |this, items| Some(this.value(items)));
                Frame::Component(*expr, self.env(&envs), *count, done)
            }
            Frame::Pile(_) => {
                let piles = each!(samples, Frame::Pile(pile) => &**pile);
                let counts = Vec::from_iter(piles.iter().map(|pile| &pile.0));
                let count = polynomial(&counts, &self.ahead)?;
                let known = piles.iter().map(|pile| pile.1.len()).min()?;
                let round = |at| Vec::from_iter(piles.iter().map(|pile| &pile.1[at]));
                let rounds = (0..known).map(|at| with_stack(|| self.frames(&round(at))));
                Frame::Pile(Shared::new((count, rounds.collect::<Option<_>>()?)))
            }
        })
    }
}

/// The value, this many rounds after the last sample, of the polynomial through the samples.
/// `None` if its degree is too high.
pub fn polynomial(samples: &[&IBig], ahead: &IBig) -> Option<IBig> {
    // Newton's formula, with backward differences.
    let mut differences = Vec::from_iter(samples.iter().copied().cloned());
    let (mut total, mut binomial) = (IBig::ZERO, IBig::ONE);
    for order in 0..=HIGHEST_DEGREE {
        total += &binomial * differences.last()?;
        for at in 1..differences.len() {
            differences[at - 1] = &differences[at] - &differences[at - 1];
        }
        differences.pop();
        if differences.iter().all(IBig::is_zero) {
            return Some(total);
        }
        binomial = binomial * (ahead + order) / (order + 1);
    }
    None
}

fn latest<T: Copy>(samples: &[T]) -> T {
    samples[samples.len() - 1]
}

fn are_equal<T: PartialEq>(mut items: impl Iterator<Item = T>) -> bool {
    let first = items.next();
    items.all(|item| Some(item) == first)
}

/// The samples, unless they are all one thing.
fn differing<T>(samples: Vec<&Shared<T>>) -> Option<Vec<&Shared<T>>> {
    (!are_equal(samples.iter().map(|sample| sample.address()))).then_some(samples)
}

/// The first items of all rows, their second items, and so on, if the rows have one length.
fn columns<'a, T>(rows: impl Iterator<Item = &'a [T]> + Clone) -> Option<Vec<Vec<&'a T>>> {
    let width = rows.clone().next()?.len();
    let column = |at| rows.clone().map(|row| &row[at]).collect();
    are_equal(rows.clone().map(<[T]>::len)).then(|| (0..width).map(column).collect())
}

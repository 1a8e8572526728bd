//! Concrete values for O, drawn at random and then made smaller.

use std::hash::BuildHasher;
use std::ops::Range;
use std::rc::Rc;

use dashu_int::IBig;
use rustc_hash::FxBuildHasher;

use crate::limits::with_stack;
use crate::logic::{Constructor, Datatype, Notation, Sort};
use crate::lts::{Position, Supply, Value, construct};
use crate::syntax::{Expr, Pattern, Program};

/// No value has many more parts than this, however its type nests.
const MOST_PARTS: usize = 2_000;
/// One of a chosen size may have this many more for each of its items.
const PARTS_PER_ITEM: usize = 4;
/// The sizes that are tried because the terms mention them. Smaller ones come up anyway.
const LONG_SIZES: Range<usize> = 100..20_001;
/// How many integers a trial may choose among. Few make equal ones likely.
const RANGES: [i64; 7] = [1, 2, 3, 4, 8, 16, 1024];
/// How much a trial may like a constructor. Some faults need a value without certain ones.
const LIKINGS: [u32; 4] = [1, 16, 16, 64];

/// A value without unknowns. Its functions get their names when it is played.
#[derive(Clone)]
pub enum Sample {
    Int(IBig),
    Bool(bool),
    String(Rc<str>),
    Function(Sort),
    Built(Constructor, Rc<[Sample]>),
}

/// The constants written in the terms, near which they are likeliest to behave oddly.
pub struct Constants {
    pub integers: Vec<IBig>,
    strings: Vec<Rc<str>>,
}

impl Constants {
    pub fn new(program: &Program) -> Self {
        let (mut integers, mut strings) = (Vec::new(), vec!["".into(), "?".into()]);
        let mut patterns: Vec<&Pattern> = Vec::new();
        for expr in &program.exprs {
            match expr {
                Expr::Int(n) => integers.push(n.clone()),
                Expr::String(text) => strings.push(text.as_str().into()),
                Expr::Match(_, arms) => patterns.extend(arms.iter().map(|arm| &arm.pattern)),
                _ => {}
            }
        }
        while let Some(pattern) = patterns.pop() {
            match pattern {
                Pattern::Int(n) => integers.push(n.clone()),
                Pattern::String(text) => strings.push(text.as_str().into()),
                other => patterns.extend(other.parts()),
            }
        }
        Self { integers, strings }
    }
}

/// Draws the values of one trial, which have a family likeness.
pub struct Sampler<'a> {
    pub random: &'a mut fastrand::Rng,
    constants: &'a Constants,
    /// The most recursive constructors in a value, and in each piece of other data inside one.
    sizes: [usize; 2],
    range: i64,
    /// Out of 8, how often an integer is negative, and how often it is near a constant.
    odds: [u8; 2],
    taste: u64,
    /// The size of each whole value of a recursive type, if that is not left to chance.
    exact: Option<usize>,
    room: usize,
    /// How many constructors it has had to choose among.
    pub effort: u64,
}

impl<'a> Sampler<'a> {
    pub fn new(random: &'a mut fastrand::Rng, constants: &'a Constants, size: usize) -> Self {
        Self {
            sizes: [
                size,
                random
                    .usize(..=size.min(4))
                    .max(random.usize(..=size) * usize::from(random.u8(..4) == 0)),
            ],
            range: RANGES[random.usize(..RANGES.len())],
            odds: [(); 2].map(|()| [0, 0, 1, 4][random.usize(..4)]),
            taste: random.u64(..),
            exact: None,
            room: 0,
            effort: 0,
            random,
            constants,
        }
    }

    /// Makes lists and trees as large as one of the terms' constants, or a little larger, and their items
    /// small. False if no constant is of use for that.
    pub fn reach_a_constant(&mut self) -> bool {
        let sizes = self
            .constants
            .integers
            .iter()
            .filter_map(|n| n.try_into().ok());
        let sizes = Vec::from_iter(sizes.filter(|size| LONG_SIZES.contains(size)));
        self.exact = self
            .random
            .choice(sizes)
            .map(|size| size + self.random.usize(..=2));
        if self.exact.is_some() {
            (self.sizes[1], self.range, self.odds) = (1, 1, [0, 0]);
        }
        self.exact.is_some()
    }

    pub fn draw(&mut self, sort: Sort) -> Sample {
        self.room = MOST_PARTS + PARTS_PER_ITEM * self.exact.unwrap_or(0);
        self.any(sort, self.sizes[0])
    }

    /// A value of any size up to `most`.
    fn any(&mut self, sort: Sort, most: usize) -> Sample {
        match sort {
            Sort::Int | Sort::Name => Sample::Int(self.integer()),
            Sort::Bool => Sample::Bool(self.random.bool()),
            Sort::Named(_) => Sample::Function(sort),
            Sort::Data(datatype) if datatype.notation() == Notation::String => {
                let strings = &self.constants.strings;
                Sample::String(strings[self.random.usize(..strings.len())].clone())
            }
            Sort::Data(datatype) if datatype.is_recursive() => {
                let (exact, any) = (self.exact.take(), self.random.usize(..=most));
                let data = self.data(datatype, exact.unwrap_or(any), self.sizes[1]);
                self.exact = exact;
                data
            }
            Sort::Data(datatype) => self.data(datatype, 0, most),
        }
    }

    fn integer(&mut self) -> IBig {
        let [negative, near] = self.odds.map(|odds| self.random.u8(..8) < odds);
        match self
            .random
            .choice(&self.constants.integers)
            .filter(|_| near)
        {
            Some(constant) => constant + self.random.i32(-1..=1),
            None => (self.random.i64(0..=self.range) * if negative { -1 } else { 1 }).into(),
        }
    }

    /// Data with about `size` recursive constructors, whose other fields are of size `inner` at most.
    fn data(&mut self, datatype: Datatype, size: usize, inner: usize) -> Sample {
        self.room = self.room.saturating_sub(1);
        let built = self.constructor(datatype, size > 0);
        let sorts = built.fields();
        let mut sharers = sorts
            .iter()
            .filter(|&&sort| datatype.recurs_in(sort))
            .count();
        let mut left = size.saturating_sub(1);
        let field = |&sort: &Sort| match sort.datatype().filter(|_| datatype.recurs_in(sort)) {
            Some(own) => {
                sharers -= 1;
                let share = if sharers == 0 {
                    left
                } else {
                    self.random.usize(..=left)
                };
                left -= share;
                with_stack(|| self.data(own, share, inner))
            }
            None => with_stack(|| self.any(sort, inner)),
        };
        Sample::Built(built, sorts.iter().map(field).collect())
    }

    fn constructor(&mut self, datatype: Datatype, recursive: bool) -> Constructor {
        self.effort += datatype.constructors().len() as u64;
        let (mut chosen, mut total) = (datatype.least_constructor(), 0);
        let fits = |built: &Constructor| self.room > 0 && built.is_recursive() == recursive;
        for built in datatype.constructors().filter(fits) {
            let liking =
                LIKINGS[FxBuildHasher.hash_one((self.taste, built)) as usize % LIKINGS.len()];
            total += liking;
            if self.random.u32(..total) < liking {
                chosen = built;
            }
        }
        chosen
    }
}

impl Sample {
    /// The value, with a fresh name of O's for each function.
    pub fn supply(&self, position: &mut Position) -> Value {
        match self {
            Self::Int(n) => Value::Scalar(Sort::Int, n.clone().into()),
            Self::Bool(truth) => Value::boolean((*truth).into()),
            Self::String(text) => Value::string(text),
            Self::Function(sort) => position.supply(*sort),
            Self::Built(built, fields) => {
                let field = |field: &Self| with_stack(|| field.supply(position));
                construct(*built, fields.iter().map(field).collect())
            }
        }
    }

    /// Offers smaller and smaller values to `keeps`, and returns the last that it kept.
    pub fn shrink(mut self, keeps: &mut dyn FnMut(Self) -> bool) -> Self {
        while let Some(smaller) = self
            .smaller()
            .into_iter()
            .find(|smaller| keeps(smaller.clone()))
        {
            self = smaller;
        }
        let Self::Built(built, fields) = self else {
            return self;
        };
        let mut fields = fields.to_vec();
        for at in 0..fields.len() {
            let mut with_field = |field| {
                let mut fields = fields.clone();
                fields[at] = field;
                keeps(Self::Built(built, fields.into()))
            };
            fields[at] = with_stack(|| fields[at].clone().shrink(&mut with_field));
        }
        Self::Built(built, fields.into())
    }

    /// What could take the place of the whole value, the smallest first.
    fn smaller(&self) -> Vec<Self> {
        match self {
            Self::Int(n) if !n.is_zero() => {
                [IBig::ZERO, n / 2, n - n.signum()].map(Self::Int).into()
            }
            Self::Built(built, fields) => {
                let is_constant =
                    |other: &Constructor| other.fields().is_empty() && !fields.is_empty();
                let constant = built.datatype.constructors().find(is_constant);
                let mut found =
                    Vec::from_iter(constant.map(|constant| Self::Built(constant, [].into())));
                let mut waiting: Vec<&Self> = fields.iter().collect();
                while let Some(part) = waiting.pop() {
                    match part {
                        Self::Built(inner, _) if inner.datatype == built.datatype => {
                            found.push(part.clone())
                        }
                        Self::Built(_, fields) => waiting.extend(fields.iter()),
                        _ => {}
                    }
                }
                found
            }
            _ => Vec::new(),
        }
    }
}

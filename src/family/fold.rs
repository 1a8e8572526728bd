//! Writes a member of a family as a folded trace, with names numbered as in the whole trace.

use std::convert::Infallible;
use std::iter::zip;

use dashu_int::IBig;
use rustc_hash::FxHashMap;

use super::course::course;
use super::formulas::formula;
use super::loops::Lap;
use super::moves::Move;
use super::pending::Shift;
use super::stretch::{Block, Piece, Step, binding};
use super::system::WEIGHT;
use super::turn::Part;
use crate::logic::{Atom, Cond, Sort, Subst, Term};
use crate::lts::{self, Abstraction, Boundary, Code, Layer, Passing, Position, Value};
use crate::model::folded::{Folded, FoldedAction, FoldedValue, Played, Segment};
use crate::model::{self, Action, Formula, Name, Player};

/// Within this many rounds, the names that a round uses are all old ones or all a fixed way back.
const MOST_PEELED: usize = 4;
/// A block of so few rounds reads better written out.
const FEW_ROUNDS: u8 = 2;
/// Data that shares its parts can be far too large to write out.
const MOST_LAYERS: u32 = 1 << 16;

/// How many names come before one: initial ones, continuations, P's functions and O's. Reports number
/// each kind apart, so each must step evenly.
type Number = [Term; 4];
/// A name's number and, if it tops a run of pending questions, how much less the next one's is.
type Register = [Number; 2];
const INITIAL: usize = 0;
const CONTINUATION: usize = 1;
const FUNCTION: [usize; 2] = [2, 3];

/// The assignment and the folded trace. `None` if it needs something that has no closed form.
pub fn fold(code: &Code, pieces: &[Piece<Move>]) -> Option<(Vec<model::Value>, Folded)> {
    let mut folder = Folder {
        code,
        indices: Vec::new(),
        names: vec![Register::default()],
        next_name: [1, 0, 0, 0].map(Term::from),
        assignment: Vec::new(),
        parting: None,
    };
    let mut segments = Vec::new();
    folder.pieces(pieces, &mut segments)?;
    let Piece::Once(last, args) = pieces.last()? else {
        return None;
    };
    let (parting, instead) = folder.parting?;
    let folded = Folded {
        segments,
        parting,
        instead,
        obligations: String::new(),
        weight: binding(&last.params, args)
            .term(&last.next[WEIGHT])
            .as_constant()?
            .clone(),
    };
    let constant = |value: &FoldedValue| {
        let number = |n: &Formula| n.at(&[]).unwrap_or_default();
        let name = |n: &Formula| Name(number(n).try_into().unwrap_or_default());
        value.map(bool::clone, number, name, Clone::clone)
    };
    Some((folder.assignment.iter().map(constant).collect(), folded))
}

#[derive(Clone)]
struct Folder<'a> {
    code: &'a Code,
    /// Those of the blocks around, the outermost first.
    indices: Vec<Atom>,
    /// The number of each name of the outline at hand.
    names: Vec<Register>,
    next_name: Number,
    assignment: Vec<FoldedValue>,
    parting: Option<(usize, Option<FoldedAction>)>,
}

impl Folder<'_> {
    fn pieces(&mut self, pieces: &[Piece<Move>], to: &mut Vec<Segment<Played>>) -> Option<()> {
        pieces.iter().try_for_each(|piece| match piece {
            Piece::Once(step, args) => self.once(step, args, to),
            Piece::Block(block) => self.block(block, to),
        })
    }

    /// Writes rounds out one by one until every name's number steps evenly, and the rest as a block.
    fn block(&mut self, block: &Block<Move>, to: &mut Vec<Segment<Played>>) -> Option<()> {
        let (mut count, index) = (
            block.count.as_ref()?.as_constant()?.clone(),
            Term::from(block.index),
        );
        for peeled in 0..=(MOST_PEELED + usize::from(FEW_ROUNDS)) as i64 {
            if count.is_zero() {
                return Some(());
            }
            let rest = block.at(&index + &peeled.into());
            let first = rest.at(1.into()).round;
            let Some(strides) = self.strides(&first)?.filter(|_| count > FEW_ROUNDS.into()) else {
                self.pieces(&first, to)?;
                count -= 1;
                continue;
            };
            let (mut inner, mut round) = (self.clone(), Vec::new());
            inner.advance(&strides, &(&index - &1.into()));
            inner.indices.push(block.index);
            inner.pieces(&rest.round, &mut round)?;
            self.advance(&strides, &count.clone().into());
            let count = count.into();
            to.push(Segment::Block { count, round });
            return Some(());
        }
        None
    }

    /// What a round adds to each number, if two rounds in a row add the same. Then all do, since the
    /// numbers after a round are an affine function of those before.
    fn strides(&self, round: &[Piece<Move>]) -> Option<Option<Vec<IBig>>> {
        let mut trial = self.clone();
        let mut next = || {
            let before = trial.numbers();
            trial.pieces(round, &mut Vec::new())?;
            let stride = |(old, new): (Term, Term)| (&new - &old).as_constant().cloned();
            Some(
                zip(before, trial.numbers())
                    .map(stride)
                    .collect::<Option<Vec<_>>>(),
            )
        };
        let (first, second) = (next()?, next()?);
        Some(first.filter(|first| second.as_ref() == Some(first)))
    }

    fn numbers(&self) -> Vec<Term> {
        self.names
            .iter()
            .flatten()
            .chain([&self.next_name])
            .flatten()
            .cloned()
            .collect()
    }

    fn advance(&mut self, strides: &[IBig], rounds: &Term) {
        for (number, stride) in zip(
            self.names
                .iter_mut()
                .flatten()
                .chain([&mut self.next_name])
                .flatten(),
            strides,
        ) {
            *number = number.plus(stride, rounds);
        }
    }

    fn once(
        &mut self,
        step: &Step<Move>,
        args: &[Term],
        to: &mut Vec<Segment<Played>>,
    ) -> Option<()> {
        let made = &step.does;
        let mut values = Values {
            boundary: &self.code.boundary,
            made,
            opened: made.opened.clone(),
            args: binding(&step.params, args),
            indices: self.indices.clone(),
            renamed: zip((0..).map(Name), self.names.iter().cloned()).collect(),
            next_name: self.next_name.clone(),
            kind: INITIAL,
            disclosed: None,
            is_weighed: true,
            room: MOST_LAYERS,
        };
        made.shifts
            .iter()
            .try_for_each(|&shift| values.shift(shift))?;
        for (&ty, value) in zip(&self.code.free, made.position.assignment.iter()) {
            self.assignment
                .push(values.value(self.code.boundary.sort(ty), value)?);
        }
        let spoken = made.position.actions.last()?;
        if let Some(heard) = made.position.actions.iter().rev().nth(1) {
            let (action, loops) = (values.action(Player::O, heard)?, Default::default());
            to.push(Segment::Once(Played { action, loops }));
        }
        if let Some(instead) = &made.instead {
            let other = instead
                .as_ref()
                .map(|it| values.clone().action(Player::P, it));
            self.parting = Some((to.len(), other.map_or(Some(None), |it| it.map(Some))?));
        }
        let [left, right] = made.courses.each_ref().map(|course| values.course(course));
        to.push(Segment::Once(Played {
            action: values.action(Player::P, spoken)?,
            loops: [left?, right?],
        }));
        let renamed = made
            .names
            .iter()
            .map(|name| values.renamed.get(name).cloned());
        self.names = renamed.collect::<Option<_>>()?;
        self.next_name = values.next_name;
        Some(())
    }
}

/// The values of one move.
#[derive(Clone)]
struct Values<'a> {
    boundary: &'a Boundary,
    made: &'a Move,
    opened: Subst,
    args: Subst,
    indices: Vec<Atom>,
    /// The position names a function inside O's data when a term finds it, and a trace at once.
    renamed: FxHashMap<Name, Register>,
    next_name: Number,
    /// The kind of the functions in the value at hand.
    kind: usize,
    /// In P's action, the position's name for the next function.
    disclosed: Option<Name>,
    /// Whether the family's weight counts every integer of O's that has been met.
    is_weighed: bool,
    room: u32,
}

impl Values<'_> {
    fn action(&mut self, by: Player, played: &lts::Played) -> Option<FoldedAction> {
        self.disclosed = (by == Player::P).then_some(played.value.first_name);
        self.kind = FUNCTION[usize::from(by == Player::O)];
        let name = self.number(&self.renamed.get(&played.name)?[0])?;
        let value = self.value(played.value.sort, &played.value.value)?;
        let kind = match played.kind {
            model::Kind::Question(cont) => {
                model::Kind::Question(self.introduce(Some(cont), CONTINUATION)?)
            }
            model::Kind::Answer => model::Kind::Answer,
            model::Kind::Raise => model::Kind::Raise,
        };
        self.is_weighed.then_some(Action {
            name,
            value,
            kind,
            heap: Vec::new(),
        })
    }

    fn introduce(&mut self, own: Option<Name>, kind: usize) -> Option<Formula> {
        let number = self.next_name.clone();
        self.next_name[kind] = &number[kind] + &1.into();
        self.renamed
            .extend(own.map(|own| (own, [number.clone(), Number::default()])));
        self.number(&number)
    }

    /// `None` if the levels of a run were not introduced at even intervals.
    fn shift(&mut self, shift: Shift) -> Option<()> {
        let less = |a: &Number, b: &Number| std::array::from_fn(|kind| &a[kind] - &b[kind]);
        match shift {
            Shift::Hide {
                upper,
                lower,
                is_run,
            } => {
                let ([number, _], below) = (self.renamed.get(&upper)?, self.renamed.get(&lower)?);
                let stride = less(number, &below[0]);
                (!is_run || stride == below[1]).then_some(())?;
                self.renamed.insert(upper, [number.clone(), stride]);
            }
            Shift::Show { upper, lower } => {
                let [number, stride] = self.renamed.get(&upper)?;
                self.renamed
                    .insert(lower, [less(number, stride), stride.clone()]);
            }
        }
        Some(())
    }

    fn number(&self, number: &Number) -> Option<Formula> {
        let sum = number.iter().fold(Term::default(), |sum, part| &sum + part);
        formula(&sum, &self.indices)
    }

    /// A term of the move's in this instance of it. One that has been through here stays as it is.
    fn term(&mut self, term: &Term) -> Term {
        self.args.term(&self.opened.term(term))
    }

    fn course(&self, parts: &[Part]) -> Option<Vec<Segment<u64>>> {
        let instance = |block: &Block<Lap>| {
            let opened = block.substitute(&mut self.opened.clone());
            opened.substitute(&mut self.args.clone())
        };
        course(parts, &instance, &self.indices)
    }
}

impl Abstraction for Values<'_> {
    type Bool = bool;
    type Int = Formula;
    type Name = Formula;
    type Rest = Infallible;

    fn boolean(&mut self, value: &Value) -> Option<bool> {
        let value = self.made.position.pair.heap.resolve(value);
        let (term, truths) = (value.term()?, &self.made.truths);
        let known = |&truth: &bool| truths.contains(&Cond::holds(term).negate_if(!truth));
        let constant = || Some(self.term(term).as_constant()?.is_one());
        [true, false].into_iter().find(known).or_else(constant)
    }

    fn integer(&mut self, value: &Value) -> Option<Formula> {
        let term = value.term()?;
        // An integer in data that no term has looked into is not among the move's inputs.
        self.is_weighed &= self.disclosed.is_some() || term.as_constant().is_none_or(IBig::is_zero);
        formula(&self.term(term), &self.indices)
    }

    fn boundary(&self) -> &Boundary {
        self.boundary
    }

    /// Families are only of traces with a plain boundary.
    fn lasting_name(&mut self, _: Name, _: Passing) -> Option<Formula> {
        None
    }

    fn name(&mut self, function: &Value, _: Passing) -> Option<Formula> {
        // No term has found a function that comes from the model, whose identity is 0.
        let supplied = || Position::name_of(function.identity()?).filter(|name| name.0 > 0);
        let own = self.disclosed.or_else(supplied);
        self.disclosed.iter_mut().for_each(|next| next.0 += 1);
        self.introduce(own, self.kind)
    }

    fn layer(&mut self, data: &Value) -> Option<Layer<Infallible>> {
        self.room = self.room.checked_sub(1)?;
        let data = self.made.position.pair.heap.resolve(data);
        Layer::of(&data).or_else(|| {
            let term = self.term(data.datum()?);
            Layer::of(&Value::Scalar(Sort::Data(term.datatype()?), term))
        })
    }
}

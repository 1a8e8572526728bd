//! The user's moves in a game: from what was typed to the position before P's turn.

use std::iter::zip;

use super::compose::Composer;
use super::fit::{Fitted, Fitter};
use super::lexicon::Lexicon;
use super::typed::{Line, Typed, parse};
use super::{Game, Illegal, Refusal, Stage, moves};
use crate::lts::{Move, Played, Tag, Value};
use crate::model::{Action, Binding, Kind, Player, TextAction, TextValue};

const NO_MOVE: &str = "that name takes no value";
const ANYTHING: Line = Line {
    value: Typed::Any,
    cells: Vec::new(),
};

impl<'a> Game<'a> {
    /// The values that `_` gives the free variables, at the start.
    pub fn general_assignment(&self) -> Vec<Binding> {
        let undecided = |_| self.lexicon.clone().start(&self.position);
        let assigned = self.assigned(&ANYTHING).map(|game| game.trace);
        assigned.unwrap_or_else(undecided).assignment
    }

    /// O's moves, each with the value that `_` stands for.
    pub fn general_moves(&self) -> impl Iterator<Item = TextAction> {
        moves(self.code, &self.position).into_iter().map(|made| {
            let moved = self.moved(made, &ANYTHING).ok();
            moved
                .and_then(|mut it| it.trace.actions.pop())
                .unwrap_or_else(|| {
                    let name = self.lexicon.name(made.name).unwrap_or_default();
                    Action::new(name.into(), TextValue::Data("_".into()), Kind::Answer)
                })
        })
    }

    /// Gives the free variables their values: one value, or a tuple of them if there are several.
    pub fn start(&self, values: &str) -> Result<Self, Refusal> {
        let Stage::Start = self.stage else {
            return Err(Refusal::OutOfTurn);
        };
        Ok(self.assigned(&parse(values)?)?.respond())
    }

    /// Calls one of P's functions, or returns to one of its continuations, or raises there.
    pub fn play(&self, name: &str, value: &str) -> Result<Self, Refusal> {
        let illegal = |why| Refusal::Illegal(name.into(), why);
        let name = (self.lexicon.find_name(name)).ok_or(illegal(Illegal::Unheard))?;
        let Stage::Move = self.stage else {
            return Err(Refusal::OutOfTurn);
        };
        let is_in_word = |c: char| c.is_alphanumeric() || "_'".contains(c);
        let exception = (value.strip_prefix("raise")).filter(|rest| !rest.starts_with(is_in_word));
        let raises = exception.is_some();
        let made = Move { name, raises };
        if !self.position.moves(self.code).contains(&made) {
            return Err(illegal(self.objection(made)));
        }
        let line = parse(exception.unwrap_or(value))?;
        Ok(self.moved(made, &line)?.respond())
    }

    fn assigned(&self, line: &Line) -> Fitted<Self> {
        let count = self.code.free.len();
        let values = match &line.value {
            Typed::Any => vec![&Typed::Any; count],
            value if count == 1 => vec![value],
            Typed::Tuple(values) if values.len() == count => values.iter().collect(),
            _ => return Err(format!("expected {count} values, separated by commas")),
        };
        let (mut next, mut preview) = (self.clone(), self.lexicon.clone());
        preview.start(&self.position);
        let mut composer = next.composer(&preview);
        let free = zip(&self.code.free, self.position.assignment.iter()).zip(values);
        let free = free.map(|((&ty, general), typed)| composer.value(typed, ty, general));
        let free: Vec<_> = free.collect::<Fitted<_>>()?;
        composer.fitter.lexicon.call_after_variables(&free);
        composer.settle(Value::node(Tag::Tuple, free), &[], &line.cells)?;
        next.trace = next.lexicon.start(&next.position);
        Ok(next)
    }

    fn moved(&self, made: Move, line: &Line) -> Fitted<Self> {
        let ty = self.position.takes(self.code, made);
        let (position, ty) = (self.position.play(self.code, made).zip(ty)).ok_or(NO_MOVE)?;
        let played = position.actions.back().ok_or(NO_MOVE)?;
        let general = Played::new(played.name, played.value.clone(), played.kind);
        let mut preview = self.lexicon.clone();
        preview.action(Player::O, &general, &position.pair.heap, &[]);
        let cells = self
            .position
            .actions
            .back()
            .into_iter()
            .flat_map(|it| &it.heap);
        let old = Vec::from_iter(cells.map(|cell| cell.1.value.clone()));

        let mut next = self.clone();
        next.position = position;
        let mut composer = next.composer(&preview);
        let mut value = composer.value(&line.value, ty, &general.value.value)?;
        if made.raises {
            value = Value::raise(value);
        }
        composer.settle(value, &old, &line.cells)?;
        next.record(Player::O, &[]);
        Ok(next)
    }

    fn composer<'g, 't>(&'g mut self, preview: &'g Lexicon<'a>) -> Composer<'g, 'a, 't> {
        let fitter = Fitter {
            position: &mut self.position,
            lexicon: &mut self.lexicon,
            preview,
        };
        Composer::new(fitter, &self.code.boundary)
    }
}

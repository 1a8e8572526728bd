//! A witness with its names spelled, which is what every report of it starts from.

use dashu_int::IBig;

use super::segments::spell;
use crate::model::folded::{TextSegment, length};
use crate::model::{Binding, Player, Spelling, TextAction, Witness};
use crate::syntax::Program;

pub struct Spelled<'w> {
    pub witness: &'w Witness,
    pub spelling: Spelling,
    pub assignment: Vec<Binding>,
    /// The cells that the assignment shares.
    pub heap: Vec<Binding>,
    /// What the other term does at the parting. It introduces names of its own.
    pub instead: Option<TextAction>,
    /// The place of that action in the whole trace.
    pub parting: IBig,
    /// The folded trace, if the witness has one.
    pub segments: Vec<TextSegment>,
}

impl<'w> Spelled<'w> {
    pub fn new(program: &Program, witness: &'w Witness) -> Self {
        let mut spelling = Spelling::default();
        let variables = program.free.iter().map(|(var, _)| program.name(*var));
        let free: Vec<_> = (variables.zip(&witness.trace.assignment))
            .map(|(variable, value)| {
                let letter = spelling.new_letter(Player::O, value);
                let keeps = letter.is_some_and(|letter| spelling.reserve(variable, letter));
                (variable, value, keeps)
            })
            .collect();
        let mut assignment = Vec::new();
        for (variable, value, keeps) in free {
            // Two variables may stand for one cell.
            if keeps && spelling.new_letter(Player::O, value).is_some() {
                spelling.introduce(variable.into());
            } else {
                spelling.introduce_value(Player::O, value);
            }
            assignment.push((variable.into(), spelling.value(value)));
        }
        spelling.introduce_heap(Player::O, &witness.trace.heap);
        let heap = spelling.heap(&witness.trace.heap);
        let folded = witness.folded.as_ref();
        let (segments, mut instead) = folded.map(|it| spell(it, &spelling)).unwrap_or_default();
        for (place, action) in witness.trace.actions.iter().enumerate() {
            if let Some(other) = &witness.instead
                && place == witness.parting
            {
                let mut spelling = spelling.clone();
                spelling.introduce_action(Player::P, other);
                instead = Some(spelling.action(other));
            }
            spelling.introduce_action(Player::at(place), action);
        }
        Self {
            witness,
            spelling,
            assignment,
            heap,
            instead,
            parting: folded.map_or(witness.parting.into(), |it| {
                length(&it.segments[..it.parting])
            }),
            segments,
        }
    }

    /// The whole trace, an action at a time.
    pub fn actions(&self) -> impl Iterator<Item = TextAction> {
        let actions = self.witness.trace.actions.iter();
        actions.map(|action| self.spelling.action(action))
    }
}

//! A trace as the context sees it: a tree of turns.
//!
//! Each of O's names is a piece of the context's code: a function's body, or what follows a call.
//! A turn is one visit to that code, from a P-action to O's reply. The names that the reply
//! introduces are written inside the turn, so the P-names in scope are exactly the visible ones.

use std::ops::Range;

use super::cells::Setting;
use super::difference::Difference;
use super::naming::{Named, Naming, Sort};
use super::ocaml::Namer;
use super::words::Words;
use crate::model::{Action, Kind, Name, Observe, Player, Question, Spelling, Value, Witness};
use crate::syntax::{Program, Type};

pub struct Script<'a> {
    pub program: &'a Program,
    pub observe: Observe,
    /// Whether the context's references must be ground.
    pub is_ground: bool,
    pub witness: &'a Witness,
    pub turns: Vec<Turn<'a>>,
    /// What the context does to the shared cells before the term starts.
    initial: Setting<'a>,
    pub stray: Option<Stray<'a>>,
    naming: Naming<'a>,
    /// Spells P's names as the report does.
    spelling: Spelling,
    pub words: Words<'a>,
}

pub struct Turn<'a> {
    pub heard: &'a Action,
    /// The name whose code the action goes to.
    pub receiver: Name,
    /// Those of the action's value.
    pub leaves: Vec<&'a Value>,
    /// The numbers of the names that the action introduces.
    disclosed: Range<u32>,
    /// `None` at the end of the trace.
    pub reply: Option<&'a Action>,
    setting: Setting<'a>,
    /// The continuation that this turn's code returns to: the paper's top_O.
    pub top: Option<Name>,
    /// Whether the program ends when this turn's code returns.
    pub is_outermost: bool,
    /// The number of turns that this one is written inside.
    pub depth: usize,
    /// In a preorder of the tree, this turn and those inside it.
    extent: Range<usize>,
}

/// The other term's action at the parting.
pub struct Stray<'a> {
    pub receiver: Name,
    pub leaves: Vec<&'a Value>,
    /// Present if it goes to the same code as the trace's action, and no pattern for the value of
    /// that action tells the two apart.
    pub difference: Option<Difference<'a>>,
}

impl<'a> Script<'a> {
    /// `exn` is the type of exceptions.
    pub fn new(
        program: &'a Program,
        question: Question,
        witness: &'a Witness,
        exn: &'a Type,
    ) -> Option<Self> {
        let mut script = Self {
            program,
            observe: question.observe,
            is_ground: question.contexts.visible(),
            witness,
            turns: Vec::new(),
            initial: Setting::default(),
            stray: None,
            naming: Naming::new(program),
            spelling: Spelling::default(),
            words: Words::new(program),
        };
        let introduced = script.add_names(exn)?;
        for (pair, names) in witness.trace.actions.chunks(2).zip(introduced.chunks(2)) {
            script.start_turn(&pair[0], pair.get(1), names[0].clone());
        }
        script.measure_extents();
        script.stray = witness.instead.as_ref().map(|it| script.stray(it));
        script.initial = Setting::new(&script, &[], &witness.trace.heap);
        for at in 0..script.turns.len() {
            if let Turn {
                heard,
                reply: Some(reply),
                ..
            } = script.turns[at]
            {
                script.turns[at].setting = Setting::new(&script, &heard.heap, &reply.heap);
            }
        }
        Some(script)
    }

    pub fn name(&self, name: Name) -> &Named<'a> {
        &self.naming.names[name.0 as usize]
    }

    pub fn names(&self) -> impl Iterator<Item = Name> {
        (0..self.naming.names.len() as u32).map(Name)
    }

    /// The context's variable for a name.
    pub fn variable(&self, name: Name) -> String {
        self.words.own(&self.spelled(name))
    }

    /// A name as the report shows it.
    pub fn spelled(&self, name: Name) -> String {
        match self.name(name).sort {
            Sort::Handler(cont) => format!("raise_{}", self.spelling.get(cont)),
            _ => self.spelling.get(name).into(),
        }
    }

    /// The handler of a continuation, if either term or the context raises there.
    pub fn handler(&self, continuation: Name) -> Option<Name> {
        self.naming.handlers.get(&continuation).copied()
    }

    /// The name whose code an action goes to, which is a handler if the action raises.
    pub fn receiver(&self, action: &Action) -> Name {
        let other = match action.kind {
            Kind::Raise => self.handler(action.name),
            Kind::Question(_) | Kind::Answer => self.naming.originals.get(&action.name).copied(),
        };
        other.unwrap_or(action.name)
    }

    /// The name through which the context gets at this one: for a field, that of its record.
    pub fn owner(&self, name: Name) -> Name {
        match self.name(name).sort {
            Sort::Field(_, record, _) => record,
            _ => name,
        }
    }

    /// The names that P introduces in this turn.
    pub fn disclosed(&self, turn: usize) -> impl Iterator<Item = Name> {
        let turn = &self.turns[turn];
        let handler = turn.heard.kind.cont().and_then(|&cont| self.handler(cont));
        turn.disclosed.clone().map(Name).chain(handler)
    }

    /// What the context does to the shared cells before its move in a turn, or before the first.
    pub fn setting(&self, turn: Option<usize>) -> &Setting<'a> {
        turn.map_or(&self.initial, |turn| &self.turns[turn].setting)
    }

    /// The turn that this one is written inside.
    pub fn parent(&self, turn: usize) -> Option<usize> {
        self.name(self.turns[turn].receiver).turn
    }

    /// Whether one of P's names, or a shared cell, is in scope in this turn.
    pub fn sees(&self, turn: usize, name: Name) -> bool {
        let place = self.turns[turn].extent.start;
        let is_around = |outer: &usize| self.turns[*outer].extent.contains(&place);
        let origin = self.name(name).turn;
        let setting = self.setting(origin);
        let mut early = setting
            .embedded
            .iter()
            .flat_map(|&code| &self.name(code).visits);
        origin.as_ref().is_none_or(is_around)
            && !(setting.starts.contains_key(&name) && early.any(is_around))
    }

    /// Whether either term passes control to one of O's names.
    pub fn is_visited(&self, name: Name) -> bool {
        !self.name(name).visits.is_empty()
            || (self.stray.as_ref()).is_some_and(|stray| stray.receiver == name)
    }

    /// The turn in which the other term does something else.
    pub fn parting(&self) -> usize {
        self.witness.parting / 2
    }

    /// The type of the code for one of O's names, or `None` if no question waits for its result.
    pub fn returns(&self, name: Name) -> Option<&'a Type> {
        let named = self.name(name);
        match named.sort {
            Sort::Return | Sort::Handler(_) => {
                Some(self.name(self.turns[named.turn?].top?).argument)
            }
            _ => named.result,
        }
    }

    /// Gives the numbers of the names that each action introduces.
    fn add_names(&mut self, exn: &'a Type) -> Option<Vec<Range<u32>>> {
        let (trace, records) = (&self.witness.trace, &self.words.records);
        for ((_, ty), value) in self.program.free.iter().zip(&trace.assignment) {
            self.naming.add_value(records, None, None, value, ty)?;
            self.spelling.introduce_value(Player::O, value);
        }
        self.naming.add_heap(records, None, &trace.heap)?;
        self.spelling.introduce_heap(Player::O, &trace.heap);
        let mut introduced = Vec::new();
        for (place, action) in trace.actions.iter().enumerate() {
            let first = self.naming.names.len() as u32;
            self.naming.add_action(records, place / 2, action, exn)?;
            self.spelling.introduce_action(Player::at(place), action);
            introduced.push(first..self.naming.names.len() as u32);
        }
        if self.program.interface.is_some() {
            let (mut namer, names) = (Namer::new(self.program), &self.naming.names);
            for (place, action) in trace.actions.iter().enumerate() {
                namer.play(Player::at(place), action, |at| {
                    Some(names.get(at)?.argument)
                });
            }
            self.spelling = namer.spelling;
        }
        for value in trace.supplied() {
            self.naming.add_repeats(records, value);
        }
        for action in trace.actions.iter().chain(&self.witness.instead) {
            self.naming.add_handler(action, exn)?;
        }
        Some(introduced)
    }

    fn start_turn(&mut self, heard: &'a Action, reply: Option<&'a Action>, disclosed: Range<u32>) {
        let receiver = self.receiver(heard);
        let named = &mut self.naming.names[receiver.0 as usize];
        named.visits.push(self.turns.len());
        let parent = named.turn.map(|parent| &self.turns[parent]);
        // The code of a continuation that passed as a value has nowhere to return to.
        let goes_on = matches!(named.sort, Sort::Return | Sort::Handler(_));
        let outer_top = parent.filter(|_| goes_on).and_then(|parent| parent.top);
        self.turns.push(Turn {
            heard,
            receiver,
            leaves: self.words.records.leaves(&heard.value),
            disclosed,
            reply,
            setting: Setting::default(),
            top: heard.kind.cont().copied().or(outer_top),
            is_outermost: goes_on && parent.is_none_or(|parent| parent.is_outermost),
            depth: parent.map_or(0, |parent| parent.depth + 1),
            extent: 0..0,
        });
    }

    fn stray(&self, instead: &'a Action) -> Stray<'a> {
        let (receiver, parting) = (self.receiver(instead), &self.turns[self.parting()]);
        let difference = (receiver == parting.receiver)
            .then(|| Difference::between(&self.words, parting.heard, instead));
        Stray {
            receiver,
            leaves: self.words.records.leaves(&instead.value),
            difference: difference.flatten().filter(|it| !it.is_in_data()),
        }
    }

    fn measure_extents(&mut self) {
        let count = self.turns.len();
        let mut sizes = vec![1; count];
        for turn in (0..count).rev() {
            if let Some(parent) = self.parent(turn) {
                sizes[parent] += sizes[turn];
            }
        }
        // The next free place inside each turn, and last at the top level.
        let mut next = vec![0; count + 1];
        for (turn, size) in sizes.into_iter().enumerate() {
            let parent = self.parent(turn).unwrap_or(count);
            let start = next[parent];
            next[parent] += size;
            next[turn] = start + 1;
            self.turns[turn].extent = start..start + size;
        }
    }
}

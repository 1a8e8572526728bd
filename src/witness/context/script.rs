//! A trace as the context sees it: a tree of turns.
//!
//! Each of O's names is a piece of the context's code: a function's body, or what follows a call.
//! A turn is one visit to that code, from a P-action to O's reply. The names that the reply
//! introduces are written inside the turn, so the P-names in scope are exactly the visible ones.

use std::ops::Range;

use crate::model::{Action, Name, Observe, Player, Spelling, Value, Witness};
use crate::syntax::{Program, Type};

pub struct Script<'a> {
    pub program: &'a Program,
    pub observe: Observe,
    pub witness: &'a Witness,
    pub turns: Vec<Turn<'a>>,
    /// By [`Name`].
    names: Vec<Named<'a>>,
    /// Spells P's names as the report does.
    pub spelling: Spelling,
}

pub struct Turn<'a> {
    pub heard: &'a Action,
    /// `None` at the end of the trace.
    pub reply: Option<&'a Action>,
    /// The continuation that this turn's code returns to: the paper's top_O.
    pub top: Option<Name>,
    /// The number of turns that this one is written inside.
    pub depth: usize,
    /// In a preorder of the tree, this turn and those inside it.
    extent: Range<usize>,
}

pub struct Named<'a> {
    /// The turn that introduces the name, unless it is an initial one.
    pub turn: Option<usize>,
    /// Its place among the leaves of the value that brought it. A continuation has none.
    pub leaf: Option<usize>,
    pub argument: &'a Type,
    /// For a function.
    pub result: Option<&'a Type>,
    /// For one of O's names, the turns that P starts with it.
    pub visits: Vec<usize>,
}

impl<'a> Script<'a> {
    pub fn new(program: &'a Program, observe: Observe, witness: &'a Witness) -> Option<Self> {
        let mut script = Self {
            program,
            observe,
            witness,
            turns: Vec::new(),
            names: Vec::new(),
            spelling: Spelling::default(),
        };
        script.introduce(None, &Type::Unit, Some(&program.ty));
        for ((_, ty), value) in program.free.iter().zip(&witness.trace.assignment) {
            script.introduce(None, ty, None);
            script.spelling.introduce_value(Player::O, value);
        }
        for (place, action) in witness.trace.actions.iter().enumerate() {
            let by = Player::at(place);
            let target = script.names.get(action.name.0 as usize)?;
            script.introduce(Some(place / 2), target.argument, target.result);
            if by == Player::P {
                script.start_turn(action, witness.trace.actions.get(place + 1));
            }
            script.spelling.introduce_action(by, action);
        }
        script.measure_extents();
        Some(script)
    }

    pub fn name(&self, name: Name) -> &Named<'a> {
        &self.names[name.0 as usize]
    }

    pub fn names(&self) -> impl Iterator<Item = Name> {
        (0..self.names.len() as u32).map(Name)
    }

    /// The turn that this one is written inside.
    pub fn parent(&self, turn: usize) -> Option<usize> {
        self.name(self.turns[turn].heard.name).turn
    }

    /// Whether one of P's names is in scope in this turn.
    pub fn sees(&self, turn: usize, name: Name) -> bool {
        let place = self.turns[turn].extent.start;
        let origin = self.name(name).turn;
        origin.is_some_and(|origin| self.turns[origin].extent.contains(&place))
    }

    /// The turn in which the other term does something else.
    pub fn parting(&self) -> usize {
        self.witness.parting / 2
    }

    /// The type of the code for one of O's names, or `None` if it ends the whole program.
    pub fn returns(&self, name: Name) -> Option<&'a Type> {
        let named = self.name(name);
        let top = || Some(self.name(self.turns[named.turn?].top?).argument);
        named.result.or_else(top)
    }

    fn start_turn(&mut self, heard: &'a Action, reply: Option<&'a Action>) {
        let named = &mut self.names[heard.name.0 as usize];
        named.visits.push(self.turns.len());
        let parent = named.turn.map(|parent| &self.turns[parent]);
        let cont = heard.kind.cont().copied();
        self.turns.push(Turn {
            heard,
            reply,
            top: cont.or(parent.and_then(|parent| parent.top)),
            depth: parent.map_or(0, |parent| parent.depth + 1),
            extent: 0..0,
        });
    }

    /// Adds the functions in a value of this type, and then a continuation if a result is awaited.
    fn introduce(&mut self, turn: Option<usize>, ty: &'a Type, awaited: Option<&'a Type>) {
        let named = |leaf, argument, result| Named {
            turn,
            leaf,
            argument,
            result,
            visits: Vec::new(),
        };
        for (leaf, ty) in leaf_types(ty).into_iter().enumerate() {
            if let Type::Fun(argument, result) = ty {
                self.names.push(named(Some(leaf), argument, Some(result)));
            }
        }
        self.names.extend(awaited.map(|ty| named(None, ty, None)));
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

/// The parts that a pattern can name: all that is not a tuple, from left to right.
pub fn leaves(value: &Value) -> Vec<&Value> {
    match value {
        Value::Tuple(items) => items.iter().flat_map(leaves).collect(),
        leaf => vec![leaf],
    }
}

fn leaf_types(ty: &Type) -> Vec<&Type> {
    match ty {
        Type::Tuple(parts) => parts.iter().flat_map(leaf_types).collect(),
        leaf => vec![leaf],
    }
}

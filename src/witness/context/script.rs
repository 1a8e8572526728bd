//! A trace as the context sees it: a tree of turns.
//!
//! Each of O's names is a piece of the context's code: a function's body, or what follows a call.
//! A turn is one visit to that code, from a P-action to O's reply. The names that the reply
//! introduces are written inside the turn, so the P-names in scope are exactly the visible ones.

use std::ops::Range;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::words::Words;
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
    pub words: Words<'a>,
    /// Numbers each way into a leaf, given as a shorter way, a constructor's name and a child's place.
    routes: IndexSet<(Option<usize>, &'a str, usize), FxBuildHasher>,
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
    /// The way to it inside that leaf, if that is a list or a variant. One pattern picks out all
    /// the functions that have the same route.
    pub route: Option<usize>,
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
            words: Words::new(program),
            routes: IndexSet::default(),
        };
        script.introduce_continuation(None, &program.ty);
        for ((_, ty), value) in program.free.iter().zip(&witness.trace.assignment) {
            script.introduce_functions(None, value, ty)?;
            script.spelling.introduce_value(Player::O, value);
        }
        for (place, action) in witness.trace.actions.iter().enumerate() {
            let by = Player::at(place);
            let target = script.names.get(action.name.0 as usize)?;
            let (turn, awaited) = (Some(place / 2), target.result);
            script.introduce_functions(turn, &action.value, target.argument)?;
            if let Some(ty) = awaited {
                script.introduce_continuation(turn, ty);
            }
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

    fn introduce_continuation(&mut self, turn: Option<usize>, argument: &'a Type) {
        self.names.push(Named {
            turn,
            leaf: None,
            route: None,
            argument,
            result: None,
            visits: Vec::new(),
        });
    }

    /// Adds the functions in a value, from left to right. Fails if it does not have the type.
    fn introduce_functions(
        &mut self,
        turn: Option<usize>,
        value: &'a Value,
        ty: &'a Type,
    ) -> Option<()> {
        if !holds_function(value) {
            return Some(());
        }
        let (mut waiting, mut leaves) = (vec![(value, ty, None)], 0);
        while let Some((value, ty, route)) = waiting.pop() {
            let is_in_leaf = route.is_some() || is_leaf(value);
            leaves += usize::from(route.is_none() && is_leaf(value));
            if let Type::Fun(argument, result) = ty {
                self.names.push(Named {
                    turn,
                    leaf: Some(leaves - 1),
                    route,
                    argument,
                    result: Some(result),
                    visits: Vec::new(),
                });
            }
            let constructor = match value {
                Value::Variant(name, _) => name,
                _ => "",
            };
            let older = waiting.len();
            for (at, child) in value.children().enumerate() {
                let route = is_in_leaf.then(|| self.routes.insert_full((route, constructor, at)).0);
                waiting.push((child, child_type(self.program, ty, value, at)?, route));
            }
            waiting[older..].reverse();
        }
        Some(())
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

/// The type of the child at this place in a value of this type.
pub fn child_type<'a, I, N>(
    program: &'a Program,
    ty: &'a Type,
    value: &Value<bool, I, N>,
    at: usize,
) -> Option<&'a Type> {
    match (ty, value) {
        (Type::List(item), _) => Some(item),
        (Type::Tuple(parts), _) => parts.get(at),
        (Type::Data(id), Value::Variant(constructor, _)) => {
            let instance = program.instance(*id);
            let mut constructors = program.constructors(instance.declaration).iter();
            let number = constructors.position(|each| each.name == *constructor)?;
            instance.parts.get(number)
        }
        (Type::Data(id), _) => program.instance(*id).parts.get(at),
        _ => None,
    }
}

/// The parts that every value of the type has, from left to right: all but tuples and records.
pub fn leaves(value: &Value) -> Vec<&Value> {
    let (mut found, mut waiting) = (Vec::new(), vec![value]);
    while let Some(part) = waiting.pop() {
        if is_leaf(part) {
            found.push(part);
        } else {
            waiting.extend(part.children().rev());
        }
    }
    found
}

fn is_leaf(value: &Value) -> bool {
    !matches!(value, Value::Tuple(_) | Value::Record(_))
}

pub fn holds_function(value: &Value) -> bool {
    value.functions().next().is_some()
}

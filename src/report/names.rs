//! The names that readers see: c0, c1, … for continuations, g1, … for P's functions and f1, … for
//! O's.

use rustc_hash::FxHashSet;

use crate::explore::{Player, SymbolicAction, SymbolicValue};
use crate::model::{AbstractValue, Action, Name, Witness};
use crate::syntax::Program;

pub struct Names<'p> {
    /// By [`Name`].
    shown: Vec<String>,
    /// The source names that free functions keep.
    kept: FxHashSet<&'p str>,
    /// The last number given to one of P's functions, and to one of O's.
    functions: [usize; 2],
    continuations: usize,
}

impl<'p> Names<'p> {
    /// For the witness's trace.
    pub fn of_trace(program: &'p Program, witness: &Witness) -> Self {
        Self::new(program, &witness.trace.assignment, &witness.trace.actions)
    }

    /// For what the other term does instead, which introduces names of its own.
    pub fn of_other_term(program: &'p Program, witness: &Witness) -> Self {
        let common = &witness.trace.actions[..witness.parting];
        let actions = common.iter().chain(&witness.instead);
        Self::new(program, &witness.trace.assignment, actions)
    }

    pub fn get(&self, name: Name) -> &str {
        &self.shown[name.0 as usize]
    }

    /// The action at a place in the trace, as readers see it.
    pub fn action(&self, place: usize, action: &Action) -> SymbolicAction {
        SymbolicAction {
            by: Player::at(place),
            name: self.get(action.name).into(),
            value: self.value(&action.value),
            cont: action.cont.map(|cont| self.get(cont).into()),
        }
    }

    pub fn value(&self, value: &AbstractValue) -> SymbolicValue {
        let each = |items: &[AbstractValue]| items.iter().map(|item| self.value(item)).collect();
        match value {
            AbstractValue::Unit => SymbolicValue::Unit,
            AbstractValue::Bool(truth) => SymbolicValue::Bool(truth.to_string()),
            AbstractValue::Int(n) => SymbolicValue::Int(n.to_string()),
            AbstractValue::Fun(name) => SymbolicValue::Fun(self.get(*name).into()),
            AbstractValue::Tuple(items) => SymbolicValue::Tuple(each(items)),
            AbstractValue::List(items) => SymbolicValue::List(each(items), None),
        }
    }

    fn new<'a>(
        program: &'p Program,
        assignment: &[AbstractValue],
        actions: impl IntoIterator<Item = &'a Action>,
    ) -> Self {
        let mut names = Self {
            shown: vec!["c0".into()],
            kept: FxHashSet::default(),
            functions: [0; 2],
            continuations: 0,
        };
        let free = program
            .free
            .iter()
            .zip(assignment)
            .map(|((var, _), value)| {
                let source = program.name(*var);
                let keeps = matches!(value, AbstractValue::Fun(_))
                    && !misleads(source)
                    && names.kept.insert(source);
                (keeps.then_some(source), value)
            });
        for (kept, value) in free.collect::<Vec<_>>() {
            match kept {
                Some(source) => names.shown.push(source.into()),
                None => names.introduce_functions(Player::O, value),
            }
        }
        for (place, action) in actions.into_iter().enumerate() {
            names.introduce_functions(Player::at(place), &action.value);
            if action.cont.is_some() {
                names.continuations += 1;
                names.shown.push(format!("c{}", names.continuations));
            }
        }
        names
    }

    fn introduce_functions(&mut self, owner: Player, value: &AbstractValue) {
        match value {
            AbstractValue::Fun(_) => {
                let name = self.fresh_function(owner);
                self.shown.push(name);
            }
            AbstractValue::Tuple(items) | AbstractValue::List(items) => {
                for item in items {
                    self.introduce_functions(owner, item);
                }
            }
            AbstractValue::Unit | AbstractValue::Bool(_) | AbstractValue::Int(_) => {}
        }
    }

    fn fresh_function(&mut self, owner: Player) -> String {
        let letter = if owner == Player::P { 'g' } else { 'f' };
        let count = &mut self.functions[owner as usize];
        loop {
            *count += 1;
            let name = format!("{letter}{count}");
            if !self.kept.contains(name.as_str()) {
                return name;
            }
        }
    }
}

/// Whether a free function's name would pass for a continuation or for one of P's functions.
fn misleads(source: &str) -> bool {
    let number = source.strip_prefix(['c', 'g']);
    number.is_some_and(|n| !n.is_empty() && n.bytes().all(|b| b.is_ascii_digit()))
}

//! How names are spelled for readers: c0, c1, … for continuations, g1, … for P's functions,
//! f1, … for O's, r1, … for cells and a1, … for abstract values. A free variable that stands for a
//! name keeps its own, unless that would mislead.

use std::convert::Infallible;

use dashu_int::IBig;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Action, Binding, Name, Player, TextAction, TextValue, Value};

/// The spelling of each name introduced so far.
#[derive(Clone)]
pub struct Spelling {
    /// By [`Name`].
    names: Vec<String>,
    /// The words that no fresh name may be.
    pub taken: FxHashSet<String>,
    /// The last number given after each letter.
    counts: FxHashMap<char, usize>,
}

/// Knows only the initial continuation.
impl Default for Spelling {
    fn default() -> Self {
        Self {
            names: vec!["c0".into()],
            taken: FxHashSet::from_iter(["c0".into()]),
            counts: FxHashMap::default(),
        }
    }
}

impl Spelling {
    pub fn get(&self, name: Name) -> &str {
        &self.names[name.0 as usize]
    }

    /// How many names have been introduced.
    pub fn count(&self) -> usize {
        self.names.len()
    }

    /// The greatest number that follows the letter in any name.
    pub fn last_number(&self, letter: char) -> u128 {
        let number = |name: &String| name.strip_prefix(letter)?.parse().ok();
        self.names.iter().filter_map(number).max().unwrap_or(0)
    }

    /// Sets a free variable's own name aside for it, and tells whether it may keep that name.
    /// Otherwise its name would start with `letter`.
    pub fn reserve(&mut self, variable: &str, letter: char) -> bool {
        (variable.starts_with(letter) || !passes_for_name(variable))
            && self.taken.insert(variable.into())
    }

    /// Spells the next name as this word.
    pub fn introduce(&mut self, word: String) -> &str {
        self.names.push(word);
        &self.names[self.names.len() - 1]
    }

    /// Spells the next name, which is a function of this player's.
    pub fn introduce_function(&mut self, owner: Player) -> &str {
        let word = self.fresh(if owner == Player::P { 'g' } else { 'f' });
        self.introduce(word)
    }

    /// Spells the next name, which is a continuation.
    pub fn introduce_continuation(&mut self) -> &str {
        let word = self.fresh('c');
        self.introduce(word)
    }

    /// Spells the names that a value introduces.
    pub fn introduce_value(&mut self, owner: Player, value: &Value) {
        for part in value.parts() {
            if let Some(letter) = self.new_letter(owner, part) {
                let word = self.fresh(letter);
                self.introduce(word);
            }
        }
    }

    /// The letter of the name that this value is, unless that has been introduced.
    pub fn new_letter(&self, owner: Player, value: &Value) -> Option<char> {
        let is_new = |name: &Name| name.0 as usize >= self.count();
        match value {
            Value::Fun(_) => Some(if owner == Player::P { 'g' } else { 'f' }),
            Value::Cont(_) => Some('c'),
            Value::Ref(name) if is_new(name) => Some('r'),
            Value::Abstract(name) if is_new(name) => Some('a'),
            _ => None,
        }
    }

    /// Spells the names that the contents of the shared cells introduce.
    pub fn introduce_heap(&mut self, owner: Player, heap: &[(Name, Value)]) {
        for (_, content) in heap {
            self.introduce_value(owner, content);
        }
    }

    /// Spells the names that an action introduces.
    pub fn introduce_action(&mut self, by: Player, action: &Action) {
        self.introduce_value(by, &action.value);
        if action.kind.cont().is_some() {
            self.introduce_continuation();
        }
        self.introduce_heap(by, &action.heap);
    }

    /// The letter with the next number that is free.
    pub fn fresh(&mut self, letter: char) -> String {
        let count = self.counts.entry(letter).or_default();
        loop {
            *count += 1;
            let word = format!("{letter}{count}");
            if !self.taken.contains(&word) {
                return word;
            }
        }
    }

    /// The action as readers see it, once its names are introduced.
    pub fn action(&self, action: &Action) -> TextAction {
        Action {
            name: self.get(action.name).into(),
            value: self.value(&action.value),
            kind: action.kind.map(|&cont| self.get(cont).into()),
            heap: self.heap(&action.heap),
        }
    }

    /// The shared cells as readers see them, once their names are introduced.
    pub fn heap(&self, heap: &[(Name, Value)]) -> Vec<Binding> {
        let cell = |(cell, content): &(Name, Value)| (self.get(*cell).into(), self.value(content));
        heap.iter().map(cell).collect()
    }

    /// The value as readers see it, once its names are introduced.
    pub fn value(&self, value: &Value) -> TextValue {
        let (name, unknown) = (|name: &Name| self.get(*name).into(), Infallible::to_string);
        value.map(bool::to_string, IBig::to_string, name, unknown)
    }
}

/// Whether the text looks like the name of a continuation or a function in a trace.
pub fn passes_for_name(text: &str) -> bool {
    let number = text.strip_prefix(['c', 'f', 'g']);
    number.is_some_and(|n| !n.is_empty() && n.bytes().all(|b| b.is_ascii_digit()))
}

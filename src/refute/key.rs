//! Keys under which positions with the same future are equal.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHashMap;

use crate::arith::{Atom, Cond, Sort, Subst};
use crate::lts::{Code, Flattener, Meaning, Position, Scope, Token};
use crate::trace::Name;

/// The position written out in full, so that unlike positions never collide.
#[derive(Default, PartialEq, Eq, Hash)]
pub struct Key(Vec<u8>);

impl Key {
    pub fn len(&self) -> usize {
        self.0.len()
    }
}

impl Hasher for Key {
    fn finish(&self) -> u64 {
        self.0.len() as u64
    }

    fn write(&mut self, bytes: &[u8]) {
        self.0.extend_from_slice(bytes);
    }

    fn write_u64(&mut self, mut n: u64) {
        while n >= 128 {
            self.0.push(n as u8 | 128);
            n >>= 7;
        }
        self.0.push(n as u8);
    }

    fn write_u32(&mut self, n: u32) {
        self.write_u64(n.into());
    }

    fn write_usize(&mut self, n: usize) {
        self.write_u64(n as u64);
    }

    fn write_isize(&mut self, n: isize) {
        self.write_u64(n as u64);
    }
}

/// The key, then the path's conditions that bear on the future, then the others.
/// `None` if the position is too large.
pub fn key(code: &Code, position: &Position) -> Option<(Key, Vec<Cond>, Vec<Cond>)> {
    let mut names = Names::default();
    let mut key = Key::default();
    position.sides.hash(&mut key);
    names.scope(&position.scope, &mut key);

    // Visiting one name can bring more into reach.
    let mut flattener = Flattener::new(code, &position.pair.heap, None);
    let (mut visited, mut tokens, mut slots) = (0, 0, 0);
    let mut scalars = Vec::new();
    while let Some(&name) = names.order.get(visited) {
        visited += 1;
        match position.meaning(name) {
            Meaning::O(scope) => names.scope(scope, &mut key),
            Meaning::P(tag, values) => {
                tag.hash(&mut key);
                for at in (0..2).filter(|&at| position.sides[at]) {
                    flattener.add(&values[at])?;
                }
            }
        }
        for token in &flattener.flat.tokens[tokens..] {
            token.hash(&mut key);
            if let Token::Slot(sort) = token {
                let term = &flattener.flat.slots[slots];
                slots += 1;
                match sort {
                    Sort::Name => names.number(Position::name_of(term)?).hash(&mut key),
                    _ => scalars.push(term.clone()),
                }
            }
        }
        tokens = flattener.flat.tokens.len();
    }

    let live: Vec<Atom> = scalars.iter().flat_map(|term| term.vars()).collect();
    let (linked, rest) = position.pair.path.partition(live.iter().copied());
    let mut renaming = FxHashMap::default();
    for var in live
        .into_iter()
        .chain(linked.iter().flat_map(|cond| cond.vars().to_vec()))
    {
        let fresh = Atom::var(renaming.len() as u32, var.sort());
        renaming.entry(var).or_insert_with(|| fresh.into());
    }
    let mut renaming: Subst = renaming.into_iter().collect();
    for term in &scalars {
        renaming.term(term).hash(&mut key);
    }
    let mut conds: Vec<Cond> = linked.iter().map(|&cond| renaming.cond(cond)).collect();
    conds.sort_unstable();
    conds.hash(&mut key);
    key.0.shrink_to_fit();
    Some((key, linked, rest))
}

/// Names in the order met.
#[derive(Default)]
struct Names {
    order: Vec<Name>,
    numbers: FxHashMap<Name, usize>,
}

impl Names {
    fn number(&mut self, name: Name) -> usize {
        *self.numbers.entry(name).or_insert_with(|| {
            self.order.push(name);
            self.order.len()
        })
    }

    fn scope(&mut self, scope: &Scope, key: &mut Key) {
        scope.view.len().hash(key);
        for &name in scope.view.iter() {
            self.number(name).hash(key);
        }
        scope.top.map(|top| self.number(top)).hash(key);
    }
}

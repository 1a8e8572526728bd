//! Keys under which positions with the same future are equal.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHashMap;

use super::pending::Pending;
use super::state::State;
use crate::logic::{Atom, Cond, Subst};
use crate::lts::{Code, Outlined, Position, Scope, Value};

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
pub fn key(code: &Code, state: &State) -> Option<(Key, Vec<Cond>, Vec<Cond>)> {
    let (position, mut scope) = (&state.position, state.position.scope.clone());
    let pending = state.pending.of(position);
    scope.top = scope.top.filter(|_| pending.is_none());
    let Pending { number, roots } = pending.cloned().unwrap_or_default();
    let Outlined {
        outline, scalars, ..
    } = with_records(code, position, &scope, roots.to_vec())?;
    let mut key = Key::default();
    (number, outline).hash(&mut key);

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
    let mut conds = renaming.conds(&linked);
    conds.sort_unstable();
    conds.hash(&mut key);
    key.0.shrink_to_fit();
    Some((key, linked, rest))
}

/// The outline, with each record of which it has a mutable field. O can pass that record again.
fn with_records(
    code: &Code,
    position: &Position,
    scope: &Scope,
    mut roots: Vec<Value>,
) -> Option<Outlined> {
    let mut others = Vec::from_iter(position.records());
    loop {
        let (outlined, count) = (
            Outlined::within(code, position, scope, &roots, None)?,
            roots.len(),
        );
        let is_reached = |field: &Value| {
            let name = field
                .as_name()
                .and_then(|(_, identity)| Position::name_of(identity));
            name.is_some_and(|name| outlined.names.contains(&name))
        };
        roots.extend(
            others
                .extract_if(.., |record| record.items().iter().any(is_reached))
                .cloned(),
        );
        if roots.len() == count {
            return Some(outlined);
        }
    }
}

//! Environments: persistent maps from variables to values.

use std::rc::Rc;

use super::value::{Value, ill_typed};
use crate::syntax::VarId;

/// A digital search tree: at depth d, bit d of the variable's number picks the branch. It is at
/// most 33 deep however many `let`s are nested, and a small one takes little room, which matters
/// when each of a million stack frames holds its own.
#[derive(Clone, Default)]
pub struct Env(Option<Rc<Node>>);

#[derive(Clone)]
struct Node {
    var: VarId,
    value: Value,
    branches: [Env; 2],
}

impl Env {
    pub fn get(&self, var: VarId) -> &Value {
        self.find(var).unwrap_or_else(|| ill_typed())
    }

    pub fn find(&self, var: VarId) -> Option<&Value> {
        let (mut tree, mut bits) = (self, var.0 as usize);
        while let Some(node) = &tree.0 {
            if node.var == var {
                return Some(&node.value);
            }
            (tree, bits) = (&node.branches[bits & 1], bits >> 1);
        }
        None
    }

    /// Its variables, less some that it shares with the other.
    pub fn variables_apart_from(&self, other: &Self) -> Vec<VarId> {
        let (mut found, mut waiting) = (Vec::new(), vec![(self, other)]);
        while let Some((own, other)) = waiting.pop() {
            let Some(node) = &own.0 else { continue };
            match &other.0 {
                Some(twin) if Rc::ptr_eq(node, twin) => continue,
                Some(twin) => waiting.extend(node.branches.iter().zip(&twin.branches)),
                None => waiting.extend(node.branches.iter().map(|branch| (branch, other))),
            }
            found.push(node.var);
        }
        found
    }

    /// Adds a variable. It is there already only if an alternative bound it and then failed.
    pub fn insert(&mut self, var: VarId, value: Value) {
        let (mut slot, mut bits) = (&mut self.0, var.0 as usize);
        while let Some(node) = slot {
            let node = Rc::make_mut(node);
            if node.var == var {
                node.value = value;
                return;
            }
            (slot, bits) = (&mut node.branches[bits & 1].0, bits >> 1);
        }
        let branches = Default::default();
        *slot = Some(Rc::new(Node {
            var,
            value,
            branches,
        }));
    }
}

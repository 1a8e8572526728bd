//! The symbolic machine's values, stacks and heap.

use std::rc::Rc;

use super::TypeId;
use crate::logic::{Cond, Sort, Term};

pub type Loc = u32;

/// The origin of a lost cell.
const LOST: u32 = u32::MAX;

/// What the machine computes with: the paper's values, and its evaluation contexts as stacks.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub enum Value {
    #[default]
    Unit,
    /// An integer, a boolean, a list of data, or the identity of an O-name.
    Scalar(Sort, Term),
    Loc(Loc),
    Node(Rc<Node>),
    /// Anything that the prover has chosen to forget. It can be copied, and nothing else: the
    /// machine is stuck at any question about it.
    Forgotten,
}

/// Every compound thing is a tag over values, so that one traversal serves for all.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Node {
    pub tag: Tag,
    pub items: Vec<Value>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Tag {
    Tuple,
    /// A head and a tail.
    Cons,
    /// The empty list of what is not data, such as closures. Any other is a scalar.
    Nil,
    /// A function's number, over the values it captured.
    Closure(u32),
    /// A stack: the registers of the call at this instruction, then the stack below.
    Frame(u32),
    /// A function name from O, over its identity. For `sight`, see the prover's `Discipline`.
    Function {
        ty: TypeId,
        sight: u8,
    },
    /// A continuation name from O, over its identity: the bottom of a stack.
    Continuation(TypeId),
    /// The bottom of the stack of a call that the prover summarises apart from its caller.
    Caller,
}

impl Tag {
    /// Whether such a node is data if its items are.
    pub fn is_data(self) -> bool {
        matches!(self, Self::Tuple | Self::Cons)
    }
}

/// Stacks and lists can be millions deep, too deep to drop by recursion.
impl Drop for Node {
    fn drop(&mut self) {
        let mut waiting = std::mem::take(&mut self.items);
        while let Some(value) = waiting.pop() {
            if let Value::Node(node) = value
                && let Some(mut node) = Rc::into_inner(node)
            {
                waiting.append(&mut node.items);
            }
        }
    }
}

impl Value {
    pub fn node(tag: Tag, items: Vec<Self>) -> Self {
        Self::Node(Rc::new(Node { tag, items }))
    }

    pub fn boolean(cond: Cond) -> Self {
        Self::Scalar(Sort::Bool, cond.into())
    }

    /// A function or a continuation of O's.
    pub fn name(tag: Tag, identity: Term) -> Self {
        Self::node(tag, vec![Self::Scalar(Sort::Name, identity)])
    }

    pub fn tag(&self) -> Option<Tag> {
        let Self::Node(node) = self else { return None };
        Some(node.tag)
    }

    pub fn items(&self) -> &[Self] {
        let Self::Node(node) = self else { return &[] };
        &node.items
    }

    pub fn term(&self) -> Option<&Term> {
        let Self::Scalar(_, term) = self else {
            return None;
        };
        Some(term)
    }

    pub fn loc(&self) -> Option<Loc> {
        let Self::Loc(loc) = self else { return None };
        Some(*loc)
    }

    /// The identity of an O-name.
    pub fn identity(&self) -> Option<&Term> {
        self.items().first()?.term()
    }

    /// What lies at the bottom of a stack.
    pub fn bottom(&self) -> &Self {
        self.frames()
            .last()
            .and_then(|(_, frame)| frame.items().last())
            .unwrap_or(self)
    }

    /// The frames of a stack from the top down, each with the place of its call.
    pub fn frames(&self) -> impl Iterator<Item = (u32, &Self)> {
        std::iter::successors(Some(self), |frame| frame.items().last()).map_while(|frame| {
            match frame.tag() {
                Some(Tag::Frame(place)) => Some((place, frame)),
                _ => None,
            }
        })
    }
}

#[derive(Clone, Debug)]
pub struct Cell {
    /// The instruction that made the cell, which gives it a name that users know.
    pub origin: u32,
    pub value: Value,
}

/// The cells of both terms. Neither term can reach the other's.
#[derive(Clone, Debug, Default)]
pub struct Heap(imbl::GenericVector<Rc<Cell>, imbl::shared_ptr::RcK>);

impl Heap {
    pub fn alloc(&mut self, origin: u32, value: Value) -> Loc {
        self.0.push_back(Rc::new(Cell { origin, value }));
        self.0.len() as Loc - 1
    }

    pub fn cell(&self, loc: Loc) -> &Cell {
        &self.0[loc as usize]
    }

    /// Writes to a cell. One that is lost stays so.
    pub fn set(&mut self, loc: Loc, value: Value) {
        if !self.is_lost(loc) {
            Rc::make_mut(&mut self.0[loc as usize]).value = value;
        }
    }

    /// Stops tracking a cell: its content is forgotten for good, and so is which cell it is.
    pub fn lose(&mut self, loc: Loc) {
        self.0[loc as usize] = Rc::new(Cell {
            origin: LOST,
            value: Value::Forgotten,
        });
    }

    /// A cell that is lost from the start.
    pub fn alloc_lost(&mut self) -> Loc {
        self.alloc(LOST, Value::Forgotten)
    }

    pub fn is_lost(&self, loc: Loc) -> bool {
        self.cell(loc).origin == LOST
    }
}

//! The symbolic machine's values and stacks.

use std::rc::Rc;

use super::{Loc, TypeId};
use crate::logic::{Cond, Datatype, Sort, Term};
use crate::syntax::DeclarationId;

/// The sight of a function from O that may see every level.
pub const FULL_SIGHT: u8 = u8::MAX;

/// What the machine computes with: the paper's values, and its evaluation contexts as stacks.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub enum Value {
    #[default]
    Unit,
    /// An integer, a boolean, a string, a list or variant as one term, or the identity of an O-name.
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
    /// A list, a variant or a record: the number of its constructor, over the fields.
    Data(Family, u32),
    /// Data from O that may hold functions, over the identity of a name and the unknown itself.
    /// Each function will have that name's scope.
    Unknown,
    /// A function's number, over the values it captured.
    Closure(u32),
    /// A stack: the registers of the call at this instruction, then the stack below.
    Frame(u32),
    /// Closures or frames of one kind, each of which holds the next at this place. See `chain.rs`.
    Chain(u32),
    /// A stack: the frames of many rounds of a recursion, then the stack below. The machine pauses
    /// before it returns into them, and `family` sets them out.
    Rounds,
    /// Pending continuations that are alike, over the stack of the top one. Only `family` sees these.
    Pending,
    /// A part of a chain's links that its list gives.
    Hole,
    /// A function or a continuation that O has passed, or a shared cell, over its identity. In a
    /// trace, also an abstract value. For `sight`, see the prover's `Discipline`.
    Named {
        ty: TypeId,
        sight: u8,
    },
    /// A continuation name from O, over its identity: the bottom of a stack.
    Continuation(TypeId),
    /// The bottom of the stack of a call that the prover summarises apart from its caller.
    Caller,
    /// An exception on its way down the stack.
    Raised,
    /// A local exception, over the cell that identifies it and its argument.
    Local,
    /// What a term's cell holds once it is shared: its name.
    Shared,
    /// A name that an action introduces, by its place among them. Only comparisons see these.
    Fresh(u32),
    /// A choice that O has yet to make.
    Wanted(TypeId),
    /// An abstract value that O has chosen. See [`Value::chosen`].
    Sides,
}

impl Tag {
    /// A name of this type that may see every level.
    pub fn named(ty: TypeId) -> Self {
        let sight = FULL_SIGHT;
        Self::Named { ty, sight }
    }

    pub fn named_type(self) -> Option<TypeId> {
        let Self::Named { ty, .. } = self else {
            return None;
        };
        Some(ty)
    }
}

/// The type of a list, a variant or a record, as far as it is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Family {
    Sorted(Datatype),
    /// One that holds cells, say. A list has no declaration.
    Unsorted(Option<DeclarationId>),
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

    pub fn string(text: &str) -> Self {
        Self::Scalar(Sort::Data(Datatype::string()), Term::string(text))
    }

    /// A function or a continuation of O's.
    pub fn name(tag: Tag, identity: Term) -> Self {
        Self::node(tag, vec![Self::Scalar(Sort::Name, identity)])
    }

    /// A name of this type that may see every level.
    pub fn named(ty: TypeId, identity: Term) -> Self {
        Self::name(Tag::named(ty), identity)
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

    /// The term that stands for data which is not a node of its own.
    pub fn datum(&self) -> Option<&Term> {
        match self.items() {
            [_, unknown] if self.tag() == Some(Tag::Unknown) => unknown.term(),
            _ => self.term(),
        }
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
        let mut stack = self;
        while let (Some(Tag::Frame(_) | Tag::Rounds | Tag::Pending), [.., below]) =
            (stack.tag(), stack.items())
        {
            stack = below;
        }
        stack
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

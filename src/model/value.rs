//! The paper's abstract values: data, with names in place of functions.
//!
//! Data nest to any depth, so nothing here recurses, and the usual traits are not derived.

use std::convert::Infallible;
use std::fmt::{self, Display};

use dashu_int::IBig;
use dashu_int::ops::{Abs, BitTest};

/// Names count up in the order of their introduction. 0 is the initial continuation. Then come the
/// new names in the assignment and in its heap, and for each action those in its value, left to
/// right, then its continuation, then those in its heap.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Name(pub u32);

/// What passes between a term and its context. It displays in the input language's syntax.
///
/// By default its leaves are constants, as the refuter finds them and the interpreter replays them.
pub enum Value<B = bool, I = IBig, N = Name, R = Infallible> {
    Unit,
    Bool(B),
    Int(I),
    /// A fresh name.
    Fun(N),
    /// A fresh name.
    Cont(N),
    /// A shared cell, which has the same name whenever it passes. So does a mutable field.
    Ref(N),
    /// A value of an abstract type, or an exception that only P can name. The name is fresh when P
    /// discloses it, and one of those when O passes it back.
    Abstract(N),
    Tuple(Vec<Self>),
    /// The first items, and what stands for the others unless there are none.
    List(Vec<Self>, Option<R>),
    String(String),
    /// A constructor or an exception, with its argument if it takes one. An exception that only O
    /// can name is `_` of an integer.
    Variant(String, Option<Box<Self>>),
    /// The fields, in the order declared.
    Record(Vec<(String, Self)>),
    /// What stands for a string, a variant or a record that is not known.
    Data(R),
}

/// A value as readers see it: expressions over O's unknowns, such as `2 * n1`, and spelled names.
pub type TextValue = Value<String, String, String, String>;

impl Value {
    /// The list of just these items.
    pub fn list(items: Vec<Self>) -> Self {
        Self::List(items, None)
    }

    /// The number of its parts, where an integer has one for each 32 bits, and a string for each 32
    /// bytes.
    pub fn size(&self) -> usize {
        let own = |part: &Self| match part {
            Self::Int(n) => 1 + n.bit_len() / 32,
            Self::String(text) => 1 + text.len() / 32,
            _ => 1,
        };
        self.parts().map(own).sum()
    }

    /// The sum of |n| over its integers.
    pub fn weight(&self) -> IBig {
        let own = |part: &Self| match part {
            Self::Int(n) => n.abs(),
            _ => IBig::ZERO,
        };
        self.parts().map(own).sum()
    }
}

impl<B, I, N, R> Value<B, I, N, R> {
    /// The values directly inside this one, in the order written.
    pub fn children(&self) -> impl DoubleEndedIterator<Item = &Self> {
        let (items, fields): (&[Self], &[(String, Self)]) = match self {
            Self::Tuple(items) | Self::List(items, _) => (items, &[]),
            Self::Variant(_, Some(argument)) => (std::slice::from_ref(argument), &[]),
            Self::Record(fields) => (&[], fields),
            Self::Unit
            | Self::Bool(_)
            | Self::Int(_)
            | Self::Fun(_)
            | Self::Cont(_)
            | Self::Ref(_)
            | Self::Abstract(_)
            | Self::String(_)
            | Self::Variant(_, None)
            | Self::Data(_) => (&[], &[]),
        };
        items.iter().chain(fields.iter().map(|field| &field.1))
    }

    /// The value and all those inside it, in the order written.
    pub fn parts(&self) -> impl Iterator<Item = &Self> {
        let (mut first, mut waiting) = (Some(self), Vec::new());
        std::iter::from_fn(move || {
            let next = first.take().or_else(|| waiting.pop())?;
            waiting.extend(next.children().rev());
            Some(next)
        })
    }

    /// The names of the functions in it, in the order written.
    pub fn functions(&self) -> impl Iterator<Item = &N> {
        self.parts().filter_map(|part| match part {
            Self::Fun(name) => Some(name),
            _ => None,
        })
    }

    /// The names of every kind in it, in the order written.
    pub fn names(&self) -> impl Iterator<Item = &N> {
        self.parts().filter_map(|part| match part {
            Self::Fun(name) | Self::Cont(name) | Self::Ref(name) | Self::Abstract(name) => {
                Some(name)
            }
            _ => None,
        })
    }

    /// The same data with other leaves, which are converted from the last to the first.
    pub fn map<C, J, M, S>(
        &self,
        truth: impl Fn(&B) -> C,
        integer: impl Fn(&I) -> J,
        mut name: impl FnMut(&N) -> M,
        unknown: impl Fn(&R) -> S,
    ) -> Value<C, J, M, S> {
        // Each part finds its children on top of `made`, the first one uppermost.
        let mut build = |part: &Self, made: &mut Vec<Value<C, J, M, S>>| {
            let children = made.drain(made.len() - part.children().count()..);
            let mut children = children.rev();
            match part {
                Self::Unit => Value::Unit,
                Self::Bool(leaf) => Value::Bool(truth(leaf)),
                Self::Int(leaf) => Value::Int(integer(leaf)),
                Self::Fun(leaf) => Value::Fun(name(leaf)),
                Self::Cont(leaf) => Value::Cont(name(leaf)),
                Self::Ref(leaf) => Value::Ref(name(leaf)),
                Self::Abstract(leaf) => Value::Abstract(name(leaf)),
                Self::String(text) => Value::String(text.clone()),
                Self::Data(leaf) => Value::Data(unknown(leaf)),
                Self::Tuple(_) => Value::Tuple(children.collect()),
                Self::List(_, rest) => Value::List(children.collect(), rest.as_ref().map(&unknown)),
                Self::Variant(constructor, _) => {
                    Value::Variant(constructor.clone(), children.next().map(Box::new))
                }
                Self::Record(fields) => {
                    let names = fields.iter().map(|field| field.0.clone());
                    Value::Record(names.zip(children).collect())
                }
            }
        };
        let mut made = Vec::new();
        for part in Vec::from_iter(self.parts().skip(1)).into_iter().rev() {
            let next = build(part, &mut made);
            made.push(next);
        }
        build(self, &mut made)
    }

    fn give_up_children(&mut self, to: &mut Vec<Self>) {
        match self {
            Self::Tuple(items) | Self::List(items, _) => to.append(items),
            Self::Variant(_, argument) => to.extend(argument.take().map(|inner| *inner)),
            Self::Record(fields) => to.extend(fields.drain(..).map(|field| field.1)),
            Self::Unit
            | Self::Bool(_)
            | Self::Int(_)
            | Self::Fun(_)
            | Self::Cont(_)
            | Self::Ref(_)
            | Self::Abstract(_)
            | Self::String(_)
            | Self::Data(_) => {}
        }
    }
}

impl<B: PartialEq, I: PartialEq, N: PartialEq, R: PartialEq> Value<B, I, N, R> {
    /// Whether the two are equal but for their children, of which they have as many.
    pub fn has_head_of(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Unit, Self::Unit) => true,
            (Self::Bool(a), Self::Bool(b)) => a == b,
            (Self::Int(a), Self::Int(b)) => a == b,
            (Self::Fun(a), Self::Fun(b))
            | (Self::Cont(a), Self::Cont(b))
            | (Self::Ref(a), Self::Ref(b))
            | (Self::Abstract(a), Self::Abstract(b)) => a == b,
            (Self::String(a), Self::String(b)) => a == b,
            (Self::Data(a), Self::Data(b)) => a == b,
            (Self::Tuple(a), Self::Tuple(b)) => a.len() == b.len(),
            (Self::List(a, r), Self::List(b, s)) => a.len() == b.len() && r == s,
            (Self::Variant(c, a), Self::Variant(d, b)) => c == d && a.is_some() == b.is_some(),
            (Self::Record(a), Self::Record(b)) => {
                (a.iter().map(|field| &field.0)).eq(b.iter().map(|field| &field.0))
            }
            _ => false,
        }
    }
}

impl<B: PartialEq, I: PartialEq, N: PartialEq, R: PartialEq> PartialEq for Value<B, I, N, R> {
    fn eq(&self, other: &Self) -> bool {
        (self.parts().zip(other.parts())).all(|(a, b)| a.has_head_of(b))
    }
}

impl<B: Eq, I: Eq, N: Eq, R: Eq> Eq for Value<B, I, N, R> {}

impl<B: Clone, I: Clone, N: Clone, R: Clone> Clone for Value<B, I, N, R> {
    fn clone(&self) -> Self {
        self.map(B::clone, I::clone, N::clone, R::clone)
    }
}

impl<B, I, N, R> Drop for Value<B, I, N, R> {
    fn drop(&mut self) {
        let mut waiting = Vec::new();
        self.give_up_children(&mut waiting);
        while let Some(mut next) = waiting.pop() {
            next.give_up_children(&mut waiting);
        }
    }
}

impl Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "#{}", self.0)
    }
}

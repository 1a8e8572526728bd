//! Run-time values and evaluation contexts.

use std::rc::Rc;

use dashu_int::IBig;

use super::env::Env;
use super::shared::{List, Shared};
use crate::model::Name;
use crate::syntax::{ConstructorId, DeclarationId, ExprId, VarId};

#[derive(Clone)]
pub enum Value {
    Unit,
    Bool(bool),
    Int(IBig),
    String(Rc<str>),
    /// A tuple, or the fields of a record of this declaration.
    Tuple(Option<DeclarationId>, Shared<Vec<Value>>),
    Variant(ConstructorId, Option<Shared<Value>>),
    /// A local exception: the variable that names it, then the cell that identifies it and its
    /// argument.
    Exception(VarId, Shared<(usize, Value)>),
    List(List<Value>),
    /// A place in the heap.
    Location(usize),
    Closure(Shared<(ExprId, Env)>),
    /// One function of a `let rec … and`, by its place there.
    Member(Shared<(ExprId, Env)>, usize),
    /// One of O's functions.
    Name(Name),
    Continuation(Continuation),
}

/// An evaluation context, and the continuation name that its result goes to.
#[derive(Clone)]
pub struct Continuation {
    pub frames: List<Frame>,
    pub root: Name,
}

/// An expression that waits for the value of one of its parts.
#[derive(Clone)]
pub enum Frame {
    /// It waits for its first part. If it is a `try`, it also waits for an exception.
    First(ExprId, Env),
    /// A binary operator has this left operand and waits for the right one.
    Second(ExprId, Value),
    /// A match has this subject, and waits for the guard of an arm. The environments are the
    /// match's own and the arm's.
    Guard(ExprId, usize, Shared<(Value, Env, Env)>),
    /// A tuple or a record has this many components, kept last first, and waits for the next.
    Component(ExprId, Env, usize, List<Value>),
    /// The frames that this many rounds of a loop have left. Only a replay that leaps makes one.
    Pile(Shared<(IBig, Rounds)>),
}

/// The frames of a loop's first rounds. Those of each round are kept topmost first.
pub type Rounds = Rc<[Vec<Frame>]>;

impl Continuation {
    /// The empty evaluation context.
    pub fn to(root: Name) -> Self {
        let frames = List::EMPTY;
        Self { frames, root }
    }
}

impl Value {
    /// The place in the heap that a location stands for.
    pub fn place(&self) -> usize {
        let Self::Location(place) = self else {
            ill_typed()
        };
        *place
    }
}

/// Inference has checked the terms, and the LTS checks each value that O supplies.
pub fn ill_typed() -> ! {
    unreachable!("a well-typed term does not get stuck")
}

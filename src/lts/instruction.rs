//! The instructions of the register code.

use std::ops::Range;

use dashu_int::IBig;

use super::TypeId;
use crate::syntax::{BinaryOp, DeclarationId, UnaryOp};

pub(super) type Reg = u32;

#[derive(Clone, Debug)]
pub(super) enum Operand {
    Reg(Reg),
    /// Captured values fill the registers from the far end.
    Captured(u32),
    /// A function of the running one's `let rec … and`, by its place in `Code::members`. They all
    /// capture the same values.
    Member(u32),
    Unit,
    Bool(bool),
    Int(IBig),
    String(String),
}

/// A constructor in the code.
#[derive(Clone, Copy, Debug)]
pub(super) struct Maker {
    /// A list has none.
    pub declaration: Option<DeclarationId>,
    /// Unless it could not cross the boundary, or varies.
    pub ty: Option<TypeId>,
    pub number: u32,
}

/// Jumps only go forwards.
#[derive(Debug)]
pub(super) enum Instr {
    Move(Reg, Operand),
    Unary(Reg, UnaryOp, Operand),
    Binary(Reg, BinaryOp, [Operand; 2]),
    /// Whether the constructor with this number built the operand.
    Is(Reg, Operand, u32),
    Tuple(Reg, Vec<Operand>),
    Construct(Reg, Maker, Vec<Operand>),
    Closure(Reg, u32, Vec<Operand>),
    Branch {
        test: Operand,
        otherwise: u32,
    },
    /// Puts the fields in registers, if the constructor with this number built the subject.
    Match {
        subject: Operand,
        constructor: u32,
        fields: Range<Reg>,
        otherwise: u32,
    },
    /// A local exception, from the cell that identifies it and its argument.
    Local(Reg, Vec<Operand>),
    /// Puts the argument in a register, if the subject is the local exception of this cell.
    MatchLocal {
        subject: Operand,
        identity: Operand,
        to: Reg,
        otherwise: u32,
    },
    Jump(u32),
    /// Without `to`, a tail call or a throw. Without `argument`, a callcc.
    Call {
        to: Option<Reg>,
        function: Operand,
        argument: Option<Operand>,
        /// The `Catch` for what the call raises.
        handler: Option<u32>,
    },
    /// Says where a handler gets its exception. The handler starts at the next instruction.
    Catch(Reg),
    Return(Operand),
    /// Raises to the caller.
    Raise(Operand),
    Diverge,
}

impl Instr {
    /// Where it may jump to.
    pub(super) fn target(&self) -> Option<u32> {
        let (Self::Jump(to)
        | Self::Branch { otherwise: to, .. }
        | Self::Match { otherwise: to, .. }
        | Self::MatchLocal { otherwise: to, .. }
        | Self::Call {
            handler: Some(to), ..
        }) = self
        else {
            return None;
        };
        Some(*to)
    }

    pub(super) fn target_mut(&mut self) -> Option<&mut u32> {
        let (Self::Jump(to)
        | Self::Branch { otherwise: to, .. }
        | Self::Match { otherwise: to, .. }
        | Self::MatchLocal { otherwise: to, .. }
        | Self::Call {
            handler: Some(to), ..
        }) = self
        else {
            return None;
        };
        Some(to)
    }

    /// Whether the next instruction can come after it.
    pub(super) fn may_go_on(&self) -> bool {
        !matches!(
            self,
            Self::Jump(_)
                | Self::Call { to: None, .. }
                | Self::Return(_)
                | Self::Raise(_)
                | Self::Diverge
        )
    }

    pub(super) fn written(&self) -> Range<Reg> {
        match *self {
            Self::Move(to, _)
            | Self::Unary(to, ..)
            | Self::Binary(to, ..)
            | Self::Is(to, ..)
            | Self::Tuple(to, _)
            | Self::Construct(to, ..)
            | Self::Closure(to, ..)
            | Self::Local(to, _)
            | Self::MatchLocal { to, .. }
            | Self::Catch(to)
            | Self::Call { to: Some(to), .. } => to..to + 1,
            Self::Match { ref fields, .. } => fields.clone(),
            Self::Branch { .. }
            | Self::Jump(_)
            | Self::Call { to: None, .. }
            | Self::Return(_)
            | Self::Raise(_)
            | Self::Diverge => 0..0,
        }
    }

    pub(super) fn read(&self) -> Vec<&Operand> {
        match self {
            Self::Move(_, operand)
            | Self::Unary(_, _, operand)
            | Self::Is(_, operand, _)
            | Self::Branch { test: operand, .. }
            | Self::Match {
                subject: operand, ..
            }
            | Self::Return(operand)
            | Self::Raise(operand) => vec![operand],
            Self::MatchLocal {
                subject, identity, ..
            } => vec![subject, identity],
            Self::Binary(_, _, operands) => operands.iter().collect(),
            Self::Tuple(_, operands)
            | Self::Local(_, operands)
            | Self::Construct(_, _, operands)
            | Self::Closure(_, _, operands) => operands.iter().collect(),
            Self::Call {
                function, argument, ..
            } => [function].into_iter().chain(argument).collect(),
            Self::Jump(_) | Self::Catch(_) | Self::Diverge => Vec::new(),
        }
    }
}

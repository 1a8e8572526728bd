//! The library's functions that are written out where they are called.

use dashu_int::IBig;

use crate::syntax::error::{Fault, Span};
use crate::syntax::surface::{Argument, Kind, NodeId, Tree};
use crate::syntax::types::Head;
use crate::syntax::written::Name;
use crate::syntax::{BinaryOp, Label, UnaryOp, literal};

/// The bits of OCaml's integers.
const INT_SIZE: usize = 63;

#[derive(Clone, Copy, PartialEq)]
pub enum Primitive {
    Unary(UnaryOp),
    Binary(BinaryOp),
    Identity(BinaryOp),
    Compare,
    /// `compare a b = 0`.
    Same,
    AndThen,
    OrElse,
    /// `@@`.
    Apply,
    /// `|>`.
    Pipe,
    Code,
    Character,
    ShiftLeft,
    ShiftRight,
    ShiftRightLogical,
    Mask,
    /// The `err` of a client.
    Err,
}

impl Primitive {
    /// The one that the library's `external` means by this name.
    pub fn named(name: &str) -> Option<Self> {
        use BinaryOp::*;
        Some(match name {
            "neg" => Self::Unary(UnaryOp::Neg),
            "not" => Self::Unary(UnaryOp::Not),
            "ref" => Self::Unary(UnaryOp::Ref),
            "!" => Self::Unary(UnaryOp::Deref),
            "raise" => Self::Unary(UnaryOp::Raise),
            "fst" => Self::Unary(UnaryOp::Project(0)),
            "snd" => Self::Unary(UnaryOp::Project(1)),
            "+" => Self::Binary(Add),
            "-" => Self::Binary(Sub),
            "*" => Self::Binary(Mul),
            "/" => Self::Binary(Div),
            "mod" => Self::Binary(Mod),
            "<" => Self::Binary(Less),
            "<=" => Self::Binary(LessEq),
            ">" => Self::Binary(Greater),
            ">=" => Self::Binary(GreaterEq),
            "=" => Self::Binary(Equal),
            "<>" => Self::Binary(NotEqual),
            ":=" => Self::Binary(Assign),
            "==" => Self::Identity(Equal),
            "!=" => Self::Identity(NotEqual),
            "compare" => Self::Compare,
            "same" => Self::Same,
            "&&" => Self::AndThen,
            "||" => Self::OrElse,
            "@@" => Self::Apply,
            "|>" => Self::Pipe,
            "code" => Self::Code,
            "character" => Self::Character,
            "lsl" => Self::ShiftLeft,
            "asr" => Self::ShiftRight,
            "lsr" => Self::ShiftRightLogical,
            "land" => Self::Mask,
            _ => return None,
        })
    }

    pub fn arity(self) -> usize {
        match self {
            Self::Unary(_) | Self::Code | Self::Character | Self::Err => 1,
            _ => 2,
        }
    }

    /// The call with as many operands as its arity.
    pub fn call(self, tree: &mut Tree, operands: &[NodeId], span: Span) -> Result<NodeId, Fault> {
        let (first, last) = (operands[0], operands[operands.len() - 1]);
        let apply = |function, value| {
            let label = Label::None;
            Kind::Call(function, vec![Argument { label, value }])
        };
        let kind = match self {
            Self::Unary(op) => Kind::Unary(op, first),
            Self::Binary(op) => Kind::Binary(op, first, last),
            Self::Identity(op) => Kind::Identity(op, first, last),
            Self::Compare => Kind::Compare(first, last),
            Self::Same => Kind::Same(first, last),
            Self::AndThen => return Ok(tree.and_then(first, last)),
            Self::OrElse => return Ok(tree.or_else(first, last)),
            Self::Apply => apply(first, last),
            Self::Pipe if matches!(tree[last].kind, Kind::Fun { .. }) => Kind::Piped(first, last),
            Self::Pipe => apply(last, first),
            Self::Code => return Ok(retype(tree, first, [Head::Char, Head::Int])),
            Self::Character => return Ok(retype(tree, first, [Head::Int, Head::Char])),
            Self::ShiftLeft | Self::ShiftRight | Self::ShiftRightLogical => {
                return self.shift(tree, first, last, span);
            }
            Self::Mask => mask(tree, first, last, span)?,
            Self::Err => apply(tree.mention(Name::Variable("err"), span), first),
        };
        Ok(tree.add(span, kind))
    }

    fn shift(
        self,
        tree: &mut Tree,
        value: NodeId,
        by: NodeId,
        span: Span,
    ) -> Result<NodeId, Fault> {
        let count = constant(tree, by).and_then(|n| usize::try_from(n).ok());
        let count = (count.filter(|&count| count < INT_SIZE))
            .ok_or_else(|| span.fault("shifts are supported only by a literal from 0 to 62"))?;
        let by_power = |tree: &mut Tree, op, value, bits: usize| {
            tree.add(span, Kind::ByConstant(op, value, IBig::ONE << bits))
        };
        if self == Self::ShiftLeft {
            return Ok(by_power(tree, BinaryOp::Mul, value, count));
        } else if self == Self::ShiftRight || count == 0 {
            return Ok(by_power(tree, BinaryOp::Div, value, count));
        }
        // Zeros come in where `asr` would have copied the sign.
        let name = Name::Hidden("shifted");
        let (signed, zero) = (tree.mention(name, span), tree.add(span, Kind::Int("0")));
        let is_negative = tree.add(span, Kind::Binary(BinaryOp::Less, signed, zero));
        // The power itself may be just too large for OCaml.
        let negated = -(IBig::ONE << (INT_SIZE - count));
        let unsigned = tree.add(span, Kind::ByConstant(BinaryOp::Sub, signed, negated));
        let body = tree.add(span, Kind::If(is_negative, unsigned, Some(signed)));
        let shifted = by_power(tree, BinaryOp::Div, value, count);
        Ok(tree.define(name, shifted, body, span))
    }
}

fn constant(tree: &Tree, node: NodeId) -> Option<IBig> {
    match tree[node].kind {
        Kind::Int(digits) => literal::integer(digits),
        _ => None,
    }
}

fn retype(tree: &mut Tree, value: NodeId, [from, to]: [Head; 2]) -> NodeId {
    let value = tree.demand(value, from);
    let retyped = tree.add(tree[value].span, Kind::Retyped(value));
    tree.demand(retyped, to)
}

/// `land`, if one operand is a literal that keeps just the lowest bits.
fn mask<'s>(tree: &Tree, left: NodeId, right: NodeId, span: Span) -> Result<Kind<'s>, Fault> {
    let remainder = |(value, mask)| {
        let modulus = u64::try_from(constant(tree, mask)? + 1).ok();
        let modulus = modulus.filter(|modulus| modulus.is_power_of_two())?;
        Some(Kind::ByConstant(BinaryOp::Mod, value, modulus.into()))
    };
    let cause =
        "`land` is supported only with a literal that keeps the lowest bits, such as 1 or 0xff";
    ([(left, right), (right, left)]
        .into_iter()
        .find_map(remainder))
    .ok_or_else(|| span.fault(cause))
}

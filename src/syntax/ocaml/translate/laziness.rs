//! `lazy`, in expressions and in patterns.
//!
//! When OCaml forces a pattern that is inside another depends on how it compiles the match. So only
//! an outermost one is supported.

use super::Translator;
use crate::syntax::error::Fault;
use crate::syntax::ocaml::grammar::Node;
use crate::syntax::surface::{Kind, NodeId};
use crate::syntax::written::{Pattern, PatternKind};
use crate::syntax::{Label, UnaryOp};

/// The `p` of `lazy p`.
pub fn under_lazy(pattern: Node) -> Option<Node> {
    let pattern = pattern.bare();
    pattern
        .optional("pattern")
        .filter(|_| pattern.kind() == "lazy_pattern")
}

impl<'s> Translator<'s> {
    /// `lazy e`. OCaml does not suspend a constant, a variable or a function, as `Lazy.is_val` shows.
    pub(super) fn suspension(&mut self, node: Node<'s>) -> Result<NodeId, Fault> {
        use Kind::*;
        let (span, written) = (node.span(), node.field("expression")?);
        let mut value = self.expression(written)?;
        let is_ready = match self.tree[self.tree.bare(value)].kind {
            Unit
            | Bool(_)
            | Int(_)
            | Char(_)
            | String(_)
            | Nil
            | Name(_)
            | Fun { .. }
            | Constructor(_, None) => true,
            Unary(UnaryOp::Neg, size) => {
                matches!(self.tree[size].kind, Int(_)) && written.bare().kind() == "sign_expression"
            }
            _ => false,
        };
        if !is_ready {
            value = self.lambda(
                Label::None,
                Pattern::leaf(PatternKind::Unit, span),
                value,
                span,
            );
        }
        let name = if is_ready {
            "Lazy.from_val"
        } else {
            "Lazy.from_fun"
        };
        self.call_library(name, value)
    }

    pub(super) fn force(&mut self, value: NodeId) -> Result<NodeId, Fault> {
        self.call_library("Lazy.force", value)
    }
}

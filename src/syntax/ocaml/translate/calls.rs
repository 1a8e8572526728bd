//! Variables, operators and calls.

use super::{Translator, literals, unusable};
use crate::syntax::error::{Fault, Span};
use crate::syntax::ocaml::grammar::{Node, Path};
use crate::syntax::ocaml::primitives::Primitive;
use crate::syntax::ocaml::refusals::FLOATS;
use crate::syntax::ocaml::scope::{Meaning, Space};
use crate::syntax::surface::{Argument, Kind, NodeId};
use crate::syntax::written::{Name, Pattern};
use crate::syntax::{Label, UnaryOp};

impl<'s> Translator<'s> {
    /// The value whose name or path this node is.
    pub(super) fn variable(&mut self, node: Node<'s>) -> Result<NodeId, Fault> {
        self.value(self.meaning(Space::Value, node), node.text(), node.span())
    }

    /// A use of a value, which is written as `text`.
    pub(super) fn value(
        &mut self,
        meaning: Meaning,
        text: &str,
        span: Span,
    ) -> Result<NodeId, Fault> {
        match meaning {
            Meaning::Defined(number) => {
                self.mark(number, span);
                Ok(self
                    .tree
                    .mention(Name::Numbered(self.name_of(number), number), span))
            }
            Meaning::Primitive(primitive) => {
                let names = Vec::from_iter(
                    ["a", "b"]
                        .into_iter()
                        .take(primitive.arity())
                        .map(|it| self.temporary(it)),
                );
                let operands =
                    Vec::from_iter(names.iter().map(|&name| self.tree.mention(name, span)));
                let body = primitive.call(&mut self.tree, &operands, span)?;
                let params = names.into_iter().map(|name| Pattern::name(name, span));
                Ok(self.tree.function(span.start, None, params.collect(), body))
            }
            _ => Err(unusable(&meaning, text, span)),
        }
    }

    /// A call of the operator at this node.
    pub(super) fn operate(
        &mut self,
        operator: Node<'s>,
        operands: &[NodeId],
        span: Span,
    ) -> Result<NodeId, Fault> {
        let callee = (
            self.meaning(Space::Value, operator),
            operator.text(),
            operator.span(),
        );
        self.call(callee, plain(operands), span)
    }

    /// A primitive that has all its operands is written out. Only then are `&&` and `||` lazy.
    fn call(
        &mut self,
        (meaning, text, place): (Meaning, &str, Span),
        mut arguments: Vec<Argument<'s>>,
        span: Span,
    ) -> Result<NodeId, Fault> {
        let is_saturated = |primitive: Primitive| {
            let operands = arguments.get(..primitive.arity());
            operands.is_some_and(|operands| operands.iter().all(|it| it.label == Label::None))
        };
        let function = match meaning {
            Meaning::Primitive(primitive) if is_saturated(primitive) => {
                let operands =
                    Vec::from_iter(arguments.drain(..primitive.arity()).map(|it| it.value));
                primitive.call(&mut self.tree, &operands, span)?
            }
            _ => self.value(meaning, text, place)?,
        };
        Ok(match arguments.is_empty() {
            true => function,
            false => self.tree.add(span, Kind::Call(function, arguments)),
        })
    }

    pub(super) fn application(&mut self, node: Node<'s>) -> Result<NodeId, Fault> {
        let (span, parts, callee) = (node.span(), node.parts(), node.first()?.bare());
        if callee.kind() == "constructor_path" {
            return self.construction(node, callee, &parts[1..]);
        } else if callee.kind() == "value_path" {
            let meaning = self.meaning(Space::Value, callee);
            if let Meaning::Refused(_) = meaning {
                return Err(unusable(&meaning, callee.text(), callee.span()));
            }
            let arguments = self.arguments(&parts[1..])?;
            return self.call((meaning, callee.text(), callee.span()), arguments, span);
        }
        let (function, arguments) = (self.expression(callee)?, self.arguments(&parts[1..])?);
        Ok(self.tree.add(span, Kind::Call(function, arguments)))
    }

    fn construction(
        &mut self,
        node: Node<'s>,
        path: Node<'s>,
        arguments: &[Node<'s>],
    ) -> Result<NodeId, Fault> {
        let (name, &[argument]) = (self.constructor(path)?, arguments) else {
            return Err(node
                .span()
                .fault("a constructor takes one argument, which may be a tuple"));
        };
        let value = self.expression(argument)?;
        let holds_place = self.holds_place(name);
        if holds_place && !self.tree[value].is_value {
            return Err(argument.refuse("computed places for a failure"));
        }
        Ok(self.tree.add(
            node.span(),
            Kind::Constructor(name, (!holds_place).then_some(value)),
        ))
    }

    fn arguments(&mut self, nodes: &[Node<'s>]) -> Result<Vec<Argument<'s>>, Fault> {
        let argument = |&node: &Node<'s>| {
            let Some(name) = node
                .part("label_name")
                .filter(|_| node.kind() == "labeled_argument")
            else {
                let (label, value) = (Label::None, self.expression(node)?);
                return Ok(Argument { label, value });
            };
            let value = match node.optional("expression") {
                Some(value) => self.expression(value)?,
                None => self.variable(name)?,
            };
            let (label, ty) = (
                Label::new(name.text(), node.has("?")),
                self.annotation_of(node)?,
            );
            let value = self.tree.annotate(value, ty);
            Ok(Argument { label, value })
        };
        nodes.iter().map(argument).collect()
    }

    /// `-e` or `+e`. Before a number the sign is part of the literal.
    pub(super) fn signed(&mut self, node: Node<'s>) -> Result<NodeId, Fault> {
        let (span, operand) = (node.span(), node.field("expression")?);
        let name = match node.field("operator")?.text() {
            "-" => "~-",
            "+" => "~+",
            _ => return Err(node.refuse(FLOATS)),
        };
        if let number = operand.bare()
            && number.kind() == "number"
        {
            literals::integer(node, number.text(), name == "~-")?;
            let size = self.tree.add(span, Kind::Int(number.text()));
            return Ok(if name == "~-" {
                self.tree.add(span, Kind::Unary(UnaryOp::Neg, size))
            } else {
                size
            });
        }
        let operand = self.expression(operand)?;
        self.call(
            (self.scope.get(Space::Value, name), name, span),
            plain(&[operand]),
            span,
        )
    }

    /// A call that a derived form makes.
    pub(super) fn call_library(&mut self, name: &'s str, value: NodeId) -> Result<NodeId, Fault> {
        let (outline, span) = (self.outline, self.tree[value].span);
        let meaning = outline.find(&outline.library, Space::Value, &Path::of(name));
        self.call((meaning, name, span), plain(&[value]), span)
    }
}

fn plain<'s>(values: &[NodeId]) -> Vec<Argument<'s>> {
    let label = Label::None;
    values
        .iter()
        .map(|&value| Argument { label, value })
        .collect()
}

//! Each form of expression.

use super::{Translator, literals};
use crate::syntax::derived::ForLoop;
use crate::syntax::error::Fault;
use crate::syntax::ocaml::grammar::Node;
use crate::syntax::ocaml::scope::Space;
use crate::syntax::surface::{Kind, NodeId};
use crate::syntax::written::{Name, Pattern, PatternKind};
use crate::syntax::{BinaryOp, UnaryOp, limits};

impl<'s> Translator<'s> {
    /// Whatever it brings into scope ends with it.
    pub(super) fn expression(&mut self, node: Node<'s>) -> Result<NodeId, Fault> {
        if self.depth > limits::EXPR_DEPTH {
            return Err(node.span().fault(limits::too_deep()));
        }
        let outer = self.scope.clone();
        self.depth += 1;
        let expression = limits::with_stack(|| self.form(node.bare()));
        self.depth -= 1;
        self.scope = outer;
        expression
    }

    fn expressions(&mut self, nodes: Vec<Node<'s>>) -> Result<Vec<NodeId>, Fault> {
        nodes
            .into_iter()
            .map(|node| self.expression(node))
            .collect()
    }

    /// The expression that the grammar gives this name.
    fn part(&mut self, node: Node<'s>, field: &str) -> Result<NodeId, Fault> {
        self.expression(node.field(field)?)
    }

    fn form(&mut self, node: Node<'s>) -> Result<NodeId, Fault> {
        let span = node.span();
        let kind = match node.kind() {
            _ if node.is_extended() => return Err(node.unsupported()),
            "unit" => Kind::Unit,
            "boolean" => Kind::Bool(node.text() == "true"),
            "empty_list" => Kind::Nil,
            "number" => {
                literals::integer(node, node.text(), false).map(|_| Kind::Int(node.text()))?
            }
            "character" => Kind::Char(literals::character(node)?),
            "string" | "quoted_string" => Kind::String(literals::string(node)?),
            "constructor_path" => Kind::Constructor(self.constructor(node)?, None),
            "refutation_case" => Kind::Diverge,
            "tuple_expression" => Kind::Tuple(self.expressions(node.flat_parts())?),
            "cons_expression" => Kind::Binary(
                BinaryOp::Cons,
                self.part(node, "left")?,
                self.part(node, "right")?,
            ),
            "try_expression" => Kind::Try(self.part(node, "expression")?, self.arms(node)?),
            "if_expression" => self.conditional(node)?,
            "record_expression" => self.record(node)?,
            "field_get_expression" => self.field(node, None)?,
            "set_expression" => self.field(node.first()?, Some(node.field("body")?))?,
            _ => return self.derived_form(node),
        };
        Ok(self.tree.add(span, kind))
    }

    fn derived_form(&mut self, node: Node<'s>) -> Result<NodeId, Fault> {
        let span = node.span();
        match node.kind() {
            "value_path" => self.variable(node),
            "application_expression" => self.application(node),
            "infix_expression" | "hash_expression" => {
                let operands = [self.part(node, "left")?, self.part(node, "right")?];
                self.operate(node.field("operator")?, &operands, span)
            }
            "prefix_expression" => {
                let operand = self.part(node, "expression")?;
                self.operate(node.field("operator")?, &[operand], span)
            }
            "sign_expression" => self.signed(node),
            "lazy_expression" => self.suspension(node),
            "fun_expression" => self.function(node, Vec::new()),
            "function_expression" => self.cases(node, Vec::new()),
            "match_expression" if !node.has("match_operator") => self.matching(node),
            "let_expression" => self.let_in(node),
            "local_open_expression" => self
                .open(node.first()?)
                .and_then(|()| self.opened(node.field("expression")?)),
            "typed_expression" => {
                let (inner, ty) = (self.part(node, "expression")?, self.annotation_of(node)?);
                Ok(self.tree.annotate(inner, ty))
            }
            "list_expression" => self
                .expressions(node.parts())
                .map(|items| self.tree.list(items.into_iter(), span)),
            "assert_expression" => self
                .part(node, "expression")
                .map(|test| self.tree.assertion(test, span)),
            "sequence_expression" | "do_clause" => self.sequence(node),
            "while_expression" => {
                let (test, body) = (self.part(node, "condition")?, self.loop_body(node)?);
                Ok(self.tree.while_loop(test, body, span))
            }
            "for_expression" => self.for_loop(node),
            _ => Err(node.unsupported()),
        }
    }

    fn conditional(&mut self, node: Node<'s>) -> Result<Kind<'s>, Fault> {
        let test = self.part(node, "condition")?;
        let mut clause = |kind| {
            node.part(kind)
                .map(|it| self.part(it, "expression"))
                .transpose()
        };
        let yes = clause("then_clause")?.ok_or_else(|| node.unsupported())?;
        Ok(Kind::If(test, yes, clause("else_clause")?))
    }

    /// What comes before `;` may have any type. OCaml only warns of it.
    fn sequence(&mut self, node: Node<'s>) -> Result<NodeId, Fault> {
        let mut steps = self.expressions(node.flat_parts())?;
        let last = steps
            .pop()
            .unwrap_or_else(|| self.tree.add(node.span(), Kind::Unit));
        Ok(steps.into_iter().rfold(last, |rest, step| {
            let span = self.tree[step].span;
            self.tree.bind(
                span.start,
                Pattern::leaf(PatternKind::Wildcard, span),
                step,
                rest,
            )
        }))
    }

    fn loop_body(&mut self, node: Node<'s>) -> Result<NodeId, Fault> {
        self.expression(node.part("do_clause").ok_or_else(|| node.unsupported())?)
    }

    fn for_loop(&mut self, node: Node<'s>) -> Result<NodeId, Fault> {
        let (first, last) = (self.part(node, "from")?, self.part(node, "to")?);
        let index = match self.bind_pattern(node.field("name")?)?.form {
            PatternKind::Name(name) => name,
            _ => Name::Hidden("index"),
        };
        let (is_upward, body) = (node.has("to"), self.loop_body(node)?);
        let written = ForLoop {
            index,
            first,
            last,
            is_upward,
            body,
        };
        Ok(self.tree.for_loop(written, node.span()))
    }

    fn record(&mut self, node: Node<'s>) -> Result<Kind<'s>, Fault> {
        let base = node
            .optional("record")
            .map(|base| self.expression(base))
            .transpose()?;
        let (mut paths, mut values) = (Vec::new(), Vec::new());
        for field in node.parts_of_kind("field_expression") {
            let path = field.first()?;
            let value = match field.optional("body") {
                Some(value) => self.expression(value)?,
                None => {
                    let name = path.path()?.name;
                    self.value(self.scope.get(Space::Value, name), name, path.span())?
                }
            };
            let ty = self.annotation_of(field)?;
            values.push(self.tree.annotate(value, ty));
            paths.push(path);
        }
        match self.fields(&paths, base.is_none())? {
            Some(fields) => Ok(Kind::Record {
                base,
                fields,
                values,
            }),
            None if base.is_none() => Ok(Kind::Unary(UnaryOp::Ref, values[0])),
            None => Err(node.refuse("copies of a reference by `with`")),
        }
    }

    /// `record.field`, or with a value, `record.field <- value`.
    fn field(&mut self, node: Node<'s>, value: Option<Node<'s>>) -> Result<Kind<'s>, Fault> {
        let (record, fields) = (
            self.part(node, "record")?,
            self.fields(&[node.field("field")?], false)?,
        );
        Ok(
            match (
                fields,
                value.map(|value| self.expression(value)).transpose()?,
            ) {
                (Some(fields), value) => Kind::Field(record, fields[0], value),
                (None, Some(value)) => Kind::Binary(BinaryOp::Assign, record, value),
                (None, None) => Kind::Unary(UnaryOp::Deref, record),
            },
        )
    }
}

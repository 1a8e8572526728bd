//! Functions, with their labels and defaults.
//!
//! OCaml puts off the defaults of optional parameters for as long as parameters with trivial patterns
//! follow directly. So they are carried inwards, to the first other pattern or to the body.

use super::Translator;
use super::laziness::under_lazy;
use super::types::option_of;
use crate::syntax::Label;
use crate::syntax::error::{Fault, Span};
use crate::syntax::limits::with_stack;
use crate::syntax::ocaml::grammar::Node;
use crate::syntax::ocaml::outline::is_trivial;
use crate::syntax::surface::{Arm, Binding, Kind, NodeId};
use crate::syntax::written::{Pattern, PatternKind, TypeKind, WrittenType};

/// Each binds a parameter's pattern to its argument or its default.
pub type Defaults<'s> = Vec<Binding<'s>>;

/// Its pattern, and what is bound as soon as it has its argument.
type Parameter<'s> = (Pattern<'s>, Defaults<'s>);

impl<'s> Translator<'s> {
    /// The parameters directly under this node, if there are any, and its body.
    pub(super) fn function(
        &mut self,
        node: Node<'s>,
        mut defaults: Defaults<'s>,
    ) -> Result<NodeId, Fault> {
        let (outer, mut parameters) = (self.scope.clone(), Vec::new());
        for part in node.parts() {
            match part.kind() {
                "abstract_type" => self.bind_types(part),
                "parameter" => {
                    parameters.push(self.parameter(part, &mut defaults)?);
                }
                _ => {}
            }
        }
        let result = self.annotation_of(node)?;
        let body = self.body(node.field("body")?, defaults)?;
        self.scope = outer;
        let body = self.tree.annotate(body, result);
        let wrap = |body, (label, (pattern, settled))| {
            let body = self.with_defaults(settled, body);
            self.lambda(label, pattern, body, node.span())
        };
        Ok(parameters.into_iter().rfold(body, wrap))
    }

    /// `function arms`.
    pub(super) fn cases(
        &mut self,
        node: Node<'s>,
        mut defaults: Defaults<'s>,
    ) -> Result<NodeId, Fault> {
        let span = node.span();
        if let [only] = node.parts()[..]
            && !only.has("guard")
        {
            let (pattern, settled) = self.settle(only.field("pattern")?, &mut defaults)?;
            let body = self.body(only.field("body")?, defaults)?;
            let body = self.with_defaults(settled, body);
            return Ok(self.lambda(Label::None, pattern, body, span));
        }
        let name = self.temporary("arg");
        let subject = self.tree.mention(name, span);
        let body = self.match_on(subject, node)?;
        let body = self.with_defaults(defaults, body);
        Ok(self.lambda(Label::None, Pattern::name(name, span), body, span))
    }

    /// For a parameter without a default. Brings its variables into scope.
    fn settle(
        &mut self,
        written: Node<'s>,
        defaults: &mut Defaults<'s>,
    ) -> Result<Parameter<'s>, Fault> {
        let (span, forced) = (written.span(), under_lazy(written));
        let pattern = self.bind_pattern(forced.unwrap_or(written))?;
        if is_trivial(written) || (defaults.is_empty() && forced.is_none()) {
            return Ok((pattern, Vec::new()));
        }
        let name = self.temporary("arg");
        let mut value = self.tree.mention(name, span);
        if forced.is_some() {
            value = self.force(value)?;
        }
        defaults.push(Binding { pattern, value });
        Ok((Pattern::name(name, span), std::mem::take(defaults)))
    }

    pub(super) fn lambda(
        &mut self,
        label: Label<&'s str>,
        param: Pattern<'s>,
        body: NodeId,
        span: Span,
    ) -> NodeId {
        let (name, param) = (None, Box::new(param));
        self.tree.add(
            span,
            Kind::Fun {
                name,
                label,
                param,
                body,
            },
        )
    }

    fn body(&mut self, node: Node<'s>, defaults: Defaults<'s>) -> Result<NodeId, Fault> {
        let bare = node.bare();
        with_stack(|| match bare.kind() {
            _ if defaults.is_empty() || bare.is_extended() => self.expression(node),
            "fun_expression" => self.function(bare, defaults),
            "function_expression" => self.cases(bare, defaults),
            "typed_expression" => {
                let ty = self.annotation_of(bare)?;
                let inner = self.body(bare.field("expression")?, defaults)?;
                Ok(self.tree.annotate(inner, ty))
            }
            _ => self
                .expression(node)
                .map(|body| self.with_defaults(defaults, body)),
        })
    }

    fn with_defaults(&mut self, defaults: Defaults<'s>, body: NodeId) -> NodeId {
        let span = self.tree[body].span;
        let bind = |body, default| self.tree.add(span, Kind::Let(vec![default], body));
        defaults.into_iter().rfold(body, bind)
    }

    /// Brings its variables into scope.
    fn parameter(
        &mut self,
        node: Node<'s>,
        defaults: &mut Defaults<'s>,
    ) -> Result<(Label<&'s str>, Parameter<'s>), Fault> {
        let (written, span) = (node.field("pattern")?, node.span());
        let name = node.part("label_name").unwrap_or(written).text();
        let label = match node.has("~") || node.has("?") {
            true => Label::new(name, node.has("?")),
            false => Label::None,
        };
        let default = node
            .optional("default")
            .map(|it| self.expression(it))
            .transpose()?;
        let (pattern, settled) = match default {
            Some(_) => (self.bind_pattern(written)?, Vec::new()),
            None => self.settle(written, defaults)?,
        };
        let mut pattern = self.annotated_pattern(pattern, node)?;
        if let Some(default) = default {
            let [option, given] = [name, name].map(|name| self.temporary(name));
            let [none, some] = ["None", "Some"].map(|name| self.library_constructor(name, span));
            let arms = vec![
                Arm::new(
                    Pattern::constructor(some, Pattern::name(given, span))?,
                    self.tree.mention(given, span),
                ),
                Arm::new(
                    Pattern::leaf(PatternKind::Constructor(none, None), span),
                    default,
                ),
            ];
            let subject = self.tree.mention(option, span);
            let value = self.tree.add(span, Kind::Match(subject, arms));
            defaults.push(Binding { pattern, value });
            pattern = Pattern::name(option, span);
        }
        if label.is_optional() {
            pattern = pattern.annotate(option_of(WrittenType::leaf(TypeKind::Any, span))?)?;
        }
        Ok((label, (pattern, settled)))
    }
}

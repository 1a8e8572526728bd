//! Everything that starts with `let`.

use super::Translator;
use super::laziness::under_lazy;
use super::patterns::Binders;
use crate::syntax::Label;
use crate::syntax::error::Fault;
use crate::syntax::ocaml::grammar::Node;
use crate::syntax::ocaml::scope::{Meaning, Space};
use crate::syntax::surface::{Binding, Kind, NodeId};
use crate::syntax::written::{Pattern, PatternKind};

impl<'s> Translator<'s> {
    pub(super) fn let_in(&mut self, node: Node<'s>) -> Result<NodeId, Fault> {
        let (item, body) = (node.first()?, node.field("body")?);
        match item.kind() {
            _ if item.is_extended() => return Err(item.unsupported()),
            "value_definition" if item.has("let_operator") => {
                return self.let_operator(node, item, body);
            }
            "value_definition" => return self.let_values(node, item, body),
            "open_module" => self.open(item.field("module")?)?,
            "module_definition" => match item.first()?.parts()[..] {
                [name, module] => {
                    self.scope
                        .add(Space::Module, name.text(), self.named_module(module)?)
                }
                _ => return Err(item.unsupported()),
            },
            "exception_definition" if !item.first()?.has("=") => {
                let number = self.fresh("exception");
                let exception = self.exception(item.first()?, number)?;
                self.scope
                    .add_exception(exception.name.text, Meaning::Exception(number));
                let body = self.expression(body)?;
                return Ok(self
                    .tree
                    .add(node.span(), Kind::LetException(exception.into(), body)));
            }
            _ => return Err(item.unsupported()),
        }
        self.opened(body)
    }

    /// The body of a local `open` or alias. OCaml does not take it for the tuple or the constant that
    /// it may be, so it stays inside a `let` of nothing.
    pub(super) fn opened(&mut self, body: Node<'s>) -> Result<NodeId, Fault> {
        let inner = self.expression(body)?;
        Ok(self.tree.add(body.span(), Kind::Let(Vec::new(), inner)))
    }

    fn let_values(
        &mut self,
        node: Node<'s>,
        item: Node<'s>,
        body: Node<'s>,
    ) -> Result<NodeId, Fault> {
        let (written, is_recursive, mut binders) = (item.parts(), item.has("rec"), Binders::new());
        if is_recursive {
            for binding in &written {
                self.pattern(binding.first()?, &mut binders)?;
            }
            self.bind(&binders);
        }
        let each = written
            .iter()
            .map(|&it| self.binding(it, is_recursive, &mut binders));
        let bindings: Vec<_> = each.collect::<Result<_, _>>()?;
        // An attribute here changes the order in which OCaml evaluates the tuple.
        if let [only] = &bindings[..]
            && only.pattern.has_constructor()
            && matches!(self.tree[self.tree.bare(only.value)].kind, Kind::Tuple(_))
            && (item.has("attribute") || written[0].has("item_attribute"))
        {
            return Err(
                item.refuse("attributes on a `let` that matches a tuple against constructors")
            );
        }
        self.bind(&binders);
        let body = self.expression(body)?;
        let form = if is_recursive {
            Kind::Recursive
        } else {
            Kind::Let
        };
        Ok(self.tree.add(node.span(), form(bindings, body)))
    }

    /// Its variables go into `binders`, and not into scope.
    pub(super) fn binding(
        &mut self,
        node: Node<'s>,
        is_recursive: bool,
        binders: &mut Binders<'s>,
    ) -> Result<Binding<'s>, Fault> {
        let mut written = node.first()?.bare();
        let mut value = match node.optional("body") {
            Some(_) => self.function(node, Vec::new())?,
            None => self.variable(written)?,
        };
        // The value is checked first, and may need its type.
        while written.kind() == "typed_pattern" {
            let ty = self.annotation_of(written)?;
            (value, written) = (
                self.tree.annotate(value, ty),
                written.field("pattern")?.bare(),
            );
        }
        if let Some(inner) = under_lazy(written) {
            (value, written) = (self.force(value)?, inner);
        }
        let pattern = self.pattern(written, binders)?;
        let is_function = matches!(
            (&pattern.form, &self.tree[self.tree.bare(value)].kind),
            (PatternKind::Name(_), Kind::Fun { .. })
        );
        if is_recursive && !is_function {
            return Err(node.refuse("recursive values other than functions"));
        }
        Ok(Binding { pattern, value })
    }

    /// The `p = a` of `let* p = a`. The pattern is not for the value, and nor is an annotation.
    fn operand(&mut self, node: Node<'s>, binders: &mut Binders<'s>) -> Result<Binding<'s>, Fault> {
        if node.has("parameter") {
            return self.binding(node, false, binders);
        }
        let value = match node.optional("body") {
            Some(body) => self.expression(body)?,
            None => self.variable(node.first()?)?,
        };
        let pattern = self.pattern(node.first()?, binders)?;
        let pattern = self.annotated_pattern(pattern, node)?;
        Ok(Binding { pattern, value })
    }

    /// `let* p = a and* q = b in body` is `( let* ) (( and* ) a b) (fun (p, q) -> body)`, with `a`
    /// evaluated first.
    fn let_operator(
        &mut self,
        node: Node<'s>,
        item: Node<'s>,
        body: Node<'s>,
    ) -> Result<NodeId, Fault> {
        let (span, parts, mut binders) = (node.span(), item.parts(), Binders::new());
        let [operator, first, rest @ ..] = &parts[..] else {
            return Err(item.unsupported());
        };
        let Binding {
            mut pattern,
            mut value,
        } = self.operand(*first, &mut binders)?;
        for pair in rest.chunks(2) {
            let &[and, next] = pair else {
                return Err(item.unsupported());
            };
            let (name, next) = (self.temporary("left"), self.operand(next, &mut binders)?);
            let left = self.tree.mention(name, span);
            let both = self.operate(and, &[left, next.value], span)?;
            value = self.tree.define(name, value, both, span);
            pattern = Pattern::tuple(vec![pattern, next.pattern])?;
        }
        let outer = self.scope.clone();
        self.bind(&binders);
        let body = self.expression(body)?;
        self.scope = outer;
        let function = self.lambda(Label::None, pattern, body, span);
        self.operate(*operator, &[value, function], span)
    }
}

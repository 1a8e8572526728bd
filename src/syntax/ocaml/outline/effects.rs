//! Which definitions surely do nothing when their module starts, and so may be left out. This goes
//! by their text alone, since they may be outside the supported subset.

use super::Outline;
use crate::syntax::limits::with_stack;
use crate::syntax::ocaml::grammar::Node;
use crate::syntax::ocaml::scope::{Meaning, Refusal, Scope, Space};

/// The library's functions that always return and change nothing, after their arity.
const TOTAL: [(usize, &str); 2] = [
    (
        1,
        "! not ref fst snd ignore succ pred abs float float_of_int int_of_float sqrt exp log sin \
         cos atan string_of_int string_of_float List.length List.rev String.length Array.length \
         Array.of_list Array.to_list Hashtbl.create Buffer.create Queue.create Stack.create \
         Atomic.make Lazy.from_fun Lazy.from_val Option.some Result.ok Result.error",
    ),
    (
        2,
        "+ - * +. -. *. /. ** ^ @ && || lsl lsr asr land lor lxor String.concat",
    ),
];

/// The same, provided that the first argument is a small literal, which is a size.
const SIZED: [(usize, &str); 2] = [
    (1, "Bytes.create"),
    (2, "Array.make Bytes.make String.make"),
];

impl<'s> Outline<'s> {
    /// Whether this expression or binding returns, and writes to no cell that was there before.
    pub(super) fn is_inert(&self, node: Node<'s>, scope: &Scope<'s>) -> bool {
        let inert = |part| with_stack(|| self.is_inert(part, scope));
        let field = |name| node.optional(name).is_none_or(inert);
        let parts = node.parts();
        match node.kind() {
            _ if node.is_extended() => false,
            "number"
            | "character"
            | "string"
            | "quoted_string"
            | "unit"
            | "boolean"
            | "empty_list"
            | "value_path"
            | "constructor_path"
            | "tag"
            | "fun_expression"
            | "function_expression"
            | "lazy_expression" => true,
            "expression_item"
            | "parenthesized_expression"
            | "tuple_expression"
            | "list_expression"
            | "array_expression"
            | "cons_expression"
            | "sequence_expression"
            | "record_expression"
            | "if_expression"
            | "then_clause"
            | "else_clause" => parts.into_iter().all(inert),
            "typed_expression" | "labeled_argument" => field("expression"),
            "sign_expression" => {
                let mut signs = ["~-", "~+", "~-.", "~+."].into_iter();
                field("expression") && signs.all(|sign| self.is_library(Space::Value, sign, scope))
            }
            "field_expression" => field("body"),
            "field_get_expression" => field("record"),
            "let_binding" => node.has("parameter") || (always_matches(parts[0]) && field("body")),
            "let_expression" => self.is_inert_let(node, scope),
            "application_expression" | "prefix_expression" => {
                self.is_inert_call(parts[0], &parts[1..], scope)
            }
            "infix_expression" => self.is_inert_call(parts[1], &[parts[0], parts[2]], scope),
            _ => false,
        }
    }

    fn is_inert_let(&self, node: Node<'s>, outer: &Scope<'s>) -> bool {
        let (Some(definition), Some(body)) = (node.part("value_definition"), node.optional("body"))
        else {
            return false;
        };
        let (bindings, mut inner) = (definition.parts(), outer.clone());
        let patterns = bindings.iter().filter_map(|binding| binding.first().ok());
        for name in patterns.flat_map(bound_names) {
            inner.add(Space::Value, name, Meaning::Refused(Refusal::Undefined));
        }
        let scope = if definition.has("rec") { &inner } else { outer };
        let all = bindings
            .into_iter()
            .map(|it| (it, scope))
            .chain([(body, &inner)]);
        all.into_iter()
            .all(|(part, scope)| with_stack(|| self.is_inert(part, scope)))
    }

    fn is_inert_call(&self, function: Node<'s>, arguments: &[Node<'s>], scope: &Scope<'s>) -> bool {
        let is_listed = |table: &[(usize, &str)]| {
            let listed = table.iter().filter(|entry| arguments.len() <= entry.0);
            let mut names = listed.flat_map(|entry| entry.1.split(' '));
            (self.library_path(function, Space::Value, scope))
                .is_some_and(|path| names.any(|name| name == path))
        };
        let is_harmless = match function.kind() {
            "constructor_path" | "tag" => true,
            kind if kind == "value_path" || kind.ends_with("_operator") => {
                let arity = match self.meaning(scope, Space::Value, function) {
                    Meaning::Defined(number) => self.entity(number).arity,
                    Meaning::Primitive(primitive) => primitive.arity(),
                    _ => 0,
                };
                arguments.len() < arity
                    || is_listed(&TOTAL)
                    || (is_listed(&SIZED) && arguments[0].text().parse::<u32>().is_ok())
            }
            _ => false,
        };
        is_harmless && (arguments.iter()).all(|&it| with_stack(|| self.is_inert(it, scope)))
    }

    /// The text of the path at this node, if it means what it does when a file starts.
    pub(super) fn library_path(
        &self,
        node: Node<'s>,
        space: Space,
        scope: &Scope<'s>,
    ) -> Option<String> {
        let path = node.path().ok()?;
        let is_library = match path.modules.first() {
            Some(root) => self.is_library(Space::Module, root, scope),
            None => self.is_library(space, path.name, scope),
        };
        is_library.then(|| path.text())
    }

    fn is_library(&self, space: Space, name: &'s str, scope: &Scope<'s>) -> bool {
        scope.get(space, name) == self.initial.get(space, name)
    }
}

/// How many arguments the function that this binding defines needs, before it does anything.
pub fn arity(binding: Node) -> usize {
    let mut parameters = Vec::from_iter(binding.parts_of_kind("parameter"));
    let body = binding.optional("body").map(Node::bare);
    parameters.extend(body.iter().flat_map(|body| body.parts_of_kind("parameter")));
    let has_default = parameters.iter().any(|it| it.optional("default").is_some());
    let is_harmless = if has_default {
        is_trivial
    } else {
        always_matches
    };
    let is_plain = |parameter: &Node| parameter.optional("pattern").is_some_and(is_harmless);
    let required = parameters.iter().filter(|it| !it.has("?")).count();
    let has_cases = body.is_some_and(|body| body.kind() == "function_expression");
    match parameters.iter().all(is_plain) {
        true => required + usize::from(has_cases),
        false => 0,
    }
}

/// The patterns directly inside this one.
fn subpatterns(pattern: Node) -> Vec<Node> {
    match pattern.kind() {
        "typed_pattern" | "field_pattern" => Vec::from_iter(pattern.optional("pattern")),
        "parenthesized_operator" | "extension" => Vec::new(),
        _ => pattern.parts(),
    }
}

/// Whether the pattern only names the value and its components.
pub fn is_trivial(pattern: Node) -> bool {
    is_made_of(pattern, &[])
}

fn always_matches(pattern: Node) -> bool {
    is_made_of(pattern, &["record_pattern", "field_pattern"])
}

/// Whether each part is trivial in itself, or else of one of these kinds.
fn is_made_of(pattern: Node, kinds: &[&str]) -> bool {
    const TRIVIAL: &str = "value_name value_pattern parenthesized_operator any_pattern unit \
                           tuple_pattern parenthesized_pattern typed_pattern alias_pattern";
    let mut allowed = TRIVIAL.split(' ').chain(kinds.iter().copied());
    allowed.any(|kind| kind == pattern.kind())
        && (subpatterns(pattern).into_iter()).all(|part| with_stack(|| is_made_of(part, kinds)))
}

/// The variables of a pattern, each once.
pub fn bound_names(pattern: Node<'_>) -> impl Iterator<Item = &str> {
    let (mut names, mut pending) = (indexmap::IndexSet::new(), vec![pattern]);
    while let Some(pattern) = pending.pop() {
        let parts = subpatterns(pattern);
        match pattern.kind() {
            "value_name" | "value_pattern" | "parenthesized_operator" => {
                names.extend([pattern.name()])
            }
            "field_pattern" if parts.is_empty() => {
                names.extend(pattern.first().and_then(Node::path).map(|path| path.name));
            }
            _ => pending.extend(parts.into_iter().rev()),
        }
    }
    names.into_iter()
}

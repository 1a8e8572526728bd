//! The untyped tree that the grammars build. Derived forms are expanded as it is built.

use std::ops::Index;

use dashu_int::IBig;

use super::error::{Fault, Span};
use super::types::Head;
use super::written::{
    Member, Name, Pattern, PatternKind, TypeDefinition, TypeGroup, TypeKind, Word, WrittenType,
};
use super::{BinaryOp, HOLE, Label, UnaryOp, limits};

/// The declarations, the free variables and the one or two terms of a source.
pub struct File<'s> {
    pub types: Vec<TypeGroup<'s>>,
    pub free: Vec<FreeVariable<'s>>,
    pub left: NodeId,
    pub right: Option<NodeId>,
    /// The type in `|||_TYPE`.
    pub stated: Option<WrittenType<'s>>,
}

impl<'s> File<'s> {
    /// One that declares and states no type.
    pub fn new(free: Vec<FreeVariable<'s>>, left: NodeId, right: Option<NodeId>) -> Self {
        let (types, stated) = (Vec::new(), None);
        File {
            types,
            free,
            left,
            right,
            stated,
        }
    }
}

/// The free variable that Hobbit's `_sync_ e` calls, unless `e` is written `()`.
pub const SYNC: &str = "_sync_";

pub struct FreeVariable<'s> {
    pub name: &'s str,
    pub ty: WrittenType<'s>,
    pub span: Span,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct NodeId(usize);

pub struct Node<'s> {
    pub kind: Kind<'s>,
    pub span: Span,
    /// Whether a `let` may generalise its type, unless it turns out to make a mutable field.
    pub is_value: bool,
}

pub enum Kind<'s> {
    Unit,
    Bool(bool),
    Int(&'s str),
    Char(u8),
    Nil,
    Diverge,
    /// What a false `assert` does.
    AssertionFailure,
    Name(Name<'s>),
    Fun {
        name: Option<Name<'s>>,
        label: Label<&'s str>,
        param: Box<Pattern<'s>>,
        body: NodeId,
    },
    /// Each pattern is matched before the next value is evaluated, but binds only in the body.
    Let(Vec<Binding<'s>>, NodeId),
    /// Each binds a name to a function.
    Recursive(Vec<Binding<'s>>, NodeId),
    Sequence(NodeId, NodeId),
    If(NodeId, NodeId, Option<NodeId>),
    Match(NodeId, Vec<Arm<'s>>),
    Tuple(Vec<NodeId>),
    /// `tuple[index/width]`, or `tuple[index/width := value]`.
    Component {
        tuple: NodeId,
        index: usize,
        width: usize,
        value: Option<NodeId>,
    },
    /// A projection here is `fst` or `snd`, of a pair.
    Unary(UnaryOp, NodeId),
    Binary(BinaryOp, NodeId, NodeId),
    Annotated(NodeId, Box<WrittenType<'s>>),
    /// `==` or `!=`, as the comparison that it is on references.
    Identity(BinaryOp, NodeId, NodeId),
    /// OCaml's `compare`.
    Compare(NodeId, NodeId),
    /// `compare a b = 0`, which needs no order.
    Same(NodeId, NodeId),
    /// The core's own arithmetic, whose division rounds down, with this on the right.
    ByConstant(BinaryOp, NodeId, IBig),
    /// An OCaml function with all the arguments that are written together, which its type sorts out.
    Call(NodeId, Vec<Argument<'s>>),
    /// `value |> fun …`, where the value's type may be needed to read the function.
    Piped(NodeId, NodeId),
    /// The same value at any type. Only the library has it, to take characters for their codes.
    Retyped(NodeId),
    String(String),
    Constructor(Word<'s>, Option<NodeId>),
    Record {
        base: Option<NodeId>,
        fields: Vec<Word<'s>>,
        values: Vec<NodeId>,
    },
    /// `record.field`, or `record.field <- value`.
    Field(NodeId, Word<'s>, Option<NodeId>),
    Try(NodeId, Vec<Arm<'s>>),
    LetException(Box<Member<'s>>, NodeId),
    Module(Box<Module<'s>>),
    /// The module's name, the module and the body.
    LetModule(Word<'s>, NodeId, NodeId),
}

/// `(struct … end : sig … end)`.
pub struct Module<'s> {
    pub items: Vec<Item<'s>>,
    pub signature: Vec<Specification<'s>>,
}

pub enum Item<'s> {
    Types(TypeGroup<'s>),
    Exception(Member<'s>),
    Values {
        is_recursive: bool,
        bindings: Vec<Binding<'s>>,
    },
}

pub enum Specification<'s> {
    /// With the number of its parameters.
    Abstract(Word<'s>, usize),
    Alias(TypeDefinition<'s>),
    Value(Word<'s>, WrittenType<'s>),
}

#[derive(Clone, Copy)]
pub struct Argument<'s> {
    pub label: Label<&'s str>,
    pub value: NodeId,
}

pub struct Binding<'s> {
    pub pattern: Pattern<'s>,
    pub value: NodeId,
}

pub struct Arm<'s> {
    pub pattern: Pattern<'s>,
    pub guard: Option<NodeId>,
    pub body: NodeId,
}

impl<'s> Arm<'s> {
    /// One without a guard.
    pub fn new(pattern: Pattern<'s>, body: NodeId) -> Self {
        let guard = None;
        Self {
            pattern,
            guard,
            body,
        }
    }

    /// The two arms of a simply typed `match`, whose `[]` is at `empty`.
    pub fn of_list(
        empty: Span,
        nil: NodeId,
        case: (Pattern<'s>, Pattern<'s>),
        cons: NodeId,
    ) -> Vec<Self> {
        vec![
            Arm::new(Pattern::leaf(PatternKind::Nil, empty), nil),
            Arm::new(Pattern::list_case(case.0, case.1), cons),
        ]
    }
}

/// An arena, so that dropping a deep tree takes no stack.
#[derive(Default)]
pub struct Tree<'s> {
    nodes: Vec<Node<'s>>,
    /// The sum of `n` over every `e[i/n]` so far.
    indexed_components: usize,
    /// Where [`SYNC`] is first used.
    pub first_observation: Option<Span>,
}

impl<'s> Index<NodeId> for Tree<'s> {
    type Output = Node<'s>;

    fn index(&self, id: NodeId) -> &Node<'s> {
        &self.nodes[id.0]
    }
}

impl<'s> Tree<'s> {
    pub fn add(&mut self, span: Span, kind: Kind<'s>) -> NodeId {
        let is_value = self.is_value(&kind);
        self.nodes.push(Node {
            kind,
            span,
            is_value,
        });
        NodeId(self.nodes.len() - 1)
    }

    fn is_value(&self, kind: &Kind) -> bool {
        let all = |nodes: &[NodeId]| nodes.iter().all(|&node| self[node].is_value);
        match kind {
            Kind::Unit | Kind::Bool(_) | Kind::Int(_) | Kind::String(_) | Kind::Nil => true,
            Kind::Char(_) | Kind::Fun { .. } => true,
            Kind::Name(name) => name.text() != HOLE,
            Kind::Unary(UnaryOp::Neg, inner) | Kind::Annotated(inner, _) => all(&[*inner]),
            Kind::Binary(BinaryOp::Cons, head, tail) => all(&[*head, *tail]),
            Kind::Tuple(parts) => all(parts),
            Kind::Constructor(_, argument) => all(argument.as_slice()),
            Kind::Record { base, values, .. } => all(base.as_slice()) && all(values),
            Kind::Let(bindings, body) | Kind::Recursive(bindings, body) => {
                all(&[*body]) && bindings.iter().all(|binding| all(&[binding.value]))
            }
            _ => false,
        }
    }

    /// The node under any annotations.
    pub fn bare(&self, mut node: NodeId) -> NodeId {
        while let Kind::Annotated(inner, _) = self[node].kind {
            node = inner;
        }
        node
    }

    /// The parameters that follow one another from this node on.
    pub fn parameters(
        &self,
        mut node: NodeId,
    ) -> impl Iterator<Item = (Label<&'s str>, &Pattern<'s>)> {
        std::iter::from_fn(move || {
            let Kind::Fun {
                label, param, body, ..
            } = &self[self.bare(node)].kind
            else {
                return None;
            };
            node = *body;
            Some((*label, &**param))
        })
    }

    /// Adds a node that runs from `start` to the end of `last`.
    pub fn add_from(&mut self, start: usize, last: NodeId, kind: Kind<'s>) -> NodeId {
        let end = self[last].span.end;
        self.add(Span { start, end }, kind)
    }

    pub fn add_between(&mut self, first: NodeId, last: NodeId, kind: Kind<'s>) -> NodeId {
        self.add_from(self[first].span.start, last, kind)
    }

    /// Widens a node's span to take in the brackets around it.
    pub fn enclose(&mut self, inner: NodeId, span: Span) -> NodeId {
        self.nodes[inner.0].span = span;
        inner
    }

    pub fn annotate(&mut self, inner: NodeId, written: Option<WrittenType<'s>>) -> NodeId {
        match written {
            Some(written) => self.add(self[inner].span, Kind::Annotated(inner, written.into())),
            None => inner,
        }
    }

    /// Demands that the node has this type, which has no parts.
    pub fn demand(&mut self, inner: NodeId, head: Head) -> NodeId {
        let ty = WrittenType::leaf(TypeKind::BuiltIn(head), self[inner].span);
        self.annotate(inner, Some(ty))
    }

    pub fn unary(&mut self, start: usize, op: UnaryOp, operand: NodeId) -> NodeId {
        self.add_from(start, operand, Kind::Unary(op, operand))
    }

    pub fn binary(&mut self, op: BinaryOp, left: NodeId, right: NodeId) -> NodeId {
        self.add_between(left, right, Kind::Binary(op, left, right))
    }

    pub fn sequence(&mut self, first: NodeId, rest: NodeId) -> NodeId {
        self.add_between(first, rest, Kind::Sequence(first, rest))
    }

    /// Binds `value` to a pattern in `body`.
    pub fn bind(&mut self, start: usize, to: Pattern<'s>, value: NodeId, body: NodeId) -> NodeId {
        let bindings = vec![Binding { pattern: to, value }];
        self.add_from(start, body, Kind::Let(bindings, body))
    }

    pub fn tuple(&mut self, mut parts: Vec<NodeId>, last: NodeId) -> NodeId {
        parts.push(last);
        self.add_between(parts[0], last, Kind::Tuple(parts))
    }

    pub fn list(&mut self, items: impl DoubleEndedIterator<Item = NodeId>, span: Span) -> NodeId {
        let nil = self.add(span, Kind::Nil);
        let list = items.rfold(nil, |tail, head| self.binary(BinaryOp::Cons, head, tail));
        self.enclose(list, span)
    }

    /// A use of the free variable [`SYNC`].
    pub fn observation(&mut self, span: Span) -> NodeId {
        self.first_observation.get_or_insert(span);
        self.add(span, Kind::Name(Name::Variable(SYNC)))
    }

    /// `fun _ -> ()`, which is all that `_print_` and the `_sync_` of `_sync_ ()` mean here.
    pub fn discarding_function(&mut self, span: Span) -> NodeId {
        let unit = self.add(span, Kind::Unit);
        let params = vec![Pattern::leaf(PatternKind::Wildcard, span)];
        self.function(span.start, None, params, unit)
    }

    /// The value that `let [rec] pattern params [: result] = body` binds.
    pub fn definition(
        &mut self,
        recursive: bool,
        pattern: &Pattern<'s>,
        params: Vec<Pattern<'s>>,
        result: Option<WrittenType<'s>>,
        body: NodeId,
    ) -> Result<NodeId, Fault> {
        if params.is_empty() {
            if recursive {
                self.make_recursive(body, pattern.function_name()?)?;
            }
            return Ok(self.annotate(body, result));
        }
        let name = pattern.function_name()?.filter(|_| recursive);
        let body = self.annotate(body, result);
        Ok(self.function(pattern.span.start, name, params, body))
    }

    fn make_recursive(&mut self, function: NodeId, own: Option<Name<'s>>) -> Result<(), Fault> {
        let Node { kind, span, .. } = &mut self.nodes[function.0];
        match kind {
            Kind::Fun { name, .. } if name.is_none() || *name == own => {
                *name = own;
                Ok(())
            }
            Kind::Fun { .. } => Err(span.fault("this function already has a name from `let rec`")),
            _ => Err(span.fault("`let rec` must define a function")),
        }
    }

    /// `tuple[index/width]` or `tuple[index/width := value]`, with the brackets at `span`.
    pub fn component(
        &mut self,
        tuple: NodeId,
        index: &str,
        width: &str,
        value: Option<NodeId>,
        span: Span,
    ) -> Result<NodeId, Fault> {
        let [index, width] = [index, width].map(|digits| digits.parse().unwrap_or(usize::MAX));
        self.indexed_components = self.indexed_components.saturating_add(width);
        let limit = limits::INDEXED_COMPONENTS;
        if self.indexed_components > limit {
            return Err(span.fault(format!(
                "the widths `n` in the file's `[i/n]` add up to more than the limit of {limit}"
            )));
        }
        if width < 2 || index >= width {
            let cause = "`[i/n]` needs `n` to be at least 2, and `i` to be from 0 to `n - 1`";
            return Err(span.fault(cause));
        }
        let kind = Kind::Component {
            tuple,
            index,
            width,
            value,
        };
        Ok(self.add(self[tuple].span.to(span), kind))
    }
}

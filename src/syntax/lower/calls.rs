//! Calls in OCaml modules, where the function's type says which argument is which.

use super::Lowering;
use super::order::Lets;
use crate::syntax::declared::OPTION;
use crate::syntax::infer::Reason;
use crate::syntax::surface::{Argument, Kind, NodeId};
use crate::syntax::term::Language;
use crate::syntax::types::Head;
use crate::syntax::unify::Ty;
use crate::syntax::{BinaryOp, ConstructorId, Error, Expr, ExprId, Label, Pattern, limits};

/// One arrow of a function's type.
#[derive(Clone, Copy)]
struct Parameter<'s> {
    label: Label<&'s str>,
    from: Ty,
    to: Ty,
}

/// What a call has for a parameter.
#[derive(Clone, Copy)]
enum Filling<'s> {
    Given(Argument<'s>),
    /// It is optional, and an argument without a label comes later.
    Default,
    /// The result is a function that still takes it.
    Omitted,
}

/// A parameter's argument unless it is omitted, and whether it is optional.
type Slot = (Option<ExprId>, bool);

impl<'s> Lowering<'_, 's> {
    #[inline(never)]
    pub(super) fn call(
        &mut self,
        node: NodeId,
        function: NodeId,
        arguments: &[Argument<'s>],
        expected: Ty,
    ) -> Result<ExprId, Error> {
        if arguments.len() > limits::SHAPE_DEPTH {
            let limit = limits::SHAPE_DEPTH;
            return Err(self.place(node).error(format!(
                "this call has more than the limit of {limit} arguments"
            )));
        }
        let whole = self.unknown();
        let callee = self.check(function, whole)?;
        let fillings = self.fill_parameters(function, whole, arguments)?;
        let mut slots = Vec::new();
        for &(parameter, filling) in &fillings {
            let value = match filling {
                Filling::Given(argument) => Some(self.argument(argument, parameter)?),
                Filling::Default => Some(self.optional(None, parameter.from)),
                Filling::Omitted => None,
            };
            slots.push((value, parameter.label.is_optional()));
        }
        let mut found = fillings.last().map_or(whole, |last| last.0.to);
        for (parameter, filling) in fillings.into_iter().rev() {
            if let Filling::Omitted = filling {
                let head = self.inference.declared.arrow(parameter.label);
                found = self.compound(head, &[parameter.from, found]);
            }
        }
        self.expect(node, found, expected)?;
        Ok(self.apply_slots(callee, slots))
    }

    /// The parameters up to the last that is given.
    fn fill_parameters(
        &mut self,
        function: NodeId,
        whole: Ty,
        arguments: &[Argument<'s>],
    ) -> Result<Vec<(Parameter<'s>, Filling<'s>)>, Error> {
        let (parameters, result) = self.parameters(whole);
        let is_plain = |argument: &Argument| argument.label == Label::None;
        let required = parameters.iter().filter(|it| !it.label.is_optional());
        // A call that gives every argument may leave out every label.
        let goes_by_place = arguments.iter().all(is_plain)
            && required.count() == arguments.len()
            && !self.is_unknown(result);
        let (mut left, mut fillings, mut rest) = (arguments.to_vec(), Vec::new(), whole);
        for parameter in parameters {
            if left.is_empty() {
                break;
            }
            let is_optional = parameter.label.is_optional();
            let place = match goes_by_place {
                true => (!is_optional).then_some(0),
                false => left
                    .iter()
                    .position(|it| it.label.name() == parameter.label.name()),
            };
            fillings.push((
                parameter,
                match place {
                    Some(at) => Filling::Given(left.remove(at)),
                    None if is_optional && left.iter().any(is_plain) => Filling::Default,
                    None => Filling::Omitted,
                },
            ));
            rest = parameter.to;
        }
        for argument in left {
            if let Some(name) = argument.label.name().filter(|_| !self.is_unknown(rest)) {
                let cause = format!("the function has no parameter with the label `{name}` left");
                return Err(self.place(argument.value).error(cause));
            }
            let (label, place) = (argument.label, self.place(function));
            let (ty, from, to) = self.function(label);
            self.inference.equate(rest, ty, place, Reason::Applied)?;
            fillings.push((Parameter { label, from, to }, Filling::Given(argument)));
            rest = to;
        }
        Ok(fillings)
    }

    /// The arrows that the type is known to start with, and what follows them.
    fn parameters(&self, mut ty: Ty) -> (Vec<Parameter<'s>>, Ty) {
        let mut found = Vec::new();
        // A type may contain itself until that is reported.
        while found.len() <= limits::SHAPE_DEPTH {
            let (head, parts) = self.inference.graph.split(ty);
            let (Some(label), &[from, to]) = (self.inference.declared.label(head), parts) else {
                break;
            };
            found.push(Parameter { label, from, to });
            ty = to;
        }
        (found, ty)
    }

    fn is_unknown(&self, ty: Ty) -> bool {
        matches!(self.inference.graph.split(ty).0, Head::Unknown(_))
    }

    fn argument(&mut self, argument: Argument, parameter: Parameter) -> Result<ExprId, Error> {
        if !parameter.label.is_optional() || argument.label.is_optional() {
            return self.check_with_defaults(argument.value, parameter.from);
        }
        let (option, parts) = self.instance(OPTION);
        self.expect(argument.value, option, parameter.from)?;
        let value = self.check_with_defaults(argument.value, parts[0])?;
        Ok(self.optional(Some(value), option))
    }

    /// `Some value` or `None`, of this type.
    fn optional(&mut self, argument: Option<ExprId>, ty: Ty) -> ExprId {
        let constructor = ConstructorId {
            declaration: OPTION,
            number: argument.is_some().into(),
        };
        self.add_typed(
            Expr::Variant {
                constructor,
                instance: None,
                argument,
            },
            ty,
        )
    }

    /// Where a function without labels is expected, one that starts with optional parameters is
    /// taken with their defaults.
    pub(super) fn check_with_defaults(
        &mut self,
        node: NodeId,
        expected: Ty,
    ) -> Result<ExprId, Error> {
        let is_plain = self.inference.graph.split(expected).0 == Head::Fun;
        if self.input.language != Language::Ocaml || !is_plain || !self.has_own_type(node) {
            return self.check(node, expected);
        }
        let found = self.unknown();
        let function = self.check(node, found)?;
        let (mut optional, _) = self.parameters(found);
        optional.truncate(
            optional
                .iter()
                .take_while(|it| it.label.is_optional())
                .count(),
        );
        self.expect(
            node,
            optional.last().map_or(found, |last| last.to),
            expected,
        )?;
        if optional.is_empty() {
            return Ok(function);
        }
        let mut slots = Vec::from_iter(
            optional
                .iter()
                .map(|it| (Some(self.optional(None, it.from)), true)),
        );
        slots.push((None, false));
        Ok(self.apply_slots(function, slots))
    }

    /// Whether its type is found without regard to the one expected.
    fn has_own_type(&self, node: NodeId) -> bool {
        limits::with_stack(|| match self.input.tree[node].kind {
            Kind::Name(_) | Kind::Call(..) | Kind::Field(..) | Kind::Annotated(..) => true,
            Kind::Let(_, body) => self.has_own_type(body),
            Kind::If(_, yes, Some(no)) => self.has_own_type(yes) && self.has_own_type(no),
            _ => false,
        })
    }

    /// Applies the function to the arguments before the first that is omitted, and evaluates the
    /// others from left to right. But if the former are all optional, they wait with the call.
    fn apply_slots(&mut self, function: ExprId, mut slots: Vec<Slot>) -> ExprId {
        let Some(gap) = slots.iter().position(|slot| slot.0.is_none()) else {
            return self.apply_all(function, &slots);
        };
        let (mut later, mut function, mut lets) = (slots.split_off(gap), function, Lets::new());
        if slots.iter().any(|slot| !slot.1) {
            function = self.apply_all(function, &std::mem::take(&mut slots));
        }
        let values = later.iter_mut().filter_map(|slot| slot.0.as_mut());
        for value in [&mut function].into_iter().chain(values) {
            let var = self.set_aside("arg", *value, &mut lets);
            *value = self.add(Expr::Var(var));
        }
        let var = self.variable("arg");
        later[0].0 = Some(self.add(Expr::Var(var)));
        slots.append(&mut later);
        let body = limits::with_stack(|| self.apply_slots(function, slots));
        let closure = self.add(Expr::Fun {
            name: None,
            param: Pattern::Var(var),
            body,
        });
        self.under(lets, closure)
    }

    fn apply_all(&mut self, function: ExprId, slots: &[Slot]) -> ExprId {
        let arguments = slots.iter().filter_map(|slot| slot.0);
        arguments.fold(function, |function, argument| {
            self.add_in_order(Expr::Binary(BinaryOp::Apply, function, argument))
        })
    }

    /// A type for a recursive function. In OCaml it has the labels, which a call may need before the
    /// function's own text is reached.
    pub(super) fn outline_of(&mut self, function: NodeId) -> Ty {
        let mut ty = self.unknown();
        if self.input.language == Language::Ocaml {
            let labels = Vec::from_iter(self.input.tree.parameters(function).map(|it| it.0));
            for label in labels.into_iter().rev() {
                let (head, from) = (self.inference.declared.arrow(label), self.unknown());
                ty = self.compound(head, &[from, ty]);
            }
        }
        ty
    }

    pub(super) fn char(&mut self) -> Ty {
        self.compound(Head::Char, &[])
    }
}

//! O's values as expressions.

use dashu_int::IBig;

use super::code::{Block, Code, Statement};
use super::dummy::{Body, Dummy};
use crate::limits::with_stack;
use crate::model::Value;

/// Data that nest more deeply are built in stages, since the parser limits an expression's depth.
const DEEPEST: usize = 100;

type Special<'s, I, N> = dyn FnMut(&Value<bool, I, N>) -> Option<Code> + 's;

/// The value, with `integer` and `function` for the code of its leaves. The stem with any number
/// must be a name that is free to use.
pub fn expression<I, N>(
    value: &Value<bool, I, N>,
    stem: &str,
    integer: &dyn Fn(&I) -> Code,
    function: &mut dyn FnMut(&N) -> Code,
) -> Code {
    expression_with(value, stem, integer, &mut |part| match part {
        Value::Fun(name) => Some(function(name)),
        _ => None,
    })
}

/// The same, with `special` for the code of any part. It must have some for each name.
pub fn expression_with<I, N>(
    value: &Value<bool, I, N>,
    stem: &str,
    integer: &dyn Fn(&I) -> Code,
    special: &mut Special<I, N>,
) -> Code {
    let mut builder = Builder {
        stem,
        integer,
        special,
        stages: Vec::new(),
    };
    let whole = Block::from(builder.value(value, 0));
    builder
        .stages
        .into_iter()
        .rfold(whole, Block::after)
        .into_code()
}

/// A dummy value, or `diverge` if there is none.
pub fn any(value: Option<&Dummy>, stem: &str) -> Code {
    let mut special = |part: &Dummy| match part {
        Value::Fun(Body(result, label)) => Some(Code::function(
            &format!("{label}_"),
            any(result.as_deref(), stem),
        )),
        Value::Ref(Body(content, _)) => Some(Code::apply("ref", any(content.as_deref(), stem))),
        _ => None,
    };
    value.map_or(Code::stop(), |value| {
        expression_with(value, stem, &integer, &mut special)
    })
}

pub fn integer(n: &IBig) -> Code {
    if *n < IBig::ZERO {
        return Code::phrase(n.to_string());
    }
    Code::atom(n.to_string())
}

struct Builder<'a, 's, I, N> {
    stem: &'a str,
    integer: &'a dyn Fn(&I) -> Code,
    special: &'a mut Special<'s, I, N>,
    /// They define the parts that lie too deep, the innermost first.
    stages: Vec<Statement>,
}

impl<I, N> Builder<'_, '_, I, N> {
    fn value(&mut self, value: &Value<bool, I, N>, depth: usize) -> Code {
        // A tuple may be a constructor's several arguments, which must stay with it.
        if depth >= DEEPEST && matches!(value, Value::Variant(_, Some(_)) | Value::Record(_)) {
            let code = self.value(value, 0);
            let variable = format!("{}{}", self.stem, self.stages.len() + 1);
            self.stages.push(Statement::Let(variable.clone(), code));
            return Code::atom(variable);
        }
        if let Some(code) = (self.special)(value) {
            return code;
        }
        let part = |child| with_stack(|| self.value(child, depth + 1));
        let mut parts: Vec<_> = value.children().map(part).collect();
        match value {
            Value::Unit => Code::atom("()"),
            Value::Bool(truth) => Code::atom(truth.to_string()),
            Value::Int(n) => (self.integer)(n),
            Value::String(text) => Code::atom(<Value>::String(text.clone()).to_string()),
            Value::Tuple(_) => Code::tuple(parts),
            Value::List(..) => Code::list(parts),
            Value::Record(fields) => Code::record(fields.iter().map(|field| &field.0), parts),
            Value::Variant(name, _) => match parts.pop() {
                Some(argument) => Code::apply(name, argument),
                None => Code::atom(name),
            },
            Value::Data(never) => match *never {},
            Value::Fun(_) | Value::Cont(_) | Value::Ref(_) | Value::Abstract(_) => Code::stop(),
        }
    }
}

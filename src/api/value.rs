//! The library's values, and their conversion from and to the model's.

use std::fmt;
use std::ops::Deref;

use crate::limits::with_stack;
use crate::model::{Binding, TextValue};

/// An abstract value whose data are expressions over O's unknowns, in the input language's syntax.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Value {
    /// `()`.
    Unit,
    /// Such as `true` or `n1 > 0`.
    Bool(String),
    /// Such as `-3` or `2 * n1`.
    Int(String),
    /// A fresh function name.
    Fun(String),
    /// Its components.
    Tuple(Vec<Value>),
    /// The first items, and an expression for the others unless there are none.
    List(Vec<Value>, Option<String>),
    /// A string's characters, without quotes or escapes.
    // Under the name `String`, it would hide that type from programs that import `Value::*`.
    Str(String),
    /// A constructor or an exception, and its argument if it takes one. Several arguments are a
    /// tuple. An exception that only the context can name is `_` of an integer.
    Variant(String, Option<Inner>),
    /// The fields, in the order declared.
    Record(Vec<(String, Inner)>),
    /// An expression for a string, a variant or a record that depends on O's unknowns.
    Data(String),
    /// A fresh name for a continuation.
    Cont(String),
    /// The name of a shared cell or of a mutable field, which is the same whenever that passes.
    Ref(String),
    /// The name of a value of an abstract type, or of an exception that only the term can name.
    Abstract(String),
}

/// A value inside a variant or a record. It is a box that can be cloned, compared, printed and
/// dropped on any thread, however deep the data are.
///
/// ```
/// use ctxeq::Value;
///
/// let some = Value::Variant("Some".into(), Some(Value::Int("-1".into()).into()));
/// assert_eq!(some.to_string(), "Some (-1)");
/// let Value::Variant(_, Some(argument)) = &some else { panic!() };
/// assert!(matches!(&**argument, Value::Int(n) if n == "-1"));
/// ```
pub struct Inner(Box<Value>);

impl Inner {
    /// The value itself.
    pub fn into_value(mut self) -> Value {
        self.take()
    }

    fn take(&mut self) -> Value {
        std::mem::replace(&mut self.0, Value::Unit)
    }
}

impl From<Value> for Inner {
    fn from(value: Value) -> Self {
        Self(Box::new(value))
    }
}

impl Deref for Inner {
    type Target = Value;

    fn deref(&self) -> &Value {
        &self.0
    }
}

impl Clone for Inner {
    fn clone(&self) -> Self {
        with_stack(|| Self(self.0.clone()))
    }
}

impl PartialEq for Inner {
    fn eq(&self, other: &Self) -> bool {
        with_stack(|| self.0 == other.0)
    }
}

impl Eq for Inner {}

impl Drop for Inner {
    fn drop(&mut self) {
        with_stack(|| drop(self.take()));
    }
}

/// Never in the alternate form, whose indentation would grow with the square of the depth.
impl fmt::Debug for Inner {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        with_stack(|| write!(f, "{:?}", self.0))
    }
}

impl fmt::Display for Inner {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        internal(self).fmt(f)
    }
}

pub fn public(value: &TextValue) -> Value {
    let each = |items: &[TextValue]| items.iter().map(public).collect();
    let field = |(name, inner): &(String, _)| (name.clone(), public(inner).into());
    with_stack(|| match value {
        TextValue::Unit => Value::Unit,
        TextValue::Bool(text) => Value::Bool(text.clone()),
        TextValue::Int(text) => Value::Int(text.clone()),
        TextValue::Fun(name) => Value::Fun(name.clone()),
        TextValue::String(text) => Value::Str(text.clone()),
        TextValue::Data(text) => Value::Data(text.clone()),
        TextValue::Tuple(items) => Value::Tuple(each(items)),
        TextValue::List(items, rest) => Value::List(each(items), rest.clone()),
        TextValue::Variant(name, argument) => {
            Value::Variant(name.clone(), argument.as_deref().map(|a| public(a).into()))
        }
        TextValue::Record(fields) => Value::Record(fields.iter().map(field).collect()),
        TextValue::Cont(name) => Value::Cont(name.clone()),
        TextValue::Ref(name) => Value::Ref(name.clone()),
        TextValue::Abstract(name) => Value::Abstract(name.clone()),
    })
}

/// An assignment, or the shared cells.
pub fn bindings(bindings: &[Binding]) -> Vec<(String, Value)> {
    let binding = |(name, value): &Binding| (name.clone(), public(value));
    bindings.iter().map(binding).collect()
}

fn internal(value: &Value) -> TextValue {
    let each = |items: &[Value]| items.iter().map(internal).collect();
    let field = |(name, inner): &(String, Inner)| (name.clone(), internal(inner));
    with_stack(|| match value {
        Value::Unit => TextValue::Unit,
        Value::Bool(text) => TextValue::Bool(text.clone()),
        Value::Int(text) => TextValue::Int(text.clone()),
        Value::Fun(name) => TextValue::Fun(name.clone()),
        Value::Cont(name) => TextValue::Cont(name.clone()),
        Value::Ref(name) => TextValue::Ref(name.clone()),
        Value::Abstract(name) => TextValue::Abstract(name.clone()),
        Value::Str(text) => TextValue::String(text.clone()),
        Value::Data(text) => TextValue::Data(text.clone()),
        Value::Tuple(items) => TextValue::Tuple(each(items)),
        Value::List(items, rest) => TextValue::List(each(items), rest.clone()),
        Value::Variant(name, argument) => TextValue::Variant(
            name.clone(),
            argument.as_deref().map(|a| internal(a).into()),
        ),
        Value::Record(fields) => TextValue::Record(fields.iter().map(field).collect()),
    })
}

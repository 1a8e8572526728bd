//! The types of generated terms, and the declarations that every generated file starts with.

use std::fmt;

use Type::*;

/// `Type::constructors` and `Type::fields` must agree with this.
pub const DECLARATIONS: &str = "\
type colour = Red | Green | Blue
type tree = Leaf | Node of tree * int * tree
type command = Stop | Add of int | Run of (unit -> unit) | Both of command * command
type stream = Done | More of int * (unit -> stream)
type 'a entry = { value : 'a; key : string }
type api = { set : int -> unit; get : unit -> int }
type account = { owner : colour; mutable balance : int }
type link = { mutable next : link option; label : int };;
";

pub const EXCEPTION: &str = "exception Code of int";
pub const LOCAL_EXCEPTION: &str = "exception Local of int";

#[derive(Clone, PartialEq)]
pub enum Type {
    Unit,
    Int,
    Bool,
    Str,
    Ref(Box<Type>),
    Cont(Box<Type>),
    List(Box<Type>),
    Maybe(Box<Type>),
    Tuple(Vec<Type>),
    Fun(Box<Type>, Box<Type>),
    Colour,
    Tree,
    Command,
    Stream,
    Entry(Box<Type>),
    Api,
    Account,
    Link,
    /// Only for terms that have [`EXCEPTION`] and [`LOCAL_EXCEPTION`] in scope.
    Exn,
}

pub fn fun(argument: Type, result: Type) -> Type {
    Fun(argument.into(), result.into())
}

pub fn thunk() -> Type {
    fun(Unit, Unit)
}

pub fn list(item: Type) -> Type {
    List(item.into())
}

pub fn option(content: Type) -> Type {
    Maybe(content.into())
}

pub fn entry(value: Type) -> Type {
    Entry(value.into())
}

pub fn cell(content: Type) -> Type {
    Ref(content.into())
}

pub fn cont(value: Type) -> Type {
    Cont(value.into())
}

pub fn both(first: Type, second: Type) -> Type {
    Tuple(vec![first, second])
}

impl Type {
    /// Each constructor with the types of its arguments. The first takes none.
    pub fn constructors(&self) -> Vec<(&'static str, Vec<Type>)> {
        match self {
            Maybe(content) => vec![("None", vec![]), ("Some", vec![(**content).clone()])],
            Colour => vec![("Red", vec![]), ("Green", vec![]), ("Blue", vec![])],
            Tree => vec![("Leaf", vec![]), ("Node", vec![Tree, Int, Tree])],
            Command => vec![
                ("Stop", vec![]),
                ("Add", vec![Int]),
                ("Run", vec![thunk()]),
                ("Both", vec![Command, Command]),
            ],
            Stream => vec![("Done", vec![]), ("More", vec![Int, fun(Unit, Stream)])],
            Exn => vec![("Exit", vec![]), ("Code", vec![Int]), ("Local", vec![Int])],
            _ => Vec::new(),
        }
    }

    pub fn fields(&self) -> Vec<(&'static str, Type)> {
        match self {
            Entry(value) => vec![("value", (**value).clone()), ("key", Str)],
            Api => vec![("set", fun(Int, Unit)), ("get", fun(Unit, Int))],
            Account => vec![("owner", Colour), ("balance", Int)],
            Link => vec![("next", option(Link)), ("label", Int)],
            _ => Vec::new(),
        }
    }

    /// Whether it has patterns that are worth a `match`.
    pub fn is_data(&self) -> bool {
        !matches!(self, Unit | Int | Bool | Ref(_) | Cont(_) | Fun(..) | Api)
    }

    /// Whether `=` compares it by structure.
    pub fn is_comparable(&self) -> bool {
        match self {
            Unit | Int | Bool | Str | Colour | Tree => true,
            List(inner) | Maybe(inner) | Entry(inner) => inner.is_comparable(),
            Tuple(parts) => parts.iter().all(Self::is_comparable),
            Ref(_) | Cont(_) | Fun(..) | Command | Stream | Api | Account | Link | Exn => false,
        }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&match self {
            Unit => "unit".into(),
            Int => "int".into(),
            Bool => "bool".into(),
            Str => "string".into(),
            Ref(content) => format!("{content} ref"),
            Cont(value) => format!("{value} cont"),
            List(item) => format!("{item} list"),
            Maybe(content) => format!("{content} option"),
            Tuple(parts) => {
                let parts: Vec<_> = parts.iter().map(Self::to_string).collect();
                format!("({})", parts.join(" * "))
            }
            Fun(argument, result) => format!("({argument} -> {result})"),
            Colour => "colour".into(),
            Tree => "tree".into(),
            Command => "command".into(),
            Stream => "stream".into(),
            Entry(value) => format!("{value} entry"),
            Api => "api".into(),
            Account => "account".into(),
            Link => "link".into(),
            Exn => "exn".into(),
        })
    }
}

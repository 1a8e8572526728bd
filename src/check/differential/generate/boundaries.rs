//! The types at which generated terms meet their contexts.

use super::Dice;
use super::types::Type::{self, *};
use super::types::{both, cell, cont, entry, fun, list, option, thunk};

/// The terms' type, and that of their free variable if they have one: data and functions.
pub fn plain(dice: &mut Dice, has_data: bool) -> (Type, Option<Type>) {
    let mut free = vec![None, None, None, Some(Int), Some(thunk())];
    let mut types = vec![
        fun(Int, Int),
        fun(Bool, Bool),
        fun(thunk(), Int),
        fun(thunk(), Bool),
        fun(fun(Int, Int), Int),
        fun(fun(thunk(), Unit), Int),
        fun(Unit, fun(Unit, Int)),
        fun(thunk(), fun(Int, Bool)),
        fun(list(Int), Int),
        fun(Int, list(Int)),
        both(fun(thunk(), Unit), fun(Unit, Int)),
        both(fun(Int, Unit), fun(Unit, Bool)),
    ];
    if has_data && dice.below(5) > 0 {
        free.extend([None, None, Some(Str), Some(option(thunk())), Some(Api)]);
        types = vec![
            fun(option(Int), Int),
            fun(Colour, Colour),
            fun(Str, Bool),
            fun(Int, Str),
            fun(Tree, Int),
            fun(Tree, Tree),
            fun(entry(Int), option(Int)),
            fun(list(entry(Bool)), Bool),
            fun(both(Str, option(Colour)), entry(Colour)),
            fun(option(fun(Int, Int)), Int),
            fun(Int, option(fun(Unit, Int))),
            fun(list(thunk()), Int),
            fun(Bool, list(fun(Unit, Int))),
            fun(list(fun(Int, Int)), list(fun(Int, Int))),
            fun(Command, Int),
            fun(Int, Command),
            fun(fun(Command, Unit), Int),
            fun(fun(Int, option(thunk())), Int),
            fun(Stream, Int),
            fun(Api, Int),
            fun(Unit, Api),
            entry(fun(thunk(), Int)),
            Api,
            Stream,
        ];
    }
    (dice.pick(&types), dice.pick(&free))
}

/// The same with cells, continuations and exceptions.
pub fn stateful(dice: &mut Dice, has_exceptions: bool) -> (Type, Option<Type>) {
    let counter = || cell(Int);
    let mut free = vec![None; 8];
    free.extend([counter(), cell(thunk()), cont(Int), thunk(), Account].map(Some));
    let mut types = vec![
        fun(counter(), Int),
        fun(both(counter(), counter()), Unit),
        fun(counter(), fun(thunk(), Int)),
        fun(fun(counter(), Unit), Int),
        fun(fun(Unit, counter()), counter()),
        fun(Bool, option(counter())),
        fun(list(cell(Bool)), Bool),
        fun(cell(counter()), counter()),
        both(counter(), fun(thunk(), Int)),
        both(cell(fun(Int, Int)), thunk()),
        fun(cell(thunk()), Int),
        fun(cell(option(thunk())), Unit),
        fun(Account, Account),
        fun(fun(Account, Unit), Int),
        fun(Link, option(Link)),
        fun(cont(Int), Int),
        fun(fun(cont(Int), Unit), Int),
        fun(Int, cont(thunk())),
        fun(cell(cont(Bool)), Unit),
    ];
    if has_exceptions {
        if dice.below(2) == 0 {
            return plain(dice, false);
        }
        types.extend([fun(Exn, Int), fun(fun(Exn, Unit), Exn), fun(Exn, Exn)]);
        types.extend([both(cell(Exn), thunk()), fun(thunk(), option(Exn))]);
    }
    (dice.pick(&types), dice.pick(&free))
}

/// The values of a module whose type `t` is `int`: each one's type in the signature, and inside.
/// No cell can pass as both `t ref` and `int ref`, since the LTS gives each cell one type.
pub fn module(dice: &mut Dice) -> [(&'static str, Type); 3] {
    let makers = [
        ("t", Int),
        ("unit -> t", fun(Unit, Int)),
        ("bool -> t option", fun(Bool, option(Int))),
        ("t * t", both(Int, Int)),
        ("t ref", cell(Int)),
        ("(t -> unit) -> unit", fun(fun(Int, Unit), Unit)),
    ];
    let steps = [
        ("t -> t", fun(Int, Int)),
        ("t * t -> t", fun(both(Int, Int), Int)),
        ("(t -> t) -> t", fun(fun(Int, Int), Int)),
        ("bool ref", cell(Bool)),
    ];
    let observers = [
        ("t -> bool", fun(Int, Bool)),
        ("t -> int", fun(Int, Int)),
        ("t list -> int", fun(list(Int), Int)),
    ];
    [dice.pick(&makers), dice.pick(&steps), dice.pick(&observers)]
}

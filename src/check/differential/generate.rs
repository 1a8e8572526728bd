//! Writes pairs of well-typed terms that are much alike.
//!
//! Each subterm draws on dice of its own, split from its parent's. So writing a term again with one
//! subterm edited leaves all the others as they were.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use proptest::prelude::*;

use crate::syntax::Type::{self, Bool, Int, Unit};

/// The text of a file with two terms.
pub fn pairs() -> impl Strategy<Value = String> {
    let edits = prop_oneof![
        5 => any::<usize>().prop_map(Edit::Replace),
        3 => any::<usize>().prop_map(Edit::Reorder),
        1 => Just(Edit::Replace(0)),
    ];
    (2..=4u32, (any::<u64>(), edits).no_shrink())
        .prop_map(|(depth, (seed, edit))| pair(Dice(seed), depth, edit))
}

/// How the right term differs from the left one. The numbers count in the order of writing.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Edit {
    /// Write this subterm afresh; 0 is the whole term.
    Replace(usize),
    /// Exchange these two operands or statements.
    Reorder(usize),
}

#[derive(Clone, Copy)]
struct Dice(u64);

impl Dice {
    fn split(&mut self) -> Self {
        let mut hasher = DefaultHasher::new();
        self.0.hash(&mut hasher);
        self.0 = self.0.wrapping_add(1);
        Self(hasher.finish())
    }

    fn below(&mut self, bound: usize) -> usize {
        (self.split().0 % bound as u64) as usize
    }

    fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())].clone()
    }
}

fn fun(argument: Type, result: Type) -> Type {
    Type::Fun(Arc::new(argument), Arc::new(result))
}

fn thunk() -> Type {
    fun(Unit, Unit)
}

fn list() -> Type {
    Type::List(Arc::new(Int))
}

fn cell(content: Type) -> Type {
    Type::Ref(Arc::new(content))
}

fn pair(mut dice: Dice, depth: u32, edit: Edit) -> String {
    let both = |first, second| Type::Tuple(Arc::new([first, second]));
    let ty = dice.pick(&[
        fun(Int, Int),
        fun(Bool, Bool),
        fun(thunk(), Int),
        fun(thunk(), Bool),
        fun(fun(Int, Int), Int),
        fun(fun(thunk(), Unit), Int),
        fun(Unit, fun(Unit, Int)),
        fun(thunk(), fun(Int, Bool)),
        fun(list(), Int),
        fun(Int, list()),
        both(fun(thunk(), Unit), fun(Unit, Int)),
        both(fun(Int, Unit), fun(Unit, Bool)),
    ]);
    let free = dice.pick(&[None, None, None, Some(Int), Some(thunk())]);
    let write = |edit| {
        let scope = free.iter().cloned().collect();
        let mut writer = Writer {
            scope,
            edit,
            subterms: 0,
            orders: 0,
        };
        (writer.with_state(dice, &ty, depth), writer)
    };
    let (left, counts) = write(None);
    let (right, _) = write(Some(match edit {
        Edit::Reorder(n) if counts.orders > 0 => Edit::Reorder(n % counts.orders),
        Edit::Reorder(n) | Edit::Replace(n) => Edit::Replace(n % counts.subterms),
    }));
    let header = free.map(|ty| format!("v0 : {ty} |- ")).unwrap_or_default();
    format!("{header}{left} ||| {right}")
}

struct Writer {
    /// The type of `v0`, `v1` and so on.
    scope: Vec<Type>,
    edit: Option<Edit>,
    subterms: usize,
    orders: usize,
}

impl Writer {
    /// A term under the cells that its calls share.
    fn with_state(&mut self, mut dice: Dice, ty: &Type, depth: u32) -> String {
        let mut text = String::new();
        let stored = dice.pick(&[(Int, "1"), (Bool, "false"), (thunk(), "(fun () -> ())")]);
        for (content, initial) in [(Int, "0"), stored] {
            text += &format!("let v{} = ref {initial} in ", self.scope.len());
            self.scope.push(cell(content));
        }
        format!("{text}({} : {ty})", self.term(&mut dice, ty, depth))
    }

    fn term(&mut self, parent: &mut Dice, ty: &Type, depth: u32) -> String {
        let dice = &mut parent.split();
        if self.edit == Some(Edit::Replace(self.subterms)) {
            *dice = dice.split();
        }
        self.subterms += 1;
        let is_ground = matches!(ty, Unit | Int | Bool | Type::List(_));
        let text = match dice.below(10) {
            _ if depth == 0 => return self.leaf(dice, ty),
            roll if roll < if is_ground { 5 } else { 2 } => self.control(dice, ty, depth - 1),
            _ if is_ground => self.operation(dice, ty, depth - 1),
            _ => return self.constructor(dice, ty, depth),
        };
        format!("({text})")
    }

    /// A pattern that binds a new variable, and a term in its scope.
    fn under(&mut self, bound: Type, dice: &mut Dice, ty: &Type, depth: u32) -> (String, String) {
        let pattern = format!("(v{} : {bound})", self.scope.len());
        self.scope.push(bound);
        let body = self.term(dice, ty, depth);
        self.scope.pop();
        (pattern, body)
    }

    /// Each variable, and the content of each cell.
    fn readable(&self) -> Vec<(String, Type)> {
        let read = |(i, ty): (usize, &Type)| match ty {
            Type::Ref(content) => (format!("(!v{i})"), (**content).clone()),
            _ => (format!("v{i}"), ty.clone()),
        };
        self.scope.iter().enumerate().map(read).collect()
    }

    fn leaf(&mut self, dice: &mut Dice, ty: &Type) -> String {
        let mut known = self.readable();
        known.retain(|(_, found)| found == ty);
        if *ty == Unit {
            self.effect(dice, 0)
        } else if known.is_empty() || dice.below(4) == 0 {
            self.constructor(dice, ty, 0)
        } else {
            dice.pick(&known).0
        }
    }

    fn constructor(&mut self, dice: &mut Dice, ty: &Type, depth: u32) -> String {
        match ty {
            Type::String | Type::Data(_) => todo!(),
            Unit => "()".into(),
            Int => dice.pick(&["0", "1", "2", "(-1)"]).into(),
            Bool => dice.pick(&["false", "true"]).into(),
            Type::List(_) => dice.pick(&["([] : int list)", "[1]"]).into(),
            Type::Ref(content) => format!("(ref {})", self.term(dice, content, depth)),
            Type::Tuple(parts) => {
                let parts: Vec<_> = parts.iter().map(|ty| self.term(dice, ty, depth)).collect();
                format!("({})", parts.join(", "))
            }
            // A leaf's body has no effect, or a stored function could be written without end.
            Type::Fun(argument, result) if depth == 0 => {
                format!(
                    "(fun (_ : {argument}) -> {})",
                    self.constructor(dice, result, 0)
                )
            }
            Type::Fun(argument, result) => {
                let (pattern, body) = self.under((**argument).clone(), dice, result, depth);
                format!("(fun {pattern} -> {body})")
            }
            Type::Cont(_) => unreachable!("continuations come only from callcc"),
        }
    }

    /// A call, an assignment or a throw, of type unit.
    fn effect(&mut self, dice: &mut Dice, depth: u32) -> String {
        let variables = self
            .scope
            .iter()
            .enumerate()
            .map(|(i, ty)| (format!("v{i}"), ty.clone()));
        let mut targets: Vec<_> = variables.chain(self.readable()).collect();
        targets.retain(|(_, ty)| matches!(ty, Type::Fun(..) | Type::Ref(_) | Type::Cont(_)));
        let (target, ty) = dice.pick(&targets);
        let mut operand = |dice: &mut Dice, ty: &Type| match ty {
            Unit => "()".into(),
            _ => self.term(dice, ty, depth),
        };
        match ty {
            Type::Ref(content) if *content == Int && dice.below(2) == 0 => {
                format!(
                    "({target} := !{target} + {})",
                    dice.pick(&["1", "2", "(-1)"])
                )
            }
            Type::Ref(content) => format!("({target} := {})", operand(dice, &content)),
            Type::Cont(value) => format!("((throw {} to {target}) : unit)", operand(dice, &value)),
            Type::Fun(argument, _) => {
                format!("(let _ = {target} {} in ())", operand(dice, &argument))
            }
            _ => unreachable!("filtered out above"),
        }
    }

    /// Two terms of one type, in the order that the edit asks for.
    fn two(&mut self, dice: &mut Dice, ty: &Type, depth: u32) -> [String; 2] {
        let reorder = self.edit == Some(Edit::Reorder(self.orders));
        self.orders += 1;
        let mut terms = [self.term(dice, ty, depth), self.term(dice, ty, depth)];
        terms.rotate_left(usize::from(reorder));
        terms
    }

    fn operation(&mut self, dice: &mut Dice, ty: &Type, depth: u32) -> String {
        let mut functions = self.readable();
        functions.retain(|(_, f)| matches!(f, Type::Fun(_, result) if **result == *ty));
        if !functions.is_empty()
            && dice.below(3) == 0
            && let (function, Type::Fun(argument, _)) = dice.pick(&functions)
        {
            return format!("{function} {}", self.term(dice, &argument, depth));
        }
        let (operands, operators): (_, &[_]) = match ty {
            Unit => return self.effect(dice, depth),
            Int => (Int, &["+", "+", "+", "-", "-", "*", "/", "mod"]),
            Bool if dice.below(4) == 0 => (Bool, &["&&", "||", "="]),
            Bool => (Int, &["=", "<>", "<", "<=", ">", ">="]),
            _ => {
                return format!(
                    "{} :: {}",
                    self.term(dice, &Int, depth),
                    self.term(dice, ty, depth)
                );
            }
        };
        let [left, right] = self.two(dice, &operands, depth);
        format!("{left} {} {right}", dice.pick(operators))
    }

    /// A form that can have any type.
    fn control(&mut self, dice: &mut Dice, ty: &Type, depth: u32) -> String {
        let shallow = depth.min(1);
        match dice.below(16) {
            0..=5 => {
                let [first, second] = self.two(dice, &Unit, depth / 2);
                format!("{first}; {second}; {}", self.term(dice, ty, depth))
            }
            6..=8 => {
                let test = self.operation(dice, &Bool, 0);
                let [then, otherwise] = self.two(dice, ty, depth);
                format!("if {test} then {then} else {otherwise}")
            }
            9..=11 => {
                let bound = dice.pick(&[Int, Int, cell(Int), cell(Bool), thunk()]);
                let value = self.term(dice, &bound, shallow);
                let (pattern, body) = self.under(bound, dice, ty, depth);
                format!("let {pattern} = {value} in {body}")
            }
            12 => {
                let (pattern, body) = self.under(Type::Cont(Arc::new(ty.clone())), dice, ty, depth);
                format!("callcc (fun {pattern} -> {body})")
            }
            13 => {
                let (scrutinee, nil) = (
                    self.term(dice, &list(), shallow),
                    self.term(dice, ty, shallow),
                );
                let (head, cons) = self.under(Int, dice, ty, depth);
                format!("match {scrutinee} with [] -> {nil} | {head} :: _ -> {cons}")
            }
            14 => {
                let (count, base) = (self.term(dice, &Int, 0), self.term(dice, ty, 0));
                let (previous, step) = self.under(ty.clone(), dice, ty, shallow);
                let body = format!(
                    "if n <= 0 || n > 3 then {base} else (let {previous} = go (n - 1) in {step})"
                );
                format!("let rec go n = {body} in go {count}")
            }
            _ => {
                let test = self.operation(dice, &Bool, 0);
                format!("if {test} then diverge else {}", self.term(dice, ty, depth))
            }
        }
    }
}

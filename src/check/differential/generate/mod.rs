//! Writes pairs of well-typed terms that are much alike.
//!
//! Each subterm draws on dice of its own, split from its parent's. So writing a term again with one
//! subterm edited leaves all the others as they were.

mod data;
mod patterns;
mod types;

use std::hash::{DefaultHasher, Hash, Hasher};

use proptest::prelude::*;

use types::Type::{self, Account, Api, Bool, Colour, Command, Int, Str, Stream, Tree, Unit};
use types::{DECLARATIONS, cell, entry, fun, list, option, thunk};

const STRINGS: [&str; 3] = [r#""""#, r#""a""#, r#""b c""#];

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
    /// Exchange these two operands, statements, arms or fields.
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

/// A constructor with its arguments, or without a name a tuple.
fn applied(name: &str, parts: impl Iterator<Item = String>) -> String {
    match parts.collect::<Vec<_>>().join(", ") {
        parts if parts.is_empty() => name.into(),
        parts => format!("({name} ({parts}))"),
    }
}

/// The terms' type, and that of their free variable if they have one.
fn boundary(dice: &mut Dice, has_data: bool) -> (Type, Option<Type>) {
    let both = |first, second| Type::Tuple(vec![first, second]);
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

fn pair(mut dice: Dice, depth: u32, edit: Edit) -> String {
    let has_data = dice.below(3) > 0;
    let (ty, free) = boundary(&mut dice, has_data);
    let write = |edit| {
        let scope = free.iter().cloned().collect();
        let mut writer = Writer {
            has_data,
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
    let declarations = if has_data { DECLARATIONS } else { "" };
    format!("{declarations}{header}{left} ||| {right}")
}

struct Writer {
    /// Whether to use the declared types, strings, nested patterns and the prelude.
    has_data: bool,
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
        let mut stored = vec![(Int, "1"), (Bool, "false"), (thunk(), "(fun () -> ())")];
        if self.has_data {
            stored.extend([(option(Int), "(None : int option)"), (Colour, "Red")]);
            stored.push((option(thunk()), "(None : (unit -> unit) option)"));
        }
        for (content, initial) in [(Int, "0"), dice.pick(&stored)] {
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
            0 | 1 if self.has_data => self.data_control(dice, ty, depth - 1),
            2 if self.has_data && is_ground => self.matching(dice, ty, depth - 1),
            8 | 9 if self.has_data && (is_ground || ty.is_data()) => {
                self.data_operation(dice, ty, depth - 1)
            }
            3 if self.has_data && ty.is_data() => self.control(dice, ty, depth - 1),
            roll if roll < if is_ground { 5 } else { 2 } => self.control(dice, ty, depth - 1),
            _ if is_ground => self.operation(dice, ty, depth - 1),
            _ => return self.constructor(dice, ty, depth),
        };
        format!("({text})")
    }

    /// A pattern that binds a new variable, and a term in its scope.
    fn under(&mut self, bound: Type, dice: &mut Dice, ty: &Type, depth: u32) -> (String, String) {
        let (name, body) = self.under_name(bound.clone(), dice, ty, depth);
        (format!("({name} : {bound})"), body)
    }

    /// The same, with the bare variable for the pattern.
    fn under_name(
        &mut self,
        bound: Type,
        dice: &mut Dice,
        ty: &Type,
        depth: u32,
    ) -> (String, String) {
        let name = self.bind(bound);
        let body = self.term(dice, ty, depth);
        self.scope.pop();
        (name, body)
    }

    /// Puts a new variable into the scope.
    fn bind(&mut self, ty: Type) -> String {
        self.scope.push(ty);
        format!("v{}", self.scope.len() - 1)
    }

    /// Each variable, the content of each cell, and the fields of each record.
    fn readable(&self) -> Vec<(String, Type)> {
        let read = |(i, ty): (usize, &Type)| match ty {
            Type::Ref(content) => (format!("(!v{i})"), (**content).clone()),
            _ => (format!("v{i}"), ty.clone()),
        };
        let with_fields = |(whole, ty): (String, Type)| {
            let field = |(name, ty)| (format!("{whole}.{name}"), ty);
            let fields = Vec::from_iter(ty.fields().into_iter().map(field));
            fields.into_iter().chain([(whole, ty)])
        };
        self.scope
            .iter()
            .enumerate()
            .map(read)
            .flat_map(with_fields)
            .collect()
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
            Unit => "()".into(),
            Int => dice.pick(&["0", "1", "2", "(-1)"]).into(),
            Bool => dice.pick(&["false", "true"]).into(),
            Str => dice.pick(&STRINGS).into(),
            Type::List(item) => {
                let items = (0..dice.below(3)).map(|_| self.term(dice, item, 0));
                format!("([{}] : {ty})", items.collect::<Vec<_>>().join("; "))
            }
            Type::Maybe(_) | Type::Entry(_) | Colour | Tree | Command | Stream | Api | Account => {
                self.declared(dice, ty, depth)
            }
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
        targets
            .retain(|(_, ty)| matches!(ty, Type::Fun(..) | Type::Ref(_) | Type::Cont(_) | Account));
        let (target, ty) = dice.pick(&targets);
        let mut operand = |dice: &mut Dice, ty: &Type| match ty {
            Unit => "()".into(),
            _ => self.term(dice, ty, depth),
        };
        match ty {
            Account => format!("({target}.balance <- {})", operand(dice, &Int)),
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

    /// Whether the edit exchanges the next two things that have an order.
    fn reorders(&mut self) -> bool {
        self.orders += 1;
        self.edit == Some(Edit::Reorder(self.orders - 1))
    }

    /// Two terms of one type, in the order that the edit asks for.
    fn two(&mut self, dice: &mut Dice, ty: &Type, depth: u32) -> [String; 2] {
        let reorder = self.reorders();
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
            Type::List(item) => {
                return format!(
                    "{} :: {}",
                    self.term(dice, item, depth),
                    self.term(dice, ty, depth)
                );
            }
            _ => unreachable!("only these types have operators"),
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
                let (pattern, body) = self.under(Type::Cont(ty.clone().into()), dice, ty, depth);
                format!("callcc (fun {pattern} -> {body})")
            }
            13 => {
                let (scrutinee, nil) = (
                    self.term(dice, &list(Int), shallow),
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

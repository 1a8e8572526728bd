//! Writes pairs of well-typed terms that are much alike.
//!
//! Each subterm draws on dice of its own, split from its parent's. So writing a term again with one
//! subterm edited leaves all the others as they were.

mod boundaries;
mod data;
mod effects;
mod patterns;
mod types;

use std::hash::{DefaultHasher, Hash, Hasher};

use proptest::prelude::*;

use types::Type::{
    self, Account, Api, Bool, Colour, Command, Exn, Int, Link, Str, Stream, Tree, Unit,
};
use types::{DECLARATIONS, EXCEPTION, LOCAL_EXCEPTION, cell, list, option, thunk};

const STRINGS: [&str; 3] = [r#""""#, r#""a""#, r#""b c""#];

/// What may pass between the terms and their context.
#[derive(Clone, Copy, PartialEq)]
pub enum Family {
    /// Data and functions.
    Plain,
    /// Also cells, continuations, exceptions and abstract values.
    Stateful,
}

/// The text of a file with two terms.
pub fn pairs(family: Family) -> impl Strategy<Value = String> {
    let edits = prop_oneof![
        5 => any::<usize>().prop_map(Edit::Replace),
        3 => any::<usize>().prop_map(Edit::Reorder),
        1 => Just(Edit::Replace(0)),
    ];
    (2..=4u32, (any::<u64>(), edits).no_shrink())
        .prop_map(move |(depth, (seed, edit))| pair(Dice(seed), depth, edit, family))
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
pub struct Dice(pub u64);

impl Dice {
    fn split(&mut self) -> Self {
        let mut hasher = DefaultHasher::new();
        self.0.hash(&mut hasher);
        self.0 = self.0.wrapping_add(1);
        Self(hasher.finish())
    }

    pub fn below(&mut self, bound: usize) -> usize {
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

fn pair(mut dice: Dice, depth: u32, edit: Edit, family: Family) -> String {
    let has_data = dice.below(3) > 0;
    let has_exceptions = family == Family::Stateful && dice.below(2) == 0;
    let is_module = family == Family::Stateful && dice.below(5) == 0;
    let (ty, free) = match family {
        Family::Plain => boundaries::plain(&mut dice, has_data),
        Family::Stateful => boundaries::stateful(&mut dice, has_exceptions),
    };
    let write = |edit| {
        let scope = free.iter().cloned().collect();
        let mut writer = Writer {
            has_data,
            has_exceptions,
            scope,
            edit,
            subterms: 0,
            orders: 0,
        };
        let text = match is_module {
            true => writer.module(dice, depth),
            false => writer.with_state(dice, &ty, depth),
        };
        (text, writer)
    };
    let (left, counts) = write(None);
    let (right, _) = write(Some(match edit {
        Edit::Reorder(n) if counts.orders > 0 => Edit::Reorder(n % counts.orders),
        Edit::Reorder(n) | Edit::Replace(n) => Edit::Replace(n % counts.subterms),
    }));
    let header = free.map(|ty| format!("v0 : {ty} |- ")).unwrap_or_default();
    let needs_types = has_data || family == Family::Stateful;
    let declarations = if needs_types { DECLARATIONS } else { "" };
    let exception = if has_exceptions { EXCEPTION } else { "" };
    format!("{exception} {declarations}{header}{left} ||| {right}")
}

struct Writer {
    /// Whether to use the declared types, strings, nested patterns and the prelude.
    has_data: bool,
    has_exceptions: bool,
    /// The type of `v0`, `v1` and so on.
    scope: Vec<Type>,
    edit: Option<Edit>,
    subterms: usize,
    orders: usize,
}

impl Writer {
    /// A term under the cells that its calls share.
    fn with_state(&mut self, mut dice: Dice, ty: &Type, depth: u32) -> String {
        let state = self.state(&mut dice).into_iter();
        let state = String::from_iter(state.map(|item| format!("let {item} in ")));
        format!("{state}({} : {ty})", self.term(&mut dice, ty, depth))
    }

    /// A module with an abstract type.
    fn module(&mut self, mut dice: Dice, depth: u32) -> String {
        let values = boundaries::module(&mut dice);
        let (mut body, mut signature) = (String::from("type t = int"), String::from("type t"));
        for item in self.state(&mut dice) {
            let keyword = if item == LOCAL_EXCEPTION { "" } else { "let " };
            body += &format!(" {keyword}{item}");
        }
        for (name, (stated, ty)) in ["make", "step", "look"].into_iter().zip(values) {
            let value = self.term(&mut dice, &ty, depth.min(2));
            body += &format!(" let {name} = ({value} : {ty})");
            signature += &format!(" val {name} : {stated}");
        }
        format!("(struct {body} end : sig {signature} end)")
    }

    /// Defines a term's own cells and exception.
    fn state(&mut self, dice: &mut Dice) -> Vec<String> {
        let mut items = Vec::from_iter(self.has_exceptions.then(|| LOCAL_EXCEPTION.into()));
        let mut stored = vec![(Int, "1"), (Bool, "false"), (thunk(), "(fun () -> ())")];
        if self.has_data {
            stored.extend([(option(Int), "(None : int option)"), (Colour, "Red")]);
            stored.push((option(thunk()), "(None : (unit -> unit) option)"));
        }
        for (content, initial) in [(Int, "0"), dice.pick(&stored)] {
            items.push(format!("{} = ref {initial}", self.bind(cell(content))));
        }
        items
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
            _ if self.has_exceptions && is_ground && dice.below(4) == 0 => {
                self.exceptional(dice, ty, depth - 1)
            }
            5.. if matches!(ty, Type::Ref(_) | Type::Cont(_) | Account | Link | Exn) => {
                return self.leaf(dice, ty);
            }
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
        known.extend(self.cells());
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
            // The next link is a leaf, which may be one in scope.
            Link if depth == 0 => format!("{{ next = None; label = {} }}", dice.below(2)),
            Type::Maybe(_)
            | Type::Entry(_)
            | Colour
            | Tree
            | Command
            | Stream
            | Api
            | Account
            | Link
            | Exn => self.declared(dice, ty, depth),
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
            Type::Cont(value) => self.continuation(dice, value, depth),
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
            Bool if self.cells().count() > 2 && dice.below(6) == 0 => (cell(Int), &["==", "!="]),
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

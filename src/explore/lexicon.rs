//! Puts actions and constraints into words, and names what they introduce.
//!
//! Names are spelled as in a witness. Unknowns are n1, … for integers, b1, … for booleans and l1, …
//! for lists.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::logic::{Atom, Cond, Printer, Sort, Term};
use crate::lts::{Code, Form, Played, Position, Tag, TypeId, Value};
use crate::model::{
    Action, Binding, Name, Player, Spelling, TextAction, TextValue, passes_for_name,
};
use crate::syntax::Program;

/// Lists that share their parts can be far larger written out than they are in memory.
const MOST_ITEMS: usize = 10_000;

#[derive(Clone)]
pub struct Lexicon<'a> {
    program: &'a Program,
    code: &'a Code,
    /// No unknown that is named here may pass for one of the program's variables.
    variables: Rc<FxHashSet<&'a str>>,
    pub names: Spelling,
    unknowns: FxHashMap<Atom, String>,
    items_left: usize,
}

impl<'a> Lexicon<'a> {
    pub fn new(program: &'a Program, code: &'a Code) -> Self {
        Self {
            program,
            code,
            variables: Rc::new(program.variables.iter().map(String::as_str).collect()),
            names: Spelling::default(),
            unknowns: FxHashMap::default(),
            items_left: MOST_ITEMS,
        }
    }

    pub fn name(&self, name: Name) -> String {
        self.names.get(name).into()
    }

    pub fn find_unknown(&self, text: &str) -> Option<Atom> {
        let (unknown, _) = self.unknowns.iter().find(|(_, name)| *name == text)?;
        Some(*unknown)
    }

    pub fn call(&mut self, unknown: Atom, text: &str) {
        self.names.taken.insert(text.into());
        self.unknowns.insert(unknown, text.into());
    }

    /// Each free variable with its value, which goes by the variable's name where it can.
    pub fn assignment(&mut self, position: &Position) -> Vec<Binding> {
        let (program, code) = (self.program, self.code);
        let variables = program.free.iter().map(|(var, _)| program.name(*var));
        let mut free = Vec::new();
        for (variable, value) in variables.zip(position.assignment.iter()) {
            let is_function = matches!(value.tag(), Some(Tag::Function { .. }));
            free.push((variable, value, is_function && self.names.reserve(variable)));
            if let Some(unknown) = value.term().and_then(Term::as_var)
                && !self.unknowns.contains_key(&unknown)
                && !self.names.taken.contains(variable)
                && !passes_for_name(variable)
            {
                self.call(unknown, variable);
            }
        }
        let binding = |((variable, value, keeps), &ty): ((&str, &Value, bool), _)| {
            let shown = if keeps {
                TextValue::Fun(self.names.introduce(variable.into()).into())
            } else {
                self.value(Player::O, ty, value, &[])
            };
            (variable.to_owned(), shown)
        };
        free.into_iter().zip(&code.free).map(binding).collect()
    }

    /// The next action. P's data are simplified by the equations among `known`.
    pub fn action(&mut self, by: Player, played: &Played, known: &[Cond]) -> TextAction {
        self.items_left = MOST_ITEMS;
        let known = if by == Player::P { known } else { &[] };
        let (ty, value) = &played.value;
        Action {
            name: self.name(played.name),
            value: self.value(by, *ty, value, known),
            kind: played
                .kind
                .map(|_| self.names.introduce_continuation().into()),
        }
    }

    pub fn conds(&self, conds: &[Cond]) -> Vec<String> {
        let show = |&cond| Printer::new(&|atom| self.unknown(atom)).cond(cond);
        conds.iter().map(show).collect()
    }

    pub fn term(&mut self, term: &Term, sort: Sort, known: &[Cond]) -> String {
        for var in term.vars() {
            if !self.unknowns.contains_key(&var) {
                let text = self.fresh(match var.sort() {
                    Sort::Bool => 'b',
                    Sort::Data(_) => 'l',
                    Sort::Int | Sort::Name => 'n',
                });
                self.call(var, &text);
            }
        }
        let known = if term.is_literal() { &[] } else { known };
        Printer::new(&|atom| self.unknown(atom)).term(term, sort, known)
    }

    fn unknown(&self, atom: Atom) -> String {
        self.unknowns.get(&atom).map_or("_", String::as_str).into()
    }

    fn value(&mut self, by: Player, ty: TypeId, value: &Value, known: &[Cond]) -> TextValue {
        let code = self.code;
        match code.boundary.form(ty) {
            Form::Unit => TextValue::Unit,
            Form::Int => TextValue::Int(self.scalar(value, known)),
            Form::Bool => TextValue::Bool(self.scalar(value, known)),
            Form::Fun(..) => TextValue::Fun(self.names.introduce_function(by).into()),
            Form::Tuple(types) => {
                let parts = types.iter().zip(value.items());
                let parts = parts.map(|(&ty, part)| self.value(by, ty, part, known));
                TextValue::Tuple(parts.collect())
            }
            Form::List(item) => {
                let (mut items, mut rest) = (Vec::new(), value);
                while let (Some(Tag::Cons), [head, tail], 1..) =
                    (rest.tag(), rest.items(), self.items_left)
                {
                    self.items_left -= 1;
                    items.push(self.value(by, *item, head, known));
                    rest = tail;
                }
                let rest = self.scalar(rest, known);
                TextValue::List(items, (rest != "[]").then_some(rest))
            }
        }
    }

    fn scalar(&mut self, value: &Value, known: &[Cond]) -> String {
        let Value::Scalar(sort, term) = value else {
            return "…".into();
        };
        self.term(term, *sort, known)
    }

    /// A name for an unknown.
    fn fresh(&mut self, letter: char) -> String {
        loop {
            let text = self.names.fresh(letter);
            if !self.variables.contains(text.as_str()) {
                return text;
            }
        }
    }
}

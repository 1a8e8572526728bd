//! Puts actions and constraints into words, and names what they introduce.
//!
//! Names are as in a witness: c0, c1, … for continuations, g1, … for P's functions and f1, … for
//! O's. Unknowns are n1, … for integers, b1, … for booleans and l1, … for lists.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Player, SymbolicAction, SymbolicValue};
use crate::logic::{Atom, Cond, Printer, Sort, Term};
use crate::lts::{Code, Form, Played, Position, Tag, TypeId, Value};
use crate::model::Name;
use crate::syntax::Program;

/// Lists that share their parts can be far larger written out than they are in memory.
const MOST_ITEMS: usize = 10_000;

#[derive(Clone)]
pub struct Lexicon<'a> {
    program: &'a Program,
    code: &'a Code,
    /// No unknown that is named here may pass for one of the program's variables.
    variables: Rc<FxHashSet<&'a str>>,
    /// By [`Name`].
    names: Vec<String>,
    unknowns: FxHashMap<Atom, String>,
    types: FxHashMap<Atom, TypeId>,
    taken: FxHashSet<String>,
    /// The last number given after each letter.
    counts: FxHashMap<char, usize>,
    items_left: usize,
}

impl<'a> Lexicon<'a> {
    pub fn new(program: &'a Program, code: &'a Code) -> Self {
        Self {
            program,
            code,
            variables: Rc::new(program.variables.iter().map(String::as_str).collect()),
            names: vec!["c0".into()],
            unknowns: FxHashMap::default(),
            types: FxHashMap::default(),
            taken: FxHashSet::default(),
            counts: FxHashMap::default(),
            items_left: MOST_ITEMS,
        }
    }

    /// The lexicon of a position that has these names and no history.
    pub fn with_names(&self, names: Vec<String>) -> Self {
        Self {
            taken: names.iter().cloned().collect(),
            names,
            ..self.clone()
        }
    }

    pub fn name(&self, name: Name) -> &str {
        &self.names[name.0 as usize]
    }

    pub fn find_name(&self, text: &str) -> Option<Name> {
        let at = self.names.iter().position(|name| name == text)?;
        Some(Name(at as u32))
    }

    pub fn find_unknown(&self, text: &str) -> Option<(Atom, Option<TypeId>)> {
        let (unknown, _) = self.unknowns.iter().find(|(_, name)| *name == text)?;
        Some((*unknown, self.types.get(unknown).copied()))
    }

    /// Remembers the type of a value that is one unknown, since lists of all types share a sort.
    pub fn note_type(&mut self, value: &Value, ty: TypeId) {
        if let Some(unknown) = value.term().and_then(Term::as_atom) {
            self.types.entry(unknown).or_insert(ty);
        }
    }

    pub fn call(&mut self, unknown: Atom, text: &str) {
        self.taken.insert(text.into());
        self.unknowns.insert(unknown, text.into());
    }

    /// Each free variable with its value, which goes by the variable's name where it can.
    pub fn assignment(&mut self, position: &Position) -> Vec<(String, SymbolicValue)> {
        let (program, code) = (self.program, self.code);
        let variables = program.free.iter().map(|(var, _)| program.name(*var));
        let free: Vec<_> = variables.zip(position.assignment.iter()).collect();
        let keeps = |variable: &str, value: &Value| {
            matches!(value.tag(), Some(Tag::Function { .. }))
                && (variable.starts_with('f') || !passes_for_name(variable))
        };
        for &(variable, value) in &free {
            let unknown = value
                .term()
                .and_then(Term::as_atom)
                .filter(|atom| atom.is_var());
            if keeps(variable, value) {
                self.taken.insert(variable.into());
            } else if let Some(unknown) = unknown
                && !self.unknowns.contains_key(&unknown)
                && !self.taken.contains(variable)
                && !passes_for_name(variable)
            {
                self.call(unknown, variable);
            }
        }
        let binding = |((variable, value), &ty): ((&str, &Value), _)| {
            let shown = if keeps(variable, value) {
                self.names.push(variable.into());
                SymbolicValue::Fun(variable.into())
            } else {
                self.value(Player::O, ty, value, &[])
            };
            (variable.to_owned(), shown)
        };
        free.into_iter().zip(&code.free).map(binding).collect()
    }

    /// The next action. P's data are simplified by the equations among `known`.
    pub fn action(&mut self, by: Player, played: &Played, known: &[Cond]) -> SymbolicAction {
        self.items_left = MOST_ITEMS;
        let known = if by == Player::P { known } else { &[] };
        SymbolicAction {
            by,
            name: self.name(played.name).into(),
            value: self.value(by, played.ty, &played.value, known),
            cont: played.cont.map(|_| self.introduce('c')),
        }
    }

    pub fn conds(&self, conds: &[Cond]) -> Vec<String> {
        let name = |atom| self.unknown(atom);
        conds
            .iter()
            .map(|&cond| Printer::new(&name).cond(cond))
            .collect()
    }

    pub fn term(&mut self, term: &Term, sort: Sort, known: &[Cond]) -> String {
        for var in term.vars() {
            if !self.unknowns.contains_key(&var) {
                let text = self.fresh(match var.sort() {
                    Sort::Bool => 'b',
                    Sort::List => 'l',
                    Sort::Int | Sort::Name => 'n',
                });
                self.call(var, &text);
            }
        }
        let known = if term.as_constant().is_some() {
            &[]
        } else {
            known
        };
        Printer::new(&|atom| self.unknown(atom)).term(term, sort, known)
    }

    fn unknown(&self, atom: Atom) -> String {
        self.unknowns.get(&atom).map_or("_", String::as_str).into()
    }

    fn value(&mut self, by: Player, ty: TypeId, value: &Value, known: &[Cond]) -> SymbolicValue {
        let code = self.code;
        self.note_type(value, ty);
        let mut scalar = |sort| match value.term() {
            Some(term) => self.term(term, sort, known),
            None => "…".into(),
        };
        match code.boundary.form(ty) {
            Form::Unit => SymbolicValue::Unit,
            Form::Int => SymbolicValue::Int(scalar(Sort::Int)),
            Form::Bool => SymbolicValue::Bool(scalar(Sort::Bool)),
            Form::Fun(..) => {
                SymbolicValue::Fun(self.introduce(if by == Player::P { 'g' } else { 'f' }))
            }
            Form::Tuple(types) => {
                let parts = types.iter().zip(value.items());
                SymbolicValue::Tuple(
                    parts
                        .map(|(&ty, part)| self.value(by, ty, part, known))
                        .collect(),
                )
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
                self.note_type(rest, ty);
                let rest = rest
                    .term()
                    .map_or("…".into(), |rest| self.term(rest, Sort::List, known));
                SymbolicValue::List(items, (rest != "[]").then_some(rest))
            }
        }
    }

    fn introduce(&mut self, letter: char) -> String {
        let name = self.fresh(letter);
        self.names.push(name.clone());
        name
    }

    fn fresh(&mut self, letter: char) -> String {
        let count = self.counts.entry(letter).or_default();
        loop {
            *count += 1;
            let text = format!("{letter}{count}");
            let misleads = !passes_for_name(&text) && self.variables.contains(text.as_str());
            if !misleads && !self.taken.contains(&text) {
                return text;
            }
        }
    }
}

/// Whether the text looks like the name of a continuation or a function in a trace.
pub fn passes_for_name(text: &str) -> bool {
    let number = text.strip_prefix(['c', 'f', 'g']);
    number.is_some_and(|n| !n.is_empty() && n.bytes().all(|b| b.is_ascii_digit()))
}

//! Puts actions and constraints into words, and names what they introduce.
//!
//! Names are spelled as in a witness. Unknowns are n1, … for integers, b1, … for booleans, l1, … for
//! lists, s1, … for strings and v1, … for variants.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::family::any_lost;
use crate::logic::{Atom, Cond, Constructor, Datatype, Notation, Printer, Sort, Subst, Term};
use crate::lts::{
    Abstraction, Boundary, Code, Heap, Layer, Passing, Payload, Played, Position, Tag, Value,
};
use crate::model::{
    Action, Binding, Name, Player, Spelling, TextAction, TextTrace, TextValue, Trace,
    passes_for_name,
};
use crate::syntax::Program;

/// Data that shares its parts can be far larger written out than it is in memory.
const MOST_LAYERS: usize = 10_000;
const OMITTED: &str = "…";

#[derive(Clone)]
pub struct Lexicon<'a> {
    program: &'a Program,
    code: &'a Code,
    /// No unknown that is named here may pass for one of the program's variables.
    variables: Rc<FxHashSet<&'a str>>,
    /// The source of new words.
    words: Spelling,
    names: FxHashMap<Name, String>,
    unknowns: FxHashMap<Atom, String>,
    /// In a family's move, what follows each new name, and what its variables stand for, in stages.
    suffix: String,
    images: Vec<Subst>,
    /// Whether a term has had a value without a closed form in it.
    pub has_shown_lost: bool,
}

impl<'a> Lexicon<'a> {
    pub fn new(program: &'a Program, code: &'a Code) -> Self {
        Self {
            program,
            code,
            variables: Rc::new(program.variables.iter().map(String::as_str).collect()),
            words: Spelling::default(),
            names: FxHashMap::from_iter([(Name(0), "c0".into())]),
            unknowns: FxHashMap::default(),
            suffix: String::new(),
            images: Vec::new(),
            has_shown_lost: false,
        }
    }

    /// Starts again in a position that has just these names.
    pub fn rename(&mut self, names: &[String]) {
        self.words = Spelling::default();
        self.words.taken = names.iter().cloned().collect();
        self.names = (0..).map(Name).zip(names.iter().cloned()).collect();
    }

    /// Goes on with a move of a family, from an outline that has these names unless it is the first.
    pub fn enter(&mut self, names: Option<&[String]>, suffix: String, images: Vec<Subst>) {
        if let Some(names) = names {
            self.names = (0..).map(Name).zip(names.iter().cloned()).collect();
        }
        (self.suffix, self.images) = (suffix, images);
    }

    /// Names the number of a block's rounds.
    pub fn call_count(&mut self, count: Atom) {
        let text = self.fresh('k');
        self.call(count, &text);
    }

    /// What a name is called, if it has been shown.
    pub fn name(&self, name: Name) -> Option<&str> {
        self.names.get(&name).map(String::as_str)
    }

    /// What a name is called, which is the next word with this letter if it has not been shown.
    pub fn spell(&mut self, name: Name, letter: char) -> String {
        let fresh = || self.words.fresh(letter) + &self.suffix;
        self.names.entry(name).or_insert_with(fresh).clone()
    }

    pub fn find_name(&self, text: &str) -> Option<Name> {
        let (name, _) = self.names.iter().find(|(_, word)| *word == text)?;
        Some(*name)
    }

    pub fn call_name(&mut self, name: Name, text: &str) {
        self.words.taken.insert(text.into());
        self.names.insert(name, text.into());
    }

    pub fn find_unknown(&self, text: &str) -> Option<Atom> {
        let (unknown, _) = self.unknowns.iter().find(|(_, name)| *name == text)?;
        Some(*unknown)
    }

    pub fn call(&mut self, unknown: Atom, text: &str) {
        self.words.taken.insert(text.into());
        self.unknowns.insert(unknown, text.into());
    }

    pub fn boundary(&self) -> &'a Boundary {
        &self.code.boundary
    }

    /// Lets each of the free variables' values go by the variable's name, where it can.
    pub fn call_after_variables(&mut self, values: &[Value]) {
        let program = self.program;
        let variables = program.free.iter().map(|(var, _)| program.name(*var));
        for (variable, value) in variables.zip(values) {
            if let Some((ty, identity)) = value.as_name()
                && let Some(name) = Position::name_of(identity)
                && let Some(passing) = self.boundary().passing(ty)
                // Two variables may stand for one cell.
                && !(matches!(passing, Passing::Cell(_)) && self.names.contains_key(&name))
                && self.words.reserve(variable, letter(passing, Player::O))
            {
                self.call_name(name, variable);
            }
            if let Some(unknown) = value.datum().and_then(Term::as_var)
                && !self.unknowns.contains_key(&unknown)
                && !self.words.taken.contains(variable)
                && !passes_for_name(variable)
            {
                self.call(unknown, variable);
            }
        }
    }

    /// The trace before its first action: the free variables' values, and the cells that they share.
    pub fn start(&mut self, position: &Position) -> TextTrace {
        let (program, code, heap) = (self.program, self.code, &position.pair.heap);
        self.call_after_variables(&position.assignment);
        let variables = program.free.iter().map(|(var, _)| program.name(*var));
        let free = variables.zip(position.assignment.iter()).zip(&code.free);
        let binding = |((variable, value), &ty): ((&str, &Value), _)| {
            let shown = Reading::new(self, heap, &[]).show(code.boundary.sort(ty), value);
            (variable.to_owned(), shown)
        };
        Trace {
            assignment: free.map(binding).collect(),
            heap: self.cells(Player::O, &position.first_heap, heap, &[]),
            actions: Vec::new(),
        }
    }

    /// The next action. P's data are simplified by the equations among `known`.
    pub fn action(
        &mut self,
        by: Player,
        played: &Played,
        heap: &Heap,
        known: &[Cond],
    ) -> TextAction {
        Action {
            name: self.spell(played.name, 'f'),
            value: self.payload(by, &played.value, heap, known),
            kind: played.kind.map(|&cont| self.spell(cont, 'c')),
            heap: self.cells(by, &played.heap, heap, known),
        }
    }

    fn cells(
        &mut self,
        by: Player,
        cells: &[(Name, Payload)],
        heap: &Heap,
        known: &[Cond],
    ) -> Vec<Binding> {
        let cell = |(name, content): &(Name, Payload)| {
            (
                self.spell(*name, 'r'),
                self.payload(by, content, heap, known),
            )
        };
        cells.iter().map(cell).collect()
    }

    fn payload(&mut self, by: Player, payload: &Payload, heap: &Heap, known: &[Cond]) -> TextValue {
        let mut reading = Reading::new(self, heap, &[]);
        if by == Player::P {
            (reading.known, reading.disclosed) = (known, Some(payload.first_name));
        }
        reading.show(payload.sort, &payload.value)
    }

    /// What the terms have found in the unknown data that has been shown so far, such as `l1 = n1 :: l2`.
    pub fn openings(&mut self, heap: &Heap) -> Vec<String> {
        let equation = |(unknown, node): (Atom, &Value)| {
            let word = self.unknowns.get(&unknown)?.clone();
            let mut reading = Reading::new(self, heap, &[]);
            reading.keeps_unknowns = true;
            Some(format!("{word} = {}", reading.show(unknown.sort(), node)))
        };
        heap.opened().filter_map(equation).collect()
    }

    pub fn conds(&self, conds: &[Cond]) -> Vec<String> {
        let show = |&cond| Printer::new(&|atom| self.unknown(atom)).cond(cond);
        conds.iter().map(show).collect()
    }

    pub fn term(&mut self, term: &Term, sort: Sort, known: &[Cond]) -> String {
        let images = &mut self.images;
        let term = &images
            .iter_mut()
            .fold(term.clone(), |term, it| it.term(&term));
        let known = &images
            .iter_mut()
            .fold(known.to_vec(), |known, it| it.conds(&known))[..];
        self.has_shown_lost |= any_lost(&term.vars());
        for var in term.vars() {
            if !self.unknowns.contains_key(&var) {
                let text = self.fresh(match var.sort().datatype().map(Datatype::notation) {
                    None if var.sort() == Sort::Bool => 'b',
                    None => 'n',
                    Some(Notation::List) => 'l',
                    Some(Notation::String) => 's',
                    Some(_) => 'v',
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

    /// A name for an unknown.
    fn fresh(&mut self, letter: char) -> String {
        loop {
            let text = self.words.fresh(letter);
            if !self.variables.contains(text.as_str()) {
                return text;
            }
        }
    }
}

/// The first letter of a name that this player introduces.
fn letter(passing: Passing, owner: Player) -> char {
    match (passing, owner) {
        (Passing::Function(..), Player::P) => 'g',
        (Passing::Function(..), Player::O) => 'f',
        (Passing::Continuation(_), _) => 'c',
        (Passing::Cell(_), _) => 'r',
        (Passing::Abstract, _) => 'a',
    }
}

/// One value on its way into words.
struct Reading<'r, 'a> {
    lexicon: &'r mut Lexicon<'a>,
    heap: &'r Heap,
    known: &'r [Cond],
    /// In P's action, the name of the next function.
    disclosed: Option<Name>,
    /// Whether an unknown that has a name goes by it, even once it is opened.
    keeps_unknowns: bool,
    room: usize,
}

impl<'r, 'a> Reading<'r, 'a> {
    fn new(lexicon: &'r mut Lexicon<'a>, heap: &'r Heap, known: &'r [Cond]) -> Self {
        Self {
            lexicon,
            heap,
            known,
            disclosed: None,
            keeps_unknowns: false,
            room: MOST_LAYERS,
        }
    }

    fn show(&mut self, sort: Sort, value: &Value) -> TextValue {
        if let Some(Tag::Wanted(_)) = value.tag() {
            return TextValue::Data("_".into());
        }
        self.value(sort, value)
            .unwrap_or(TextValue::Data(OMITTED.into()))
    }

    fn scalar(&mut self, sort: Sort, value: &Value) -> String {
        let shown = |term| self.lexicon.term(term, sort, self.known);
        value.datum().map_or(OMITTED.into(), shown)
    }
}

impl Abstraction for Reading<'_, '_> {
    type Bool = String;
    type Int = String;
    type Name = String;
    type Rest = String;

    fn boolean(&mut self, value: &Value) -> Option<String> {
        Some(self.scalar(Sort::Bool, &self.heap.resolve(value)))
    }

    fn integer(&mut self, value: &Value) -> Option<String> {
        Some(self.scalar(Sort::Int, value))
    }

    fn boundary(&self) -> &Boundary {
        self.lexicon.boundary()
    }

    fn lasting_name(&mut self, name: Name, passing: Passing) -> Option<String> {
        Some(self.lexicon.spell(name, letter(passing, Player::P)))
    }

    fn name(&mut self, function: &Value, passing: Passing) -> Option<String> {
        let Some(next) = &mut self.disclosed else {
            let name = Position::name_of(function.identity()?)?;
            return Some(self.lexicon.spell(name, letter(passing, Player::O)));
        };
        next.0 += 1;
        let name = Name(next.0 - 1);
        Some(self.lexicon.spell(name, letter(passing, Player::P)))
    }

    fn layer(&mut self, data: &Value) -> Option<Layer<String>> {
        let unknown = data
            .datum()
            .and_then(Term::as_var)
            .filter(|_| self.keeps_unknowns);
        if let Some(word) = unknown.and_then(|unknown| self.lexicon.unknowns.get(&unknown)) {
            return Some(Layer::Rest(word.clone()));
        }
        let data = self.heap.resolve(data);
        // The type bounds the size of a tuple.
        if let Some(Tag::Data(..)) = data.tag() {
            let Some(room) = self.room.checked_sub(1) else {
                return Some(Layer::Rest(OMITTED.into()));
            };
            self.room = room;
        }
        Layer::of(&data).or_else(|| {
            let text = self.scalar(Sort::Data(data.datum()?.datatype()?), &data);
            Some(match text.as_str() {
                "[]" => Layer::Built(Constructor::NIL, Vec::new()),
                _ => Layer::Rest(text),
            })
        })
    }
}

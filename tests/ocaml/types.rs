//! The types of generated terms. They are written in prefix form, such as `fun int list a`.

use std::collections::HashMap;

use fastrand::Rng;

#[derive(Clone, PartialEq)]
pub struct Type {
    pub name: &'static str,
    parts: Vec<Type>,
}

/// What each type variable stands for.
pub type Choices = HashMap<&'static str, Type>;

/// The types that `compare` accepts. Only these go into cells, so no recursion is tied through one.
const DATA: [&str; 14] = [
    "int", "int", "int", "int", "bool", "unit", "char", "shape", "point", "pair", "list", "option",
    "ref", "result",
];
const OTHERS: [&str; 4] = ["fun", "fun", "fun", "lazy"];

fn arity(name: &str) -> usize {
    match name {
        "pair" | "fun" | "result" | "either" => 2,
        "list" | "option" | "ref" | "lazy" | "seq" | "stack" | "queue" => 1,
        _ => 0,
    }
}

impl Type {
    pub fn parse(text: &'static str) -> Self {
        let mut words = text.split_whitespace();
        let ty = Self::read(&mut words);
        assert_eq!(words.next(), None, "in the type {text:?}");
        ty
    }

    fn read(words: &mut impl Iterator<Item = &'static str>) -> Self {
        let name = words.next().expect("a type lacks a part");
        let parts = (0..arity(name)).map(|_| Self::read(words)).collect();
        Self { name, parts }
    }

    /// `a`, `b` and `c` stand for any type, and `d` and `e` for data.
    pub fn is_variable(&self) -> bool {
        self.name.len() == 1
    }

    fn is_data(&self) -> bool {
        DATA.contains(&self.name) && self.parts.iter().all(Self::is_data)
    }

    /// Whether the variables of this pattern can be chosen so that it is that type.
    pub fn fits(&self, ty: &Self, choices: &mut Choices) -> bool {
        if self.is_variable() {
            let is_allowed = ty.name != "items" && (self.name < "d" || ty.is_data());
            return is_allowed && choices.entry(self.name).or_insert(ty.clone()) == ty;
        }
        let mut parts = self.parts.iter().zip(&ty.parts);
        self.name == ty.name && parts.all(|(own, other)| own.fits(other, choices))
    }

    /// The type with each variable replaced, by a random type if it has no choice yet.
    pub fn filled(&self, choices: &mut Choices, rng: &mut Rng) -> Self {
        if self.is_variable() {
            let random = || Self::random(self.name >= "d", 2, rng);
            return choices.entry(self.name).or_insert_with(random).clone();
        }
        let parts = self.parts.iter().map(|part| part.filled(choices, rng));
        Self {
            name: self.name,
            parts: parts.collect(),
        }
    }

    fn random(is_data: bool, depth: usize, rng: &mut Rng) -> Self {
        let others = if is_data { &[][..] } else { &OTHERS };
        let names = DATA
            .iter()
            .chain(others)
            .filter(|name| depth > 0 || arity(name) == 0);
        let name = *rng.choice(Vec::from_iter(names)).unwrap();
        let parts =
            (0..arity(name)).map(|_| Self::random(is_data || name == "ref", depth - 1, rng));
        Self {
            name,
            parts: parts.collect(),
        }
    }

    /// The function of preamble.ml that logs a value of this type.
    pub fn logger(&self) -> String {
        let parts = self.parts.iter().map(|part| format!(" {}", part.logger()));
        format!("(log_{}{})", self.name, String::from_iter(parts))
    }

    /// The types of a function's parameter and of its result.
    pub fn as_function(&self) -> Option<(&Self, &Self)> {
        (self.name == "fun").then(|| (&self.parts[0], &self.parts[1]))
    }
}

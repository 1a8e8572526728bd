//! Writes random modules that are well typed and end, from tables of forms.
//!
//! A line of a table is `TYPE :: TEXT`. In the text:
//!
//! - `$(TYPE)` is a term of that type, and `$(TYPE | x: TYPE, …)` one that may use those variables;
//! - `$!(…)` is the same, but only of variables and the forms of values.txt, so it does not raise;
//! - `$[TYPE]` is the function that logs such a value;
//! - `#` is a number that no other use of a form has.
//!
//! Terms use only the variables that are listed, so a form may bind other names as it likes.

use fastrand::Rng;

use crate::types::{Choices, Type};

pub struct Form {
    ty: Type,
    pub text: &'static str,
}

/// The lines of a table, but for blank ones and comments.
pub fn forms(table: &'static str) -> Vec<Form> {
    let lines = table
        .lines()
        .filter(|line| !line.is_empty() && !line.starts_with("--"));
    let form = |line: &'static str| {
        let (ty, text) = line.split_once(" :: ").expect(line);
        Form {
            ty: Type::parse(ty),
            text,
        }
    };
    lines.map(form).collect()
}

/// The variables that a term may use. A name is there once, with the type of its last binding.
type Scope = Vec<(String, Type)>;

pub struct Generator<'f> {
    rng: Rng,
    values: &'f [Form],
    terms: &'f [Form],
    numbers: usize,
    /// How deeply forms nest within a definition.
    depth: usize,
}

impl<'f> Generator<'f> {
    pub fn new(seed: u64, values: &'f [Form], terms: &'f [Form]) -> Self {
        Self {
            rng: Rng::with_seed(seed),
            values,
            terms,
            numbers: 0,
            depth: 0,
        }
    }

    /// A few definitions. Sizes vary, so that a fault also shows in some case that is small.
    pub fn module(&mut self) -> String {
        (self.numbers, self.depth) = (0, self.rng.usize(1..=3));
        let count = self.rng.usize(1..=5);
        self.term(&Type::parse("items"), &Scope::new(), count)
    }

    /// A definition that uses the form on values, and logs the outcome.
    pub fn use_of(&mut self, form: &Form) -> String {
        let mut choices = Choices::new();
        let ty = form.ty.filled(&mut choices, &mut self.rng);
        let term = self.expand(form, choices, &Scope::new(), 0);
        format!(
            "let () = attempt (fun () -> {} ({term}))\n",
            self.observer(&ty)
        )
    }

    /// Logs a value. A function is applied, since nothing else can be seen of it.
    fn observer(&mut self, ty: &Type) -> String {
        let Some((parameter, result)) = ty.as_function() else {
            return ty.logger();
        };
        let argument = self.term(parameter, &Scope::new(), 0);
        format!("(fun seen -> {} (seen {argument}))", self.observer(result))
    }

    fn number(&mut self) -> usize {
        self.numbers += 1;
        self.numbers
    }

    fn term(&mut self, ty: &Type, scope: &Scope, depth: usize) -> String {
        let variables = Vec::from_iter(scope.iter().filter(|(_, own)| own == ty));
        let text = match self.rng.choice(variables) {
            Some((name, _)) if self.rng.usize(..depth * 4 + 4) < 3 => name.clone(),
            _ => {
                let (form, choices) = self.choose(ty, depth);
                self.expand(form, choices, scope, depth.saturating_sub(1))
            }
        };
        match self.rng.u8(..4) {
            _ if ty.name == "items" => text,
            0 => format!("(log {}; {text})", self.number()),
            1 => format!("(logged {} ({text}))", self.number()),
            _ => format!("({text})"),
        }
    }

    /// The forms that fit any type are many, so they get only half of the turns.
    fn choose(&mut self, ty: &Type, depth: usize) -> (&'f Form, Choices) {
        let fitting = |forms: &'f [Form], is_general: bool| {
            let forms = forms.iter().filter(|it| it.ty.is_variable() == is_general);
            Vec::from_iter(forms.filter_map(|form| {
                let mut choices = Choices::new();
                form.ty.fits(ty, &mut choices).then_some((form, choices))
            }))
        };
        let terms = if depth == 0 { &[] } else { self.terms };
        let mut found = fitting(terms, self.rng.bool());
        if found.is_empty() {
            found = fitting(terms, false);
        }
        if found.is_empty() {
            found = fitting(self.values, false);
        }
        self.rng.choice(found).expect(ty.name)
    }

    fn expand(&mut self, form: &Form, mut choices: Choices, scope: &Scope, depth: usize) -> String {
        let number = self.number().to_string();
        let mut pieces = form.text.split('$');
        let mut text = pieces.next().unwrap().replace('#', &number);
        for piece in pieces {
            let (hole, after) = piece.split_once([')', ']']).expect(form.text);
            let (kind, hole) = hole.split_once(['(', '[']).expect(form.text);
            let (ty, bindings) = hole.split_once('|').unwrap_or((hole, ""));
            let ty = Type::parse(ty).filled(&mut choices, &mut self.rng);
            let mut scope = scope.clone();
            for (name, ty) in bindings.split(',').filter_map(|it| it.split_once(':')) {
                let name = name.trim().replace('#', &number);
                scope.retain(|(other, _)| *other != name);
                scope.push((name, Type::parse(ty).filled(&mut choices, &mut self.rng)));
            }
            text += &match kind {
                _ if piece.starts_with('[') => self.observer(&ty),
                "!" => self.term(&ty, &scope, 0),
                _ if ty.name == "items" => format!("\n{}", self.term(&ty, &scope, depth)),
                _ if form.ty.name == "items" => self.term(&ty, &scope, self.depth),
                _ => self.term(&ty, &scope, depth),
            };
            text += &after.replace('#', &number);
        }
        text
    }
}

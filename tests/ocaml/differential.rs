//! The meaning of generated modules and of the built-in library, against the real `ocaml`.

use std::collections::HashSet;

use crate::generate::{Generator, forms};
use crate::oracle::assert_agreement;

const VALUES: &str = include_str!("values.txt");
const TERMS: &str = include_str!("terms.txt");
const LIBRARY: &str = include_str!("library.txt");

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |text| text.parse().expect(name))
}

pub fn seed() -> u64 {
    setting("CTXEQ_TEST_SEED", 1)
}

pub fn count() -> u64 {
    setting("CTXEQ_TEST_CASES", 100)
}

/// Uses each form of the table on random values, more often as more cases are asked for.
fn assert_each_form_agrees(table: &'static str) {
    let (values, mut table) = (forms(VALUES), forms(table));
    table.retain(|form| !form.text.contains("$(items"));
    let mut generator = Generator::new(seed(), &values, &[]);
    // A form to a case points at the fault, but several to a case are quicker.
    let (rounds, share) = match count() / 100 {
        0 | 1 => (1, 5),
        rounds => (rounds, 1),
    };
    let mut cases = Vec::new();
    for forms in (0..rounds).flat_map(|_| table.chunks(share)) {
        let uses = forms.iter().flat_map(|form| [form; 4]);
        cases.push(uses.map(|form| generator.use_of(form)).collect());
    }
    assert_agreement(&cases);
}

#[test]
fn each_form_of_term_does_what_ocaml_does() {
    assert_each_form_agrees(TERMS);
}

#[test]
fn each_function_of_the_library_does_what_ocamls_does() {
    assert_each_form_agrees(LIBRARY);
}

#[test]
fn each_named_function_of_the_library_has_a_form() {
    let is_in_path = |c: char| c.is_alphanumeric() || "._".contains(c);
    let used = HashSet::<&str>::from_iter(
        [LIBRARY, TERMS]
            .iter()
            .flat_map(|it| it.split(|c| !is_in_path(c))),
    );
    // The text is laid out plainly: what a module exports is indented once.
    let (mut module, mut paths) = (None, Vec::new());
    for line in include_str!("../../src/syntax/ocaml/library.ml").lines() {
        let item = module.and(line.strip_prefix("  ")).unwrap_or(line);
        match Vec::from_iter(item.split(' ').filter(|&word| word != "rec"))[..] {
            ["module", name, ..] => module = Some(name),
            ["end"] if line == "end" => module = None,
            ["let" | "external", name, ..] if name != "(" => {
                paths.push(module.map_or(name.into(), |module| format!("{module}.{name}")));
            }
            _ => {}
        }
    }
    assert!(paths.len() > 200, "{paths:?}");
    paths.retain(|path| !used.contains(path.as_str()));
    assert_eq!(paths, [""; 0]);
}

#[test]
fn random_modules_do_what_ocaml_does() {
    let (values, terms) = (forms(VALUES), forms(TERMS));
    let mut generator = Generator::new(seed(), &values, &terms);
    assert_agreement(&Vec::from_iter((0..count()).map(|_| generator.module())));
}

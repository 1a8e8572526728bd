//! From sources to a typed program, in the language that each is to be read in.
//!
//! A `.hosc` file that the first release accepted keeps the meaning that it had, even where today's
//! language would give it another. So that reading is tried first, with all its rules of typing.

use super::elaborate::{self, Elaborated};
use super::error::Span;
use super::parser::Parsed;
use super::term::Language;
use super::{Dialect, Error, Program, Source};

/// Reads a source that holds one term or two.
pub fn parse(source: &Source) -> Result<Program, Error> {
    either_way(source, |input| elaborate::open(input, None))
}

/// Reads one term of any type, in which only `err` may be free. The program's type says nothing.
pub fn parse_closed(source: &Source) -> Result<Program, Error> {
    either_way(source, closed)
}

/// Reads a source that must hold two terms.
pub fn parse_pair(source: &Source) -> Result<Program, Error> {
    either_way(source, |input| {
        if input.file.right.is_none() {
            let end = input.tree[input.file.left].span.end;
            let cause = "expected `|||` and a second term to compare with the first";
            return Err(input.place(Span { start: end, end }).error(cause));
        }
        elaborate::open(input, None)
    })
}

/// Reads one term from each source. Both terms may use the declarations and the free variables of
/// either, and the program counts as Hobbit's only if both sources are.
pub fn parse_two(left: &Source, right: &Source) -> Result<Program, Error> {
    let read = |languages: [Language; 2]| {
        const RULE: &str = "each of two files must hold just one";
        let first = Parsed::new(left, languages[0])?;
        single_term(&first, RULE)?;
        let second = Parsed::new(right, languages[1])?;
        single_term(&second, RULE)?;
        elaborate::open(&first, Some(&second))
    };
    if let Some(program) = as_released(read([left, right].map(earliest))) {
        return Ok(program);
    }
    // An earlier file may also be compared with a new one.
    let language = |source: &Source| match source.dialect {
        Dialect::Hosc if released(source, |input| elaborate::open(input, None)).is_none() => {
            Language::Current
        }
        _ => earliest(source),
    };
    Ok(read([left, right].map(language))?.program)
}

/// Whether the first release would have run this source.
pub fn runs_as_released(source: &Source) -> bool {
    released(source, closed).is_some()
}

fn earliest(source: &Source) -> Language {
    match source.dialect {
        Dialect::Hosc | Dialect::Ocaml => Language::Released,
        Dialect::Bils => Language::Bils,
    }
}

/// If neither reading succeeds, the error is today's.
fn either_way(
    source: &Source,
    read: impl Fn(&Parsed) -> Result<Elaborated, Error>,
) -> Result<Program, Error> {
    let language = match source.dialect {
        Dialect::Bils => Language::Bils,
        Dialect::Hosc | Dialect::Ocaml => match released(source, &read) {
            Some(program) => return Ok(program),
            None => Language::Current,
        },
    };
    Ok(read(&Parsed::new(source, language)?)?.program)
}

fn released(
    source: &Source,
    read: impl Fn(&Parsed) -> Result<Elaborated, Error>,
) -> Option<Program> {
    as_released(Parsed::new(source, Language::Released).and_then(|input| read(&input)))
}

fn as_released(reading: Result<Elaborated, Error>) -> Option<Program> {
    Some(
        reading
            .ok()
            .filter(|found| found.has_released_types)?
            .program,
    )
}

fn closed(input: &Parsed) -> Result<Elaborated, Error> {
    single_term(input, "only one can be run")?;
    elaborate::closed(input)
}

fn single_term(input: &Parsed, rule: &str) -> Result<(), Error> {
    match input.file.right {
        Some(extra) => Err(input
            .place_of(extra)
            .error(format!("this is a second term, but {rule}"))),
        None => Ok(()),
    }
}

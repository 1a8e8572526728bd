//! From sources to a typed program.

use rustc_hash::FxHashMap;

use super::error::{Span, quote};
use super::infer::Reason;
use super::lower::{Lowering, err_type};
use super::parser::Parsed;
use super::surface::{Declaration, NodeId, SYNC};
use super::types::Head;
use super::unify::Ty;
use super::written::Name;
use super::{Dialect, Error, Program, Source};

/// Reads a source that holds one term or two.
pub fn parse(source: &Source) -> Result<Program, Error> {
    elaborate(&Parsed::new(source)?, None)
}

/// Reads one term of any type, in which only `err` may be free. The program's type says nothing.
pub fn parse_closed(source: &Source) -> Result<Program, Error> {
    let input = single_term(source, "only one can be run")?;
    let is_other = |free: &&Declaration| free.name != "err" || free.ty != err_type();
    let other = input.file.free.iter().find(is_other).map(|free| free.span);
    if let Some(span) = other.or(input.tree.first_observation) {
        let cause =
            "only a closed program can be run: nothing but `err : unit -> unit` may be free";
        return Err(input.place(span).error(cause));
    }
    let mut lowering = Lowering::new(&input);
    let ty = lowering.unknown();
    lowering.closed(ty)
}

/// Reads a source that must hold two terms.
pub fn parse_pair(source: &Source) -> Result<Program, Error> {
    let input = Parsed::new(source)?;
    if input.file.right.is_none() {
        let end = input.tree[input.file.left].span.end;
        let cause = "expected `|||` and a second term to compare with the first";
        return Err(input.place(Span { start: end, end }).error(cause));
    }
    elaborate(&input, None)
}

/// Reads one term from each source. Both terms may use the free variables of either, and the
/// program counts as Hobbit's only if both sources are.
pub fn parse_two(left: &Source, right: &Source) -> Result<Program, Error> {
    let single = |source| single_term(source, "each of two files must hold just one");
    elaborate(&single(left)?, Some(&single(right)?))
}

fn single_term<'s>(source: &'s Source, rule: &str) -> Result<Parsed<'s>, Error> {
    let input = Parsed::new(source)?;
    if let Some(extra) = input.file.right {
        let cause = format!("this is a second term, but {rule}");
        return Err(input.place_of(extra).error(cause));
    }
    Ok(input)
}

fn elaborate<'s>(first: &Parsed<'s>, second: Option<&Parsed<'s>>) -> Result<Program, Error> {
    let inputs: Vec<&Parsed> = [first].into_iter().chain(second).collect();
    let right: Option<(&Parsed, NodeId)> = match second {
        Some(second) => Some((second, second.file.left)),
        None => first.file.right.map(|node| (first, node)),
    };
    let mut lowering = Lowering::new(first);
    let mut declared = Vec::new();
    for (input, Declaration { name, ty, span }) in free_variables(&inputs)? {
        let ty = lowering.import(ty);
        let var = lowering.bind(Name::Variable(name), ty);
        declared.push((var, ty, *name, input.place(*span)));
    }
    let mut observations = inputs.iter();
    if let Some(place) = observations.find_map(|i| Some(i.place(i.tree.first_observation?))) {
        let observed = lowering.unknown();
        let ty = lowering.compound(Head::Fun, vec![observed, Ty::UNIT]);
        match lowering.look_up(Name::Variable(SYNC)) {
            // In a `.hosc` file it is a plain name, which that file may have declared.
            Some((_, own)) => (lowering.constraints).equate(own, ty, place, Reason::Expression),
            None => declared.push((lowering.bind(Name::Variable(SYNC), ty), ty, SYNC, place)),
        }
    }

    let (ty, place) = match &first.file.stated {
        Some(stated) => (lowering.import(&stated.form), first.place(stated.span)),
        None => (lowering.unknown(), first.place_of(first.file.left)),
    };
    let mut terms = vec![lowering.check(first.file.left, ty)?];
    if let Some((input, node)) = right {
        lowering.input = input;
        terms.push(lowering.check_whole(node, ty, Reason::OtherTerm)?);
    }

    let (mut program, mut solution) = lowering.finish(terms)?;
    for (var, ty, name, place) in declared {
        let ty = solution.boundary(ty, &quote(name), place)?;
        program.free.push((var, ty));
    }
    program.ty = solution.boundary(ty, "the term", place)?;
    for (input, node) in [(first, first.file.left)].into_iter().chain(right) {
        let Span { start, end } = input.tree[node].span;
        let mut text = None;
        if input.source.dialect == Dialect::Hosc {
            program.dialect = Dialect::Hosc;
            text = input.source.text.get(start..end).map(String::from);
        }
        program.spelling.texts.push(text);
    }
    Ok(program)
}

/// The first declaration of each free variable. A later one must repeat its type.
fn free_variables<'a, 's>(
    inputs: &[&'a Parsed<'s>],
) -> Result<Vec<(&'a Parsed<'s>, &'a Declaration<'s>)>, Error> {
    let (mut firsts, mut by_name) = (Vec::new(), FxHashMap::default());
    for &input in inputs {
        for declaration in &input.file.free {
            let (origin, first) = *by_name.entry(declaration.name).or_insert_with(|| {
                firsts.push((input, declaration));
                (input, declaration)
            });
            if first.ty != declaration.ty {
                return Err(input.place(declaration.span).error(format!(
                    "{} has type `{}` here, but was declared with type `{}` in {}",
                    quote(declaration.name),
                    declaration.ty,
                    first.ty,
                    origin.source.name
                )));
            }
        }
    }
    Ok(firsts)
}

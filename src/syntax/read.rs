//! From sources to a typed program.

use rustc_hash::FxHashMap;

use super::error::{Span, quote};
use super::infer::{Reason, Solution};
use super::lower::Lowering;
use super::parser::Parsed;
use super::surface::{Declaration, NodeId};
use super::term::Spelling;
use super::written::Name;
use super::{Dialect, Error, Expr, ExprId, Program, Source, Type};

/// Reads a source that holds one term or two.
pub fn parse(source: &Source) -> Result<Program, Error> {
    elaborate(&Parsed::new(source)?, None)
}

/// Reads one term of any type, in which only `err` may be free. The program's type says nothing.
pub fn parse_closed(source: &Source) -> Result<Program, Error> {
    let input = single_term(source, "only one can be run")?;
    let err = Type::Fun(Type::Unit.into(), Type::Unit.into());
    if let Some(other) = input
        .file
        .free
        .iter()
        .find(|free| free.name != "err" || free.ty != err)
    {
        let cause =
            "only a closed program can be run: nothing but `err : unit -> unit` may be free";
        return Err(input.place(other.span).error(cause));
    }
    let mut lowering = Lowering::new(&input);
    let ty = lowering.constraints.graph.import(&err);
    let free = vec![(lowering.bind(Name::Variable("err"), ty), err)];
    let ty = lowering.constraints.graph.unknown();
    let terms = vec![lowering.check(input.file.left, ty)?];
    let (program, _) = solve(lowering, terms, source.dialect())?;
    Ok(Program { free, ..program })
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
        return Err(input.place(input.tree[extra].span).error(cause));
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
    for (input, declaration) in free_variables(&inputs)? {
        let ty = lowering.constraints.graph.import(&declaration.ty);
        let var = lowering.bind(Name::Variable(declaration.name), ty);
        declared.push((
            var,
            ty,
            quote(declaration.name),
            input.place(declaration.span),
        ));
    }

    let graph = &mut lowering.constraints.graph;
    let (ty, span) = match &first.file.stated {
        Some(stated) => (graph.import(&stated.ty), stated.span),
        None => (graph.unknown(), first.tree[first.file.left].span),
    };
    let mut terms = vec![lowering.check(first.file.left, ty)?];
    if let Some((input, node)) = right {
        lowering.input = input;
        terms.push(lowering.check_whole(node, ty, Reason::OtherTerm)?);
    }

    let all_bils = inputs
        .iter()
        .all(|input| input.source.dialect() == Dialect::Bils);
    let (mut program, mut solution) = solve(
        lowering,
        terms,
        if all_bils {
            Dialect::Bils
        } else {
            Dialect::Hosc
        },
    )?;
    let free = declared
        .into_iter()
        .map(|(var, ty, name, place)| Ok((var, solution.boundary(ty, &name, place)?)))
        .collect::<Result<_, _>>()?;
    let ty = solution.boundary(ty, "the term", first.place(span))?;
    let written = [(first, first.file.left)].into_iter().chain(right);
    program.spelling.texts = written
        .map(|(input, node)| hosc_text(input, node))
        .collect();
    Ok(Program {
        free,
        ty,
        ..program
    })
}

/// Solves the equations between types. The program has yet to be given its boundary.
fn solve(
    lowering: Lowering,
    terms: Vec<ExprId>,
    dialect: Dialect,
) -> Result<(Program, Solution), Error> {
    let Lowering {
        mut exprs,
        variables,
        constraints,
        matches,
        comparisons,
        widths,
        ..
    } = lowering;
    let mut solution = constraints.solve()?;
    for (expr, ty, place) in matches {
        if let Expr::Match { item, .. } = &mut exprs[expr.0 as usize] {
            *item = solution.resolve(ty, "this list's items", place)?;
        }
    }
    let (compared, structures) = solution.structures(&comparisons);
    let spelling = Spelling {
        texts: Vec::new(),
        widths,
        compared,
        structures,
    };
    Ok((
        Program {
            exprs,
            variables,
            free: Vec::new(),
            terms,
            ty: Type::Unit,
            dialect,
            spelling,
        },
        solution,
    ))
}

fn hosc_text(input: &Parsed, term: NodeId) -> Option<String> {
    let Span { start, end } = input.tree[term].span;
    let text = input.source.text().get(start..end)?;
    (input.source.dialect() == Dialect::Hosc).then(|| text.to_owned())
}

/// The first declaration of each free variable. A later one must repeat its type.
fn free_variables<'a, 's>(
    inputs: &[&'a Parsed<'s>],
) -> Result<Vec<(&'a Parsed<'s>, &'a Declaration<'s>)>, Error> {
    let mut firsts: Vec<(&Parsed, &Declaration)> = Vec::new();
    let mut positions = FxHashMap::default();
    for &input in inputs {
        for declaration in &input.file.free {
            let position = *positions.entry(declaration.name).or_insert_with(|| {
                firsts.push((input, declaration));
                firsts.len() - 1
            });
            let (origin, first) = firsts[position];
            if first.ty != declaration.ty {
                return Err(input.place(declaration.span).error(format!(
                    "{} has type `{}` here, but was declared with type `{}` in {}",
                    quote(declaration.name),
                    declaration.ty,
                    first.ty,
                    origin.source.name()
                )));
            }
        }
    }
    Ok(firsts)
}

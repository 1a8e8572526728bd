//! Tests of the front end, from text to typed core.

mod boundary;
mod contexts;
mod coverage;
mod data;
mod encodings;
mod errors;
mod fuzz;
mod grammar;
mod invariants;
mod limits;
mod messages;
mod polymorphism;
mod released;
mod typing;

use super::*;
use invariants::assert_well_formed;

fn hosc(text: &str) -> Source {
    Source::new("t.hosc".to_owned(), text.to_owned(), Dialect::Hosc)
}

/// The first release had no `;;`, so this is read in today's language whatever the text.
fn current(text: &str) -> Source {
    hosc(&format!(";; {text}"))
}

fn bils(text: &str) -> Source {
    Source::new("t.bils".to_owned(), text.to_owned(), Dialect::Bils)
}

fn program(source: &Source) -> Program {
    parse(source).unwrap_or_else(|error| panic!("{error}"))
}

fn type_of(source: Source) -> String {
    let program = program(&source);
    program.type_text(&program.ty)
}

/// The first line of the error: its place and its cause.
fn headline(result: Result<Program, Error>) -> String {
    let error = result.expect_err("the input should be refused").to_string();
    error.lines().next().unwrap_or_default().to_owned()
}

/// Asserts that `source` is refused at `line:column`, with a cause that contains `cause`.
#[track_caller]
fn assert_refused(source: Source, place: &str, cause: &str) {
    let headline = headline(parse(&source));
    let prefix = format!("{}:{place}: ", source.name);
    assert!(
        headline.starts_with(&prefix) && headline.contains(cause),
        "{headline}"
    );
}

/// Asserts that each text is refused with this cause, at the last place where its `mark` stands.
#[track_caller]
fn assert_causes(cases: &[(&str, &str, &str)]) {
    for (text, mark, cause) in cases {
        let column = text[..text.rfind(mark).expect(mark)].chars().count() + 1;
        assert_eq!(
            headline(parse(&hosc(text))),
            format!("t.hosc:1:{column}: {cause}"),
            "{text}"
        );
    }
}

/// The left term, fully parenthesised.
fn core(source: &Source) -> String {
    let program = program(source);
    expr_text(&program, program.terms[0])
}

fn expr_text(program: &Program, id: ExprId) -> String {
    let e = |id: &ExprId| expr_text(program, *id);
    let p = |pattern: &Pattern| pattern_text(program, pattern);
    match program.expr(id) {
        Expr::Unit => "()".to_owned(),
        Expr::Bool(value) => value.to_string(),
        Expr::Int(value) => value.to_string(),
        Expr::Nil(_) => "[]".to_owned(),
        Expr::Diverge => "diverge".to_owned(),
        Expr::Var(var) => program.name(*var).to_owned(),
        Expr::Fun { name, param, body } => match name {
            None => format!("(fun {} {})", p(param), e(body)),
            Some(name) => format!("(rec {} {} {})", program.name(*name), p(param), e(body)),
        },
        Expr::Let(pattern, value, body) => format!("(let {} {} {})", p(pattern), e(value), e(body)),
        Expr::If(test, yes, no) => format!("(if {} {} {})", e(test), e(yes), e(no)),
        Expr::Match(subject, arms) => {
            let arm = |arm: &Arm| {
                let guard = arm.guard.iter().map(|guard| format!(" when {}", e(guard)));
                format!(
                    "[{}{} {}]",
                    p(&arm.pattern),
                    String::from_iter(guard),
                    e(&arm.body)
                )
            };
            format!("(match {} {})", e(subject), spaced(arms, arm))
        }
        Expr::String(text) => string_literal(text),
        Expr::Variant {
            constructor,
            argument,
            ..
        } => {
            let name = &program.constructor(*constructor).name;
            argument.map_or(name.clone(), |argument| {
                format!("({name} {})", e(&argument))
            })
        }
        Expr::Record { fields, .. } => format!("{{{}}}", spaced(fields, e)),
        Expr::Recursive(functions, body) => {
            let function =
                |(var, value): &(VarId, ExprId)| format!("{} {}", program.name(*var), e(value));
            format!("(letrec {} {})", spaced(functions, function), e(body))
        }
        Expr::Tuple(parts) => format!("<{}>", spaced(parts, e)),
        Expr::Unary(op, operand) => format!("({op:?} {})", e(operand)),
        Expr::Binary(op, left, right) => format!("({op:?} {} {})", e(left), e(right)),
        Expr::Exception(var, argument) => format!("(local {} {})", program.name(*var), e(argument)),
        Expr::Try(body, _, handler) => format!("(try {} {})", e(body), e(handler)),
    }
}

fn pattern_text(program: &Program, pattern: &Pattern) -> String {
    let p = |pattern: &Pattern| pattern_text(program, pattern);
    match pattern {
        Pattern::Ignore => "_".to_owned(),
        Pattern::Var(var) => program.name(*var).to_owned(),
        Pattern::Bool(value) => value.to_string(),
        Pattern::Int(value) => value.to_string(),
        Pattern::String(text) => string_literal(text),
        Pattern::Nil => "[]".to_owned(),
        Pattern::Cons(parts) => format!("(:: {})", spaced(&parts[..], p)),
        Pattern::Tuple(parts) => format!("<{}>", spaced(parts, p)),
        Pattern::Or(parts) => format!("(| {})", spaced(parts, p)),
        Pattern::Content(inner) => format!("!{}", p(inner)),
        Pattern::As(inner, var) => format!("(as {} {})", p(inner), program.name(*var)),
        Pattern::Variant(id, argument) => {
            let name = &program.constructor(*id).name;
            argument
                .as_ref()
                .map_or(name.clone(), |argument| format!("({name} {})", p(argument)))
        }
        Pattern::Exception(var, inner) => format!("(local {} {})", program.name(*var), p(inner)),
    }
}

fn spaced<T>(items: &[T], text: impl Fn(&T) -> String) -> String {
    Vec::from_iter(items.iter().map(text)).join(" ")
}

/// The type of each `[]`, variant and record, in the order of the core, with `?` for none.
fn data_types(program: &Program) -> Vec<String> {
    let types = program.exprs.iter().filter_map(|expr| match expr {
        Expr::Nil(ty) => Some(ty.clone()),
        Expr::Variant { instance, .. } | Expr::Record { instance, .. } => {
            Some(instance.map(Type::Data))
        }
        _ => None,
    });
    types
        .map(|ty| ty.map_or("?".into(), |ty| program.type_text(&ty)))
        .collect()
}

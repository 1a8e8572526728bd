//! Tests of the front end, from text to typed core.

mod encodings;
mod errors;
mod fuzz;
mod grammar;
mod limits;
mod typing;

use super::*;

fn hosc(text: &str) -> Source {
    Source::new("t.hosc".to_owned(), text.to_owned(), Dialect::Hosc)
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

/// The left term, fully parenthesised.
fn core(source: &Source) -> String {
    let program = program(source);
    expr_text(&program, program.terms[0])
}

fn expr_text(program: &Program, id: ExprId) -> String {
    let e = |id: &ExprId| expr_text(program, *id);
    let p = |pattern| pattern_text(program, pattern);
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
        Expr::Match(list, arms) => {
            let arms = [e(&arms[0].body), p(&arms[1].pattern), e(&arms[1].body)].join(" ");
            format!("(match {} {arms})", e(list))
        }
        Expr::String(_) | Expr::Variant { .. } | Expr::Record { .. } | Expr::Recursive(..) => {
            todo!()
        }
        Expr::Tuple(parts) => format!("<{}>", parts.iter().map(e).collect::<Vec<_>>().join(" ")),
        Expr::Unary(op, operand) => format!("({op:?} {})", e(operand)),
        Expr::Binary(op, left, right) => format!("({op:?} {} {})", e(left), e(right)),
    }
}

fn pattern_text(program: &Program, pattern: &Pattern) -> String {
    match pattern {
        Pattern::Ignore => "_".to_owned(),
        Pattern::Var(var) => program.name(*var).to_owned(),
        Pattern::Cons(parts) => parts.each_ref().map(|p| pattern_text(program, p)).join(" "),
        Pattern::Tuple(parts) => {
            let parts: Vec<_> = parts.iter().map(|p| pattern_text(program, p)).collect();
            format!("<{}>", parts.join(" "))
        }
        _ => todo!(),
    }
}

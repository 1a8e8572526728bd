//! Reads what Z3 writes, and the identities that egg loads.

use dashu_int::IBig;
use rustc_hash::FxHashMap;
use symbolic_expressions::Sexp;

use crate::limits::with_stack;
use crate::logic::{Atom, Cond, Symbol, Term};

/// What a solver's model says that each name is, as text.
pub type Definitions = FxHashMap<String, String>;

/// The S-expressions of a text, without its comments.
pub fn parse(text: &str) -> Option<Vec<Sexp>> {
    let code: Vec<&str> = text.lines().filter_map(|l| l.split(';').next()).collect();
    let all = symbolic_expressions::parser::parse_str(&format!("({})", code.join("\n")));
    all.ok()?.take_list().ok()
}

pub fn word(sexp: &Sexp) -> Option<&str> {
    sexp.string().ok().map(String::as_str)
}

pub fn items(sexp: &Sexp) -> Option<&[Sexp]> {
    sexp.list().ok().map(Vec::as_slice)
}

/// Reads a quantifier-free term over some parameters, which Z3 calls `(:var 0)` and so on.
/// A formula is read as 0 or 1.
pub fn read_term(text: &str, params: &[Atom]) -> Option<Term> {
    let name = |(at, &param): (usize, &Atom)| (format!(":var {at}"), param.into());
    let scope = params.iter().enumerate().map(name).collect();
    read(parse(text)?.first()?, &scope)
}

fn read(sexp: &Sexp, scope: &FxHashMap<String, Term>) -> Option<Term> {
    let (operator, operands) = match (word(sexp), items(sexp)) {
        (Some(word), _) if scope.contains_key(word) => return scope.get(word).cloned(),
        (_, Some([operator, operands @ ..])) => (operator, operands),
        _ => (sexp, &[][..]),
    };
    let Some(operator) = word(operator) else {
        // `((_ is C) value)`, where some versions of Z3 put C in a list with its sorts.
        let ([_, _, name], [value]) = (items(operator)?, operands) else {
            return None;
        };
        let name = word(name).or_else(|| word(items(name)?.first()?))?;
        let Ok(Symbol::Constructor(built)) = name.parse() else {
            return None;
        };
        return Some(built.builds(&read(value, scope)?).into());
    };
    if let (":var", [index]) = (operator, operands) {
        return scope.get(&format!(":var {}", word(index)?)).cloned();
    }
    if let ("let", [bindings, body]) = (operator, operands) {
        let mut inner = scope.clone();
        for binding in items(bindings)? {
            let [name, value] = items(binding)? else {
                return None;
            };
            inner.insert(word(name)?.to_owned(), read(value, scope)?);
        }
        return read(body, &inner);
    }
    let inner = |operand| with_stack(|| read(operand, scope));
    let terms: Vec<Term> = operands.iter().map(inner).collect::<Option<_>>()?;
    let conds = || terms.iter().map(Cond::holds);
    Some(match (operator, &terms[..]) {
        ("true" | "false", []) => Cond::from(operator == "true").into(),
        ("=", [a, b]) => Cond::equal(a, b).into(),
        (_, []) if operator.starts_with(|c: char| c.is_ascii_digit()) => {
            operator.parse::<IBig>().ok()?.into()
        }
        _ if operator.ends_with(|c: char| c.is_ascii_digit()) => {
            let symbol: Symbol = operator.parse().ok()?;
            (symbol.parameters().len() == terms.len()).then(|| symbol.apply(&terms))?
        }
        _ if terms.iter().any(|term| term.datatype().is_some()) => return None,
        ("+", _) => terms.iter().fold(0.into(), |sum, term| &sum + term),
        ("*", _) => terms.iter().fold(1.into(), |product, term| &product * term),
        ("-", [only]) => -only,
        ("-", [first, rest @ ..]) => rest.iter().fold(first.clone(), |left, term| &left - term),
        ("div", [a, b]) if b.as_constant().is_some_and(|k| !k.is_zero()) => a.div(b),
        ("mod", [a, b]) if b.as_constant().is_some_and(|k| !k.is_zero()) => a.modulo(b),
        ("ite", [test, a, b]) => b + &(test * &(a - b)),
        ("and", _) => Cond::all(conds()).into(),
        ("or", _) => Cond::any(conds()).into(),
        ("not", [a]) => (!Cond::holds(a)).into(),
        ("=>", [a, b]) => Cond::holds(a).implies(Cond::holds(b)).into(),
        ("<=", [a, b]) | (">=", [b, a]) => Cond::at_most(a, b).into(),
        ("<", [a, b]) | (">", [b, a]) => Cond::less(a, b).into(),
        _ => return None,
    })
}

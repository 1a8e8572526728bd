//! Terms as SMT-LIB 2 text, and back. Nothing that a user wrote appears in it.

use std::fmt::Write;

use dashu_int::IBig;
use rustc_hash::FxHashMap;
use symbolic_expressions::Sexp;

use super::{Atom, Cond, Node, Sort, Term, abs, atoms_of};

pub const LIST_FUNCTIONS: &str =
    "(declare-fun hd (Int) Int)\n(declare-fun tl (Int) Int)\n(declare-fun link (Int Int) Int)\n";

/// An atom whose text is longer than this is named by a `let`, which keeps shared terms small.
const LONGEST_INLINE: usize = 120;

/// How list operations are written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Lists {
    /// With [`LIST_FUNCTIONS`], and the instances of their laws that are needed.
    Functions,
    /// As unknowns, which loses some facts, for Horn solvers that allow no functions.
    Unknowns,
}

/// Writes formulas over a fixed set of atoms.
pub struct Writer {
    texts: FxHashMap<Atom, String>,
    lets: Vec<String>,
    /// The integer unknowns to declare or bind.
    pub unknowns: Vec<String>,
    /// What the sorts and the list laws say of the atoms.
    pub facts: Vec<String>,
    pub uses_lists: bool,
}

pub fn symbol(atom: Atom) -> String {
    format!("v{}", atom.0)
}

fn numeral(n: &IBig) -> String {
    if *n < IBig::ZERO {
        format!("(- {})", abs(n))
    } else {
        n.to_string()
    }
}

/// An application of an associative operator, to any number of operands.
pub fn apply(operator: &str, operands: Vec<String>, unit: &str) -> String {
    match &operands[..] {
        [] => unit.to_owned(),
        [only] => only.clone(),
        _ => format!("({operator} {})", operands.join(" ")),
    }
}

impl Writer {
    pub fn new(roots: impl IntoIterator<Item = Atom>, lists: Lists) -> Self {
        let mut writer = Self {
            texts: FxHashMap::default(),
            lets: Vec::new(),
            unknowns: Vec::new(),
            facts: Vec::new(),
            uses_lists: false,
        };
        for atom in atoms_of(roots) {
            let node = atom.node();
            let unknown = atom.is_var() || node.is_list_operation();
            let mut text = symbol(atom);
            if unknown {
                writer.unknowns.push(text.clone());
                match atom.sort() {
                    Sort::Bool => writer.facts.push(format!("(<= 0 {text}) (<= {text} 1)")),
                    Sort::List => writer.facts.push(format!("(<= 0 {text})")),
                    Sort::Int | Sort::Name => {}
                }
                writer.list_laws(&node, &text, lists);
            } else if let Some(definition) = writer.definition(&node) {
                if definition.len() > LONGEST_INLINE {
                    writer.lets.push(format!("(let (({text} {definition})) "));
                } else {
                    text = definition;
                }
            }
            writer.texts.insert(atom, text);
        }
        writer
    }

    fn definition(&self, node: &Node) -> Option<String> {
        Some(match node {
            Node::True => "true".into(),
            Node::AtLeast(form, bound) => format!("(>= {} {})", self.term(form), numeral(bound)),
            Node::Equals(form, value) => format!("(= {} {})", self.term(form), numeral(value)),
            Node::And(conds) => apply("and", conds.iter().map(|&c| self.cond(c)).collect(), "true"),
            Node::Product(factors) => {
                apply("*", factors.iter().map(|&f| self.number(f)).collect(), "1")
            }
            Node::Group(term) => self.term(term),
            Node::Div(a, b) => format!("(div {} {})", self.term(a), self.term(b)),
            Node::Mod(a, b) => format!("(mod {} {})", self.term(a), self.term(b)),
            Node::Var(..) | Node::Head(..) | Node::Tail(_) | Node::Cons(..) => return None,
        })
    }

    fn list_laws(&mut self, node: &Node, own: &str, lists: Lists) {
        let (order, meaning) = match node {
            Node::Cons(head, tail) => {
                let (head, tail) = (self.term(head), self.term(tail));
                let parts = format!("(= (hd {own}) {head}) (= (tl {own}) {tail})");
                (
                    format!("(< {tail} {own})"),
                    format!("(= {own} (link {head} {tail})) {parts}"),
                )
            }
            Node::Head(list, _) | Node::Tail(list) => {
                let list = self.term(list);
                let whole = format!("(or (= {list} 0) (= {list} (link (hd {list}) (tl {list}))))");
                match node {
                    Node::Head(..) => ("true".into(), format!("(= {own} (hd {list})) {whole}")),
                    _ => (
                        format!("(or (= {list} 0) (< {own} {list}))"),
                        format!("(= {own} (tl {list})) {whole}"),
                    ),
                }
            }
            _ => return,
        };
        self.facts.push(order);
        if lists == Lists::Functions {
            self.facts.push(meaning);
            self.uses_lists = true;
        }
    }

    fn is_formula(atom: Atom) -> bool {
        matches!(
            *atom.node(),
            Node::True | Node::AtLeast(..) | Node::Equals(..) | Node::And(_)
        )
    }

    fn text(&self, atom: Atom) -> String {
        self.texts
            .get(&atom)
            .cloned()
            .unwrap_or_else(|| symbol(atom))
    }

    fn number(&self, atom: Atom) -> String {
        if Self::is_formula(atom) {
            format!("(ite {} 1 0)", self.text(atom))
        } else {
            self.text(atom)
        }
    }

    pub fn term(&self, term: &Term) -> String {
        let part = |(atom, k): &(Atom, IBig)| {
            if k.is_one() {
                self.number(*atom)
            } else {
                format!("(* {} {})", numeral(k), self.number(*atom))
            }
        };
        let offset = (!term.offset().is_zero()).then(|| numeral(term.offset()));
        apply(
            "+",
            term.parts().iter().map(part).chain(offset).collect(),
            "0",
        )
    }

    pub fn cond(&self, cond: Cond) -> String {
        let text = self.text(cond.atom());
        let text = if Self::is_formula(cond.atom()) {
            text
        } else {
            format!("(>= {text} 1)")
        };
        if cond.is_negated() {
            format!("(not {text})")
        } else {
            text
        }
    }

    /// The conjunction of the formulas and of [`Self::facts`].
    pub fn with_facts(&self, formulas: impl IntoIterator<Item = String>) -> String {
        let all: Vec<String> = self.facts.iter().cloned().chain(formulas).collect();
        if self.facts.is_empty() {
            apply("and", all, "true")
        } else {
            format!("(and {})", all.join(" "))
        }
    }

    /// Wraps a formula in the `let`s that it may refer to.
    pub fn close(&self, formula: &str) -> String {
        format!(
            "{}{formula}{}",
            self.lets.concat(),
            ")".repeat(self.lets.len())
        )
    }

    /// Declares the unknowns, and asserts the formulas.
    pub fn script(&self, formulas: impl IntoIterator<Item = String>) -> String {
        let mut script = String::new();
        for unknown in &self.unknowns {
            let _ = writeln!(script, "(declare-const {unknown} Int)");
        }
        script + &format!("(assert {})\n", self.close(&self.with_facts(formulas)))
    }
}

/// The S-expressions of a text, without its comments.
pub fn parse(text: &str) -> Option<Vec<Sexp>> {
    let lines = text
        .lines()
        .map(|line| line.split(';').next().unwrap_or_default());
    let all = format!("({})", lines.collect::<Vec<_>>().join("\n"));
    match symbolic_expressions::parser::parse_str(&all).ok()? {
        Sexp::List(items) => Some(items),
        _ => None,
    }
}

pub fn word(sexp: &Sexp) -> Option<&str> {
    sexp.string().ok().map(String::as_str)
}

pub fn items(sexp: &Sexp) -> Option<&[Sexp]> {
    sexp.list().ok().map(Vec::as_slice)
}

/// Reads a quantifier-free term. A formula is read as 0 or 1.
pub fn read(sexp: &Sexp, scope: &FxHashMap<String, Term>) -> Option<Term> {
    if let Some(word) = word(sexp) {
        return match word {
            "true" => Some(1.into()),
            "false" => Some(0.into()),
            _ => scope
                .get(word)
                .cloned()
                .or_else(|| word.parse::<IBig>().ok().map(Term::from)),
        };
    }
    let (operator, operands) = items(sexp)?.split_first()?;
    let operator = word(operator)?;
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
    let terms: Vec<Term> = operands
        .iter()
        .map(|operand| read(operand, scope))
        .collect::<Option<_>>()?;
    let conds = || terms.iter().map(Cond::holds);
    Some(match (operator, &terms[..]) {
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
        ("=", [a, b]) => Cond::equal(a, b).into(),
        ("<=", [a, b]) | (">=", [b, a]) => Cond::at_most(a, b).into(),
        ("<", [a, b]) | (">", [b, a]) => Cond::less(a, b).into(),
        _ => return None,
    })
}

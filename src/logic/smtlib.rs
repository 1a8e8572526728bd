//! Terms as SMT-LIB 2 text, and back. Nothing that a user wrote appears in it.

use std::fmt::Display;

use dashu_int::IBig;
use rustc_hash::{FxHashMap, FxHashSet};
use symbolic_expressions::Sexp;

use super::{Atom, Cond, Constructor, Datatype, Node, Sort, Symbol, Term, abs, atoms_of};
use crate::limits::with_stack;

/// An atom whose text is longer than this is named by a `let`, which keeps shared terms small.
const LONGEST_INLINE: usize = 120;

/// What a solver's model says that each name is, as text.
pub type Definitions = FxHashMap<String, String>;

/// How sizes and selectors are written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Functions {
    Applied,
    /// Each application is an unknown with its laws, for Horn solvers, which allow no functions.
    AsUnknowns,
}

/// Writes formulas over a fixed set of atoms.
#[derive(Default)]
pub struct Writer {
    texts: FxHashMap<Atom, String>,
    lets: Vec<String>,
    /// The atoms to declare or bind.
    pub unknowns: Vec<Atom>,
    /// The instances of the functions' definitions that the atoms call for.
    laws: Vec<Cond>,
}

/// Declares every datatype in the table.
pub fn datatypes(functions: Functions) -> String {
    let constructor = |built: Constructor| {
        let fields = built
            .selectors()
            .map(|field| format!(" ({field} {})", field.sort()));
        format!(
            "({}{})",
            Symbol::Constructor(built),
            fields.collect::<String>()
        )
    };
    let declaration = |datatype: Datatype| {
        let (sort, size) = (Sort::Data(datatype), Symbol::Size(datatype));
        let constructors: String = datatype.constructors().map(constructor).collect();
        let text = format!("(declare-datatypes (({sort} 0)) (({constructors})))\n");
        match functions {
            Functions::Applied => text + &format!("(declare-fun {size} ({sort}) Int)\n"),
            Functions::AsUnknowns => text,
        }
    };
    Datatype::all().map(declaration).collect()
}

/// The definition of size, at each of the atoms whose datatype has its size taken anywhere.
fn size_laws(atoms: &[Atom]) -> Vec<Cond> {
    let measured = |atom: &Atom| match *atom.node() {
        Node::Apply(Symbol::Size(datatype), _) => Some(datatype),
        _ => None,
    };
    let measured: FxHashSet<Datatype> = atoms.iter().filter_map(measured).collect();
    let mut laws = Vec::new();
    for value in atoms
        .iter()
        .filter(|atom| atom.is_unknown())
        .map(|&atom| Term::from(atom))
    {
        let datatype = value
            .datatype()
            .filter(|datatype| measured.contains(datatype));
        for built in datatype.into_iter().flat_map(Datatype::constructors) {
            let (size, unfolded) = (
                value.measure(),
                built.apply(&built.select(&value)).measure(),
            );
            laws.push(built.builds(&value).implies(Cond::equal(&size, &unfolded)));
            laws.extend(
                unfolded
                    .atoms()
                    .map(|inner| Cond::non_negative(&inner.into())),
            );
        }
    }
    laws
}

/// What the fields of a value are, if the atom is one of them.
fn field_laws(atom: Atom) -> Option<Cond> {
    let Node::Apply(Symbol::Selector(built, _), args) = &*atom.node() else {
        return None;
    };
    let test = built.builds(&args[0]);
    let whole = Cond::equal(&args[0], &built.apply(&built.select(&args[0])));
    let absent = Cond::equal(&atom.into(), &atom.sort().sample(0));
    Some(Cond::all([test.implies(whole), (!test).implies(absent)]))
}

/// The name of an atom that is declared or bound.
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

/// A function or a predicate on its arguments, of which there may be none.
pub fn call(name: impl Display, args: Vec<String>) -> String {
    if args.is_empty() {
        name.to_string()
    } else {
        format!("({name} {})", args.join(" "))
    }
}

fn application(symbol: Symbol, args: Vec<String>) -> String {
    // Z3 4.8.12 cannot read `(_ is C)` in the logic HORN, so a test rules out the other constructors.
    let builds = |tested: Constructor| {
        let other = |other: Constructor| {
            let fields = other.selectors().map(|field| call(field, args.clone()));
            let rebuilt = call(Symbol::Constructor(other), fields.collect());
            format!("(not (= {} {rebuilt}))", args[0])
        };
        let others = tested.datatype.constructors().filter(|c| *c != tested);
        apply("and", others.map(other).collect(), "true")
    };
    match symbol {
        Symbol::Tester(tested) => builds(tested),
        // SMT-LIB leaves `hd []` open, and an invariant may rest on the value that it has here.
        Symbol::Selector(built, _) if built.datatype.constructors().len() > 1 => {
            let (test, otherwise) = (builds(built), least_value(symbol.sort()));
            format!("(ite {test} {} {otherwise})", call(symbol, args))
        }
        _ => call(symbol, args),
    }
}

/// The text of [`Sort::sample`] of 0.
fn least_value(sort: Sort) -> String {
    let Some((built, _)) = sort.sample(0).as_constructed() else {
        return if sort == Sort::Bool { "false" } else { "0" }.into();
    };
    let fields = built.fields().iter().copied().map(least_value).collect();
    call(Symbol::Constructor(built), fields)
}

/// Binds each atom at its sort.
pub fn binders(atoms: &[Atom]) -> Vec<String> {
    let binder = |&atom: &Atom| format!("({} {})", symbol(atom), atom.sort());
    atoms.iter().map(binder).collect()
}

impl Writer {
    pub fn new(roots: impl IntoIterator<Item = Atom>, functions: Functions) -> Self {
        let atoms = atoms_of(roots);
        let mut writer = Self {
            laws: size_laws(&atoms),
            ..Self::default()
        };
        let all = |laws: &[Cond]| atoms_of(laws.iter().map(|law| law.atom()).chain(atoms.clone()));
        let as_unknowns = functions == Functions::AsUnknowns;
        if as_unknowns {
            writer
                .laws
                .extend(all(&writer.laws).into_iter().filter_map(field_laws));
        }
        for atom in all(&writer.laws) {
            let node = atom.node();
            let is_function = matches!(
                *node,
                Node::Apply(Symbol::Size(_) | Symbol::Selector(..), _)
            );
            match writer
                .definition(&node)
                .filter(|_| !(is_function && as_unknowns))
            {
                None => writer.unknowns.push(atom),
                Some(text) if text.len() > LONGEST_INLINE => {
                    writer
                        .lets
                        .push(format!("(let (({} {text})) ", symbol(atom)));
                }
                Some(text) => drop(writer.texts.insert(atom, text)),
            }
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
            Node::Apply(symbol, args) => {
                let sorts = symbol.parameters();
                let args = args.iter().zip(&*sorts);
                application(
                    *symbol,
                    args.map(|(arg, &sort)| self.sorted(arg, sort)).collect(),
                )
            }
            Node::Var(..) => return None,
        })
    }

    fn text(&self, atom: Atom) -> String {
        self.texts
            .get(&atom)
            .cloned()
            .unwrap_or_else(|| symbol(atom))
    }

    fn number(&self, atom: Atom) -> String {
        if atom.sort() == Sort::Bool {
            format!("(ite {} 1 0)", self.text(atom))
        } else {
            self.text(atom)
        }
    }

    /// The term as an argument of this sort.
    pub fn sorted(&self, term: &Term, sort: Sort) -> String {
        match (sort, term.as_atom()) {
            (Sort::Bool, Some(atom)) if atom.sort() == sort => self.text(atom),
            (Sort::Bool, _) => format!("(= {} 1)", self.term(term)),
            _ => self.term(term),
        }
    }

    fn term(&self, term: &Term) -> String {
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
        if cond.is_negated() {
            format!("(not {text})")
        } else {
            text
        }
    }

    /// The conjunction of the formulas and of the laws that their atoms obey.
    pub fn with_laws(&self, formulas: impl IntoIterator<Item = String>) -> String {
        let laws = self.laws.iter().map(|&law| self.cond(law));
        self.close(&apply("and", laws.chain(formulas).collect(), "true"))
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
        let declare = |&atom: &Atom| format!("(declare-const {} {})\n", symbol(atom), atom.sort());
        let declarations: String = self.unknowns.iter().map(declare).collect();
        format!("{declarations}(assert {})\n", self.with_laws(formulas))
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

/// Reads a quantifier-free term over some parameters, which Z3 calls `(:var 0)` and so on.
/// A formula is read as 0 or 1.
pub fn read_term(text: &str, params: &[Atom]) -> Option<Term> {
    let name = |(at, &param): (usize, &Atom)| (format!(":var {at}"), param.into());
    read(
        parse(text)?.first()?,
        &params.iter().enumerate().map(name).collect(),
    )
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
    let terms: Vec<Term> = operands
        .iter()
        .map(|operand| with_stack(|| read(operand, scope)))
        .collect::<Option<_>>()?;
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

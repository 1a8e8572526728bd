//! Terms as SMT-LIB 2 text. Nothing that a user wrote appears in it.

mod data;
mod read;

use std::fmt::Display;

use dashu_int::IBig;
use rustc_hash::FxHashMap;

pub use self::data::declarations;
pub use self::read::{Definitions, items, parse, read_term, word};
use super::{Atom, Cond, Node, Sort, Symbol, Term, abs, atoms_of};

/// An atom whose text is longer than this is named by a `let`, which keeps shared terms small.
const LONGEST_INLINE: usize = 120;

/// How sizes, selectors and the tests that need them are written.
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

/// A comment that no text can break out of.
pub fn comment(text: &str) -> String {
    format!("; {}\n", text.replace(char::is_control, " "))
}

/// What comes before queries about these atoms.
pub fn preamble(atoms: &[Atom]) -> String {
    let datatypes = declarations(atoms.iter().copied(), Functions::Applied);
    // No standard logic has both datatypes and products.
    let logic = if datatypes.is_empty() {
        "QF_UFNIA"
    } else {
        "ALL"
    };
    let how = comment("Every (check-sat) must answer unsat. With cvc5, pass --incremental.");
    format!("{how}(set-logic {logic})\n{datatypes}")
}

/// Checks a script apart from the others.
pub fn query(claim: &str, script: &str) -> String {
    format!(
        "\n{}(push 1)\n{script}(check-sat)\n(pop 1)\n",
        comment(claim)
    )
}

/// Binds each atom at its sort.
pub fn binders(atoms: &[Atom]) -> Vec<String> {
    let binder = |&atom: &Atom| format!("({} {})", symbol(atom), atom.sort());
    atoms.iter().map(binder).collect()
}

impl Writer {
    pub fn new(roots: impl IntoIterator<Item = Atom>, functions: Functions) -> Self {
        let atoms = atoms_of(roots);
        let all = |laws: &[Cond]| atoms_of(laws.iter().map(|law| law.atom()).chain(atoms.clone()));
        let (mut writer, mut laws) = (Self::default(), data::size_laws(&atoms));
        if functions == Functions::AsUnknowns {
            // A test brings in fields, and a field brings in a test.
            for law in [data::field_laws, data::test_laws, data::field_laws] {
                laws.extend(all(&laws).into_iter().filter_map(law));
                laws.sort_unstable();
                laws.dedup();
            }
        }
        for atom in all(&laws) {
            match writer.definition(&atom.node(), functions) {
                None => writer.unknowns.push(atom),
                Some(text) if text.len() > LONGEST_INLINE => {
                    let name = symbol(atom);
                    writer.lets.push(format!("(let (({name} {text})) "));
                }
                Some(text) => drop(writer.texts.insert(atom, text)),
            }
        }
        writer.laws = laws;
        writer
    }

    /// `None` for an unknown.
    fn definition(&self, node: &Node, functions: Functions) -> Option<String> {
        Some(match node {
            Node::True => "true".into(),
            Node::AtLeast(form, bound) => format!("(>= {} {})", self.term(form), numeral(bound)),
            Node::Equals(form, value) => format!("(= {} {})", self.term(form), numeral(value)),
            Node::And(conds) => apply("and", self.conds(conds), "true"),
            Node::Product(factors) => {
                apply("*", factors.iter().map(|&f| self.number(f)).collect(), "1")
            }
            Node::Group(term) => self.term(term),
            Node::Div(a, b) => format!("(div {} {})", self.term(a), self.term(b)),
            Node::Mod(a, b) => format!("(mod {} {})", self.term(a), self.term(b)),
            Node::Apply(Symbol::Size(_) | Symbol::Selector(..), _)
                if functions == Functions::AsUnknowns =>
            {
                return None;
            }
            _ if functions == Functions::AsUnknowns && data::needs_selectors(node) => return None,
            Node::Apply(symbol, args) => {
                let sorted = |(arg, &sort)| self.sorted(arg, sort);
                let args = args.iter().zip(&*symbol.parameters()).map(sorted).collect();
                data::application(*symbol, args)
            }
            Node::Var(..) => return None,
        })
    }

    fn text(&self, atom: Atom) -> String {
        let known = self.texts.get(&atom).cloned();
        known.unwrap_or_else(|| symbol(atom))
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
        let summands = term.parts().iter().map(part).chain(offset);
        apply("+", summands.collect(), "0")
    }

    pub fn cond(&self, cond: Cond) -> String {
        let text = self.text(cond.atom());
        if cond.is_negated() {
            format!("(not {text})")
        } else {
            text
        }
    }

    pub fn conds(&self, conds: &[Cond]) -> Vec<String> {
        conds.iter().map(|&cond| self.cond(cond)).collect()
    }

    /// The conjunction of the formulas and of the laws that their atoms obey.
    pub fn with_laws(&self, formulas: impl IntoIterator<Item = String>) -> String {
        let laws = self.conds(&self.laws).into_iter();
        self.close(&apply("and", laws.chain(formulas).collect(), "true"))
    }

    /// Wraps a formula in the `let`s that it may refer to.
    pub fn close(&self, formula: &str) -> String {
        self.lets.concat() + formula + &")".repeat(self.lets.len())
    }

    /// Declares the unknowns, and asserts the formulas.
    pub fn script(&self, formulas: impl IntoIterator<Item = String>) -> String {
        let declare = |&atom: &Atom| format!("(declare-const {} {})\n", symbol(atom), atom.sort());
        let declarations: String = self.unknowns.iter().map(declare).collect();
        format!("{declarations}(assert {})\n", self.with_laws(formulas))
    }
}

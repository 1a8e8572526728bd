//! Equalities between terms, saturated by egg.
//!
//! Each class carries the simplest normal form known to equal it, and classes with the same one
//! merge. That does the work of the ring laws, and of selectors on constructors, without rewriting.

use std::sync::OnceLock;

use dashu_int::IBig;
use egg::{
    Analysis, AstSize, DidMerge, EGraph, Extractor, Id, Pattern, RecExpr, Rewrite, define_language,
};
use rustc_hash::FxHashMap;
use symbolic_expressions::Sexp;

use super::smtlib::{self, items, word};
use super::{Atom, Cond, Node, Symbol, Term, abs};
use crate::limits::with_stack;

const IDENTITIES: &str = include_str!("../../smt/identities.smt2");
/// Commutativity and factoring never saturate. The identities do their work well within these.
const ROUNDS: usize = 4;
const MOST_NODES: usize = 2_000;

define_language! {
    pub enum Math {
        "+" = Add([Id; 2]),
        "-" = Sub([Id; 2]),
        "*" = Mul([Id; 2]),
        "div" = Div([Id; 2]),
        "mod" = Mod([Id; 2]),
        "neg" = Neg(Id),
        Apply(Symbol, Vec<Id>),
        Number(IBig),
        // An atom that the e-graph does not look into, by its number.
        Leaf(u32),
    }
}

#[derive(Default)]
struct NormalForms {
    classes: FxHashMap<Term, Id>,
}

/// A well-founded order in which replacing a variable by earlier ones makes a term simpler.
fn complexity(term: &Term) -> (Vec<Atom>, usize, Vec<Atom>) {
    let (mut vars, mut atoms) = (term.vars(), term.atoms().collect::<Vec<_>>());
    vars.reverse();
    atoms.reverse();
    (vars, term.degree(), atoms)
}

impl Analysis<Math> for NormalForms {
    type Data = Term;

    fn make(egraph: &mut EGraph<Math, Self>, node: &Math, _: Id) -> Term {
        let of = |id: &Id| &egraph[*id].data;
        match node {
            Math::Add([a, b]) => of(a) + of(b),
            Math::Sub([a, b]) => of(a) - of(b),
            Math::Mul([a, b]) => of(a) * of(b),
            Math::Div([a, b]) => of(a).div(of(b)),
            Math::Mod([a, b]) => of(a).modulo(of(b)),
            Math::Neg(a) => -of(a),
            Math::Apply(symbol, args) => {
                symbol.apply(&args.iter().map(of).cloned().collect::<Vec<_>>())
            }
            Math::Number(n) => n.clone().into(),
            Math::Leaf(atom) => Atom(*atom).into(),
        }
    }

    fn merge(&mut self, kept: &mut Term, other: Term) -> DidMerge {
        if *kept == other {
            return DidMerge(false, false);
        }
        let simpler = complexity(&other) < complexity(kept);
        if simpler {
            *kept = other;
        }
        DidMerge(simpler, !simpler)
    }

    fn modify(egraph: &mut EGraph<Math, Self>, id: Id) {
        let normal = egraph[id].data.clone();
        let twin = *egraph.analysis.classes.entry(normal).or_insert(id);
        egraph.union(id, twin);
    }
}

/// The two sides of each identity, with its name and its parameters.
fn identities() -> Option<Vec<Rewrite<Math, NormalForms>>> {
    fn pattern(sexp: &Sexp) -> Option<String> {
        match items(sexp) {
            Some([operator, operands @ ..]) => {
                let operands: Vec<String> = operands.iter().map(pattern).collect::<Option<_>>()?;
                Some(format!("({operator} {})", operands.join(" ")))
            }
            _ => word(sexp).map(|w| {
                if w.starts_with(char::is_alphabetic) {
                    format!("?{w}")
                } else {
                    w.into()
                }
            }),
        }
    }
    let rewrite = |definition: &Sexp| {
        let [_, name, _, _, law] = items(definition)? else {
            return None;
        };
        let [operator, first, second] = items(law)? else {
            return None;
        };
        let sides = if word(operator)? == "=>" {
            &items(second)?[1..]
        } else {
            &[first.clone(), second.clone()]
        };
        let side = |at: usize| pattern(sides.get(at)?)?.parse::<Pattern<Math>>().ok();
        Rewrite::new(word(name)?, side(0)?, side(1)?).ok()
    };
    smtlib::parse(IDENTITIES)?.iter().map(rewrite).collect()
}

/// Terms, under the equations of a path or an invariant.
#[derive(Default)]
pub struct Equalities {
    egraph: EGraph<Math, NormalForms>,
    atoms: FxHashMap<Atom, Id>,
}

impl Equalities {
    /// Takes the equations among the conditions, and ignores the rest.
    pub fn new(conds: &[Cond]) -> Self {
        let mut this = Self::default();
        for sides in conds.iter().filter_map(|cond| cond.as_data_equation()) {
            let sides = sides.map(|side| this.add(&side));
            this.egraph.union(sides[0], sides[1]);
        }
        for zero in conds.iter().filter_map(|cond| cond.as_equation()) {
            // The last atom is the one to rewrite, as `complexity` orders them.
            let Some(last) = zero.parts().last() else {
                continue;
            };
            let last = Term::new(IBig::ZERO, vec![last.clone()]);
            let rest = &last - &zero;
            let sign = last.parts()[0].1.signum();
            let sides = [last, rest].map(|side| this.add(&side.scale(&sign)));
            this.egraph.union(sides[0], sides[1]);
        }
        this
    }

    /// Whether the terms are equal wherever the equations hold.
    pub fn proves_equal(&mut self, a: &Term, b: &Term) -> bool {
        let (a, b) = (self.add(a), self.add(b));
        self.saturate(|egraph| egraph.find(a) == egraph.find(b))
    }

    /// The shortest way found to write the term.
    pub fn shortest(&mut self, term: &Term) -> RecExpr<Math> {
        let id = self.add(term);
        self.egraph.rebuild();
        let normal = self.add(&self.egraph[id].data.clone());
        self.egraph.union(id, normal);
        let plain = self.extract(id);
        self.saturate(|_| false);
        // Rewriting also reorders sums and products, which is no gain unless it shortens them.
        let rewritten = self.extract(id);
        if rewritten.0 < plain.0 {
            rewritten.1
        } else {
            plain.1
        }
    }

    fn extract(&mut self, id: Id) -> (usize, RecExpr<Math>) {
        self.egraph.rebuild();
        Extractor::new(&self.egraph, AstSize).find_best(id)
    }

    fn saturate(&mut self, done: impl Fn(&EGraph<Math, NormalForms>) -> bool) -> bool {
        static REWRITES: OnceLock<Vec<Rewrite<Math, NormalForms>>> = OnceLock::new();
        self.egraph.rebuild();
        let rewritable = |node: &Math| matches!(node, Math::Mul(_) | Math::Div(_) | Math::Mod(_));
        if !self.egraph.nodes().iter().any(rewritable) {
            return done(&self.egraph);
        }
        for _ in 0..ROUNDS {
            if done(&self.egraph) || self.egraph.total_size() > MOST_NODES {
                break;
            }
            let rewrites = REWRITES.get_or_init(|| identities().unwrap_or_default());
            let found: Vec<_> = rewrites
                .iter()
                .map(|rewrite| rewrite.search(&self.egraph))
                .collect();
            let mut changed = false;
            for (rewrite, matches) in rewrites.iter().zip(&found) {
                changed |= !rewrite.apply(&mut self.egraph, matches).is_empty();
            }
            self.egraph.rebuild();
            if !changed {
                break;
            }
        }
        done(&self.egraph)
    }

    /// Adds the term as people write it: what is added first, then what is subtracted.
    fn add(&mut self, term: &Term) -> Id {
        let mut summands: Vec<(bool, Id)> = Vec::new();
        for (atom, k) in term.parts() {
            let mut id = with_stack(|| self.add_atom(*atom));
            if !abs(k).is_one() {
                let factor = self.egraph.add(Math::Number(abs(k)));
                id = self.egraph.add(Math::Mul([factor, id]));
            }
            summands.push((*k < IBig::ZERO, id));
        }
        if summands.is_empty() {
            return self.egraph.add(Math::Number(term.offset().clone()));
        }
        if !term.offset().is_zero() {
            let size = self.egraph.add(Math::Number(abs(term.offset())));
            summands.push((*term.offset() < IBig::ZERO, size));
        }
        summands.sort_by_key(|summand| summand.0);
        let (negative, first) = summands[0];
        let first = if negative {
            self.egraph.add(Math::Neg(first))
        } else {
            first
        };
        summands[1..].iter().fold(first, |sum, &(negative, id)| {
            self.egraph.add(if negative {
                Math::Sub([sum, id])
            } else {
                Math::Add([sum, id])
            })
        })
    }

    fn add_atom(&mut self, atom: Atom) -> Id {
        if let Some(&id) = self.atoms.get(&atom) {
            return id;
        }
        let node = match &*atom.node() {
            Node::Product(factors) => {
                let rest = factors[1..]
                    .iter()
                    .fold(1.into(), |product: Term, &f| &product * &f.into());
                Math::Mul([self.add_atom(factors[0]), self.add(&rest)])
            }
            Node::Div(a, b) => Math::Div([self.add(a), self.add(b)]),
            Node::Mod(a, b) => Math::Mod([self.add(a), self.add(b)]),
            // Tests are read as formulas, which extraction has nothing to add to.
            Node::Apply(symbol, args)
                if !matches!(symbol, Symbol::Tester(_) | Symbol::Equal(_)) =>
            {
                Math::Apply(*symbol, args.iter().map(|arg| self.add(arg)).collect())
            }
            _ => Math::Leaf(atom.0),
        };
        let id = self.egraph.add(node);
        self.atoms.insert(atom, id);
        id
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::logic::{Constructor, Datatype, Sort};

    fn var(index: u32) -> Term {
        Atom::var(index, Sort::Int).into()
    }

    #[test]
    fn z3_proves_every_identity() {
        let definitions = smtlib::parse(IDENTITIES).unwrap();
        assert_eq!(identities().unwrap().len(), definitions.len());
        for definition in &definitions {
            let [_, name, params, _, law] = items(definition).unwrap() else {
                panic!("{definition}")
            };
            let unknowns: Vec<String> = items(params)
                .unwrap()
                .iter()
                .map(|param| param.to_string().replace('(', "(declare-const "))
                .collect();
            let solver = z3::Tactic::new("smt").solver();
            solver.from_string(format!("{} (assert (not {law}))", unknowns.concat()));
            assert_eq!(solver.get_assertions().len(), 1, "{name} did not parse");
            assert_eq!(solver.check(), z3::SatResult::Unsat, "{name}");
        }
    }

    #[test]
    fn side_conditions_are_about_a_divisor_on_the_left() {
        for definition in smtlib::parse(IDENTITIES).unwrap() {
            let law = items(&items(&definition).unwrap()[4]).unwrap();
            if word(&law[0]) == Some("=>") {
                let divisor = &items(&law[1]).unwrap()[1];
                assert_eq!(law[1].to_string(), format!("(distinct {divisor} 0)"));
                assert!(
                    divides_by(&items(&law[2]).unwrap()[1], divisor),
                    "{definition}"
                );
            }
        }
    }

    fn divides_by(sexp: &Sexp, divisor: &Sexp) -> bool {
        items(sexp).is_some_and(|parts| {
            matches!(word(&parts[0]), Some("div" | "mod")) && parts[2] == *divisor
                || parts.iter().any(|part| divides_by(part, divisor))
        })
    }

    #[test]
    fn equations_reach_inside_products_and_quotients() {
        let (x, y, z) = (var(0), var(1), var(2));
        let mut equalities = Equalities::new(&[Cond::equal(&x, &-&y)]);
        assert!(equalities.proves_equal(&(&x * &x).div(&z), &(&y * &y).div(&z)));
        assert!(!equalities.proves_equal(&x.div(&z), &y.div(&z)));
    }

    #[test]
    fn rewrites_relate_quotients_and_remainders() {
        let (x, y) = (var(0), var(1));
        let recombined = &(&y * &x.div(&y)) + &x.modulo(&y);
        assert!(Equalities::default().proves_equal(&recombined, &x));
        assert!(!Equalities::default().proves_equal(&recombined, &y));
        assert!(Equalities::default().proves_equal(&(&x * &y).modulo(&y), &0.into()));
    }

    #[test]
    fn a_list_is_its_head_and_tail_only_if_it_is_not_empty() {
        let lists = Datatype::list(Sort::Int);
        let cons = lists.constructor(Constructor::CONS);
        let [l, m] = [0, 1].map(|index| Term::from(Atom::var(index, Sort::Data(lists))));
        let (rebuilt, same) = (cons.apply(&cons.select(&m)), Cond::equal(&l, &m));
        assert!(Equalities::new(&[same, cons.builds(&l)]).proves_equal(&rebuilt, &l));
        assert!(!Equalities::new(&[same]).proves_equal(&rebuilt, &l));
    }
}

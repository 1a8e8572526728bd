//! Substitution of terms for atoms, at any depth.

use dashu_int::IBig;
use rustc_hash::FxHashMap;

use super::{Atom, Cond, Node, Sort, Term};
use crate::limits::with_stack;

/// A simultaneous substitution. It remembers what it has rebuilt, so shared subterms cost once.
#[derive(Clone, Debug, Default)]
pub struct Subst(FxHashMap<Atom, Term>);

impl FromIterator<(Atom, Term)> for Subst {
    fn from_iter<I: IntoIterator<Item = (Atom, Term)>>(pairs: I) -> Self {
        Self(pairs.into_iter().collect())
    }
}

impl Subst {
    pub fn single(atom: Atom, term: Term) -> Self {
        [(atom, term)].into_iter().collect()
    }

    /// Takes each of the atoms for an unknown of its own.
    pub fn stand_ins(atoms: impl IntoIterator<Item = Atom>) -> Self {
        let unknown = |atom: Atom| (atom, atom.stand_in().into());
        atoms.into_iter().map(unknown).collect()
    }

    /// Values for the variables of a law. Anything put for a boolean is made one, since the law
    /// speaks of no other.
    pub fn instance(values: impl IntoIterator<Item = (Atom, Term)>) -> Self {
        let sorted = |(var, value): (Atom, Term)| match var.sort() {
            Sort::Bool => (var, Cond::holds(&value).into()),
            _ => (var, value),
        };
        values.into_iter().map(sorted).collect()
    }

    /// Adds an image. No term with that atom inside may have been substituted yet.
    pub fn insert(&mut self, atom: Atom, image: Term) {
        self.0.insert(atom, image);
    }

    pub fn term(&mut self, term: &Term) -> Term {
        if term
            .atoms()
            .all(|atom| !self.0.contains_key(&atom) && atom.is_var())
        {
            return term.clone();
        }
        let mut offset = term.offset().clone();
        let mut parts: Vec<(Atom, IBig)> = Vec::new();
        for (atom, k) in term.parts() {
            let image = with_stack(|| self.atom(*atom));
            offset += k * image.offset();
            parts.extend(image.parts().iter().map(|(inner, j)| (*inner, k * j)));
        }
        Term::new(offset, parts)
    }

    pub fn terms(&mut self, terms: &[Term]) -> Vec<Term> {
        terms.iter().map(|term| self.term(term)).collect()
    }

    pub fn cond(&mut self, cond: Cond) -> Cond {
        Cond::holds(&with_stack(|| self.atom(cond.atom()))).negate_if(cond.is_negated())
    }

    pub fn conds(&mut self, conds: &[Cond]) -> Vec<Cond> {
        conds.iter().map(|&cond| self.cond(cond)).collect()
    }

    fn atom(&mut self, atom: Atom) -> Term {
        if let Some(image) = self.0.get(&atom) {
            return image.clone();
        }
        let image = match &*atom.node() {
            Node::Var(..) => return atom.into(),
            Node::True => return 1.into(),
            Node::AtLeast(form, bound) => {
                Cond::non_negative(&self.term(&form.with_offset(-bound))).into()
            }
            Node::Equals(form, value) => Cond::zero(&self.term(&form.with_offset(-value))).into(),
            Node::And(conds) => Cond::all(self.conds(conds)).into(),
            Node::Product(factors) => factors
                .iter()
                .fold(1.into(), |product, &f| &product * &self.atom(f)),
            Node::Group(term) => match self.term(term) {
                // A tower of squares of a constant would fill the memory.
                inner if inner.as_constant().is_some() && !inner.is_huge() => inner,
                inner => Atom::new(Node::Group(inner)).into(),
            },
            Node::Div(a, b) => self.term(a).div(&self.term(b)),
            Node::Mod(a, b) => self.term(a).modulo(&self.term(b)),
            Node::Apply(symbol, args) => {
                symbol.apply(&args.iter().map(|arg| self.term(arg)).collect::<Vec<_>>())
            }
        };
        self.0.insert(atom, image.clone());
        image
    }
}

/// Conditions with their equations solved, as far as that takes no division.
pub struct Solved {
    /// Gives each solved variable in terms of the others.
    pub subst: Subst,
    /// What the conditions say of the others.
    pub rest: Vec<Cond>,
}

impl Solved {
    pub fn new(conds: impl IntoIterator<Item = Cond>) -> Self {
        let mut rest: Vec<Cond> = conds.into_iter().flat_map(Cond::conjuncts).collect();
        let mut definitions: Vec<(Atom, Term)> = Vec::new();
        while let Some((var, term)) = rest.iter().find_map(|cond| cond.solve()) {
            let mut subst = Subst::single(var, term.clone());
            let range = var
                .range()
                .into_iter()
                .map(|row| Cond::non_negative(&subst.term(&row)));
            let mut next: Vec<Cond> = range.flat_map(Cond::conjuncts).collect();
            for cond in rest {
                if cond.vars().contains(&var) {
                    next.extend(subst.cond(cond).conjuncts());
                } else {
                    next.push(cond);
                }
            }
            rest = next;
            for (_, definition) in &mut definitions {
                *definition = subst.term(definition);
            }
            definitions.push((var, term));
        }
        Self {
            subst: definitions.into_iter().collect(),
            rest,
        }
    }
}

//! Terms of a datatype: their normal form, and what conditions say of them outright.
//!
//! Such a term is always a single atom. Arithmetic never touches it.

use rustc_hash::FxHashSet;

use super::{Atom, Cond, Constructor, Datatype, Node, Sort, Symbol, Term, atoms_of};
use crate::limits::with_stack;

impl Symbol {
    /// The application, worked out as far as the constructors in the arguments allow.
    pub fn apply(self, args: &[Term]) -> Term {
        let built = args.first().and_then(Term::as_constructed);
        match (self, built) {
            (Self::Equal(datatype), _) => equal(datatype, &args[0], &args[1]).into(),
            (Self::Selector(wanted, at), Some((found, fields))) if wanted == found => {
                fields[at as usize].clone()
            }
            (Self::Selector(..), Some(_)) => self.sort().sample(0),
            (Self::Tester(wanted), Some((found, _))) => Cond::from(wanted == found).into(),
            (Self::Tester(wanted), None) => {
                let mut others = wanted.datatype.constructors().filter(|c| *c != wanted);
                match (others.next(), others.next()) {
                    (None, _) => Cond::TRUE.into(),
                    // Of two testers one is enough, so that a test has one normal form.
                    (Some(other), None) if wanted < other => (!other.builds(&args[0])).into(),
                    _ => self.atom(args).into(),
                }
            }
            (Self::Size(datatype), Some((found, fields))) => {
                let own = fields.iter().filter(|f| f.datatype() == Some(datatype));
                let one = Term::from(i64::from(found.is_recursive()));
                own.fold(one, |sum, field| &sum + &with_stack(|| field.measure()))
            }
            (Self::Constructor(_), _) | (Self::Selector(..) | Self::Size(_), None) => {
                self.atom(args).into()
            }
        }
    }

    fn atom(self, args: &[Term]) -> Atom {
        Atom::new(Node::Apply(self, args.into()))
    }
}

fn equal(datatype: Datatype, a: &Term, b: &Term) -> Cond {
    match (a.as_constructed(), b.as_constructed()) {
        _ if a == b => Cond::TRUE,
        (Some((c, _)), Some((d, _))) if c != d => Cond::FALSE,
        (Some((_, xs)), Some((_, ys))) => {
            with_stack(|| Cond::all(xs.iter().zip(&ys).map(|(x, y)| Cond::equal(x, y))))
        }
        (Some((constant, fields)), None) if fields.is_empty() => constant.builds(b),
        (None, Some((constant, fields))) if fields.is_empty() => constant.builds(a),
        // Values are finite.
        _ if a.is_built_from(b) || b.is_built_from(a) => Cond::FALSE,
        _ => Cond::of(Symbol::Equal(datatype).atom(&[a.min(b).clone(), a.max(b).clone()])),
    }
}

impl Constructor {
    pub fn apply(self, fields: &[Term]) -> Term {
        Symbol::Constructor(self).apply(fields)
    }

    /// The condition that the value was built by this constructor.
    pub fn builds(self, value: &Term) -> Cond {
        Cond::holds(&Symbol::Tester(self).apply(std::slice::from_ref(value)))
    }

    /// The fields of a value that it builds.
    pub fn select(self, value: &Term) -> Vec<Term> {
        let field = |selector: Symbol| selector.apply(std::slice::from_ref(value));
        self.selectors().map(field).collect()
    }
}

impl Sort {
    /// A value of this size, if the sort has one, whose integers are all 0.
    pub fn sample(self, size: usize) -> Term {
        let Self::Data(datatype) = self else {
            return Term::default();
        };
        let wrap = |inner: Term, recursive: bool| {
            let mut constructors = datatype.constructors();
            let Some(outer) = constructors.find(|c| c.is_recursive() == recursive) else {
                return inner;
            };
            let field = |&sort: &Self| {
                if sort == self {
                    inner.clone()
                } else {
                    sort.sample(0)
                }
            };
            outer.apply(&outer.fields().iter().map(field).collect::<Vec<_>>())
        };
        (0..=size).fold(Term::default(), |inner, level| wrap(inner, level > 0))
    }
}

impl Term {
    /// Its datatype, unless it is a number.
    pub fn datatype(&self) -> Option<Datatype> {
        match self.as_atom()?.sort() {
            Sort::Data(datatype) => Some(datatype),
            Sort::Int | Sort::Bool | Sort::Name => None,
        }
    }

    /// The constructor and the fields, if the term shows them.
    pub fn as_constructed(&self) -> Option<(Constructor, Vec<Self>)> {
        match &*self.as_atom()?.node() {
            Node::Apply(Symbol::Constructor(built), fields) => Some((*built, fields.to_vec())),
            _ => None,
        }
    }

    /// Whether it is a constant number, or a constructor without fields such as `[]`.
    pub fn is_literal(&self) -> bool {
        self.as_constant().is_some() || self.as_constructed().is_some_and(|c| c.1.is_empty())
    }

    /// The size of data, and a number itself.
    pub fn measure(&self) -> Self {
        match self.datatype() {
            Some(datatype) => Symbol::Size(datatype).apply(std::slice::from_ref(self)),
            None => self.clone(),
        }
    }

    /// Whether the part occurs in it under constructors alone.
    fn is_built_from(&self, part: &Self) -> bool {
        let (mut waiting, mut seen) = (vec![self.clone()], FxHashSet::default());
        while let Some(term) = waiting.pop() {
            let fields = term.as_constructed().into_iter().flat_map(|c| c.1);
            waiting.extend(fields.filter(|field| seen.insert(field.clone())));
        }
        seen.contains(part)
    }
}

impl Cond {
    /// The value that the condition says a constructor builds, and that constructor.
    pub fn as_test(self) -> Option<(Constructor, Term)> {
        let Node::Apply(Symbol::Tester(tested), args) = &*self.atom().node() else {
            return None;
        };
        let mut constructors = tested.datatype.constructors();
        let built = constructors.find(|c| c.builds(&args[0]) == self)?;
        Some((built, args[0].clone()))
    }

    /// Two terms of a datatype that the condition says are equal.
    pub fn as_data_equation(self) -> Option<[Term; 2]> {
        match &*self.atom().node() {
            Node::Apply(Symbol::Equal(_), sides) if !self.is_negated() => {
                Some([sides[0].clone(), sides[1].clone()])
            }
            _ => self
                .as_test()
                .map(|(c, value)| [c.apply(&c.select(&value)), value]),
        }
    }
}

/// One condition for each constructor that may have built the value.
pub fn cases(value: &Term) -> impl Iterator<Item = Cond> {
    let constructors = value
        .datatype()
        .into_iter()
        .flat_map(Datatype::constructors);
    constructors.map(|constructor| constructor.builds(value))
}

/// The variables that the atoms take apart, with a selector or a tester.
pub fn inspected(atoms: impl IntoIterator<Item = Atom>) -> impl Iterator<Item = Term> {
    atoms_of(atoms)
        .into_iter()
        .filter_map(|atom| match &*atom.node() {
            Node::Apply(Symbol::Selector(..) | Symbol::Tester(_), args) => {
                args[0].as_var().map(Term::from)
            }
            _ => None,
        })
}

/// Each variable whose constructor the conditions give, as that constructor over new variables,
/// and so on inwards. That turns a path about lists into one about their items.
pub fn openings(conds: &[Cond]) -> Vec<(Atom, Term)> {
    fn open(value: &Term, known: &FxHashSet<Cond>) -> Option<Term> {
        let mut constructors = value.datatype()?.constructors();
        let built = constructors.find(|c| known.contains(&c.builds(value)))?;
        let field = |field: &Term| {
            with_stack(|| open(field, known)).or_else(|| Some(field.as_atom()?.stand_in().into()))
        };
        let fields: Option<Vec<Term>> = built.select(value).iter().map(field).collect();
        Some(built.apply(&fields?))
    }
    let known = conds.iter().copied().chain([Cond::TRUE]).collect();
    let tested = conds.iter().filter_map(|cond| cond.as_test()?.1.as_var());
    tested
        .filter_map(|var| Some((var, open(&var.into(), &known)?)))
        .collect()
}

//! Terms of a datatype: their normal form, and what conditions say of them outright.
//!
//! Such a term is always a single atom. Arithmetic never touches it.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Answer, Atom, Cond, Constructor, Datatype, Model, Node, Sort, Symbol, Term, atoms_of};
use crate::limits::with_stack;

impl Symbol {
    /// The application, worked out as far as the constructors in the arguments allow.
    pub fn apply(self, args: &[Term]) -> Term {
        let built = match self {
            Self::Constructor(_) | Self::Defined(_) | Self::Equal(_) => None,
            _ => args[0].as_constructed(),
        };
        match (self, built) {
            (Self::Equal(datatype), _) => equal(datatype, &args[0], &args[1]).into(),
            (Self::Selector(wanted, at), Some((found, fields))) if wanted == found => {
                fields[at as usize].clone()
            }
            (Self::Selector(..), Some(_)) => self.sort().least(),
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
                let recurs = |field: &&Term| {
                    (field.datatype()).is_some_and(|inner| datatype.recurs_in(Sort::Data(inner)))
                };
                let own = fields.iter().filter(recurs);
                let one = Term::from(i64::from(found.is_recursive()));
                own.fold(one, |sum, field| &sum + &with_stack(|| field.measure()))
            }
            (Self::Constructor(_) | Self::Defined(_), _)
            | (Self::Selector(..) | Self::Size(_), None) => self.atom(args).into(),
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

    /// The smallest value that it builds.
    pub fn least(self) -> Term {
        let fields = self.fields();
        let least = |field: &Sort| with_stack(|| field.least());
        self.apply(&fields.iter().map(least).collect::<Vec<_>>())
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
    /// The smallest value, whose integers are all 0.
    pub fn least(self) -> Term {
        let least = |datatype: Datatype| datatype.least_constructor().least();
        self.datatype().map(least).unwrap_or_default()
    }

    /// A value of this size, if the sort plainly has one, whose integers are all 0.
    pub fn sample(self, size: usize) -> Term {
        let mut constructors = self.datatype().into_iter().flat_map(Datatype::constructors);
        let recursion =
            constructors.find_map(|c| Some((c, c.fields().iter().position(|&f| f == self)?)));
        let Some((outer, at)) = recursion else {
            return self.least();
        };
        let mut fields = outer.select(&outer.least());
        (0..size).fold(self.least(), |inner, _| {
            fields[at] = inner;
            outer.apply(&fields)
        })
    }
}

impl Term {
    /// Its datatype, unless it is a number.
    pub fn datatype(&self) -> Option<Datatype> {
        self.as_atom()?.sort().datatype()
    }

    /// The constructor and the fields, if the term shows them.
    pub fn as_constructed(&self) -> Option<(Constructor, Vec<Self>)> {
        match &*self.as_atom()?.node() {
            Node::Apply(Symbol::Constructor(built), fields) => Some((*built, fields.to_vec())),
            _ => None,
        }
    }

    /// Whether it is a constant number or string, or a constructor without fields such as `[]`.
    pub fn is_literal(&self) -> bool {
        self.as_constant().is_some()
            || self.as_constructed().is_some_and(|c| c.1.is_empty())
            || self.as_string().is_some()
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
        let (tested, value) = self.tested()?;
        if !self.is_negated() {
            return Some((tested, value));
        }
        let mut others = tested.datatype.constructors().filter(|c| *c != tested);
        let other = others.next().filter(|_| others.next().is_none())?;
        Some((other, value))
    }

    /// The constructor that the condition tests for, one way or the other, and the value tested.
    pub fn tested(self) -> Option<(Constructor, Term)> {
        let Node::Apply(Symbol::Tester(tested), args) = &*self.atom().node() else {
            return None;
        };
        Some((*tested, args[0].clone()))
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

/// The constructors that may have built the value, as far as the tests among `known` tell.
pub fn candidates(value: &Term, known: &[Cond]) -> impl Iterator<Item = Constructor> + use<> {
    let (mut required, mut excluded) = (Vec::new(), FxHashSet::default());
    for cond in known {
        match cond.tested().filter(|test| test.1 == *value) {
            Some((tested, _)) if cond.is_negated() => drop(excluded.insert(tested)),
            Some((tested, _)) => required.push(tested),
            None => {}
        }
    }
    let constructors = value
        .datatype()
        .into_iter()
        .flat_map(Datatype::constructors);
    constructors.filter(move |c| !excluded.contains(c) && required.iter().all(|each| each == c))
}

/// The value that the condition tests, with its constructor, if the tests among `known` leave one.
pub fn only_candidate(cond: Cond, known: &[Cond]) -> Option<(Constructor, Term)> {
    let (_, value) = cond.tested()?;
    let mut left = candidates(&value, &[known, &[cond]].concat());
    Some((left.next().filter(|_| left.next().is_none())?, value))
}

/// One condition for each of the [`candidates`].
pub fn cases(value: &Term, known: &[Cond]) -> impl Iterator<Item = Cond> + use<> {
    let tested = value.clone();
    candidates(value, known).map(move |constructor| constructor.builds(&tested))
}

/// The answer to a query that only tests one variable, as each step into O's data does.
pub fn decide_tests(conds: &[Cond]) -> Option<Answer> {
    let (_, value) = conds.first()?.tested()?;
    let is_test = |cond: &Cond| cond.tested().is_some_and(|test| test.1 == value);
    let var = value.as_var().filter(|_| conds.iter().all(is_test))?;
    let model = |built: Constructor| Answer::Sat(Model::from_iter([(var, built.least())]));
    Some(
        candidates(&value, conds)
            .next()
            .map_or(Answer::Unsat, model),
    )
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
    fn open(value: &Term, known: &FxHashMap<Term, Constructor>) -> Option<Term> {
        let built = (known.get(value).copied()).or_else(|| value.datatype()?.only_constructor())?;
        let field = |field: &Term| {
            with_stack(|| open(field, known)).or_else(|| Some(field.as_atom()?.stand_in().into()))
        };
        let fields: Option<Vec<Term>> = built.select(value).iter().map(field).collect();
        Some(built.apply(&fields?))
    }
    let tests = conds.iter().filter_map(|cond| cond.as_test());
    let known = tests.map(|(built, value)| (value, built)).collect();
    let vars: BTreeSet<Atom> = conds.iter().flat_map(|cond| cond.vars().to_vec()).collect();
    vars.into_iter()
        .filter(|var| var.sort().datatype().is_some())
        .filter_map(|var| Some((var, open(&var.into(), &known)?)))
        .collect()
}

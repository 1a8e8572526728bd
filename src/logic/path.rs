//! Path constraints.

use std::rc::Rc;

use dashu_int::IBig;
use rustc_hash::FxHashSet;

use super::{Atom, Cond, Constructor, Model, Node, Subst, Term, data};

/// What is known of O's unknowns along one path, with values that fit if any were found.
#[derive(Clone, Debug)]
pub struct Path {
    conds: Rc<Vec<Cond>>,
    model: Option<Rc<Model>>,
}

impl Default for Path {
    fn default() -> Self {
        Self {
            conds: Rc::default(),
            model: Some(Rc::default()),
        }
    }
}

impl Path {
    /// The model, if given, must satisfy the conditions.
    pub fn new(conds: Vec<Cond>, model: Option<Model>) -> Self {
        Self {
            conds: Rc::new(conds),
            model: model.map(Rc::new),
        }
    }

    pub fn conds(&self) -> &[Cond] {
        &self.conds
    }

    /// The variables of each condition in turn.
    pub fn vars(&self) -> impl Iterator<Item = Atom> {
        self.conds.iter().flat_map(|cond| cond.vars().to_vec())
    }

    /// Values that satisfy the conditions. Without them, the path may be impossible.
    pub fn model(&self) -> Option<&Model> {
        self.model.as_deref()
    }

    /// Divides the conditions into those linked to the variables, through any chain of shared
    /// variables, and the rest. The two parts have no bearing on each other.
    pub fn partition(&self, vars: impl IntoIterator<Item = Atom>) -> (Vec<Cond>, Vec<Cond>) {
        let mut vars: FxHashSet<Atom> = vars.into_iter().collect();
        let mut linked = vec![false; self.conds.len()];
        let mut grew = true;
        while std::mem::take(&mut grew) {
            let conds = self.conds.iter().zip(&mut linked).rev();
            for (cond, linked) in conds.filter(|(_, linked)| !**linked) {
                let own = cond.vars();
                if own.iter().any(|var| vars.contains(var)) {
                    *linked = true;
                    grew |= own.iter().fold(false, |grew, var| vars.insert(*var) | grew);
                }
            }
        }
        let part = |wanted: bool| {
            let conds = self.conds.iter().zip(&linked);
            conds.filter(|c| *c.1 == wanted).map(|c| *c.0).collect()
        };
        (part(true), part(false))
    }

    /// A constructor that may have built a value. Without a model, only plain tests are heeded.
    pub fn possible_constructor(&self, value: &Term) -> Option<Constructor> {
        let modelled = self
            .model()
            .and_then(|model| model.value(value)?.as_constructed());
        modelled
            .map(|(built, _)| built)
            .or_else(|| data::candidates(value, &self.conds).next())
    }

    /// Replaces a variable by a term that the path implies it to match: constructors over fresh
    /// variables.
    pub fn open(&self, var: Atom, pattern: &Term) -> Self {
        let mut subst = Subst::single(var, pattern.clone());
        let (about, mut conds): (Vec<Cond>, Vec<Cond>) = self
            .conds
            .iter()
            .partition(|cond| cond.vars().contains(&var));
        let about = Cond::all(subst.conds(&about));
        conds.extend(about.conjuncts());
        let model = self.model().and_then(|model| {
            let mut waiting = vec![(pattern.clone(), model.value(&var.into())?)];
            let mut model = model.clone();
            model.retain(|other| other != var);
            while let Some((pattern, value)) = waiting.pop().filter(|_| about != Cond::TRUE) {
                match pattern.as_constructed().zip(value.as_constructed()) {
                    Some(((_, inner), (_, values))) => {
                        waiting.extend(inner.into_iter().zip(values))
                    }
                    None => model.extend(pattern.as_var().map(|fresh| (fresh, value))),
                }
            }
            Some(model)
        });
        Self::new(conds, model)
    }

    /// Whether the tests of one value, or the bounds on one term, rule the condition out.
    pub(super) fn excludes(&self, cond: Cond) -> bool {
        if let Some((built, value)) = cond.as_test() {
            let clashes = |(other, tested)| tested == value && other != built;
            return self
                .conds
                .iter()
                .filter_map(|old| old.as_test())
                .any(clashes);
        }
        let Some((form, mut low, mut high)) = interval(cond) else {
            return false;
        };
        let known = self.conds.iter().filter_map(|&old| interval(old));
        for (_, other_low, other_high) in known.filter(|old| old.0 == form) {
            low = low.max(other_low);
            high = high.into_iter().chain(other_high).min();
        }
        low.zip(high).is_some_and(|(low, high)| low > high)
    }

    /// Adds a condition that is consistent with the path and fits the present model.
    pub(super) fn and(&self, cond: Cond) -> Self {
        let mut conds = self.conds.to_vec();
        for cond in cond.conjuncts() {
            absorb(&mut conds, cond);
        }
        Self {
            conds: Rc::new(conds),
            model: self.model.clone(),
        }
    }

    pub(super) fn with_model(self, model: Option<Model>) -> Self {
        Self {
            model: model.map(Rc::new),
            ..self
        }
    }
}

/// Groups of conditions with no variable in common.
pub fn independent_parts(conds: &[Cond]) -> Vec<Vec<Cond>> {
    let (mut parts, mut rest) = (Vec::new(), conds.to_vec());
    while let Some(&first) = rest.first() {
        let (mut part, others) =
            Path::new(rest.split_off(1), None).partition(first.vars().to_vec());
        part.push(first);
        parts.push(part);
        rest = others;
    }
    parts
}

/// Adds a condition and drops the ones on the same term that it implies, so that a recursion
/// which counts down leaves a short path.
fn absorb(conds: &mut Vec<Cond>, mut cond: Cond) {
    if conds.contains(&cond) {
        return;
    }
    if let Some((_, value)) = cond.as_test() {
        conds.retain(|old| old.tested().is_none_or(|test| test.1 != value));
    }
    if let Some(zero) = (!cond).as_equation() {
        // A bound that excludes its own end point moves in by one.
        let is_bound = |row: &Term| {
            conds
                .iter()
                .any(|old| old.as_inequality().as_ref() == Some(row))
        };
        if let Some(row) = [zero.clone(), -&zero].into_iter().find(is_bound) {
            cond = Cond::holds(&row);
        }
    }
    if let Some((form, low, high)) = interval(cond) {
        conds.retain(|&old| match &*old.atom().node() {
            Node::AtLeast(other, bound) if *other == form && old.is_negated() => {
                high.as_ref().is_none_or(|h| h >= bound)
            }
            Node::AtLeast(other, bound) if *other == form => low.as_ref().is_none_or(|l| l < bound),
            Node::Equals(other, value) if *other == form && old.is_negated() => {
                low.as_ref().is_none_or(|l| l <= value) && high.as_ref().is_none_or(|h| h >= value)
            }
            _ => true,
        });
    }
    conds.push(cond);
}

/// The condition as inclusive bounds on a term.
fn interval(cond: Cond) -> Option<(Term, Option<IBig>, Option<IBig>)> {
    match (&*cond.atom().node(), cond.is_negated()) {
        (Node::AtLeast(form, bound), false) => Some((form.clone(), Some(bound.clone()), None)),
        (Node::AtLeast(form, bound), true) => Some((form.clone(), None, Some(bound - IBig::ONE))),
        (Node::Equals(form, value), false) => {
            Some((form.clone(), Some(value.clone()), Some(value.clone())))
        }
        _ => None,
    }
}

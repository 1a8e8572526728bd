//! Invariants that speak of every key, such as that two sets have the same members.
//!
//! Each predicate on data gets one more parameter, the *key*. If the new predicate holds for every
//! key, the old one is taken to hold. So a head must be shown for an unknown key, and a premise may
//! be used at any keys.

use std::iter::zip;

use indexmap::IndexSet;

use super::Samples;
use crate::induct::random_value;
use crate::logic::{Atom, Sort, Term, calls_in};
use crate::prove::clauses::{Application, Clause, Predicate, Slot, System};

/// Each key at which a premise is used makes the tests of a clause less likely to apply.
const MOST_KEYS: usize = 3;
/// Keys are drawn as small as O's values are, so that they are often found.
const SCALE: usize = 4;

/// What the clause looks up: the other arguments of its calls on data, with their sorts.
fn looked_up(clause: &Clause) -> impl Iterator<Item = (Term, Sort)> {
    calls_in(clause.atoms()).into_iter().flat_map(|call| {
        let sorts = Vec::from_iter(call.function.params().map(Atom::sort));
        let has_data = sorts.iter().any(|&sort| sort.is_recursive());
        zip(call.args, sorts)
            .filter(move |(arg, sort)| has_data && !sort.is_recursive() && !arg.is_literal())
    })
}

/// A variable that is in none of the atoms.
fn fresh(atoms: impl Iterator<Item = Atom>, sort: Sort) -> Atom {
    let vars = atoms.flat_map(|atom| atom.vars().to_vec());
    let greatest = vars.filter_map(Atom::index).max();
    Atom::var(greatest.map_or(0, |index| index + 1), sort)
}

/// The system with keys. `None` unless a goal looks something up in data that a shape holds.
pub fn with_keys(system: &System) -> Option<System> {
    let holds_data = |predicate: &Predicate| {
        predicate
            .params
            .iter()
            .any(|param| param.sort().is_recursive())
    };
    let is_keyed = |each: &Application| holds_data(&system.predicates[each.predicate]);
    let mut goals = system
        .clauses
        .iter()
        .filter(|clause| clause.head.is_none() && clause.body.iter().any(is_keyed));
    let (_, sort) = goals.find_map(|goal| looked_up(goal).next())?;
    let at = |each: &Application, key: &Term| Application {
        predicate: each.predicate,
        args: each
            .args
            .iter()
            .chain(is_keyed(each).then_some(key))
            .cloned()
            .collect(),
    };
    let clause = |clause: &Clause| {
        let unknown = Term::from(fresh(clause.atoms(), sort));
        let own = looked_up(clause)
            .filter(|key| key.1 == sort)
            .map(|key| key.0);
        let mut keys =
            IndexSet::<Term>::from_iter(clause.head.iter().map(|_| unknown.clone()).chain(own));
        keys.insert(keys.first().unwrap_or(&unknown).clone());
        let uses = keys
            .iter()
            .take(MOST_KEYS)
            .flat_map(|key| clause.body.iter().map(|each| at(each, key)));
        Clause {
            body: IndexSet::<Application>::from_iter(uses)
                .into_iter()
                .collect(),
            head: clause.head.as_ref().map(|head| at(head, &unknown)),
            ..clause.clone()
        }
    };
    let mut predicates = system.predicates.clone();
    for predicate in predicates
        .iter_mut()
        .filter(|predicate| holds_data(predicate))
    {
        let key = fresh(predicate.params.iter().copied(), sort);
        predicate.params.push(key);
        predicate.place += ", for every key";
        predicate.slots.push(Slot {
            label: "key".into(),
            sort,
            ghost: true,
            value: key.into(),
        });
    }
    Some(System {
        predicates,
        clauses: system.clauses.iter().map(clause).collect(),
    })
}

/// Gives a key to each of the points, which are those of the system before it had keys.
pub fn draw_keys(keyed: &System, samples: &mut Samples) {
    let mut random = fastrand::Rng::with_seed(1);
    for (predicate, points) in zip(&keyed.predicates, samples) {
        for point in points {
            let key = predicate
                .params
                .last()
                .filter(|&&last| point.get(last).is_none());
            point.extend(key.map(|&key| (key, random_value(&mut random, key.sort(), SCALE))));
        }
    }
}

//! The predicates of each shape.
//!
//! A slot that only ever holds a few constants works as control state: each combination gets its
//! own predicate. Within a predicate, slots that have always been equal share a parameter, and a
//! slot that has always been one constant has none.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::footprint::ShapeId;
use crate::logic::{Atom, Sort, Term};
use crate::prove::plan::Detail;

pub struct Case {
    pub shape: ShapeId,
    /// A constant or a parameter for each slot.
    pub pattern: Vec<Term>,
    pub params: Vec<Atom>,
    /// False once a more general case has replaced it.
    pub live: bool,
}

struct Family {
    control: Vec<usize>,
    cases: Vec<usize>,
}

pub struct Cases {
    detail: Detail,
    pub all: Vec<Case>,
    families: FxHashMap<ShapeId, Family>,
}

impl Case {
    /// The most specific case that covers each of the rows.
    fn covering(shape: ShapeId, sorts: &[Sort], rows: &[&[Term]]) -> Self {
        let mut params: Vec<Atom> = Vec::new();
        let mut columns: FxHashMap<(Sort, Vec<&Term>), Atom> = FxHashMap::default();
        let slot = |(at, &sort): (usize, &Sort)| {
            let column: Vec<&Term> = rows.iter().map(|row| &row[at]).collect();
            if column[0].is_literal() && column.iter().all(|term| *term == column[0]) {
                return column[0].clone();
            }
            Term::from(*columns.entry((sort, column)).or_insert_with(|| {
                let param = Atom::var(params.len() as u32, sort);
                params.push(param);
                param
            }))
        };
        let pattern = sorts.iter().enumerate().map(slot).collect();
        Self {
            shape,
            pattern,
            params,
            live: true,
        }
    }

    /// The arguments that give these slots, if any do.
    fn arguments(&self, slots: &[Term]) -> Option<Vec<Term>> {
        let mut bound: FxHashMap<Atom, &Term> = FxHashMap::default();
        for (pattern, slot) in self.pattern.iter().zip(slots) {
            let wanted = pattern
                .as_var()
                .map_or(pattern, |param| *bound.entry(param).or_insert(slot));
            if wanted != slot {
                return None;
            }
        }
        self.params
            .iter()
            .map(|param| bound.get(param).map(|&term| term.clone()))
            .collect()
    }
}

impl Cases {
    pub fn new(detail: Detail) -> Self {
        Self {
            detail,
            all: Vec::new(),
            families: FxHashMap::default(),
        }
    }

    /// The live case that covers the slots, with its arguments.
    pub fn find(&self, shape: ShapeId, slots: &[Term]) -> Option<(usize, Vec<Term>)> {
        let cases = &self.families.get(&shape)?.cases;
        cases
            .iter()
            .find_map(|&case| Some((case, self.all[case].arguments(slots)?)))
    }

    /// Makes sure that some live case covers the slots. New cases go at the end of `all`.
    pub fn cover(&mut self, shape: ShapeId, sorts: &[Sort], slots: &[Term]) {
        if self.find(shape, slots).is_some() {
            return;
        }
        let new = || Family {
            control: (0..slots.len()).collect(),
            cases: Vec::new(),
        };
        let family = self.families.entry(shape).or_insert_with(new);
        let old = std::mem::take(&mut family.cases);
        let rows: Vec<&[Term]> = old
            .iter()
            .map(|&case| &self.all[case].pattern[..])
            .chain([slots])
            .collect();
        let mut merged = Vec::new();
        for group in groups(&rows, sorts, &mut family.control, self.detail) {
            let members: Vec<&[Term]> = group.iter().map(|&row| rows[row]).collect();
            let case = Case::covering(shape, sorts, &members);
            match group
                .iter()
                .filter_map(|&row| old.get(row))
                .find(|&&old| self.all[old].pattern == case.pattern)
            {
                Some(&unchanged) => family.cases.push(unchanged),
                None => merged.push(case),
            }
        }
        for case in old {
            self.all[case].live = family.cases.contains(&case);
        }
        for case in merged {
            family.cases.push(self.all.len());
            self.all.push(case);
        }
    }
}

/// Groups the rows by their control slots, after giving up the slots that vary too much.
fn groups(
    rows: &[&[Term]],
    sorts: &[Sort],
    control: &mut Vec<usize>,
    detail: Detail,
) -> Vec<Vec<usize>> {
    let variety = |at: usize| {
        rows.iter()
            .map(|row| &row[at])
            .collect::<FxHashSet<_>>()
            .len()
    };
    control.retain(|&at| {
        rows.iter().all(|row| row[at].is_literal()) && variety(at) <= detail.constants
    });
    loop {
        let mut groups: BTreeMap<Vec<&Term>, Vec<usize>> = BTreeMap::new();
        for (number, row) in rows.iter().enumerate() {
            groups
                .entry(control.iter().map(|&at| &row[at]).collect())
                .or_default()
                .push(number);
        }
        match (0..control.len()).max_by_key(|&at| variety(control[at])) {
            // Many integers that vary are data. Giving them up one by one would redo the work for each.
            Some(busiest)
                if groups.len() > detail.cases && sorts[control[busiest]] == Sort::Int =>
            {
                control.retain(|&at| sorts[at] != Sort::Int)
            }
            Some(busiest) if groups.len() > detail.cases => drop(control.remove(busiest)),
            _ => return groups.into_values().collect(),
        }
    }
}

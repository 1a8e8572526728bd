//! Where two actions to the same name first differ, and how a context can see that.

use super::pattern::Stages;
use super::words::Words;
use crate::model::{Action, Name, Value};

/// The names in the two actions mean the same up to this place, and perhaps not beyond.
pub struct Difference<'a> {
    pub place: Place,
    /// What the trace has there.
    pub own: &'a Value,
    /// What the other term has there.
    pub other: &'a Value,
    pub sign: Sign<'a>,
}

#[derive(Clone, Copy)]
pub enum Place {
    /// This leaf of the action's value.
    Leaf(usize),
    /// The content of this shared cell.
    Content(Name),
}

#[derive(Clone, Copy)]
pub enum Sign<'a> {
    /// Some pattern fits only the trace's value.
    Fits,
    /// Some pattern fits only the other value. None names an exception that is local to P.
    Misfits,
    /// This part of the trace's value is a cell, or a record, that the context has already.
    Is(&'a Value, Name),
    /// This part of the trace's value is not the one that the other term has there.
    IsNot(&'a Value, Name),
}

impl<'a> Difference<'a> {
    pub fn between(words: &Words, own: &'a Action, other: &'a Action) -> Option<Self> {
        let [own_leaves, other_leaves] = [own, other].map(|it| words.records.leaves(&it.value));
        let leaves = own_leaves.into_iter().zip(other_leaves).enumerate();
        let leaves = leaves.map(|(leaf, (own, other))| (Place::Leaf(leaf), own, other));
        let cells = own.heap.iter().zip(&other.heap);
        let contents = cells.map(|(own, other)| (Place::Content(own.0), &own.1, &other.1));
        let (place, own, other) = leaves.chain(contents).find(|it| it.1 != it.2)?;
        let tells = |a, b| Stages::new(String::new(), words).telling(a, b).is_some();
        let sign = if tells(own, other) {
            Sign::Fits
        } else if tells(other, own) {
            Sign::Misfits
        } else {
            own.parts().zip(other.parts()).find_map(|(part, twin)| {
                let (own, other) = (words.records.name_of(part)?, words.records.name_of(twin)?);
                // Of two names for cells at most one is new, and that is the greater.
                (own != other).then_some(match own < other {
                    true => Sign::Is(part, own),
                    false => Sign::IsNot(part, other),
                })
            })?
        };
        Some(Self {
            place,
            own,
            other,
            sign,
        })
    }

    /// Whether a pattern for the action's value shows it.
    pub fn is_in_data(&self) -> bool {
        matches!((self.place, self.sign), (Place::Leaf(_), Sign::Fits))
    }

    /// The cells that the context needs in order to see it.
    pub fn cells(&self) -> impl Iterator<Item = Name> {
        let holder = match self.place {
            Place::Content(cell) => Some(cell),
            Place::Leaf(_) => None,
        };
        let known = match self.sign {
            Sign::Is(_, cell) | Sign::IsNot(_, cell) => Some(cell),
            Sign::Fits | Sign::Misfits => None,
        };
        holder.into_iter().chain(known)
    }
}

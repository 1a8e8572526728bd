//! The two ways in which a call can end, with one row of scalars for both.

use std::iter::zip;

use super::key::{Ending, Invocation};
use crate::logic::{Atom, Cond, Sort, Term};
use crate::lts::Pair;
use crate::model::Side;

/// How the calls with one key end. The row has the scalars of a return. If they may raise, it goes
/// on with those of a raise, and a boolean that says which of the two happens.
#[derive(Clone, PartialEq, Eq)]
pub struct Outcomes {
    pub returned: Ending,
    pub raised: Option<Ending>,
}

/// How one path ends.
pub struct Outcome {
    pub raises: bool,
    pub ending: Ending,
    pub scalars: Vec<Term>,
}

impl Outcomes {
    /// `None` unless some path returns, those that return end alike, and so do those that raise.
    pub fn of(paths: &[Outcome]) -> Option<Self> {
        let first = |raises| {
            let path = paths.iter().find(|path| path.raises == raises)?;
            Some(path.ending.clone())
        };
        let outcomes = Self {
            returned: first(false)?,
            raised: first(true),
        };
        let fits = |path: &Outcome| *outcomes.part(path.raises).1 == path.ending;
        paths.iter().all(fits).then_some(outcomes)
    }

    pub fn sorts(&self) -> impl Iterator<Item = Sort> {
        let raised = self.raised.iter();
        let raised = raised.flat_map(|ending| ending.sorts().chain([Sort::Bool]));
        self.returned.sorts().chain(raised)
    }

    /// One of the endings, after the place in the row at which its scalars start.
    fn part(&self, raises: bool) -> (usize, &Ending) {
        match self.raised.as_ref().filter(|_| raises) {
            Some(raised) => (self.returned.sorts().count(), raised),
            None => (0, &self.returned),
        }
    }

    /// For each scalar of the row, the parameter that it is on every path that has it. Most
    /// functions raise just one exception, so the scalars of a raise may be constants too.
    pub fn copies(&self, paths: &[Outcome], params: &[Atom]) -> Vec<Option<Term>> {
        let of_part = |raises: bool| {
            (0..self.part(raises).1.sorts().count()).map(move |at| {
                let own = paths.iter().filter(|path| path.raises == raises);
                let mut terms = own.map(|path| &path.scalars[at]);
                let first = terms.next()?;
                let is_param = first.as_var().is_some_and(|var| params.contains(&var));
                let is_plain = is_param || raises && first.is_literal();
                (is_plain && terms.all(|term| term == first)).then(|| first.clone())
            })
        };
        let raised = self.raised.iter().flat_map(|_| of_part(true).chain([None]));
        of_part(false).chain(raised).collect()
    }

    /// The path's row. Nothing reads the scalars of the ending that it does not have.
    pub fn row(&self, path: &Outcome, copies: &[Option<Term>]) -> Vec<Term> {
        let unread = |(sort, copy): (Sort, &Option<Term>)| copy.clone().unwrap_or(sort.least());
        let mut row = Vec::from_iter(zip(self.sorts(), copies).map(unread));
        let start = self.part(path.raises).0;
        row[start..start + path.scalars.len()].clone_from_slice(&path.scalars);
        if let (Some(_), Some(flag)) = (&self.raised, row.last_mut()) {
            *flag = Cond::from(path.raises).into();
        }
        row
    }

    /// The condition that a call with this row raises.
    pub fn raises(&self, row: &[Term]) -> Cond {
        let flag = self.raised.as_ref().and(row.last());
        flag.map_or(Cond::FALSE, Cond::holds)
    }

    /// Ends a side's call, given whether it raises.
    pub fn finish(
        &self,
        call: &Invocation,
        (row, raises): (&[Term], bool),
        pair: &mut Pair,
        side: Side,
    ) {
        let (start, ending) = self.part(raises);
        ending.finish(call, &row[start..], pair, side);
    }
}

//! The search for long witnesses, a little at a time, and for a proof that one is the least.

use super::bound::Bounds;
use super::fold::fold;
use super::obligations::Obligations;
use super::search::{Search, Size, smallest};
use super::stretch::Piece;
use super::system::{System, Target};
use crate::limits::Budget;
use crate::logic::Solver;
use crate::lts::Code;
use crate::model::folded::Folded;
use crate::model::{Question, Side, Value};

/// The most steps for the families that go on from one.
const STEPS_AT_ONCE: u64 = 400_000;
/// The moves from a node get these at first, and four times as many whenever they run out. So the
/// rest of the search, which has most witnesses sooner, never waits long.
const FIRST_STEPS: u64 = 2_000;

/// A trace whose closed forms have been proved, and which has yet to be replayed.
pub struct Candidate {
    pub side: Side,
    pub assignment: Vec<Value>,
    pub folded: Folded,
}

pub struct Witnesses<'a> {
    code: &'a Code,
    search: Search<'a>,
    steps: u64,
    pub bounds: Bounds<'a>,
}

impl<'a> Witnesses<'a> {
    pub fn new(code: &'a Code, question: Question) -> Self {
        Self {
            code,
            search: Search::new(System::new(code, question.contexts, Some(question))),
            steps: FIRST_STEPS,
            bounds: Bounds::new(code, question),
        }
    }

    /// Whether there is no family left to try.
    pub fn has_ended(&self) -> bool {
        self.search.has_ended()
    }

    /// Tries one family, which may have a witness smaller than `best`. With `first`, that is not made
    /// as small as the family allows.
    pub fn advance(
        &mut self,
        budget: &Budget,
        best: Option<&Size>,
        first: bool,
    ) -> Option<Candidate> {
        let exploring = &mut Solver::new(budget.slice(self.steps));
        if !self.search.explore(exploring, self.steps >= STEPS_AT_ONCE) {
            self.steps *= 4;
            return None;
        }
        let solver = &mut Solver::new(budget.slice(STEPS_AT_ONCE));
        let family = self.search.next(solver, best.map(|best| &best.0))?;
        (family.at == Target::Witness).then_some(())?;
        let model = match first {
            true => family.path.model()?.clone(),
            false => smallest(solver, &family, best)?,
        };
        let pieces = family.member(&model)?;
        let Some(Piece::Once(last, _)) = pieces.last() else {
            return None;
        };
        let (folded, obligations) = (fold(self.code, &pieces), Obligations::of(&pieces));
        let is_proved = folded.is_some() && obligations.hold(solver);
        tracing::debug!(
            is_folded = folded.is_some(),
            is_proved,
            "a family has a witness"
        );
        let (assignment, mut folded) = folded.filter(|_| is_proved)?;
        folded.obligations = obligations.script().unwrap_or_default();
        Some(Candidate {
            side: Side::BOTH[usize::from(!last.does.position.sides[0])],
            assignment,
            folded,
        })
    }
}

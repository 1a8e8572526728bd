//! The search for long witnesses, a little at a time, and for a proof that one is the least.

use super::bound;
use super::fold::fold;
use super::members::Family;
use super::obligations::Obligations;
use super::search::{Search, Size, smallest};
use super::stretch::Piece;
use super::system::{Explorer, System, Target};
use crate::limits::Budget;
use crate::logic::Solver;
use crate::lts::Code;
use crate::model::folded::Folded;
use crate::model::{Question, Side, Value};

/// The first search is of a system that has grown this often, and each later one of this many times
/// as much.
const FIRST_GROWTH: usize = 12;
const GROWTH_FACTOR: usize = 3;
/// The families that a search of a part of the system goes through, for each time that it has grown.
const FAMILIES_PER_GROWTH: usize = 40;
/// The most steps for the moves from one node or one family, and for a lower bound.
const STEPS_AT_ONCE: u64 = 400_000;
const BOUND_STEPS: u64 = 2_000_000;

/// A trace whose closed forms have been proved, and which has yet to be replayed.
pub struct Candidate {
    pub side: Side,
    pub assignment: Vec<Value>,
    pub folded: Folded,
}

pub struct Witnesses<'a> {
    code: &'a Code,
    question: Question,
    explorer: Explorer<'a>,
    growth: usize,
    most_growth: usize,
    search: Option<Search>,
    families: usize,
    /// The systems for lower bounds that have been needed so far.
    relaxed: Vec<System>,
}

impl<'a> Witnesses<'a> {
    pub fn new(code: &'a Code, question: Question) -> Self {
        Self {
            code,
            question,
            explorer: Explorer::new(code, question.contexts, Some(question)),
            growth: 0,
            most_growth: FIRST_GROWTH,
            search: None,
            families: 0,
            relaxed: Vec::new(),
        }
    }

    /// Whether there is no family left to try.
    pub fn has_ended(&self) -> bool {
        self.explorer.is_complete() && self.search.as_ref().is_some_and(|it| it.depth().is_none())
    }

    /// Does a little work, which may find a witness smaller than `best`. With `first`, it is not made
    /// as small as its family allows.
    pub fn advance(
        &mut self,
        budget: &Budget,
        best: Option<&Size>,
        first: bool,
    ) -> Option<Candidate> {
        let solver = &mut Solver::new(budget.slice(STEPS_AT_ONCE));
        let is_whole = self.explorer.is_complete();
        let Some(search) = &mut self.search else {
            self.explorer.grow(solver);
            self.growth += 1;
            if self.growth == self.most_growth || self.explorer.is_complete() {
                let system = self.explorer.system();
                tracing::debug!(nodes = system.nodes.len(), "searching for families");
                self.search = Some(Search::new(system));
            }
            return None;
        };
        let family = search.next(solver, best.map(|best| &best.0));
        self.families += 1;
        if !is_whole && (family.is_none() || self.families > FAMILIES_PER_GROWTH * self.growth) {
            (self.search, self.most_growth) = (None, self.most_growth * GROWTH_FACTOR);
        }
        let family = family.filter(|family| family.at == Target::Witness)?;
        self.candidate(solver, &family, best, first)
    }

    fn candidate(
        &self,
        solver: &mut Solver,
        family: &Family,
        best: Option<&Size>,
        first: bool,
    ) -> Option<Candidate> {
        let model = match first {
            true => family.path.model()?.clone(),
            false => smallest(solver, family, best)?,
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

    /// Whether it was shown that no witness is smaller than this.
    pub fn excludes_smaller(&mut self, budget: &Budget, size: &Size) -> bool {
        let (code, question) = (self.code, self.question);
        bound::relaxations(question)
            .into_iter()
            .enumerate()
            .any(|(at, relaxed)| {
                let solver = &mut Solver::new(budget.slice(BOUND_STEPS));
                if self.relaxed.len() == at {
                    self.relaxed.push(bound::explore(code, solver, relaxed));
                }
                bound::excludes_smaller(code, solver, &self.relaxed[at], question, size)
            })
    }
}

//! Shares the work among the kinds of search, until there is nothing left to gain.

use super::Ending;
use super::search::{CROWDED, STEP_WORK, Search};
use crate::model::Witness;

/// Most witnesses are short, and the breadth-first search has them within this much work.
const WORK_BEFORE_WALKS: u64 = 20 * STEP_WORK;
/// Families are dearer to start on, and a witness that is walked to needs no proof.
const WORK_BEFORE_FAMILIES: u64 = 100 * STEP_WORK;
/// What they get once the rest of the search has passed something over and ended.
const WORK_AFTER_SEARCH: u64 = 40_000 * STEP_WORK;
/// They seldom beat a short witness, and their work then costs them this many times as much.
const SHORT_WITNESS_PRICE: u64 = 8;
/// The work between two looks at the memory in use.
const WORK_PER_LOOK: u64 = 200 * STEP_WORK;
/// The calls that take about as long as one of the budget's steps.
const CALLS_PER_STEP: u64 = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Positions,
    DeepTurns,
    Families,
    Walks,
    Trials,
}

/// The work that each kind has been charged.
struct Shares {
    charged: [(Kind, u64); 5],
    /// The solver's work for the other kinds that they were not charged. Families pay for all of
    /// theirs, and so are let off this much.
    credit: u64,
}

impl Shares {
    fn new() -> Self {
        let charged = [
            (Kind::Positions, 0),
            (Kind::DeepTurns, 0),
            (Kind::Families, WORK_BEFORE_FAMILIES),
            (Kind::Walks, WORK_BEFORE_WALKS),
            (Kind::Trials, WORK_BEFORE_WALKS),
        ];
        Self { charged, credit: 0 }
    }

    /// The kind that has had least, of those that are ready.
    fn next(&mut self, is_ready: impl Fn(Kind) -> bool) -> Kind {
        let ready = self.charged.iter().filter(|(kind, _)| is_ready(*kind));
        let (next, level) = ready
            .min_by_key(|it| it.1)
            .map_or(self.charged[0], |it| *it);
        // A kind that has had nothing to do saves nothing up.
        for (_, work) in &mut self.charged {
            *work = level.max(*work);
        }
        next
    }

    /// Charges for some work, during which the solver did `solving`.
    fn charge(&mut self, kind: Kind, work: u64, solving: u64) {
        let owed = match kind {
            Kind::Families => {
                let let_off = self.credit.min(work);
                self.credit -= let_off;
                work - let_off + 1
            }
            Kind::Positions | Kind::DeepTurns => work + 1,
            Kind::Walks | Kind::Trials => 2 * (work + 1),
        };
        self.credit += solving.saturating_sub(work);
        for (_, total) in self.charged.iter_mut().filter(|it| it.0 == kind) {
            *total += owed;
        }
    }
}

impl Search<'_> {
    pub fn run(&mut self) -> Ending {
        self.turn(self.initial());
        let (mut shares, mut next_look) = (Shares::new(), WORK_PER_LOOK);
        let (mut is_crowded, mut last_work) = (false, WORK_AFTER_SEARCH);
        while !self.has_least() {
            if self.has_positions() || is_crowded && self.best.is_none() {
                last_work = self.work + WORK_AFTER_SEARCH;
            } else if self.has_seen_all() || !self.has_families() || self.work > last_work {
                break;
            }
            if self.work > next_look && !is_crowded {
                next_look = self.work + WORK_PER_LOOK;
                is_crowded = self.solver.budget.is_crowded();
                if is_crowded {
                    self.shed();
                    continue;
                }
            }
            if self.is_satisfied() {
                return Ending::Found;
            }
            if self.solver.budget.check().is_err() || self.work > self.most_work {
                return Ending::GaveUp(if is_crowded {
                    CROWDED
                } else {
                    "the search had not ended"
                });
            }
            self.work_once(&mut shares);
        }
        self.conclude()
    }

    fn work_once(&mut self, shares: &mut Shares) {
        let kind = shares.next(|kind| match kind {
            Kind::Positions => !self.frontier.is_empty(),
            Kind::DeepTurns => !self.deep.is_empty(),
            Kind::Families => self.has_families(),
            Kind::Walks => self.best.is_none(),
            Kind::Trials => self.best.is_none() && self.trials.wanted,
        });
        let (work, steps) = (self.work, self.solver.budget.steps_left());
        match kind {
            Kind::Positions => self.expand(),
            Kind::DeepTurns => self.deepen(),
            Kind::Families => self.look_far(),
            Kind::Walks => self.walk(),
            Kind::Trials => self.trial(),
        }
        let solving = (steps - self.solver.budget.steps_left()) * CALLS_PER_STEP;
        if kind == Kind::Families {
            self.work += solving;
            if self.has_short_witness() {
                return shares.charge(kind, (self.work - work) * SHORT_WITNESS_PRICE, 0);
            }
        }
        shares.charge(kind, self.work - work, solving);
        if self.best.is_some() && !self.first {
            self.search_without_views();
            if self.frontier.is_empty() {
                self.settle_last_turn();
            }
        }
    }

    /// Whether the best witness was shown to be minimal by other means than this search.
    fn has_least(&self) -> bool {
        self.far.has_least() || self.unsighted.has_least
    }

    fn conclude(&mut self) -> Ending {
        let minimal = !self.first && (self.has_least() || self.has_seen_all());
        match (&self.best, &self.floor) {
            (Some((_, witness)), _) => {
                (self.report)(Witness {
                    minimal,
                    ..witness.clone()
                });
                Ending::Found
            }
            (None, Some((_, reason))) => Ending::GaveUp(reason),
            (None, None) => Ending::Exhausted,
        }
    }
}

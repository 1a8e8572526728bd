//! Lists a term's symbolic traces up to a length.

use std::time::Duration;

use super::families::{Pattern, families};
use super::lexicon::Lexicon;
use super::turn::{Branch, act, constraints, is_doubtful, turn};
use super::{Cut, compile, is_complete, moves};
use crate::limits::Budget;
use crate::logic::Solver;
use crate::lts::{Code, Position};
use crate::model::{Binding, Contexts, Player, Side, TextTrace, Trace};
use crate::syntax::Program;

#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// The most actions in a trace.
    pub depth: usize,
    /// The most traces in the listing.
    pub count: usize,
    pub timeout: Duration,
}

/// The longest traces within the depth. Every other is a prefix of one of them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Listing {
    /// Each free variable with its most general value.
    pub assignment: Vec<Binding>,
    pub traces: Vec<Listed>,
    /// Some families of longer traces, which can be written within the depth.
    pub families: Vec<Pattern>,
    /// The limit that ended the listing early, if one did.
    pub stop: Option<Stop>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    Count,
    Time,
}

/// A symbolic trace. It stands for one concrete trace for each choice of unknowns that meets the
/// constraints.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Listed {
    pub trace: TextTrace,
    pub constraints: Vec<String>,
    /// The lengths of the prefixes that are complete traces. Empty for contexts with control.
    pub complete: Vec<usize>,
    pub ending: Ending,
    /// Whether the solver could not tell if any values meet the constraints.
    pub doubtful: bool,
}

/// What comes after a trace's last action.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// The trace is as long as was asked for.
    Depth,
    /// O has no legal move.
    NoMove,
    /// The term was shown to diverge.
    Diverges,
    Cut(Cut),
}

impl Listing {
    /// Whether every trace within the depth is accounted for.
    pub fn is_exhaustive(&self) -> bool {
        let is_cut = |trace: &Listed| matches!(trace.ending, Ending::Cut(_));
        self.stop.is_none() && !self.traces.iter().any(is_cut)
    }
}

/// The traces that one term of the program has against these contexts.
pub fn traces(program: &Program, side: Side, contexts: Contexts, limits: Limits) -> Listing {
    let code = compile(program, side);
    let mut solver = Solver::new(Budget::new(limits.timeout));
    let initial = Position::initial(&code, contexts);
    let mut lexicon = Lexicon::new(program, &code);
    let mut listing = Listing {
        assignment: lexicon.assignment(&initial),
        traces: Vec::new(),
        families: Vec::new(),
        stop: None,
    };
    let mut waiting = vec![Prefix {
        position: initial,
        complete: imbl::Vector::new(),
        ending: None,
    }];
    while let Some(prefix) = waiting.pop() {
        if solver.budget.check().is_err() {
            listing.stop = Some(Stop::Time);
            break;
        }
        let is_full = prefix.position.actions.len() >= limits.depth;
        let Some(ending) = prefix.ending.or(is_full.then_some(Ending::Depth)) else {
            waiting.extend(prefix.extensions(&code, &mut solver).into_iter().rev());
            continue;
        };
        let Some(trace) =
            prefix.describe(&mut solver, lexicon.clone(), &listing.assignment, ending)
        else {
            continue;
        };
        if listing.traces.len() == limits.count {
            listing.stop = Some(Stop::Count);
            break;
        }
        listing.traces.push(trace);
    }
    listing.families = families(&code, &solver, &lexicon, contexts, limits.depth);
    listing.families.truncate(limits.count);
    listing
}

struct Prefix {
    position: Position,
    complete: imbl::Vector<usize>,
    ending: Option<Ending>,
}

impl Prefix {
    /// What each next action leads to.
    fn extensions(&self, code: &Code, solver: &mut Solver) -> Vec<Self> {
        let at = |position, ending| Self {
            position,
            complete: self.complete.clone(),
            ending,
        };
        if self.position.actions.len() % 2 == 1 {
            let played = moves(code, &self.position)
                .into_iter()
                .filter_map(|name| self.position.play(code, name.into()));
            return played.map(|position| at(position, None)).collect();
        }
        let reply = |Branch { position, cut }| {
            let Some(position) = act(code, &position, Side::Left) else {
                return at(position, Some(cut.map_or(Ending::Diverges, Ending::Cut)));
            };
            let ending = position.moves(code).is_empty().then_some(Ending::NoMove);
            let mut next = at(position, ending);
            if is_complete(&next.position) {
                next.complete.push_back(next.position.actions.len());
            }
            next
        };
        turn(code, solver, self.position.clone(), Side::Left)
            .into_iter()
            .map(reply)
            .collect()
    }

    /// `None` if no values fit the path.
    fn describe(
        &self,
        solver: &mut Solver,
        mut lexicon: Lexicon,
        assignment: &[Binding],
        ending: Ending,
    ) -> Option<Listed> {
        let path = &self.position.pair.path;
        let doubtful = is_doubtful(solver, path)?;
        let known = constraints(solver, path);
        let heap = &self.position.pair.heap;
        let mut constraints = lexicon.openings(heap);
        let actions = (self.position.actions.iter().enumerate())
            .map(|(place, played)| lexicon.action(Player::at(place), played, heap, &known))
            .collect();
        constraints.extend(lexicon.conds(&known));
        Some(Listed {
            trace: Trace {
                assignment: assignment.to_vec(),
                actions,
                heap: Vec::new(),
            },
            constraints,
            complete: self.complete.iter().copied().collect(),
            ending,
            doubtful,
        })
    }
}

//! Lists a term's symbolic traces up to a length.

use std::rc::Rc;
use std::time::Duration;

use super::families::{Pattern, families};
use super::lexicon::Lexicon;
use super::turn::{Branch, act, constraints, is_doubtful, turn};
use super::ways::ways;
use super::{Cut, compile, is_complete, moves};
use crate::limits::Budget;
use crate::logic::Solver;
use crate::lts::{Code, Position};
use crate::model::{Binding, Contexts, Player, Side, TextTrace};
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
    /// Each free variable with its most general value. That is `_` where O has several ways to choose
    /// its cells, and each trace then has its own.
    pub assignment: Vec<Binding>,
    /// The cells that it shares.
    pub heap: Vec<Binding>,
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

const TOO_MANY_WAYS: Option<Ending> = Some(Ending::Cut(Cut::Choices));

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
    let start = |position, ending| Prefix::new(Lexicon::new(program, &code), position, ending);
    let assignments = ways(&code, initial.clone());
    let others = (!assignments.are_all).then(|| start(initial.clone(), TOO_MANY_WAYS));
    let listed = assignments.positions.into_iter().map(|it| start(it, None));
    let mut waiting = Vec::from_iter(listed.chain(others).rev());
    let general = match &waiting[..] {
        [only] => only.start.clone(),
        _ => start(initial, None).start,
    };
    let mut listing = Listing {
        assignment: general.trace.assignment.clone(),
        heap: general.trace.heap.clone(),
        traces: Vec::new(),
        families: Vec::new(),
        stop: None,
    };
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
        let Some(trace) = prefix.describe(&mut solver, ending) else {
            continue;
        };
        if listing.traces.len() == limits.count {
            listing.stop = Some(Stop::Count);
            break;
        }
        listing.traces.push(trace);
    }
    if code.boundary.is_plain() {
        listing.families = families(&code, &solver, &general.lexicon, contexts, limits.depth);
        listing.families.truncate(limits.count);
    }
    listing
}

/// An assignment, and the words that it has used.
struct Start<'a> {
    trace: TextTrace,
    lexicon: Lexicon<'a>,
}

struct Prefix<'a> {
    start: Rc<Start<'a>>,
    position: Position,
    complete: imbl::Vector<usize>,
    ending: Option<Ending>,
}

impl<'a> Prefix<'a> {
    fn new(mut lexicon: Lexicon<'a>, position: Position, ending: Option<Ending>) -> Self {
        let trace = lexicon.start(&position);
        Self {
            start: Rc::new(Start { trace, lexicon }),
            position,
            complete: imbl::Vector::new(),
            ending,
        }
    }

    /// What each next action leads to.
    fn extensions(&self, code: &Code, solver: &mut Solver) -> Vec<Self> {
        let at = |position, ending| Self {
            start: self.start.clone(),
            position,
            complete: self.complete.clone(),
            ending,
        };
        if self.position.actions.len() % 2 == 1 {
            let (mut next, mut are_all) = (Vec::new(), true);
            let moves = moves(code, &self.position).into_iter();
            for played in moves.filter_map(|made| self.position.play(code, made)) {
                let found = ways(code, played);
                are_all &= found.are_all;
                next.extend(found.positions.into_iter().map(|it| at(it, None)));
            }
            next.extend((!are_all).then(|| at(self.position.clone(), TOO_MANY_WAYS)));
            return next;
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
    fn describe(&self, solver: &mut Solver, ending: Ending) -> Option<Listed> {
        let mut lexicon = self.start.lexicon.clone();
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
            trace: TextTrace {
                actions,
                ..self.start.trace.clone()
            },
            constraints,
            complete: self.complete.iter().copied().collect(),
            ending,
            doubtful,
        })
    }
}

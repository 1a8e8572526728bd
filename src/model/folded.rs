//! Folded traces: blocks of actions that repeat, so that a trace of any length is a short text.

use dashu_int::IBig;

use super::{Action, Formula, Name, Player, TextAction, Value};

/// From round to round, every integer that the terms go on to use is a polynomial of at most this
/// degree in the round's index.
pub const HIGHEST_DEGREE: usize = 4;

/// A name is given by its number in the whole trace, which is affine in the indices.
pub type FoldedValue = Value<bool, Formula, Formula>;
/// It shares no cell, and its only names are functions and the continuations of calls.
pub type FoldedAction = Action<FoldedValue, Formula>;

/// A trace that one term has and the other lacks, with what repeats written once.
#[derive(Clone, Debug)]
pub struct Folded {
    pub segments: Vec<Segment<Played>>,
    /// The place among `segments` of the first action that the other term does not make.
    pub parting: usize,
    /// What the other term does there, or `None` if it diverges.
    pub instead: Option<FoldedAction>,
    pub weight: IBig,
    /// The proof of the blocks' closed forms, as queries in SMT-LIB 2 that are all unsatisfiable.
    /// Empty if it has no block and no loop.
    pub obligations: String,
}

/// One thing, or a round of such segments that repeats.
#[derive(Clone, Debug)]
pub enum Segment<T> {
    Once(T),
    /// A block of actions has a constant count, and its round starts with O's action and ends with
    /// P's. Every count is at least 1.
    Block {
        count: Formula,
        round: Vec<Self>,
    },
}

/// An action, and how the terms come to it.
#[derive(Clone, Debug)]
pub struct Played {
    pub action: FoldedAction,
    /// For P's action, each side's turn up to the end of its last loop that is too long to run. It
    /// goes on by ordinary steps. A loop's index is one deeper than those around it.
    ///
    /// A turn is measured in calls, which are counted here as they begin: applications of the term's
    /// own closures, throws, and returns into each round of the frames that such a loop has piled up.
    /// O's own call or answer, which starts the turn, is not one. A round ends just before a call, and
    /// the first round starts just before one.
    pub loops: [Vec<Segment<u64>>; 2],
}

/// Segments of actions as readers see them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TextSegment {
    Action(Player, TextAction),
    /// The index runs from 1 to the count.
    Block {
        count: String,
        index: String,
        round: Vec<Self>,
    },
}

impl Folded {
    /// The number of actions.
    pub fn length(&self) -> IBig {
        length(&self.segments)
    }

    /// Every action. `None` if a name's number is out of range.
    pub fn unfold(&self) -> Option<Vec<Action>> {
        let mut actions = Vec::new();
        unfold(&self.segments, &mut Vec::new(), &mut actions)?;
        Some(actions)
    }
}

/// The number of actions in some segments.
pub fn length(segments: &[Segment<Played>]) -> IBig {
    let own = |segment: &Segment<Played>| match segment {
        Segment::Once(_) => IBig::ONE,
        Segment::Block { count, round } => count.at(&[]).unwrap_or_default() * length(round),
    };
    segments.iter().map(own).sum()
}

fn unfold(
    segments: &[Segment<Played>],
    rounds: &mut Vec<IBig>,
    to: &mut Vec<Action>,
) -> Option<()> {
    for segment in segments {
        match segment {
            Segment::Once(played) => {
                let name = |number| u32::try_from(number).ok().map(Name);
                to.push(instance(&played.action, rounds, name)?);
            }
            Segment::Block { count, round } => {
                for index in 1..=u64::try_from(count.at(rounds)?).ok()? {
                    rounds.push(index.into());
                    unfold(round, rounds, to)?;
                    rounds.pop();
                }
            }
        }
    }
    Some(())
}

/// The action in these rounds, with a name for each number.
pub fn instance(
    action: &FoldedAction,
    rounds: &[IBig],
    mut name: impl FnMut(IBig) -> Option<Name>,
) -> Option<Action> {
    let fails = std::cell::Cell::new(false);
    let integer = |n: &Formula| {
        n.at(rounds).unwrap_or_else(|| {
            fails.set(true);
            IBig::ZERO
        })
    };
    let mut name = |number: &Formula| {
        name(integer(number)).unwrap_or_else(|| {
            fails.set(true);
            Name(0)
        })
    };
    let action = Action::new(
        name(&action.name),
        (action.value).map(bool::clone, integer, &mut name, Clone::clone),
        action.kind.map(&mut name),
    );
    (!fails.get()).then_some(action)
}

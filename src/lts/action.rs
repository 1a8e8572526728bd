//! The product of two terms: whether their next actions are the same.

use super::outgoing::Outgoing;
use super::{Boundary, Code, Pair, Phase, Tag, Task, Value, data};
use crate::logic::{Cond, Path, Solver};
use crate::model::Side;

/// One way in which the settled tasks of a pair can go on.
pub struct Reply {
    pub path: Path,
    /// The sides that make the action. Any other side has parted from the trace.
    pub sides: [bool; 2],
}

impl Reply {
    /// A side that makes the action.
    pub fn speaker(&self) -> Side {
        Side::BOTH[usize::from(!self.sides[0])]
    }

    /// Whether both terms make the action.
    pub fn is_joint(&self) -> bool {
        self.sides == [true; 2]
    }
}

/// The action of both sides where they agree, and of each side alone where they do not.
/// `None` if that depends on something forgotten.
pub fn replies(code: &Code, solver: &mut Solver, pair: &Pair) -> Option<Vec<Reply>> {
    let sides = pair.tasks.each_ref().map(|task| task.phase == Phase::Acts);
    if sides != [true; 2] {
        let lone = sides.contains(&true).then(|| Reply {
            path: pair.path.clone(),
            sides,
        });
        return Some(lone.into_iter().collect());
    }
    let mut replies = Vec::new();
    for (same, path) in solver
        .compare(&pair.path, same_action(&code.boundary, pair)?)
        .cases(&pair.path)
    {
        let ways: &[_] = if same {
            &[[true, true]]
        } else {
            &[[true, false], [false, true]]
        };
        replies.extend(ways.iter().map(|&sides| Reply {
            path: path.clone(),
            sides,
        }));
    }
    Some(replies)
}

fn same_action(boundary: &Boundary, pair: &Pair) -> Option<Cond> {
    let [left, right] = &pair.tasks;
    // One function may have come by two ways, which say different things of its sight.
    let kind = |task: &Task| {
        let tag = task.target.tag()?;
        Some((
            tag.named_type().map_or(tag, Tag::named),
            task.value.raised().is_some(),
        ))
    };
    if kind(left)? != kind(right)? {
        return Some(Cond::FALSE);
    }
    let carried = |at| {
        let row = Outgoing::new(boundary, pair, at, None).ok()?.row;
        Some(Value::node(
            Tag::Tuple,
            row.into_iter().map(|part| part.1).collect(),
        ))
    };
    let same_name = Cond::equal(left.target.identity()?, right.target.identity()?);
    Some(Cond::all([
        same_name,
        data::equal(boundary, &pair.heap, &carried(0)?, &carried(1)?)?,
    ]))
}

//! Writes the loops of a turn as a folded trace has them, for the concrete interpreter to leap by.

use super::formulas::formula;
use super::loops::Lap;
use super::stretch::{Block, Piece, binding};
use super::turn::Part;
use crate::logic::Atom;
use crate::model::folded::Segment;

/// Puts terms in the indices for the variables of a loop.
type Instance<'a> = &'a dyn Fn(&Block<Lap>) -> Block<Lap>;

/// A side's turn, up to the end of its last loop that ends, within blocks that have these indices.
pub fn course(whole: &[Part], instance: Instance, indices: &[Atom]) -> Option<Vec<Segment<u64>>> {
    let ends = |part: &Part| matches!(part, Part::Loop(block) if block.count.is_some());
    let length = whole.iter().rposition(ends).map_or(0, |last| last + 1);
    let mut segments = Vec::new();
    parts(
        &whole[..length],
        instance,
        &mut indices.to_vec(),
        &mut segments,
    )?;
    Some(segments)
}

fn parts(
    course: &[Part],
    instance: Instance,
    indices: &mut Vec<Atom>,
    to: &mut Vec<Segment<u64>>,
) -> Option<()> {
    for part in course {
        to.push(match part {
            Part::Calls(calls) => Segment::Once(*calls),
            Part::Loop(block) => leap(&instance(block), instance, indices)?,
        });
    }
    Some(())
}

/// The loops in its laps may speak of all that `outer` has put terms for.
fn leap(block: &Block<Lap>, outer: Instance, indices: &mut Vec<Atom>) -> Option<Segment<u64>> {
    let (count, mut round) = (formula(block.count.as_ref()?, indices)?, Vec::new());
    indices.push(block.index);
    for piece in &block.round {
        match piece {
            Piece::Block(inner) => round.push(leap(inner, outer, indices)?),
            Piece::Once(lap, args) => {
                let instance =
                    |inner: &Block<Lap>| outer(&inner.substitute(&mut binding(&lap.params, args)));
                parts(&lap.does.course, &instance, indices, &mut round)?;
            }
        }
    }
    indices.pop();
    Some(Segment::Block { count, round })
}

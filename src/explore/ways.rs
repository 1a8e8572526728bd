//! The ways in which O can fill in a move: which cells it passes, and which abstract values.

use std::collections::VecDeque;

use crate::lts::{Code, Position};

/// A list of cells can be filled in without end.
const MOST_POSITIONS: usize = 2048;
const MOST_CHOICES: usize = 256;

/// O's move or assignment with its choices made, those with the fewest first.
pub struct Ways {
    pub positions: Vec<Position>,
    /// Whether there are no others.
    pub are_all: bool,
}

pub fn ways(code: &Code, position: Position) -> Ways {
    let (mut waiting, mut positions) = (VecDeque::from([(position, 0)]), Vec::new());
    let (mut made, mut are_all) = (0, true);
    while let Some((position, choices)) = waiting.pop_front() {
        if !position.is_choosing() {
            positions.push(position);
        } else if made < MOST_POSITIONS && choices < MOST_CHOICES {
            let next = position.after_each_choice(&code.boundary);
            made += next.len();
            waiting.extend(next.into_iter().map(|next| (next, choices + 1)));
        } else {
            are_all = false;
        }
    }
    Ways { positions, are_all }
}

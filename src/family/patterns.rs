//! One term's families of traces, for people to look at.

use std::rc::Rc;

use super::members::Family;
use super::moves::Move;
use super::rounds::repeat;
use super::stretch::Piece;
use super::system::{START, System, Target};
use super::turn::Part;
use crate::logic::{Solver, Subst};
use crate::lts::Code;
use crate::model::Contexts;

/// The longest families that can be written in so many actions, if something in them repeats.
pub fn patterns(
    code: &Code,
    solver: &mut Solver,
    contexts: Contexts,
    depth: usize,
) -> Vec<Rc<Family>> {
    let mut system = System::new(code, contexts, None);
    let (mut waiting, mut found) = (vec![Rc::new(Family::start())], Vec::new());
    while let Some(family) = waiting.pop().filter(|_| solver.budget.check().is_ok()) {
        let Target::Node(node) = family.at else {
            continue;
        };
        system.explore(solver, node);
        let mut next = Vec::new();
        for edge in system.nodes[node].edges.iter().flatten() {
            let (Target::Node(to), Some(taken)) = (edge.to, family.take(solver, edge)) else {
                continue;
            };
            let (repeated, rest) = match taken.stutters() {
                true => (Vec::new(), Some(taken)),
                false => repeat(solver, taken, &system.nodes[to].state),
            };
            let repeated = repeated
                .into_iter()
                .filter(|it| !it.is_arbitrary)
                .map(|it| it.family);
            next.extend(repeated.chain(rest));
        }
        let pieces = |family: &Family| family.pieces(&mut Subst::default());
        // The start has one action, and every other move two.
        next.retain(|it| 2 * moves(&pieces(it)) <= depth + 1);
        if next.is_empty() && node != START && pieces(&family).iter().any(repeats) {
            found.push(family);
        }
        waiting.extend(next.into_iter().rev().map(Rc::new));
    }
    found
}

/// How many moves it takes to write the pieces.
fn moves(pieces: &[Piece<Move>]) -> usize {
    let own = |piece: &Piece<Move>| match piece {
        Piece::Once(..) => 1,
        Piece::Block(block) => moves(&block.round),
    };
    pieces.iter().map(own).sum()
}

fn repeats(piece: &Piece<Move>) -> bool {
    let Piece::Once(step, _) = piece else {
        return true;
    };
    let mut parts = step.does.courses.iter().flatten();
    parts.any(|part| matches!(part, Part::Loop(_)))
}

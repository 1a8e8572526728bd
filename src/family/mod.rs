//! Whole families of traces at once: cycles of moves and loops inside a turn, taken any number of
//! times in one step. docs/families.md has the method and its soundness arguments.
//!
//! `system` turns the terms into a graph of moves over integer variables, and `cycle` gives a round of
//! it a closed form. `search` goes through the families that those make, `fold` writes one member out,
//! and `bound` shows that no witness is smaller.

mod bound;
mod course;
mod cycle;
mod fold;
mod formulas;
mod frames;
mod integers;
mod loops;
mod members;
mod merge;
mod moves;
mod obligations;
mod optimum;
mod patterns;
mod pending;
mod rounds;
mod search;
mod stretch;
mod system;
mod table;
#[cfg(test)]
mod tests;
mod turn;
mod variables;
mod view;
mod witnesses;

pub use members::Family;
pub use merge::merge;
pub use moves::Move;
pub use patterns::patterns;
pub use search::Size;
pub use stretch::{Block, Piece, Step, binding};
pub use variables::any_lost;
pub use witnesses::Witnesses;

//! A question that the refuter puts to the prover about one turn of P's.

use dashu_int::IBig;

use super::Pair;

/// A turn after which any trace is too long to beat a witness, so that only its own action counts.
#[derive(Clone)]
pub struct LastTurn {
    /// The terms as O's move has left them. Each of their unknowns is a value of O's own.
    pub pair: Pair,
    /// The pair uses no variable from this one up.
    pub variables: u32,
    /// What those values must weigh less than, if their weight matters.
    pub ceiling: Option<IBig>,
}

/// Does one more piece of work on a proof. At the end, it says whether there is one.
pub type Attempt<'a> = Box<dyn FnMut() -> Option<bool> + 'a>;

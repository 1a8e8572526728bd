//! The size-change principle: every endless chain of calls would make some measure fall for ever.

use std::collections::{BTreeMap, BTreeSet};

/// The closure of the graphs can be exponentially large.
const MOST_GRAPHS: usize = 2_000;

/// From a function to a function: the pairs of measures that do not grow, and whether they fall.
pub type Graph = (usize, usize, BTreeMap<(usize, usize), bool>);

/// Lee, Jones and Ben-Amram's test: each chain of calls that could repeat has a measure that falls
/// to itself.
pub fn always_descends(calls: &[Graph]) -> bool {
    let (mut chains, mut waiting) = (BTreeSet::new(), calls.to_vec());
    while let Some(chain) = waiting.pop() {
        let repeats = chain.0 == chain.1 && compose(&chain, &chain) == chain;
        let falls = chain
            .2
            .iter()
            .any(|(&(from, to), &falls)| from == to && falls);
        if repeats && !falls || chains.len() > MOST_GRAPHS {
            return false;
        }
        if !chains.contains(&chain) {
            let next = calls.iter().filter(|call| call.0 == chain.1);
            waiting.extend(next.map(|call| compose(&chain, call)));
            chains.insert(chain);
        }
    }
    true
}

fn compose(first: &Graph, second: &Graph) -> Graph {
    let mut arcs = BTreeMap::new();
    for (&(from, middle), &falls) in &first.2 {
        for (&(_, to), &then) in second.2.range((middle, 0)..(middle + 1, 0)) {
            *arcs.entry((from, to)).or_default() |= falls || then;
        }
    }
    (first.0, second.1, arcs)
}

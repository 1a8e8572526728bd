//! The choices that make one attempt at a proof, and the order in which to try them.

use crate::lts::{Code, Folding};
use crate::model::Question;

/// What is assumed of the way O uses P's continuations. See docs/proofs.md.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Discipline {
    /// O may use any name at any time.
    Free,
    /// O answers a callback once, perhaps while inner calls are open. It keeps to its view.
    Escaping,
    /// O answers a callback once, after complete calls only.
    Bracketed,
    /// As `Bracketed`, and O keeps to its view.
    BracketedInView,
}

impl Discipline {
    pub fn uses_visibility(self) -> bool {
        matches!(self, Self::Escaping | Self::BracketedInView)
    }

    /// Whether a term may part from the other, provided that it never completes.
    pub fn allows_completion(self, question: Question) -> bool {
        question.needs_completion() && matches!(self, Self::Bracketed | Self::BracketedInView)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Recursion {
    /// Run it out, with at most this many repeated branchings on a path.
    Unroll(u32),
    /// Cut both sides together, after this many recursive calls of each.
    Pair([u32; 2]),
    /// Cut both sides together at each call of a function on a cycle of calls, even the first. That
    /// keeps them in step where one goes round several functions and the other round one.
    EveryCall,
    /// Cut both sides together after each recursive call. Only what other recursions call becomes a
    /// symbol, so an invariant can say what a lemma would have to.
    Outermost,
    /// Cut one side at a time.
    Separate,
    /// Cut both sides together, and keep their stacks, as data. Every recursion is then a loop.
    Stacked,
}

impl Recursion {
    /// The details to try it with, each with what it adds to the rank of a plan.
    fn details(self) -> &'static [(u32, Detail)] {
        match self {
            Self::EveryCall => &[(0, Detail::WITHOUT_CASES)],
            Self::Outermost => &[(0, Detail::USUAL)],
            Self::Unroll(_) | Self::Pair(_) | Self::Separate | Self::Stacked => {
                &[(0, Detail::USUAL), (6, Detail::FINE), (7, Detail::COARSE)]
            }
        }
    }

    /// The calls that each side makes between two cuts, if a side that is behind may catch up.
    pub fn rates(self) -> Option<[u32; 2]> {
        match self {
            Self::Pair(rates) => Some(rates),
            Self::EveryCall | Self::Outermost => Some([1, 1]),
            Self::Unroll(_) | Self::Separate | Self::Stacked => None,
        }
    }

    /// Several calls to a step multiply the term's paths. Unchecked, that fills the memory with more
    /// clauses than any source of invariants gets through, where a proof needs a few hundred.
    pub fn affords(self, clauses: usize) -> bool {
        const MOST_CLAUSES: usize = 20_000;
        let multiplies = matches!(self, Self::Pair(calls) if calls != [1, 1]);
        !multiplies || clauses <= MOST_CLAUSES
    }
}

/// How much of a state its shape keeps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Detail {
    /// A slot that takes no more constants than this has a predicate for each.
    pub constants: usize,
    /// The most predicates for one shape.
    pub cases: usize,
    /// How deep closures of one function may nest.
    pub nesting: usize,
}

impl Detail {
    pub const USUAL: Self = Self {
        constants: 3,
        cases: 32,
        nesting: 2,
    };
    /// Each time that the cases of a summary merge, all its callers are explored again.
    const WITHOUT_CASES: Self = Self {
        constants: 1,
        ..Self::USUAL
    };
    const FINE: Self = Self {
        constants: 16,
        cases: 512,
        nesting: 8,
    };
    const COARSE: Self = Self {
        constants: 1,
        cases: 1,
        nesting: 1,
    };
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Plan {
    pub discipline: Discipline,
    /// Whether a side may part from the other, provided that it never completes.
    pub completion: bool,
    pub recursion: Recursion,
    /// Whether counting loops are read as recursions from their last round.
    pub backwards: bool,
    /// Whether total functions become symbols, and closures that nest become data.
    pub symbols: bool,
    /// Whether one abstract value is kept in a ghost cell.
    pub remembers: bool,
    pub detail: Detail,
}

impl Plan {
    pub fn folding(self) -> Folding {
        match (self.symbols, self.recursion) {
            (false, _) => Folding::Nothing,
            (true, Recursion::Stacked) => Folding::ClosuresAndFrames,
            // Closures that cannot be folded end a plan, so one does without.
            (true, _) if self.detail == Detail::FINE => Folding::Nothing,
            (true, _) => Folding::Closures,
        }
    }

    /// The same plan with loops read backwards, and what that adds to its rank. Only pairing gains by it.
    pub fn turned(self) -> Option<(u32, Self)> {
        let pairs = matches!(self.recursion, Recursion::Pair(_)) && !self.symbols;
        pairs.then_some((
            1,
            Self {
                backwards: true,
                ..self
            },
        ))
    }
}

/// Every plan that is sound for the question, with a rank. Low ranks succeed most often.
pub fn plans(code: &Code, question: Question) -> Vec<(u32, Plan)> {
    use Discipline::{Bracketed, BracketedInView, Escaping, Free};
    let disciplines: &[_] = match (question.contexts.bracketed(), question.contexts.visible()) {
        (false, false) => &[(0, Free)],
        (false, true) => &[(0, Escaping), (1, Free)],
        (true, false) => &[(0, Bracketed), (5, Free)],
        (true, true) => &[(0, BracketedInView), (1, Bracketed), (5, Free)],
    };
    let recursions = [
        (0, Recursion::Unroll(24)),
        (1, Recursion::Pair([1, 1])),
        (2, Recursion::Separate),
        (3, Recursion::Pair([2, 1])),
        (3, Recursion::Pair([1, 2])),
        (8, Recursion::Unroll(400)),
        (9, Recursion::Pair([3, 1])),
        (9, Recursion::Pair([1, 3])),
        (10, Recursion::Pair([2, 2])),
        (12, Recursion::Pair([3, 2])),
        (12, Recursion::Pair([2, 3])),
        (12, Recursion::Pair([4, 1])),
        (12, Recursion::Pair([1, 4])),
    ];
    let with_symbols = [
        (1, Recursion::Pair([1, 1])),
        (4, Recursion::Stacked),
        (4, Recursion::EveryCall),
        (4, Recursion::Outermost),
        (5, Recursion::Separate),
        (9, Recursion::Unroll(24)),
        (10, Recursion::Pair([2, 1])),
        (10, Recursion::Pair([1, 2])),
    ];
    // A stack that has become data cannot be searched for its bottom, as callcc needs.
    let with_symbols = with_symbols
        .into_iter()
        .filter(|each| each.1 != Recursion::Stacked || !code.has_control);
    // Most recursions on numbers need no more than a polynomial invariant, which is quicker to find.
    let wait = if code.takes_data_apart() { 0 } else { 3 };
    let with_symbols = with_symbols.map(|(rank, recursion)| (rank + wait, recursion));
    let recursions = recursions.into_iter().map(|each| (each, false));
    let recursions = Vec::from_iter(recursions.chain(with_symbols.map(|each| (each, true))));
    let mut plans = Vec::new();
    for &(first, discipline) in disciplines {
        let completions = 1 + usize::from(discipline.allows_completion(question));
        for (second, completion) in [(0, false), (6, true)].into_iter().take(completions) {
            for &((third, recursion), symbols) in &recursions {
                // Without `rec` or `while`, recursion is rare, and these plans would mostly repeat the first.
                let third = if third > 0 && !code.names_a_function() {
                    third + 5
                } else {
                    third
                };
                for &(fourth, detail) in recursion.details() {
                    plans.push((
                        first + second + third + fourth,
                        Plan {
                            discipline,
                            completion,
                            recursion,
                            backwards: false,
                            symbols,
                            remembers: false,
                            detail,
                        },
                    ));
                }
            }
        }
    }
    if code.boundary.has_abstract_values {
        let is_plain = |plan: &Plan| {
            plan.detail == Detail::USUAL && !plan.completion && !plan.discipline.uses_visibility()
        };
        let remembering = |&(rank, plan): &(u32, Plan)| {
            (
                rank + 4,
                Plan {
                    remembers: true,
                    ..plan
                },
            )
        };
        plans.extend(Vec::from_iter(
            plans.iter().filter(|it| is_plain(&it.1)).map(remembering),
        ));
    }
    plans
}

//! A term's families of traces in words: patterns with counts, whose integers are terms in those.
//!
//! A name that every round introduces has the round after it: `c1[i]`, and later `c1[k1]` for the last.

use super::lexicon::Lexicon;
use super::turn::constraints;
use crate::family::{Block, Family, Move, Piece, Step, binding, patterns};
use crate::logic::{Solver, Sort, Subst};
use crate::lts::Code;
use crate::model::folded::TextSegment;
use crate::model::{Contexts, Formula, Player};

/// About a third of a second, so that a listing never waits long for its families.
const STEPS: u64 = 300_000;

/// Stands for one trace for each choice of counts and unknowns that meets the constraints.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pattern {
    pub segments: Vec<TextSegment>,
    pub constraints: Vec<String>,
}

/// Some of the families that can be written in `depth` actions. The lexicon knows the assignment.
pub fn families(
    code: &Code,
    solver: &Solver,
    lexicon: &Lexicon,
    contexts: Contexts,
    depth: usize,
) -> Vec<Pattern> {
    let solver = &mut Solver::new(solver.budget.slice(STEPS));
    let found = patterns(code, solver, contexts, depth);
    let pattern = |family: &Family| {
        let mut telling = Telling {
            lexicon: lexicon.clone(),
            names: None,
            indices: Vec::new(),
            firsts: Vec::new(),
        };
        // O's first unknowns are those of the free variables, which have their names.
        let mut free = family.free_variables();
        let segments = telling.pieces(&family.pieces(&mut free))?;
        let known = free.conds(&constraints(solver, &family.path));
        let mut constraints = telling.lexicon.conds(&known);
        constraints.append(&mut telling.firsts);
        Some(Pattern {
            segments,
            constraints,
        })
    };
    found.iter().map(|it| &**it).filter_map(pattern).collect()
}

#[derive(Clone)]
struct Telling<'a> {
    lexicon: Lexicon<'a>,
    /// What the outline's names are called, once P has made its first action.
    names: Option<Vec<String>>,
    /// Those of the blocks around.
    indices: Vec<String>,
    /// Says which name a first round has in place of one from the round before.
    firsts: Vec<String>,
}

impl Telling<'_> {
    fn pieces(&mut self, pieces: &[Piece<Move>]) -> Option<Vec<TextSegment>> {
        let mut segments = Vec::new();
        for piece in pieces {
            match piece {
                Piece::Once(step, args) => {
                    segments.extend(self.once(step, binding(&step.params, args))?)
                }
                Piece::Block(block) => segments.push(self.block(block)?),
            }
        }
        Some(segments)
    }

    /// `None` if it shows a value that has no closed form.
    fn once(&mut self, step: &Step<Move>, args: Subst) -> Option<Vec<TextSegment>> {
        let (made, lexicon) = (&step.does, &mut self.lexicon);
        let suffix = String::from_iter(self.indices.iter().map(|index| format!("[{index}]")));
        let images = vec![made.opened.clone(), args];
        lexicon.enter(self.names.as_deref(), suffix, images);
        let (position, mut actions) = (&made.position, Vec::new());
        let players = [Player::O, Player::P]
            .into_iter()
            .skip(2 - position.actions.len());
        for (by, played) in players.zip(&position.actions) {
            let action =
                lexicon.action(by, played, &position.pair.heap, position.pair.path.conds());
            actions.push(TextSegment::Action(by, action));
        }
        self.names = Some(
            made.names
                .iter()
                .map(|&name| lexicon.spell(name, 'f'))
                .collect(),
        );
        (!lexicon.has_shown_lost).then_some(actions)
    }

    fn block(&mut self, block: &Block<Move>) -> Option<TextSegment> {
        let (count, index) = (
            block.count.as_ref()?,
            Formula::Index(self.indices.len()).to_string(),
        );
        self.lexicon
            .enter(self.names.as_deref(), String::new(), Vec::new());
        for var in count.vars() {
            self.lexicon.call_count(var);
        }
        let count = self.lexicon.term(count, Sort::Int, &[]);
        self.lexicon.call(block.index, &index);
        self.indices.push(index.clone());
        let in_round = |name: &str, round: &str| {
            name.replacen(&format!("[{index}]"), &format!("[{round}]"), 1)
        };

        // A first try shows which names each round passes on to the next.
        let mut trial = self.clone();
        trial.pieces(&block.round)?;
        let mut carried = Vec::new();
        for (name, next) in self.names.iter_mut().flatten().zip(trial.names?) {
            if *name != next {
                next.contains(&format!("[{index}]")).then_some(())?;
                let earlier = in_round(&next, &format!("{index} - 1"));
                carried.push((
                    earlier.clone(),
                    format!("{} = {name}", in_round(&next, "0")),
                ));
                *name = earlier;
            }
        }
        let round = self.pieces(&block.round)?;
        carried.retain(|(name, _)| uses(&round, name));
        self.firsts.extend(carried.into_iter().map(|it| it.1));
        self.indices.pop();
        for name in self.names.iter_mut().flatten() {
            *name = in_round(name, &count);
        }
        Some(TextSegment::Block {
            count,
            index,
            round,
        })
    }
}

fn uses(segments: &[TextSegment], name: &str) -> bool {
    segments.iter().any(|segment| match segment {
        TextSegment::Action(_, action) => action.name == name,
        TextSegment::Block { round, .. } => uses(round, name),
    })
}

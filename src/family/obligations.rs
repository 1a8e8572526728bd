//! The proof by induction that a folded trace is a trace, apart from how its closed forms were found.
//!
//! Each move and each lap of a loop is a step with a guard and an update, as the machine ran it. For
//! every round of the blocks around a step, its guard must hold and it must lead to the next state.

use std::iter::zip;

use super::loops::Lap;
use super::moves::Move;
use super::stretch::{Block, Piece, Step};
use super::turn::Part;
use super::variables::terms;
use crate::logic::smtlib::{self, Functions, Writer};
use crate::logic::{Answer, Cond, Solved, Solver, Subst, Term};

/// Under the premises, the claims must hold.
struct Obligation {
    what: &'static str,
    premises: Vec<Cond>,
    claims: Vec<Cond>,
}

/// What a step does besides changing the state: the loops inside it.
pub trait Looping {
    fn loops(&self) -> Vec<Block<Lap>>;
}

fn loops_of<'a>(course: impl IntoIterator<Item = &'a Part>, subst: &mut Subst) -> Vec<Block<Lap>> {
    let looped = |part: &Part| match part {
        Part::Calls(_) => None,
        Part::Loop(block) => Some(block.substitute(subst)),
    };
    course.into_iter().filter_map(looped).collect()
}

impl Looping for Move {
    fn loops(&self) -> Vec<Block<Lap>> {
        loops_of(self.courses.iter().flatten(), &mut self.opened.clone())
    }
}

impl Looping for Lap {
    fn loops(&self) -> Vec<Block<Lap>> {
        loops_of(&self.course, &mut Subst::default())
    }
}

#[derive(Default)]
pub struct Obligations {
    all: Vec<Obligation>,
    has_block: bool,
}

impl Obligations {
    /// Those of a trace that starts with P's first move.
    pub fn of(pieces: &[Piece<Move>]) -> Self {
        let mut all = Self::default();
        all.pieces(pieces, &[], &[]);
        all
    }

    /// Whether the solver shows them all.
    pub fn hold(&self, solver: &mut Solver) -> bool {
        self.all.iter().all(|obligation| {
            let mut solved = Solved::new(obligation.premises.iter().copied());
            obligation.claims.iter().all(|&claim| {
                let denial = [&solved.rest[..], &[!solved.subst.cond(claim)]].concat();
                matches!(solver.decide(&denial), Answer::Unsat)
            })
        })
    }

    /// Queries in SMT-LIB 2, all unsatisfiable. `None` if the trace has no block and no loop.
    pub fn script(&self) -> Option<String> {
        self.has_block.then_some(())?;
        let conds = |it: &Obligation| [&it.premises[..], &it.claims].concat();
        let atoms = self.all.iter().flat_map(conds).map(Cond::atom);
        let mut script =
            smtlib::comment("A folded witness, by induction on the rounds of each block.");
        script += &smtlib::preamble(&Vec::from_iter(atoms));
        for obligation in &self.all {
            let atoms = conds(obligation).into_iter().map(Cond::atom);
            let writer = Writer::new(atoms, Functions::Applied);
            let claims = smtlib::apply("and", writer.conds(&obligation.claims), "true");
            let mut formulas = writer.conds(&obligation.premises);
            formulas.push(format!("(not {claims})"));
            script += &smtlib::query(obligation.what, &writer.script(formulas));
        }
        Some(script)
    }

    /// Each piece must lead to the state that the next starts in, and the last to `end`.
    fn pieces<T: Looping>(&mut self, pieces: &[Piece<T>], end: &[Option<Term>], premises: &[Cond]) {
        for (at, piece) in pieces.iter().enumerate() {
            let next = pieces.get(at + 1).map_or(end.to_vec(), start);
            match piece {
                Piece::Once(step, args) => self.step(step, args, &next, premises),
                Piece::Block(block) => self.block(block, &next, premises),
            }
        }
    }

    fn step<T: Looping>(
        &mut self,
        step: &Step<T>,
        args: &[Term],
        next: &[Option<Term>],
        premises: &[Cond],
    ) {
        let params = terms(&step.params);
        // A lap's loops may speak of the parameters of the steps around it.
        let premises = [premises, &equations(&known(&params), &known(args))].concat();
        for block in step.does.loops() {
            self.block(&block, &[], &premises);
        }
        self.all.push(Obligation {
            what: "In every round, a step passes its guard and leads to the next closed form.",
            premises,
            claims: [&step.guard[..], &equations(&known(&step.next), next)].concat(),
        });
    }

    fn block<T: Looping>(&mut self, block: &Block<T>, next: &[Option<Term>], premises: &[Cond]) {
        self.has_block = true;
        let (index, one) = (Term::from(block.index), Term::from(1));
        let mut within = [premises, &[Cond::holds(&index)]].concat();
        within.extend(block.count.iter().map(|count| Cond::at_most(&index, count)));
        if let Some(first) = block.round.first() {
            self.all.push(Obligation {
                what: "Every round starts in the block's closed form.",
                premises: within.clone(),
                claims: equations(&block.state, &start(first)),
            });
        }
        self.pieces(&block.round, &block.at(&index + &one).state, &within);
        if let Some(count) = &block.count {
            let mut claims = equations(&block.at(count + &one).state, next);
            claims.push(Cond::holds(count));
            self.all.push(Obligation {
                what: "A block has a round, and its last leads to what follows.",
                premises: premises.to_vec(),
                claims,
            });
        }
        // Closed forms that are written alike need no query.
        self.all
            .retain(|it| it.claims.iter().any(|&claim| claim != Cond::TRUE));
    }
}

/// The state that a piece starts in. After it may come a step's own unknowns.
fn start<T>(piece: &Piece<T>) -> Vec<Option<Term>> {
    match piece {
        Piece::Once(_, args) => known(args),
        Piece::Block(block) => block.at(1.into()).state,
    }
}

fn known(terms: &[Term]) -> Vec<Option<Term>> {
    terms.iter().cloned().map(Some).collect()
}

/// Nothing is claimed of a value that has no closed form: a variable of its own stands for it.
fn equations(lefts: &[Option<Term>], rights: &[Option<Term>]) -> Vec<Cond> {
    let equation =
        |(a, b): (&Option<Term>, &Option<Term>)| Some(Cond::equal(a.as_ref()?, b.as_ref()?));
    zip(lefts, rights).filter_map(equation).collect()
}

//! The LTS one move at a time, with the user as O.

use std::time::Duration;

use super::lexicon::Lexicon;
use super::turn::{act, constraints, is_doubtful, turn};
use super::{Cut, Illegal, is_complete};
use crate::limits::Budget;
use crate::logic::{Cond, Solver};
use crate::lts::{Code, Position, Reply, replies};
use crate::model::{Contexts, Player, Side, TextAction, TextTrace, Trace};
use crate::syntax::Program;

/// A point in a play. Each choice gives a new one, so to undo is to keep the old.
#[derive(Clone)]
pub struct Game<'a> {
    pub(super) code: &'a Code,
    /// For each of P's turns.
    timeout: Duration,
    pub(super) position: Position,
    pub(super) lexicon: Lexicon<'a>,
    pub stage: Stage<'a>,
    pub trace: TextTrace,
    /// All that the cases chosen so far say of the unknowns.
    pub constraints: Vec<String>,
    /// What P did in the turn that led here, if one did.
    pub case: Option<Case>,
}

/// What the user is to choose next.
#[derive(Clone)]
pub enum Stage<'a> {
    /// Values for the free variables.
    Start,
    Move,
    /// One of P's replies, each with the play after it.
    Cases(Vec<Game<'a>>),
    /// Which of two different actions to follow.
    Parted(Vec<Game<'a>>),
    Over,
}

/// P's turn on one path.
#[derive(Clone)]
pub struct Case {
    /// What the path adds to the constraints.
    pub condition: Vec<String>,
    /// Whether the solver could not tell if any values meet them.
    pub doubtful: bool,
    /// Whether two terms make the same action.
    pub joint: bool,
    /// One for each term in play. A joint one, or that of a file's only term, has no side.
    pub responses: Vec<(Option<Side>, Response)>,
}

#[derive(Clone)]
pub enum Response {
    Acts(TextAction),
    Diverges,
    Cut(Cut),
}

pub enum Refusal {
    /// The prompt asks for something else.
    OutOfTurn,
    /// The name cannot be used now.
    Illegal(String, Illegal),
    /// What is wrong with the value or the number.
    Value(String),
}

impl From<String> for Refusal {
    fn from(cause: String) -> Self {
        Self::Value(cause)
    }
}

impl<'a> Game<'a> {
    /// The play before O gives the free variables their values, or after if there is no choice.
    pub fn new(
        program: &'a Program,
        code: &'a Code,
        contexts: Contexts,
        timeout: Duration,
    ) -> Self {
        let mut game = Self {
            code,
            timeout,
            position: Position::initial(code, contexts),
            lexicon: Lexicon::new(program, code),
            stage: Stage::Start,
            trace: Trace {
                assignment: Vec::new(),
                actions: Vec::new(),
                heap: Vec::new(),
            },
            constraints: Vec::new(),
            case: None,
        };
        if game.position.unknowns > 0 || game.position.is_choosing() {
            return game;
        }
        game.trace = game.lexicon.start(&game.position);
        game.respond()
    }

    pub fn is_complete(&self) -> bool {
        is_complete(&self.position)
    }

    /// Takes one of the prompt's cases, counting from 1.
    pub fn choose(&self, number: &str) -> Result<Self, Refusal> {
        let Stage::Cases(games) = &self.stage else {
            return Err(Refusal::OutOfTurn);
        };
        match number.parse::<usize>() {
            Ok(number) if (1..=games.len()).contains(&number) => Ok(games[number - 1].clone()),
            _ => Err(format!("expected a case from 1 to {}", games.len()).into()),
        }
    }

    /// Goes on with one of two terms that have parted.
    pub fn follow(&self, side: Side) -> Result<Self, Refusal> {
        match &self.stage {
            Stage::Parted(games) => games.get(side.index()).cloned().ok_or(Refusal::OutOfTurn),
            _ => Err(Refusal::OutOfTurn),
        }
    }

    /// Adds the position's last action to the trace.
    pub(super) fn record(&mut self, by: Player, known: &[Cond]) {
        let played = self.position.actions.back();
        let action = played.map(|played| {
            self.lexicon
                .action(by, played, &self.position.pair.heap, known)
        });
        self.trace.actions.extend(action);
    }

    /// Runs P's turn, and asks for a case if it has several.
    pub(super) fn respond(mut self) -> Self {
        // Each side has its own time, so that one which never ends does not hide the other's reply.
        let solver = || Solver::new(Budget::new(self.timeout));
        let lefts = turn(self.code, &mut solver(), self.position.clone(), Side::Left);
        let (mut solver, mut games) = (solver(), Vec::new());
        for left in lefts {
            for right in turn(self.code, &mut solver, left.position, Side::Right) {
                let cuts = [left.cut, right.cut];
                self.compare(&mut solver, right.position, cuts, &mut games);
            }
        }
        if games.len() == 1 {
            return games.remove(0);
        }
        (self.stage, self.case) = (Stage::Cases(games), None);
        self
    }

    /// Adds the cases in which settled terms agree, and in which they do not.
    fn compare(
        &self,
        solver: &mut Solver,
        mut position: Position,
        mut cuts: [Option<Cut>; 2],
        games: &mut Vec<Self>,
    ) {
        let mut ways = replies(self.code, solver, &position.pair).unwrap_or_else(|| {
            (cuts, position.pair.tasks) = ([Some(Cut::Size); 2], Default::default());
            Vec::new()
        });
        if ways.is_empty() {
            return games.extend(self.outcome(solver, &position, None, cuts));
        }
        // Where the terms part, each has a reply of its own on the same path.
        ways.dedup_by(|right, left| !left.is_joint() && !right.is_joint());
        for reply in ways {
            position.pair.path = reply.path.clone();
            let joint = Some(reply).filter(Reply::is_joint);
            let joint = joint.and_then(|reply| position.reply(self.code, reply));
            games.extend(self.outcome(solver, &position, joint, cuts));
        }
    }

    /// The play after one case. `joint` is the position after the action of both terms, if they
    /// agree. `None` if no values fit the case.
    fn outcome(
        &self,
        solver: &mut Solver,
        settled: &Position,
        joint: Option<Position>,
        cuts: [Option<Cut>; 2],
    ) -> Option<Self> {
        let doubtful = is_doubtful(solver, &settled.pair.path)?;
        let known = constraints(solver, &settled.pair.path);
        let mut lexicon = self.lexicon.clone();
        let base = Self {
            constraints: [lexicon.openings(&settled.pair.heap), lexicon.conds(&known)].concat(),
            lexicon,
            case: None,
            stage: Stage::Over,
            ..self.clone()
        };
        let is_joint = joint.is_some();
        let speakers = match joint {
            Some(position) => vec![(None, Some(position))],
            None => (Side::BOTH.into_iter())
                .filter(|side| settled.sides[side.index()])
                .map(|side| (Some(side), act(self.code, settled, side)))
                .collect(),
        };
        let (mut responses, mut onward) = (Vec::new(), Vec::new());
        for (side, position) in speakers {
            let cut = side.and_then(|side| cuts[side.index()]);
            let mut response = cut.map_or(Response::Diverges, Response::Cut);
            if let Some(position) = position {
                let mut next = Self {
                    position,
                    stage: Stage::Move,
                    ..base.clone()
                };
                next.record(Player::P, &known);
                response = Response::Acts(next.trace.actions.last()?.clone());
                onward.push(next);
            }
            responses.push((side.filter(|_| self.code.is_pair()), response));
        }
        let mut condition = base.constraints.clone();
        condition.retain(|cond| !self.constraints.contains(cond));
        let case = Case {
            condition,
            doubtful,
            joint: is_joint,
            responses,
        };
        let mut next = base;
        match onward.len() {
            0 => {}
            1 => next = onward.remove(0),
            _ => next.stage = Stage::Parted(onward),
        }
        next.case = Some(case);
        Some(next)
    }
}

//! The LTS one move at a time, with the user as O.

use std::iter::zip;
use std::time::Duration;

use super::fit::Fitter;
use super::lexicon::Lexicon;
use super::turn::{act, constraints, is_doubtful, turn};
use super::typed::{Typed, parse};
use super::{Cut, is_complete, moves};
use crate::limits::Budget;
use crate::logic::{Cond, Solver};
use crate::lts::{Code, Meaning, Payload, Position, Reply, Tag, replies};
use crate::model::{Binding, Contexts, Name, Player, Side, TextAction, TextTrace, Trace};
use crate::syntax::Program;

/// A point in a play. Each choice gives a new one, so to undo is to keep the old.
#[derive(Clone)]
pub struct Game<'a> {
    code: &'a Code,
    /// For each of P's turns.
    timeout: Duration,
    position: Position,
    lexicon: Lexicon<'a>,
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

pub enum Illegal {
    Unheard,
    /// The name is O's own.
    Own,
    /// The view is these names, and was set by P's use of the name `through`.
    Invisible {
        through: String,
        view: Vec<String>,
    },
    /// The continuation is not this one, the top.
    Unbracketed {
        top: Option<String>,
    },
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
        if game.position.unknowns > 0 {
            return game;
        }
        game.trace.assignment = game.lexicon.assignment(&game.position);
        game.respond()
    }

    /// The most general values for the free variables, at the start.
    pub fn general_assignment(&self) -> Vec<Binding> {
        self.lexicon.clone().assignment(&self.position)
    }

    /// O's moves, with their most general values.
    pub fn general_moves(&self) -> impl Iterator<Item = TextAction> {
        let names = moves(self.code, &self.position).into_iter();
        names.filter_map(|name| Some(self.general(name)?.2))
    }

    pub fn is_complete(&self) -> bool {
        is_complete(&self.position)
    }

    /// Gives the free variables their values: one value, or a tuple of them if there are several.
    pub fn start(&self, values: &str) -> Result<Self, Refusal> {
        let Stage::Start = self.stage else {
            return Err(Refusal::OutOfTurn);
        };
        let count = self.code.free.len();
        let values = match parse(values)? {
            Typed::Any => (0..count).map(|_| Typed::Any).collect(),
            value if count == 1 => vec![value],
            Typed::Tuple(values) if values.len() == count => values,
            _ => return Err(format!("expected {count} values, separated by commas").into()),
        };
        let (mut next, mut preview) = (self.clone(), self.lexicon.clone());
        preview.assignment(&self.position);
        let mut fitter = next.fitter(&preview);
        let free = zip(&self.code.free, self.position.assignment.iter()).zip(&values);
        let free = free
            .map(|((&ty, general), typed)| fitter.fit(typed, self.code.boundary.sort(ty), general));
        let free = free.collect::<Result<_, _>>()?;
        next.position.assign(self.code, free);
        next.trace.assignment = next.lexicon.assignment(&next.position);
        Ok(next.respond())
    }

    /// Calls one of P's functions, or returns to one of its continuations.
    pub fn play(&self, name: &str, value: &str) -> Result<Self, Refusal> {
        let illegal = |why| Refusal::Illegal(name.into(), why);
        let name = (self.lexicon.find_name(name)).ok_or(illegal(Illegal::Unheard))?;
        let Stage::Move = self.stage else {
            return Err(Refusal::OutOfTurn);
        };
        if !self.position.moves(self.code).contains(&name.into()) {
            return Err(illegal(self.objection(name)));
        }
        let typed = parse(value)?;
        let (position, preview, _) = self.general(name).ok_or(Refusal::OutOfTurn)?;
        let played = position.actions.back().ok_or(Refusal::OutOfTurn)?;
        let Payload {
            sort,
            value: general,
            ..
        } = played.value.clone();
        let mut next = Self {
            position,
            ..self.clone()
        };
        let value = next.fitter(&preview).fit(&typed, sort, &general)?;
        next.position.narrow(value);
        next.record(Player::O, &[]);
        Ok(next.respond())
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

    fn fitter<'g>(&'g mut self, preview: &'g Lexicon<'a>) -> Fitter<'g, 'a> {
        Fitter {
            position: &mut self.position,
            lexicon: &mut self.lexicon,
            preview,
        }
    }

    /// A move with its most general value: the position and the lexicon after it, and its action.
    fn general(&self, name: Name) -> Option<(Position, Lexicon<'a>, TextAction)> {
        let (position, mut lexicon) = (
            self.position.play(self.code, name.into())?,
            self.lexicon.clone(),
        );
        let action = lexicon.action(
            Player::O,
            position.actions.back()?,
            &position.pair.heap,
            &[],
        );
        Some((position, lexicon, action))
    }

    /// Why a name is not among O's moves.
    fn objection(&self, name: Name) -> Illegal {
        let shown = |name| self.lexicon.name(name).unwrap_or("_").to_owned();
        let last = self.trace.actions.last();
        match self.position.meaning(name) {
            Meaning::O(_) => Illegal::Own,
            Meaning::P(Tag::Continuation(_), _) if self.position.contexts.bracketed() => {
                Illegal::Unbracketed {
                    top: self.position.scope.top.map(shown),
                }
            }
            Meaning::P(..) => Illegal::Invisible {
                through: last.map(|action| action.name.clone()).unwrap_or_default(),
                view: moves(self.code, &self.position)
                    .into_iter()
                    .map(shown)
                    .collect(),
            },
        }
    }

    /// Adds the position's last action to the trace.
    fn record(&mut self, by: Player, known: &[Cond]) {
        let played = self.position.actions.back();
        let action = played.map(|played| {
            self.lexicon
                .action(by, played, &self.position.pair.heap, known)
        });
        self.trace.actions.extend(action);
    }

    /// Runs P's turn, and asks for a case if it has several.
    fn respond(mut self) -> Self {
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

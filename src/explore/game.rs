//! The LTS one move at a time, with the user as O.

use std::time::Duration;

use super::lexicon::Lexicon;
use super::turn::{act, constraints, is_feasible, turn};
use super::typed::{Fitter, Typed, parse};
use super::{Cut, is_complete, moves};
use crate::limits::Budget;
use crate::logic::{Cond, Solver};
use crate::lts::{Code, Meaning, Position, Tag, Value, replies};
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
        let names = moves(&self.position).into_iter();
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
        let values = match parse(values).map_err(Refusal::Value)? {
            Typed::Any => (0..count).map(|_| Typed::Any).collect(),
            value if count == 1 => vec![value],
            Typed::Tuple(values) if values.len() == count => values,
            _ => {
                return Err(Refusal::Value(format!(
                    "expected {count} values, separated by commas"
                )));
            }
        };
        let (mut next, mut preview) = (self.clone(), self.lexicon.clone());
        preview.assignment(&self.position);
        let mut fitter = next.fitter(&preview);
        let free = values
            .iter()
            .zip(&self.code.free)
            .zip(self.position.assignment.iter());
        let free = free.map(|((typed, &ty), general)| fitter.fit(typed, ty, general));
        let free: Vec<Value> = free.collect::<Result<_, _>>().map_err(Refusal::Value)?;
        next.position.assign(self.code, free);
        next.trace.assignment = next.lexicon.assignment(&next.position);
        Ok(next.respond())
    }

    /// Calls one of P's functions, or returns to one of its continuations.
    pub fn play(&self, name: &str, value: &str) -> Result<Self, Refusal> {
        let illegal = |why| Refusal::Illegal(name.into(), why);
        let name = self
            .lexicon
            .names
            .find(name)
            .ok_or(illegal(Illegal::Unheard))?;
        let Stage::Move = self.stage else {
            return Err(Refusal::OutOfTurn);
        };
        if !self.position.moves().contains(&name) {
            return Err(illegal(self.objection(name)));
        }
        let typed = parse(value).map_err(Refusal::Value)?;
        let (position, preview, _) = self.general(name).ok_or(Refusal::OutOfTurn)?;
        let general = position.actions.back().cloned().ok_or(Refusal::OutOfTurn)?;
        let mut next = Self {
            position,
            ..self.clone()
        };
        let value = next
            .fitter(&preview)
            .fit(&typed, general.value.0, &general.value.1)
            .map_err(Refusal::Value)?;
        next.position.narrow(value);
        next.record(Player::O, &[]);
        Ok(next.respond())
    }

    /// Takes one of the prompt's cases, counting from 1.
    pub fn choose(&self, number: &str) -> Result<Self, Refusal> {
        let Stage::Cases(games) = &self.stage else {
            return Err(Refusal::OutOfTurn);
        };
        let chosen = number
            .parse::<usize>()
            .ok()
            .and_then(|n| games.get(n.checked_sub(1)?));
        chosen
            .cloned()
            .ok_or_else(|| Refusal::Value(format!("expected a case from 1 to {}", games.len())))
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
            code: self.code,
            position: &mut self.position,
            lexicon: &mut self.lexicon,
            preview,
        }
    }

    /// A move with its most general value: the position and the lexicon after it, and its action.
    fn general(&self, name: Name) -> Option<(Position, Lexicon<'a>, TextAction)> {
        let (position, mut lexicon) = (self.position.play(self.code, name)?, self.lexicon.clone());
        let action = lexicon.action(Player::O, position.actions.back()?, &[]);
        Some((position, lexicon, action))
    }

    /// Why a name is not among O's moves.
    fn objection(&self, name: Name) -> Illegal {
        let shown = |name| self.lexicon.names.get(name).to_owned();
        match self.position.meaning(name) {
            Meaning::O(_) => Illegal::Own,
            Meaning::P(Tag::Continuation(_), _) if self.position.contexts.bracketed() => {
                Illegal::Unbracketed {
                    top: self.position.scope.top.map(shown),
                }
            }
            Meaning::P(..) => Illegal::Invisible {
                through: self
                    .trace
                    .actions
                    .last()
                    .map(|action| action.name.clone())
                    .unwrap_or_default(),
                view: moves(&self.position).into_iter().map(shown).collect(),
            },
        }
    }

    /// Adds the position's last action to the trace.
    fn record(&mut self, by: Player, known: &[Cond]) {
        let played = self.position.actions.back();
        self.trace
            .actions
            .extend(played.map(|played| self.lexicon.action(by, played, known)));
    }

    /// Runs P's turn, and asks for a case if it has several.
    fn respond(mut self) -> Self {
        // Each side has its own time, so that one which never ends does not hide the other's reply.
        let solver = || Solver::new(Budget::new(self.timeout));
        let lefts = turn(self.code, &mut solver(), self.position.clone(), Side::Left);
        let (mut solver, mut games) = (solver(), Vec::new());
        for left in lefts {
            for right in turn(self.code, &mut solver, left.position, Side::Right) {
                self.compare(
                    &mut solver,
                    right.position,
                    [left.cut, right.cut],
                    &mut games,
                );
            }
        }
        <[_; 1]>::try_from(games).map_or_else(
            |games| {
                (self.stage, self.case) = (Stage::Cases(games), None);
                self
            },
            |[only]| only,
        )
    }

    /// Adds the cases in which settled terms agree, and in which they do not.
    fn compare(
        &self,
        solver: &mut Solver,
        mut position: Position,
        mut cuts: [Option<Cut>; 2],
        games: &mut Vec<Self>,
    ) {
        let mut ways = replies(solver, &position.pair).unwrap_or_else(|| {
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
            let joint = reply
                .is_joint()
                .then(|| position.reply(self.code, reply))
                .flatten();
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
        let feasible = is_feasible(solver, &settled.pair.path);
        if feasible == Some(false) {
            return None;
        }
        let known = constraints(solver, &settled.pair.path);
        let base = Self {
            constraints: self.lexicon.conds(&known),
            case: None,
            stage: Stage::Over,
            ..self.clone()
        };
        let is_joint = joint.is_some();
        let speakers = match joint {
            Some(position) => vec![(None, Some(position))],
            None => {
                let sides = Side::BOTH
                    .into_iter()
                    .filter(|side| settled.sides[side.index()]);
                sides
                    .map(|side| (Some(side), act(self.code, settled, side)))
                    .collect()
            }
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
        let new = base
            .constraints
            .iter()
            .filter(|cond| !self.constraints.contains(cond));
        let case = Case {
            condition: new.cloned().collect(),
            doubtful: feasible.is_none(),
            joint: is_joint,
            responses,
        };
        let next = match onward.len() {
            0 | 1 => onward.pop().unwrap_or(base),
            _ => Self {
                stage: Stage::Parted(onward),
                ..base
            },
        };
        Some(Self {
            case: Some(case),
            ..next
        })
    }
}

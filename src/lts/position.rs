//! Positions: the paper's passive configurations, for both terms after a common trace.
//!
//! Visibility and bracketing are two filters on O's moves. Nothing else depends on the contexts.

use std::rc::Rc;

use super::choice::CHOICES;
use super::data::{construct, pack};
use super::{Boundary, Code, Host, Pair, Supply, Tag, Task, TypeId, Value};
use crate::logic::{Atom, Constructor, Sort, Term};
use crate::model::{Action, Contexts, Kind, Name, Question};

type Shared<T> = imbl::GenericVector<Rc<T>, imbl::shared_ptr::RcK>;

/// An action with symbolic data.
pub type Played = Action<Payload>;

/// What an action carries. Each function is still the value that it names.
#[derive(Clone, Debug)]
pub struct Payload {
    pub sort: Sort,
    pub value: Value,
    /// The first name that the action introduces. P's functions are named from here, in order.
    /// O's have their names in them, since those inside data are named only once a term finds them.
    pub first_name: Name,
}

impl Payload {
    /// A shared cell with its content, as an action carries it.
    pub(super) fn of_cell(
        boundary: &Boundary,
        cell: &Value,
        value: Value,
        first_name: Name,
    ) -> Option<(Name, Self)> {
        let (ty, identity) = cell.as_name()?;
        let sort = boundary.sort(boundary.content(ty)?);
        Some((
            Position::name_of(identity)?,
            Self {
                sort,
                value,
                first_name,
            },
        ))
    }
}

/// A name that O uses, and how.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Move {
    pub name: Name,
    /// Whether O raises an exception to it, in place of an answer.
    pub raises: bool,
}

/// The call or the answer.
impl From<Name> for Move {
    fn from(name: Name) -> Self {
        Self {
            name,
            raises: false,
        }
    }
}

/// The names that O has to choose from.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Scope {
    /// P's names that O can see, without the continuations if O must keep to the top one.
    pub view: Rc<Vec<Name>>,
    /// The paper's top_O under bracketing, or `None` for ⊥.
    pub top: Option<Name>,
    /// How many answers lead from `top` down to ⊥.
    pub pending: usize,
}

#[derive(Debug)]
pub enum Meaning {
    /// One of P's names, with each side's function, stack or abstract value. The tag gives its type.
    P(Tag, [Value; 2]),
    /// One of O's names, with the scope in which O introduced it, or a shared cell.
    O(Scope),
}

#[derive(Clone, Debug)]
pub struct Position {
    pub contexts: Contexts,
    /// The heap and the path, and the tasks while it is P's turn.
    pub pair: Pair,
    /// The sides that have made all of P's actions so far.
    pub sides: [bool; 2],
    pub scope: Scope,
    pub(super) names: Shared<Meaning>,
    pub assignment: Rc<Vec<Value>>,
    /// The cells that the assignment shares.
    pub first_heap: Rc<Vec<(Name, Payload)>>,
    pub actions: Shared<Played>,
    /// While O has choices left to make, its value and then the content of each shared cell.
    pub(super) offer: Option<Value>,
    /// The records whose mutable fields are shared.
    pub(super) records: Shared<(TypeId, Value)>,
    /// How many unknowns O has supplied.
    pub unknowns: u32,
}

impl AsMut<Pair> for Position {
    fn as_mut(&mut self) -> &mut Pair {
        &mut self.pair
    }
}

impl Supply for Position {
    fn unknown(&mut self, sort: Sort) -> Value {
        self.unknowns += 1;
        let unknown = Value::Scalar(sort, Atom::var(self.unknowns - 1, sort).into());
        if !sort.has_names() {
            return unknown;
        }
        let name = self.opponent_name(Tag::Unknown);
        Value::node(Tag::Unknown, vec![name.items()[0].clone(), unknown])
    }

    fn fresh_name(&mut self, ty: TypeId) -> Value {
        self.opponent_name(Tag::named(ty))
    }
}

impl Host for Position {
    fn position(&mut self) -> Option<&mut Self> {
        Some(self)
    }
}

impl Position {
    /// Replaces the unknown by the constructor over fresh ones, as if O had supplied just that.
    pub(super) fn open(&mut self, unknown: &Value, built: Constructor) {
        let Some(var) = unknown.datum().and_then(Term::as_var) else {
            return;
        };
        let supplied = unknown.identity().and_then(Self::name_of);
        let then = match supplied.map(|name| self.meaning(name)) {
            Some(Meaning::O(scope)) => scope.clone(),
            Some(Meaning::P(..)) | None => self.scope.clone(),
        };
        let now = std::mem::replace(&mut self.scope, then);
        let node = construct(built, self.supply_all(&built.fields()));
        self.scope = now;
        if let Some(pattern) = pack(&self.pair.heap, var.sort(), &node) {
            self.pair.path = self.pair.path.open(var, &pattern);
            self.pair.heap.open(var, node);
        }
    }

    /// The position in which P is to make the first move.
    pub fn initial(code: &Code, contexts: Contexts) -> Self {
        let mut position = Self::unassigned(code, contexts);
        let general = |&ty| code.boundary.offer(&mut position, ty, CHOICES);
        let free = code.free.iter().map(general).collect();
        position.assign(code, free);
        position
    }

    /// The position before [`Self::assign`].
    pub fn unassigned(code: &Code, contexts: Contexts) -> Self {
        let mut position = Self {
            contexts,
            pair: Pair::default(),
            sides: [true, code.is_pair()],
            scope: Scope::default(),
            names: Shared::default(),
            assignment: Rc::default(),
            first_heap: Rc::default(),
            actions: Shared::default(),
            offer: None,
            records: Shared::default(),
            unknowns: 0,
        };
        position.introduce(Meaning::O(Scope::default()));
        position
    }

    /// Gives the free variables their values, before P's first move.
    pub fn assign(&mut self, code: &Code, free: Vec<Value>) {
        self.assignment = Rc::new(free.clone());
        self.pair.tasks = code.start(free.clone(), Term::default());
        self.begin_offer(&code.boundary, Value::node(Tag::Tuple, free));
    }

    pub fn introduce(&mut self, meaning: Meaning) -> Name {
        let name = self.next_name();
        self.names.push_back(Rc::new(meaning));
        name
    }

    pub fn next_name(&self) -> Name {
        Name(self.names.len() as u32)
    }

    fn opponent_name(&mut self, tag: Tag) -> Value {
        // Only what the contexts can make use of is kept, so that like positions look alike.
        let mut scope = Scope::default();
        if self.contexts.visible() {
            scope.view = self.scope.view.clone();
        }
        if self.contexts.bracketed() && matches!(tag, Tag::Continuation(_)) {
            (scope.top, scope.pending) = (self.scope.top, self.scope.pending);
        }
        let name = self.introduce(Meaning::O(scope));
        Value::name(tag, i64::from(name.0).into())
    }

    pub fn meaning(&self, name: Name) -> &Meaning {
        &self.names[name.0 as usize]
    }

    /// The name that a function or a continuation from O has in the trace.
    pub fn name_of(identity: &Term) -> Option<Name> {
        u32::try_from(identity.as_constant()?).ok().map(Name)
    }

    /// What O may do now: with the top continuation, if bracketed, then with the newest names first.
    pub fn moves(&self, code: &Code) -> Vec<Move> {
        let (Scope { top, view, .. }, boundary) = (&self.scope, &code.boundary);
        let lacking = boundary.has_abstract_values.then(|| self.lacking(boundary));
        let names = top.iter().chain(view.iter().rev());
        let moves = names.flat_map(|&name| [false, true].map(|raises| Move { name, raises }));
        let can_make = |ty| !lacking.as_ref().is_some_and(|types| types.contains(&ty));
        moves
            .filter(|&made| self.takes(code, made).is_some_and(can_make))
            .collect()
    }

    /// The type of the value that goes with a move. `None` if the name cannot be used in that way.
    pub fn takes(&self, code: &Code, Move { name, raises }: Move) -> Option<TypeId> {
        let (Meaning::P(tag, _), boundary) = (self.meaning(name), &code.boundary) else {
            return None;
        };
        if raises {
            // A continuation that has passed as a value awaits no answer.
            return boundary
                .exn
                .filter(|_| boundary.has_exceptions && matches!(tag, Tag::Continuation(_)));
        }
        Some(boundary.signature(*tag)?.0)
    }

    /// O makes one of [`Self::moves`], with the most general value. It is then P's turn.
    pub fn play(&self, code: &Code, made: Move) -> Option<Self> {
        self.play_with(code, made, |next, ty| {
            Some(code.boundary.offer(next, ty, CHOICES))
        })
    }

    /// As [`Self::play`], with a value of one's own making.
    pub fn play_with(
        &self,
        code: &Code,
        made: Move,
        make: impl FnOnce(&mut Self, TypeId) -> Option<Value>,
    ) -> Option<Self> {
        let (ty, name) = (self.takes(code, made)?, made.name);
        let Meaning::P(tag, values) = self.meaning(name) else {
            return None;
        };
        let (_, result) = code.boundary.signature(*tag)?;
        let mut next = self.clone();
        let (sort, first_name) = (code.boundary.sort(ty), self.next_name());
        let value = make(&mut next, ty)?;
        let passed = if made.raises {
            Value::raise(value.clone())
        } else {
            value.clone()
        };
        let stack = result.map(|result| next.opponent_name(Tag::Continuation(result)));
        let cont = stack
            .as_ref()
            .and_then(Value::identity)
            .and_then(Self::name_of);
        for at in (0..2).filter(|&at| self.sides[at]) {
            next.pair.tasks[at] = Task::call(
                values[at].clone(),
                passed.clone(),
                stack.clone().unwrap_or_default(),
            );
        }
        next.actions.push_back(Rc::new(Played {
            name,
            value: Payload {
                sort,
                value,
                first_name,
            },
            kind: kind(cont, made.raises),
            heap: Vec::new(),
        }));
        next.begin_offer(&code.boundary, passed);
        Some(next)
    }

    /// Whether the trace, which ends with an action of P's, is one that the other term lacks and
    /// that counts for the question.
    pub fn separates(&self, question: Question) -> bool {
        self.sides != [true; 2] && (!question.needs_completion() || self.scope.top.is_none())
    }
}

/// The kind of an action that introduces this continuation, if any.
pub(super) fn kind(cont: Option<Name>, raises: bool) -> Kind {
    cont.map_or(
        if raises { Kind::Raise } else { Kind::Answer },
        Kind::Question,
    )
}

//! Positions: the paper's passive configurations, for both terms after a common trace.
//!
//! Visibility and bracketing are two filters on O's moves. Nothing else depends on the contexts.

use std::rc::Rc;

use super::data::{construct, pack};
use super::{Code, Disclosure, FULL_SIGHT, Host, Pair, Reply, Supply, Tag, Task, TypeId, Value};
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
    /// One of P's names, with each side's function or stack. The tag gives its type.
    P(Tag, [Value; 2]),
    /// One of O's names, with the scope in which O introduced it.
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
    pub actions: Shared<Played>,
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
        if !sort.has_functions() {
            return unknown;
        }
        let name = self.opponent_name(Tag::Unknown);
        Value::node(Tag::Unknown, vec![name.items()[0].clone(), unknown])
    }

    fn function(&mut self, ty: TypeId) -> Value {
        self.opponent_name(Tag::Function {
            ty,
            sight: FULL_SIGHT,
        })
    }
}

impl Host for Position {
    const NAMES_EVERY_FUNCTION: bool = true;

    /// Replaces the unknown by the constructor over fresh ones, as if O had supplied just that.
    fn open(&mut self, unknown: &Value, built: Constructor) {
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
}

impl Position {
    /// The position in which P is to make the first move.
    pub fn initial(code: &Code, contexts: Contexts) -> Self {
        let mut position = Self {
            contexts,
            pair: Pair::default(),
            sides: [true, code.is_pair()],
            scope: Scope::default(),
            names: Shared::default(),
            assignment: Rc::default(),
            actions: Shared::default(),
            unknowns: 0,
        };
        position.introduce(Meaning::O(Scope::default()));
        let free: Vec<Value> = code
            .free
            .iter()
            .map(|&ty| position.supply(code.boundary.sort(ty)))
            .collect();
        position.assign(code, free);
        position
    }

    /// Gives the free variables their values, before P's first move.
    pub fn assign(&mut self, code: &Code, free: Vec<Value>) {
        self.assignment = Rc::new(free.clone());
        self.pair.tasks = code.start(free, Term::default());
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

    /// The names that O may use now: the top continuation, if bracketed, then the newest first.
    pub fn moves(&self) -> Vec<Name> {
        let Scope { top, view, .. } = &self.scope;
        top.iter().chain(view.iter().rev()).copied().collect()
    }

    /// O uses one of [`Self::moves`], with the most general value. It is then P's turn.
    pub fn play(&self, code: &Code, name: Name) -> Option<Self> {
        self.play_with(code, name, |next, sort| Some(next.supply(sort)))
    }

    /// As [`Self::play`], with a value of one's own making.
    pub fn play_with(
        &self,
        code: &Code,
        name: Name,
        make: impl FnOnce(&mut Self, Sort) -> Option<Value>,
    ) -> Option<Self> {
        let Meaning::P(tag, values) = self.meaning(name) else {
            return None;
        };
        let (ty, result) = code.boundary.signature(*tag)?;
        let mut next = self.clone();
        let (sort, first_name) = (code.boundary.sort(ty), self.next_name());
        let value = make(&mut next, sort)?;
        let stack = result.map(|result| next.opponent_name(Tag::Continuation(result)));
        let cont = stack
            .as_ref()
            .and_then(Value::identity)
            .and_then(Self::name_of);
        for at in (0..2).filter(|&at| self.sides[at]) {
            next.pair.tasks[at] = Task::call(
                values[at].clone(),
                value.clone(),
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
            kind: cont.map_or(Kind::Answer, Kind::Question),
            heap: Vec::new(),
        }));
        Some(next)
    }

    /// Narrows the move that O has just made to a less general value.
    pub fn narrow(&mut self, value: Value) {
        for task in self.pair.tasks.iter_mut().filter(|task| task.is_busy()) {
            task.value = value.clone();
        }
        if let Some(played) = self.actions.back_mut() {
            Rc::make_mut(played).value.value = value;
        }
    }

    /// Whether the trace, which ends with an action of P's, is one that the other term lacks and
    /// that counts for the question.
    pub fn separates(&self, question: Question) -> bool {
        self.sides != [true; 2] && (!question.needs_completion() || self.scope.top.is_none())
    }

    /// P makes the action that the settled tasks hold. It is then O's turn.
    pub fn reply(&self, code: &Code, reply: Reply) -> Option<Self> {
        let mut next = self.clone();
        let mut tasks = std::mem::take(&mut next.pair.tasks);
        for at in (0..2).filter(|&at| !reply.sides[at]) {
            tasks[at] = Task::default();
        }
        let spoken = &tasks[reply.speaker().index()];
        let name = Self::name_of(spoken.target.identity()?)?;
        let (ty, result) = code.boundary.signature(spoken.target.tag()?)?;
        let Meaning::O(earlier) = self.meaning(name) else {
            return None;
        };
        (next.sides, next.pair.path) = (reply.sides, reply.path);

        let (sort, first_name) = (code.boundary.sort(ty), self.next_name());
        let values = tasks.each_ref().map(|task| &task.value);
        let disclosure = Disclosure::new(&next.pair.heap, sort, values)
            .filter(|found| found.unopened.is_empty())?;
        let mut new = Vec::new();
        for (ty, values) in disclosure.functions {
            new.push(next.introduce(Meaning::P(
                Tag::Function {
                    ty,
                    sight: FULL_SIGHT,
                },
                values,
            )));
        }
        let stacks = tasks.each_ref().map(|task| task.stack.clone());
        let cont =
            result.map(|result| next.introduce(Meaning::P(Tag::Continuation(result), stacks)));
        if self.contexts.visible() {
            next.scope.view = earlier.view.clone();
        }
        // Under bracketing the top continuation is always in view, and no other is of use.
        new.extend(cont.filter(|_| !self.contexts.bracketed()));
        if !new.is_empty() {
            Rc::make_mut(&mut next.scope.view).extend(new);
        }
        (next.scope.top, next.scope.pending) = match cont {
            None => (earlier.top, earlier.pending),
            Some(_) if self.contexts.bracketed() => (cont, self.pending_below(&spoken.stack) + 1),
            Some(_) => (None, 0),
        };
        next.actions.push_back(Rc::new(Played {
            name,
            value: Payload {
                sort,
                value: spoken.value.clone(),
                first_name,
            },
            kind: cont.map_or(Kind::Answer, Kind::Question),
            heap: Vec::new(),
        }));
        Some(next)
    }

    fn pending_below(&self, stack: &Value) -> usize {
        let answered = stack.bottom().identity().and_then(Self::name_of);
        match answered.map(|name| self.meaning(name)) {
            Some(Meaning::O(scope)) => scope.pending,
            _ => 0,
        }
    }
}

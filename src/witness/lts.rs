//! The paper's LTS over concrete values. Cloning a configuration forks the play.

use super::env::Env;
use super::machine::{Control, Fuel, Halt, Machine};
use super::names::{Entry, Meaning, Names, View};
use super::value::{Continuation, Value, ill_typed};
use crate::model::{self, Action, Contexts, Kind, Name, Side};
use crate::syntax::Program;

/// A configuration in which P is to move.
#[derive(Clone)]
pub struct Active<'p> {
    program: &'p Program,
    names: Names<'p>,
    heap: Vec<Value>,
    control: Control,
    continuation: Continuation,
}

/// A configuration in which O is to move.
#[derive(Clone)]
pub struct Passive<'p> {
    program: &'p Program,
    pub names: Names<'p>,
    heap: Vec<Value>,
    view: View,
    /// The paper's top_O: the continuation that O would answer next, if any is pending.
    top: Option<Name>,
}

impl<'p> Active<'p> {
    /// The initial configuration, or `None` if the assignment does not fit the free variables.
    pub fn start(program: &'p Program, side: Side, assignment: &[model::Value]) -> Option<Self> {
        if assignment.len() != program.free.len() {
            return None;
        }
        let initial = Meaning::O {
            view: View::default(),
            top: None,
        };
        let mut names = Names::default();
        let root = names.introduce(initial.clone(), &program.ty, None);
        let mut env = Env::default();
        for ((var, ty), value) in program.free.iter().zip(assignment) {
            env.insert(*var, names.receive(value, ty, &initial)?);
        }
        Some(Self {
            program,
            names,
            heap: Vec::new(),
            control: Control::Evaluate(*program.terms.get(side.index())?, env),
            continuation: Continuation::to(root),
        })
    }

    /// Runs the term to its next action, in at most `fuel` steps.
    pub fn run(self, fuel: u64) -> Result<(Action, Passive<'p>), Halt> {
        let Self {
            program,
            mut names,
            mut heap,
            control,
            continuation,
        } = self;
        let fuel = &mut Fuel(fuel);
        let machine = Machine {
            program,
            heap: &mut heap,
            continuation,
            fuel,
        };
        let exit = machine.run(control)?;

        let Some(Entry {
            meaning: Meaning::O { mut view, top },
            argument,
            result,
        }) = names.get(exit.name).cloned()
        else {
            ill_typed()
        };
        let first_new = names.fresh();
        let value = names.disclose(exit.value, argument, fuel)?;
        let cont = exit.waiting.zip(result).map(|(waiting, result)| {
            names.introduce(Meaning::PContinuation(waiting), result, None)
        });
        view.extend((first_new.0..names.fresh().0).map(Name));
        let passive = Passive {
            program,
            names,
            heap,
            view,
            top: cont.or(top),
        };
        let (name, kind) = (exit.name, cont.map_or(Kind::Answer, Kind::Question));
        Ok((Action { name, value, kind }, passive))
    }
}

impl<'p> Passive<'p> {
    /// Whether the trace so far is complete.
    pub fn is_complete(&self) -> bool {
        self.top.is_none()
    }

    /// Whether one of these contexts can call or answer the name now.
    pub fn may_use(&self, contexts: Contexts, name: Name) -> bool {
        let in_turn = match self.names.get(name).map(|entry| &entry.meaning) {
            Some(Meaning::PFunction(_)) => true,
            Some(Meaning::PContinuation(_)) => !contexts.bracketed() || self.top == Some(name),
            Some(Meaning::O { .. }) | None => false,
        };
        in_turn && (!contexts.visible() || self.view.contains(&name))
    }

    /// Makes O's move, or gives `None` if none of these contexts can.
    pub fn play(self, contexts: Contexts, action: &Action) -> Option<Active<'p>> {
        if !self.may_use(contexts, action.name) {
            return None;
        }
        let Self {
            program,
            mut names,
            heap,
            view,
            top,
        } = self;
        let target = names.get(action.name)?.clone();
        let introduced = Meaning::O { view, top };
        let value = names.receive(&action.value, target.argument, &introduced)?;
        let (control, continuation) = match (target.meaning, action.kind) {
            (Meaning::PFunction(function), Kind::Question(cont)) if cont == names.fresh() => {
                names.introduce(introduced, target.result?, None);
                (Control::Apply(function, value), Continuation::to(cont))
            }
            (Meaning::PContinuation(waiting), Kind::Answer) => (Control::Return(value), waiting),
            (_, Kind::Question(_) | Kind::Answer) => return None,
        };
        Some(Active {
            program,
            names,
            heap,
            control,
            continuation,
        })
    }
}

//! The paper's LTS over concrete values. Cloning a configuration forks the play.

use super::env::Env;
use super::machine::{Control, Halt, Machine};
use super::names::{Meaning, Names, Scope};
use super::value::{Continuation, ill_typed};
use crate::model::{self, Action, Contexts, Kind, Name, Side};
use crate::syntax::Program;

/// A configuration in which P is to move.
#[derive(Clone)]
pub struct Active<'p> {
    pub machine: Machine<'p>,
    pub names: Names<'p>,
    pub control: Control,
}

/// A configuration in which O is to move.
#[derive(Clone)]
pub struct Passive<'p> {
    pub machine: Machine<'p>,
    pub names: Names<'p>,
    pub scope: Scope,
}

impl<'p> Active<'p> {
    /// The initial configuration, or `None` if the assignment does not fit the free variables.
    pub fn start(program: &'p Program, side: Side, assignment: &[model::Value]) -> Option<Self> {
        if assignment.len() != program.free.len() {
            return None;
        }
        let initial = Meaning::O(Scope::default());
        let mut names = Names::new(program);
        let root = names.introduce(initial.clone(), &program.ty, None);
        let mut env = Env::default();
        for ((var, ty), value) in program.free.iter().zip(assignment) {
            env.insert(*var, names.receive(value, ty, &initial)?);
        }
        Some(Self {
            machine: Machine::new(program, root),
            names,
            control: Control::Evaluate(*program.terms.get(side.index())?, env),
        })
    }

    /// Runs the term to its next action, in at most `fuel` steps.
    pub fn run(self, fuel: u64) -> Result<(Action, Passive<'p>), Halt> {
        let (mut machine, mut names) = (self.machine, self.names);
        let (name, value, waiting) = machine.run(self.control, fuel)?;
        let target = names.get(name).cloned().unwrap_or_else(|| ill_typed());
        // Only a leap that went wrong leads to any other name.
        let Meaning::O(mut scope) = target.meaning else {
            return Err(Halt::OutOfFuel);
        };
        let first_new = names.fresh();
        let value = names.disclose(value, target.argument, &mut machine.fuel)?;
        let cont = waiting.zip(target.result).map(|(waiting, result)| {
            names.introduce(Meaning::PContinuation(waiting), result, None)
        });
        scope.view.extend((first_new.0..names.fresh().0).map(Name));
        scope.top = cont.or(scope.top);
        let passive = Passive {
            machine,
            names,
            scope,
        };
        let kind = cont.map_or(Kind::Answer, Kind::Question);
        Ok((
            Action {
                name,
                value,
                kind,
                heap: Vec::new(),
            },
            passive,
        ))
    }
}

impl<'p> Passive<'p> {
    /// Whether the trace so far is complete.
    pub fn is_complete(&self) -> bool {
        self.scope.top.is_none()
    }

    /// Whether one of these contexts can call or answer the name now.
    pub fn may_use(&self, contexts: Contexts, name: Name) -> bool {
        let in_turn = match self.names.get(name).map(|entry| &entry.meaning) {
            Some(Meaning::PFunction(_)) => true,
            Some(Meaning::PContinuation(_)) => {
                !contexts.bracketed() || self.scope.top == Some(name)
            }
            Some(Meaning::O(_) | Meaning::Skipped) | None => false,
        };
        in_turn && (!contexts.visible() || self.scope.view.contains(&name))
    }

    /// Makes O's move, or gives `None` if none of these contexts can.
    pub fn play(self, contexts: Contexts, action: &Action) -> Option<Active<'p>> {
        if !self.may_use(contexts, action.name) {
            return None;
        }
        let (mut machine, mut names) = (self.machine, self.names);
        let target = names.get(action.name)?.clone();
        let introduced = Meaning::O(self.scope);
        let value = names.receive(&action.value, target.argument, &introduced)?;
        let (control, continuation) = match (target.meaning, action.kind) {
            (Meaning::PFunction(function), Kind::Question(cont)) if cont == names.fresh() => {
                names.introduce(introduced, target.result?, None);
                (Control::Apply(function, value), Continuation::to(cont))
            }
            (Meaning::PContinuation(waiting), Kind::Answer) => (Control::Return(value), waiting),
            (_, Kind::Question(_) | Kind::Answer) => return None,
            (_, Kind::Raise) => todo!(),
        };
        machine.continuation = continuation;
        Some(Active {
            machine,
            names,
            control,
        })
    }
}

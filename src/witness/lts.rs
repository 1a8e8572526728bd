//! The paper's LTS over concrete values. Cloning a configuration forks the play.

use super::disclose::Disclosure;
use super::env::Env;
use super::machine::{Control, Halt, Machine};
use super::names::{Meaning, Names, Scope};
use super::receive::Reception;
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
    /// The initial configuration, or `None` if the assignment and the cells that it shares do not
    /// fit the free variables.
    pub fn start(
        program: &'p Program,
        side: Side,
        assignment: &[model::Value],
        heap: &[(Name, model::Value)],
    ) -> Option<Self> {
        if assignment.len() != program.free.len() {
            return None;
        }
        let mut names = Names::default();
        let root = names.introduce(Meaning::O(Scope::default()), &program.ty, None);
        let mut machine = Machine::new(program, root);
        let mut reception = Reception {
            machine: &mut machine,
            names: &mut names,
            scope: Scope::default(),
            is_confined: false,
        };
        let mut env = Env::default();
        for ((var, ty), value) in program.free.iter().zip(assignment) {
            env.insert(*var, reception.value(value, ty)?);
        }
        reception.heap(heap)?;
        Some(Self {
            machine,
            names,
            control: Control::Evaluate(*program.terms.get(side.index())?, env),
        })
    }

    /// Runs the term to its next action, in at most `fuel` steps.
    pub fn run(self, fuel: u64) -> Result<(Action, Passive<'p>), Halt> {
        let (mut machine, mut names) = (self.machine, self.names);
        let (name, value, kind) = machine.run(self.control, fuel)?;
        let target = names.get(name).cloned().unwrap_or_else(|| ill_typed());
        // Only a leap that went wrong leads to any other name.
        let Meaning::O(mut scope) = target.meaning else {
            return Err(Halt::OutOfFuel);
        };
        let (first_new, exn) = (names.fresh(), machine.program.exn);
        let mut disclosure = Disclosure {
            machine: &mut machine,
            names: &mut names,
        };
        let value = match kind {
            Kind::Raise => disclosure.data(value, exn)?,
            Kind::Question(_) | Kind::Answer => disclosure.value(value, target.argument)?,
        };
        let kind = match (kind, target.result) {
            (Kind::Question(waiting), Some(result)) => {
                let meaning = Meaning::PContinuation(waiting);
                Kind::Question(disclosure.names.introduce(meaning, result, None))
            }
            (Kind::Question(_) | Kind::Answer, _) => Kind::Answer,
            (Kind::Raise, _) => Kind::Raise,
        };
        let heap = disclosure.heap()?;
        scope.view.extend((first_new.0..names.fresh().0).map(Name));
        scope.top = kind.cont().copied().or(scope.top);
        let action = Action {
            name,
            value,
            kind,
            heap,
        };
        let passive = Passive {
            machine,
            names,
            scope,
        };
        Ok((action, passive))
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
            Some(Meaning::PFunction(_) | Meaning::PCaptured(_)) => true,
            Some(Meaning::PContinuation(_)) => {
                !contexts.bracketed() || self.scope.top == Some(name)
            }
            _ => false,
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
        let program = machine.program;
        let mut reception = Reception {
            machine: &mut machine,
            names: &mut names,
            scope: self.scope,
            is_confined: contexts.visible(),
        };
        let value = match action.kind {
            Kind::Raise => reception.data(&action.value, program.exn)?,
            Kind::Question(_) | Kind::Answer => reception.value(&action.value, target.argument)?,
        };
        let (control, continuation) = match (target.meaning, action.kind) {
            (Meaning::PFunction(function), Kind::Question(cont)) => {
                reception.introduce(cont, target.result?, None)?;
                (Control::Apply(function, value), Continuation::to(cont))
            }
            (Meaning::PContinuation(waiting) | Meaning::PCaptured(waiting), Kind::Answer) => {
                (Control::Return(value), waiting)
            }
            (Meaning::PContinuation(waiting), Kind::Raise) if program.has_exceptions => {
                (Control::Raise(value), waiting)
            }
            _ => return None,
        };
        reception.heap(&action.heap)?;
        machine.continuation = continuation;
        Some(Active {
            machine,
            names,
            control,
        })
    }
}

//! How variables are spelled, and how P's names go into registers and come out of them.

use super::{Scope, Writer, diverge};
use crate::model::{Formula, Value};
use crate::witness::context::code::{Block, Code, Statement};
use crate::witness::context::looping::graph::Variable;

impl Writer<'_> {
    pub(super) fn name(&self, variable: Variable) -> String {
        if let Some(path) = self.path(variable) {
            return path.into();
        }
        self.words.own(&match variable {
            Variable::Register(register) => self.register_name(register),
            Variable::Index(depth) => Formula::Index(depth).to_string(),
            Variable::Birth => "birth".into(),
        })
    }

    /// The variable's value, or a stand-in where it has none yet.
    pub(super) fn read(&self, variable: Variable, scope: &Scope) -> String {
        match variable {
            Variable::Register(register) if self.graph.stored.contains(&register) => {
                format!("!{}", self.name(variable))
            }
            _ if scope.contains(&variable) || self.path(variable).is_some() => self.name(variable),
            Variable::Register(register) => self.stand_in(register),
            Variable::Index(_) | Variable::Birth => "0".into(),
        }
    }

    /// What a register holds before its first name.
    pub(super) fn stand_in(&self, register: usize) -> String {
        let held = &self.flow.registers[register];
        (self.wording).stand_in(if held.is_table {
            ""
        } else {
            self.label(held.slots[0])
        })
    }

    /// The path of the slot's function, if that is a value of an OCaml module.
    pub(super) fn member(&self, slot: usize) -> Option<&str> {
        let Value::Record(members) = &self.outline.sites[0].value else {
            return None;
        };
        let (path, _) = members.iter().find(|it| it.1 == Value::Fun(slot))?;
        self.wording.is_ocaml().then_some(path)
    }

    /// The same for a register that only ever holds such a function, and so needs no variable.
    pub(super) fn path(&self, variable: Variable) -> Option<&str> {
        match variable {
            Variable::Register(register) if !self.graph.stored.contains(&register) => {
                let held = &self.flow.registers[register];
                self.member(held.slots[0]).filter(|_| held.is_constant)
            }
            _ => None,
        }
    }

    /// The function that O calls at this site.
    pub(super) fn target(&self, register: usize, site: usize, scope: &Scope) -> String {
        let held = self.read(Variable::Register(register), scope);
        if !self.flow.registers[register].is_table {
            return held;
        }
        format!(
            "{held} ({})",
            self.in_indices(&self.outline.sites[site].action.name)
        )
    }

    /// Answers a continuation that may not be the top one.
    pub(super) fn throw(&self, value: Code, register: usize, site: usize, scope: &Scope) -> Block {
        let variable = Variable::Register(register);
        if self.is_plain(register) && scope.contains(&variable) {
            return self.wording.throw(value, &self.name(variable)).into();
        }
        let jump = Code::apply(&self.target(register, site, scope), value);
        diverge().after(Statement::Do(jump))
    }

    /// The variable that first gets one of P's names, if O uses it.
    pub(super) fn bound_as(&self, slot: usize) -> Option<String> {
        let takers = Vec::from_iter(self.flow.registers.taking(slot));
        match takers[..] {
            [] => None,
            _ if self.member(slot).is_some() => self.member(slot).map(Into::into),
            [only] if self.is_plain(only) => Some(self.name(Variable::Register(only))),
            _ => Some(self.words.own(self.outline.spelled(slot))),
        }
    }

    /// Puts the name into the register, unless it was bound there.
    pub(super) fn keep(&self, slot: usize, register: usize, scope: &Scope) -> Option<Statement> {
        let (variable, written) = (Variable::Register(register), &self.outline.slots[slot]);
        let (name, mut value) = (self.name(variable), self.bound_as(slot)?);
        if name == value {
            return None;
        }
        if written.result.is_none() && !self.is_plain(register) {
            value = self.wording.thrower("v", &value);
        }
        if self.flow.registers[register].is_table {
            let (extend, table) = (self.words.own("extend"), self.read(variable, scope));
            value = format!(
                "{extend} {table} ({}) {value}",
                self.in_indices(&written.number)
            );
        }
        Some(if self.graph.stored.contains(&register) {
            Statement::Do(Code::phrase(format!("{name} := {value}")))
        } else {
            Statement::Let(name, Code::phrase(value))
        })
    }

    /// Whether the register is a variable that holds the name itself. A continuation that is a
    /// parameter might need a stand-in, which only a function can have.
    fn is_plain(&self, register: usize) -> bool {
        let held = &self.flow.registers[register];
        let is_function = self.outline.slots[held.slots[0]].result.is_some();
        let mut parameters = self
            .graph
            .nodes
            .iter()
            .flat_map(|node| node.parameters.iter().flatten());
        let is_passed = parameters.any(|it| *it == Variable::Register(register));
        !held.is_table && !self.graph.stored.contains(&register) && (is_function || !is_passed)
    }

    fn register_name(&self, register: usize) -> String {
        let held = &self.flow.registers[register];
        let slots = Vec::from_iter(held.slots.iter().map(|&slot| self.outline.spelled(slot)));
        let prefix = match (held.is_table, self.is_plain(register)) {
            (true, _) => "all_",
            (false, true) => "",
            (false, false) => "saved_",
        };
        // A value of an OCaml module may be in an inner one, or be an operator.
        let name = format!("{prefix}{}", slots.join("_or_"));
        match name
            .chars()
            .all(|c| c.is_alphanumeric() || "_'".contains(c))
        {
            true if !name.starts_with(char::is_uppercase) => name,
            _ => format!("{prefix}function{register}"),
        }
    }
}

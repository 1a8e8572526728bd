//! Reads, makes and sets the shared cells.

use super::Writer;
use crate::model::{Name, Value};
use crate::witness::context::cells::Start;
use crate::witness::context::code::{Block, Code, Statement};
use crate::witness::context::naming::Sort;

impl Writer<'_> {
    /// The block, after binding the names that it uses from the contents of P's action.
    pub(super) fn read_cells(&mut self, turn: usize, mut block: Block) -> Block {
        if !(self.script.disclosed(turn)).any(|name| self.plan.read.contains(&name)) {
            return block;
        }
        for (cell, content) in self.script.turns[turn].heard.heap.iter().rev() {
            if let Some((pattern, stages)) = self.picking(content, &self.plan.read) {
                let subject = Code::atom(self.content(turn, *cell));
                block = stages.before(block).after(pattern.binding(subject));
            }
        }
        block
    }

    /// The block, after making and setting the cells for the move in a turn, or for the assignment.
    pub(super) fn set_cells(&mut self, turn: Option<usize>, block: Block) -> Block {
        let setting = self.script.setting(turn);
        let mut statements = Vec::new();
        for &name in &setting.made {
            let made = self.make(turn, name);
            statements.push(Statement::Let(self.variable(name), made));
            if self.plan.stored.contains(&name) {
                statements.push(self.store(name));
            }
        }
        for &(cell, content) in &setting.writes {
            let owner = self.reach(turn, self.script.owner(cell));
            let target = match self.script.name(cell).sort {
                Sort::Field(label, ..) => format!("{owner}.{label} <-"),
                _ => format!("{owner} :="),
            };
            let content = self.value(turn, content);
            statements.push(Statement::Do(Code::assignment(&target, content)));
        }
        statements.into_iter().rfold(block, Block::after)
    }

    /// An expression for what a cell holds.
    pub(super) fn content(&mut self, turn: usize, cell: Name) -> String {
        let owner = self.reach(Some(turn), self.script.owner(cell));
        match self.script.name(cell).sort {
            Sort::Field(label, ..) => format!("{owner}.{label}"),
            _ => format!("!{owner}"),
        }
    }

    /// A new cell, or a new record with mutable fields.
    fn make(&mut self, turn: Option<usize>, name: Name) -> Code {
        let Some(record @ Value::Record(fields)) = self.script.name(name).first else {
            return Code::apply("ref", self.start(turn, name));
        };
        let mutable = self.script.words.records.mutable(record);
        let part = |(at, value)| match mutable.iter().find(|field| field.0 == at) {
            Some(field) => self.start(turn, field.2),
            None => self.value(turn, value),
        };
        let parts = record.children().enumerate().map(part).collect();
        Code::record(fields.iter().map(|field| &field.0), parts)
    }

    fn start(&mut self, turn: Option<usize>, cell: Name) -> Code {
        let hollow = |writer: &mut Self, name| {
            Code::function(&format!("{}_", writer.label(name)), Code::stop())
        };
        match self.script.setting(turn).starts.get(&cell) {
            Some(Start::Content(content)) => self.value(turn, content),
            Some(Start::Hollow(content)) => self.value_with(turn, content, hollow),
            Some(Start::Any) | None => self.any(Some(self.script.name(cell).argument)),
        }
    }
}

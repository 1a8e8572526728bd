//! Takes apart the values that P gives to O's names.

use super::Writer;
use crate::limits::with_stack;
use crate::model::{Action, Name};
use crate::syntax::{Declaration, Type};
use crate::witness::context::code::{Block, Code, Statement};
use crate::witness::context::pattern::{Pattern, Stages};
use crate::witness::context::script::leaves;

impl<'a> Writer<'a> {
    /// The pattern for the argument of one of O's names, given the code that uses it.
    pub(super) fn parameter(&self, name: Name, mut block: Block) -> (Pattern, Block) {
        let ty = self.script.name(name).argument;
        // The patterns that go inside this one have deep parts of their own, with other names.
        let mut stages = Stages::new(
            format!("{}0", self.script.words.stem),
            &self.script.words.shared_fields,
        );
        let pattern = self.binder(name, ty, &mut 0, &mut block, &mut stages);
        let unused = || Pattern::word(if *ty == Type::Unit { "()" } else { "_" });
        let block = stages.later().rfold(block, |block, (variable, part)| {
            block.after(matching(&part, &variable))
        });
        (pattern.unwrap_or_else(unused), block)
    }

    pub(super) fn stages(&self) -> Stages<'a> {
        Stages::new(
            self.script.words.stem.clone(),
            &self.script.words.shared_fields,
        )
    }

    /// The variable for a leaf of the argument of one of O's names.
    pub(super) fn leaf_variable(&mut self, name: Name, leaf: usize) -> String {
        let argument = self.script.name(name).argument;
        let variable = match argument {
            Type::Tuple(_) => self.own(&format!("x{}", leaf + 1)),
            _ if self.record(argument).is_some() => self.own(&format!("x{}", leaf + 1)),
            _ => self.own("x"),
        };
        self.matched_once.remove(&(name, leaf));
        self.bound.insert((name, leaf), variable.clone());
        variable
    }

    /// The block, after matching a leaf with the pattern. It diverges on other values.
    pub(super) fn match_leaf(
        &mut self,
        (name, leaf): (Name, usize),
        (pattern, stages): (Pattern, Stages),
        mut block: Block,
    ) -> Block {
        let is_first_use = !self.bound.contains_key(&(name, leaf));
        let statement = matching(&pattern, &self.leaf_variable(name, leaf));
        if is_first_use {
            self.matched_once.insert((name, leaf), pattern);
        }
        for (variable, part) in stages.later().rev() {
            block = block.after(matching(&part, &variable));
        }
        block.after(statement)
    }

    /// The block, after binding the functions that it uses from the action's lists and variants.
    pub(super) fn pick_functions(&mut self, heard: &Action, mut block: Block) -> Block {
        if !heard
            .value
            .functions()
            .any(|name| self.picked.contains(name))
        {
            return block;
        }
        for (leaf, value) in leaves(&heard.value).into_iter().enumerate().rev() {
            let variable = |name| {
                let shown = || self.own(self.script.spelling.get(name));
                self.picked.contains(&name).then(shown)
            };
            let mut stages = self.stages();
            if let Some(pattern) = stages.picking(value, &variable) {
                block = self.match_leaf((heard.name, leaf), (pattern, stages), block);
            }
        }
        block
    }

    /// The pattern for the part of the argument that starts at this leaf, if any of it is used.
    fn binder(
        &self,
        name: Name,
        ty: &Type,
        leaf: &mut usize,
        block: &mut Block,
        stages: &mut Stages,
    ) -> Option<Pattern> {
        let mut each = |types: &[Type]| {
            let part = |ty| with_stack(|| self.binder(name, ty, leaf, block, stages));
            types.iter().map(part).collect()
        };
        if let Type::Tuple(types) = ty {
            let parts = each(types);
            return stages.tuple(parts);
        }
        if let Some((names, types)) = self.record(ty) {
            let parts = each(types);
            return stages.record(names.iter(), parts);
        }
        let key = (name, *leaf);
        *leaf += 1;
        let variable = self.bound.get(&key)?;
        // `let x = e in match x with` is better written `match e with`.
        Some(match self.matched_once.get(&key) {
            Some(pattern) if block.drop_first(&matching(pattern, variable)) => pattern.clone(),
            _ => Pattern::word(variable),
        })
    }

    /// The names and the types of the fields, if the type is a record.
    fn record(&self, ty: &Type) -> Option<(&'a [String], &'a [Type])> {
        let (program, Type::Data(id)) = (self.script.program, ty) else {
            return None;
        };
        let instance = program.instance(*id);
        match program.declaration(instance.declaration) {
            Declaration::Record(names) => Some((names, &instance.parts)),
            Declaration::Variant(_) => None,
        }
    }
}

fn matching(pattern: &Pattern, variable: &str) -> Statement {
    pattern.binding(Code::atom(variable))
}

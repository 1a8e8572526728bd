//! Takes apart the values that P gives to O's names.

use rustc_hash::FxHashSet;

use super::Writer;
use crate::limits::with_stack;
use crate::model::{Name, Value};
use crate::syntax::Type;
use crate::witness::context::code::{Block, Code, Statement};
use crate::witness::context::pattern::{Pattern, Stages};
use crate::witness::context::records::record;

impl<'a> Writer<'a> {
    /// The pattern for the argument of one of O's names, given the code that uses it.
    pub(super) fn parameter(&self, name: Name, mut block: Block) -> (Pattern, Block) {
        let ty = self.script.name(name).argument;
        let mut stages = self.outer_stages();
        let pattern = self.binder(name, ty, &mut 0, &mut block, &mut stages);
        let unused = || Pattern::word(if *ty == Type::Unit { "()" } else { "_" });
        (pattern.unwrap_or_else(unused), stages.before(block))
    }

    pub(super) fn stages(&self) -> Stages<'a> {
        Stages::new(self.script.words.stem.clone(), &self.script.words)
    }

    /// The patterns that go inside an argument's have deep parts of their own, with other names.
    fn outer_stages(&self) -> Stages<'a> {
        Stages::new(format!("{}0", self.script.words.stem), &self.script.words)
    }

    /// Lets each value of the module in the hole that is one leaf go by its own name, after this
    /// prefix.
    pub(super) fn name_members(&mut self, module: &str) {
        let mut leaf = 0;
        for (label, ty) in self.module_values() {
            if self.parts(ty).is_none() {
                self.members.insert(leaf, format!("{module}{label}"));
            }
            leaf += self.leaf_count(ty);
        }
    }

    /// The block, after taking apart the module's other values that it uses.
    pub(super) fn open_members(&self, module: &str, mut block: Block) -> Block {
        let mut leaf = 0;
        for (label, ty) in self.module_values() {
            let mut stages = self.outer_stages();
            if let Some(pattern) = self.binder(Name(0), ty, &mut leaf, &mut block, &mut stages) {
                let value = Code::atom(format!("{module}{label}"));
                block = stages.before(block).after(pattern.binding(value));
            }
        }
        block
    }

    pub(super) fn member(&self, name: Name, leaf: usize) -> Option<String> {
        self.members.get(&leaf).filter(|_| name == Name(0)).cloned()
    }

    fn module_values(&self) -> impl Iterator<Item = (&'a String, &'a Type)> + use<'a> {
        let (labels, types) =
            record(self.script.program, &self.script.program.ty).unwrap_or_default();
        labels.iter().zip(types)
    }

    /// The variable for a leaf of the argument of one of O's names.
    pub(super) fn leaf_variable(&mut self, name: Name, leaf: usize) -> String {
        if let Some(member) = self.member(name, leaf) {
            return member;
        }
        let variable = match self.parts(self.script.name(name).argument) {
            Some(_) => self.own(&format!("x{}", leaf + 1)),
            None => self.own("x"),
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
        block: Block,
    ) -> Block {
        let is_first_use = !self.bound.contains_key(&(name, leaf));
        let statement = matching(&pattern, &self.leaf_variable(name, leaf));
        if is_first_use {
            self.matched_once.insert((name, leaf), pattern);
        }
        stages.before(block).after(statement)
    }

    /// The block, after binding the names that it uses from the leaves of the turn's action.
    pub(super) fn pick_names(&mut self, turn: usize, mut block: Block) -> Block {
        if !(self.script.disclosed(turn)).any(|name| self.picked.contains(&name)) {
            return block;
        }
        let turn = &self.script.turns[turn];
        for (leaf, value) in turn.leaves.iter().enumerate().rev() {
            if let Some(pattern) = self.picking(value, &self.picked) {
                block = self.match_leaf((turn.receiver, leaf), pattern, block);
            }
        }
        block
    }

    /// The pattern for those of the wanted names that first appear in this value.
    pub(super) fn picking(
        &self,
        value: &Value,
        wanted: &FxHashSet<Name>,
    ) -> Option<(Pattern, Stages<'a>)> {
        let variable = |name, part: &Value| {
            let is_first = (self.script.name(name).first).is_some_and(|it| std::ptr::eq(it, part));
            (is_first && wanted.contains(&name)).then(|| self.script.variable(name))
        };
        let mut stages = self.stages();
        Some((stages.picking(value, &variable)?, stages))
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
        if let Some((names, types)) = record(self.script.program, ty) {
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

    /// The types directly inside this one, unless its values are leaves.
    fn parts<'t>(&self, ty: &'t Type) -> Option<&'t [Type]>
    where
        'a: 't,
    {
        match ty {
            Type::Tuple(types) => Some(types),
            _ => Some(record(self.script.program, ty)?.1),
        }
    }

    fn leaf_count(&self, ty: &Type) -> usize {
        let count = |ty| with_stack(|| self.leaf_count(ty));
        (self.parts(ty)).map_or(1, |types| types.iter().map(count).sum())
    }
}

fn matching(pattern: &Pattern, variable: &str) -> Statement {
    pattern.binding(Code::atom(variable))
}

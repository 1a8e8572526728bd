//! What the code of a slot does with P's action: it chooses a branch, checks the action if this is
//! the parting, and keeps the names that O will use.

use std::collections::BTreeSet;
use std::fmt::Display;

use dashu_int::IBig;

use super::{Scope, Writer};
use crate::limits::with_stack;
use crate::model::folded::{FoldedAction, instance};
use crate::model::{Formula, Kind, Name, Value};
use crate::witness::context::code::{Block, Code};
use crate::witness::context::looping::clock::{Branch, Choice};
use crate::witness::context::looping::flow::add_indices;
use crate::witness::context::looping::graph::{Node, Variable};
use crate::witness::context::pattern::{Pattern, Stages};

impl<'a> Writer<'a> {
    /// The code for a choice among these nodes, and the pattern for the argument if it uses that.
    pub(super) fn hear(
        &self,
        choice: &Choice,
        nodes: &[usize],
        scope: &Scope,
    ) -> (Option<Pattern>, Block) {
        if let Choice::Branch(branch) = choice
            && branch.heard.is_some_and(|site| !self.is_checked(site))
        {
            return self.take(*branch, &self.graph.nodes[nodes[0]], scope);
        }
        let block = self.choose(choice, &mut nodes.iter().copied(), scope);
        let mut heard = choice
            .branches()
            .into_iter()
            .filter_map(|branch| branch.heard);
        let is_used = heard.any(|site| self.outline.sites[site].value != Value::Unit);
        (is_used.then(|| Pattern::word(&self.argument())), block)
    }

    fn argument(&self) -> String {
        self.words.own("x")
    }

    fn choose(
        &self,
        choice: &Choice,
        nodes: &mut impl Iterator<Item = usize>,
        scope: &Scope,
    ) -> Block {
        let (formula, bound, parts) = match choice {
            Choice::Below(formula, bound, parts) => (self.on_clock(formula), bound, parts),
            Choice::Branch(branch) => {
                let Some(node) = nodes.next() else {
                    return super::diverge();
                };
                let (pattern, mut block) = self.take(*branch, &self.graph.nodes[node], scope);
                if let Some(pattern) = pattern {
                    block = block.after(pattern.binding(Code::atom(self.argument())));
                }
                let is_checked = branch.heard.is_some_and(|site| self.is_checked(site));
                return if is_checked {
                    self.check(block, scope)
                } else {
                    block
                };
            }
        };
        let [early, late] = parts
            .each_ref()
            .map(|it| with_stack(|| self.choose(it, nodes, scope).into_code()));
        if early.is_unit() {
            Code::conditional(&format!("{formula} >= {bound}"), late, early).into()
        } else {
            Code::conditional(&format!("{formula} < {bound}"), early, late).into()
        }
    }

    /// Whether the other term comes to the same slot at this site.
    fn is_checked(&self, site: usize) -> bool {
        let links = self.flow.links;
        let is_same = links
            .stray
            .as_ref()
            .is_some_and(|stray| stray.0 == links.parting.0);
        site == self.outline.parting && is_same
    }

    /// The block, after diverging if this is the other term's action.
    fn check(&self, block: Block, scope: &Scope) -> Block {
        let (outline, x) = (self.outline, self.argument());
        let unless = |block: Block, tests| block.after(self.wording.check(tests));
        let equal = |a: &str, b: &dyn Display| ["=", "<>"].map(|op| format!("{a} {op} {b}"));
        if let Some(site) = (self.flow.confused_slot()).and_then(|slot| outline.slots[slot].site) {
            let birth = self.graph.clock.at(site, &self.flow.links.parting.1);
            return unless(block, equal(&self.read(Variable::Birth, scope), &birth));
        }
        let own = outline.sites[outline.parting].action;
        // Where only one term raises, the handler around the call has told them apart.
        let raises = |action: &FoldedAction| action.kind == Kind::Raise;
        let other = (outline.folded.instead.as_ref()).filter(|other| raises(other) == raises(own));
        let value = |action| {
            let value = instance(action, &[], |_| Some(Name(0)))?.value;
            Some(self.as_heard(outline.parting, value))
        };
        let Some((own, other)) = value(own).zip(other.and_then(value)) else {
            return block;
        };
        match &own {
            Value::Bool(true) => unless(block, [x.clone(), format!("not {x}")]),
            Value::Bool(false) => unless(block, [format!("not {x}"), x]),
            Value::Int(n) => unless(block, equal(&x, n)),
            _ => {
                let mut stages = self.stages();
                let pattern = stages.telling(&own, &other);
                let block = stages.before(block);
                (pattern.into_iter())
                    .fold(block, |block, it| block.after(it.binding(Code::atom(&x))))
            }
        }
    }

    /// The branch without its check, and the pattern that picks P's functions out of the argument.
    fn take(&self, branch: Branch, node: &Node, scope: &Scope) -> (Option<Pattern>, Block) {
        let inside = scope | &node.binds;
        let mut block = self.define(node, &inside, self.next(node.children[0], &inside));
        let Some(at) = branch.heard else {
            return (None, block);
        };
        let (site, registers) = (&self.outline.sites[at], &self.flow.registers);
        let (mut known, mut keeping, mut depths) = (scope.clone(), Vec::new(), BTreeSet::new());
        for slot in site.slots.clone() {
            for register in registers.taking(slot) {
                keeping.extend(self.keep(slot, register, &known));
                known.insert(Variable::Register(register));
                if registers[register].is_table {
                    add_indices(&self.outline.slots[slot].number, &mut depths);
                }
            }
        }
        block = keeping.into_iter().rfold(block, Block::after);
        block = self.tell_indices(at, depths.into_iter().collect(), block);
        if let Some(cont) = site.cont().and_then(|slot| self.bound_as(slot)) {
            block = Code::apply("callcc", Code::function(&cont, block.into_code())).into();
        }
        let any_integer = |_: &Formula| IBig::ZERO;
        let shape = (site.value).map(
            bool::clone,
            any_integer,
            |&slot| Name(slot as u32),
            Clone::clone,
        );
        let mut stages = self.stages();
        let pattern = stages.picking(&self.as_heard(at, shape), &|name, _| {
            let slot = name.0 as usize;
            self.bound_as(slot).filter(|_| self.member(slot).is_none())
        });
        (pattern, stages.before(block))
    }

    /// The value of P's action at a site as the code gets it: a module's as a tuple.
    fn as_heard(&self, site: usize, value: Value) -> Value {
        let is_initial = self.flow.links.sites[site].targets.contains_key(&0);
        match value {
            Value::Record(_) if is_initial && self.outline.program.is_module => {
                Value::Tuple(value.children().cloned().collect())
            }
            _ => value,
        }
    }

    fn stages(&self) -> Stages<'a> {
        Stages::new(self.words.stem.clone(), self.words)
    }
}

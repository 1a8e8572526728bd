//! Rejects the other term's action where no pattern for the action's value can.

use super::Writer;
use crate::model::{Name, Value};
use crate::syntax::{Semantics, Type};
use crate::witness::context::code::{Block, Code};
use crate::witness::context::difference::{Difference, Place, Sign};
use crate::witness::context::naming::Sort;

impl Writer<'_> {
    /// The block, after diverging if the action is the other term's.
    pub(super) fn check(&mut self, turn: usize, difference: &Difference, block: Block) -> Block {
        let x = match difference.place {
            Place::Leaf(leaf) => self.leaf_variable(self.script.turns[turn].receiver, leaf),
            Place::Content(cell) => self.content(turn, cell),
        };
        let (own, other, mut stages) = (difference.own, difference.other, self.stages());
        let (pattern, rest) = match (difference.sign, own) {
            (Sign::Fits, Value::Bool(_) | Value::Int(_) | Value::String(_)) => {
                let tests = super::branches::comparison(x, own);
                (None, block.after(self.wording.check(tests)))
            }
            (Sign::Fits, _) => (stages.telling(own, other).zip(Some(x)), block),
            (Sign::Misfits, _) => {
                let test = stages.telling(other, own).map(|it| stages.test(x, it));
                let check = |fits| self.wording.check([format!("not {fits}"), fits]);
                return test.into_iter().map(check).fold(block, Block::after);
            }
            (Sign::Is(part, known) | Sign::IsNot(part, known), _) => {
                let is_whole = std::ptr::eq(part, own);
                let y = if is_whole { x.clone() } else { self.own("y") };
                let [same, distinct] = self.identity(turn, &y, known);
                let is_due = matches!(difference.sign, Sign::Is(..));
                let stop = self.wording.check(if is_due {
                    [same, distinct]
                } else {
                    [distinct, same]
                });
                let variable = |_, it: &Value| std::ptr::eq(it, part).then(|| y.clone());
                let pattern = stages.picking(own, &variable).filter(|_| !is_whole);
                (pattern.zip(Some(x)), block.after(stop))
            }
        };
        match pattern {
            Some((pattern, x)) => stages.before(rest).after(pattern.binding(Code::atom(x))),
            None => rest,
        }
    }

    /// The test that `y` is this cell or this record, and its negation.
    fn identity(&mut self, turn: usize, y: &str, known: Name) -> [String; 2] {
        let (script, other) = (self.script, self.reach(Some(turn), known));
        let named = script.name(known);
        let (Sort::Field(_, _, ty), Some(record)) = (named.sort, named.first) else {
            return ["==", "!="].map(|op| format!("{y} {op} {other}"));
        };
        if self.wording.is_ocaml() {
            return ["==", "!="].map(|op| format!("{y} {op} {other}"));
        }
        // `=` is a type error on a record with a function, and OCaml's looks inside the fields. But a
        // write to one record shows in the other.
        let is_comparable =
            script.program.is_ground(ty) && script.program.semantics == Semantics::Paper;
        let probe = |(_, label, cell): (_, &str, Name)| {
            let (mine, theirs) = (format!("{y}.{label}"), format!("{other}.{label}"));
            let unlike = match script.name(cell).argument {
                Type::Int => format!("{theirs} + 1"),
                Type::Bool => format!("not {theirs}"),
                Type::String => format!("(if {theirs} = \"\" then \"a\" else \"\")"),
                _ => return None,
            };
            let [old, same] = ["old", "same"].map(|word| self.own(word));
            Some(format!(
                "(let {old} = {mine} in {mine} <- {unlike}; \
                 let {same} = ({mine} = {theirs}) in {mine} <- {old}; {same})"
            ))
        };
        let fields = script.words.records.mutable(record);
        match fields.into_iter().find_map(probe) {
            Some(test) if !is_comparable => [test.clone(), format!("not {test}")],
            _ => ["=", "<>"].map(|op| format!("{y} {op} {other}")),
        }
    }
}

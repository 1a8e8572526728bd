//! Rejects the other term's action where no pattern for the action's value can.

use super::Writer;
use crate::model::{Name, Value};
use crate::syntax::Type;
use crate::witness::context::code::{Block, Code, Statement};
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
                let [_, fails] = super::branches::comparison(x, own);
                (None, block.after(Statement::diverge_if(&fails)))
            }
            (Sign::Fits, _) => (stages.telling(own, other).zip(Some(x)), block),
            (Sign::Misfits, _) => {
                let test = stages.telling(other, own).map(|it| stages.test(x, it));
                return (test.iter())
                    .fold(block, |block, it| block.after(Statement::diverge_if(it)));
            }
            (Sign::Is(part, known) | Sign::IsNot(part, known), _) => {
                let is_whole = std::ptr::eq(part, own);
                let y = if is_whole { x.clone() } else { self.own("y") };
                let [same, distinct] = self.identity(turn, &y, known);
                let is_due = matches!(difference.sign, Sign::Is(..));
                let stop = Statement::diverge_if(if is_due { &distinct } else { &same });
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
        // `=` is a type error on a record with a function, but a write to one shows in the other.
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
            Some(test) if !script.program.is_ground(ty) => [test.clone(), format!("not {test}")],
            _ => ["=", "<>"].map(|op| format!("{y} {op} {other}")),
        }
    }
}

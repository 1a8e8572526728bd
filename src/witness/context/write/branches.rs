//! Writes the tests by which the code for one of O's names chooses what to do.

use super::Writer;
use crate::limits::with_stack;
use crate::model::{Name, Observe, Value};
use crate::witness::context::code::{Block, Code};
use crate::witness::context::pattern::{Pattern, Stages};
use crate::witness::context::reaction::{Reaction, Test};

impl<'a> Writer<'a> {
    /// The code for one of O's names, whose visits this counter numbers.
    pub(super) fn react(&mut self, name: Name, reaction: &Reaction, counter: &str) -> Block {
        let returns = self.script.returns(name);
        // A program that ends has not called `err`.
        let may_end = returns.is_none() && self.script.observe == Observe::Err;
        let (test, yes, no) = match reaction {
            // Each turn is written inside the one before.
            Reaction::Play(visit) => return with_stack(|| self.turn(visit.turn)),
            Reaction::Reject if !may_end => return Code::stop().into(),
            Reaction::Reject | Reaction::Idle => return self.any(returns).into(),
            Reaction::If(test, yes, no) => (test, &**yes, &**no),
        };
        let rejects = |branch: &Reaction| matches!(branch, Reaction::Reject) && !may_end;
        if let Some((leaf, pattern)) = self.as_pattern(test).filter(|_| rejects(no)) {
            let rest = self.react(name, yes, counter);
            return self.match_leaf((name, leaf), pattern, rest);
        }
        if let Some(code) = self.by_arms(name, reaction, counter) {
            return code.into();
        }
        let [holds, fails] = self.condition(name, test, counter);
        if rejects(no) {
            return (self.react(name, yes, counter)).after(self.wording.check([holds, fails]));
        }
        if rejects(yes) {
            return (self.react(name, no, counter)).after(self.wording.check([fails, holds]));
        }
        let [yes, no] = [yes, no].map(|branch| self.branch(name, branch, counter));
        if yes.is_unit() {
            Code::conditional(&fails, no, yes).into()
        } else {
            Code::conditional(&holds, yes, no).into()
        }
    }

    fn branch(&mut self, name: Name, reaction: &Reaction, counter: &str) -> Code {
        let block = self.react(name, reaction, counter);
        self.close(block)
    }

    /// A `match`, if the reaction starts by trying patterns that need no stages.
    fn by_arms(&mut self, name: Name, mut reaction: &Reaction, counter: &str) -> Option<Code> {
        let (mut subject, mut arms) = (None, Vec::new());
        while let Reaction::If(test, yes, no) = reaction
            && let Some((leaf, (pattern, stages))) = self.as_pattern(test)
            && stages.later().next().is_none()
            && *subject.get_or_insert(leaf) == leaf
        {
            arms.push((pattern.text, self.branch(name, yes, counter)));
            reaction = no;
        }
        let variable = self.leaf_variable(name, subject?);
        let otherwise = self.branch(name, reaction, counter);
        Some(Code::matching(Code::atom(variable), arms, otherwise))
    }

    /// A test of a list, a variant or a record, as a leaf and its pattern. `=` would not do: it is a type
    /// error wherever the type allows a function.
    fn as_pattern(&self, test: &Test) -> Option<(usize, (Pattern, Stages<'a>))> {
        let Test::Leaf(
            leaf,
            own @ (Value::List(..) | Value::Variant(..) | Value::Record(_)),
            other,
        ) = *test
        else {
            return None;
        };
        let mut stages = self.stages();
        let pattern = match other {
            Some(other) => stages.telling(own, other)?,
            None => Pattern::exactly(own),
        };
        Some((leaf, (pattern, stages)))
    }

    /// The test as a boolean expression, and its negation.
    fn condition(&mut self, name: Name, test: &Test, counter: &str) -> [String; 2] {
        let (x, own) = match *test {
            Test::Count(n) => return ["=", "<>"].map(|op| format!("!{counter} {op} {n}")),
            Test::CountAtMost(n) => return ["<=", ">"].map(|op| format!("!{counter} {op} {n}")),
            Test::Parted => return ["!", "not !"].map(|op| format!("{op}{}", self.own("seen"))),
            Test::Leaf(leaf, own, _) => (self.leaf_variable(name, leaf), own),
        };
        if let Some((_, (pattern, stages))) = self.as_pattern(test) {
            let holds = stages.test(x, pattern);
            let fails = format!("not {holds}");
            return [holds, fails];
        }
        comparison(x, own)
    }
}

/// The test that `x` is this constant, and its negation.
pub fn comparison(x: String, constant: &Value) -> [String; 2] {
    match constant {
        Value::Bool(true) => [x.clone(), format!("not {x}")],
        Value::Bool(false) => [format!("not {x}"), x],
        _ => ["=", "<>"].map(|op| format!("{x} {op} {constant}")),
    }
}

//! Turns patterns into tests. Arms and alternatives are tried one after another, so the code is no
//! larger than the patterns.

use rustc_hash::FxHashMap;

use super::compile::{Builder, Target};
use super::instruction::{Instr, Operand, Reg};
use crate::limits::with_stack;
use crate::logic::Constructor;
use crate::syntax::{Arm, BinaryOp, ExprId, Pattern, UnaryOp, VarId};

/// One pattern on its way to code.
#[derive(Default)]
struct Attempt {
    /// The jumps that are taken if it does not match.
    failures: Vec<usize>,
    /// Where the alternatives around this point all put their variables.
    shared: FxHashMap<VarId, Reg>,
}

impl Builder<'_> {
    pub fn matching(&mut self, subject: ExprId, arms: &[Arm], target: Target) {
        let (subject, mut done) = (self.in_register(subject), Vec::new());
        for arm in arms {
            let mut attempt = Attempt::default();
            self.scoped(|this| {
                this.bind_arm(&arm.pattern, subject, &mut attempt);
                attempt
                    .failures
                    .extend(arm.guard.map(|guard| this.branch(guard)));
                this.expr(arm.body, target);
            });
            done.extend(target.map(|_| self.jump(Instr::Jump(0))));
            self.land(attempt.failures);
        }
        self.instrs.push(Instr::Diverge);
        self.land(done);
    }

    /// Binds the pattern of a `let` or a parameter.
    pub fn bind_or_diverge(&mut self, pattern: &Pattern, reg: Reg) {
        let mut attempt = Attempt::default();
        self.bind(pattern, reg, &mut attempt);
        if !attempt.failures.is_empty() {
            let matched = self.jump(Instr::Jump(0));
            self.land(attempt.failures);
            self.instrs.push(Instr::Diverge);
            self.land([matched]);
        }
    }

    /// An arm's own alternatives are no more paths than so many arms, and plain tests are quicker
    /// to decide than a disjunction.
    fn bind_arm(&mut self, pattern: &Pattern, reg: Reg, attempt: &mut Attempt) {
        match pattern.parts() {
            alternatives @ [first, ..]
                if matches!(pattern, Pattern::Or(_)) && constructor(first).is_some() =>
            {
                self.bind_any(alternatives, reg, attempt);
            }
            _ => self.bind(pattern, reg, attempt),
        }
    }

    fn bind(&mut self, pattern: &Pattern, reg: Reg, attempt: &mut Attempt) {
        with_stack(|| match pattern {
            Pattern::Ignore => {}
            Pattern::Var(var) => self.bind_variable(*var, reg, attempt),
            Pattern::As(inner, var) => {
                self.bind_variable(*var, reg, attempt);
                self.bind(inner, reg, attempt);
            }
            Pattern::Bool(_) | Pattern::Int(_) | Pattern::String(_) => {
                self.require(pattern, reg, attempt)
            }
            // As one condition, or-patterns side by side do not multiply the paths.
            Pattern::Or(_) if is_condition(pattern) => self.require(pattern, reg, attempt),
            Pattern::Tuple(parts) => {
                let is_used = |(_, part): &(usize, &Pattern)| !matches!(part, Pattern::Ignore);
                for (at, part) in parts.iter().enumerate().filter(is_used) {
                    let component = self.project(reg, at);
                    self.bind(part, component, attempt);
                }
            }
            Pattern::Content(inner) => {
                let content = self.register();
                self.instrs
                    .push(Instr::Unary(content, UnaryOp::Deref, Operand::Reg(reg)));
                self.bind(inner, content, attempt);
            }
            Pattern::Nil => self.bind_fields(reg, Constructor::NIL, &[], attempt),
            Pattern::Cons(parts) => self.bind_fields(reg, Constructor::CONS, &**parts, attempt),
            Pattern::Variant(constructor, argument) => {
                let arity = self.program.constructor(*constructor).arity;
                self.bind_variant(reg, constructor.number, arity, argument.as_deref(), attempt);
            }
            Pattern::Or(alternatives) => self.bind_any(alternatives, reg, attempt),
            Pattern::Exception(identity, inner) => {
                let (identity, to) = (self.variable(*identity), self.register());
                attempt.failures.push(self.jump(Instr::MatchLocal {
                    subject: Operand::Reg(reg),
                    identity,
                    to,
                    otherwise: 0,
                }));
                self.bind(inner, to, attempt);
            }
        });
    }

    fn bind_variable(&mut self, var: VarId, reg: Reg, attempt: &Attempt) {
        match attempt.shared.get(&var) {
            Some(&to) => self.instrs.push(Instr::Move(to, Operand::Reg(reg))),
            None => self.define(var, reg),
        }
    }

    fn require(&mut self, pattern: &Pattern, reg: Reg, attempt: &mut Attempt) {
        let holds = self.register();
        self.any_condition(std::slice::from_ref(pattern), reg, holds);
        attempt.failures.push(self.jump(Instr::Branch {
            test: Operand::Reg(holds),
            otherwise: 0,
        }));
    }

    /// Computes whether any of the patterns matches. Each must pass [`is_condition`].
    fn any_condition(&mut self, patterns: &[Pattern], reg: Reg, to: Reg) {
        let subject = Operand::Reg(reg);
        self.scoped(|this| {
            let instr = match patterns {
                [Pattern::Or(alternatives)] => return this.any_condition(alternatives, reg, to),
                [only] => match (constant(only), constructor(only)) {
                    (Some(constant), _) => Instr::Binary(to, BinaryOp::Equal, [subject, constant]),
                    (None, Some(number)) => Instr::Is(to, subject, number),
                    (None, None) => unreachable!("the pattern is a condition"),
                },
                // Halving keeps the conditions that are built on the way few and short.
                _ => {
                    let ((first, second), other) =
                        (patterns.split_at(patterns.len() / 2), this.register());
                    this.any_condition(first, reg, to);
                    this.any_condition(second, reg, other);
                    Instr::Binary(to, BinaryOp::Or, [to, other].map(Operand::Reg))
                }
            };
            this.instrs.push(instr);
        });
    }

    fn bind_variant(
        &mut self,
        reg: Reg,
        constructor: u32,
        arity: usize,
        argument: Option<&Pattern>,
        attempt: &mut Attempt,
    ) {
        match argument {
            None | Some(Pattern::Ignore) => self.bind_fields(reg, constructor, &[], attempt),
            Some(only) if arity == 1 => {
                self.bind_fields(reg, constructor, std::slice::from_ref(only), attempt)
            }
            Some(Pattern::Tuple(parts)) => self.bind_fields(reg, constructor, parts, attempt),
            Some(whole) => {
                let (fields, tuple) = (
                    self.take_apart(reg, constructor, arity, attempt),
                    self.register(),
                );
                self.instrs
                    .push(Instr::Tuple(tuple, fields.map(Operand::Reg).collect()));
                self.bind(whole, tuple, attempt);
            }
        }
    }

    fn bind_fields(
        &mut self,
        reg: Reg,
        constructor: u32,
        parts: &[Pattern],
        attempt: &mut Attempt,
    ) {
        let fields = self.take_apart(reg, constructor, parts.len(), attempt);
        for (part, field) in parts.iter().zip(fields) {
            self.bind(part, field, attempt);
        }
    }

    /// Tests for a constructor, and returns the registers of its first fields.
    fn take_apart(
        &mut self,
        reg: Reg,
        constructor: u32,
        count: usize,
        attempt: &mut Attempt,
    ) -> std::ops::Range<Reg> {
        let first = self.next;
        for _ in 0..count {
            self.register();
        }
        attempt.failures.push(self.jump(Instr::Match {
            subject: Operand::Reg(reg),
            constructor,
            fields: first..self.next,
            otherwise: 0,
        }));
        first..self.next
    }

    fn bind_any(&mut self, alternatives: &[Pattern], reg: Reg, attempt: &mut Attempt) {
        let mut own = Vec::new();
        for var in alternatives.first().into_iter().flat_map(variables) {
            attempt.shared.entry(var).or_insert_with(|| {
                own.push(var);
                self.register()
            });
        }
        let (outer, mut matched) = (std::mem::take(&mut attempt.failures), Vec::new());
        for alternative in alternatives {
            self.land(std::mem::take(&mut attempt.failures));
            self.scoped(|this| this.bind(alternative, reg, attempt));
            matched.push(self.jump(Instr::Jump(0)));
        }
        attempt.failures.extend(outer);
        self.land(matched);
        for var in own {
            self.define(var, attempt.shared[&var]);
        }
    }
}

fn constant(pattern: &Pattern) -> Option<Operand> {
    if let Pattern::Bool(truth) = pattern {
        Some(Operand::Bool(*truth))
    } else if let Pattern::Int(n) = pattern {
        Some(Operand::Int(n.clone()))
    } else if let Pattern::String(text) = pattern {
        Some(Operand::String(text.clone()))
    } else {
        None
    }
}

/// The number of the constructor that a pattern starts with.
fn constructor(pattern: &Pattern) -> Option<u32> {
    if let Pattern::Variant(constructor, _) = pattern {
        return Some(constructor.number);
    }
    let of_list =
        [Constructor::NIL, Constructor::CONS][usize::from(matches!(pattern, Pattern::Cons(_)))];
    matches!(pattern, Pattern::Nil | Pattern::Cons(_)).then_some(of_list)
}

/// Whether the pattern binds nothing and looks at no field.
fn is_condition(pattern: &Pattern) -> bool {
    if let Pattern::Or(alternatives) = pattern {
        return !alternatives.is_empty() && alternatives.iter().all(is_condition);
    }
    let ignores_fields = pattern
        .parts()
        .iter()
        .all(|part| matches!(part, Pattern::Ignore));
    constant(pattern).is_some() || constructor(pattern).is_some() && ignores_fields
}

/// The variables that a pattern binds.
fn variables(pattern: &Pattern) -> Vec<VarId> {
    let (mut found, mut waiting) = (Vec::new(), vec![pattern]);
    while let Some(pattern) = waiting.pop() {
        if let Pattern::Var(var) | Pattern::As(_, var) = pattern {
            found.push(*var);
        }
        // Every alternative binds the same ones.
        let wanted = if let Pattern::Or(_) = pattern {
            1
        } else {
            usize::MAX
        };
        waiting.extend(pattern.parts().iter().take(wanted));
    }
    found
}

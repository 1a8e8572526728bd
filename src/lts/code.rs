//! The terms as register code. A closure or a continuation is then a place in the code with a row
//! of values, which is easy to compare and to generalise.

use std::sync::OnceLock;

use dashu_int::IBig;
use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::TypeId;
use super::boundary::Boundary;
use crate::model::Side;
use crate::syntax::{BinaryOp, UnaryOp};

pub(super) type Reg = u32;

#[derive(Clone, Debug)]
pub(super) enum Operand {
    Reg(Reg),
    /// Captured values fill the registers from the far end.
    Captured(u32),
    Unit,
    /// With its type, unless that is no boundary type.
    Nil(Option<TypeId>),
    Bool(bool),
    Int(IBig),
}

/// Jumps only go forwards.
#[derive(Debug)]
pub(super) enum Instr {
    Move(Reg, Operand),
    Unary(Reg, UnaryOp, Operand),
    Binary(Reg, BinaryOp, [Operand; 2]),
    Tuple(Reg, Vec<Operand>),
    Closure(Reg, u32, Vec<Operand>),
    Branch {
        test: Operand,
        otherwise: u32,
    },
    /// Puts the head and the tail in `parts` and the register after it.
    Match {
        list: Operand,
        parts: Reg,
        otherwise: u32,
    },
    Jump(u32),
    /// Without `to`, a tail call or a throw. Without `argument`, a callcc.
    Call {
        to: Option<Reg>,
        function: Operand,
        argument: Option<Operand>,
    },
    Return(Operand),
    Diverge,
}

/// A source variable that a register holds over a range of instructions.
#[derive(Debug)]
pub(super) struct Binding {
    pub name: String,
    pub reg: Reg,
    pub scope: std::ops::Range<u32>,
}

/// On entry, register 0 holds the closure and register 1 its argument.
#[derive(Debug)]
pub(super) struct Function {
    pub side: Side,
    pub name: Option<String>,
    pub code: std::ops::Range<u32>,
    /// Including those for captured values.
    pub registers: usize,
    pub captured: Vec<String>,
    pub bindings: Vec<Binding>,
    /// For each call, the registers that are read after it returns.
    pub live: OnceLock<FxHashMap<u32, FixedBitSet>>,
}

/// One or two terms, compiled. Unlike their symbolic values, it can pass between threads.
#[derive(Debug, Default)]
pub struct Code {
    pub(super) instrs: Vec<Instr>,
    /// In the order of their code.
    pub(super) functions: Vec<Function>,
    /// Each term as a function of the tuple of its free variables.
    pub(super) terms: Vec<u32>,
    pub boundary: Boundary,
    pub free: Vec<TypeId>,
    /// `None` if the boundary has a type that the LTS has no rules for. The terms are then stuck.
    pub(super) ty: Option<TypeId>,
    pub uses_callcc: bool,
}

impl Code {
    pub fn is_pair(&self) -> bool {
        self.terms.len() > 1
    }

    fn function_at(&self, place: u32) -> &Function {
        &self.functions[self.function_number(place) as usize]
    }

    /// The function that an instruction belongs to.
    pub fn function_number(&self, place: u32) -> u32 {
        self.functions
            .partition_point(|function| function.code.end <= place) as u32
    }

    /// The registers that the frame of the call at `place` still needs.
    pub(super) fn live(&self, place: u32) -> &FixedBitSet {
        let function = self.function_at(place);
        &function.live.get_or_init(|| self.liveness(function))[&place]
    }

    fn liveness(&self, function: &Function) -> FxHashMap<u32, FixedBitSet> {
        let none = FixedBitSet::with_capacity(function.registers);
        let targets = function
            .code
            .clone()
            .filter_map(|place| self.instrs[place as usize].target());
        let mut at_target: FxHashMap<u32, FixedBitSet> =
            targets.map(|place| (place, none.clone())).collect();
        let mut after_call = FxHashMap::default();
        let mut live = none.clone();
        for place in function.code.clone().rev() {
            let instr = &self.instrs[place as usize];
            for reg in instr.written() {
                live.set(reg as usize, false);
            }
            if !instr.may_go_on() {
                live.clear();
            }
            if let Some(target) = instr.target() {
                live.union_with(&at_target[&target]);
            }
            if let Instr::Call { to: Some(_), .. } = instr {
                after_call.insert(place, live.clone());
            }
            for operand in instr.read() {
                match *operand {
                    Operand::Reg(reg) => live.insert(reg as usize),
                    Operand::Captured(at) => live.insert(function.registers - 1 - at as usize),
                    Operand::Unit | Operand::Nil(_) | Operand::Bool(_) | Operand::Int(_) => {}
                }
            }
            if let Some(target) = at_target.get_mut(&place) {
                *target = live.clone();
            }
        }
        after_call
    }

    /// Whether any function has a name to call itself by.
    pub fn names_a_function(&self) -> bool {
        self.functions
            .iter()
            .any(|function| function.name.is_some())
    }

    pub fn side_of(&self, function: u32) -> Side {
        self.functions[function as usize].side
    }

    pub fn function_name(&self, function: u32) -> Option<&str> {
        self.functions[function as usize].name.as_deref()
    }

    pub fn captured_name(&self, function: u32, at: usize) -> &str {
        &self.functions[function as usize].captured[at]
    }

    /// The variable in a register, at an instruction.
    pub fn register_name(&self, place: u32, reg: usize) -> Option<&str> {
        let function = self.function_at(place);
        let captured = function
            .captured
            .get(function.registers.checked_sub(reg + 1)?);
        let bound = || {
            function
                .bindings
                .iter()
                .find(|b| b.reg as usize == reg && b.scope.contains(&place))
        };
        captured
            .or_else(|| bound().map(|binding| &binding.name))
            .map(String::as_str)
    }

    /// The variable that a function binds to its argument, or to one component of it.
    pub fn parameter_name(&self, function: u32, component: Option<usize>) -> Option<&str> {
        let code = self.functions[function as usize].code.clone();
        let Some(component) = component else {
            return self.register_name(code.start, 1);
        };
        let projects = |&place: &u32| matches!(self.instrs[place as usize], Instr::Unary(_, UnaryOp::Project(at), Operand::Reg(1)) if at == component);
        code.filter(projects)
            .find_map(|place| self.result_name(place))
    }

    /// The variable that is bound to the result of an instruction.
    pub fn result_name(&self, place: u32) -> Option<&str> {
        let reg = self.instrs.get(place as usize)?.written().next()?;
        self.register_name(place + 1, reg as usize)
    }
}

impl Instr {
    /// Where it may jump to.
    fn target(&self) -> Option<u32> {
        let (Self::Jump(to)
        | Self::Branch { otherwise: to, .. }
        | Self::Match { otherwise: to, .. }) = self
        else {
            return None;
        };
        Some(*to)
    }

    /// Whether the next instruction can come after it.
    fn may_go_on(&self) -> bool {
        !matches!(
            self,
            Self::Jump(_) | Self::Call { to: None, .. } | Self::Return(_) | Self::Diverge
        )
    }

    fn written(&self) -> std::ops::Range<Reg> {
        match *self {
            Self::Move(to, _)
            | Self::Unary(to, ..)
            | Self::Binary(to, ..)
            | Self::Tuple(to, _)
            | Self::Closure(to, ..)
            | Self::Call { to: Some(to), .. } => to..to + 1,
            Self::Match { parts, .. } => parts..parts + 2,
            Self::Branch { .. }
            | Self::Jump(_)
            | Self::Call { to: None, .. }
            | Self::Return(_)
            | Self::Diverge => 0..0,
        }
    }

    fn read(&self) -> Vec<&Operand> {
        match self {
            Self::Move(_, operand)
            | Self::Unary(_, _, operand)
            | Self::Branch { test: operand, .. }
            | Self::Match { list: operand, .. }
            | Self::Return(operand) => vec![operand],
            Self::Binary(_, _, operands) => operands.iter().collect(),
            Self::Tuple(_, operands) | Self::Closure(_, _, operands) => operands.iter().collect(),
            Self::Call {
                function, argument, ..
            } => [function].into_iter().chain(argument).collect(),
            Self::Jump(_) | Self::Diverge => Vec::new(),
        }
    }
}

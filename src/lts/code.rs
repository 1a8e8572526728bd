//! The terms as register code. A closure or a continuation is then a place in the code with a row
//! of values, which is easy to compare and to generalise.

use std::sync::OnceLock;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::boundary::Boundary;
use super::instruction::{Instr, Operand, Reg};
use super::{TypeId, Value};
use crate::model::Side;
use crate::syntax::UnaryOp;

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
    /// The number of each function of a `let rec … and`.
    pub(super) members: Vec<u32>,
    /// Each term as a function of the tuple of its free variables.
    pub(super) terms: Vec<u32>,
    pub boundary: Boundary,
    pub free: Vec<TypeId>,
    /// `None` if a type at the boundary is too large. The terms are then stuck.
    pub(super) ty: Option<TypeId>,
    /// Whether a term can get hold of a continuation, by callcc or from O.
    pub has_control: bool,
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

    /// The items of a node, with `Unit` for the registers that a frame no longer needs.
    pub fn live_items<'v>(&self, node: &'v Value) -> impl Iterator<Item = &'v Value> {
        let (items, frame) = (node.items(), node.frames().next());
        let live = frame.map(|(place, _)| {
            let function = self.function_at(place);
            &function.live.get_or_init(|| self.liveness(function))[&place]
        });
        items.iter().enumerate().map(move |(at, item)| {
            let dead = live.is_some_and(|live| at + 1 < items.len() && !live.contains(at));
            if dead { &Value::Unit } else { item }
        })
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
                    Operand::Member(_) => live.insert(0),
                    Operand::Unit | Operand::Bool(_) | Operand::Int(_) | Operand::String(_) => {}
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

    /// Whether either term matches on a constructor.
    pub fn takes_data_apart(&self) -> bool {
        let matches = |instr: &Instr| matches!(instr, Instr::Match { .. } | Instr::Is(..));
        self.instrs.iter().any(matches)
    }

    pub fn side_of(&self, function: u32) -> Side {
        self.functions[function as usize].side
    }

    pub fn function_name(&self, function: u32) -> Option<&str> {
        self.functions[function as usize].name.as_deref()
    }

    /// The name of the nearest function round this one that has a name, and the parameters on the way.
    pub fn definition_of(&self, mut function: u32) -> (Option<&str>, Vec<&str>) {
        let mut parameters = Vec::new();
        while self.function_name(function).is_none() {
            let makes =
                |instr: &Instr| matches!(instr, Instr::Closure(_, made, _) if *made == function);
            let Some(place) = self.instrs.iter().position(makes) else {
                break;
            };
            function = self.function_number(place as u32);
            parameters.splice(..0, self.parameter_name(function, None));
        }
        (self.function_name(function), parameters)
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

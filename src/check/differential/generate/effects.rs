//! The forms that write cells, and that leave or catch a computation.

use super::types::Type::{self, Account, Exn, Int, Link, Unit};
use super::types::option;
use super::{Dice, Writer};

impl Writer {
    /// A call, an assignment or a throw, of type unit.
    pub(super) fn effect(&mut self, dice: &mut Dice, depth: u32) -> String {
        let variables = self
            .scope
            .iter()
            .enumerate()
            .map(|(i, ty)| (format!("v{i}"), ty.clone()));
        let mut targets: Vec<_> = variables.chain(self.readable()).collect();
        targets.retain(|(_, ty)| {
            matches!(
                ty,
                Type::Fun(..) | Type::Ref(_) | Type::Cont(_) | Account | Link
            )
        });
        let (target, ty) = dice.pick(&targets);
        let mut operand = |dice: &mut Dice, ty: &Type| match ty {
            Unit => "()".into(),
            _ => self.term(dice, ty, depth),
        };
        match ty {
            Account => format!("({target}.balance <- {})", operand(dice, &Int)),
            Link => format!("({target}.next <- {})", operand(dice, &option(Link))),
            Type::Ref(content) if *content == Int && dice.below(2) == 0 => {
                format!(
                    "({target} := !{target} + {})",
                    dice.pick(&["1", "2", "(-1)"])
                )
            }
            Type::Ref(content) => format!("({target} := {})", operand(dice, &content)),
            Type::Cont(value) => format!("((throw {} to {target}) : unit)", operand(dice, &value)),
            Type::Fun(argument, _) => {
                format!("(let _ = {target} {} in ())", operand(dice, &argument))
            }
            _ => unreachable!("filtered out above"),
        }
    }

    /// The variables that are cells.
    pub(super) fn cells(&self) -> impl Iterator<Item = (String, Type)> {
        let variables = self.scope.iter().enumerate();
        let cells = variables.filter(|(_, ty)| matches!(ty, Type::Ref(_)));
        cells.map(|(i, ty)| (format!("v{i}"), ty.clone()))
    }

    /// A continuation that has some effect when it is thrown to.
    pub(super) fn continuation(&mut self, dice: &mut Dice, value: &Type, depth: u32) -> String {
        let (pattern, body) = match depth {
            0 => (format!("(_ : {value})"), "()".into()),
            _ => self.under(value.clone(), dice, &Unit, depth - 1),
        };
        let captured = "callcc (fun k -> throw k to back)";
        format!("(callcc (fun back -> let {pattern} = {captured} in {body}; diverge))")
    }

    /// A form of any type that raises or handles.
    pub(super) fn exceptional(&mut self, dice: &mut Dice, ty: &Type, depth: u32) -> String {
        if dice.below(2) == 0 {
            let (test, exception) = (
                self.operation(dice, &Type::Bool, 0),
                self.term(dice, &Exn, 0),
            );
            return format!(
                "if {test} then raise {exception} else {}",
                self.term(dice, ty, depth)
            );
        }
        let body = format!("{}; {}", self.effect(dice, 0), self.term(dice, ty, depth));
        let (bound, pattern) = dice.pick(&[
            (Exn, "?"),
            (Exn, "(Exit as ?)"),
            (Int, "Code ?"),
            (Int, "Local ?"),
        ]);
        let (name, handler) = self.under_name(bound, dice, ty, depth);
        format!(
            "try {body} with {} -> {handler}",
            pattern.replace('?', &name)
        )
    }
}

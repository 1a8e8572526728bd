//! Patterns, and the matches that use them.

use super::types::Type::{self, Bool, Int, List, Str, Tuple};
use super::{Dice, STRINGS, Writer, applied};

impl Writer {
    /// The arms of a `match` or a `function`. They seldom leave a value out.
    pub(super) fn arms(
        &mut self,
        dice: &mut Dice,
        subject: &Type,
        ty: &Type,
        depth: u32,
    ) -> String {
        let reorder = self.reorders();
        let mut arms = [depth, depth.min(1)].map(|depth| self.arm(dice, subject, ty, depth));
        arms.rotate_left(usize::from(reorder));
        let mut text = arms.join(" | ");
        if dice.below(8) > 0 {
            text += &format!(" | _ -> {}", self.term(dice, ty, 0));
        }
        text
    }

    fn arm(&mut self, dice: &mut Dice, subject: &Type, ty: &Type, depth: u32) -> String {
        let outer = self.scope.len();
        let mut head = self.shape(dice, subject, &mut |writer, dice, ty| {
            writer.pattern(dice, ty, 1)
        });
        if dice.below(5) == 0 {
            head += &format!(" when {}", self.term(dice, &Bool, 1));
        }
        let body = self.term(dice, ty, depth);
        self.scope.truncate(outer);
        format!("{head} -> {body}")
    }

    /// Its variables go into the scope.
    fn pattern(&mut self, dice: &mut Dice, ty: &Type, depth: u32) -> String {
        match dice.below(12) {
            0 => "_".into(),
            1 => {
                let [first, second] = [(); 2].map(|()| self.closed(dice, ty));
                format!("(({first} | {second}) as {})", self.bind(ty.clone()))
            }
            2 | 3 if depth > 0 => self.shape(dice, ty, &mut |writer, dice, ty| {
                writer.pattern(dice, ty, depth - 1)
            }),
            4 => self.closed(dice, ty),
            _ => self.bind(ty.clone()),
        }
    }

    /// A pattern without variables.
    fn closed(&mut self, dice: &mut Dice, ty: &Type) -> String {
        self.shape(dice, ty, &mut |_, _, _| "_".into())
    }

    /// One of the type's forms, with `part` for the patterns inside it.
    fn shape(
        &mut self,
        dice: &mut Dice,
        ty: &Type,
        part: &mut dyn FnMut(&mut Self, &mut Dice, &Type) -> String,
    ) -> String {
        let (constructors, fields) = (ty.constructors(), ty.fields());
        match ty {
            Int => dice.pick(&["0", "1", "(-1)"]).into(),
            Bool => dice.pick(&["false", "true"]).into(),
            Str => dice.pick(&STRINGS).into(),
            List(item) => match dice.below(6) {
                0 => "[]".into(),
                1 => format!("[{}]", part(self, dice, item)),
                _ => format!("({} :: {})", part(self, dice, item), part(self, dice, ty)),
            },
            Tuple(types) => applied("", types.iter().map(|ty| part(self, dice, ty))),
            _ if !constructors.is_empty() => {
                let skipped = dice.below(2);
                let (name, types) = dice.pick(&constructors[skipped..]);
                applied(name, types.iter().map(|ty| part(self, dice, ty)))
            }
            _ if !fields.is_empty() => {
                let field = |(name, ty): &(_, _)| format!("{name} = {}", part(self, dice, ty));
                let fields: Vec<_> = fields.iter().rev().map(field).collect();
                format!("{{ {} }}", fields.join("; "))
            }
            _ => "_".into(),
        }
    }

    /// A match whose alternatives bind one variable in different places.
    pub(super) fn alternatives(&mut self, dice: &mut Dice, ty: &Type, depth: u32) -> String {
        let (subject, pattern) = dice.pick(&[
            (Type::Tree, "Node (Node (_, ?, _), _, _) | Node (_, ?, _)"),
            (Type::Command, "Add ? | Both (Add ?, _) | Both (_, Add ?)"),
            (List(Int.into()), "[?] | 0 :: ? :: _ | ? :: 1 :: _"),
            (Tuple(vec![Int, Int]), "(0, ?) | (?, 1)"),
        ]);
        let (subject, otherwise) = (self.term(dice, &subject, 1), self.term(dice, ty, 0));
        let pattern = pattern.replace('?', &self.bind(Int));
        let body = self.term(dice, ty, depth);
        self.scope.pop();
        format!("match {subject} with {pattern} -> {body} | _ -> {otherwise}")
    }
}

//! The forms that build data, take them apart, and loop over them.

use super::types::Type::{self, *};
use super::types::{entry, fun, list, option, thunk};
use super::{Dice, Writer, applied};

impl Writer {
    /// A variant or a record, by one of its constructors.
    pub(super) fn declared(&mut self, dice: &mut Dice, ty: &Type, depth: u32) -> String {
        let (mut constructors, fields) = (ty.constructors(), ty.fields());
        let inner = depth.saturating_sub(1);
        if constructors.is_empty() {
            let reorder = self.reorders();
            let field = |(name, ty): &(_, _)| format!("{name} = {}", self.term(dice, ty, inner));
            let mut fields: Vec<_> = fields.iter().map(field).collect();
            fields.rotate_left(usize::from(reorder));
            return format!("{{ {} }}", fields.join("; "));
        }
        // A leaf may not hold its own type, or it could be written without end.
        let recurs = |part: &Type| part == ty || *part == fun(Unit, ty.clone());
        constructors.retain(|(_, parts)| depth > 0 || !parts.iter().any(recurs));
        let skipped = dice.below(constructors.len().min(2));
        let (name, parts) = dice.pick(&constructors[skipped..]);
        let parts = parts.iter().map(|ty| self.term(dice, ty, inner));
        format!("({} : {ty})", applied(name, parts))
    }

    /// A type that has patterns: that of something in scope, if possible.
    pub(super) fn subject(&self, dice: &mut Dice) -> Type {
        let mut types: Vec<_> = self.readable().into_iter().map(|(_, ty)| ty).collect();
        types.retain(Type::is_data);
        if types.is_empty() || dice.below(6) == 0 {
            let both = Tuple(vec![Int, option(Bool)]);
            types = vec![
                Int,
                Str,
                Colour,
                Tree,
                list(Int),
                option(Int),
                Account,
                both,
            ];
        }
        dice.pick(&types)
    }

    /// A form that can have any type.
    pub(super) fn data_control(&mut self, dice: &mut Dice, ty: &Type, depth: u32) -> String {
        let shallow = depth.min(1);
        match dice.below(16) {
            0..=6 => self.matching(dice, ty, depth),
            7 => self.alternatives(dice, ty, depth),
            8 | 9 => {
                let bound = dice.pick(&[Account, Account, entry(Int), Command, list(thunk()), Api]);
                let value = self.term(dice, &bound, shallow);
                let (pattern, body) = self.under(bound, dice, ty, depth);
                format!("let {pattern} = {value} in {body}")
            }
            10 => {
                let first = self.term(dice, &Int, 0);
                let range = dice.pick(&["to 2", "downto 0"]);
                let (counter, body) = self.under_name(Int, dice, &Unit, shallow);
                let rest = self.term(dice, ty, depth);
                format!("for {counter} = max (-1) (min 3 {first}) {range} do {body} done; {rest}")
            }
            11 => {
                let test = self.operation(dice, &Bool, 0);
                format!("assert ({test}); {}", self.term(dice, ty, depth))
            }
            12 => {
                let (count, [even, odd]) = (self.term(dice, &Int, 0), self.two(dice, ty, shallow));
                let step =
                    |base, next| format!("if n <= 0 || n > 3 then {base} else {next} (n - 1)");
                let (even, odd) = (step(even, "odd"), step(odd, "even"));
                format!("let rec even n = {even} and odd n = {odd} in even {count}")
            }
            13 => {
                let ([a, b], [c, d]) = (self.two(dice, &Bool, 0), self.two(dice, ty, shallow));
                let test = self.term(dice, &Bool, 0);
                let choose = "let choose c a b = match Some c with Some true -> a | _ -> b";
                format!("{choose} in choose (choose {test} {a} {b}) {c} {d}")
            }
            _ => self.fold(dice, ty, shallow),
        }
    }

    pub(super) fn matching(&mut self, dice: &mut Dice, ty: &Type, depth: u32) -> String {
        let subject = self.subject(dice);
        let value = self.term(dice, &subject, 0);
        let arms = self.arms(dice, &subject, ty, depth);
        match dice.below(4) {
            0 => format!("{value} |> (function {arms})"),
            _ => format!("match {value} with {arms}"),
        }
    }

    /// A recursion over a list, a tree or a command.
    fn fold(&mut self, dice: &mut Dice, ty: &Type, depth: u32) -> String {
        let subject = match self.subject(dice) {
            subject @ (List(_) | Tree | Command) => subject,
            _ => list(Int),
        };
        let item = match &subject {
            List(item) => (**item).clone(),
            Tree => Int,
            _ => thunk(),
        };
        let (value, start) = (self.term(dice, &subject, 0), self.term(dice, ty, 0));
        let previous = self.bind(ty.clone());
        let (item, body) = self.under(item, dice, ty, depth);
        self.scope.pop();
        let step = format!("(fun {previous} {item} -> {body})");
        let arms = match subject {
            Tree => "Leaf -> a | Node (l, x, r) -> go (step (go a l) x) r",
            Command => "Run f -> step a f | Both (c, d) -> go (go a c) d | _ -> a",
            _ => return format!("List.fold_left {step} {start} {value}"),
        };
        format!("let step = {step} in let rec go a = function {arms} in go {start} {value}")
    }

    /// An operator on data, or a function of the prelude, that gives this type.
    pub(super) fn data_operation(&mut self, dice: &mut Dice, ty: &Type, depth: u32) -> String {
        let subject = self.subject(dice);
        let item = match &subject {
            List(item) => (**item).clone(),
            _ => Int,
        };
        let (items, test) = (list(item.clone()), |item: &Type| fun(item.clone(), Bool));
        let (function, arguments) = match (ty, dice.below(4)) {
            (Unit, 0) => ("ignore", vec![subject]),
            (Unit, _) => ("List.iter", vec![fun(item, Unit), items]),
            (Int, 0) => ("List.length", vec![items]),
            (Int, 1) => (dice.pick(&["min", "max", "( - )"]), vec![Int, Int]),
            (Int, _) => (dice.pick(&["abs", "succ", "pred"]), vec![Int]),
            (Bool, 1..) if subject.is_comparable() => {
                let [left, right] = self.two(dice, &subject, depth);
                return format!("{left} {} {right}", dice.pick(&["=", "<>"]));
            }
            (Bool, 0) if item.is_comparable() => ("List.mem", vec![item, items]),
            (Bool, _) => (
                dice.pick(&["List.exists", "List.for_all"]),
                vec![test(&item), items],
            ),
            (List(_), 0) => ("List.rev", vec![ty.clone()]),
            (List(_), 1) => {
                let [left, right] = self.two(dice, ty, depth);
                return format!("{left} @ {right}");
            }
            (List(own), 2) => ("List.filter", vec![test(own), ty.clone()]),
            (List(own), _) => ("List.map", vec![fun(item, (**own).clone()), items]),
            (Maybe(own), 0) => ("List.find_opt", vec![test(own), list((**own).clone())]),
            (Maybe(own), 1) => ("Option.map", vec![fun(Int, (**own).clone()), option(Int)]),
            (Entry(_) | Api | Account, 0 | 1) => {
                let (base, (name, field)) = (self.term(dice, ty, 0), dice.pick(&ty.fields()));
                return format!(
                    "{{ {base} with {name} = {} }}",
                    self.term(dice, &field, depth)
                );
            }
            _ => return self.constructor(dice, ty, depth + 1),
        };
        let arguments: Vec<_> = arguments
            .iter()
            .map(|ty| self.term(dice, ty, depth))
            .collect();
        format!("{function} {}", arguments.join(" "))
    }
}

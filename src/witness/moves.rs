//! The moves and the assignments that O tries in the bounded search.

use super::lts::Passive;
use super::names::{Meaning, first_field};
use super::offers::{Offers, sample};
use crate::model::{Action, Contexts, Kind, Name, Trace, Value};
use crate::syntax::{InstanceId, Program, Type};

/// The most ways to fill the shared cells that go with one value.
const MAX_HEAPS: usize = 12;

/// Which of O's options are followed.
pub enum Breadth<'a> {
    /// All of them, or an even sample if they are too many.
    Wide,
    /// One, as this function chooses among so many.
    Single(&'a mut dyn FnMut(usize) -> usize),
}

impl Breadth<'_> {
    pub fn narrow<T>(&mut self, most: usize, mut all: Vec<T>) -> Vec<T> {
        match self {
            Self::Single(below) if !all.is_empty() => vec![all.swap_remove(below(all.len()))],
            _ => sample(most, all),
        }
    }
}

/// The names that O has at some point in the making of a move, the latest last.
#[derive(Clone)]
struct Stock<'p> {
    program: &'p Program,
    next: u32,
    /// Each with its content's type, and whether it can pass by itself.
    cells: Vec<(Name, &'p Type, bool)>,
    records: Vec<(InstanceId, Value)>,
    /// Abstract values with their types, and P's exceptions.
    hidden: Vec<(Name, Option<&'p Type>)>,
}

/// The traces that have no action yet.
pub fn starts(program: &Program, offers: &Offers, breadth: &mut Breadth) -> Vec<Trace> {
    let types = || program.free.iter().map(|(_, ty)| ty);
    let mut starts = Vec::new();
    for row in offers.rows(types()) {
        let mut stock = Stock::new(program, 1);
        let values = row.iter().zip(types()).map(|(it, ty)| stock.settle(it, ty));
        let Some(assignment) = values.collect::<Option<Vec<_>>>() else {
            continue;
        };
        starts.extend(stock.heaps(offers, breadth).into_iter().map(|heap| Trace {
            assignment: assignment.clone(),
            heap,
            actions: Vec::new(),
        }));
    }
    starts
}

/// O's actions at one of P's names, which it may use.
pub fn moves(
    passive: &Passive,
    contexts: Contexts,
    name: Name,
    offers: &Offers,
    breadth: &mut Breadth,
) -> Vec<Action> {
    let (program, target) = (passive.machine.program, passive.names.get(name).unwrap());
    let exn = Type::Data(program.exn);
    let may_raise = program.has_exceptions && matches!(target.meaning, Meaning::PContinuation(_));
    let stock = Stock::of(passive, contexts);
    let mut values = Vec::new();
    for (raises, ty) in [(false, target.argument), (true, &exn)] {
        if !raises || may_raise {
            let settled = stock.settled(offers, ty, breadth).into_iter();
            values.extend(settled.map(|(stock, value)| (raises, stock, value)));
        }
    }
    let mut moves = Vec::new();
    for (raises, mut stock, value) in breadth.narrow(usize::MAX, values) {
        let kind = match target.result {
            Some(_) => Kind::Question(stock.fresh()),
            None if raises => Kind::Raise,
            None => Kind::Answer,
        };
        moves.extend(stock.heaps(offers, breadth).into_iter().map(|heap| Action {
            heap,
            ..Action::new(name, value.clone(), kind)
        }));
    }
    moves
}

impl<'p> Stock<'p> {
    fn new(program: &'p Program, next: u32) -> Self {
        Self {
            program,
            next,
            cells: Vec::new(),
            records: Vec::new(),
            hidden: Vec::new(),
        }
    }

    fn of(passive: &Passive<'p>, contexts: Contexts) -> Self {
        let names = &passive.names;
        let mut stock = Self::new(passive.machine.program, names.fresh().0);
        for name in (0..stock.next).map(Name) {
            let entry = names.get(name).unwrap();
            let is_held = !contexts.visible() || passive.scope.view.contains(&name);
            match entry.meaning {
                Meaning::Cell(_) => stock.cells.push((name, entry.argument, true)),
                Meaning::Field(_) => stock.cells.push((name, entry.argument, false)),
                Meaning::PAbstract(_) if is_held => stock.hidden.push((name, Some(entry.argument))),
                Meaning::PException(_) if is_held => stock.hidden.push((name, None)),
                _ => {}
            }
            let record = names.records.get(&name);
            (stock.records).extend(record.map(|(id, record)| (*id, Value::clone(record))));
        }
        stock
    }

    fn fresh(&mut self) -> Name {
        self.next += 1;
        Name(self.next - 1)
    }

    /// Ways to fill all the cells, with those that their contents bring.
    fn heaps(self, offers: &Offers, breadth: &mut Breadth) -> Vec<Vec<(Name, Value)>> {
        let (mut unfinished, mut finished) = (vec![(self, Vec::new())], Vec::new());
        while !unfinished.is_empty() && finished.len() < MAX_HEAPS {
            let mut longer = Vec::new();
            for (stock, heap) in unfinished {
                let Some(&(cell, ty, _)) = stock.cells.get(heap.len()) else {
                    finished.push(heap);
                    continue;
                };
                let contents = stock.settled(offers, ty, breadth);
                for (stock, content) in breadth.narrow(MAX_HEAPS, contents) {
                    longer.push((stock, [&heap[..], &[(cell, content)]].concat()));
                }
            }
            unfinished = sample(MAX_HEAPS, longer);
        }
        finished
    }

    /// Values of the type, each with the stock that it leaves.
    fn settled(&self, offers: &Offers, ty: &'p Type, breadth: &mut Breadth) -> Vec<(Self, Value)> {
        let settle = |offer| {
            let mut stock = self.clone();
            stock.settle(offer, ty).map(|value| (stock, value))
        };
        let all = offers.values(ty);
        let chosen = breadth.narrow(usize::MAX, all.iter().collect());
        let chosen = Vec::from_iter(chosen.into_iter().filter_map(settle));
        match chosen.is_empty() {
            true => all.iter().find_map(settle).into_iter().collect(),
            false => chosen,
        }
    }

    /// The offer with a name for each of its choices, unless O has too few.
    fn settle(&mut self, offer: &Value, ty: &'p Type) -> Option<Value> {
        Some(match (offer, ty) {
            (Value::Fun(_), _) => Value::Fun(self.fresh()),
            (Value::Cont(_), _) => Value::Cont(self.fresh()),
            (Value::Ref(Name(0)), Type::Ref(content)) => self.new_cell(content, true),
            (Value::Ref(choice), Type::Ref(content)) => {
                let known = self.cells.iter().filter(|it| it.2 && *it.1 == **content);
                Value::Ref(latest(known, *choice)?.0)
            }
            (Value::Abstract(choice), _) => {
                let wanted = matches!(ty, Type::Abstract(_)).then_some(ty);
                Value::Abstract(latest(self.hidden.iter().filter(|it| it.1 == wanted), *choice)?.0)
            }
            (Value::Tuple(items), Type::Tuple(types)) => {
                let parts = items.iter().zip(types.iter());
                Value::Tuple(
                    parts
                        .map(|(it, ty)| self.settle(it, ty))
                        .collect::<Option<_>>()?,
                )
            }
            (Value::List(items, _), Type::List(ty)) => Value::list(
                items
                    .iter()
                    .map(|it| self.settle(it, ty))
                    .collect::<Option<_>>()?,
            ),
            (Value::Variant(name, Some(argument)), Type::Data(id)) => {
                let instance = self.program.instance(*id);
                let constructors = self.program.constructors(instance.declaration);
                let at = constructors.iter().position(|it| it.name == *name)?;
                let argument = self.settle(argument, &instance.parts[at])?;
                Value::Variant(name.clone(), Some(argument.into()))
            }
            (Value::Record(fields), Type::Data(id)) => self.record(offer, fields, *id)?,
            _ => offer.clone(),
        })
    }

    /// The choice for the first mutable field is the choice for the whole record.
    fn record(
        &mut self,
        offer: &Value,
        fields: &[(String, Value)],
        id: InstanceId,
    ) -> Option<Value> {
        let instance = self.program.instance(id);
        if let Some(choice @ Name(1..)) = first_field(instance, offer) {
            let (_, known) = latest(self.records.iter().filter(|it| it.0 == id), choice)?;
            let is_bare =
                |part: &Value| !matches!(part, Value::Fun(_) | Value::Cont(_) | Value::Abstract(_));
            return known.parts().all(is_bare).then(|| known.clone());
        }
        let mut settled = Vec::new();
        for (at, ((label, field), ty)) in fields.iter().zip(&instance.parts).enumerate() {
            let field = match ty {
                Type::Ref(content) if instance.mutable.contains(&at) => {
                    self.new_cell(content, false)
                }
                _ => self.settle(field, ty)?,
            };
            settled.push((label.clone(), field));
        }
        let record = Value::Record(settled);
        if !instance.mutable.is_empty() {
            self.records.push((id, record.clone()));
        }
        Some(record)
    }

    fn new_cell(&mut self, content: &'p Type, is_plain: bool) -> Value {
        let name = self.fresh();
        self.cells.push((name, content, is_plain));
        Value::Ref(name)
    }
}

fn latest<T>(mut all: impl DoubleEndedIterator<Item = T>, choice: Name) -> Option<T> {
    all.nth_back(choice.0 as usize - 1)
}

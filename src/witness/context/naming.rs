//! The names of a trace: what sort each is, and where it first appears.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::records::Records;
use crate::model::{Action, Kind, Name, Value};
use crate::syntax::{Program, Type};

#[derive(Clone, Copy, PartialEq)]
pub enum Sort<'a> {
    Function,
    /// The continuation of a question.
    Return,
    /// Where the exceptions go that end the question with this continuation. The trace has no such
    /// names, but they are reached, and are code, just as continuations are.
    Handler(Name),
    /// A continuation that passes as a value.
    Captured,
    Abstract,
    Cell,
    /// A mutable field, with its label, and the name and the type of its record.
    Field(&'a str, Name, &'a Type),
}

#[derive(Clone)]
pub struct Named<'a> {
    pub sort: Sort<'a>,
    /// The turn that introduces the name, unless it is an initial one.
    pub turn: Option<usize>,
    /// The part of a value that introduces it, or for a field its record.
    pub first: Option<&'a Value>,
    /// The cell that held that value, unless it was the action's own.
    pub holder: Option<Name>,
    /// Its place among the leaves of that value.
    pub leaf: Option<usize>,
    /// The way to it inside that leaf, unless it is the leaf. One pattern picks out all the names
    /// that have the same route.
    pub route: Option<usize>,
    /// The type of what it is given, or of what a cell holds.
    pub argument: &'a Type,
    /// For a function.
    pub result: Option<&'a Type>,
    /// For one of O's names, the turns that P starts with it.
    pub visits: Vec<usize>,
    /// The number of actions that go to it.
    pub calls: usize,
}

pub struct Naming<'a> {
    program: &'a Program,
    /// By [`Name`]. The handlers come last.
    pub names: Vec<Named<'a>>,
    /// By their continuations.
    pub handlers: FxHashMap<Name, Name>,
    /// For O's code in a record that passes again, the name that it had at first.
    pub originals: FxHashMap<Name, Name>,
    /// Numbers each way into a leaf, given as a shorter way, a constructor's name and a child's place.
    routes: IndexSet<(Option<usize>, &'a str, usize), FxBuildHasher>,
}

/// A part of a value whose names are still to be added.
struct Waiting<'a> {
    value: &'a Value,
    ty: &'a Type,
    route: Option<usize>,
    /// If it is a mutable field, its sort and its record.
    field: Option<(Sort<'a>, &'a Value)>,
}

impl<'a> Named<'a> {
    fn new(sort: Sort<'a>, turn: Option<usize>, argument: &'a Type) -> Self {
        Self {
            sort,
            turn,
            first: None,
            holder: None,
            leaf: None,
            route: None,
            argument,
            result: None,
            visits: Vec::new(),
            calls: 0,
        }
    }

    /// Whether it takes control when it is used, and so is code if it is O's.
    pub fn is_code(&self) -> bool {
        !matches!(self.sort, Sort::Abstract | Sort::Cell | Sort::Field(..))
    }
}

/// Each method that adds names fails if a value does not have its type.
impl<'a> Naming<'a> {
    /// Has only the initial continuation.
    pub fn new(program: &'a Program) -> Self {
        Self {
            program,
            names: vec![Named::new(Sort::Return, None, &program.ty)],
            handlers: FxHashMap::default(),
            originals: FxHashMap::default(),
            routes: IndexSet::default(),
        }
    }

    pub fn add_action(
        &mut self,
        records: &Records,
        turn: usize,
        action: &'a Action,
        exn: &'a Type,
    ) -> Option<()> {
        let (target, turn) = (self.names.get_mut(action.name.0 as usize)?, Some(turn));
        target.calls += 1;
        let awaited = target.result;
        let ty = match action.kind {
            Kind::Raise => exn,
            Kind::Question(_) | Kind::Answer => target.argument,
        };
        self.add_value(records, turn, None, &action.value, ty)?;
        (self.names).extend(awaited.map(|ty| Named::new(Sort::Return, turn, ty)));
        self.add_heap(records, turn, &action.heap)
    }

    pub fn add_heap(
        &mut self,
        records: &Records,
        turn: Option<usize>,
        heap: &'a [(Name, Value)],
    ) -> Option<()> {
        heap.iter().try_for_each(|(cell, content)| {
            let ty = self.names.get(cell.0 as usize)?.argument;
            self.add_value(records, turn, Some(*cell), content, ty)
        })
    }

    /// Adds the new names in a value, from left to right.
    pub fn add_value(
        &mut self,
        records: &Records,
        turn: Option<usize>,
        holder: Option<Name>,
        value: &'a Value,
        ty: &'a Type,
    ) -> Option<()> {
        if value.names().next().is_none() {
            return Some(());
        }
        let whole = Waiting {
            value,
            ty,
            route: None,
            field: None,
        };
        let (mut waiting, mut leaves) = (vec![whole], 0);
        while let Some(part) = waiting.pop() {
            leaves += usize::from(part.route.is_none() && records.is_leaf(part.value));
            if let Some((sort, argument, result)) = self.new_name(&part) {
                self.names.push(Named {
                    first: Some(part.field.map_or(part.value, |field| field.1)),
                    holder,
                    leaf: Some(leaves - 1),
                    route: part.route,
                    result,
                    ..Named::new(sort, turn, argument)
                });
            }
            waiting.extend(self.children(records, &part)?.into_iter().rev());
        }
        Some(())
    }

    /// Adds the handler that the action goes to, if it raises. All other names must be in.
    pub fn add_handler(&mut self, action: &Action, exn: &'a Type) -> Option<()> {
        if action.kind == Kind::Raise && !self.handlers.contains_key(&action.name) {
            let turn = self.names.get(action.name.0 as usize)?.turn;
            (self.handlers).insert(action.name, Name(self.names.len() as u32));
            (self.names).push(Named::new(Sort::Handler(action.name), turn, exn));
        }
        Some(())
    }

    /// Notes the code in those records of one of O's values that have passed before.
    pub fn add_repeats(&mut self, records: &Records, value: &Value) {
        for record in value.parts().filter(|it| matches!(it, Value::Record(_))) {
            let named = (records.name_of(record)).and_then(|name| self.names.get(name.0 as usize));
            let first = named.and_then(|named| named.first).into_iter();
            for pair in record.parts().zip(first.flat_map(Value::parts)) {
                if let (Value::Fun(new), Value::Fun(old)) | (Value::Cont(new), Value::Cont(old)) =
                    pair
                {
                    self.originals.entry(*new).or_insert(*old);
                }
            }
        }
    }

    /// Its sort, argument and result, if the part is the next name.
    fn new_name(&self, part: &Waiting<'a>) -> Option<(Sort<'a>, &'a Type, Option<&'a Type>)> {
        let (name, found) = match (part.value, part.ty) {
            (Value::Fun(name), Type::Fun(from, to)) => {
                (name, (Sort::Function, &**from, Some(&**to)))
            }
            (Value::Cont(name), Type::Cont(given)) => (name, (Sort::Captured, &**given, None)),
            (Value::Ref(name), Type::Ref(content)) => {
                let sort = part.field.map_or(Sort::Cell, |field| field.0);
                (name, (sort, &**content, None))
            }
            (Value::Abstract(name), ty) => (name, (Sort::Abstract, ty, None)),
            _ => return None,
        };
        (name.0 as usize == self.names.len()).then_some(found)
    }

    fn children(&mut self, records: &Records, part: &Waiting<'a>) -> Option<Vec<Waiting<'a>>> {
        let is_in_leaf = part.route.is_some() || records.is_leaf(part.value);
        let mutable = records.mutable(part.value);
        let constructor = match part.value {
            Value::Variant(name, _) => name,
            _ => "",
        };
        let child = |(at, value)| {
            let field = mutable.iter().find(|field| field.0 == at);
            let step = (part.route, constructor, at);
            Some(Waiting {
                value,
                ty: child_type(self.program, part.ty, part.value, at)?,
                route: is_in_leaf.then(|| self.routes.insert_full(step).0),
                field: field.map(|it| (Sort::Field(it.1, mutable[0].2, part.ty), part.value)),
            })
        };
        part.value.children().enumerate().map(child).collect()
    }
}

/// The type of the child at this place in a value of this type.
pub fn child_type<'a, I, N>(
    program: &'a Program,
    ty: &'a Type,
    value: &Value<bool, I, N>,
    at: usize,
) -> Option<&'a Type> {
    match (ty, value) {
        (Type::List(item), _) => Some(item),
        (Type::Tuple(parts), _) => parts.get(at),
        (Type::Data(id), Value::Variant(constructor, _)) => {
            let instance = program.instance(*id);
            let mut constructors = program.constructors(instance.declaration).iter();
            let number = constructors.position(|each| each.name == *constructor)?;
            instance.parts.get(number)
        }
        (Type::Data(id), _) => program.instance(*id).parts.get(at),
        _ => None,
    }
}

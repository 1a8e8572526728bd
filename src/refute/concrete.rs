//! Turns a symbolic trace and a model into a concrete trace.

use std::convert::Infallible;

use dashu_int::IBig;
use rustc_hash::FxHashMap;

use crate::logic::{Model, Sort};
use crate::lts::{Abstraction, Boundary, Code, Heap, Layer, Passing, Payload, Position, Value};
use crate::model::{self, Action, Name, Player, Trace};

/// Data that shares its parts can be far too large to write out.
const MOST_LAYERS: u32 = 1 << 24;

/// The position's trace, with the model's values for its unknowns.
pub fn trace(code: &Code, position: &Position, model: &Model) -> Option<Trace> {
    let mut values = Values {
        boundary: &code.boundary,
        heap: &position.pair.heap,
        model,
        renamed: FxHashMap::from_iter([(Name(0), Name(0))]),
        count: 0,
        disclosed: None,
        room: MOST_LAYERS,
    };
    let assignment = code.free.iter().zip(position.assignment.iter());
    let assignment = assignment
        .map(|(&ty, value)| values.value(code.boundary.sort(ty), value))
        .collect::<Option<_>>()?;
    let (heap, mut actions) = (values.cells(Player::O, &position.first_heap)?, Vec::new());
    for (place, played) in position.actions.iter().enumerate() {
        let by = Player::at(place);
        actions.push(Action {
            name: *values.renamed.get(&played.name)?,
            value: values.payload(by, &played.value)?,
            kind: played.kind.map(|&cont| values.introduce(Some(cont))),
            heap: values.cells(by, &played.heap)?,
        });
    }
    Some(Trace {
        assignment,
        heap,
        actions,
    })
}

struct Values<'a> {
    boundary: &'a Boundary,
    heap: &'a Heap,
    model: &'a Model,
    /// The position names a function inside O's data when a term finds it, and a trace at once.
    renamed: FxHashMap<Name, Name>,
    count: u32,
    /// In P's action, the position's name for the next function.
    disclosed: Option<Name>,
    room: u32,
}

impl Values<'_> {
    fn payload(&mut self, by: Player, payload: &Payload) -> Option<model::Value> {
        self.disclosed = (by == Player::P).then_some(payload.first_name);
        self.value(payload.sort, &payload.value)
    }

    /// The shared cells, in the order in which the trace names them. A position may have made one of
    /// them earlier than the trace comes to it.
    fn cells(
        &mut self,
        by: Player,
        cells: &[(Name, Payload)],
    ) -> Option<Vec<(Name, model::Value)>> {
        let (mut waiting, mut heap) = (Vec::from_iter(cells), Vec::new());
        while !waiting.is_empty() {
            let named =
                (0..waiting.len()).filter_map(|at| Some((*self.renamed.get(&waiting[at].0)?, at)));
            let (name, at) = named.min()?;
            heap.push((name, self.payload(by, &waiting.remove(at).1)?));
        }
        Some(heap)
    }

    fn introduce(&mut self, own: Option<Name>) -> Name {
        self.count += 1;
        self.renamed.extend(own.map(|own| (own, Name(self.count))));
        Name(self.count)
    }
}

impl Abstraction for Values<'_> {
    type Bool = bool;
    type Int = IBig;
    type Name = Name;
    type Rest = Infallible;

    fn boolean(&mut self, value: &Value) -> Option<bool> {
        Some(self.integer(&self.heap.resolve(value))?.is_one())
    }

    fn integer(&mut self, value: &Value) -> Option<IBig> {
        self.model.number(value.term()?)
    }

    fn boundary(&self) -> &Boundary {
        self.boundary
    }

    fn lasting_name(&mut self, name: Name, _: Passing) -> Option<Name> {
        let known = self.renamed.get(&name).copied();
        Some(known.unwrap_or_else(|| self.introduce(Some(name))))
    }

    fn name(&mut self, function: &Value, _: Passing) -> Option<Name> {
        // No term has found a function that comes from the model, whose identity is 0.
        let supplied = || Position::name_of(function.identity()?).filter(|name| name.0 > 0);
        let own = self.disclosed.or_else(supplied);
        self.disclosed.iter_mut().for_each(|next| next.0 += 1);
        Some(self.introduce(own))
    }

    fn layer(&mut self, data: &Value) -> Option<Layer<Infallible>> {
        self.room = self.room.checked_sub(1)?;
        let data = self.heap.resolve(data);
        Layer::of(&data).or_else(|| {
            let term = self.model.value(data.datum()?)?;
            Layer::of(&Value::Scalar(Sort::Data(term.datatype()?), term))
        })
    }
}

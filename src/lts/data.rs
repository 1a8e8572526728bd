//! Data as terms of the logic and back, and the comparison of values.

use std::borrow::Cow;
use std::iter::zip;

use super::{Family, Heap, Tag, TypeId, Value};
use crate::limits::with_stack;
use crate::logic::{Cond, Constructor, Notation, Sort, Term};

/// Values that share their parts can be exponentially larger written out, so work stops at these.
/// A part that is packed stays in the table of atoms.
const MOST_PACKED: u32 = 1 << 19;
pub(super) const MOST_VISITED: u32 = 1 << 22;

/// The node that a constructor makes of these fields.
pub fn construct(built: Constructor, fields: Vec<Value>) -> Value {
    match built.datatype.notation() {
        Notation::Tuple if fields.is_empty() => Value::Unit,
        Notation::Tuple => Value::node(Tag::Tuple, fields),
        Notation::List | Notation::String | Notation::Variant(_) | Notation::Record(_) => {
            Value::node(
                Tag::Data(Family::Sorted(built.datatype), built.number),
                fields,
            )
        }
    }
}

/// The constructor of a tuple, a record or the like, whose values are always nodes.
pub(super) fn evident_constructor(sort: Sort) -> Option<Constructor> {
    let built = sort.datatype()?.only_constructor()?;
    (built.datatype.notation() != Notation::String).then_some(built)
}

/// The value as one term of its sort. `None` if it holds a closure or something forgotten.
pub fn pack(heap: &Heap, sort: Sort, value: &Value) -> Option<Term> {
    pack_within(heap, sort, value, &mut { MOST_PACKED })
}

fn pack_within(heap: &Heap, sort: Sort, value: &Value, room: &mut u32) -> Option<Term> {
    *room = room.checked_sub(1)?;
    let value = heap.resolve(value);
    if let Some(term) = value.datum() {
        return Some(term.clone());
    }
    if let Some(Tag::Function { .. }) = value.tag() {
        return value.identity().cloned();
    }
    let (number, items) = value.parts()?;
    let built = sort.datatype()?.constructor(number);
    let field = |(&sort, item)| with_stack(|| pack_within(heap, sort, item, room));
    let fields: Option<Vec<Term>> = zip(&*built.fields(), &*items).map(field).collect();
    Some(built.apply(&fields?))
}

/// The fields of a term, where this constructor builds it.
pub fn unpack(built: Constructor, term: &Term) -> Vec<Value> {
    let field = |(field, &sort): (Term, &Sort)| match (sort, evident_constructor(sort)) {
        (Sort::Function(ty), _) => Value::function(TypeId(ty), field),
        (_, Some(inner)) => construct(inner, with_stack(|| unpack(inner, &field))),
        (_, None) => Value::Scalar(sort, field),
    };
    zip(built.select(term), &*built.fields())
        .map(field)
        .collect()
}

impl Value {
    /// The number of its constructor and its fields, if it is data that shows them.
    pub fn parts(&self) -> Option<(u32, Cow<'_, [Self]>)> {
        match (self, self.tag()) {
            (Self::Unit, _) | (_, Some(Tag::Tuple)) => Some((0, self.items().into())),
            (_, Some(Tag::Data(_, number))) => Some((number, self.items().into())),
            (_, Some(_)) => None,
            (_, None) => {
                let term = self.term()?;
                let (built, _) = term.as_constructed()?;
                Some((built.number, unpack(built, term).into()))
            }
        }
    }
}

/// When two values of one type are equal. `None` if that asks anything of what was forgotten.
///
/// Functions count as equal, as they do in actions, where each becomes a fresh name. But two
/// unknowns are equal only if they hold the very same functions.
pub fn equal(heap: &Heap, left: &Value, right: &Value) -> Option<Cond> {
    let mut comparison = Comparison {
        heap,
        conds: Vec::new(),
        room: MOST_VISITED,
    };
    comparison.add(left, right)?;
    Some(Cond::all(comparison.conds))
}

struct Comparison<'a> {
    heap: &'a Heap,
    conds: Vec<Cond>,
    room: u32,
}

impl Comparison<'_> {
    fn add(&mut self, left: &Value, right: &Value) -> Option<()> {
        self.room = self.room.checked_sub(1)?;
        let (heap, is_function) = (self.heap, |value: &Value| {
            matches!(
                value.tag(),
                Some(Tag::Closure(_) | Tag::Chain(_) | Tag::Function { .. })
            )
        });
        let (left, right) = (heap.resolve(left), heap.resolve(right));
        let cond = match (left.datum(), right.datum(), left.loc().zip(right.loc())) {
            (Some(a), Some(b), _) => Cond::equal(a, b),
            (Some(term), None, _) => return self.add_mixed(term, &right),
            (None, Some(term), _) => return self.add_mixed(term, &left),
            // Pointers to one lost cell may have come by different ways, under different numbers.
            (.., Some((a, b))) => (!heap.is_lost(a) && !heap.is_lost(b))
                .then_some(a == b)?
                .into(),
            _ if is_function(&left) && is_function(&right) => Cond::TRUE,
            _ => match (left.parts()?, right.parts()?) {
                ((c, _), (d, _)) if c != d => Cond::FALSE,
                ((_, xs), (_, ys)) => return self.add_all(&xs, &ys),
            },
        };
        self.conds.push(cond);
        Some(())
    }

    fn add_all(&mut self, lefts: &[Value], rights: &[Value]) -> Option<()> {
        zip(lefts, rights).try_for_each(|(left, right)| with_stack(|| self.add(left, right)))
    }

    /// Compares a term with a node.
    fn add_mixed(&mut self, term: &Term, node: &Value) -> Option<()> {
        let (datatype, (number, items)) = (term.datatype()?, node.parts()?);
        let built = datatype.constructor(number);
        let test = built.builds(term);
        if test == Cond::FALSE {
            self.conds.push(test);
        } else if test == Cond::TRUE || datatype.has_functions() {
            self.conds.push(test);
            self.add_all(&unpack(built, term), &items)?;
        } else {
            let packed = pack(self.heap, Sort::Data(datatype), node)?;
            self.conds.push(Cond::equal(term, &packed));
        }
        Some(())
    }
}

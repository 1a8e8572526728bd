//! Data as terms of the logic and back, and the comparison of values.

use std::borrow::Cow;
use std::iter::zip;

use super::{Boundary, Family, Heap, Tag, TypeId, Value};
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
    if let Some((ty, identity)) = value.as_name() {
        // Inside a module, a name whose type mentions an abstract one passes for one of another type.
        return (sort == Sort::Named(ty.0)).then(|| identity.clone());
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
        (Sort::Named(ty), _) => Value::named(TypeId(ty), field),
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
/// Functions and continuations count as equal, as they do in actions, where each becomes a fresh
/// name. But two unknowns are equal only if they hold the very same ones.
pub fn equal(boundary: &Boundary, heap: &Heap, left: &Value, right: &Value) -> Option<Cond> {
    let mut comparison = Comparison {
        boundary,
        heap,
        conds: Vec::new(),
        room: MOST_VISITED,
    };
    comparison.add(left, right)?;
    Some(Cond::all(comparison.conds))
}

/// How a value is compared.
enum Compared<'a> {
    Term(&'a Term),
    /// Data that shows its constructor.
    Node,
    Cell,
    Function,
    /// It equals nothing with another tag.
    Tagged(Tag),
}

struct Comparison<'a> {
    boundary: &'a Boundary,
    heap: &'a Heap,
    conds: Vec<Cond>,
    room: u32,
}

impl Comparison<'_> {
    fn add(&mut self, left: &Value, right: &Value) -> Option<()> {
        self.room = self.room.checked_sub(1)?;
        // What follows a plain difference may be of different types.
        if self.conds.last() == Some(&Cond::FALSE) {
            return Some(());
        }
        let (left, right) = (self.heap.resolve(left), self.heap.resolve(right));
        let cond = match (self.kind(&left)?, self.kind(&right)?) {
            (Compared::Term(a), Compared::Term(b)) => Cond::equal(a, b),
            (Compared::Term(term), Compared::Node) => return self.add_mixed(term, &right),
            (Compared::Node, Compared::Term(term)) => return self.add_mixed(term, &left),
            (Compared::Cell, Compared::Cell) => self.heap.same_cell(&left, &right)?,
            (Compared::Function, Compared::Function) => Cond::TRUE,
            (Compared::Tagged(a), Compared::Tagged(b)) if a == b => {
                return self.add_all(left.items(), right.items());
            }
            (Compared::Tagged(_), _) | (_, Compared::Tagged(_)) => Cond::FALSE,
            _ => match (left.parts()?, right.parts()?) {
                ((c, _), (d, _)) if c != d => Cond::FALSE,
                ((_, xs), (_, ys)) => return self.add_all(&xs, &ys),
            },
        };
        self.conds.push(cond);
        Some(())
    }

    /// `None` if the value has been forgotten, or is yet to be chosen.
    fn kind<'v>(&self, value: &'v Value) -> Option<Compared<'v>> {
        let Some(tag) = value.tag().filter(|&tag| tag != Tag::Unknown) else {
            return match value {
                Value::Loc(_) => Some(Compared::Cell),
                Value::Unit => Some(Compared::Node),
                Value::Scalar(..) | Value::Node(_) | Value::Forgotten => {
                    value.datum().map(Compared::Term)
                }
            };
        };
        Some(match tag {
            Tag::Tuple | Tag::Data(..) => Compared::Node,
            Tag::Named { ty, .. } if self.boundary.content(ty).is_some() => Compared::Cell,
            Tag::Named { .. }
            | Tag::Closure(_)
            | Tag::Chain(_)
            | Tag::Frame(_)
            | Tag::Continuation(_) => Compared::Function,
            Tag::Local | Tag::Fresh(_) => Compared::Tagged(tag),
            Tag::Unknown
            | Tag::Rounds
            | Tag::Pending
            | Tag::Hole
            | Tag::Caller
            | Tag::Raised
            | Tag::Shared
            | Tag::Wanted(_)
            | Tag::Sides => return None,
        })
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
        } else if test == Cond::TRUE || datatype.has_names() {
            self.conds.push(test);
            self.add_all(&unpack(built, term), &items)?;
        } else {
            let Some(packed) = pack(self.heap, Sort::Data(datatype), node) else {
                // It may hold a local exception.
                self.conds.push(test);
                return self.add_all(&unpack(built, term), &items);
            };
            self.conds.push(Cond::equal(term, &packed));
        }
        Some(())
    }
}

//! The types of what crosses between a term and its context, and their sorts.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::atomic::{AtomicU64, Ordering};

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::Tag;
use crate::limits::with_stack;
use crate::logic::{Datatype, Notation, Sort};
use crate::syntax::{Declaration, InstanceId, Program, Type};

/// More parts than the type checker allows a boundary type. One inside a term may have far more.
const MOST_PARTS: u32 = 1 << 18;

/// A type's place in a [`Boundary`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TypeId(pub(super) u32);

/// The outermost layer of a type.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Form {
    Int,
    Bool,
    String,
    List(TypeId),
    /// With no parts, `unit`.
    Tuple(Vec<TypeId>),
    Fun(TypeId, TypeId),
    Data(InstanceId),
}

/// A declared type. A constructor of a tuple has a field for each component.
#[derive(Debug)]
struct Layout {
    declaration: Declaration,
    constructors: Vec<Vec<TypeId>>,
}

/// The types of the boundary, and of the data that the terms build.
#[derive(Debug)]
pub struct Boundary {
    /// Tells it from others in [`SORTS`].
    serial: u64,
    types: IndexMap<Form, Option<Layout>>,
}

thread_local! {
    /// A sort means something on one thread only, and a boundary is shared between threads.
    static SORTS: RefCell<FxHashMap<(u64, TypeId), Sort>> = RefCell::default();
}

impl Default for Boundary {
    fn default() -> Self {
        static MADE: AtomicU64 = AtomicU64::new(0);
        Self {
            serial: MADE.fetch_add(1, Ordering::Relaxed),
            types: IndexMap::new(),
        }
    }
}

impl Boundary {
    /// `None` if values of the type could not cross.
    pub(super) fn add(&mut self, program: &Program, ty: &Type) -> Option<TypeId> {
        let before = self.types.len();
        let added = self.add_within(program, ty, &mut { MOST_PARTS });
        if added.is_none() {
            self.types.truncate(before);
        }
        added
    }

    fn add_within(&mut self, program: &Program, ty: &Type, room: &mut u32) -> Option<TypeId> {
        *room = room.checked_sub(1)?;
        let mut add = |ty: &Type| with_stack(|| self.add_within(program, ty, room));
        let form = match ty {
            Type::Ref(_) | Type::Cont(_) => return None,
            Type::Unit => Form::Tuple(Vec::new()),
            Type::Int => Form::Int,
            Type::Bool => Form::Bool,
            Type::String => Form::String,
            Type::List(item) => Form::List(add(item)?),
            Type::Tuple(types) => Form::Tuple(types.iter().map(add).collect::<Option<_>>()?),
            Type::Fun(from, to) => Form::Fun(add(from)?, add(to)?),
            Type::Data(instance) => Form::Data(*instance),
            Type::Abstract(_) => todo!(),
        };
        if let Some(known) = self.types.get_index_of(&form) {
            return Some(TypeId(known as u32));
        }
        let (new, _) = self.types.insert_full(form, None);
        if let Type::Data(instance) = ty {
            self.types[new] = Some(self.layout(program, *instance, room)?);
        }
        Some(TypeId(new as u32))
    }

    fn layout(&mut self, program: &Program, id: InstanceId, room: &mut u32) -> Option<Layout> {
        let instance = program.instance(id);
        let declaration = program.declaration(instance.declaration).clone();
        let mut add_all = |types: &[Type]| -> Option<Vec<TypeId>> {
            let add = |ty| with_stack(|| self.add_within(program, ty, room));
            types.iter().map(add).collect()
        };
        let constructors = match &declaration {
            Declaration::Record(_) => vec![add_all(&instance.parts)?],
            Declaration::Variant(constructors) => (constructors.iter().zip(&instance.parts))
                .map(
                    |(constructor, argument)| match (constructor.arity, argument) {
                        (0, _) => Some(Vec::new()),
                        (2.., Type::Tuple(components)) => add_all(components),
                        _ => add_all(std::slice::from_ref(argument)),
                    },
                )
                .collect::<Option<_>>()?,
        };
        Some(Layout {
            declaration,
            constructors,
        })
    }

    /// The sort of the type's values, on this thread.
    pub fn sort(&self, ty: TypeId) -> Sort {
        let key = (self.serial, ty);
        if let Some(known) = SORTS.with_borrow(|sorts| sorts.get(&key).copied()) {
            return known;
        }
        let remember = |sort| {
            SORTS.with_borrow_mut(|sorts| sorts.insert(key, sort));
            sort
        };
        let inner = |&ty: &TypeId| with_stack(|| self.sort(ty));
        let all = |types: &Vec<TypeId>| types.iter().map(inner).collect::<Rc<[Sort]>>();
        let (form, layout) = (
            &self.types.keys()[ty.0 as usize],
            &self.types[ty.0 as usize],
        );
        remember(match form {
            Form::Int => Sort::Int,
            Form::Bool => Sort::Bool,
            Form::Fun(..) => Sort::Function(ty.0),
            Form::String => Sort::Data(Datatype::string()),
            Form::List(item) => Sort::Data(Datatype::list(inner(item))),
            Form::Tuple(parts) => Sort::Data(Datatype::tuple(&all(parts))),
            Form::Data(_) => {
                let layout = layout
                    .as_ref()
                    .expect("a type that has no layout is taken back");
                let datatype = Datatype::declare(layout.notation());
                // Its fields may be of this very type.
                remember(Sort::Data(datatype));
                datatype.define(layout.constructors.iter().map(all).collect());
                Sort::Data(datatype)
            }
        })
    }

    /// What a name of this type takes and, if it is a function, what it gives.
    pub fn signature(&self, name: Tag) -> Option<(TypeId, Option<TypeId>)> {
        match name {
            Tag::Continuation(ty) => Some((ty, None)),
            Tag::Function { ty, .. } => self.arrow(ty).map(|(from, to)| (from, Some(to))),
            Tag::Tuple
            | Tag::Data(..)
            | Tag::Unknown
            | Tag::Closure(_)
            | Tag::Frame(_)
            | Tag::Chain(_)
            | Tag::Rounds
            | Tag::Pending
            | Tag::Hole
            | Tag::Caller => None,
        }
    }

    /// What a function of this type takes and gives.
    pub fn arrow(&self, ty: TypeId) -> Option<(TypeId, TypeId)> {
        let Form::Fun(from, to) = self.types.keys()[ty.0 as usize] else {
            return None;
        };
        Some((from, to))
    }

    /// Whether the type's values are functions, or can hold some.
    pub fn has_functions(&self, ty: TypeId) -> bool {
        self.arrow(ty).is_some() || self.sort(ty).has_functions()
    }
}

impl Layout {
    fn notation(&self) -> Notation {
        match &self.declaration {
            Declaration::Record(fields) => Notation::Record(fields[..].into()),
            Declaration::Variant(constructors) => {
                Notation::Variant(constructors.iter().map(|each| each.name.clone()).collect())
            }
        }
    }
}

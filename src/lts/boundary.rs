//! The types of what crosses between a term and its context, and their sorts.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::atomic::{AtomicU64, Ordering};

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::passing::Holds;
use crate::limits::with_stack;
use crate::logic::{Datatype, Notation, Sort};
use crate::syntax::{Declaration, DeclarationId, Expr, InstanceId, Program, Type};

/// More parts than the type checker allows a boundary type. One inside a term may have far more.
const MOST_PARTS: u32 = 1 << 18;

/// A type's place in a [`Boundary`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TypeId(pub(super) u32);

/// The outermost layer of a type.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Form {
    Int,
    Bool,
    String,
    List(TypeId),
    /// With no parts, `unit`.
    Tuple(Vec<TypeId>),
    Fun(TypeId, TypeId),
    Data(InstanceId),
    Cont(TypeId),
    Cell {
        content: TypeId,
        /// Each mutable field has a type of its own, since its cell can be no other.
        field: Option<(InstanceId, usize)>,
    },
    /// With its name, which another may have too.
    Abstract(u32, String),
    /// The exceptions that only P can name. They pass wherever `exn` does.
    LocalException,
}

/// A declared type. A constructor of a tuple has a field for each component.
#[derive(Debug)]
struct Layout {
    id: DeclarationId,
    declaration: Declaration,
    constructors: Vec<Vec<TypeId>>,
}

/// The types of the boundary, and of the data that the terms build.
#[derive(Debug)]
pub struct Boundary {
    /// Tells it from others in [`SORTS`].
    serial: u64,
    types: IndexMap<Form, Option<Layout>>,
    /// For each of the boundary's own types, unless it is plain.
    pub(super) holds: Vec<Holds>,
    /// Whether types with cells or continuations may be added. Such data has a sort only if O can make it.
    admits_all: bool,
    /// Present if exceptions can pass, as values or by being raised.
    pub exn: Option<TypeId>,
    local_exception: Option<TypeId>,
    /// Whether O may raise.
    pub has_exceptions: bool,
    pub has_cells: bool,
    pub has_continuations: bool,
    /// Whether there are abstract types or local exceptions.
    pub has_abstract_values: bool,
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
            holds: Vec::new(),
            admits_all: true,
            exn: None,
            local_exception: None,
            has_exceptions: false,
            has_cells: false,
            has_continuations: false,
            has_abstract_values: false,
        }
    }
}

impl Boundary {
    /// Adds the types of the free variables and of the terms, and returns them.
    pub(super) fn open(&mut self, program: &Program) -> Option<(Vec<TypeId>, TypeId)> {
        let free = program.free.iter().map(|(_, ty)| self.add(program, ty));
        let (free, ty) = (
            free.collect::<Option<_>>()?,
            self.add(program, &program.ty)?,
        );
        if program.has_exceptions {
            self.add(program, &Type::Data(program.exn))?;
        }
        let exn = self.types.get_index_of(&Form::Data(program.exn));
        (self.exn, self.has_exceptions) = (exn.map(|at| TypeId(at as u32)), program.has_exceptions);
        if exn.is_some()
            && program
                .exprs
                .iter()
                .any(|it| matches!(it, Expr::Exception(..)))
        {
            self.local_exception = Some(self.insert(Form::LocalException));
        }
        self.survey();
        self.admits_all = self.has_cells || self.has_continuations;
        Some((free, ty))
    }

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
        let admits_all = self.admits_all;
        let mut add = |ty: &Type| with_stack(|| self.add_within(program, ty, room));
        let form = match ty {
            Type::Ref(_) | Type::Cont(_) if !admits_all => return None,
            Type::Ref(content) => Form::Cell {
                content: add(content)?,
                field: None,
            },
            Type::Cont(from) => Form::Cont(add(from)?),
            Type::Abstract(at) => Form::Abstract(*at, program.abstract_types[*at as usize].clone()),
            Type::Unit => Form::Tuple(Vec::new()),
            Type::Int => Form::Int,
            Type::Bool => Form::Bool,
            Type::String => Form::String,
            Type::List(item) => Form::List(add(item)?),
            Type::Tuple(types) => Form::Tuple(types.iter().map(add).collect::<Option<_>>()?),
            Type::Fun(from, to) => Form::Fun(add(from)?, add(to)?),
            Type::Data(instance) => Form::Data(*instance),
        };
        if let Some(known) = self.types.get_index_of(&form) {
            return Some(TypeId(known as u32));
        }
        let new = self.insert(form);
        if let Type::Data(instance) = ty {
            self.types[new.0 as usize] = Some(self.layout(program, *instance, room)?);
        }
        Some(new)
    }

    fn insert(&mut self, form: Form) -> TypeId {
        let entry = self.types.entry(form);
        let ty = TypeId(entry.index() as u32);
        entry.or_default();
        ty
    }

    fn layout(&mut self, program: &Program, id: InstanceId, room: &mut u32) -> Option<Layout> {
        let instance = program.instance(id);
        let declaration = program.declaration(instance.declaration).clone();
        let mut add_all = |types: &[Type]| -> Option<Vec<TypeId>> {
            let add = |ty| with_stack(|| self.add_within(program, ty, room));
            types.iter().map(add).collect()
        };
        let mut constructors: Vec<Vec<TypeId>> = match &declaration {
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
        for &at in &instance.mutable {
            let (content, field) = (self.content(constructors[0][at])?, Some((id, at)));
            constructors[0][at] = self.insert(Form::Cell { content, field });
        }
        Some(Layout {
            id: instance.declaration,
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
            Form::Fun(..)
            | Form::Cont(_)
            | Form::Cell { .. }
            | Form::Abstract(..)
            | Form::LocalException => Sort::Named(ty.0),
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

    pub(super) fn form(&self, ty: TypeId) -> &Form {
        let known = self.types.get_index(ty.0 as usize);
        known.expect("each type has its place").0
    }

    pub(super) fn all(&self) -> impl Iterator<Item = TypeId> + use<> {
        (0..self.types.len() as u32).map(TypeId)
    }

    /// The types of each constructor's fields. What is not built by constructors has none.
    pub(super) fn constructors(&self, ty: TypeId) -> Vec<Vec<TypeId>> {
        match (self.form(ty), &self.types[ty.0 as usize]) {
            (Form::List(item), _) => vec![Vec::new(), vec![*item, ty]],
            (Form::Tuple(parts), _) => vec![parts.clone()],
            (_, Some(layout)) => layout.constructors.clone(),
            (_, None) => Vec::new(),
        }
    }

    pub(super) fn fields(&self, ty: TypeId, constructor: u32) -> Vec<TypeId> {
        let (at, layout) = (constructor as usize, &self.types[ty.0 as usize]);
        // A variant may have a thousand constructors, too many to copy for one.
        let fields = match layout {
            Some(layout) => layout.constructors.get(at).cloned(),
            None => self.constructors(ty).into_iter().nth(at),
        };
        fields.unwrap_or_default()
    }

    pub(super) fn declaration(&self, ty: TypeId) -> Option<DeclarationId> {
        Some(self.types[ty.0 as usize].as_ref()?.id)
    }

    /// The type of P's own exceptions, if there are any and this is `exn`.
    pub fn local_exceptions(&self, ty: TypeId) -> Option<TypeId> {
        self.local_exception.filter(|_| self.exn == Some(ty))
    }

    /// Whether it is the type of a mutable field.
    pub(super) fn is_field(&self, ty: TypeId) -> bool {
        matches!(self.form(ty), Form::Cell { field: Some(_), .. })
    }

    pub(super) fn has_mutable_fields(&self, ty: TypeId) -> bool {
        self.fields(ty, 0)
            .into_iter()
            .any(|field| self.is_field(field))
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

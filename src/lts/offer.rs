//! O's values while they still have choices in them.
//!
//! An abstract value is a different thing to each side, so it cannot be an unknown. O has finitely
//! many to choose from. Each choice is a [`Tag::Wanted`] until it is made, and data around one is
//! chosen a constructor at a time.

use super::boundary::Boundary;
use super::data::construct;
use super::{Choices, Family, Supply, Tag, TypeId, Value};
use crate::limits::with_stack;

/// A way to go on with data that is wanted.
#[derive(Clone, Copy)]
pub enum Build {
    /// An unknown exception that the context can name.
    Exception,
    Constructor(u32),
}

/// The part of a [`Tag::Sides`] that O sees, after those of the two sides.
pub const SHOWN: usize = 2;

impl Boundary {
    /// The most general value of a type, with its choices left open.
    pub fn offer(&self, source: &mut impl Supply, ty: TypeId, choices: Choices) -> Value {
        if self.has_choices(ty, choices) {
            Value::node(Tag::Wanted(ty), Vec::new())
        } else if self.has_choices(ty, Choices::AbstractValuesAndCells) {
            self.with_whole_records(ty, source.supply(self.sort(ty)))
        } else {
            source.supply(self.sort(ty))
        }
    }

    /// Gives one identity to the mutable fields of each record, since O shares all of them or none.
    fn with_whole_records(&self, ty: TypeId, value: Value) -> Value {
        let Some(tag @ (Tag::Tuple | Tag::Data(..))) = value.tag() else {
            return value;
        };
        let mut first = None;
        let field =
            |(ty, item): (TypeId, &Value)| match item.identity().filter(|_| self.is_field(ty)) {
                Some(identity) => Value::named(ty, first.get_or_insert(identity.clone()).clone()),
                None => with_stack(|| self.with_whole_records(ty, item.clone())),
            };
        Value::node(
            tag,
            self.fields(ty, 0)
                .into_iter()
                .zip(value.items())
                .map(field)
                .collect(),
        )
    }

    /// The ways to build data of a type. Between them they give all but P's own exceptions.
    pub fn builds(&self, ty: TypeId, choices: Choices) -> Vec<Build> {
        let constructors = self.constructors(ty);
        let has_choices = |&field: &TypeId| self.has_choices(field, choices);
        if Some(ty) == self.exn && !constructors.concat().iter().any(has_choices) {
            return vec![Build::Exception];
        }
        (0..constructors.len() as u32)
            .map(Build::Constructor)
            .collect()
    }

    /// One layer of data, over the most general fields.
    pub fn build(
        &self,
        source: &mut impl Supply,
        ty: TypeId,
        build: Build,
        choices: Choices,
    ) -> Value {
        let Build::Constructor(number) = build else {
            return source.supply(self.sort(ty));
        };
        let fields = self.fields(ty, number).into_iter();
        self.node(
            ty,
            number,
            fields
                .map(|field| self.offer(source, field, choices))
                .collect(),
        )
    }

    pub(super) fn node(&self, ty: TypeId, number: u32, fields: Vec<Value>) -> Value {
        let built = self.sort(ty).datatype().map(|it| it.constructor(number));
        let node = built.map_or(Value::Forgotten, |built| construct(built, fields));
        // The terms know such data by other types, and so by other sorts.
        if self.mentions_abstract_type(ty) && matches!(node.tag(), Some(Tag::Data(..))) {
            let family = Family::Unsorted(self.declaration(ty));
            return Value::node(Tag::Data(family, number), node.items().to_vec());
        }
        node
    }
}

impl Value {
    /// An abstract value that O has chosen: what it is to each side, and its name.
    pub fn chosen([left, right]: [Self; 2], name: Self) -> Self {
        Self::node(Tag::Sides, vec![left, right, name])
    }

    /// The parts of an offer that may hold choices.
    fn offered_parts(&self) -> &[Self] {
        let is_data = matches!(self.tag(), Some(Tag::Tuple | Tag::Data(..) | Tag::Raised));
        if is_data { self.items() } else { &[] }
    }

    /// The type of the first choice that is open.
    pub fn wanted(&self) -> Option<TypeId> {
        if let Some(Tag::Wanted(ty)) = self.tag() {
            return Some(ty);
        }
        self.offered_parts()
            .iter()
            .find_map(|part| with_stack(|| part.wanted()))
    }

    /// The offer with its first open choice made.
    pub fn with_choice(&self, choice: Self) -> Self {
        let mut choice = Some(choice);
        self.replace(&mut |part| choice.take_if(|_| matches!(part.tag(), Some(Tag::Wanted(_)))))
    }

    /// The offer as one side gets it, or at [`SHOWN`], as the trace has it.
    pub fn as_seen_by(&self, at: usize) -> Self {
        self.replace(&mut |part| (part.tag() == Some(Tag::Sides)).then(|| part.items()[at].clone()))
    }

    fn replace(&self, image: &mut dyn FnMut(&Self) -> Option<Self>) -> Self {
        image(self).unwrap_or_else(|| match (self.tag(), self.offered_parts()) {
            (Some(tag), parts @ [_, ..]) => Self::node(
                tag,
                parts
                    .iter()
                    .map(|part| with_stack(|| part.replace(image)))
                    .collect(),
            ),
            _ => self.clone(),
        })
    }
}

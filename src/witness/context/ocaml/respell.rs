//! Moves a witness to a view: constructors and fields get their paths, and characters their literals.

use dashu_int::IBig;

use super::view::{CHARACTER_OF_CODE, character, constructor, has_place};
use crate::limits::with_stack;
use crate::model::{Action, Kind, Name, Player, Trace, Value, Witness};
use crate::syntax::{Declaration, Program, Type, fits_ocaml};
use crate::witness::context::Flaw;

/// For each name, the type of what it is given or holds, and a function's result.
type Types<'v> = Vec<(&'v Type, Option<&'v Type>)>;

pub struct Respeller<'v> {
    view: &'v Program,
    pub exn: &'v Type,
    pub types: Types<'v>,
}

impl<'v> Respeller<'v> {
    /// `exn` is the view's type of exceptions.
    pub fn new(view: &'v Program, exn: &'v Type) -> Self {
        let types = vec![(&view.ty, None)];
        Self { view, exn, types }
    }

    /// The witness without its folded form.
    pub fn witness(&mut self, witness: &Witness) -> Result<Witness, Flaw> {
        let (mut actions, mut instead) = (Vec::new(), None);
        for (place, action) in witness.trace.actions.iter().enumerate() {
            if let Some(other) = witness
                .instead
                .as_ref()
                .filter(|_| place == witness.parting)
            {
                let known = self.types.len();
                instead = Some(self.action(Player::P, other)?);
                self.types.truncate(known);
            }
            actions.push(self.action(Player::at(place), action)?);
        }
        let trace = Trace {
            assignment: Vec::new(),
            heap: Vec::new(),
            actions,
        };
        Ok(Witness {
            trace,
            instead,
            folded: None,
            ..*witness
        })
    }

    fn action(&mut self, by: Player, action: &Action) -> Result<Action, Flaw> {
        let leaves = Leaves {
            by,
            constant: |n: &IBig| Some(n.clone()),
            is_new: |name: &Name, count| name.0 as usize == count,
        };
        let mut made = self.without_heap(&leaves, action, action.name.0 as usize)?;
        for (cell, content) in &action.heap {
            let (ty, _) = *self.types.get(cell.0 as usize).ok_or(Flaw::Untried)?;
            made.heap.push((*cell, self.value(&leaves, content, ty)?));
        }
        Ok(made)
    }

    /// An action on the name at this place in [`Self::types`].
    pub fn without_heap<I: Clone, N: Clone>(
        &mut self,
        leaves: &Leaves<I, N>,
        action: &Action<Value<bool, I, N>, N>,
        target: usize,
    ) -> Result<Action<Value<bool, I, N>, N>, Flaw> {
        let (argument, result) = *self.types.get(target).ok_or(Flaw::Untried)?;
        let raises = matches!(action.kind, Kind::Raise);
        let value = self.value(
            leaves,
            &action.value,
            if raises { self.exn } else { argument },
        )?;
        if action.kind.cont().is_some() {
            self.types.push((result.ok_or(Flaw::Untried)?, None));
        }
        Ok(Action::new(action.name.clone(), value, action.kind.clone()))
    }

    fn value<I: Clone, N: Clone>(
        &mut self,
        leaves: &Leaves<I, N>,
        value: &Value<bool, I, N>,
        ty: &'v Type,
    ) -> Result<Value<bool, I, N>, Flaw> {
        if let Value::Fun(name) | Value::Ref(name) | Value::Abstract(name) = value
            && (leaves.is_new)(name, self.types.len())
        {
            self.types.push(match ty {
                Type::Fun(argument, result) => (argument, Some(result)),
                Type::Ref(content) => (content, None),
                _ => (ty, None),
            });
        }
        let view = self.view;
        let mut each = |types: &mut dyn Iterator<Item = &'v Type>| {
            let part = |(part, ty)| with_stack(|| self.value(leaves, part, ty));
            (value.children().zip(types).map(part)).collect::<Result<Vec<_>, _>>()
        };
        Ok(match (value, ty) {
            (Value::Tuple(_), Type::Tuple(types)) => Value::Tuple(each(&mut types.iter())?),
            (Value::List(..), Type::List(item)) => {
                Value::List(each(&mut std::iter::repeat(&**item))?, None)
            }
            (Value::Int(code), Type::Data(_)) => match (leaves.constant)(code) {
                Some(code) => Value::Variant(
                    character(code.try_into().map_err(|_| Flaw::Character)?),
                    None,
                ),
                None => Value::Variant(CHARACTER_OF_CODE.into(), Some(value.clone().into())),
            },
            (Value::Int(n), _) if (leaves.constant)(n).is_some_and(|n| !fits_ocaml(&n)) => {
                return Err(Flaw::Overflow);
            }
            (Value::Record(_), Type::Data(id)) => {
                let instance = view.instance(*id);
                let Declaration::Record(paths) = view.declaration(instance.declaration) else {
                    return Err(Flaw::Untried);
                };
                let parts = each(&mut instance.parts.iter())?;
                Value::Record(paths.iter().cloned().zip(parts).collect())
            }
            (Value::Variant(name, _), Type::Data(id)) => {
                let data = (view.interface.as_ref()).and_then(|it| it.data.get(id.0 as usize));
                let members = data.into_iter().flat_map(|data| &data.members);
                let mut members = members.zip(&view.instance(*id).parts);
                let (member, ty) = members.find(|it| it.0.name == *name).ok_or(Flaw::Untried)?;
                // P's values become patterns, and O's expressions.
                let path = match leaves.by {
                    Player::P if has_place(member) => format!("({} _)", member.path),
                    Player::P | Player::O => constructor(member),
                };
                Value::Variant(path, each(&mut [ty].into_iter())?.pop().map(Box::new))
            }
            _ => value.clone(),
        })
    }
}

/// How to read the leaves of one player's values.
pub struct Leaves<I, N> {
    pub by: Player,
    pub constant: fn(&I) -> Option<IBig>,
    /// Whether the name is introduced here, after so many others.
    pub is_new: fn(&N, usize) -> bool,
}

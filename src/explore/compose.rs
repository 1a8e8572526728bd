//! Makes O's choices as a user has typed them: cells, their contents, and abstract values.
//!
//! Where O has finitely many choices there is no most general value. `_` is then a fresh cell, the
//! newest abstract value, or the simplest data.

use std::iter::zip;

use rustc_hash::FxHashMap;

use super::fit::{Fitted, Fitter, in_order};
use super::typed::{Field, Typed};
use crate::limits::with_stack;
use crate::logic::{Constructor, Datatype, Notation, Sort};
use crate::lts::{Boundary, Choices, Passing, Position, Supply, TypeId, Value};
use crate::model::{Name, passes_for_name};

pub struct Composer<'a, 'p, 't> {
    pub fitter: Fitter<'a, 'p>,
    boundary: &'a Boundary,
    simplest: FxHashMap<TypeId, u32>,
    /// What was typed for each cell that the move makes.
    new_cells: Vec<&'t Typed<'t>>,
}

impl<'a, 'p, 't> Composer<'a, 'p, 't> {
    pub fn new(fitter: Fitter<'a, 'p>, boundary: &'a Boundary) -> Self {
        Self {
            simplest: fitter.position.simplest_constructors(boundary),
            fitter,
            boundary,
            new_cells: Vec::new(),
        }
    }

    /// The value typed, in place of the general one that the move has.
    pub fn value(&mut self, typed: &'t Typed<'t>, ty: TypeId, general: &Value) -> Fitted {
        match self
            .boundary
            .has_choices(ty, Choices::AbstractValuesAndCells)
        {
            true => self.fresh(typed, ty),
            false => self.fitter.fit(typed, self.boundary.sort(ty), general),
        }
    }

    /// Completes the move with this value. The cells that are not `written` keep their `old` contents.
    pub fn settle(mut self, value: Value, old: &[Value], written: &'t [Field<'t>]) -> Fitted<()> {
        let (mut row, mut unused) = (vec![value], Vec::from_iter(written));
        while let Some(cell) = self.fitter.position.pair.heap.shared.get(row.len() - 1) {
            let (at, name) = (row.len() - 1, name_of(&cell.name));
            let ty = self.boundary.content_of(&cell.name);
            let ty = ty.ok_or("a cell has no type")?;
            let word = name.map(|name| self.fitter.lexicon.spell(name, 'r'));
            let given = unused.iter().position(|it| Some(it.0) == word.as_deref());
            row.push(match (given, old.get(at)) {
                (Some(given), _) => self.fresh(&unused.remove(given).1, ty)?,
                (None, Some(content)) => self.kept(content, ty)?,
                (None, None) => self.fresh(self.new_cells[at - old.len()], ty)?,
            });
        }
        if let Some((word, _)) = unused.first() {
            return Err(format!("{word} is not a shared cell, or is written twice"));
        }
        self.fitter.position.settle(self.boundary, row);
        Ok(())
    }

    fn fresh(&mut self, typed: &'t Typed<'t>, ty: TypeId) -> Fitted {
        let (boundary, sort) = (self.boundary, self.boundary.sort(ty));
        if let Some((local, _)) = boundary.local_exceptions(ty).zip(self.name(typed)) {
            return self.abstract_value(typed, local);
        }
        match (boundary.passing(ty), sort) {
            (Some(Passing::Cell(_)), _) => self.cell(typed, ty),
            (Some(Passing::Abstract), _) => self.abstract_value(typed, ty),
            (_, Sort::Data(datatype)) if !boundary.may_be_unknown(ty) => {
                with_stack(|| self.data(typed, ty, datatype))
            }
            _ => self.fitter.fresh(typed, sort),
        }
    }

    /// The name that was typed, if it is one.
    fn name(&self, typed: &Typed) -> Option<Name> {
        let Typed::Word(word) = typed else {
            return None;
        };
        self.fitter.lexicon.find_name(word)
    }

    fn shared_cell(&self, typed: &Typed) -> Option<Value> {
        let (name, cells) = (self.name(typed)?, &self.fitter.position.pair.heap.shared);
        let cell = cells.iter().find(|cell| name_of(&cell.name) == Some(name));
        Some(cell?.name.clone())
    }

    fn cell(&mut self, typed: &'t Typed<'t>, ty: TypeId) -> Fitted {
        let (word, content) = match (typed, self.shared_cell(typed)) {
            (_, Some(cell)) if cell.as_name().is_some_and(|it| it.0 == ty) => return Ok(cell),
            (Typed::Word(word), Some(_)) => {
                return Err(format!("the cell {word} has another type"));
            }
            (Typed::Word(word), _) if self.is_free(word) => (Some(*word), &Typed::Any),
            (Typed::Variant("ref", content), _) => (None, &**content),
            (Typed::Any, _) => (None, typed),
            _ => return Err("expected a cell: a shared one, a new name, `ref VALUE` or _".into()),
        };
        self.new_cells.push(content);
        let cell = self.fitter.position.new_cell(ty);
        if let Some((name, word)) = name_of(&cell).zip(word) {
            self.fitter.lexicon.call_name(name, word);
        }
        Ok(cell)
    }

    fn is_free(&self, word: &str) -> bool {
        let Fitter {
            lexicon, preview, ..
        } = &self.fitter;
        let name = lexicon.find_name(word).or(preview.find_name(word));
        name.is_none() && lexicon.find_unknown(word).is_none() && !passes_for_name(word)
    }

    fn abstract_value(&self, typed: &Typed, ty: TypeId) -> Fitted {
        let name = self.name(typed);
        let is_valid = name.is_some() || matches!(typed, Typed::Any);
        let value = (self.fitter.position.abstract_value(ty, name)).filter(|_| is_valid);
        let ty = self.boundary.abstract_name(ty).unwrap_or_default();
        value.ok_or(format!(
            "expected a value of type {ty} that the term has given you, and that is visible"
        ))
    }

    /// Data around cells or abstract values, which is never left unknown.
    fn data(&mut self, typed: &'t Typed<'t>, ty: TypeId, datatype: Datatype) -> Fitted {
        let count = |number| self.boundary.parts(ty, number).len();
        let (number, fields) = match (datatype.notation(), typed) {
            (_, Typed::Any) => {
                let number = self.simplest.get(&ty);
                let &number = number.ok_or("`_` can stand for no value here: write one out")?;
                (number, vec![typed; count(number)])
            }
            (Notation::List, Typed::List(items, rest)) => return self.list(items, rest, ty),
            (Notation::Tuple, Typed::Tuple(parts)) if parts.len() == count(0) => {
                (0, parts.iter().collect())
            }
            (Notation::Record(names), Typed::Record(fields)) => (0, in_order(&names, fields)?),
            (Notation::Variant(names), Typed::Word(word) | Typed::Variant(word, _)) => {
                let number = names.iter().position(|name| name == word);
                let number = number.ok_or(format!("{word} is not a constructor of this type"))?;
                (number as u32, typed.arguments(word, count(number as u32))?)
            }
            (Notation::Tuple, _) => return Err(format!("expected a tuple of {} values", count(0))),
            (Notation::List, _) => return Err("expected a list, written out to its end".into()),
            (Notation::Record(names), _) => {
                return Err(format!("expected a record with {}", names.join(", ")));
            }
            _ => return Err("expected a constructor".into()),
        };
        let fields = self.fields(&fields, ty, number)?;
        Ok(self
            .fitter
            .position
            .built(self.boundary, ty, number, fields))
    }

    /// If a mutable field is one that is shared, they are the fields of its record.
    fn fields(&mut self, typed: &[&'t Typed<'t>], ty: TypeId, number: u32) -> Fitted<Vec<Value>> {
        let parts = self.boundary.parts(ty, number);
        let mut shared = zip(&parts, typed).filter(|(part, _)| part.1);
        let earlier = shared.find_map(|(_, typed)| self.shared_cell(typed));
        let earlier = earlier.and_then(|cell| self.fitter.position.record_with(ty, &cell));
        let mut fields = Vec::new();
        for (at, (&typed, &(field, _))) in zip(typed, &parts).enumerate() {
            let is_fixed =
                self.boundary.content(field).is_some() || !self.boundary.has_names(field);
            let value = match (earlier.as_ref().map(|old| &old[at]), typed) {
                (Some(old), Typed::Any) => self.kept(old, field)?,
                (Some(old), _) if is_fixed => {
                    let new = self.fresh(typed, field)?;
                    let is_same = self.fitter.position.are_same(self.boundary, &new, old);
                    (is_same.then_some(new))
                        .ok_or("a record that passes again must have the same fields")?
                }
                _ => self.fresh(typed, field)?,
            };
            fields.push(value);
        }
        Ok(fields)
    }

    fn list(&mut self, items: &'t [Typed], rest: &'t Option<Box<Typed>>, ty: TypeId) -> Fitted {
        let (boundary, cons) = (self.boundary, Constructor::CONS);
        let item = boundary.parts(ty, cons)[0].0;
        let items = items.iter().map(|typed| self.fresh(typed, item));
        let items: Vec<_> = items.collect::<Fitted<_>>()?;
        let rest = match rest {
            Some(rest) => self.fresh(rest, ty)?,
            None => (self.fitter.position).built(boundary, ty, Constructor::NIL, Vec::new()),
        };
        let link = |tail, head| (self.fitter.position).built(boundary, ty, cons, vec![head, tail]);
        Ok(items.into_iter().rfold(rest, link))
    }

    /// A value of the trace as O supplies it again, which is with fresh functions and continuations.
    fn kept(&mut self, old: &Value, ty: TypeId) -> Fitted {
        let (boundary, position) = (self.boundary, &mut *self.fitter.position);
        let own = old.as_name().map(|it| it.0);
        if let Some(own) = own.filter(|&own| boundary.is_abstract(own)) {
            let value = position.abstract_value(own, name_of(old));
            return Ok(value.ok_or("an abstract value in it is not visible")?);
        }
        if !boundary.has_names(ty) && boundary.may_be_unknown(ty) {
            return Ok(old.clone());
        }
        let old = position.pair.heap.resolve(old).into_owned();
        match (boundary.passing(ty), old.parts()) {
            (Some(Passing::Cell(_)), _) => Ok(old.clone()),
            (None, Some((number, items))) => {
                let field = |((ty, _), item)| with_stack(|| self.kept(item, ty));
                let fields = zip(boundary.parts(ty, number), &*items).map(field);
                let fields = fields.collect::<Fitted<_>>()?;
                Ok(self.fitter.position.built(boundary, ty, number, fields))
            }
            (None, None) if !boundary.has_names(ty) => Ok(old.clone()),
            _ => Ok(position.supply(boundary.sort(ty))),
        }
    }
}

fn name_of(value: &Value) -> Option<Name> {
    Position::name_of(value.identity()?)
}

//! Records, and what they have in common with variants.

use std::cmp::Reverse;
use std::iter::zip;

use rustc_hash::FxHashSet;

use super::Lowering;
use crate::syntax::declared::Sort;
use crate::syntax::error::{Span, quote, suggest};
use crate::syntax::limits;
use crate::syntax::surface::NodeId;
use crate::syntax::types::Head;
use crate::syntax::unify::Ty;
use crate::syntax::written::Word;
use crate::syntax::{BinaryOp, DeclarationId, Error, Expr, ExprId, UnaryOp};

/// How many of a record's missing fields a message names.
const MISSING_SHOWN: usize = 5;

impl<'s> Lowering<'_, 's> {
    /// The declared type with fresh arguments, and those.
    pub(super) fn instance(&mut self, id: DeclarationId) -> (Ty, Vec<Ty>) {
        let graph = &mut self.inference.graph;
        let (whole, _) = graph.instantiate(self.inference.declared.data(id).whole);
        (whole, graph.split(whole).1.to_vec())
    }

    pub(super) fn member_type(&mut self, id: DeclarationId, at: usize, arguments: &[Ty]) -> Ty {
        let data = self.inference.declared.data(id);
        self.inference
            .graph
            .substitute(data.parts[at], &data.parameters, arguments)
    }

    /// The type of what a field holds, and whether it is mutable.
    pub(super) fn field_type(
        &mut self,
        id: DeclarationId,
        at: usize,
        arguments: &[Ty],
    ) -> (Ty, bool) {
        let data = self.inference.declared.data(id);
        let (graph, is_mutable) = (&mut self.inference.graph, data.members[at].is_mutable);
        let ty = if is_mutable {
            graph.split(data.parts[at]).1[0]
        } else {
            data.parts[at]
        };
        (
            graph.substitute(ty, &data.parameters, arguments),
            is_mutable,
        )
    }

    /// The record, or the variant, that this type is known to be.
    pub(super) fn known(&self, ty: Ty, is_record: bool) -> Option<DeclarationId> {
        let sort = if is_record {
            Sort::Record
        } else {
            Sort::Variant
        };
        match self.inference.graph.split(ty).0 {
            Head::Data(id) if self.inference.declared.data(id).sort == sort => Some(id),
            _ => None,
        }
    }

    /// The error for a member that `known` lacks, or without that, every type.
    pub(super) fn no_member(
        &self,
        name: Word,
        is_record: bool,
        known: Option<DeclarationId>,
    ) -> Error {
        let (declared, quoted) = (&self.inference.declared, quote(name.text));
        let what = if is_record { "field" } else { "constructor" };
        let cause = match known.map(|id| declared.data(id)) {
            Some(data) => {
                let cause = format!("the type {} has no {what} {quoted}", quote(data.name));
                suggest(
                    cause,
                    name.text,
                    data.members.iter().map(|member| member.name),
                )
            }
            None => suggest(
                format!("unknown {what} {quoted}"),
                name.text,
                declared.member_names(is_record),
            ),
        };
        self.error(name.span, cause)
    }

    /// The record that these fields belong to, and their places in it. That is the type expected,
    /// or else the latest that has them all: with no others, if it `prefers_complete` and one does.
    pub(super) fn record_of(
        &self,
        fields: &[Word<'s>],
        expected: Ty,
        prefers_complete: bool,
    ) -> Result<(DeclarationId, Vec<usize>), Error> {
        let declared = &self.inference.declared;
        let names: Vec<_> = fields.iter().map(|field| field.text).collect();
        let id = (self.known(expected, true))
            .or_else(|| declared.owner(fields[0]))
            .or_else(|| declared.record_with(&names, prefers_complete))
            .or_else(|| declared.record_with(&names, false))
            .or_else(|| Some(declared.owners(names[0]).last()?.0))
            .ok_or_else(|| self.no_member(fields[0], true, None))?;
        let mut seen = FxHashSet::default();
        let place = |field: &Word| match declared.position(id, field.text) {
            Some(at) if seen.insert(at) => Ok(at),
            Some(_) => Err(self.error(
                field.span,
                format!("the field {} is given twice", quote(field.text)),
            )),
            None => Err(self.no_member(*field, true, Some(id))),
        };
        Ok((id, fields.iter().map(place).collect::<Result<_, _>>()?))
    }

    /// Counts the fields that are not `given` against their limit, and gives the number of them all.
    pub(super) fn omit_fields(
        &mut self,
        id: DeclarationId,
        given: usize,
        span: Span,
    ) -> Result<usize, Error> {
        let (count, limit) = (
            self.inference.declared.data(id).members.len(),
            limits::OMITTED_FIELDS,
        );
        self.omitted_fields += count - given;
        if self.omitted_fields > limit {
            let cause = format!(
                "the file's record patterns and `with` leave out more than the limit of {limit} fields in all"
            );
            return Err(self.error(span, cause));
        }
        Ok(count)
    }

    /// `record.field`, or `record.field <- value`.
    #[inline(never)]
    pub(super) fn field(
        &mut self,
        record: NodeId,
        field: Word<'s>,
        value: Option<NodeId>,
    ) -> Result<(Expr, Ty), Error> {
        let found = self.unknown();
        let subject = self.check(record, found)?;
        let (id, places) = self.record_of(&[field], found, false)?;
        let (whole, arguments) = self.instance(id);
        self.expect(record, found, whole)?;
        let (ty, is_mutable) = self.field_type(id, places[0], &arguments);
        let Some(value) = value else {
            return Ok((self.read(subject, places[0], is_mutable), ty));
        };
        if !is_mutable {
            let name = quote(field.text);
            return Err(self.error(field.span, format!("the field {name} is not mutable; declare it with `mutable`, or copy the record with `with`")));
        }
        let cell = self.add(Expr::Unary(UnaryOp::Project(places[0]), subject));
        Ok((
            Expr::Binary(BinaryOp::Assign, cell, self.check_with_defaults(value, ty)?),
            Ty::UNIT,
        ))
    }

    fn read(&mut self, record: ExprId, at: usize, is_mutable: bool) -> Expr {
        let field = Expr::Unary(UnaryOp::Project(at), record);
        match is_mutable {
            true => Expr::Unary(UnaryOp::Deref, self.add(field)),
            false => field,
        }
    }

    /// `{ fields = values }`, or `{ base with fields = values }`.
    #[inline(never)]
    pub(super) fn record(
        &mut self,
        node: NodeId,
        base: Option<NodeId>,
        fields: &[Word<'s>],
        values: &[NodeId],
        expected: Ty,
    ) -> Result<ExprId, Error> {
        let (span, base_type) = (self.input.tree[node].span, self.unknown());
        let original = base.map(|base| self.check(base, base_type)).transpose()?;
        let hint = self.known(base_type, true).map_or(expected, |_| base_type);
        let (id, places) = self.record_of(fields, hint, base.is_none())?;
        let count = self.omit_fields(id, fields.len(), span)?;
        let given: FxHashSet<_> = places.iter().copied().collect();
        let kept: Vec<_> = (0..count).filter(|at| !given.contains(at)).collect();
        let (whole, arguments) = self.instance(id);
        match base {
            // A parameter that only the new fields mention may change.
            Some(base) => {
                let (before, earlier) = self.instance(id);
                self.expect(base, base_type, before)?;
                for &at in &kept {
                    let (old, new) = (
                        self.member_type(id, at, &earlier),
                        self.member_type(id, at, &arguments),
                    );
                    self.expect(node, old, new)?;
                }
            }
            None if kept.is_empty() => {}
            None => return Err(self.missing_fields(id, &kept, span)),
        }
        self.expect(node, whole, expected)?;
        let mut written = Vec::new();
        for (at, &value) in zip(places, values) {
            let (ty, _) = self.field_type(id, at, &arguments);
            written.push((at, self.check_with_defaults(value, ty)?));
        }
        Ok(self.assemble(id, whole, original, written, kept))
    }

    fn missing_fields(&self, id: DeclarationId, missing: &[usize], span: Span) -> Error {
        let members = &self.inference.declared.data(id).members;
        let shown = missing.iter().take(MISSING_SHOWN);
        let names = Vec::from_iter(shown.map(|&at| quote(members[at].name))).join(", ");
        self.error(
            span,
            match missing.len() {
                1 => format!("this record lacks the field {names}"),
                ..=MISSING_SHOWN => format!("this record lacks the fields {names}"),
                count => format!(
                    "this record lacks the fields {names} and {} more",
                    count - MISSING_SHOWN
                ),
            },
        )
    }

    /// Evaluates the base, then the `written` fields in their order, then reads those that are
    /// `kept`, and last makes the cells. OCaml takes all the fields from the last declared to the first.
    fn assemble(
        &mut self,
        declaration: DeclarationId,
        ty: Ty,
        base: Option<ExprId>,
        mut fields: Vec<(usize, ExprId)>,
        kept: Vec<usize>,
    ) -> ExprId {
        let members = self.inference.declared.data(declaration).members.clone();
        let has_cells = members.iter().any(|member| member.is_mutable);
        self.makes_cell |= has_cells;
        let mut lets = Vec::new();
        let base = base.map(|base| match self.draft.exprs[base.0 as usize] {
            Expr::Var(var) if !self.draft.uses.contains_key(&base) => var,
            _ => self.set_aside("base", base, &mut lets),
        });
        let mut kept = Vec::from_iter(zip(kept, base.iter().cycle()).map(|(at, base)| {
            let base = self.add(Expr::Var(*base));
            let read = self.read(base, at, members[at].is_mutable);
            (at, self.add(read))
        }));
        let values = Vec::from_iter(fields.iter().chain(&kept).map(|field| field.1));
        if self.is_reversed(&values) {
            fields.append(&mut kept);
            fields.sort_by_key(|field| Reverse(field.0));
        }
        if has_cells || !fields.is_sorted_by_key(|field| field.0) {
            for (at, value) in &mut fields {
                use Expr::{Bool, Fun, Int, Nil, String, Unit, Var};
                if !matches!(
                    self.draft.exprs[value.0 as usize],
                    Unit | Bool(_) | Int(_) | String(_) | Nil(_) | Var(_) | Fun { .. }
                ) {
                    let var = self.set_aside(members[*at].name, *value, &mut lets);
                    *value = self.add(Expr::Var(var));
                }
            }
        }
        fields.append(&mut kept);
        fields.sort_by_key(|field| field.0);
        for (member, (_, value)) in zip(&members, &mut fields).filter(|field| field.0.is_mutable) {
            // Reports call a cell by the name of its variable.
            let cell = self.add(Expr::Unary(UnaryOp::Ref, *value));
            let var = self.set_aside(member.name, cell, &mut lets);
            *value = self.add(Expr::Var(var));
        }
        let fields = fields.into_iter().map(|field| field.1).collect();
        let record = self.add_typed(
            Expr::Record {
                declaration: self.inference.declared.data(declaration).written_as,
                instance: None,
                fields,
            },
            ty,
        );
        self.under(lets, record)
    }
}

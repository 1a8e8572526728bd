//! Declares the types of one `type … and …`.

use std::iter::zip;

use petgraph::algo::toposort;
use petgraph::graphmap::DiGraphMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Declared, Meaning, Member, Site, Sort, TypeVariables};
use crate::syntax::DeclarationId;
use crate::syntax::error::{Fault, quote};
use crate::syntax::types::Head;
use crate::syntax::unify::{Ty, TypeGraph};
use crate::syntax::written::{self, TypeBody, TypeDefinition, TypeKind, Word, WrittenType};

impl<'s> Declared<'s> {
    /// Each of the types may mention all of them.
    pub fn declare(
        &mut self,
        graph: &mut TypeGraph,
        group: &[TypeDefinition<'s>],
    ) -> Result<(), Fault> {
        distinct(group.iter().map(|each| each.name), "type")?;
        let first = self.data.len();
        let (mut data, mut aliases) = (Vec::new(), Vec::new());
        for TypeDefinition {
            name,
            parameters,
            body,
        } in group
        {
            distinct(
                parameters.iter().copied().filter(|word| word.text != "_"),
                "parameter",
            )?;
            let types: Vec<_> = parameters.iter().map(|_| graph.parameter()).collect();
            let variables: TypeVariables = zip(parameters, &types)
                .map(|(word, &ty)| (word.text, ty))
                .collect();
            match body {
                TypeBody::Exception(exception) => self.declare_exception(graph, exception)?,
                TypeBody::Abstract => drop(self.add_data(graph, *name, Sort::Abstract, types)),
                TypeBody::Alias(body) => aliases.push(Alias {
                    name: *name,
                    parameters: types,
                    variables,
                    body,
                }),
                TypeBody::Variant(members) | TypeBody::Record(members) => {
                    let sort = if let TypeBody::Record(_) = body {
                        Sort::Record
                    } else {
                        Sort::Variant
                    };
                    data.push((self.add_data(graph, *name, sort, types), members, variables));
                }
            }
        }
        for at in in_order(&aliases)? {
            let alias = &mut aliases[at];
            let body = self.resolve(graph, alias.body, &mut alias.variables, Site::Declaration)?;
            self.give_name(alias.name, Meaning::Alias(alias.parameters.clone(), body));
        }
        for (id, members, mut variables) in data {
            self.add_members(graph, id, members, &mut variables)?;
        }
        self.find_compared_parameters(graph, first);
        Ok(())
    }

    fn add_members(
        &mut self,
        graph: &mut TypeGraph,
        id: DeclarationId,
        members: &[written::Member<'s>],
        variables: &mut TypeVariables<'s>,
    ) -> Result<(), Fault> {
        let what = self.data(id).member_kind();
        distinct(members.iter().map(|member| member.name), what)?;
        for written in members {
            let (member, part) = self.member(graph, written, variables)?;
            self.add_member(id, member, part);
        }
        Ok(())
    }

    /// A constructor or a field, with its type as in [`super::DataType::parts`].
    pub(super) fn member(
        &mut self,
        graph: &mut TypeGraph,
        written: &written::Member<'s>,
        variables: &mut TypeVariables<'s>,
    ) -> Result<(Member<'s>, Ty), Fault> {
        let (name, is_mutable) = (written.name.text, written.is_mutable);
        let Some(ty) = &written.ty else {
            return Ok((Member::constructor(name, 0), Ty::UNIT));
        };
        let arity = if let TypeKind::Tuple(parts) = &ty.form {
            parts.len()
        } else {
            1
        };
        let mut part = self.resolve(graph, ty, variables, Site::Declaration)?;
        if is_mutable {
            part = graph.add(Head::Ref, &[part]);
        }
        Ok((
            Member {
                name,
                arity,
                is_mutable,
            },
            part,
        ))
    }

    /// Tells the graph which parameters of the types from `first` on `=` looks at: those that are
    /// not only under a reference, or unused.
    fn find_compared_parameters(&self, graph: &mut TypeGraph, first: usize) {
        let new = &self.data[first..];
        let mut pending: Vec<Ty> = new.iter().flat_map(|data| data.parts.clone()).collect();
        // The arguments that will be reached if the parameter that they stand for is.
        let mut waiting: FxHashMap<Ty, Vec<Ty>> = FxHashMap::default();
        let mut reached = FxHashSet::default();
        while let Some(ty) = pending.pop() {
            if !graph.is_generic(ty) || !reached.insert(ty) {
                continue;
            }
            match graph.split(ty) {
                (Head::Data(id), arguments) if id.0 as usize >= first => {
                    for (parameter, &argument) in zip(&self.data(id).parameters, arguments) {
                        match reached.contains(parameter) {
                            true => pending.push(argument),
                            false => waiting.entry(*parameter).or_default().push(argument),
                        }
                    }
                }
                (Head::Unknown(_), _) => pending.extend(waiting.remove(&ty).unwrap_or_default()),
                _ => pending.extend(graph.compared_parts(ty)),
            }
        }
        for data in new {
            let compared =
                (0..data.parameters.len()).filter(|&at| reached.contains(&data.parameters[at]));
            graph.compared_parameters.push(compared.collect());
        }
    }
}

struct Alias<'a, 's> {
    name: Word<'s>,
    parameters: Vec<Ty>,
    variables: TypeVariables<'s>,
    body: &'a WrittenType<'s>,
}

/// The aliases' places, each after those that it mentions.
fn in_order(aliases: &[Alias]) -> Result<Vec<usize>, Fault> {
    let places: FxHashMap<_, _> = zip(aliases, 0..)
        .map(|(alias, at)| ((alias.name.text, alias.name.meant.ty), at))
        .collect();
    let mut needs = DiGraphMap::<usize, ()>::new();
    for (at, alias) in aliases.iter().enumerate() {
        needs.add_node(at);
        let mut pending = vec![alias.body];
        while let Some(ty) = pending.pop() {
            if let TypeKind::Named(name, _) = ty.form
                && let Some(&needed) = places.get(&(name.text, name.meant.ty))
            {
                needs.add_edge(needed, at, ());
            }
            pending.extend(ty.parts());
        }
    }
    toposort(&needs, None).map_err(|cycle| {
        let Word { text, span, .. } = aliases[cycle.node_id()].name;
        span.fault(format!(
            "the alias {} contains itself; only a variant or a record may be recursive",
            quote(text)
        ))
    })
}

fn distinct<'s>(mut words: impl Iterator<Item = Word<'s>>, what: &str) -> Result<(), Fault> {
    let mut seen = FxHashSet::default();
    match words.find(|word| !seen.insert(word.text)) {
        Some(Word { text, span, .. }) => {
            Err(span.fault(format!("the {what} {} is declared twice", quote(text))))
        }
        None => Ok(()),
    }
}

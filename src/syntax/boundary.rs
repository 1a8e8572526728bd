//! The types at which the terms meet their context.

use rustc_hash::FxHashSet;

use super::declared::{EXN, Sort};
use super::error::{Place, quote};
use super::ground::Ground;
use super::infer::Inference;
use super::instances::{Flaw, Instances};
use super::types::Head;
use super::unify::{Ty, TypeGraph};
use super::{Dialect, Error, InstanceId, Program, Type, limits};

/// The type of a free variable, or of the terms.
pub struct Port<'s> {
    pub ty: Ty,
    /// Whose type it is, as a message says it.
    pub owner: String,
    pub place: Place<'s>,
}

/// Takes each type variable that is left for `int`, and says whether there was one.
pub fn fix_variables(inference: &mut Inference, ports: &[Port]) -> bool {
    let variables = unknowns(&inference.graph, ports.iter().map(|port| port.ty));
    for &variable in &variables {
        inference.graph.unify(variable, Ty::INT);
    }
    !variables.is_empty()
}

/// The unknowns in these types, each once.
pub fn unknowns(graph: &TypeGraph, types: impl IntoIterator<Item = Ty>) -> Vec<Ty> {
    let (mut pending, mut seen, mut found) =
        (Vec::from_iter(types), FxHashSet::default(), Vec::new());
    while let Some(ty) = pending.pop() {
        match graph.split(ty) {
            _ if !seen.insert(graph.root(ty)) => {}
            (Head::Unknown(_), _) => found.push(ty),
            (_, parts) => pending.extend(parts),
        }
    }
    found
}

/// Each port's type, if it may cross and a context can write it and its values.
pub fn types(
    inference: &Inference,
    instances: &mut Instances,
    ports: &[Port],
) -> Result<Vec<Type>, Error> {
    let (mut seen, mut size) = (FxHashSet::default(), 0);
    let ty = |port: &Port| {
        let refuse = |flaw: String| {
            let [ty] = inference.show([port.ty]);
            port.place
                .error(format!("{} has type `{ty}`, {flaw}", port.owner))
        };
        let ground = instances.grounds.of(port.ty);
        let ty = instances
            .crossing(ground)
            .map_err(|flaw| refuse(explain(inference, flaw)))?;
        size += instances.grounds.extent(ground).size;
        if size > limits::BOUNDARY_TOTAL {
            let limit = limits::BOUNDARY_TOTAL;
            return Err(refuse(format!(
                "which takes the boundary's types past the limit of {limit} parts in all"
            )));
        }
        // An OCaml client names things by their paths.
        if port.place.source.dialect == Dialect::Ocaml {
            return Ok(ty);
        }
        match hidden_name(inference, instances, ground, &mut seen) {
            None => Ok(ty),
            Some(name) => Err(refuse(format!(
                "but a later declaration hides {name}, which a context would need; rename one of the two"
            ))),
        }
    };
    ports.iter().map(ty).collect()
}

/// The instance of `exn`. The place is blamed if one of the file's exceptions could not cross.
pub fn exn(
    inference: &Inference,
    instances: &mut Instances,
    place: Place,
) -> Result<InstanceId, Error> {
    let ground = instances.grounds.of(inference.declared.exn());
    match instances.crossing(ground) {
        Ok(Type::Data(id)) => Ok(id),
        Ok(_) => unreachable!("`exn` is a variant"),
        Err(flaw) => Err(place.error(format!(
            "the file's exceptions have type `exn`, {}",
            explain(inference, flaw)
        ))),
    }
}

impl Program {
    /// Works out which classes of context could have the boundary's types.
    pub(super) fn note_needs(&mut self) {
        let exn = Type::Data(self.exn);
        let ports = self.free.iter().map(|free| &free.1).chain([&self.ty]);
        let types =
            Vec::from_iter(self.types_within(ports.chain(self.has_exceptions.then_some(&exn))));
        let callcc = types.iter().find(|ty| matches!(ty, Type::Cont(_)));
        let references = types
            .iter()
            .find(|ty| matches!(ty, Type::Ref(content) if !self.is_ground(content)));
        [self.needs_callcc, self.needs_any_references] =
            [callcc, references].map(|ty| Some(self.type_text(ty?)));
    }
}

fn explain(inference: &Inference, flaw: Flaw) -> String {
    const BARRED: &str = "may not pass between a term and its context";
    let (size, depth) = (limits::BOUNDARY_SIZE, limits::SHAPE_DEPTH);
    let member = |id, at: usize| {
        let data = inference.declared.data(id);
        format!("{} of {}", quote(data.members[at].name), quote(data.name))
    };
    match flaw {
        Flaw::Varies => "which is not fully determined".to_owned(),
        Flaw::TooDeep => format!("which nests deeper than the limit of {depth} levels"),
        Flaw::TooLarge => format!("which written out has more than the limit of {size} parts"),
        Flaw::Endless => format!(
            "whose declarations lead to more than the limit of {} types, or to too large a one; a type that mentions itself with ever larger arguments {BARRED}",
            limits::INSTANCES
        ),
        Flaw::NoValue(id, at) => format!(
            "but {} has no finite value within the limit of {size} parts, so the type {BARRED}",
            member(id, at)
        ),
    }
}

/// A name that this type leads to, and that would mean something else in a context.
fn hidden_name(
    inference: &Inference,
    instances: &Instances,
    ground: Ground,
    seen: &mut FxHashSet<Ground>,
) -> Option<String> {
    let (declared, mut pending) = (&inference.declared, vec![ground]);
    while let Some(ground) = pending.pop() {
        if !seen.insert(ground) {
            continue;
        }
        pending.extend(instances.successors(ground));
        let (head, _) = instances.grounds.split(ground);
        let mut name = head.name();
        if let Head::Data(id) = head {
            let data = declared.data(id);
            // A context has the names of these from the module.
            if matches!(data.sort, Sort::Abstract | Sort::Signature(_)) {
                continue;
            }
            let is_hidden = |name: &&str| match data.sort {
                Sort::Variant if id != EXN => declared
                    .latest_constructor(name)
                    .is_some_and(|it| it.declaration != id),
                // Where an exception is expected, its name means it.
                Sort::Variant => false,
                _ => declared
                    .owners(name)
                    .last()
                    .is_some_and(|owner| owner.0 != id),
            };
            if let Some(member) = data
                .members
                .iter()
                .map(|member| member.name)
                .find(is_hidden)
            {
                return Some(format!("the {} {}", data.member_kind(), quote(member)));
            }
            name = Some(data.name);
        }
        if let Some(name) = name.filter(|name| !declared.means(name, head)) {
            return Some(format!("the type {}", quote(name)));
        }
    }
    None
}

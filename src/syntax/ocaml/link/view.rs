//! The boundary's types as a client writes them.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashMap;

use crate::syntax::boundary::Port;
use crate::syntax::declared::{EXN, OPTION, Sort};
use crate::syntax::error::{Place, quote};
use crate::syntax::infer::Inference;
use crate::syntax::types::Head;
use crate::syntax::unify::Ty;
use crate::syntax::{DeclarationId, Error, Label, OcamlData, OcamlMember, OcamlType, limits};

/// Where `exn` is among the data.
pub const EXN_PLACE: usize = 0;

/// How a client names things.
pub struct Paths<'s> {
    /// The modules that each type is in, each with its dot.
    pub types: FxHashMap<DeclarationId, String>,
    /// By their names in traces. For the library's the two are the same.
    pub exceptions: FxHashMap<&'s str, String>,
}

pub struct View {
    /// That of each port.
    pub types: Vec<OcamlType>,
    /// The variants and records that they and `exn` lead to.
    pub data: Vec<OcamlData>,
    /// An abstract type with some arguments, and with others.
    pub two_instances: Option<[String; 2]>,
}

/// An error about `exn` is put at `start`.
pub fn view(
    inference: &mut Inference,
    paths: &Paths,
    ports: &[Port],
    start: Place,
) -> Result<View, Error> {
    let exn = inference.declared.exn();
    let mut viewer = Viewer {
        inference,
        paths,
        found: IndexMap::new(),
        data: Vec::new(),
        size: 0,
        abstracts: IndexMap::new(),
    };
    let refuse = |place: Place, owner: &str, cause| {
        place.error(format!("{owner} cannot be shown to a client: {cause}"))
    };
    viewer
        .whole(exn)
        .map_err(|cause| refuse(start, "an exception", cause))?;
    if !viewer.abstracts.is_empty() {
        return Err(
            start.error("exceptions that hold a value of an abstract type are not supported")
        );
    }
    let each = ports.iter().map(|port| {
        viewer
            .whole(port.ty)
            .map_err(|cause| refuse(port.place, &port.owner, cause))
    });
    let types = each.collect::<Result<_, _>>()?;
    let two =
        |texts: &IndexSet<String>| Some([texts.first()?.clone(), texts.get_index(1)?.clone()]);
    let (data, two_instances) = (viewer.data, viewer.abstracts.values().find_map(two));
    Ok(View {
        types,
        data,
        two_instances,
    })
}

struct Viewer<'a, 's> {
    inference: &'a mut Inference<'s>,
    paths: &'a Paths<'a>,
    /// Each variant and record by its text, with its declaration and arguments.
    found: IndexMap<String, (DeclarationId, Vec<Ty>)>,
    /// The first of those.
    data: Vec<OcamlData>,
    size: usize,
    /// The texts that each abstract type has been met with.
    abstracts: IndexMap<DeclarationId, IndexSet<String>>,
}

impl Viewer<'_, '_> {
    /// With all that it leads to.
    fn whole(&mut self, ty: Ty) -> Result<OcamlType, String> {
        let (ty, _) = self.ty(ty, 0)?;
        while let Some((_, (id, arguments))) = self.found.get_index(self.data.len()) {
            let data = self.data(*id, &arguments.clone())?;
            self.data.push(data);
        }
        Ok(ty)
    }

    fn data(&mut self, id: DeclarationId, arguments: &[Ty]) -> Result<OcamlData, String> {
        let (prefix, mut members) = (self.prefix(id)?, Vec::new());
        for at in 0..self.inference.declared.data(id).members.len() {
            let data = self.inference.declared.data(id);
            let member = data.members[at];
            let part = self
                .inference
                .graph
                .substitute(data.parts[at], &data.parameters, arguments);
            let path = self
                .paths
                .exceptions
                .get(member.name)
                .filter(|_| id == EXN)
                .cloned();
            members.push(OcamlMember {
                name: member.name.to_owned(),
                path: path.unwrap_or_else(|| format!("{prefix}{}", member.name)),
                arity: member.arity,
                is_mutable: member.is_mutable,
                ty: self.ty(part, 0)?.0,
            });
        }
        let is_record = self.inference.declared.data(id).is_record();
        Ok(OcamlData { is_record, members })
    }

    fn prefix(&self, id: DeclarationId) -> Result<String, String> {
        let name = self.inference.declared.data(id).name;
        match self.paths.types.get(&id) {
            Some(prefix) => Ok(prefix.clone()),
            None if [EXN, OPTION].contains(&id) => Ok(String::new()),
            None if name.starts_with(char::is_uppercase) => Err(format!(
                "the inline record of {} is supported only inside a module, or behind an abstract type",
                quote(name)
            )),
            None => Err(format!(
                "it leads to the type {}, which may only be used inside a module; hide it behind an abstract type",
                quote(name)
            )),
        }
    }

    /// With its text, which needs no parentheses.
    fn ty(&mut self, ty: Ty, depth: usize) -> Result<(OcamlType, String), String> {
        if depth > limits::SHAPE_DEPTH
            || self.size > limits::BOUNDARY_TOTAL * 10
            || self.found.len() > limits::INSTANCES
        {
            return Err(
                "its type is too large, or mentions itself with ever larger arguments".to_owned(),
            );
        }
        let (head, arguments) = self.inference.graph.split(ty);
        let arguments = arguments.to_vec();
        let parts = arguments
            .iter()
            .map(|&part| limits::with_stack(|| self.ty(part, depth + 1)));
        let (parts, texts): (Vec<_>, Vec<_>) = parts.collect::<Result<_, _>>()?;
        let applied = |name: &str| match &texts[..] {
            [] => name.to_owned(),
            [only] => format!("{only} {name}"),
            _ => format!("({}) {name}", texts.join(", ")),
        };
        let part = |at: usize| Box::new(parts[at].clone());
        let (ty, text) = match head {
            Head::Unit => (OcamlType::Unit, applied("unit")),
            Head::Int | Head::Unknown(_) => (OcamlType::Int, applied("int")),
            Head::Char => (OcamlType::Char, applied("char")),
            Head::Bool => (OcamlType::Bool, applied("bool")),
            Head::String => (OcamlType::String, applied("string")),
            Head::Ref => (OcamlType::Ref(part(0)), applied("ref")),
            Head::List => (OcamlType::List(part(0)), applied("list")),
            Head::Cont => return Err("OCaml has no continuations".to_owned()),
            Head::Tuple => (OcamlType::Tuple(parts), format!("({})", texts.join(" * "))),
            Head::Fun | Head::Labelled(_) => {
                let (label, from) = match self.inference.declared.label(head) {
                    Some(Label::Named(name)) => (
                        Label::Named(name.to_owned()),
                        format!("{name}:{}", texts[0]),
                    ),
                    Some(Label::Optional(name)) => {
                        let inner = texts[0].strip_suffix(" option").unwrap_or(&texts[0]);
                        (Label::Optional(name.to_owned()), format!("?{name}:{inner}"))
                    }
                    _ => (Label::None, texts[0].clone()),
                };
                (
                    OcamlType::Fun(label, part(0), part(1)),
                    format!("({from} -> {})", texts[1]),
                )
            }
            Head::Data(id) => {
                let text = applied(&(self.prefix(id)? + self.inference.declared.data(id).name));
                if self.inference.declared.data(id).sort == Sort::Abstract {
                    self.abstracts.entry(id).or_default().insert(text.clone());
                    (OcamlType::Abstract(text.clone()), text)
                } else {
                    let (at, _) = self.found.insert_full(text.clone(), (id, arguments));
                    (OcamlType::Data(at), text)
                }
            }
        };
        self.size += text.len();
        Ok((ty, text))
    }
}

//! The types that modules declare: those of a structure, which end with it, and of a signature.

use std::iter::zip;

use rustc_hash::FxHashMap;

use super::{Declared, Meaning, Member, Site, Sort, TypeVariables};
use crate::syntax::DeclarationId;
use crate::syntax::error::{Fault, quote};
use crate::syntax::surface::Specification;
use crate::syntax::types::Head;
use crate::syntax::unify::{Ty, TypeGraph};
use crate::syntax::written::{TypeGroup, TypeKind, Word, WrittenType};

/// What the names of types stand for at some point.
#[derive(Clone)]
pub struct TypeScope<'s> {
    types: FxHashMap<&'s str, Meaning>,
    members: FxHashMap<&'s str, Vec<(DeclarationId, usize)>>,
}

/// A structure's `type … and …`: its tokens, each with the type that it named before.
pub(super) type Wording<'s> = Vec<(&'s str, Option<Meaning>)>;

/// How a signature's abstract types are read.
#[derive(Clone, Copy)]
pub enum Reading<'a, 's> {
    /// As the structure with these types defines them.
    Concrete(&'a TypeScope<'s>),
    /// As new types, or as those of this signature that have their names.
    Abstract(Option<DeclarationId>),
}

/// A signature with its types resolved.
#[derive(Default)]
pub struct Resolved<'s> {
    /// With `int` for each type variable, or in a concrete reading an unknown.
    pub values: Vec<(Word<'s>, Ty)>,
    /// What each value has for its type variables.
    pub variables: Vec<Vec<Ty>>,
    pub has_type_variables: bool,
    pub abstract_types: Vec<DeclarationId>,
    /// Each alias as the signature has it and as the structure does, with `int` for its parameters.
    pub aliases: Vec<(Word<'s>, [Ty; 2])>,
}

impl<'s> Declared<'s> {
    pub fn scope(&self) -> TypeScope<'s> {
        TypeScope {
            types: self.types.clone(),
            members: self.members.clone(),
        }
    }

    pub fn restore(&mut self, scope: TypeScope<'s>) {
        (self.types, self.members) = (scope.types, scope.members);
    }

    /// Declares types inside a structure. If the other term's has the same declaration, they are the
    /// same types, so that a proof can equate the two representations.
    pub fn declare_inside(
        &mut self,
        graph: &mut TypeGraph,
        group: &TypeGroup<'s>,
    ) -> Result<(), Fault> {
        let named = |&token: &&'s str| (token, self.types.get(token).cloned());
        let wording = Vec::from_iter(group.tokens.iter().map(named));
        let names = group
            .definitions
            .iter()
            .map(|definition| definition.name.text);
        // Of two types with a member of one name, the later must have the greater number.
        let is_latest = |meaning: &Meaning| {
            let &Meaning::Head(Head::Data(id), _) = meaning else {
                return true;
            };
            let mut rivals = self
                .data(id)
                .members
                .iter()
                .filter_map(|member| self.owners(member.name).last());
            rivals.all(|rival| rival.0.0 < id.0)
        };
        let known = self.inner_groups.get(&wording);
        let Some(meanings) = known.filter(|meanings| meanings.iter().all(is_latest)) else {
            self.declare(graph, &group.definitions)?;
            let meanings = names.map(|name| self.types[name].clone()).collect();
            self.inner_groups.insert(wording, meanings);
            return Ok(());
        };
        for (name, meaning) in zip(names, meanings) {
            self.types.insert(name, meaning.clone());
            if let &Meaning::Head(Head::Data(id), _) = meaning {
                for (at, member) in self.data[id.0 as usize].members.iter().enumerate() {
                    self.members.entry(member.name).or_default().push((id, at));
                }
            }
        }
        Ok(())
    }

    /// Resolves a signature, whose types stay in scope.
    pub fn resolve_signature(
        &mut self,
        graph: &mut TypeGraph,
        signature: &[Specification<'s>],
        reading: Reading<'_, 's>,
    ) -> Result<Resolved<'s>, Fault> {
        let mut found = Resolved::default();
        for specification in signature {
            match (specification, reading) {
                (Specification::Value(name, written), _) => {
                    let mut variables = variables_of(written, || match reading {
                        Reading::Concrete(_) => graph.unknown(),
                        Reading::Abstract(_) => Ty::INT,
                    });
                    found.variables.push(variables.values().copied().collect());
                    found.has_type_variables |= !variables.is_empty();
                    found.values.push((
                        *name,
                        self.resolve(graph, written, &mut variables, Site::Declaration)?,
                    ));
                }
                (Specification::Alias(alias), _) => {
                    self.declare(graph, std::slice::from_ref(alias))?;
                    if let Reading::Concrete(structure) = reading {
                        let (name, count) = (alias.name, alias.parameters.len());
                        let meanings = [
                            self.types[name.text].clone(),
                            structure.defined(name, count)?,
                        ];
                        found.aliases.push((
                            name,
                            meanings.map(|it| it.apply(graph, &vec![Ty::INT; count])),
                        ));
                    }
                }
                (&Specification::Abstract(name, count), Reading::Concrete(structure)) => {
                    self.types
                        .insert(name.text, structure.defined(name, count)?);
                }
                (&Specification::Abstract(name, count), Reading::Abstract(other)) => {
                    let is_alike = |&id: &DeclarationId| {
                        self.data(id).name == name.text && self.data(id).parameters.len() == count
                    };
                    if found
                        .abstract_types
                        .iter()
                        .any(|&id| self.data(id).name == name.text)
                    {
                        return Err(name
                            .span
                            .fault(format!("the type {} is declared twice", quote(name.text))));
                    }
                    let known = other.and_then(|other| {
                        self.abstract_types(other).iter().copied().find(is_alike)
                    });
                    let id = known.unwrap_or_else(|| self.add_abstract(graph, name.text, count));
                    self.types
                        .insert(name.text, Meaning::Head(Head::Data(id), count));
                    found.abstract_types.push(id);
                }
            }
        }
        Ok(found)
    }

    /// A type of which nothing is known. No name stands for it yet.
    pub fn add_abstract(
        &mut self,
        graph: &mut TypeGraph,
        name: &'s str,
        parameters: usize,
    ) -> DeclarationId {
        let parameters = (0..parameters).map(|_| graph.parameter()).collect();
        graph.compared_parameters.push(Vec::new());
        self.add_nameless(graph, name, Sort::Abstract, parameters)
    }

    /// The type of a module with these values and abstract types.
    pub fn add_signature(
        &mut self,
        graph: &mut TypeGraph,
        values: impl IntoIterator<Item = (&'s str, Ty)>,
        abstract_types: Vec<DeclarationId>,
    ) -> DeclarationId {
        graph.compared_parameters.push(Vec::new());
        let id = self.add_nameless(
            graph,
            "sig ... end",
            Sort::Signature(abstract_types),
            Vec::new(),
        );
        let data = &mut self.data[id.0 as usize];
        (data.members, data.parts) = values
            .into_iter()
            .map(|(name, ty)| (Member::constructor(name, 1), ty))
            .unzip();
        id
    }

    fn abstract_types(&self, signature: DeclarationId) -> &[DeclarationId] {
        match &self.data(signature).sort {
            Sort::Signature(types) => types,
            Sort::Variant | Sort::Record | Sort::Abstract => &[],
        }
    }

    /// Makes `module.t` stand for each abstract type of the signature.
    pub fn open(&mut self, module: &'s str, signature: DeclarationId) {
        self.modules.insert(module, signature);
    }

    /// What a type's name stands for, which may be a module's.
    pub(super) fn meaning(&self, name: Word) -> Option<Meaning> {
        if let Some(number) = name.meant.ty {
            return self.numbered.get(&number).cloned();
        }
        let Some((module, name)) = name.text.split_once('.') else {
            return self.types.get(name.text).cloned();
        };
        let mut types = self.abstract_types(*self.modules.get(module)?).iter();
        let id = *types.find(|&&id| self.data(id).name == name)?;
        Some(Meaning::Head(
            Head::Data(id),
            self.data(id).parameters.len(),
        ))
    }
}

impl TypeScope<'_> {
    /// The structure's type for one that its signature has.
    fn defined(&self, name: Word, parameters: usize) -> Result<Meaning, Fault> {
        let quoted = quote(name.text);
        match self.types.get(name.text) {
            Some(meaning) if meaning.parameters() == parameters => Ok(meaning.clone()),
            Some(_) => Err(name.span.fault(format!(
                "the structure's type {quoted} has another number of parameters"
            ))),
            None => Err(name
                .span
                .fault(format!("the structure does not define the type {quoted}"))),
        }
    }
}

fn variables_of<'s>(
    written: &WrittenType<'s>,
    mut meaning: impl FnMut() -> Ty,
) -> TypeVariables<'s> {
    let mut variables = TypeVariables::default();
    let mut pending = vec![written];
    while let Some(ty) = pending.pop() {
        if let TypeKind::Variable(name) = ty.form {
            variables.entry(name).or_insert_with(&mut meaning);
        }
        pending.extend(ty.parts());
    }
    variables
}

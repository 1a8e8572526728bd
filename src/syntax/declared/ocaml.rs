//! The types of OCaml modules: their labels, and which declarations are the same in all but name.
//!
//! Each module and the interface declare their own types, and are checked with those. A name means
//! nothing once a program runs, so afterwards the declarations that have one structure become one.

use rustc_hash::FxHashMap;

use super::{Declared, EXN, Meaning, Sort};
use crate::syntax::types::Head;
use crate::syntax::unify::{Ty, TypeGraph};
use crate::syntax::written::{Number, Word};
use crate::syntax::{ConstructorId, DeclarationId, Label, limits};

impl<'s> Declared<'s> {
    /// The head of the functions whose parameter has this label.
    pub fn arrow(&mut self, label: Label<&'s str>) -> Head {
        match label {
            Label::None => Head::Fun,
            _ => Head::Labelled(self.labels.insert_full(label).0 as u32),
        }
    }

    /// The parameter's label, if this is a function's head.
    pub fn label(&self, head: Head) -> Option<Label<&'s str>> {
        match head {
            Head::Fun => Some(Label::None),
            Head::Labelled(at) => Some(self.labels[at as usize]),
            _ => None,
        }
    }

    /// Each label as it comes before a type.
    pub fn label_texts(&self) -> Vec<String> {
        let text = |label: &Label<&str>| {
            let mark = if label.is_optional() { "?" } else { "" };
            format!("{mark}{}:", label.name().unwrap_or_default())
        };
        self.labels.iter().map(text).collect()
    }

    /// The variant or record that the reader took this member to be of.
    pub fn owner(&self, member: Word) -> Option<DeclarationId> {
        self.numbered_owners.get(&member.meant.ty?).copied()
    }

    /// Takes note of the variant or record that this type is, or is another name for.
    pub fn note_owner(&mut self, graph: &TypeGraph, number: Number) {
        let head = match self.numbered[&number] {
            Meaning::Head(head, _) => head,
            Meaning::Alias(_, body) => graph.split(body).0,
        };
        if let Head::Data(id) = head {
            self.numbered_owners.insert(number, id);
        }
    }

    /// The declaration that this type makes, unless it is an alias.
    pub fn declared_by(&self, number: Number) -> Option<DeclarationId> {
        self.numbered_data.get(&number).copied()
    }

    /// Makes the first type stand for the second from now on. False if that has another number of
    /// parameters.
    pub fn read_as(&mut self, number: Number, other: Number) -> bool {
        let meaning = self.numbered[&other].clone();
        let fits = meaning.parameters() == self.numbered[&number].parameters();
        self.numbered.insert(number, meaning);
        fits
    }

    /// This type with these arguments, which are as many as its parameters.
    pub fn applied(&self, graph: &mut TypeGraph, number: Number, arguments: &[Ty]) -> Ty {
        self.numbered[&number].apply(graph, arguments)
    }

    /// The constructor as the core knows it.
    pub fn written_as(&self, constructor: ConstructorId) -> ConstructorId {
        let declaration = self.data(constructor.declaration).written_as;
        ConstructorId {
            declaration,
            ..constructor
        }
    }

    /// Has the core know each variant and record by the first that has the same members.
    pub fn share_members(&mut self) {
        let mut firsts = FxHashMap::default();
        for data in &mut self.data {
            if data.written_as != EXN && matches!(data.sort, Sort::Variant | Sort::Record) {
                let key = (
                    data.sort.clone(),
                    data.parameters.len(),
                    data.members.clone(),
                );
                data.written_as = *firsts.entry(key).or_insert(data.written_as);
            }
        }
    }

    /// For each declaration, the first with the same members at the same types. All that have the same
    /// members start as one class, which is split until its members' types agree.
    pub fn twins(&self, graph: &TypeGraph) -> Vec<DeclarationId> {
        let mut classes = Vec::from_iter(self.data.iter().map(|data| data.written_as));
        loop {
            let (mut firsts, mut shapes) = (FxHashMap::default(), FxHashMap::default());
            let split = Vec::from_iter(self.data.iter().zip(0..).map(|(data, at)| {
                let parameters = data.parameters.iter().zip(0..);
                let mut walk = Walk {
                    graph,
                    classes: &classes,
                    shapes: &mut shapes,
                    known: FxHashMap::default(),
                };
                for (&parameter, place) in parameters {
                    let shape = walk.number(Head::Unknown(place), Vec::new());
                    walk.known.insert(graph.root(parameter), shape);
                }
                let parts = Vec::from_iter(data.parts.iter().map(|&part| walk.shape(part)));
                *firsts
                    .entry((classes[at as usize], parts))
                    .or_insert(DeclarationId(at))
            }));
            if split == classes {
                return classes;
            }
            classes = split;
        }
    }
}

/// Numbers the types in a declaration, alike if they differ only within classes.
struct Walk<'a> {
    graph: &'a TypeGraph,
    classes: &'a [DeclarationId],
    shapes: &'a mut FxHashMap<(Head, Vec<usize>), usize>,
    known: FxHashMap<Ty, usize>,
}

impl Walk<'_> {
    fn shape(&mut self, ty: Ty) -> usize {
        let (root, (head, parts)) = (self.graph.root(ty), self.graph.split(ty));
        if let Some(&known) = self.known.get(&root) {
            return known;
        }
        let parts = parts
            .iter()
            .map(|&part| limits::with_stack(|| self.shape(part)))
            .collect();
        let shape = match head {
            Head::Data(id) => self.number(Head::Data(self.classes[id.0 as usize]), parts),
            _ => self.number(head, parts),
        };
        self.known.insert(root, shape);
        shape
    }

    fn number(&mut self, head: Head, parts: Vec<usize>) -> usize {
        let next = self.shapes.len();
        *self.shapes.entry((head, parts)).or_insert(next)
    }
}

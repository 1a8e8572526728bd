//! Collects what the terms demand of their types, solves it, and reads the types back.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::error::Place;
use super::term::Structure;
use super::type_text::{Head, Printer};
use super::unify::{Conflict, Ty, TypeGraph};
use super::{Dialect, Error, ExprId, Type, limits};

/// Why two types must be equal, which decides the words if they are not.
#[derive(Clone, Copy)]
pub enum Reason {
    Expression,
    Pattern,
    Applied,
    Statement,
    MissingElse,
    OtherTerm,
}

pub struct Constraints<'s> {
    pub graph: TypeGraph,
    /// Each is the type found, then the type expected.
    equations: Vec<(Ty, Ty)>,
    origins: Vec<(Place<'s>, Reason)>,
    compared: Vec<(Ty, Place<'s>)>,
}

impl<'s> Constraints<'s> {
    pub fn new() -> Self {
        Constraints {
            graph: TypeGraph::new(),
            equations: Vec::new(),
            origins: Vec::new(),
            compared: Vec::new(),
        }
    }

    pub fn equate(&mut self, found: Ty, expected: Ty, place: Place<'s>, reason: Reason) {
        self.equations.push((found, expected));
        self.origins.push((place, reason));
    }

    /// Demands that `=` works on `ty`.
    pub fn compare(&mut self, ty: Ty, place: Place<'s>) {
        self.compared.push((ty, place));
    }

    pub fn solve(mut self) -> Result<Solution, Error> {
        if let Err(conflict) = self.graph.solve(&self.equations) {
            return Err(self.explain(conflict));
        }
        let mut comparable = FxHashSet::default();
        for &(ty, place) in &self.compared {
            self.check_comparable(ty, place, &mut comparable)?;
        }
        Ok(Solution {
            graph: self.graph,
            resolved: FxHashMap::default(),
        })
    }

    fn explain(&self, conflict: Conflict) -> Error {
        let (found, expected) = self.equations[conflict.equation];
        let (place, reason) = self.origins[conflict.equation];
        let [found, expected] = show(&self.graph, [found, expected]);
        place.error(match reason {
            _ if conflict.is_cycle => format!("this needs a type that contains itself: `{found}` would have to be `{expected}`"),
            Reason::Expression => format!("this has type `{found}`, but `{expected}` is expected"),
            Reason::Pattern => format!("this pattern has type `{found}`, but `{expected}` is expected"),
            Reason::Applied => format!("this has type `{found}`, so it cannot be applied to an argument"),
            Reason::Statement => format!("this has type `{found}`, but what comes before `;` must have type `unit`; discard it with `let _ = ... in`"),
            Reason::MissingElse => format!("this has type `{found}`, but an `if` without `else` must have type `unit`"),
            Reason::OtherTerm => format!("the right term has type `{found}`, but the left term has type `{expected}`"),
        })
    }

    fn check_comparable(
        &self,
        ty: Ty,
        place: Place,
        seen: &mut FxHashSet<Ty>,
    ) -> Result<(), Error> {
        let by_structure = place.source.dialect() == Dialect::Bils;
        let mut pending = vec![ty];
        while let Some(part) = pending.pop() {
            match self.graph.split(part) {
                (Head::Unknown(_) | Head::Unit | Head::Int | Head::Bool | Head::Ref, _) => {}
                (Head::Tuple | Head::List, parts) if by_structure => {
                    if seen.insert(self.graph.root(part)) {
                        pending.extend(parts);
                    }
                }
                _ => {
                    let [ty] = show(&self.graph, [ty]);
                    let others = if by_structure {
                        "tuples and lists of those"
                    } else {
                        "references"
                    };
                    return Err(place.error(format!("values of type `{ty}` cannot be compared; `=` and `<>` work on int, bool, unit and {others}")));
                }
            }
        }
        Ok(())
    }
}

fn show<const N: usize>(graph: &TypeGraph, types: [Ty; N]) -> [String; N] {
    let mut printer = Printer::new(|ty| {
        let (head, parts) = graph.split(ty);
        (head, parts.to_vec())
    });
    types.map(|ty| printer.show(ty))
}

pub struct Solution {
    graph: TypeGraph,
    /// Each type read back so far, with its depth.
    resolved: FxHashMap<Ty, (Type, usize)>,
}

impl Solution {
    /// The type, with `unit` for whatever is undetermined. `owner` says whose type it is.
    pub fn resolve(&mut self, ty: Ty, owner: &str, place: Place) -> Result<Type, Error> {
        let limit = limits::SHAPE_DEPTH;
        match self.resolve_within(ty, limit) {
            Some((ty, _)) => Ok(ty),
            None => Err(place.error(format!(
                "the type of {owner} nests deeper than the limit of {limit} levels"
            ))),
        }
    }

    fn resolve_within(&mut self, ty: Ty, room: usize) -> Option<(Type, usize)> {
        let ty = self.graph.root(ty);
        if let Some(known) = self.resolved.get(&ty) {
            return (known.1 <= room).then(|| known.clone());
        }
        let (head, parts) = self.graph.split(ty);
        let (mut types, mut depth) = (Vec::new(), 0);
        for part in Vec::from(parts) {
            let (part, below) = self.resolve_within(part, room.checked_sub(1)?)?;
            types.push(part);
            depth = depth.max(below + 1);
        }
        let known = (assemble(head, types), depth);
        self.resolved.insert(ty, known.clone());
        Some(known)
    }

    /// The tuple and list types inside these comparisons' types, and the one that each compares.
    pub fn structures(
        &self,
        comparisons: &[(ExprId, Ty)],
    ) -> (FxHashMap<ExprId, usize>, Vec<Structure>) {
        let (mut places, mut structures) = (FxHashMap::default(), Vec::new());
        let mut pending: Vec<_> = comparisons.iter().map(|&(_, ty)| (ty, false)).collect();
        while let Some((ty, parts_are_done)) = pending.pop() {
            let (head, parts) = self.graph.split(ty);
            let root = self.graph.root(ty);
            if !matches!(head, Head::Tuple | Head::List) || places.contains_key(&root) {
                continue;
            }
            if !parts_are_done {
                pending.push((ty, true));
                pending.extend(parts.iter().map(|&part| (part, false)));
                continue;
            }
            let place = |part: &Ty| places.get(&self.graph.root(*part)).copied();
            structures.push(match head {
                Head::List => Structure::List(place(&parts[0])),
                _ => Structure::Tuple(parts.iter().map(place).collect()),
            });
            places.insert(root, structures.len() - 1);
        }
        let compared = comparisons
            .iter()
            .filter_map(|&(expr, ty)| Some((expr, *places.get(&self.graph.root(ty))?)));
        (compared.collect(), structures)
    }

    /// Like [`Self::resolve`], for a type at which a term meets its context.
    pub fn boundary(&mut self, ty: Ty, owner: &str, place: Place) -> Result<Type, Error> {
        match self.boundary_flaw(ty) {
            None => self.resolve(ty, owner, place),
            Some(flaw) => {
                let [ty] = show(&self.graph, [ty]);
                Err(place.error(format!("{owner} has type `{ty}`, {flaw}")))
            }
        }
    }

    fn boundary_flaw(&self, ty: Ty) -> Option<String> {
        let limit = limits::BOUNDARY_SIZE;
        let (mut pending, mut size, mut is_determined) = (vec![(ty, false)], 1, true);
        while let Some((ty, in_list)) = pending.pop() {
            let (head, parts) = self.graph.split(ty);
            let forbidden = match head {
                Head::Ref => Some("a reference"),
                Head::Cont => Some("a continuation"),
                Head::Fun if in_list => Some("a list of functions"),
                _ => None,
            };
            if let Some(what) = forbidden {
                return Some(format!(
                    "but {what} may not pass between a term and its context"
                ));
            }
            size += parts.len();
            if size > limit {
                return Some(format!(
                    "which written out has more than the limit of {limit} parts"
                ));
            }
            is_determined &= !matches!(head, Head::Unknown(_));
            pending.extend(
                parts
                    .iter()
                    .map(|&part| (part, in_list || head == Head::List)),
            );
        }
        (!is_determined).then(|| {
            "which is not fully determined; add an annotation, as in `(x : int)`".to_owned()
        })
    }
}

fn assemble(head: Head, parts: Vec<Type>) -> Type {
    let part = |index: usize| Arc::new(parts[index].clone());
    match head {
        Head::Unknown(_) | Head::Unit => Type::Unit,
        Head::Int => Type::Int,
        Head::Bool => Type::Bool,
        Head::Ref => Type::Ref(part(0)),
        Head::Cont => Type::Cont(part(0)),
        Head::List => Type::List(part(0)),
        Head::Fun => Type::Fun(part(0), part(1)),
        Head::Tuple => Type::Tuple(parts.into()),
    }
}

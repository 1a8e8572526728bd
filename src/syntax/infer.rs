//! Collects what the terms demand of their types, solves it, and reads the types back.

use rustc_hash::{FxHashMap, FxHashSet};

use super::error::Place;
use super::term::{Spelling, Structure};
use super::types::Head;
use super::unify::{Conflict, Ty, TypeGraph};
use super::{Dialect, Error, ExprId, Type, limits, type_text};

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

/// What the terms demand of their types.
#[derive(Default)]
pub struct Constraints<'s> {
    pub graph: TypeGraph,
    /// Each is the type found, then the type expected.
    equations: Vec<(Ty, Ty)>,
    origins: Vec<(Place<'s>, Reason)>,
    compared: Vec<(Ty, Place<'s>)>,
}

impl<'s> Constraints<'s> {
    /// Demands that two types are equal.
    pub fn equate(&mut self, found: Ty, expected: Ty, place: Place<'s>, reason: Reason) {
        self.equations.push((found, expected));
        self.origins.push((place, reason));
    }

    /// Demands that `=` works on `ty`.
    pub fn compare(&mut self, ty: Ty, place: Place<'s>) {
        self.compared.push((ty, place));
    }

    /// Fails at the first demand that cannot be met.
    pub fn solve(mut self) -> Result<Solution, Error> {
        let solved = self.graph.solve(&self.equations);
        solved.map_err(|conflict| self.explain(conflict))?;
        self.check_comparisons()?;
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

    fn check_comparisons(&self) -> Result<(), Error> {
        let mut seen = FxHashSet::default();
        for &(ty, place) in &self.compared {
            let (allowed, words): (&[Head], _) = match place.source.dialect {
                Dialect::Hosc => (&[], "references"),
                Dialect::Bils => (&[Head::Tuple, Head::List], "tuples and lists of those"),
            };
            let mut pending = vec![ty];
            while let Some(part) = pending.pop() {
                match self.graph.split(part) {
                    (Head::Unknown(_) | Head::Unit | Head::Int | Head::Bool | Head::Ref, _) => {}
                    (head, _) if !allowed.contains(&head) => {
                        let [ty] = show(&self.graph, [ty]);
                        return Err(place.error(format!("values of type `{ty}` cannot be compared; `=` and `<>` work on int, bool, unit and {words}")));
                    }
                    (_, parts) if seen.insert(self.graph.root(part)) => pending.extend(parts),
                    _ => {}
                }
            }
        }
        Ok(())
    }
}

fn show<const N: usize>(graph: &TypeGraph, types: [Ty; N]) -> [String; N] {
    type_text::show(types, |ty| (graph.split(ty).0, graph.split(ty).1.to_vec()))
}

/// The types that meet all the demands.
pub struct Solution {
    graph: TypeGraph,
    /// Each type read back so far, with its depth.
    resolved: FxHashMap<Ty, (Type, usize)>,
}

type Places = FxHashMap<Ty, usize>;

impl Solution {
    /// The type, with `unit` for whatever is undetermined. `None` if it nests too deep.
    pub fn resolve(&mut self, ty: Ty) -> Option<Type> {
        Some(self.resolve_within(ty, limits::SHAPE_DEPTH)?.0)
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
        let known = (Type::assemble(head, types), depth);
        self.resolved.insert(ty, known.clone());
        Some(known)
    }

    /// Records the tuple and list types inside these comparisons' types, and which each compares.
    pub fn spell(&self, comparisons: &[(ExprId, Ty)], spelling: &mut Spelling) {
        let mut places = FxHashMap::default();
        for &(expr, ty) in comparisons {
            let place = self.structure(ty, &mut places, &mut spelling.structures);
            spelling.compared.extend(place.map(|place| (expr, place)));
        }
    }

    /// The place of a tuple or list type in `all`, to which it is added after its parts.
    fn structure(&self, ty: Ty, places: &mut Places, all: &mut Vec<Structure>) -> Option<usize> {
        let (root, (head, parts)) = (self.graph.root(ty), self.graph.split(ty));
        if matches!(head, Head::Tuple | Head::List) && !places.contains_key(&root) {
            let place = |&part| limits::with_stack(|| self.structure(part, places, all));
            let parts: Vec<_> = parts.iter().map(place).collect();
            places.insert(root, all.len());
            all.push(match head == Head::List {
                true => Structure::List(parts[0]),
                false => Structure::Tuple(parts),
            });
        }
        places.get(&root).copied()
    }

    /// A type at which a term meets its context. `owner` says whose type it is.
    pub fn boundary(&mut self, ty: Ty, owner: &str, place: Place) -> Result<Type, Error> {
        if let Some(flaw) = self.boundary_flaw(ty) {
            let [ty] = show(&self.graph, [ty]);
            return Err(place.error(format!("{owner} has type `{ty}`, {flaw}")));
        }
        let limit = limits::SHAPE_DEPTH;
        let cause = format!("the type of {owner} nests deeper than the limit of {limit} levels");
        self.resolve(ty).ok_or_else(|| place.error(cause))
    }

    fn boundary_flaw(&self, ty: Ty) -> Option<String> {
        let limit = limits::BOUNDARY_SIZE;
        let (mut pending, mut size, mut is_determined) = (vec![(ty, false)], 1, true);
        while let Some((ty, in_list)) = pending.pop() {
            let (head, parts) = self.graph.split(ty);
            let forbidden = match head {
                Head::Ref => Some("a reference"),
                Head::Cont => Some("a continuation"),
                Head::Fun => in_list.then_some("a list of functions"),
                Head::Unknown(_) | Head::Unit | Head::Int | Head::Bool => None,
                Head::List | Head::Tuple => None,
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
            let in_list = in_list || head == Head::List;
            pending.extend(parts.iter().map(|&part| (part, in_list)));
        }
        (!is_determined).then(|| {
            "which is not fully determined; add an annotation, as in `(x : int)`".to_owned()
        })
    }
}

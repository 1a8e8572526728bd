//! What the terms demand of their types, and the words for a demand that cannot be met.

use rustc_hash::{FxHashMap, FxHashSet};

use super::declared::{Declared, EXN, Sort};
use super::error::{Place, quote};
use super::term::Structure;
use super::types::Head;
use super::unify::{Ty, TypeGraph};
use super::{Dialect, Error, Semantics, limits, type_text};

/// Why two types must be equal, which decides the words if they are not.
#[derive(Clone, Copy)]
pub enum Reason {
    Expression,
    Pattern,
    Alternative,
    Applied,
    Identity,
    Statement,
    MissingElse,
    OtherTerm,
    Signature,
    OtherSignature,
    OtherModule,
    /// The module on this side has the value that a `val` specifies.
    Interface {
        is_left: bool,
    },
}

/// A use of `=`, or of a polymorphic value that uses it on one of its type's variables.
pub struct Comparison<'s> {
    pub ty: Ty,
    pub place: Place<'s>,
    /// The polymorphic value's name.
    pub through: Option<&'s str>,
}

/// The types of a program, as far as they have been inferred.
pub struct Inference<'s> {
    pub graph: TypeGraph,
    pub declared: Declared<'s>,
    /// Each is the type found, then the type expected.
    equations: Vec<(Ty, Ty)>,
    origins: Vec<(Place<'s>, Reason)>,
    comparisons: Vec<Comparison<'s>>,
}

impl<'s> Inference<'s> {
    pub fn new(semantics: Semantics) -> Self {
        let mut graph = TypeGraph::default();
        Inference {
            declared: Declared::new(&mut graph, semantics),
            graph,
            equations: Vec::new(),
            origins: Vec::new(),
            comparisons: Vec::new(),
        }
    }

    /// Makes two types equal.
    pub fn equate(
        &mut self,
        found: Ty,
        expected: Ty,
        place: Place<'s>,
        reason: Reason,
    ) -> Result<(), Error> {
        if found == expected {
            return Ok(());
        }
        self.equations.push((found, expected));
        self.origins.push((place, reason));
        match self.graph.unify(found, expected) {
            true => Ok(()),
            false => Err(self.explain_conflict()),
        }
    }

    /// Demands that `=` works on a type.
    pub fn compare(&mut self, comparison: Comparison<'s>) {
        self.graph.mark_compared(comparison.ty);
        self.comparisons.push(comparison);
    }

    /// Blames this place if polymorphism has passed its limit.
    pub fn check_size(&self, place: Place) -> Result<(), Error> {
        let limit = limits::COPIED_TYPE_PARTS;
        match self.graph.is_spent() {
            false => Ok(()),
            true => Err(place.error(format!(
                "polymorphic types have grown too large here: their uses take more than the limit of {limit} parts in all"
            ))),
        }
    }

    /// Checks what has to wait until all the types are known.
    pub fn finish(&mut self) -> Result<(), Error> {
        if self.graph.has_cycle() {
            return Err(self.explain_conflict());
        }
        let mut seen = FxHashSet::default();
        match self
            .comparisons
            .iter()
            .find_map(|each| Some((each, self.incomparable(each.ty, &mut seen)?)))
        {
            Some((comparison, head)) => Err(self.explain_comparison(comparison, head)),
            None => Ok(()),
        }
    }

    fn explain_conflict(&mut self) -> Error {
        let conflict = self.graph.first_conflict(&self.equations);
        let (found, expected) = self.equations[conflict.equation];
        let (place, reason) = self.origins[conflict.equation];
        let is_partial =
            self.graph.split(found).0 == Head::Fun && self.graph.split(expected).0 != Head::Fun;
        let [found, expected] = self.show([found, expected]);
        place.error(match reason {
            _ if conflict.is_cycle => format!("this needs a type that contains itself: `{found}` would have to be `{expected}`"),
            _ if found == expected && !found.contains("...") => format!("this has type `{found}`, but another type with that name is expected"),
            Reason::Expression => format!("this has type `{found}`, but `{expected}` is expected"),
            Reason::Pattern => format!("this pattern has type `{found}`, but `{expected}` is expected"),
            Reason::Alternative => format!("this variable has type `{found}` here, but `{expected}` on the other side of `|`"),
            Reason::Applied => format!("this has type `{found}`, so it cannot be applied to an argument"),
            Reason::Identity => format!("this has type `{found}`, but `==` and `!=` compare only references; type `=` or `<>`"),
            Reason::Statement if is_partial => format!("this has type `{found}`, but what comes before `;` must have type `unit`; is an argument missing?"),
            Reason::Statement => format!("this has type `{found}`, but what comes before `;` must have type `unit`; discard it with `let _ = ... in`"),
            Reason::MissingElse => format!("this has type `{found}`, but an `if` without `else` must have type `unit`"),
            Reason::Signature => format!("the structure has `{found}` for this, but the signature asks for `{expected}`"),
            Reason::OtherSignature => format!("this has type `{found}` here, but `{expected}` in the left term's signature"),
            Reason::Interface { is_left } => {
                let side = if is_left { "left" } else { "right" };
                format!("the {side} module has `{found}` for this, but the interface asks for `{expected}`")
            }
            Reason::OtherModule => format!("this has type `{found}` here, but `{expected}` in the left module; give an interface that fits both"),
            Reason::OtherTerm => format!("the right term has type `{found}`, but the left term has type `{expected}`"),
        })
    }

    /// A function, a continuation or an abstract type that `=` would meet in this type, outside the parts `seen`.
    fn incomparable(&self, ty: Ty, seen: &mut FxHashSet<Ty>) -> Option<Head> {
        let mut pending = vec![ty];
        while let Some(part) = pending.pop() {
            if !seen.insert(self.graph.root(part)) {
                continue;
            }
            match self.graph.split(part).0 {
                head @ (Head::Fun | Head::Cont) => return Some(head),
                // The declaration's own type stands for its members, which all its uses share.
                Head::Data(id) => match self.declared.data(id) {
                    data if data.sort == Sort::Abstract => return Some(Head::Data(id)),
                    data if self.graph.root(data.whole) == self.graph.root(part) => {
                        pending.extend(&data.parts);
                        if id == EXN {
                            pending.extend(&self.declared.local_arguments);
                        }
                    }
                    data => pending.push(data.whole),
                },
                _ => {}
            }
            pending.extend(self.graph.compared_parts(part));
        }
        None
    }

    fn explain_comparison(&self, comparison: &Comparison, obstacle: Head) -> Error {
        let [ty] = self.show([comparison.ty]);
        let rule = match (comparison.place.source.dialect, obstacle) {
            (Dialect::Bils, _) => {
                "`=` and `<>` work on int, bool, unit and tuples and lists of those"
            }
            (_, Head::Cont) => {
                "`=` and `<>` do not work on continuations, or on data that holds them"
            }
            (_, Head::Data(_)) => "`=` and `<>` do not work on abstract types",
            (_, _) => "`=` and `<>` do not work on functions, or on data that holds them",
        };
        comparison.place.error(match comparison.through {
            None => format!("values of type `{ty}` cannot be compared; {rule}"),
            Some(name) => format!(
                "values of type `{ty}` cannot be compared, as {} would do here; {rule}",
                quote(name)
            ),
        })
    }

    /// Whether `=` is used on data, which the first release refused.
    pub fn compares_data(&self) -> bool {
        self.comparisons.iter().any(|each| {
            each.place.source.dialect == Dialect::Hosc
                && matches!(self.graph.split(each.ty).0, Head::Tuple | Head::List)
        })
    }

    /// The types as a message shows them.
    pub fn show<const N: usize>(&self, types: [Ty; N]) -> [String; N] {
        type_text::show(
            types,
            &self.declared.names(),
            &self.declared.label_texts(),
            |ty| {
                let (head, parts) = self.graph.split(ty);
                (head, parts.to_vec())
            },
        )
    }

    /// The place of a tuple or list type in `all`, to which it is added after its parts.
    pub fn structure(
        &self,
        ty: Ty,
        places: &mut FxHashMap<Ty, usize>,
        all: &mut Vec<Structure>,
    ) -> Option<usize> {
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
}

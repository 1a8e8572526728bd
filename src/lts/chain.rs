//! Closures, or frames, that nest without bound, as data.
//!
//! `fun y -> y = x || old y`, whose `old` is another closure of the same function and so on down to
//! some base, is the list of the `x`s with that base. Nothing is lost: a call takes the list apart.

use std::iter::zip;

use super::activation::Test;
use super::data::{pack, unpack};
use super::{Code, Family, Heap, Tag, Value};
use crate::limits::with_stack;
use crate::logic::{Atom, Constructor, Datatype, Sort, Term};

/// The parts of a [`Tag::Chain`].
pub struct Chain<'a> {
    /// Where a link holds the next one.
    next: usize,
    /// What differs from link to link, the outermost link first.
    list: &'a Term,
    base: &'a Value,
    /// A link, with a [`Tag::Hole`] for each part of an item of the list.
    pattern: &'a Value,
}

impl Value {
    pub fn as_chain(&self) -> Option<Chain<'_>> {
        let (Tag::Chain(next), [list, base, pattern]) = (self.tag()?, self.items()) else {
            return None;
        };
        Some(Chain {
            next: next as usize,
            list: list.term()?,
            base,
            pattern,
        })
    }

    /// Whether the value holds no cell, and no variable but these.
    fn is_over(&self, vars: &[Atom]) -> bool {
        let own = self.term().map(Term::vars).unwrap_or_default();
        self.loc().is_none()
            && own.iter().all(|var| vars.contains(var))
            && self
                .items()
                .iter()
                .all(|item| with_stack(|| item.is_over(vars)))
    }

    /// The place at which a closure or a frame holds another of its kind.
    pub(super) fn next_link(&self) -> Option<usize> {
        self.items()
            .iter()
            .rposition(|item| item.link_tag() == self.tag())
    }

    /// Its tag, or for a chain, that of the links.
    pub fn link_tag(&self) -> Option<Tag> {
        self.as_chain().map_or(self, |chain| chain.pattern).tag()
    }
}

impl Chain<'_> {
    fn with(&self, list: Term) -> Option<Value> {
        let list = Value::Scalar(Sort::Data(list.datatype()?), list);
        let items = vec![list, self.base.clone(), self.pattern.clone()];
        Some(Value::node(Tag::Chain(self.next as u32), items))
    }

    /// As [`Self::with`], for a chain that is new.
    fn started(&self, list: Term) -> Option<Value> {
        // A chain passes for a function, though without links it is its base. Polymorphic code can
        // have a closure hold another of its kind in one place, and a number in another.
        let is_function = matches!(
            self.base.link_tag(),
            Some(Tag::Closure(_) | Tag::Named { .. })
        );
        if !is_function && !matches!(self.pattern.tag(), Some(Tag::Frame(_))) {
            return None;
        }
        self.with(list)
    }

    /// A chain of the same links, with none of them, on a base from another path. The two paths
    /// share only these variables.
    pub fn empty_on(&self, base: &Value, shared: &[Atom]) -> Option<Value> {
        let empty = Sort::Data(self.list.datatype()?).least();
        self.pattern
            .is_over(shared)
            .then(|| Chain { base, ..*self }.started(empty))?
    }

    fn cons(&self) -> Option<Constructor> {
        Some(self.list.datatype()?.constructor(Constructor::CONS))
    }

    /// Whether it has a link.
    pub(super) fn test(&self) -> Option<Test> {
        Some(self.cons()?.builds(self.list).into())
    }

    /// What it stands for, given whether it has a link.
    pub(super) fn open(&self, has_link: bool) -> Option<Value> {
        if !has_link {
            return Some(self.base.clone());
        }
        let tag = self.pattern.tag()?;
        let [item, rest] = <[Value; 2]>::try_from(unpack(self.cons()?, self.list)).ok()?;
        let holes = self
            .pattern
            .items()
            .iter()
            .filter(|part| is_hole(part))
            .count();
        let mut fields = if holes == 1 {
            std::slice::from_ref(&item)
        } else {
            item.items()
        }
        .iter();
        let fill = |part: &Value| {
            if is_hole(part) {
                fields.next().cloned()
            } else {
                Some(part.clone())
            }
        };
        let mut items: Vec<Value> = self
            .pattern
            .items()
            .iter()
            .map(fill)
            .collect::<Option<_>>()?;
        items[self.next] = self.with(rest.term()?.clone())?;
        Some(Value::node(tag, items))
    }

    /// The list with an item for one more link, if the pattern fits that.
    fn push(&self, heap: &Heap, link: &[Value], list: Term) -> Option<Term> {
        let mut fields = Vec::new();
        for (part, own) in zip(self.pattern.items(), link) {
            if is_hole(part) {
                fields.push(own.clone());
            } else if part != own {
                return None;
            }
        }
        let (cons, item) = (
            self.cons()?,
            joined(fields, |all| Value::node(Tag::Tuple, all)),
        );
        let sort = sort_of(heap, &item).filter(|&sort| sort == cons.fields()[0])?;
        Some(cons.apply(&[pack(heap, sort, &item)?, list]))
    }
}

fn is_hole(value: &Value) -> bool {
    value.tag() == Some(Tag::Hole)
}

/// The only part, or else the tuple of the parts.
fn joined<T>(mut parts: Vec<T>, tuple: impl FnOnce(Vec<T>) -> T) -> T {
    if parts.len() == 1 {
        parts.remove(0)
    } else {
        tuple(parts)
    }
}

/// The sort of a value that can be one term.
fn sort_of(heap: &Heap, value: &Value) -> Option<Sort> {
    if let Value::Scalar(sort, _) = value {
        return Some(*sort);
    }
    let tag = value.tag()?;
    let sort = if let Tag::Data(Family::Sorted(datatype), _) = tag {
        Sort::Data(datatype)
    } else if let Tag::Named { ty, .. } = tag {
        Sort::Named(ty.0)
    } else {
        let parts = value
            .items()
            .iter()
            .map(|part| with_stack(|| sort_of(heap, part)));
        let parts: Option<Vec<Sort>> = (tag == Tag::Tuple).then(|| parts.collect())?;
        Sort::Data(Datatype::tuple(&parts?))
    };
    pack(heap, sort, value).map(|_| sort)
}

impl Code {
    /// The closure or the frame as a chain whose links hold the next one at this place. With
    /// `shared`, the links of a new chain must all have the same functions from O.
    pub fn fold_at(&self, heap: &Heap, value: &Value, next: usize, shared: bool) -> Option<Value> {
        let (tag, mut links, mut base) = (value.tag()?, Vec::new(), value);
        while base.tag() == Some(tag) {
            let mut link = Vec::from_iter(self.live_items(base).cloned());
            link[next] = Value::Unit;
            // The pattern would itself be folded.
            if link.iter().any(|part| part.link_tag() == Some(tag)) {
                return None;
            }
            links.push(link);
            base = &base.items()[next];
        }
        let (pattern, empty);
        let chain = match base.as_chain().filter(|_| base.link_tag() == Some(tag)) {
            Some(inner) if inner.next == next => inner,
            Some(_) => return None,
            None => {
                (pattern, empty) = self::pattern(heap, tag, links.first()?, shared);
                Chain {
                    next,
                    list: &empty,
                    base,
                    pattern: &pattern,
                }
            }
        };
        let mut links = links.iter().rev();
        chain.started(links.try_fold(chain.list.clone(), |list, link| {
            chain.push(heap, link, list)
        })?)
    }
}

/// A link with holes for its data, and the empty list of what fills them.
fn pattern(heap: &Heap, tag: Tag, link: &[Value], shared: bool) -> (Value, Term) {
    let mut sorts = Vec::new();
    let stays = |sort: &Sort| shared && matches!(sort, Sort::Named(_));
    let part = |own: &Value| {
        let sort = sort_of(heap, own).filter(|sort| !stays(sort));
        sorts.extend(sort);
        sort.map_or(own.clone(), |_| Value::node(Tag::Hole, Vec::new()))
    };
    let pattern = Value::node(tag, link.iter().map(part).collect());
    let item = joined(sorts, |all| Sort::Data(Datatype::tuple(&all)));
    (pattern, Sort::Data(Datatype::list(item)).least())
}

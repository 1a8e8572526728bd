//! The table of datatypes, which the normal form, the e-graph and the text for Z3 all read.

use std::cell::RefCell;
use std::rc::Rc;

use indexmap::IndexSet;
use petgraph::algo::tarjan_scc;
use petgraph::graphmap::DiGraphMap;
use rustc_hash::FxHashMap;

use super::Sort;

/// A place in the table. Every datatype has a finite value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Datatype(pub(super) u32);

/// One way to build a datatype's values. A list has `[]` and then `::`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Constructor {
    pub datatype: Datatype,
    pub number: u32,
}

/// How a datatype's values are written.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Notation {
    List,
    /// With no parts, `unit`.
    Tuple,
    /// Its one field is the string's number.
    String,
    /// With the constructors' names.
    Variant(Rc<[String]>),
    /// With the fields' names.
    Record(Rc<[String]>),
}

struct Definition {
    notation: Notation,
    /// The sorts of each constructor's fields.
    constructors: Vec<Rc<[Sort]>>,
}

/// What follows from the definitions of a datatype and of those inside it.
#[derive(Clone, Copy)]
struct Traits {
    /// The first of the datatypes that hold it and that it holds.
    group: Datatype,
    is_recursive: bool,
    has_names: bool,
    /// The constructor of its smallest value, and the parts in that value.
    least: (u32, u64),
}

#[derive(Default)]
struct Table {
    definitions: Vec<Definition>,
    /// The lists, tuples and strings, which are the same whenever their parts are.
    anonymous: FxHashMap<(Notation, Rc<[Sort]>), Datatype>,
    /// Worked out when first asked for, by which time each declared datatype has been defined.
    traits: Vec<Traits>,
}

thread_local! {
    static TABLE: RefCell<Table> = RefCell::default();
}

impl Datatype {
    pub fn list(item: Sort) -> Self {
        let cons = |own| [item, Sort::Data(own)].into();
        Self::anonymous(Notation::List, &[item], |own| vec![[].into(), cons(own)])
    }

    pub fn tuple(parts: &[Sort]) -> Self {
        Self::anonymous(Notation::Tuple, parts, |_| vec![parts.into()])
    }

    pub fn string() -> Self {
        Self::anonymous(Notation::String, &[], |_| vec![[Sort::Int].into()])
    }

    fn anonymous(
        notation: Notation,
        parts: &[Sort],
        constructors: impl FnOnce(Self) -> Vec<Rc<[Sort]>>,
    ) -> Self {
        let key = (notation.clone(), parts.into());
        let known = TABLE.with_borrow(|table| table.anonymous.get(&key).copied());
        known.unwrap_or_else(|| {
            let new = Self::declare(notation);
            new.define(constructors(new));
            TABLE.with_borrow_mut(|table| table.anonymous.insert(key, new));
            new
        })
    }

    /// A new datatype. Until it is defined, it can serve only in the definitions of others.
    pub fn declare(notation: Notation) -> Self {
        TABLE.with_borrow_mut(|table| {
            let constructors = Vec::new();
            table.definitions.push(Definition {
                notation,
                constructors,
            });
            Self(table.definitions.len() as u32 - 1)
        })
    }

    /// Gives the sorts of each constructor's fields.
    pub fn define(self, constructors: Vec<Rc<[Sort]>>) {
        TABLE.with_borrow_mut(|table| {
            table.definitions[self.0 as usize].constructors = constructors
        });
    }

    /// The datatype with this number, if there is one.
    pub(super) fn numbered(number: u32) -> Option<Self> {
        TABLE.with_borrow(|table| table.definitions.get(number as usize).map(|_| Self(number)))
    }

    /// The datatypes of these sorts and those inside them, in groups that are defined together.
    /// A group follows those that it holds.
    pub fn groups(sorts: impl IntoIterator<Item = Sort>) -> Vec<Vec<Self>> {
        let roots = sorts.into_iter().filter_map(Sort::datatype).collect();
        TABLE.with_borrow(|table| table.groups(roots, 0))
    }

    /// The sorts of the names that its values can hold, each once.
    pub fn names(self) -> IndexSet<Sort> {
        let inside = Self::groups([Sort::Data(self)]).concat();
        let is_name = |sort: &Sort| matches!(sort, Sort::Named(_));
        TABLE.with_borrow(|table| {
            inside
                .into_iter()
                .flat_map(|each| table.fields(each))
                .filter(is_name)
                .collect()
        })
    }

    pub fn notation(self) -> Notation {
        TABLE.with_borrow(|table| table.definitions[self.0 as usize].notation.clone())
    }

    pub fn constructors(self) -> impl ExactSizeIterator<Item = Constructor> {
        let count =
            TABLE.with_borrow(|table| table.definitions[self.0 as usize].constructors.len());
        (0..count as u32).map(move |number| self.constructor(number))
    }

    pub fn constructor(self, number: u32) -> Constructor {
        Constructor {
            datatype: self,
            number,
        }
    }

    /// Its constructor, if it has just one.
    pub fn only_constructor(self) -> Option<Constructor> {
        (self.constructors().len() == 1).then(|| self.constructor(0))
    }

    /// The constructor of its smallest value.
    pub fn least_constructor(self) -> Constructor {
        self.constructor(self.traits().least.0)
    }

    /// Whether its values can be of any size. What a function gives is no part of a value.
    pub fn is_recursive(self) -> bool {
        self.traits().is_recursive
    }

    pub fn has_names(self) -> bool {
        self.traits().has_names
    }

    /// Whether a field of this sort can hold the datatype again.
    pub fn recurs_in(self, field: Sort) -> bool {
        matches!(field, Sort::Data(inner) if inner.traits().group == self.traits().group)
    }

    fn traits(self) -> Traits {
        TABLE.with_borrow_mut(|table| {
            if table.traits.len() < table.definitions.len() {
                table.analyse();
            }
            table.traits[self.0 as usize]
        })
    }
}

impl Constructor {
    /// The numbers of a list's constructors.
    pub const NIL: u32 = 0;
    pub const CONS: u32 = 1;

    /// The sort of each field.
    pub fn fields(self) -> Rc<[Sort]> {
        let Self { datatype, number } = self;
        TABLE.with_borrow(|table| {
            table.definitions[datatype.0 as usize].constructors[number as usize].clone()
        })
    }

    /// Whether a field can hold its own datatype again.
    pub fn is_recursive(self) -> bool {
        self.fields()
            .iter()
            .any(|&field| self.datatype.recurs_in(field))
    }
}

fn least_parts(fields: &[Sort], of: impl Fn(Datatype) -> u64) -> u64 {
    let parts = fields.iter().map(|field| field.datatype().map_or(1, &of));
    parts.fold(1, u64::saturating_add)
}

impl Table {
    fn fields(&self, datatype: Datatype) -> impl Iterator<Item = Sort> {
        let constructors = &self.definitions[datatype.0 as usize].constructors;
        constructors
            .iter()
            .flat_map(|fields| fields.iter().copied())
    }

    /// The groups that the roots reach, among the datatypes from the number `first` on.
    fn groups(&self, mut reached: IndexSet<Datatype>, first: u32) -> Vec<Vec<Datatype>> {
        let (mut holds, mut done) = (DiGraphMap::<Datatype, ()>::new(), 0);
        while let Some(&outer) = reached.get_index(done) {
            holds.add_node(outer);
            for inner in self
                .fields(outer)
                .filter_map(Sort::datatype)
                .filter(|inner| inner.0 >= first)
            {
                holds.add_edge(outer, inner, ());
                reached.insert(inner);
            }
            done += 1;
        }
        tarjan_scc(&holds)
    }

    /// Works out the traits of the datatypes that have none yet.
    fn analyse(&mut self) {
        let (first, end) = (self.traits.len() as u32, self.definitions.len() as u32);
        let groups = self.groups((first..end).map(Datatype).collect(), first);
        let blank = Traits {
            group: Datatype(0),
            is_recursive: false,
            has_names: false,
            least: (0, u64::MAX),
        };
        self.traits.resize(self.definitions.len(), blank);
        for members in groups {
            let fields = || members.iter().flat_map(|&member| self.fields(member));
            let has_names = |field| match field {
                Sort::Data(inner) => self.traits[inner.0 as usize].has_names,
                other => matches!(other, Sort::Named(_)),
            };
            let shared = Traits {
                group: members[0],
                is_recursive: fields().any(|field| field == Sort::Data(members[0])),
                has_names: fields().any(has_names),
                ..blank
            };
            for member in &members {
                self.traits[member.0 as usize] = shared;
            }
            while members
                .iter()
                .filter(|&&member| self.shrink(member))
                .count()
                > 0
            {}
        }
    }

    /// Looks for a smaller value than the least one known, and tells whether there is one.
    fn shrink(&mut self, datatype: Datatype) -> bool {
        let at = datatype.0 as usize;
        let parts = |fields: &Rc<[Sort]>| {
            least_parts(fields, |inner| self.traits[inner.0 as usize].least.1)
        };
        let best = (0..)
            .zip(self.definitions[at].constructors.iter().map(parts))
            .min_by_key(|each| each.1);
        let better = best.filter(|best| best.1 < self.traits[at].least.1);
        better
            .map(|better| self.traits[at].least = better)
            .is_some()
    }
}

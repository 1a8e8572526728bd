//! Atoms: the variables, non-linear terms and applications that a [`Term`] is made of.

use std::cell::RefCell;
use std::rc::Rc;

use dashu_int::IBig;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::{Cond, Sort, Symbol, Term};
use crate::limits::count_reads;

/// Variables from this index up stand in for other atoms, within one query.
const STAND_INS: u32 = 1 << 30;

/// The outermost layer of an atom.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    True,
    Var(u32, Sort),
    /// The term has no constant, no common factor, and a positive last coefficient.
    AtLeast(Term, IBig),
    /// The term is normal as for `AtLeast`.
    Equals(Term, IBig),
    And(Box<[Cond]>),
    /// Two or more factors, sorted.
    Product(Box<[Atom]>),
    /// A factor too large to multiply out.
    Group(Term),
    Div(Term, Term),
    Mod(Term, Term),
    Apply(Symbol, Box<[Term]>),
}

/// An interned [`Node`]. An atom is always greater than the atoms inside it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Atom(pub(super) u32);

/// Each node, with the variables in it.
type Table = IndexMap<Rc<Node>, Rc<[Atom]>, FxBuildHasher>;

thread_local! {
    static TABLE: RefCell<Table> = RefCell::new(Table::from_iter([(Node::True.into(), Rc::default())]));
}

/// What is done with a node takes about as long as reading this many parts of a sum.
const READS_PER_NODE: usize = 10;

impl Node {
    /// The atoms directly inside it.
    pub fn children(&self) -> Vec<Atom> {
        match self {
            Self::True | Self::Var(..) => Vec::new(),
            Self::And(conds) => conds.iter().map(|c| c.atom()).collect(),
            Self::Product(factors) => factors.to_vec(),
            Self::AtLeast(t, _) | Self::Equals(t, _) | Self::Group(t) => t.atoms().collect(),
            Self::Div(a, b) | Self::Mod(a, b) => a.atoms().chain(b.atoms()).collect(),
            Self::Apply(_, args) => args.iter().flat_map(Term::atoms).collect(),
        }
    }

    /// The constant that it divides by, if it is a quotient or a remainder and that is not zero.
    pub fn divisor(&self) -> Option<&IBig> {
        match self {
            Self::Div(_, by) | Self::Mod(_, by) => by.as_constant().filter(|k| !k.is_zero()),
            _ => None,
        }
    }

    /// The term and the constant that it compares, if it is an equation or an inequality.
    pub fn comparison(&self) -> Option<(&Term, &IBig)> {
        match self {
            Self::AtLeast(form, constant) | Self::Equals(form, constant) => Some((form, constant)),
            _ => None,
        }
    }

    /// Whether it multiplies unknowns, or divides by one.
    pub fn is_non_linear(&self) -> bool {
        matches!(self, Self::Product(_) | Self::Div(..) | Self::Mod(..)) && self.divisor().is_none()
    }
}

impl Atom {
    /// The variable of this sort with this index. Each sort has indices of its own.
    pub fn var(index: u32, sort: Sort) -> Self {
        Self::new(Node::Var(index, sort))
    }

    /// Its index, if it is a variable.
    pub fn index(self) -> Option<u32> {
        match *self.node() {
            Node::Var(index, _) => Some(index),
            _ => None,
        }
    }

    pub fn is_size(self) -> bool {
        matches!(*self.node(), Node::Apply(Symbol::Size(_), _))
    }

    /// A variable of the same sort that no other atom has, and no term of the engine's holds.
    pub fn stand_in(self) -> Self {
        Self::var(STAND_INS + self.0, self.sort())
    }

    pub(super) fn new(node: Node) -> Self {
        TABLE.with_borrow_mut(|table| {
            if let Some(known) = table.get_index_of(&node) {
                return Self(known as u32);
            }
            let atom = Self(table.len() as u32);
            let mut vars = Vec::new();
            for child in node.children() {
                vars.extend_from_slice(&table[child.0 as usize]);
            }
            if let Node::Var(..) = node {
                vars.push(atom);
            }
            vars.sort_unstable();
            vars.dedup();
            table.insert(node.into(), vars.into());
            atom
        })
    }

    pub fn node(self) -> Rc<Node> {
        count_reads(READS_PER_NODE);
        TABLE.with_borrow(|table| table.keys()[self.0 as usize].clone())
    }

    /// The variables in the atom, sorted.
    pub fn vars(self) -> Rc<[Atom]> {
        TABLE.with_borrow(|table| table[self.0 as usize].clone())
    }

    pub fn is_var(self) -> bool {
        TABLE.with_borrow(|table| matches!(*table.keys()[self.0 as usize], Node::Var(..)))
    }

    pub fn sort(self) -> Sort {
        match *self.node() {
            Node::Var(_, sort) => sort,
            Node::True | Node::AtLeast(..) | Node::Equals(..) | Node::And(_) => Sort::Bool,
            Node::Product(_) | Node::Group(_) | Node::Div(..) | Node::Mod(..) => Sort::Int,
            Node::Apply(symbol, _) => symbol.sort(),
        }
    }

    /// Whether it is a variable, a field or a call: a value that arithmetic cannot look into.
    pub fn is_unknown(self) -> bool {
        matches!(
            *self.node(),
            Node::Var(..) | Node::Apply(Symbol::Selector(..) | Symbol::Defined(_), _)
        )
    }

    /// Terms that are never negative, since the atom is a boolean or a size.
    pub fn range(self) -> Vec<Term> {
        match (self.sort(), &*self.node()) {
            (Sort::Bool, _) => vec![self.into(), &Term::from(1) - &self.into()],
            (_, Node::Apply(Symbol::Size(_), _)) => vec![self.into()],
            _ => Vec::new(),
        }
    }
}

/// The roots and all the atoms inside them, inner ones first.
pub fn atoms_of(roots: impl IntoIterator<Item = Atom>) -> Vec<Atom> {
    let mut waiting: Vec<Atom> = roots.into_iter().collect();
    let mut seen = FxHashSet::default();
    while let Some(atom) = waiting.pop() {
        if seen.insert(atom) {
            waiting.extend(atom.node().children());
        }
    }
    let mut atoms: Vec<Atom> = seen.into_iter().collect();
    atoms.sort_unstable();
    atoms
}

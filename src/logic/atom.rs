//! Atoms: the variables and non-linear terms that a [`Term`] is a linear combination of.

use std::cell::RefCell;
use std::rc::Rc;

use dashu_int::IBig;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Cond, Term};

/// What an integer stands for. Everything symbolic is an integer, so that one kind of invariant
/// serves for all.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Sort {
    Int,
    /// 0 or 1.
    Bool,
    /// A list, under any one-to-one numbering in which `[]` is 0 and a list exceeds its tail.
    List,
    /// The identity of a name that O introduced.
    Name,
}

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
    Head(Term, Sort),
    Tail(Term),
    Cons(Term, Term),
}

/// An interned [`Node`]. An atom is always greater than the atoms inside it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Atom(pub(super) u32);

struct Table {
    nodes: Vec<(Rc<Node>, Rc<[Atom]>)>,
    atoms: FxHashMap<Rc<Node>, Atom>,
}

thread_local! {
    static TABLE: RefCell<Table> = RefCell::new(Table {
        nodes: vec![(Rc::new(Node::True), Rc::default())],
        atoms: FxHashMap::default(),
    });
}

impl Node {
    fn children(&self) -> Vec<Atom> {
        match self {
            Self::True | Self::Var(..) => Vec::new(),
            Self::And(conds) => conds.iter().map(|c| c.atom()).collect(),
            Self::Product(factors) => factors.to_vec(),
            Self::AtLeast(t, _)
            | Self::Equals(t, _)
            | Self::Group(t)
            | Self::Head(t, _)
            | Self::Tail(t) => t.atoms().collect(),
            Self::Div(a, b) | Self::Mod(a, b) | Self::Cons(a, b) => {
                a.atoms().chain(b.atoms()).collect()
            }
        }
    }

    pub fn is_non_linear(&self) -> bool {
        match self {
            Self::Div(_, divisor) | Self::Mod(_, divisor) => {
                divisor.as_constant().is_none_or(IBig::is_zero)
            }
            _ => matches!(self, Self::Product(_)),
        }
    }

    pub fn is_list_operation(&self) -> bool {
        matches!(self, Self::Head(..) | Self::Tail(_) | Self::Cons(..))
    }
}

impl Atom {
    pub fn var(index: u32, sort: Sort) -> Self {
        Self::new(Node::Var(index, sort))
    }

    pub(super) fn new(node: Node) -> Self {
        TABLE.with_borrow_mut(|table| {
            if let Some(&atom) = table.atoms.get(&node) {
                return atom;
            }
            let atom = Self(table.nodes.len() as u32);
            let mut vars = Vec::new();
            for child in node.children() {
                vars.extend_from_slice(&table.nodes[child.0 as usize].1);
            }
            if let Node::Var(..) = node {
                vars.push(atom);
            }
            vars.sort_unstable();
            vars.dedup();
            let node = Rc::new(node);
            table.nodes.push((node.clone(), vars.into()));
            table.atoms.insert(node, atom);
            atom
        })
    }

    pub fn node(self) -> Rc<Node> {
        TABLE.with_borrow(|table| table.nodes[self.0 as usize].0.clone())
    }

    /// The variables in the atom, sorted.
    pub fn vars(self) -> Rc<[Atom]> {
        TABLE.with_borrow(|table| table.nodes[self.0 as usize].1.clone())
    }

    pub fn is_var(self) -> bool {
        TABLE.with_borrow(|table| matches!(*table.nodes[self.0 as usize].0, Node::Var(..)))
    }

    pub fn sort(self) -> Sort {
        match *self.node() {
            Node::Var(_, sort) | Node::Head(_, sort) => sort,
            Node::True | Node::AtLeast(..) | Node::Equals(..) | Node::And(_) => Sort::Bool,
            Node::Product(_) | Node::Group(_) | Node::Div(..) | Node::Mod(..) => Sort::Int,
            Node::Tail(_) | Node::Cons(..) => Sort::List,
        }
    }

    /// Terms that are never negative because of the atom's sort.
    pub fn range(self) -> Vec<Term> {
        match self.sort() {
            Sort::Int | Sort::Name => Vec::new(),
            Sort::List => vec![self.into()],
            Sort::Bool => vec![self.into(), &Term::from(1) - &self.into()],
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

//! Outlines: positions at O's turn up to renaming, with their scalars set apart.

use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Code, Flattener, Meaning, Position, Reader, Scope, Tag, Token, Value, Walk, sorts};
use crate::logic::{Sort, Term};
use crate::model::{Contexts, Name};

/// All that can bear on the future but the scalars. Names are numbered in the order met.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Outline {
    sides: [bool; 2],
    scope: Scope,
    names: Vec<Entry>,
    /// The values of P's names, one after another.
    tokens: Vec<Token>,
    /// The name in each slot that holds one.
    identities: Vec<Name>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Entry {
    P(Tag),
    O(Scope),
}

/// A position taken apart.
pub struct Outlined {
    pub outline: Outline,
    /// What the position calls each of the outline's names.
    pub names: Vec<Name>,
    pub scalars: Vec<Term>,
}

impl Outlined {
    /// `None` if the position is too large. For `nesting`, see [`Flattener`].
    pub fn new(code: &Code, position: &Position, nesting: Option<usize>) -> Option<Self> {
        Self::within(code, position, &position.scope, &[], nesting)
    }

    /// The part of a position that some values reach, and then the names of a scope.
    pub fn within(
        code: &Code,
        position: &Position,
        scope: &Scope,
        roots: &[Value],
        nesting: Option<usize>,
    ) -> Option<Self> {
        let mut numbering = Numbering::default();
        let scope = numbering.scope(scope);
        let mut flattener = Flattener::new(code, &position.pair.heap, nesting).keeping_names();
        let (mut names, mut identities, mut scalars) = (Vec::new(), Vec::new(), Vec::new());
        roots.iter().try_for_each(|root| flattener.add(root))?;
        // Visiting one name can bring more into reach.
        let mut start = 0;
        loop {
            let flat = &mut flattener.flat;
            for (sort, term) in sorts(&flat.tokens[start..]).zip(flat.slots.drain(..)) {
                match sort {
                    Sort::Name => identities.push(numbering.number(Position::name_of(&term)?)),
                    Sort::Int | Sort::Bool | Sort::Named(_) | Sort::Data(_) => scalars.push(term),
                }
            }
            start = flat.tokens.len();
            let Some(&name) = numbering.0.get_index(names.len()) else {
                break;
            };
            names.push(match position.meaning(name) {
                Meaning::O(scope) => Entry::O(numbering.scope(scope)),
                Meaning::P(tag, values) => {
                    for at in (0..2).filter(|&at| position.sides[at]) {
                        flattener.add(&values[at])?;
                    }
                    Entry::P(*tag)
                }
            });
        }
        let outline = Outline {
            sides: position.sides,
            scope,
            names,
            tokens: flattener.flat.tokens,
            identities,
        };
        Some(Self {
            outline,
            names: numbering.0.into_iter().collect(),
            scalars,
        })
    }
}

impl Outline {
    /// Whether nothing was forgotten for being nested too deep.
    pub fn is_exact(&self) -> bool {
        !self.tokens.contains(&Token::Forgotten)
    }

    pub fn cells(&self) -> usize {
        self.tokens
            .iter()
            .filter(|token| matches!(token, Token::Cell(_)))
            .count()
    }

    /// The sort of each scalar.
    pub fn sorts(&self) -> impl Iterator<Item = Sort> {
        sorts(&self.tokens).filter(|&sort| sort != Sort::Name)
    }

    /// A distinct label for each scalar, in the outline of one term.
    pub fn labels(&self, code: &Code) -> Vec<String> {
        let mut walk = Walk::of_term(code, &self.tokens);
        for _ in self.names.iter().filter(|name| matches!(name, Entry::P(_))) {
            walk.value("value");
        }
        let labels = walk.labels.into_iter().zip(sorts(&self.tokens));
        labels
            .filter(|(_, sort)| *sort != Sort::Name)
            .map(|(label, _)| label)
            .collect()
    }

    /// The position with these scalars and no history. O's unknowns are numbered after them.
    /// The boundary must have no cells, since an outline has only those that P can reach.
    pub fn position(&self, contexts: Contexts, scalars: &[Term]) -> Position {
        let mut position = Position {
            contexts,
            pair: Default::default(),
            sides: self.sides,
            scope: self.scope.clone(),
            names: Default::default(),
            assignment: Rc::default(),
            first_heap: Rc::default(),
            offer: None,
            records: Default::default(),
            actions: Default::default(),
            unknowns: scalars.len() as u32,
        };
        let (mut identities, mut scalars) = (self.identities.iter(), scalars.iter());
        let terms: Vec<Term> = sorts(&self.tokens)
            .filter_map(|sort| match sort {
                Sort::Name => identities.next().map(|name| i64::from(name.0).into()),
                Sort::Int | Sort::Bool | Sort::Named(_) | Sort::Data(_) => scalars.next().cloned(),
            })
            .collect();
        let heap = &mut position.pair.heap;
        let mut reader = Reader::new(&self.tokens, &terms, heap, FxHashMap::default());
        for entry in &self.names {
            let value = |present| if present { reader.value() } else { Value::Unit };
            position.names.push_back(Rc::new(match entry {
                Entry::P(tag) => Meaning::P(*tag, self.sides.map(value)),
                Entry::O(scope) => Meaning::O(scope.clone()),
            }));
        }
        position
    }
}

/// Names in the order met.
#[derive(Default)]
struct Numbering(IndexSet<Name, FxBuildHasher>);

impl Numbering {
    fn number(&mut self, name: Name) -> Name {
        Name(self.0.insert_full(name).0 as u32)
    }

    /// The count of pending questions is left out, since no move depends on it.
    fn scope(&mut self, scope: &Scope) -> Scope {
        Scope {
            view: Rc::new(scope.view.iter().map(|&name| self.number(name)).collect()),
            top: scope.top.map(|top| self.number(top)),
            pending: 0,
        }
    }
}

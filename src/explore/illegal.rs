//! Why O may not use a name.

use super::{Game, moves};
use crate::lts::{Meaning, Move, Tag};

pub enum Illegal {
    Unheard,
    /// The name is O's own.
    Own,
    /// It is a cell or an abstract value.
    OnlyPassed,
    /// The contexts have no exceptions.
    NoExceptions,
    /// It is not the continuation of a call, so O cannot raise at it.
    NoCall,
    /// It takes an abstract value, and O has none that it may use.
    NoValue,
    /// The view is these names, and was set by P's use of the name `through`.
    Invisible {
        through: String,
        view: Vec<String>,
    },
    /// The continuation is not this one, the top.
    Unbracketed {
        top: Option<String>,
    },
}

impl Game<'_> {
    /// Why this is not among O's moves.
    pub(super) fn objection(&self, made: Move) -> Illegal {
        let (position, boundary) = (&self.position, &self.code.boundary);
        let shown = |name| self.lexicon.name(name).unwrap_or("_").to_owned();
        let last = self.trace.actions.last();
        let is_cell = last.is_some_and(|it| it.heap.iter().any(|it| it.0 == shown(made.name)));
        match position.meaning(made.name) {
            Meaning::O(_) if is_cell => Illegal::OnlyPassed,
            Meaning::O(_) => Illegal::Own,
            Meaning::P(tag, _) if boundary.signature(*tag).is_none() => Illegal::OnlyPassed,
            _ if made.raises && !boundary.has_exceptions => Illegal::NoExceptions,
            _ if position.takes(self.code, made).is_none() => Illegal::NoCall,
            _ if (position.scope.top.iter().chain(&*position.scope.view))
                .any(|it| *it == made.name) =>
            {
                Illegal::NoValue
            }
            Meaning::P(Tag::Continuation(_), _) if position.contexts.bracketed() => {
                Illegal::Unbracketed {
                    top: position.scope.top.map(shown),
                }
            }
            Meaning::P(..) => {
                let mut view = Vec::from_iter(moves(self.code, position).iter().map(|it| it.name));
                view.dedup();
                Illegal::Invisible {
                    through: last.map(|action| action.name.clone()).unwrap_or_default(),
                    view: view.into_iter().map(shown).collect(),
                }
            }
        }
    }
}

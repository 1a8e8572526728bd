//! Why a class of contexts does not apply to some terms.

use crate::model::Contexts;
use crate::syntax::Program;

/// The reason, if no context of this class could have one of the boundary's types.
pub fn inapplicable(program: &Program, contexts: Contexts) -> Option<String> {
    let control = (program.needs_callcc.as_ref()).filter(|_| contexts.bracketed());
    let store = (program.needs_any_references.as_ref()).filter(|_| contexts.visible());
    let (ty, lack) = (control.map(|ty| (ty, "no callcc")))
        .or(store.map(|ty| (ty, "only references of ground type")))?;
    Some(format!(
        "{contexts} contexts do not apply: the boundary has the type {ty}, and they have {lack}"
    ))
}

//! OCaml modules and their witnesses, as a client sees them.
//!
//! The core has no paths, characters or labels. `view` makes a boundary that has the first two,
//! `labels` finds the third, and `respell` moves a witness to that boundary, so that the usual
//! construction writes OCaml. `names` chooses the client's variables, and `told` hands the report a
//! witness in the same words.

mod labels;
mod names;
mod respell;
mod told;
mod view;

use super::Flaw;
use crate::model::Side;
use crate::syntax::{Interface, Program, with_client};
pub use labels::Labels;
pub use names::{Namer, member_name};
pub use respell::{Leaves, Respeller};
pub use told::{Told, labelled, told};
pub use view::view;

/// One of the modules and the client, as a closed program.
pub fn closed(interface: &Interface, side: Side, client: &str) -> Result<Program, Flaw> {
    with_client(interface, side.index(), client)
        .inspect_err(|error| tracing::warn!(%error, "a client cannot be read back:\n{client}"))
        .map_err(|_| Flaw::Untried)
}

//! A module and its client as one file, which `ocaml` runs.

use crate::model::{Observe, Question};
use crate::syntax::{Interface, SUBJECT};

/// The module of this index, sealed by the signature if there is one, and then the client.
pub fn script(interface: &Interface, side: usize, client: &str, question: Question) -> String {
    let signature = interface.signature.as_ref();
    let sealed = signature.map_or(String::new(), |it| {
        format!(" : sig\n{}\nend", it.text.trim_end())
    });
    let body = interface.modules[side].text.trim_end();
    let err = match question.observe {
        Observe::Ter => "",
        Observe::Err => "let err () = print_endline \"err\"; exit 0\n",
    };
    format!("module {SUBJECT}{sealed} = struct\n{body}\nend\n\n{err}{client}\n")
}

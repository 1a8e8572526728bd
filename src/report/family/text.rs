//! A listing for people, one action to a line.

use super::{DOUBT, Subject, bindings, conjunction, counted, ending, summary};
use crate::explore::Listing;
use crate::model::Player;

pub fn text(subject: Subject, depth: usize, listing: &Listing) -> String {
    let mut lines = vec![format!(
        "The traces of {}, up to {}.",
        subject.phrase(),
        counted(depth, "action")
    )];
    if !listing.assignment.is_empty() {
        lines.push(format!(
            "First the context supplies {}.",
            bindings(&listing.assignment, "")
        ));
    }
    for (at, trace) in listing.traces.iter().enumerate() {
        lines.push(String::new());
        lines.push(match &trace.constraints[..] {
            [] => format!("Trace {}:", at + 1),
            constraints => format!("Trace {}, when {}:", at + 1, conjunction(constraints)),
        });
        let width = trace.trace.actions.len().to_string().len();
        for (length, action) in (1..).zip(&trace.trace.actions) {
            let mark = if trace.complete.binary_search(&length).is_ok() {
                "  [complete]"
            } else {
                ""
            };
            lines.push(format!(
                "  {length:width$}. {}  {action}{mark}",
                Player::at(length - 1)
            ));
        }
        let notes = ending(trace)
            .into_iter()
            .chain(trace.doubtful.then(|| DOUBT.into()));
        lines.extend(notes.map(|note| format!("  {note}")));
    }
    format!("{}\n\n{}\n", lines.join("\n"), summary(listing, depth))
}

//! A listing for people, one action to a line.

use super::{Subject, bindings, conjunction, heading, notes, summary, supplies};
use crate::explore::Listing;
use crate::model::Player;

pub fn text(subject: Subject, depth: usize, listing: &Listing) -> String {
    let mut lines = vec![heading(subject, depth)];
    lines.extend(supplies(&bindings(&listing.assignment, "")));
    for (at, trace) in listing.traces.iter().enumerate() {
        lines.push(String::new());
        lines.push(match &trace.constraints[..] {
            [] => format!("Trace {}:", at + 1),
            constraints => format!("Trace {}, when {}:", at + 1, conjunction(constraints)),
        });
        let width = trace.trace.actions.len().to_string().len();
        for (length, action) in (1..).zip(&trace.trace.actions) {
            let is_complete = trace.complete.binary_search(&length).is_ok();
            let mark = if is_complete { "  [complete]" } else { "" };
            let by = Player::at(length - 1);
            lines.push(format!("  {length:width$}. {by}  {action}{mark}"));
        }
        lines.extend(notes(trace).map(|note| format!("  {note}")));
    }
    format!("{}\n\n{}\n", lines.join("\n"), summary(listing, depth))
}

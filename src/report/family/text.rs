//! A listing for people, one action to a line.

use super::{FAMILIES, Subject, conjunction, given, heading, notes, own_start, summary};
use crate::explore::Listing;
use crate::model::Player;
use crate::model::folded::TextSegment;

pub fn text(subject: Subject, depth: usize, listing: &Listing) -> String {
    let mut lines = vec![heading(subject, depth)];
    lines.extend(given(&listing.assignment, &listing.heap));
    for (at, trace) in listing.traces.iter().enumerate() {
        lines.push(String::new());
        lines.push(title("Trace", at, &trace.constraints));
        let own = own_start(listing, trace).and_then(|it| given(&it.assignment, &it.heap));
        lines.extend(own.map(|sentence| format!("  {sentence}")));
        let width = trace.trace.actions.len().to_string().len();
        for (length, action) in (1..).zip(&trace.trace.actions) {
            let is_complete = trace.complete.binary_search(&length).is_ok();
            let mark = if is_complete { "  [complete]" } else { "" };
            let by = Player::at(length - 1);
            lines.push(format!("  {length:width$}. {by}  {action}{mark}"));
        }
        lines.extend(notes(trace).map(|note| format!("  {note}")));
    }
    lines.extend([String::new(), summary(listing, depth)]);
    if !listing.families.is_empty() {
        lines.extend([String::new(), FAMILIES.into()]);
    }
    for (at, family) in listing.families.iter().enumerate() {
        lines.extend([String::new(), title("Family", at, &family.constraints)]);
        tell(&family.segments, "  ", &mut lines);
    }
    lines.join("\n") + "\n"
}

fn title(noun: &str, at: usize, constraints: &[String]) -> String {
    match constraints {
        [] => format!("{noun} {}:", at + 1),
        _ => format!("{noun} {}, when {}:", at + 1, conjunction(constraints)),
    }
}

fn tell(segments: &[TextSegment], margin: &str, lines: &mut Vec<String>) {
    for segment in segments {
        match segment {
            TextSegment::Action(by, action) => lines.push(format!("{margin}{by}  {action}")),
            TextSegment::Block {
                count,
                index,
                round,
            } => {
                lines.push(format!("{margin}for {index} = 1 to {count}:"));
                tell(round, &format!("{margin}| "), lines);
            }
        }
    }
}

//! A witness in words, one action to a line.

use super::Spelled;
use crate::model::{Kind, Observe, Player, Refutation, TextAction, Witness};
use crate::syntax::Program;

/// Explains the names in a story.
pub const LEGEND: &str = "\
P is the term and O its context. g1, g2, … are the term's functions and f1, f2, … the context's.
Each call waits for its result at a continuation c1, c2, …; the term's own value goes to c0.";

/// The most lines of a context that are shown.
const SHORT_CONTEXT: usize = 24;

pub fn story(program: &Program, witness: &Witness) -> Vec<String> {
    let names = Spelled::new(program, witness);
    let (side, other) = (witness.side, witness.side.other());
    let mut lines = vec![
        format!("The {side} term has this trace, and the {other} term does not:"),
        String::new(),
    ];
    let supplied = assignment(&names);
    lines.extend(supplied.map(|sentence| format!("  {sentence}")));

    let actions: Vec<_> = names.actions().collect();
    let width = actions.len().to_string().len();
    for (place, action) in actions.iter().enumerate() {
        let by = Player::at(place);
        let who = match by {
            Player::O => "the context".into(),
            Player::P if place < witness.parting => "the term".into(),
            Player::P => format!("the {side} term"),
        };
        let deed = deed(action, &actions[..place]);
        lines.push(format!("  {:width$}. {}  {who} {deed}", place + 1, by));
        if place == witness.parting {
            lines.push(format!("  {:width$}  ^  {}", "", parting(&names)));
        }
    }

    lines.push(String::new());
    if witness.parting + 1 < actions.len() {
        lines.push(
            "The context cannot stop early, so the trace goes on until no call is pending.".into(),
        );
    }
    let least = if witness.minimal {
        "No smaller witness exists"
    } else {
        "A smaller witness may exist"
    };
    lines.push(format!("{least} ({}).", size(witness)));
    lines
}

/// The distinguishing context if it is short, and otherwise how to get it.
pub fn context(Refutation { witness, context }: &Refutation, observe: Observe) -> String {
    let does = match observe {
        Observe::Ter => "terminates",
        Observe::Err => "calls err ()",
    };
    let (side, other) = (witness.side, witness.side.other());
    let claim = format!("{does} with the {side} term in its hole, and not with the {other}");
    let count = context.lines().count();
    if count > SHORT_CONTEXT || context.len() > 80 * SHORT_CONTEXT {
        return format!(
            "A longer context {claim}.\nTo get it, add --emit-context DIR or --format json."
        );
    }
    format!(
        "This context {claim}:\n\n  {}",
        context.replace('\n', "\n  ")
    )
}

/// Such as "9 actions, weight 2".
pub fn size(witness: &Witness) -> String {
    let (length, weight) = (witness.trace.actions.len(), witness.trace.weight());
    let plural = if length == 1 { "" } else { "s" };
    format!("{length} action{plural}, weight {weight}")
}

pub fn assignment(spelled: &Spelled) -> Option<String> {
    let bindings = spelled.assignment.iter().map(|(variable, given)| {
        match (variable.as_str(), given.to_string()) {
            (variable, shown) if variable == shown => format!("the function {variable}"),
            (variable, shown) => format!("{variable} = {shown}"),
        }
    });
    let bindings = bindings.collect::<Vec<_>>().join(", ");
    (!bindings.is_empty()).then(|| format!("First the context supplies {bindings}."))
}

fn parting(spelled: &Spelled) -> String {
    let witness = spelled.witness;
    let instead = match &spelled.instead {
        Some(action) => deed(
            action,
            &spelled.actions().take(witness.parting).collect::<Vec<_>>(),
        ),
        None => "diverges".into(),
    };
    format!(
        "here they part: the {} term {instead}",
        witness.side.other()
    )
}

pub fn deed(TextAction { name, value, kind }: &TextAction, earlier: &[TextAction]) -> String {
    match kind {
        Kind::Question(cont) => format!("calls {name} with {value} and waits at {cont}"),
        Kind::Answer if earlier.iter().any(|a| a.name == *name) => {
            format!("returns {value} to {name} again")
        }
        Kind::Answer => format!("returns {value} to {name}"),
    }
}

//! A witness in words, one action to a line.

use super::names::Names;
use crate::explore::Player;
use crate::model::{Action, Observe, Refutation, Witness};
use crate::syntax::Program;

/// Explains the names in a story.
pub const LEGEND: &str = "\
P is the term and O its context. g1, g2, … are the term's functions and f1, f2, … the context's.
Each call waits for its result at a continuation c1, c2, …; the term's own value goes to c0.";

/// The most lines of a context that are shown.
const SHORT_CONTEXT: usize = 24;

pub fn story(program: &Program, witness: &Witness) -> Vec<String> {
    let names = Names::of_trace(program, witness);
    let (side, other) = (witness.side, witness.side.other());
    let mut lines = vec![
        format!("The {side} term has this trace, and the {other} term does not:"),
        String::new(),
    ];
    let supplied = assignment(program, witness, &names);
    lines.extend(supplied.map(|sentence| format!("  {sentence}")));

    let actions = &witness.trace.actions;
    let width = actions.len().to_string().len();
    for (place, action) in actions.iter().enumerate() {
        let by = Player::at(place);
        let who = match by {
            Player::O => "the context".into(),
            Player::P if place < witness.parting => "the term".into(),
            Player::P => format!("the {side} term"),
        };
        let deed = deed(&names, action, &actions[..place]);
        lines.push(format!("  {:width$}. {}  {who} {deed}", place + 1, by));
        if place == witness.parting {
            lines.push(format!("  {:width$}  ^  {}", "", parting(program, witness)));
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

pub fn assignment(program: &Program, witness: &Witness, names: &Names) -> Option<String> {
    let bindings =
        program
            .free
            .iter()
            .zip(&witness.trace.assignment)
            .map(
                |((var, _), given)| match (program.name(*var), names.value(given).to_string()) {
                    (variable, shown) if variable == shown => format!("the function {variable}"),
                    (variable, shown) => format!("{variable} = {shown}"),
                },
            );
    let bindings = bindings.collect::<Vec<_>>().join(", ");
    (!bindings.is_empty()).then(|| format!("First the context supplies {bindings}."))
}

fn parting(program: &Program, witness: &Witness) -> String {
    let instead = match &witness.instead {
        Some(action) => {
            let earlier = &witness.trace.actions[..witness.parting];
            deed(&Names::of_other_term(program, witness), action, earlier)
        }
        None => "diverges".into(),
    };
    format!(
        "here they part: the {} term {instead}",
        witness.side.other()
    )
}

pub fn deed(names: &Names, action: &Action, earlier: &[Action]) -> String {
    let (name, value) = (names.get(action.name), names.value(&action.value));
    match action.cont {
        Some(cont) => format!("calls {name} with {value} and waits at {}", names.get(cont)),
        None if earlier.iter().any(|a| a.name == action.name) => {
            format!("returns {value} to {name} again")
        }
        None => format!("returns {value} to {name}"),
    }
}

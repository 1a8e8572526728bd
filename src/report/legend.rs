//! Explains the names in a report's witnesses.

use crate::model::{Action, Value, Witness};

const NAMES: &str = "\
P is the term and O its context. g1, g2, … are the term's functions and f1, f2, … the context's.
Each call waits for its result at a continuation c1, c2, …; the term's own value goes to c0.";

/// The lines that these witnesses need.
pub fn legend(witnesses: &[&Witness]) -> String {
    let mut notes: Vec<_> = Vec::new();
    for Witness { trace, instead, .. } in witnesses {
        let values = trace
            .values()
            .chain(instead.iter().flat_map(Action::values));
        for note in values.flat_map(Value::parts).filter_map(note) {
            if !notes.contains(&note) {
                notes.push(note);
            }
        }
    }
    [vec![NAMES], notes].concat().join("\n")
}

fn note(value: &Value) -> Option<&'static str> {
    Some(match value {
        Value::Ref(_) => {
            "r1, r2, … are cells that both can read and write. What one holds is shown when it changes."
        }
        Value::Cont(_) => "A continuation that passes as a value may be thrown to many times.",
        Value::Abstract(_) => {
            "a1, a2, … are abstract values or the term's own exceptions. The context can only pass them back."
        }
        Value::Variant(name, _) if name == "_" => {
            "_ 0, _ 1, … are exceptions of the context's own, which the term cannot name."
        }
        _ => return None,
    })
}

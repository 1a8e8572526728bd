//! Where two modules part, in one sentence: "`pop` raises `Empty` on the left and returns 0 on the
//! right".

use super::sentences::{predicate, quoted, subject};
use super::steps::{Deed, Step};
use crate::model::{Side, TextValue, Value};
use crate::report::rows::apart;
use crate::syntax::Program;
use crate::witness::raised_at_start;

/// The first difference.
pub struct Parting {
    pub subject: String,
    /// What the subject does in the module with the trace, and in the other.
    pub deeds: [String; 2],
}

impl Parting {
    /// The module on `side` makes `own`, and the other makes `other` or diverges.
    pub fn new(program: &Program, side: Side, own: &Step, other: Option<&Step>) -> Self {
        let with = |subject, deeds| Self { subject, deeds };
        let Some(other) = other else {
            if own.actor.is_some() {
                return with(subject(own), [brief(&own.deed), "never returns".into()]);
            }
            let raised = raised_at_start(program, side.other());
            let fails = raised.map_or("never finishes starting".into(), |it| {
                format!("raises `{it}`")
            });
            return with(subject(own), ["starts".into(), fails]);
        };
        if let (None, Deed::Return(Value::Record(a)), Deed::Return(Value::Record(b))) =
            (&own.actor, &own.deed, &other.deed)
            && let Some((a, b)) = a.iter().zip(b).find(|(a, b)| a != b)
        {
            return with(
                format!("`{}`", a.0),
                [a, b].map(|it| format!("is {}", quoted(&it.1))),
            );
        }
        let pairs = own
            .cells
            .iter()
            .flat_map(|a| other.cells.iter().map(move |b| (a, b)));
        let mut unequal = pairs.filter(|(a, b)| a.0 == b.0 && a.1 != b.1);
        match unequal.next().filter(|_| own.deed == other.deed) {
            Some((a, b)) => {
                let holds = |content: &TextValue| format!("holds {}", quoted(content));
                let does = if own.actor.is_some() {
                    brief(&own.deed)
                } else {
                    "starts".into()
                };
                with(
                    format!("when {} {does}, `{}`", subject(own), a.0),
                    [holds(&a.1), holds(&b.1)],
                )
            }
            None if brief(&own.deed) == brief(&other.deed) => {
                with(subject(own), [own, other].map(|it| predicate(&it.deed)))
            }
            None => with(subject(own), [own, other].map(|it| brief(&it.deed))),
        }
    }

    /// Each half loses its middle past `width` bytes.
    pub fn summary(&self, side: Side, width: usize) -> String {
        let [mut left, mut right] = apart([&self.deeds[0], &self.deeds[1]], width);
        if side == Side::Right {
            std::mem::swap(&mut left, &mut right);
        }
        if let Some((verb, object)) = right.split_once(' ')
            && left.split(' ').next() == Some(verb)
        {
            right = object.into();
        }
        format!(
            "{} {left} on the left and {right} on the right",
            self.subject
        )
    }
}

/// Spares the reader a name that nothing has explained yet.
fn brief(deed: &Deed) -> String {
    match deed {
        Deed::Return(Value::Fun(_)) => "returns a function".into(),
        Deed::Return(Value::Abstract(_)) => "returns a value".into(),
        Deed::Raise(Value::Abstract(_)) => "raises a private exception".into(),
        _ => predicate(deed),
    }
}

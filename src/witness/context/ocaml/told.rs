//! A witness in the words of its client, for the report.

use super::{Labels, Namer, Respeller, member_name, view};
use crate::limits::with_stack;
use crate::model::folded::TextSegment;
use crate::model::{Action, Kind, Player, TextAction, TextValue, Value, Witness};
use crate::syntax::{Program, Type};
use crate::witness::context::looping;
use crate::witness::context::words::{OWN, OWN_EXCEPTION};
use crate::witness::leap::is_short;

/// A question's value is the argument of a constructor whose name is the label, such as `~key:`, or
/// is empty.
pub struct Told {
    pub segments: Vec<TextSegment>,
    /// The place among them of the first action that the other module does not make.
    pub parting: usize,
    /// What it does there, or `None` if it diverges.
    pub instead: Option<TextAction>,
}

/// `None` unless the terms are OCaml modules.
pub fn told(program: &Program, witness: &Witness) -> Option<Told> {
    let view = view(program, program.interface.as_ref()?);
    let (exn, labels) = (Type::Data(view.exn), Labels::new(&view));
    if let Some(folded) = witness.folded.as_ref().filter(|it| !is_short(it)) {
        return looping::told(program, &view, &labels, folded);
    }
    let mut respeller = Respeller::new(&view, &exn);
    let witness = respeller.witness(witness).ok()?;
    let types = &respeller.types;
    let tell = |namer: &mut Namer, by, action: &Action| {
        let target = action.name.0 as usize;
        namer.play(by, action, |at| Some(types.get(at)?.0));
        labelled(
            namer.spelling.action(action),
            labels.before(types[target].0),
        )
    };
    let (mut namer, mut segments, mut instead) = (Namer::new(&view), Vec::new(), None);
    for (place, action) in witness.trace.actions.iter().enumerate() {
        if place == witness.parting {
            instead = (witness.instead.as_ref()).map(|it| tell(&mut namer.clone(), Player::P, it));
        }
        let by = Player::at(place);
        segments.push(TextSegment::Action(by, tell(&mut namer, by, action)));
    }
    Some(Told {
        segments,
        parting: witness.parting,
        instead,
    })
}

/// The action in the form that [`Told`] has.
pub fn labelled(mut action: TextAction, label: &str) -> TextAction {
    localise(&mut action.value);
    (action.heap.iter_mut()).for_each(|(_, content)| localise(content));
    if let Kind::Question(_) = action.kind {
        let argument = std::mem::replace(&mut action.value, TextValue::Unit);
        action.value = Value::Variant(label.into(), Some(argument.into()));
    }
    action
}

/// Names constructors and fields as the module itself does.
fn localise(value: &mut TextValue) {
    let inner = |part| with_stack(|| localise(part));
    match value {
        Value::Tuple(items) | Value::List(items, _) => items.iter_mut().for_each(inner),
        Value::Variant(path, argument) => {
            // Only the exceptions that have a place in the source start with a parenthesis.
            let placed = path.strip_prefix('(').and_then(|it| it.split(' ').next());
            *path = if let Some(name) = placed {
                name
            } else if path == OWN {
                OWN_EXCEPTION
            } else {
                member_name(path)
            }
            .into();
            argument.as_deref_mut().into_iter().for_each(inner);
        }
        Value::Record(fields) => {
            for (path, part) in fields {
                *path = member_name(path).into();
                inner(part);
            }
        }
        _ => {}
    }
}

//! The names that a client and its report give to what passes, such as `stack1` and `callback1`.

use rustc_hash::FxHashMap;

use crate::limits::with_stack;
use crate::model::folded::FoldedAction;
use crate::model::{Action, Kind, Name, Player, Spelling, Value};
use crate::syntax::{Program, SUBJECT, Type};

/// With a number, each of these is a name that the client may have another use for.
const TAKEN: [&str; 10] = [
    "n", "x", "i", "k", "r", "e", "part", "step", "callback", "saved",
];

/// A value of the interface as a report names it, given its path.
pub fn member_name(path: &str) -> &str {
    let inner = path
        .strip_prefix(SUBJECT)
        .and_then(|it| it.strip_prefix('.'));
    inner.unwrap_or(path)
}

/// Spells the names of a trace in a view, in the order of their introduction.
#[derive(Clone)]
pub struct Namer<'v> {
    view: &'v Program,
    pub spelling: Spelling,
    /// By name: the word after which its results are named.
    stems: Vec<String>,
    counts: FxHashMap<String, usize>,
}

/// Where a part of a value lies.
#[derive(Clone, Copy)]
enum Place<'a> {
    /// It is this value of the interface.
    Member(&'a str),
    /// It is, or is in, a result, an argument or a field, with this stem.
    After(&'a str),
}

impl<'v> Namer<'v> {
    pub fn new(view: &'v Program) -> Self {
        Self {
            view,
            spelling: Spelling::default(),
            stems: vec![String::new()],
            counts: FxHashMap::default(),
        }
    }

    /// Spells the names that an action introduces. `ty` gives an abstract value's type by its number.
    pub fn play<'t>(
        &mut self,
        by: Player,
        action: &Action,
        ty: impl Fn(usize) -> Option<&'t Type>,
    ) {
        let is_new = |name: &Name, number| name.0 as usize == number;
        self.action(by, action, action.name.0 as usize, is_new, ty);
    }

    /// The same for an action of a folded trace, on the slot with this number.
    pub fn play_folded(&mut self, by: Player, action: &FoldedAction, target: usize) {
        self.action(by, action, target, |_, _| true, |_| None);
    }

    fn action<'t, I, N>(
        &mut self,
        by: Player,
        action: &Action<Value<bool, I, N>, N>,
        target: usize,
        is_new: impl Fn(&N, usize) -> bool,
        ty: impl Fn(usize) -> Option<&'t Type>,
    ) {
        let stem = self.stems.get(target).cloned().unwrap_or_default();
        let add = |namer: &mut Self, value, place| namer.value(by, value, place, &is_new, &ty);
        match (&action.value, &action.kind) {
            (Value::Record(members), _) if target == 0 => {
                (members.iter()).for_each(|(path, value)| add(self, value, Place::Member(path)));
            }
            (value, Kind::Answer) => add(self, value, Place::After(&stem)),
            (value, Kind::Question(_) | Kind::Raise) => add(self, value, Place::After("fn")),
        }
        if action.kind.cont().is_some() {
            self.add("k", "", &stem);
        }
        for (_, content) in &action.heap {
            add(self, content, Place::After("fn"));
        }
    }

    fn value<'t, I, N>(
        &mut self,
        by: Player,
        value: &Value<bool, I, N>,
        place: Place,
        is_new: &impl Fn(&N, usize) -> bool,
        ty: &impl Fn(usize) -> Option<&'t Type>,
    ) {
        let (Place::Member(word) | Place::After(word)) = place;
        let (stem, number) = (last_word(word).unwrap_or("fn"), self.stems.len());
        match (value, place) {
            (Value::Fun(name) | Value::Ref(name) | Value::Abstract(name), _)
                if !is_new(name, number) => {}
            (Value::Fun(_) | Value::Ref(_) | Value::Abstract(_), Place::Member(path)) => {
                self.spelling.introduce(member_name(path).into());
                self.stems.push(stem.into());
            }
            (Value::Fun(_), _) if by == Player::O => self.add("callback", "", stem),
            (Value::Fun(_), _) => self.add(stem, "_", stem),
            (Value::Ref(_), _) => self.add("r", "", stem),
            (Value::Abstract(_), _) => self.add(self.abstract_stem(ty(number)), "", stem),
            (Value::Record(fields), _) => {
                for (label, part) in fields {
                    with_stack(|| self.value(by, part, Place::After(label), is_new, ty));
                }
            }
            _ => {
                for part in value.children() {
                    with_stack(|| self.value(by, part, Place::After(stem), is_new, ty));
                }
            }
        }
    }

    /// An abstract value is named after its type, unless it is an exception.
    fn abstract_stem(&self, ty: Option<&Type>) -> &'v str {
        let Some(Type::Abstract(at)) = ty else {
            return "e";
        };
        let word = last_word(&self.view.abstract_types[*at as usize]);
        let is_free = |word: &&str| word.ends_with(char::is_alphabetic) && !TAKEN.contains(word);
        word.filter(is_free).unwrap_or("v")
    }

    fn add(&mut self, word: &str, joint: &str, stem: &str) {
        let start = format!("{word}{joint}");
        let count = self.counts.entry(start.clone()).or_default();
        *count += 1;
        self.spelling.introduce(format!("{start}{count}"));
        self.stems.push(stem.into());
    }
}

/// The end of a path, if that is a name and not an operator.
fn last_word(path: &str) -> Option<&str> {
    let word = path.rsplit(['.', ' ']).next()?;
    word.starts_with(|c: char| c.is_ascii_lowercase())
        .then_some(word)
}

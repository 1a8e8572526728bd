//! What a proof about OCaml modules leaves out, since no client can get that far.
//!
//! It goes by the types alone, and takes a client to obtain all that they allow. So what it finds out
//! of reach is so.

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use crate::limits::with_stack;
use crate::model::{Player, Side};
use crate::syntax::{Interface, OcamlType, Program};
use crate::witness::raised_at_start;

pub enum Vacuity {
    /// Both modules raise when they start.
    NoStart,
    /// The abstract types that a client is asked for and can never obtain, and the values that it can
    /// therefore never give all their arguments.
    OutOfReach(Vec<String>, Vec<String>),
}

impl Vacuity {
    pub fn of(program: &Program) -> Option<Self> {
        let interface = program.interface.as_ref()?;
        if (Side::BOTH.iter()).all(|&side| raised_at_start(program, side).is_some()) {
            return Some(Self::NoStart);
        }
        let reach = Reach::new(interface);
        let missing = reach
            .wanted
            .iter()
            .filter(|it| !reach.obtained.contains(*it));
        let missing = Vec::from_iter(missing.map(|it| (*it).into()));
        let blocked = interface.values.iter().filter(|it| reach.is_blocked(&it.1));
        let blocked = blocked.map(|it| it.0.clone()).collect();
        (!missing.is_empty()).then_some(Self::OutOfReach(missing, blocked))
    }

    /// For a row of a table.
    pub fn gist(&self) -> String {
        match self {
            Self::NoStart => "vacuous: both modules raise when they start".into(),
            Self::OutOfReach(types, blocked) => {
                let extent = if blocked.is_empty() { "partly " } else { "" };
                format!(
                    "{extent}vacuous: this value alone gives a client no {}",
                    listed(types)
                )
            }
        }
    }

    pub fn note(&self) -> String {
        let Self::OutOfReach(types, blocked) = self else {
            return "The proof is vacuous: both modules raise when they start, so no client runs."
                .into();
        };
        let calls = match blocked.is_empty() {
            true => "any call that needs one".into(),
            false => listed(blocked),
        };
        format!(
            "The proof is vacuous for {calls}: these values give a client no {}. Add a value that makes one.",
            listed(types)
        )
    }
}

fn listed(names: &[String]) -> String {
    Vec::from_iter(names.iter().map(|it| format!("`{it}`"))).join(" or ")
}

struct Reach<'i> {
    interface: &'i Interface,
    obtained: FxHashSet<&'i str>,
    /// The abstract types in what a client is asked to supply.
    wanted: IndexSet<&'i str>,
    /// By their places: the variants and records of which a client can make a value.
    makeable: FxHashSet<usize>,
    /// The types that have been followed in this round, and whether the module handed them over.
    seen: FxHashSet<(*const OcamlType, bool)>,
}

impl<'i> Reach<'i> {
    fn new(interface: &'i Interface) -> Self {
        let mut reach = Self {
            interface,
            obtained: FxHashSet::default(),
            wanted: IndexSet::new(),
            makeable: FxHashSet::default(),
            seen: FxHashSet::default(),
        };
        loop {
            let known = reach.obtained.len() + reach.makeable.len();
            reach.seen.clear();
            for (at, data) in interface.data.iter().enumerate() {
                let mut parts = data.members.iter().map(|it| reach.can_make(&it.ty));
                if if data.is_record {
                    parts.all(|it| it)
                } else {
                    parts.any(|it| it)
                } {
                    reach.makeable.insert(at);
                }
            }
            reach.pass_data(interface.exn, Player::P);
            (interface.values.iter()).for_each(|(_, ty)| reach.pass(ty, Player::P));
            if known == reach.obtained.len() + reach.makeable.len() {
                return reach;
            }
        }
    }

    /// Follows a value of this type that the player hands over.
    fn pass(&mut self, ty: &'i OcamlType, by: Player) {
        if !self.seen.insert((ty, by == Player::P)) {
            return;
        }
        with_stack(|| match ty {
            OcamlType::Unit
            | OcamlType::Int
            | OcamlType::Char
            | OcamlType::Bool
            | OcamlType::String => {}
            OcamlType::Abstract(text) if by == Player::P => drop(self.obtained.insert(text)),
            OcamlType::Abstract(text) => drop(self.wanted.insert(text)),
            // Either may write to a cell.
            OcamlType::Ref(content) => [by, by.other()]
                .into_iter()
                .for_each(|by| self.pass(content, by)),
            OcamlType::List(item) => self.pass(item, by),
            OcamlType::Tuple(parts) => parts.iter().for_each(|it| self.pass(it, by)),
            OcamlType::Data(at) => self.pass_data(*at, by),
            OcamlType::Fun(_, argument, result) => {
                // A call that cannot be made hands over nothing, but shows what is missing.
                if by == Player::O || self.can_make(argument) {
                    self.pass(argument, by.other());
                    self.pass(result, by);
                } else {
                    self.want(argument);
                }
            }
        });
    }

    fn pass_data(&mut self, at: usize, by: Player) {
        let members = &self.interface.data[at].members;
        members.iter().for_each(|it| self.pass(&it.ty, by));
    }

    /// Notes the abstract types for lack of which a client cannot make a value.
    fn want(&mut self, ty: &'i OcamlType) {
        let (mut waiting, mut seen) = (vec![ty], FxHashSet::default());
        while let Some(ty) = waiting.pop() {
            match ty {
                OcamlType::Abstract(text) => drop(self.wanted.insert(text)),
                OcamlType::Ref(content) => waiting.push(content),
                OcamlType::Tuple(parts) => waiting.extend(parts.iter().rev()),
                OcamlType::Data(at) if seen.insert(at) => {
                    waiting.extend(self.interface.data[*at].members.iter().map(|it| &it.ty));
                }
                _ => {}
            }
        }
    }

    fn can_make(&self, ty: &OcamlType) -> bool {
        with_stack(|| match ty {
            OcamlType::Abstract(text) => self.obtained.contains(&**text),
            OcamlType::Ref(content) => self.can_make(content),
            OcamlType::Tuple(parts) => parts.iter().all(|it| self.can_make(it)),
            OcamlType::Data(at) => self.makeable.contains(at),
            _ => true,
        })
    }

    fn is_blocked(&self, mut ty: &OcamlType) -> bool {
        while let OcamlType::Fun(_, argument, result) = ty {
            if !self.can_make(argument) {
                return true;
            }
            ty = result;
        }
        false
    }
}

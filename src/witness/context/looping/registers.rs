//! The variables that carry P's names from where they are introduced to where O uses them.

use std::ops::Index;

use indexmap::IndexSet;

use super::Style;
use super::links::Links;
use super::outline::Outline;
use crate::model::Player;

/// It holds the latest instance of any of its slots. A continuation is held as a function that
/// throws, since no continuation is at hand to start with.
#[derive(PartialEq, Eq, Hash)]
pub struct Register {
    pub slots: Vec<usize>,
    /// Whether the trace has just one such instance.
    pub is_constant: bool,
    /// Whether it holds them all instead, as a function of their numbers.
    pub is_table: bool,
}

pub struct Registers {
    all: IndexSet<Register>,
    /// By site.
    reads: Vec<Option<usize>>,
}

impl Registers {
    pub fn new(outline: &Outline, links: &Links, style: Style) -> Self {
        let mut all = IndexSet::new();
        let reads = links.sites.iter().enumerate().map(|(site, link)| {
            if Player::at(site) == Player::P || link.returns {
                return None;
            }
            let slots = Vec::from_iter(link.targets.keys().copied());
            let is_constant = matches!(slots[..], [only] if outline.blocks_around(only).is_empty());
            let register = Register {
                slots,
                is_constant,
                is_table: style.looks_up && !is_constant,
            };
            Some(all.insert_full(register).0)
        });
        let reads = reads.collect();
        Self { all, reads }
    }

    pub fn count(&self) -> usize {
        self.all.len()
    }

    /// The register with the name that O calls or throws to at this site.
    pub fn read_at(&self, site: usize) -> Option<usize> {
        self.reads[site]
    }

    /// The registers that take this slot.
    pub fn taking(&self, slot: usize) -> impl Iterator<Item = usize> {
        (0..self.count()).filter(move |&register| self[register].slots.contains(&slot))
    }
}

impl Index<usize> for Registers {
    type Output = Register;

    fn index(&self, register: usize) -> &Register {
        &self.all[register]
    }
}

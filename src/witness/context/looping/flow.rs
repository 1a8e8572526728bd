//! What the context may do after each of P's actions.
//!
//! A block becomes a `for` loop if its rounds are calls that return, and leave nothing behind.
//! The rounds of any other block follow one another through the code of O's names.

use std::collections::BTreeSet;

use super::Style;
use super::links::Links;
use super::outline::{Block, Outline};
use super::registers::Registers;
use crate::model::{Formula, Kind, Observe, Player, Value};
use crate::syntax::Type;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Move {
    /// O's action at this site.
    Act(usize),
    /// This block as a `for` loop, and then what follows it.
    Loop(usize),
    /// Ends the body of that loop.
    EndRound(usize),
    /// Makes the observation.
    Observe,
    /// Makes sure that nothing is observed.
    Reject,
}

/// What a piece of code gives its value to.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Within<'a> {
    Program,
    /// One of O's functions, with this result type.
    Function(&'a Type),
    /// The body of this block's loop.
    Round(usize),
}

pub struct Flow<'a> {
    pub outline: &'a Outline<'a>,
    pub links: &'a Links,
    pub observe: Observe,
    pub style: Style,
    pub registers: Registers,
    /// By block.
    pub is_loop: Vec<bool>,
}

impl<'a> Flow<'a> {
    pub fn new(outline: &'a Outline, links: &'a Links, observe: Observe, style: Style) -> Self {
        let mut flow = Self {
            outline,
            links,
            observe,
            style,
            registers: Registers::new(outline, links, style),
            is_loop: Vec::new(),
        };
        for block in &outline.blocks {
            let fits = style.loops && flow.comes_back(block) && flow.is_closed(block);
            flow.is_loop.push(fits);
        }
        // What follows a loop is fixed, so none ends the round of a block that is no loop.
        for (at, block) in outline.blocks.iter().enumerate().rev() {
            if let Some(&inner) = outline.sites[block.last_site()].blocks.get(block.depth + 1) {
                flow.is_loop[inner] &= flow.is_loop[at];
            }
        }
        flow
    }

    /// The move that starts at O's site, once its blocks down to this depth have been entered.
    pub fn entry(&self, site: usize, depth: usize) -> Move {
        let mut inner = self.outline.sites[site].blocks[depth..].iter();
        match inner.find(|&&block| self.is_loop[block]) {
            Some(&block) => Move::Loop(block),
            None => Move::Act(self.first_like(site)),
        }
    }

    /// The move after the item at this depth that ends with P's site, unless the block around it
    /// has had its last round.
    pub fn after(&self, site: usize, depth: usize) -> Move {
        let outline = self.outline;
        let around = outline.sites[site].blocks[..depth].last();
        match around.filter(|&&block| outline.blocks[block].last_site() == site) {
            Some(&block) if self.is_loop[block] => Move::EndRound(block),
            Some(&block) => self.entry(outline.blocks[block].sites.start, depth),
            None if site + 1 < outline.sites.len() => self.entry(site + 1, depth),
            None => Move::Observe,
        }
    }

    /// Whether code in this place can be due to make the move.
    pub fn fits(&self, next: Move, within: Within) -> bool {
        match next {
            Move::Act(site) => {
                (self.returned(site)).is_none_or(|ty| within == Within::Function(ty))
            }
            Move::EndRound(block) => within == Within::Round(block),
            Move::Observe => {
                self.observe == Observe::Err || self.escapes() || within == Within::Program
            }
            Move::Loop(_) | Move::Reject => true,
        }
    }

    /// Whether the program must end from inside a call.
    pub fn escapes(&self) -> bool {
        self.observe == Observe::Ter && !self.links.is_complete
    }

    /// The slot, if the terms go to different instances of one slot at the parting.
    pub fn confused_slot(&self) -> Option<usize> {
        let (own, other) = (&self.links.parting, self.links.stray.as_ref()?);
        (own.0 == other.0 && own.1 != other.1).then_some(own.0)
    }

    /// Whether the trace has P raise an exception to this slot.
    pub fn raises_to(&self, slot: usize) -> bool {
        let mut sites = self.outline.sites.iter().zip(&self.links.sites);
        sites
            .any(|(site, link)| site.action.kind == Kind::Raise && link.targets.contains_key(&slot))
    }

    /// Whether the other term does that, at the parting.
    pub fn strays_by_raising(&self, slot: usize) -> bool {
        let instead = self.outline.folded.instead.as_ref();
        instead.is_some_and(|action| action.kind == Kind::Raise)
            && (self.links.stray.as_ref()).is_some_and(|stray| stray.0 == slot)
    }

    /// The depths of the indices that O's action at this site is written with.
    pub fn indices(&self, site: usize) -> BTreeSet<usize> {
        let (written, mut found) = (&self.outline.sites[site], BTreeSet::new());
        for part in written.value.parts() {
            if let Value::Int(formula) = part {
                add_indices(formula, &mut found);
            }
        }
        if (self.registers.read_at(site)).is_some_and(|register| self.registers[register].is_table)
        {
            add_indices(&written.action.name, &mut found);
        }
        found
    }

    /// The type of the value, if O returns at this site.
    fn returned(&self, site: usize) -> Option<&'a Type> {
        let link = &self.links.sites[site];
        let target = link.targets.keys().next().filter(|_| link.returns)?;
        Some(self.outline.slots[*target].argument)
    }

    /// Sites that give the same constant answer are one move.
    fn first_like(&self, site: usize) -> usize {
        let answer = |site: usize| {
            let written = &self.outline.sites[site];
            let is_answer = Player::at(site) == Player::O && written.action.kind == Kind::Answer;
            (is_answer && self.indices(site).is_empty()).then(|| {
                let register = self.registers.read_at(site);
                let is_table = register.is_some_and(|it| self.registers[it].is_table);
                let key = is_table.then_some(&written.action.name);
                (self.returned(site), register, key, &written.value)
            })
        };
        let own = answer(site);
        let is_like = |&other: &usize| own.is_some() && answer(other) == own;
        (0..site).find(is_like).unwrap_or(site)
    }

    /// Whether a round is a sequence of loops, and of calls that P ends in that round.
    fn comes_back(&self, block: &Block) -> bool {
        let (outline, mut end) = (self.outline, block.sites.end);
        while end > block.sites.start {
            let last = &outline.sites[end - 1];
            let targets = Vec::from_iter(&self.links.sites[end - 1].targets);
            let start = match (last.blocks.get(block.depth + 1), &targets[..]) {
                (Some(&inner), _) => self.is_loop[inner].then(|| outline.blocks[inner].sites.start),
                (None, &[(&slot, &shared)]) if last.cont().is_none() => {
                    let is_own = shared > block.depth && outline.blocks_around(slot) == last.blocks;
                    outline.slots[slot].site.filter(|_| is_own)
                }
                (None, _) => None,
            };
            let Some(start) = start else { return false };
            end = start;
        }
        true
    }

    /// Whether a round's names, but for O's functions, are used in that round alone. If O's
    /// integers vary, P must also keep to the round's own code, which has the index in scope.
    fn is_closed(&self, block: &Block) -> bool {
        let varies =
            |site| Player::at(site) == Player::O && self.indices(site).contains(&block.depth);
        let has_index = block.sites.clone().any(varies);
        self.links.sites.iter().enumerate().all(|(site, link)| {
            let (is_by_p, is_inside) = (Player::at(site) == Player::P, block.sites.contains(&site));
            link.targets.iter().all(|(&slot, &shared)| {
                let slot = &self.outline.slots[slot];
                let is_of_block = slot
                    .site
                    .is_some_and(|origin| block.sites.contains(&origin));
                let may_last = is_by_p && slot.result.is_some();
                let must_be_own = (is_of_block && !may_last) || (has_index && is_by_p && is_inside);
                !must_be_own || (is_of_block && shared > block.depth)
            })
        })
    }
}

pub fn add_indices(formula: &Formula, to: &mut BTreeSet<usize>) {
    let parts: &[Formula] = match formula {
        Formula::Constant(_) => &[],
        Formula::Index(depth) => {
            to.insert(*depth);
            &[]
        }
        Formula::Sum(parts) | Formula::Product(parts) => parts,
        Formula::Quotient(parts) | Formula::Remainder(parts) => &**parts,
    };
    parts.iter().for_each(|part| add_indices(part, to));
}

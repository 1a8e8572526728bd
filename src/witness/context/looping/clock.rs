//! The context's one counter. It counts P's visits to those slots whose code has to know how far
//! the trace has come, and tells them which site and which rounds these are.

use std::collections::BTreeSet;

use dashu_int::IBig;

use super::flow::{Flow, Move, Within};
use super::outline::Item;
use crate::model::{Formula, Player};

pub struct Clock<'a> {
    flow: &'a Flow<'a>,
    /// The slots whose visits are counted.
    pub counted: BTreeSet<usize>,
    /// By site: the count before it, in the first round of each block.
    starts: Vec<IBig>,
    /// By block: what one round adds to the count.
    widths: Vec<IBig>,
}

/// How the code of a slot goes on.
#[derive(Clone, PartialEq)]
pub enum Choice {
    Branch(Branch),
    /// The first if the formula is below the bound. Its one index stands for the count.
    Below(Formula, IBig, Box<[Choice; 2]>),
}

#[derive(Clone, Copy, PartialEq)]
pub struct Branch {
    /// P's site, if something must be taken from its action or checked.
    pub heard: Option<usize>,
    pub next: Move,
}

/// A count, as it would be in the first round of each block entered: the sum of the two.
struct Reading {
    formula: Formula,
    shift: IBig,
}

impl<'a> Clock<'a> {
    /// Counts the visits to these slots, and whatever else it takes to tell the rounds.
    pub fn new(flow: &'a Flow<'a>, counted: BTreeSet<usize>) -> Self {
        let outline = flow.outline;
        let mut clock = Self {
            flow,
            counted,
            starts: vec![IBig::ZERO; outline.sites.len()],
            widths: vec![IBig::ZERO; outline.blocks.len()],
        };
        let by_p = (0..outline.sites.len()).step_by(2);
        let mut sites = Vec::from_iter(by_p.clone().filter(|_| flow.style.looks_up));
        let asked = (0..outline.sites.len())
            .filter(|&site| Player::at(site) == Player::O)
            .flat_map(|site| {
                (flow.indices(site).into_iter()).map(move |at| outline.sites[site].blocks[at])
            })
            .filter(|&block| !flow.is_loop[block]);
        let confused =
            (flow.confused_slot().into_iter()).flat_map(|slot| outline.blocks_around(slot));
        // Rounds can be told from the count if each ends with a visit that is counted.
        let told = asked.chain(confused.copied());
        sites.extend(told.map(|block| outline.blocks[block].last_site()));
        // A site is counted in all its rounds or in none.
        loop {
            let before = clock.counted.len();
            sites.extend(by_p.clone().filter(|&site| clock.counts(site)));
            (clock.counted).extend(sites.drain(..).flat_map(|site| targets(flow, site)));
            if clock.counted.len() == before {
                break;
            }
        }
        clock.measure(&outline.items, IBig::ZERO);
        clock
    }

    /// What the slot's code does in this place, unless P never comes there.
    pub fn choice(&self, slot: usize, within: Within) -> Option<Choice> {
        let items = &self.flow.outline.items;
        self.choose(items, 0, &Reading::of_site(true), slot, within)
    }

    /// The index of the block at this depth around a site, as a formula in the count there.
    pub fn index(&self, site: usize, depth: usize) -> Formula {
        let blocks = &self.flow.outline.sites[site].blocks;
        let outermost = Reading::of_site(Player::at(site) == Player::P);
        let reading =
            (blocks[..depth].iter()).fold(outermost, |outer, &block| self.inside(&outer, block));
        let offset = &reading.shift - self.start(blocks[depth]);
        match &self.widths[blocks[depth]] {
            width if width.is_one() => plus(reading.formula, offset + IBig::ONE),
            width => {
                let parts = [plus(reading.formula, offset), width.clone().into()];
                plus(Formula::Quotient(Box::new(parts)), IBig::ONE)
            }
        }
    }

    /// The count at O's site in these rounds.
    pub fn at(&self, site: usize, rounds: &[IBig]) -> IBig {
        let blocks = self.flow.outline.sites[site].blocks.iter().zip(rounds);
        let earlier = blocks.map(|(&block, index)| (index - IBig::ONE) * &self.widths[block]);
        earlier.sum::<IBig>() + &self.starts[site]
    }

    fn counts(&self, site: usize) -> bool {
        Player::at(site) == Player::P
            && targets(self.flow, site).any(|slot| self.counted.contains(&slot))
    }

    /// Gives the count after the items.
    fn measure(&mut self, items: &[Item], mut count: IBig) -> IBig {
        for &item in items {
            match item {
                Item::Site(site) => {
                    self.starts[site] = count.clone();
                    count += u8::from(self.counts(site));
                }
                Item::Block(at) => {
                    let block = &self.flow.outline.blocks[at];
                    self.widths[at] = self.measure(&block.round, count.clone()) - &count;
                    count += &block.count * &self.widths[at];
                }
            }
        }
        count
    }

    fn start(&self, block: usize) -> &IBig {
        &self.starts[self.flow.outline.blocks[block].sites.start]
    }

    fn inside(&self, outer: &Reading, block: usize) -> Reading {
        let offset = plus(outer.formula.clone(), &outer.shift - self.start(block));
        Reading {
            formula: Formula::Remainder(Box::new([offset, self.widths[block].clone().into()])),
            shift: self.start(block).clone(),
        }
    }

    fn choose(
        &self,
        items: &[Item],
        depth: usize,
        reading: &Reading,
        slot: usize,
        within: Within,
    ) -> Option<Choice> {
        // Each choice, with the count from which it holds.
        let mut stretches: Vec<(IBig, Choice)> = Vec::new();
        let mut add = |start: &IBig, choice: Option<Choice>| {
            let is_new = |choice: &Choice| stretches.last().is_none_or(|last| last.1 != *choice);
            let stretch = choice.filter(is_new).map(|choice| (start.clone(), choice));
            stretches.extend(stretch);
        };
        for &item in items {
            match item {
                Item::Site(site) => add(&self.starts[site], self.branch(site, depth, slot, within)),
                Item::Block(at) => {
                    let (block, inside) = (&self.flow.outline.blocks[at], self.inside(reading, at));
                    add(
                        self.start(at),
                        self.choose(&block.round, depth + 1, &inside, slot, within),
                    );
                    if !self.flow.is_loop[at] {
                        let last = self.start(at) + &block.count * &self.widths[at] - IBig::ONE;
                        add(&last, self.branch(block.last_site(), depth, slot, within));
                    }
                }
            }
        }
        let (mut start, mut choice) = stretches.pop()?;
        for (earlier_start, earlier) in stretches.into_iter().rev() {
            let bound = std::mem::replace(&mut start, earlier_start) - &reading.shift;
            choice = Choice::Below(reading.formula.clone(), bound, Box::new([earlier, choice]));
        }
        Some(choice)
    }

    /// What follows the item at this depth that ends with the site, if it can come to this code.
    fn branch(&self, site: usize, depth: usize, slot: usize, within: Within) -> Option<Choice> {
        let flow = self.flow;
        if !targets(flow, site).any(|target| target == slot) {
            return None;
        }
        let is_parting = site == flow.outline.parting;
        let (next, is_own) = (flow.after(site, depth), slot == flow.links.parting.0);
        // The other term may also come to another instance, whose code is in another place.
        if is_parting && !(is_own && flow.fits(next, within)) {
            let (heard, next) = (None, Move::Reject);
            let may_stray = !is_own || flow.confused_slot().is_some();
            return may_stray.then_some(Choice::Branch(Branch { heard, next }));
        }
        let is_checked = is_parting && (flow.links.stray.as_ref()).is_some_and(|it| it.0 == slot);
        let mut slots = flow.outline.sites[site].slots.clone();
        let is_taken = slots.any(|slot| flow.registers.taking(slot).next().is_some());
        let branch = Branch {
            heard: (is_checked || is_taken).then_some(site),
            next,
        };
        flow.fits(next, within).then_some(Choice::Branch(branch))
    }
}

impl Choice {
    /// Its branches, in the order written.
    pub fn branches(&self) -> Vec<Branch> {
        let (mut found, mut waiting) = (Vec::new(), vec![self]);
        while let Some(choice) = waiting.pop() {
            match choice {
                Self::Branch(branch) => found.push(*branch),
                Self::Below(_, _, parts) => waiting.extend(parts.iter().rev()),
            }
        }
        found
    }
}

impl Reading {
    /// The count before a site, from that in its code, which has already counted P's visit.
    fn of_site(is_by_p: bool) -> Self {
        Self {
            formula: Formula::Index(0),
            shift: -IBig::from(is_by_p),
        }
    }
}

/// The slots that either term goes to at the site.
fn targets(flow: &Flow, site: usize) -> impl Iterator<Item = usize> {
    let stray = (flow.links.stray.as_ref()).filter(|_| site == flow.outline.parting);
    let own = flow.links.sites[site].targets.keys().copied();
    own.chain(stray.map(|stray| stray.0))
}

fn plus(formula: Formula, n: IBig) -> Formula {
    if n.is_zero() {
        return formula;
    }
    Formula::Sum(vec![formula, n.into()])
}

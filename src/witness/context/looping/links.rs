//! Which slots each site goes to, found by looking at some of its rounds.

use std::collections::{BTreeMap, BTreeSet};

use dashu_int::IBig;
use rustc_hash::FxHashMap;

use super::outline::Outline;
use crate::model::{Contexts, Player};

/// So many rounds at either end of a block may reach the names beyond it. The others are alike.
const EDGE: usize = 3;

/// The most rounds of one block that are tried in search of where its targets change.
const MOST_PROBES: usize = 256;

/// A backstop for the walk from a site back to the question that is pending there.
const LONGEST_WALK: usize = 1 << 20;

pub struct Links {
    /// By site.
    pub sites: Vec<Link>,
    /// Whether no question of P's is pending at the end.
    pub is_complete: bool,
    /// The slot and the rounds of the name that the trace goes to at the parting.
    pub parting: (usize, Vec<IBig>),
    /// The same for the other term, unless it diverges.
    pub stray: Option<(usize, Vec<IBig>)>,
}

pub struct Link {
    /// Each slot, with the number of blocks in whose present round its instance always lies.
    pub targets: BTreeMap<usize, usize>,
    /// Whether it is O's answer or exception, and always to the top continuation.
    pub returns: bool,
}

impl Links {
    pub fn new(outline: &Outline, contexts: Contexts) -> Option<Self> {
        let link = |site: usize| {
            let is_answer = outline.sites[site].cont().is_none();
            let mut survey = Survey {
                outline,
                contexts,
                site,
                rounds: Vec::new(),
                link: Link {
                    targets: BTreeMap::new(),
                    returns: is_answer && Player::at(site) == Player::O,
                },
            };
            survey.targets()?;
            Some(survey.link)
        };
        let last = outline.sites.len().checked_sub(1)?;
        let stray = match &outline.folded.instead {
            Some(instead) => Some(outline.locate(instead.name.at(&[])?)?),
            None => None,
        };
        Some(Self {
            sites: (0..outline.sites.len()).map(link).collect::<Option<_>>()?,
            is_complete: top_after(outline, last, last_rounds(outline, last, Vec::new()))?
                .is_none(),
            parting: outline.locate(outline.sites[outline.parting].action.name.at(&[])?)?,
            stray,
        })
    }
}

struct Survey<'a> {
    outline: &'a Outline<'a>,
    contexts: Contexts,
    site: usize,
    /// Of the outer blocks around the site.
    rounds: Vec<IBig>,
    link: Link,
}

impl Survey<'_> {
    /// The slots that the site goes to in the rounds of its other blocks.
    fn targets(&mut self) -> Option<BTreeSet<usize>> {
        let Some(&block) = self.outline.sites[self.site].blocks.get(self.rounds.len()) else {
            return Some([self.target()?].into());
        };
        let count = &self.outline.blocks[block].count;
        let edges = (0..EDGE).flat_map(|at| [IBig::from(at + 1), count - at]);
        let mut seen = BTreeMap::new();
        for index in
            BTreeSet::from_iter(edges.filter(|index| (&IBig::ONE..=count).contains(&index)))
        {
            seen.insert(index.clone(), self.targets_in(index)?);
        }
        // Names that count down may pass through several blocks, and the actions between them.
        let mut stretches = vec![(IBig::from(EDGE), count - (EDGE - 1))];
        while let Some((low, high)) = stretches.pop().filter(|_| seen.len() < MOST_PROBES) {
            if &high - &low > IBig::ONE && seen[&low] != seen[&high] {
                let middle: IBig = (&low + &high) / 2;
                seen.insert(middle.clone(), self.targets_in(middle.clone())?);
                stretches.extend([(low, middle.clone()), (middle, high)]);
            }
        }
        Some(seen.into_values().flatten().collect())
    }

    fn targets_in(&mut self, index: IBig) -> Option<BTreeSet<usize>> {
        self.rounds.push(index);
        let found = self.targets();
        self.rounds.pop();
        found
    }

    fn target(&mut self) -> Option<usize> {
        let (outline, site) = (self.outline, &self.outline.sites[self.site]);
        let number = site.action.name.at(&self.rounds)?;
        if self.link.returns && !self.contexts.bracketed() {
            let (site, rounds) = previous(outline, self.site, &self.rounds);
            self.link.returns = top_after(outline, site, rounds)?.as_ref() == Some(&number);
        }
        let (slot, rounds) = outline.locate(number)?;
        let theirs = outline.blocks_around(slot).iter().zip(&rounds);
        let pairs = site.blocks.iter().zip(&self.rounds).zip(theirs);
        let shared = pairs.take_while(|(own, theirs)| own == theirs).count();
        let least = self.link.targets.entry(slot).or_insert(shared);
        *least = shared.min(*least);
        Some(slot)
    }
}

/// These rounds of the outer blocks around the site, and the last of the others.
fn last_rounds(outline: &Outline, site: usize, mut rounds: Vec<IBig>) -> Vec<IBig> {
    let inner = outline.sites[site].blocks.iter().skip(rounds.len());
    rounds.extend(inner.map(|&block| outline.blocks[block].count.clone()));
    rounds
}

/// P's action just before one of O's.
fn previous(outline: &Outline, site: usize, rounds: &[IBig]) -> (usize, Vec<IBig>) {
    let (mut before, mut rounds) = (site - 1, rounds.to_vec());
    for &block in outline.sites[site].blocks.iter().rev() {
        let block = &outline.blocks[block];
        if block.sites.start != site {
            break;
        }
        if let Some(index) = rounds.pop().filter(|index| *index > IBig::ONE) {
            rounds.push(index - IBig::ONE);
            before = block.last_site();
            break;
        }
    }
    (before, last_rounds(outline, before, rounds))
}

/// The number of the continuation that O would answer after P's action, if one is pending.
fn top_after(outline: &Outline, mut site: usize, mut rounds: Vec<IBig>) -> Option<Option<IBig>> {
    // For a site, a depth and the rounds at the other depths: the round last met at that one.
    let mut met = FxHashMap::default();
    for _ in 0..LONGEST_WALK {
        let action = outline.sites[site].action;
        if let Some(cont) = action.kind.cont() {
            return cont.at(&rounds).map(Some);
        }
        let (slot, asked_in) = outline.locate(action.name.at(&rounds)?)?;
        let Some(question) = outline.slots.get(slot)?.site else {
            return Some(None);
        };
        (site, rounds) = previous(outline, question, &asked_in);
        // A walk that has gone from one round to an earlier one goes on so to the block's edge.
        for depth in 0..rounds.len() {
            let mut others = rounds.clone();
            let index = others.remove(depth);
            let later = met.insert((site, depth, others), index.clone());
            if let Some(later) = later.filter(|later| *later > index && index > EDGE.into()) {
                rounds[depth] = (&index - EDGE) % (later - &index) + EDGE;
            }
        }
    }
    None
}

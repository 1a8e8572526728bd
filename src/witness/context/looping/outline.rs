//! A folded trace as text: each action that is written is a *site*, and each name that such an
//! action introduces a *slot*. The trace has an instance of them for each round of their blocks.

use std::ops::Range;

use dashu_int::IBig;

use super::client::namer;
use crate::model::folded::{Folded, FoldedAction, Played, Segment};
use crate::model::{Formula, Kind, Name, Player, Spelling, Value};
use crate::syntax::{Program, Type};
use crate::witness::context::naming::child_type;

/// A value with a slot for each function.
pub type SiteValue = Value<bool, Formula, usize>;

pub struct Outline<'a> {
    pub program: &'a Program,
    pub folded: &'a Folded,
    /// The slots of its functions are their numbers, as is that of the initial continuation.
    pub assignment: &'a [Value],
    pub items: Vec<Item>,
    /// In the order written, so P's are at even places.
    pub sites: Vec<Site<'a>>,
    /// Each comes after those inside it.
    pub blocks: Vec<Block>,
    pub slots: Vec<Slot<'a>>,
    pub parting: usize,
    /// Spells each slot as if it were a name.
    spelling: Spelling,
}

#[derive(Clone, Copy)]
pub enum Item {
    Site(usize),
    Block(usize),
}

pub struct Site<'a> {
    pub action: &'a FoldedAction,
    pub value: SiteValue,
    /// The blocks around it, the outermost first.
    pub blocks: Vec<usize>,
    /// The functions in its value, and then its continuation.
    pub slots: Range<usize>,
    /// The number of the first name that it introduces, in the first rounds.
    first_name: IBig,
}

pub struct Block {
    pub count: IBig,
    /// The number of blocks around it.
    pub depth: usize,
    pub round: Vec<Item>,
    pub sites: Range<usize>,
    names_per_round: IBig,
}

pub struct Slot<'a> {
    /// `None` for an initial name.
    pub site: Option<usize>,
    pub number: Formula,
    pub argument: &'a Type,
    /// For a function.
    pub result: Option<&'a Type>,
}

impl Site<'_> {
    /// The slot of its continuation.
    pub fn cont(&self) -> Option<usize> {
        self.action.kind.cont().map(|_| self.slots.end - 1)
    }
}

impl Block {
    pub fn last_site(&self) -> usize {
        self.sites.end - 1
    }
}

impl<'a> Outline<'a> {
    /// Fails unless the trace is well typed, its counts are constants, and its exceptions hold no name.
    pub fn new(program: &'a Program, assignment: &'a [Value], folded: &'a Folded) -> Option<Self> {
        let mut outline = Self {
            program,
            folded,
            assignment,
            items: Vec::new(),
            sites: Vec::new(),
            blocks: Vec::new(),
            slots: Vec::new(),
            parting: 0,
            spelling: Spelling::default(),
        };
        outline.add_slot(None, IBig::ZERO.into(), &program.ty, None);
        for (value, (_, ty)) in assignment.iter().zip(&program.free) {
            outline.add_functions(None, value, ty, |name| IBig::from(name.0).into())?;
        }
        let mut names = outline.slots.len().into();
        outline.items = outline.read(&folded.segments, 0, &mut names)?;
        outline.parting = outline.first_site(*outline.items.get(folded.parting)?);
        for site in 0..outline.sites.len() {
            outline.add_slots(site)?;
        }
        if program.interface.is_some() {
            outline.spelling = namer(&outline, outline.sites.len())?.spelling;
        }
        Some(outline)
    }

    pub fn spelled(&self, slot: usize) -> &str {
        self.spelling.get(Name(slot as u32))
    }

    pub fn first_site(&self, item: Item) -> usize {
        match item {
            Item::Site(site) => site,
            Item::Block(block) => self.blocks[block].sites.start,
        }
    }

    /// The blocks around the site that introduces the slot.
    pub fn blocks_around(&self, slot: usize) -> &[usize] {
        (self.slots[slot].site).map_or(&[], |site| &self.sites[site].blocks)
    }

    /// The slot of the name with this number, and the rounds that introduce it.
    pub fn locate(&self, mut number: IBig) -> Option<(usize, Vec<IBig>)> {
        let (mut items, mut rounds) = (&self.items, Vec::new());
        loop {
            let start = |item: &Item| &self.sites[self.first_site(*item)].first_name;
            let Some(item) = items[..items.partition_point(|item| *start(item) <= number)].last()
            else {
                return Some((number.try_into().ok()?, rounds));
            };
            let offset = &number - start(item);
            match *item {
                Item::Site(site) => {
                    let slot = self.sites[site].slots.clone().nth(offset.try_into().ok()?);
                    return Some((slot?, rounds));
                }
                Item::Block(block) => {
                    let block = &self.blocks[block];
                    let earlier = offset / Some(&block.names_per_round).filter(|n| !n.is_zero())?;
                    number -= &earlier * &block.names_per_round;
                    rounds.push(earlier + IBig::ONE);
                    items = &block.round;
                }
            }
        }
    }

    /// The slot that an action at the site goes to in the first rounds.
    pub fn first_target(&self, site: usize, action: &FoldedAction) -> Option<usize> {
        let first_rounds = vec![IBig::ONE; self.sites[site].blocks.len()];
        Some(self.locate(action.name.at(&first_rounds)?)?.0)
    }

    /// Adds the sites and the blocks, and counts the names that they introduce.
    fn read(
        &mut self,
        segments: &'a [Segment<Played>],
        depth: usize,
        names: &mut IBig,
    ) -> Option<Vec<Item>> {
        let item = |segment: &'a Segment<Played>| match segment {
            Segment::Once(played) => Some(self.add_site(&played.action, names)),
            Segment::Block { count, round } => {
                let (count, first_site, first_name) =
                    (count.at(&[])?, self.sites.len(), names.clone());
                let round = self.read(round, depth + 1, names)?;
                let names_per_round = &*names - &first_name;
                *names = first_name + &count * &names_per_round;
                for site in &mut self.sites[first_site..] {
                    site.blocks.insert(0, self.blocks.len());
                }
                let sites = Some(first_site..self.sites.len()).filter(|sites| !sites.is_empty())?;
                self.blocks.push(Block {
                    count,
                    depth,
                    round,
                    sites,
                    names_per_round,
                });
                Some(Item::Block(self.blocks.len() - 1))
            }
        };
        segments.iter().map(item).collect()
    }

    fn add_site(&mut self, action: &'a FoldedAction, names: &mut IBig) -> Item {
        let start = (self.sites.last()).map_or(self.slots.len(), |site| site.slots.end);
        let mut slot = start + action.value.functions().count();
        let slots = start..slot + usize::from(action.kind.cont().is_some());
        let previous = |_: &Formula| {
            slot -= 1;
            slot
        };
        let first_name = std::mem::replace(names, &*names + slots.len());
        self.sites.push(Site {
            action,
            value: (action.value).map(bool::clone, Formula::clone, previous, Clone::clone),
            blocks: Vec::new(),
            slots,
            first_name,
        });
        Item::Site(self.sites.len() - 1)
    }

    /// A slot has the type of its first instance.
    fn add_slots(&mut self, site: usize) -> Option<()> {
        let action = self.sites[site].action;
        let target = self.first_target(site, action)?;
        let (argument, result) = self.slots.get(target).map(|it| (it.argument, it.result))?;
        if action.kind == Kind::Raise {
            return action.value.names().next().is_none().then_some(());
        }
        self.add_functions(Some(site), &action.value, argument, Formula::clone)?;
        if let Some(cont) = action.kind.cont() {
            self.add_slot(Some(site), cont.clone(), result?, None);
            self.spelling.introduce_continuation();
        }
        Some(())
    }

    fn add_functions<I, N>(
        &mut self,
        site: Option<usize>,
        value: &Value<bool, I, N>,
        ty: &'a Type,
        number: impl Fn(&N) -> Formula,
    ) -> Option<()> {
        let mut waiting = vec![(value, ty)];
        while let Some((value, ty)) = waiting.pop() {
            if let Value::Fun(name) = value {
                let Type::Fun(argument, result) = ty else {
                    return None;
                };
                self.add_slot(site, number(name), argument, Some(result));
                (self.spelling).introduce_function(site.map_or(Player::O, Player::at));
            }
            let older = waiting.len();
            for (at, child) in value.children().enumerate() {
                waiting.push((child, child_type(self.program, ty, value, at)?));
            }
            waiting[older..].reverse();
        }
        Some(())
    }

    fn add_slot(
        &mut self,
        site: Option<usize>,
        number: Formula,
        argument: &'a Type,
        result: Option<&'a Type>,
    ) {
        self.slots.push(Slot {
            site,
            number,
            argument,
            result,
        });
    }
}

//! A folded witness of OCaml modules, as their client sees it.

use dashu_int::IBig;

use super::links::Links;
use super::outline::{Item, Outline};
use crate::model::folded::{Folded, FoldedAction, Played, Segment, TextSegment};
use crate::model::{Action, Contexts, Formula, Name, Player, TextAction};
use crate::syntax::{Program, Type};
use crate::witness::context::Flaw;
use crate::witness::context::ocaml::{Labels, Leaves, Namer, Respeller, Told, labelled};

/// The folded trace of the program, moved to its view.
pub fn respell(program: &Program, view: &Program, folded: &Folded) -> Result<Folded, Flaw> {
    let outline = Outline::new(program, &[], folded).ok_or(Flaw::Untried)?;
    let exn = Type::Data(view.exn);
    let mut respeller = Respeller::new(view, &exn);
    let mut action = |site: usize, action: &FoldedAction| {
        let leaves = Leaves {
            by: Player::at(site),
            constant: |n: &Formula| n.at(&[]),
            is_new: |_, _| true,
        };
        let target = outline.first_target(site, action).ok_or(Flaw::Untried)?;
        respeller.without_heap(&leaves, action, target)
    };
    let mut made = folded.clone();
    let mut waiting = Vec::from_iter(made.segments.iter_mut().rev());
    let mut site = 0;
    while let Some(segment) = waiting.pop() {
        match segment {
            Segment::Once(Played { action: own, .. }) => {
                *own = action(site, own)?;
                site += 1;
            }
            Segment::Block { round, .. } => waiting.extend(round.iter_mut().rev()),
        }
    }
    let instead = folded.instead.as_ref();
    made.instead = instead.map(|it| action(outline.parting, it)).transpose()?;
    Ok(made)
}

/// Spells the slots of the sites before this one. The outline's program must be a view.
pub fn namer<'a>(outline: &Outline<'a>, end: usize) -> Option<Namer<'a>> {
    let mut namer = Namer::new(outline.program);
    for (at, site) in outline.sites[..end].iter().enumerate() {
        let target = outline.first_target(at, site.action)?;
        namer.play_folded(Player::at(at), site.action, target);
    }
    Some(namer)
}

/// The witness for the report. All the names of one slot are spelled alike.
pub fn told(program: &Program, view: &Program, labels: &Labels, folded: &Folded) -> Option<Told> {
    let folded = respell(program, view, folded).ok()?;
    let outline = Outline::new(view, &[], &folded)?;
    let teller = Teller {
        links: Links::new(&outline, Contexts::Hosc)?,
        outline: &outline,
        labels,
    };
    let mut instead = None;
    if let Some(action) = &folded.instead {
        let mut namer = namer(&outline, outline.parting)?;
        let target = outline.first_target(outline.parting, action)?;
        namer.play_folded(Player::P, action, target);
        let spelled = |slot| namer.spelling.get(Name(slot as u32)).into();
        instead = Some(teller.action(outline.parting, action, target, spelled));
    }
    Some(Told {
        segments: teller.segments(&outline.items)?,
        parting: folded.parting,
        instead,
    })
}

struct Teller<'a> {
    outline: &'a Outline<'a>,
    links: Links,
    labels: &'a Labels,
}

impl Teller<'_> {
    fn segments(&self, items: &[Item]) -> Option<Vec<TextSegment>> {
        let outline = self.outline;
        let segment = |item: &Item| match *item {
            Item::Site(site) => {
                let (action, spelled) =
                    (outline.sites[site].action, |it| outline.spelled(it).into());
                let first = outline.first_target(site, action)?;
                let mut shown = self.action(site, action, first, spelled);
                let targets = self.links.sites[site].targets.keys();
                let later =
                    Vec::from_iter(targets.filter(|it| **it != first).map(|it| spelled(*it)));
                if action.kind.cont().is_some() && !later.is_empty() {
                    shown.name = format!("({}, later {})", shown.name, later.join(" or "));
                }
                Some(TextSegment::Action(Player::at(site), shown))
            }
            Item::Block(block) => {
                let block = &outline.blocks[block];
                Some(TextSegment::Block {
                    count: IBig::to_string(&block.count),
                    index: Formula::Index(block.depth).to_string(),
                    round: self.segments(&block.round)?,
                })
            }
        };
        items.iter().map(segment).collect()
    }

    fn action(
        &self,
        site: usize,
        action: &FoldedAction,
        target: usize,
        spelled: impl Fn(usize) -> String,
    ) -> TextAction {
        let end = self.outline.sites[site].slots.start + action.value.functions().count();
        let mut slot = end;
        // Names are converted from the last to the first.
        let previous = |_: &Formula| {
            slot -= 1;
            spelled(slot)
        };
        let value = (action.value).map(
            bool::to_string,
            Formula::to_string,
            previous,
            ToString::to_string,
        );
        let shown = Action::new(spelled(target), value, action.kind.map(|_| spelled(end)));
        labelled(
            shown,
            self.labels.before(self.outline.slots[target].argument),
        )
    }
}

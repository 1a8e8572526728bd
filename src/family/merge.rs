//! Joins the blocks of a folded trace that differ only in what the terms do inside.
//!
//! A clock's carries make blocks within blocks, but the context only ever calls one function. The
//! trace stays the same, though the terms' integers no longer follow its indices.

use dashu_int::IBig;

use super::formulas::{formula, term};
use super::variables::{fresh, terms};
use crate::logic::{Atom, Sort, Term};
use crate::model::folded::{Folded, FoldedAction, Played, Segment};
use crate::model::{Action, Formula, Value};

type Segments = Vec<Segment<Played>>;

pub fn merge(folded: &mut Folded) {
    let mut after = folded.segments.split_off(folded.parting);
    let after = [vec![after.remove(0)], joined(after, &[])].concat();
    folded.segments = joined(std::mem::take(&mut folded.segments), &[]);
    folded.parting = folded.segments.len();
    folded.segments.extend(after);
}

/// The segments, within blocks of these indices, with each block taking in what continues it.
fn joined(segments: Segments, outer: &[Atom]) -> Segments {
    let (index, mut done) = (fresh(Sort::Int), Segments::new());
    let within = [outer, &[index]].concat();
    for mut segment in segments {
        if let Segment::Block { count, round } = &mut segment {
            *round = joined(std::mem::take(round), &within);
            if let Some(flat) = flattened(count, round, &within) {
                segment = flat;
            }
        }
        done.push(segment);
        take_in(&mut done, &within);
    }
    done
}

/// Lengthens the last block that the final segments are more rounds of, if there is one.
fn take_in(done: &mut Segments, within: &[Atom]) -> Option<()> {
    let (index, outer) = within.split_last()?;
    let (at, more) = (0..done.len() - 1).rev().find_map(|at| {
        let (Segment::Block { count, round }, rest) = (&done[at], &done[at + 1..]) else {
            return None;
        };
        let count = count.at(&[])?;
        let later = |round_number: Term| [terms(outer), vec![round_number]].concat();
        let more = match rest {
            [
                Segment::Block {
                    count: more,
                    round: next,
                },
            ] if next.len() == round.len() => {
                let own = later(Term::from(*index).with_offset(count.clone()));
                agree((round, &own), (next, &terms(within))).then(|| more.at(&[]))?
            }
            _ => agree(
                (round, &later((&count + IBig::ONE).into())),
                (rest, &terms(outer)),
            )
            .then_some(IBig::ONE),
        };
        Some((at, count + more?))
    })?;
    done.truncate(at + 1);
    if let Segment::Block { count, .. } = &mut done[at] {
        *count = more.into();
    }
    Some(())
}

/// One block for a block of just one block, if the inner's rounds go on from each outer round to the next.
fn flattened(
    count: &Formula,
    round: &[Segment<Played>],
    within: &[Atom],
) -> Option<Segment<Played>> {
    let ([Segment::Block { count: each, round }], (index, outer)) = (round, within.split_last()?)
    else {
        return None;
    };
    let (each, inner) = (each.at(&[])?, Term::from(fresh(Sort::Int)));
    let at = |first: Term, second: Term| [terms(outer), vec![first, second]].concat();
    let straight = inner.plus(&each, &Term::from(*index).with_offset(IBig::NEG_ONE));
    agree(
        (round, &at((*index).into(), inner)),
        (round, &at(1.into(), straight)),
    )
    .then_some(())?;
    Some(Segment::Block {
        count: (count.at(&[])? * each).into(),
        round: rewritten(round, &at(1.into(), (*index).into()), within),
    })
}

/// Whether two runs of segments are the same, with these terms for their indices. One with a long
/// loop in a turn is like no other, since its account of that must stay true.
fn agree(left: (&[Segment<Played>], &[Term]), right: (&[Segment<Played>], &[Term])) -> bool {
    let same = |pair: (&Segment<Played>, &Segment<Played>)| match pair {
        (Segment::Once(a), Segment::Once(b)) => {
            let is_plain = a.loops.iter().chain(&b.loops).all(Vec::is_empty);
            is_plain
                && map(&a.action, |it| term(it, left.1)) == map(&b.action, |it| term(it, right.1))
        }
        (
            Segment::Block { count, round },
            Segment::Block {
                count: other,
                round: others,
            },
        ) => {
            let index = [fresh(Sort::Int).into()];
            count == other
                && agree(
                    (round, &[left.1, &index].concat()),
                    (others, &[right.1, &index].concat()),
                )
        }
        _ => false,
    };
    left.0.len() == right.0.len() && left.0.iter().zip(right.0).all(same)
}

/// The segments with terms for their indices, as formulas in other indices.
fn rewritten(segments: &[Segment<Played>], old: &[Term], new: &[Atom]) -> Segments {
    let rewrite = |segment: &Segment<Played>| match segment {
        Segment::Once(played) => {
            // A formula's term has no variables but its indices, so it is a formula again.
            let image = |it: &Formula| formula(&term(it, old), new).unwrap_or(IBig::ZERO.into());
            Segment::Once(Played {
                action: map(&played.action, image),
                loops: Default::default(),
            })
        }
        Segment::Block { count, round } => {
            let index = fresh(Sort::Int);
            Segment::Block {
                count: count.clone(),
                round: rewritten(
                    round,
                    &[old, &[index.into()]].concat(),
                    &[new, &[index]].concat(),
                ),
            }
        }
    };
    segments.iter().map(rewrite).collect()
}

fn map<T>(action: &FoldedAction, image: impl Fn(&Formula) -> T) -> Action<Value<bool, T, T>, T> {
    Action {
        name: image(&action.name),
        value: (action.value).map(bool::clone, &image, &image, Clone::clone),
        kind: action.kind.map(&image),
        heap: Vec::new(),
    }
}

//! A folded trace with its names spelled. A name that differs from round to round is `c[2 * i + 1]`.

use dashu_int::IBig;

use super::repeats::formula;
use crate::model::folded::{Folded, FoldedAction, Played, Segment, TextSegment};
use crate::model::{Action, Formula, Name, Player, Spelling, TextAction};

/// Continuations, P's functions and O's are numbered apart.
const LETTERS: [char; 3] = ['c', 'g', 'f'];
type Tally = [IBig; 3];

/// The segments, and what the other term does at the parting. `initial` has the names that come
/// before the first action.
pub fn spell(folded: &Folded, initial: &Spelling) -> (Vec<TextSegment>, Option<TextAction>) {
    let speller = |letters| Speller { initial, letters };
    let whole = speller(letters(&folded.segments, Player::P));
    // The other term's action introduces names of its own.
    let instead = folded.instead.as_ref().map(|action| {
        let mut common = letters(&folded.segments[..folded.parting], Player::P);
        common.extend(introduced(action, Player::P));
        speller(common).action(action, 0)
    });
    (whole.segments(&folded.segments, Player::P, 0), instead)
}

/// Each segment, with the player who starts it.
fn players<T>(
    segments: &[Segment<T>],
    mut by: Player,
) -> impl Iterator<Item = (Player, &Segment<T>)> {
    segments.iter().map(move |segment| match segment {
        Segment::Once(_) => {
            by = by.other();
            (by.other(), segment)
        }
        Segment::Block { .. } => (by, segment),
    })
}

/// The place among [`LETTERS`] of each name that the segments introduce.
fn letters(segments: &[Segment<Played>], first: Player) -> Vec<Segment<usize>> {
    let own = |(by, segment): (Player, &Segment<Played>)| match segment {
        Segment::Once(played) => introduced(&played.action, by),
        Segment::Block { count, round } => vec![Segment::Block {
            count: count.clone(),
            round: letters(round, by),
        }],
    };
    players(segments, first).flat_map(own).collect()
}

fn introduced(action: &FoldedAction, by: Player) -> Vec<Segment<usize>> {
    let functions = action
        .value
        .functions()
        .map(|_| 1 + usize::from(by == Player::O));
    let letters = functions.chain(action.kind.cont().map(|_| 0));
    letters.map(Segment::Once).collect()
}

/// Adds the names that so many rounds introduce.
fn add(tally: &mut Tally, letters: &[Segment<usize>], rounds: &IBig) {
    for segment in letters {
        match segment {
            Segment::Once(letter) => tally[*letter] += rounds,
            Segment::Block { count, round } => {
                add(tally, round, &(rounds * count.at(&[]).unwrap_or_default()));
            }
        }
    }
}

/// The letter of the name that is introduced after so many others, and its number among those.
fn find(letters: &[Segment<usize>], mut skipped: IBig, mut tally: Tally) -> Option<(usize, IBig)> {
    let size = |letters| {
        let mut own = Tally::default();
        add(&mut own, letters, &IBig::ONE);
        own.into_iter().sum::<IBig>()
    };
    for segment in letters {
        let own = std::slice::from_ref(segment);
        match segment {
            _ if skipped >= size(own) => {
                skipped -= size(own);
                add(&mut tally, own, &IBig::ONE);
            }
            Segment::Once(letter) => return Some((*letter, &tally[*letter] + 1)),
            Segment::Block { round, .. } => {
                add(&mut tally, round, &(&skipped / size(round)));
                return find(round, skipped % size(round), tally);
            }
        }
    }
    None
}

struct Speller<'a> {
    initial: &'a Spelling,
    letters: Vec<Segment<usize>>,
}

impl Speller<'_> {
    fn segments(
        &self,
        segments: &[Segment<Played>],
        first: Player,
        depth: usize,
    ) -> Vec<TextSegment> {
        let shown = |(by, segment): (Player, &Segment<Played>)| match segment {
            Segment::Once(played) => TextSegment::Action(by, self.action(&played.action, depth)),
            Segment::Block { count, round } => TextSegment::Block {
                count: count.to_string(),
                index: Formula::Index(depth).to_string(),
                round: self.segments(round, by, depth + 1),
            },
        };
        players(segments, first).map(shown).collect()
    }

    fn action(&self, action: &FoldedAction, depth: usize) -> TextAction {
        let name = |number: &Formula| self.name(number, depth).unwrap_or_default();
        let (truth, unknown) = (bool::to_string, ToString::to_string);
        let value = action.value.map(truth, Formula::to_string, name, unknown);
        Action::new(name(&action.name), value, action.kind.map(name))
    }

    /// Its number is affine in the indices, so the first two rounds of each block give it.
    fn name(&self, number: &Formula, depth: usize) -> Option<String> {
        let at = |second: Option<usize>| {
            let round = |block| IBig::from(1 + u8::from(second == Some(block)));
            let skipped = number.at(&Vec::from_iter((0..depth).map(round)))? - self.initial.count();
            let tally = LETTERS.map(|letter| self.initial.last_number(letter).into());
            find(&self.letters, skipped, tally)
        };
        let initial = u32::try_from(number.at(&vec![IBig::ONE; depth])?).ok();
        if let Some(name) = initial.filter(|&name| (name as usize) < self.initial.count()) {
            return Some(self.initial.get(Name(name)).into());
        }
        let (letter, first) = at(None)?;
        let steps = (0..depth).map(|block| Some(at(Some(block))?.1 - &first));
        let steps: Vec<IBig> = steps.collect::<Option<_>>()?;
        Some(match formula(&first, &steps) {
            Some(formula) => format!("{}[{formula}]", LETTERS[letter]),
            None => format!("{}{first}", LETTERS[letter]),
        })
    }
}

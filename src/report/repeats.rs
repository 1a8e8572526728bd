//! Finds the stretches of a trace that repeat, in time linear in the trace.
//!
//! It works on the actions' sentences. Rounds repeat if they have the same words, and each number in
//! them, an integer or the 7 of `c7`, changes by the same step from every round to the next. So
//! "returns 5 to c1", "returns 7 to c2", … is "returns 2 * i + 3 to c\[i\]".

use std::ops::Range;

use dashu_int::IBig;
use logos::Logos;
use rustc_hash::FxHashMap;

use crate::model::Formula;

/// Any two rounds step regularly, and a few actions read better in full.
const FEWEST_ROUNDS: usize = 3;
const FEWEST_ACTIONS: usize = 10;
/// Periods up to this are always tried. Longer ones share a number of comparisons that is linear
/// in the trace, with a floor that lets a short trace try them all.
const SHORT_PERIOD: usize = 32;
const WORK_PER_ACTION: usize = 8;
const LEAST_WORK: usize = 1_000_000;
/// Takes the place of a number in a sentence's words.
const BLANK: char = '\0';

#[derive(Logos, PartialEq)]
enum Token {
    #[regex("0|-?[1-9][0-9]*")]
    Number,
    /// The digits in a string or in a constructor's name do not count anything.
    #[regex(r#""([^"\\]|\\.)*"|[A-Z][A-Za-z0-9_']*"#)]
    Text,
}

pub struct Repeats {
    /// For each action, a key to its words, and its numbers.
    actions: Vec<(usize, Vec<IBig>)>,
    work_left: usize,
}

impl Repeats {
    pub fn new(sentences: impl Iterator<Item = String>) -> Self {
        let mut keys = FxHashMap::default();
        let actions: Vec<_> = sentences
            .map(|sentence| {
                let ((words, numbers), next) = (split(&sentence), keys.len());
                (*keys.entry(words).or_insert(next), numbers)
            })
            .collect();
        let work_left = LEAST_WORK + WORK_PER_ACTION * actions.len();
        Self { actions, work_left }
    }

    /// The period and the number of rounds of the longest stretch with which the places start.
    /// `outer` has the periods of the blocks in whose first rounds those places lie.
    pub fn find(&mut self, places: Range<usize>, outer: &[usize]) -> Option<(usize, usize)> {
        let (mut best, mut reach) = (None, 0);
        // A round has as many actions of P's as of O's.
        for period in (2..=places.len() / FEWEST_ROUNDS).step_by(2) {
            if reach == places.len() || (period > SHORT_PERIOD && self.work_left == 0) {
                break;
            }
            // To do better, a period must get past what ended the best stretch so far.
            let mut holds = |offset| self.holds(places.start + offset, period, outer);
            if FEWEST_ROUNDS * period <= reach || !holds(reach % period) {
                continue;
            }
            let checked = (0..places.len() - 2 * period).take_while(|&offset| holds(offset));
            let length = 2 * period + checked.count();
            if length >= FEWEST_ACTIONS.max(FEWEST_ROUNDS * period) {
                (best, reach) = (Some((period, length / period)), length);
            }
        }
        best
    }

    /// The sentence of the action at this place, for every round of the blocks around it.
    pub fn generalise(&self, sentence: &str, place: usize, outer: &[usize]) -> String {
        let (words, numbers) = split(sentence);
        let mut parts = words.split(BLANK);
        let mut text = parts.next().unwrap_or_default().to_owned();
        for (at, (first, after)) in numbers.iter().zip(parts).enumerate() {
            let step = |period: &usize| &self.actions[place + period].1[at] - first;
            let steps: Vec<_> = outer.iter().map(step).collect();
            let is_name = text.ends_with(|c: char| c.is_alphanumeric() || "_'".contains(c));
            match formula(first, &steps) {
                None => text += &first.to_string(),
                Some(formula) if is_name => text += &format!("[{formula}]"),
                Some(formula) if formula.len() > 1 && ends_in_constructor(&text) => {
                    text += &format!("({formula})");
                }
                Some(formula) => text += &formula,
            }
            text += after;
        }
        text
    }

    /// Whether the action takes one step twice in a row, the same in all rounds of outer blocks.
    fn holds(&mut self, place: usize, period: usize, outer: &[usize]) -> bool {
        self.work_left = self.work_left.saturating_sub(1);
        let shifts = outer.iter().flat_map(|&shift| [shift, shift + period]);
        [period].into_iter().chain(shifts).all(|shift| {
            let [a, b, c, d] = [0, period, shift, shift + period].map(|n| &self.actions[place + n]);
            [b.0, c.0, d.0] == [a.0; 3]
                && (0..a.1.len()).all(|at| &b.1[at] - &a.1[at] == &d.1[at] - &c.1[at])
        })
    }
}

/// Whether what comes next is a constructor's argument.
fn ends_in_constructor(text: &str) -> bool {
    let word = text
        .strip_suffix(' ')
        .and_then(|text| text.rsplit([' ', '(', '[']).next());
    let is_declared = |word: &str| word.starts_with(char::is_uppercase);
    word.is_some_and(|word| word == "_" || is_declared(word) && !word.ends_with([',', ';']))
}

/// A sentence's words, with a blank for each number, and those numbers.
fn split(sentence: &str) -> (String, Vec<IBig>) {
    let (mut words, mut numbers, mut end) = (String::with_capacity(sentence.len()), Vec::new(), 0);
    for (token, span) in Token::lexer(sentence).spanned() {
        if token == Ok(Token::Number)
            && let Ok(number) = sentence[span.clone()].parse()
        {
            words += &sentence[end..span.start];
            words.push(BLANK);
            numbers.push(number);
            end = span.end;
        }
    }
    (words + &sentence[end..], numbers)
}

/// The number that is `first` when all indices are 1, and has these steps. `None` if it is constant.
pub fn formula(first: &IBig, steps: &[IBig]) -> Option<String> {
    let moving = steps
        .iter()
        .zip((0..).map(Formula::Index))
        .filter(|(step, _)| !step.is_zero());
    let mut terms: Vec<_> = moving
        .map(|(step, index)| match i8::try_from(step) {
            Ok(1) => index.to_string(),
            Ok(-1) => format!("-{index}"),
            _ => format!("{step} * {index}"),
        })
        .collect();
    terms.first()?;
    let constant = first - steps.iter().sum::<IBig>();
    terms.extend((!constant.is_zero()).then(|| constant.to_string()));
    Some(terms.join(" + ").replace("+ -", "- "))
}

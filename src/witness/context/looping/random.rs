//! Every legal folded trace should get a context. These are made at random, with no terms behind
//! them: each action picks its name by a rule, and a trace is kept if that gives affine numbers.

use std::time::Duration;

use dashu_int::IBig;
use fastrand::Rng;

use crate::limits::Budget;
use crate::model::folded::{Folded, FoldedAction, Played, Segment};
use crate::model::{Action, Contexts, Formula, Kind, Observe, Player, Value};
use crate::witness::testing::{equivalence, flaw_in_class, program};

const TERMS: &str = "type t = T of (t -> t) | Done;; Done ||| Done";
const TRACES: u64 = 40_000;
/// Seeds of rare kinds: a stray to another copy of a slot's code, and a name from mid-block.
const RARE: [u64; 4] = [228_353, 416_420, 440_114, 632_400];

/// How one site acts, and what came of that in each of its rounds.
struct Rule {
    asks: bool,
    gives_function: bool,
    /// Among the names that it may use: from the oldest, or if negative from the latest.
    pick: isize,
    /// The rounds, the name that it went to, and the first that it introduced.
    played: Vec<(Vec<i64>, [i64; 2])>,
}

#[derive(Clone, Default)]
struct Scope {
    view: Vec<usize>,
    top: Option<usize>,
}

struct Play {
    contexts: Contexts,
    /// Each name's owner, whether it is a function, and O's scope when it was introduced.
    names: Vec<(Player, bool, Scope)>,
    scope: Scope,
    actions: usize,
}

fn rule(random: &mut Rng) -> Segment<Rule> {
    Segment::Once(Rule {
        asks: random.bool(),
        gives_function: random.u8(..3) > 0,
        pick: random.choice([-1, -1, -1, -2, -3, 0, 0, 1]).unwrap(),
        played: Vec::new(),
    })
}

/// Pairs of actions, and blocks of them.
fn rules(random: &mut Rng, depth: usize) -> Vec<Segment<Rule>> {
    let mut made = Vec::new();
    for _ in 0..random.usize(1..=if depth == 0 { 4 } else { 2 }) {
        if depth < 2 && random.usize(..2 + 2 * depth) == 0 {
            let count = random.choice([1, 2, 5, if depth == 0 { 25 } else { 8 }]);
            let (count, round) = (IBig::from(count.unwrap()).into(), rules(random, depth + 1));
            made.push(Segment::Block { count, round });
        } else {
            made.extend([rule(random), rule(random)]);
        }
    }
    made
}

impl Play {
    fn all(&mut self, segments: &mut [Segment<Rule>], rounds: &[i64]) -> Option<()> {
        segments.iter_mut().try_for_each(|segment| match segment {
            Segment::Once(rule) => self.one(rule, rounds),
            Segment::Block { count, round } => (1..=i64::try_from(count.at(&[])?).ok()?)
                .try_for_each(|index| self.all(round, &[rounds, &[index]].concat())),
        })
    }

    fn one(&mut self, rule: &mut Rule, rounds: &[i64]) -> Option<()> {
        let (by, first) = (Player::at(self.actions), self.names.len());
        let may_use = |&name: &usize| {
            let is_in_turn =
                rule.asks || !self.contexts.bracketed() || self.scope.top == Some(name);
            let is_seen = !self.contexts.visible() || self.scope.view.contains(&name);
            let (owner, is_function, _) = self.names[name];
            owner != by && is_function == rule.asks && (by == Player::P || (is_in_turn && is_seen))
        };
        let usable = Vec::from_iter((0..first).filter(may_use));
        let target = usable[rule.pick.checked_rem_euclid(usable.len() as isize)? as usize];
        let kinds = [(rule.gives_function, true), (rule.asks, false)];
        for (_, is_function) in kinds.into_iter().filter(|kind| kind.0) {
            self.names.push((by, is_function, self.scope.clone()));
        }
        if by == Player::P {
            self.scope = self.names[target].2.clone();
            self.scope.view.extend(first..self.names.len());
            self.scope.top = rule.asks.then(|| self.names.len() - 1).or(self.scope.top);
        }
        rule.played
            .push((rounds.into(), [target as i64, first as i64]));
        self.actions += 1;
        Some(())
    }
}

/// The affine formula for one of the rule's two numbers, plus a constant, if there is one.
fn fit(rule: &Rule, which: usize, more: i64) -> Option<Formula> {
    let (ones, first) = &rule.played[0];
    let mut terms = vec![IBig::from(first[which] + more).into()];
    for depth in 0..ones.len() {
        let second = rule.played.iter().find(|played| played.0[depth] == 2);
        let step = second.map_or(0, |second| second.1[which] - first[which]);
        let earlier = Formula::Sum(vec![Formula::Index(depth), IBig::NEG_ONE.into()]);
        terms.push(Formula::Product(vec![IBig::from(step).into(), earlier]));
    }
    let formula = Formula::Sum(terms);
    let fits = |(rounds, numbers): &(Vec<i64>, [i64; 2])| {
        let rounds = Vec::from_iter(rounds.iter().map(|&index| index.into()));
        formula.at(&rounds) == Some((numbers[which] + more).into())
    };
    rule.played.iter().all(fits).then_some(formula)
}

fn action(rule: &Rule) -> Option<FoldedAction> {
    let value = match rule.gives_function {
        true => Value::Variant("T".into(), Some(Box::new(Value::Fun(fit(rule, 1, 0)?)))),
        false => Value::Variant("Done".into(), None),
    };
    let cont = fit(rule, 1, rule.gives_function.into()).filter(|_| rule.asks);
    Some(Action {
        name: fit(rule, 0, 0)?,
        value,
        kind: cont.map_or(Kind::Answer, Kind::Question),
        heap: Vec::new(),
    })
}

fn fold(segments: &[Segment<Rule>]) -> Option<Vec<Segment<Played>>> {
    let folded = |segment: &Segment<Rule>| {
        Some(match segment {
            Segment::Once(rule) => Segment::Once(Played {
                action: action(rule)?,
                loops: Default::default(),
            }),
            Segment::Block { count, round } => Segment::Block {
                count: count.clone(),
                round: fold(round)?,
            },
        })
    };
    segments.iter().map(folded).collect()
}

/// A trace, and whether it is complete.
fn trace(random: &mut Rng, contexts: Contexts) -> Option<(Folded, bool)> {
    let start = || Play {
        contexts,
        names: vec![(Player::O, false, Scope::default())],
        scope: Scope::default(),
        actions: 0,
    };
    let mut segments = vec![rule(random)];
    segments.extend(rules(random, 0));
    segments.extend([rule(random), rule(random)]);
    let parting = segments.len() - 1;
    if random.bool() {
        segments.extend(rules(random, 1));
    }
    let mut play = start();
    play.all(&mut segments, &[])?;
    let whole = fold(&segments)?;

    let (mut other, Segment::Once(mut stray)) = (start(), rule(random)) else {
        return None;
    };
    other.all(&mut segments[..parting], &[])?;
    other.one(&mut stray, &[])?;
    let instead = action(&stray)?;
    let differs = !matches!(&whole[parting], Segment::Once(own) if own.action == instead);
    let folded = Folded {
        segments: whole,
        parting,
        instead: Some(instead),
        weight: IBig::ZERO,
        obligations: String::new(),
    };
    differs.then_some((folded, play.scope.top.is_none()))
}

#[test]
fn every_legal_trace_has_a_context() {
    let (terms, budget) = (program(TERMS), Budget::new(Duration::MAX));
    let (mut tried, mut failed) = (0, Vec::new());
    for seed in (0..TRACES).chain(RARE) {
        let random = &mut Rng::with_seed(seed);
        let classes = [Contexts::Hosc, Contexts::Gosc, Contexts::Hos, Contexts::Gos];
        let contexts = random.choice(classes).unwrap();
        let Some((folded, is_complete)) = trace(random, contexts) else {
            continue;
        };
        let can_end = is_complete || !contexts.bracketed();
        let question = equivalence(contexts, if can_end { Observe::Ter } else { Observe::Err });
        tried += 1;
        match super::context(&terms, question, &[], &folded, &budget) {
            Ok(text) => assert_eq!(flaw_in_class(contexts, &text), None),
            Err(_) => failed.push(seed),
        }
    }
    assert!(
        tried > TRACES / 100 && failed.is_empty(),
        "{failed:?} of {tried}"
    );
}

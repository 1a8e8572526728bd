//! Holds the symbolic engine against a concrete search, on generated pairs of terms.
//!
//! `CTXEQ_TEST_CASES` and `CTXEQ_TEST_SEED` give a longer or a different run.

mod generate;

use std::cell::Cell;
use std::sync::Arc;
use std::time::Duration;

use dashu_int::IBig;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use crate::check::check;
use crate::limits::Budget;
use crate::model::{Contexts, Method, Question, Refutation, Relation, Settings, Verdict, Witness};
use crate::syntax::Program;
use crate::witness::context;
use crate::witness::search::{least_separation, random_separation};
use crate::witness::testing::{flaw_in_context, program};
use generate::{Dice, Family};

/// For each run on a pair. Most need far less, and the rest may stay unknown.
const TIME: Duration = Duration::from_millis(300);

/// The random plays that are tried on each pair.
const PLAYS: usize = 20;

fn variable<T: std::str::FromStr<Err: std::fmt::Debug>>(name: &str, default: T) -> T {
    std::env::var(name).map_or(default, |text| text.parse().expect(name))
}

fn config() -> Config {
    Config {
        cases: variable("CTXEQ_TEST_CASES", 200),
        rng_seed: RngSeed::Fixed(variable("CTXEQ_TEST_SEED", 1)),
        max_shrink_iters: 100,
        failure_persistence: None,
        ..Config::default()
    }
}

fn questions() -> impl Strategy<Value = Question> {
    let relations = [Relation::Eq, Relation::Le, Relation::Ge];
    select(relations.map(Question::all).concat())
}

/// The question, for the least class of contexts that includes its own and has the boundary's types.
fn applicable(program: &Program, asked: Question) -> Question {
    let bracketed = asked.contexts.bracketed() && program.needs_callcc.is_none();
    let visible = asked.contexts.visible() && program.needs_any_references.is_none();
    let contexts = match (bracketed, visible) {
        (false, false) => Contexts::Hosc,
        (false, true) => Contexts::Gosc,
        (true, false) => Contexts::Hos,
        (true, true) => Contexts::Gos,
    };
    Question { contexts, ..asked }
}

/// Runs a property on each case. It sorts the case into one of two kinds, or into neither, and
/// a fifth of the cases must be of each kind, lest the property hold for want of examples.
fn assert_with_both_kinds(
    family: Family,
    property: impl Fn(Program, Question) -> Result<Option<Kind>, TestCaseError>,
) {
    let counts = [Cell::new(0), Cell::new(0)];
    let mut runner = TestRunner::new(config());
    let result = runner.run(&(generate::pairs(family), questions()), |(text, asked)| {
        let program = program(&text);
        let question = applicable(&program, asked);
        if let Some(kind) = property(program, question)? {
            counts[kind as usize].update(|count| count + 1);
        }
        Ok(())
    });
    result.unwrap_or_else(|failure| panic!("{failure}"));
    let ([alike, apart], cases) = (counts.map(Cell::into_inner), runner.config().cases);
    let summary = format!("of {cases} pairs, {alike} alike and {apart} apart");
    assert!(5 * alike.min(apart) >= cases, "{summary}");
    println!("{summary}");
}

fn size(witness: &Witness) -> (usize, IBig) {
    (witness.trace.actions.len(), witness.trace.weight())
}

enum Kind {
    Alike,
    Apart,
}

#[test]
fn what_the_concrete_search_finds_has_a_context() {
    assert_contexts(Family::Plain, least_separation);
    assert_contexts(Family::Stateful, least_separation);
}

/// Such traces are long and wasteful, so their contexts need all that the construction has.
#[test]
fn what_random_play_finds_has_a_context() {
    assert_contexts(Family::Stateful, |program, question| {
        let mut dice = Dice(0);
        let plays =
            (0..PLAYS).filter_map(|_| random_separation(program, question, |n| dice.below(n)));
        plays.max_by_key(|witness| witness.parting)
    });
}

#[test]
fn no_verdict_contradicts_the_concrete_search() {
    assert_verdicts(Family::Plain);
}

#[test]
fn no_verdict_on_a_stateful_boundary_contradicts_the_concrete_search() {
    assert_verdicts(Family::Stateful);
}

fn assert_contexts(family: Family, find: impl Fn(&Program, Question) -> Option<Witness>) {
    assert_with_both_kinds(family, |program, question| {
        let Some(witness) = find(&program, question) else {
            return Ok(Some(Kind::Alike));
        };
        let no_limit = Budget::new(Duration::MAX);
        let context = context(&program, question, &witness, &no_limit, |_| ());
        let context =
            context.map_err(|_| TestCaseError::fail(format!("no context for {witness:?}")))?;
        let refutation = Refutation { witness, context };
        prop_assert_eq!(flaw_in_context(&program, question, &refutation), None);
        Ok(Some(Kind::Apart))
    });
}

fn assert_verdicts(family: Family) {
    assert_with_both_kinds(family, |program, question| {
        let program = Arc::new(program);
        let found = least_separation(&program, question).map(|witness| size(&witness));
        let verdict = |without: &[Method]| {
            let settings = Settings {
                timeout: TIME,
                without: without.into(),
                ..Settings::default()
            };
            check(&program, &[question], &settings).remove(0).verdict
        };
        let raced = verdict(&[]);
        // In the race, a quick witness would hide a false proof.
        if found.is_some() || matches!(raced, Verdict::Refuted(_)) {
            let proved = matches!(verdict(&[Method::Refuter]), Verdict::Proved(_));
            prop_assert!(!proved, "the prover alone proves terms that differ");
        }
        match raced {
            Verdict::Proved(_) => {
                prop_assert_eq!(found, None, "proved, but the search tells the terms apart");
                Ok(Some(Kind::Alike))
            }
            Verdict::Refuted(refutation) => {
                prop_assert_eq!(flaw_in_context(&program, question, &refutation), None);
                let witness = refutation.witness;
                let size = size(&witness);
                if let Some(found) = found.filter(|_| witness.minimal) {
                    prop_assert!(
                        size <= found,
                        "{size:?} is called minimal, but {found:?} exists"
                    );
                }
                Ok(Some(Kind::Apart))
            }
            Verdict::Unknown(_) => Ok(None),
        }
    });
}

//! One attempt at a claim: saturate the e-graph, split on what blocks a call, and go on in each case.

use std::iter::zip;

use egg::Id;
use rustc_hash::FxHashSet;

use super::claim::Claim;
use super::generalise::Stuck;
use super::graph::{Graph, alternatives, is_arithmetic};
use super::matching::{Match, Rewrite};
use super::steps::{Instance, Source, StepId};
use crate::limits::Interrupted;
use crate::logic::{Answer, Atom, Cond, Function, Measure, Node, Solver, Subst, Term, atoms_of};

/// Lemmas such as commutativity never saturate, so they get this many rounds in each case.
const ROUNDS: usize = 4;
/// Past this many calls, lemmas add no more. Past twice as many, nor do definitions.
const MOST_CALLS: usize = 120;
/// A call this many rewrites from the claim is left as it is.
const DEEPEST: u32 = 12;
/// The splits on the way to any one case, and in all.
const DEEPEST_SPLIT: usize = 7;
const MOST_SPLITS: usize = 60;
/// The steps that Z3 gets for a case in which only products are left.
const STEPS_FOR_PRODUCTS: u64 = 30_000;
/// What egg's own work on a call comes to in one round, as measured.
const STEPS_PER_CALL: u64 = 1;

pub enum Outcome {
    /// The claim follows from these. It is news unless rewriting alone did it.
    Proved {
        instances: Vec<Instance>,
        /// Claims of mere algebra, each with the instance of it that is needed.
        identities: Vec<(Claim, Cond)>,
        is_news: bool,
    },
    /// The cases on the way to one that stayed open, the outermost first.
    Failed(Vec<Stuck>),
}

/// An instance that was assumed, over the graph's values.
enum Use {
    Definition(Function, usize, Vec<Term>),
    /// By its number among the rewrites.
    Rewrite(usize, Match),
}

/// One case of the proof.
#[derive(Clone, Default)]
struct Case {
    graph: Graph,
    /// The instances made so far, by rewrite and classes.
    made: FxHashSet<(usize, Vec<Id>)>,
    /// What keeps calls from being unfolded, each with how far off it is.
    blockers: Vec<(u32, Cond)>,
}

pub struct Attempt<'a> {
    solver: &'a mut Solver,
    lemmas: &'a [(StepId, Rewrite)],
    /// The claim itself, which counts as the rewrite after the lemmas.
    hypothesis: Rewrite,
    measure: Option<&'a Measure>,
    /// The class of each of the claim's variables.
    own: Vec<Id>,
    splits: usize,
    used: Vec<Use>,
    stuck: Vec<Stuck>,
}

/// Tries to prove a claim from the lemmas, by induction on the measure if there is one.
pub fn attempt(
    solver: &mut Solver,
    lemmas: &[(StepId, Rewrite)],
    claim: &Claim,
    measure: Option<&Measure>,
) -> Result<Outcome, Interrupted> {
    let (hypothesis, mut case) = (Rewrite::hypothesis(claim.clone()), Case::default());
    let own = hypothesis
        .vars
        .iter()
        .map(|&var| case.graph.class(&var.into()))
        .collect();
    let mut binding = Default::default();
    case.graph.add_calls(claim.atoms(), &mut binding, 0);
    case.graph.assume(binding.cond(!claim.formula()));
    let origins = case.graph.origins.clone();
    let mut attempt = Attempt {
        solver,
        lemmas,
        hypothesis,
        measure,
        own,
        splits: 0,
        used: Vec::new(),
        stuck: Vec::new(),
    };
    if !attempt.close(case, 0)? {
        attempt.stuck.reverse();
        return Ok(Outcome::Failed(attempt.stuck));
    }
    let mut meanings = origins.meanings();
    let mut instances: Vec<_> = attempt
        .used
        .iter()
        .filter_map(|used| attempt.instance(used, &mut meanings))
        .collect();
    let mut seen = FxHashSet::default();
    instances.retain(|instance| seen.insert(instance.formula));
    let inducts = instances
        .iter()
        .any(|each| each.source == Source::Hypothesis);
    let with_instance = |claim: Claim| {
        let formula = meanings.cond(claim.formula());
        (claim, formula)
    };
    Ok(Outcome::Proved {
        instances,
        identities: origins
            .identities()
            .into_iter()
            .map(with_instance)
            .collect(),
        is_news: inducts || attempt.splits > 0,
    })
}

impl Attempt<'_> {
    /// Whether the case was shown to be impossible.
    fn close(&mut self, mut case: Case, splits: usize) -> Result<bool, Interrupted> {
        self.saturate(&mut case)?;
        let arithmetic: Vec<Cond> = case
            .graph
            .facts
            .iter()
            .copied()
            .filter(|&fact| is_arithmetic(fact))
            .collect();
        if case.graph.is_closed || arithmetic.len() > 1 && Solver::plainly_refutes(&arithmetic) {
            return Ok(true);
        }
        let may_split = splits < DEEPEST_SPLIT && self.splits < MOST_SPLITS;
        let is_closed = match self.choose_split(&case).filter(|_| may_split) {
            Some(cond) => {
                self.splits += 1;
                let assuming = |cond| {
                    let mut case = case.clone();
                    case.graph.assume(cond);
                    case
                };
                // The case without a constructor's fields is the quicker one to fail.
                let first =
                    cond.negate_if(cond.as_test().is_none_or(|(built, _)| built.is_recursive()));
                self.close(assuming(first), splits + 1)?
                    && self.close(assuming(!first), splits + 1)?
            }
            None => self.refutes_products(&case.graph, arithmetic.clone()),
        };
        if !is_closed {
            self.stuck.push(Stuck::new(&case.graph));
        }
        Ok(is_closed)
    }

    /// Asks Z3 about the facts, if they multiply variables. It has no luck with products of calls, or
    /// with division.
    fn refutes_products(&mut self, graph: &Graph, mut facts: Vec<Cond>) -> bool {
        let products = |fact: &Cond| {
            let atoms = atoms_of([fact.atom()]).into_iter();
            atoms.filter(|atom| atom.node().is_non_linear())
        };
        let is_plain = |product: Atom| {
            matches!(*product.node(), Node::Product(_))
                && !product
                    .vars()
                    .iter()
                    .any(|&var| graph.origins.is_result(var))
        };
        facts.retain(|fact| products(fact).all(is_plain));
        let mut solver = Solver::new(self.solver.budget.slice(STEPS_FOR_PRODUCTS));
        facts.iter().flat_map(products).next().is_some()
            && matches!(solver.decide(&facts), Answer::Unsat)
    }

    /// The nearest blocker, or else a premise of an instance. Among equals, one on the measure.
    fn choose_split(&self, case: &Case) -> Option<Cond> {
        let measured = self.measure.map_or(Vec::new(), |measure| {
            let own = self
                .own
                .iter()
                .map(|&class| Some(case.graph.value(class).clone()));
            self.hypothesis
                .binding(&own.collect())
                .term(&measure.term)
                .vars()
        });
        let disjunctions = case.graph.facts.iter().map(|&fact| alternatives(fact));
        let premises = disjunctions
            .filter(|parts| parts.len() > 1)
            .map(|parts| (1, parts[0]));
        let rank = |&(distance, cond): &(u32, Cond)| {
            let opens = cond
                .tested()
                .is_some_and(|(built, _)| built.datatype.is_recursive());
            let is_measured = cond.vars().iter().any(|var| measured.contains(var));
            let on_result = cond
                .vars()
                .iter()
                .any(|&var| case.graph.origins.is_result(var));
            (
                distance + u32::from(opens && on_result),
                !is_measured,
                opens,
                on_result,
            )
        };
        let candidates = case.blockers.iter().copied().chain(premises);
        candidates.min_by_key(rank).map(|(_, cond)| cond)
    }

    fn saturate(&mut self, case: &mut Case) -> Result<(), Interrupted> {
        for round in 0..=ROUNDS {
            loop {
                self.solver
                    .budget
                    .charge(STEPS_PER_CALL * case.graph.sites.len() as u64);
                self.solver.budget.check()?;
                case.graph.settle();
                if case.graph.is_closed {
                    return Ok(());
                }
                if !self.unfold(case) {
                    break;
                }
            }
            if round == ROUNDS || !self.rewrite(case) {
                break;
            }
        }
        Ok(())
    }

    /// Rewrites each call whose case is decided by its definition. False if there is none.
    fn unfold(&mut self, case: &mut Case) -> bool {
        let (graph, before) = (&mut case.graph, self.used.len());
        case.blockers.clear();
        let mut at = 0;
        while let Some(site) = graph.sites.get(at).filter(|_| at < 2 * MOST_CALLS) {
            at += 1;
            if site.is_done || site.depth >= DEEPEST {
                continue;
            }
            let (function, args, depth) = (site.function, graph.args(site), site.depth);
            let mut binding = function.binding(&args);
            'cases: for (number, own) in function.cases().iter().enumerate() {
                for guard in &own.guards {
                    graph.add_calls([guard.atom()], &mut binding, depth + 1);
                    let guard = binding.cond(*guard);
                    match graph.truth(guard) {
                        Some(true) => {}
                        Some(false) => continue 'cases,
                        None => {
                            case.blockers.push((depth, guard));
                            break 'cases;
                        }
                    }
                }
                graph.add_calls(own.result.atoms(), &mut binding, depth + 1);
                graph.unfold(at - 1, &binding.term(&own.result));
                self.used.push(Use::Definition(function, number, args));
                break;
            }
        }
        self.used.len() > before
    }

    fn rewrite_at(&self, number: usize) -> &Rewrite {
        self.lemmas
            .get(number)
            .map_or(&self.hypothesis, |lemma| &lemma.1)
    }

    /// Assumes the new instances of the hypothesis and the lemmas. False if nothing was added.
    fn rewrite(&mut self, case: &mut Case) -> bool {
        let graph = &mut case.graph;
        let before = (self.used.len(), graph.sites.len());
        case.made = case
            .made
            .drain()
            .map(|(number, classes)| (number, graph.canonical(&classes)))
            .collect();
        let own: Match = self
            .own
            .iter()
            .map(|&class| Some(graph.value(class).clone()))
            .collect();
        let lemmas = (0..self.lemmas.len()).filter(|_| graph.sites.len() < MOST_CALLS);
        let numbers = self
            .measure
            .map(|_| self.lemmas.len())
            .into_iter()
            .chain(lemmas);
        let matches = |number| {
            let found = self.rewrite_at(number).matches(graph).into_iter();
            found.map(move |(values, depth)| (number, values, depth))
        };
        let mut found: Vec<_> = numbers.flat_map(matches).collect();
        found.sort_by_key(|&(number, _, depth)| (number < self.lemmas.len(), depth));
        for (number, mut values, depth) in found {
            let (rewrite, is_hypothesis) = (self.rewrite_at(number), number == self.lemmas.len());
            if is_hypothesis {
                values = zip(values, &own)
                    .map(|(value, own)| value.or(own.clone()))
                    .collect();
            }
            let is_full = graph.sites.len() >= MOST_CALLS << usize::from(is_hypothesis);
            if is_full || values.contains(&None) {
                continue;
            }
            let key = (
                number,
                values
                    .iter()
                    .flatten()
                    .map(|value| graph.class(value))
                    .collect(),
            );
            if case.made.contains(&key) {
                continue;
            }
            let mut binding = rewrite.binding(&values);
            if let Some(measure) = self.measure.filter(|_| is_hypothesis) {
                let [before, after] = [&mut rewrite.binding(&own), &mut binding].map(|each| {
                    graph.add_calls(measure.term.atoms(), each, depth + 1);
                    measure.substitute(each)
                });
                if graph.truth(smaller(measure, &before, &after)) != Some(true) {
                    continue;
                }
            }
            case.made.insert(key);
            let mut is_moot = false;
            for &cond in &rewrite.claim.denied {
                if !is_moot {
                    graph.add_calls([cond.atom()], &mut binding, depth + 1);
                    is_moot = binding.cond(cond) == Cond::FALSE;
                }
            }
            if !is_moot {
                graph.assume(binding.cond(rewrite.claim.formula()));
                self.used.push(Use::Rewrite(number, values));
            }
        }
        (self.used.len(), graph.sites.len()) != before
    }

    /// The instance over the claim's own variables, where it holds whatever their values.
    fn instance(&self, used: &Use, meanings: &mut Subst) -> Option<Instance> {
        match used {
            Use::Definition(function, number, args) => {
                let args = Vec::from_iter(args.iter().map(|arg| meanings.term(arg)));
                Some(Instance::of_definition(*function, *number, &args))
            }
            Use::Rewrite(number, values) => {
                let rewrite = self.rewrite_at(*number);
                let values = values
                    .iter()
                    .map(|value| Some(meanings.term(value.as_ref()?)));
                let mut binding = rewrite.binding(&values.collect());
                match self.lemmas.get(*number) {
                    Some((step, _)) => Some(Instance {
                        source: Source::Lemma(*step),
                        formula: binding.cond(rewrite.claim.formula()),
                    }),
                    None => Some(Instance::of_hypothesis(
                        &rewrite.claim,
                        self.measure?,
                        &mut binding,
                    )),
                }
            }
        }
    }
}

/// The condition on values that the measure falls. Sizes need not be shown to be above zero.
fn smaller(measure: &Measure, before: &Measure, after: &Measure) -> Cond {
    if measure.term.atoms().all(Atom::is_size) {
        Cond::less(&after.term, &before.term)
    } else {
        before.falls_to(after)
    }
}

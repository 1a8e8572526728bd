//! Shows that recursive functions return, on all arguments or within a domain.

use std::collections::BTreeMap;
use std::iter::zip;

use super::lists::weight;
use super::recursion::{Descent, Recursion, domains};
use super::results::Results;
use super::size_change::always_descends;
use super::steps::StepId;
use super::theory::{Effort, Theory};
use crate::limits::Interrupted;
use crate::logic::{Atom, Case, Cond, Measure, Solver, Subst};

/// Why every call within the domain returns.
pub struct Totality {
    /// It is other than true only for a group of one.
    pub domain: Cond,
    /// For each function, those that some call makes fall.
    pub measures: Vec<Vec<Measure>>,
    pub steps: Vec<StepId>,
    /// A definition without recursion, if one has turned up on the way.
    pub closed_form: Option<Vec<Case>>,
}

struct Search<'a> {
    theory: &'a mut Theory,
    solver: &'a mut Solver,
    group: &'a [Recursion],
    domain: Cond,
    steps: Vec<StepId>,
}

/// Tries all arguments first, and then some domains that the calls keep to.
pub fn show_total(
    theory: &mut Theory,
    solver: &mut Solver,
    group: &[Recursion],
) -> Result<Option<Totality>, Interrupted> {
    let domains = match group {
        [only] => domains(only),
        _ => vec![Cond::TRUE],
    };
    for domain in domains {
        let mut search = Search {
            theory,
            solver,
            group,
            domain,
            steps: Vec::new(),
        };
        if search.is_closed()?
            && let Some(measures) = search.measures()?
        {
            return Ok(Some(Totality {
                domain,
                measures,
                steps: search.steps,
                closed_form: None,
            }));
        }
    }
    match group {
        [only] if only.is_nested() => show_nested_total(theory, solver, only),
        _ => Ok(None),
    }
}

fn show_nested_total(
    theory: &mut Theory,
    solver: &mut Solver,
    function: &Recursion,
) -> Result<Option<Totality>, Interrupted> {
    let Some(results) = Results::find(theory, solver, function)? else {
        return Ok(None);
    };
    let calls = function
        .calls
        .iter()
        .map(|call| results.inform(call))
        .collect();
    let group = &[Recursion {
        calls,
        ..function.clone()
    }];
    let mut search = Search {
        theory,
        solver,
        group,
        domain: Cond::TRUE,
        steps: results.steps.clone(),
    };
    if !search.is_closed()? {
        return Ok(None);
    }
    let candidates = [function.candidates(Cond::TRUE), function.spreads()].concat();
    Ok(search.in_turn(&candidates)?.map(|measures| Totality {
        domain: Cond::TRUE,
        measures: vec![measures],
        steps: search.steps,
        closed_form: results.closed_form(function),
    }))
}

impl Search<'_> {
    /// Whether the conditions imply the claim within the domain. If so, the step is kept.
    fn shows(&mut self, conds: &[Cond], claim: Cond) -> Result<bool, Interrupted> {
        if claim == Cond::TRUE {
            return Ok(true);
        }
        let denied = [conds, &self.domain.conjuncts(), &(!claim).conjuncts()].concat();
        let step = self.theory.refute(self.solver, &denied, Effort::Direct)?;
        self.steps.extend(step);
        Ok(step.is_some())
    }

    fn binding(&self, call: &Descent) -> Subst {
        zip(
            self.group[call.callee].params.iter().copied(),
            call.args.iter().cloned(),
        )
        .collect()
    }

    /// Whether no path from within the domain fails, or calls outside it.
    fn is_closed(&mut self) -> Result<bool, Interrupted> {
        for function in self.group {
            let failures = function.failures.iter().map(|conds| (conds, Cond::FALSE));
            let calls = function
                .calls
                .iter()
                .map(|call| (&call.conds, self.binding(call).cond(self.domain)));
            for (conds, claim) in Vec::from_iter(failures.chain(calls)) {
                if !self.shows(conds, claim)? {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    fn measures(&mut self) -> Result<Option<Vec<Vec<Measure>>>, Interrupted> {
        let candidates: Vec<Vec<Measure>> = self
            .group
            .iter()
            .map(|each| each.candidates(self.domain))
            .collect();
        if let [only] = self.group {
            let falling = self.always_falling(only, &candidates[0])?;
            if !falling.is_empty() {
                return Ok(Some(vec![falling]));
            }
            let weights = self.weights(only)?;
            let falling = self.always_falling(only, &weights)?;
            if !falling.is_empty() {
                return Ok(Some(vec![falling]));
            }
        }
        let mut graphs = Vec::new();
        for (caller, function) in self.group.iter().enumerate() {
            for call in &function.calls {
                let arcs = self.arcs(call, &candidates[caller], &candidates[call.callee])?;
                graphs.push((caller, call.callee, arcs));
            }
        }
        let used = |(function, own): (usize, &Vec<Measure>)| {
            let is_used = |at: &usize| {
                graphs
                    .iter()
                    .any(|(from, _, arcs)| *from == function && arcs.keys().any(|arc| arc.0 == *at))
            };
            (0..own.len())
                .filter(is_used)
                .map(|at| own[at].clone())
                .collect()
        };
        Ok(always_descends(&graphs).then(|| candidates.iter().enumerate().map(used).collect()))
    }

    /// The weights of its lists of trees. That they are never negative becomes a lemma.
    fn weights(&mut self, function: &Recursion) -> Result<Vec<Measure>, Interrupted> {
        let weigh = |&param: &Atom| Some(weight(param.sort().datatype()?)?.apply(&[param.into()]));
        let weights = Vec::from_iter(function.params.iter().filter_map(weigh));
        for term in &weights {
            self.theory
                .refute(self.solver, &[!Cond::non_negative(term)], Effort::Direct)?;
        }
        Ok(weights.into_iter().map(Measure::plain).collect())
    }

    /// The measures that every call makes fall. Any one shows that the function ends.
    fn always_falling(
        &mut self,
        function: &Recursion,
        candidates: &[Measure],
    ) -> Result<Vec<Measure>, Interrupted> {
        let mut falling = Vec::new();
        for measure in candidates {
            let (before, mut falls) = (self.steps.len(), true);
            for call in &function.calls {
                let after = measure.substitute(&mut self.binding(call));
                falls = falls && self.shows(&call.conds, measure.falls_to(&after))?;
            }
            if !falls || !falling.is_empty() {
                self.steps.truncate(before);
            }
            falling.extend(falls.then(|| measure.clone()));
        }
        Ok(falling)
    }

    /// Measures of a group of one, such that no call makes one grow unless an earlier one falls, and
    /// each call makes one fall. A call that leads to no other is left out.
    fn in_turn(&mut self, candidates: &[Measure]) -> Result<Option<Vec<Measure>>, Interrupted> {
        let function = &self.group[0];
        let guards = |call| Cond::all(function.guards_of(call));
        let recurs = Cond::any(function.calls.iter().map(guards));
        let mut open = function.calls.clone();
        for call in &mut open {
            call.conds.push(self.binding(call).cond(recurs));
        }
        let (mut chosen, mut unused) = (Vec::new(), candidates.to_vec());
        while !open.is_empty() {
            let Some(at) = self.never_growing(&open, &unused)? else {
                return Ok(None);
            };
            let measure = unused.remove(at);
            for mut call in std::mem::take(&mut open) {
                let falls = measure.falls_to(&measure.substitute(&mut self.binding(&call)));
                if !self.shows(&call.conds, falls)? {
                    call.conds.push(!falls);
                    open.push(call);
                }
            }
            chosen.push(measure);
        }
        Ok(Some(chosen))
    }

    /// The place of the first measure that none of the calls makes grow.
    fn never_growing(
        &mut self,
        calls: &[Descent],
        measures: &[Measure],
    ) -> Result<Option<usize>, Interrupted> {
        'measures: for (at, measure) in measures.iter().enumerate() {
            let before = self.steps.len();
            for call in calls {
                let after = measure.substitute(&mut self.binding(call));
                if !self.shows(&call.conds, measure.bounds(&after))? {
                    self.steps.truncate(before);
                    continue 'measures;
                }
            }
            return Ok(Some(at));
        }
        Ok(None)
    }

    fn arcs(
        &mut self,
        call: &Descent,
        from: &[Measure],
        to: &[Measure],
    ) -> Result<BTreeMap<(usize, usize), bool>, Interrupted> {
        let mut arcs = BTreeMap::new();
        for (j, after) in to.iter().enumerate() {
            let after = after.substitute(&mut self.binding(call));
            for (i, before) in from.iter().enumerate() {
                if self.shows(&call.conds, before.bounds(&after))? {
                    arcs.insert((i, j), self.shows(&call.conds, before.falls_to(&after))?);
                }
            }
        }
        Ok(arcs)
    }
}

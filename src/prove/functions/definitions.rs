//! Turns the paths of keys that call one another into definitions, once they are shown to end.

use std::collections::BTreeSet;
use std::iter::zip;

use indexmap::IndexMap;

use super::key::{Ending, Key};
use super::outcomes::Outcomes;
use super::paths::{Draft, Recall, Return};
use super::{Library, Summary};
use crate::induct::{Descent, Exit, Recursion, Totality, show_total};
use crate::limits::Interrupted;
use crate::logic::{
    Atom, Case, Cond, Function, Heading, Measure, Printer, Solver, Sort, Subst, Term, calls_in,
};
use crate::lts::{Code, Tag, Token, Walk};
use crate::model::Invariant;

/// A scalar of an ending that is not a copy, and so gets a symbol.
struct Output {
    /// The key's number among the drafts, and the scalar's in the ending.
    key: usize,
    slot: usize,
    sort: Sort,
    /// The scalars of the key that it depends on.
    params: Vec<usize>,
}

/// What users would call a key's function and its scalars.
struct Names {
    side: String,
    function: String,
    params: Vec<String>,
    /// For each scalar of the key, its place among the function's parameters in the source.
    places: Vec<usize>,
    outputs: Vec<String>,
}

impl Library {
    /// A summary for each key of the group. `None` if they could not be shown to return.
    pub(super) fn define(
        &mut self,
        code: &Code,
        solver: &mut Solver,
        drafts: &IndexMap<Key, Draft>,
        group: &[usize],
    ) -> Result<Option<Vec<Summary>>, Interrupted> {
        let member = |key: usize| group.partition_point(|&other| other < key);
        let recursion = |&key: &usize| {
            let renumber = |descent: &Descent| Descent {
                callee: member(descent.callee),
                ..descent.clone()
            };
            let exit = |path: &Return| Exit {
                conds: path.conds.clone(),
                earlier: path.calls.iter().map(Recall::values).collect(),
                outputs: path.outputs.clone(),
            };
            let params = drafts.keys()[key].params();
            let sorts = drafts[key].outcomes.iter().flat_map(Outcomes::sorts);
            Recursion {
                results: zip(params.len() as u32.., sorts)
                    .map(|(at, sort)| Atom::var(at, sort))
                    .collect(),
                params,
                exits: drafts[key].returns.iter().map(exit).collect(),
                calls: drafts[key].descents.iter().map(renumber).collect(),
                failures: drafts[key].failures.clone(),
            }
        };
        let endings: Option<Vec<_>> = group
            .iter()
            .map(|&key| drafts[key].outcomes.clone())
            .collect();
        let (Some(endings), recursions) = (endings, Vec::from_iter(group.iter().map(recursion)))
        else {
            return Ok(None);
        };
        let Some(Totality {
            domain,
            measures,
            steps,
            closed_form,
        }) = show_total(&mut self.theory, solver, &recursions)?
        else {
            return Ok(None);
        };
        let names = Vec::from_iter(
            zip(group, &endings)
                .map(|(&key, outcomes)| Names::new(code, &drafts.keys()[key], outcomes)),
        );
        let mut outputs = outputs(drafts, group, domain);
        for output in &mut outputs {
            output
                .params
                .sort_by_key(|&at| names[member(output.key)].places[at]);
        }
        let heading = |output: &Output| {
            let at = member(output.key);
            output.heading(&names[at], &recursions[at].params, domain, &measures[at])
        };
        let cases = |functions: &[Function]| {
            let own = |output: &Output| {
                let params = &recursions[member(output.key)].params;
                let case = |path| output.case(path, params, domain, &outputs, functions);
                let closed = closed_form
                    .as_ref()
                    .and_then(|cases| output.renamed(cases, params));
                closed.unwrap_or_else(|| drafts[output.key].returns.iter().map(case).collect())
            };
            outputs.iter().map(own).collect()
        };
        let functions = Function::define(outputs.iter().map(heading).collect(), cases);

        self.totality.extend(steps);
        let mut summaries = Vec::new();
        for (at, outcomes) in endings.into_iter().enumerate() {
            let params =
                Vec::from_iter(recursions[at].params.iter().map(|&param| Term::from(param)));
            let term = |(slot, copy): (usize, &Option<Term>)| match copy {
                Some(copy) => copy.clone(),
                None => call(&outputs, &functions, (group[at], slot), &params),
            };
            let outputs = drafts[group[at]]
                .copies
                .iter()
                .enumerate()
                .map(term)
                .collect();
            summaries.push(Summary {
                domain,
                outcomes,
                outputs,
            });
            self.rankings
                .push(names[at].ranking(&recursions[at].params, domain, &measures[at]));
        }
        Ok(Some(summaries))
    }
}

/// The symbol for a key's scalar, on those of the key's arguments that it depends on.
fn call(
    outputs: &[Output],
    functions: &[Function],
    (key, slot): (usize, usize),
    args: &[Term],
) -> Term {
    let own = zip(outputs, functions).find(|(output, _)| (output.key, output.slot) == (key, slot));
    let (output, function) = own.expect("each scalar that is no copy has a symbol");
    function.apply(&Vec::from_iter(
        output.params.iter().map(|&at| args[at].clone()),
    ))
}

/// The outputs of a group, each with the least set of scalars that it depends on.
fn outputs(drafts: &IndexMap<Key, Draft>, group: &[usize], domain: Cond) -> Vec<Output> {
    let mut outputs = Vec::new();
    for &key in group {
        let sorts = drafts[key].outcomes.iter().flat_map(Outcomes::sorts);
        let computed = sorts
            .enumerate()
            .filter(|(slot, _)| drafts[key].copies[*slot].is_none());
        outputs.extend(computed.map(|(slot, sort)| Output {
            key,
            slot,
            sort,
            params: Vec::new(),
        }));
    }
    let mut is_stable = false;
    while !std::mem::replace(&mut is_stable, true) {
        for at in 0..outputs.len() {
            let Output { key, slot, .. } = outputs[at];
            let mut used = BTreeSet::from_iter(domain.vars().iter().copied());
            for path in &drafts[key].returns {
                used.extend(needs(path, slot, &outputs));
            }
            let params = drafts.keys()[key].params();
            let params = Vec::from_iter((0..params.len()).filter(|&at| used.contains(&params[at])));
            is_stable &= params == outputs[at].params;
            outputs[at].params = params;
        }
    }
    outputs
}

/// The variables that decide whether a path is taken and one scalar that it gives.
fn needs(path: &Return, slot: usize, outputs: &[Output]) -> BTreeSet<Atom> {
    let mut used = BTreeSet::from_iter(path.outputs[slot].vars());
    used.extend(path.conds.iter().flat_map(|cond| cond.vars().to_vec()));
    for call in path.calls.iter().rev() {
        for output in outputs
            .iter()
            .filter(|output| output.key == call.descent.callee)
        {
            if call.results[output.slot].is_some_and(|result| used.contains(&result)) {
                used.extend(
                    output
                        .params
                        .iter()
                        .flat_map(|&at| call.descent.args[at].vars()),
                );
            }
        }
    }
    used
}

impl Output {
    /// The key's scalars that it depends on, each with the symbol's parameter for it.
    fn renaming(&self, params: &[Atom]) -> impl Iterator<Item = (Atom, Atom)> {
        zip(0.., &self.params).map(|(new, &old)| (params[old], Atom::var(new, params[old].sort())))
    }

    fn subst(&self, params: &[Atom]) -> Subst {
        self.renaming(params)
            .map(|(old, new)| (old, new.into()))
            .collect()
    }

    fn heading(
        &self,
        names: &Names,
        params: &[Atom],
        domain: Cond,
        measures: &[Measure],
    ) -> Heading {
        let name = match names.outputs[self.slot]
            .trim_start_matches("result")
            .trim_start_matches('.')
        {
            "" => names.function.clone(),
            part => format!("{}.{part}", names.function),
        };
        let is_own = |measure: &&Measure| {
            measure
                .term
                .vars()
                .iter()
                .all(|&var| self.renaming(params).any(|(old, _)| old == var))
        };
        let labels = self.params.iter().map(|&at| names.params[at].clone());
        Heading {
            alias: format!("{}.{name}", names.side),
            name,
            params: self
                .renaming(params)
                .map(|(_, new)| new)
                .zip(labels)
                .collect(),
            sort: self.sort,
            domain: self.subst(params).cond(domain),
            measures: measures
                .iter()
                .filter(is_own)
                .map(|measure| measure.substitute(&mut self.subst(params)))
                .collect(),
        }
    }

    /// The cases over the symbol's parameters, if it has all those of the key.
    fn renamed(&self, cases: &[Case], params: &[Atom]) -> Option<Vec<Case>> {
        let mut subst = self.subst(params);
        let rename = |case: &Case| Case {
            guards: subst.conds(&case.guards),
            result: subst.term(&case.result),
        };
        (self.params.len() == params.len()).then(|| cases.iter().map(rename).collect())
    }

    fn case(
        &self,
        path: &Return,
        params: &[Atom],
        domain: Cond,
        outputs: &[Self],
        functions: &[Function],
    ) -> Case {
        let mut subst = self.subst(params);
        for recall in &path.calls {
            let args = Vec::from_iter(recall.descent.args.iter().map(|arg| subst.term(arg)));
            for (slot, result) in recall.results.iter().enumerate() {
                if let Some(result) = result {
                    subst.insert(
                        *result,
                        call(outputs, functions, (recall.descent.callee, slot), &args),
                    );
                }
            }
        }
        let mut guards = subst.conds(&[&domain.conjuncts()[..], &path.conds].concat());
        // The path may have dropped the test that led to a call, for a later and stronger one.
        guards.sort_by_key(|guard| !calls_in([guard.atom()]).is_empty());
        Case {
            guards,
            result: subst.term(&path.outputs[self.slot]),
        }
    }
}

impl Names {
    fn new(code: &Code, key: &Key, outcomes: &Outcomes) -> Self {
        let (call, _) = key.call();
        let Some(Tag::Closure(function)) = call.tasks[0].target.link_tag() else {
            unreachable!("only closures are taken for recursive");
        };
        let (side, (name, curried)) = (code.side_of(function), code.definition_of(function));
        let mut walk = Walk::of_term(code, &key.0);
        let is_chain = matches!(key.0[0], Token::Node(Tag::Chain(_), _));
        walk.value(if is_chain { "links" } else { "value" });
        let captured = walk.labels.len();
        walk.argument(side, Some(function));
        let place =
            |(at, label): (usize, &String)| match curried.iter().position(|own| own == label) {
                _ if at >= captured => usize::MAX,
                place => place.map_or(0, |place| place + 1),
            };
        let labels = |ending: &Ending, result| {
            let mut walk = Walk::of_term(code, &ending.tokens);
            (0..ending.old_cells()).for_each(|_| walk.value("cell"));
            walk.value(result);
            walk.labels
        };
        let mut outputs = labels(&outcomes.returned, "result");
        if let Some(raised) = &outcomes.raised {
            let own = labels(raised, "exn").into_iter();
            outputs.extend(own.map(|label| format!("raised.{label}")));
            outputs.push("raises".into());
        }
        Self {
            side: side.to_string(),
            function: name.filter(|_| !is_chain).unwrap_or("apply").into(),
            places: walk.labels.iter().enumerate().map(place).collect(),
            params: walk.labels,
            outputs,
        }
    }

    fn ranking(&self, params: &[Atom], domain: Cond, measures: &[Measure]) -> Invariant {
        let name = |var| {
            zip(params, &self.params)
                .find(|pair| *pair.0 == var)
                .map(|pair| pair.1.clone())
                .unwrap_or_default()
        };
        let mut printer = Printer::new(&name);
        let within = match domain {
            Cond::TRUE => String::new(),
            _ => format!(", where {}", printer.cond(domain)),
        };
        Invariant {
            place: format!("in {}.{}{within}", self.side, self.function),
            formula: Vec::from_iter(measures.iter().map(|measure| printer.measure(measure)))
                .join(", "),
        }
    }
}

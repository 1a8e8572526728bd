//! Functions on lists that invariants and measures may need, though neither term has them.

use crate::logic::{
    Atom, Case, Cond, Constructor, Datatype, Function, Heading, Measure, Notation, Sort, Term,
};

/// Defines a function by recursion on a list, its first parameter. `step` is given the function,
/// and the list's head and tail.
fn on_list(
    name: String,
    params: &[(Atom, &str)],
    sort: Sort,
    empty: Term,
    step: impl Fn(Function, Term, Term) -> Vec<Case>,
) -> Option<Function> {
    let list = Term::from(params[0].0);
    let cons = list.datatype()?.constructor(Constructor::CONS);
    let heading = Heading {
        alias: name.clone(),
        name,
        params: params
            .iter()
            .map(|&(param, name)| (param, name.into()))
            .collect(),
        sort,
        domain: Cond::TRUE,
        measures: vec![Measure::plain(list.measure())],
    };
    let [head, tail] = <[Term; 2]>::try_from(cons.select(&list)).ok()?;
    let cases = |own: &[Function]| {
        let mut cases = step(own[0], head.clone(), tail.clone());
        cases
            .iter_mut()
            .for_each(|case| case.guards.insert(0, cons.builds(&list)));
        cases.push(Case {
            guards: vec![!cons.builds(&list)],
            result: empty.clone(),
        });
        vec![cases]
    };
    Function::define(vec![heading], cases).pop()
}

fn always(result: Term) -> Vec<Case> {
    vec![Case {
        guards: Vec::new(),
        result,
    }]
}

/// `List.append` and `List.rev_append`.
pub fn joins(lists: Datatype) -> impl Iterator<Item = Function> {
    let (sort, cons) = (Sort::Data(lists), lists.constructor(Constructor::CONS));
    let (params, back) = (
        [(Atom::var(0, sort), "front"), (Atom::var(1, sort), "back")],
        Term::from(Atom::var(1, sort)),
    );
    let append = on_list(
        "List.append".into(),
        &params,
        sort,
        back.clone(),
        |own, head, tail| always(cons.apply(&[head, own.apply(&[tail, back.clone()])])),
    );
    let rev_append = on_list(
        "List.rev_append".into(),
        &params,
        sort,
        back.clone(),
        |own, head, tail| always(own.apply(&[tail, cons.apply(&[head, back.clone()])])),
    );
    append.into_iter().chain(rev_append)
}

/// `List.for_all` of a test, which is written as `text`.
pub fn for_all(lists: Datatype, text: &str, test: impl Fn(&Term) -> Cond) -> Option<Function> {
    let params = [(Atom::var(0, Sort::Data(lists)), "items")];
    on_list(
        format!("List.for_all ({text})"),
        &params,
        Sort::Bool,
        1.into(),
        |own, head, tail| {
            let case = |holds: Cond, result| Case {
                guards: vec![holds],
                result,
            };
            vec![
                case(test(&head), own.apply(&[tail])),
                case(!test(&head), 0.into()),
            ]
        },
    )
}

/// For a list of trees, a measure that falls when a tree gives way to its subtrees, as on a stack
/// of work to do. The trees may be in tuples.
pub fn weight(lists: Datatype) -> Option<Function> {
    let weigh = |item: &Term| {
        let whole = item.datatype().and_then(Datatype::only_constructor);
        let parts = whole
            .filter(|built| !built.is_recursive())
            .map_or(vec![item.clone()], |built| built.select(item));
        parts.iter().fold(Term::default(), |sum, part| {
            let constructors = part
                .datatype()
                .filter(|trees| trees.is_recursive())
                .into_iter()
                .flat_map(Datatype::constructors);
            let widest = constructors.map(|built| built.fields().len()).max();
            widest.map_or(sum.clone(), |fields| {
                sum.plus(&fields.into(), &part.measure())
            })
        })
    };
    let list = Atom::var(0, Sort::Data(lists));
    let cons =
        (lists.notation() == Notation::List).then(|| lists.constructor(Constructor::CONS))?;
    if weigh(&cons.select(&list.into())[0]).as_constant().is_some() {
        return None;
    }
    on_list(
        "weight".into(),
        &[(list, "trees")],
        Sort::Int,
        0.into(),
        |own, head, tail| always(&(&weigh(&head) + &1.into()) + &own.apply(&[tail])),
    )
}

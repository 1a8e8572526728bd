//! Facts that mention functions, guessed from the points that a predicate has been seen at.

use std::iter::zip;

use indexmap::IndexSet;

use crate::induct::{Samples, Vocabulary, for_all, joins};
use crate::limits::{Budget, Interrupted};
use crate::logic::{
    Atom, Cond, Constructor, Datatype, Function, Model, Notation, Printer, Sort, Subst, Symbol,
    Term, calls_in,
};

/// Fewer points than this fit almost anything.
pub const LEAST_POINTS: usize = 4;
const MOST_POINTS: usize = 120;

/// What facts may be made of.
#[derive(Clone, Copy)]
pub struct Terms<'a> {
    pub functions: &'a IndexSet<Function>,
    /// The most operators in a term that a slot may equal.
    pub operators: usize,
}

/// What holds of the parameters at all the points.
pub fn mine(
    budget: &Budget,
    terms: Terms,
    params: &[Atom],
    points: &[Model],
) -> Result<Vec<Cond>, Interrupted> {
    let mut facts = relations(budget, terms, params, points)?;
    for &param in params {
        facts.extend(constant(param, points));
        if let Some(lists) = lists(param) {
            facts.extend(of_items(budget, terms, param, lists, points)?);
        }
    }
    Ok(facts)
}

/// That a variable of a datatype has the value that it has at all the points.
fn constant(var: Atom, points: &[Model]) -> Option<Cond> {
    let value = points
        .first()?
        .get(var)
        .filter(|value| value.datatype().is_some())?;
    let is_constant = points.iter().all(|point| point.get(var) == Some(value));
    is_constant.then(|| Cond::equal(&var.into(), value))
}

fn lists(param: Atom) -> Option<Datatype> {
    param
        .sort()
        .datatype()
        .filter(|datatype| datatype.notation() == Notation::List)
}

/// The list with each variable in front of it that can go there.
fn with_heads(list: Atom, vars: &[Atom]) -> impl Iterator<Item = Term> {
    let cons = lists(list).map(|lists| lists.constructor(Constructor::CONS));
    vars.iter().filter_map(move |&head| {
        let cons = cons.filter(|cons| cons.fields()[0] == head.sort())?;
        Some(cons.apply(&[head.into(), list.into()]))
    })
}

/// Each variable as a term in the others, and the tests that are always true or always false.
fn relations(
    budget: &Budget,
    terms: Terms,
    vars: &[Atom],
    points: &[Model],
) -> Result<Vec<Cond>, Interrupted> {
    let mut vars = Vec::from_iter(vars.iter().copied().filter(|var| var.sort() != Sort::Name));
    if points.len() < LEAST_POINTS {
        return Ok(Vec::new());
    }
    let mut symbols =
        IndexSet::<Symbol>::from_iter(terms.functions.iter().copied().map(Symbol::Defined));
    symbols.extend(
        vars.iter()
            .filter_map(|&var| lists(var))
            .flat_map(joins)
            .map(Symbol::Defined),
    );
    let data = vars.iter().filter_map(|var| var.sort().datatype());
    symbols.extend(
        data.filter(|datatype| datatype.is_recursive())
            .map(Symbol::Size),
    );
    let (vocabulary, mut samples) = (
        Vocabulary::new(symbols),
        Samples::of(points.to_vec(), &vars),
    );
    let all = Vec::from_iter((0..points.len()).step_by(points.len().div_ceil(MOST_POINTS)));
    let mut facts = IndexSet::new();
    let mut equations = |target: &Term, sort: Sort, vars: &[Atom]| {
        let own = target.vars();
        let others = Vec::from_iter(vars.iter().copied().filter(|var| !own.contains(var)));
        vocabulary.equations(
            budget,
            &mut samples,
            &all,
            (target, sort),
            &others,
            terms.operators,
        )
    };
    for var in vars.clone().into_iter().rev() {
        let mut found = equations(&var.into(), var.sort(), &vars)?;
        // A term that waits to hand O an item has already taken its list apart.
        for list in with_heads(var, &vars) {
            if found.is_empty() {
                found = equations(&list, var.sort(), &vars)?;
            }
        }
        // One that is plainly a function of the others would hide how those are related.
        if found
            .iter()
            .any(|fact| calls_in([fact.atom()]).is_empty() && fact.solve().is_some())
        {
            vars.retain(|&other| other != var);
        }
        facts.extend(found);
    }
    facts.extend(vocabulary.properties(&mut samples, &all, &vars));
    Ok(facts.into_iter().collect())
}

/// That every item of a list has some property: its parts are related, or one is not negative.
fn of_items(
    budget: &Budget,
    terms: Terms,
    list: Atom,
    lists: Datatype,
    points: &[Model],
) -> Result<Vec<Cond>, Interrupted> {
    let sort = lists.constructor(Constructor::CONS).fields()[0];
    let whole = sort.datatype().and_then(Datatype::only_constructor);
    let parts = |item: &Term| whole.map_or(vec![item.clone()], |built| built.select(item));
    let sorts = whole.map_or([sort].into(), |built| built.fields());
    let vars = Vec::from_iter(zip(0.., &*sorts).map(|(at, &sort)| Atom::var(at, sort)));
    let mut items = IndexSet::new();
    for mut rest in points.iter().filter_map(|point| point.get(list).cloned()) {
        while let Some([head, tail]) = rest
            .as_constructed()
            .and_then(|(_, fields)| <[Term; 2]>::try_from(fields).ok())
        {
            items.insert(head);
            rest = tail;
        }
    }
    let items = Vec::from_iter(
        items
            .iter()
            .map(|item| zip(vars.clone(), parts(item)).collect::<Model>()),
    );
    let mut tests = relations(budget, terms, &vars, &items)?;
    for var in vars
        .iter()
        .filter(|var| var.sort() == Sort::Int && items.len() >= LEAST_POINTS)
    {
        let signs = [Cond::holds, Cond::non_negative].map(|sign| sign(&(*var).into()));
        tests.extend(
            signs
                .into_iter()
                .find(|&sign| items.iter().all(|item| item.satisfies(&[sign]))),
        );
    }
    let name = |var| {
        format!(
            "x{}",
            vars.iter().position(|&own| own == var).unwrap_or_default() + 1
        )
    };
    let names = Vec::from_iter(vars.iter().map(|&var| name(var))).join(", ");
    let fact = |test: Cond| {
        let text = format!("fun ({names}) -> {}", Printer::new(&name).cond(test));
        let on_item = |item: &Term| Subst::from_iter(zip(vars.clone(), parts(item))).cond(test);
        Some(Cond::holds(
            &for_all(lists, &text, on_item)?.apply(&[list.into()]),
        ))
    };
    Ok(tests.into_iter().filter_map(fact).collect())
}

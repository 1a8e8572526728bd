//! The premise on light values admits all of them, and no heavy integer.

use crate::logic::{Atom, Constructor, Datatype, Model, Sort, Term};
use crate::prove::lightness::lighter_than;

fn is_light(values: &[(Sort, Term)], ceiling: i64) -> bool {
    let vars = Vec::from_iter((values.iter().zip(0..)).map(|((sort, _), at)| Atom::var(at, *sort)));
    let values = values.iter().map(|(_, value)| value.clone());
    let model = Model::from_iter(vars.iter().copied().zip(values));
    model.cond(lighter_than(&vars, &ceiling.into())).unwrap()
}

fn list(item: Sort, items: &[Term]) -> (Sort, Term) {
    let lists = Datatype::list(item);
    let cons = |tail, head: &Term| {
        lists
            .constructor(Constructor::CONS)
            .apply(&[head.clone(), tail])
    };
    let sort = Sort::Data(lists);
    (sort, items.iter().rev().fold(sort.least(), cons))
}

#[test]
fn every_integer_inside_data_is_bounded_on_both_sides() {
    for ceiling in [1, 2, 40] {
        for n in -ceiling - 1..=ceiling + 1 {
            let (inner, items) = list(Sort::Int, &[0.into(), 0.into(), n.into()]);
            let nested = list(inner, &[inner.least(), items]);
            assert_eq!(is_light(&[nested], ceiling), n.abs() < ceiling);
        }
    }
}

#[test]
fn integers_outside_data_add_up() {
    let values = [(Sort::Int, 3.into()), (Sort::Int, (-4).into())];
    assert!(is_light(&values, 8) && !is_light(&values, 7));
}

#[test]
fn strings_and_booleans_weigh_nothing() {
    let sorts = [Sort::Data(Datatype::string()), Sort::Bool, Sort::Int];
    let triples = Datatype::tuple(&sorts);
    let values = |n: i64| {
        let triple = (triples.constructor(0)).apply(&[Term::string("heavy"), 1.into(), n.into()]);
        [list(Sort::Data(triples), &[triple])]
    };
    assert!(is_light(&values(0), 1) && !is_light(&values(1), 1));
}

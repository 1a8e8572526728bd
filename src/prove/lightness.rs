//! What follows for O's values from a ceiling on their weight.

use dashu_int::IBig;
use rustc_hash::FxHashMap;

use crate::logic::{
    Atom, Case, Cond, Constructor, Datatype, Function, Heading, Measure, Notation, Sort, Term,
    signed_sums_at_most,
};

/// Integers past this many parts of a value go without a bound, which only weakens the condition.
const MOST_PARTS: usize = 64;

/// A condition that holds if the integers in these variables weigh less than the ceiling in all:
/// each is lighter than that, and so is the sum of those that are not inside data.
pub fn lighter_than(vars: &[Atom], ceiling: &IBig) -> Cond {
    let mut light = Light {
        most: ceiling - IBig::ONE,
        functions: FxHashMap::default(),
    };
    for group in Datatype::groups(vars.iter().map(|var| var.sort())) {
        light.define(&group);
    }
    let integers = vars.iter().filter(|var| var.sort() == Sort::Int);
    let integers = Vec::from_iter(integers.map(|&var| Term::from(var)));
    let each = (vars.iter()).map(|&var| light.value(&var.into(), var.sort(), &mut { MOST_PARTS }));
    let sums = signed_sums_at_most(&integers, &light.most).filter(|_| !light.most.is_zero());
    Cond::all(each.chain(sums.into_iter().flatten()))
}

#[derive(Clone)]
struct Light {
    most: IBig,
    /// For each recursive type with integers, whether all those in a value are light.
    functions: FxHashMap<Datatype, Function>,
}

impl Light {
    fn value(&self, value: &Term, sort: Sort, room: &mut usize) -> Cond {
        let Some(left) = room.checked_sub(1) else {
            return Cond::TRUE;
        };
        *room = left;
        let most = Term::from(self.most.clone());
        match sort {
            Sort::Int if self.most.is_zero() => Cond::zero(value),
            Sort::Int => Cond::all([Cond::at_most(value, &most), Cond::at_most(&-&most, value)]),
            Sort::Data(datatype) if datatype.is_recursive() => (self.functions.get(&datatype))
                .map_or(Cond::TRUE, |light| {
                    Cond::holds(&light.apply(std::slice::from_ref(value)))
                }),
            // The integer inside a string is not one that O supplies.
            Sort::Data(datatype) if datatype.notation() != Notation::String => {
                Cond::all(datatype.constructors().map(|built| {
                    let fields = self.fields(built, value, room, |_| true);
                    built.builds(value).implies(fields)
                }))
            }
            Sort::Data(_) | Sort::Bool | Sort::Name | Sort::Named(_) => Cond::TRUE,
        }
    }

    fn fields(
        &self,
        built: Constructor,
        value: &Term,
        room: &mut usize,
        wanted: impl Fn(Sort) -> bool,
    ) -> Cond {
        let sorts = built.fields();
        let fields = std::iter::zip(built.select(value), sorts.iter().copied());
        Cond::all(
            fields
                .filter(|(_, sort)| wanted(*sort))
                .map(|(field, sort)| self.value(&field, sort, room)),
        )
    }

    /// Defines the functions of types that hold each other. They recur on fields, and so end.
    fn define(&mut self, group: &[Datatype]) {
        let param = |datatype: Datatype| Atom::var(0, Sort::Data(datatype));
        let own_parts = |light: &Self, built: Constructor| {
            let value = param(built.datatype).into();
            let is_own = |sort| !built.datatype.recurs_in(sort);
            light.fields(built, &value, &mut { MOST_PARTS }, is_own)
        };
        let mut constructors = group.iter().flat_map(|datatype| datatype.constructors());
        if !group.iter().all(|datatype| datatype.is_recursive())
            || constructors.all(|built| own_parts(self, built) == Cond::TRUE)
        {
            return;
        }
        let heading = |&datatype: &Datatype| Heading {
            name: "light".into(),
            alias: "light".into(),
            params: vec![(param(datatype), "data".into())],
            sort: Sort::Bool,
            domain: Cond::TRUE,
            measures: vec![Measure::plain(Term::from(param(datatype)).measure())],
        };
        let with = |own: &[Function]| {
            let mut light = self.clone();
            (light.functions).extend(group.iter().copied().zip(own.iter().copied()));
            light
        };
        let cases = |light: &Self, built: Constructor| {
            let value = Term::from(param(built.datatype));
            let recurs = |sort| built.datatype.recurs_in(sort);
            let rest = light.fields(built, &value, &mut { MOST_PARTS }, recurs);
            let test = own_parts(light, built);
            [(test, rest), (!test, Cond::FALSE)]
                .into_iter()
                .filter(|(guard, _)| *guard != Cond::FALSE)
                .map(move |(guard, result)| Case {
                    guards: [built.builds(&value).conjuncts(), guard.conjuncts()].concat(),
                    result: result.into(),
                })
        };
        let defined = Function::define(group.iter().map(heading).collect(), |own| {
            let light = with(own);
            let of_type = |datatype: &Datatype| {
                Vec::from_iter(
                    datatype
                        .constructors()
                        .flat_map(|built| cases(&light, built)),
                )
            };
            group.iter().map(of_type).collect()
        });
        *self = with(&defined);
    }
}

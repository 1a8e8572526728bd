//! Datatypes in SMT-LIB: their declarations, their symbols, and the laws that a query needs.

use rustc_hash::FxHashSet;

use super::{Functions, apply, call};
use crate::logic::{Atom, Cond, Constructor, Datatype, Node, Sort, Symbol, Term};

/// Declares every datatype in the table.
pub fn datatypes(functions: Functions) -> String {
    let field = |field: Symbol| format!(" ({field} {})", field.sort());
    let constructor = |built: Constructor| {
        let fields: String = built.selectors().map(field).collect();
        format!("({}{fields})", Symbol::Constructor(built))
    };
    let declaration = |datatype: Datatype| {
        let (sort, size) = (Sort::Data(datatype), Symbol::Size(datatype));
        let constructors: String = datatype.constructors().map(constructor).collect();
        let text = format!("(declare-datatypes (({sort} 0)) (({constructors})))\n");
        match functions {
            Functions::Applied => text + &format!("(declare-fun {size} ({sort}) Int)\n"),
            Functions::AsUnknowns => text,
        }
    };
    Datatype::all().map(declaration).collect()
}

/// The symbol on arguments that are written already.
pub fn application(symbol: Symbol, args: Vec<String>) -> String {
    // Z3 4.8.12 cannot read `(_ is C)` in the logic HORN, so a test rules out the other constructors.
    let builds = |tested: Constructor| {
        let other = |other: Constructor| {
            let fields = other.selectors().map(|field| call(field, args.clone()));
            let rebuilt = call(Symbol::Constructor(other), fields.collect());
            format!("(not (= {} {rebuilt}))", args[0])
        };
        let others = tested.datatype.constructors().filter(|c| *c != tested);
        apply("and", others.map(other).collect(), "true")
    };
    match symbol {
        Symbol::Tester(tested) => builds(tested),
        // SMT-LIB leaves `hd []` open, and an invariant may rest on the value that it has here.
        Symbol::Selector(built, _) if built.datatype.constructors().len() > 1 => {
            let (test, otherwise) = (builds(built), least_value(symbol.sort()));
            format!("(ite {test} {} {otherwise})", call(symbol, args))
        }
        _ => call(symbol, args),
    }
}

/// The text of [`Sort::sample`] of 0.
fn least_value(sort: Sort) -> String {
    let Some((built, _)) = sort.sample(0).as_constructed() else {
        return if sort == Sort::Bool { "false" } else { "0" }.into();
    };
    let fields = built.fields().iter().copied().map(least_value).collect();
    call(Symbol::Constructor(built), fields)
}

/// The definition of size, at each of the atoms whose datatype has its size taken anywhere.
pub fn size_laws(atoms: &[Atom]) -> Vec<Cond> {
    let measured = |atom: &Atom| match *atom.node() {
        Node::Apply(Symbol::Size(datatype), _) => Some(datatype),
        _ => None,
    };
    let measured: FxHashSet<Datatype> = atoms.iter().filter_map(measured).collect();
    let mut laws = Vec::new();
    for &atom in atoms.iter().filter(|atom| atom.is_unknown()) {
        let value = Term::from(atom);
        let datatype = value.datatype().filter(|own| measured.contains(own));
        for built in datatype.into_iter().flat_map(Datatype::constructors) {
            let unfolded = built.apply(&built.select(&value)).measure();
            let agree = Cond::equal(&value.measure(), &unfolded);
            laws.push(built.builds(&value).implies(agree));
            let ranges = unfolded.atoms().flat_map(Atom::range);
            laws.extend(ranges.map(|row| Cond::non_negative(&row)));
        }
    }
    laws
}

/// What the fields of a value are, if the atom is one of them.
pub fn field_laws(atom: Atom) -> Option<Cond> {
    let Node::Apply(Symbol::Selector(built, _), args) = &*atom.node() else {
        return None;
    };
    let test = built.builds(&args[0]);
    let whole = Cond::equal(&args[0], &built.apply(&built.select(&args[0])));
    let absent = Cond::equal(&atom.into(), &atom.sort().sample(0));
    Some(Cond::all([test.implies(whole), (!test).implies(absent)]))
}

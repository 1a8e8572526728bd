//! Datatypes in SMT-LIB: their declarations, their symbols, and the laws that a query needs.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::{Functions, call};
use crate::limits::with_stack;
use crate::logic::{Atom, Cond, Constructor, Datatype, Node, Sort, Symbol, Term, atoms_of};

/// Declares the datatypes and the defined functions that the atoms need.
pub fn declarations(atoms: impl IntoIterator<Item = Atom>, functions: Functions) -> String {
    let atoms = atoms_of(atoms);
    let field = |field: Symbol| format!(" ({field} {})", field.sort());
    let constructor = |built: Constructor| {
        let fields: String = built.selectors().map(field).collect();
        format!("({}{fields})", Symbol::Constructor(built))
    };
    let mut text = String::new();
    for group in Datatype::groups(atoms.iter().map(|atom| atom.sort())) {
        let (mut heads, mut bodies, mut sizes) = (String::new(), String::new(), String::new());
        for datatype in group {
            let (sort, size) = (Sort::Data(datatype), Symbol::Size(datatype));
            heads += &format!("({sort} 0)");
            bodies += &format!(
                "({})",
                String::from_iter(datatype.constructors().map(constructor))
            );
            if functions == Functions::Applied {
                sizes += &format!("(declare-fun {size} ({sort}) Int)\n");
            }
        }
        text += &format!("(declare-datatypes ({heads}) ({bodies}))\n{sizes}");
    }
    let called = atoms.into_iter().filter_map(Atom::as_call);
    for symbol in BTreeSet::from_iter(called.map(|call| Symbol::Defined(call.function))) {
        let params = Vec::from_iter(symbol.parameters().iter().map(Sort::to_string)).join(" ");
        text += &format!("(declare-fun {symbol} ({params}) {})\n", symbol.sort());
    }
    text
}

/// The symbol on arguments that are written already.
pub fn application(symbol: Symbol, args: Vec<String>) -> String {
    // Z3 4.8.12 cannot read `(_ is C)` in the logic HORN, so a test builds the value again.
    let builds = |tested: Constructor| {
        let fields = tested.selectors().map(|field| call(field, args.clone()));
        let rebuilt = call(Symbol::Constructor(tested), fields.collect());
        format!("(= {} {rebuilt})", args[0])
    };
    let test = |tested: Constructor| match only_rival(tested) {
        Some(constant) => format!("(not {})", builds(constant)),
        None => builds(tested),
    };
    match symbol {
        Symbol::Tester(tested) => test(tested),
        // SMT-LIB leaves `hd []` open, and an invariant may rest on the value that it has here.
        Symbol::Selector(built, _) if built.datatype.constructors().len() > 1 => {
            let (test, otherwise) = (test(built), least_value(symbol.sort()));
            format!("(ite {test} {} {otherwise})", call(symbol, args))
        }
        _ => call(symbol, args),
    }
}

/// The one other constructor of its datatype, if that has no fields.
fn only_rival(constructor: Constructor) -> Option<Constructor> {
    let mut others = constructor
        .datatype
        .constructors()
        .filter(|c| *c != constructor);
    others
        .next()
        .filter(|other| other.fields().is_empty() && others.next().is_none())
}

/// Whether the atom is a test that can be written only with selectors.
pub fn needs_selectors(node: &Node) -> bool {
    matches!(*node, Node::Apply(Symbol::Tester(c), _) if !c.fields().is_empty() && only_rival(c).is_none())
}

/// The text of [`Sort::least`].
fn least_value(sort: Sort) -> String {
    let Some(built) = sort.datatype().map(Datatype::least_constructor) else {
        return if sort == Sort::Bool { "false" } else { "0" }.into();
    };
    let field = |&field: &Sort| with_stack(|| least_value(field));
    call(
        Symbol::Constructor(built),
        built.fields().iter().map(field).collect(),
    )
}

/// The definition of size, at each of the atoms whose datatype has its size taken anywhere.
pub fn size_laws(atoms: &[Atom]) -> Vec<Cond> {
    let measured = |atom: &Atom| match *atom.node() {
        Node::Apply(Symbol::Size(datatype), _) => Some(datatype),
        _ => None,
    };
    let measured: FxHashSet<Datatype> = atoms.iter().filter_map(measured).collect();
    let is_measured = |value: &Term| {
        let own = value.datatype().map(Sort::Data);
        own.is_some_and(|own| measured.iter().any(|datatype| datatype.recurs_in(own)))
    };
    let unknowns = atoms.iter().filter(|atom| atom.is_unknown());
    let mut laws = Vec::new();
    for value in unknowns.map(|&atom| Term::from(atom)).filter(is_measured) {
        for built in value
            .datatype()
            .into_iter()
            .flat_map(Datatype::constructors)
        {
            let unfolded = built.apply(&built.select(&value)).measure();
            let agree = Cond::equal(&value.measure(), &unfolded);
            laws.push(built.builds(&value).implies(agree));
            let ranges = unfolded.atoms().flat_map(Atom::range);
            laws.extend(ranges.map(|row| Cond::non_negative(&row)));
        }
    }
    laws
}

/// What it means that a test holds or fails, if the atom is one that is written as an unknown.
pub fn test_laws(atom: Atom) -> Option<Cond> {
    let (_, value) = Cond::of(atom)
        .tested()
        .filter(|_| needs_selectors(&atom.node()))?;
    let constructors = value.datatype()?.constructors();
    let whole = |built: Constructor| Cond::equal(&value, &built.apply(&built.select(&value)));
    let (each, some): (Vec<_>, Vec<_>) = constructors
        .map(|built| (built.builds(&value), whole(built)))
        .map(|(test, whole)| (test.implies(whole), test))
        .unzip();
    Some(Cond::all(each.into_iter().chain([Cond::any(some)])))
}

/// What the fields of a value are, if the atom is one of them.
pub fn field_laws(atom: Atom) -> Option<Cond> {
    let Node::Apply(Symbol::Selector(built, _), args) = &*atom.node() else {
        return None;
    };
    let test = built.builds(&args[0]);
    let whole = Cond::equal(&args[0], &built.apply(&built.select(&args[0])));
    let absent = Cond::equal(&atom.into(), &atom.sort().least());
    Some(Cond::all([test.implies(whole), (!test).implies(absent)]))
}

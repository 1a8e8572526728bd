//! Terms and conditions as users read them, in the input language's syntax.

use dashu_int::IBig;
use egg::{Id, RecExpr};

use super::egraph::{Equalities, Math};
use super::{Atom, Cond, Constructor, Measure, Node, Notation, Sort, Symbol, Term};
use crate::model::TextValue;

/// Shared subterms are written out, so without a limit the text could double at each level.
const MOST_OPERATORS: u32 = 400;

/// How tightly a piece of text holds together.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Or,
    And,
    Compare,
    Cons,
    Sum,
    Product,
    Prefix,
    Atom,
}

struct Text(Level, String);

impl Text {
    fn at(self, least: Level) -> String {
        if self.0 < least {
            format!("({})", self.1)
        } else {
            self.1
        }
    }
}

pub struct Printer<'a> {
    name: &'a dyn Fn(Atom) -> String,
    operators_left: u32,
}

impl<'a> Printer<'a> {
    /// A printer that calls each variable what `name` does.
    pub fn new(name: &'a dyn Fn(Atom) -> String) -> Self {
        Self {
            name,
            operators_left: MOST_OPERATORS,
        }
    }

    /// The shortest form that egg finds, given the equations among `known`.
    pub fn term(&mut self, term: &Term, sort: Sort, known: &[Cond]) -> String {
        self.operators_left = MOST_OPERATORS;
        self.sorted(term, sort, known).1
    }

    pub fn cond(&mut self, cond: Cond) -> String {
        self.operators_left = MOST_OPERATORS;
        self.formula(cond).1
    }

    pub fn measure(&mut self, measure: &Measure) -> String {
        self.operators_left = MOST_OPERATORS;
        let mut texts = Vec::from_iter(
            measure
                .terms()
                .map(|term| self.sorted(term, Sort::Int, &[])),
        );
        if measure.is_absolute() {
            prefix("abs", texts.remove(0)).1
        } else if measure.others.is_empty() {
            texts.remove(0).1
        } else {
            format!(
                "max ({})",
                Vec::from_iter(texts.into_iter().map(|text| text.1)).join(", ")
            )
        }
    }

    fn sorted(&mut self, term: &Term, sort: Sort, known: &[Cond]) -> Text {
        match sort {
            Sort::Bool => self.formula(Cond::holds(term)),
            _ => match term.as_atom() {
                Some(var) if var.is_var() && known.is_empty() => {
                    Text(Level::Atom, (self.name)(var))
                }
                _ => {
                    let expr = Equalities::new(known).shortest(term);
                    self.expr(&expr, expr.root(), sort)
                }
            },
        }
    }

    fn exhausted(&mut self) -> bool {
        self.operators_left = self.operators_left.saturating_sub(1);
        self.operators_left == 0
    }

    fn expr(&mut self, expr: &RecExpr<Math>, id: Id, sort: Sort) -> Text {
        if self.exhausted() {
            return Text(Level::Atom, "…".into());
        }
        let mut infix = |[a, b]: &[Id; 2], operator: &str, level: Level, right: Level| {
            let (a, b) = (
                self.expr(expr, *a, Sort::Int),
                self.expr(expr, *b, Sort::Int),
            );
            Text(level, format!("{} {operator} {}", a.at(level), b.at(right)))
        };
        match &expr[id] {
            Math::Number(n) if sort == Sort::Bool => Text(Level::Atom, n.is_one().to_string()),
            Math::Sub([_, truth]) if sort == Sort::Bool => {
                prefix("not", self.expr(expr, *truth, sort))
            }
            Math::Add(ids) => infix(ids, "+", Level::Sum, Level::Product),
            Math::Sub(ids) => infix(ids, "-", Level::Sum, Level::Product),
            Math::Mul(ids) => infix(ids, "*", Level::Product, Level::Prefix),
            Math::Div(ids) => infix(ids, "/", Level::Product, Level::Prefix),
            Math::Mod(ids) => infix(ids, "mod", Level::Product, Level::Prefix),
            Math::Apply(Symbol::Constructor(built), ids)
                if built.datatype.notation() == Notation::String =>
            {
                let Math::Number(number) = &expr[ids[0]] else {
                    return Text(Level::Atom, "…".into());
                };
                let text = built
                    .apply(&[number.clone().into()])
                    .as_string()
                    .unwrap_or_default();
                Text(Level::Atom, TextValue::String(text).to_string())
            }
            Math::Apply(symbol, ids) => {
                let sorts = symbol.parameters();
                let args = ids
                    .iter()
                    .zip(&*sorts)
                    .map(|(&id, &sort)| self.expr(expr, id, sort));
                application(*symbol, args.collect())
            }
            Math::Neg(a) => Text(
                Level::Product,
                format!("-{}", self.expr(expr, *a, sort).at(Level::Prefix)),
            ),
            Math::Number(n) => Text(
                if *n < IBig::ZERO {
                    Level::Product
                } else {
                    Level::Atom
                },
                n.to_string(),
            ),
            Math::Leaf(atom) => self.leaf(Atom(*atom)),
        }
    }

    fn leaf(&mut self, atom: Atom) -> Text {
        match &*atom.node() {
            Node::Var(..) => Text(Level::Atom, (self.name)(atom)),
            Node::Group(term) => self.sorted(term, Sort::Int, &[]),
            Node::Apply(symbol, args) if atom.is_unknown() => self.applied(*symbol, args),
            _ => self.formula(Cond::of(atom)),
        }
    }

    fn applied(&mut self, symbol: Symbol, args: &[Term]) -> Text {
        let sorts = symbol.parameters();
        let args = args
            .iter()
            .zip(&*sorts)
            .map(|(arg, &sort)| self.sorted(arg, sort, &[]));
        application(symbol, args.collect())
    }

    fn formula(&mut self, cond: Cond) -> Text {
        if self.exhausted() {
            return Text(Level::Atom, "…".into());
        }
        let negated = cond.is_negated();
        match &*cond.atom().node() {
            Node::True => Text(Level::Atom, (!negated).to_string()),
            Node::AtLeast(form, bound) if negated => self.comparison(form, bound, ["<", ">"]),
            Node::AtLeast(form, bound) => self.comparison(form, bound, [">=", "<="]),
            Node::Equals(form, value) => {
                self.comparison(form, value, [if negated { "<>" } else { "=" }; 2])
            }
            Node::And(conds) => {
                let (level, operator) = if negated {
                    (Level::Or, " || ")
                } else {
                    (Level::And, " && ")
                };
                let parts = conds
                    .iter()
                    .map(|c| self.formula(c.negate_if(negated)).at(Level::And));
                Text(level, parts.collect::<Vec<_>>().join(operator))
            }
            Node::Apply(Symbol::Equal(datatype), sides) => {
                self.equation([&sides[0], &sides[1]], Sort::Data(*datatype), negated)
            }
            Node::Apply(Symbol::Tester(tested), args) => self.test(*tested, &args[0], negated),
            _ if negated => prefix("not", self.leaf(cond.atom())),
            _ => self.leaf(cond.atom()),
        }
    }

    fn equation(&mut self, sides: [&Term; 2], sort: Sort, negated: bool) -> Text {
        let [a, b] = sides.map(|side| self.sorted(side, sort, &[]).at(Level::Cons));
        let operator = if negated { "<>" } else { "=" };
        Text(Level::Compare, format!("{a} {operator} {b}"))
    }

    /// A test reads best as a comparison with a constant, such as `l <> []`.
    fn test(&mut self, tested: Constructor, value: &Term, negated: bool) -> Text {
        let (sort, cond) = (Sort::Data(tested.datatype), tested.builds(value));
        for (cond, negated) in [(cond, negated), (!cond, !negated)] {
            if let Some((constant, _)) = cond.as_test().filter(|test| test.0.fields().is_empty()) {
                return self.equation([value, &constant.least()], sort, negated);
            }
        }
        let Notation::Variant(names) = tested.datatype.notation() else {
            return Text(Level::Atom, "…".into());
        };
        let (value, name) = (
            self.sorted(value, sort, &[]),
            &names[tested.number as usize],
        );
        let verb = if negated { "is not" } else { "is" };
        Text(
            Level::Compare,
            format!("{} {verb} {name}", value.at(Level::Cons)),
        )
    }

    /// Writes `form OP constant` with one atom on the left: if it can, a variable that is in no other.
    fn comparison(
        &mut self,
        form: &Term,
        constant: &IBig,
        [operator, mirrored]: [&str; 2],
    ) -> Text {
        let alone = |(atom, _): &&(Atom, IBig)| {
            atom.is_var()
                && form
                    .atoms()
                    .all(|other| other == *atom || !other.vars().contains(atom))
        };
        // A long sum is best read as what a call comes to.
        let is_call =
            |(atom, _): &&(Atom, IBig)| form.parts().len() > 2 && atom.as_call().is_some();
        let parts = || form.parts().iter();
        let first = parts()
            .rfind(is_call)
            .or(parts().find(alone))
            .or(parts().next());
        let first = Term::new(IBig::ZERO, first.into_iter().cloned().collect());
        let rest = (&first - form).with_offset(constant.clone());
        let flip = first.parts().iter().any(|part| part.1 < IBig::ZERO);
        let (first, rest, operator) = if flip {
            (-&first, -&rest, mirrored)
        } else {
            (first, rest, operator)
        };
        let (rest, operator) = match operator {
            "<=" if rest.parts().len() == 1 && *rest.offset() == IBig::NEG_ONE => {
                (&rest + &1.into(), "<")
            }
            ">=" if rest.offset().is_one() => (&rest - &1.into(), ">"),
            ">" if *rest.offset() == IBig::NEG_ONE => (&rest + &1.into(), ">="),
            "<" if rest.offset().is_one() => (&rest - &1.into(), "<="),
            _ => (rest, operator),
        };
        let sort = first.as_atom().map_or(Sort::Int, Atom::sort);
        let is_boolean = rest.parts().len() == 1 && Term::from(Cond::holds(&rest)) == rest;
        let sort = if sort == Sort::Bool && !is_boolean {
            Sort::Int
        } else {
            sort
        };
        let [first, rest] = [first, rest].map(|side| self.sorted(&side, sort, &[]).at(Level::Cons));
        Text(Level::Compare, format!("{first} {operator} {rest}"))
    }
}

fn application(symbol: Symbol, mut args: Vec<Text>) -> Text {
    match symbol {
        Symbol::Constructor(built) => construction(built, args),
        Symbol::Selector(built, at) => selection(built, at as usize, args.remove(0)),
        Symbol::Size(datatype) if datatype.notation() == Notation::List => {
            prefix("length", args.remove(0))
        }
        Symbol::Size(_) => prefix("size", args.remove(0)),
        Symbol::Tester(_) | Symbol::Equal(_) => Text(Level::Atom, "…".into()),
        Symbol::Defined(function) => {
            let name = Text(Level::Atom, function.heading().name.clone());
            args.into_iter()
                .fold(name, |so_far, arg| prefix(&so_far.1, arg))
        }
    }
}

fn construction(built: Constructor, mut fields: Vec<Text>) -> Text {
    let tuple = |parts: Vec<Text>| {
        let parts: Vec<String> = parts.into_iter().map(|part| part.1).collect();
        Text(Level::Atom, format!("({})", parts.join(", ")))
    };
    match built.datatype.notation() {
        Notation::List => match <[Text; 2]>::try_from(fields) {
            Ok([head, tail]) => Text(
                Level::Cons,
                format!("{} :: {}", head.at(Level::Sum), tail.1),
            ),
            Err(_) => Text(Level::Atom, "[]".into()),
        },
        Notation::Variant(names) => {
            let name = &names[built.number as usize];
            match fields.len() {
                0 => Text(Level::Atom, name.clone()),
                1 => prefix(name, fields.remove(0)),
                _ => prefix(name, tuple(fields)),
            }
        }
        Notation::Record(names) => {
            let fields = names.iter().zip(fields);
            let fields: Vec<_> = fields
                .map(|(name, field)| format!("{name} = {}", field.1))
                .collect();
            Text(Level::Atom, format!("{{ {} }}", fields.join("; ")))
        }
        Notation::Tuple | Notation::String => tuple(fields),
    }
}

fn selection(built: Constructor, at: usize, value: Text) -> Text {
    match built.datatype.notation() {
        Notation::List => prefix(["hd", "tl"][at], value),
        Notation::Tuple if built.fields().len() == 2 => prefix(["fst", "snd"][at], value),
        _ => Text(
            Level::Atom,
            format!("{}.{}", value.at(Level::Atom), built.field_name(at)),
        ),
    }
}

impl Constructor {
    /// What comes after the dot to name a field: `low`, `Some`, `Node.2` or just `2`.
    pub fn field_name(self, at: usize) -> String {
        let (number, place) = (self.number as usize, at + 1);
        match self.datatype.notation() {
            Notation::Record(names) => names[at].clone(),
            Notation::Variant(names) if self.fields().len() == 1 => names[number].clone(),
            Notation::Variant(names) => format!("{}.{place}", names[number]),
            Notation::List | Notation::Tuple | Notation::String => place.to_string(),
        }
    }
}

fn prefix(operator: &str, operand: Text) -> Text {
    Text(
        Level::Prefix,
        format!("{operator} {}", operand.at(Level::Atom)),
    )
}

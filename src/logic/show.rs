//! Terms and conditions as users read them, in the input language's syntax.

use dashu_int::IBig;
use egg::{Id, RecExpr};

use super::egraph::{Equalities, Math};
use super::{Atom, Cond, Definition, Node, Sort, Symbol, Term};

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
            Node::Apply(symbol @ (Symbol::Tester(_) | Symbol::Equal(_)), args) => {
                // Only lists are tested, and only for `::`, which reads best as a comparison with `[]`.
                let (sort, is_test) = (symbol.parameters()[0], args.len() == 1);
                let other = args.get(1).cloned().unwrap_or_else(|| sort.sample(0));
                let [a, b] =
                    [&args[0], &other].map(|side| self.sorted(side, sort, &[]).at(Level::Cons));
                Text(
                    Level::Compare,
                    format!("{a} {} {b}", if negated == is_test { "=" } else { "<>" }),
                )
            }
            _ if negated => prefix("not", self.leaf(cond.atom())),
            _ => self.leaf(cond.atom()),
        }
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
        let first = form.parts().iter().find(alone).or(form.parts().first());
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
    let (datatype, field) = match symbol {
        Symbol::Constructor(built) => (built.datatype, None),
        Symbol::Selector(built, at) => (built.datatype, Some(at as usize)),
        Symbol::Size(_) => return prefix("length", args.remove(0)),
        Symbol::Tester(_) | Symbol::Equal(_) => return Text(Level::Atom, "…".into()),
    };
    match (datatype.definition(), field) {
        (Definition::List(_), Some(at)) => prefix(["hd", "tl"][at], args.remove(0)),
        (Definition::List(_), None) => match <[Text; 2]>::try_from(args) {
            Ok([head, tail]) => Text(
                Level::Cons,
                format!("{} :: {}", head.at(Level::Sum), tail.1),
            ),
            Err(_) => Text(Level::Atom, "[]".into()),
        },
        (Definition::Tuple(parts), Some(at)) if parts.len() == 2 => {
            prefix(["fst", "snd"][at], args.remove(0))
        }
        (Definition::Tuple(_), Some(at)) => Text(
            Level::Atom,
            format!("{}.{}", args.remove(0).at(Level::Atom), at + 1),
        ),
        (Definition::Tuple(_), None) => {
            let parts: Vec<String> = args.into_iter().map(|part| part.1).collect();
            Text(Level::Atom, format!("({})", parts.join(", ")))
        }
    }
}

fn prefix(operator: &str, operand: Text) -> Text {
    Text(
        Level::Prefix,
        format!("{operator} {}", operand.at(Level::Atom)),
    )
}

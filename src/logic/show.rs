//! Terms and conditions as users read them, in the input language's syntax.

use dashu_int::IBig;
use egg::{Id, RecExpr};

use super::egraph::{Equalities, Math};
use super::{Atom, Cond, Node, Sort, Term};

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
            Sort::List if *term == Term::default() => Text(Level::Atom, "[]".into()),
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
            Math::Add(ids) => infix(ids, "+", Level::Sum, Level::Product),
            Math::Sub(ids) => infix(ids, "-", Level::Sum, Level::Product),
            Math::Mul(ids) => infix(ids, "*", Level::Product, Level::Prefix),
            Math::Div(ids) => infix(ids, "/", Level::Product, Level::Prefix),
            Math::Mod(ids) => infix(ids, "mod", Level::Product, Level::Prefix),
            Math::Cons([head, tail]) => {
                let head = self.expr(expr, *head, Sort::Int).at(Level::Sum);
                Text(
                    Level::Cons,
                    format!("{head} :: {}", self.expr(expr, *tail, Sort::List).1),
                )
            }
            Math::Neg(a) => Text(
                Level::Product,
                format!("-{}", self.expr(expr, *a, sort).at(Level::Prefix)),
            ),
            Math::Head(list) => prefix("hd", self.expr(expr, *list, Sort::List)),
            Math::Tail(list) => prefix("tl", self.expr(expr, *list, Sort::List)),
            Math::Number(n) if n.is_zero() && sort == Sort::List => Text(Level::Atom, "[]".into()),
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
            Node::Head(list, _) => prefix("hd", self.sorted(list, Sort::List, &[])),
            _ => self.formula(Cond::of(atom)),
        }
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

fn prefix(operator: &str, operand: Text) -> Text {
    Text(
        Level::Prefix,
        format!("{operator} {}", operand.at(Level::Atom)),
    )
}

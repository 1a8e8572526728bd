//! From the draft to the core: one copy of each polymorphic value for each type at which it is used.
//!
//! Copies can double at each `let`. So the terms are first written with one shared copy of each
//! value, and that stands if copying takes much more work than it did.

use dashu_int::IBig;
use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::ground::{Ground, Grounds};
use super::instances::Instances;
use super::limits::with_stack;
use super::lower::{Draft, Scheme};
use super::unify::Ty;
use super::{Arm, Expr, ExprId, Pattern, Type, VarId};

/// Copying may take this many times the work of sharing, and [`SPARE_STEPS`] more.
const GROWTH: usize = 4;
const SPARE_STEPS: usize = 200_000;

/// Terms in which no expression or binder is used twice.
#[derive(Default)]
pub struct Core {
    pub exprs: Vec<Expr>,
    pub variables: Vec<String>,
    pub free: Vec<VarId>,
    pub terms: Vec<ExprId>,
    /// The expression of the draft that each one is a copy of.
    pub origins: Vec<ExprId>,
    /// The type of each `[]`, variant and record, and of the operands of each of OCaml's comparisons.
    pub typed: Vec<(ExprId, Ground)>,
}

/// `graph_size` is that of the draft's types.
pub fn specialise(
    draft: &Draft,
    free: &[VarId],
    terms: &[ExprId],
    graph_size: usize,
    instances: &mut Instances,
) -> Core {
    let grounds = &mut instances.grounds;
    let shared = Copier::new(draft, grounds, None).run(free, terms);
    let (mut core, steps) = shared.expect("sharing has no budget");
    if !draft.schemes.is_empty() {
        let budget = grounds.steps + GROWTH * (steps + graph_size) + SPARE_STEPS;
        if let Some((copied, _)) = Copier::new(draft, grounds, Some(budget)).run(free, terms) {
            core = copied;
        }
    }
    for &(id, ground) in &core.typed {
        match (
            &mut core.exprs[id.0 as usize],
            instances.crossing(ground).ok(),
        ) {
            (Expr::Nil(ty), found) => *ty = found,
            (
                Expr::Variant { instance, .. } | Expr::Record { instance, .. },
                Some(Type::Data(id)),
            ) => *instance = Some(id),
            _ => {}
        }
    }
    core
}

/// The variables of the core that some of the draft's become.
type Renaming = FxHashMap<VarId, VarId>;

/// The copies that a polymorphic `let` needs, by the meanings of its type variables.
type Requests = IndexMap<Vec<(Ty, Ground)>, Renaming>;

/// Each method gives `None` once the budget is spent.
struct Copier<'a, 'g> {
    draft: &'a Draft,
    grounds: &'a mut Grounds<'g>,
    core: Core,
    /// For each of the draft's variables, its copy that is in scope.
    renamed: Vec<VarId>,
    requests: FxHashMap<Scheme, Requests>,
    steps: usize,
    /// For the steps here and in `grounds`. Without one, each value is shared between its uses.
    budget: Option<usize>,
}

impl<'a, 'g> Copier<'a, 'g> {
    fn new(draft: &'a Draft, grounds: &'a mut Grounds<'g>, budget: Option<usize>) -> Self {
        grounds.reset(budget.map_or(Ground::VARYING, |_| Ground::UNIT));
        Copier {
            draft,
            grounds,
            core: Core::default(),
            renamed: vec![VarId(0); draft.variables.len()],
            requests: FxHashMap::default(),
            steps: 0,
            budget,
        }
    }

    /// The core, and the steps that it took.
    fn run(mut self, free: &[VarId], terms: &[ExprId]) -> Option<(Core, usize)> {
        let mut renaming = Renaming::default();
        self.core.free = free
            .iter()
            .map(|&var| self.bind(var, &mut renaming))
            .collect();
        self.core.terms = self.all(terms)?;
        Some((self.core, self.steps))
    }

    /// The copy of a variable that `renaming` has, or a new one.
    fn rename(&mut self, var: VarId, renaming: &mut Renaming) -> VarId {
        *renaming.entry(var).or_insert_with(|| {
            let name = &self.draft.variables[var.0 as usize];
            self.steps += 1 + name.len() / 16;
            self.core.variables.push(name.clone());
            VarId(self.core.variables.len() as u32 - 1)
        })
    }

    fn bind(&mut self, var: VarId, renaming: &mut Renaming) -> VarId {
        let copy = self.rename(var, renaming);
        self.renamed[var.0 as usize] = copy;
        copy
    }

    fn all(&mut self, ids: &[ExprId]) -> Option<Vec<ExprId>> {
        ids.iter().map(|&id| self.expr(id)).collect()
    }

    fn optional(&mut self, id: Option<ExprId>) -> Option<Option<ExprId>> {
        id.map_or(Some(None), |id| self.expr(id).map(Some))
    }

    fn expr(&mut self, id: ExprId) -> Option<ExprId> {
        self.steps += 1;
        if self
            .budget
            .is_some_and(|budget| self.steps + self.grounds.steps > budget)
        {
            return None;
        }
        with_stack(|| match self.draft.schemes.get(&id) {
            Some(&scheme) => self.polymorphic_let(id, scheme),
            None => self.form(id).map(|expr| self.add(id, expr)),
        })
    }

    fn add(&mut self, origin: ExprId, expr: Expr) -> ExprId {
        let id = ExprId(self.core.exprs.len() as u32);
        self.core.exprs.push(expr);
        self.core.origins.push(origin);
        if let Some(&ty) = self.draft.types.get(&origin) {
            self.core.typed.push((id, self.grounds.of(ty)));
        }
        id
    }

    fn form(&mut self, id: ExprId) -> Option<Expr> {
        let fresh = &mut Renaming::default();
        Some(match &self.draft.exprs[id.0 as usize] {
            leaf @ (Expr::Unit | Expr::Bool(_) | Expr::Nil(_) | Expr::Diverge) => leaf.clone(),
            Expr::Int(n) => Expr::Int(self.integer(n)),
            Expr::String(text) => Expr::String(self.string(text)),
            Expr::Var(var) => Expr::Var(self.mention(id, *var)),
            &Expr::Variant {
                constructor,
                argument,
                ..
            } => Expr::Variant {
                constructor,
                instance: None,
                argument: self.optional(argument)?,
            },
            Expr::Record {
                declaration,
                fields,
                ..
            } => Expr::Record {
                declaration: *declaration,
                instance: None,
                fields: self.all(fields)?,
            },
            Expr::Fun { name, param, body } => Expr::Fun {
                name: name.map(|name| self.bind(name, fresh)),
                param: self.pattern(param, fresh),
                body: self.expr(*body)?,
            },
            Expr::Let(..) | Expr::Recursive(..) => self.definition(id, fresh, None)?,
            Expr::If(test, yes, no) => {
                Expr::If(self.expr(*test)?, self.expr(*yes)?, self.expr(*no)?)
            }
            Expr::Match(subject, arms) => Expr::Match(
                self.expr(*subject)?,
                arms.iter()
                    .map(|arm| self.arm(arm))
                    .collect::<Option<_>>()?,
            ),
            Expr::Tuple(parts) => Expr::Tuple(self.all(parts)?),
            Expr::Unary(op, operand) => Expr::Unary(*op, self.expr(*operand)?),
            Expr::Binary(op, left, right) => {
                Expr::Binary(*op, self.expr(*left)?, self.expr(*right)?)
            }
            Expr::Exception(var, argument) => {
                Expr::Exception(self.renamed[var.0 as usize], self.expr(*argument)?)
            }
            Expr::Try(body, var, handler) => Expr::Try(
                self.expr(*body)?,
                self.bind(*var, fresh),
                self.expr(*handler)?,
            ),
        })
    }

    fn integer(&mut self, n: &IBig) -> IBig {
        self.steps += n.as_sign_words().1.len() / 2;
        n.clone()
    }

    fn string(&mut self, text: &str) -> String {
        self.steps += text.len() / 16;
        text.to_owned()
    }

    fn arm(&mut self, arm: &Arm) -> Option<Arm> {
        Some(Arm {
            pattern: self.pattern(&arm.pattern, &mut Renaming::default()),
            guard: self.optional(arm.guard)?,
            body: self.expr(arm.body)?,
        })
    }

    /// A use of a polymorphic variable asks its `let` for a copy.
    fn mention(&mut self, id: ExprId, var: VarId) -> VarId {
        let Some((scheme, variables)) = self.draft.uses.get(&id) else {
            return self.renamed[var.0 as usize];
        };
        let variables = if self.budget.is_some() {
            &variables[..]
        } else {
            &[]
        };
        let key = variables
            .iter()
            .map(|&(variable, ty)| (variable, self.grounds.of(ty)))
            .collect();
        let mut requests = self.requests.remove(scheme).unwrap_or_default();
        let copy = self.rename(var, requests.entry(key).or_default());
        self.requests.insert(*scheme, requests);
        copy
    }

    /// The body goes first, since it says which copies are needed.
    fn polymorphic_let(&mut self, id: ExprId, scheme: Scheme) -> Option<ExprId> {
        let (Expr::Let(_, _, body) | Expr::Recursive(_, body)) = self.draft.exprs[id.0 as usize]
        else {
            unreachable!("only a `let` has a scheme");
        };
        let mut whole = self.expr(body)?;
        let mut requests = self.requests.remove(&scheme).unwrap_or_default();
        // An unused value of the term's own stays, since it may mention a free variable.
        if requests.is_empty() && !scheme.is_in_prelude {
            requests.insert(Vec::new(), Renaming::default());
        }
        for (meanings, mut renaming) in requests.into_iter().rev() {
            self.grounds.assign(&meanings);
            let definition = self.definition(id, &mut renaming, Some(whole))?;
            self.grounds.unassign(&meanings);
            whole = self.add(id, definition);
        }
        Some(whole)
    }

    /// A `let` or a `let rec`, around the body given or a copy of its own.
    fn definition(
        &mut self,
        id: ExprId,
        renaming: &mut Renaming,
        given: Option<ExprId>,
    ) -> Option<Expr> {
        Some(match &self.draft.exprs[id.0 as usize] {
            Expr::Let(pattern, value, body) => {
                let (value, pattern) = (self.expr(*value)?, self.pattern(pattern, renaming));
                Expr::Let(pattern, value, given.or_else(|| self.expr(*body))?)
            }
            Expr::Recursive(functions, body) => {
                let names: Vec<_> = functions
                    .iter()
                    .map(|(name, _)| self.bind(*name, renaming))
                    .collect();
                let values: Vec<_> = functions.iter().map(|(_, value)| *value).collect();
                let functions = names.into_iter().zip(self.all(&values)?).collect();
                Expr::Recursive(functions, given.or_else(|| self.expr(*body))?)
            }
            _ => unreachable!("the expression is a `let`"),
        })
    }

    fn pattern(&mut self, pattern: &Pattern, renaming: &mut Renaming) -> Pattern {
        self.steps += 1;
        let mut copy = |part: &Pattern| with_stack(|| self.pattern(part, renaming));
        match pattern {
            Pattern::Ignore | Pattern::Bool(_) | Pattern::Nil => pattern.clone(),
            Pattern::Int(n) => Pattern::Int(self.integer(n)),
            Pattern::String(text) => Pattern::String(self.string(text)),
            Pattern::Var(var) => Pattern::Var(self.bind(*var, renaming)),
            Pattern::Tuple(parts) => Pattern::Tuple(parts.iter().map(copy).collect()),
            Pattern::Or(parts) => Pattern::Or(parts.iter().map(copy).collect()),
            Pattern::Cons(parts) => Pattern::Cons(parts.each_ref().map(copy).into()),
            Pattern::Variant(id, part) => {
                Pattern::Variant(*id, part.as_ref().map(|part| copy(part).into()))
            }
            Pattern::Content(part) => Pattern::Content(copy(part).into()),
            Pattern::As(part, var) => Pattern::As(copy(part).into(), self.bind(*var, renaming)),
            Pattern::Exception(var, part) => {
                let part = copy(part);
                Pattern::Exception(self.renamed[var.0 as usize], part.into())
            }
        }
    }
}

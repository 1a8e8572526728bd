//! Contexts: text with a hole, read around the terms of a program.

use super::error::quote;
use super::lower::Lowering;
use super::parser::Parsed;
use super::surface::NodeId;
use super::unify::Ty;
use super::written::Name;
use super::{Dialect, Error, Expr, ExprId, Pattern, Program, Source, Type, VarId, print};

/// The hole, which a context's text holds once.
pub const HOLE: &str = "[.]";

/// A context with either term in its hole. Its one free variable is `err`.
pub struct Plugged {
    program: Program,
    hole: ExprId,
    terms: Vec<ExprId>,
}

/// What the hole asks of the code around it.
pub(super) struct Hole<'s> {
    pub ty: &'s Type,
    /// The terms' free variables, by the names that the context gives them.
    pub captures: Vec<(&'s str, VarId, &'s Type)>,
    /// An expression that is set aside to be replaced by a term.
    pub place: ExprId,
}

impl Plugged {
    /// Checks the context's types against the boundary. The terms are not read again.
    pub fn new(terms: &Program, context: &str) -> Result<Self, Error> {
        let source = Source::new("context".into(), context.into(), Dialect::Hosc);
        let names = print::captured_names(terms);
        let input = Parsed::with_hole(&source)?;
        let mut lowering = Lowering::new(&input);
        lowering.exprs = terms.exprs.clone();
        lowering.variables = terms.variables.clone();
        let hole = lowering.add(Expr::Diverge);
        let captures = names.iter().zip(&terms.free);
        lowering.hole = Some(Hole {
            ty: &terms.ty,
            captures: captures
                .filter_map(|(name, (var, ty))| Some((name.as_deref()?, *var, ty)))
                .collect(),
            place: hole,
        });
        Ok(Self {
            program: lowering.closed(Ty::UNIT)?,
            hole,
            terms: terms.terms.clone(),
        })
    }

    /// The closed program, with the term of this index in the hole.
    pub fn with(&mut self, term: usize) -> &Program {
        self.program.exprs[self.hole.0 as usize] = self.program.expr(self.terms[term]).clone();
        &self.program
    }
}

impl<'s> Lowering<'_, 's> {
    /// Binds each free variable of the terms to the context's variable of that name.
    pub(super) fn fill(
        &mut self,
        hole: Hole<'s>,
        node: NodeId,
        expected: Ty,
    ) -> Result<ExprId, Error> {
        let mut expr = hole.place;
        for (name, var, ty) in hole.captures {
            let (given, found) = self.look_up(Name::Variable(name)).ok_or_else(|| {
                let cause = format!("{} is not defined around the hole", quote(name));
                self.place(node).error(cause)
            })?;
            let declared = self.import(ty);
            self.expect(node, found, declared);
            let given = self.add(Expr::Var(given));
            expr = self.add(Expr::Let(Pattern::Var(var), given, expr));
        }
        let ty = self.import(hole.ty);
        self.expect(node, ty, expected);
        Ok(expr)
    }
}

/// The text of the closed program, with the term of this index in the hole.
pub fn plug_text(terms: &Program, term: usize, context: &str) -> String {
    let Some((before, after)) = context.split_once(HOLE) else {
        return format!("{context}\n");
    };
    let line = before.rsplit('\n').next().unwrap_or_default();
    let margin = format!("\n{}", " ".repeat(line.len() - line.trim_start().len()));
    let text = print::term(terms, term).replace('\n', &format!("{margin}  "));
    // Alone, a term may not determine its type.
    format!(
        "{before}({margin}  {text}{margin}  : {:#}){after}\n",
        terms.ty
    )
}

//! Contexts: text with a hole, read around the terms of a program.

use rustc_hash::{FxHashMap, FxHashSet};

use super::elaborate::{declare, err_type};
use super::error::quote;
use super::infer::Inference;
use super::lexer::{Lexeme, Token, tokenize};
use super::limits::with_stack;
use super::lower::Lowering;
use super::parser::Parsed;
use super::read::runs_as_released;
use super::surface::NodeId;
use super::term::{Language, Spelling};
use super::unify::Ty;
use super::written::Name;
use super::{
    Declaration, DeclarationId, Dialect, Error, Expr, ExprId, Pattern, Program, Source, Type,
    VarId, print,
};

/// The hole, which a context's text holds once.
pub const HOLE: &str = "[.]";

/// A context with either term in its hole. Its one free variable is `err`. It is only for running:
/// the context's own lists, variants and records have no types.
pub struct Plugged {
    program: Program,
    hole: ExprId,
    terms: Vec<ExprId>,
}

/// What the hole asks of the code around it.
pub(super) struct Hole<'s> {
    ty: Ty,
    /// The terms' free variables, by the names that the context gives them.
    captures: Vec<(&'s str, VarId, Ty)>,
    /// An expression that is set aside to be replaced by a term.
    place: ExprId,
}

fn source(name: &str, text: String) -> Source {
    Source::new(name.into(), text, Dialect::Hosc)
}

impl Plugged {
    /// Checks the context's types against the boundary. The terms are not read again.
    ///
    /// The context may use the terms' declarations and the prelude. In it, each of
    /// [`print::captured_names`] is a variable, even one that is otherwise a keyword or a constructor.
    pub fn new(terms: &Program, context: &str) -> Result<Self, Error> {
        let header = source(
            "declarations",
            format!("{};; ()", terms.spelling.declarations),
        );
        let header = Parsed::adjusted(&header, Language::Current, |_| ())?;
        let (context, names) = (
            source("context", context.into()),
            print::captured_names(terms),
        );
        let captured: FxHashSet<&str> = names.iter().flatten().map(String::as_str).collect();
        let input = Parsed::adjusted(&context, Language::Current, |(start, token, end)| {
            let text = &context.text[*start..*end];
            if *token == Token::Hole || captured.contains(text) {
                *token = Token::Name(text);
            }
        })?;

        let mut lowering = Lowering::new(&input, terms.semantics);
        declare(&mut lowering, &[&header])?;
        lowering.is_context = true;
        lowering.import_module(terms);
        declare(&mut lowering, &[&input])?;
        lowering.draft.exprs = terms.exprs.clone();
        lowering.draft.variables = terms.variables.clone();
        let (hole, ty) = (
            lowering.add(Expr::Diverge),
            lowering.import(terms, &terms.ty),
        );
        let captures = names.iter().zip(&terms.free);
        let captures = captures
            .filter_map(|(name, (var, ty))| {
                Some((name.as_deref()?, *var, lowering.import(terms, ty)))
            })
            .collect();
        lowering.hole = Some(Hole {
            ty,
            captures,
            place: hole,
        });
        let (err, _) = lowering.bind_err();
        let whole = lowering.check(input.file.left, Ty::UNIT)?;
        let whole = lowering.under_prelude(whole);
        lowering.inference.finish()?;
        let mut declarations = lowering.inference.declared.declarations();
        declarations[..terms.declarations.len()].clone_from_slice(&terms.declarations);
        let program = Program {
            exn: terms.exn,
            has_exceptions: terms.has_exceptions,
            is_module: false,
            abstract_types: terms.abstract_types.clone(),
            needs_callcc: None,
            needs_any_references: None,
            exprs: lowering.draft.exprs,
            variables: lowering.draft.variables,
            declarations,
            instances: terms.instances.clone(),
            free: vec![(err, err_type())],
            terms: vec![whole],
            ty: Type::Unit,
            has_type_variables: false,
            warnings: Vec::new(),
            dialect: Dialect::Hosc,
            semantics: terms.semantics,
            may_differ_in_ocaml: false,
            interface: None,
            spelling: Spelling {
                type_names: lowering.inference.declared.names(),
                arguments: terms.spelling.arguments.clone(),
                abstract_types: terms.spelling.abstract_types.clone(),
                ..Spelling::default()
            },
        };
        Ok(Self {
            program,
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
    /// If the terms are modules, gives their types the same numbers here. All but the signature's are
    /// hidden from the context.
    fn import_module(&mut self, terms: &'s Program) {
        let (&Type::Data(instance), true) = (&terms.ty, terms.is_module) else {
            return;
        };
        let (signature, spelling) = (terms.instance(instance), &terms.spelling);
        let abstracts: FxHashMap<_, _> = spelling
            .abstract_types
            .iter()
            .map(|it| (it.0, it.1.len()))
            .collect();
        let first = self.inference.declared.names().len();
        for (at, name) in spelling.type_names.iter().enumerate().skip(first) {
            let id = DeclarationId(at as u32);
            let values = match terms.declaration(id) {
                Declaration::Record(names) if id == signature.declaration => {
                    let types = signature.parts.iter().map(|ty| self.import(terms, ty));
                    Some(Vec::from_iter(names.iter().map(String::as_str).zip(types)))
                }
                _ => None,
            };
            let Inference {
                graph, declared, ..
            } = &mut self.inference;
            match values {
                Some(values) => {
                    declared.add_signature(graph, values, abstracts.keys().copied().collect())
                }
                None => {
                    declared.add_abstract(graph, name, abstracts.get(&id).copied().unwrap_or(0))
                }
            };
        }
    }

    fn import(&mut self, terms: &Program, ty: &Type) -> Ty {
        let (head, parts) = terms.split(ty);
        let parts: Vec<_> = parts
            .into_iter()
            .map(|part| with_stack(|| self.import(terms, part)))
            .collect();
        self.compound(head, &parts)
    }

    /// Binds each free variable of the terms to the context's variable of that name.
    pub(super) fn fill(
        &mut self,
        hole: Hole<'s>,
        node: NodeId,
        expected: Ty,
    ) -> Result<ExprId, Error> {
        let mut expr = hole.place;
        for (name, var, ty) in hole.captures {
            if self.type_of(name).is_none() {
                let cause = format!("{} is not defined around the hole", quote(name));
                return Err(self.place(node).error(cause));
            }
            let given = self.mention(Name::Variable(name), node, ty)?;
            expr = self.add(Expr::Let(Pattern::Var(var), given, expr));
        }
        self.expect(node, hole.ty, expected)?;
        Ok(expr)
    }
}

/// The text of the closed program, with the term of this index in the hole.
///
/// A file is read in one language throughout, so a term of an earlier one may have to be translated.
pub fn plug_text(terms: &Program, term: usize, context: &str) -> String {
    let (written, language) = &terms.spelling.texts[term];
    let (own, declarations) = (print::captured_names(terms), &terms.spelling.declarations);
    let is_released = |text: &String| {
        declarations.is_empty() && runs_as_released(&source("closed", text.clone()))
    };
    let earlier = match language {
        Language::Current | Language::Ocaml => None,
        Language::Released => Some(fill_text(terms, context, written)),
        Language::Bils => Some(fill_text(terms, context, &print::term(terms, term, &own))),
    };
    if let Some(text) = earlier.filter(is_released) {
        return text;
    }
    let names = print::current_names(&own, context);
    let context = rename(context, &own, &names);
    let text = match language {
        Language::Current | Language::Ocaml => fill_text(terms, &context, written),
        Language::Released | Language::Bils => {
            fill_text(terms, &context, &print::term(terms, term, &names))
        }
    };
    // The first release had no `;;`, so a file with one is always read in today's language.
    match declarations.strip_suffix('\n') {
        Some(declarations) => format!("{declarations};;\n{text}"),
        None if is_released(&text) => format!(";;\n{text}"),
        None => text,
    }
}

fn lexemes(context: &str) -> Vec<Lexeme<'_>> {
    tokenize(context, Language::Current).unwrap_or_default()
}

/// The context with each of the `old` names replaced by the `new` one in its place.
fn rename(context: &str, old: &[Option<String>], new: &[Option<String>]) -> String {
    let pairs = old
        .iter()
        .flatten()
        .map(String::as_str)
        .zip(new.iter().flatten());
    let changes: FxHashMap<_, _> = pairs.collect();
    let (mut text, mut done) = (String::new(), 0);
    for (start, _, end) in lexemes(context) {
        if let Some(name) = changes.get(&context[start..end]) {
            text.extend([&context[done..start], name]);
            done = end;
        }
    }
    text + &context[done..]
}

fn fill_text(terms: &Program, context: &str, term: &str) -> String {
    let Some((start, _, end)) = lexemes(context)
        .into_iter()
        .find(|lexeme| lexeme.1 == Token::Hole)
    else {
        return format!("{context}\n");
    };
    let (before, after) = (&context[..start], &context[end..]);
    let line = before.rsplit('\n').next().unwrap_or_default();
    let margin = format!("\n{}", " ".repeat(line.len() - line.trim_start().len()));
    // Indenting would change a string that runs over a line's end.
    let text = match term.contains('"') {
        true => term.to_owned(),
        false => term.replace('\n', &format!("{margin}  ")),
    };
    if terms.is_module {
        return format!("{before}{margin}  {text}{after}\n");
    }
    // Alone, a term may not determine its type.
    let ty = terms.type_text(&terms.ty);
    format!("{before}({margin}  {text}{margin}  : {ty}){after}\n")
}

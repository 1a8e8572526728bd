//! From parsed files to a typed program.

use rustc_hash::FxHashMap;

use super::boundary::{self, Port};
use super::comparisons;
use super::error::{Span, quote};
use super::infer::Reason;
use super::instances::Instances;
use super::lower::Lowering;
use super::parser::Parsed;
use super::specialise::specialise;
use super::surface::{FreeVariable, NodeId, SYNC};
use super::term::{Language, Spelling};
use super::types::Head;
use super::unify::Ty;
use super::written::{Name, TypeBody, TypeGroup, Word};
use super::{Dialect, Error, Expr, ExprId, Program, Type, UnaryOp, VarId};

/// A program, and whether it keeps to the first release's rules on `=` and on the boundary.
pub struct Elaborated {
    pub program: Program,
    pub has_released_types: bool,
}

/// The type of `err`, which is free in every context.
pub fn err_type() -> Type {
    Type::Fun(Type::Unit.into(), Type::Unit.into())
}

/// The terms of one file, or the one term of each of two.
pub fn open<'s>(first: &Parsed<'s>, second: Option<&Parsed<'s>>) -> Result<Elaborated, Error> {
    let inputs: Vec<&Parsed> = [first].into_iter().chain(second).collect();
    let right: Option<(&Parsed, NodeId)> = match second {
        Some(second) => Some((second, second.file.left)),
        None => first.file.right.map(|node| (first, node)),
    };
    let mut lowering = Lowering::new(first, first.source.semantics);
    let declarations = declare(&mut lowering, &inputs)?;
    let (free, mut ports) = free_variables(&mut lowering, &inputs)?;

    lowering.input = first;
    let (ty, place) = match &first.file.stated {
        Some(stated) => (lowering.annotation(stated)?, first.place(stated.span)),
        None => (lowering.unknown(), first.place_of(first.file.left)),
    };
    ports.push(Port {
        ty,
        owner: "the term".into(),
        place,
    });
    // The terms share the type variables of the free variables, and no others.
    let shared = lowering.type_variables.len();
    let mut terms = vec![lowering.check(first.file.left, ty)?];
    if let Some((input, node)) = right {
        lowering.input = input;
        lowering.type_variables.truncate(shared);
        lowering.other_signature = lowering.signature_of(ty);
        terms.push(lowering.check_whole(node, ty, Reason::OtherTerm)?);
    }

    let mut elaborated = finish(lowering, &free, &terms, &ports)?;
    let program = &mut elaborated.program;
    program.spelling.declarations = declarations;
    for (input, node) in [(first, first.file.left)].into_iter().chain(right) {
        if input.source.dialect == Dialect::Hosc {
            program.dialect = Dialect::Hosc;
        }
        program
            .spelling
            .texts
            .push((input.text(input.tree[node].span).into(), input.language));
    }
    Ok(elaborated)
}

/// One term of any type, in which only `err` may be free.
pub fn closed(input: &Parsed) -> Result<Elaborated, Error> {
    let mut lowering = Lowering::new(input, input.source.semantics);
    lowering.is_context = true;
    declare(&mut lowering, &[input])?;
    let (err, ty) = lowering.bind_err();
    let not_closed = |span| {
        let cause =
            "only a closed program can be run: nothing but `err : unit -> unit` may be free";
        input.place(span).error(cause)
    };
    for free in &input.file.free {
        let stated = lowering.annotation(&free.ty)?;
        let mut equate =
            || (lowering.inference).equate(stated, ty, input.place(free.span), Reason::Expression);
        if free.name != "err" || equate().is_err() {
            return Err(not_closed(free.span));
        }
    }
    if let Some(span) = input.tree.first_observation {
        return Err(not_closed(span));
    }
    let (result, place) = (lowering.unknown(), input.place_of(input.file.left));
    let term = lowering.check(input.file.left, result)?;
    let ports = [ty, Ty::UNIT].map(|ty| Port {
        ty,
        owner: String::new(),
        place,
    });
    finish(lowering, &[err], &[term], &ports)
}

impl Lowering<'_, '_> {
    /// Brings `err` into scope, and gives its type too.
    pub(super) fn bind_err(&mut self) -> (VarId, Ty) {
        let ty = self.compound(Head::Fun, &[Ty::UNIT, Ty::UNIT]);
        (self.bind(Name::Variable("err"), ty), ty)
    }
}

/// Declares the files' types, and gives their text. The second file may repeat the first's.
pub fn declare<'a, 's>(
    lowering: &mut Lowering<'a, 's>,
    inputs: &[&'a Parsed<'s>],
) -> Result<String, Error> {
    let mut text = String::new();
    // Each name that the first file declares, with the groups that do.
    let mut earlier: FxHashMap<_, Vec<&TypeGroup>> = FxHashMap::default();
    for (&input, is_first) in inputs.iter().zip([true, false]) {
        lowering.input = input;
        for group in &input.file.types {
            if is_first {
                names(group).for_each(|(name, what)| {
                    earlier.entry((name.text, what)).or_default().push(group)
                });
            } else if let Some((name, what, groups)) = names(group)
                .find_map(|(name, what)| Some((name, what, earlier.get(&(name.text, what))?)))
            {
                if groups.iter().any(|other| other.tokens == group.tokens) {
                    continue;
                }
                return Err(input.place(name.span).error(format!(
                    "the {what} {} is declared otherwise in {}; two files must repeat a declaration exactly, or use different names",
                    quote(name.text),
                    inputs[0].source.name
                )));
            }
            lowering.declare(group)?;
            text.extend([input.text(group.span), "\n"]);
        }
    }
    Ok(text)
}

/// The names that a group declares, each with what it is.
fn names<'a, 's>(group: &'a TypeGroup<'s>) -> impl Iterator<Item = (Word<'s>, &'static str)> + 'a {
    group.definitions.iter().flat_map(|definition| {
        let mut own = "type";
        let (members, what) = match &definition.body {
            TypeBody::Exception(_) => {
                own = "exception";
                (&[][..], "")
            }
            TypeBody::Abstract | TypeBody::Alias(_) => (&[][..], ""),
            TypeBody::Variant(members) => (&members[..], "constructor"),
            TypeBody::Record(members) => (&members[..], "field"),
        };
        let members = members.iter().map(move |member| (member.name, what));
        [(definition.name, own)].into_iter().chain(members)
    })
}

/// Binds each free variable once. A later declaration of one must repeat its type.
fn free_variables<'a, 's>(
    lowering: &mut Lowering<'a, 's>,
    inputs: &[&'a Parsed<'s>],
) -> Result<(Vec<VarId>, Vec<Port<'s>>), Error> {
    let (mut free, mut ports, mut origins) = (Vec::new(), Vec::new(), FxHashMap::default());
    let mut add = |lowering: &mut Lowering<'a, 's>, name, ty, span: Span| {
        free.push(lowering.bind(Name::Variable(name), ty));
        ports.push(Port {
            ty,
            owner: quote(name),
            place: lowering.input.place(span),
        });
    };
    for &input in inputs {
        lowering.input = input;
        for &FreeVariable { name, ref ty, span } in &input.file.free {
            let (ty, place) = (lowering.annotation(ty)?, input.place(span));
            let origin = *origins.entry(name).or_insert(&input.source.name);
            let Some(first) = lowering.type_of(name) else {
                add(lowering, name, ty, span);
                continue;
            };
            if lowering
                .inference
                .equate(ty, first, place, Reason::Expression)
                .is_err()
            {
                let (name, [ty, first]) = (quote(name), lowering.inference.show([ty, first]));
                return Err(place.error(format!(
                    "{name} has type `{ty}` here, but was declared with type `{first}` in {origin}"
                )));
            }
        }
    }
    if let Some((input, span)) = inputs
        .iter()
        .find_map(|&input| Some((input, input.tree.first_observation?)))
    {
        lowering.input = input;
        let observed = lowering.unknown();
        let ty = lowering.compound(Head::Fun, &[observed, Ty::UNIT]);
        match lowering.type_of(SYNC) {
            // In a `.hosc` file it is a plain name, which that file may have declared.
            Some(own) => {
                lowering
                    .inference
                    .equate(own, ty, input.place(span), Reason::Expression)?
            }
            None => add(lowering, SYNC, ty, span),
        }
    }
    Ok((free, ports))
}

/// The ports are those of the free variables, then that of the terms.
pub fn finish(
    mut lowering: Lowering,
    free: &[VarId],
    terms: &[ExprId],
    ports: &[Port],
) -> Result<Elaborated, Error> {
    let terms: Vec<_> = terms
        .iter()
        .map(|&term| lowering.under_prelude(term))
        .collect();
    let is_module = ports
        .last()
        .is_some_and(|port| lowering.signature_of(port.ty).is_some());
    let Lowering {
        draft,
        mut inference,
        input,
        semantics,
        compared_at,
        ..
    } = lowering;
    inference.finish()?;
    let has_type_variables =
        boundary::fix_variables(&mut inference, ports) || draft.has_type_variables;
    let mut instances = Instances::new(&inference);
    let mut types = boundary::types(&inference, &mut instances, ports)?;
    let has_released_types = !has_type_variables
        && !inference.compares_data()
        && !types.iter().any(|ty| is_new_at_boundary(ty, false));
    let mut core = specialise(&draft, free, &terms, inference.graph.size(), &mut instances);
    comparisons::expand(&mut core, &compared_at, &inference, &mut instances)?;
    let exn = boundary::exn(&inference, &mut instances, input.place_of(input.file.left))?;
    let is_exceptional =
        |expr: &Expr| matches!(expr, Expr::Try(..) | Expr::Unary(UnaryOp::Raise, _));

    let mut spelling = Spelling {
        abstract_types: instances.abstract_types,
        type_names: inference.declared.names(),
        arguments: instances.arguments,
        ..Spelling::default()
    };
    let mut places = FxHashMap::default();
    for (origin, id) in core.origins.iter().zip((0..).map(ExprId)) {
        spelling
            .widths
            .extend(draft.widths.get(origin).map(|&width| (id, width)));
        let compared = draft.comparisons.get(origin);
        let place =
            compared.and_then(|&ty| inference.structure(ty, &mut places, &mut spelling.structures));
        spelling.compared.extend(place.map(|place| (id, place)));
    }
    let mut program = Program {
        exn,
        has_exceptions: input.language == Language::Ocaml
            || inference.declared.has_exceptions()
            || draft.exprs.iter().any(is_exceptional),
        is_module,
        abstract_types: Vec::new(),
        needs_callcc: None,
        needs_any_references: None,
        exprs: core.exprs,
        variables: core.variables,
        declarations: inference.declared.declarations(),
        instances: instances.table,
        ty: types.pop().expect("the last port is the terms'"),
        free: core.free.into_iter().zip(types).collect(),
        terms: core.terms,
        has_type_variables,
        warnings: draft.warnings,
        dialect: input.source.dialect,
        semantics,
        may_differ_in_ocaml: draft.may_differ_in_ocaml,
        interface: None,
        spelling,
    };
    let abstracts = (0..program.spelling.abstract_types.len() as u32).map(Type::Abstract);
    program.abstract_types = abstracts.map(|ty| program.type_text(&ty)).collect();
    program.note_needs();
    Ok(Elaborated {
        program,
        has_released_types,
    })
}

/// Whether the type has a reference, a continuation or a function inside a list, as none had in the
/// first release. It may be `in_list` itself.
fn is_new_at_boundary(ty: &Type, in_list: bool) -> bool {
    match ty {
        Type::Ref(_) | Type::Cont(_) => true,
        Type::List(item) => is_new_at_boundary(item, true),
        Type::Tuple(parts) => parts.iter().any(|part| is_new_at_boundary(part, in_list)),
        Type::Fun(from, to) => {
            in_list || is_new_at_boundary(from, false) || is_new_at_boundary(to, false)
        }
        _ => false,
    }
}

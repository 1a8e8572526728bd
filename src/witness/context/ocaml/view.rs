//! The boundary of two OCaml modules, with every name spelled as a client writes it.

use std::sync::Arc;

use crate::limits::with_stack;
use crate::syntax::{
    Constructor, Declaration, DeclarationId, Instance, InstanceId, Interface, OcamlData,
    OcamlMember, OcamlType, Program, SUBJECT, Type,
};

/// It makes the character of a code that is not constant.
pub const CHARACTER_OF_CODE: &str = "Char.chr";

/// The operators that look like names.
const INFIX_WORDS: [&str; 8] = ["mod", "land", "lor", "lxor", "lsl", "lsr", "asr", "or"];

/// A program with no terms. Its instances are those of [`Interface::data`], then `char` as a variant
/// whose constructors are the literals, and then the module's record.
pub fn view(program: &Program, interface: &Interface) -> Program {
    let count = interface.data.len() as u32;
    let mut types = Types {
        character: InstanceId(count),
        abstracts: Vec::new(),
    };
    let mut declared = Vec::from_iter(interface.data.iter().map(|data| types.data(data)));

    // The first constructor is the one used where any will do.
    let codes = (b'a'..=u8::MAX).chain(0..b'a');
    let literals = codes.map(|code| (character(code), 0, Type::Unit));
    let (constructors, parts) = (literals.chain([(CHARACTER_OF_CODE.into(), 1, Type::Int)]))
        .map(|(name, arity, ty)| (Constructor { name, arity }, ty))
        .unzip();
    declared.push((Declaration::Variant(constructors), parts, Vec::new()));

    let values = interface.values.iter();
    let (paths, parts) = values
        .map(|(name, ty)| (path(name), types.core(ty)))
        .unzip();
    declared.push((Declaration::Record(paths), parts, Vec::new()));

    let split = |(at, (declaration, parts, mutable))| {
        let instance = Instance {
            declaration: DeclarationId(at),
            parts,
            mutable,
        };
        (declaration, instance)
    };
    let (declarations, instances) = (0..).zip(declared).map(split).unzip();
    Program {
        exprs: Vec::new(),
        terms: Vec::new(),
        declarations,
        instances,
        ty: Type::Data(InstanceId(count + 1)),
        exn: InstanceId(interface.exn as u32),
        abstract_types: types.abstracts,
        ..program.clone()
    }
}

/// The literal for the character with this code.
pub fn character(code: u8) -> String {
    match code {
        b'\'' | b'\\' | b'\n' | b'\t' | b'\r' => format!("'{}'", code.escape_ascii()),
        b' '..=b'~' => format!("'{}'", char::from(code)),
        _ => format!("'\\{code:03}'"),
    }
}

/// Whether it is an exception whose argument, a place in the source, is left out of traces.
pub fn has_place(member: &OcamlMember) -> bool {
    member.arity == 0 && matches!(&*member.path, "Match_failure" | "Assert_failure")
}

/// A constructor as an expression.
pub fn constructor(member: &OcamlMember) -> String {
    match has_place(member) {
        true => format!("({} (\"\", 0, 0))", member.path),
        false => member.path.clone(),
    }
}

/// The expression for a value of the interface.
fn path(name: &str) -> String {
    let mut own = name;
    while own.starts_with(char::is_uppercase)
        && let Some((_, rest)) = own.split_once('.')
    {
        own = rest;
    }
    let is_word = own.chars().all(|c| c.is_alphanumeric() || "_'".contains(c));
    if own.starts_with('(') || (is_word && !INFIX_WORDS.contains(&own)) {
        return format!("{SUBJECT}.{name}");
    }
    format!("{SUBJECT}.{}( {own} )", &name[..name.len() - own.len()])
}

struct Types {
    character: InstanceId,
    abstracts: Vec<String>,
}

impl Types {
    /// Its declaration, and its instance's parts and mutable fields.
    fn data(&mut self, data: &OcamlData) -> (Declaration, Vec<Type>, Vec<usize>) {
        let members = || data.members.iter();
        let declaration = match data.is_record {
            true => Declaration::Record(members().map(|it| it.path.clone()).collect()),
            false => {
                let each = members().map(|it| (constructor(it), it.arity));
                Declaration::Variant(
                    each.map(|(name, arity)| Constructor { name, arity })
                        .collect(),
                )
            }
        };
        let mutable = (0..data.members.len()).filter(|&at| data.members[at].is_mutable);
        let parts = members().map(|member| self.core(&member.ty)).collect();
        (declaration, parts, mutable.collect())
    }

    fn core(&mut self, ty: &OcamlType) -> Type {
        let mut inner = |ty| with_stack(|| self.core(ty));
        match ty {
            OcamlType::Unit => Type::Unit,
            OcamlType::Int => Type::Int,
            OcamlType::Bool => Type::Bool,
            OcamlType::String => Type::String,
            OcamlType::Ref(content) => Type::Ref(Arc::new(inner(content))),
            OcamlType::List(item) => Type::List(Arc::new(inner(item))),
            OcamlType::Tuple(parts) => Type::Tuple(parts.iter().map(inner).collect()),
            OcamlType::Fun(_, from, to) => Type::Fun(Arc::new(inner(from)), Arc::new(inner(to))),
            OcamlType::Char => Type::Data(self.character),
            OcamlType::Data(at) => Type::Data(InstanceId(*at as u32)),
            OcamlType::Abstract(text) => {
                let known = self.abstracts.iter().position(|it| it == text);
                Type::Abstract(known.unwrap_or_else(|| {
                    self.abstracts.push(text.clone());
                    self.abstracts.len() - 1
                }) as u32)
            }
        }
    }
}

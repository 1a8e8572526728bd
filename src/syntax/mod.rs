//! Source text, core terms, types and inference.
//!
//! A [`Source`] goes through `lexer` and `parser` to a `surface` tree. `lower` infers its types, on
//! the graph of `unify`, and drafts core terms. `specialise` copies each polymorphic value of the
//! draft for each type at which it is used, and `instances` tables the declared types that result.

mod boundary;
mod characters;
mod comparisons;
mod coverage;
mod data;
mod declared;
mod derived;
mod elaborate;
mod error;
mod ground;
mod hosc;
mod infer;
mod instances;
mod interface;
mod lexer;
mod limits;
mod literal;
mod lower;
mod module_files;
mod ocaml;
mod parser;
mod plug;
mod prelude;
mod print;
mod read;
mod source;
mod specialise;
mod surface;
mod term;
#[cfg(test)]
mod tests;
mod type_text;
mod types;
mod unify;
mod unsupported;
mod written;

pub use data::{Constructor, ConstructorId, Declaration, DeclarationId, Instance, InstanceId};
pub use error::Error;
pub use interface::{Interface, Label, OcamlData, OcamlMember, OcamlType, SUBJECT};
pub use literal::{fits_ocaml, string_literal, string_value};
pub use module_files::ModuleFiles;
pub use ocaml::{Modules, with_client};
pub use plug::{HOLE, Plugged, plug_text};
pub use print::captured_names;
pub use read::{parse, parse_closed, parse_pair, parse_two};
pub use source::Source;
pub use term::{Arm, BinaryOp, Dialect, Expr, ExprId, Pattern, Program, Semantics, UnaryOp, VarId};
pub use types::Type;

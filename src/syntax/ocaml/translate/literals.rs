//! Numbers, characters and strings.

use dashu_int::IBig;

use crate::syntax::error::Fault;
use crate::syntax::literal;
use crate::syntax::ocaml::grammar::Node;
use crate::syntax::ocaml::refusals::{FLOATS, SIZED};

/// The value of the digits, which are in this node, with the sign that comes before them.
pub fn integer(node: Node, digits: &str, is_negative: bool) -> Result<IBig, Fault> {
    let Some(size) = literal::integer(digits) else {
        let is_sized = digits.ends_with(['l', 'L', 'n']);
        return Err(node.refuse(if is_sized { SIZED } else { FLOATS }));
    };
    let value = if is_negative { -size } else { size };
    match literal::fits_ocaml(&value) {
        true => Ok(value),
        false => Err(node.refuse("literals beyond `min_int` and `max_int`")),
    }
}

pub fn character(node: Node) -> Result<u8, Fault> {
    let inside = node
        .text()
        .strip_prefix('\'')
        .and_then(|it| it.strip_suffix('\''));
    (inside.and_then(literal::character)).ok_or_else(|| {
        node.refuse("characters outside ASCII, unless they are written as in `'\\233'`,")
    })
}

pub fn string(node: Node) -> Result<String, Fault> {
    match node.kind() {
        "string" => literal::string(node.text(), node.span().start),
        _ => {
            let inside = node
                .text()
                .split_once('|')
                .and_then(|it| it.1.rsplit_once('|'));
            Ok(inside.ok_or_else(|| node.unsupported())?.0.to_owned())
        }
    }
}

//! What to say about the parts of OCaml that the language lacks.

pub const ARRAYS: &str = "arrays are not supported; use a list or a function";
pub const ATTRIBUTES: &str = "attributes and extension nodes are not supported";
pub const CHARACTERS: &str = "characters are not supported; use a string or an integer";
pub const FIXED_WIDTH: &str = "integers of a fixed width are not supported; use `int`";
pub const FLOATS: &str = "floats are not supported; the only numbers are integers";
pub const LABELS: &str = "labelled and optional arguments are not supported";
pub const LAZY: &str = "lazy values are not supported; use `fun () -> ...`";
pub const MODULES: &str = "a module can only be a whole term, `(struct ... end : sig ... end)`";
pub const OBJECTS: &str = "objects and classes are not supported";
pub const STRING_OPERATIONS: &str =
    "operations on strings are not supported; strings can only be compared and matched";

/// For a keyword of OCaml that is a plain name here once something binds it.
pub fn keyword(word: &str) -> Option<&'static str> {
    Some(match word {
        "lazy" => LAZY,
        "class" | "object" | "method" | "new" | "inherit" | "initializer" => OBJECTS,
        "open" | "include" | "functor" => MODULES,
        "external" => "external functions are not supported",
        "land" | "lor" | "lxor" | "lsl" | "lsr" | "asr" => "bitwise operators are not supported",
        "or" => "the operator `or` is not supported; type `||`",
        _ => return None,
    })
}

/// For a value of OCaml's library that nothing has bound.
pub fn value(name: &str) -> Option<String> {
    let (module, _) = name.split_once('.').unwrap_or_default();
    let cause = match (module, name) {
        ("Array", _) => ARRAYS,
        ("Char", _) | (_, "char_of_int" | "int_of_char") => CHARACTERS,
        ("Float", _) | (_, "float" | "float_of_int" | "int_of_float" | "sqrt") => FLOATS,
        ("String" | "Bytes", _) | (_, "string_of_int" | "int_of_string") => STRING_OPERATIONS,
        ("Lazy", _) => LAZY,
        ("Printf" | "Format", _)
        | (_, "print_string" | "print_int" | "print_endline" | "print_newline" | "read_line") => {
            "input and output are not supported; call a free variable to let the context see a value"
        }
        (_, "compare") => "`compare` is not supported; use `=` on data and `<` on integers",
        ("" | "List" | "Option", _) => return None,
        _ => "the prelude has no modules but `List` and `Option`",
    };
    Some(cause.to_owned())
}

/// For a type of OCaml's that nothing has declared.
pub fn type_name(name: &str) -> Option<&'static str> {
    Some(match name {
        "array" => ARRAYS,
        "char" => CHARACTERS,
        "float" => FLOATS,
        "lazy_t" => LAZY,
        "int32" | "int64" | "nativeint" => FIXED_WIDTH,
        _ => return None,
    })
}

//! Bounds on the input, which keep the time, memory and stack that it takes in proportion.

/// The size of a file.
pub const SOURCE_BYTES: usize = 4 << 20;

/// How deep expressions nest. Each `let`, `;`, operator and list item is one level.
pub const EXPR_DEPTH: usize = 100_000;

/// How deep patterns and types nest: little enough for plain recursion on any thread.
pub const SHAPE_DEPTH: usize = 1_000;

/// The number of constructors in a boundary type, written out.
pub const BOUNDARY_SIZE: usize = 100_000;

/// The same for all the boundary's types together, since an alias can repeat a vast one.
pub const BOUNDARY_TOTAL: usize = 2_000_000;

/// The sum of `n` over every `e[i/n]`, since a few digits there ask for a type of any width.
pub const INDEXED_COMPONENTS: usize = 2_000_000;

/// The fields that record patterns and `with` leave out, since the core spells each of them.
pub const OMITTED_FIELDS: usize = 2_000_000;

/// The parts of polymorphic types that are copied for their uses. These can double at each `let`.
pub const COPIED_TYPE_PARTS: usize = 4_000_000;

/// The declared types, each with its arguments, that one boundary type may lead to.
pub const INSTANCES: usize = 10_000;

/// How many records with a field of one name are tried. An earlier one needs an annotation.
pub const RIVAL_RECORDS: usize = 100;

/// What to say where [`EXPR_DEPTH`] is passed.
pub fn too_deep() -> String {
    format!(
        "expressions nest deeper than the limit of {EXPR_DEPTH} levels here; each `let`, `;`, operator and list item is one level"
    )
}

/// Runs one level of a recursion over an expression, on more stack if it needs that.
pub fn with_stack<T>(level: impl FnOnce() -> T) -> T {
    /// What one level may use, with a pattern or type of the greatest depth.
    const RESERVE: usize = 1 << 20;
    /// Several reserves, so that little of each new segment goes unused.
    const SEGMENT: usize = 8 * RESERVE;
    stacker::maybe_grow(RESERVE, SEGMENT, level)
}

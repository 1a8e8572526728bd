//! Outcomes as text and diagrams for people, and as JSON for programs. Each report takes time linear
//! in the witness, and decides nothing about the terms.

mod cells;
mod classes;
mod diagram;
mod each;
pub mod family;
mod fold;
mod gist;
mod json;
mod json_values;
mod legend;
mod ocaml;
mod repeats;
mod rows;
mod segments;
mod spelled;
mod story;
#[cfg(test)]
mod tests;
mod text;
mod words;

pub use classes::inapplicable;
pub use diagram::diagram;
pub use each::{Row, each_text};
pub use json::{each_json, json};
pub use ocaml::script;
pub use spelled::Spelled;
pub use text::text;

use crate::model::Verdict;

fn verdict_word(verdict: &Verdict) -> &'static str {
    match verdict {
        Verdict::Proved(_) => "proved",
        Verdict::Refuted(_) => "refuted",
        Verdict::Unknown(_) => "unknown",
    }
}

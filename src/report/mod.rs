//! Outcomes as text for people and as JSON for programs.

mod diagram;
pub mod family;
mod json;
mod spelled;
mod story;
#[cfg(test)]
mod tests;
mod text;

pub use diagram::diagram;
pub use json::json;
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

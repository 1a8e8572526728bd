//! Tests of the concrete interpreter and its LTS.

mod evaluation;
mod paper;
mod replay;

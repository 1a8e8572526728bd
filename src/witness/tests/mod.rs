//! Tests of the concrete interpreter and its LTS.

mod boundary;
mod evaluation;
mod paper;
mod replay;

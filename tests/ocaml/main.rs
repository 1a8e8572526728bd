//! OCaml modules through the built program, and their meaning against the real `ocaml`.

#![cfg(unix)]

mod api;
mod batch;
mod boundaries;
mod clients;
#[path = "../common/mod.rs"]
pub mod common;
mod differential;
mod flags;
mod folder;
mod generate;
mod meaning;
mod oracle;
mod reports;
mod subset;
mod types;

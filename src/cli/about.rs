//! What the program says about itself: its version, and its shell completions.

use clap::{Args, CommandFactory};
use clap_complete::Shell;

use super::{Cli, Status, print};

#[derive(Args)]
pub struct Arguments {
    /// The shell to write them for
    #[arg(value_enum)]
    shell: Shell,
}

pub fn completions(arguments: &Arguments) -> Result<Status, String> {
    // Written straight to a closed pipe, they would panic.
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut Cli::command(), "ctxeq", &mut script);
    print(Status::DONE, &String::from_utf8_lossy(&script))
}

pub fn version() -> Result<Status, String> {
    let (own, z3) = (env!("CARGO_PKG_VERSION"), crate::logic::version());
    print(Status::DONE, &format!("ctxeq {own} (Z3 {z3})\n"))
}

//! Generates a parser for each grammar, and says what to do if Z3 is missing.

use std::{env, error::Error, fs, path::PathBuf, process::Command};

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=grammar");
    warn_without_z3();
    let out = PathBuf::from(env::var("OUT_DIR")?);
    // LALRPOP has no imports, so the rules that both languages use are put in front of each.
    let common = fs::read_to_string("grammar/common.lalrpop")?;
    for name in ["released.lalrpop", "bils.lalrpop"] {
        let own = fs::read_to_string(format!("grammar/{name}"))?;
        fs::write(out.join(name), format!("{common}\n{own}"))?;
    }
    let typed = fs::read_to_string("grammar/typed.lalrpop")?;
    fs::write(out.join("typed.lalrpop"), typed)?;
    lalrpop::Configuration::new()
        .set_in_dir(&out)
        .set_out_dir(&out)
        .process()
}

/// The linker's own complaint is hard to read. This is no error, since the linker may yet find Z3.
fn warn_without_z3() {
    let elsewhere = [
        "CARGO_FEATURE_VENDORED",
        "CARGO_FEATURE_GH_RELEASE",
        "Z3_LIBRARY_PATH_OVERRIDE",
    ];
    let probe = Command::new("pkg-config").args(["--exists", "z3"]).status();
    if !probe.is_ok_and(|status| status.success())
        && elsewhere.iter().all(|name| env::var_os(name).is_none())
    {
        println!(
            "cargo::warning=pkg-config cannot find Z3. If linking fails, install it (on Debian: \
             apt-get install libz3-dev pkg-config), or add `--features gh-release` to download it \
             or `--features vendored` to build it. See docs/install.md."
        );
    }
}

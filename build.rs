//! Generates a parser for each input language.

use std::{env, error::Error, fs, path::PathBuf};

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=grammar");
    let out = PathBuf::from(env::var("OUT_DIR")?);
    // LALRPOP has no imports, so the rules that both languages use are put in front of each.
    let common = fs::read_to_string("grammar/common.lalrpop")?;
    for name in ["hosc.lalrpop", "bils.lalrpop"] {
        let own = fs::read_to_string(format!("grammar/{name}"))?;
        fs::write(out.join(name), format!("{common}\n{own}"))?;
    }
    lalrpop::Configuration::new()
        .set_in_dir(&out)
        .set_out_dir(&out)
        .process()
}

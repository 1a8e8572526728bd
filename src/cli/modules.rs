//! Reads two OCaml modules, and finds the interface through which they are compared.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::Args;

use super::input::{is_ocaml, read, stdin_once};
use super::note;
use super::semantics::SemanticsFlag;
use crate::syntax::{ModuleFiles, Modules, Source};

#[derive(Args)]
#[command(next_help_heading = "OCaml modules")]
pub struct ModuleFlags {
    /// What clients see [default: the .mli beside either file, else the values that both define]
    #[arg(long, value_name = "FILE.mli")]
    pub interface: Option<PathBuf>,

    /// Cut the interface down to these values, separated by commas
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    values: Vec<String>,

    /// Ask about each value on its own, and print a row for each
    #[arg(long)]
    pub each: bool,
}

impl ModuleFlags {
    /// An error if any was given, for input that is not OCaml.
    pub fn refuse(&self) -> Result<(), String> {
        let given = [
            ("--interface", self.interface.is_some()),
            ("--values", !self.values.is_empty()),
            ("--each", self.each),
        ];
        match given.into_iter().find(|(_, is_given)| *is_given) {
            Some((flag, _)) => Err(format!(
                "error: {flag} is for two OCaml modules, and no file's name ends in .ml"
            )),
            None => Ok(()),
        }
    }

    /// The values to ask about.
    pub fn values(&self, files: &ModuleFiles, modules: &Modules) -> Result<Vec<String>, String> {
        let all = modules.values();
        if self.values.is_empty() {
            return Ok(all);
        }
        let names = Vec::from_iter(self.values.iter().map(|name| name.trim()));
        if names.contains(&"") {
            return Err("error: --values has an empty name; write it as --values push,pop".into());
        }
        (files.select(&all, &names)).map_err(|error| error.to_string())
    }
}

/// Where two modules and their interface are.
pub struct ModulePaths {
    modules: [PathBuf; 2],
    /// The one that was named, or else those beside the modules. The first is used.
    interfaces: Vec<PathBuf>,
}

impl ModulePaths {
    pub fn new(modules: [&Path; 2], interface: Option<&Path>) -> Self {
        let beside = (modules.into_iter().filter(|path| is_ocaml(path)))
            .map(|path| path.with_extension("mli"))
            .filter(|path| path.symlink_metadata().is_ok());
        Self {
            modules: modules.map(PathBuf::from),
            interfaces: interface.map_or_else(|| beside.collect(), |path| vec![path.into()]),
        }
    }

    /// Every file that [`Self::read`] opens.
    pub fn all(&self) -> impl Iterator<Item = &Path> {
        (self.modules.iter().chain(&self.interfaces)).map(PathBuf::as_path)
    }

    /// The arguments with which `ctxeq check` finds the same files.
    pub fn arguments(&self) -> Vec<OsString> {
        let mut arguments = Vec::new();
        if let [interface] = &self.interfaces[..] {
            let mut flag = OsString::from("--interface=");
            flag.push(interface);
            arguments.push(flag);
        }
        arguments.push("--".into());
        arguments.extend(self.modules.iter().map(Into::into));
        arguments
    }

    /// Reads each file once, since it may be a pipe.
    pub fn read(&self, semantics: SemanticsFlag) -> Result<ModuleFiles, String> {
        if let Some(path) = self.modules.iter().find(|it| has_extension(it, "mli")) {
            return Err(format!(
                "error: {} is an interface; name two .ml files, and give it with --interface",
                path.display()
            ));
        }
        stdin_once(self.all())?;
        let module = |path: &Path| semantics.apply(read(path)?.into_ocaml());
        let modules = [module(&self.modules[0])?, module(&self.modules[1])?];
        Ok(ModuleFiles::new(modules, self.read_interface()?))
    }

    /// Of two, the left one is used: the clients that exist were written against the old interface.
    fn read_interface(&self) -> Result<Option<Source>, String> {
        let Some((path, others)) = self.interfaces.split_first() else {
            return Ok(None);
        };
        if has_extension(path, "ml") {
            let path = path.display();
            return Err(format!(
                "error: --interface takes a .mli file, but {path} is a module"
            ));
        }
        let interface = read(path)?;
        for other in others {
            if !read(other).is_ok_and(|other| other.text == interface.text) {
                let (used, other) = (path.display(), other.display());
                note(&format!(
                    "note: {used} and {other} differ; the interface is {used}, unless --interface names another\n"
                ));
            }
        }
        Ok(Some(interface))
    }
}

fn has_extension(path: &Path, wanted: &str) -> bool {
    (path.extension()).is_some_and(|extension| extension.eq_ignore_ascii_case(wanted))
}

//! Finds the files to check, in an order that depends only on their names.

use std::collections::HashSet;
use std::ffi::OsString;
use std::fmt;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use walkdir::{DirEntry, WalkDir};

use super::name;
use crate::cli::input::{is_ocaml, is_stdin};
use crate::cli::modules::ModulePaths;
use crate::cli::options::Options;
use crate::model::Question;
use crate::syntax::Dialect;

/// What a folder holds that is one problem about OCaml modules.
const MODULE_FILES: [&str; 3] = ["left.ml", "right.ml", "interface.mli"];

pub struct Input {
    /// A file that holds two terms, or the folder of `modules`.
    pub path: PathBuf,
    pub modules: Option<ModulePaths>,
    /// As the rows show it.
    pub name: String,
    pub identity: PathBuf,
    pub dialect: Dialect,
    pub questions: Vec<Question>,
    /// Why it cannot be checked, if that is plain already.
    pub fault: Option<String>,
}

impl Input {
    /// The files that its check reads.
    pub fn files(&self) -> Vec<&Path> {
        match &self.modules {
            Some(modules) => modules.all().collect(),
            None => vec![&self.path],
        }
    }

    /// The last arguments of its `ctxeq check`.
    pub fn arguments(&self) -> Vec<OsString> {
        match &self.modules {
            Some(modules) => modules.arguments(),
            None => vec!["--".into(), self.path.clone().into()],
        }
    }
}

/// Each file once, however many paths lead to it.
pub fn find(paths: &[PathBuf], options: &Options) -> Result<Vec<Input>, String> {
    let input = |path: &Path, fault| {
        let modules = modules_in(path);
        let dialect = match modules {
            Some(_) => Dialect::Ocaml,
            None => dialect(path).unwrap_or(Dialect::Hosc),
        };
        Input {
            path: path.into(),
            modules,
            name: name::encode(path),
            identity: name::identity(path),
            dialect,
            questions: options.questions(dialect),
            fault,
        }
    };
    // A shell orders the matches of a pattern by its locale, which differs between machines.
    let mut roots: Vec<_> = paths.iter().collect();
    roots.sort_by_cached_key(|root| name::encode(root));

    let (mut inputs, mut folders) = (Vec::new(), HashSet::new());
    for root in roots {
        if is_stdin(root) {
            return Err("error: batch does not read standard input; name files or folders".into());
        }
        root.symlink_metadata()
            .map_err(|error| format!("error: cannot read {}: {error}", root.display()))?;
        if !root.is_dir() {
            let fault =
                "batch takes OCaml modules as a folder with left.ml, right.ml and interface.mli";
            inputs.push(input(root, is_ocaml(root).then(|| fault.into())));
            continue;
        }
        let is_new = |entry: &DirEntry| {
            !entry.file_type().is_dir() || folders.insert(name::identity(entry.path()))
        };
        let walk = WalkDir::new(root).follow_links(true).sort_by_file_name();
        for entry in walk.into_iter().filter_entry(is_new) {
            match entry {
                Ok(entry) if is_problem(&entry) => inputs.push(input(entry.path(), None)),
                Ok(_) => {}
                Err(error) => {
                    let path = error.path().unwrap_or(root);
                    let is_stray_link = !path.is_dir() && path.is_symlink();
                    // A loop of links has no I/O error, and hides no file.
                    if let Some(cause) = error.io_error()
                        && (dialect(path).is_some() || !is_stray_link)
                    {
                        let fault = format!("cannot read {}: {cause}", path.display());
                        inputs.push(input(path, Some(fault)));
                    }
                }
            }
        }
    }
    inputs.sort_by(|a, b| a.name.cmp(&b.name));
    let mut seen = HashSet::new();
    inputs.retain(|input| seen.insert(input.identity.clone()));
    if inputs.is_empty() {
        return Err("error: there is no .hosc or .bils file in the folders given, and no folder with left.ml and right.ml".into());
    }
    Ok(inputs)
}

fn is_problem(entry: &DirEntry) -> bool {
    match entry.file_type().is_dir() {
        true => modules_in(entry.path()).is_some(),
        false => dialect(entry.path()).is_some(),
    }
}

/// Two of the three files make a problem, so that a missing module is reported and not passed over.
fn modules_in(folder: &Path) -> Option<ModulePaths> {
    let paths = MODULE_FILES.map(|name| folder.join(name));
    let exists = |path: &&PathBuf| path.symlink_metadata().is_ok();
    let [left, right, interface] = &paths;
    let interface = Some(interface).filter(exists).map(PathBuf::as_path);
    (paths.iter().filter(exists).count() >= 2).then(|| ModulePaths::new([left, right], interface))
}

fn dialect(path: &Path) -> Option<Dialect> {
    match path.extension()?.to_ascii_lowercase().to_str()? {
        "hosc" => Some(Dialect::Hosc),
        "bils" => Some(Dialect::Bils),
        _ => None,
    }
}

/// One of several parts of the files. They are dealt in turn, which spreads out a slow family.
#[derive(Clone, Copy)]
pub struct Shard {
    number: usize,
    count: usize,
}

impl Shard {
    pub fn select(self, inputs: &[Input]) -> Vec<&Input> {
        let own = inputs.iter().skip(self.number - 1).step_by(self.count);
        own.collect()
    }
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.split_once('/').map(|(i, n)| (i.parse(), n.parse())) {
            Some((Ok(number), Ok(count))) if (1..=count).contains(&number) => {
                Ok(Self { number, count })
            }
            _ => Err("expected I/N with I from 1 to N, such as 2/8"),
        }
    }
}

/// Not `2/8`, which a spreadsheet would take for a date.
impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{} of {}", self.number, self.count)
    }
}

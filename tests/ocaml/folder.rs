//! A scratch folder in which `ctxeq` runs.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::common::{self, Run, assert_says};

pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        for (name, text) in files {
            folder.write(name, text);
        }
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, text: &str) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The names in one of its directories, in order.
    pub fn list(&self, name: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(name)).unwrap();
        let mut names =
            Vec::from_iter(entries.map(|it| it.unwrap().file_name().into_string().unwrap()));
        names.sort();
        names
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = common::command(arguments);
        command.current_dir(self.0.path());
        command
    }

    pub fn ctxeq(&self, arguments: &str) -> Run {
        common::run(&mut self.command(arguments), "")
    }

    /// Asserts the status, and that standard error has the phrases in order.
    #[track_caller]
    pub fn says(&self, arguments: &str, status: i32, phrases: &[&str]) -> Run {
        let run = self.ctxeq(arguments);
        assert_eq!(
            run.status, status,
            "{arguments}\n{}{}",
            run.stdout, run.stderr
        );
        assert_says(&run.stderr, phrases);
        run
    }

    /// Runs a bash script that has `ctxeq` on its path.
    pub fn bash(&self, script: &str) -> Run {
        let programs = Path::new(env!("CARGO_BIN_EXE_ctxeq")).parent().unwrap();
        let path = format!("{}:{}", programs.display(), std::env::var("PATH").unwrap());
        let mut bash = Command::new("bash");
        bash.args(["-ec", script]).current_dir(self.0.path());
        let output = bash
            .env("PATH", path)
            .env_remove("RUST_LOG")
            .output()
            .unwrap();
        Run {
            status: output.status.code().unwrap(),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }
}

//! Re-runs the `console` blocks of the README and the docs, so that what they show stays true.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

/// A command after `$ `, with the lines that continue it, and what it is shown to print.
struct Example {
    command: String,
    output: String,
}

fn examples(page: &str) -> Vec<Example> {
    let mut examples: Vec<Example> = Vec::new();
    for block in page.split("```console\n").skip(1) {
        let mut continues = false;
        for line in block.split("```").next().unwrap().lines() {
            match (line.strip_prefix("$ "), examples.last_mut()) {
                (_, Some(last)) if continues => last.command += &format!("\n{line}"),
                (Some(command), _) => examples.push(Example {
                    command: command.into(),
                    output: String::new(),
                }),
                (None, last) => {
                    last.expect("a block starts with a command").output += &format!("{line}\n")
                }
            }
            continues = (continues || line.starts_with("$ ")) && line.ends_with('\\');
        }
    }
    examples
}

/// A line with only `…` stands for any number of lines.
fn fits(shown: &[&str], printed: &[&str]) -> bool {
    match shown.split_first() {
        None => printed.is_empty(),
        Some((&"…", rest)) => (0..=printed.len()).any(|skipped| fits(rest, &printed[skipped..])),
        Some((line, rest)) => printed.first() == Some(line) && fits(rest, &printed[1..]),
    }
}

fn lines(text: &str) -> Vec<&str> {
    text.trim_end().lines().map(str::trim_end).collect()
}

/// Runs a page's commands in order, in a scratch folder that sees the project's examples.
#[cfg(unix)]
fn faults(page: &Path) -> Vec<String> {
    let scratch = tempfile::tempdir().unwrap();
    for folder in ["examples", "tests"] {
        std::os::unix::fs::symlink(
            fs::canonicalize(folder).unwrap(),
            scratch.path().join(folder),
        )
        .unwrap();
    }
    let programs = Path::new(env!("CARGO_BIN_EXE_ctxeq")).parent().unwrap();
    let path = format!("{}:{}", programs.display(), std::env::var("PATH").unwrap());
    let fault = |Example { command, output }| {
        let mut shell = Command::new("sh");
        shell
            .arg("-c")
            .arg(format!("exec 2>&1\n{command}"))
            .current_dir(scratch.path());
        let printed = shell
            .env("PATH", &path)
            .env_remove("RUST_LOG")
            .output()
            .unwrap()
            .stdout;
        let printed = String::from_utf8(printed).unwrap();
        (!fits(&lines(&output), &lines(&printed)))
            .then(|| format!("{}: $ {command}\n{printed}", page.display()))
    };
    examples(&fs::read_to_string(page).unwrap())
        .into_iter()
        .filter_map(fault)
        .collect()
}

fn pages() -> Vec<PathBuf> {
    let docs = fs::read_dir("docs")
        .unwrap()
        .map(|entry| entry.unwrap().path());
    docs.filter(|path| path.extension().is_some_and(|extension| extension == "md"))
        .chain(["README.md".into()])
        .collect()
}

#[test]
#[cfg(unix)]
fn each_command_prints_what_is_shown() {
    let shown: usize = pages()
        .iter()
        .map(|page| examples(&fs::read_to_string(page).unwrap()).len())
        .sum();
    assert!(shown > 10, "only {shown} examples were found");
    let faults: Vec<String> = pages().iter().flat_map(|page| faults(page)).collect();
    assert!(
        faults.is_empty(),
        "these print otherwise:\n\n{}",
        faults.join("\n")
    );
}

#[test]
fn each_link_leads_to_a_file() {
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        let prose: String = text.split("```").step_by(2).collect();
        for link in prose
            .split("](")
            .skip(1)
            .map(|rest| rest.split([')', '#']).next().unwrap())
        {
            assert!(
                link.starts_with("http") || page.with_file_name(link).exists() || link.is_empty(),
                "{}: {link}",
                page.display()
            );
        }
    }
}

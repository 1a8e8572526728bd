//! `ctxeq check`.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::Args;

use super::evidence::{self, ContextFiles};
use super::files::Files;
use super::modules::{ModuleFlags, ModulePaths};
use super::options::Options;
use super::{Format, Status, each, input, note, print};
use crate::check::check;
use crate::model::{Outcome, Settings, Verdict};
use crate::report;
use crate::syntax::{Dialect, Modules, Program};

#[derive(Args)]
#[command(after_help = "Exit status: 0 proved, 1 refuted, 2 bad usage or input, 3 unknown.")]
pub struct Arguments {
    /// Two terms separated by `|||`, or the left term alone, or the old OCaml module; `-` is standard input
    file: PathBuf,

    /// The right term if FILE holds only the left one, or the new OCaml module
    right_file: Option<PathBuf>,

    #[command(flatten)]
    options: Options,

    /// How to print the results
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,

    /// If refuted, write a distinguishing context and the two closed programs to this directory
    #[arg(long, value_name = "DIR")]
    emit_context: Option<PathBuf>,

    /// If refuted, draw the witness as a sequence diagram
    #[arg(long, value_name = "FILE.svg")]
    emit_diagram: Option<PathBuf>,

    /// Write the obligations of the proof, or of a long witness, as SMT-LIB 2, for another solver to check
    #[arg(long, value_name = "FILE")]
    emit_proof: Option<PathBuf>,

    /// Write the Horn clauses, without their solution, in the format of CHC-COMP
    #[arg(long, value_name = "FILE")]
    emit_horn: Option<PathBuf>,

    #[command(flatten)]
    modules: ModuleFlags,
}

pub fn run(arguments: &Arguments) -> Result<Status, String> {
    let (file, right_file) = (&*arguments.file, arguments.right_file.as_deref());
    match right_file {
        Some(right_file) if input::is_ocaml(file) || input::is_ocaml(right_file) => {
            check_modules(arguments, [file, right_file])
        }
        None if input::is_ocaml(file) => Err(format!(
            "error: {} is OCaml, so name two modules to compare: `ctxeq check OLD.ml NEW.ml`; if \
            it holds two terms, end its name in .hosc",
            file.display()
        )),
        _ => {
            arguments.modules.refuse()?;
            let program = input::read_pair(file, right_file, arguments.options.semantics)?;
            let files = Files::reading([file].into_iter().chain(right_file));
            check_program(arguments, program, files)
        }
    }
}

fn check_modules(arguments: &Arguments, paths: [&Path; 2]) -> Result<Status, String> {
    let paths = ModulePaths::new(paths, arguments.modules.interface.as_deref());
    let sources = paths.read(arguments.options.semantics)?;
    let modules = sources.parse().map_err(|error| error.to_string())?;
    let values = arguments.modules.values(&sources, &modules)?;
    let files = Files::reading(paths.all());
    if arguments.modules.each {
        return check_each(arguments, &modules, &values, files);
    }
    let program = modules
        .program(&values)
        .map_err(|error| error.to_string())?;
    input::warn(&program.warnings);
    if values.is_empty() {
        note("warning: the interface has no values, so only how the modules start is compared\n");
    }
    check_program(arguments, program, files)
}

fn check_each(
    arguments: &Arguments,
    modules: &Modules,
    values: &[String],
    mut files: Files,
) -> Result<Status, String> {
    let single = [
        ("--emit-diagram", &arguments.emit_diagram),
        ("--emit-proof", &arguments.emit_proof),
        ("--emit-horn", &arguments.emit_horn),
    ];
    if let Some((flag, _)) = single.iter().find(|(_, file)| file.is_some()) {
        return Err(format!(
            "error: {flag} writes one file, so not with --each; choose a value with --values"
        ));
    }
    if values.is_empty() {
        return Err("error: the interface has no values, so --each has nothing to ask".into());
    }
    let (options, directory) = (&arguments.options, arguments.emit_context.as_deref());
    let rows = each::rows(modules, values, options, directory, &mut files)?;
    let questions = options.questions(Dialect::Ocaml);
    let text = match arguments.format {
        Format::Text => report::each_text(&rows, &questions),
        Format::Json => report::each_json(&rows, &questions),
    };
    let checked = rows.iter().filter_map(|row| row.result.as_ref().ok());
    let status = match status(checked.flat_map(|(_, outcomes)| outcomes)) {
        Status::Proved if rows.iter().any(|row| row.result.is_err()) => Status::Unknown,
        status => status,
    };
    print(status, &text)
}

fn check_program(
    arguments: &Arguments,
    program: Program,
    mut files: Files,
) -> Result<Status, String> {
    let options = &arguments.options;
    let program = Arc::new(options.exceptions.apply(program));
    tracing::info!(
        ty = program.type_text(&program.ty),
        expressions = program.exprs.len(),
        "read the terms"
    );
    let (questions, left_out) = options.applicable(&program)?;

    let contexts = match &arguments.emit_context {
        Some(directory) => ContextFiles::claim(
            &mut files,
            &program,
            directory,
            &questions,
            options.asks_all(),
        )?,
        None => Vec::new(),
    };
    let diagram = files.claim(arguments.emit_diagram.as_deref())?;
    if arguments.emit_horn.is_some() && options.asks_all() {
        let cause = "error: --emit-horn takes one relation at a time, so not --contexts all";
        return Err(cause.into());
    }
    let proof = files.claim(arguments.emit_proof.as_deref())?;
    let horn = files.claim(arguments.emit_horn.as_deref())?;

    let settings = Settings {
        certify: proof.is_some() || horn.is_some(),
        ..options.settings()
    };
    let outcomes = check(&program, &questions, &settings);
    for (files, outcome) in contexts.iter().zip(&outcomes) {
        files.write(&program, outcome)?;
    }
    if let Some(file) = diagram {
        file.write_or_skip(evidence::diagram(&program, &outcomes))?;
    }
    if let Some(file) = proof {
        file.write_or_skip(evidence::obligations(&outcomes))?;
    }
    if let (Some(file), [outcome]) = (horn, &outcomes[..]) {
        file.write_or_skip(evidence::clauses(&program, outcome, &settings))?;
    }
    let text = match arguments.format {
        Format::Text => report::text(&program, &outcomes, &left_out),
        Format::Json => report::json(&program, &outcomes, &left_out),
    };
    print(status(outcomes.iter()), &text)
}

fn status<'a>(outcomes: impl Iterator<Item = &'a Outcome> + Clone) -> Status {
    let verdicts = || outcomes.clone().map(|outcome| &outcome.verdict);
    if verdicts().any(|verdict| matches!(verdict, Verdict::Refuted(_))) {
        Status::Refuted
    } else if verdicts().any(|verdict| matches!(verdict, Verdict::Unknown(_))) {
        Status::Unknown
    } else {
        Status::Proved
    }
}

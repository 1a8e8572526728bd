//! Time and memory on families of terms that grow: `cargo bench [-- FAMILY]`.
//!
//! Each check runs in a process of its own, so that its peak memory is its own.

use std::process::Command;
use std::time::{Duration, Instant};

use ctxeq::{Contexts, Observe, Pair, Question, Relation, Settings, Verdict};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const RUNS: usize = 5;

struct Family {
    name: &'static str,
    sizes: &'static [usize],
    contexts: Contexts,
    source: fn(usize) -> String,
}

const FAMILIES: [Family; 5] = [
    Family {
        name: "witness-length",
        sizes: &[1_000, 1_000_000, 1_000_000_000, 1_000_000_000_000],
        contexts: Contexts::Hosc,
        source: witness_length,
    },
    Family {
        name: "re-entry",
        sizes: &[10, 100, 1000],
        contexts: Contexts::Hos,
        source: re_entry,
    },
    Family {
        name: "cells",
        sizes: &[5, 15, 50],
        contexts: Contexts::Hosc,
        source: cells,
    },
    Family {
        name: "locks",
        sizes: &[5, 15, 50],
        contexts: Contexts::Hos,
        source: locks,
    },
    Family {
        name: "source-size",
        sizes: &[400, 4000, 40000],
        contexts: Contexts::Hosc,
        source: source_size,
    },
];

/// The terms part at the nth call.
fn witness_length(n: usize) -> String {
    format!("let n = ref 0 in fun () -> n := !n + 1; !n = {n} ||| fun () -> false")
}

/// The terms part when n calls are open at once.
fn re_entry(n: usize) -> String {
    format!(
        "let d = ref 0 in fun f -> d := !d + 1; let deep = !d >= {n} in f (); d := !d - 1; deep ||| fun f -> f (); false"
    )
}

/// A tuple of n functions, each made by `function` from its number, after a `let` for each.
fn exports(n: usize, binding: &str, function: &str) -> String {
    let each = |text: &str| {
        (0..n)
            .map(|at| text.replace('#', &at.to_string()))
            .collect::<Vec<_>>()
    };
    format!("{} ({})", each(binding).concat(), each(function).join(", "))
}

/// Counters that count up, against counters that count down.
fn cells(n: usize) -> String {
    let counters = |function| exports(n, "let x# = ref 0 in ", function);
    format!(
        "{} ||| {}",
        counters("(fun d -> x# := !x# + d; !x#)"),
        counters("(fun d -> x# := !x# - d; 0 - !x#)")
    )
}

/// Counters that call back under one lock, and are read before or after the callback.
fn locks(n: usize) -> String {
    let counters = |step: &str| {
        let function = format!("(fun f -> (if not !b then (b := true; {step}; b := false)); !x#)");
        format!(
            "let b = ref false in {}",
            exports(n, "let x# = ref 0 in ", &function)
        )
    };
    format!(
        "{} ||| {}",
        counters("f (); x# := !x# + 1"),
        counters("let n = !x# in f (); x# := n + 1")
    )
}

/// A function of n nested `let`s.
fn source_size(n: usize) -> String {
    let steps: String = (0..n)
        .map(|at| format!("let x{} = x{at} + {} in\n", at + 1, at % 2 * 2))
        .collect();
    format!("fun x0 -> {steps} x{n} ||| fun x -> x + {n}")
}

/// Prints the seconds taken, the peak memory, and the verdict.
fn measure(family: &Family, size: usize) -> Result<(), ctxeq::Error> {
    let source = (family.source)(size);
    let question = Question {
        contexts: family.contexts,
        observe: Observe::Ter,
        relation: Relation::Eq,
    };
    let mut settings = Settings::default();
    settings.timeout = Duration::from_secs(60);
    let start = Instant::now();
    let outcome = Pair::parse(family.name, source)?.check(question, &settings);
    let seconds = start.elapsed().as_secs_f64();
    let verdict = match outcome.verdict() {
        Verdict::Proved(_) => "proved".to_owned(),
        Verdict::Refuted(witness) if witness.minimal => {
            format!("refuted, minimally, in {} actions", witness.actions)
        }
        Verdict::Refuted(witness) => format!("refuted in {} actions", witness.actions),
        Verdict::Unknown(_) => "unknown".to_owned(),
    };
    let memory = peak_kilobytes().map_or("?".into(), |kilobytes| (kilobytes / 1024).to_string());
    println!("{:>10.1} {memory:>6}  {verdict}", seconds * 1000.0);
    Ok(())
}

/// Known on Linux only.
fn peak_kilobytes() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    status
        .split_once("VmHWM:")?
        .1
        .split_whitespace()
        .next()?
        .parse()
        .ok()
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<String> = std::env::args()
        .skip(1)
        .filter(|argument| !argument.starts_with("--"))
        .collect();
    let chosen = FAMILIES
        .iter()
        .filter(|family| arguments.first().is_none_or(|name| name == family.name));
    if let (Some(family), Some(size)) = (chosen.clone().next(), arguments.get(1)) {
        return Ok(measure(family, size.parse()?)?);
    }
    println!(
        "{:<16} {:>13} {:>10} {:>6}  verdict (the median of {RUNS} runs)",
        "family", "size", "ms", "MB"
    );
    for family in chosen {
        for size in family.sizes {
            let mut rows = Vec::new();
            for _ in 0..RUNS {
                let output = Command::new(std::env::current_exe()?)
                    .args([family.name, &size.to_string()])
                    .output()?;
                rows.push(String::from_utf8([output.stdout, output.stderr].concat())?);
            }
            // The times are aligned on the right, so they sort as text.
            rows.sort();
            print!("{:<16} {size:>13} {}", family.name, rows[RUNS / 2]);
        }
    }
    Ok(())
}

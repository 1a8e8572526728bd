//! The only door to Z3. Queries go in as SMT-LIB text, which every version reads alike.
//!
//! Z3 can ignore its time limit for good, above all on products. So it runs on a thread of its
//! own, started on first use, which is left behind if it does not answer in time.

use std::cell::RefCell;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, Sender};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use dashu_int::IBig;
use rustc_hash::FxHashMap;
use z3::ast::Int;
use z3::{Params, SatResult};

use super::smtlib::{self, LIST_FUNCTIONS, Lists, Writer};
use super::{Answer, Cond, Model, atoms_of};

/// How long past its limit Z3 is waited for.
const GRACE: Duration = Duration::from_millis(150);
const STACK: usize = 256 << 20;
/// With this many threads left behind and still running, Z3 is given no more products.
const MOST_RUNAWAYS: usize = 2;

static RUNAWAYS: AtomicUsize = AtomicUsize::new(0);

type Job = Box<dyn FnOnce() + Send>;

thread_local! {
    static SERVER: RefCell<Option<Server>> = const { RefCell::new(None) };
}

/// The version of the Z3 library that the program runs with, such as `4.13.3.0`.
pub fn version() -> &'static str {
    z3::full_version().trim_start_matches("Z3 ")
}

struct Server {
    jobs: Sender<Job>,
    /// Set when the thread is left behind, and dropped when it ends.
    runaway: Arc<OnceLock<Runaway>>,
}

struct Runaway;

impl Runaway {
    fn new() -> Self {
        RUNAWAYS.fetch_add(1, Ordering::Relaxed);
        Self
    }
}

impl Drop for Runaway {
    fn drop(&mut self) {
        RUNAWAYS.fetch_sub(1, Ordering::Relaxed);
    }
}

impl Server {
    fn start() -> Option<Self> {
        let (jobs, queue) = mpsc::channel::<Job>();
        let runaway = Arc::default();
        let held = Arc::clone(&runaway);
        let serve = move || {
            queue.into_iter().for_each(|job| job());
            drop(held);
        };
        std::thread::Builder::new()
            .stack_size(STACK)
            .spawn(serve)
            .ok()?;
        Some(Self { jobs, runaway })
    }
}

/// Does some work on Z3's thread. `None` if it takes much longer than `time`.
fn remote<T: Send + 'static>(
    time: Duration,
    work: impl FnOnce() -> T + Send + 'static,
) -> Option<T> {
    let server = SERVER.take().or_else(Server::start)?;
    let (sender, result) = mpsc::channel();
    server
        .jobs
        .send(Box::new(move || drop(sender.send(work()))))
        .ok()?;
    let result = result.recv_timeout(time.saturating_add(GRACE)).ok();
    if result.is_some() {
        SERVER.set(Some(server));
    } else {
        tracing::debug!("Z3 overran its time limit");
        server.runaway.get_or_init(Runaway::new);
    }
    result
}

fn limit(time: Duration) -> Params {
    let mut params = Params::new();
    params.set_u32(
        "timeout",
        u32::try_from(time.as_millis()).unwrap_or(u32::MAX).max(1),
    );
    // Z3 would otherwise catch Ctrl-C, and end only its own query.
    params.set_bool("ctrl_c", false);
    params
}

enum Reply {
    Unsat,
    Unknown,
    /// The value of each unknown, as text.
    Sat(FxHashMap<String, String>),
}

pub fn decide(conds: &[Cond], non_linear: bool, time: Duration) -> Answer {
    if non_linear && RUNAWAYS.load(Ordering::Relaxed) >= MOST_RUNAWAYS {
        return Answer::Unknown;
    }
    let atoms = atoms_of(conds.iter().map(|cond| cond.atom()));
    let writer = Writer::new(atoms.iter().copied(), Lists::Functions);
    let functions = if writer.uses_lists {
        LIST_FUNCTIONS
    } else {
        ""
    };
    let script = functions.to_owned() + &writer.script(conds.iter().map(|&cond| writer.cond(cond)));
    let unknowns = writer.unknowns;

    let reply = remote(time, move || {
        // The bare core is quick to set up. The full solver has more ways with products.
        match ask(
            &z3::Tactic::new("smt").solver(),
            &script,
            &unknowns,
            if non_linear { time / 4 } else { time },
        ) {
            Reply::Unknown if non_linear => {
                ask(&z3::Solver::new(), &script, &unknowns, time * 3 / 4)
            }
            reply => reply,
        }
    });
    match reply {
        Some(Reply::Unsat) => Answer::Unsat,
        Some(Reply::Sat(values)) => {
            Model::read(&atoms, |atom| number(values.get(&smtlib::symbol(atom))?))
                .filter(|model| model.satisfies(conds))
                .map_or(Answer::Unknown, Answer::Sat)
        }
        Some(Reply::Unknown) | None => Answer::Unknown,
    }
}

fn ask(solver: &z3::Solver, script: &str, unknowns: &[String], time: Duration) -> Reply {
    solver.set_params(&limit(time));
    solver.from_string(script);
    let model = match solver.check() {
        SatResult::Unsat => return Reply::Unsat,
        SatResult::Unknown => None,
        SatResult::Sat => solver.get_model(),
    };
    let value = |name: &String| {
        let value = model.as_ref()?.eval(&Int::new_const(name.as_str()), true)?;
        Some((
            name.clone(),
            value
                .as_i64()
                .map_or_else(|| value.to_string(), |small| small.to_string()),
        ))
    };
    unknowns
        .iter()
        .map(value)
        .collect::<Option<_>>()
        .filter(|_| model.is_some())
        .map_or(Reply::Unknown, Reply::Sat)
}

fn number(text: &str) -> Option<IBig> {
    let read = || {
        smtlib::read(smtlib::parse(text)?.first()?, &FxHashMap::default())?
            .as_constant()
            .cloned()
    };
    text.parse().ok().or_else(read)
}

/// Asks Spacer to solve Horn clauses, and returns its definitions as text. They are guesses:
/// Spacer has been known to give wrong ones.
pub fn solve_horn(script: String, time: Duration) -> Option<String> {
    if RUNAWAYS.load(Ordering::Relaxed) >= MOST_RUNAWAYS {
        return None;
    }
    remote(time, move || spacer(&script, time))?
}

fn spacer(script: &str, time: Duration) -> Option<String> {
    let solver = z3::Solver::new_for_logic("HORN")?;
    let mut params = limit(time);
    // These transformations are a known source of invalid models, and of quantifiers in valid ones.
    for transformation in ["inline_eager", "inline_linear", "slice"] {
        params.set_bool(format!("fp.xform.{transformation}"), false);
    }
    solver.set_params(&params);
    solver.from_string(script);
    if solver.check() != SatResult::Sat {
        return None;
    }
    let model = solver.get_model()?;
    let definitions = model.iter().filter_map(|decl| {
        let arguments: Vec<Int> = (0..decl.arity())
            .map(|i| Int::new_const(format!("x{i}")))
            .collect();
        let arguments: Vec<&dyn z3::ast::Ast> =
            arguments.iter().map(|a| a as &dyn z3::ast::Ast).collect();
        Some(format!(
            "({} {})\n",
            decl.name(),
            model.eval(&decl.apply(&arguments), false)?
        ))
    });
    Some(definitions.collect())
}

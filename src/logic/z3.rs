//! The only door to Z3. Queries go in as SMT-LIB text, which every version reads alike.
//!
//! A query is limited by Z3's own count of its work (`rlimit`), and interrupted when its budget is
//! cancelled or out of time. On products, Z3 can go for long without heeding either. So each worker
//! has a thread for Z3, started on first use, and does not wait for one that it has interrupted.
//! Workers share nothing here, so one question cannot change the answer to another.

use std::cell::RefCell;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread;
use std::time::Duration;

use z3::ast::Bool;
use z3::{Params, SatResult, StatisticsValue};

use super::smtlib::{self, Definitions, Functions, Writer};
use super::{Answer, Cond, Model, Subst, data};
use crate::limits::{self, Budget, POLL};

/// The steps that it takes to set up a solver and read a query, which `rlimit` leaves out.
const SETUP_STEPS: u64 = 500;
/// Z3 leaves some work on products uncounted. A query is taken to be stuck there once it has run
/// for `LEAST_WAIT`, and this much more for each of its steps, which few other queries take.
const WAIT_PER_STEP: Duration = Duration::from_micros(5);
const LEAST_WAIT: Duration = Duration::from_millis(500);
/// Z3 4.8.12 can crash when it is interrupted, though very seldom. So a query first gets this many
/// polls to end by itself, in which a command that has its answer prints it and exits.
const POLLS_BEFORE_INTERRUPT: u32 = 20;

type Job = Box<dyn FnOnce() + Send>;

thread_local! {
    /// The queue of this worker's thread for Z3, which ends when the queue is dropped.
    static JOBS: RefCell<Option<Sender<Job>>> = const { RefCell::new(None) };
}

/// The version of the Z3 library that the program runs with, such as `4.13.3.0`.
pub fn version() -> &'static str {
    z3::full_version().trim_start_matches("Z3 ")
}

/// Does some work on Z3's thread. `None` if the budget is cancelled or out of time first.
fn on_z3_thread<T: Send + 'static>(
    budget: &Budget,
    work: impl FnOnce(&Budget) -> T + Send + 'static,
) -> Option<T> {
    let jobs = JOBS.take().or_else(|| {
        let (jobs, queue) = mpsc::channel::<Job>();
        let started = limits::spawn(move || queue.into_iter().for_each(|job| job()));
        started.map_err(|error| budget.note_refusal(error)).ok()?;
        Some(jobs)
    })?;
    let ((sender, results), own) = (mpsc::channel(), budget.clone());
    let job = move || drop(sender.send(work(&own)));
    jobs.send(Box::new(job)).ok()?;
    loop {
        match results.recv_timeout(POLL) {
            // An interrupt can outlast its query, so a context that may have had one is not kept.
            _ if budget.is_stopped() => return None,
            Ok(result) => {
                JOBS.set(Some(jobs));
                return Some(result);
            }
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => return None,
        }
    }
}

/// Checks a script within the budget, and charges for it. Unknown unless Z3 has read all of it.
fn check(solver: &z3::Solver, params: Params, script: &str, budget: &Budget) -> SatResult {
    check_assuming(solver, params, script, &[], budget)
}

fn check_assuming(
    solver: &z3::Solver,
    mut params: Params,
    script: &str,
    assumptions: &[Bool],
    budget: &Budget,
) -> SatResult {
    // A unit of `rlimit` counts as a step. To Z3, a limit of 0 is no limit.
    let units = budget.steps_left();
    params.set_u32("rlimit", u32::try_from(units).unwrap_or(u32::MAX).max(1));
    // Z3 would otherwise catch Ctrl-C, and end only its own query.
    params.set_bool("ctrl_c", false);
    solver.set_params(&params);
    solver.from_string(script);
    if solver.get_assertions().len() != count_assertions(script) {
        tracing::warn!(script, "Z3 did not read every assertion");
        return SatResult::Unknown;
    }
    let before = units_used(solver);
    let result = check_until_stopped(solver, assumptions, budget);
    if !budget.is_stopped() {
        let units = units_used(solver).wrapping_sub(before);
        budget.charge(SETUP_STEPS + u64::from(units));
    }
    result
}

/// The commands of a script that should each give an assertion. Z3 skips what it cannot parse
/// without a word, so these are all the commands but declarations and options.
fn count_assertions(script: &str) -> usize {
    let (mut count, mut depth) = (0, 0);
    for line in script.lines() {
        let code = line.split(';').next().unwrap_or_default();
        for (at, bracket) in code.match_indices(['(', ')']) {
            let is = |command: &&str| code[at..].starts_with(command);
            count += usize::from(depth == 0 && !["(declare-", "(define-", "(set-"].iter().any(is));
            depth += if bracket == "(" { 1 } else { -1 };
        }
    }
    count
}

/// The work done in the solver's context so far, which wraps round.
fn units_used(solver: &z3::Solver) -> u32 {
    match solver.get_statistics().value("rlimit count") {
        Some(StatisticsValue::UInt(units)) => units,
        Some(StatisticsValue::Double(units)) => units as u64 as u32,
        None => 0,
    }
}

/// Runs the solver, while another thread stands by to interrupt it.
fn check_until_stopped(solver: &z3::Solver, assumptions: &[Bool], budget: &Budget) -> SatResult {
    let context = solver.get_context().handle();
    let (running, ended) = mpsc::channel::<()>();
    // It interrupts again and again, since Z3 can miss an interrupt that comes as it starts.
    let watch = move || {
        let mut polls = 0;
        while ended.recv_timeout(POLL) == Err(RecvTimeoutError::Timeout) {
            polls += u32::from(budget.is_stopped());
            if polls > POLLS_BEFORE_INTERRUPT {
                context.interrupt();
            }
        }
    };
    thread::scope(|scope| {
        let _running = running;
        if let Err(error) = thread::Builder::new().spawn_scoped(scope, watch) {
            budget.note_refusal(error);
            return SatResult::Unknown;
        }
        match assumptions {
            [] => solver.check(),
            _ => solver.check_assumptions(assumptions),
        }
    })
}

enum Reply {
    Unsat,
    Unknown,
    Sat(Definitions),
}

/// Whether the conditions can hold together, if Z3 can tell within the budget.
pub fn decide(conds: &[Cond], non_linear: bool, budget: &Budget) -> Answer {
    // Z3 fills what a query leaves open with any integers, which would make witnesses heavy.
    let openings = data::openings(conds);
    let opened = Subst::from_iter(openings.clone()).conds(conds);
    let writer = Writer::new(opened.iter().map(|cond| cond.atom()), Functions::Applied);
    let datatypes = smtlib::declarations(opened.iter().map(|cond| cond.atom()), Functions::Applied);
    let script = datatypes + &writer.script(writer.conds(&opened));

    let steps = budget.steps_left();
    let reply = on_z3_thread(&until_stuck(budget), move |budget| {
        // The bare core is quick to set up. The full solver has more ways with products.
        let core = z3::Tactic::new("smt").solver();
        let share = budget.slice(if non_linear { steps / 4 } else { steps });
        match ask(&core, &script, &share) {
            Reply::Unknown if non_linear && !budget.is_stopped() => {
                ask(&z3::Solver::new(), &script, budget)
            }
            reply => reply,
        }
    });
    if reply.is_none() {
        tracing::debug!(steps, "Z3 was interrupted");
        budget.charge(budget.steps_left().min(budget.steps_in_timeout()));
    }
    match reply {
        Some(Reply::Unsat) => Answer::Unsat,
        Some(Reply::Sat(values)) => {
            let value = |&var: &_| {
                Some((
                    var,
                    smtlib::read_term(values.get(&smtlib::symbol(var))?, &[])?,
                ))
            };
            Model::from_iter(writer.unknowns.iter().filter_map(value))
                .define(&openings)
                .filter(|model| model.satisfies(conds))
                .map_or(Answer::Unknown, Answer::Sat)
        }
        Some(Reply::Unknown) | None => Answer::Unknown,
    }
}

/// The budget, ending when a query that has not used up its steps is taken to be stuck.
fn until_stuck(budget: &Budget) -> Budget {
    let steps = u32::try_from(budget.steps_left()).unwrap_or(u32::MAX);
    budget.at_most(WAIT_PER_STEP * steps + LEAST_WAIT)
}

/// The numbers of some hypotheses that contradict the conditions, if Z3 shows that all of them do.
pub fn core(conds: &[Cond], hypotheses: &[Cond], budget: &Budget) -> Option<Vec<usize>> {
    let atoms = || conds.iter().chain(hypotheses).map(|cond| cond.atom());
    let writer = Writer::new(atoms(), Functions::Applied);
    let switches: Vec<String> = (0..hypotheses.len()).map(|at| format!("h{at}")).collect();
    let mut script = smtlib::declarations(atoms(), Functions::Applied);
    let mut formulas = writer.conds(conds);
    for (switch, hypothesis) in switches.iter().zip(writer.conds(hypotheses)) {
        script += &format!("(declare-const {switch} Bool)\n");
        formulas.push(format!("(=> {switch} {hypothesis})"));
    }
    script += &writer.script(formulas);
    on_z3_thread(&until_stuck(budget), move |budget| {
        let (solver, mut params) = (z3::Tactic::new("smt").solver(), Params::new());
        params.set_bool("unsat_core", true);
        let switches: Vec<Bool> = switches.into_iter().map(Bool::new_const).collect();
        let result = check_assuming(&solver, params, &script, &switches, budget);
        let core = (result == SatResult::Unsat).then(|| solver.get_unsat_core())?;
        let is_used = |at: &usize| core.contains(&switches[*at]);
        Some((0..switches.len()).filter(is_used).collect())
    })?
}

fn ask(solver: &z3::Solver, script: &str, budget: &Budget) -> Reply {
    match check(solver, Params::new(), script, budget) {
        SatResult::Unsat => Reply::Unsat,
        SatResult::Unknown => Reply::Unknown,
        SatResult::Sat => definitions(solver).map_or(Reply::Unknown, Reply::Sat),
    }
}

/// The model that the solver has found.
fn definitions(solver: &z3::Solver) -> Option<Definitions> {
    let model = solver.get_model()?;
    let definition = |name: z3::FuncDecl| {
        let meaning = model.get_interp(&name)?;
        let body = meaning
            .as_const()
            .cloned()
            .or_else(|| meaning.as_func()?.get_else())?;
        Some((name.name(), body.to_string()))
    };
    Some(model.iter().filter_map(definition).collect())
}

/// Asks Spacer to solve Horn clauses, and returns its definitions as text. They are guesses:
/// Spacer has been known to give wrong ones.
pub fn solve_horn(script: String, budget: &Budget) -> Option<Definitions> {
    on_z3_thread(budget, move |budget| spacer(&script, budget))?
}

fn spacer(script: &str, budget: &Budget) -> Option<Definitions> {
    let solver = z3::Solver::new_for_logic("HORN")?;
    let mut params = Params::new();
    // These transformations are a known source of invalid models, and of quantifiers in valid ones.
    for transformation in ["inline_eager", "inline_linear", "slice"] {
        params.set_bool(format!("fp.xform.{transformation}"), false);
    }
    if check(&solver, params, script, budget) != SatResult::Sat {
        return None;
    }
    definitions(&solver)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn answer(script: &str, budget: &Budget) -> SatResult {
        check(&z3::Solver::new(), Params::new(), script, budget)
    }

    #[test]
    fn text_that_z3_does_not_read_gives_no_answer() {
        let budget = Budget::new(Duration::MAX);
        for lost in ["(assert (< y 0))", "(assert (+ x true)", "(asert false)"] {
            for (kept, whole) in [("true", SatResult::Sat), ("false", SatResult::Unsat)] {
                let script = format!("(declare-const x Int) ; (\n(assert {kept})");
                assert_eq!(answer(&script, &budget), whole);
                assert_eq!(answer(&(script + lost), &budget), SatResult::Unknown);
            }
            let clauses = "(declare-fun p (Int) Bool) (assert (p 0))".to_owned();
            assert!(solve_horn(clauses.clone(), &budget).is_some());
            assert_eq!(solve_horn(clauses + lost, &budget), None);
        }
    }

    #[test]
    fn an_endless_query_ends_with_its_steps_or_when_it_is_cancelled() {
        let (mut script, mut pigeons) = (String::new(), String::new());
        for n in 0..30 {
            script += &format!("(declare-const p{n} Int) (assert (< 0 p{n} 30))");
            pigeons += &format!(" p{n}");
        }
        script += &format!("(assert (distinct{pigeons}))");
        let budget = Budget::new(Duration::MAX);
        let slice = budget.slice(20_000);
        assert_eq!(answer(&script, &slice), SatResult::Unknown);
        assert_eq!(slice.steps_left(), 0);
        budget.cancel();
        assert_eq!(answer(&script, &budget), SatResult::Unknown);
    }
}

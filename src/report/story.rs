//! A witness in words, one action to a line.

use dashu_int::IBig;

use super::Spelled;
use super::cells::difference;
use super::gist::gist;
use super::ocaml::Account;
use super::rows::{Row, rows};
use super::words::{
    counted, grouped, player, shorten, supplies, term, titled_bindings, with_cells,
};
use crate::model::{Observe, Refutation, Witness};
use crate::syntax::{Program, SUBJECT};

/// The most lines of a context that are shown.
const SHORT_CONTEXT: usize = 24;
/// A sentence of more bytes than this, a dozen lines of a terminal, loses its middle.
pub const LONGEST_SENTENCE: usize = 1000;

/// The paragraphs that tell the witness.
pub fn story(program: &Program, witness: &Witness) -> String {
    if let Some(account) = Account::new(program, witness, LONGEST_SENTENCE) {
        return account.story(witness);
    }
    let spelled = Spelled::new(program, witness);
    let (side, other) = (witness.side, witness.side.other());
    let mut lines = vec![
        format!("The {side} term has this trace, and the {other} term does not:"),
        String::new(),
    ];
    lines.extend(assignment(&spelled, LONGEST_SENTENCE).map(|sentence| format!("  {sentence}")));
    tell(&spelled, &rows(&spelled, LONGEST_SENTENCE), "", &mut lines);

    lines.push(String::new());
    lines.extend(difference(&spelled));
    let gist = gist(&spelled.segments).map(|gist| shorten(&gist, LONGEST_SENTENCE));
    lines.extend(gist.map(|gist| format!("In short: {gist}.")));
    if lines.iter().any(|line| line.contains('…')) {
        lines.push("To get the whole trace, add --format json.".into());
    }
    if &spelled.parting + IBig::ONE < witness.size().0 {
        lines.push(
            "The context cannot stop early, so the trace goes on until no call is pending.".into(),
        );
    }
    lines.push(format!("{} ({}).", least(witness), size(witness)));
    lines.join("\n")
}

/// Whether the witness is minimal, as a sentence that lacks its full stop.
pub fn least(witness: &Witness) -> &'static str {
    match witness.minimal {
        true => "No smaller witness exists",
        false => "A smaller witness may exist",
    }
}

/// The distinguishing context if it is short, and otherwise how to get it.
pub fn context(program: &Program, found: &Refutation, observe: Observe) -> String {
    let (Refutation { witness, context }, is_client) = (found, program.interface.is_some());
    let does = match observe {
        Observe::Ter if is_client => "ends normally",
        Observe::Ter => "terminates",
        Observe::Err => "calls err ()",
    };
    let (side, other) = (witness.side, witness.side.other());
    let (noun, filling) = match is_client {
        true => ("client", format!("module as `{SUBJECT}`")),
        false => ("context", "term in its hole".into()),
    };
    let claim = format!("{noun} {does} with the {side} {filling}, and not with the {other}");
    let count = context.lines().count();
    if count > SHORT_CONTEXT || context.len() > 80 * SHORT_CONTEXT {
        return format!("A longer {claim}.\nTo get it, add --emit-context DIR or --format json.");
    }
    let indented = context.replace('\n', "\n  ");
    format!("This {claim}:\n\n  {indented}")
}

/// Such as "9 actions, weight 2".
pub fn size(witness: &Witness) -> String {
    let (length, weight) = witness.size();
    let actions = match usize::try_from(&length) {
        Ok(few) if few <= Witness::MOST_ACTIONS => counted(few, "action"),
        _ => format!("{} actions", grouped(&length.to_string())),
    };
    let weight = shorten(&weight.to_string(), LONGEST_SENTENCE);
    format!("{actions}, weight {weight}")
}

/// What the free variables are given, if there are any, in about `width` bytes at most.
pub fn assignment(spelled: &Spelled, width: usize) -> Option<String> {
    let given = with_cells(titled_bindings(&spelled.assignment), &spelled.heap);
    supplies(&shorten(&given, width))
}

/// Adds the rows' lines. `bars` has a bar for each block around them, where they get no numbers.
fn tell(spelled: &Spelled, rows: &[Row], bars: &str, lines: &mut Vec<String>) {
    let witness = spelled.witness;
    let width = witness.size().0.to_string().len();
    let margin = format!("  {:width$}  {bars}", "");
    for row in rows {
        match row {
            Row::Action(line) | Row::Parting(line, _) => {
                let side = (line.place >= spelled.parting).then_some(witness.side);
                let who = player(line.by(), side);
                let number = format!("  {:width$}. ", &line.place + IBig::ONE);
                let start = if bars.is_empty() { &number } else { &margin };
                lines.push(format!("{start}{}  {who} {}", line.by(), line.does));
            }
            Row::Block(heading, round) => {
                lines.push(format!("{margin}{heading}:"));
                tell(spelled, round, &format!("{bars}| "), lines);
            }
            Row::Gap(note) => lines.push(format!("{margin}{note}")),
        }
        if let Row::Parting(_, instead) = row {
            let (other, does) = (term(Some(witness.side.other())), &instead.does);
            lines.push(format!("{margin}^  here they part: {other} {does}"));
        }
    }
}

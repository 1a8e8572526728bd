//! What `ctxeq play` says.

use super::{DOUBT, bindings, conjunction, does, given, player, term, throws, with_cells};
use crate::explore::{Case, Game, Illegal, Refusal, Response, Stage};
use crate::model::{Contexts, Kind, Player, TextAction, TextValue};

pub const HELP: &str = "\
NAME VALUE     call the term's function NAME, or return to its continuation NAME
NAME raise EXN end the call that waits at NAME with an exception; `_ 0` is one of your own
start VALUES   give the free variables their values, separated by commas
case N         choose a case, when the reply depends on an unknown
follow SIDE    go on with the left or the right term, when they have parted
moves          list what you can do now
trace          show the actions so far, and the constraints on the unknowns
undo           take back your last choice
help           show this list
quit           leave
A value is (), true, -3, (1, false), [1; 2] or 1 :: rest. A word such as x is an unknown, and
integers may be combined with + - *. `_`, or no value, is the most general one. A function is `_`.
A cell is a shared one, a new word, or `ref VALUE`. To write to cells, end a move or `start` with
`with r1 = 0; r2 = x`. An abstract value is one of the term's names, and `_` is the newest.";

pub fn greeting(contexts: Contexts) -> String {
    format!("You are O, a {contexts} context, and P is the term. Type `help` for the commands.")
}

/// What a choice led to, given how many actions there were before it.
pub fn progress(game: &Game, before: usize) -> Vec<String> {
    let new = (1..).zip(&game.trace.actions).skip(before);
    // Where two terms are in play, the case says which of them made P's action.
    let shown =
        new.filter(|(number, _)| Player::at(number - 1) == Player::O || game.case.is_none());
    let mut lines: Vec<_> = shown.map(|it| numbered(game, it)).collect();
    if let Some(case) = &game.case {
        let number = game.trace.actions.len() + (game.trace.actions.len() + 1) % 2;
        lines.extend(responses(game, case).map(|response| format!("  {number}. P  {response}")));
        lines.extend(case.doubtful.then(|| format!("{DOUBT}.")));
    }
    lines.extend(prompt(game));
    lines
}

pub fn prompt(game: &Game) -> Vec<String> {
    match &game.stage {
        Stage::Start => vec![format!(
            "Give values to {} with `start VALUES`, or leave them unknown with `start`.",
            bindings(&game.general_assignment())
        )],
        Stage::Move => {
            let complete = game.is_complete().then_some("The trace is complete. ");
            let complete = complete.unwrap_or_default();
            let shown = |TextAction {
                             name, value, kind, ..
                         }| match kind {
                Kind::Raise => format!("{name} raise {value}"),
                Kind::Question(_) | Kind::Answer => format!("{name} {value}"),
            };
            let moves: Vec<_> = game.general_moves().map(shown).collect();
            vec![match &moves[..] {
                [] => format!("{complete}You have no move: `undo` or `quit`."),
                _ => format!("{complete}Your moves: {}", moves.join(" | ")),
            }]
        }
        Stage::Cases(games) => {
            let mut lines = vec!["The reply depends on the unknowns. Choose with `case N`:".into()];
            for (number, case) in (1..).zip(games.iter().flat_map(|game| &game.case)) {
                let replies = responses(game, case).collect::<Vec<_>>().join("; ");
                let when = match &case.condition[..] {
                    [] => String::new(),
                    condition => format!(", when {}", conjunction(condition)),
                };
                lines.push(format!("  case {number}{when}: {replies}"));
            }
            lines
        }
        Stage::Parted(_) => {
            vec!["The terms part here. Go on with `follow left` or `follow right`.".into()]
        }
        Stage::Over => vec!["The play cannot go on: `undo` or `quit`.".into()],
    }
}

pub fn trace(game: &Game) -> Vec<String> {
    let start = given(&game.trace.assignment, &game.trace.heap);
    let mut lines = Vec::from_iter(start.map(|sentence| format!("  {sentence}")));
    lines.extend((1..).zip(&game.trace.actions).map(|it| numbered(game, it)));
    if !game.constraints.is_empty() {
        lines.push(format!("  when {}", conjunction(&game.constraints)));
    }
    if lines.is_empty() {
        lines.push("The trace is empty.".into());
    }
    lines
}

pub fn refusal(game: &Game, contexts: Contexts, refusal: Refusal) -> Vec<String> {
    let (name, illegal) = match refusal {
        Refusal::OutOfTurn => {
            return [vec!["That is not possible now.".into()], prompt(game)].concat();
        }
        Refusal::Value(cause) => return vec![format!("Not played: {cause}.")],
        Refusal::Illegal(name, illegal) => (name, illegal),
    };
    match illegal {
        Illegal::Unheard => vec![format!(
            "`{}` is neither a command nor a name in the trace. Try `moves` or `help`.",
            name.escape_debug()
        )],
        Illegal::Own => vec![format!(
            "{name} is one of your own names, which only the term can use."
        )],
        Illegal::OnlyPassed => vec![format!(
            "{name} is neither a function nor a continuation, so you can only pass it in a value."
        )],
        Illegal::NoExceptions => {
            vec!["These contexts cannot raise. To let them, play with --exceptions.".into()]
        }
        Illegal::NoCall => vec![format!(
            "No call waits at {name}, so you cannot raise an exception there."
        )],
        Illegal::NoValue => vec![format!(
            "{name} takes an abstract value, and you hold none that is visible."
        )],
        Illegal::Invisible { through, view } => vec![
            format!(
                "{name} is not visible: a {contexts} context cannot store functions or continuations."
            ),
            format!(
                "The term has just used {through}, so you see only what you saw when you introduced {through}, and what came with that action: {}.",
                if view.is_empty() {
                    "nothing".into()
                } else {
                    view.join(", ")
                }
            ),
        ],
        Illegal::Unbracketed { top } => vec![
            format!(
                "Returning to {name} is not well bracketed: a {contexts} context has no callcc."
            ),
            top.map_or("No call is waiting for your answer.".into(), |top| {
                format!("You can answer only the latest call that is waiting, at {top}.")
            }),
        ],
    }
}

/// What the player does in an action of the game, and what the cells then hold.
fn deed(game: &Game, action: &TextAction, plural: bool) -> String {
    let trace = &game.trace;
    let given = trace.assignment.iter().chain(&trace.heap).map(|it| &it.1);
    let values = given.chain(trace.actions.iter().flat_map(TextAction::values));
    let is_target =
        |part: &TextValue| matches!(part, TextValue::Cont(name) if *name == action.name);
    let is_throw = action.kind == Kind::Answer && values.flat_map(TextValue::parts).any(is_target);
    let verb = if is_throw { throws } else { does };
    with_cells(verb(action, plural), &action.heap)
}

fn responses(game: &Game, case: &Case) -> impl Iterator<Item = String> {
    case.responses.iter().map(|(side, response)| {
        let (who, both) = match side {
            None if case.joint => ("both terms".into(), true),
            _ => (term(*side), false),
        };
        match response {
            Response::Acts(action) => format!("{who} {}", deed(game, action, both)),
            Response::Diverges => format!("{who} diverges"),
            Response::Cut(cut) => format!("{who} was stopped: {cut}"),
        }
    })
}

fn numbered(game: &Game, (number, action): (usize, &TextAction)) -> String {
    let by = Player::at(number - 1);
    let (who, does) = (player(by, None), deed(game, action, false));
    format!("  {number}. {by}  {who} {does}")
}

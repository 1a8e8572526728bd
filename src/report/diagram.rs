//! A witness as a sequence diagram in SVG.

use super::Spelled;
use super::{story, text};
use crate::model::{Outcome, Player, TextAction, Witness};
use crate::syntax::Program;

/// The width of a character and the height of a line, in a monospaced font of size 13.
const CHARACTER: usize = 8;
const LINE: usize = 17;

const MARGIN: usize = 16;
/// Where the context's lifeline is, with room for the actions' numbers on its left.
const CONTEXT: usize = 88;

/// A label is wrapped at this many characters, and cut after this many lines.
const COLUMNS: usize = 72;
const MOST_LINES: usize = 4;

/// A longer trace is drawn only near its ends and near the parting.
const MOST_ACTIONS: usize = 60;
const NEAR: usize = 10;

const INK: &str = "#1f2328";
const FAINT: &str = "#656d76";
const RED: &str = "#b3261e";

pub fn diagram(program: &Program, outcome: &Outcome, witness: &Witness) -> String {
    let names = Spelled::new(program, witness);
    let rows = rows(&names);
    let labels = rows.iter().flat_map(|row| match row {
        Row::Action(arrow) => vec![arrow],
        Row::Parting(own, other) => vec![own, other],
        Row::Gap(_) => Vec::new(),
    });
    let widest = labels.map(|arrow| arrow.label.chars().count()).max();
    let columns = widest.unwrap_or(0).clamp(48, COLUMNS);
    let mut canvas = Canvas {
        body: String::new(),
        backdrop: String::new(),
        y: MARGIN,
        term: CONTEXT + columns * CHARACTER + 2 * MARGIN,
    };

    let headline = text::headline(outcome);
    canvas.paragraph(&headline, INK);
    if let Some(supplied) = story::assignment(&names) {
        canvas.paragraph(&supplied, FAINT);
    }
    canvas.y += 12;
    canvas.heading(CONTEXT, "context (O)");
    canvas.heading(canvas.term, "term (P)");
    canvas.y += 28;
    let top = canvas.y;
    canvas.y += 4;
    for row in &rows {
        canvas.row(row);
    }
    canvas.y += 8;
    canvas.lifelines(top);
    canvas.y += 4;
    canvas.paragraph(
        "Solid arrows are calls, and dashed arrows are returns.",
        FAINT,
    );
    canvas.finish(&headline)
}

enum Row {
    Action(Arrow),
    /// What the term with the trace does, and what the other does.
    Parting(Arrow, Arrow),
    /// So many actions that are not drawn.
    Gap(usize),
}

struct Arrow {
    place: usize,
    label: String,
    /// `None` where the term diverges.
    is_call: Option<bool>,
}

fn rows(names: &Spelled) -> Vec<Row> {
    let witness = names.witness;
    let (actions, parting) = (names.actions().collect::<Vec<_>>(), witness.parting);
    let mut rows = Vec::new();
    for (place, action) in actions.iter().enumerate() {
        let near = |landmark: usize| place.abs_diff(landmark) < NEAR;
        if actions.len() > MOST_ACTIONS && ![0, parting, actions.len() - 1].into_iter().any(near) {
            match rows.last_mut() {
                Some(Row::Gap(count)) => *count += 1,
                _ => rows.push(Row::Gap(1)),
            }
            continue;
        }
        let who = if place < parting || Player::at(place) == Player::O {
            String::new()
        } else {
            format!("{}: ", witness.side)
        };
        let earlier = &actions[..place];
        let own = arrow(earlier, &who, Some(action));
        rows.push(if place == parting {
            let who = format!("{}: ", witness.side.other());
            Row::Parting(own, arrow(earlier, &who, names.instead.as_ref()))
        } else {
            Row::Action(own)
        });
    }
    rows
}

fn arrow(earlier: &[TextAction], who: &str, action: Option<&TextAction>) -> Arrow {
    let deed = action.map_or("diverges".into(), |action| story::deed(action, earlier));
    Arrow {
        place: earlier.len(),
        label: format!("{who}{deed}"),
        is_call: action.map(|action| action.kind.cont().is_some()),
    }
}

struct Canvas {
    body: String,
    /// What goes behind the body.
    backdrop: String,
    /// How far down the drawing has got.
    y: usize,
    /// Where the term's lifeline is.
    term: usize,
}

impl Canvas {
    fn width(&self) -> usize {
        self.term + CONTEXT
    }

    fn row(&mut self, row: &Row) {
        match row {
            Row::Action(arrow) => self.arrow(arrow, INK),
            Row::Gap(count) => {
                self.y += 8;
                let plural = if *count == 1 { "" } else { "s" };
                self.label(&format!("… {count} more action{plural} …"), FAINT);
                self.y += 14;
            }
            Row::Parting(own, other) => {
                let top = self.y + 4;
                self.y += 8;
                self.label("here the two terms part", RED);
                self.y += 6;
                self.arrow(own, INK);
                self.arrow(other, RED);
                let (width, height) = (self.width() - 2 * MARGIN, self.y + 4 - top);
                self.backdrop += &format!(
                    "<rect x='{MARGIN}' y='{top}' width='{width}' height='{height}' rx='6' fill='#fdf0ef' stroke='{RED}'/>\n"
                );
                self.y += 8;
            }
        }
    }

    fn arrow(&mut self, arrow: &Arrow, colour: &str) {
        self.label(&arrow.label, colour);
        let y = self.y + 7;
        self.y += 16;
        self.text(
            CONTEXT - 12,
            y + 4,
            "end",
            FAINT,
            &(arrow.place + 1).to_string(),
        );
        let Some(is_call) = arrow.is_call else {
            let x = self.term - 6;
            self.body += &format!(
                "<path d='M{x} {}l12 12m0 -12l-12 12' stroke='{colour}' stroke-width='2'/>\n",
                y - 6
            );
            return;
        };
        let (from, to, back) = match Player::at(arrow.place) {
            Player::P => (self.term, CONTEXT, 9),
            Player::O => (CONTEXT, self.term, -9),
        };
        let dashes = if is_call {
            ""
        } else {
            " stroke-dasharray='5 4'"
        };
        self.body += &format!(
            "<path d='M{from} {y}H{to}' stroke='{colour}'{dashes}/>\n\
             <path d='M{to} {y}l{back} -4v8z' fill='{colour}'/>\n"
        );
    }

    fn label(&mut self, label: &str, colour: &str) {
        for line in wrap(label, COLUMNS) {
            self.y += LINE;
            self.text((CONTEXT + self.term) / 2, self.y, "middle", colour, &line);
        }
    }

    fn paragraph(&mut self, text: &str, colour: &str) {
        for line in wrap(text, (self.width() - 2 * MARGIN) / CHARACTER) {
            self.y += LINE;
            self.text(MARGIN, self.y, "start", colour, &line);
        }
    }

    fn heading(&mut self, middle: usize, title: &str) {
        let (x, y) = (middle - 56, self.y);
        self.body += &format!(
            "<rect x='{x}' y='{y}' width='112' height='28' rx='4' fill='#f0f3f6' stroke='{FAINT}'/>\n"
        );
        self.text(middle, y + 18, "middle", INK, title);
    }

    fn lifelines(&mut self, top: usize) {
        let (term, bottom) = (self.term, self.y);
        self.backdrop += &format!(
            "<path d='M{CONTEXT} {top}V{bottom}M{term} {top}V{bottom}' stroke='{FAINT}'/>\n"
        );
    }

    fn text(&mut self, x: usize, y: usize, anchor: &str, colour: &str, text: &str) {
        self.body += &format!(
            "<text x='{x}' y='{y}' text-anchor='{anchor}' fill='{colour}'>{}</text>\n",
            escape(text)
        );
    }

    fn finish(self, title: &str) -> String {
        let (width, height) = (self.width(), self.y + MARGIN);
        format!(
            "<svg xmlns='http://www.w3.org/2000/svg' width='{width}' height='{height}' viewBox='0 0 {width} {height}' \
             font-family='DejaVu Sans Mono, Menlo, Consolas, monospace' font-size='13'>\n\
             <title>{}</title>\n\
             <rect width='{width}' height='{height}' fill='white'/>\n{}{}</svg>\n",
            escape(title),
            self.backdrop,
            self.body
        )
    }
}

/// Breaks at spaces where it can. Of too many lines, those before the last are left out.
fn wrap(text: &str, columns: usize) -> Vec<String> {
    let characters: Vec<char> = text.chars().collect();
    let (mut rest, mut lines) = (&characters[..], Vec::new());
    while rest.len() > columns {
        if lines.len() + 1 == MOST_LINES {
            let end: String = rest[rest.len() + 2 - columns..].iter().collect();
            lines.push(format!("… {end}"));
            return lines;
        }
        let space = rest[..=columns].iter().rposition(|&c| c == ' ');
        let space = space.filter(|&at| at > columns / 2);
        lines.push(rest[..space.unwrap_or(columns)].iter().collect());
        rest = &rest[space.map_or(columns, |at| at + 1)..];
    }
    lines.push(rest.iter().collect());
    lines
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('\'', "&apos;")
}

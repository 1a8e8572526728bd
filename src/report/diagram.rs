//! A witness as a sequence diagram in SVG.

use dashu_int::IBig;
use svg::node::element::{Group, Path, Rectangle, Text, Title};
use svg::{Document, Node};

use super::cells::difference;
use super::ocaml::Account;
use super::rows::{Line, Row, rows};
use super::{Spelled, story, text};
use crate::model::{Kind, Outcome, Player, Side, Witness};
use crate::syntax::Program;

/// The width of a character and the height of a line, in a monospaced font of size 13.
const CHARACTER: usize = 8;
const LINE: usize = 17;

const MARGIN: usize = 16;
/// Where the two lifelines are, with room for the actions' numbers on the left.
const CONTEXT: usize = 88;
const TERM: usize = CONTEXT + COLUMNS * CHARACTER + 2 * MARGIN;
const WIDTH: usize = TERM + CONTEXT;

/// A label is wrapped at this many characters, and loses its middle past four lines' worth.
const COLUMNS: usize = 60;
const LONGEST_LABEL: usize = 4 * COLUMNS;

const INK: &str = "#1f2328";
const FAINT: &str = "#656d76";
const RED: &str = "#b3261e";

/// The SVG document for the outcome's witness.
pub fn diagram(program: &Program, outcome: &Outcome, witness: &Witness) -> String {
    let (spelled, headline) = (Spelled::new(program, witness), text::headline(outcome));
    let (titles, rows, remark) = match Account::new(program, witness, LONGEST_LABEL) {
        Some(it) => (["client", "module"], it.rows, Some(it.summary + ".")),
        None => (
            ["context (O)", "term (P)"],
            rows(&spelled, LONGEST_LABEL),
            difference(&spelled),
        ),
    };
    let mut canvas = Canvas {
        side: witness.side,
        has_parted: false,
        body: Group::new(),
        y: MARGIN,
        has_raise: false,
    };
    canvas.paragraph(&headline, INK);
    if let Some(supplied) = story::assignment(&spelled, LONGEST_LABEL) {
        canvas.paragraph(&supplied, FAINT);
    }
    for (x, title) in [CONTEXT, TERM].into_iter().zip(titles) {
        let frame = frame(x - 56, canvas.y + 12, 112, 28, FAINT);
        canvas.body.append(frame.set("fill", "#f0f3f6"));
        canvas.text(x, canvas.y + 30, "middle", INK, title);
    }
    let top = canvas.y + 40;
    canvas.y = top + 4;
    canvas.rows(&rows, 0);
    let bottom = canvas.y + 8;
    let lifelines = format!("M{CONTEXT} {top}V{bottom}M{TERM} {top}V{bottom}");
    canvas.y = bottom + 4;
    let legend = "Solid arrows are calls, and dashed arrows are returns.";
    canvas.paragraph(legend, FAINT);
    if canvas.has_raise {
        canvas.paragraph("A dotted arrow is an exception.", FAINT);
    }
    if let Some(remark) = remark {
        canvas.paragraph(&remark, FAINT);
    }

    let height = canvas.y + MARGIN;
    let document = Document::new()
        .set("width", WIDTH)
        .set("height", height)
        .set("viewBox", (0, 0, WIDTH, height))
        .set(
            "font-family",
            "DejaVu Sans Mono, Menlo, Consolas, monospace",
        )
        .set("font-size", 13)
        .add(Title::new(headline))
        .add(frame(0, 0, WIDTH, height, "none").set("fill", "white"))
        .add(stroke(lifelines, FAINT))
        .add(canvas.body);
    format!("{document}\n")
}

struct Canvas {
    /// The term that has the trace.
    side: Side,
    has_parted: bool,
    body: Group,
    /// How far down the drawing has got.
    y: usize,
    has_raise: bool,
}

impl Canvas {
    /// Draws rows that are within `depth` blocks.
    fn rows(&mut self, rows: &[Row], depth: usize) {
        let side = self.side;
        for row in rows {
            match row {
                Row::Action(line) => {
                    let is_alone = line.by() == Player::P && self.has_parted;
                    self.arrow(line, is_alone.then_some(side), depth, INK);
                }
                Row::Gap(note) => self.note(note, FAINT),
                Row::Block(heading, round) => self.framed(heading, depth, FAINT, |canvas| {
                    let top = canvas.y;
                    canvas.rows(round, depth + 1);
                    canvas.loop_back(top, depth);
                }),
                Row::Parting(own, other) => {
                    self.has_parted = true;
                    self.framed("here the two terms part", 0, RED, |canvas| {
                        canvas.arrow(own, Some(side), 0, INK);
                        canvas.arrow(other, Some(side.other()), 0, RED);
                    })
                }
            }
        }
    }

    fn framed(&mut self, heading: &str, depth: usize, colour: &str, draw: impl FnOnce(&mut Self)) {
        let (left, top) = (MARGIN * (depth + 1), self.y + 4);
        self.note(heading, colour);
        draw(self);
        let frame = frame(left, top, WIDTH - 2 * left, self.y + 4 - top, colour);
        self.body.append(frame.set("fill-opacity", 0.06));
        self.y += 8;
    }

    /// An arrow from the end of a round back to its start.
    fn loop_back(&mut self, top: usize, depth: usize) {
        let (x, bottom) = (WIDTH - MARGIN * (depth + 2) + 4, self.y - 4);
        let back = format!("M{} {bottom}H{x}V{top}H{}", TERM + 4, TERM + 12);
        let head = stroke(format!("M{} {top}l9 -4v8z", TERM + 4), "none");
        self.body.append(stroke(back, FAINT).set("fill", "none"));
        self.body.append(head.set("fill", FAINT));
    }

    fn arrow(&mut self, line: &Line, side: Option<Side>, depth: usize, colour: &str) {
        let who = side.map(|side| format!("{side}: ")).unwrap_or_default();
        self.label(&(who + &line.does), colour);
        let y = self.y + 7;
        self.y += 16;
        let number = (&line.place + IBig::ONE).to_string();
        if depth == 0 && number.len() * CHARACTER < CONTEXT - MARGIN {
            self.text(CONTEXT - 8, y + 4, "end", FAINT, &number);
        }
        let dashes = match line.kind {
            Some(Kind::Question(())) => "none",
            Some(Kind::Answer) => "5 4",
            Some(Kind::Raise) => {
                self.has_raise = true;
                "1.5 3"
            }
            None => {
                let cross = format!("M{} {}l12 12m0 -12l-12 12", TERM - 6, y - 6);
                return self
                    .body
                    .append(stroke(cross, colour).set("stroke-width", 2));
            }
        };
        let (from, to, back) = match line.by() {
            Player::P => (TERM, CONTEXT, 9),
            Player::O => (CONTEXT, TERM, -9),
        };
        let shaft = stroke(format!("M{from} {y}H{to}"), colour);
        let head = stroke(format!("M{to} {y}l{back} -4v8z"), "none");
        self.body.append(shaft.set("stroke-dasharray", dashes));
        self.body.append(head.set("fill", colour));
    }

    fn note(&mut self, note: &str, colour: &str) {
        self.y += 8;
        self.label(note, colour);
        self.y += 8;
    }

    fn label(&mut self, label: &str, colour: &str) {
        for line in textwrap::wrap(label, COLUMNS) {
            self.y += LINE;
            self.text(WIDTH / 2, self.y, "middle", colour, &line);
        }
    }

    fn paragraph(&mut self, text: &str, colour: &str) {
        for line in textwrap::wrap(text, (WIDTH - 2 * MARGIN) / CHARACTER) {
            self.y += LINE;
            self.text(MARGIN, self.y, "start", colour, &line);
        }
    }

    fn text(&mut self, x: usize, y: usize, anchor: &str, colour: &str, text: &str) {
        let text = Text::new(text).set("x", x).set("y", y).set("fill", colour);
        self.body.append(text.set("text-anchor", anchor));
    }
}

fn stroke(path: String, colour: &str) -> Path {
    Path::new().set("d", path).set("stroke", colour)
}

fn frame(x: usize, y: usize, width: usize, height: usize, colour: &str) -> Rectangle {
    let corner = Rectangle::new().set("x", x).set("y", y).set("rx", 4);
    let sized = corner.set("width", width).set("height", height);
    sized.set("stroke", colour).set("fill", colour)
}

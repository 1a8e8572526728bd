//! Modules with random types at the boundary, and one constant changed: each difference that is found
//! must come with a client that the real `ocaml` accepts.

use fastrand::Rng;

use crate::clients::{assert_separated, check, modules};
use crate::differential::{count, seed};

const DECLARATIONS: &str = "exception Stop of int
type 'a box = Nothing | Both of 'a * int
type 'a cell = { mutable held : 'a; tag : char }
";
const PRIVATE: &str = "type t = int\nexception Hidden\nlet state = ref 0\n";
/// Stands for a constant in which the two modules may differ.
const SPOT: char = '@';

enum Type {
    Leaf(&'static str),
    Applied(Box<Self>, &'static str),
    Pair(Box<Self>, Box<Self>),
    /// With the sign of its label, if it has one.
    Function(&'static str, Box<Self>, Box<Self>),
}

impl Type {
    fn random(rng: &mut Rng, depth: usize) -> Self {
        let kind = if depth == 0 { 0 } else { rng.usize(0..7) };
        let (word, inner) = (rng.usize(..), |rng: &mut Rng| {
            Self::random(rng, depth - 1).into()
        });
        let pick = |words: &[&'static str]| words[word % words.len()];
        match kind {
            0 => Self::Leaf(pick(&["int", "int", "unit", "bool", "char", "t", "exn"])),
            1 | 2 => Self::Applied(inner(rng), pick(&["list", "option", "ref", "box", "cell"])),
            3 => Self::Pair(inner(rng), inner(rng)),
            _ => Self::Function(pick(&["", "", "~", "?"]), inner(rng), inner(rng)),
        }
    }

    fn text(&self) -> String {
        match self {
            Self::Leaf(name) => (*name).into(),
            Self::Applied(part, name) => format!("{} {name}", part.text()),
            Self::Pair(a, b) => format!("({} * {})", a.text(), b.text()),
            Self::Function(sign, from, to) => {
                let label = match *sign {
                    "" => "",
                    "~" => "key:",
                    _ => "?key:",
                };
                format!("({label}{} -> {})", from.text(), to.text())
            }
        }
    }

    /// A value that depends on `n`, an integer.
    fn made(&self, rng: &mut Rng) -> String {
        let text = match self {
            Self::Leaf("unit") => "state := n".into(),
            Self::Leaf("bool") => "n = @".into(),
            Self::Leaf("char") => "if n = @ then 'y' else 'n'".into(),
            Self::Leaf("exn") => "if n = @ then Hidden else Stop n".into(),
            Self::Leaf(_) => "n + @".into(),
            Self::Applied(part, name) => {
                let part = part.made(rng);
                match *name {
                    "list" => format!("[{part}]"),
                    "option" => format!("if n = @ then None else Some {part}"),
                    "ref" => format!("ref {part}"),
                    "box" => format!("Both ({part}, n)"),
                    _ => format!("{{ held = {part}; tag = 'c' }}"),
                }
            }
            Self::Pair(a, b) => format!("{}, {}", a.made(rng), b.made(rng)),
            Self::Function(sign, from, to) => {
                let (label, used) = match *sign {
                    "" => ("", from.used(rng)),
                    "~" => ("~key:", from.used(rng)),
                    _ => (
                        "?key:",
                        format!("match x with None -> 0 | Some x -> {}", from.used(rng)),
                    ),
                };
                let effect = [
                    "let n = n + !state in",
                    "state := n;",
                    "if n = @ then raise (Stop n);",
                    "assert (n <> @);",
                    "",
                ][rng.usize(0..5)];
                format!(
                    "fun {label}x -> let n = n + ({used}) in {effect} {}",
                    to.made(rng)
                )
            }
        };
        format!("(({text}) : {})", self.text())
    }

    /// An integer that depends on `x`, a value of the type.
    fn used(&self, rng: &mut Rng) -> String {
        let text = match self {
            Self::Leaf("unit") => "0".into(),
            Self::Leaf("bool") => "if x then @ else 0".into(),
            Self::Leaf("char") => "if x = 'q' then @ else 0".into(),
            Self::Leaf("exn") => "match x with Hidden -> @ | Stop n -> n | _ -> 0".into(),
            Self::Leaf(_) => "x".into(),
            Self::Applied(part, name) => {
                let used = part.used(rng);
                match *name {
                    "list" => format!("match x with [] -> 0 | x :: _ -> {used}"),
                    "option" => format!("match x with Some x -> {used}"),
                    "ref" => format!(
                        "let old = !x in x := {}; let x = old in {used}",
                        part.made(rng)
                    ),
                    "box" => format!("match x with Nothing -> @ | Both (x, _) -> {used}"),
                    _ => format!(
                        "let old = x.held in x.held <- {}; let x = old in {used}",
                        part.made(rng)
                    ),
                }
            }
            Self::Pair(a, b) => format!(
                "(let x = fst x in {}) + (let x = snd x in {})",
                a.used(rng),
                b.used(rng)
            ),
            Self::Function(sign, from, to) => {
                let argument = match (*sign, from.made(rng)) {
                    ("", made) => made,
                    ("~", made) => format!("~key:{made}"),
                    (_, made) => format!("?key:(Some {made})"),
                };
                let call = format!("let x = x {argument} in {}", to.used(rng));
                match rng.usize(0..4) {
                    0 => format!("try {call} with _ -> @"),
                    1 => format!("incr state; let n = ({call}) in n + !state"),
                    _ => call,
                }
            }
        };
        format!("(let x : {} = x in {text})", self.text())
    }
}

/// The interface, and the two modules.
fn problem(seed: u64) -> [String; 3] {
    let rng = &mut Rng::with_seed(seed);
    let mut interface = format!("type t\n{DECLARATIONS}val token : t\n");
    let mut module = format!("{PRIVATE}{DECLARATIONS}let token = 0\nlet n = 0\n");
    for name in ["first", "second"] {
        let [from, to] = [2, 2].map(|depth| Type::random(rng, depth).into());
        let ty = Type::Function("", from, to);
        interface += &format!("val {name} : {}\n", ty.text());
        module += &format!("let {name} = {}\n", ty.made(rng));
    }
    let spots = Vec::from_iter(module.match_indices(SPOT).map(|it| it.0));
    let mut changed = module.clone();
    if let Some(at) = rng.choice(spots) {
        changed.replace_range(at..=at, "2");
    }
    [interface, module, changed].map(|text| text.replace(SPOT, "1"))
}

#[test]
fn random_boundaries_get_clients_that_ocaml_accepts() {
    let (mut refuted, count) = (0, count() / 2);
    for seed in (0..count).map(|case| seed() * 1_000_000 + case) {
        let [interface, left, right] = problem(seed);
        eprintln!("seed {seed}\n{interface}\n{left}\n{right}");
        let folder = modules(&interface, &left, &right);
        let run = check(&folder, "--first --timeout 2");
        assert_eq!(run.stderr, "");
        assert!(!run.stdout.contains("no context made"), "{}", run.stdout);
        if run.status == 1 {
            assert_separated(&folder, "--first --timeout 60");
            refuted += 1;
        }
    }
    assert!(3 * refuted >= count, "{refuted} of {count} were refuted");
}

//! Mangled programs and random bytes, through the parsers and the type checker.
//!
//! `CTXEQ_FUZZ_CASES` and `CTXEQ_TEST_SEED` give a longer or a different run.

use fastrand::Rng;

use super::super::lexer::tokenize;
use super::super::term::Language;
use super::*;

const HOSC: &[&str] = &[
    include_str!("../../../examples/counter.hosc"),
    "f : unit -> unit, n : int |- let x = ref n in f (); !x ||| f (); n",
    "let rec f (l : int list) : int = match l with [] -> 0 | h :: t -> h + f t in f [1; - 2]",
    "callcc (fun (k : (int * bool) cont) -> if not true then throw (1, false) to k else diverge)",
    "let (a, (b, _), ()) = (1, (ref 2, []), ()) in while !b < a && a <> 0 do b := 7 mod a done",
    "λx. λ(y : int × int). begin x − fst y ≤ snd y / 2 || x = 0 end (* é (* ⊢ *) *)",
    "type 'a t = L | N of 'a t * 'a and u = int t list;; x : u |- function N (L, (1 | 2 as n)) :: _ when n > 0 -> Some n | _ -> None",
    "type ('a, 'b) r = { mutable a : 'a; b : 'b };; let r = { b = \"s\\n\"; a = [] } in r.a <- [1] @ r.a; let { a; _ } = { r with b = 0 } in a",
    "let id x = x and twice (f : 'a -> 'a) x = x |> f |> f in twice id (id 1), twice not true ||| List.fold_left ( + ) 0 [1], List.mem None []",
    "let rec e n = n = 0 || o (n - 1) and o n = e n in let c = ref 0 in for i = 0 to 0x9 do assert (c == c); incr c done; e",
    "exception E of int;; k : int cont |- let exception L of int * int in try raise (L (1, List.hd [])) with L (a, _) when a > 0 -> a | E _ | Failure _ as e -> raise e",
    "(struct type 'a t = A of 'a type u = int exception E;; let rec f x = A x let n = 0 end : sig type 'a t type u = int val f : 'a -> 'a t val n : u end)",
];

const BILS: &[&str] = &[
    "ref x = 0 in fun f {w | x as w | w >= 0} -> f (); x := !x + 1; !x > 0 |||_(unit -> unit) -> bool fun f -> f (); true",
    "let t = (1, true, ()) in (t[0/3 := 2][0/3] == 2) => t[1/3] # done",
    "let rec f l = match l with [] -> _bot_ | h :: t -> h * f t in _print_ (f (1 :: [])); _sync_ (); _sync_ {} 1; 0",
    "(fun g (a, b) -> if a <> b then g (b, a mod 2) else (a, []) = (b, [a])) (1, 2) (* c *)",
];

const STRAYS: &[&str] = &[
    "(*",
    "*)",
    "{",
    "}",
    "#",
    "\n",
    "\r",
    "\t",
    "[.]",
    "|||",
    "|||_",
    "|-",
    "!=",
    "'",
    "\"",
    "\u{a0}",
    "\u{feff}",
    "\u{202e}",
    "\u{85}",
    "\u{b}",
    "e\u{301}",
    "𝜆",
    "⊥",
    "０",
    "0",
    "18446744073709551616",
];

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |text| text.parse().expect(name))
}

fn tokens(text: &'static str, language: Language) -> Vec<&'static str> {
    let lexemes = tokenize(text, language).unwrap();
    lexemes
        .iter()
        .map(|&(start, _, end)| &text[start..end])
        .collect()
}

/// A sample with a few tokens or runs of tokens dropped, moved, or taken from other samples.
fn mangled(rng: &mut Rng, sample: &[&'static str], all: &[&'static str]) -> Vec<u8> {
    let mut tokens = sample.to_vec();
    for _ in 0..rng.usize(1..4) {
        let (at, other) = (rng.usize(..tokens.len()), rng.usize(..tokens.len()));
        let from = rng.usize(..all.len());
        match rng.u8(..6) {
            0 if at > 0 => drop(tokens.drain(at..tokens.len().min(at + rng.usize(1..4)))),
            1 => tokens.swap(at, other),
            2 => tokens[at] = tokens[other],
            3 => tokens[at] = all[from],
            4 => tokens.insert(at, STRAYS[rng.usize(..STRAYS.len())]),
            _ => drop(tokens.splice(at..at, all[from..].iter().copied().take(rng.usize(1..6)))),
        }
    }
    let mut bytes = tokens
        .join([" ", " ", "\n", ""][rng.usize(..4)])
        .into_bytes();
    if rng.u8(..10) == 0 {
        let at = rng.usize(..bytes.len());
        bytes[at] = rng.u8(..);
        bytes.truncate(rng.usize(at..=bytes.len()));
    }
    bytes
}

/// Whether the bytes are a program. If not, the error must point into them.
fn is_accepted(name: &str, bytes: &[u8]) -> bool {
    let source = match Source::from_bytes(name, bytes) {
        Ok(source) => source,
        Err(error) => {
            assert!(error.to_string().contains("NUL bytes"), "{error}");
            return false;
        }
    };
    let results = [
        parse(&source),
        parse_closed(&source),
        parse_two(&source, &source),
    ];
    for error in results.iter().filter_map(|result| result.as_ref().err()) {
        let message = error.to_string();
        let mut place = message
            .split(':')
            .skip(1)
            .map(|n| n.parse::<usize>().expect(&message));
        let (line, column) = (place.next().unwrap(), place.next().unwrap());
        let line = source.text.split('\n').nth(line - 1).expect(&message);
        assert!(
            (1..=line.chars().count() + 1).contains(&column),
            "{message}"
        );
    }
    results.iter().flatten().for_each(assert_well_formed);
    results[0].is_ok()
}

#[test]
fn any_input_is_a_program_or_an_error_with_a_place() {
    let cases = setting("CTXEQ_FUZZ_CASES", 5_000);
    let mut rng = Rng::with_seed(setting("CTXEQ_TEST_SEED", 1));
    for (name, language, samples) in [
        ("t.hosc", Language::Current, HOSC),
        ("t.bils", Language::Bils, BILS),
    ] {
        for sample in samples {
            program(&Source::from_bytes(name, sample.as_bytes()).unwrap());
        }
        let samples: Vec<_> = samples.iter().map(|text| tokens(text, language)).collect();
        let (all, mut accepted) = (samples.concat(), 0);
        for _ in 0..cases {
            let bytes = match rng.choice(&samples) {
                Some(sample) if rng.u8(..10) > 0 => mangled(&mut rng, sample, &all),
                _ => (0..rng.usize(..40)).map(|_| rng.u8(..)).collect(),
            };
            let outcome = std::panic::catch_unwind(|| is_accepted(name, &bytes));
            accepted +=
                u64::from(outcome.unwrap_or_else(|_| panic!("{name}: {}", bytes.escape_ascii())));
        }
        // Otherwise the mangling would be too rough to reach the type checker.
        assert!(accepted >= cases / 200, "{name}: only {accepted} accepted");
    }
}

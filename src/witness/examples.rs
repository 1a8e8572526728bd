//! For tests: pairs of terms with a threshold `N`, and folded traces that tell them apart.
//!
//! An action is its name's number, its value and, for a question, its continuation's number. `#` is
//! in front of a function's number. At the parting, the other term's action follows `|`. After P's
//! action, `<` starts the left term's loops. `COUNT [ … ]` is a block.

use std::str::SplitWhitespace;

use dashu_int::IBig;

use super::testing::{fun, program};
use crate::model::Contexts::{self, Gos, Gosc, Hos, Hosc};
use crate::model::Observe::{self, Err, Ter};
use crate::model::folded::{Folded, FoldedAction, FoldedValue, Played, Segment};
use crate::model::{Action, Formula, Kind, Value};
use crate::syntax::Program;

#[derive(Clone, Copy)]
pub struct Example {
    pub terms: &'static str,
    pub trace: &'static str,
    pub weight: &'static str,
    /// The questions that the left term's trace refutes.
    pub refutes: &'static [(Contexts, Observe)],
}

const ALL: &[(Contexts, Observe)] = &[
    (Hosc, Ter),
    (Gosc, Ter),
    (Hos, Err),
    (Hos, Ter),
    (Gos, Err),
    (Gos, Ter),
];
const INCOMPLETE: &[(Contexts, Observe)] = &[(Hosc, Ter), (Gosc, Ter), (Hos, Err), (Gos, Err)];
const WITH_CONTROL: &[(Contexts, Observe)] = &[(Hosc, Ter), (Gosc, Ter)];
const WITH_STORE: &[(Contexts, Observe)] = &[(Hosc, Ter), (Hos, Err), (Hos, Ter)];

pub const COUNTER: Example = Example {
    terms: "let c = ref 0 in fun () -> c := !c + 1; !c > N ||| fun () -> false",
    trace: "0 #1 ; N [ 1 () 1+i ; 1+i false ; ] 1 () 2+N ; 2+N true | 2+N false ;",
    weight: "0",
    refutes: ALL,
};

pub const REENTRY: Example = Example {
    terms: "let n = ref 0 in fun f -> n := !n + 1; f (!n > N); () ||| fun f -> f false; ()",
    trace: "0 #1 ; N [ 1 #3*i-1 3*i ; 3*i-1 false 3*i+1 ; ] \
            1 #3*N+2 3*N+3 ; 3*N+2 true 3*N+4 | 3*N+2 false 3*N+4 ;",
    weight: "0",
    refutes: INCOMPLETE,
};

pub const ANSWERED_AGAIN: Example = Example {
    terms: "fun f -> let c = ref 0 in f (); c := !c + 1; !c > N ||| fun f -> f (); false",
    trace: "0 #1 ; 1 #2 3 ; 2 () 4 ; N [ 4 () ; 3 false ; ] 4 () ; 3 true | 3 false ;",
    weight: "0",
    refutes: &[(Hosc, Ter)],
};

pub const SUM: Example = Example {
    terms: "fun n -> let rec sum k = if k <= 0 then 0 else k + sum (k - 1) in \
            2 * sum n = N * (N + 1) ||| fun (n : int) -> false",
    trace: "0 #1 ; 1 N 2 ; 2 true | 2 false < N [ 1 ; ] 1 ; N-1 [ 1 ; ] > ;",
    weight: "N",
    refutes: ALL,
};

pub const EXAMPLES: &[Example] = &[
    COUNTER,
    REENTRY,
    ANSWERED_AGAIN,
    SUM,
    // O's integers and P's vary, and the state is a cube.
    Example {
        terms: "let s = ref 0 in let t = ref 0 in fun x -> s := !s + 2 * x; t := !t + 3 * !s; \
                if !t > N * (N + 1) * (N + 2) then -1 else !s \
                ||| let s = ref 0 in fun x -> s := !s + 2 * x; !s",
        trace: "0 #1 ; N [ 1 i 1+i ; 1+i i*i+i ; ] 1 0 2+N ; 2+N -1 | 2+N N*N+N ;",
        weight: "N*N/2+N/2",
        refutes: ALL,
    },
    // Blocks in a block.
    Example {
        terms: "let a = ref 0 in let b = ref 0 in ((fun () -> a := !a + 1), \
                (fun () -> if !a = 30 then b := !b + 1; a := 0; !b > N)) \
                ||| ((fun () -> ()), (fun () -> false))",
        trace: "0 #1,#2 ; N [ 30 [ 1 () 31*i+j-29 ; 31*i+j-29 () ; ] 2 () 31*i+2 ; 31*i+2 false ; ] \
                30 [ 1 () 31*N+2+i ; 31*N+2+i () ; ] 2 () 31*N+33 ; 31*N+33 true | 31*N+33 false ;",
        weight: "0",
        refutes: ALL,
    },
    // Each round calls back, and is over before the next.
    Example {
        terms: "let n = ref 0 in fun f -> n := !n + 1; let x = f (!n > N) in x + 1 \
                ||| fun f -> f false + 1",
        trace: "0 #1 ; N [ 1 #3*i-1 3*i ; 3*i-1 false 3*i+1 ; 3*i+1 i ; 3*i i+1 ; ] \
                1 #3*N+2 3*N+3 ; 3*N+2 true 3*N+4 | 3*N+2 false 3*N+4 ; 3*N+4 0 ; 3*N+3 1 ;",
        weight: "N*N/2+N/2",
        refutes: ALL,
    },
    // Re-entry, and the way out of it. Each call has a cell of its own.
    Example {
        terms: "let n = ref 0 in fun f -> n := !n + 1; let own = ref !n in f (!n > N); !own \
                ||| let n = ref 0 in fun f -> n := !n + 1; let own = !n in f false; own",
        trace: "0 #1 ; N [ 1 #3*i-1 3*i ; 3*i-1 false 3*i+1 ; ] \
                1 #3*N+2 3*N+3 ; 3*N+2 true 3*N+4 | 3*N+2 false 3*N+4 ; \
                N+1 [ 3*N+7-3*i () ; 3*N+6-3*i N+2-i ; ]",
        weight: "0",
        refutes: ALL,
    },
    // The terms part half way out, and O's answers count.
    Example {
        terms: "let n = ref 0 in fun f -> let x = f () in n := !n + 1; if !n > N then 0 else x \
                ||| fun (f : unit -> int) -> f ()",
        trace: "0 #1 ; 2*N [ 1 #3*i-1 3*i ; 3*i-1 () 3*i+1 ; ] N [ 6*N+4-3*i i ; 6*N+3-3*i i ; ] \
                3*N+1 1 ; 3*N 0 | 3*N 1 ; N-1 [ 3*N+1-3*i 0 ; 3*N-3*i 0 ; ]",
        weight: "N*N/2+N/2+1",
        refutes: ALL,
    },
    // P calls one function again and again.
    Example {
        terms: "fun f -> let rec go n = if f () then go (n + 1) else n >= N in go 0 \
                ||| fun f -> while f () do () done; false",
        trace: "0 #1 ; 1 #2 3 ; 2 () 4 ; N [ 3+i true ; 2 () 4+i ; ] 4+N false ; 3 true | 3 false ;",
        weight: "0",
        refutes: ALL,
    },
    // Each call returns the function to call next.
    Example {
        terms: "type t = T of (unit -> t) | Done;; \
                let rec next n () = let c = ref n in if n >= N then Done else T (fun () -> next (!c + 1) ()) in \
                next 0 ||| let rec next () = T next in next",
        trace: "0 #1 ; N [ 2*i-1 () 2*i ; 2*i T#2*i+1 ; ] 2*N+1 () 2*N+2 ; 2*N+2 Done | 2*N+2 T#2*N+3 ;",
        weight: "0",
        refutes: ALL,
    },
    // P calls the function of the round before.
    Example {
        terms: "let k = ref 0 in let s = ref (fun () -> ()) in \
                fun f -> k := !k + 1; let o = !s in s := f; if !k > N then o () else f () \
                ||| fun (f : unit -> unit) -> f ()",
        trace: "0 #1 ; N [ 1 #3*i-1 3*i ; 3*i-1 () 3*i+1 ; 3*i+1 () ; 3*i () ; ] \
                1 #3*N+2 3*N+3 ; 3*N-1 () 3*N+4 | 3*N+2 () 3*N+4 ; 3*N+4 () ; 3*N+3 () ;",
        weight: "0",
        refutes: ALL,
    },
    // O uses a function outside its view.
    Example {
        terms: "fun (g, f) -> let c = ref 0 in g (fun () -> c := !c + 1); c := 0; f (); !c >= N \
                ||| fun (g, f) -> g (fun () -> ()); f (); false",
        trace: "0 #1 ; 1 #2,#3 4 ; 2 #5 6 ; 6 () ; 3 () 7 ; N [ 5 () 7+i ; 7+i () ; ] \
                7 () ; 4 true | 4 false ;",
        weight: "0",
        refutes: WITH_STORE,
    },
    // The function that O answers with answers again.
    Example {
        terms: "fun g -> let c = ref 0 in let h = g () in c := !c + 1; h (); !c > N \
                ||| fun g -> let h = g () in h (); false",
        trace: "0 #1 ; 1 #2 3 ; 2 () 4 ; N+1 [ 4 #3+2*i ; 3+2*i () 4+2*i ; ] \
                6+2*N () ; 3 true | 3 false ;",
        weight: "0",
        refutes: WITH_CONTROL,
    },
    // A free function is called on every tick, and at last it is not.
    Example {
        terms: "n : int -> int |- let c = ref 0 in fun () -> c := !c + 1; if !c > N then 0 else n !c \
                ||| let c = ref 0 in fun () -> c := !c + 1; n !c",
        trace: "0 #2 ; N [ 2 () 2*i+1 ; 1 i 2*i+2 ; 2*i+2 3*i ; 2*i+1 3*i ; ] \
                2 () 2*N+3 ; 2*N+3 0 | 1 N+1 2*N+4 ;",
        weight: "3*N*N/2+3*N/2",
        refutes: ALL,
    },
    // O calls the function that it got two rounds before.
    Example {
        terms: "type t = T of (unit -> t) | Done;; \
                let rec make n = fun () -> if n > N then Done else T (make (n + 2)) in (make 1, make 2) \
                ||| let rec next () = T next in (next, (fun () -> next ()))",
        trace: "0 #1,#2 ; 1 () 3 ; 3 T#4 ; 2 () 5 ; 5 T#6 ; N-2 [ 2*i+2 () 2*i+5 ; 2*i+5 T#2*i+6 ; ] \
                2*N () 2*N+3 ; 2*N+3 Done | 2*N+3 T#2*N+4 ;",
        weight: "0",
        refutes: ALL,
    },
    // The terms call different rounds' functions, and only the rounds tell those apart.
    Example {
        terms: "let a = ref (fun () -> ()) in let b = ref !a in let n = ref 0 in \
                ((fun f -> b := !a; a := f; n := !n + 1), (fun () -> if !n >= N then !b () else !a ())) \
                ||| let a = ref (fun () -> ()) in ((fun f -> a := f), (fun () -> !a ()))",
        trace: "0 #1,#2 ; N [ 1 #2*i+1 2*i+2 ; 2*i+2 () ; ] \
                2 () 2*N+3 ; 2*N-1 () 2*N+4 | 2*N+1 () 2*N+4 ; 2*N+4 () ; 2*N+3 () ;",
        weight: "0",
        refutes: ALL,
    },
    // In each round of a loop, P calls back again and again, and O's answers depend on both.
    Example {
        terms: "let s = ref 0 in fun f -> for j = 1 to 30 do s := !s + f () done; !s > 15 * N * (N + 32) \
                ||| fun (f : unit -> int) -> for j = 1 to 30 do ignore (f ()) done; false",
        trace: "0 #1 ; N [ 1 #32*i-30 32*i-29 ; 32*i-30 () 32*i-28 ; \
                29 [ 32*i+j-29 i+j ; 32*i-30 () 32*i+j-28 ; ] 32*i+1 i+30 ; 32*i-29 false ; ] \
                1 #32*N+2 32*N+3 ; 32*N+2 () 32*N+4 ; 29 [ 32*N+3+i 0 ; 32*N+2 () 32*N+4+i ; ] \
                32*N+33 1 ; 32*N+3 true | 32*N+3 false ;",
        weight: "15*N*N+480*N+1",
        refutes: ALL,
    },
    // A loop in a loop, each round with a new cell, and then the other term diverges.
    Example {
        terms: "fun () -> let r = ref (ref 0) in for i = 1 to N do for j = 1 to 40 do \
                r := ref (!(!r) + 1) done done; !(!r) ||| fun () -> (diverge : int)",
        trace: "0 #1 ; 1 () 2 ; 2 40*N | < N [ 1 ; 40 [ 1 ; ] 1 ; ] > ;",
        weight: "0",
        refutes: ALL,
    },
    // A loop of throws.
    Example {
        terms: "fun () -> let c = ref 0 in let s = ref (fun () -> ()) in \
                callcc (fun k -> s := (fun () -> throw () to k)); c := !c + 1; \
                (if !c <= N then !s ()); !c ||| fun () -> 0",
        trace: "0 #1 ; 1 () 2 ; 2 N+1 | 2 0 < 1 ; N-1 [ 2 ; ] > ;",
        weight: "0",
        refutes: ALL,
    },
    // A callback at the bottom of a recursion, which a later turn unwinds.
    Example {
        terms: "fun (f, n) -> let rec go m = if m <= 0 then f () else 2 * m + go (m - 1) in go n \
                ||| fun ((f : unit -> int), (n : int)) -> f ()",
        trace: "0 #1 ; 1 #2,N 3 ; 2 () 4 < N [ 1 ; ] > ; 4 0 ; 3 N*N+N | 3 0 < N [ 1 ; ] > ;",
        weight: "N",
        refutes: ALL,
    },
];

impl Example {
    /// Its free variables are all functions.
    pub fn assignment(terms: &Program) -> Vec<Value> {
        (1..=terms.free.len() as u32).map(fun).collect()
    }

    /// The terms and the trace, for an even threshold.
    pub fn at(&self, threshold: u64) -> (Program, Folded) {
        let with = |text: &str| text.replace('N', &threshold.to_string());
        let (mut parting, mut instead, mut place) = (0, None, 0);
        let trace = with(self.trace);
        let whole = segments(&mut trace.split_whitespace(), &mut |first, words| {
            let mut own = vec![first];
            let (mut other, mut loops) = (None, Vec::new());
            while let Some(word) = words.next().filter(|&word| word != ";") {
                match (word, &mut other) {
                    ("|", _) => other = Some(Vec::new()),
                    ("<", _) => loops = segments(words, &mut calls),
                    (_, Some(other)) => other.push(word),
                    (_, None) => own.push(word),
                }
            }
            if let Some(other) = other {
                (parting, instead) = (place, (!other.is_empty()).then(|| action(&other)));
            }
            place += 1;
            Played {
                action: action(&own),
                loops: [loops, Vec::new()],
            }
        });
        let mut before = 0;
        let holds_parting = |segment: &Segment<Played>| {
            before += written(segment);
            before > parting
        };
        let folded = Folded {
            parting: whole.iter().position(holds_parting).unwrap(),
            segments: whole,
            instead,
            obligations: String::new(),
            weight: formula(&with(self.weight)).at(&[]).unwrap(),
        };
        (program(&with(self.terms)), folded)
    }
}

fn written(segment: &Segment<Played>) -> usize {
    match segment {
        Segment::Once(_) => 1,
        Segment::Block { round, .. } => round.iter().map(written).sum(),
    }
}

fn segments<'t, T>(
    words: &mut SplitWhitespace<'t>,
    one: &mut dyn FnMut(&'t str, &mut SplitWhitespace<'t>) -> T,
) -> Vec<Segment<T>> {
    let mut found = Vec::new();
    while let Some(first) = words.next().filter(|word| !["]", ">"].contains(word)) {
        found.push(if words.clone().next() == Some("[") {
            words.next();
            let count = formula(first).at(&[]).unwrap().into();
            let round = segments(words, one);
            Segment::Block { count, round }
        } else {
            Segment::Once(one(first, words))
        });
    }
    found
}

fn calls(count: &str, words: &mut SplitWhitespace) -> u64 {
    words.next();
    count.parse().unwrap()
}

fn action(words: &[&str]) -> FoldedAction {
    Action {
        name: formula(words[0]),
        value: value(words[1]),
        kind: (words.get(2)).map_or(Kind::Answer, |cont| Kind::Question(formula(cont))),
        heap: Vec::new(),
    }
}

fn value(text: &str) -> FoldedValue {
    match (text, text.split_once('#')) {
        _ if text.contains(',') => Value::Tuple(text.split(',').map(value).collect()),
        ("()", _) => Value::Unit,
        ("true" | "false", _) => Value::Bool(text == "true"),
        ("Done", _) => Value::Variant(text.into(), None),
        (_, Some(("", number))) => Value::Fun(formula(number)),
        (_, Some((tag, number))) => {
            Value::Variant(tag.into(), Some(Box::new(Value::Fun(formula(number)))))
        }
        (_, None) => Value::Int(formula(text)),
    }
}

fn formula(text: &str) -> Formula {
    let signed = text.replace('-', "+-1*");
    let made = if signed.contains('+') {
        let terms = signed.split('+').filter(|term| !term.is_empty());
        Formula::Sum(terms.map(product).collect())
    } else {
        product(text)
    };
    made.at(&[]).map_or(made, Formula::from)
}

fn product(text: &str) -> Formula {
    match (text, text.split_once('/')) {
        (_, Some((a, b))) => Formula::Quotient(Box::new([product(a), product(b)])),
        _ if text.contains('*') => Formula::Product(text.split('*').map(product).collect()),
        ("i", _) => Formula::Index(0),
        ("j", _) => Formula::Index(1),
        _ => text.parse::<IBig>().unwrap().into(),
    }
}

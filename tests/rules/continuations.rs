//! Continuations that pass as values.

use super::{GOSC, HOSC, fill, holds_only_with, near_miss, proved};

#[test]
fn a_throw_is_an_answer_to_that_very_name() {
    let pair =
        "fun (j, k : int cont * int cont) -> 1 + (throw 2 to j) ||| fun (j, k) -> throw 2 to @";
    for question in [HOSC, GOSC] {
        holds_only_with(question, pair, ["j", "k"]);
    }
}

#[test]
fn o_may_throw_to_a_disclosed_continuation_many_times() {
    let pair = "fun (f : int cont -> unit) -> callcc (fun k -> f k; diverge)
        ||| fun f -> let c = ref 0 in let n = callcc (fun k -> f k; diverge) in c := !c + @; n + !c - @";
    holds_only_with(HOSC, pair, ["0", "1"]);
}

#[test]
fn the_continuation_of_the_question_adds_nothing_to_the_view() {
    let pair = "fun (f : int cont -> @) -> callcc f; 1
        ||| fun f -> let c = ref 0 in callcc f; incr c; !c";
    let same = pair.replace("int cont", "unit cont");
    proved(GOSC, &fill(&same, "unit"));
    near_miss(HOSC, &fill(&same, "unit"));
    // This one outlives the answer to the question that discloses it.
    let outer = "fun (f : unit cont -> unit -> unit) -> callcc (fun k -> f k ()); 1
        ||| fun f -> let c = ref 0 in callcc (fun k -> let g = f k in incr c; g ()); max 1 !c";
    near_miss(GOSC, outer);
}

#[test]
fn a_continuation_may_take_values_that_the_answer_cannot() {
    let module = "(struct type t = int let zero = 0 let go f = @ end
        : sig type t val zero : t val go : (int cont -> t) -> bool end)";
    let (left, right) = (
        fill(module, "callcc f = 0"),
        fill(module, "let _ = callcc f in true"),
    );
    near_miss(HOSC, &format!("{left} ||| {right}"));
    near_miss(GOSC, &format!("{left} ||| {right}"));
}

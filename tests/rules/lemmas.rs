//! Induction, and the lemmas and invariants that are conjectured for it.
//!
//! Each near miss differs only beyond the values that conjectures are tested on, so that it is the
//! proof that has to fail.

use super::{HOS, HOSC, twins, twins_by};

#[test]
fn a_lemma_that_is_true_only_of_short_lists_is_not_used() {
    let pair = "
        let rec len (l : int list) = match l with [] -> 0 | _ :: r -> let n = len r in ? in
        fun (a, b) -> len (List.rev a @ b)
        ||| fun ((a : int list), (b : int list)) -> List.length b + List.length a";
    twins_by(
        "by induction",
        pair,
        ["n + 1", "if n = 40 then n else n + 1"],
    );
}

#[test]
fn a_hypothesis_is_not_used_on_arguments_that_are_no_smaller() {
    // With its arguments swapped, the claim would prove itself at once.
    let add = "
        let rec add a b = match a with Z -> b | S n -> S (add n b) in
        let rec big n k = match n with Z -> false | S m -> k = 0 || big m (k - 1) in
        let rec plus a b = match a with Z -> ? | S n -> S (plus n b) in";
    let pair = format!(
        "type nat = Z | S of nat;; {add} fun (a, b) -> plus a b ||| {add} fun (a, b) -> plus b a"
    );
    twins_by("plus", &pair, ["b", "if big b 40 then add b b else b"]);
}

#[test]
fn two_lemmas_do_not_prove_each_other() {
    // `back (forth l) = l` and `forth (back l) = l` each follow from the other, for these functions.
    let turn = "
        let rec onto (l : int list) acc = match l with [] -> acc | x :: r -> onto r (? :: acc) in
        let forth l = onto l [] in let rec back l = match l with [] -> [] | x :: r -> back r @ [x] in";
    let pair = format!(
        "{turn} fun l -> (back (forth l), forth (back l)) ||| fun (l : int list) -> (l, l)"
    );
    twins_by("by induction", &pair, ["x", "(if x > 1000 then 0 else x)"]);
}

#[test]
fn a_conditional_lemma_keeps_its_premise() {
    let sorting = "
        let rec insert (x : int) l = match l with [] -> [x] | h :: t -> if x <= h then x :: l else h :: insert x t in
        let rec sorted (l : int list) = match l with a :: (b :: _ as t) -> a <= b && sorted t | _ -> true in";
    let pair = format!(
        "{sorting} fun (x, l) -> not (sorted l || ?) || sorted (insert x l)
         ||| fun ((x : int), (l : int list)) -> true"
    );
    twins_by("sorted (insert", &pair, ["false", "x > 1000"]);
}

#[test]
fn nested_loops_have_closed_forms() {
    let pair = "
        fun (n, m) -> let s = ref 0 in for i = 1 to n do for j = 1 to m do s := !s + ? done done; !s
        ||| fun (n, m) -> let s = ref 0 in for j = 1 to m do for i = 1 to n do s := !s + i done done; !s";
    twins_by("by induction", pair, ["i", "i + i / 1000"]);
}

#[test]
fn a_loop_is_split_at_its_last_round() {
    let pair = "
        let rec fact n = if n <= 0 then 1 else n * fact (n - 1) in fact
        ||| fun n -> let r = ref 1 in let i = ref 1 in while !i <= n do r := !r * ?; incr i done; !r";
    twins_by("(n - 1)", pair, ["!i", "(if !i = 1000 then 1 else !i)"]);
}

#[test]
fn a_number_is_split_by_its_remainder() {
    let pair = "
        let rec power b n = if n <= 0 then 1 else b * power b (n - 1) in fun (b, n) -> power b n
        ||| let rec power b n = if n <= 0 then 1 else
          let h = power b (n / 2) in if ? then h * h else b * h * h in fun (b, n) -> power b n";
    twins_by(
        "by induction",
        pair,
        ["n mod 2 = 0", "n mod 2 = 0 || n = 1001"],
    );
}

#[test]
fn division_by_an_unknown_is_repeated_subtraction() {
    let pair = "
        fun (a, b) -> if a < 0 || b <= 0 then 0 else a mod b
        ||| let rec rest a b = if ? then a else rest (a - b) b in
        fun (a, b) -> if a < 0 || b <= 0 then 0 else rest a b";
    twins_by("mod", pair, ["a < b", "a < b || a = 1000"]);
}

#[test]
fn the_last_constructor_is_known_by_elimination() {
    let eval = "let rec eval e = match e with Num n -> n | Add (a, b) -> eval a + eval b | Neg a -> - (eval a) in";
    let pair = format!(
        "type e = Num of int | Add of e * e | Neg of e;; {eval} eval ||| {eval}
         let rec push minus e = match e with
           | Num n -> Num (if ? then - n else n) | Add (a, b) -> Add (push minus a, push minus b)
           | Neg a -> push (not minus) a in
         fun e -> eval (push false e)"
    );
    twins_by("eval (push", &pair, ["minus", "minus && n < 1000"]);
}

#[test]
fn an_invariant_may_mention_functions() {
    let pair = "
        let s = ref [] in (fun (x : int) -> s := !s @ [x]), (fun () -> !s)
        ||| let s = ref [] in (fun x -> s := ? :: !s), (fun () -> List.rev !s)";
    twins_by(
        "invariants over functions",
        pair,
        ["x", "(if x = 1000 then 0 else x)"],
    );
}

#[test]
fn an_invariant_may_speak_of_every_key() {
    let set = "let s = ref [] in let rec mem (x : int) l = match l with [] -> false | h :: t -> h = x || mem x t in";
    let pair = format!(
        "{set} (fun x -> s := x :: !s), (fun x -> mem x !s)
         ||| {set} (fun x -> if not (mem ? !s) then s := x :: !s), (fun x -> mem x !s)"
    );
    twins_by("for every key", &pair, ["x", "(if x = 1000 then 0 else x)"]);
}

#[test]
fn a_callback_may_reenter_between_the_steps_of_an_invariant() {
    let pair = "
        let s = ref [] in fun (f : unit -> unit) x -> s := x :: !s; f (); List.fold_left (+) 0 !s
        ||| let t = ref 0 in fun (f : unit -> unit) x -> t := !t + x; let old = !t in f (); ?";
    let proof = twins(HOS, pair, ["!t", "if x = 1000 then old else !t"]);
    assert!(format!("{proof:?}").contains("List.fold_left"), "{proof:?}");
}

#[test]
fn a_count_that_is_negative_only_far_out_has_no_law_of_signs() {
    let pair = "
        let rec count l = match l with [] -> 0 | x :: t -> ? + count t in
        fun (l : int list) -> count (List.rev l) >= 0 ||| fun (l : int list) -> true";
    twins(HOSC, pair, ["min 1 (abs x)", "min 1 (1000 - x)"]);
}

#[test]
fn facts_from_a_smaller_threshold_are_proved_for_the_real_one() {
    let pair = "
        fun (f : int -> int) ->
        let rec direct (i, n) = if i >= n then [] else let x = f i in x :: direct (i + 1, n) in
        fun n -> direct (0, n)
        ||| fun (f : int -> int) ->
        let rec direct (i, n) = if i >= n then [] else let x = f i in x :: direct (i + 1, n) in
        let rec piled (pile, i, n) = if i >= n then List.rev pile else piled (f i :: pile, i + 1, n) in
        fun n -> if n > 10000 then piled ([], 0, ?) else direct (0, n)";
    twins(HOSC, pair, ["n", "min n 20000"]);
}

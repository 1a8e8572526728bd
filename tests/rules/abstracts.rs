//! Abstract types: representation invariants, and the chains that abstract values bring.

use super::{GOS_ERR, GOSC, HOS, HOS_ERR, HOSC, fill, holds_only_with, near_miss, proved, twins};

fn modules(signature: &str, left: &str, right: &str) -> String {
    format!(
        "(struct {left} end : sig {signature} end) ||| (struct {right} end : sig {signature} end)"
    )
}

#[test]
fn the_invariant_covers_every_value_that_o_can_make() {
    let pair = modules(
        "type t val zero : t val next : t -> t val add : t * t -> t val even : t -> bool",
        "type t = int let zero = 0 let next n = n + 2 let add (a, b) = ? let even n = n mod 2 = 0",
        "type t = unit let zero = () let next () = () let add _ = () let even () = true",
    );
    let proof = twins(HOSC, &pair, ["a + b", "a + b / 2"]);
    let invariant = proof
        .invariants
        .iter()
        .find(|it| it.place == "for each value of type t");
    assert!(
        invariant.is_some_and(|it| it.formula.contains("left.t mod 2")),
        "{proof:#?}"
    );
}

#[test]
fn a_value_is_described_by_the_modules_cells_as_they_are_now() {
    let pair = modules(
        "type t val take : unit -> t val step : unit -> unit val valid : t -> bool",
        "type t = int let n = ref 0 let take () = !n let step () = @ let valid t = t <= !n",
        "type t = unit let take () = () let step () = () let valid () = true",
    );
    for question in [HOSC, GOSC, HOS] {
        holds_only_with(question, &pair, ["incr n", "decr n"]);
    }
}

#[test]
fn a_value_keeps_its_own_cells() {
    let pair = modules(
        "type t val make : unit -> t val bump : t -> unit val get : t -> int",
        "type t = int ref let make () = ref 0 let bump = incr let get c = !c",
        "type t = int ref let one = ref 0 let make () = @ let bump = decr let get c = - !c",
    );
    for question in [HOSC, GOS_ERR] {
        holds_only_with(question, &pair, ["ref 0", "one"]);
    }
}

#[test]
fn two_values_with_cells_may_be_the_same_or_not() {
    let pair = modules(
        "type t val make : int -> t val pour : t -> t -> unit val get : t -> int",
        "type t = int ref let make n = ref n let get c = !c let pour a b = let n = !a in a := 0; b := !b + n",
        "type t = int ref let make n = ref (- n) let get c = - !c let pour a b = @",
    );
    for question in [HOSC, HOS] {
        holds_only_with(
            question,
            &pair,
            [
                "if a != b then (b := !b + !a; a := 0)",
                "b := !b + !a; a := 0",
            ],
        );
        near_miss(question, &fill(&pair, "if a != b then b := !b + !a"));
        near_miss(question, &fill(&pair, "if a != b then a := 0"));
    }
}

#[test]
fn a_pending_call_sees_what_is_done_to_its_value_as_a_second_argument() {
    let pair = modules(
        "type t val make : unit -> t val touch : t * t -> unit val watch : t * (unit -> unit) -> bool",
        "type t = int ref let make () = ref 0 let touch (a, b) = if a != b then b := !b + @
         let watch (c, f) = let old = !c in f (); !c >= old",
        "type t = unit let make () = () let touch _ = () let watch (_, f) = f (); true",
    );
    holds_only_with(HOS_ERR, &pair, ["1", "-1"]);
}

#[test]
fn two_values_may_not_come_to_share_a_cell_unseen() {
    let pair = modules(
        "type t val make : unit -> t val link : t * t -> unit val set : t -> unit val get : t -> int",
        "type t = int ref ref * int ref let make () = (ref (ref 0), ref 0)
         let link ((a, _), (b, _)) = if !(!a) = 0 && !(!b) = 0 then a := !b let set (a, _) = !a := 1 let get (a, _) = !(!a)",
        "type t = int ref let make () = ref 0 let link _ = () let set a = a := 1 let get a = !a",
    );
    near_miss(HOSC, &pair);
}

#[test]
fn a_callback_may_answer_with_a_value() {
    let pair = modules(
        "type t val make : unit -> t val use : (unit -> t) -> int",
        "type t = int ref let make () = ref 0 let use f = let c = f () in incr c; !c",
        "type t = int ref let make () = ref 1 let use f = let c = f () in c := !c + @; !c - @",
    );
    holds_only_with(HOS, &pair, ["1", "2"]);
}

#[test]
fn values_inside_data_are_passed_each_way() {
    let pair = modules(
        "type t val make : int -> t option val get : t option -> int",
        "type t = int let make n = if n > 0 then Some n else None let get o = match o with None -> 0 | Some n -> abs n",
        "type t = int let make n = if n > 0 then Some (- n) else None let get o = match o with None -> 0 | Some n -> @",
    );
    holds_only_with(HOSC, &pair, ["- n", "min (- n) 5"]);
    let list = modules(
        "type t val one : t val sum : t list -> int",
        "type t = int let one = 1 let sum l = List.fold_left (+) 0 l",
        "type t = unit let one = () let sum l = min 3 (List.length l)",
    );
    near_miss(HOSC, &list);
}

#[test]
fn one_remembered_value_is_related_to_all_the_others() {
    let pair = modules(
        "type a type b val a : unit -> a val b : unit -> b val clash : a -> b -> bool",
        "type a = int type b = int let n = ref 0 let a () = incr n; !n let b () = @; !n let clash (x : a) y = x = y",
        "type a = unit type b = unit let a () = () let b () = () let clash _ _ = false",
    );
    holds_only_with(HOSC, &pair, ["incr n", "if !n <> 3 then incr n"]);
}

#[test]
fn a_remembered_value_may_have_cells() {
    let pair = modules(
        "type t val fresh : unit -> t val same : t -> t -> bool",
        "type t = int let n = ref 0 let fresh () = @; !n let same (a : t) b = a = b",
        "type t = unit ref let fresh () = ref () let same a b = a == b",
    );
    for question in [HOSC, HOS] {
        holds_only_with(question, &pair, ["incr n", "n := (!n + 1) mod 4"]);
    }
}

#[test]
fn a_stale_copy_of_a_shared_cell_is_not_another_cell() {
    let structure = "type t = int ref let make () = let c = ref 0 in (c, c)
        let use (a, r, f) = if a == r then (let same = f () == r in fun () -> @) else (fun () -> false)";
    let pair = modules(
        "type t val make : unit -> t * int ref val use : t * int ref * (unit -> t) -> unit -> bool",
        &fill(structure, "same"),
        &fill(structure, "false"),
    );
    near_miss(HOSC, &pair);
    near_miss(HOS, &pair);
}

#[test]
fn a_goal_that_comes_of_remembering_is_not_excused() {
    let structure = "type d = int type a = int ref type b = int ref type x = int
        let d () = 0 let a () = ref 0 let b () = ref 0 let go (_, _, _, f) = f 1 let get _ = @";
    let pair = modules(
        "type d type a type b type x val d : unit -> d val a : unit -> a val b : unit -> b
         val go : d * a * b * (x -> unit) -> unit val get : x -> int",
        &fill(structure, "1"),
        &fill(structure, "2"),
    );
    near_miss(HOS, &pair);
}

#[test]
fn a_guest_may_be_handed_back() {
    let pair = modules(
        "type t val make : int -> t val larger : t * t -> t val bump : t -> int",
        "type t = int ref let make n = ref n let bump c = incr c; !c let larger (a, b) = if !a >= !b then a else b",
        "type t = int ref let make n = ref (- n) let bump c = decr c; - !c let larger (a, b) = if @ then a else b",
    );
    holds_only_with(HOSC, &pair, ["!a <= !b", "!a < !b"]);
}

#[test]
fn a_type_that_both_structures_declare_hides_earlier_ones_in_each() {
    // Records with a mutable field are equal only if they are the same.
    let pair = modules(
        "val f : unit -> bool",
        "type v = { mutable a : int } let f () = @",
        "type w = { a : int } type v = { mutable a : int } let f () = { a = 0 } = { a = 0 }",
    );
    holds_only_with(HOSC, &pair, ["false", "true"]);
    let pair = modules(
        "val n : int",
        "exception A type v = A | B let n = match A with A -> 1 | B -> 2",
        "let n = @",
    );
    holds_only_with(HOSC, &pair, ["1", "2"]);
}

#[test]
fn two_abstract_types_may_be_written_alike() {
    let structure = "type 'a t = 'a let a = [1] type 'a list = int let g x = x + @";
    let pair = modules(
        "type 'a t val a : int list t type 'a list val g : int list t -> int",
        &fill(structure, "1"),
        &fill(structure, "2"),
    );
    proved(HOSC, &pair);
}

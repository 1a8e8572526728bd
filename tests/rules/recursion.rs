//! Unrolling, loops, summaries and pairing.

use super::{HOS, HOSC, fill, near_miss, proved, twins};

#[test]
fn a_bounded_recursion_is_unrolled() {
    let pair = "
        let rec power n = if n = 0 then 1 else 2 * power (n - 1) in
        fun n -> if 0 <= n && n <= @ then power n <= 64 else true
        ||| fun (n : int) -> true";
    proved(HOSC, &fill(pair, "6"));
    near_miss(HOSC, &fill(pair, "7"));
}

#[test]
fn a_difference_beyond_the_unrolling_is_not_missed() {
    let pair = "
        let rec count n = if n <= 0 then 0 else 1 + count (n - 1) in fun n -> count n
        ||| fun n -> if n <= 0 then 0 else if n = 30 then @ else n";
    proved(HOSC, &fill(pair, "30"));
    near_miss(HOSC, &fill(pair, "31"));
}

#[test]
fn a_loop_with_an_off_by_one_bound() {
    let pair = "
        fun n -> let i = ref 0 in let s = ref 0 in while !i @ n do i := !i + 1; s := !s + 2 done; !s
        ||| fun n -> if n < 0 then 0 else 2 * n";
    proved(HOSC, &fill(pair, "<"));
    near_miss(HOSC, &fill(pair, "<="));
}

#[test]
fn a_sum_has_a_closed_form() {
    let pair = "
        let rec sum n = if n <= 0 then 0 else n + sum (n - 1) in fun n -> 2 * sum n
        ||| fun n -> if n <= 0 then 0 else n * (n @ 1)";
    proved(HOSC, &fill(pair, "+"));
    near_miss(HOSC, &fill(pair, "-"));
}

#[test]
fn recursions_in_lockstep() {
    let pair = "
        let rec a n = if n <= 1 then 1 else n * a (n - 1) in a
        ||| let rec b n = if n < @ then 1 else b (n - 1) * n in b";
    proved(HOSC, &fill(pair, "2"));
    near_miss(HOSC, &fill(pair, "3"));
}

#[test]
fn recursions_in_lockstep_that_call_back() {
    let pair = "
        fun (f : int -> int) -> let rec a n = if n <= 0 then 0 else (let v = f n in v + a (n - 1)) in a
        ||| fun (f : int -> int) -> let rec b n = if n < 1 then 0 else (let v = f n in b (n - 1) + @) in b";
    proved(HOSC, &fill(pair, "v"));
    near_miss(HOSC, &fill(pair, "(if n = 4 then 0 else v)"));
}

#[test]
fn recursions_in_lockstep_that_use_the_heap() {
    let pair = "
        let c = ref 0 in let rec a n = if n > 0 then (a (n - 1); c := !c + 1) in fun n -> a n; !c
        ||| let c = ref 0 in let rec b n = if n > 0 then (c := !c - 1; b (n - 1); @) in fun n -> b n; 0 - !c";
    proved(HOSC, &fill(pair, "()"));
    near_miss(HOSC, &fill(pair, "if n = 3 then c := 0"));
}

#[test]
fn recursions_at_different_rates_that_call_back() {
    let pair = "
        fun (f : int -> unit) -> let rec a n = if n > 0 then (f n; a (n - 1)) in a
        ||| fun (f : int -> unit) ->
          let rec b n = if n > 1 then (f n; f (n - 1); b (n - @)) else if n = 1 then f 1 in b";
    proved(HOSC, &fill(pair, "2"));
    near_miss(HOSC, &fill(pair, "3"));
}

#[test]
fn recursions_at_different_rates_that_use_the_heap() {
    let pair = "
        let c = ref 0 in let rec a n = if n > 0 then (a (n - 1); c := !c + 1) in fun n -> a n; !c
        ||| let c = ref 0 in
        let rec b n = if n > 1 then (b (n - 2); c := !c + 2) else if n = 1 then c := !c + @ in
        fun n -> b n; !c";
    proved(HOSC, &fill(pair, "1"));
    near_miss(HOSC, &fill(pair, "2"));
}

#[test]
fn recursion_through_the_store() {
    let pair = "
        let self = ref (fun (n : int) -> 0) in
        self := (fun n -> if n <= 0 then 0 else 3 + !self (n - @)); !self
        ||| fun n -> if n <= 0 then 0 else 3 * n";
    proved(HOSC, &fill(pair, "1"));
    near_miss(HOSC, &fill(pair, "2"));
}

#[test]
fn a_loop_made_of_throws() {
    let pair = "
        fun n -> let i = ref 0 in let again = ref (fun () -> ()) in
          callcc (fun k -> again := (fun () -> throw () to k));
          (if !i @ n then (i := !i + 1; !again ())); !i
        ||| fun n -> if n < 0 then 0 else n";
    proved(HOSC, &fill(pair, "<"));
    near_miss(HOSC, &fill(pair, "<="));
}

#[test]
fn a_summarised_call_changes_only_the_cells_that_it_reaches() {
    let pair = "
        fun n -> let mine = ref 0 in let other = ref 0 in let c = @ in
          let rec go n = if n > 0 then (go (n - 1); if n = 3 then c := 1) in go n; !mine
        ||| fun (n : int) -> 0";
    proved(HOSC, &fill(pair, "other"));
    near_miss(HOSC, &fill(pair, "mine"));
}

#[test]
fn a_summarised_call_may_leave_by_a_throw() {
    let pair = "
        fun n -> callcc (fun k ->
          let rec go i = if i <= 0 then @ else 1 + go (i - 1) in go n)
        ||| fun (n : int) -> 0";
    proved(HOSC, &fill(pair, "throw 0 to k"));
    near_miss(
        HOSC,
        &fill(pair, "if n = 3 then throw 1 to k else throw 0 to k"),
    );
}

#[test]
fn a_summarised_call_must_not_capture_its_continuation() {
    let pair = "
        fun n -> let again = ref (fun () -> ()) in let turns = ref 0 in
          let rec go i =
            if i > 0 then (go (i - 1); ())
            else if n > 2 then callcc (fun k -> again := (fun () -> throw () to k)) in
          go n; turns := !turns + 1; (if !turns = 1 then !again ()); !turns
        ||| fun n -> if n > 2 then diverge else 1";
    near_miss(HOSC, pair);
}

#[test]
fn one_side_must_not_act_in_a_call_that_the_other_has_left() {
    let pair = "
        f : unit -> unit |-
        let rec a (n, d) = if n > 0 then (a (n - 1, d + 1); ()) else if d = 4 then @ in fun n -> a (n, 0)
        ||| let rec b n = if n > 0 then (b (n - 1); ()) in b";
    proved(HOSC, &fill(pair, "()"));
    near_miss(HOSC, &fill(pair, "f ()"));
}

#[test]
fn a_summarised_call_may_return_twice_to_a_caller_with_cells() {
    let pair = "
        f : unit -> unit |-
        let rec a n = if n > 0 then (a (n - 1); ()) else f () in
        fun n -> if n > 3 then (let c = ref 0 in a n; c := !c + 1; !c) else 1
        ||| let rec b n = if n > 0 then (b (n - 1); ()) else f () in
        fun n -> if n > 3 then (b n; 1) else 1";
    proved(HOS, pair);
    near_miss(HOSC, pair);
}

#[test]
fn a_cell_lost_in_a_summarised_call_is_lost_to_the_caller() {
    let pair = "
        f : unit -> unit |-
        let s = ref (ref 0) in
        let rec take n = if n <= 0 then (let c = !s in s := ref 0; f (); c) else (let c = take (n - 1) in c) in
        fun n -> n > 0 && (let c = !s in let d = take n in @)
        ||| let rec wait n = if n <= 0 then f () else (wait (n - 1); ()) in
        fun n -> n > 0 && (wait n; false)";
    proved(HOS, &fill(pair, "d := 1; false"));
    near_miss(HOS, &fill(pair, "c = d"));
}

#[test]
fn a_counting_loop_is_a_recursion_from_its_last_round() {
    let pair = "
        fun (f : int -> unit) -> let rec upto n = if n >= 1 then (upto (n - 1); f n) in upto
        ||| fun f n -> for i = @ do f i done";
    proved(HOSC, &fill(pair, "1 to n"));
    near_miss(HOSC, &fill(pair, "n downto 1"));
    near_miss(HOSC, &fill(pair, "0 to n"));

    let pair = "
        let rec product n = if n > -2 then 1 else n * product (n + 1) + 1 in product
        ||| fun n -> let p = ref 1 in for i = @ do p := i * !p + 1 done; !p";
    proved(HOSC, &fill(pair, "-2 downto n"));
    near_miss(HOSC, &fill(pair, "n to -2"));
}

/// Two functions that call each other, against one with a flag. Each calls itself twice.
const ALTERNATING: &str = "
    fun (f : int -> int) ->
    let rec up n = if n <= 0 then f n else let a = down (n - 1) in a + down (n - 2)
    and down n = if n <= 0 then - f n else let a = up (n - 1) in a - up (n - 2) in
    fun n -> up (n + 0)
    ||| fun (f : int -> int) ->
    let rec spin n = spin n in
    let rec go (is_up, n) =
      if n <= 0 then (if is_up then f n else - f n)
      else let a = go (not is_up, n - 1) in let b = ? in if is_up then a + b else a - b in
    fun n -> go (true, n)";

#[test]
fn every_call_on_a_cycle_is_paired() {
    let wrong = "go (not is_up || n = 1000, n - 2)";
    let proof = twins(HOS, ALTERNATING, ["go (not is_up, n - 2)", wrong]);
    assert!(format!("{proof:?}").contains("every call"), "{proof:#?}");
}

#[test]
fn a_recursive_call_that_has_no_partner_is_not_passed_over() {
    let wrong = "(if n = 1000 then spin n); go (not is_up, n - 2)";
    twins(HOS, ALTERNATING, ["go (not is_up, n - 2)", wrong]);
}

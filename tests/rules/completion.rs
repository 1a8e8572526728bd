//! Terms that part, where only complete traces count.

use super::{HOS, HOS_ERR, HOSC, fill, ge, le, near_miss, proved};

#[test]
fn a_side_may_part_if_it_never_returns() {
    let pair = "
        fun (f : int -> unit) -> f 0; @ ||| fun (f : int -> unit) -> f 1; (diverge : unit)";
    proved(HOS, &fill(pair, "diverge"));
    near_miss(HOS, &fill(pair, "()"));
    near_miss(HOS_ERR, &fill(pair, "diverge"));
    near_miss(HOSC, &fill(pair, "diverge"));
}

#[test]
fn a_parted_call_may_return_while_its_level_is_pending() {
    let pair = "
        g : (unit -> int) -> unit |-
        let used = ref false in let over = ref false in
        g (fun () -> if !over then diverge else (used := true; 0)); over := true; if !used then @
        ||| g (fun () -> (diverge : int))";
    proved(HOS, &fill(pair, "diverge"));
    near_miss(HOS, &fill(pair, "()"));
}

#[test]
fn a_level_is_not_pending_after_its_call_returns() {
    let pair = "
        g : (unit -> int) -> unit |-
        let used = ref false in let over = ref false in
        g (fun () -> if !over then @ else (used := true; 0)); over := true; if !used then diverge
        ||| g (fun () -> (diverge : int))";
    proved(HOS, &fill(pair, "diverge"));
    near_miss(HOS, &fill(pair, "0"));
}

#[test]
fn a_throw_can_complete_a_trace_that_no_return_does() {
    let pair = "
        g : (unit -> unit) -> unit |-
        callcc (fun k -> g (fun () -> @); diverge)
        ||| g (fun () -> diverge); (diverge : unit)";
    proved(HOS, &fill(pair, "()"));
    near_miss(HOS, &fill(pair, "throw () to k"));
}

#[test]
fn only_the_watched_side_must_not_complete() {
    let pair = "
        fun (f : int -> unit) -> f 0; diverge ||| fun (f : int -> unit) -> f 1";
    proved(le(HOS), pair);
    near_miss(ge(HOS), pair);
    near_miss(le(HOS_ERR), pair);
}

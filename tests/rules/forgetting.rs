//! Lost cells and forgotten closures, about which no question may be answered.

use super::{HOS, HOSC, fill, near_miss, not_proved, proved};

#[test]
fn a_lost_cell_can_be_written_but_not_read() {
    let pair = "
        let s = ref (ref 0) in
        fun () -> let c = !s in s := ref 0; fun () -> c := 1; @
        ||| fun () -> fun () -> 1";
    proved(HOSC, &fill(pair, "1"));
    near_miss(HOSC, &fill(pair, "!c + 1"));
    near_miss(HOSC, &fill(pair, "c := 2; !c"));
}

#[test]
fn two_levels_may_share_a_lost_cell() {
    let pair = "
        let s = ref (ref 0) in
        (fun () -> s := ref 0),
        (fun () -> let c = !s in let seen = ref 0 in
          fun () -> if c = !s then true else (c := !c + 1; seen := !seen + 1; !c = !seen))
        ||| (fun () -> ()), (fun () -> fun () -> true)";
    near_miss(HOSC, pair);
}

#[test]
fn lost_cells_may_be_equal_or_not() {
    let pair = "
        let s = ref (ref 0) in
        fun (f : unit -> unit) -> let a = !s in s := ref 0; f (); let b = !s in s := ref 0; f (); a = @
        ||| fun (f : unit -> unit) -> f (); f (); true";
    near_miss(HOS, &fill(pair, "b"));
}

#[test]
fn a_forgotten_closure_can_be_copied_but_not_called() {
    let pair = "
        let s = ref (fun () -> 0) in
        (fun () -> let g = !s in s := (fun () -> g () + 1)), (fun () -> let g = !s in @)
        ||| (fun () -> ()), (fun () -> true)";
    proved(HOSC, &fill(pair, "s := g; true"));
    near_miss(HOSC, &fill(pair, "g () < 4"));
}

#[test]
fn a_forgotten_closure_cannot_be_disclosed_and_called() {
    let pair = "
        let s = ref (fun () -> 0) in
        fun () -> let g = !s in s := (fun () -> g () + 1); fun () -> g () < 4
        ||| fun () -> fun () -> true";
    near_miss(HOSC, pair);
}

#[test]
fn a_lost_cell_may_be_one_that_is_put_back() {
    let pair = "
        let s = ref (ref 0) in
        fun (f : unit -> unit) -> let a = !s in s := ref 0; f (); s := a; a = !s
        ||| fun (f : unit -> unit) -> f (); false";
    near_miss(HOS, pair);
}

/// Each of these differs only for n > 1000000, too far out for a witness to come soon.
#[test]
fn a_lost_cell_that_passes_through_a_summarised_call_is_still_itself() {
    let id = "let rec id (r, n) = if n <= 0 then r else (let s = id (r, n - 1) in s) in";
    for test in [
        "r = id (r, n)",
        "not (id (r, n) <> r)",
        "id (r, n) = id (r, n)",
        "(let box = ref r in box := id (r, n); !box = r)",
    ] {
        let pair = format!(
            "let slot = ref (ref 0) in {id}
             fun ((f : unit -> unit), n) -> let r = !slot in slot := ref 0; f (); n > 1000000 && {test}
             ||| fun ((f : unit -> unit), (n : int)) -> f (); false"
        );
        for question in [HOS, HOSC] {
            not_proved(question, &pair);
            near_miss(question, &pair.replace("1000000", "3"));
        }
    }
}

#[test]
fn so_is_one_that_the_summarised_function_has_captured() {
    let pair = "
        f : unit -> unit, n : int |-
        let s = ref (ref 0) in
        fun () -> let r = !s in s := ref 0; f ();
          let rec id m = if m <= 0 then r else let x = id (m - 1) in x in n > @ && r = id n
        ||| fun () -> f (); false";
    for question in [HOS, HOSC] {
        not_proved(question, &fill(pair, "1000000"));
        near_miss(question, &fill(pair, "3"));
    }
}

#[test]
fn a_pointer_read_from_a_lost_cell_may_lead_to_a_tracked_one() {
    let pair = "
        let x = ref 0 in let s = ref (ref x) in
        fun (f : unit -> unit) -> let box = !s in s := ref x; f (); x := 0; @ := 1; !x
        ||| fun (f : unit -> unit) -> f (); 0";
    proved(HOS, &fill(pair, "ref 0"));
    near_miss(HOS, &fill(pair, "!box"));
}

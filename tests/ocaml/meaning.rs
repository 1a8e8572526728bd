//! Names and interfaces. Each case has a module that is equivalent, and a near miss that the prover
//! must not prove.

use crate::folder::Folder;

/// An empty interface is left out.
#[track_caller]
fn assert_tells(interface: &str, module: &str, equivalent: &str, near_miss: &str) {
    let folder = Folder::with(&[
        ("a.ml", module),
        ("same.ml", equivalent),
        ("other.ml", near_miss),
    ]);
    if !interface.is_empty() {
        folder.write("a.mli", interface);
    }
    folder.says("check a.ml same.ml --timeout 60", 0, &[]);
    folder.says("check a.ml other.ml --timeout 60", 1, &[]);
    folder.says(
        "check a.ml other.ml --without refuter --timeout 0.5",
        3,
        &[],
    );
}

#[test]
fn a_signature_hides_what_open_would_bring() {
    assert_tells(
        "val x : int",
        "let y = 1 module M : sig val z : int end = struct let y = 2 let z = 0 end open M let x = y + z",
        "let x = 1",
        "let y = 1 module M = struct let y = 2 let z = 0 end open M let x = y + z",
    );
}

#[test]
fn opening_the_library_hides_earlier_names() {
    assert_tells(
        "val x : int",
        "let length _ = 7 open List let x = length []",
        "let x = 0",
        "open List let length _ = 7 let x = length []",
    );
}

#[test]
fn a_client_can_name_only_the_exceptions_of_the_interface() {
    let catching =
        |name| format!("exception Shown exception Own let f g = try g () with {name} -> 0");
    assert_tells(
        "exception Shown val f : (unit -> int) -> int",
        &catching("Own"),
        "exception Shown let f g = g ()",
        &catching("Shown"),
    );
}

#[test]
fn an_exception_of_the_interface_is_not_the_librarys_of_that_name() {
    assert_tells(
        "exception Not_found val f : unit -> int",
        "exception Not_found let f () = List.assoc 1 []",
        "let f () = raise Not_found exception Not_found",
        "exception Not_found let f () = raise Not_found",
    );
}

#[test]
fn without_an_interface_types_and_exceptions_go_by_their_paths() {
    let module = |test| {
        format!(
            "module M = struct type t = A | B of int exception E of t end let f x = if {test} then raise (M.E x)"
        )
    };
    assert_tells(
        "",
        &module("x = M.A"),
        &module("x < M.B 0 && x <= M.A"),
        &module("x < M.B 0"),
    );
}

#[test]
fn a_type_of_the_interface_may_hold_abstract_values() {
    let interface = "type t type view = Zero | Next of t val two : t val view : t -> view";
    let counting = |two| {
        format!(
            "type t = int type view = Zero | Next of t let two = {two} let view n = if n = 0 then Zero else Next (n - 1)"
        )
    };
    let lists = "type t = unit list type view = Zero | Next of t let two = [(); ()] let view = function [] -> Zero | _ :: rest -> Next rest";
    assert_tells(interface, lists, &counting(2), &counting(3));
}

#[test]
fn each_use_of_a_module_type_has_its_own_types() {
    let interface = "module type S = sig type t val zero : t val get : t -> int end module A : S module B : S with type t = int";
    let module = |a, b| {
        format!(
            "module type S = sig type t val zero : t val get : t -> int end
             module A = struct type t = int let zero = 0 let get n = {a} end
             module B = struct type t = int let zero = 0 let get n = {b} end"
        )
    };
    assert_tells(
        interface,
        &module("n", "n"),
        &module("0", "n"),
        &module("n", "0"),
    );
}

#[test]
fn a_default_is_evaluated_after_the_parameters_that_follow() {
    assert_tells(
        "val f : (unit -> int) -> ?x:int -> int -> int -> int",
        "let f g ?(x = g ()) a b = x + a + b",
        "let f g ?x a b = (match x with Some x -> x | None -> g ()) + a + b",
        "let f g ?x a = let x = match x with Some x -> x | None -> g () in fun b -> x + a + b",
    );
}

#[test]
fn an_arm_of_a_match_is_outside_its_handler() {
    assert_tells(
        "val f : (unit -> int) -> int",
        "let f g = match g () with _ -> g () | exception Exit -> 0",
        "let f g = if (try ignore (g ()); true with Exit -> false) then g () else 0",
        "let f g = try ignore (g ()); g () with Exit -> 0",
    );
}

#[test]
fn operations_on_bits_know_the_sign() {
    let interface = "val f : int -> int";
    assert_tells(
        interface,
        "let f n = n asr 1",
        "let f n = (n - n land 1) / 2",
        "let f n = n / 2",
    );
    assert_tells(
        interface,
        "let f n = abs n lsr 1",
        "let f n = abs n / 2",
        "let f n = abs (n lsr 1)",
    );
}

#[test]
fn a_client_has_every_character_and_no_others() {
    let module = |last| format!("let f (c, g) = Char.code c <= {last} && Char.code (g ()) >= 0");
    let interface = "val f : char * (unit -> char) -> bool";
    assert_tells(
        interface,
        "let f (_, g) = ignore (g ()); true",
        &module(255),
        &module(254),
    );
}

#[test]
fn a_traversal_of_a_queue_meets_what_is_added_meanwhile() {
    let module = |iter| {
        format!("let seen = ref [] let q = Queue.of_seq (List.to_seq [1; 2])
                 let () = {iter} (fun n -> seen := n :: !seen; if n < 5 then Queue.add (n + 3) q) q let x = !seen")
    };
    let copying = "(fun f q -> Queue.iter f (Queue.copy q))";
    assert_tells(
        "val x : int list",
        &module("Queue.iter"),
        "let x = [7; 5; 4; 2; 1]",
        &module(copying),
    );
}

//! What is refused, where, and only when it is needed.

use crate::common::assert_says;
use crate::folder::Folder;

const INTERFACE: &str = "val f : int -> int";
const IDENTITY: &str = "let f n = n";

/// Checks the module against the identity.
fn check(module: &str, interface: &str) -> (i32, String) {
    let folder = Folder::with(&[("a.ml", module), ("b.ml", IDENTITY), ("a.mli", interface)]);
    let run = folder.ctxeq("check a.ml b.ml");
    (run.status, run.stderr)
}

#[track_caller]
fn assert_refused(module: &str, interface: &str, phrases: &[&str]) {
    let (status, message) = check(module, interface);
    assert_eq!(status, 2, "{module}\n{message}");
    assert_says(&message, phrases);
}

#[test]
fn what_is_not_supported_is_refused_only_where_it_is_needed() {
    for (definition, column, name) in [
        ("let g () = 1.5", 12, "floats"),
        ("let g () = [| 1 |]", 12, "arrays"),
        ("let g () = Array.make 1 0", 12, "arrays"),
        ("let g () = object end", 12, "objects"),
        ("let g () = `Tag", 12, "polymorphic variants"),
        ("let g () = print_int 1", 12, "input and output"),
        ("let g () = \"a\" ^ \"b\"", 16, "strings"),
        ("let g () = lazy 1 == lazy 1", 12, "physical equality"),
        (
            "let g () = match ref 1 with _ when not (Fun.id true) -> 0 | { contents } -> contents",
            61,
            "guard",
        ),
        ("let g () = 1L", 12, "fixed size"),
        ("let g () = 4611686018427387904", 12, "`max_int`"),
        ("let g () = Other.value", 12, "`Other.value`"),
        ("let g () = [%here]", 12, "extension"),
        ("let g () = List.mem succ [pred]", 12, "functions"),
        ("let g () = max \"a\" \"b\"", 12, "order of strings"),
        ("let g () = [1] == [2]", 12, "physical equality"),
        ("let g () = 1 lsl succ 1", 12, "literal"),
        ("let g () = let rec l = 1 :: l in l", 20, "recursive values"),
        ("external g : unit -> int = \"g\"", 1, "external"),
        ("type _ t = A : int t let g () = A", 12, "generalised"),
        (
            "module S = Set.Make (Int) let g () = S.empty",
            38,
            "functors",
        ),
    ] {
        let (status, message) = check(&format!("{definition}\n{IDENTITY}"), INTERFACE);
        assert_eq!(status, 0, "{definition}\n{message}");
        let needing = format!("{definition}\nlet f n = ignore (g ()); n");
        assert_refused(&needing, INTERFACE, &[&format!("a.ml:1:{column}: "), name]);
    }
}

#[test]
fn a_definition_that_may_act_at_the_start_is_needed() {
    for inert in [
        "let table = Hashtbl.create 16",
        "let cells = Array.make 4 0.5",
        "let show = List.iter print_int",
        "let next = let cell = ref 1.0 in fun () -> cell := !cell *. 2.0",
        "module Make (X : sig val x : float end) = struct let y = X.x end",
        "module F (X : sig end) = struct let y = 1.0 end module M = F (struct end)",
        "class point = object val x = 0 end",
        "open Printf let show n = printf \"%d\" n",
    ] {
        let (status, message) = check(&format!("{inert}\nlet f n = n + 0"), INTERFACE);
        assert_eq!(status, 0, "{inert}\n{message}");
    }
    for acting in [
        "let () = print_int 1",
        ";; exit 0;;",
        "let ( ~+ ) n = exit n let y = 1 let _ = + y",
        "let g ?(x = exit 1) { contents } () = x let h = g (ref 1)",
        "let cells = Array.make (-1) 0",
        "let [| x |] = [||]",
        "let ( +. ) _ _ = exit 1 let x = 1.0 +. 2.0",
        "let x = let ref n = exit n in ref 1",
        "module F (X : sig end) = struct let () = exit 1 end module M = F (struct end)",
        "module S = Set.Make (struct include Int let () = exit 1 end)",
        "#use \"other.ml\";;",
    ] {
        let module = format!("{acting}\n{IDENTITY}");
        assert_refused(&module, INTERFACE, &["a.ml:1:", "when the module starts"]);
    }
    for raising in [
        "let x = 1 / 0",
        "let Some x = None",
        "let g (Some x) y = y let h = g None",
    ] {
        assert_eq!(
            check(&format!("{raising}\n{IDENTITY}"), INTERFACE).0,
            1,
            "{raising}"
        );
    }
}

#[test]
fn a_module_that_is_not_understood_may_define_any_earlier_name() {
    assert_refused(
        "open Other\nlet f n = n + 0",
        INTERFACE,
        &["a.ml:2:13: `+`", "line 1"],
    );
    assert_refused(
        "let f n = n\ninclude Other",
        INTERFACE,
        &["a.mli:1:1:", "line 2"],
    );
    assert_eq!(check("open Other\nlet f n = n", INTERFACE).0, 0);
}

#[test]
fn no_proof_passes_over_a_part_of_the_interface() {
    for more in [
        "module M : Map.S",
        "module F (X : sig end) : sig end",
        "class c : object end",
        "include Other.S",
    ] {
        assert_refused(
            IDENTITY,
            &format!("{more}\n{INTERFACE}"),
            &["a.mli:", "cannot be used"],
        );
    }
}

#[test]
fn a_module_must_fit_its_interface() {
    let same = |module: &str, interface: &str, phrases: &[&str]| {
        let folder = Folder::with(&[("a.ml", module), ("a.mli", interface)]);
        folder.says("check a.ml a.ml", 2, phrases);
    };
    same(
        "let g = 1",
        INTERFACE,
        &["a.mli:1:1: a.ml does not define `f`"],
    );
    same(
        "let f = not",
        INTERFACE,
        &["a.mli:1:1:", "`bool -> bool`", "`int -> int`"],
    );
    same(
        "let f n = n + 1",
        "val f : 'a -> 'a",
        &["not as polymorphic"],
    );
    same("let f x = x ^ x", "val f : _ -> string", &["strings"]);
    same(
        "let f ~a = a + 1",
        "val f : b:int -> int",
        &["`a:int -> int`"],
    );
    same("let x = 1", "type t val x : t", &["does not define `t`"]);
    for other in ["B | A", "A | B of int", "A | B | C", "int"] {
        let module = format!("type t = {other} let f _ = 0");
        same(
            &module,
            "type t = A | B val f : t -> int",
            &["a.mli:1:6:", "in another way"],
        );
    }
    same(
        "exception E of bool let f _ = raise (E true)",
        "exception E of int val f : int -> int",
        &["in another way"],
    );
    same(
        "let s = Stack.create ()",
        "val s : int Stack.t",
        &["`s` cannot be shown", "abstract type"],
    );
    same(
        "type t = int exception E of t let f n = raise (E n)",
        "type t exception E of t val f : int -> int",
        &["abstract type"],
    );
}

#[test]
fn a_syntax_error_has_its_place() {
    assert_refused(
        "let f n = n\nlet g = (1 +",
        INTERFACE,
        &["a.ml:2:", "syntax error"],
    );
    assert_refused("let f\u{a0}n = n", INTERFACE, &["a.ml:1:6:", "U+00A0"]);
    assert_refused(IDENTITY, "val f : int ->", &["a.mli:1:", "syntax error"]);
}

#[test]
fn vast_input_meets_a_limit() {
    let doubling = (1..40).map(|n| {
        format!(
            "module M{n} = struct module A = M{0} module B = M{0} end\n",
            n - 1
        )
    });
    let module = format!(
        "module M0 = struct let x = 1 end\n{}",
        String::from_iter(doubling)
    );
    Folder::with(&[("a.ml", &module)]).says("check a.ml a.ml", 2, &["limit"]);
    let nested = format!(
        "{}{}",
        "module M = struct ".repeat(2000),
        "end ".repeat(2000)
    );
    assert_refused(&nested, INTERFACE, &["limit"]);
    for vast in [
        "(*".repeat(200_000),
        format!("let s = {{{0}||{0}}}", "a".repeat(2000)),
        format!(
            "let f = function {} -> 0",
            "| '\\000'..'\\255'".repeat(1000)
        ),
    ] {
        assert_refused(&vast, INTERFACE, &["limit"]);
    }
    let comments = format!("{}{}{IDENTITY}", "(* ".repeat(99_000), "*)".repeat(99_000));
    assert_eq!(check(&comments, INTERFACE).0, 0);
    let growing = "type 'a t = Leaf | Node of ('a * 'a) t";
    let folder = Folder::with(&[
        ("a.ml", &format!("{growing} let x = Leaf")),
        ("a.mli", &format!("{growing} val x : int t")),
    ]);
    folder.says("check a.ml a.ml", 2, &["ever larger arguments"]);
}

#[test]
fn the_modules_must_agree_on_what_is_another_name() {
    let folder = Folder::with(&[
        ("own.ml", "exception E let f n = n"),
        ("alias.ml", "exception E = Exit let f _ = raise E"),
        ("same.ml", "exception E = Exit let f _ = raise Exit"),
        ("unused.ml", "exception E = Exit let f n = n"),
        ("list.ml", "module L = List let x = 1"),
        (
            "changed.ml",
            "module L = struct include List let rev x = x end let x = 1",
        ),
    ]);
    folder.says("check alias.ml same.ml", 0, &[]);
    folder.says(
        "check own.ml unused.ml",
        2,
        &["another name for `Exit` in only one"],
    );
    folder.says("check list.ml list.ml", 0, &[]);
    folder.says("check list.ml changed.ml", 2, &["`L`", "only one side"]);
}

#[test]
fn an_inferred_interface_shows_no_more_than_a_signature_does() {
    for (signature, status) in [
        ("val g : int -> int", 0),
        ("type t val g : t -> t", 2),
        ("val id : bool -> bool", 2),
    ] {
        let module = format!(
            "module M : sig {signature} end = struct type t = int let g n = n + 1 let id x = x end"
        );
        Folder::with(&[("a.ml", &module)]).says("check a.ml a.ml", status, &[]);
    }
}

#[test]
fn a_value_that_a_client_could_use_at_a_second_type_stops_a_proof() {
    let module = |count| format!("type 'a t = 'a list let empty = [] let count l = {count}");
    let folder = Folder::with(&[("a.ml", &module("List.length l")), ("b.ml", &module("42"))]);
    for (argument, status) in [("bool", 3), ("'a t", 3), ("int", 1)] {
        folder.write(
            "a.mli",
            &format!("type 'a t val empty : 'a t val count : {argument} t -> int"),
        );
        folder.says("check a.ml b.ml", status, &[]);
        folder.says("check a.ml a.ml", 0, &[]);
    }
}

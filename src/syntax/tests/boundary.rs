//! Exceptions, modules, and what the boundary's types ask of a context.

use super::*;

fn read(text: &str) -> Program {
    let program = program(&hosc(text));
    assert_well_formed(&program);
    program
}

#[track_caller]
fn assert_errors(cases: &[(&str, &str)]) {
    for (text, cause) in cases {
        let error = headline(parse(&hosc(text)));
        assert!(error.contains(cause), "{text}: {error}");
    }
}

#[test]
fn contexts_have_exceptions_once_the_file_does() {
    for text in [
        "exception E;; 0",
        "try 0 with _ -> 1",
        "raise Exit",
        "let exception E in 0",
        "List.nth_opt [1] 0",
    ] {
        assert!(read(text).has_exceptions, "{text}");
    }
    for text in [
        "List.rev [1]",
        "x : exn |- x = Exit",
        "let raise x = x in raise 1",
        "let try = 1 in try",
    ] {
        assert!(!read(text).has_exceptions, "{text}");
    }
}

#[test]
fn only_the_files_exceptions_are_constructors() {
    let program = read("exception Full of int;; let exception Mine in Mine, Full 1");
    let constructors = program.constructors(program.instance(program.exn).declaration);
    let names = Vec::from_iter(constructors.iter().map(|each| &each.name));
    assert_eq!(
        names,
        [
            "Exit",
            "Not_found",
            "Failure",
            "Invalid_argument",
            "_",
            "Full"
        ]
    );
}

#[test]
fn only_a_wildcard_covers_all_exceptions() {
    let arms = "function Exit | Not_found | Failure _ | Invalid_argument _ -> 0";
    assert_eq!(read(arms).warnings.len(), 1);
    assert!(read(&format!("{arms} | _ -> 1")).warnings.is_empty());
    assert!(read("try 0 with Exit -> 1").warnings.is_empty());
}

#[test]
fn bad_exceptions() {
    assert_errors(&[
        ("exception E exception E;; 0", "already declared"),
        ("type t = C of t exception E of t;; 0", "no finite value"),
        ("exception E of (int -> int);; Exit = Exit", "functions"),
        (
            "let exception E of int cont in Exit = Exit",
            "continuations",
        ),
        ("(let exception E in 0), E", "`E`"),
        ("raise 1", "`exn` is expected"),
        ("match 0 with exception _ -> 0", "`try ... with`"),
    ]);
}

#[test]
fn the_boundary_may_rule_out_classes_of_context() {
    for (text, callcc, references) in [
        ("ref 1, fun () -> ref [true]", None, None),
        ("k : int cont list |- 0", Some("int cont"), None),
        ("r : exn ref |- 0", None, Some("exn ref")),
        ("exception E of int cont;; 0", Some("int cont"), None),
        (
            "type r = { mutable f : unit -> unit };; x : r |- 0",
            None,
            Some("(unit -> unit) ref"),
        ),
    ] {
        let program = read(text);
        assert_eq!(program.needs_callcc.as_deref(), callcc, "{text}");
        assert_eq!(
            program.needs_any_references.as_deref(),
            references,
            "{text}"
        );
    }
}

#[test]
fn an_abstract_type_differs_with_its_arguments() {
    let program = read(
        "(struct type 'a t = 'a let a x = x let b = true end : sig type 'a t val a : 'a -> 'a t val b : bool t end)
         ||| (struct type 'a t = unit let b = () let a _ = () end : sig type 'a t val b : bool t val a : 'b -> 'b t end)",
    );
    assert!(program.is_module && program.has_type_variables);
    assert_eq!(program.abstract_types.len(), 2);
}

#[test]
fn a_structure_must_match_its_signature() {
    const NARROW: &str = "is not as polymorphic as its `val`";
    assert_errors(&[
        (
            "(struct let f x = x + 1 end : sig val f : 'a -> 'a end)",
            NARROW,
        ),
        (
            "(struct let f x = x end : sig val f : 'a -> 'b end)",
            NARROW,
        ),
        (
            "(struct let r = ref [] end : sig val r : 'a list ref end)",
            NARROW,
        ),
        (
            "(struct let x = 1 end : sig val x : bool end)",
            "asks for `bool`",
        ),
        (
            "(struct end : sig val succ : int -> int end)",
            "does not define `succ`",
        ),
        (
            "(struct let x = 1 end : sig type t val x : t end)",
            "does not define the type `t`",
        ),
        (
            "(struct let x = 1 end : sig val x : int end) ||| (struct let y = 1 end : sig val y : int end)",
            "lacks `y`",
        ),
    ]);
}

#[test]
fn a_context_cannot_see_through_an_abstract_type() {
    let terms = read(
        "(struct type t = int let x = 1 let get n = n end : sig type t val x : t val get : t -> int end)",
    );
    let context = "let module M = [.] in if M.get (M.x : M.t) = 1 then err ()";
    assert!(Plugged::new(&terms, context).is_ok());
    parse_closed(&hosc(&plug_text(&terms, 0, context))).unwrap();
    for context in ["ignore (M.x + 1)", "ignore (M.x = M.x)"] {
        assert!(Plugged::new(&terms, &format!("let module M = [.] in {context}")).is_err());
    }
}

#[test]
fn an_old_files_variables_leave_a_context_its_handlers() {
    let mut terms = read("try : int, raise : int |- try + raise");
    terms.has_exceptions = true;
    let context = "let try' = 1 in let raise' = 2 in try ignore [.]; raise Exit with Exit -> ()";
    assert!(Plugged::new(&terms, context).is_ok());
    parse_closed(&hosc(&plug_text(&terms, 0, context))).unwrap();
}

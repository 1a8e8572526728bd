//! Contexts around terms, as core and as text.

use super::*;

/// The closed file's text, which must be a program, as the context must be around the core.
fn closed(source: Source, context: &str) -> String {
    let terms = program(&source);
    Plugged::new(&terms, context).unwrap_or_else(|error| panic!("{error}"));
    let text = plug_text(&terms, 0, context);
    parse_closed(&hosc(&text)).unwrap_or_else(|error| panic!("{error} in {text}"));
    text
}

#[test]
fn a_context_has_the_declarations_and_the_prelude() {
    let source = hosc("type 'a t = A | B of 'a (* so *) type r = { f : int t };; x : r |- x.f");
    let context =
        "let x = { f = B (List.length [\"[.]\"]) } in match [.] with A -> () | B _ -> err ()";
    assert_eq!(
        closed(source, context),
        "type 'a t = A | B of 'a\ntype r = { f : int t };;\n\
         let x = { f = B (List.length [\"[.]\"]) } in match (\n  x.f\n  : int t) with A -> () | B _ -> err ()\n"
    );
}

#[test]
fn a_context_is_checked_against_the_boundary() {
    let terms = program(&hosc("type t = A;; x : t |- Some x"));
    let error = |context| Plugged::new(&terms, context).err().unwrap().to_string();
    assert!(error("ignore [.]").contains("`x` is not defined around the hole"));
    assert!(error("let x = 1 in ignore [.]").contains("`int`, but `t` is expected"));
    assert!(error("let x = A in [.]").contains("`t option`, but `unit` is expected"));
}

#[test]
fn a_string_over_two_lines_is_not_indented() {
    assert!(closed(hosc("\"a\nb\""), "ignore [.]").contains("\"a\nb\""));
}

#[test]
fn an_old_files_variables_keep_their_names() {
    let source = || hosc("F : int, val : int, unused : int |- let None = F in None<-val");
    let names = [Some("F".to_owned()), Some("val".to_owned()), None];
    assert_eq!(captured_names(&program(&source())), names);
    let text = closed(source(), "let F = 1 in let val = 2 in if [.] then err ()");
    assert!(text.contains("None<-val"), "{text}");
    // With a form that the first release lacked, the whole file has to be in today's language.
    let text = closed(source(), "let F = 1 in let val = 2 in assert [.]");
    assert!(text.starts_with("let _F = 1 in let _val = 2 in"), "{text}");
    closed(
        bils("Of : int, to : int |- let when = Of in when + to"),
        "let Of = 1 and to' = 2 in ignore [.]",
    );
}

#[test]
fn a_new_term_is_not_read_as_an_old_one() {
    let text = closed(current("(fun None -> ()) diverge"), "[.]");
    assert!(text.starts_with(";;\n"), "{text}");
}

//! Files as people save them.

use super::*;

const CLEAN: &str = "# café\nfun x ->\n  x + 1\n";

fn read(bytes: &[u8]) -> String {
    core(&Source::from_bytes("T.BILS", bytes).unwrap())
}

#[test]
fn every_encoding_reads_like_the_clean_file() {
    let marked = format!("\u{feff}{CLEAN}");
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let latin1 = |text: &str| text.chars().map(|c| c as u8).collect();
    let files: [Vec<u8>; 11] = [
        marked.clone().into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(CLEAN, u16::to_le_bytes),
        utf16(CLEAN, u16::to_be_bytes),
        latin1(&CLEAN.replace(' ', "\u{a0}")),
        CLEAN.replace('\n', "\r\n").into(),
        CLEAN.replace('\n', "\r").into(),
        CLEAN.replace(' ', "\t").into(),
        CLEAN.replace(' ', "\u{a0}").into(),
        format!("{CLEAN}\u{1a}").into(),
    ];
    for file in files {
        assert_eq!(read(&file), "(fun x (Add x 1))", "{file:?}");
    }
}

#[test]
fn symbols_from_a_paper_read_like_ascii() {
    assert_eq!(
        core(&hosc(
            "f : int × int → int ⊢ λx. f (x − 1, 2 × x) ≤ 0 ≠ (x ≥ 0)"
        )),
        core(&hosc(
            "f : int * int -> int |- fun x -> f (x - 1, 2 * x) <= 0 <> (x >= 0)"
        ))
    );
}

#[test]
fn places_count_characters_and_lines_as_an_editor_does() {
    assert_refused(hosc("\u{feff}(* é *) x"), "1:9", "not defined");
    assert_refused(hosc("1 +\r\n\r\n x"), "3:2", "not defined");
}

#[test]
fn a_binary_file_is_refused() {
    let error = Source::from_bytes("a.out", b"\x7fELF\x02\x01\x01\0\0\0").unwrap_err();
    assert!(error.to_string().starts_with("a.out: this is not text"));
}

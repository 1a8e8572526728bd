//! Source text, and how a file's bytes become it.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::{Dialect, Error, Semantics, limits};

/// The text of one file, with the name by which messages call it.
#[derive(Clone, Debug)]
pub struct Source {
    pub name: String,
    pub text: String,
    pub dialect: Dialect,
    /// It starts as the dialect's own. Only that of a `.hosc` file may be changed.
    pub semantics: Semantics,
}

impl Source {
    /// The size of the largest file that is accepted. A reader may stop one byte past it.
    pub const MAX_BYTES: usize = limits::SOURCE_BYTES;

    /// Drops a byte-order mark and a DOS end-of-file mark, and makes every line end in `\n`.
    pub fn new(name: String, text: String, dialect: Dialect) -> Source {
        let text = text
            .trim_start_matches('\u{feff}')
            .trim_end_matches('\u{1a}')
            .replace("\r\n", "\n")
            .replace(['\r', '\u{2028}', '\u{2029}'], "\n");
        Source {
            name,
            text,
            dialect,
            semantics: match dialect {
                Dialect::Hosc | Dialect::Bils => Semantics::Paper,
                Dialect::Ocaml => Semantics::Ocaml,
            },
        }
    }

    /// Decodes a file. Its name selects the language, as in [`Dialect::of_name`].
    pub fn from_bytes(name: &str, bytes: &[u8]) -> Result<Source, Error> {
        check_size(name, bytes.len())?;
        let text = decode(bytes);
        if text.contains('\0') {
            let cause = "this is not text in UTF-8, UTF-16 or Latin-1: it holds NUL bytes";
            return Err(Error::in_file(name, cause));
        }
        Ok(Source::new(name.to_owned(), text, Dialect::of_name(name)))
    }

    /// The same source with this meaning, if its language can have it.
    pub fn with_semantics(self, semantics: Semantics) -> Result<Source, Error> {
        let cause = match (self.dialect, semantics) {
            (Dialect::Ocaml, Semantics::Paper) => {
                "an OCaml module has the semantics `ocaml`, and cannot be given `paper`"
            }
            (Dialect::Bils, Semantics::Ocaml) => {
                "Hobbit's language has the semantics `paper`, and cannot be given `ocaml`"
            }
            _ => return Ok(Source { semantics, ..self }),
        };
        Err(Error::in_file(&self.name, cause))
    }

    /// The same text as OCaml, whatever its name says.
    pub fn into_ocaml(self) -> Source {
        Source::new(self.name, self.text, Dialect::Ocaml)
    }
}

impl Dialect {
    /// `.bils` is Hobbit's language, and `.ml` and `.mli` are OCaml, in any letter case.
    pub fn of_name(name: &str) -> Dialect {
        let (_, extension) = name.rsplit_once('.').unwrap_or_default();
        match extension.to_ascii_lowercase().as_str() {
            "bils" => Dialect::Bils,
            "ml" | "mli" => Dialect::Ocaml,
            _ => Dialect::Hosc,
        }
    }
}

pub(super) fn check_size(name: &str, bytes: usize) -> Result<(), Error> {
    if bytes > Source::MAX_BYTES {
        let limit = Source::MAX_BYTES >> 20;
        let cause = format!("the file is larger than the limit of {limit} MiB");
        return Err(Error::in_file(name, &cause));
    }
    Ok(())
}

fn decode(bytes: &[u8]) -> String {
    let (encoding, mark) =
        Encoding::for_bom(bytes).unwrap_or_else(|| (unmarked_encoding(bytes), 0));
    let bytes = &bytes[mark..];
    if encoding != UTF_8 {
        return encoding.decode_without_bom_handling(bytes).0.into_owned();
    }
    // A wrong guess at the code page can only garble a comment or a message: no name or number
    // has a character outside ASCII.
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    text
}

/// Programs are mostly ASCII, so in UTF-16 most pairs of bytes have a zero on the same side.
fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    let mostly_zero = |side: usize| {
        let zeros = bytes.chunks_exact(2).filter(|pair| pair[side] == 0).count();
        zeros > bytes.len() / 4
    };
    if mostly_zero(1) {
        UTF_16LE
    } else if mostly_zero(0) {
        UTF_16BE
    } else {
        UTF_8
    }
}

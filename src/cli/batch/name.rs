//! File names as text that can be turned back into the same path.

use std::path::{Component, Path, PathBuf};

/// Writes `\xNN` for a byte that is not UTF-8, and for a backslash that could be taken for that.
pub fn encode(path: &Path) -> String {
    let plain: PathBuf = (path.components().filter(|c| *c != Component::CurDir)).collect();
    if plain.as_os_str().is_empty() {
        return ".".into();
    }
    let mut name = String::new();
    for chunk in plain.as_os_str().as_encoded_bytes().utf8_chunks() {
        name += &chunk.valid().replace(r"\x", r"\x5cx");
        name.extend(chunk.invalid().iter().map(|byte| format!(r"\x{byte:02x}")));
    }
    name
}

pub fn decode(name: &str) -> PathBuf {
    let mut pieces = name.split(r"\x");
    let mut bytes = Vec::from(pieces.next().unwrap_or_default());
    for piece in pieces {
        let escape = piece.split_at_checked(2);
        match escape.and_then(|(hex, rest)| Some((u8::from_str_radix(hex, 16).ok()?, rest))) {
            Some((byte, rest)) => bytes.extend([byte].into_iter().chain(rest.bytes())),
            None => bytes.extend(r"\x".bytes().chain(piece.bytes())),
        }
    }
    #[cfg(unix)]
    let path = <std::ffi::OsString as std::os::unix::ffi::OsStringExt>::from_vec(bytes);
    #[cfg(not(unix))]
    let path = String::from_utf8_lossy(&bytes).into_owned();
    path.into()
}

/// The same for every spelling of a file's path. A broken link stands for itself.
pub fn identity(path: &Path) -> PathBuf {
    path.canonicalize()
        .or_else(|_| std::path::absolute(path))
        .unwrap_or_else(|_| path.into())
}

/// Keeps a name or a message on one line, and its control characters away from the terminal.
pub fn printable(text: &str) -> String {
    let show = |c: char| match c.is_control() {
        true => c.escape_default().to_string(),
        false => c.to_string(),
    };
    text.chars().map(show).collect()
}

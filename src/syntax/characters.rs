//! What to say about a character that is no part of the language.

use super::term::Language;

/// For `λx:t. e` and `λx^t. e`, as papers write them.
pub const TYPED_PARAMETER: &str = "a parameter with a type is written `fun (x : int) -> ...`";

pub fn is_invisible(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{2069}')
}

/// Names the character and, where there is one, what to type in its place.
pub fn complaint(c: char, language: Language) -> String {
    let code = format!("U+{:04X}", u32::from(c));
    if is_invisible(c) {
        return format!("unexpected invisible character {code}; delete it");
    }
    let named = if c.is_ascii() {
        format!("unexpected character `{c}`")
    } else {
        format!("unexpected character `{c}` ({code})")
    };
    match (replacement(c, language), advice(c, language)) {
        (Some(text), _) => format!("{named}; type `{text}`"),
        (None, Some(advice)) => format!("{named}; {advice}"),
        (None, None) => named,
    }
}

fn replacement(c: char, language: Language) -> Option<String> {
    let text = match (c, language) {
        ('⊥' | 'Ω', Language::Current | Language::Released) => "diverge",
        ('⊥' | 'Ω', Language::Bils) => "_bot_",
        ('⇒' | '⟹', Language::Bils) => "=>",
        ('⇒' | '⟹' | '↦' | '⟶', _) => "->",
        ('∧' | '&', _) => "&&",
        ('∨', _) => "||",
        ('¬' | '~', _) => "not",
        ('≔' | '←', _) => ":=",
        ('∷', _) => "::",
        ('⟨' | '〈', _) => "(",
        ('⟩' | '〉', _) => ")",
        ('‐'..='―', _) => "-",
        ('·' | '⋅' | '∗', _) => "*",
        ('÷' | '∕', _) => "/",
        ('%', _) => "mod",
        ('\\', _) => "fun",
        ('‘' | '’' | '′', _) => "'",
        ('≃' | '≅' | '≈' | '≡' | '≲' | '⦀', _) => "|||",
        // The full-width forms repeat ASCII at a fixed distance.
        ('！'..='～', _) => return char::from_u32(u32::from(c) - 0xfee0).map(String::from),
        _ => return None,
    };
    Some(text.to_owned())
}

fn advice(c: char, language: Language) -> Option<&'static str> {
    Some(match c {
        '#' => "comments are written `(* ... *)`, and Hobbit's files need the extension .bils",
        '^' => TYPED_PARAMETER,
        '{' | '}' => "group with `( ... )` or `begin ... end`",
        '“' | '”' if language == Language::Current => "a string is written between two `\"`",
        '\'' if language == Language::Current => "a type variable is written as in `'a`",
        '"' | '“' | '”' => "there are no strings",
        '\'' => "there are no type variables or characters",
        _ if c.is_alphanumeric() => "a name is made of ASCII letters, digits, `_` and `'`",
        _ => return None,
    })
}

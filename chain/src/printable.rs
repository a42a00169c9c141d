//! Keeps text from a chain, a peer or a file from acting on a terminal or forging a log line.

/// `text` on one line, with control, direction-changing and invisible characters written as escapes.
pub fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        if character.is_control() || is_invisible(character) {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    shown
}

/// The joiners U+200C and U+200D stay, as Persian, Indic scripts and emoji need them.
fn is_invisible(character: char) -> bool {
    matches!(
        character,
        '\u{61c}'
            | '\u{200b}'
            | '\u{200e}'
            | '\u{200f}'
            | '\u{2028}'..='\u{202e}'
            | '\u{2060}'..='\u{206f}'
            | '\u{feff}'
            | '\u{fff9}'..='\u{fffb}'
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escapes_what_acts_and_keeps_what_reads() {
        assert_eq!(printable("a\u{1b}[2J\nb\u{202e}c\u{9b}"), r"a\u{1b}[2J\nb\u{202e}c\u{9b}");
        assert_eq!(printable("Zoë's \"池\" \\ 🦀"), "Zoë's \"池\" \\ 🦀");
    }
}

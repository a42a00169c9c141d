//! The one place that reads text which people type, so that every editor's habits give the same result.
//!
//! It takes UTF-8 and UTF-16, with or without a byte-order mark, and any line ending. It never guesses a
//! legacy code page, and never changes what stands between double quotes.

use std::{fs::File, io::Read, path::Path};

use serde::{
    Deserialize, Deserializer, Serialize,
    de::{DeserializeOwned, IntoDeserializer},
};

use super::FileError;

/// Room for a genesis file with some hundred thousand funded addresses.
pub const MAX_FILE_BYTES: u64 = 64 << 20;
/// Parsers quote the value that they dislike, which may be the whole file.
const MAX_MESSAGE_CHARS: usize = 400;

/// A file's exact bytes, within [`MAX_FILE_BYTES`].
pub fn read_bytes(path: &Path) -> Result<Vec<u8>, FileError> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes))
        .map_err(|error| FileError::io(path, "read", &error))?;
    if bytes.len() as u64 > MAX_FILE_BYTES {
        let limit = MAX_FILE_BYTES >> 20;
        return Err(FileError::new(path, format!("it is over {limit} MiB; check that it is the right file")));
    }
    Ok(bytes)
}

/// A file's text, as [`decode`] gives it.
pub fn read(path: &Path) -> Result<String, FileError> {
    decode(path, &read_bytes(path)?)
}

/// The text that `built_in` has under `name`, or else that of the file so named, with a path for errors.
pub fn built_in_or_file<'a>(
    what: &str,
    name: &'a str,
    built_in: &[(&str, &str)],
) -> Result<(&'a Path, String), FileError> {
    let path = Path::new(name.trim());
    match built_in.iter().find(|(known, _)| known.eq_ignore_ascii_case(name.trim())) {
        Some((_, text)) => Ok((path, (*text).to_owned())),
        None if path.exists() || name.contains(['/', '.']) => Ok((path, read(path)?)),
        None => Err(FileError::new(path, unknown(what, name, built_in.iter().map(|(known, _)| *known)))),
    }
}

pub fn load_toml<T: DeserializeOwned>(path: &Path) -> Result<T, FileError> {
    parse_toml(path, &read(path)?)
}

pub fn load_json<T: DeserializeOwned>(path: &Path) -> Result<T, FileError> {
    parse_json(path, &read(path)?)
}

/// Text with `\n` line ends and plain spaces, its lines numbered as in `bytes`. `path` is for errors.
pub fn decode(path: &Path, bytes: &[u8]) -> Result<String, FileError> {
    let text = match bytes {
        [0xff, 0xfe, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => utf16(rest, u16::from_be_bytes),
        // Each of our formats opens with an ASCII character, which shows the byte order.
        [1..=0x7f, 0, ..] => utf16(bytes, u16::from_le_bytes),
        [0, 1..=0x7f, ..] => utf16(bytes, u16::from_be_bytes),
        _ => str::from_utf8(bytes).map(str::to_owned).map_err(|error| line_at(bytes, error.valid_up_to())),
    }
    .and_then(|text| match text.find('\0') {
        Some(offset) => Err(line_at(text.as_bytes(), offset)),
        None => Ok(text),
    })
    .map_err(|line| {
        FileError::new(path, "this is not UTF-8 or UTF-16 text; save it as UTF-8").at_line(line)
    })?;
    let text = text.replace("\r\n", "\n");
    Ok(text.split(['\n', '\r']).map(tidy).collect::<Vec<_>>().join("\n"))
}

/// The error is the number of the line at fault.
fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, usize> {
    let (pairs, odd) = bytes.as_chunks();
    let mut text = String::new();
    let whole = char::decode_utf16(pairs.iter().copied().map(unit))
        .try_for_each(|decoded| decoded.map(|character| text.push(character)))
        .is_ok();
    if whole && odd.is_empty() { Ok(text) } else { Err(line_at(text.as_bytes(), text.len())) }
}

/// Outside quotes, makes every kind of space plain and drops those of no width, which pasting brings in.
fn tidy(line: &str) -> String {
    let (mut tidied, mut quoted, mut escaped) = (String::with_capacity(line.len()), false, false);
    for character in line.chars() {
        match character {
            '\u{feff}' | '\u{200b}' | '\u{2060}' if !quoted => {}
            _ if character.is_whitespace() && !quoted => tidied.push(' '),
            _ => tidied.push(character),
        }
        quoted ^= character == '"' && !escaped;
        escaped = character == '\\' && !escaped;
    }
    tidied.truncate(tidied.trim_end().len());
    tidied
}

/// The number of the line that holds the byte at `offset`, such as the start of a `toml::Spanned`.
pub fn line_at(text: &[u8], offset: usize) -> usize {
    1 + text.iter().take(offset).filter(|byte| **byte == b'\n').count()
}

/// Parses decoded text. `path` is for errors.
pub fn parse_toml<T: DeserializeOwned>(path: &Path, text: &str) -> Result<T, FileError> {
    toml::from_str(text).map_err(|error| FileError {
        path: path.to_owned(),
        line: error.span().map(|span| line_at(text.as_bytes(), span.start)),
        problem: explain(error.message()),
    })
}

/// Parses decoded text. `path` is for errors.
pub fn parse_json<T: DeserializeOwned>(path: &Path, text: &str) -> Result<T, FileError> {
    if text.trim().is_empty() {
        return Err(FileError::new(path, "it is empty, and should hold JSON"));
    }
    serde_json::from_str(text).map_err(|error| {
        let message = error.to_string();
        let position = format!(" at line {} column {}", error.line(), error.column());
        let message = explain(message.strip_suffix(&position).unwrap_or(&message));
        FileError {
            path: path.to_owned(),
            line: Some(error.line()).filter(|line| *line > 0),
            problem: if error.is_data() { message } else { format!("this is not valid JSON: {message}") },
        }
    })
}

/// JSON as we write it to files: indented, with a final newline.
pub fn to_json(value: &impl Serialize) -> String {
    serde_json::to_string_pretty(value).expect("our file types have text keys and cannot fail") + "\n"
}

/// For `deserialize_with` on an enum with lower-case names: takes any case, and spaces around it.
pub fn keyword<'de, D: Deserializer<'de>, T: DeserializeOwned>(deserializer: D) -> Result<T, D::Error> {
    T::deserialize(String::deserialize(deserializer)?.trim().to_lowercase().into_deserializer())
}

/// Rewords serde's complaints about names. It lists the found name, then the valid ones, in backticks.
fn explain(message: &str) -> String {
    let mut names = message.split('`').skip(1).step_by(2);
    let explained = match (message.split(" `").next(), names.next()) {
        (Some("missing field"), Some(key)) => format!("the key `{key}` is missing"),
        (Some("duplicate field"), Some(key)) => format!("the key `{key}` is given twice"),
        (Some("unknown field"), Some(found)) => unknown("key", found, names),
        (Some("unknown variant"), Some(found)) => unknown("value", found, names),
        _ => without_rust_types(message.trim()),
    };
    explained.chars().take(MAX_MESSAGE_CHARS).collect()
}

fn without_rust_types(message: &str) -> String {
    let Some((found, expected)) = message.rsplit_once(", expected ") else { return message.to_owned() };
    let (least, kind) = expected.strip_prefix("a nonzero ").map_or((0, expected), |kind| (1, kind));
    match kind {
        "u16" => format!("{found}, expected a whole number from {least} to {}", u16::MAX),
        "u32" => format!("{found}, expected a whole number from {least} to {}", u32::MAX),
        "u64" | "usize" => format!("{found}, expected a whole number, {least} or more"),
        _ => message.to_owned(),
    }
}

/// Says that `found` is no known `what`, and offers the nearest valid name, or all if none is near.
pub fn unknown<'a>(what: &str, found: &str, valid: impl IntoIterator<Item = &'a str>) -> String {
    let found: String = found.chars().take(80).collect();
    let valid: Vec<&str> = valid.into_iter().collect();
    let plain = |name: &str| name.to_lowercase().replace(['_', '-', ' '], "");
    let likeness = |name: &str| strsim::jaro_winkler(&plain(&found), &plain(name));
    match valid.iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b))) {
        Some(nearest) if likeness(nearest) >= 0.75 => {
            format!("unknown {what} `{found}`; did you mean `{nearest}`?")
        }
        Some(_) => format!("unknown {what} `{found}`; use one of `{}`", valid.join("`, `")),
        None => format!("unknown {what} `{found}`"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[derive(Debug, PartialEq, Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Sample {
        name: String,
        colour: Option<Colour>,
    }

    #[derive(Debug, PartialEq, Deserialize)]
    #[serde(rename_all = "lowercase")]
    enum Colour {
        Green,
        Yellow,
    }

    fn toml(bytes: &[u8]) -> Result<Sample, String> {
        let path = Path::new("f");
        decode(path, bytes).and_then(|text| parse_toml(path, &text)).map_err(|error| error.to_string())
    }

    #[test]
    fn every_way_of_saving_reads_the_same() {
        let typed = "name\u{a0}=\u{200b} \"Zoë\u{a0}\\\"🦀\u{a0}\" \t\r\ncolour = 'green'\r";
        let marked = format!("\u{feff}{typed}");
        for text in [typed, &marked] {
            let wide = |bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
            for bytes in [text.as_bytes().to_vec(), wide(u16::to_le_bytes), wide(u16::to_be_bytes)] {
                let expected = Sample { name: "Zoë\u{a0}\"🦀\u{a0}".into(), colour: Some(Colour::Green) };
                assert_eq!(toml(&bytes), Ok(expected));
            }
        }
    }

    #[test]
    fn errors_give_the_line_and_the_nearest_name() {
        let error = |bytes| toml(bytes).unwrap_err();
        assert_eq!(error(b"name = 'a'\r\ncolor = 1"), "f:2: unknown key `color`; did you mean `colour`?");
        assert_eq!(error(b"\n\ncolour = 'yelow'"), "f:3: unknown value `yelow`; did you mean `yellow`?");
        assert_eq!(error(b"zzz = 1"), "f:1: unknown key `zzz`; use one of `name`, `colour`");
        assert_eq!(error(b"\nname = 'Zo\xeb'"), "f:2: this is not UTF-8 or UTF-16 text; save it as UTF-8");
        let port = parse_json::<std::num::NonZeroU16>(Path::new("f"), "0").unwrap_err();
        assert!(port.problem.ends_with("expected a whole number from 1 to 65535"), "{port}");
        let json = parse_json::<Sample>(Path::new("f"), "{\n\"Name\\u001b\": 1}").unwrap_err();
        assert_eq!(json.to_string(), r"f:2: unknown key `Name\u{1b}`; did you mean `name`?");
    }

    #[test]
    fn a_file_over_the_limit_is_refused() {
        let file = tempfile::NamedTempFile::new().unwrap();
        file.as_file().set_len(MAX_FILE_BYTES + 1).unwrap();
        assert!(read(file.path()).unwrap_err().problem.starts_with("it is over 64 MiB"));
    }
}

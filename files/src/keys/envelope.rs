//! cardano-cli's text envelope: JSON with a `type`, a `description` and CBOR in hex.

use std::{
    fs::{self, File},
    io::ErrorKind,
    path::Path,
};

use reparo_primitives::cbor::{self, DecodeError, Reader};
use serde::Deserialize;
use zeroize::Zeroizing;

use crate::{FileError, atomic, text};

/// Something that is kept in a text envelope.
pub trait KeyFile: Sized {
    /// For errors, as in `"a VRF signing key"`.
    const WHAT: &str;

    /// `None` if the envelope's type is not this one; otherwise the value, or what is wrong with it.
    fn from_envelope(envelope: &Envelope) -> Option<Result<Self, String>>;

    fn to_envelope(&self) -> Envelope;

    fn read(path: &Path) -> Result<Self, FileError> {
        Envelope::read(path)?.open(path)
    }

    /// Writes a new file, durably. It never replaces one.
    fn create(&self, path: &Path) -> Result<(), FileError> {
        // Taking the name first means that of two writers only one goes on.
        File::create_new(path).map_err(|error| match error.kind() {
            ErrorKind::AlreadyExists => already_exists(path),
            _ => FileError::io(path, "create", &error),
        })?;
        self.replace(path).inspect_err(|_| drop(fs::remove_file(path)))
    }

    /// Writes over whatever is at `path`, atomically and durably.
    fn replace(&self, path: &Path) -> Result<(), FileError> {
        let envelope = self.to_envelope();
        let json = envelope.to_json();
        if envelope.is_secret() { atomic::write_secret(path, &json) } else { atomic::write(path, &json) }
    }
}

/// For whoever writes several files, and must know before the first that none is in the way.
pub fn require_absent(path: &Path) -> Result<(), FileError> {
    path.symlink_metadata().map_or(Ok(()), |_| Err(already_exists(path)))
}

fn already_exists(path: &Path) -> FileError {
    FileError::new(path, "it already exists and is left as it is; choose another name, or move it away")
}

/// An envelope of any type. Its CBOR is zeroed when dropped.
pub struct Envelope {
    /// The `type` field.
    pub kind: String,
    pub description: String,
    pub cbor: Zeroizing<Vec<u8>>,
}

#[derive(Deserialize)]
struct Fields {
    #[serde(rename = "type")]
    kind: String,
    #[serde(default)]
    description: String,
    #[serde(rename = "cborHex")]
    cbor_hex: String,
}

impl Envelope {
    pub(super) fn new(kind: &str, description: &str, cbor: Vec<u8>) -> Self {
        Self { kind: kind.to_owned(), description: description.to_owned(), cbor: Zeroizing::new(cbor) }
    }

    /// An envelope around one CBOR byte string, as every key is.
    pub(super) fn of_bytes(kind: &str, description: &str, bytes: &[u8]) -> Self {
        let cbor = cbor::encode(|w| {
            w.bytes(bytes);
        });
        Self::new(kind, description, cbor)
    }

    pub fn read(path: &Path) -> Result<Self, FileError> {
        Self::parse(path, &Zeroizing::new(text::read(path)?))
    }

    /// Parses decoded text. `path` is for errors.
    pub fn parse(path: &Path, json: &str) -> Result<Self, FileError> {
        // The JSON parser would quote a bare value, which may be a secret.
        if !json.trim_start().starts_with('{') {
            let expected = "JSON with `type` and `cborHex`, as cardano-cli writes";
            return Err(FileError::new(path, format!("this is not a text envelope; expected {expected}")));
        }
        let Fields { kind, description, cbor_hex } = text::parse_json(path, json)?;
        let mut digits = Zeroizing::new(cbor_hex);
        digits.retain(|character| !character.is_whitespace());
        let cbor = hex::decode(&*digits).map_err(|_| {
            FileError::new(path, "`cborHex` is not a whole number of bytes in hex; copy the file again")
        })?;
        Ok(Self::new(kind.trim(), &description, cbor))
    }

    /// The content as a `T`. `path` is for errors.
    pub fn open<T: KeyFile>(&self, path: &Path) -> Result<T, FileError> {
        let wrong_type =
            || Err(format!("expected {}, but its type is {:.80}; name the right file", T::WHAT, self.kind));
        T::from_envelope(self).unwrap_or_else(wrong_type).map_err(|problem| FileError::new(path, problem))
    }

    pub fn is_secret(&self) -> bool {
        self.kind.contains("SigningKey")
    }

    /// Laid out as cardano-cli does.
    pub fn to_json(&self) -> Zeroizing<String> {
        let [kind, description] = [&self.kind, &self.description].map(|s| serde_json::json!(s).to_string());
        let digits = Zeroizing::new(hex::encode(&*self.cbor));
        let head =
            format!("{{\n    \"type\": {kind},\n    \"description\": {description},\n    \"cborHex\": \"");
        Zeroizing::new([head.as_str(), digits.as_str(), "\"\n}\n"].concat())
    }

    /// Reads the CBOR to its end.
    pub(super) fn decode<'e, T>(
        &'e self,
        read: impl FnOnce(&mut Reader<'e>) -> Result<T, DecodeError>,
    ) -> Result<T, String> {
        cbor::decode_all(&self.cbor, read)
            .map_err(|error| format!("its `cborHex` is not a {:.80}: {}", self.kind, error.problem))
    }
}

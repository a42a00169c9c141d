//! Shortest-form CBOR into memory, which cannot fail.

use std::convert::Infallible;

use minicbor::{
    Encode, Encoder,
    data::{Int, Tag},
    encode::Error,
};

pub struct Writer(Encoder<Vec<u8>>);

/// The bytes that `write` produces.
pub fn encode(write: impl FnOnce(&mut Writer)) -> Vec<u8> {
    let mut writer = Writer(Encoder::new(Vec::new()));
    write(&mut writer);
    writer.0.into_writer()
}

type Written<'e> = Result<&'e mut Encoder<Vec<u8>>, Error<Infallible>>;

impl Writer {
    fn put(&mut self, write: impl FnOnce(&mut Encoder<Vec<u8>>) -> Written<'_>) -> &mut Self {
        let written = write(&mut self.0).is_ok();
        debug_assert!(written, "a vector takes every write");
        self
    }

    pub fn uint(&mut self, value: impl Into<u64>) -> &mut Self {
        self.put(|e| e.u64(value.into()))
    }

    pub fn int(&mut self, value: impl Into<Int>) -> &mut Self {
        self.put(|e| e.int(value.into()))
    }

    pub fn bool(&mut self, value: bool) -> &mut Self {
        self.put(|e| e.bool(value))
    }

    pub fn null(&mut self) -> &mut Self {
        self.put(Encoder::null)
    }

    pub fn bytes(&mut self, value: impl AsRef<[u8]>) -> &mut Self {
        self.put(|e| e.bytes(value.as_ref()))
    }

    pub fn text(&mut self, value: &str) -> &mut Self {
        self.put(|e| e.str(value))
    }

    pub fn tag(&mut self, tag: u64) -> &mut Self {
        self.put(|e| e.tag(Tag::new(tag)))
    }

    pub fn array(&mut self, len: usize) -> &mut Self {
        self.put(|e| e.array(len as u64))
    }

    pub fn map(&mut self, len: usize) -> &mut Self {
        self.put(|e| e.map(len as u64))
    }

    /// Opens an indefinite array; close it with [`Writer::end`].
    pub fn begin_array(&mut self) -> &mut Self {
        self.put(Encoder::begin_array)
    }

    /// Opens a chunked byte string; close it with [`Writer::end`].
    pub fn begin_bytes(&mut self) -> &mut Self {
        self.put(Encoder::begin_bytes)
    }

    pub fn end(&mut self) -> &mut Self {
        self.put(Encoder::end)
    }

    /// Writes a value through its minicbor encoding.
    pub fn item(&mut self, value: &impl Encode<()>) -> &mut Self {
        self.put(|e| e.encode(value))
    }

    /// Copies bytes that are CBOR already.
    pub fn raw(&mut self, cbor: &[u8]) -> &mut Self {
        self.0.writer_mut().extend_from_slice(cbor);
        self
    }
}

//! JSON-RPC's errors, and the envelope of every reply.

use std::fmt::Display;

use reparo_query::Error;
use serde_json::{Value as Json, json, value::RawValue};

use super::json::object;
use crate::text::Text;

pub const NOT_JSON: i32 = -32700;
pub const INVALID_REQUEST: i32 = -32600;
pub const UNKNOWN_METHOD: i32 = -32601;
pub const INVALID_PARAMS: i32 = -32602;
const INTERNAL: i32 = -32603;
/// A message may quote what the client sent.
const MAX_MESSAGE_CHARS: usize = 2_000;

#[derive(Debug)]
pub struct Fault {
    code: i32,
    message: String,
    data: Option<Json>,
}

impl Fault {
    pub fn new(code: i32, message: impl Display) -> Self {
        Self { code, message: message.to_string().chars().take(MAX_MESSAGE_CHARS).collect(), data: None }
    }

    pub fn with(self, data: impl Into<Option<Json>>) -> Self {
        Self { data: data.into(), ..self }
    }

    pub fn to_json(&self) -> Json {
        object([
            ("code", Some(json!(self.code))),
            ("message", Some(json!(self.message))),
            ("data", self.data.clone()),
        ])
    }
}

impl From<Error> for Fault {
    fn from(cause: Error) -> Self {
        match cause {
            Error::Refused(_) | Error::Unknown(_) => Self::new(INVALID_PARAMS, cause),
            Error::Internal(_) => {
                tracing::error!(%cause, "an Ogmios request failed");
                Self::new(INTERNAL, cause)
            }
            _ => Self::new(INTERNAL, cause),
        }
    }
}

/// What a reply repeats of its request.
#[derive(Debug, Default)]
pub struct Envelope {
    /// Only a method that exists.
    pub method: Option<String>,
    pub id: Option<Box<RawValue>>,
}

pub struct Reply {
    pub text: Text,
    pub is_error: bool,
}

impl Envelope {
    /// A reply up to the value of its last field.
    pub fn opening(&self, field: &str) -> String {
        let method =
            self.method.as_ref().map(|method| format!(r#""method":"{method}","#)).unwrap_or_default();
        let id = self.id.as_deref().map_or("null", RawValue::get);
        format!(r#"{{"jsonrpc":"2.0",{method}"id":{id},"{field}":"#)
    }

    pub fn reply(&self, answer: Result<impl Display, Fault>) -> Reply {
        let text = match &answer {
            Ok(result) => format!("{}{result}}}", self.opening("result")),
            Err(fault) => format!("{}{}}}", self.opening("error"), fault.to_json()),
        };
        Reply { text: text.into(), is_error: answer.is_err() }
    }
}

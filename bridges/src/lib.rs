//! Ogmios 6.14 and Kupo 2.12. Each only translates what `reparo_query` answers.

mod http;
pub mod kupo;
pub mod ogmios;
mod text;

//! What transactions are made of, with its strict wire form. Nothing here needs the state.

mod address;
mod byron;
mod certificate;
mod credential;
mod data;
mod metadata;
mod output;
mod pool;
mod script;
mod value;

pub use address::{Address, AddressError, Network, RewardAddress, StakePointer};
pub use certificate::{Anchor, Certificate, DRep, Delegatee};
pub use credential::Credential;
pub use data::PlutusData;
pub use metadata::{AuxData, Metadatum};
pub use output::{Datum, Output, OutputRef, OutputRefError};
pub use pool::{PoolMetadata, PoolParams, Relay};
pub use script::{Language, NativeScript, PlutusScript, Script};
pub use value::{AssetId, AssetName, Mint, Value};
pub(crate) use value::{by_policy, read_assets, write_assets};

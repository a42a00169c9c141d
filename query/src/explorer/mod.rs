//! What an explorer asks: the history of an account, a pool, an asset, a DRep or a metadata label.

mod accounts;
mod assets;
mod deed;
mod epochs;
mod gov;
mod labels;
mod pools;

pub use accounts::{AccountRecord, Flows, Holdings, account_addresses, account_history, stake_history};
pub use assets::{AssetRecord, Description, Standard, assets, fingerprint, holders, unspent_with_asset};
pub use deed::{Ballot, Deed, deeds};
pub use epochs::{block_totals, heights, stakes};
pub use gov::{ActionRecord, DRepRecord, is_counted};
pub use labels::Labels;
pub use pools::{PoolEpoch, PoolRecord, blocks_made, inline_document, live_stake};

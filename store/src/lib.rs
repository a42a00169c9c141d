//! Where the chain rests. Blocks are the truth; the checkpoint and the indexes are rebuilt from them.
//!
//! Only the block files ever hold auxiliary data, so only they need erasing.

mod at_path;
mod file;
mod flusher;
mod folder;
pub mod index;
mod key_filter;
mod lists;
mod log;
mod memory;
mod progress;
mod rows;
mod source;
mod view;
mod waiting;
mod witnesses;

pub use file::FileStore;
pub use folder::DataFolder;
pub use lists::{Listed, Walk};
pub use memory::MemoryStore;
pub use rows::{Rows, flatten, merge};
pub use source::{Issued, Source};
pub use view::{FoundTx, Reader, View};
pub use waiting::MempoolFile;
pub use witnesses::AsSent;

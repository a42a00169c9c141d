//! What any API can ask of a running node. It knows nothing of HTTP or of any client's dialect.

mod committee;
pub mod dashboard;
mod error;
mod evaluation;
mod event;
pub mod explorer;
mod faucet;
mod follower;
pub mod gov;
mod names;
mod node;
mod outputs;
mod pending;
mod points;
pub mod repairs;
pub mod rewards;
mod schedule;
mod standing;
mod status;
mod voting;

pub use committee::{Member, MemberChange, MemberStatus, committee_members};
pub use error::{Error, Stopped, SubmitError};
pub use evaluation::{draft, evaluate};
pub use event::Event;
pub use faucet::{Faucet, FaucetJson};
pub use follower::{Cursor, Follower, Step};
pub use names::Names;
pub use node::{Bearing, Node, blocking};
pub use outputs::{Made, Pattern, Rows, history, outputs, stake_addresses, unspent};
pub use pending::{FundsJson, Pending, TxStatus, TxStatusJson, tx_status};
pub use points::{AcquireError, block_of, known_block, len_at, point_at, tip, view_at};
pub use schedule::{ScheduleJson, epoch_summary, schedule};
pub use standing::{RegistrationJson, StandingJson};
pub use status::StatusJson;
pub use voting::Voting;

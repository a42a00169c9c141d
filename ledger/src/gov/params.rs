//! The protocol parameters that only governance reads (`Conway/PParams.hs`).

use std::collections::BTreeMap;

use minicbor::{Decode, Encode};
use reparo_primitives::Ratio;

/// Declares a set of thresholds, whose fields are in their order on the wire.
macro_rules! thresholds {
    ($(#[$doc:meta])* $name:ident, $count:literal, $($index:literal $field:ident),+) => {
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Encode, Decode)]
        pub struct $name {
            $(#[n($index)] pub $field: Ratio,)+
        }

        impl $name {
            /// In their order on the wire.
            pub fn to_array(self) -> [Ratio; $count] {
                [$(self.$field),+]
            }

            pub(super) fn each_mut(&mut self) -> Vec<&mut Ratio> {
                vec![$(&mut self.$field),+]
            }
        }

        impl From<[Ratio; $count]> for $name {
            fn from([$($field),+]: [Ratio; $count]) -> Self {
                Self { $($field),+ }
            }
        }
    };
}

thresholds!(
    /// The share of the pools' stake that each kind of action needs.
    PoolThresholds, 5, 0 no_confidence, 1 committee_normal, 2 committee_no_confidence, 3 hard_fork, 4 security
);
thresholds!(
    /// The share of the active DReps' stake that each kind of action, or group of parameters, needs.
    DRepThresholds, 10, 0 no_confidence, 1 committee_normal, 2 committee_no_confidence, 3 constitution,
    4 hard_fork, 5 network, 6 economic, 7 technical, 8 governance, 9 treasury
);

/// Spans are in epochs. The default is mainnet's genesis.
#[derive(Debug, Clone, PartialEq, Eq, Encode, Decode)]
#[non_exhaustive]
pub struct GovParams {
    #[n(0)]
    pub pool_thresholds: PoolThresholds,
    #[n(1)]
    pub drep_thresholds: DRepThresholds,
    /// With fewer active members, the committee approves nothing.
    #[n(2)]
    pub committee_min_size: u64,
    #[n(3)]
    pub committee_max_term: u64,
    #[n(4)]
    pub action_lifetime: u64,
    /// How long a DRep's stake counts after it last did something.
    #[n(5)]
    pub drep_activity: u64,
    /// For languages of later eras, by their number on the wire. They are only kept.
    #[n(6)]
    pub unknown_cost_models: BTreeMap<u8, Vec<i64>>,
}

impl Default for GovParams {
    fn default() -> Self {
        let percent = |share| Ratio::new(share, 100).unwrap_or(Ratio::ONE);
        Self {
            pool_thresholds: [51; 5].map(percent).into(),
            drep_thresholds: [67, 67, 60, 75, 60, 67, 67, 67, 75, 67].map(percent).into(),
            committee_min_size: 7,
            committee_max_term: 146,
            action_lifetime: 6,
            drep_activity: 20,
            unknown_cost_models: BTreeMap::new(),
        }
    }
}

//! Adds CIP-1694 actions, votes and delegations to a generated scenario. They draw on a stream of their own, so
//! the seed's faults and repairs stay as they are.

use std::path::Path;

use rand::{Rng, SeedableRng, seq::IndexedRandom};
use rand_chacha::ChaCha8Rng;

use super::{Scenario, adversary::THIEFS_WALLETS, random::WALLETS, scenario::Moment};
use crate::devnet::{DREP, MEMBERS};

const STREAM: u64 = 1694;
/// Each meets a rule that was read before it: fees, minimum outputs, limits, deposits and rewards.
const SETTINGS: [&str; 10] = [
    "txFeePerByte=90",
    "utxoCostPerByte=40000",
    "maxTxSize=1400",
    "maxBlockBodySize=2000",
    "maxBlockBodySize=200000",
    "stakeAddressDeposit=5ada",
    "govActionDeposit=50ada",
    "treasuryCut=1/2",
    "monetaryExpansion=1/100",
    "costModels=mainnet",
];

struct Author {
    rng: ChaCha8Rng,
    epoch_slots: u64,
    pools: Vec<String>,
    proposers: [&'static str; 4],
    delegators: [&'static str; 4],
    toml: String,
}

/// With a lifetime of one epoch, an action that fails expires within the run.
pub fn with_governance(plain: &Scenario, seed: u64, protocol: u64) -> Scenario {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    rng.set_stream(STREAM);
    let pools = plain.node_names().into_iter().take(plain.file.pools.get_ref().len()).collect();
    let toml = format!("protocol = {protocol}\nparams = [\"govActionLifetime=1\"]\n{}", plain.text());
    // A thief takes part, so stolen coins vote and go into the deposits of actions.
    let [first, second, third] = if plain.file.thief.is_some() { THIEFS_WALLETS } else { WALLETS };
    let (proposers, delegators) =
        (["user1", "user2", first, "pool1-owner"], [first, second, third, "pool2-owner"]);
    let mut author =
        Author { rng, epoch_slots: plain.profile.epoch_slots.get(), pools, proposers, delegators, toml };
    for number in 0..author.rng.random_range(3..8) {
        author.action(number, protocol);
    }
    for _ in 0..author.rng.random_range(1..4) {
        let (slot, by) = (author.rng.random_range(0..2 * author.epoch_slots), author.pick(&delegators));
        let to = author.pick(&[DREP, DREP, "abstain", "no-confidence"]);
        author.step(slot, by, &format!("does = {{ delegate = \"{to}\" }}"));
    }
    Scenario::parse(Path::new("random"), author.toml).expect("a generated scenario is sound")
}

impl Author {
    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices.choose(&mut self.rng).expect("there is a choice")
    }

    fn step(&mut self, slot: u64, by: &str, keys: &str) {
        let at = Moment { epoch: slot / self.epoch_slots, slots: slot % self.epoch_slots };
        self.toml += &format!("\n[[gov]]\nat = \"{at}\"\nmay_fail = true\nby = \"{by}\"\n{keys}\n");
    }

    fn action(&mut self, number: u32, protocol: u64) {
        let Self { proposers, delegators, .. } = *self;
        // Whether the committee and the pools have a say, which pools have only on some parameters.
        let (does, committee, pools) = match self.rng.random_range(0..12) {
            _ if number == 0 && protocol == 10 => ("{ hard_fork = 11 }".into(), true, true),
            0..=5 => {
                let setting = self.pick(&SETTINGS);
                let is_security =
                    ["tx", "utxo", "max", "govActionDeposit"].iter().any(|start| setting.starts_with(start));
                (format!("{{ params = [\"{setting}\"] }}"), true, is_security)
            }
            6 | 7 => {
                let (to, ada) = (self.pick(&delegators), self.pick(&["1", "900", "90_000_000"]));
                (format!("{{ withdraw = {{ {to} = \"{ada}ada\" }} }}"), true, false)
            }
            8 => ("\"no_confidence\"".into(), false, true),
            9 => ("\"seat_committee\"".into(), false, true),
            10 => (format!("{{ constitution = \"text {number}\" }}"), true, false),
            _ => ("\"info\"".into(), true, true),
        };
        let latest = if number < 3 { self.epoch_slots / 2 } else { 3 * self.epoch_slots / 2 };
        let (slot, by) = (self.rng.random_range(0..latest), self.pick(&proposers));
        self.step(slot, by, &format!("label = \"action{number}\"\ndoes = {does}"));

        let members = MEMBERS.into_iter().filter(|_| committee);
        let voters = members.chain([DREP]).chain(self.pools.iter().filter(|_| pools).map(String::as_str));
        let (mut cast, unanimous) = ([const { Vec::new() }; 3], self.rng.random_ratio(3, 5));
        voters.for_each(|voter| cast[if unanimous { 0 } else { self.rng.random_range(0..3) }].push(voter));
        let [yes, no, abstain] = cast;
        let vote = format!("on = \"action{number}\", yes = {yes:?}, no = {no:?}, abstain = {abstain:?}");
        let later = slot + self.rng.random_range(1..self.epoch_slots / 2);
        self.step(later, "user3", &format!("does = {{ vote = {{ {vote} }} }}"));
    }
}

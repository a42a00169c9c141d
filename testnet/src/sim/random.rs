//! Makes up a scenario with faults and repairs from a seed. It is made as text, so any can be saved and edited.
//!
//! A fork deeper than `k` needs more than `k` blocks on both sides, and so more than `k` slots. Faults that
//! part pools are kept short of that and apart from each other, except that the smallest pool may be alone
//! for longer. The scenario expects nothing: its transactions may fail, and only the checks judge the run.

use std::{fmt::Write, ops::Range, path::Path};

use rand::{
    Rng, SeedableRng,
    seq::{IndexedRandom, SliceRandom},
};
use rand_chacha::ChaCha8Rng;

use super::{Scenario, scenario::Moment};

const K: u64 = 10;
const EPOCH_SLOTS: u64 = 200;
pub const WALLETS: [&str; 3] = ["alice", "bob", "carol"];
/// In millions of ada. The last pool is the one that misbehaves or is left alone.
const STAKES: [&[u64]; 4] = [&[88, 12], &[50, 38, 12], &[44, 44, 12], &[35, 30, 25, 10]];

struct Author {
    rng: ChaCha8Rng,
    toml: String,
    pools: Vec<String>,
    has_rogue: bool,
    relay: Option<String>,
    /// The slots before the end, but for a long night.
    slots: u64,
    /// When all nodes sleep, and for how many epochs. Later times are moved by that much.
    night: (u64, u64),
    /// Each payment's label, slot and recipient, and whether it has a message.
    payments: Vec<(String, u64, &'static str, bool)>,
}

macro_rules! put {
    ($author:expr, $($text:tt)*) => {{
        let line = format!($($text)*);
        writeln!($author.toml, "{line}").expect("a string takes any text")
    }};
}

pub fn random_scenario(seed: u64) -> Scenario {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    // The network draws on the same seed.
    rng.set_stream(1);
    let slots = EPOCH_SLOTS * if rng.random_ratio(1, 4) { 4 } else { 3 };
    let night = if rng.random_ratio(1, 8) {
        (rng.random_range(50..slots - 50), rng.random_range(1..60))
    } else {
        (slots, 0)
    };
    let mut author = Author {
        rng,
        toml: String::new(),
        pools: Vec::new(),
        has_rogue: false,
        relay: None,
        slots,
        night,
        payments: Vec::new(),
    };
    put!(
        author,
        "description = \"Random scenario {seed}\"\nseed = {seed}\nepochs = {}",
        slots / EPOCH_SLOTS + night.1
    );
    author.nodes();
    author.setting();
    author.payments();
    author.proposals();
    author.faults();
    Scenario::parse(Path::new("random"), author.toml).expect("a generated scenario is sound")
}

impl Author {
    fn chance(&mut self, percent: u32) -> bool {
        self.rng.random_ratio(percent, 100)
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices.choose(&mut self.rng).expect("there is a choice").clone()
    }

    fn pool(&mut self) -> String {
        self.pick(&self.pools.clone())
    }

    fn time(&self, slot: u64) -> String {
        let slept = if slot > self.night.0 { self.night.1 } else { 0 };
        let slot = slot.min(self.slots);
        format!("\"{}\"", Moment { epoch: slot / EPOCH_SLOTS + slept, slots: slot % EPOCH_SLOTS })
    }

    fn nodes(&mut self) {
        let stakes = self.pick(&STAKES);
        self.pools = (1..=stakes.len()).map(|number| format!("pool{number}")).collect();
        let misbehaviour = self.pick(&["equivocate", "withhold", "ignore-repairs", "skip-correction"]);
        self.has_rogue = stakes.len() > 2 && self.chance(45);
        put!(self, "pools = [");
        for (index, stake) in stakes.iter().enumerate() {
            let is_rogue = self.has_rogue && index + 1 == stakes.len();
            let conduct = if is_rogue { format!(", misbehaves = \"{misbehaviour}\"") } else { String::new() };
            put!(self, "  {{ stake = \"{stake}_000_000ada\"{conduct} }},");
        }
        put!(self, "]");
        if self.chance(40) {
            let joins = self.rng.random_range(0..self.slots);
            let peers = if self.chance(40) { ", peers = [\"pool1\"]" } else { "" };
            put!(self, "relays = [{{ name = \"relay\", joins = {}{peers} }}]", self.time(joins));
            self.relay = Some("relay".into());
        }
    }

    fn setting(&mut self) {
        let rule =
            self.pick(&["{ rounds = 1 }", "{ rounds = 1 }", "{ rounds = 2 }", "{ threshold = \"2/3\" }"]);
        let max_moved = self.pick(&["1/3", "1/3", "1/40"]);
        put!(self, "policy = {{ reassign = {rule}, maxMoved = \"{max_moved}\" }}");
        let delay = self.pick(&[[1, 5], [1, 5], [0, 30], [10, 60]]);
        let (loss, resets) = (self.pick(&[0.0, 0.0, 0.005, 0.02]), self.pick(&[0.0, 0.0, 0.001, 0.005]));
        put!(
            self,
            "network = {{ delay_millis = {delay:?}, loss = {loss:?}, resets = {resets:?} }}\n\n[wallets]"
        );
        for wallet in WALLETS {
            let pool = if self.chance(75) { format!(", pool = \"{}\"", self.pool()) } else { String::new() };
            put!(self, "{wallet} = {{ funds = \"3_000_000ada\"{pool} }}");
        }
    }

    fn step(&mut self, kind: &str, slot: u64) {
        put!(self, "\n[[{kind}]]\nat = {}\nmay_fail = true", self.time(slot));
        if self.chance(30) {
            put!(self, "via = \"{}\"", self.pool());
        }
    }

    fn payments(&mut self) {
        for number in 0..self.rng.random_range(4..10) {
            // The first ones come early, so that there is something to repair.
            let slot = self.rng.random_range(0..if number < 3 { 80 } else { self.slots });
            let (from, to, ada) =
                (self.pick(&WALLETS), self.pick(&WALLETS), self.rng.random_range(10..1_500_000));
            let has_message = number == 0 || self.chance(50);
            self.step("pay", slot);
            put!(self, "label = \"pay{number}\"\nfrom = \"{from}\"\nto = \"{to}\"\namount = \"{ada}ada\"");
            if has_message {
                put!(self, "message = \"note {number}\"");
            }
            if self.chance(15) {
                put!(self, "mint = {{ gold = 7 }}\ntokens = {{ gold = 5 }}\ndatum = {number}");
            }
            self.payments.push((format!("pay{number}"), slot, to, has_message));
        }
        for _ in 0..self.rng.random_range(0..3) {
            let slot = self.rng.random_range(0..self.slots);
            self.step("delegate", slot);
            put!(self, "wallet = \"{}\"\npool = \"{}\"", self.pick(&WALLETS), self.pool());
        }
    }

    fn proposals(&mut self) {
        for number in 0..self.rng.random_range(2..6) {
            let slot = self
                .rng
                .random_range(100..self.slots - EPOCH_SLOTS - if number < 2 { EPOCH_SLOTS } else { 0 });
            let redacts = self.chance(35);
            let mut earlier = self.payments.clone();
            earlier.retain(|(_, paid, _, has_message)| *paid < slot && (*has_message || !redacts));
            let (payment, _, holder, _) = self.pick(&earlier);
            self.step("propose", slot);
            put!(self, "label = \"repair{number}\"");
            match self.rng.random_range(0..3) {
                _ if redacts => put!(self, "redact = [\"{payment}\"]"),
                0 => put!(self, "reassign = [\"{payment}#0\"]"),
                1 => put!(self, "reassign = [\"{holder}\"]"),
                _ => put!(self, "replace = \"{payment}\""),
            }
            if !redacts {
                put!(self, "to = \"{}\"\nhold = {}", self.pick(&WALLETS), self.chance(50));
            }
            put!(self, "bounty = \"{}ada\"", self.pick(&[0, 0, 500]));
            self.votes();
            if self.chance(25) {
                let later = self.rng.random_range(slot + 1..self.slots);
                put!(self, "\n[[vote]]\nat = {}\non = \"repair{number}\"", self.time(later));
                self.votes();
            }
        }
    }

    fn votes(&mut self) {
        let mut pools = self.pools.clone();
        pools.shuffle(&mut self.rng);
        let yes = if self.chance(55) { pools.len() } else { self.rng.random_range(0..pools.len()) };
        let no = self.rng.random_range(yes..=pools.len());
        put!(self, "yes = {:?}\nno = {:?}", &pools[..yes], &pools[yes..no]);
    }

    fn fault(&mut self, kind: &str, slots: Range<u64>, nodes: &[String]) {
        put!(
            self,
            "\n[[{kind}]]\nat = {}\nuntil = {}\nnodes = {nodes:?}",
            self.time(slots.start),
            self.time(slots.end)
        );
    }

    fn faults(&mut self) {
        if let (slot, 1..) = self.night {
            put!(self, "\n[[suspend]]\nat = {}\nuntil = {}", self.time(slot), self.time(slot + 1));
        }
        let mut slot = self.rng.random_range(0..100);
        while slot < self.slots {
            slot += self.one_fault(slot) + self.rng.random_range(2 * K..12 * K);
        }
    }

    /// Returns how many slots it lasts, with the time that the nodes need to find each other again.
    fn one_fault(&mut self, at: u64) -> u64 {
        let mut some: Vec<String> = self.pools.iter().chain(&self.relay).cloned().collect();
        some.shuffle(&mut self.rng);
        some.truncate(self.rng.random_range(1..=some.len()));
        // A misbehaving pool that ran alone would be the majority, against which Praos promises nothing.
        let (last, others) = self.pools.split_last().expect("there are pools");
        if self.has_rogue && !some.contains(last) && others.iter().all(|pool| some.contains(pool)) {
            some.push(last.clone());
        }
        let smallest = Vec::from_iter(self.pools.last().cloned());
        let (short, long) = (self.rng.random_range(1..K - 2), self.rng.random_range(1..15 * K));
        match self.rng.random_range(0..7) {
            0 | 1 => {
                self.fault("crash", at..at + long, &some);
                put!(self, "lose_checkpoint = {}", self.chance(25));
                long
            }
            2 => {
                self.fault("suspend", at..at + long, &some);
                long
            }
            3 => {
                self.fault("partition", at..at + short, &some);
                put!(self, "silent = {}", self.chance(50));
                short
            }
            4 => {
                self.fault("partition", at..at + 2 * short + K, &smallest);
                put!(self, "silent = {}", self.chance(50));
                2 * short + K
            }
            5 => {
                self.fault("skew", at..at + long, &some);
                put!(self, "millis = {}", self.rng.random_range(-250..250));
                long
            }
            _ => {
                self.fault("skew", at..at + short, &smallest);
                put!(self, "millis = {}", self.pick(&[-60_000, -3_000, 2_500]));
                short + 3 * K
            }
        }
    }
}

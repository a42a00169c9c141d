//! Makes up a theft from a seed: who is robbed, what the thief may do, and how the network forks and stalls.
//!
//! Partitions last fewer than `k` slots, so no fork is deeper than `k`. The run ends when the victims are content.

use std::path::Path;

use rand::{Rng, SeedableRng, seq::IndexedRandom};
use rand_chacha::ChaCha8Rng;

use crate::sim::{Scenario, scenario::Moment};

const K: u64 = 5;
/// `10k/f`, of which the first 40 are the poll.
const EPOCH_SLOTS: u64 = 67;
pub const THIEFS_WALLETS: [&str; 3] = ["thief", "mule", "stash"];
const MOVES: [&str; 11] =
    ["run", "split", "merge", "mix", "mint", "withdraw", "certify", "donate", "script", "sham", "rival"];

fn time(slot: u64) -> String {
    format!("\"{}\"", Moment { epoch: slot / EPOCH_SLOTS, slots: slot % EPOCH_SLOTS })
}

pub fn adversary_scenario(seed: u64) -> Scenario {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    // The network draws on the same seed.
    rng.set_stream(1);
    let victims = *[1, 2, 2, 3].choose(&mut rng).expect("there is a choice");
    let mut parts = vec![setting(&mut rng, seed, victims), thief(&mut rng)];
    parts.extend((1..=victims).map(|number| theft(&mut rng, number)));
    let mut slot = rng.random_range(0..30);
    while slot < 2 * EPOCH_SLOTS {
        let (text, slots) = fault(&mut rng, slot);
        parts.push(text);
        slot += slots + rng.random_range(3 * K..10 * K);
    }
    Scenario::parse(Path::new("adversary"), parts.join("\n")).expect("a generated scenario is sound")
}

fn setting(rng: &mut ChaCha8Rng, seed: u64, victims: u64) -> String {
    // A hundredth of the stake is about one large theft.
    let max_moved = if rng.random_ratio(1, 8) { "1/100" } else { "1/3" };
    let rounds = 1 + u8::from(rng.random_ratio(1, 16));
    let (delay, loss) = (rng.random_range(2..=8), if rng.random_ratio(1, 4) { 0.002 } else { 0.0 });
    let mut text = format!(
        r#"description = "A thief who fights back, number {seed}"
seed = {seed}
epochs = 16
timing = {{ active_slots = "3/4", security_param = {K}, epoch_slots = {EPOCH_SLOTS} }}
policy = {{ version = 2, maxMoved = "{max_moved}", reassign = {{ rounds = {rounds} }} }}
pools = [{{ stake = "50_000_000ada" }}, {{ stake = "30_000_000ada" }}, {{ stake = "20_000_000ada" }}]
network = {{ delay_millis = [1, {delay}], loss = {loss:?} }}

[wallets]
thief = {{ funds = "500_000ada", pool = "pool3" }}
mule = {{ funds = "{}ada" }}
stash = {{ funds = "{}ada" }}
"#,
        rng.random_range(20..5_000),
        rng.random_range(1_000..1_000_000),
    );
    for number in 1..=victims {
        text += &format!("victim{number} = {{ funds = \"2_000_000ada\", pool = \"pool{number}\" }}\n");
        text += &format!("safe{number} = {{ funds = \"5_000_000ada\" }}\n");
    }
    text
}

fn thief(rng: &mut ChaCha8Rng) -> String {
    let mut moves: Vec<&str> =
        MOVES.into_iter().filter(|name| *name == "run" || rng.random_ratio(3, 4)).collect();
    moves.extend(rng.random_ratio(1, 16).then_some("flood"));
    // Half of them stay to see the first payout, and try for what it leaves.
    let until =
        if rng.random() { 2 * EPOCH_SLOTS + rng.random_range(5..30) } else { rng.random_range(60..125) };
    format!("[thief]\nwallets = {THIEFS_WALLETS:?}\nmoves = {moves:?}\nuntil = {}\n", time(until))
}

fn theft(rng: &mut ChaCha8Rng, number: u64) -> String {
    let at = rng.random_range(0..12);
    // A late victim's recovery is still open when the others are paid.
    let noticed = if number > 1 && rng.random_ratio(1, 4) {
        rng.random_range(60..80)
    } else {
        rng.random_range(14..45)
    };
    let ada = if rng.random() { rng.random_range(100..10_000) } else { rng.random_range(10_000..1_200_000) };
    let tokens = match rng.random_ratio(1, 3) {
        true => "mint = { gold = 900_000_000 }\ntokens = { gold = 900_000_000 }\n",
        false => "",
    };
    format!(
        r#"[[pay]]
at = {}
label = "theft{number}"
from = "victim{number}"
to = "thief"
amount = "{ada}ada"
may_fail = true
{tokens}
[[victim]]
at = {}
recover = "theft{number}#0"
wallet = "safe{number}"
via = "pool{}"
"#,
        time(at),
        time(noticed),
        rng.random_range(1..=3),
    )
}

/// Returns how many slots it lasts too. None begins before the thefts are in a block, as it could lose them.
fn fault(rng: &mut ChaCha8Rng, slot: u64) -> (String, u64) {
    let pool = format!("nodes = [\"pool{}\"]\n", rng.random_range(1..=3));
    let (kind, slots, more) = match rng.random_range(0..6) {
        0 => ("crash", rng.random_range(5..45), String::new()),
        1 => ("suspend", rng.random_range(5..45), String::new()),
        2 => ("crash", rng.random_range(2..30), pool),
        _ => ("partition", rng.random_range(1..K - 1), format!("{pool}silent = {}\n", rng.random::<bool>())),
    };
    let at = slot + 20;
    (format!("[[{kind}]]\nat = {}\nuntil = {}\n{more}", time(at), time(at + slots)), slots)
}

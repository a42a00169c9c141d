//! Block shares and poll odds over many seeds, against theory.
//!
//! `REPARO_SEEDS` sets how many seeds each test runs. The seeds are fixed, so a result never flickers.

use super::{POOLS, QUICK, list, simulate};

/// Standard deviations that hold 99.9% of a normal distribution.
const Z: f64 = 3.29;
const F: f64 = 0.5;

fn seeds() -> std::ops::RangeInclusive<u64> {
    1..=std::env::var("REPARO_SEEDS").map_or(8, |count| count.parse().expect("REPARO_SEEDS is a number"))
}

/// The chance that a slot's block is each pool's. Pools lead independently. Of several leaders the lowest
/// VRF output wins, which is any of them alike, since leading depends only on a hash of that output.
fn slot_odds(stakes: &[f64]) -> Vec<f64> {
    let total: f64 = stakes.iter().sum();
    let leads: Vec<f64> = stakes.iter().map(|stake| 1.0 - (1.0 - F).powf(stake / total)).collect();
    let mut odds = vec![0.0; stakes.len()];
    for leaders in 1..1u32 << stakes.len() {
        let is_leader = |pool: &usize| leaders >> pool & 1 == 1;
        let chance: f64 = (0..stakes.len())
            .map(|pool| if is_leader(&pool) { leads[pool] } else { 1.0 - leads[pool] })
            .product();
        (0..stakes.len())
            .filter(is_leader)
            .for_each(|pool| odds[pool] += chance / f64::from(leaders.count_ones()));
    }
    odds
}

/// Returns the interval's half-width.
#[track_caller]
fn assert_near(what: &str, hits: u64, trials: u64, theory: f64) -> f64 {
    let (found, margin) = (hits as f64 / trials as f64, Z * (theory * (1.0 - theory) / trials as f64).sqrt());
    let line = format!(
        "{what}: {hits} of {trials} is {:.2}%, theory {:.2}% ± {:.2}",
        100.0 * found,
        100.0 * theory,
        100.0 * margin
    );
    println!("{line}");
    assert!((found - theory).abs() <= margin, "{line}");
    margin
}

/// Epoch 2 is the one that the corrected snapshot elects. No rewards have reached its stake yet.
#[test]
fn block_shares_follow_the_stake_before_and_after_a_repair() {
    let toml = format!(
        r#"epochs = 3
        {}
        wallets.thief = {{ funds = "30_000_000ada", pool = "pool1" }}
        [[propose]]
        at = "0+5"
        label = "move"
        reassign = ["thief"]
        to = "pool3-owner"
        yes = ["pool1", "pool2", "pool3"]
        [expect]
        status.move = "enacted"
        "#,
        POOLS.replace("50_", "20_")
    );
    let reports: Vec<_> =
        seeds().map(|seed| simulate(&toml, &format!("s.toml --json --seed {seed}")).json()).collect();
    for (period, epochs, stakes) in
        [("before", 0..2, [50.0, 30.0, 20.0]), ("after", 2..3, [20.0, 30.0, 50.0])]
    {
        let made = |pool: usize| -> u64 {
            let of_run = |report: &serde_json::Value| -> u64 {
                let id = report["pools"][pool]["id"].as_str().unwrap();
                epochs.clone().filter_map(|epoch| report["epochs"][epoch]["blocks"][id].as_u64()).sum()
            };
            reports.iter().map(of_run).sum()
        };
        for (pool, odds) in slot_odds(&stakes).into_iter().enumerate() {
            let margin = assert_near(
                &format!("pool{} {period}", pool + 1),
                made(pool),
                (0..3).map(made).sum(),
                odds / F,
            );
            assert!(margin < 0.1, "too few blocks to tell the two periods apart");
        }
    }
}

/// The chance that the yes votes exceed half of the blocks, and half of the quorum.
fn poll_odds(yes_per_slot: f64, slots: usize, quorum: f64) -> f64 {
    let binomial = |n: usize, k: usize, p: f64| {
        let ways: f64 = (0..k).map(|i| (n - i) as f64 / (i + 1) as f64).product();
        ways * p.powi(k as i32) * (1.0 - p).powi((n - k) as i32)
    };
    let given_blocks = |blocks: usize| -> f64 {
        let wins = |yes: &usize| *yes as f64 > (blocks as f64).max(quorum * F * slots as f64) / 2.0;
        (0..=blocks).filter(wins).map(|yes| binomial(blocks, yes, yes_per_slot / F)).sum()
    };
    (0..=slots).map(|blocks| binomial(slots, blocks, F) * given_blocks(blocks)).sum()
}

/// Polls of 36 slots are short enough for the minority to win often. Each epoch but the first holds one.
#[test]
fn a_minority_of_40_percent_wins_as_often_as_theory_says() {
    const POLLS: u64 = 20;
    let propose = |epoch| {
        format!(
            "[[pay]]\nat = {epoch}\nlabel = \"pay{epoch}\"\nfrom = \"faucet\"\nto = \"user1\"\namount = \"2ada\"\n\
             [[propose]]\nat = {epoch}\nreassign = [\"pay{epoch}#0\"]\nto = \"user2\"\nyes = [\"pool1\"]\nno = [\"pool2\"]\n"
        )
    };
    let pools = r#"pools = [{ stake = "40_000_000ada" }, { stake = "60_000_000ada" }]"#;
    let toml =
        format!("epochs = {}\n{QUICK}\n{pools}\n{}", POLLS + 1, (0..POLLS).map(propose).collect::<String>());
    let (mut won, mut polls, mut theory) = (0, 0, 0.0);
    for report in seeds().map(|seed| simulate(&toml, &format!("s.toml --json --seed {seed}")).json()) {
        for epoch in list(&report["epochs"]).iter().filter(|epoch| !list(&epoch["polls"]).is_empty()) {
            // Rewards move the shares a little from one epoch to the next.
            let stake = |pool: usize| {
                epoch["stake"][report["pools"][pool]["id"].as_str().unwrap()]
                    .as_str()
                    .unwrap()
                    .parse()
                    .unwrap()
            };
            theory += poll_odds(slot_odds(&[stake(0), stake(1)])[0], 36, 0.8);
            won += u64::from(epoch["polls"][0]["verdict"] == "approved");
            polls += 1;
        }
    }
    assert_eq!(polls, POLLS * seeds().end());
    let margin = assert_near("polls won", won, polls, theory / polls as f64);
    assert!(margin < theory / polls as f64, "too few polls to tell the odds from none");
}

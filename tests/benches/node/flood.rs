//! A leader under a flood of the slowest scripts that the parameters allow.

use std::{
    sync::atomic::{AtomicBool, Ordering},
    thread,
    time::Duration,
};

use reparo_files::now;
use reparo_primitives::Ratio;
use reparo_testnet::devnet::{Blueprint, Folder, Profile};
use reparo_tests::{
    devnet::Devnet,
    scripts::{ENDLESS, minting},
    workbench::Workbench,
};

use crate::measure::{blueprint, compare, state};

const SENDERS: usize = 64;
const WINDOW: Duration = Duration::from_secs(10);

pub fn run() {
    // One pool that leads every slot.
    let profile = Profile { active_slots: Ratio::ONE, ..Profile::fast() };
    let bench = Workbench::new(&Blueprint { start: now(), protocol: Some(11), ..blueprint(profile, 1) });
    let home = tempfile::tempdir().unwrap();
    Folder::create(&home.path().join("devnet"), &bench.testnet).unwrap();
    let devnet = Devnet::up_in(home, &[]);
    let coin = bench.outputs_at(&bench.wallet("user1").address).remove(0);
    let (api, tx) = (
        devnet.api(0),
        minting(&bench, coin, ENDLESS, bench.testnet.genesis.params.max_tx_ex_units).to_cbor(),
    );
    let share_forged = || {
        let tip = || ["height", "slot"].map(|field| api.status()["tip"][field].as_f64().unwrap());
        let before = tip();
        thread::sleep(WINDOW);
        let after = tip();
        100.0 * (after[0] - before[0]) / (after[1] - before[1])
    };
    let (quiet, is_over) = (share_forged(), AtomicBool::new(false));
    let (flooded, refused) = thread::scope(|scope| {
        let send = || {
            let answers =
                std::iter::from_fn(|| (!is_over.load(Ordering::Relaxed)).then(|| api.submit(&tx).unwrap()));
            answers.filter(|(_, refusal)| refusal.to_string().contains("budget")).count()
        };
        let senders = Vec::from_iter((0..SENDERS).map(|_| scope.spawn(send)));
        let flooded = share_forged();
        is_over.store(true, Ordering::Relaxed);
        (flooded, senders.into_iter().map(|sender| sender.join().unwrap()).sum::<usize>())
    });
    compare("slots forged under a flood of scripts", flooded, "with none", quiet, "%");
    state("scripts that ran to the end of their budget", refused as f64, "");
}

//! `--demo theft`: a thief who never stops moving the coins is frozen, and the victim is repaid.

use std::{
    sync::atomic::{AtomicBool, Ordering},
    thread,
    time::Duration,
};

use anyhow::{Context, ensure};
use reparo_client::{
    Client, Wallet,
    repairs::{Wanted, land},
};
use reparo_files::amount::{ada, grouped};
use reparo_governance::{Vote, settlement_id};
use reparo_ledger::OutputRef;
use reparo_primitives::{Lovelace, TxId};
use reparo_query::repairs::{Payee, ProposalJson, Request};

use super::{
    narration::{chapter, line, short},
    stage::Stage,
};

const VICTIM: &str = "user1";
/// The victim's key is stolen, so this wallet pays the deposit and is repaid.
const FRIEND: &str = "user3";
/// The thief has this wallet's payment key, at an address of his own.
const THIEF: &str = "user2";
const LOOT: Lovelace = Lovelace::ada(1_000_000);
/// A tenth of the time between two blocks of the fast profile.
const STRIDE: Duration = Duration::from_millis(20);

pub fn tell(stage: &Stage<'_>) -> anyhow::Result<()> {
    let (client, is_caught) = (stage.client(), AtomicBool::new(false));
    let thief = thiefs_wallet(stage, client)?;
    chapter("1. Epoch 0: a thief runs");
    let theft = Wallet::named(client, VICTIM)?.send(&[], |tx| tx.pay(&thief.address, LOOT))?;
    line(format_args!("A thief gets {VICTIM}'s key and takes {} (transaction {}).", ada(LOOT), short(theft)));
    line(
        "He pays the coins on to himself again and again, so that a payment always waits for the next block.",
    );
    let proposal = thread::scope(|scope| {
        scope.spawn(|| {
            while !is_caught.load(Ordering::Relaxed) {
                // A refusal only means that a block or a hold came first.
                drop(thief.send(&[], |tx| tx));
                thread::sleep(STRIDE);
            }
        });
        let caught = catch(stage, theft);
        is_caught.store(true, Ordering::Relaxed);
        caught
    })?;

    let (held, output) = thief.funds()?.locked.pop().context("the thief's coins are not frozen")?;
    // His wallet would not even try, so he names the output himself.
    let spender = Wallet::named(client, THIEF)?;
    let refusal = spender.send(&[], |tx| tx.input(held, output)).err().context("the thief got away")?;
    let refusal = refusal.to_string();
    line(format_args!(
        "The thief tries once more, and the node refuses: {}.",
        refusal.split(':').next().unwrap_or_default()
    ));

    let proposal = stage.hold_poll(proposal.id, &vec![Vote::Yes; stage.pools.len()])?;
    let epoch = stage.await_boundary(&proposal)?;
    chapter(format_args!("4. Epoch {epoch}: the victim is repaid"));
    report_payout(stage, &proposal)?;
    stage.audit("5. Anyone can check it", epoch, proposal.id)?;
    chapter("The thief was caught on the run, and all but the fees came back.");
    Ok(())
}

fn thiefs_wallet<'c>(stage: &Stage<'_>, client: &'c Client) -> anyhow::Result<Wallet<'c>> {
    let files = stage.launcher.summary().wallets.iter().find(|wallet| wallet.name == THIEF);
    let key = &files.with_context(|| format!("the devnet has no wallet {THIEF}"))?.signing_key;
    Wallet::from_files(client, &stage.launcher.folder().path().join(key), None)
}

/// Lets the thief get some way, and then proposes as `repair propose --recover --hold` does.
fn catch(stage: &Stage<'_>, theft: TxId) -> anyhow::Result<ProposalJson> {
    stage.confirm(theft)?;
    chapter("2. Epoch 0: a hold goes first");
    let (client, stolen) = (stage.client(), OutputRef { tx: theft, index: 0 });
    let mut friend = Wallet::named(client, FRIEND)?;
    let request = Request {
        recover: vec![stolen.to_string()],
        to: vec![Payee { address: friend.address.clone(), amount: None }],
        hold: true,
        reason: Some(format!("{VICTIM}'s key was stolen.")),
        ..Request::default()
    };
    let began = stage.status()?.tip.height;
    let id = land(client, &mut friend, &Wanted::Request(request), |id| stage.confirm(id), || {})?.id;
    let (proposal, block) =
        (stage.proposal(id)?, client.tx_status(id)?.block.context("the hold is in no block")?);
    let hops = proposal.recovery.as_ref().context("the proposal is no recovery")?.hops;
    line(format_args!(
        "{VICTIM} proposes from a safe wallet, {FRIEND}, to recover {}#0 with a hold (proposal {}).",
        short(theft),
        short(id)
    ));
    line(format_args!(
        "The node traces it through {} hops. The bond is {}.",
        grouped(hops as u64),
        ada(proposal.cost.bond)
    ));
    line(format_args!(
        "The hold goes ahead of the thief's payments. Asked for at block {began}, it is in block {}.",
        block.height
    ));
    Ok(proposal)
}

fn report_payout(stage: &Stage<'_>, proposal: &ProposalJson) -> anyhow::Result<()> {
    let funds = Wallet::named(stage.client(), FRIEND)?.funds()?.spendable;
    let settled = settlement_id(proposal.id);
    let from_repair = |index| funds.iter().find(|(at, _)| *at == OutputRef { tx: settled, index });
    let [payout, refund] = [0, 1].map(|index| from_repair(index).map(|(_, output)| output.lovelace()));
    let (payout, refund) = payout.zip(refund).with_context(|| format!("{FRIEND} was not repaid"))?;
    let losses = proposal.recovery.iter().flat_map(|recovery| &recovery.losses);
    let fees = losses.filter(|loss| loss.cause == "fees").map(|loss| loss.amount.lovelace.0).sum();
    ensure!(payout.0 + fees == LOOT.0, "{} came back, which is not all but the fees", ada(payout));
    line(format_args!(
        "{FRIEND} gets {} of the {}. The thief's hops cost {} in fees.",
        ada(payout),
        ada(LOOT),
        ada(Lovelace(fees))
    ));
    line(format_args!("The deposit of {} comes back too.", ada(refund)));
    Ok(())
}

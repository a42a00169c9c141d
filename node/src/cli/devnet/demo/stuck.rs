//! A bare `--demo`: coins that a script can never release go back to their owner, and their stake with them.

use anyhow::{Context, bail, ensure};
use reparo_chain::EpochSummary;
use reparo_client::{Wallet, repairs::propose};
use reparo_files::amount::ada;
use reparo_governance::{ProposalId, Vote};
use reparo_ledger::{Address, Certificate, Credential, Delegatee, NativeScript, Output, OutputRef};
use reparo_primitives::{Epoch, Lovelace};
use reparo_query::ScheduleJson;
use reparo_query::repairs::{Payee, Preview, ProposalJson, Request};

use super::{
    narration::{chapter, line, short},
    stage::Stage,
};
use crate::cli::output::table;

const OWNER: &str = "user1";
const STUCK: Lovelace = Lovelace::ada(9_000_000);

/// The last pool stands to lose stake and votes no, and the one before it stands to gain.
pub fn tell(stage: &Stage<'_>) -> anyhow::Result<()> {
    let owner = Wallet::named(stage.client(), OWNER)?;
    let stuck = lose_coins(stage, &owner)?;
    let id = propose_return(stage, &owner, stuck)?;
    let mut votes = vec![Vote::Yes; stage.pools.len() - 1];
    votes.push(Vote::No);
    let proposal = stage.hold_poll(id, &votes)?;
    let epoch = enact(stage, &proposal, &owner)?;
    compare_schedules(stage, &proposal, epoch)?;
    stage.audit("6. Anyone can check it", epoch, id)?;
    chapter("The ledger was repaired by a vote, with no fork and no header rewritten.");
    Ok(())
}

/// The owner delegates to one pool, and pays a script whose coins count for another.
fn lose_coins(stage: &Stage<'_>, owner: &Wallet<'_>) -> anyhow::Result<OutputRef> {
    let (gainer, loser) = (&stage.pools[stage.pools.len() - 2], stage.last_pool());
    chapter("1. Epoch 0: coins get stuck");
    let dead_script = NativeScript::Any(Vec::new());
    let stake = Wallet::named(stage.client(), &format!("{}-owner", loser.name))?.address.stake();
    let trap = Address::new(owner.address.network(), Credential::Script(dead_script.hash()), stake);
    let (credential, deposit) = (owner.reward_address()?.credential, owner.params.key_deposit);
    let delegation = Certificate::RegisterAndDelegate { credential, to: Delegatee::Pool(gainer.id), deposit };
    let tx = owner.send(&[owner.stake_key()?], |tx| tx.pay(&trap, STUCK).certificate(delegation.clone()))?;
    stage.confirm(tx)?;
    line(format_args!(
        "{OWNER}, who delegates to {}, pays {} into a script (transaction {}).",
        gainer.name,
        ada(STUCK),
        short(tx)
    ));
    line(format_args!(
        "The script can never release them, and while there they count toward {}'s stake.",
        loser.name
    ));

    let stuck = OutputRef { tx, index: 0 };
    match owner.send(&[], |tx| tx.input(stuck, Output::new(&trap, STUCK)).script(dead_script.clone())) {
        Ok(_) => bail!("the node let a script that cannot pass release its coins"),
        Err(refusal) => {
            let refusal = refusal.to_string();
            line(format_args!(
                "{OWNER} tries to take them back, and the node refuses: {}.",
                refusal.split(':').next().unwrap_or_default()
            ));
        }
    }
    Ok(stuck)
}

fn propose_return(stage: &Stage<'_>, owner: &Wallet<'_>, stuck: OutputRef) -> anyhow::Result<ProposalId> {
    chapter("2. Epoch 0: a repair is proposed");
    let request = Request {
        targets: vec![stuck.to_string()],
        to: vec![Payee { address: owner.address.clone(), amount: None }],
        reason: Some(format!("{OWNER} paid these coins into a script that can never release them.")),
        ..Request::default()
    };
    let preview: Preview = stage.client().post("/reparo/v1/plans", &request)?;
    let id = propose(stage.client(), &mut Wallet::named(stage.client(), OWNER)?, preview.plan)?.id;
    stage.confirm(id)?;
    let proposal = stage.proposal(id)?;
    line(format_args!("Proposal {} asks to give the stuck output back to {OWNER}.", short(id)));
    line(format_args!("It is an ordinary transaction, with a deposit of {}.", ada(proposal.cost.deposit)));
    Ok(id)
}

fn enact(stage: &Stage<'_>, proposal: &ProposalJson, owner: &Wallet<'_>) -> anyhow::Result<Epoch> {
    let epoch = stage.await_boundary(proposal)?;
    chapter(format_args!("4. Epoch {}: the coins are back", epoch));
    let repaired =
        proposal.effect.after.first().and_then(|output| output.id).context("the repair has no output")?;
    let (_, output) = (owner.funds()?.spendable.into_iter().find(|(reference, _)| *reference == repaired))
        .with_context(|| format!("{OWNER} does not hold the repair's output"))?;
    line(format_args!(
        "The repair is {}, and {OWNER} holds {} in output {}#{}.",
        stage.proposal(proposal.id)?.status,
        ada(output.lovelace()),
        short(repaired.tx),
        repaired.index
    ));
    let (payee, amount) = (Wallet::named(stage.client(), "user2")?.address, Lovelace::ada(1_000));
    let tx = owner.send(&[], |tx| tx.input(repaired, output.clone()).pay(&payee, amount))?;
    stage.confirm(tx)?;
    line(format_args!(
        "{OWNER} spends that output to pay user2 {} (transaction {}).",
        ada(amount),
        short(tx)
    ));
    Ok(epoch)
}

fn compare_schedules(stage: &Stage<'_>, proposal: &ProposalJson, epoch: Epoch) -> anyhow::Result<()> {
    chapter(format_args!("5. Epoch {epoch} is already elected by the repaired stake"));
    let summary: EpochSummary = stage.client().get(&format!("/reparo/v1/epochs/{epoch}"))?;
    ensure!(summary.enacted == [proposal.id], "epoch {epoch} did not enact the repair");
    let unrepaired = summary.unrepaired_stake.context("the repair moved no stake")?;
    let mut rows = Vec::new();
    for pool in &stage.pools {
        let schedule: ScheduleJson = pool.client.get(&format!("/reparo/v1/schedule?epoch={epoch}"))?;
        let (stake, slots) = (
            unrepaired.get(&pool.id).copied().unwrap_or_default(),
            schedule.unrepaired_slots.unwrap_or_default(),
        );
        let [stake_before, stake_after] =
            [stake, schedule.stake].map(|stake| ada(Lovelace::ada(stake.0 / Lovelace::PER_ADA)));
        rows.push([
            pool.name.clone(),
            stake_before,
            stake_after,
            slots.len().to_string(),
            schedule.slots.len().to_string(),
        ]);
    }
    line(table(["pool", ">stake without it", ">with it", ">leader slots without it", ">with it"], rows));
    Ok(())
}

//! The demo's plot, told through the same API that any user has.

use anyhow::{Context, bail, ensure};
use reparo_chain::{ChainRules, EpochSummary};
use reparo_client::{Client, Wallet, repairs::propose};
use reparo_files::{amount::ada, config::Config, now};
use reparo_governance::{ProposalId, Status, Vote};
use reparo_ledger::{Address, Certificate, Credential, Delegatee, NativeScript, Output, OutputRef};
use reparo_primitives::{Epoch, Lovelace, PoolId, Slot, TxId};
use reparo_query::repairs::{Payee, Preview, ProposalJson, Request, VoteJson, VoteRequest};
use reparo_query::{ScheduleJson, StatusJson};
use reparo_store::DataFolder;
use reparo_testnet::devnet::Launcher;

use super::narration::{Progress, chapter, line, short, wait};
use crate::cli::{
    output::{say, table},
    wallet::wait_for_block,
};

const OWNER: &str = "user1";
const STUCK: Lovelace = Lovelace::ada(9_000_000);
/// Slot battles undo a block or two, so each step waits for this many more.
const CONFIRMATIONS: u64 = 3;

struct Pool {
    name: String,
    id: PoolId,
    client: Client,
    vote: Vote,
}

pub struct Story<'l> {
    launcher: &'l Launcher,
    rules: ChainRules,
    /// The last one stands to lose stake, and the one before it to gain.
    pools: Vec<Pool>,
}

impl<'l> Story<'l> {
    pub fn new(launcher: &'l Launcher) -> anyhow::Result<Self> {
        let nodes = &launcher.summary().nodes;
        let mut pools = Vec::new();
        for (index, node) in nodes.iter().enumerate() {
            let client = Client::new(Config::load(&launcher.folder().config_path(index))?);
            let vote = if index + 1 == nodes.len() { Vote::No } else { Vote::Yes };
            pools.push(Pool { name: node.name.clone(), id: node.pool_id, client, vote });
        }
        Ok(Self { launcher, rules: ChainRules::new(&launcher.folder().genesis()?)?, pools })
    }

    pub fn tell(&self, keeps_folder: bool) -> anyhow::Result<()> {
        self.introduce()?;
        let owner = Wallet::named(self.client(), OWNER)?;
        let stuck = self.lose_coins(&owner)?;
        let id = self.propose(&owner, stuck)?;
        let proposal = self.hold_poll(id)?;
        let epoch = self.enact(&proposal, &owner)?;
        self.compare_schedules(&proposal, epoch)?;
        self.audit(epoch, id)?;
        chapter("The ledger was repaired by a vote, with no fork and no header rewritten.");
        say(match keeps_folder {
            true => format!(
                "Resume this chain with `reparo devnet up --dir {}`.",
                self.launcher.folder().path().display()
            ),
            false => "Run a testnet of your own with `reparo devnet up`.".into(),
        });
        Ok(())
    }

    fn client(&self) -> &Client {
        &self.pools[0].client
    }

    fn loser(&self) -> &Pool {
        &self.pools[self.pools.len() - 1]
    }

    fn gainer(&self) -> &Pool {
        &self.pools[self.pools.len() - 2]
    }

    fn introduce(&self) -> anyhow::Result<()> {
        let genesis: EpochSummary = self.client().get("/reparo/v1/epochs/0")?;
        let seconds =
            self.rules.clock.start_of(self.rules.first_slot(Epoch(1))).millis_since(self.rules.clock.start)
                / 1000;
        say(format_args!(
            "{} stake pools are running Ouroboros Praos on this machine. An epoch lasts {seconds} seconds.\n ",
            self.pools.len()
        ));
        let row = |(pool, node): (&Pool, &reparo_testnet::devnet::NodeSummary)| {
            [
                pool.name.clone(),
                ada(genesis.stake.get(&pool.id).copied().unwrap_or_default()),
                node.api.clone(),
            ]
        };
        line(table(
            ["pool", ">stake", "dashboard"],
            self.pools.iter().zip(&self.launcher.summary().nodes).map(row),
        ));
        Ok(())
    }

    /// The owner delegates to one pool, and pays a script whose coins count for another.
    fn lose_coins(&self, owner: &Wallet<'_>) -> anyhow::Result<OutputRef> {
        let (gainer, loser) = (self.gainer(), self.loser());
        chapter("1. Epoch 0: coins get stuck");
        let dead_script = NativeScript::Any(Vec::new());
        let stake = Wallet::named(self.client(), &format!("{}-owner", loser.name))?.address.stake();
        let trap = Address::new(owner.address.network(), Credential::Script(dead_script.hash()), stake);
        let (credential, deposit) = (owner.reward_address()?.credential, owner.params.key_deposit);
        let delegation =
            Certificate::RegisterAndDelegate { credential, to: Delegatee::Pool(gainer.id), deposit };
        let tx =
            owner.send(&[owner.stake_key()?], |tx| tx.pay(&trap, STUCK).certificate(delegation.clone()))?;
        self.confirm(tx)?;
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

    fn propose(&self, owner: &Wallet<'_>, stuck: OutputRef) -> anyhow::Result<ProposalId> {
        chapter("2. Epoch 0: a repair is proposed");
        let request = Request {
            targets: vec![stuck.to_string()],
            to: vec![Payee { address: owner.address.clone(), amount: None }],
            reason: Some(format!("{OWNER} paid these coins into a script that can never release them.")),
            ..Request::default()
        };
        let preview: Preview = self.client().post("/reparo/v1/plans", &request)?;
        let id = propose(self.client(), &mut Wallet::named(self.client(), OWNER)?, preview.plan)?.id;
        self.confirm(id)?;
        let proposal = self.proposal(id)?;
        line(format_args!("Proposal {} asks to give the stuck output back to {OWNER}.", short(id)));
        line(format_args!(
            "It is an ordinary transaction, with a deposit of {}.",
            ada(proposal.cost.deposit)
        ));
        Ok(id)
    }

    fn hold_poll(&self, id: ProposalId) -> anyhow::Result<ProposalJson> {
        for pool in &self.pools {
            pool.client
                .put::<VoteJson>(&format!("/reparo/v1/votes/{id}"), &VoteRequest { vote: pool.vote })?;
        }
        let votes: Vec<String> =
            self.pools.iter().map(|pool| format!("{} {}", pool.name, pool.vote)).collect();
        line(format_args!("The operators set their votes: {}.", votes.join(", ")));
        let opens = self.proposal(id)?.poll.opens;
        self.wait_for_slot("   to the ballot", opens.slot, || {
            Ok(format!("the ballot opens with epoch {}", opens.epoch))
        })?;

        chapter(format_args!("3. Epoch {}: each block's header carries its pool's vote", opens.epoch));
        let running = || {
            let round = self.proposal(id)?.rounds.pop();
            Ok(round.map_or_else(String::new, |round| format!("{} yes, {} no", round.yes, round.no)))
        };
        self.wait_for_slot("   to the close", self.proposal(id)?.poll.closes.slot, running)?;
        let proposal = self.proposal(id)?;
        let round = proposal.rounds.last().context("the poll has no tally")?;
        let row = |pool: &Pool| {
            let tally = round.pools.get(&pool.id).map_or([0; 3], |tally| [tally.blocks, tally.yes, tally.no]);
            [pool.name.clone(), tally[0].to_string(), tally[1].to_string(), tally[2].to_string()]
        };
        line(table(["pool", ">blocks", ">yes", ">no"], self.pools.iter().map(row)));
        line(format_args!(
            "{} of {} blocks said yes, and {} were needed. The repair is {}.",
            round.yes, round.blocks, round.needed, proposal.status
        ));
        ensure!(
            proposal.status == Status::Approved,
            "the repair did not pass; give the pools that vote yes more --stake"
        );
        Ok(proposal)
    }

    fn enact(&self, proposal: &ProposalJson, owner: &Wallet<'_>) -> anyhow::Result<Epoch> {
        let applies = proposal.poll.applies;
        self.wait_for_slot("   to the boundary", applies.slot, || {
            Ok(format!("the repair applies with epoch {}", applies.epoch))
        })?;

        chapter(format_args!("4. Epoch {}: the coins are back", applies.epoch));
        let repaired =
            proposal.effect.after.first().and_then(|output| output.id).context("the repair has no output")?;
        let (_, output) =
            (owner.funds()?.spendable.into_iter().find(|(reference, _)| *reference == repaired))
                .with_context(|| format!("{OWNER} does not hold the repair's output"))?;
        line(format_args!(
            "The repair is {}, and {OWNER} holds {} in output {}#{}.",
            self.proposal(proposal.id)?.status,
            ada(output.lovelace()),
            short(repaired.tx),
            repaired.index
        ));
        let (payee, amount) = (Wallet::named(self.client(), "user2")?.address, Lovelace::ada(1_000));
        let tx = owner.send(&[], |tx| tx.input(repaired, output.clone()).pay(&payee, amount))?;
        self.confirm(tx)?;
        line(format_args!(
            "{OWNER} spends that output to pay user2 {} (transaction {}).",
            ada(amount),
            short(tx)
        ));
        Ok(applies.epoch)
    }

    fn compare_schedules(&self, proposal: &ProposalJson, epoch: Epoch) -> anyhow::Result<()> {
        chapter(format_args!("5. Epoch {epoch} is already elected by the repaired stake"));
        let summary: EpochSummary = self.client().get(&format!("/reparo/v1/epochs/{epoch}"))?;
        ensure!(summary.enacted == [proposal.id], "epoch {epoch} did not enact the repair");
        let unrepaired = summary.unrepaired_stake.context("the repair moved no stake")?;
        let mut rows = Vec::new();
        for pool in &self.pools {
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

    fn audit(&self, epoch: Epoch, id: ProposalId) -> anyhow::Result<()> {
        chapter("6. Anyone can check it");
        let route = format!("/reparo/v1/epochs/{epoch}");
        let digest = wait("   to agree", || {
            let epochs = self.pools.iter().map(|pool| pool.client.find::<EpochSummary>(&route));
            let mut digests: Vec<_> =
                epochs.map(|found| Ok(found?.map(|epoch| epoch.digest))).collect::<anyhow::Result<_>>()?;
            digests.dedup();
            Ok(match digests[..] {
                [Some(digest)] => Progress::Done(digest),
                _ => Progress::Waiting { done: 0, of: 1, note: "the nodes' digests differ".into() },
            })
        })?;
        line(format_args!(
            "All {} nodes entered epoch {epoch} with the same digest, {digest}.",
            self.pools.len()
        ));

        let blocks =
            reparo_archive::snapshot(&DataFolder::at(&self.loser().client.config.data), &self.rules)?;
        let verification = reparo_archive::verify(&self.rules, blocks, now(), |_| {});
        verification.failure.map_or(Ok(()), Err)?;
        let replayed = verification.epochs.iter().find(|replayed| replayed.epoch == epoch);
        ensure!(
            replayed.is_some_and(|epoch| epoch.digest == digest && epoch.enacted == [id]),
            "verify reached another state"
        );
        line(format_args!(
            "`reparo verify` replays {}'s {} blocks from genesis, with no keys, and reaches that digest too.",
            self.loser().name,
            verification.blocks
        ));
        Ok(())
    }

    fn proposal(&self, id: ProposalId) -> anyhow::Result<ProposalJson> {
        self.client().get(&format!("/reparo/v1/proposals/{id}"))
    }

    fn confirm(&self, tx: TxId) -> anyhow::Result<()> {
        wait_for_block(self.client(), tx, CONFIRMATIONS).map(drop)
    }

    /// Waits until the chain is a few blocks past `slot`.
    fn wait_for_slot(
        &self,
        what: &'static str,
        slot: Slot,
        note: impl Fn() -> anyhow::Result<String>,
    ) -> anyhow::Result<()> {
        let tip = || self.client().get::<StatusJson>("/reparo/v1/status").map(|status| status.tip);
        let (from, mut reached_at) = (tip()?.slot, None);
        wait(what, || {
            let tip = tip()?;
            if tip.slot >= slot && tip.height >= *reached_at.get_or_insert(tip.height) + CONFIRMATIONS {
                return Ok(Progress::Done(()));
            }
            let (done, of) = (tip.slot.0.saturating_sub(from.0), slot.0.saturating_sub(from.0));
            Ok(Progress::Waiting {
                done,
                of,
                note: format!("block {}, slot {} of {slot}: {}", tip.height, tip.slot.min(slot), note()?),
            })
        })
    }
}

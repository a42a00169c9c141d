//! A chain with something of each kind on it, and two repairs approved for epoch 3.

use std::collections::BTreeMap;

use reparo_ledger::{
    Address, Anchor, AssetName, AuxData, Certificate, Constitution, Credential, DRep, Datum, Delegatee,
    ExUnits, GovAction, GovActionId, GovProposal, GovVote, Language, Metadatum, NativeScript, Network,
    Output, OutputRef, Param, ParamUpdate, ParamValue, PlutusData, PoolMetadata, PoolParams, RedeemerPointer,
    RedeemerTag, Relay, RewardAddress, Script, TxBuilder, VerifiedTx, Voter,
};
use reparo_primitives::{Epoch, Hash32, Lovelace, Ratio, Slot};
use reparo_tests::workbench::Workbench;

use crate::faults::stage::{approve_repairs, bench_at};

/// `(program 1.1.0 (lam context (con unit ())))`
pub const SUCCEEDS: [u8; 6] = [0x45, 1, 1, 0, 0x24, 0x99];
/// Early in epoch 3, and after every block that a test adds.
const NOW: u64 = 640;

pub struct History {
    pub bench: Workbench,
    /// Mints five tokens, and delegates. Its outputs are those of [`Self::new`]'s `outputs`, and then the change.
    pub rich: VerifiedTx,
    /// Spends the first of them, which is at a script.
    pub unlock: VerifiedTx,
    pub proposals: VerifiedTx,
    pub policy: NativeScript,
    pub vault: Address,
    /// The stake key of `user3`, which is also a DRep.
    pub account: RewardAddress,
}

pub fn spend(index: u32) -> RedeemerPointer {
    RedeemerPointer { tag: RedeemerTag::Spend, index }
}

pub fn made(tx: &VerifiedTx, index: usize) -> (OutputRef, Output) {
    tx.produced().nth(index).map(|(reference, output)| (reference, output.clone())).unwrap()
}

fn actions(account: RewardAddress, anchor: &Anchor) -> [GovAction; 7] {
    let mut update = ParamUpdate::default();
    update.set(Param::named("maxTxSize").unwrap(), ParamValue::Number(20_000)).unwrap();
    let (previous, guardrail, add) = (None, None, BTreeMap::from([(account.credential, Epoch(20))]));
    [
        GovAction::Info,
        GovAction::ParameterChange { previous, update, guardrail },
        GovAction::HardFork { previous, major: 11, minor: 0 },
        GovAction::TreasuryWithdrawals { withdrawals: [(account, Lovelace(7))].into(), guardrail },
        GovAction::NoConfidence { previous },
        GovAction::UpdateCommittee { previous, remove: [].into(), add, threshold: Ratio::ONE },
        GovAction::NewConstitution {
            previous,
            constitution: Constitution { anchor: anchor.clone(), guardrail },
        },
    ]
}

impl History {
    pub fn new() -> Self {
        let mut bench = bench_at(NOW, &[1]);
        let (user, params) = (bench.wallet("user3").clone(), bench.testnet.genesis.params.clone());
        let (credential, pool) =
            (Credential::Key(user.stake.public().hash()), bench.testnet.genesis.pools[0].clone());
        let (account, plutus) = (
            RewardAddress { network: Network::Testnet, credential },
            Script::plutus(Language::PlutusV3, &SUCCEEDS),
        );
        let vault = Address::new(Network::Testnet, Credential::Script(plutus.hash()), Some(credential));
        let signed = NativeScript::Signature(user.payment.public().hash());
        let policy = NativeScript::AtLeast(1, vec![signed, NativeScript::InvalidHereafter(Slot(9))]);
        let (shown, hashed) = (PlutusData::integer(42), PlutusData::bytes(b"hashed"));
        let output = |datum: Datum, script| {
            Output::from_parts(&vault, &Lovelace::ada(9).into(), Some(&datum), script).unwrap()
        };
        let outputs = [
            output(Datum::Inline(shown.clone()), None),
            output(Datum::Inline(shown), Some(&plutus)),
            output(Datum::Hash(Hash32::of(&hashed.to_cbor())), None),
        ];
        let anchor = Anchor { url: "https://example.org/why".into(), hash: Hash32::of(b"why") };
        let to = Delegatee::Both(pool.id, DRep::Credential(credential));
        let greeting = Metadatum::Map(vec![(Metadatum::Text("n".into()), Metadatum::Int((-1).into()))]);
        let rich = bench.tx("user3", |tx| {
            (outputs.into_iter().fold(tx, TxBuilder::output))
                .datum(hashed)
                .mint(policy.clone(), AssetName::new(b"token").unwrap(), 5)
                .certificate(Certificate::RegisterDRep {
                    credential,
                    deposit: params.drep_deposit,
                    anchor: Some(anchor.clone()),
                })
                .certificate(Certificate::RegisterAndDelegate { credential, to, deposit: params.key_deposit })
                .metadata(AuxData::new([(1, greeting), (2, Metadatum::Bytes(vec![7]))].into()))
                .valid_until(Slot(100))
        });
        bench.include(&rich);

        let ((locked, held), (reference, script)) = (made(&rich, 0), made(&rich, 1));
        let payer = bench.outputs_at(&bench.wallet("user1").address).remove(0);
        let unlock = bench.tx("user1", |tx| {
            let (index, budget) = (u32::from(payer.0 < locked), ExUnits { memory: 10_000, steps: 5_000_000 });
            let tx = tx.input(locked, held).input(payer.0, payer.1).reference_input(reference, script);
            tx.redeemer(spend(index), PlutusData::integer(7), budget).collateral(payer.0)
        });
        bench.include(&unlock);

        let proposal = |action| GovProposal {
            deposit: params.gov_action_deposit,
            return_address: account,
            action,
            anchor: anchor.clone(),
        };
        let proposals = bench.tx("user3", |tx| {
            actions(account, &anchor).map(proposal).into_iter().fold(tx, TxBuilder::propose)
        });
        bench.include(&proposals);
        bench.include(&bench.tx("user3", |tx| {
            tx.vote(Voter::DRep(credential), GovActionId { tx: proposals.id(), index: 0 }, GovVote::Yes)
                .certificate(Certificate::UpdateDRep { credential, anchor: Some(anchor.clone()) })
                .certificate(Certificate::AuthorizeCommittee { cold: credential, hot: credential })
        }));
        let ipv6 = Some([0xb8, 0x0d, 0x01, 0x20, 0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0]);
        let relays = vec![
            Relay::Address { port: Some(1), ipv4: None, ipv6 },
            Relay::Service { name: "example.org".into() },
        ];
        let metadata = Some(PoolMetadata { url: anchor.url, hash: anchor.hash.0.into() });
        let second = PoolParams {
            id: credential.hash(),
            vrf: anchor.hash,
            owners: [].into(),
            relays,
            metadata,
            ..pool
        };
        bench.include(&bench.tx("user3", |tx| tx.certificate(Certificate::RegisterPool(second.into()))));

        approve_repairs(&mut bench);
        Self { bench, rich, unlock, proposals, policy, vault, account }
    }

    /// The slot and hash of the block that holds `tx`.
    pub fn block_of(&self, tx: &VerifiedTx) -> (u64, Hash32) {
        let holds = |link: &&std::sync::Arc<reparo_chain::Link>| {
            link.applied.txs.iter().any(|each| each.tx.id() == tx.id())
        };
        let header = self.bench.links.iter().find(holds).unwrap().header();
        (header.slot().0, header.hash())
    }
}

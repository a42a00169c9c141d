//! What an address or a stake account holds, and what has passed through it.

use std::collections::{BTreeMap, BTreeSet};

use reparo_ledger::{Account, Address, AssetId, Certificate, Credential, Output};
use reparo_primitives::{Epoch, Lovelace, PoolId};
use reparo_store::{
    View, Walk,
    index::{
        CONCLUDED_ACTIONS, Position,
        boundaries::{DELEGATOR_COUNTS, REWARDS, STAKES},
        explorer::{HISTORY, WITHDRAWALS},
        topic::{Topic, credential_key},
    },
    merge,
};

use super::{deeds, epochs::epochs};
use crate::{Error, Node, Pattern, Rows, history, outputs, stake_addresses, unspent};

/// A sum of values, which may pass 64 bits.
#[derive(Default)]
pub struct Holdings {
    pub lovelace: u128,
    pub assets: BTreeMap<AssetId, u128>,
}

impl Holdings {
    /// It reads each unspent output of the pattern.
    pub fn at(view: &View, pattern: &Pattern) -> Result<Self, Error> {
        let mut held = Self::default();
        unspent(view, pattern, Walk::FORWARD)?
            .try_for_each(|made| made.map(|made| held.add(&made.output)))?;
        Ok(held)
    }

    pub fn of<'o>(outputs: impl IntoIterator<Item = &'o Output>) -> Self {
        let mut held = Self::default();
        outputs.into_iter().for_each(|output| held.add(output));
        held
    }

    fn add(&mut self, output: &Output) {
        self.lovelace += u128::from(output.lovelace().0);
        for (asset, quantity) in output.value().assets() {
            *self.assets.entry(asset.clone()).or_default() += u128::from(*quantity);
        }
    }
}

#[derive(Default)]
pub struct Flows {
    pub received: Holdings,
    pub sent: Holdings,
    pub txs: usize,
}

impl Flows {
    /// It reads the pattern's whole history.
    pub fn through(view: &View, pattern: &Pattern) -> Result<Self, Error> {
        let mut flows = Self { txs: history(view, pattern, Walk::FORWARD)?.count(), ..Self::default() };
        for made in outputs(view, pattern, Walk::FORWARD)? {
            let made = made?;
            flows.received.add(&made.output);
            if view.state().ledger().output(&made.reference).is_none() {
                flows.sent.add(&made.output);
            }
        }
        Ok(flows)
    }
}

pub struct AccountRecord {
    /// `None` unless registered.
    pub account: Option<Account>,
    /// When it last registered or unregistered.
    pub since: Option<Epoch>,
    pub stake: Lovelace,
    pub rewards: u128,
    pub withdrawals: u128,
    pub from_treasury: u128,
}

impl AccountRecord {
    /// `None` if it has never registered, nor been in an address that was paid.
    pub fn of(node: &Node, view: &View, credential: Credential) -> Result<Option<Self>, Error> {
        let (ledger, topic) = (view.state().ledger(), Topic::Account(credential));
        let mut changes = deeds(view, topic, Walk::BACKWARD)?.filter(|deed| {
            !deed.as_ref().is_ok_and(|deed| matches!(deed.certificate(), Some(Certificate::Delegate { .. })))
        });
        let from_genesis = node.rules.genesis.ledger().account(&credential).map(|_| Epoch(0));
        let since = changes.next().transpose()?.map(|deed| deed.epoch(node)).or(from_genesis);
        if since.is_none() && stake_addresses(view, credential)?.is_empty() {
            return Ok(None);
        }
        let wide = |amount: Lovelace| u128::from(amount.0);
        let concluded = view.scan(CONCLUDED_ACTIONS, &[])?;
        Ok(Some(Self {
            account: ledger.account(&credential).copied(),
            since,
            stake: ledger.stake_of(&credential),
            rewards: view
                .scan(REWARDS, &[&credential_key(credential)])?
                .iter()
                .map(|(_, paid)| wide(paid.amount))
                .sum(),
            withdrawals: view
                .scan(WITHDRAWALS, &[&topic.key()])?
                .iter()
                .map(|(_, amount)| wide(*amount))
                .sum(),
            from_treasury: concluded
                .iter()
                .filter_map(|(_, (_, action))| action.paid.get(&credential).copied())
                .map(wide)
                .sum(),
        }))
    }
}

/// In the order in which they were first paid.
pub fn account_addresses(view: &View, account: Credential) -> Result<Vec<Address>, Error> {
    let dated = |address: Address| Ok((view.debut(Topic::Address(address.as_bytes()).key())?, address));
    let sorted: Result<BTreeSet<_>, Error> = stake_addresses(view, account)?.into_iter().map(dated).collect();
    Ok(sorted?.into_iter().map(|(_, address)| address).collect())
}

/// A transaction comes once for each of the account's addresses that it touches.
pub fn account_history(
    view: &View,
    account: Credential,
    walk: Walk,
) -> Result<reparo_store::Rows<'_, (Position, Address)>, Error> {
    let mut lists: Vec<reparo_store::Rows<'_, _>> = Vec::new();
    for address in stake_addresses(view, account)? {
        let entries = view.list(HISTORY, &[Topic::Address(address.as_bytes()).key()], walk)?;
        lists.push(Box::new(entries.map(move |entry| Ok((entry?.position, address.clone())))));
    }
    Ok(merge(lists, walk.backward, Clone::clone))
}

/// Each epoch that the account's stake elects, with its pool and that stake.
pub fn stake_history<'v>(
    node: &Node,
    view: &'v View,
    account: Credential,
    backward: bool,
) -> Result<Rows<'v, (Epoch, PoolId, Lovelace)>, Error> {
    let first_pool = node.rules.genesis.ledger().account(&account).and_then(|account| account.pool);
    let (mut pools, mut first) = (BTreeSet::from_iter(first_pool), first_pool.map(|_| Epoch(0)));
    for deed in deeds(view, Topic::Account(account), Walk::FORWARD)? {
        let deed = deed?;
        if let Some(Certificate::Delegate { to, .. } | Certificate::RegisterAndDelegate { to, .. }) =
            deed.certificate()
        {
            pools.extend(to.pool());
            first.get_or_insert(deed.epoch(node));
        }
    }
    let stake_in = move |epoch: Epoch| {
        let (since, _) = view.in_force(DELEGATOR_COUNTS, epoch)?;
        let with =
            |pool: &PoolId| view.get(STAKES, &[&since.0.to_be_bytes(), &pool.0, &credential_key(account)]);
        let found = pools.iter().find_map(|pool| with(pool).transpose()).transpose()?;
        Ok(found.map(|(pool, _, stake)| (epoch, pool, stake)))
    };
    let epochs =
        first.into_iter().flat_map(move |first| epochs(first..view.state().epoch().next(), backward));
    Ok(Box::new(epochs.filter_map(move |epoch| stake_in(epoch).transpose())))
}

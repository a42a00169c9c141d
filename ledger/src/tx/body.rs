//! The signed part of a transaction (`Conway/TxBody.hs`).

use std::collections::{BTreeMap, BTreeSet};

use reparo_primitives::{
    Hash28, Hash32, Lovelace, Slot,
    cbor::{Reader, Writer},
};

use crate::{
    Certificate, Mint, Network, Output, OutputRef, RewardAddress,
    codec::{self, Decoded, FieldWriter, lovelace, nonempty_set},
    types::{read_assets, write_assets},
};

pub(crate) const AUX_HASH_FIELD: u32 = 7;

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct TxBody {
    pub inputs: BTreeSet<OutputRef>,
    pub outputs: Vec<Output>,
    pub fee: Lovelace,
    /// The first slot in which the transaction is valid.
    pub valid_from: Option<Slot>,
    /// The first slot in which it no longer is.
    pub valid_until: Option<Slot>,
    pub certificates: Vec<Certificate>,
    pub withdrawals: BTreeMap<RewardAddress, Lovelace>,
    pub aux_hash: Option<Hash32>,
    pub mint: Mint,
    pub script_data_hash: Option<Hash32>,
    pub collateral: BTreeSet<OutputRef>,
    pub required_signers: BTreeSet<Hash28>,
    pub network: Option<Network>,
    pub collateral_return: Option<Output>,
    pub total_collateral: Option<Lovelace>,
    pub reference_inputs: BTreeSet<OutputRef>,
    /// As CBOR; [`super::Tx::votes`] has them decoded.
    pub votes: Option<Box<[u8]>>,
    /// As CBOR; [`super::Tx::proposals`] has them decoded.
    pub proposals: Option<Box<[u8]>>,
    /// What the author believes the treasury holds.
    pub treasury: Option<Lovelace>,
    pub donation: Lovelace,
}

/// An SDK that turns a time before slot 0 into a slot gets a negative number.
fn validity_bound(r: &mut Reader<'_>) -> Decoded<Slot> {
    let slot = r.int()?;
    u64::try_from(slot).map(Slot).map_err(|_| {
        r.error(format!("a validity bound is slot {slot}, which is before the chain began; use a later time"))
    })
}

impl TxBody {
    pub(crate) fn read(r: &mut Reader<'_>) -> Decoded<Self> {
        let mut body = Self::default();
        codec::fields(r, "a transaction body", &[0, 1, 2], |r, key| body.read_field(r, key))?;
        // The collateral return takes the index after the last output.
        if u16::try_from(body.outputs.len()).is_err() {
            return Err(r.error("a transaction has more than 65535 outputs"));
        }
        Ok(body)
    }

    fn read_field(&mut self, r: &mut Reader<'_>, key: u32) -> Decoded<bool> {
        match key {
            0 => {
                let inputs = codec::tagged_list(r, OutputRef::read)?;
                self.inputs = codec::distinct(r, "the inputs", inputs)?;
            }
            1 => self.outputs = r.list(Output::read)?,
            2 => self.fee = lovelace(r)?,
            3 => self.valid_until = Some(validity_bound(r)?),
            4 => {
                self.certificates = codec::nonempty_list(r, "the certificates", Certificate::read)?;
                codec::distinct(r, "the certificates", self.certificates.iter().collect())?;
            }
            5 => {
                let withdrawal = |r: &mut Reader<'_>| Ok((RewardAddress::read(r)?, lovelace(r)?));
                self.withdrawals = codec::distinct_map(r, "the withdrawals", withdrawal)?;
                codec::nonempty(r, "the withdrawals", self.withdrawals.len())?;
            }
            AUX_HASH_FIELD => self.aux_hash = Some(r.hash()?),
            8 => self.valid_from = Some(validity_bound(r)?),
            9 => {
                self.mint = read_assets(r)?;
                codec::nonempty(r, "the mint", self.mint.len())?;
            }
            11 => self.script_data_hash = Some(r.hash()?),
            13 => self.collateral = nonempty_set(r, "the collateral", OutputRef::read)?,
            14 => self.required_signers = nonempty_set(r, "the required signers", Reader::hash)?,
            15 => self.network = Some(Network::from_id(r.uint()?).ok_or_else(|| r.error("unknown network"))?),
            16 => self.collateral_return = Some(Output::read(r)?),
            17 => self.total_collateral = Some(lovelace(r)?),
            18 => self.reference_inputs = nonempty_set(r, "the reference inputs", OutputRef::read)?,
            19 => self.votes = Some(r.raw()?.into()),
            20 => self.proposals = Some(r.raw()?.into()),
            21 => self.treasury = Some(lovelace(r)?),
            22 => match lovelace(r)? {
                Lovelace::ZERO => return Err(r.error("a donation must be left out when zero")),
                donation => self.donation = donation,
            },
            _ => return Ok(false),
        }
        Ok(true)
    }

    pub fn to_cbor(&self) -> Vec<u8> {
        let slot = |slot: Slot, w: &mut Writer| _ = w.uint(slot.0);
        let amount = |amount: Lovelace, w: &mut Writer| _ = w.uint(amount.0);
        let hash = |hash: Hash32, w: &mut Writer| _ = w.bytes(hash);
        let raw = |bytes: &[u8], w: &mut Writer| _ = w.raw(bytes);
        let mut fields = FieldWriter::default();
        fields.put(0, Some(&self.inputs), |inputs, w| codec::write_list(w, inputs, OutputRef::write));
        fields.put(1, Some(self.outputs.iter().map(Output::cbor)), |all, w| codec::write_list(w, all, raw));
        fields.put(2, Some(self.fee), amount);
        fields.put(3, self.valid_until, slot);
        fields.list(4, &self.certificates, Certificate::write);
        fields.put(5, Some(&self.withdrawals).filter(|all| !all.is_empty()), |all, w| {
            all.iter().fold(w.map(all.len()), |w, (from, amount)| w.bytes(from.to_bytes()).uint(amount.0));
        });
        fields.put(7, self.aux_hash, hash);
        fields.put(8, self.valid_from, slot);
        fields.put(9, Some(&self.mint).filter(|mint| !mint.is_empty()), write_assets);
        fields.put(11, self.script_data_hash, hash);
        fields.list(13, &self.collateral, OutputRef::write);
        fields.list(14, &self.required_signers, |key, w| _ = w.bytes(key));
        fields.put(15, self.network, |network, w| _ = w.uint(network.id()));
        fields.put(16, self.collateral_return.as_ref().map(Output::cbor), raw);
        fields.put(17, self.total_collateral, amount);
        fields.list(18, &self.reference_inputs, OutputRef::write);
        fields.put(19, self.votes.as_deref(), raw);
        fields.put(20, self.proposals.as_deref(), raw);
        fields.put(21, self.treasury, amount);
        fields.put(22, Some(self.donation).filter(|donation| *donation != Lovelace::ZERO), amount);
        fields.finish()
    }
}

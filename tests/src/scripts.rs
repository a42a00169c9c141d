//! Transactions whose scripts take all that they may.

use reparo_ledger::{
    AssetName, ExUnits, Language, Output, OutputRef, PlutusData, RedeemerPointer, RedeemerTag, Script,
    TxBuilder, VerifiedTx,
};
use reparo_primitives::Lovelace;

use crate::workbench::Workbench;

/// `(lam _ (con unit ()))`
pub const SUCCEEDS: &str = "450101002499";
/// `[(lam x [x x]) (lam x [x x])]`, which runs until its budget ends.
pub const ENDLESS: &str = "4c010100323001001230010011";

/// Gives `user1` this many outputs that can each pay for one script, and returns them.
pub fn coins(bench: &mut Workbench, count: usize) -> Vec<(OutputRef, Output)> {
    let (to, worth) = (bench.wallet("user1").address.clone(), Lovelace::ada(50));
    for _ in 0..count.div_ceil(200) {
        bench.include(&bench.tx("faucet", |tx| (0..200).fold(tx, |tx, _| tx.pay(&to, worth))));
    }
    bench.outputs_at(&to).into_iter().filter(|(_, coin)| coin.lovelace() == worth).take(count).collect()
}

/// It mints under a V3 `program`, with `budget`.
pub fn minting(
    bench: &Workbench,
    (at, coin): (OutputRef, Output),
    program: &str,
    budget: ExUnits,
) -> VerifiedTx {
    let (wallet, policy) =
        (bench.wallet("user1"), Script::plutus(Language::PlutusV3, &hex::decode(program).unwrap()));
    let tx = TxBuilder::new(bench.tip().ledger().params(), &wallet.address)
        .input(at, coin)
        .collateral(at)
        .mint(policy, AssetName::new(b"a").unwrap(), 1)
        .redeemer(RedeemerPointer { tag: RedeemerTag::Mint, index: 0 }, PlutusData::integer(0), budget);
    tx.sign(&[wallet.payment.secret()]).unwrap().verify().unwrap()
}

use super::*;

fn coin(n: u16, value: impl Into<Value>) -> (OutputRef, Output) {
    (OutputRef { tx: Hash32::of(b"coins"), index: n }, Output::new(&address(0), value))
}

fn select(coins: &[(OutputRef, Output)], amount: impl Into<Value>) -> Result<Vec<u16>, BuildError> {
    let params = ProtocolParams::public_network();
    let builder = TxBuilder::new(&params, &address(0)).select_from(coins.to_vec()).pay(&address(1), amount);
    Ok(builder.sign(&[&key(0)])?.body().inputs.iter().map(|input| input.index).collect())
}

#[test]
fn selection_takes_the_missing_asset_and_then_the_largest() {
    let asset = token(&NativeScript::All(vec![]));
    let with = |ada, quantity| Value::from(Lovelace::ada(ada)).with_asset(asset.clone(), quantity);
    let coins = [coin(0, Lovelace::ada(5)), coin(1, Lovelace::ada(9)), coin(2, with(2, 3))];
    assert_eq!(select(&coins, Lovelace::ada(4)), Ok(vec![1]));
    assert_eq!(select(&coins, Lovelace::ada(8)), Ok(vec![0, 1]), "the change would be too small");
    assert_eq!(select(&coins, with(2, 3)), Ok(vec![1, 2]));
    assert_eq!(select(&coins, with(1, 4)), Err(BuildError::InsufficientFunds(with(0, 1))));
}

#[test]
fn change_that_is_too_small_is_never_given_away_as_a_fee() {
    assert!(matches!(
        select(&[coin(0, Lovelace::ada(5))], Lovelace::ada(4)),
        Err(BuildError::ChangeTooSmall { .. })
    ));
}

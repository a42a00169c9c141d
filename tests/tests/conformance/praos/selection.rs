//! Recordings of cardano-node choosing between its peers' chains.

use reparo_consensus::{Verifier, may_roll_back, prefers};
use serde_json::Value;

use super::{
    data::{json, parse},
    *,
};

/// The chain that these chain-sync messages serve from the origin, checked as far as one can without its nonce.
fn served_chain(params: &Params, messages: &Value) -> Vec<Header> {
    let served = messages.as_array().unwrap().iter().filter_map(|message| message["header_cbor"].as_str());
    let chain: Vec<_> = served.map(|cbor| Header::decode(&hex::decode(cbor).unwrap()).unwrap()).collect();
    let (verifier, mut state) =
        (Verifier::new(params.clone()), state_before(params, &chain[0], Nonce::NEUTRAL, None));
    for header in &chain {
        state.check_envelope(params, header).unwrap();
        verifier.check_signatures(header).unwrap();
        state.reapply(params, header);
    }
    chain
}

#[test]
fn we_choose_the_chain_that_cardano_node_chose() {
    let Some(folder) = vectors::set("chain-selection") else { return };
    let cases = files(&folder, ".json");
    for path in &cases {
        let capture = &json(path)["capture"];
        let params = Params { k: capture["security_param"].as_u64().unwrap_or(2_160), ..public_params() };
        let (mut current, mut rolled_back_to, mut announced) = (Vec::<Header>::new(), None, None);
        for peer in capture["peers"].as_array().unwrap() {
            let candidate = served_chain(&params, &peer["served"]);
            let fork = current.iter().rfind(|header| candidate.contains(header));
            let shallow =
                may_roll_back(&params, current.last().map(Header::height), fork.map(Header::height));
            if shallow && prefers(candidate.last().unwrap(), current.last()) {
                rolled_back_to = fork.map(Header::hash);
                announced = peer["served"].as_array().unwrap().last().map(|message| &message["tip"]);
                current = candidate;
            }
        }
        let expected = &capture["expected_output"];
        assert_eq!(current, served_chain(&params, &expected["downstream_chainsync"]), "{path:?}");
        // One recording stops before the tip that its peer announces.
        assert_eq!(announced, Some(&expected["final_tip"]), "{path:?}");
        let rollback = expected.get("expected_rollback").map(|rollback| parse(&rollback["point"]["hash"]));
        assert_eq!(rolled_back_to, rollback, "{path:?}");
    }
    tally("chain selection recordings", cases.len(), 5);
}

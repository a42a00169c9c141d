//! The dashboard's files and routes, and the metrics. `tests/browser` drives the pages themselves.

use std::{collections::BTreeMap, fs, path::Path};

use reparo_tests::devnet::files_under;
use reparo_tests::devnet::{Api, Devnet};
use serde_json::{Value, json};

#[test]
fn a_node_serves_its_pages_its_history_and_its_metrics() {
    // A lone pool never rolls back, so what one request says still holds at the next.
    let devnet = Devnet::up(&["--stake", "1"]);
    let (api, pool) = (devnet.api(0), devnet.summary().nodes[0].pool_id.to_string());
    api.get("/reparo/v1/blocks/14");
    every_asset_is_embedded_under_the_policy(&api);
    pages_of_blocks_join_up(&api, &pool);
    metrics_follow_the_chain(&api);

    let pools = api.get("/reparo/v1/pools");
    assert_eq!([&pools[0]["id"], &pools[0]["name"]], [&json!(pool), &json!("pool1")]);
    let hash = &api.get("/reparo/v1/blocks/3")["hash"];
    let prefix = hash.as_str().unwrap()[..11].to_uppercase();
    assert_eq!(api.get(&format!("/reparo/v1/search?q={prefix}")), json!([{ "kind": "block", "id": hash }]));
}

fn fetch(api: &Api, path: &str) -> (BTreeMap<String, String>, String) {
    let agent: ureq::Agent = ureq::Agent::config_builder().proxy(None).build().into();
    let mut response = agent.get(format!("{}{path}", api.url)).call().expect(path);
    let headers =
        response.headers().iter().map(|(name, value)| (name.to_string(), value.to_str().unwrap().into()));
    (headers.collect(), response.body_mut().read_to_string().unwrap())
}

fn every_asset_is_embedded_under_the_policy(api: &Api) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../api/src/dashboard/assets");
    let files = files_under(&folder);
    assert!(files.contains(&folder.join("index.html")));
    for file in files {
        let name = file.strip_prefix(&folder).unwrap().display().to_string();
        let (headers, text) =
            fetch(api, &if name == "index.html" { "/".into() } else { format!("/assets/{name}") });
        assert_eq!(text, fs::read_to_string(&file).unwrap(), "{name}");
        let policy = &headers["content-security-policy"];
        assert!(policy.starts_with("default-src 'none';") && policy.contains("frame-ancestors 'none'"));
        assert!(!policy.contains("unsafe") && !headers.contains_key("access-control-allow-origin"));
    }
}

fn pages_of_blocks_join_up(api: &Api, pool: &str) {
    let page = |query: &str| api.get(&format!("/reparo/v1/blocks?{query}")).as_array().unwrap().clone();
    let blocks = [page("before=12&count=5"), page("before=7")].concat();
    let heights: Vec<_> = blocks.iter().map(|block| block["height"].as_u64().unwrap()).collect();
    assert_eq!(heights, (0..12).rev().collect::<Vec<_>>());
    assert!(
        blocks.windows(2).all(|pair| pair[0]["previous"] == pair[1]["hash"] && pair[0]["pool_id"] == pool)
    );
    assert_eq!([&blocks[11]["previous"], &blocks[11]["settled"]], [&Value::Null, &json!(true)]);

    let (before, epochs, after) = (api.height(), api.get("/reparo/v1/epochs"), api.height());
    let made: u64 =
        epochs.as_array().unwrap().iter().filter_map(|epoch| epoch["blocks"][pool].as_u64()).sum();
    // The status may trail the store by a block.
    assert!((before + 1..=after + 2).contains(&made), "{made} blocks at heights {before} to {after}");
}

fn metrics_follow_the_chain(api: &Api) {
    let before = api.height();
    let (headers, text) = fetch(api, "/metrics");
    assert!(headers["content-type"].starts_with("text/plain; version=0.0.4"));
    let mut samples = BTreeMap::new();
    for (series, value) in
        text.lines().filter(|line| !line.starts_with('#')).map(|line| line.rsplit_once(' ').unwrap())
    {
        let name = series.split('{').next().unwrap();
        let kind = if name.ends_with("_total") { "counter" } else { "gauge" };
        assert_eq!(text.matches(&format!("\n# TYPE {name} {kind}\n")).count(), 1, "{name}");
        assert_eq!(samples.insert(series, value.parse::<u64>().expect(series)), None, "{series}");
    }
    let blocks = before + 1..=api.height() + 2;
    assert!(
        blocks.contains(&samples["reparo_chain_blocks"])
            && blocks.contains(&samples["reparo_blocks_forged_total"])
    );
    assert_eq!(samples["reparo_pool_stake_lovelace"], 100_000_000_000_000);
    let exact = ["reparo_synced", "reparo_pools", "reparo_peers", "reparo_proposals{status=\"voting\"}"];
    assert_eq!(exact.map(|series| samples[series]), [1, 1, 0, 0]);
    if cfg!(target_os = "linux") {
        assert!(samples["process_resident_memory_bytes"] > 1 << 20);
    }
}

//! Ogmios and Kupo on a live node.

mod clients;
mod history;
mod indexer;
mod kupo;
mod limits;
mod ogmios;
mod refusals;
mod submission;

use std::{
    fs,
    path::{Path, PathBuf},
};

use clients::{Http, Ogmios};
use history::History;
use reparo_files::config::{Config, Listening};
use reparo_tests::{
    devnet::{LoneNode, edit_config, write_relay},
    workbench::Workbench,
};

use crate::faults::{
    probe::grow_together,
    stage::{Stage, write_store},
};

/// A node that serves both.
struct Served {
    node: LoneNode,
    ogmios: Http,
    kupo: Http,
}

impl Served {
    fn run(config: &Path) -> Self {
        let any_port = Some(([127, 0, 0, 1], 0).into());
        edit_config(config, |config| (config.listen.ogmios, config.listen.kupo) = (any_port, any_port));
        let node = LoneNode::run_capped(config);
        let listening = fs::read(Config::load(config).unwrap().data.join(Listening::FILE)).unwrap();
        let Listening { ogmios, kupo, .. } = serde_json::from_slice(&listening).unwrap();
        Self { node, ogmios: Http::new("ogmios", ogmios.unwrap()), kupo: Http::new("kupo", kupo.unwrap()) }
    }

    fn session(&self) -> Ogmios {
        Ogmios::connect(self.ogmios.address, None).unwrap()
    }

    fn grow(&self, blocks: u64) {
        grow_together(std::slice::from_ref(&self.node.api), blocks);
    }
}

/// The config of a relay beside the stage's pools, which holds `bench`'s chain.
fn relay(stage: &Stage, name: &str, bench: &Workbench, peers: &[String]) -> PathBuf {
    let config = write_relay(stage.config(0).ancestors().nth(3).unwrap(), name, peers);
    write_store(bench, &config.with_file_name("data"));
    config
}

#[test]
fn a_node_answers_as_ogmios_and_kupo() {
    let mut history = History::new();
    history.bench.enter(3);
    refusals::check(&history);
    let stage = Stage::new(&history.bench);
    // With no peers, its chain stands still.
    let config = relay(&stage, "still", &history.bench, &[]);
    let still = Served::run(&config);
    ogmios::check_state(&still, &history, &config.with_file_name("data"));
    submission::check_monitor(&still, &history);

    let pool = Served::run(&stage.config(0));
    pool.grow(1);
    kupo::check(&pool, &history);
    ogmios::check(&pool, &history, &stage.config(0).with_file_name("data"));
    submission::check(&pool, &history);
}

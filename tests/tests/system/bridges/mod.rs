//! Ogmios and Kupo on a live node. With `$REPARO_ANSWERS` set, each answer is noted for `clients/schemas.js`.

mod clients;
mod history;
mod indexer;
mod kupo;
mod limits;
mod ogmios;

use std::{fs, path::Path};

use clients::{Http, Ogmios};
use history::History;
use reparo_files::config::{Config, Listening};
use reparo_tests::devnet::{LoneNode, edit_config};

use crate::faults::{probe::grow_together, stage::Stage};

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
        let node = LoneNode::run(config);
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

#[test]
fn a_pool_answers_as_ogmios_and_kupo() {
    let mut history = History::new();
    history.bench.enter(3);
    let stage = Stage::new(&history.bench);
    let served = Served::run(&stage.config(0));
    served.grow(1);
    kupo::check(&served, &history);
    ogmios::check(&served, &history, &stage.config(0).with_file_name("data"));
}

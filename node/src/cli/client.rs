//! Finds the node that a command means, and talks to its API.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
    time::Duration,
};

use anyhow::{Context, anyhow, bail};
use reparo_primitives::TxId;
use serde::{Serialize, de::DeserializeOwned};
use ureq::{Agent, http::Request};

use crate::{
    chain::ChainRules,
    devnet::DEFAULT_FOLDER,
    files::{
        config::{Config, Listen},
        text,
    },
    runtime::{Listening, Node},
};

const TIMEOUT: Duration = Duration::from_secs(60);
const MAX_RESPONSE_BYTES: u64 = 256 << 20;

#[derive(Clone, clap::Args)]
pub struct NodeChoice {
    /// The node's config file [default: that of pool1 in ./devnet]
    #[arg(long, value_name = "FILE", help_heading = "Which node", conflicts_with_all = ["dir", "node"])]
    pub config: Option<PathBuf>,
    /// The devnet's folder
    #[arg(long, value_name = "DIR", help_heading = "Which node")]
    pub dir: Option<PathBuf>,
    /// A node of that devnet, such as pool2
    #[arg(long, value_name = "NAME", help_heading = "Which node")]
    pub node: Option<String>,
}

impl NodeChoice {
    pub fn config_path(&self) -> anyhow::Result<PathBuf> {
        if let Some(path) = &self.config {
            return Ok(path.clone());
        }
        let (folder, name) = (
            self.dir.as_deref().unwrap_or(Path::new(DEFAULT_FOLDER)),
            self.node.as_deref().unwrap_or("pool1"),
        );
        match folder.join(name).join("config.toml") {
            path if path.exists() => Ok(path),
            _ if folder.join("genesis").exists() => bail!(
                "the devnet in {} has no node {name}; `reparo devnet status` lists them",
                folder.display()
            ),
            _ => bail!(
                "there is no devnet in {}; start one with `reparo devnet up`, or name a node with --config",
                folder.display()
            ),
        }
    }

    pub fn load(&self) -> anyhow::Result<Config> {
        Ok(Config::load(&self.config_path()?)?)
    }

    pub fn load_with_rules(&self) -> anyhow::Result<(Config, Arc<ChainRules>)> {
        let config = self.load()?;
        let rules = ChainRules::new(&config.load_genesis()?)?;
        Ok((config, rules.into()))
    }

    pub fn connect(&self) -> anyhow::Result<Client> {
        self.load().map(Client::new)
    }
}

/// The node answered, and said no.
#[derive(Debug, serde::Deserialize, thiserror::Error)]
#[error("{message}")]
pub struct Refused {
    pub status_code: u16,
    pub message: String,
}

pub struct Client {
    pub config: Config,
    pub url: String,
    agent: Agent,
}

impl Client {
    pub fn new(config: Config) -> Self {
        let bound = text::load_json::<Listening>(&config.data.join(Listening::FILE)).ok();
        let api =
            bound.filter(|_| config.listen.api.port() == 0).map_or(config.listen.api, |bound| bound.api);
        let agent = Agent::config_builder().proxy(None).max_redirects(0).http_status_as_error(false);
        Self {
            url: Listen { api, ..config.listen }.api_url(),
            agent: agent.timeout_global(Some(TIMEOUT)).build().into(),
            config,
        }
    }

    pub fn get<T: DeserializeOwned>(&self, path: &str) -> anyhow::Result<T> {
        self.send("GET", path, "application/json", &[])
    }

    /// `None` if the node answers 404.
    pub fn find<T: DeserializeOwned>(&self, path: &str) -> anyhow::Result<Option<T>> {
        match self.get(path) {
            Err(cause)
                if cause.downcast_ref().is_some_and(|refused: &Refused| refused.status_code == 404) =>
            {
                Ok(None)
            }
            answer => answer.map(Some),
        }
    }

    pub fn put<T: DeserializeOwned>(&self, path: &str, body: &impl Serialize) -> anyhow::Result<T> {
        self.send("PUT", path, "application/json", &serde_json::to_vec(body)?)
    }

    pub fn post<T: DeserializeOwned>(&self, path: &str, body: &impl Serialize) -> anyhow::Result<T> {
        self.send("POST", path, "application/json", &serde_json::to_vec(body)?)
    }

    pub fn submit(&self, tx: &[u8]) -> anyhow::Result<TxId> {
        self.send("POST", "/api/v0/tx/submit", "application/cbor", tx)
    }

    /// Sends the operator's token if the data folder yields it. Routes that need it say so if not.
    fn send<T: DeserializeOwned>(
        &self,
        method: &str,
        path: &str,
        kind: &str,
        body: &[u8],
    ) -> anyhow::Result<T> {
        let mut request =
            Request::builder().method(method).uri(format!("{}{path}", self.url)).header("content-type", kind);
        if let Ok(token) = text::read(&self.config.data.join(Node::TOKEN_FILE)) {
            request = request.header("authorization", format!("Bearer {}", token.trim()));
        }
        let (name, url) = (&self.config.name, &self.url);
        let silent = |cause| {
            anyhow!(
                "{name} does not answer at {url} ({cause}); start it with `reparo devnet up` or `reparo run`"
            )
        };
        let mut response = self.agent.run(request.body(body)?).map_err(silent)?;
        let bytes =
            response.body_mut().with_config().limit(MAX_RESPONSE_BYTES).read_to_vec().map_err(silent)?;
        let foreign = || format!("what answers at {url} is not {name}; check `listen.api` in its config");
        match response.status().is_success() {
            true => serde_json::from_slice(&bytes).with_context(foreign),
            false => Err(serde_json::from_slice::<Refused>(&bytes).with_context(foreign)?.into()),
        }
    }
}

//! Talks to a node's API.

use std::time::Duration;

use anyhow::{Context, anyhow};
use reparo_files::{
    config::{Config, Listen, Listening, TOKEN_FILE},
    text,
};
use reparo_primitives::{Timestamp, TxId};
use serde::{Serialize, de::DeserializeOwned};
use ureq::{Agent, http::Request};

const TIMEOUT: Duration = Duration::from_secs(60);
const MAX_RESPONSE_BYTES: u64 = 256 << 20;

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

fn agent(timeout: Option<Duration>) -> Agent {
    let settings = Agent::config_builder().proxy(None).max_redirects(0).http_status_as_error(false);
    settings.timeout_global(timeout).build().into()
}

impl Client {
    pub fn new(config: Config) -> Self {
        let bound = text::load_json::<Listening>(&config.data.join(Listening::FILE)).ok();
        let api =
            bound.filter(|_| config.listen.api.port() == 0).map_or(config.listen.api, |bound| bound.api);
        Self { url: Listen { api, ..config.listen }.api_url(), agent: agent(Some(TIMEOUT)), config }
    }

    /// The node still has a limit of its own.
    #[must_use]
    pub fn without_timeout(self) -> Self {
        Self { agent: agent(None), ..self }
    }

    /// The chain's time.
    pub fn now(&self) -> anyhow::Result<Timestamp> {
        Ok(self.config.clock()?.now())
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
        if let Ok(token) = text::read(&self.config.data.join(TOKEN_FILE)) {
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

/// A typed id as one segment of a path, so that it is the node that judges it.
pub fn segment(id: &str) -> anyhow::Result<String> {
    anyhow::ensure!(!id.trim().is_empty(), "the id is empty; give its hex digits, or the first few");
    Ok(id.bytes().take(200).map(|byte| format!("%{byte:02x}")).collect())
}

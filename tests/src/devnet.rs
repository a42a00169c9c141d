//! A devnet of real processes on free loopback ports, in a folder that goes when the test ends.

use std::{
    fs,
    path::{Path, PathBuf},
    process::{Command, Stdio},
    time::Duration,
};

use reparo_files::config::{Config, Listen, Listening};
use reparo_testnet::devnet::Summary;
use rustix::process::Signal;
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::process::{Finished, Running, binary, reparo, wait_for, wait_until};

/// One node's HTTP API.
#[derive(Clone)]
pub struct Api {
    pub url: String,
    agent: ureq::Agent,
}

impl Api {
    pub fn at(url: &str) -> Self {
        let config = ureq::Agent::config_builder().proxy(None).http_status_as_error(false);
        Self { url: url.into(), agent: config.timeout_global(Some(Duration::from_secs(60))).build().into() }
    }

    /// The status and the JSON body, or `None` if the node is down.
    pub fn request(
        &self,
        method: &str,
        path: &str,
        headers: &[(&str, &str)],
        body: &[u8],
    ) -> Option<(u16, Value)> {
        let request = ureq::http::Request::builder().method(method).uri(format!("{}{path}", self.url));
        let request = headers.iter().fold(request, |request, (name, value)| request.header(*name, *value));
        let mut response = self.agent.run(request.body(body).expect("the request is well formed")).ok()?;
        let (status, body) = (response.status().as_u16(), response.body_mut().read_to_string().ok()?);
        if path.starts_with("/api/v0") {
            crate::answers::note(
                json!({ "server": "blockfrost", "path": path, "status": status, "body": body }),
            );
        }
        Some((status, serde_json::from_str(&body).expect("every answer is JSON")))
    }

    /// `None` unless the answer is 200.
    pub fn find(&self, path: &str) -> Option<Value> {
        self.request("GET", path, &[], &[]).filter(|(status, _)| *status == 200).map(|(_, body)| body)
    }

    /// Waits until the route answers 200.
    #[track_caller]
    pub fn get(&self, path: &str) -> Value {
        wait_for(&format!("{}{path}", self.url), || self.find(path))
    }

    pub fn submit(&self, tx: &[u8]) -> Option<(u16, Value)> {
        self.request("POST", "/api/v0/tx/submit", &[("content-type", "application/cbor")], tx)
    }

    #[track_caller]
    pub fn status(&self) -> Value {
        self.get("/reparo/v1/status")
    }

    #[track_caller]
    pub fn height(&self) -> u64 {
        self.status()["tip"]["height"].as_u64().expect("a height is a number")
    }

    /// Waits until the chain has entered the epoch.
    #[track_caller]
    pub fn epoch(&self, epoch: u64) -> Value {
        self.get(&format!("/reparo/v1/epochs/{epoch}"))
    }
}

pub struct Devnet {
    /// First, so that it stops before its folder goes.
    pub launcher: Running,
    home: TempDir,
}

impl Devnet {
    /// `devnet up --profile fast` with further flags.
    pub fn up(flags: &[&str]) -> Self {
        Self::up_in(TempDir::new().expect("a scratch folder"), &[&["--profile", "fast"], flags].concat())
    }

    /// `devnet up` in `home`, which may hold files that the flags name, or a `devnet` folder to resume.
    pub fn up_in(home: TempDir, flags: &[&str]) -> Self {
        Self { launcher: launch(home.path(), flags), home }
    }

    /// Stops the launcher with `signal`, runs `meanwhile`, and resumes from the folder.
    pub fn restart(&mut self, signal: Signal, meanwhile: impl FnOnce(&Self)) {
        self.launcher.stop(signal);
        meanwhile(self);
        self.launcher = launch(self.home.path(), &[]);
    }

    /// Where commands run. The devnet is in its default folder there.
    pub fn home(&self) -> &Path {
        self.home.path()
    }

    pub fn folder(&self) -> PathBuf {
        self.home().join("devnet")
    }

    pub fn summary(&self) -> Summary {
        wait_for("devnet.json", || read_summary(self.home()))
    }

    /// The API of the pool at `index`, counted from 0.
    pub fn api(&self, index: usize) -> Api {
        Api::at(&self.summary().nodes[index].api)
    }

    pub fn apis(&self) -> Vec<Api> {
        self.summary().nodes.iter().map(|node| Api::at(&node.api)).collect()
    }

    /// Runs a command whose arguments hold no spaces.
    pub fn cli(&self, args: &str) -> Finished {
        Finished::run(reparo(self.home(), args.split_whitespace()))
    }

    /// Runs `reparo devnet COMMAND`, and returns the clock and the tip that it reports.
    #[track_caller]
    pub fn steer(&self, command: &str) -> Value {
        self.cli(&format!("devnet {command} --json")).json()
    }

    /// Moves time on until `condition` holds. Pools that are in a battle refuse a step, and take the next.
    #[track_caller]
    pub fn advance_until(&self, what: &str, mut condition: impl FnMut() -> bool) {
        wait_until(what, || {
            condition() || {
                self.cli("devnet advance 40slots");
                false
            }
        });
    }

    /// As [`write_relay`], beside this devnet.
    pub fn write_relay(&self, name: &str, peers: &[String]) -> PathBuf {
        write_relay(self.home(), name, peers)
    }

    /// Starts a relay that dials every pool.
    pub fn join_relay(&self, name: &str) -> LoneNode {
        let peers: Vec<String> = self.summary().nodes.into_iter().map(|node| node.n2n).collect();
        LoneNode::run(&self.write_relay(name, &peers))
    }
}

/// Writes `name/config.toml` for a relay that dials `peers` (as `host:port`), and returns its path.
pub fn write_relay(home: &Path, name: &str, peers: &[String]) -> PathBuf {
    let folder = home.join(name);
    fs::create_dir_all(&folder).expect("the folder is ours");
    let producer = |peer: &String| {
        let peer: std::net::SocketAddr = peer.parse().expect("peers are addresses");
        json!({ "addr": peer.ip(), "port": peer.port(), "valency": 1 })
    };
    let topology = json!({ "Producers": peers.iter().map(producer).collect::<Vec<_>>() });
    let mut config = Config::new(name, home.join("devnet/genesis"), "data".into());
    (config.listen, config.topology) = (Listen::loopback(0, 0), Some("topology.json".into()));
    fs::write(folder.join("topology.json"), topology.to_string()).expect("the folder is ours");
    fs::write(folder.join("config.toml"), config.to_toml()).expect("the folder is ours");
    folder.join("config.toml")
}

/// A node started by `reparo run`. Its log is `node.log` beside its config.
pub struct LoneNode {
    pub process: Running,
    pub api: Api,
    pub n2n: String,
}

impl LoneNode {
    pub fn run(config: &Path) -> Self {
        Self::start(config, Command::new(binary()))
    }

    /// The kernel refuses it more than 256 MiB of heap and stacks, touched or not.
    pub fn run_capped(config: &Path) -> Self {
        let mut shell = Command::new("sh");
        shell.args(["-c", r#"ulimit -d 262144 && exec "$0" "$@""#]).arg(binary());
        // The allocator would ask for a gibibyte at once, and the pool of threads would grow with the machine.
        shell.env("MIMALLOC_ARENA_RESERVE", "64MiB").env("RAYON_NUM_THREADS", "2");
        Self::start(config, shell)
    }

    fn start(config: &Path, mut command: Command) -> Self {
        let listening = Config::load(config).expect("the config is valid").data.join(Listening::FILE);
        let _ = fs::remove_file(&listening);
        let log = config.with_file_name("node.log");
        command.args(["run", "--stop-on-stdin-close", "--config"]).arg(config);
        command
            .stdin(Stdio::piped())
            .stderr(fs::File::options().append(true).create(true).open(&log).expect("a log"));
        let mut process = Running::start(command);
        let Listening { api, n2n, .. } = wait_for("the node's ports", || {
            assert!(
                matches!(process.0.try_wait(), Ok(None)),
                "{}",
                fs::read_to_string(&log).unwrap_or_default()
            );
            serde_json::from_slice(&fs::read(&listening).ok()?).ok()
        });
        Self { process, api: Api::at(&format!("http://{api}")), n2n: n2n.to_string() }
    }
}

/// Waits until every node has entered `epoch` with the same digest, and returns it as they report it.
#[track_caller]
pub fn agreed_epoch(apis: &[Api], epoch: u64) -> Value {
    wait_for(&format!("all nodes to agree on epoch {epoch}"), || {
        let first = apis[0].epoch(epoch);
        apis.iter().all(|api| api.epoch(epoch) == first).then_some(first)
    })
}

fn read_summary(home: &Path) -> Option<Summary> {
    serde_json::from_slice(&fs::read(home.join("devnet/devnet.json")).ok()?).ok()
}

fn launch(home: &Path, flags: &[&str]) -> Running {
    let stale = read_summary(home);
    let mut command = reparo(home, ["devnet", "up", "--port", "0"].iter().chain(flags));
    command.stdout(Stdio::null());
    let mut launcher = Running::start(command);
    wait_until("the devnet to answer", || {
        assert!(matches!(launcher.0.try_wait(), Ok(None)), "the launcher ended");
        read_summary(home).is_some_and(|summary| Some(summary) != stale)
    });
    launcher
}

pub fn edit_config(path: &Path, change: impl FnOnce(&mut Config)) {
    let mut config: Config = toml::from_str(&fs::read_to_string(path).unwrap()).unwrap();
    change(&mut config);
    fs::write(path, config.to_toml()).unwrap();
}

pub fn files_under(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths
        .flat_map(|path| if path.is_dir() { files_under(&path) } else { vec![path] })
        .filter(|path| path.is_file())
        .collect()
}

//! A real node: the engine on its own thread, between a TCP transport, a file store and an HTTP server.

mod checks;
mod driver;
pub mod logging;
mod notify;
mod processor;
mod socket;

use std::{
    net::{SocketAddr, TcpListener},
    sync::Arc,
};

use anyhow::{Context, bail};
use checks::CheckedKeys;
use reparo_bridges::{kupo, ogmios};
use reparo_chain::{ChainRules, Signer};
use reparo_engine::{Chain, Engine};
use reparo_files::{
    atomic,
    config::{Config, Listening},
    keys::{self, Credentials},
};
use reparo_net::{self as net, Network};
use reparo_primitives::Timestamp;
use reparo_query::{Bearing, Event, Node, health::Vitals};
use reparo_steering::Pilot;
use reparo_store::{DataFolder, FileStore, MempoolFile};
use rustix::process::{Resource, Rlimit, Signal, getrlimit, setrlimit};
use socket::SocketFile;
use tokio::{
    signal::unix::{SignalKind, signal},
    sync::{mpsc, oneshot, watch},
};

/// Events that may wait for the engine. Past it, peers and HTTP requests wait their turn.
const EVENT_QUEUE: usize = 1024;
/// 256 connections to each of three HTTP ports, the WebSockets, and 256 for the store, the queries and the runtime.
const FILES_BESIDE_PEERS: u64 = 4 * 256 + ogmios::MAX_SESSIONS as u64;

/// Runs until a signal, a failing disk, or the end of standard input if `stop_on_stdin_close`.
pub fn run(config: Config, stop_on_stdin_close: bool) -> anyhow::Result<()> {
    let runtime = tokio::runtime::Builder::new_multi_thread()
        .worker_threads(2)
        .max_blocking_threads(32)
        .enable_all()
        .build()?;
    let outcome = runtime.block_on(async {
        // First, so that a launcher which dies during a long start-up still takes the node with it.
        let stop = stop_request(stop_on_stdin_close)?;
        tokio::pin!(stop);
        // Unhandled, it would end the process without a word. Now the write fails, and names its file.
        let _file_too_large = signal(SignalKind::from_raw(Signal::XFSZ.as_raw()))?;
        let config = Arc::new(config);
        let (node, socket, mut engine_thread) = tokio::select! {
            started = tokio::task::spawn_blocking(move || start(config)) => started??,
            () = &mut stop => return Ok(()),
        };
        tokio::select! {
            failed = &mut engine_thread => return failed?,
            () = stop => tracing::info!("stopping"),
        }
        // While the data folder is still locked.
        drop(socket);
        node.stop().await;
        engine_thread.await?
    });
    runtime.shutdown_background();
    outcome
}

type EngineThread = tokio::task::JoinHandle<anyhow::Result<()>>;

fn start(config: Arc<Config>) -> anyhow::Result<(Node, Option<SocketFile>, EngineThread)> {
    let genesis = Arc::new(config.load_genesis()?);
    let rules = Arc::new(ChainRules::new(&genesis)?);
    let credentials = config.pool.as_ref().map(|pool| Credentials::load(&pool.key_paths())).transpose()?;
    let peers = config.load_peers()?;
    allow_open_files(config.limits.connections.saturating_add(peers.len()));
    let folder = DataFolder::at(&config.data);
    let store = FileStore::open(folder.clone(), rules.clone())?;
    let (n2n, api) = (listen(config.listen.n2n, "n2n")?, listen(config.listen.api, "api")?);
    let ogmios = config.listen.ogmios.map(|address| listen(address, "ogmios")).transpose()?;
    let kupo = config.listen.kupo.map(|address| listen(address, "kupo")).transpose()?;
    let bound = |listener: &Option<TcpListener>| listener.as_ref().map(TcpListener::local_addr).transpose();
    let listening = Listening {
        api: api.local_addr()?,
        n2n: n2n.local_addr()?,
        ogmios: bound(&ogmios)?,
        kupo: bound(&kupo)?,
    };
    atomic::write(&folder.join(Listening::FILE), serde_json::to_vec(&listening)?)?;

    let reader = store.reader();
    let chain = Chain::open(rules.clone(), Box::new(store))?;
    let (name, mempool_bytes) = (config.name.clone(), config.limits.mempool_bytes.get());
    let vitals = Vitals::new(peers.len(), credentials.as_ref().map(|keys| keys.vrf_key().public().hash()));
    let checked = |keys| Box::new(CheckedKeys { keys, vitals: vitals.clone() }) as Box<dyn Signer>;
    let signer = credentials.clone().map(checked);
    let (events, inbox) = mpsc::channel::<Event>(EVENT_QUEUE);
    let mut engine = Engine::new(
        chain,
        reparo_engine::Settings { name, expected_peers: peers.len(), mempool_bytes },
        signer,
    )
    .forging_on_demand(config.forges_on_demand())
    .running_scripts_on(driver::script_pool(events.clone()))
    .keeping_mempool_in(Box::new(MempoolFile::within(&folder)))?;
    let mut pilot = Pilot::of(&config)?;
    let bearing = pilot.as_mut().map_or(Ok(Bearing::default()), |pilot| pilot.follow(&mut engine))?;
    if let Some(credentials) = credentials {
        check_credentials(engine.chain(), &credentials, bearing.clock.now())?;
    }
    tracing::info!(blocks = engine.chain().len(), api = %listening.api, n2n = %listening.n2n, signatures = processor::signature_path(), "{} is up", config.name);

    let settings = net::Settings::new(genesis.network_magic, peers, rules.genesis.max_block_bytes());
    let network = Network::start(
        n2n,
        net::Settings { max_inbound: config.limits.connections, ..settings },
        events.clone(),
    )?;
    let (status_sender, status) = watch::channel(engine.status());
    let transport = network.clone();
    let node = Node::new(config, genesis, rules, reader, move || transport.traffic(), events, status)?
        .with_vitals(vitals);
    node.set_bearing(bearing);
    checks::start(&node);
    notify::start(&node)?;
    // Before the first poll, so that no block is forged without the operator's votes.
    let routes = reparo_api::routes(&node)?;
    // The API comes last, so a node that answers there answers everywhere.
    ogmios.map(|listener| reparo_api::serve(listener, ogmios::routes(&node))).transpose()?;
    kupo.map(|listener| reparo_api::serve(listener, kupo::routes(&node))).transpose()?;
    let socket = SocketFile::serve(&node);
    reparo_api::serve(api, routes)?;
    Ok((
        node.clone(),
        socket,
        tokio::task::spawn_blocking(move || {
            driver::drive(engine, inbox, &network, &status_sender, &node, pilot)
        }),
    ))
}

/// If sockets could use up the process's files, anyone who connects could keep the store from its own.
fn allow_open_files(peers: usize) {
    let needed = (peers as u64).saturating_add(FILES_BESIDE_PEERS + reparo_socket::MAX_CLIENTS as u64);
    let Rlimit { current: Some(current), maximum } = getrlimit(Resource::Nofile) else { return };
    let raised = maximum.unwrap_or(needed).min(needed).max(current);
    if setrlimit(Resource::Nofile, Rlimit { current: Some(raised), maximum }).is_err() || raised < needed {
        tracing::warn!(
            needed,
            "this node may need more open files; raise `ulimit -n`, or lower `limits.connections`"
        );
    }
}

fn listen(address: SocketAddr, key: &str) -> anyhow::Result<TcpListener> {
    match TcpListener::bind(address) {
        Err(cause) if cause.kind() == std::io::ErrorKind::AddrInUse => {
            bail!("{address} is in use; stop what listens there, or change `listen.{key}` in the config")
        }
        bound => {
            bound.with_context(|| format!("cannot listen on {address}; check `listen.{key}` in the config"))
        }
    }
}

/// What blocks that are still to be fetched could put right is only a warning, or the node could never fetch them.
fn check_credentials(chain: &Chain, credentials: &Credentials, now: Timestamp) -> anyhow::Result<()> {
    let (praos, id, slot) = (&chain.rules().praos, credentials.pool_id(), chain.rules().slot_at(now));
    let known =
        reparo_api::StandingJson::of(chain.tip(), &id).for_vrf_key(credentials.vrf_key().public().hash());
    if known.vrf_key_hash.is_none() {
        tracing::warn!(
            pool = %id, "the pool is not registered on the chain so far; it leads two epochs after it has stake"
        );
    }
    let behind = keys::is_behind(praos, chain.tip_header().map(|tip| tip.slot()), slot);
    match credentials.check(praos, slot, known) {
        Err(cause) if behind && cause.may_pass_later() => {
            tracing::warn!("on the chain so far, {cause}; `reparo pool show` checks again once in sync");
            Ok(())
        }
        checked => Ok(checked?),
    }
}

fn stop_request(on_stdin_close: bool) -> anyhow::Result<impl Future<Output = ()>> {
    let (mut interrupt, mut terminate) = (signal(SignalKind::interrupt())?, signal(SignalKind::terminate())?);
    let (closed, stdin_closed) = oneshot::channel::<()>();
    if on_stdin_close {
        std::thread::spawn(move || {
            // An error ends the input as surely as its close does.
            let _ = std::io::copy(&mut std::io::stdin(), &mut std::io::sink());
            drop(closed);
        });
    }
    Ok(async move {
        tokio::select! {
            _ = interrupt.recv() => {}
            _ = terminate.recv() => {}
            _ = stdin_closed, if on_stdin_close => {}
        }
    })
}

//! The launcher, with a shell script for each node and a thread for its API.

use std::{
    fs,
    io::{BufRead, BufReader, Write},
    net::TcpListener,
    os::unix::fs::PermissionsExt,
    process::Command,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
    thread,
    time::Duration,
};

use reparo_files::config::Config;
use rustix::process::{Pid, Signal, kill_process, test_kill_process};
use tempfile::TempDir;

use crate::devnet::{
    control::{POLL, wait_for},
    *,
};

const DEADLINE: Duration = Duration::from_secs(60);
/// It is called as `node run --config FILE`, and shows that it runs with the file `FILE.up`.
const NODE: &str = r#"#!/bin/sh
if [ -e "$3.broken" ]; then echo "error: the keys are damaged" >&2; exit 1; fi
: > "$3.up"; cat > /dev/null; rm -f "$3.up""#;

struct Bench {
    options: Options,
    done: Arc<AtomicBool>,
    _root: TempDir,
}

impl Bench {
    fn new() -> Self {
        let root = tempfile::tempdir().unwrap();
        let program = root.path().join("node");
        // Written by another process: a child of ours could inherit the open file and make it busy.
        Command::new("sh").args(["-c", r#"printf %s "$0" > "$1""#, NODE]).arg(&program).status().unwrap();
        fs::set_permissions(&program, fs::Permissions::from_mode(0o755)).unwrap();
        let mut options = Options::new(root.path().join("net"), program);
        (options.port, options.stakes) = (Some(0), Some(stakes_from_shares(&[1, 1])));
        let done = Arc::new(AtomicBool::new(false));
        for pool in ["pool1", "pool2"] {
            let (config, done) = (options.folder.join(pool).join("config.toml"), done.clone());
            thread::spawn(move || {
                while !done.load(Ordering::Relaxed) {
                    answer_while_up(&config);
                    thread::sleep(POLL);
                }
            });
        }
        Self { options, done, _root: root }
    }

    fn refusal(&self, change: impl FnOnce(&mut Options)) -> DevnetError {
        let mut options = self.options.clone();
        change(&mut options);
        Launcher::start(&options).err().expect("a refusal")
    }
}

impl Drop for Bench {
    fn drop(&mut self) {
        self.done.store(true, Ordering::Relaxed);
    }
}

fn answer_while_up(config: &std::path::Path) -> Option<()> {
    let is_up = || config.with_added_extension("up").exists();
    let listener = TcpListener::bind(Config::load(config).ok().filter(|_| is_up())?.listen.api).ok()?;
    listener.set_nonblocking(true).unwrap();
    while is_up() {
        let Ok((mut stream, _)) = listener.accept() else {
            thread::sleep(POLL);
            continue;
        };
        BufReader::new(&stream).lines().map_while(Result::ok).find(String::is_empty);
        stream.write_all(b"HTTP/1.1 200 OK\r\ncontent-length: 2\r\n\r\n{}").ok()?;
    }
    None
}

fn pid(folder: &Folder, index: usize) -> Option<Pid> {
    Pid::from_raw(folder.published()?.nodes[index].pid?.try_into().unwrap())
}

#[test]
fn pools_are_restarted_stopped_and_started_until_the_devnet_goes_down() {
    let bench = Bench::new();
    let launcher = Launcher::start(&bench.options).unwrap();
    let folder = Folder::open(&bench.options.folder).unwrap();
    assert!(folder.status().unwrap().nodes.iter().all(|node| node.status.is_some()));
    assert!(matches!(bench.refusal(|_| {}), DevnetError::Running { .. }));
    assert!(matches!(Folder::reset(folder.path()), Err(DevnetError::Running { .. })));

    let first = pid(&folder, 0).unwrap();
    kill_process(first, Signal::KILL).unwrap();
    let second = wait_for(DEADLINE, || pid(&folder, 0).filter(|pid| *pid != first)).unwrap();
    assert!(launcher.notices().next().unwrap().starts_with("pool1 died"));

    folder.stop_pool("pool2").unwrap();
    assert_eq!(pid(&folder, 1), None);
    let broken = folder.config_path(1).with_added_extension("broken");
    fs::write(&broken, "").unwrap();
    let failure = folder.start_pool("pool2").unwrap_err().to_string();
    assert!(failure.starts_with("pool2 does not start: error: the keys are damaged"), "{failure}");
    fs::remove_file(broken).unwrap();
    folder.start_pool(&launcher.summary().nodes[1].pool_id.to_string()).unwrap();
    assert!(matches!(folder.stop_pool("pool3"), Err(DevnetError::UnknownPool(_))));

    assert!(folder.down().unwrap());
    assert!(test_kill_process(second).is_err() && folder.published().is_none());
    assert!(matches!(folder.start_pool("pool1"), Err(DevnetError::NotRunning { .. })));
}

#[test]
fn a_devnet_resumes_refuses_contrary_flags_and_moves_off_a_busy_port() {
    let bench = Bench::new();
    let before = Launcher::start(&bench.options).unwrap().summary().clone();
    let folder = Folder::open(&bench.options.folder).unwrap();
    let flag = |change: fn(&mut Options)| match bench.refusal(change) {
        DevnetError::Contradiction { flag, .. } => flag,
        other => panic!("{other}"),
    };
    assert_eq!(flag(|options| options.profile = Some(Profile::fast())), "--profile");
    assert_eq!(flag(|options| options.stakes = Some(stakes_from_shares(&[2, 1]))), "--stake");
    assert_eq!(flag(|options| options.policy = Some(None)), "--policy");

    let (squatter, config) = (TcpListener::bind("127.0.0.1:0").unwrap(), folder.config_path(1));
    let (busy, old) = (squatter.local_addr().unwrap(), folder.listens().unwrap());
    fs::write(&config, format!("# mine\n{}", fs::read_to_string(&config).unwrap())).unwrap();
    folder.move_ports(&old, &[old[0], reparo_files::config::Listen { n2n: busy, ..old[1] }]).unwrap();
    assert!(matches!(bench.refusal(|options| options.port = None), DevnetError::Port { .. }));

    let launcher = Launcher::start(&bench.options).unwrap();
    let after = launcher.summary();
    assert!(
        launcher.resumed() && (&after.wallets, after.slot_config) == (&before.wallets, before.slot_config)
    );
    assert_ne!(after.nodes[1].n2n, busy.to_string());
    assert_eq!(
        Config::load(&folder.config_path(0)).unwrap().load_peers().unwrap(),
        [after.nodes[1].n2n.clone()]
    );
    assert!(fs::read_to_string(&config).unwrap().starts_with("# mine\n"));
}

#[test]
fn ogmios_and_kupo_get_the_ports_after_the_others() {
    let of = |base| {
        let listens = ports::with_bridges(ports::defaults(2), base);
        listens
            .iter()
            .flat_map(|pool| [pool.ogmios, pool.kupo])
            .map(|at| at.unwrap().port())
            .collect::<Vec<_>>()
    };
    assert_eq!(of(None), [1337, 1442, 1338, 1443]);
    assert_eq!(of(Some(4000)), [4004, 4006, 4005, 4007]);
    assert_eq!(of(Some(65_530)), [65_534, 0, 65_535, 0]);
    assert_eq!(of(Some(0)), [0; 4]);
}

#[test]
fn a_folder_without_ogmios_and_kupo_gains_them_and_a_busy_port_gives_way() {
    let bench = Bench::new();
    let before = Launcher::start(&bench.options).unwrap().summary().clone();
    let (folder, squatter) =
        (Folder::open(&bench.options.folder).unwrap(), TcpListener::bind("127.0.0.1:0").unwrap());
    let (config, busy) = (folder.config_path(0), squatter.local_addr().unwrap());
    let text = fs::read_to_string(&config).unwrap();
    let older = text.lines().filter(|line| !line.starts_with("ogmios") && !line.starts_with("kupo"));
    fs::write(&config, format!("# mine\n{}\n", older.collect::<Vec<_>>().join("\n"))).unwrap();
    let old = folder.listens().unwrap();
    folder.move_ports(&old, &[old[0], reparo_files::config::Listen { kupo: Some(busy), ..old[1] }]).unwrap();
    assert_eq!(folder.describe().unwrap().nodes[0].ogmios, None);

    let after = Launcher::start(&bench.options).unwrap().summary().nodes.clone();
    assert!(after[0].ogmios.is_some() && after[0].kupo.is_some() && after[0].api == before.nodes[0].api);
    assert!(fs::read_to_string(&config).unwrap().starts_with("# mine\n"));
    assert_eq!(after[1].ogmios, before.nodes[1].ogmios);
    assert_ne!(after[1].kupo, Some(format!("http://{busy}")));
}

#[test]
fn a_launch_that_fails_names_the_cause_and_frees_the_folder() {
    let bench = Bench::new();
    let squatter = TcpListener::bind("127.0.0.1:0").unwrap();
    let busy = squatter.local_addr().unwrap();
    let refusal = bench.refusal(|options| options.port = Some(busy.port()));
    assert!(matches!(refusal, DevnetError::Port { address, .. } if address == busy));
    assert!(!bench.options.folder.exists());
    assert!(matches!(bench.refusal(|options| options.port = Some(65_533)), DevnetError::PortRange { .. }));
    assert!(matches!(
        bench.refusal(|options| options.program.push("absent")),
        DevnetError::PoolFailed { .. }
    ));
    Launcher::start(&bench.options).unwrap();
}

#[test]
fn a_long_log_is_set_aside() {
    let home = tempfile::tempdir().unwrap();
    let [log, old] = [layout::LOG, layout::OLD_LOG].map(|name| home.path().join(name));
    fs::write(&log, vec![b'x'; (8 << 20) + 1]).unwrap();
    process::bound_log(home.path()).unwrap();
    assert_eq!([log, old].map(|path| fs::metadata(path).unwrap().len()), [0, (8 << 20) + 1]);
}

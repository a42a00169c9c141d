//! The folders of `devnet init`, each in a network namespace of its own, make one chain.
//!
//! The namespaces are joined by a bridge in one more, so no packet can leave them.

use std::{
    env,
    process::{Command, Stdio},
};

use reparo_tests::process::binary;

use super::*;

/// From the range that RFC 5737 keeps for examples.
const HOSTS: [&str; 3] = ["192.0.2.1", "192.0.2.2", "192.0.2.3"];

/// Removed when dropped, with its links.
struct Namespace(String);

impl Namespace {
    fn add(role: &str) -> Result<Self, String> {
        let name = format!("reparo-{}-{role}", std::process::id());
        ip(&format!("netns add {name}")).map(|()| Self(name))
    }

    fn ip(&self, args: &str) {
        ip(&format!("-n {} {args}", self.0)).unwrap();
    }

    fn plug_into(&self, switch: &Self, port: usize, address: &str) {
        switch.ip(&format!("link add port{port} type veth peer name eth0 netns {}", self.0));
        switch.ip(&format!("link set port{port} master bridge0 up"));
        self.ip(&format!("address add {address}/24 dev eth0"));
        self.ip("link set eth0 up");
        self.ip("link set lo up");
    }

    fn reparo(&self, folder: &Path, args: &str) -> Command {
        let mut command = Command::new("ip");
        command.args(["netns", "exec", &self.0]).arg(binary()).args(args.split(' '));
        command.args(["--config", "config.toml"]).current_dir(folder);
        command
    }
}

impl Drop for Namespace {
    fn drop(&mut self) {
        let _ = ip(&format!("netns delete {}", self.0));
    }
}

fn ip(args: &str) -> Result<(), String> {
    match Command::new("ip").args(args.split(' ')).output() {
        Ok(output) if output.status.success() => Ok(()),
        Ok(output) => Err(format!("`ip {args}`: {}", String::from_utf8_lossy(&output.stderr).trim())),
        Err(cause) => Err(format!("`ip`: {cause}")),
    }
}

/// Its fields drop in this order, so the node ends before its folder and its network go.
struct Host {
    _node: Running,
    folder: TempDir,
    network: Namespace,
}

impl Host {
    fn start(network: Namespace, made: &Path) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let mut copy = Command::new("cp");
        copy.arg("-a").arg(made.join(".")).arg(folder.path());
        Finished::run(copy).success();
        let mut node = network.reparo(folder.path(), "run --stop-on-stdin-close");
        node.stdin(Stdio::piped()).stderr(fs::File::create(folder.path().join("node.log")).unwrap());
        Self { _node: Running::start(node), folder, network }
    }

    /// `None` if the command fails.
    fn ask(&self, args: &str) -> Option<Value> {
        let finished = Finished::run(self.network.reparo(self.folder.path(), &format!("{args} --json")));
        (finished.code == Some(0)).then(|| finished.json())
    }
}

#[test]
fn pools_on_separate_hosts_agree() {
    let switch = match Namespace::add("switch") {
        Ok(switch) => switch,
        Err(cause) if env::var_os("CI").is_some() => panic!("CI must run as root, with iproute2: {cause}"),
        Err(cause) => return println!("skipped, as it needs root and iproute2: {cause}"),
    };
    switch.ip("link add bridge0 up type bridge");
    let networks = [0, 1, 2].map(|index| {
        let network = Namespace::add(&format!("host{index}")).unwrap();
        network.plug_into(&switch, index, HOSTS[index]);
        network
    });

    let home = tempfile::tempdir().unwrap();
    fs::write(home.path().join("short.toml"), SHORT_PROFILE).unwrap();
    run(home.path(), &format!("devnet init --profile short.toml --start-in 5 --hosts {}", HOSTS.join(",")))
        .success();
    let start = |(network, number)| Host::start(network, &home.path().join(format!("devnet/pool{number}")));
    let hosts: Vec<Host> = networks.into_iter().zip(1..).map(start).collect();
    home.close().unwrap();

    for host in &hosts {
        wait_for("both peers", || host.ask("status").filter(|status| status["peers"].as_u64() >= Some(2)));
    }
    let paid = hosts[2].ask("wallet pay pool3-owner 5ada --wallet pool3-owner").expect("the owner can pay");
    let payment = format!("tx status {}", paid["id"].as_str().unwrap());
    for host in &hosts {
        wait_for("the payment", || host.ask(&payment).filter(|tx| tx["status"] == "in_block"));
        wait_for("a block of this pool", || host.ask("pool show")?["chain_counter"].as_u64());
        wait_for("epoch 2", || host.ask("status").filter(|status| status["epoch"].as_u64() >= Some(2)));
    }
    // Each replays its own store.
    wait_for("the same digests", || {
        let epochs = |host: &Host| Some(host.ask("verify")?["epochs"].as_array()?.get(..3)?.to_vec());
        let first = epochs(&hosts[0])?;
        hosts[1..].iter().all(|host| epochs(host).as_ref() == Some(&first)).then_some(())
    });
}

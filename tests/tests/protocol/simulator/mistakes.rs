//! A mistake in a scenario is reported with its line, before anything runs.

use super::{POOLS, simulate};

const PAY: &str = "[[pay]]\nat = 0\nlabel = \"theft\"\nfrom = \"user1\"\nto = \"user2\"\n";

#[test]
fn each_mistake_has_its_line_and_the_nearest_name() {
    // The text starts on line 3, and what follows `PAY` on line 8.
    let cases = [
        ("profil = \"fast\"".to_owned(), "3: unknown key `profil`; did you mean `profile`?"),
        ("profile = \"fsat\"".into(), "3: unknown profile `fsat`; did you mean `fast`?"),
        ("policy = \"strikt\"".into(), "3: unknown policy `strikt`; did you mean `strict`?"),
        (
            "[policy]\nquorum = 0.5\nmax_moved = \"1/4\"".into(),
            "5: unknown key `max_moved`; did you mean `maxMoved`?",
        ),
        ("\npolicy = { quorum = 2 }".into(), "4: the repair policy cannot run: the quorum is 2"),
        (
            "plant = \"lose-lovelance\"".into(),
            "3: unknown value `lose-lovelance`; did you mean `lose-lovelace`?",
        ),
        ("timing = { security_param = 50 }".into(), "at least 10k/f = 1000"),
        ("network = { loss = 2 }".into(), "3: this is a chance from 0 to 0.5"),
        ("relays = [{ name = \"pool1\" }]".into(), "3: the name `pool1` is taken"),
        ("[wallets]\nalice = { pool = \"pool4\" }".into(), "4: unknown pool `pool4`"),
        ("[wallets]\nalice = { funds = \"1,5ada\" }".into(), "4: \"1,5ada\" is not an amount"),
        ("[scripts]\nvault = { plutus = 3, code = \"xy\" }".into(), "4: `code` must be hex"),
        (
            PAY.replace("user2", "fawcet"),
            "7: unknown wallet, script or address `fawcet`; did you mean `faucet`?",
        ),
        (PAY.replace("at = 0", "at = \"0+200\""), "4: an epoch has only 200 slots"),
        (PAY.replace("at = 0", "at = 3"), "4: 3+0 is after the end"),
        (PAY.replace("at = 0", "at = 1.5"), "`1.5`, expected an epoch such as 2"),
        (format!("{PAY}{PAY}"), "10: the name `theft` is taken"),
        (
            format!("{PAY}[[propose]]\nat = 1\nreplace = \"thefd\""),
            "10: unknown label `thefd`; did you mean `theft`?",
        ),
        (format!("[[replay]]\nat = 0\ntx = \"theft\"\n{PAY}"), "5: `theft` has not been sent by then"),
        (
            format!("{PAY}[[propose]]\nat = 1\nto = \"user1\"\nreassign = [\"theft\"]"),
            "11: `theft` is a transaction",
        ),
        (format!("{PAY}[[propose]]\nat = 1"), "9: a proposal needs exactly one of"),
        (format!("{PAY}[expect]\nstatus = {{ theft = \"enacted\" }}"), "9: unknown proposal `theft`"),
        ("timing.active_slots = 0.25".into(), "at least 10k/f = 400"),
        ("[[skew]]\nat = 1\nmillis = -86_400_001".into(), "5: a clock steps by at most"),
        ("[[crash]]\nat = 1\nuntil = 0".into(), "5: `until` is before `at`"),
        ("[[crash]]\nat = 1\nnodes = [\"pool\\u001b1\"]".into(), r"5: unknown node `pool\u{1b}1`"),
    ];
    for (text, message) in cases {
        let finished = simulate(format!("epochs = 2\n{POOLS}\n{text}"), "s.toml --json");
        assert!(
            finished.stdout.is_empty() && finished.stderr.starts_with("error: s.toml:"),
            "{}",
            finished.stderr
        );
        finished.refused(message);
    }
}

#[test]
fn limits_and_usage_are_enforced() {
    simulate(format!("epochs = 5001\n{POOLS}"), "s.toml")
        .refused("s.toml:1: the nodes would run for 1,000,200 slots");
    simulate("epochs = 1\npools = []", "s.toml").refused("s.toml:2: there must be a pool");
    simulate("", "doa").refused("unknown scenario `doa`");
    for args in ["", "dao --random 2", "--random 0", "--random 2 --devnet d"] {
        assert_eq!(simulate("", args).code, Some(2), "{args}");
    }
}

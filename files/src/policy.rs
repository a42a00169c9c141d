//! `reparo-genesis.json`, a network's repair policy. An absent field has its default, and `null` forbids.

use std::path::Path;

use reparo_governance::{Policy, PollRule};
use reparo_primitives::Epoch;
use serde::Deserialize;
use serde_json::json;

use super::{FileError, amount::Amount, fraction::Fraction, text};

const BUILT_IN: [(&str, &str); 3] = [
    ("paper", include_str!("../configs/policies/paper.json")),
    ("strict", include_str!("../configs/policies/strict.json")),
    ("redaction-only", include_str!("../configs/policies/redaction-only.json")),
];

#[derive(Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "camelCase", expecting = "a repair policy")]
struct PolicyFile {
    activation_epoch: Epoch,
    reassign: Option<Rule>,
    redact: Option<Rule>,
    quorum: Fraction,
    min_deposit: Amount,
    max_bounty: Amount,
    max_moved: Fraction,
    hold_bond: Option<Fraction>,
}

#[derive(Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "a threshold and rounds, or null")]
struct Rule {
    threshold: Fraction,
    rounds: u32,
}

impl Default for PolicyFile {
    fn default() -> Self {
        let policy = Policy::default();
        Self {
            activation_epoch: policy.activation_epoch,
            reassign: policy.reassign.map(Rule::from),
            redact: policy.redact.map(Rule::from),
            quorum: Fraction(policy.quorum),
            min_deposit: Amount(policy.min_deposit),
            max_bounty: Amount(policy.max_bounty),
            max_moved: Fraction(policy.max_moved),
            hold_bond: policy.hold_bond.map(Fraction),
        }
    }
}

impl From<PollRule> for Rule {
    fn from(rule: PollRule) -> Self {
        Self { threshold: Fraction(rule.threshold), rounds: rule.rounds }
    }
}

impl Default for Rule {
    fn default() -> Self {
        PollRule::default().into()
    }
}

/// Parses decoded text; whether the values suit a chain is checked with its genesis. `path` is for errors.
pub fn parse(path: &Path, json: &str) -> Result<Policy, FileError> {
    let file: PolicyFile = text::parse_json(path, json)?;
    // Serde would take a list as the fields in order, and an empty one as every default.
    if let Some(offset) = json.find('[') {
        let error =
            FileError::new(path, "a policy holds no lists; use named fields, or null to forbid a kind");
        return Err(error.at_line(text::line_at(json.as_bytes(), offset)));
    }
    let rule = |rule: Rule| PollRule { threshold: rule.threshold.0, rounds: rule.rounds };
    Ok(Policy {
        activation_epoch: file.activation_epoch,
        reassign: file.reassign.map(rule),
        redact: file.redact.map(rule),
        quorum: file.quorum.0,
        min_deposit: file.min_deposit.0,
        max_bounty: file.max_bounty.0,
        max_moved: file.max_moved.0,
        hold_bond: file.hold_bond.map(|bond| bond.0),
    })
}

pub fn load(path: &Path) -> Result<Policy, FileError> {
    parse(path, &text::read(path)?)
}

/// A built-in policy by its name, or else a file by its path.
pub fn named(name: &str) -> Result<Policy, FileError> {
    let (path, json) = text::built_in_or_file("policy", name, &BUILT_IN)?;
    parse(path, &json)
}

/// With every field spelt out, so that the file means the same whatever the defaults become.
pub fn to_json(policy: &Policy) -> String {
    let rule = |rule: PollRule| json!({ "threshold": rule.threshold, "rounds": rule.rounds });
    text::to_json(&json!({
        "activationEpoch": policy.activation_epoch,
        "reassign": policy.reassign.map(rule),
        "redact": policy.redact.map(rule),
        "quorum": policy.quorum,
        "minDeposit": policy.min_deposit.0,
        "maxBounty": policy.max_bounty.0,
        "maxMoved": policy.max_moved,
        "holdBond": policy.hold_bond,
    }))
}

#[cfg(test)]
mod tests {
    use reparo_primitives::Lovelace;

    use super::*;

    fn read(json: &str) -> Result<Policy, String> {
        parse(Path::new("p"), json).map_err(|error| error.to_string())
    }

    #[test]
    fn absent_is_the_default_and_null_forbids() {
        assert_eq!(read("{}"), Ok(Policy::default()));
        let expected = Policy {
            reassign: None,
            redact: Some(PollRule { rounds: 3, ..PollRule::default() }),
            min_deposit: Lovelace::ada(5),
            hold_bond: None,
            ..Policy::default()
        };
        let json = r#"{"reassign": null, "redact": {"rounds": 3}, "minDeposit": "5ada", "holdBond": null, "quorum": 0.8}"#;
        assert_eq!(read(json), Ok(expected));
        assert_eq!(
            read("{\n\"min_deposit\": 1}").unwrap_err(),
            "p:2: unknown key `min_deposit`; did you mean `minDeposit`?"
        );
        assert!(read(r#"{"reassign": []}"#).unwrap_err().starts_with("p:1: a policy holds no lists"));
        assert!(read("{\n\n\"quorum\": null}").unwrap_err().starts_with("p:3: expected a fraction"));
    }

    #[test]
    fn the_built_in_policies_are_what_they_claim() {
        for (name, json) in BUILT_IN {
            assert_eq!(to_json(&named(name).unwrap()), json);
        }
        let strict = Some(PollRule { threshold: "2/3".parse().unwrap(), rounds: 2 });
        assert_eq!(named("paper"), Ok(Policy::default()));
        assert_eq!(named("strict"), Ok(Policy { reassign: strict, redact: strict, ..Policy::default() }));
        assert_eq!(named("redaction-only").unwrap().reassign, None);
        assert!(named("strikt").unwrap_err().problem.ends_with("did you mean `strict`?"));
    }
}

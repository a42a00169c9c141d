//! `reparo-genesis.json`, a network's repair policy or a list of them. An absent field has its default, and `null` forbids.

use std::path::Path;

use reparo_governance::{Edition, Policy, PolicyVersion, PollRule, Schedule};
use reparo_primitives::Epoch;
use serde::{Deserialize, Deserializer, de};
use serde_json::{Value, json};

use super::{FileError, amount::Amount, fraction::Fraction, text};

const BUILT_IN: [(&str, &str); 4] = [
    ("recovery", include_str!("../configs/policies/recovery.json")),
    ("paper", include_str!("../configs/policies/paper.json")),
    ("strict", include_str!("../configs/policies/strict.json")),
    ("redaction-only", include_str!("../configs/policies/redaction-only.json")),
];

#[derive(Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "camelCase", expecting = "a repair policy")]
struct PolicyFile {
    #[serde(deserialize_with = "version")]
    version: PolicyVersion,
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
            version: PolicyVersion::V1,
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

fn version<'de, D: Deserializer<'de>>(deserializer: D) -> Result<PolicyVersion, D::Error> {
    let number = u64::deserialize(deserializer)?;
    PolicyVersion::from_number(number).ok_or_else(|| {
        de::Error::custom(format!("this build knows policy versions 1 and 2, and not {number}"))
    })
}

impl PolicyFile {
    fn into_parts(self) -> (PolicyVersion, Policy) {
        let rule = |rule: Rule| PollRule { threshold: rule.threshold.0, rounds: rule.rounds };
        let policy = Policy {
            activation_epoch: self.activation_epoch,
            reassign: self.reassign.map(rule),
            redact: self.redact.map(rule),
            quorum: self.quorum.0,
            min_deposit: self.min_deposit.0,
            max_bounty: self.max_bounty.0,
            max_moved: self.max_moved.0,
            hold_bond: self.hold_bond.map(|bond| bond.0),
        };
        (self.version, policy)
    }
}

/// Parses decoded text; whether the values suit a chain is checked with its genesis. `path` is for errors.
pub fn parse(path: &Path, json: &str) -> Result<Schedule, FileError> {
    let is_list = json.trim_start().starts_with('[');
    let files: Vec<PolicyFile> = match is_list {
        true => text::parse_json(path, json)?,
        false => vec![text::parse_json(path, json)?],
    };
    // Serde would take a list as the fields in order, and an empty one as every default.
    if let Some((offset, _)) = json.match_indices('[').nth(is_list.into()) {
        let error =
            FileError::new(path, "a policy holds no lists; use named fields, or null to forbid a kind");
        return Err(error.at_line(text::line_at(json.as_bytes(), offset)));
    }
    in_order(path, files.into_iter().map(PolicyFile::into_parts))
}

fn in_order(
    path: &Path,
    mut policies: impl Iterator<Item = (PolicyVersion, Policy)>,
) -> Result<Schedule, FileError> {
    let (version, policy) =
        policies.next().ok_or_else(|| FileError::new(path, "the list holds no policy"))?;
    policies
        .try_fold(Schedule::of(version, policy), |schedule, (version, policy)| schedule.then(version, policy))
        .map_err(|cause| FileError::new(path, cause.to_string()))
}

pub fn load(path: &Path) -> Result<Schedule, FileError> {
    parse(path, &text::read(path)?)
}

/// The file at `path`, in the place of the genesis folder's `own`. If it starts at version 2, the folder's
/// policies stay in force until it activates; if at version 1, they never apply.
pub fn adopt(
    path: &Path,
    own: impl FnOnce() -> Result<Option<Schedule>, FileError>,
) -> Result<Schedule, FileError> {
    let adopted = load(path)?;
    let Edition { version, policy, .. } = adopted.first();
    let own = if *version == PolicyVersion::V1 { None } else { own()? };
    let earlier = own.iter().flat_map(Schedule::editions);
    let editions =
        earlier.filter(|old| old.policy.activation_epoch < policy.activation_epoch).chain(adopted.editions());
    in_order(path, editions.map(|edition| (edition.version, edition.policy.clone())))
}

/// A built-in policy by its name, or else a file by its path.
pub fn named(name: &str) -> Result<Schedule, FileError> {
    let (path, json) = text::built_in_or_file("policy", name, &BUILT_IN)?;
    parse(path, &json)
}

/// With every field spelt out, so that the file means the same whatever the defaults become.
pub fn to_json(schedule: &Schedule) -> String {
    match schedule.editions().map(spell_out).collect::<Vec<_>>().as_slice() {
        [only] => text::to_json(only),
        all => text::to_json(&all),
    }
}

/// Version 1 goes unsaid, as a build that knows no other would refuse the key.
fn spell_out(Edition { version, policy, .. }: &Edition) -> Value {
    let rule = |rule: PollRule| json!({ "threshold": rule.threshold, "rounds": rule.rounds });
    let mut fields = json!({
        "version": version.number(),
        "activationEpoch": policy.activation_epoch,
        "reassign": policy.reassign.map(rule),
        "redact": policy.redact.map(rule),
        "quorum": policy.quorum,
        "minDeposit": policy.min_deposit.0,
        "maxBounty": policy.max_bounty.0,
        "maxMoved": policy.max_moved,
        "holdBond": policy.hold_bond,
    });
    if let (PolicyVersion::V1, Some(fields)) = (version, fields.as_object_mut()) {
        fields.shift_remove("version");
    }
    fields
}

#[cfg(test)]
mod tests {
    use reparo_primitives::Lovelace;

    use super::*;

    fn read(json: &str) -> Result<Schedule, String> {
        parse(Path::new("p"), json).map_err(|error| error.to_string())
    }

    #[test]
    fn absent_is_the_default_and_null_forbids() {
        assert_eq!(read("{}"), Ok(Policy::default().into()));
        let expected = Policy {
            reassign: None,
            redact: Some(PollRule { rounds: 3, ..PollRule::default() }),
            min_deposit: Lovelace::ada(5),
            hold_bond: None,
            ..Policy::default()
        };
        let json = r#"{"reassign": null, "redact": {"rounds": 3}, "minDeposit": "5ada", "holdBond": null, "quorum": 0.8}"#;
        assert_eq!(read(json), Ok(expected.into()));
        assert_eq!(
            read("{\n\"min_deposit\": 1}").unwrap_err(),
            "p:2: unknown key `min_deposit`; did you mean `minDeposit`?"
        );
        assert!(read(r#"{"reassign": []}"#).unwrap_err().starts_with("p:1: a policy holds no lists"));
        assert!(read("{\n\n\"quorum\": null}").unwrap_err().starts_with("p:3: expected a fraction"));
    }

    #[test]
    fn a_list_is_a_schedule() {
        let schedule = read(r#"[{}, {"version": 2, "activationEpoch": 5}]"#).unwrap();
        let later = Policy { activation_epoch: Epoch(5), ..Policy::default() };
        assert_eq!(Ok(&schedule), Schedule::from(Policy::default()).then(PolicyVersion::V2, later).as_ref());
        assert_eq!(read(&to_json(&schedule)), Ok(schedule));
        for (json, cause) in [
            ("[]", "holds no policy"),
            ("[[]]", "holds no lists"),
            ("[{}, {}]", "later activationEpoch"),
            (r#"[{"version": 2}, {"activationEpoch": 1}]"#, "cannot go back"),
            (r#"{"version": 3}"#, "versions 1 and 2, and not 3"),
        ] {
            assert!(read(json).unwrap_err().contains(cause), "{json}");
        }
    }

    #[test]
    fn only_a_version_2_file_keeps_the_policies_before_it() {
        let folder = tempfile::tempdir().unwrap();
        let activations = |json: &str| {
            let path = folder.path().join("adopted.json");
            std::fs::write(&path, json).unwrap();
            let adopted = adopt(&path, || Ok(Some(Policy::default().into()))).unwrap();
            adopted.editions().map(|edition| edition.policy.activation_epoch.0).collect::<Vec<_>>()
        };
        assert_eq!(activations(r#"{"version": 2, "activationEpoch": 12}"#), [0, 12]);
        assert_eq!(activations(r#"{"version": 2}"#), [0]);
        assert_eq!(activations(r#"{"activationEpoch": 12}"#), [12]);
    }

    #[test]
    fn the_built_in_policies_are_what_they_claim() {
        for (name, json) in BUILT_IN {
            assert_eq!(to_json(&named(name).unwrap()), json);
        }
        let strict = Some(PollRule { threshold: "2/3".parse().unwrap(), rounds: 2 });
        assert_eq!(named("paper"), Ok(Policy::default().into()));
        assert_eq!(named("recovery"), Ok(Schedule::recovery()));
        assert_eq!(
            named("strict"),
            Ok(Policy { reassign: strict, redact: strict, ..Policy::default() }.into())
        );
        assert_eq!(named("redaction-only").unwrap().first().policy.reassign, None);
        assert!(named("strikt").unwrap_err().problem.ends_with("did you mean `strict`?"));
    }
}

//! Every released route, file key and JSON field, by following `tour.txt` through a live devnet.

use std::{collections::BTreeSet, fs};

use reparo_tests::process::{Finished, Running, reparo};
use serde_json::Value;
use tempfile::TempDir;

use super::{Offers, assert_kept, fixture, resume};

#[test]
fn no_route_key_or_field_is_gone() {
    let mut tour = Tour { devnet: None, home: TempDir::new().unwrap(), names: Vec::new() };
    let (mut offers, mut failed) = (Offers::new(), Vec::new());
    let steps = fs::read_to_string(fixture("tour.txt")).unwrap();
    for line in steps.lines().filter(|line| !line.is_empty() && !line.starts_with('#')) {
        let (step, captures) = line.split_once(" => ").unwrap_or((line, ""));
        let (must_fail, action) = step.strip_prefix("! ").map_or((false, step), |action| (true, action));
        let Answer { outcome, succeeded, text } = tour.take(&tour.fill(action));
        if succeeded == must_fail {
            failed.push(format!("{step}: {outcome}\n{text:.500}"));
            assert!(captures.is_empty(), "{}", failed.join("\n"));
        }

        let offered = offers.entry(step.to_owned()).or_default();
        offered.insert(outcome);
        let json: Value = serde_json::from_str(&text).unwrap_or_default();
        match step {
            "GET /metrics" => offered.extend(metrics(&text)),
            // It describes fields that the other steps see for themselves.
            "GET /reparo/v1/openapi.json" => assert!(json["paths"].is_object()),
            _ => fields("$", &json, offered),
        }
        for (name, pointer) in captures.split_whitespace().map(|capture| capture.split_once('=').unwrap()) {
            let value = json.pointer(pointer).unwrap_or_else(|| panic!("{step} has no {pointer}: {text}"));
            tour.names.push((format!("{{{name}}}"), value.to_string().replace('"', "")));
        }
    }
    assert!(failed.is_empty(), "{}", failed.join("\n"));
    assert_kept("answers.json", &offers);
}

struct Tour {
    /// With its first pool's URL. It is first, so that it stops before its folder goes.
    devnet: Option<(Running, String)>,
    home: TempDir,
    names: Vec<(String, String)>,
}

struct Answer {
    outcome: String,
    succeeded: bool,
    text: String,
}

impl Tour {
    fn fill(&self, text: &str) -> String {
        self.names.iter().fold(text.to_owned(), |text, (name, value)| text.replace(name, value))
    }

    fn take(&mut self, step: &str) -> Answer {
        let home = self.home.path();
        let done = |text| Answer { outcome: "done".into(), succeeded: true, text };
        let (verb, rest) = step.split_once(' ').unwrap_or((step, ""));
        let (first, others) = rest.split_once(' ').unwrap_or((rest, ""));
        match verb {
            "reparo" => {
                let Finished { code, stdout, stderr } = Finished::run(reparo(home, rest.split(' ')));
                let text = if stdout.is_empty() { stderr } else { stdout };
                Answer { outcome: format!("exit {}", code.unwrap()), succeeded: code == Some(0), text }
            }
            "read" => done(fs::read_to_string(home.join(first)).unwrap()),
            "copy" => {
                let text = fs::read_to_string(fixture("files").join(first)).unwrap();
                fs::write(home.join(others), self.fill(&text)).unwrap();
                done(String::new())
            }
            "up" => {
                self.devnet = Some(resume(&home.join("devnet"), &[]));
                done(String::new())
            }
            method => self.request(method, first, others),
        }
    }

    fn request(&self, method: &str, path: &str, body: &str) -> Answer {
        let token = fs::read_to_string(self.home.path().join("devnet/pool1/data/operator.token")).unwrap();
        let request = ureq::http::Request::builder()
            .method(method)
            .uri(format!("{}{path}", self.devnet.as_ref().unwrap().1))
            .header("authorization", format!("Bearer {}", token.trim()))
            .header(
                "content-type",
                if body.starts_with('{') { "application/json" } else { "application/cbor" },
            );
        let agent = ureq::Agent::config_builder().proxy(None).http_status_as_error(false).build().new_agent();
        let mut response = agent.run(request.body(body).unwrap()).unwrap();
        let (status, text) = (response.status(), response.body_mut().read_to_string().unwrap());
        Answer { outcome: format!("status {}", status.as_u16()), succeeded: status.is_success(), text }
    }
}

/// Each path in `value`, and its type where it is not null. Keys that are data, such as ids, become `*`.
fn fields(path: &str, value: &Value, found: &mut BTreeSet<String>) {
    let kind = match value {
        Value::Null => "",
        Value::Bool(_) => " boolean",
        Value::Number(_) => " number",
        Value::String(_) => " string",
        Value::Array(items) => {
            items.iter().for_each(|item| fields(&format!("{path}[]"), item, found));
            " array"
        }
        Value::Object(entries) => {
            for (key, entry) in entries {
                let is_data = key.len() >= 56 || key.starts_with(|first: char| first.is_ascii_digit());
                fields(&format!("{path}.{}", if is_data { "*" } else { key }), entry, found);
            }
            " object"
        }
    };
    found.extend([path.to_owned(), format!("{path}{kind}")]);
}

fn metrics(text: &str) -> impl Iterator<Item = String> {
    text.lines().filter_map(|line| line.strip_prefix("# TYPE ")).map(str::to_owned)
}

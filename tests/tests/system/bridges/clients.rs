//! Plain clients, which note what they are told.

use std::{
    net::{SocketAddr, TcpStream},
    time::Duration,
};

use reparo_tests::answers::note;
use serde_json::{Value, json};
use tungstenite::{WebSocket, client::IntoClientRequest};

pub const PATIENCE: Duration = Duration::from_secs(240);

pub fn request(method: &str, params: Value, id: Value) -> String {
    json!({ "jsonrpc": "2.0", "method": method, "params": params, "id": id }).to_string()
}

pub struct Http {
    server: &'static str,
    pub address: SocketAddr,
    agent: ureq::Agent,
}

impl Http {
    pub fn new(server: &'static str, address: SocketAddr) -> Self {
        let config = ureq::Agent::config_builder().proxy(None).http_status_as_error(false);
        Self { server, address, agent: config.timeout_global(Some(PATIENCE)).build().into() }
    }

    /// A body that is not JSON comes as a string.
    pub fn ask(
        &self,
        method: &str,
        path: &str,
        headers: &[(&str, &str)],
        body: &str,
    ) -> ureq::http::Response<Value> {
        let request =
            ureq::http::Request::builder().method(method).uri(format!("http://{}{path}", self.address));
        let request = headers.iter().fold(request, |request, (name, value)| request.header(*name, *value));
        let (head, mut body) = self.agent.run(request.body(body).unwrap()).unwrap().into_parts();
        let body = body.read_to_string().unwrap();
        let kind = head.headers.get("content-type").map(|kind| kind.to_str().unwrap());
        if kind.is_some_and(|kind| kind.contains("json") || self.server == "kupo") {
            let status = head.status.as_u16();
            note(
                json!({ "server": self.server, "method": method, "path": path, "status": status, "type": kind, "body": body }),
            );
        }
        ureq::http::Response::from_parts(head, serde_json::from_str(&body).unwrap_or(body.into()))
    }

    #[track_caller]
    pub fn get(&self, path: &str) -> Value {
        let answer = self.ask("GET", path, &[], "");
        assert_eq!(answer.status(), 200, "{path}: {}", answer.body());
        answer.into_body()
    }

    /// The whole reply of Ogmios.
    #[track_caller]
    pub fn call(&self, method: &str, params: Value) -> Value {
        let answer = self.ask("POST", "/", &[], &request(method, params, Value::Null));
        assert_eq!(answer.status(), if answer.body()["error"].is_null() { 200 } else { 400 });
        answer.into_body()
    }
}

pub struct Ogmios(pub WebSocket<TcpStream>);

impl Ogmios {
    /// The error is the refusal's text.
    pub fn connect(address: SocketAddr, origin: Option<&str>) -> Result<Self, String> {
        let stream = TcpStream::connect(address).unwrap();
        stream.set_read_timeout(Some(PATIENCE)).and(stream.set_nodelay(true)).unwrap();
        let mut request = format!("ws://{address}").into_client_request().unwrap();
        origin
            .into_iter()
            .for_each(|origin| _ = request.headers_mut().insert("origin", origin.parse().unwrap()));
        tungstenite::client(request, stream)
            .map(|(socket, _)| Self(socket))
            .map_err(|cause| cause.to_string())
    }

    pub fn send(&mut self, text: String) {
        self.0.send(text.into()).unwrap();
    }

    pub fn receive(&mut self) -> Value {
        let body = self.0.read().unwrap().into_text().unwrap();
        note(json!({ "server": "ogmios", "body": body.as_str() }));
        serde_json::from_str(&body).unwrap()
    }

    /// The whole reply.
    #[track_caller]
    pub fn call(&mut self, method: &str, params: Value) -> Value {
        let id = json!({ "requestId": method });
        self.send(request(method, params, id.clone()));
        let reply = self.receive();
        assert_eq!((&reply["id"], &reply["method"]), (&id, &json!(method)));
        reply
    }

    #[track_caller]
    pub fn result(&mut self, method: &str, params: Value) -> Value {
        let mut reply = self.call(method, params);
        assert!(reply["error"].is_null(), "{reply}");
        reply["result"].take()
    }

    #[track_caller]
    pub fn state(&mut self, query: &str, params: Value) -> Value {
        self.result(&format!("queryLedgerState/{query}"), params)
    }
}

pub fn ada(lovelace: u64) -> Value {
    json!({ "ada": { "lovelace": lovelace } })
}

pub fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap_or_else(|| panic!("{value} is not a list"))
}

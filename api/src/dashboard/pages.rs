//! The files that the binary embeds. The browser may load these and ask this node, and nothing else.

use axum::{
    Router,
    http::header::{self, HeaderName},
    response::IntoResponse,
    routing::get,
};
use reparo_query::Node;

/// Trusted types with no policy make the browser refuse to parse any string as markup.
const CONTENT_SECURITY_POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; \
    connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; \
    require-trusted-types-for 'script'; trusted-types 'none'";

macro_rules! assets {
    ($($name:literal),* $(,)?) => { [$((concat!("/assets/", $name), include_str!(concat!("assets/", $name)))),*] };
}

const ASSETS: &[(&str, &str)] = &assets![
    "icon.svg",
    "api.js",
    "bech32.js",
    "dom.js",
    "format.js",
    "main.js",
    "operator.js",
    "state.js",
    "explorer/address.js",
    "explorer/asset.js",
    "explorer/block.js",
    "explorer/deeds.js",
    "explorer/epoch.js",
    "explorer/listing.js",
    "explorer/mempool.js",
    "explorer/mentions.js",
    "explorer/pool.js",
    "explorer/script.js",
    "explorer/search.js",
    "explorer/transaction.js",
    "styles/actions.css",
    "styles/base.css",
    "styles/briefing.css",
    "styles/epoch.css",
    "styles/explorer.css",
    "styles/history.css",
    "styles/parts.css",
    "styles/poll.css",
    "styles/proposal.css",
    "views/actions.js",
    "views/briefing.js",
    "views/cascade.js",
    "views/effect.js",
    "views/epoch.js",
    "views/events.js",
    "views/frame.js",
    "views/graph.js",
    "views/history.js",
    "views/metadata.js",
    "views/overview.js",
    "views/parts.js",
    "views/poll.js",
    "views/proposal.js",
    "views/recovery.js",
];

pub fn routes() -> Router<Node> {
    let index = Router::new().route("/", get(async || file("index.html", include_str!("assets/index.html"))));
    ASSETS.iter().fold(index, |routes, &(path, text)| routes.route(path, get(async move || file(path, text))))
}

pub async fn openapi() -> impl IntoResponse {
    file("openapi.json", include_str!("openapi.json"))
}

fn file(name: &str, text: &'static str) -> ([(HeaderName, &'static str); 6], &'static str) {
    let kind = match name.rsplit('.').next() {
        Some("html") => "text/html; charset=utf-8",
        Some("css") => "text/css; charset=utf-8",
        Some("js") => "text/javascript; charset=utf-8",
        Some("svg") => "image/svg+xml",
        _ => "application/json",
    };
    let headers = [
        (header::CONTENT_TYPE, kind),
        (header::CONTENT_SECURITY_POLICY, CONTENT_SECURITY_POLICY),
        (header::X_FRAME_OPTIONS, "DENY"),
        (header::REFERRER_POLICY, "no-referrer"),
        (HeaderName::from_static("cross-origin-resource-policy"), "same-origin"),
        // A new binary may come to listen on the same port.
        (header::CACHE_CONTROL, "no-cache"),
    ];
    (headers, text)
}

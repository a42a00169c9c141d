//! What handlers share: the operator's proof, and a way to read the chain.

use axum::{
    Json,
    extract::FromRequestParts,
    http::{StatusCode, header::AUTHORIZATION, request::Parts},
};
use reparo_files::config::TOKEN_FILE;
use reparo_query::Node;
use reparo_store::View;

use super::{ApiError, ApiResult};

/// The request carries the operator's token. A browser never adds that header by itself, so no other site can.
pub struct Operator;

impl FromRequestParts<Node> for Operator {
    type Rejection = ApiError;

    async fn from_request_parts(parts: &mut Parts, node: &Node) -> Result<Self, ApiError> {
        let header = parts.headers.get(AUTHORIZATION).and_then(|value| value.to_str().ok());
        let bearer = header
            .and_then(|value| value.split_once(' '))
            .filter(|(scheme, _)| scheme.eq_ignore_ascii_case("bearer"));
        bearer.filter(|(_, token)| node.is_operator(token)).map(|_| Self).ok_or_else(|| {
            let remedy = format!(
                "send `Authorization: Bearer` with the contents of {} in the node's data folder",
                TOKEN_FILE
            );
            ApiError::new(
                StatusCode::UNAUTHORIZED,
                format!("the operator's token is missing or wrong; {remedy}"),
            )
        })
    }
}

/// Answers from one view of the chain, on a thread that may wait for the disk.
pub async fn query<T: Send + 'static>(
    node: &Node,
    read: impl FnOnce(&Node, &View) -> Result<T, ApiError> + Send + 'static,
) -> ApiResult<T> {
    node.read(read).await.map(Json)
}

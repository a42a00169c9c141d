//! Every error, on every route, in the shape that Blockfrost's clients expect.

use std::fmt::Display;

use axum::{
    Json,
    http::StatusCode,
    response::{IntoResponse, Response},
};
use reparo_chain::storage::StoreError;
use reparo_engine::Rejection;
use reparo_query::{Error, Stopped, SubmitError};
use serde_json::json;

pub type ApiResult<T> = Result<Json<T>, ApiError>;

#[derive(Debug)]
pub struct ApiError {
    status: StatusCode,
    message: String,
}

impl ApiError {
    pub fn new(status: StatusCode, message: impl Display) -> Self {
        Self { status, message: message.to_string() }
    }

    pub fn bad_request(message: impl Display) -> Self {
        Self::new(StatusCode::BAD_REQUEST, message)
    }

    pub fn not_found(message: impl Display) -> Self {
        Self::new(StatusCode::NOT_FOUND, message)
    }

    /// Our fault, so the operator hears of it too.
    pub fn internal(cause: impl Display) -> Self {
        tracing::error!(%cause, "a request failed");
        Self::new(StatusCode::INTERNAL_SERVER_ERROR, cause)
    }
}

impl IntoResponse for ApiError {
    fn into_response(self) -> Response {
        let (code, error) = (self.status.as_u16(), self.status.canonical_reason().unwrap_or("Error"));
        (self.status, Json(json!({ "status_code": code, "error": error, "message": self.message })))
            .into_response()
    }
}

impl From<StoreError> for ApiError {
    fn from(cause: StoreError) -> Self {
        Self::internal(cause)
    }
}

impl From<Stopped> for ApiError {
    fn from(cause: Stopped) -> Self {
        Self::new(StatusCode::SERVICE_UNAVAILABLE, cause)
    }
}

impl From<SubmitError> for ApiError {
    fn from(cause: SubmitError) -> Self {
        let status = match cause {
            SubmitError::Rejected(Rejection::Full { .. }) => StatusCode::TOO_EARLY,
            SubmitError::Rejected(Rejection::Unavailable(_)) | SubmitError::Stopped(_) => {
                StatusCode::SERVICE_UNAVAILABLE
            }
            _ => StatusCode::BAD_REQUEST,
        };
        Self::new(status, cause)
    }
}

impl From<Error> for ApiError {
    fn from(cause: Error) -> Self {
        match cause {
            Error::Unknown(_) => Self::not_found(cause),
            Error::Refused(_) => Self::bad_request(cause),
            Error::Conflict(_) => Self::new(StatusCode::CONFLICT, cause),
            Error::Unavailable(_) => Self::new(StatusCode::SERVICE_UNAVAILABLE, cause),
            Error::TooOften(_) => Self::new(StatusCode::TOO_MANY_REQUESTS, cause),
            Error::Internal(_) => Self::internal(cause),
            Error::Submit(cause) => cause.into(),
        }
    }
}

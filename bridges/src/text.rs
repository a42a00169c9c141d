//! An answer's text. A list of any length is written as the client reads it, so it takes little memory.

use std::{io, time::Duration};

use axum::body::Body;
use reparo_query::Error;
use serde_json::Value as Json;
use tokio::{runtime::Handle, sync::mpsc};

/// How long a client may leave an answer unread.
pub const READ_PATIENCE: Duration = Duration::from_secs(30);
const PIECE_BYTES: usize = 32 << 10;

struct Piece {
    text: String,
    is_last: bool,
}

pub struct Text {
    first: Option<String>,
    rest: Option<mpsc::Receiver<Result<Piece, Error>>>,
}

/// Takes the items of a list.
pub struct List {
    text: String,
    is_empty: bool,
    pieces: mpsc::Sender<Result<Piece, Error>>,
    runtime: Handle,
}

impl From<String> for Text {
    fn from(whole: String) -> Self {
        Self { first: Some(whole), rest: None }
    }
}

impl Text {
    /// A JSON array between `before` and `after`. An error within its first piece is returned here.
    ///
    /// `fill` gets a thread of its own, since on a shared one a slow reader would keep others waiting.
    pub async fn list(
        before: String,
        after: &'static str,
        fill: impl FnOnce(&mut List) -> Result<(), Error> + Send + 'static,
    ) -> Result<Self, Error> {
        let (pieces, mut rest) = mpsc::channel(1);
        let mut list = List { text: before + "[", is_empty: true, pieces, runtime: Handle::current() };
        let write = move || {
            let last =
                fill(&mut list).map(|()| Piece { text: format!("{}]{after}", list.text), is_last: true });
            let _ = list.send(last);
        };
        std::thread::Builder::new().spawn(write).map_err(|cause| Error::Unavailable(cause.to_string()))?;
        let Piece { text, is_last } = rest.recv().await.unwrap_or_else(|| Err(cut_short()))?;
        Ok(Self { first: Some(text), rest: (!is_last).then_some(rest) })
    }

    /// Whether every piece has been taken.
    pub fn is_done(&self) -> bool {
        self.first.is_none() && self.rest.is_none()
    }

    /// After an error the connection must end, or the client would take a part for the whole.
    pub async fn next(&mut self) -> Option<io::Result<String>> {
        if let Some(first) = self.first.take() {
            return Some(Ok(first));
        }
        let piece = self.rest.as_mut()?.recv().await.unwrap_or_else(|| Err(cut_short()));
        if !piece.as_ref().is_ok_and(|piece| !piece.is_last) {
            self.rest = None;
        }
        Some(piece.map(|piece| piece.text).map_err(|cause| io::Error::other(cause.to_string())))
    }

    pub fn into_body(self) -> Body {
        match self {
            Self { first: Some(whole), rest: None } => whole.into(),
            text => Body::from_stream(futures_util::stream::unfold(text, async |mut text| {
                Some((text.next().await?, text))
            })),
        }
    }
}

impl List {
    /// `None` is a candidate that was passed over: even a search that finds nothing ends when its client leaves.
    pub fn push(&mut self, item: Option<Json>) -> Result<(), Error> {
        if self.pieces.is_closed() {
            return Err(cut_short());
        }
        let Some(item) = item else { return Ok(()) };
        if !std::mem::take(&mut self.is_empty) {
            self.text.push(',');
        }
        self.text += &serde_json::to_string(&item).map_err(Error::internal)?;
        if self.text.len() >= PIECE_BYTES {
            let text = std::mem::take(&mut self.text);
            self.send(Ok(Piece { text, is_last: false }))?;
        }
        Ok(())
    }

    fn send(&self, piece: Result<Piece, Error>) -> Result<(), Error> {
        if piece.is_err() {
            // A reader that is behind learns of it when the channel closes.
            return self.pieces.try_send(piece).map_err(|_| cut_short());
        }
        self.runtime.block_on(self.pieces.send_timeout(piece, READ_PATIENCE)).map_err(|_| cut_short())
    }
}

fn cut_short() -> Error {
    Error::Unavailable("the answer was cut short".into())
}

//! One GET request, with the view of the chain that answers it.

use std::collections::BTreeMap;

use reparo_ledger::{Credential, LedgerState, RewardAddress};
use reparo_primitives::Slot;
use reparo_query::{
    Node, block_of,
    explorer::{Deed, Labels},
};
use reparo_store::{
    Source, View, Walk,
    index::{Position, explorer::HISTORY, topic::Topic},
};
use serde_json::{Value as Json, json};

use super::{page::Page, path};
use crate::ApiError;

pub type Answer = Result<Json, ApiError>;

pub struct Ask<'a> {
    pub node: &'a Node,
    pub view: &'a View,
    pub labels: &'a Labels,
    /// Those of the path that the route leaves open.
    pub parts: Vec<String>,
    pub options: BTreeMap<String, String>,
}

impl Ask<'_> {
    pub fn ledger(&self) -> &LedgerState {
        self.view.state().ledger()
    }

    pub fn option(&self, name: &str) -> Option<&str> {
        self.options.get(name).map(String::as_str)
    }

    pub fn page(&self) -> Result<Page, ApiError> {
        Page::read(self.option("page"), self.option("count"), self.option("order"))
    }

    /// The page's order, within `from` and `to`. Both ends count, and each is `height` or `height:index`.
    pub fn span(&self) -> Result<Walk, ApiError> {
        let bound = |name| -> Result<_, ApiError> {
            let Some(text) = self.option(name).filter(|text| !text.is_empty()) else { return Ok(None) };
            let (height, index) = text.split_once(':').unwrap_or((text, ""));
            let index = (!index.is_empty()).then(|| path::parse::<u64>("index", index)).transpose()?;
            Ok(Some((path::parse::<u64>("height", height)?, index)))
        };
        let from = bound("from")?.map_or((0, 0), |(height, index)| (height, index.unwrap_or(0)));
        let to =
            bound("to")?.map_or((u64::MAX, u64::MAX), |(height, index)| (height, index.unwrap_or(u64::MAX)));
        if from > to {
            return Err(ApiError::bad_request("`from` lies after `to`"));
        }
        let at = |(height, index)| self.view.position_in_block(height, index);
        // Genesis counts as height 0.
        let from = if from == (0, 0) { Position::FIRST } else { at(from)? };
        Ok(Walk { from, to: at(to)?, ..self.page()?.walk() })
    }

    /// A row for each of the page's items. `items` are in the order asked for.
    pub fn list<T, E: Into<ApiError>>(
        &self,
        items: impl Iterator<Item = Result<T, E>>,
        row: impl FnMut(T) -> Answer,
    ) -> Answer {
        self.page()?.cut(items).map_err(Into::into)?.into_iter().map(row).collect()
    }

    /// A row for each of the page's transactions.
    pub fn list_sources<E: Into<ApiError>>(
        &self,
        positions: impl Iterator<Item = Result<Position, E>>,
        row: impl Fn(&Source) -> Answer,
    ) -> Answer {
        let page = self.page()?.cut(positions).map_err(Into::into)?;
        self.view.sources(page.into_iter().map(Ok)).map(|source| row(&source?)).collect()
    }

    /// A row for each of the page's certificates, votes or the like.
    pub fn list_deeds(&self, topic: Topic<'_>, row: impl Fn(&Deed) -> Answer) -> Answer {
        let entries = self.view.list(HISTORY, &[topic.key()], self.page()?.walk())?;
        self.list(entries, |entry| row(&Deed::read(self.view, entry)?))
    }

    /// In Unix seconds, rounded down.
    pub fn time(&self, slot: Slot) -> u64 {
        self.node.rules.clock.start_of(slot).0 / 1_000
    }

    pub fn slot(&self, position: Position) -> Result<Slot, ApiError> {
        Ok(block_of(self.node, self.view, position)?.0)
    }

    /// The height and time of a position's block.
    pub fn when(&self, position: Position) -> Answer {
        Ok(json!({ "block_height": position.height(), "block_time": self.time(self.slot(position)?) }))
    }

    /// A row of a list of transactions.
    pub fn history_row(&self, source: &Source) -> Answer {
        let head =
            json!({ "tx_hash": source.id(), "tx_index": self.view.index_in_block(source.position())? });
        Ok(super::render::merged(head, self.when(source.position())?))
    }

    pub fn stake_address(&self, credential: Credential) -> RewardAddress {
        RewardAddress { network: self.node.genesis.globals.network, credential }
    }
}

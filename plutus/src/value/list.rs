//! Lists that share their tails. Each cell adds up the `Data` from there on, so `Data` is measured in
//! constant time however often it repeats its parts.

use super::Value;
use crate::Arena;

#[derive(Clone, Copy)]
pub(crate) struct Items<'a>(Option<&'a Cell<'a>>);

#[derive(Clone, Copy)]
struct Cell<'a> {
    head: Value<'a>,
    tail: Items<'a>,
    data_size: i64,
    data_nodes: i64,
}

impl<'a> Items<'a> {
    pub const EMPTY: Self = Self(None);

    pub fn new(arena: &'a Arena, items: impl DoubleEndedIterator<Item = Value<'a>>) -> Self {
        items.rfold(Self::EMPTY, |tail, head| tail.prepend(arena, head))
    }

    pub fn prepend(self, arena: &'a Arena, head: Value<'a>) -> Self {
        let (size, nodes) = match head {
            Value::Data(data) => (data.size(), data.nodes()),
            Value::Pair(_, [Value::Data(key), Value::Data(value)]) => {
                (key.size().saturating_add(value.size()), key.nodes().saturating_add(value.nodes()))
            }
            _ => (0, 0),
        };
        let (data_size, data_nodes) =
            (self.data_size().saturating_add(size), self.data_nodes().saturating_add(nodes));
        Self(Some(arena.keep(Cell { head, tail: self, data_size, data_nodes })))
    }

    pub fn split(self) -> Option<(Value<'a>, Self)> {
        self.0.map(|cell| (cell.head, cell.tail))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    /// The total size of items that are `Data` or pairs of it. Saturates, which is over every budget.
    pub fn data_size(self) -> i64 {
        self.0.map_or(0, |cell| cell.data_size)
    }

    /// The same, in nodes.
    pub fn data_nodes(self) -> i64 {
        self.0.map_or(0, |cell| cell.data_nodes)
    }
}

impl<'a> Iterator for Items<'a> {
    type Item = Value<'a>;

    fn next(&mut self) -> Option<Value<'a>> {
        let (head, tail) = self.split()?;
        *self = tail;
        Some(head)
    }
}

//! The hosts whose connections we close at once, each until its cool-off ends.

use std::{
    collections::HashMap,
    net::{IpAddr, Ipv4Addr, Ipv6Addr},
    time::Duration,
};

use tokio::time::Instant;

const MAX_HOSTS: usize = 4_096;

#[derive(Default)]
pub(super) struct Shunned(HashMap<IpAddr, Instant>);

/// An IPv6 host has a whole /64 to dial from. `None` for the address that all of this machine's pools share.
fn host_of(address: IpAddr) -> Option<IpAddr> {
    match address.to_canonical() {
        IpAddr::V4(Ipv4Addr::LOCALHOST) | IpAddr::V6(Ipv6Addr::LOCALHOST) => None,
        IpAddr::V6(address) => Some(Ipv6Addr::from_bits(address.to_bits() >> 64 << 64).into()),
        address => Some(address),
    }
}

impl Shunned {
    pub fn add(&mut self, address: IpAddr, cool_off: Duration) {
        let now = Instant::now();
        self.0.retain(|_, until| now < *until);
        if let Some(host) = host_of(address).filter(|_| self.0.len() < MAX_HOSTS) {
            let until = self.0.entry(host).or_insert(now);
            *until = (*until).max(now + cool_off);
        }
    }

    pub fn has(&self, address: IpAddr) -> bool {
        host_of(address).and_then(|host| self.0.get(&host)).is_some_and(|until| Instant::now() < *until)
    }
}

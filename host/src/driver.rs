//! The engine's thread: it waits for an event or the next slot, polls, and carries out the actions.

use std::time::Duration;

use reparo_chain::MAX_CLOCK_SKEW_MILLIS;
use reparo_engine::{Action, Engine, Fault, ScriptJob, Status};
use tokio::{
    runtime::Handle,
    sync::{mpsc, watch},
    time::timeout,
};

use reparo_files::now;
use reparo_net::Network;
use reparo_query::{Bearing, Event, Node, health::ClockCheck};
use reparo_steering::Pilot;

/// However many events wait, the engine gets to its slots after this long.
const MAX_INTAKE_MILLIS: u64 = 20;
/// With this many transactions waiting, the engine lingers for more, so that peers get them in batches.
const BUSY_MEMPOOL_TXS: usize = 256;
const LINGER_MILLIS: u64 = 5;
const PAUSED_POLL_MILLIS: u64 = 100;

/// Runs each job on another thread, and then wakes the engine.
pub(super) fn script_pool(events: mpsc::Sender<Event>) -> impl Fn(ScriptJob) + Send {
    move |job| {
        let events = events.clone();
        reparo_query::run_for_peer(move || {
            job.run();
            // With a full queue it is about to poll anyway.
            let _ = events.try_send(Event::Call(Box::new(|_, _| {})));
        });
    }
}

pub(super) fn drive(
    mut engine: Engine,
    mut inbox: mpsc::Receiver<Event>,
    network: &Network,
    status: &watch::Sender<Status>,
    node: &Node,
    mut pilot: Option<Pilot>,
) -> anyhow::Result<()> {
    let runtime = Handle::current();
    let (mut next, mut rewards_begun_for) = (inbox.try_recv().ok(), None);
    let (mut clock_was_behind, mut clock_check) = (false, ClockCheck::default());
    loop {
        let began = now();
        while let Some(event) = next {
            match event {
                Event::Peer(peer, event) => engine.on_peer(peer, event),
                Event::Call(call) => call(&mut engine, node.now()),
                Event::Stop => return Ok(()),
            }
            let linger = if engine.mempool().len() >= BUSY_MEMPOOL_TXS { LINGER_MILLIS } else { 0 };
            next = match now().0.abs_diff(began.0) {
                MAX_INTAKE_MILLIS.. => None,
                spent if spent < linger => receive(&runtime, &mut inbox, linger - spent),
                _ => inbox.try_recv().ok(),
            };
        }
        let bearing = pilot.as_mut().map_or(Ok(Bearing::default()), |pilot| pilot.follow(&mut engine))?;
        let polled_at = bearing.clock.now();
        let actions = engine.poll_steered(polled_at, now())?;
        network.allow_blocks_of(engine.largest_block());
        for action in actions {
            match action {
                Action::Send { peer, message } => network.send(peer, message),
                Action::Flush { peer } => network.flush(peer),
                Action::Disconnect { peer, fault } => {
                    if let Fault::FromTheFuture { millis, .. } = fault {
                        clock_check.saw_early_block(millis);
                    }
                    network.disconnect(peer, Duration::from_millis(fault.cool_off_millis()))
                }
            }
        }
        let latest = engine.status();
        let made = latest.tip.map_or(polled_at, |tip| engine.chain().rules().clock.start_of(tip.slot));
        clock_check.saw_tip(latest.counters, made, polled_at);
        node.vitals.report("clock", clock_check.problem());
        let early = made.millis_since(polled_at);
        if early > MAX_CLOCK_SKEW_MILLIS && !clock_was_behind {
            let seconds = early / 1000;
            tracing::warn!(
                seconds,
                "the last block is in the future; waiting for its slot, so check the clock"
            );
        }
        clock_was_behind = early > MAX_CLOCK_SKEW_MILLIS;
        // Worked out during the epoch, rewards cost the boundary only their payment.
        if rewards_begun_for.replace(latest.epoch) != Some(latest.epoch) {
            let job = engine.chain().tip().ledger().reward_job();
            runtime.spawn_blocking(move || job.force());
        }
        status.send_if_modified(|published| std::mem::replace(published, latest.clone()) != latest);
        node.set_bearing(bearing);
        let wait = match bearing.clock.is_paused() {
            true => PAUSED_POLL_MILLIS,
            false => engine.next_poll(polled_at).millis_since(node.now().max(polled_at)),
        };
        next = receive(&runtime, &mut inbox, wait);
    }
}

fn receive(runtime: &Handle, inbox: &mut mpsc::Receiver<Event>, wait_millis: u64) -> Option<Event> {
    runtime.block_on(async { timeout(Duration::from_millis(wait_millis), inbox.recv()).await }).ok().flatten()
}

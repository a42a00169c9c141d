//! A timeout that a closed laptop or a stopped process does not trip.

use std::{pin::pin, time::Duration};

const STEPS: u32 = 10;

/// Runs `work` for up to `limit`. The time is counted in steps, and a suspension of any length uses up
/// only one, so the peer still gets its chance once we wake.
pub(super) async fn within<T>(limit: Duration, work: impl Future<Output = T>) -> Option<T> {
    let mut work = pin!(work);
    for _ in 0..STEPS {
        if let Ok(done) = tokio::time::timeout(limit / STEPS, &mut work).await {
            return Some(done);
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The test has one thread, so blocking it stops timers and work alike, as a suspension does.
    #[tokio::test]
    async fn a_suspension_longer_than_the_limit_is_forgiven() {
        let limit = Duration::from_millis(100);
        let work = async {
            tokio::task::yield_now().await;
            std::thread::sleep(limit * 2);
            tokio::time::sleep(limit / STEPS).await;
        };
        assert_eq!(within(limit, work).await, Some(()));
        assert_eq!(within(limit, std::future::pending::<()>()).await, None);
    }
}

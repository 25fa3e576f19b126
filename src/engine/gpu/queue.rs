//! Lets the threads that wait for the device share one batch. That is how the many small seeds of
//! a sweep fill it.
//!
//! Each thread leaves its request in the queue. Whichever gets its turn next serves all the requests
//! that are there. The threads may work for different jobs, so a stop ends only its own request.

use std::sync::mpsc;
use std::time::Duration;

use parking_lot::Mutex;

use crate::error::{Error, ErrorKind, Result};
use crate::stop::Stop;

/// How often a waiting thread looks at its stop.
const POLL: Duration = Duration::from_millis(20);

struct QueuedRequest<Item, Answer> {
    items: Vec<Item>,
    stop: Stop,
    reply: mpsc::Sender<Result<Vec<Answer>>>,
}

pub struct DeviceQueue<Item, Answer> {
    waiting: Mutex<Vec<QueuedRequest<Item, Answer>>>,
    /// Held by the thread that serves the others.
    serving: Mutex<()>,
}

impl<Item, Answer> Default for DeviceQueue<Item, Answer> {
    fn default() -> Self {
        Self {
            waiting: Mutex::default(),
            serving: Mutex::default(),
        }
    }
}

impl<Item, Answer> DeviceQueue<Item, Answer> {
    /// The answer to each item. Either another thread finds them along with its own, or `serve`
    /// is called here, for these items and for those of all who wait.
    pub fn ask(
        &self,
        items: Vec<Item>,
        stop: &Stop,
        serve: impl FnOnce(&[&Item]) -> Result<Vec<Answer>>,
    ) -> Result<Vec<Answer>> {
        let (reply, answers) = mpsc::channel();
        self.waiting.lock().push(QueuedRequest {
            items,
            stop: stop.clone(),
            reply,
        });
        let _serving = loop {
            let turn = self.serving.try_lock_for(POLL);
            if let Ok(answers) = answers.try_recv() {
                return answers;
            }
            self.drop_stopped();
            stop.check()?;
            if let Some(turn) = turn {
                break turn;
            }
        };

        let requests = std::mem::take(&mut *self.waiting.lock());
        let all: Vec<&Item> = requests.iter().flat_map(|request| &request.items).collect();
        match serve(&all) {
            Err(error) if error.kind() == ErrorKind::Interrupted => {
                // The others still want their answers, and one of them will serve next.
                self.waiting.lock().extend(requests);
                self.drop_stopped();
                return Err(error);
            }
            outcome => reply_to(requests, outcome),
        }
        stop.check()?;
        let lost = |_| Error::device("the thread that held the GPU has failed");
        answers.try_recv().map_err(lost)?
    }

    fn drop_stopped(&self) {
        let mut waiting = self.waiting.lock();
        waiting.retain(|request| !request.stop.is_requested());
    }

    /// Keeps the queue from serving until `requests` wait, while `start` sets them off.
    #[cfg(test)]
    pub fn hold_until<T>(&self, requests: usize, start: impl FnOnce() -> T) -> T {
        let _serving = self.serving.lock();
        let started = start();
        while self.waiting.lock().len() < requests {
            std::thread::yield_now();
        }
        started
    }
}

/// Hands each request its own answers, or all of them the error.
fn reply_to<Item, Answer>(
    requests: Vec<QueuedRequest<Item, Answer>>,
    outcome: Result<Vec<Answer>>,
) {
    let mut outcome = outcome.map(Vec::into_iter);
    for request in requests {
        let own = match &mut outcome {
            Ok(answers) => Ok(answers.take(request.items.len()).collect()),
            Err(error) => Err(error.clone()),
        };
        // A thread that was stopped meanwhile no longer listens.
        let _ = request.reply.send(own);
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

    use super::*;

    #[test]
    fn a_stop_of_the_serving_thread_leaves_the_others_their_answers() {
        let queue: DeviceQueue<u32, u32> = DeviceQueue::default();
        let is_first = AtomicBool::new(true);
        let ask = |item: u32| {
            let stop = Stop::default();
            queue.ask(vec![item], &stop, |items| {
                if is_first.swap(false, Relaxed) {
                    stop.request();
                }
                stop.check()?;
                Ok(items.iter().map(|&&item| 10 * item).collect())
            })
        };
        let outcomes = std::thread::scope(|scope| {
            let start = || [1, 2, 3].map(|item| scope.spawn(move || ask(item)));
            queue
                .hold_until(3, start)
                .map(|thread| thread.join().unwrap())
        });
        let mut interrupted = 0;
        for (item, outcome) in (1..).zip(outcomes) {
            match outcome {
                Ok(answers) => assert_eq!(answers, [10 * item]),
                Err(error) => {
                    assert_eq!(error.kind(), ErrorKind::Interrupted);
                    interrupted += 1;
                }
            }
        }
        assert_eq!(interrupted, 1);
    }

    #[test]
    fn a_stopped_thread_does_not_wait_for_its_turn() {
        let queue: DeviceQueue<u32, u32> = DeviceQueue::default();
        let _serving = queue.serving.lock();
        let stop = Stop::default();
        stop.request();
        let error = queue.ask(vec![1], &stop, |_| Ok(vec![10])).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Interrupted);
        assert!(queue.waiting.lock().is_empty());
    }
}

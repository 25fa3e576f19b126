//! Lets the threads that wait for the device share one batch. That is how the many small seeds of
//! a sweep fill it.

use std::sync::mpsc;

use parking_lot::Mutex;

use crate::error::{Error, Result};

struct Request<Item, Answer> {
    items: Vec<Item>,
    reply: mpsc::Sender<Result<Vec<Answer>>>,
}

pub struct Pool<Item, Answer> {
    waiting: Mutex<Vec<Request<Item, Answer>>>,
    /// Held by the thread that serves the others.
    serving: Mutex<()>,
}

impl<Item, Answer> Default for Pool<Item, Answer> {
    fn default() -> Self {
        Self {
            waiting: Mutex::default(),
            serving: Mutex::default(),
        }
    }
}

impl<Item, Answer> Pool<Item, Answer> {
    /// The answer to each item. Either another thread finds them along with its own, or `serve`
    /// is called here, for these items and for those of all who wait.
    pub fn ask(
        &self,
        items: Vec<Item>,
        serve: impl FnOnce(&[&Item]) -> Result<Vec<Answer>>,
    ) -> Result<Vec<Answer>> {
        let (reply, answers) = mpsc::channel();
        self.waiting.lock().push(Request { items, reply });
        let _serving = self.serving.lock();
        if let Ok(answers) = answers.try_recv() {
            return answers;
        }
        let requests = std::mem::take(&mut *self.waiting.lock());
        let all: Vec<&Item> = requests.iter().flat_map(|request| &request.items).collect();
        let mut outcome = serve(&all).map(Vec::into_iter);
        for request in requests {
            let own = match &mut outcome {
                Ok(answers) => Ok(answers.take(request.items.len()).collect()),
                Err(error) => Err(error.clone()),
            };
            // Every receiver is still there, waiting for `serving`.
            let _ = request.reply.send(own);
        }
        let lost = |_| Error::device("the thread that held the GPU has failed");
        answers.try_recv().map_err(lost)?
    }

    /// Keeps the pool from serving until `requests` wait, while `start` sets them off.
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

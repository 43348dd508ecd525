//! Runs a plugin's tasks until all of them wait for the host.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::task::{Context, Poll, Wake, Waker};

use futures_util::StreamExt;
use futures_util::future::LocalBoxFuture;
use futures_util::stream::FuturesUnordered;

type Task = LocalBoxFuture<'static, ()>;

#[derive(Default)]
pub struct Executor {
    running: FuturesUnordered<Task>,
    spawned: Spawner,
    woken: Arc<Woken>,
}

#[derive(Clone, Default)]
pub struct Spawner(Rc<RefCell<Vec<Task>>>);

#[derive(Default)]
struct Woken(AtomicBool);

impl Wake for Woken {
    fn wake(self: Arc<Self>) {
        self.0.store(true, Ordering::Relaxed);
    }
}

impl Spawner {
    pub fn spawn(&self, task: impl Future<Output = ()> + 'static) {
        self.0.borrow_mut().push(Box::pin(task));
    }
}

impl Executor {
    pub fn spawner(&self) -> Spawner {
        self.spawned.clone()
    }

    pub fn run_until_stalled(&mut self) {
        let waker = Waker::from(Arc::clone(&self.woken));
        let mut context = Context::from_waker(&waker);
        loop {
            self.running.extend(self.spawned.0.take());
            self.woken.0.store(false, Ordering::Relaxed);
            let finished_one = self.running.poll_next_unpin(&mut context) == Poll::Ready(Some(()));
            let woken = self.woken.0.load(Ordering::Relaxed);
            if !finished_one && !woken && self.spawned.0.borrow().is_empty() {
                return;
            }
        }
    }
}

impl Drop for Executor {
    fn drop(&mut self) {
        self.running.clear();
        // A task that never ran may hold the spawner that holds it.
        self.spawned.0.take();
    }
}

//! An engine's turn, its memory and the deadline.

use std::sync::atomic::{AtomicBool, AtomicI64, AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use certl_logic::NodeId;

use super::board::{Board, Shared, horizon, work_before};
use super::goals::Goals;
use crate::Options;
use crate::options::Stop;

/// What an engine knows of the search.
struct View {
    goals: Goals,
    /// It has heard of the answers before this turn.
    horizon: u32,
    /// The other engines that were at work then.
    rivals: usize,
}

struct Seat {
    shared: Arc<Shared>,
    engine: usize,
    /// The work that is left in this turn.
    left: AtomicI64,
    /// The length of its turns, in percent of a full turn.
    share: AtomicU64,
    /// The bytes that it last said it holds, and those that it may hold.
    bytes: AtomicUsize,
    memory: AtomicUsize,
    /// Whether it has given answers whose proof is still to come.
    owes_proof: AtomicBool,
    is_done: AtomicBool,
    /// `None` for work that has no goals and no turns.
    view: Option<Mutex<View>>,
}

/// The limits of one engine. Its clones are the same budget.
#[derive(Clone)]
pub(crate) struct Budget(Arc<Seat>);

impl Budget {
    /// The budget of an engine whose first turn has come.
    pub(super) fn of(shared: &Arc<Shared>, engine: usize) -> Budget {
        let board = shared.lock();
        let view = View { goals: board.goals.clone(), horizon: 0, rivals: 0 };
        let budget = Budget::new(shared.clone(), engine, Some(view));
        budget.begin_turn(&board);
        budget
    }

    /// The budget of work that runs by itself, within the time for one property.
    pub fn alone(options: &Options) -> Budget {
        let time = options.timeout.into_iter().chain(options.total_timeout).min();
        let deadline = time.and_then(|time| Instant::now().checked_add(time));
        let board = Board::new(Goals::default(), std::iter::empty(), 1);
        Budget::new(Arc::new(Shared::new(board, deadline, options)), 0, None)
    }

    /// A budget with no turns, for writing down the proofs of what is settled. It lasts a little
    /// past the deadline, so that a goal which met the deadline takes no others with it.
    pub fn for_proof(&self) -> Budget {
        Budget::new(Arc::new(self.0.shared.with_grace()), 0, None)
    }

    fn new(shared: Arc<Shared>, engine: usize, view: Option<View>) -> Budget {
        Budget(Arc::new(Seat {
            memory: AtomicUsize::new(shared.memory),
            shared,
            engine,
            left: AtomicI64::new(0),
            share: AtomicU64::new(100),
            bytes: AtomicUsize::new(0),
            owes_proof: AtomicBool::new(false),
            is_done: AtomicBool::new(false),
            view: view.map(Mutex::new),
        }))
    }

    fn view(&self) -> Option<MutexGuard<'_, View>> {
        Some(self.0.view.as_ref()?.lock().unwrap_or_else(PoisonError::into_inner))
    }

    /// Learns what the others have done, and gets the work of the next turn.
    fn begin_turn(&self, board: &Board) {
        let (seat, Some(mut view)) = (&*self.0, self.view()) else { return };
        let turn = board.turn(seat.engine);
        for answer in board.answers(view.horizon..horizon(turn)) {
            view.goals.close(answer.goal, answer.holds, work_before(answer.turn));
        }
        view.horizon = horizon(turn);
        view.goals.expire(work_before(turn));
        let (held, rivals) = board.others(seat.engine, view.horizon);
        view.rivals = rivals;
        // An engine can always have an equal part. One that holds more is then over its limit.
        let (all, equal_part) = (seat.shared.memory, seat.shared.memory / (rivals + 1));
        seat.memory.store(all.saturating_sub(held).max(equal_part), Relaxed);
        // A proof that is still to come must not depend on how early this thread learns of the end.
        let is_decided = !seat.owes_proof.load(Relaxed) && board.is_decided();
        seat.is_done.store(view.goals.is_empty() || is_decided, Relaxed);
        let length = work_before(turn + 1) - work_before(turn);
        seat.left.fetch_add((length * seat.share.load(Relaxed) / 100) as i64, Relaxed);
    }

    /// Reports work, in units of about a nanosecond, and waits for as many turns as it has used up.
    /// Only the engine's own thread may call this, and its work must not depend on any clock.
    pub fn spend(&self, work: u64) -> Result<(), Stop> {
        let seat = &*self.0;
        seat.left.fetch_sub(work.min(1 << 60) as i64, Relaxed);
        self.check_time()?;
        while seat.view.is_some() && seat.left.load(Relaxed) <= 0 {
            self.begin_turn(&seat.shared.pass(seat.engine, seat.bytes.load(Relaxed)));
            self.check_time()?;
        }
        Ok(())
    }

    /// Whether the search may go on.
    pub fn check_time(&self) -> Result<(), Stop> {
        if self.0.is_done.load(Relaxed) { Err(Stop::Done) } else { self.0.shared.check_time() }
    }

    /// Says that the engine holds so many bytes, and asks whether the search may go on.
    pub fn check(&self, bytes: usize) -> Result<(), Stop> {
        if bytes > self.memory() {
            return Err(Stop::Memory);
        }
        self.0.bytes.store(bytes, Relaxed);
        self.check_time()
    }

    /// The bytes that the engine may hold now.
    pub fn memory(&self) -> usize {
        self.0.memory.load(Relaxed)
    }

    /// Whether other engines are at work too.
    pub fn has_rivals(&self) -> bool {
        self.view().is_some_and(|view| view.rivals > 0)
    }

    /// Sets the length of the engine's turns, in percent, by how likely it is to answer.
    pub fn set_share(&self, percent: u64) {
        self.0.share.store(percent.max(1), Relaxed);
    }

    pub(super) fn goals<T: Default>(&self, read: impl FnOnce(&Goals) -> T) -> T {
        self.view().map(|view| read(&view.goals)).unwrap_or_default()
    }

    /// Tells the other engines of a verdict.
    pub(super) fn post(&self, goal: NodeId, holds: bool) {
        let mut board = self.0.shared.lock();
        board.post(self.0.engine, goal, holds);
        if let Some(mut view) = self.view() {
            view.goals.close(goal, holds, work_before(board.turn(self.0.engine)));
        }
        if !board.goals.is_side(goal) {
            self.0.shared.progress.settle(goal, holds);
        }
    }

    /// Ends the engine's turns for good.
    pub(super) fn finish(&self) {
        self.0.shared.finish(self.0.engine);
    }

    pub(super) fn owe_proof(&self, owes: bool) {
        self.0.owes_proof.store(owes, Relaxed);
    }
}

//! Whose turn it is, and who answered first.
//!
//! Each engine counts its own turns. Of two answers to a goal, the one from the earlier turn counts,
//! or else that of the earlier engine. An engine may run a few turns ahead of the slowest, and sees
//! only what happened before the turn that all have reached by then.

use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use certl_logic::NodeId;

use super::goals::Goals;
use crate::options::Stop;
use crate::{Options, Progress};

/// The work of a first turn. A unit of work is about a nanosecond.
const FIRST_TURN: u64 = 1_000_000;

/// Each turn is longer than the one before by so much, since a long search gains from warm caches.
const TURN_GROWTH: u64 = 100_000;

/// The most turns that an engine may be ahead of another. It evens out turns of unequal time.
const MAX_LEAD: u32 = 4;

/// The work of all turns before this one, for an engine with a full share.
pub(super) fn work_before(turn: u32) -> u64 {
    let turn = u64::from(turn);
    turn * FIRST_TURN + turn * turn / 2 * TURN_GROWTH
}

/// An engine in this turn knows what all others did before the turn that this gives.
pub(super) fn horizon(turn: u32) -> u32 {
    turn - MAX_LEAD.min(turn / 8)
}

/// A verdict on a goal. Answers are ordered by who was first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Answer {
    pub turn: u32,
    pub engine: usize,
    /// How many answers were posted before it, which orders those of one turn of one engine.
    pub serial: usize,
    pub goal: NodeId,
    pub holds: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Status {
    Unstarted,
    Waiting,
    Running,
    Finished,
}

struct Runner {
    status: Status,
    /// The turn that it is in, or waits for.
    turn: u32,
    /// The bytes that it held at the end of each turn.
    bytes: Vec<usize>,
}

pub(super) struct Board {
    /// The goals at the start.
    pub goals: Goals,
    runners: Vec<Runner>,
    /// In order.
    answers: Vec<Answer>,
    /// How many of the answers are final, those of them that count, and the goals that they leave.
    committed: usize,
    counted: Vec<Answer>,
    left_open: Goals,
    threads: usize,
}

impl Board {
    pub fn new(goals: Goals, first_turns: impl Iterator<Item = u32>, threads: usize) -> Board {
        let runner =
            |turn| Runner { status: Status::Unstarted, turn, bytes: vec![0; turn as usize] };
        Board {
            left_open: goals.clone(),
            goals,
            runners: first_turns.map(runner).collect(),
            answers: Vec::new(),
            committed: 0,
            counted: Vec::new(),
            threads,
        }
    }

    pub fn turn(&self, engine: usize) -> u32 {
        self.runners[engine].turn
    }

    pub fn post(&mut self, engine: usize, goal: NodeId, holds: bool) {
        let (turn, serial) = (self.turn(engine), self.answers.len());
        let answer = Answer { turn, engine, serial, goal, holds };
        self.answers.insert(self.answers.partition_point(|other| *other < answer), answer);
        self.commit();
    }

    /// The answers from some turns.
    pub fn answers(&self, turns: std::ops::Range<u32>) -> &[Answer] {
        let from = |turn| self.answers.partition_point(|answer| answer.turn < turn);
        &self.answers[from(turns.start)..from(turns.end)]
    }

    /// The answers that count, once all engines have ended.
    pub fn first_answers(&mut self) -> &[Answer] {
        self.commit();
        &self.counted
    }

    /// Goes through the answers that no engine can precede any more.
    fn commit(&mut self) {
        let slowest = self.unfinished().map(|(engine, runner)| (runner.turn, engine)).min();
        let is_final = |answer: &&Answer| slowest.is_none_or(|s| (answer.turn, answer.engine) <= s);
        while let Some(&answer) = self.answers.get(self.committed).filter(is_final) {
            self.left_open.expire(work_before(answer.turn));
            if self.left_open.close(answer.goal, answer.holds, work_before(answer.turn)) {
                self.counted.push(answer);
            }
            self.committed += 1;
        }
        if let Some((turn, _)) = slowest {
            self.left_open.expire(work_before(turn));
        }
    }

    fn unfinished(&self) -> impl Iterator<Item = (usize, &Runner)> {
        self.runners.iter().enumerate().filter(|(_, runner)| runner.status != Status::Finished)
    }

    /// Whether no answer that is still to come can count.
    pub fn is_decided(&self) -> bool {
        self.left_open.is_empty()
    }

    /// Whether an engine has a thread for its next turn. The slowest engines go first.
    fn may_run(&self, engine: usize) -> bool {
        let own = (self.turn(engine), engine);
        let is_ahead = self.unfinished().any(|(_, other)| other.turn < horizon(own.0));
        let has_priority = |(other, runner): &(usize, &Runner)| {
            runner.status == Status::Running || (runner.turn, *other) < own
        };
        !is_ahead && self.unfinished().filter(has_priority).count() < self.threads
    }

    /// The bytes that the other engines held before a turn, and how many of them were at work.
    pub fn others(&self, engine: usize, turn: u32) -> (usize, usize) {
        let others = self.runners.iter().enumerate().filter(|other| other.0 != engine);
        let held = others.filter_map(|(_, runner)| match turn.checked_sub(1) {
            Some(last) => runner.bytes.get(last as usize),
            None => Some(&0),
        });
        held.fold((0, 0), |(sum, count), bytes| (sum + bytes, count + 1))
    }
}

/// The board, and what all engines have in common.
pub(super) struct Shared {
    board: Mutex<Board>,
    changed: Condvar,
    start: Instant,
    deadline: Option<Instant>,
    pub memory: usize,
    pub progress: Arc<Progress>,
}

impl Shared {
    pub fn new(board: Board, deadline: Option<Instant>, options: &Options) -> Shared {
        Shared {
            board: Mutex::new(board),
            changed: Condvar::new(),
            start: Instant::now(),
            deadline,
            memory: options.memory_limit(),
            progress: options.progress.clone(),
        }
    }

    /// Limits with a seventh more time, and no bound on memory. An interrupt does not end them.
    pub fn with_grace(&self) -> Shared {
        let grace = |deadline: Instant| deadline.checked_add((deadline - self.start) / 7);
        let board = Board::new(Goals::default(), std::iter::empty(), 1);
        Shared::new(board, self.deadline.and_then(grace), &Options::default().max_memory(u64::MAX))
    }

    pub fn lock(&self) -> MutexGuard<'_, Board> {
        self.board.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn wait<'a>(&self, board: MutexGuard<'a, Board>) -> MutexGuard<'a, Board> {
        self.changed.wait(board).unwrap_or_else(PoisonError::into_inner)
    }

    pub fn check_time(&self) -> Result<(), Stop> {
        if self.progress.is_interrupted() {
            return Err(Stop::Interrupted);
        }
        match self.deadline {
            Some(deadline) if Instant::now() >= deadline => Err(Stop::Time),
            _ => Ok(()),
        }
    }

    /// Waits until an engine is due for its first turn. `None` once no other will start.
    pub fn next_to_start(&self) -> Option<usize> {
        let mut board = self.lock();
        loop {
            let is_unstarted = |&engine: &usize| board.runners[engine].status == Status::Unstarted;
            let unstarted: Vec<usize> = (0..board.runners.len()).filter(is_unstarted).collect();
            if unstarted.is_empty() || board.is_decided() || self.check_time().is_err() {
                unstarted.iter().for_each(|&e| board.runners[e].status = Status::Finished);
                self.changed.notify_all();
                return None;
            }
            if let Some(engine) = unstarted.into_iter().find(|&engine| board.may_run(engine)) {
                board.runners[engine].status = Status::Running;
                return Some(engine);
            }
            board = self.wait(board);
        }
    }

    /// Ends an engine's turn, and waits for its next.
    pub fn pass(&self, engine: usize, bytes: usize) -> MutexGuard<'_, Board> {
        let mut board = self.lock();
        let runner = &mut board.runners[engine];
        runner.bytes.push(bytes);
        runner.turn += 1;
        runner.status = Status::Waiting;
        board.commit();
        self.changed.notify_all();
        while !board.may_run(engine) {
            board = self.wait(board);
        }
        board.runners[engine].status = Status::Running;
        board
    }

    pub fn finish(&self, engine: usize) {
        let mut board = self.lock();
        board.runners[engine].status = Status::Finished;
        board.commit();
        self.changed.notify_all();
    }
}

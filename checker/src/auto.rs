//! Lets the explicit and the local engine take turns.
//!
//! Each round gives every open goal one local attempt, and the exploration a share that grows with
//! the number of goals that it would settle. Shares are units of work, about a nanosecond each, and
//! never read from the clock, so the certificate does not depend on the machine's load.

use std::collections::HashMap;

use certl_logic::NodeId;

use crate::agenda::Agenda;
use crate::explicit::{self, Explorer};
use crate::local::Local;
use crate::options::Stop;
use crate::resources::Workers;

/// A small state space is listed before anything else, since that gives the shortest witnesses.
const HEAD_START: u64 = 3_000_000;

/// The work of a goal's first local attempt.
const FIRST_ATTEMPT: u64 = 30_000;

/// Beyond so many states, the exploration is unlikely to end, and gets only a small share.
const HOPELESS: usize = 50_000_000;

/// The local engine gives up on a goal after so many attempts that ended at a limit.
const STRIKES: u32 = 4;

struct Schedule<'a, 'b> {
    agenda: &'b mut Agenda<'a>,
    workers: Workers,
    /// The exploration, or why there is none.
    explorer: Result<Explorer<'a>, Stop>,
    local: Option<Local<'a>>,
    strikes: HashMap<NodeId, u32>,
}

pub(crate) fn run(agenda: &mut Agenda, is_explicit: bool, is_local: bool) {
    let explorer = if is_explicit { Explorer::new(agenda.question) } else { Err(Stop::Fuel) };
    let workers = Workers::new(agenda.options.threads);
    let mut schedule = Schedule { agenda, workers, explorer, local: None, strikes: HashMap::new() };
    let (mut fuel, mut round) = (FIRST_ATTEMPT, 0);
    schedule.explore(HEAD_START);
    while !schedule.agenda.open().is_empty() {
        if is_local {
            schedule.attempt(round, fuel);
        }
        let open = schedule.agenda.open().len() as u64;
        let share = match &schedule.explorer {
            Err(stop) if !is_local => return schedule.agenda.give_up(stop),
            Ok(_) if !is_local => 200_000_000,
            Ok(explorer) if explorer.size().0 < HOPELESS => {
                fuel.saturating_mul(open * open.min(16)) / 3
            }
            _ => fuel.saturating_mul(open) / 4,
        };
        schedule.explore(share);
        (fuel, round) = (fuel.saturating_add(fuel / 4), round + 1);
    }
}

/// Settles the open goals if all states can be listed with so much work.
pub(crate) fn try_listing(agenda: &mut Agenda, fuel: u64) {
    let (explorer, workers) =
        (Explorer::new(agenda.question), Workers::new(agenda.options.threads));
    Schedule { agenda, workers, explorer, local: None, strikes: HashMap::new() }.explore(fuel);
}

impl Schedule<'_, '_> {
    fn explored(&self) -> usize {
        self.explorer.as_ref().map_or(0, |explorer| explorer.size().1)
    }

    fn explore(&mut self, fuel: u64) {
        let mut memory = self.agenda.memory();
        if let Some(local) = &mut self.local {
            if local.bytes() > memory / 4 && self.explorer.is_ok() {
                local.clear();
            }
            memory = memory.saturating_sub(local.bytes());
        }
        if let Ok(explorer) = &mut self.explorer
            && !self.agenda.open().is_empty()
        {
            let outcome = self
                .agenda
                .work(None, memory, |budget| explorer.advance(fuel, budget, &self.workers));
            self.agenda.options.progress.saw(explorer.size().0);
            if let Err(stop) = outcome.and_then(|()| self.solve())
                && stop != Stop::Fuel
            {
                // Its memory is free now, so the local engine starts over.
                self.explorer = Err(stop);
                self.strikes.clear();
            }
        }
        self.agenda.expire();
    }

    /// Settles the open goals on the complete state space.
    fn solve(&mut self) -> Result<(), Stop> {
        let (question, memory) = (self.agenda.question, self.agenda.memory());
        let explorer = std::mem::replace(&mut self.explorer, Err(Stop::Memory))?;
        self.local = None;
        let space = self
            .agenda
            .work(None, memory, |budget| explorer.finish(question, budget, &self.workers))?;
        let goals = self.agenda.open();
        let solution = explicit::solve(question, &space, &goals, memory, &self.workers)?;
        for ((goal, _), verdict) in goals.into_iter().zip(solution.verdicts) {
            self.agenda.close(goal, verdict);
        }
        for (formula, names) in solution.satisfying {
            self.agenda.findings.record_states(formula, names);
        }
        self.agenda.add(solution.proof);
        Ok(())
    }

    /// One local attempt at each open goal.
    fn attempt(&mut self, round: u64, fuel: u64) {
        let memory = self.agenda.memory().saturating_sub(self.explored());
        let local = match self.local.take().map_or_else(|| Local::new(self.agenda.question), Ok) {
            Ok(local) => self.local.insert(local),
            Err(stop) if self.explorer.is_err() => return self.agenda.give_up(&stop),
            Err(_) => return,
        };
        for (goal, _) in self.agenda.open() {
            let strikes = self.strikes.entry(goal).or_default();
            if *strikes >= STRIKES {
                continue;
            }
            match self
                .agenda
                .work(Some(goal), memory, |budget| local.attempt(goal, round, fuel, budget))
            {
                Ok((holds, proof)) => {
                    self.agenda.close(goal, Ok(holds));
                    self.agenda.add([proof]);
                }
                Err(Stop::Fuel) => {}
                Err(Stop::Time) => self.agenda.close(goal, Err(Stop::Time)),
                Err(stop) => {
                    local.clear();
                    *strikes += 1;
                    if *strikes == STRIKES && self.explorer.is_err() {
                        self.agenda.close(goal, Err(stop));
                    }
                }
            }
            self.agenda.options.progress.saw(local.states());
        }
    }
}

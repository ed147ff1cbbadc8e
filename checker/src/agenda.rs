//! The goals of a question, each with its clock, and what has been found so far.

use std::time::{Duration, Instant};

use certl_certificate::{Certificate, CheckCertificate, Proof};
use certl_logic::NodeId;
use certl_model::{Findings, Question, Verdict};

use crate::options::Stop;
use crate::resources::Budget;
use crate::{Options, Outcome};

pub(crate) struct Agenda<'a> {
    pub question: &'a Question,
    pub options: &'a Options,
    pub findings: Findings,
    /// The goals that are still worked on, each with the time that it has had.
    open: Vec<(NodeId, Duration)>,
    proofs: Vec<Proof>,
}

impl<'a> Agenda<'a> {
    pub fn new(question: &'a Question, options: &'a Options) -> Self {
        let open = question.roots().into_iter().map(|root| (root, Duration::ZERO)).collect();
        Agenda { question, options, findings: Findings::default(), open, proofs: Vec::new() }
    }

    pub fn memory(&self) -> usize {
        usize::try_from(self.options.memory_limit()).unwrap_or(usize::MAX)
    }

    /// The open goals, each with the time that it has left.
    pub fn open(&self) -> Vec<(NodeId, Option<Duration>)> {
        let left = |spent| self.options.timeout.map(|timeout| timeout.saturating_sub(spent));
        self.open.iter().map(|&(goal, spent)| (goal, left(spent))).collect()
    }

    /// Runs work for one goal, or with `None` for all, within the time that is left, and charges it.
    pub fn work<T>(
        &mut self,
        goal: Option<NodeId>,
        memory: usize,
        run: impl FnOnce(Budget) -> T,
    ) -> T {
        let is_charged = |other: NodeId| goal.is_none_or(|goal| goal == other);
        let least = self.open.iter().filter(|open| is_charged(open.0)).map(|open| open.1).min();
        let left =
            self.options.timeout.map(|timeout| timeout.saturating_sub(least.unwrap_or_default()));
        let start = Instant::now();
        let result = run(Budget::new(left, memory));
        let elapsed = start.elapsed();
        self.open.iter_mut().filter(|open| is_charged(open.0)).for_each(|open| open.1 += elapsed);
        result
    }

    /// Takes a goal off the agenda, settled or not.
    pub fn close(&mut self, goal: NodeId, outcome: Result<bool, Stop>) {
        self.open.retain(|open| open.0 != goal);
        if outcome.is_ok() {
            self.options.progress.settle();
        }
        if Some(goal) == self.question.deadlock_free() && outcome == Ok(false) {
            // That makes the question an error, whatever the other goals are.
            self.open.clear();
        }
        self.findings.record(
            goal,
            outcome.map_or_else(|stop| Verdict::Unknown(stop.to_string()), Verdict::from),
        );
    }

    /// Gives up on the goals that have no time left.
    pub fn expire(&mut self) {
        for (goal, _) in self.open().into_iter().filter(|open| open.1 == Some(Duration::ZERO)) {
            self.close(goal, Err(Stop::Time));
        }
    }

    pub fn give_up(&mut self, stop: &Stop) {
        self.open().into_iter().for_each(|(goal, _)| self.close(goal, Err(stop.clone())));
    }

    pub fn add(&mut self, proofs: impl IntoIterator<Item = Proof>) {
        self.proofs.extend(proofs);
    }

    pub fn finish(self) -> Outcome {
        let mut certificate =
            CheckCertificate::new(self.question.normal(), self.question.deadlocks().name());
        certificate.proofs = self.proofs;
        Outcome { findings: self.findings, certificate: Certificate::Check(certificate) }
    }
}

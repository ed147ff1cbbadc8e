//! Several searches that end in one certificate.
//!
//! All rounds ask one question that only grows, so a formula has the same id in each of them.

use std::collections::{HashMap, HashSet};
use std::time::{Duration, Instant};

use certl_certificate::{
    Certificate, CheckCertificate, Evidence, Offer, Offered, Proof, Statement,
};
use certl_logic::NodeId;
use certl_model::{Error, Findings, Obligation, Question, Verdict};
use certl_validator::offers::derive;

use crate::{Options, Outcome, Technique};

/// The engines, for a question of plain goals.
pub(super) type Search = fn(&Question, &Options) -> Result<Outcome, Error>;

/// An obligation as a goal, with the verdict that it needs.
pub(super) type Posed = (NodeId, bool);

pub(super) struct Rounds<'a> {
    /// The user's question.
    pub own: &'a Question,
    /// The same with all that has been asked since.
    pub grown: Question,
    options: &'a Options,
    search: Search,
    start: Instant,
    pub proofs: Vec<Proof>,
    /// What the rounds have found of all goals, and what the user gets.
    pub found: Findings,
    pub findings: Findings,
    techniques: HashMap<NodeId, Vec<Technique>>,
    /// The goals whose proofs the validator will ask for.
    needed: HashSet<NodeId>,
    offers: Vec<Offer>,
}

impl<'a> Rounds<'a> {
    pub fn new(own: &'a Question, options: &'a Options, search: Search) -> Self {
        Rounds {
            own,
            grown: own.clone(),
            options,
            search,
            start: Instant::now(),
            proofs: Vec::new(),
            found: Findings::default(),
            findings: Findings::default(),
            techniques: HashMap::new(),
            needed: HashSet::new(),
            offers: Vec::new(),
        }
    }

    pub fn elapsed(&self) -> Duration {
        self.start.elapsed()
    }

    /// What is left of the time for all the user's properties.
    pub fn time_left(&self) -> Option<Duration> {
        let pooled = self.pooled(self.own.properties().len());
        let all = pooled.into_iter().chain(self.options.total_timeout).min()?;
        Some(all.saturating_sub(self.elapsed()))
    }

    fn pooled(&self, properties: usize) -> Option<Duration> {
        Some(self.options.timeout?.saturating_mul(properties.try_into().unwrap_or(u32::MAX)))
    }

    /// The share of the time that so many of the user's properties have.
    pub fn time_for(&self, properties: usize) -> Option<Duration> {
        let share = properties as f64 / self.own.properties().len() as f64;
        let total = self.options.total_timeout.map(|total| total.mul_f64(share));
        [self.pooled(properties), total, self.time_left()].into_iter().flatten().min()
    }

    pub fn is_over(&self) -> bool {
        self.options.progress.is_interrupted() || self.time_left() == Some(Duration::ZERO)
    }

    /// Adds an obligation to the growing question, and gives its goal.
    pub fn pose(&mut self, Obligation { property, holds }: Obligation) -> Result<Posed, Error> {
        self.grown.ask(property)?;
        let goal = self.grown.goals().last().copied().flatten();
        Ok((goal.ok_or_else(|| Error::new("an obligation has no formula"))?.root, holds))
    }

    /// Whether an obligation is met, if that is known.
    pub fn is_met(&self, (goal, holds): Posed) -> Option<bool> {
        self.found.holds(goal).map(|found| found == holds)
    }

    /// Puts those of some goals to the engines that are still open.
    pub fn run(&mut self, goals: &[Posed], time: Option<Duration>) -> Result<(), Error> {
        let open = goals.iter().map(|goal| goal.0).filter(|&goal| self.found.holds(goal).is_none());
        let open: HashSet<NodeId> = open.collect();
        if open.is_empty() {
            return Ok(());
        }
        let question = self.grown.narrowed(|_, goal| open.contains(&goal.root), false);
        let mut options = self.options.clone();
        (options.timeout, options.total_timeout) = (None, time);
        let outcome = (self.search)(&question, &options)?;
        for &goal in &open {
            self.found.record(goal, outcome.findings.of_goal(goal));
        }
        self.keep(outcome.certificate, outcome.techniques);
        Ok(())
    }

    fn keep(&mut self, certificate: Certificate, techniques: HashMap<NodeId, Vec<Technique>>) {
        if let Certificate::Check(certificate) = certificate {
            self.proofs.extend(certificate.proofs);
        }
        self.techniques.extend(techniques);
    }

    /// Searches for the user's own goals, but for those of properties that are settled.
    pub fn answer_own_goals(&mut self) -> Result<(), Error> {
        let question = self.own.narrowed(|at, _| self.findings.settled(at).is_none(), true);
        let mut options = self.options.clone();
        options.total_timeout = self.time_left();
        let Outcome { mut findings, certificate, techniques } = (self.search)(&question, &options)?;
        for goal in [question.roots(), question.side_goals()].concat() {
            self.found.record(goal, findings.of_goal(goal));
            self.needed.insert(goal);
        }
        findings.adopt_settled(&self.findings);
        self.findings = findings;
        self.keep(certificate, techniques);
        Ok(())
    }

    /// Searches for what the offers still need, and makes those whose obligations are all met.
    pub fn prove_offers(
        &mut self,
        offers: Vec<(usize, Offered)>,
        time: Option<Duration>,
    ) -> Result<(), Error> {
        let mut candidates = Vec::new();
        for (position, offered) in offers {
            let property = &self.own.properties()[position];
            let Some(derivation) = derive(self.own.model(), property, &offered) else { continue };
            let goals = derivation.obligations.into_iter().map(|obligation| self.pose(obligation));
            let goals: Vec<Posed> = goals.collect::<Result<_, _>>()?;
            candidates.push((position, offered, goals, derivation.answer));
        }
        let all: Vec<Posed> = candidates.iter().flat_map(|candidate| candidate.2.clone()).collect();
        self.run(&all, time)?;
        for (position, answer, goals, settled) in candidates {
            if goals.iter().all(|&goal| self.is_met(goal) == Some(true)) {
                self.findings.record_settled(position, settled, goals.first().map(|goal| goal.0));
                self.needed.extend(goals.iter().map(|goal| goal.0));
                // Two properties with one text have had the same search, and share their offer.
                let subject = self.own.properties()[position].text.as_str().into();
                if self.offers.iter().all(|offer| offer.subject != subject) {
                    self.offers.push(Offer { subject, answer });
                }
            }
        }
        Ok(())
    }

    /// Why a goal is open.
    pub fn reason(&self, goal: NodeId) -> Option<String> {
        let Verdict::Unknown(reason) = self.found.of_goal(goal) else { return None };
        Some(reason)
    }

    /// The certificate has one conclusion for each goal that is needed, and no proof without one.
    pub fn finish(mut self) -> Outcome {
        let mut certificate =
            CheckCertificate::new(self.grown.normal(), self.own.deadlocks().name());
        for mut proof in self.proofs {
            proof.conclusions.retain(|conclusion| {
                conclusion.statement == Statement::Partition
                    || self.needed.remove(&conclusion.formula)
            });
            certificate.proofs.extend((!proof.conclusions.is_empty()).then_some(proof));
        }
        let as_proof = |offer| Proof { conclusions: Vec::new(), evidence: Evidence::Offer(offer) };
        certificate.proofs.extend(self.offers.into_iter().map(as_proof));
        let certificate = Certificate::Check(certificate);
        Outcome { findings: self.findings, certificate, techniques: self.techniques }
    }
}

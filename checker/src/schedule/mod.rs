//! The scheduler: it shares time, memory and threads among engines, and collects their answers.
//!
//! Each engine runs on a thread of its own, and reports its work to its [`Budget`]. When a turn's
//! work is done the thread waits there, so an engine can be paused anywhere and loses nothing.
//! Turns are counted in work, never read from the clock, and an engine learns of the others only at
//! fixed turns. So the certificate depends neither on the machine's load nor on the threads.
//!
//! | module | job |
//! |---|---|
//! | `agenda` | what an engine sees: the open goals, and where to put answers |
//! | `budget` | an engine's turn, its memory and the deadline |
//! | `board` | whose turn it is, and who answered first |
//! | `goals` | which goals the verdicts wait for |

mod agenda;
mod board;
mod budget;
mod goals;

use std::collections::{HashMap, HashSet};
use std::sync::Arc;
use std::time::{Duration, Instant};

use certl_certificate::{Certificate, CheckCertificate, Statement};
use certl_logic::NodeId;
use certl_model::{Question, Verdict};

pub(crate) use agenda::Agenda;
pub(crate) use budget::Budget;

use crate::options::Stop;
use crate::{Options, Outcome};
use agenda::Harvest;
use board::{Board, Shared};
use goals::Goals;

/// An engine, as the scheduler sees it.
#[derive(Clone, Copy)]
pub(crate) struct Method {
    /// Works until the agenda has no open goal, or says why it cannot go on.
    pub search: fn(&mut Agenda) -> Result<(), Stop>,
    /// The turn at which it joins the others. Easy questions are settled before that.
    pub first_turn: u32,
    /// The bytes of stack that its recursion needs.
    pub stack: usize,
}

/// Lets some engines answer a question.
pub(crate) fn run(question: &Question, options: &Options, methods: &[Method]) -> Outcome {
    let mut search = Search {
        question,
        options,
        deadline: deadline(question, options),
        certificate: CheckCertificate::new(question.normal(), question.deadlocks().name()),
        findings: Default::default(),
        techniques: Default::default(),
    };
    let crowded_out = search.race(methods);
    // An engine that ran out of memory beside the others may do with all of it.
    for method in crowded_out.into_iter().filter(|_| methods.len() > 1) {
        search.race(&[method]);
    }
    let Search { findings, certificate, techniques, .. } = search;
    Outcome { findings, certificate: Certificate::Check(certificate), techniques }
}

/// The properties pool their time, so that work which they share is paid for once.
fn deadline(question: &Question, options: &Options) -> Option<Instant> {
    let roots = question.goals().iter().flatten().map(|goal| goal.root);
    let open: HashSet<NodeId> =
        roots.filter(|&root| root != NodeId::TRUE && root != NodeId::FALSE).collect();
    let count = u32::try_from(open.len().max(1)).unwrap_or(u32::MAX);
    let pooled = options.timeout.map(|timeout| timeout.saturating_mul(count));
    let time: Duration = pooled.into_iter().chain(options.total_timeout).min()?;
    Instant::now().checked_add(time)
}

/// What has been found so far.
struct Search<'a> {
    question: &'a Question,
    options: &'a Options,
    deadline: Option<Instant>,
    certificate: CheckCertificate,
    findings: certl_model::Findings,
    techniques: HashMap<NodeId, Vec<crate::Technique>>,
}

impl Search<'_> {
    /// Runs some engines side by side on the open goals. Gives those that ran out of memory.
    fn race(&mut self, methods: &[Method]) -> Vec<Method> {
        let goals = Goals::new(self.question, &self.findings);
        let mut open = goals.all();
        open.retain(|&goal| !goals.is_side(goal));
        let earliest = methods.iter().map(|method| method.first_turn).min().unwrap_or(0);
        let first_turns = methods.iter().map(|method| method.first_turn - earliest);
        let board = Board::new(goals, first_turns, self.options.thread_limit());
        let shared = Arc::new(Shared::new(board, self.deadline, self.options));
        let harvests = self.harvest(methods, &shared);
        let firsts: HashMap<NodeId, usize> =
            shared.lock().first_answers().iter().map(|first| (first.goal, first.engine)).collect();

        let stops: Vec<Option<Stop>> = harvests.iter().map(|h| h.stop.clone()).collect();
        for (engine, harvest) in harvests.into_iter().enumerate() {
            self.adopt(harvest, |goal| firsts.get(&goal) == Some(&engine));
        }
        let limit = shared.check_time().err();
        let mut reasons = limit.iter().chain(stops.iter().flatten());
        let reason = reasons.find(|stop| !matches!(stop, Stop::Done | Stop::Unsuited));
        let reason = reason.or(stops.iter().flatten().next()).unwrap_or(&Stop::Done);
        for goal in open {
            self.findings.record(goal, Verdict::Unknown(reason.to_string()));
        }
        if limit.is_some() || !Goals::new(self.question, &self.findings).has_required() {
            return Vec::new();
        }
        let ended = methods.iter().zip(stops);
        ended.filter(|(_, stop)| *stop == Some(Stop::Memory)).map(|(&method, _)| method).collect()
    }

    /// Starts each engine when its first turn has come, and waits for them all.
    fn harvest(&self, methods: &[Method], shared: &Arc<Shared>) -> Vec<Harvest> {
        let (question, options) = (self.question, self.options);
        std::thread::scope(|scope| {
            let mut threads: Vec<_> = methods.iter().map(|_| None).collect();
            while let Some(engine) = shared.next_to_start() {
                let method = methods[engine];
                let agenda = Agenda::new(question, options, Budget::of(shared, engine));
                let builder = std::thread::Builder::new().stack_size(method.stack);
                threads[engine] = Some(builder.spawn_scoped(scope, move || agenda.run(method)));
            }
            let join = |thread| match thread {
                None => Harvest::default(),
                Some(Err(_)) => Harvest { stop: Some(Stop::Memory), ..Harvest::default() },
                Some(Ok(thread)) => std::thread::ScopedJoinHandle::join(thread)
                    .unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            };
            threads.into_iter().map(join).collect()
        })
    }

    /// Takes from an engine what it has proved of the goals that it was the first to answer.
    fn adopt(&mut self, mut harvest: Harvest, is_first: impl Fn(NodeId) -> bool) {
        let sides = self.question.side_goals();
        for mut proof in harvest.proofs {
            proof.conclusions.retain(|conclusion| match conclusion.statement {
                Statement::Partition => true,
                Statement::Holds if sides.contains(&conclusion.formula) => false,
                _ => is_first(conclusion.formula),
            });
            for conclusion in &proof.conclusions {
                if conclusion.statement != Statement::Partition {
                    let (goal, holds) =
                        (conclusion.formula, conclusion.statement == Statement::Holds);
                    self.findings.record(goal, holds.into());
                    self.techniques.extend(harvest.techniques.remove_entry(&goal));
                }
            }
            if !proof.conclusions.is_empty() {
                self.certificate.proofs.push(proof);
            }
        }
        for (formula, names) in harvest.satisfying {
            self.findings.record_states(formula, names);
        }
    }
}

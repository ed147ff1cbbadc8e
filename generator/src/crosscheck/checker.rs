//! A model checker in this process.

use std::fmt::{self, Debug, Formatter};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use certl_logic::Formula;

use super::answer::Answer;
use crate::{Case, FormulaQuery, Operator, Task};

/// A model checker, solver or simplifier that a campaign calls directly. Any
/// `Fn(&Case) -> Reply` is one. A panic counts as a crash, and there is no time limit.
///
/// ```
/// use certl_generator::crosscheck::{Campaign, Reply, Tool};
/// use certl_generator::{Case, Cases, Logic, Plan};
///
/// let optimist = |_: &Case| Reply::Verdict(true);
/// let campaign = Campaign::new(Tool::in_process("optimist", optimist));
/// let summary = campaign.run(&Cases::random(Plan::swarm(Logic::Ctl), 0, 20)?, &|_| {})?;
/// let page = summary.findings()[0].page(&campaign)?;
/// assert!(page.starts_with("# Wrong answer: `FALSE`"));
/// # Ok::<(), certl_generator::Error>(())
/// ```
pub trait Checker: Send + Sync {
    /// Answers one case. It is called from the threads of the current rayon pool.
    fn check(&self, case: &Case) -> Reply;

    /// Whether it can be given an operator. A case with any other counts as unsupported.
    fn has(&self, _: Operator) -> bool {
        true
    }
}

impl<F: Fn(&Case) -> Reply + Send + Sync> Checker for F {
    fn check(&self, case: &Case) -> Reply {
        self(case)
    }
}

/// What a [`Checker`] says of a case.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reply {
    /// Whether the formula holds in all initial states; of a formula alone, whether it is satisfiable.
    Verdict(bool),
    /// The numbers of the satisfying states of a graph or a network.
    States(Vec<usize>),
    /// What a simplifier has made of the formula.
    Formula(Formula),
    /// The checker cannot take this case, since it lacks this.
    Unsupported(String),
    /// It tried, and failed for this reason.
    Error(String),
}

impl Reply {
    fn answer(self, case: &Case) -> Answer {
        let simplifies = matches!(case, Case::Formula(FormulaQuery { task: Task::Simplify, .. }));
        let line = match self {
            Reply::Unsupported(what) => return Answer::Unsupported(what),
            Reply::Error(why) => return Answer::Crash(why),
            Reply::Formula(formula) => simplifies.then(|| formula.to_string()),
            Reply::Verdict(holds) => (!simplifies).then(|| holds.to_string()),
            Reply::States(states) => (!simplifies).then(|| {
                states.iter().fold("states".to_owned(), |line, state| line + &format!(" {state}"))
            }),
        };
        line.and_then(|line| Answer::read(&line, case))
            .unwrap_or_else(|| Answer::Crash("the reply is no answer to this case".to_owned()))
    }
}

/// A checker with its name. Only its clones are equal to it.
pub(super) struct Named {
    pub name: String,
    pub checker: AssertUnwindSafe<Arc<dyn Checker>>,
}

impl Named {
    pub fn answer(&self, case: &Case) -> Answer {
        match catch_unwind(AssertUnwindSafe(|| self.checker.check(case))) {
            Ok(reply) => reply.answer(case),
            Err(panic) => {
                let text = panic.downcast_ref::<String>().map(String::as_str);
                let text = text.or(panic.downcast_ref::<&str>().copied());
                Answer::Crash(format!("panicked: {}", text.unwrap_or("no message")))
            }
        }
    }
}

impl Clone for Named {
    fn clone(&self) -> Named {
        Named { name: self.name.clone(), checker: AssertUnwindSafe(self.checker.0.clone()) }
    }
}

impl Debug for Named {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        self.name.fmt(f)
    }
}

impl PartialEq for Named {
    fn eq(&self, other: &Named) -> bool {
        Arc::ptr_eq(&self.checker, &other.checker)
    }
}

impl Eq for Named {}

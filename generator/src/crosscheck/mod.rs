//! Compares another model checker with certl's certified answers.

mod answer;
mod checker;
mod expected;
mod finding;
mod nusmv;
mod page;
mod peer;
mod process;
mod protocol;
mod summary;
mod tool;
mod twins;

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use rayon::prelude::*;

use answer::Answer;
pub use answer::Outcome;
pub use checker::{Checker, Reply};
pub use finding::{Finding, Replay};
pub use peer::Peer;
use process::{Invocation, Run};
pub use summary::Summary;
pub use tool::Tool;

use crate::case::Steps;
use crate::{Case, Cases, Error, Oracle};

/// The most cases that shrinking one disagreement may try.
const SHRINKING_BUDGET: usize = 3000;

/// The same where each try may take the whole time limit.
const TIMEOUT_BUDGET: usize = 12;

/// About the most states, or places and transitions, of the copies of a user's model in one batch.
const MAX_BATCH_SIZE: usize = 200_000;

/// A comparison of one tool with certl. Its work is spread over the current rayon pool.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Campaign {
    /// The tool.
    pub tool: Tool,
    /// Where the expected answers come from.
    pub oracle: Oracle,
    /// How long the tool may take over one case.
    pub timeout: Duration,
    /// `(i, n)` for the `i`th of `n` equal parts of the cases, from 1.
    pub shard: (usize, usize),
    /// How many disagreements are shrunk and reported. The rest are counted.
    pub max_findings: usize,
    /// Set this, from any thread, to end the tool's processes and get [`Error::Interrupted`].
    pub stop: Arc<AtomicBool>,
    /// The folders of the findings that are replayed. They are input, and are never written again.
    pub replayed: Vec<PathBuf>,
    /// After this time no more cases are begun.
    pub duration: Option<Duration>,
    /// The tool's version, for the pages of findings. Without it a peer is asked for its own.
    pub version: Option<String>,
}

/// How far a campaign has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Progress {
    /// A stage of so many steps begins: first `comparing`, then `shrinking`.
    Stage(&'static str, usize),
    /// So many more steps are done.
    Steps(usize),
}

/// The two answers to one case.
#[derive(Clone, Debug)]
struct Comparison {
    outcome: Outcome,
    expected: Answer,
    found: Answer,
}

impl Comparison {
    /// What makes two disagreements the same kind. For a program it includes the reason for a
    /// refusal, or shrinking would drift to whatever is refused most easily.
    fn symptom(&self, case: &Case) -> (Outcome, String) {
        let causes = || self.expected.cause() + &self.found.cause();
        (self.outcome, if matches!(case, Case::Program(_)) { causes() } else { String::new() })
    }
}

impl Campaign {
    /// A campaign over all cases, with 10 seconds for each, that shrinks up to 50 disagreements.
    pub fn new(tool: impl Into<Tool>) -> Campaign {
        Campaign {
            tool: tool.into(),
            oracle: Oracle::default(),
            timeout: Duration::from_secs(10),
            shard: (1, 1),
            max_findings: 50,
            stop: Arc::default(),
            replayed: Vec::new(),
            duration: None,
            version: None,
        }
    }

    /// Fails with [`Error::MissingTool`] unless a peer answers a trivial case.
    pub fn probe(&self) -> Result<(), Error> {
        let Some(case) = self.tool.peer().map(Peer::trivial_case).transpose()? else {
            return Ok(());
        };
        // A slow start is no sign of absence, whatever the limit for a case.
        let patient =
            Campaign { timeout: self.timeout.max(Duration::from_secs(60)), ..self.clone() };
        match patient.ask(&[&case])?.pop() {
            Some(Answer::Query { .. }) => Ok(()),
            Some(Answer::Crash(why)) => Err(self.tool.missing(&why)),
            _ => Err(self.tool.missing("it does not answer")),
        }
    }

    /// Compares the cases, then shrinks and merges the disagreements. It is an error if the tool is
    /// missing, or supports none of the cases.
    pub fn run(
        &self,
        cases: &Cases,
        progress: &(dyn Fn(Progress) + Sync),
    ) -> Result<Summary, Error> {
        let (shard, shards) = self.shard;
        if shard == 0 || shard > shards {
            return Err(Error::Usage(format!(
                "there is no shard {shard} of {shards}; they count from 1"
            )));
        }
        self.probe()?;
        // Pairs are dealt out in turn, so that twins stay together and the shards are alike.
        let pairs = (cases.count().div_ceil(2) + shards - shard) / shards;
        let has_last = cases.count() % 2 == 1 && (cases.count() / 2) % shards == shard - 1;
        progress(Progress::Stage("comparing", 2 * pairs - usize::from(has_last)));
        let size = cases.own_model().map_or(1, |model| model.size());
        let stride = self.tool.batch().min(MAX_BATCH_SIZE / size).div_ceil(2).max(1);
        let start = Instant::now();
        let is_in_time = |batch: usize| {
            (batch == 0 || self.duration.is_none_or(|most| start.elapsed() < most)).then_some(batch)
        };
        let compare_batch = |batch: usize| {
            let pairs = (batch * stride..pairs.min((batch + 1) * stride))
                .map(|pair| pair * shards + shard - 1);
            let (numbers, batch): (Vec<usize>, Vec<Case>) =
                pairs.flat_map(|pair| (2 * pair..).zip(cases.pair(pair))).unzip();
            let mut comparisons = self.compare(&batch)?;
            if cases.own_model().is_some() {
                comparisons.chunks_mut(2).for_each(twins::judge_by_each_other);
            }
            progress(Progress::Steps(batch.len()));
            Ok(Summary::of(self, numbers, batch, comparisons, cases.are_twins()))
        };
        let empty = || Summary::of(self, vec![], vec![], vec![], false);
        let merge = |a: Summary, b| Ok::<_, Error>(a.merged(b, self.max_findings));
        let mut summary = (0..pairs.div_ceil(stride))
            .into_par_iter()
            .map(is_in_time)
            .while_some()
            .map(compare_batch)
            .try_reduce(empty, merge)?;
        summary.require_a_comparison()?;
        if self.replayed.is_empty() {
            summary.drop_most_large_cases(self.max_findings);
        }

        progress(Progress::Stage("shrinking", summary.findings.len()));
        let shrink = |finding| self.shrink(finding).inspect(|_| progress(Progress::Steps(1)));
        let shrunk = std::mem::take(&mut summary.findings)
            .into_par_iter()
            .map(shrink)
            .collect::<Result<_, _>>()?;
        summary.findings = finding::distinct(shrunk);
        Ok(summary)
    }

    fn shrink(&self, finding: Finding) -> Result<Finding, Error> {
        let symptom = finding.comparison.symptom(&finding.case);
        let limits = match (finding.comparison.outcome, &finding.case) {
            // With no certified answer, nothing says that a smaller case shows the same fault.
            (Outcome::Inconsistent, _) => return Ok(finding),
            (Outcome::Timeout, _) => (1, TIMEOUT_BUDGET),
            // A batch ends at each crash, and at each program that is not valid.
            (Outcome::Crash, _) => (self.tool.batch().min(8), SHRINKING_BUDGET),
            (_, Case::Program(_)) => (1, SHRINKING_BUDGET),
            _ => (self.tool.batch().min(40), SHRINKING_BUDGET),
        };
        let mut comparison = finding.comparison;
        let case = finding.case.minimise((&self.oracle, Steps::Bold), limits, |cases| {
            // Only the cases up to the first with the symptom need an expected answer.
            let found = self.ask(&cases.iter().collect::<Vec<_>>())?;
            let mut compared =
                cases.iter().zip(found).map(|(case, found)| self.judge(case, found)).enumerate();
            let same = compared.find(|(index, smaller)| smaller.symptom(&cases[*index]) == symptom);
            Ok(same.map(|(index, smaller)| {
                comparison = smaller;
                index
            }))
        })?;
        Ok(Finding { case, comparison, ..finding })
    }

    fn compare(&self, cases: &[Case]) -> Result<Vec<Comparison>, Error> {
        let found = self.ask(&cases.iter().collect::<Vec<_>>())?;
        Ok(cases.iter().zip(found).map(|(case, found)| self.judge(case, found)).collect())
    }

    fn judge(&self, case: &Case, found: Answer) -> Comparison {
        let (expected, counted) = expected::expected(&self.oracle, case, &found);
        let is_reordered = nusmv::is_reordered(case, &expected, &found);
        let outcome =
            if is_reordered { Outcome::Agrees } else { Outcome::of(&expected, &counted, &found) };
        Comparison { outcome, expected, found }
    }

    /// The tool's answer to each case. When a batch ends early, the first case with no answer is
    /// run alone, so that a crash or a time-out is laid only at the case that causes it.
    fn ask(&self, cases: &[&Case]) -> Result<Vec<Answer>, Error> {
        if let Some(checker) = self.tool.checker() {
            let answer = |case: &&Case| match self.tool.lacks(case) {
                _ if self.stop.load(Ordering::Relaxed) => Err(Error::Interrupted),
                Some(what) => Ok(Answer::Unsupported(what)),
                None => Ok(checker.answer(case)),
            };
            return cases.iter().map(answer).collect();
        }
        let mut answers: Vec<Option<Answer>> =
            cases.iter().map(|case| self.tool.lacks(case).map(Answer::Unsupported)).collect();
        let mut size = self.tool.batch();
        loop {
            let open: Vec<usize> =
                (0..cases.len()).filter(|&index| answers[index].is_none()).take(size).collect();
            if open.is_empty() {
                return Ok(answers.into_iter().flatten().collect());
            }
            let scratch = tempfile::tempdir().map_err(Error::at(&std::env::temp_dir()))?;
            let batch: Vec<&Case> = open.iter().map(|&index| cases[index]).collect();
            let (_, run) = self.execute(&batch, scratch.path())?;
            let mut found = self.tool.answers(&batch, &run);
            if let [alone @ None] = &mut found[..] {
                *alone = Some(if run.status.is_some() {
                    Answer::Crash(run.last_words())
                } else {
                    Answer::Timeout
                });
            }
            size = if found.contains(&None) { 1 } else { self.tool.batch() };
            open.into_iter().zip(found).for_each(|(index, answer)| answers[index] = answer);
        }
    }

    fn execute(&self, cases: &[&Case], folder: &Path) -> Result<(Invocation, Run), Error> {
        if self.stop.load(Ordering::Relaxed) {
            return Err(Error::Interrupted);
        }
        let invocation = self.tool.prepare(cases, folder)?;
        match invocation
            .run(folder, self.timeout, &self.stop, |output| self.tool.progress(cases, output))
        {
            Err(Error::MissingTool(why)) => Err(self.tool.missing(&why)),
            run => Ok((invocation, run?)),
        }
    }
}

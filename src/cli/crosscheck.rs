//! `certl crosscheck`: compares another model checker with certified answers.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use certl_checker::Engine;
use certl_generator::crosscheck::{Campaign, Peer, Progress, Replay, Summary, Tool};
use certl_generator::{Case, Cases, Error, Logic, Nets, Strategy, Suite, Task};
use certl_model::Model;
use certl_report::arguments::{seconds, shard};
use certl_report::{Exit, Failure, print};
use clap::ValueEnum;
use indicatif::{ProgressBar, ProgressStyle};

use crate::generate::PlanArguments;
use crate::limits::between;

const EXAMPLES: &str = "\
Examples:
  certl crosscheck --tool mctk --cases 100
  certl crosscheck --tool nusmv --programs --cases 5000 --shard 2/8 --output junit
  certl crosscheck --command './my-checker {smv}' --suite corpus/suite
  certl crosscheck --command 'verifypn {pnml} {xml}' --nets
  certl crosscheck --command './my-simplifier {formula}' --formulas simplify --logic ltl
  certl crosscheck --tool storm --from my-model.kripke
  certl crosscheck --replay certl-findings

Exit codes: 0 all agree, 1 some do not, 2 bad usage or a missing tool.";

/// The options that shape generated cases, which other sources of cases have no use for.
const SHAPING: [&str; 9] =
    ["plan", "logic", "weights", "states", "size", "atoms", "fair", "deadlocks", "exhaustive"];

/// The options that only generated graphs have a use for.
const OF_GRAPHS: [&str; 3] = ["plan", "exhaustive", "fair"];

/// The number of random cases. Those of `swarm` are more, since most are spent on tiny sizes.
const CASES: usize = 1000;
const SWARM_CASES: usize = 20_000;

/// The same for the built-in tools that take tens of milliseconds for a case of `swarm`.
const SLOW_SWARM_CASES: usize = 2000;

/// With a duration, as good as no limit.
const MAX_CASES: usize = 1 << 40;

/// The stop flag of the campaign, once that runs.
static STOP: OnceLock<Arc<AtomicBool>> = OnceLock::new();

/// Compare another model checker with certified answers, and shrink each disagreement
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, group = clap::ArgGroup::new("source").args(["programs", "nets", "networks", "formulas", "from", "suite", "replay"]))]
pub struct Arguments {
    /// A tool with a built-in adapter
    #[arg(long, value_name = "NAME", ignore_case = true, required_unless_present_any = ["command", "replay"])]
    tool: Option<Peer>,
    /// Any other tool: a command with {kripke}, {json}, {smv}, {pnml}, {xml}, {tra}, {lab}, {spec},
    /// {bnet}, {contest}, {examination}, {formula} or {deadlocks} that prints its answer; or one
    /// with {batch}
    #[arg(long, value_name = "TEMPLATE", conflicts_with = "tool")]
    command: Option<String>,
    /// The version of that tool, for the pages of findings
    #[arg(long, value_name = "TEXT")]
    tool_version: Option<String>,
    /// The number of random cases [default: 20000, or 2000 for a built-in tool other than storm;
    /// 1000 with --plan small or another kind of case]
    #[arg(long, value_name = "N", conflicts_with = "exhaustive", value_parser = between(1, 1 << 40))]
    cases: Option<usize>,
    /// Begin no more cases after this time; without --cases, go on until then
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    duration: Option<Duration>,
    /// The same seed gives the same cases, on every platform
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// Use random SMV programs, with `--tool nusmv`
    #[arg(long, conflicts_with_all = SHAPING)]
    programs: bool,
    /// Use random Petri nets, with the contest's formulas or with the question of soundness
    #[arg(long, value_name = "KIND", num_args = 0..=1, default_missing_value = "all", conflicts_with_all = OF_GRAPHS, conflicts_with = "states")]
    nets: Option<Nets>,
    /// Use random Boolean networks
    #[arg(long, conflicts_with_all = OF_GRAPHS, conflicts_with = "atoms")]
    networks: bool,
    /// Use random formulas alone, for a satisfiability checker or a simplifier
    #[arg(long, value_name = "TASK", conflicts_with_all = OF_GRAPHS, conflicts_with = "states")]
    formulas: Option<Task>,
    /// Use questions about this model, and about changed copies that must get the same verdicts
    #[arg(long, value_name = "MODEL", conflicts_with_all = OF_GRAPHS, conflicts_with_all = ["states", "atoms"])]
    from: Option<PathBuf>,
    /// Use the cases of a suite
    #[arg(long, value_name = "DIR", conflicts_with_all = SHAPING, conflicts_with_all = ["cases", "seed"])]
    suite: Option<PathBuf>,
    /// Use the cases of saved findings
    #[arg(long, value_name = "DIR", conflicts_with_all = SHAPING, conflicts_with_all = ["cases", "seed"])]
    replay: Option<PathBuf>,
    /// Take only the Ith of N parts of the cases, counting from 1
    #[arg(long, value_name = "I/N", default_value = "1/1", value_parser = shard)]
    shard: (usize, usize),
    /// How many processes of the tool run at once [default: one a core]
    #[arg(short, long, value_name = "N", value_parser = between(1, 1024))]
    jobs: Option<usize>,
    /// The tool's time for each case, and certl's for a net or a formula alone
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = seconds)]
    timeout: Duration,
    /// The engine of certl that finds the expected answers
    #[arg(long, default_value = "auto")]
    engine: Engine,
    /// Where each finding gets a folder
    #[arg(long, value_name = "DIR", default_value = "certl-findings")]
    save: PathBuf,
    /// How many disagreements to shrink and save; the rest are counted
    #[arg(long, value_name = "N", default_value_t = 50)]
    max_findings: usize,
    /// The format of the report
    #[arg(long, value_name = "FORMAT", default_value = "text")]
    output: Output,
    #[command(flatten, next_help_heading = "Random cases")]
    plan: PlanArguments,
}

#[derive(Clone, Copy, ValueEnum)]
enum Output {
    Text,
    Json,
    Junit,
}

/// Asks a running campaign to end its processes and exit. False if there is none to ask, or if it
/// has been asked before.
pub fn interrupt() -> bool {
    STOP.get().is_some_and(|stop| !stop.swap(true, Ordering::Relaxed))
}

impl Arguments {
    pub fn run(self) -> Result<Exit, Failure> {
        let replay = self.replay.as_deref().map(Replay::load).transpose()?;
        let tool = match (&self.command, self.tool.or_else(|| replay.as_ref()?.peer)) {
            (Some(template), _) => Tool::command(template)?,
            (None, Some(peer)) => peer.into(),
            (None, None) => {
                return Err(Failure::bad_input(
                    "say which tool to replay with, by `--tool` or `--command`",
                ));
            }
        };
        let replayed = replay.as_ref().map_or(Vec::new(), |replay| replay.folders.clone());
        let cases = match (replay, &self.suite) {
            (Some(replay), _) => Cases::listed(replay.cases),
            (_, Some(folder)) => Cases::listed(
                Suite::load(folder)?.queries().iter().cloned().map(Case::Query).collect(),
            ),
            _ => self.generated(&tool)?,
        };
        let mut campaign = Campaign::new(tool);
        (campaign.timeout, campaign.shard, campaign.max_findings) =
            (self.timeout, self.shard, self.max_findings);
        campaign.replayed = replayed;
        (campaign.duration, campaign.version) = (self.duration, self.tool_version.clone());
        (campaign.oracle.engine, campaign.oracle.timeout) = (self.engine, Some(self.timeout));
        campaign.stop = STOP.get_or_init(Arc::default).clone();

        let summary = match self.compare(&campaign, &cases) {
            Err(Error::Interrupted) => std::process::exit(130),
            summary => summary?,
        };
        print(&match self.output {
            Output::Text => summary.to_string(),
            Output::Json => summary.json(),
            Output::Junit => summary.junit(),
        })?;
        Ok(if summary.disagreements() == 0 { Exit::Holds } else { Exit::Fails })
    }

    fn generated(&self, tool: &Tool) -> Result<Cases, Failure> {
        let count_or = |usual| self.cases.or(self.duration.map(|_| MAX_CASES)).unwrap_or(usual);
        let (seed, count) = (self.seed, count_or(CASES));
        if self.programs {
            return Ok(Cases::programs(seed, count));
        }
        let logic = tool.peer().map_or(Logic::Ctl, Peer::logic);
        let plan = self.plan.plan(Strategy::Swarm, logic, |operator| tool.has(operator))?;
        Ok(match (self.nets, self.formulas, &self.from) {
            (Some(nets), ..) => Cases::nets(nets, plan, seed, count),
            (_, Some(task), _) => Cases::formulas(task, plan, seed, count),
            (.., Some(path)) => Cases::from_model(Model::read(path, None)?.0, plan, seed, count),
            _ if self.networks => Cases::networks(plan, seed, count),
            _ if self.plan.exhaustive => Cases::exhaustive(&plan),
            _ => {
                let count = match (plan.strategy, tool.peer()) {
                    (Strategy::Swarm, None | Some(Peer::Storm)) => count_or(SWARM_CASES),
                    (Strategy::Swarm, _) => count_or(SLOW_SWARM_CASES),
                    _ => count,
                };
                match tool.peer() {
                    Some(peer) => peer.cases(plan, seed, count),
                    None => Cases::random(plan, seed, count),
                }
            }
        }?)
    }

    fn compare(&self, campaign: &Campaign, cases: &Cases) -> Result<Summary, Error> {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.jobs.unwrap_or(0)).build();
        let pool = pool.map_err(|error| Error::Usage(format!("cannot start the jobs: {error}")))?;
        // The bar draws nothing unless standard error is a terminal.
        let style = ProgressStyle::with_template("{msg} {wide_bar} {pos}/{len} {elapsed}");
        let bar =
            ProgressBar::no_length().with_style(style.unwrap_or(ProgressStyle::default_bar()));
        let show = |progress| match progress {
            Progress::Stage(name, steps) => {
                bar.set_length(steps as u64);
                bar.set_position(0);
                bar.set_message(name);
            }
            Progress::Steps(steps) => bar.inc(steps as u64),
            _ => {}
        };
        let summary = pool.install(|| campaign.run(cases, &show));
        bar.finish_and_clear();
        let mut summary = summary?;
        summary.save(campaign, &self.save)?;
        Ok(summary)
    }
}

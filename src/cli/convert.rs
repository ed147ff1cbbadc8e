//! `certl convert`: any model as a Kripke structure, in another format.

use std::path::PathBuf;

use certl::files::Files;
use certl_generator::{Export, Format, Graph, Unfolded};
use certl_logic::Logic;
use certl_model::{Deadlocks, Kind, Model, Question, Settings, Source};
use certl_report::arguments::ModelArguments;
use certl_report::{Exit, Failure, Report, warn};

use crate::output::deliver;

const EXAMPLES: &str = "Examples:
  certl convert coffee.kripke coffee.smv
  certl convert coffee.kripke --to dot | dot -Tsvg > coffee.svg
  certl convert net.pnml net.kripke -f 'EF deadlock'";

/// Write a model and its properties in another format
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    model: ModelArguments,
    /// The file to write, in place of standard output
    out: Option<PathBuf>,
    /// The format to write, if the file's name does not tell [default: kripke]
    #[arg(long, value_name = "FORMAT")]
    to: Option<Format>,
    /// A property to take along, `[name:] formula`; replaces the model's own
    #[arg(short, long, allow_hyphen_values = true)]
    formula: Vec<String>,
    /// A file of properties to take along; replaces the model's own
    #[arg(long, value_name = "FILE")]
    spec: Vec<PathBuf>,
    /// A fairness constraint to add
    #[arg(long, value_name = "FORMULA", allow_hyphen_values = true)]
    fair: Vec<String>,
    /// What a state with no successor means: `loop` gives it a self-loop, `refuse` makes it an
    /// error, and `stop` and `prune` leave it for the check of the result
    #[arg(long, value_name = "MODE")]
    deadlocks: Option<Deadlocks>,
    /// The same as `--deadlocks loop`
    #[arg(long, conflicts_with = "deadlocks")]
    loop_deadlocks: bool,
    /// The most reachable states of a net or an SMV model to list
    #[arg(long, value_name = "N", default_value_t = 1_000_000)]
    max_states: usize,
}

impl Arguments {
    /// Reads the model and writes it again.
    pub fn run(self) -> Result<Exit, Failure> {
        let (question, files) = self.question()?;
        let unfolded = Unfolded::new(&question, self.max_states)?;
        let format = self.to.or_else(|| Format::of(self.out.as_deref()?));
        let has_deadlock = unfolded.structure().has_deadlock();
        // A graph has had its reachable deadlocks refused, and only it keeps unreachable states.
        if self.deadlocks == Some(Deadlocks::Refuse)
            && !matches!(question.model(), Model::Kripke(_))
            && let Some(state) =
                (0..unfolded.size()).find(|&s| unfolded.state(s).successors.is_empty())
        {
            let (name, choices) = (unfolded.name(state), Deadlocks::CHOICES);
            let message =
                format!("deadlock: the reachable state {name} has no successor\n{choices}");
            return Err(Failure::bad_input(message));
        }
        question.model().warnings().iter().for_each(|warning| warn(warning));
        if has_deadlock && format != Some(Format::Dot) {
            warn(&match self.deadlocks.unwrap_or(question.model().default_deadlocks()) {
                Deadlocks::Refuse => {
                    "the model has a deadlock, and tools differ on what that means".into()
                }
                mode => {
                    format!("the model has a deadlock; check the result with `--deadlocks {mode}`")
                }
            });
        }
        let leaves_states_out = has_deadlock || !unfolded.fairness().is_empty();
        for property in unfolded.properties() {
            if let Err(reason) = &property.formula {
                warn(&format!("`{}` is left out: {reason}", property.name));
            } else if property.kind == Kind::Invariant
                && leaves_states_out
                && format != Some(Format::Smv)
            {
                warn(&format!(
                    "`{}` becomes an `AG`, which covers only states with a fair path",
                    property.name
                ));
            }
        }
        deliver(
            Export::new(&unfolded, unfolded.properties()),
            self.out.as_deref(),
            self.to,
            files,
        )?;
        Ok(Exit::Holds)
    }

    fn question(&self) -> Result<(Question, Files), Failure> {
        let mut audit = Report::new("certl").audit;
        let mut model = self.model.read(&mut audit)?;
        let mut files = Files::reading(&audit.inputs);
        let is_replaced = !self.formula.is_empty() || !self.spec.is_empty();
        let mut properties = if is_replaced { Vec::new() } else { model.properties().to_vec() };
        for text in &self.formula {
            properties.push(
                model
                    .property(text)
                    .map_err(|error| Failure::bad_input(format!("--formula: {error}")))?,
            );
        }
        for path in &self.spec {
            properties.extend(model.specification(&Source::read(path)?)?);
            files.input(path);
        }
        // `prune` leaves deadlocks as they are, and goes with every kind of property.
        let unnamed = if self.loop_deadlocks { Deadlocks::Loop } else { Deadlocks::Prune };
        let mut settings = Settings::default().deadlocks(self.deadlocks.unwrap_or(unnamed));
        for text in &self.fair {
            let constraint = model.formula(text, Logic::CtlStar);
            settings = settings
                .fair(constraint.map_err(|error| Failure::bad_input(format!("--fair: {error}")))?);
        }
        Ok((Question::new(model, properties, settings)?, files))
    }
}

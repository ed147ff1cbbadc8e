//! The options that shape random formulas and cases.

use certl_generator::{Cases, Logic, Operator, Plan, Strategy, Weights};
use certl_model::Deadlocks;
use certl_report::Failure;
use clap::Args;

use crate::limits::between;

#[derive(Debug, Args)]
pub struct OperatorArguments {
    /// The logic of the formulas [default: ctl, unless a tool has only ltl]
    #[arg(long)]
    logic: Option<Logic>,
    /// How often to draw some operators; most weigh 1 to 8, and 0 leaves one out
    #[arg(long, value_name = "OPERATOR=N,...", value_delimiter = ',', value_parser = weight)]
    weights: Vec<(Operator, u32)>,
}

/// The cases of a suite or a campaign.
#[derive(Debug, Args)]
pub struct PlanArguments {
    #[command(flatten)]
    operators: OperatorArguments,
    /// How cases are drawn [default: swarm for crosscheck, small for a suite]
    #[arg(long, conflicts_with = "exhaustive")]
    plan: Option<Strategy>,
    /// The most states of a structure [default: 600 for swarm, 6 for small, 2 if exhaustive]
    #[arg(long, value_parser = between(1, 10_000))]
    states: Option<usize>,
    /// The most operators of a formula [default: 60 for swarm or 12 beyond CTL, 5 for small, 1 if
    /// exhaustive]
    #[arg(long, value_parser = between(0, 1000))]
    size: Option<usize>,
    /// The most atoms [default: 80 for swarm, else 2]
    #[arg(long, value_parser = between(1, 100))]
    atoms: Option<usize>,
    /// Give the structures fairness constraints
    #[arg(long)]
    fair: bool,
    /// Give the structures deadlocks, with this meaning: loop, stop or prune
    #[arg(long, value_name = "MODE")]
    deadlocks: Option<Deadlocks>,
    /// Take every formula on every structure within these bounds
    #[arg(long)]
    pub exhaustive: bool,
}

impl OperatorArguments {
    pub fn weights(&self) -> Result<Weights, Failure> {
        self.weights_or(Logic::Ctl)
    }

    fn weights_or(&self, logic: Logic) -> Result<Weights, Failure> {
        let mut weights = Weights::new(self.logic.unwrap_or(logic));
        for &(operator, weight) in &self.weights {
            weights.set(operator, weight).map_err(Failure::bad_input)?;
        }
        Ok(weights)
    }
}

impl PlanArguments {
    /// The cases of a suite.
    pub fn cases(&self, seed: u64, count: usize) -> Result<Cases, Failure> {
        let plan = self.plan(Strategy::Small, Logic::Ctl, |_| true)?;
        Ok(if self.exhaustive {
            Cases::exhaustive(&plan)?
        } else {
            Cases::random(plan, seed, count)?
        })
    }

    /// The plan, with a strategy and a logic unless others are chosen, and with only the operators
    /// that `has` accepts.
    pub fn plan(
        &self,
        strategy: Strategy,
        logic: Logic,
        has: impl Fn(Operator) -> bool,
    ) -> Result<Plan, Failure> {
        let weights = self.operators.weights_or(logic)?;
        let mut plan = match self.plan.unwrap_or(strategy) {
            Strategy::Swarm if !self.exhaustive => Plan::swarm(weights.logic()),
            _ => Plan::new(weights.logic()),
        };
        plan.weights = weights;
        plan.weights.retain(has);
        if !plan.weights.are_temporal() {
            return Err(Failure::bad_input(
                "no temporal operator is left: the tool lacks this logic, or --weights leaves them all out",
            ));
        }
        plan.states = self.states.unwrap_or(if self.exhaustive { 2 } else { plan.states });
        plan.size = self.size.unwrap_or(if self.exhaustive { 1 } else { plan.size });
        plan.atoms = self.atoms.unwrap_or(plan.atoms);
        (plan.fair, plan.deadlocks) = (self.fair, self.deadlocks.unwrap_or(plan.deadlocks));
        Ok(plan)
    }
}

fn weight(text: &str) -> Result<(Operator, u32), String> {
    let (operator, weight) = text.split_once('=').ok_or("expected OPERATOR=N, such as EU=10")?;
    Ok((
        operator.trim().parse()?,
        weight.trim().parse().map_err(|_| format!("`{weight}` is no weight"))?,
    ))
}

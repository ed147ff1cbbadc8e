//! The options that shape random formulas and cases.

use certl_generator::{Cases, Logic, Operator, Plan, Weights};
use certl_model::Deadlocks;
use certl_report::Failure;
use clap::Args;

use crate::limits::between;

#[derive(Debug, Args)]
pub struct OperatorArguments {
    /// The logic of the formulas
    #[arg(long, default_value = "ctl")]
    logic: Logic,
    /// How often to draw some operators; most weigh 1 to 8, and 0 leaves one out
    #[arg(long, value_name = "OPERATOR=N,...", value_delimiter = ',', value_parser = weight)]
    weights: Vec<(Operator, u32)>,
}

/// The cases of a suite or a campaign.
#[derive(Debug, Args)]
pub struct PlanArguments {
    #[command(flatten)]
    operators: OperatorArguments,
    /// The most states of a structure [default: 6, or 2 if exhaustive]
    #[arg(long, value_parser = between(1, 10_000))]
    states: Option<usize>,
    /// The most operators of a formula [default: 5, or 1 if exhaustive]
    #[arg(long, value_parser = between(0, 1000))]
    size: Option<usize>,
    /// The number of atoms
    #[arg(long, default_value_t = 2, value_parser = between(1, 100))]
    atoms: usize,
    /// Give the structures fairness constraints
    #[arg(long)]
    fair: bool,
    /// Give the structures deadlocks, with this meaning: loop, stop or prune
    #[arg(long, value_name = "MODE")]
    deadlocks: Option<Deadlocks>,
    /// Take every formula on every structure within these bounds
    #[arg(long)]
    exhaustive: bool,
}

impl OperatorArguments {
    pub fn weights(&self) -> Result<Weights, Failure> {
        let mut weights = Weights::new(self.logic);
        for &(operator, weight) in &self.weights {
            weights.set(operator, weight).map_err(Failure::bad_input)?;
        }
        Ok(weights)
    }
}

impl PlanArguments {
    /// The cases, with only the operators that `has` accepts.
    pub fn cases(
        &self,
        seed: u64,
        count: usize,
        has: impl Fn(Operator) -> bool,
    ) -> Result<Cases, Failure> {
        let mut plan = Plan::new(self.operators.logic);
        plan.weights = self.operators.weights()?;
        plan.weights.retain(has);
        if !plan.weights.are_temporal() {
            return Err(Failure::bad_input(
                "no temporal operator is left: the tool lacks this logic, or --weights leaves them all out",
            ));
        }
        plan.states = self.states.unwrap_or(if self.exhaustive { 2 } else { plan.states });
        plan.size = self.size.unwrap_or(if self.exhaustive { 1 } else { plan.size });
        (plan.atoms, plan.fair, plan.deadlocks) =
            (self.atoms, self.fair, self.deadlocks.unwrap_or(plan.deadlocks));
        Ok(if self.exhaustive {
            Cases::exhaustive(&plan)?
        } else {
            Cases::random(plan, seed, count)?
        })
    }
}

fn weight(text: &str) -> Result<(Operator, u32), String> {
    let (operator, weight) = text.split_once('=').ok_or("expected OPERATOR=N, such as EU=10")?;
    Ok((
        operator.trim().parse()?,
        weight.trim().parse().map_err(|_| format!("`{weight}` is no weight"))?,
    ))
}

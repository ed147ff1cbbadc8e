//! Cases from a user's own model.

use certl_logic::Formula;
use certl_model::{Deadlocks, Model, Question, Settings};

use crate::petri::PetriNet;
use crate::swarm::{Scale, formula_on, query_on};
use crate::{Case, Error, Plan, Query, Random, Structure, Unfolded, nets};

/// The most states of a model that is listed as a graph.
const MAX_STATES: usize = 1_000_000;

#[derive(Clone, Debug)]
pub(crate) enum OwnModel {
    /// A graph with the formulas of its own properties.
    Graph(Structure, Vec<Formula>),
    Net(PetriNet),
}

impl OwnModel {
    /// Also fits the plan's fairness and deadlocks to the model.
    pub fn new(model: Model, plan: &mut Plan) -> Result<OwnModel, Error> {
        let usage = |message: &str| Error::Usage(message.to_owned());
        if let Model::Net(net) = &model {
            let net =
                PetriNet::of(net).ok_or_else(|| usage("the contest's PNML has no reset arcs"))?;
            return match net.places.is_empty() {
                true => Err(usage("the net has no place to ask about")),
                false => Ok(OwnModel::Net(net)),
            };
        }
        let (properties, default) = (model.properties().to_vec(), model.default_deadlocks());
        // `prune` leaves deadlocks as they are, and goes with every kind of property.
        let question =
            Question::new(model, properties, Settings::default().deadlocks(Deadlocks::Prune))?;
        let unfolded = Unfolded::new(&question, MAX_STATES).map_err(|error| match error {
            Error::Usage(why) => usage(why.trim_end_matches("; raise --max-states")),
            other => other,
        })?;
        let structure = unfolded.structure().clone();
        if structure.atoms.is_empty() {
            return Err(usage("the model has no atoms to ask about; give it a property"));
        }
        plan.deadlocks = match (structure.has_deadlock(), plan.deadlocks, default) {
            (false, ..) => Deadlocks::Refuse,
            (true, Deadlocks::Refuse, Deadlocks::Refuse) => {
                return Err(usage(
                    "the model has a deadlock; say what that means with `--deadlocks`",
                ));
            }
            (true, Deadlocks::Refuse, mode) | (true, mode, _) => mode,
        };
        plan.fair = !structure.fairness.is_empty();
        plan.atoms = structure.atoms.len() + 1;
        plan.check()?;
        let formulas = unfolded.properties().iter().filter_map(|own| own.formula.clone().ok());
        let has_meaning = |formula: &Formula| formula.is_ctl() || plan.deadlocks != Deadlocks::Stop;
        Ok(OwnModel::Graph(structure, formulas.filter(has_meaning).collect()))
    }

    /// The number of its states, or of its places and transitions.
    pub fn size(&self) -> usize {
        match self {
            OwnModel::Graph(structure, _) => structure.states.len(),
            OwnModel::Net(net) => net.places.len() + net.transitions.len(),
        }
    }

    /// A question, and a changed copy with the same verdict.
    pub fn pair(&self, number: usize, plan: &Plan, random: &mut Random) -> [Case; 2] {
        let (structure, formulas) = match self {
            OwnModel::Net(net) => return nets::pair_on(net, plan, random).map(Case::Net),
            OwnModel::Graph(structure, formulas) => (structure, formulas),
        };
        let with =
            |formula| Query { structure: structure.clone(), formula, deadlocks: plan.deadlocks };
        let size = Scale::draw(plan, random).operators;
        let query = match formulas.get(number) {
            Some(formula) => with(formula.clone()),
            None if random.chance(0.5) => with(formula_on(structure, plan, size, random).formula),
            None => query_on(structure.clone(), plan, size, random),
        };
        let twin = query.twin(&plan.weights, random);
        [query, twin].map(Case::Query)
    }
}

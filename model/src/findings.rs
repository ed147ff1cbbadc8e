//! What is known of a question's goals, and the verdicts that follow.

use std::collections::HashMap;

use certl_logic::NodeId;

use crate::Question;

/// The answer to one property.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// Every initial state that counts satisfies the property.
    Holds,
    /// Some initial state that counts does not.
    Fails,
    /// Neither is proved, for this reason.
    Unknown(String),
}

impl From<bool> for Verdict {
    fn from(holds: bool) -> Verdict {
        if holds { Verdict::Holds } else { Verdict::Fails }
    }
}

/// What an engine has found, or the validator has confirmed, of a question's goals.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Findings {
    goals: HashMap<NodeId, Verdict>,
    satisfying: HashMap<NodeId, Vec<String>>,
}

impl Findings {
    /// Records the verdict on a goal. `Unknown` does not replace an answer.
    pub fn record(&mut self, goal: NodeId, verdict: Verdict) {
        if self.holds(goal).is_none() {
            self.goals.insert(goal, verdict);
        }
    }

    /// Records the names of the states that satisfy a formula.
    pub fn record_states(&mut self, formula: NodeId, names: Vec<String>) {
        self.satisfying.insert(formula, names);
    }

    /// Takes from `other` why the goals that are open here are so.
    pub fn adopt_reasons(&mut self, other: &Findings) {
        for (&goal, verdict) in &other.goals {
            if matches!(verdict, Verdict::Unknown(_)) {
                self.record(goal, verdict.clone());
            }
        }
    }

    /// Whether a goal holds in all initial states, if that is settled.
    pub fn holds(&self, goal: NodeId) -> Option<bool> {
        match self.goals.get(&goal)? {
            Verdict::Holds => Some(true),
            Verdict::Fails => Some(false),
            Verdict::Unknown(_) => None,
        }
    }

    fn require(&self, goal: NodeId, context: &str) -> Result<bool, String> {
        self.holds(goal).ok_or_else(|| match self.goals.get(&goal) {
            Some(Verdict::Unknown(reason)) => format!("{context}{reason}"),
            _ => format!("{context}the certificate does not settle this"),
        })
    }

    /// The verdict on the question's property at this position.
    pub fn verdict(&self, question: &Question, property: usize) -> Verdict {
        self.decide(question, property).map_or_else(Verdict::Unknown, Verdict::from)
    }

    fn decide(&self, question: &Question, property: usize) -> Result<bool, String> {
        let reason = || question.properties()[property].formula.clone().err().unwrap_or_default();
        let goal = question.goals()[property].ok_or_else(reason)?;
        let holds = self.require(goal.root, "")?;
        if let Some(free) = question.deadlock_free()
            && !self.require(free, "is there a deadlock? ")?
        {
            return Err("the model has a deadlock".to_owned());
        }
        // Nobody may read `holds` without learning whether it is vacuous.
        if holds && let Some(vacuity) = goal.vacuity {
            self.require(vacuity, "does any path count? ")?;
        }
        if question.all_states() && !self.satisfying.contains_key(&goal.formula) {
            return Err("the certificate does not settle every state".to_owned());
        }
        Ok(holds)
    }

    /// Whether a property holds only because no initial state counts.
    pub fn is_vacuous(&self, question: &Question, property: usize) -> bool {
        let vacuity = question.goals()[property].and_then(|goal| goal.vacuity);
        vacuity.is_some_and(|goal| self.holds(goal) == Some(true))
    }

    /// The names of the states that satisfy a property, if they were asked for and are settled.
    pub fn satisfying(&self, question: &Question, property: usize) -> Option<&[String]> {
        self.satisfying.get(&question.goals()[property]?.formula).map(Vec::as_slice)
    }
}

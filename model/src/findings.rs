//! What is known of a question's goals, and the verdicts that follow.

use std::collections::HashMap;

use certl_logic::NodeId;

use crate::{Question, Value};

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

/// The answer to a property that a certificate's offer has settled.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Settled {
    /// The property asks for a number, and this is it.
    Value(Value),
    /// The property fails, for this reason.
    Breach(String),
}

/// What an engine has found, or the validator has confirmed, of a question's goals.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Findings {
    goals: HashMap<NodeId, Verdict>,
    satisfying: HashMap<NodeId, Vec<String>>,
    /// By the position of a property: its answer, and the goal whose proof explains that.
    settled: HashMap<usize, (Settled, Option<NodeId>)>,
    /// By the position of a property that asks for a number: why the search found none.
    reasons: HashMap<usize, String>,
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

    /// Records the answer to the property at this position, with the goal that explains it.
    pub fn record_settled(&mut self, property: usize, answer: Settled, witness: Option<NodeId>) {
        self.settled.insert(property, (answer, witness));
    }

    /// Records why the property at this position has no value so far, if there is a reason.
    pub fn record_reason(&mut self, property: usize, reason: Option<String>) {
        self.reasons.extend(reason.map(|reason| (property, reason)));
    }

    /// Takes from `other` what it has on whole properties.
    pub fn adopt_settled(&mut self, other: &Findings) {
        self.settled.extend(other.settled.clone());
        self.reasons.extend(other.reasons.clone());
    }

    /// The answer to the property at this position, if an offer has settled it.
    pub fn settled(&self, property: usize) -> Option<&Settled> {
        self.settled.get(&property).map(|settled| &settled.0)
    }

    /// The goal that explains [`Findings::settled`], in the question that has the offers' goals.
    pub fn witness(&self, property: usize) -> Option<NodeId> {
        self.settled.get(&property)?.1
    }

    /// The verdict on a goal.
    pub fn of_goal(&self, goal: NodeId) -> Verdict {
        self.require(goal, "").map_or_else(Verdict::Unknown, Verdict::from)
    }

    /// Takes from `other` why the goals that are open here are so.
    pub fn adopt_reasons(&mut self, other: &Findings) {
        self.reasons.extend(other.reasons.clone());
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
        let goal = question.goals()[property];
        let holds = match (self.settled(property), goal) {
            (Some(Settled::Value(_)), _) => true,
            (Some(Settled::Breach(_)), _) => false,
            (None, Some(goal)) => self.require(goal.root, "")?,
            (None, None) => {
                let unsupported = question.properties()[property].formula.as_ref().err();
                return Err(self
                    .reasons
                    .get(&property)
                    .or(unsupported)
                    .cloned()
                    .unwrap_or_default());
            }
        };
        if let Some(free) = question.deadlock_free()
            && !self.require(free, "is there a deadlock? ")?
        {
            return Err("the model has a deadlock".to_owned());
        }
        let Some(goal) = goal else { return Ok(holds) };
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

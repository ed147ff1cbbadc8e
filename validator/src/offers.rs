//! The rule `offer`: from the answer that a certificate offers to the goals that would prove it.
//!
//! The goals are derived from the user's own property, so a false offer gives a false goal.

use std::borrow::Cow;
use std::collections::HashMap;

use certl_certificate::{CheckCertificate, Evidence, Offered};
use certl_logic::NodeId;
use certl_model::{
    Examination, Findings, Model, Obligation, Property, Quantity, Question, Settled, Value,
};

use crate::rejection::{Rejection, malformed};

/// What would prove an offer, and what the property's answer is then.
pub struct Derivation {
    /// All must be met. The proof of the first is the one that explains the answer.
    pub obligations: Vec<Obligation>,
    /// The answer.
    pub answer: Settled,
}

/// What would prove an offer, or `None` if it does not fit the property.
pub fn derive(model: &Model, property: &Property, offered: &Offered) -> Option<Derivation> {
    let value = |value: Value| {
        let obligations = property.quantity.as_ref()?.equals(value)?;
        Some(Derivation { obligations, answer: Settled::Value(value) })
    };
    match (offered, model) {
        (&Offered::Number(number), _) => value(Value::Finite(number)),
        (Offered::Infinity, _) => value(Value::Infinite),
        // An examination is the conjunction of its conditions, so it fails with any one.
        (&Offered::Breach(position), Model::Net(net)) => {
            let conditions = net.conditions(property.examination?).ok()?;
            let condition = conditions.get(position as usize)?;
            let answer = Settled::Breach(condition.breach.clone());
            Some(Derivation { obligations: vec![condition.is_broken()], answer })
        }
        (Offered::Growth { marking, place }, Model::Net(net)) => {
            let obligations = vec![net.growth(marking, *place)?];
            let answer = match (&property.quantity, property.examination) {
                // No factor of the sum is negative, so it grows with any of its places.
                (Some(Quantity::Tokens(sum)), _) => {
                    let terms = net.sum(sum)?.terms;
                    let grows = terms.iter().all(|term| term.1 > 0)
                        && terms.iter().any(|term| term.0 == *place);
                    grows.then_some(Settled::Value(Value::Infinite))?
                }
                // If the smaller marking can complete, the same steps from the larger one mark the
                // sink and leave the difference behind.
                (_, Some(Examination::Soundness)) => Settled::Breach(format!(
                    "unbounded: `{}` can get any number of tokens",
                    net.places()[*place as usize]
                )),
                _ => return None,
            };
            Some(Derivation { obligations, answer })
        }
        _ => None,
    }
}

/// An offer whose obligations are goals of a question.
struct Posed {
    property: usize,
    /// Each goal, and whether it must hold.
    goals: Vec<(NodeId, bool)>,
    answer: Settled,
}

/// A question, with one more property for each obligation of a certificate's offers.
pub struct Extended<'a> {
    /// The user's own properties come first, with their goals as they were.
    pub question: Cow<'a, Question>,
    posed: Vec<Posed>,
}

impl<'a> Extended<'a> {
    /// An offer about a property that the question lacks is passed over.
    pub fn new(own: &'a Question, certificate: &CheckCertificate) -> Result<Self, Rejection> {
        let mut offers = HashMap::new();
        for proof in &certificate.proofs {
            let Evidence::Offer(offer) = &proof.evidence else { continue };
            if offers.insert(offer.subject.0.as_str(), &offer.answer).is_some() {
                return Err(malformed("two offers are about one property"));
            }
            if !proof.conclusions.is_empty() {
                return Err(malformed("an offer has no conclusions"));
            }
        }
        let mut extended = Extended { question: Cow::Borrowed(own), posed: Vec::new() };
        for (position, property) in own.properties().iter().enumerate() {
            if let Some(offered) = offers.get(property.text.as_str()) {
                let unfit =
                    || Rejection::new("offer", format!("it does not fit `{}`", property.name));
                let derivation = derive(own.model(), property, offered).ok_or_else(unfit)?;
                extended.pose(position, derivation).ok_or_else(unfit)?;
            }
        }
        Ok(extended)
    }

    fn pose(&mut self, property: usize, derivation: Derivation) -> Option<()> {
        let question = self.question.to_mut();
        let mut goals = Vec::new();
        for obligation in derivation.obligations {
            question.ask(obligation.property).ok()?;
            goals.push((question.goals().last().copied()??.root, obligation.holds));
        }
        self.posed.push(Posed { property, goals, answer: derivation.answer });
        Some(())
    }

    /// Gives each property its answer, if all the goals of its offer are proved as they must be.
    pub(crate) fn conclude(self, findings: &mut Findings) {
        for Posed { property, goals, answer } in self.posed {
            if goals.iter().all(|&(goal, holds)| findings.holds(goal) == Some(holds)) {
                findings.record_settled(property, answer, goals.first().map(|goal| goal.0));
            }
        }
    }
}

//! The rules for `compare`: that two models are related, or that a formula tells them apart.

mod difference;
mod partition;
mod preorders;
mod stutter;

use certl_certificate::Certificate;
use certl_certificate::comparison::ComparisonCertificate;
use certl_model::comparison::{Comparison, Relation, Side};
use certl_report::Likeness;

pub use difference::question;
pub use partition::{Quotient, bisimulation};
pub use stutter::stutter;

use crate::limits::{Budget, Limits};
use crate::rejection::{Rejection, malformed};

/// Checks a certificate, and gives what it proves.
pub fn validate(
    comparison: &Comparison,
    certificate: &Certificate,
    limits: &Limits,
) -> Result<Likeness, Rejection> {
    use ComparisonCertificate as Proof;
    let Certificate::Comparison(proof) = certificate else {
        return Err(malformed("this is no certificate of a comparison"));
    };
    let (graph, relation) = (&comparison.observed().graph, comparison.observed().relation);
    let budget = &Budget::new(limits);
    let initial = |quotient: &Quotient| {
        [Side::Left, Side::Right].map(|side| quotient.classes_of(&comparison.side(side).initial))
    };
    match (&**proof, relation) {
        (Proof::Open, _) => {
            return Ok(Likeness::Unknown("the certificate does not settle it".to_owned()));
        }
        (Proof::Difference(difference), _) => {
            return difference::difference(comparison, difference, limits).map(Likeness::Different);
        }
        (Proof::Bisimulation(classes), Relation::Bisimulation) => {
            same_initial(initial(&bisimulation(graph, classes)?))?;
        }
        (Proof::Stutter(proof), Relation::Stutter) => {
            same_initial(initial(&stutter(graph, proof)?))?
        }
        (Proof::Simulation(classes, pairs), Relation::Simulation) => {
            let quotient = bisimulation(graph, classes)?;
            let [left, right] = initial(&quotient);
            preorders::simulation(&quotient.graph, pairs, &left, &right, budget)?;
        }
        (Proof::Traces(classes, family), Relation::Traces | Relation::TraceInclusion) => {
            let quotient = bisimulation(graph, classes)?;
            let [left, right] = initial(&quotient);
            let family = preorders::Family::new(&quotient.graph, family, budget)?;
            family.includes(&left, &right)?;
            if relation == Relation::Traces {
                family.includes(&right, &left)?;
            }
        }
        _ => return Err(malformed("it is about another relation")),
    }
    Ok(Likeness::Related)
}

/// `initial`: each initial state of either model shares its class with one of the other.
fn same_initial([left, right]: [Vec<u32>; 2]) -> Result<(), Rejection> {
    if left != right {
        return Err(Rejection::new("initial", "a class has initial states of only one model"));
    }
    Ok(())
}

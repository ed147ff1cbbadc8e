//! Answers that a certificate offers: numbers, broken conditions, and growth without bound.
//!
//! No engine knows of them. This module puts ordinary properties to the engines, round by round,
//! until it has the proofs that the validator will derive goals for.

mod breaches;
mod markings;
mod rounds;
mod values;

use certl_certificate::Offered;
use certl_model::{Error, Examination, Model, Quantity, Question};

use crate::{Options, Outcome};
use markings::Sample;
use rounds::{Rounds, Search};

/// Answers a question whose plain goals `search` can settle.
pub(crate) fn check(
    question: &Question,
    options: &Options,
    search: Search,
) -> Result<Outcome, Error> {
    let properties = question.properties();
    if properties
        .iter()
        .all(|property| property.quantity.is_none() && property.examination.is_none())
    {
        return search(question, options);
    }
    let mut rounds = Rounds::new(question, options, search);
    let sample = sample(question, &rounds);
    offer_growth(&mut rounds, &sample)?;
    values::find(&mut rounds, &sample)?;
    rounds.answer_own_goals()?;
    breaches::name(&mut rounds)?;
    Ok(rounds.finish())
}

/// Looks at some markings of a net, if a property needs a guess at its bounds.
fn sample(question: &Question, rounds: &Rounds) -> Sample {
    let Model::Net(net) = question.model() else { return Sample::default() };
    let mut sums = Vec::new();
    for (position, property) in question.properties().iter().enumerate() {
        match (&property.quantity, property.examination) {
            (Some(Quantity::Tokens(sum)), _) => {
                sums.extend(net.sum(sum).map(|sum| (position, sum)))
            }
            (_, Some(Examination::Soundness)) => sums.push((position, markings::all_tokens(net))),
            _ => {}
        }
    }
    Sample::take(net, &sums, || rounds.is_over())
}

/// Settles the properties for which the sample has found growth. The engines would never finish
/// with them otherwise.
fn offer_growth(rounds: &mut Rounds, sample: &Sample) -> Result<(), Error> {
    let offers: Vec<(usize, Offered)> = sample.growths.clone().into_iter().collect();
    rounds.prove_offers(offers, rounds.time_for(sample.growths.len()))
}

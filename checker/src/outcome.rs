//! Hands a question to the engines.

use certl_certificate::Certificate;
use certl_model::{Error, Findings, Question};

use crate::agenda::Agenda;
use crate::{Engine, Options, auto, symbolic};

/// What the engines have found, and the certificate that should prove it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The verdicts, not yet validated, and the reason for each goal that is open.
    pub findings: Findings,
    /// A proof of each verdict.
    pub certificate: Certificate,
}

/// Answers a question. A limit gives unknown verdicts; an error means that the options do not fit.
pub fn check(question: &Question, options: &Options) -> Result<Outcome, Error> {
    let mut agenda = Agenda::new(question, options);
    match (options.engine, question.all_states()) {
        (Engine::Local | Engine::Symbolic, true) => {
            return Err(Error::new(
                "`--all-states` needs the explicit engine, which lists them all",
            ));
        }
        (Engine::Symbolic | Engine::Auto, false)
            if let Some(circuit) = question.model().circuit() =>
        {
            symbolic::run(&mut agenda, circuit);
        }
        (Engine::Symbolic, _) => return Err(Error::new("the symbolic engine is for SMV models")),
        (Engine::Explicit, _) | (Engine::Auto, true) => auto::run(&mut agenda, true, false),
        (Engine::Local, _) => auto::run(&mut agenda, false, true),
        (Engine::Auto, _) => auto::run(&mut agenda, true, true),
    }
    Ok(agenda.finish())
}

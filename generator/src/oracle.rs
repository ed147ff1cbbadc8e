//! Expected answers: found by an engine, and confirmed by the validator.

use std::time::Duration;

use certl_certificate::Certificate;
use certl_checker::{Engine, Options};
use certl_model::{Conjecture, Findings, Format, Model, Question, Settings, Source, Verdict};
use certl_rewriter::{Limits, Settlement, settle_by_cases};

use crate::{Case, Error, Query};

/// Answers cases with certl.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Oracle {
    /// The engine that searches.
    pub engine: Engine,
    /// The time for a question about a net or about formulas alone, which may be very hard.
    pub timeout: Option<Duration>,
}

/// The validated answer to a query.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Certified {
    /// Whether the formula holds in the structure.
    pub holds: bool,
    /// For each state, whether it satisfies the formula.
    pub satisfying: Vec<bool>,
    /// The file of the certificate, for the query in the Kripke format and `--all-states`.
    pub certificate: Vec<u8>,
}

impl Oracle {
    /// The verdict and the satisfying states, with their proof.
    pub fn certify(&self, query: &Query) -> Result<Certified, Error> {
        let (question, certificate) = self.search(&Case::Query(query.clone()))?;
        confirm(&question, certificate).map_err(Error::Uncertified)
    }

    /// For each state, whether it satisfies the formula.
    pub fn satisfying(&self, query: &Query) -> Result<Vec<bool>, Error> {
        Ok(self.certify(query)?.satisfying)
    }

    /// The certificate of a case with a model, if there is one that the validator accepts.
    pub(crate) fn certificate(&self, case: &Case) -> Option<Vec<u8>> {
        let (question, bytes) = self.search(case).ok()?;
        validated(&question, &bytes).ok().map(|_| bytes)
    }

    /// The verdict on a net, unless a limit is reached.
    pub(crate) fn verdict(&self, case: &Case) -> Result<Option<bool>, Error> {
        let (question, certificate) = self.search(case)?;
        let findings = validated(&question, &certificate).map_err(Error::Uncertified)?;
        Ok(holds(&question, &findings, 0).ok())
    }

    /// What the validator confirms of a conjecture.
    pub(crate) fn settle(&self, conjecture: &Conjecture) -> Result<Settlement, Error> {
        let mut limits = Limits::default();
        limits.time = self.timeout;
        let settlement = settle_by_cases(conjecture, limits).validated();
        settlement.map_err(|rejection| Error::Uncertified(rejection.to_string()))
    }

    /// The verdicts on a program, and the number of its reachable states.
    pub(crate) fn verdicts(&self, case: &Case) -> Result<(Vec<bool>, u64), Error> {
        let (question, certificate) = self.search(case)?;
        let findings = validated(&question, &certificate).map_err(Error::Uncertified)?;
        let verdicts =
            (0..question.properties().len()).map(|index| holds(&question, &findings, index));
        let verdicts = verdicts.collect::<Result<_, _>>().map_err(Error::Uncertified)?;
        let survey = certl_checker::survey(question.model().clone(), &self.options());
        let reachable = survey.map_err(Error::Uncertified)?.reachable as u64;
        Ok((verdicts, reachable))
    }

    /// Cases are small, and many are checked side by side.
    fn options(&self) -> Options {
        Options::default().engine(self.engine).threads(1)
    }

    pub(crate) fn options_for(&self, case: &Case) -> Options {
        match (case, self.timeout) {
            (Case::Net(_), Some(timeout)) => self.options().timeout(timeout),
            _ => self.options(),
        }
    }

    /// The question of a case, and its certificate's file.
    fn search(&self, case: &Case) -> Result<(Question, Vec<u8>), Error> {
        let (question, source) = question(case, case.states() > 0)?;
        let mut outcome = certl_checker::check(&question, &self.options_for(case))
            .map_err(|error| Error::Uncertified(error.to_string()))?;
        outcome.note_model(source.input());
        Ok((question, outcome.certificate.to_bytes()))
    }
}

/// Reads a case with a model from its text, as a user's files would be. Gives the model's file too.
pub(crate) fn question(case: &Case, all_states: bool) -> Result<(Question, Source), Error> {
    let mut sources: Vec<Source> =
        case.files()?.into_iter().map(|(name, text)| Source::new(name, text)).collect();
    let format = match case {
        Case::Program(_) => Format::Smv,
        Case::Net(_) => Format::Pnml,
        _ => Format::Kripke,
    };
    let mut model = Model::parse(&sources[0], format)?;
    let properties = match case {
        Case::Net(_) => model.specification(&sources[1])?,
        _ => model.properties().to_vec(),
    };
    let settings = Settings::default().deadlocks(case.deadlocks()).all_states(all_states);
    Ok((Question::new(model, properties, settings)?, sources.swap_remove(0)))
}

/// What a certificate's file proves. Suites store the bytes, so it is the bytes that are validated.
fn validated(question: &Question, certificate: &[u8]) -> Result<Findings, String> {
    let certificate = Certificate::from_bytes(certificate).map_err(|fault| fault.to_string())?;
    certl_validator::validate(question, &certificate).map_err(|rejection| rejection.to_string())
}

fn holds(question: &Question, findings: &Findings, property: usize) -> Result<bool, String> {
    match findings.verdict(question, property) {
        Verdict::Unknown(reason) => Err(reason),
        verdict => Ok(verdict == Verdict::Holds),
    }
}

/// What a certificate proves of the one property of a Kripke structure, or why it proves nothing.
pub(crate) fn confirm(question: &Question, certificate: Vec<u8>) -> Result<Certified, String> {
    let findings = validated(question, &certificate)?;
    let holds = holds(question, &findings, 0)?;
    let (Model::Kripke(kripke), Some(names)) = (question.model(), findings.satisfying(question, 0))
    else {
        return Err("the satisfying states are not settled".to_owned());
    };
    let names: std::collections::HashSet<&str> = names.iter().map(String::as_str).collect();
    let satisfying = kripke.states().map(|state| names.contains(&*kripke.name(state))).collect();
    Ok(Certified { holds, satisfying, certificate })
}

/// A verdict as suites and findings spell it.
pub(crate) fn verdict(holds: bool) -> &'static str {
    if holds { "holds" } else { "fails" }
}

/// The names of the states in a set.
pub(crate) fn state_names(set: &[bool]) -> Vec<String> {
    (0..set.len()).filter(|&state| set[state]).map(|state| format!("s{state}")).collect()
}

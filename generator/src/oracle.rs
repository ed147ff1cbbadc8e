//! Expected answers: found by an engine, and confirmed by the validator.

use std::panic::{AssertUnwindSafe, catch_unwind};

use certl_certificate::Certificate;
use certl_checker::{Engine, Options};
use certl_logic::{Formula, Unary};
use certl_model::{Deadlocks, Findings, Format, Model, Question, Settings, Source, Verdict};

use crate::crosscheck::Answer;
use crate::{Case, Error, Query};

/// Answers cases with certl.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Oracle {
    /// The engine that searches.
    pub engine: Engine,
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

    /// The certificate of a case, if there is one that the validator accepts.
    pub(crate) fn certificate(&self, case: &Case) -> Option<Vec<u8>> {
        let valid = || {
            self.search(case).ok().filter(|(question, bytes)| validated(question, bytes).is_ok())
        };
        Some(catch_unwind(AssertUnwindSafe(valid)).ok()??.1)
    }

    /// What a tool should answer, and for a query which states have a path that counts. A fault of
    /// certl's own is an answer too, so that a campaign can shrink it like any other.
    pub(crate) fn expected(&self, case: &Case) -> (Answer, Vec<bool>) {
        let answer = || match case {
            Case::Query(query) => self.answer_query(query),
            Case::Program(_) => Ok((self.answer_program(case)?, Vec::new())),
        };
        match catch_unwind(AssertUnwindSafe(answer)) {
            Ok(Ok(expected)) => expected,
            Ok(Err(Error::Model(error))) if matches!(case, Case::Program(_)) => {
                (Answer::Rejected(error.to_string()), Vec::new())
            }
            Ok(Err(error)) => (Answer::Crash(error.to_string()), Vec::new()),
            Err(_) => (Answer::Crash("certl panicked".to_owned()), Vec::new()),
        }
    }

    fn answer_query(&self, query: &Query) -> Result<(Answer, Vec<bool>), Error> {
        let Certified { holds, satisfying, .. } = self.certify(query)?;
        let counted = if query.deadlocks == Deadlocks::Prune || !query.structure.fairness.is_empty()
        {
            self.satisfying(&Query {
                formula: Formula::unary(Unary::EG, &Formula::constant(true)),
                ..query.clone()
            })?
        } else {
            vec![true; satisfying.len()]
        };
        Ok((Answer::Query { holds: Some(holds), satisfying: Some(satisfying) }, counted))
    }

    fn answer_program(&self, case: &Case) -> Result<Answer, Error> {
        let (question, certificate) = self.search(case)?;
        let findings = validated(&question, &certificate).map_err(Error::Uncertified)?;
        let verdicts =
            (0..question.properties().len()).map(|index| holds(&question, &findings, index));
        let verdicts = verdicts.collect::<Result<_, _>>().map_err(Error::Uncertified)?;
        let survey = certl_checker::survey(question.model().clone(), &self.options());
        let reachable = survey.map_err(Error::Uncertified)?.reachable as u64;
        Ok(Answer::Program { verdicts, reachable: Some(reachable) })
    }

    /// Cases are small, and many are checked side by side.
    fn options(&self) -> Options {
        Options::default().engine(self.engine).threads(1)
    }

    /// Reads a case from its text, as a user's file would be, and gives its certificate's file.
    fn search(&self, case: &Case) -> Result<(Question, Vec<u8>), Error> {
        let (source, is_query) =
            (Source::new(case.file_name(), case.to_string()), matches!(case, Case::Query(_)));
        let model = Model::parse(&source, if is_query { Format::Kripke } else { Format::Smv })?;
        let properties = model.properties().to_vec();
        let question = Question::new(
            model,
            properties,
            Settings::default().deadlocks(case.deadlocks()).all_states(is_query),
        )?;
        let mut certificate = certl_checker::check(&question, &self.options())
            .map_err(|error| Error::Uncertified(error.to_string()))?
            .certificate;
        if let Certificate::Check(check) = &mut certificate {
            check.model_sha256 = source.input().sha256;
        }
        Ok((question, certificate.to_bytes()))
    }
}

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

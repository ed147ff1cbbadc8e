//! Test suites: cases with certified answers, in a folder with a manifest.

mod cover;
mod faulty;

use std::path::Path;

use serde::{Deserialize, Serialize};

pub use faulty::Fault;
use faulty::Labelling;

use crate::case::Steps;
use crate::files::{VERSION, create_folder, read_json, save, save_json};
use crate::oracle::{state_names, verdict};
use crate::{Case, Cases, Error, Oracle, Query};

const MANIFEST: &str = "manifest.json";

/// The most cases in a suite, each of which is two files.
const MAX_CASES: usize = 100_000;

#[derive(Serialize, Deserialize)]
struct Manifest {
    version: u32,
    cases: Vec<Entry>,
}

#[derive(Serialize, Deserialize)]
struct Entry {
    model: String,
    formula: String,
    deadlocks: String,
    verdict: String,
    satisfying: Vec<String>,
    certificate: String,
    #[serde(default)]
    catches: Vec<String>,
}

/// Queries to test a model checker with.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Suite {
    queries: Vec<Query>,
}

impl Fault {
    /// Whether a checker with this fault gives a wrong verdict on a query. The faulty checkers know
    /// only CTL with no deadlock and no fairness, so no other query catches them.
    pub fn is_caught_by(self, query: &Query) -> bool {
        let structure = &query.structure;
        let verdict = |fault| Labelling { structure, fault }.holds(&query.formula);
        let applies =
            query.formula.is_ctl() && structure.fairness.is_empty() && !structure.has_deadlock();
        applies && verdict(Some(self)) != verdict(None)
    }
}

impl Suite {
    /// The queries among some cases. Fails if there are more than 100,000.
    pub fn new(cases: &Cases) -> Result<Suite, Error> {
        if cases.count() > MAX_CASES {
            return Err(Error::Usage(format!(
                "that is {} cases, and a suite has at most {MAX_CASES}",
                cases.count()
            )));
        }
        let query = |case| if let Case::Query(query) = case { Some(query) } else { None };
        Ok(Suite { queries: cases.iter().filter_map(query).collect() })
    }

    /// The queries.
    pub fn queries(&self) -> &[Query] {
        &self.queries
    }

    /// The faults that no query catches.
    pub fn missed(&self) -> Vec<Fault> {
        let is_missed = |fault: &Fault| !self.queries.iter().any(|query| fault.is_caught_by(query));
        Fault::ALL.iter().copied().filter(is_missed).collect()
    }

    /// A suite that catches the same faults with small cases, none of which can be left out.
    pub fn minimised(&self) -> Result<Suite, Error> {
        let mut queries: Vec<Query> = Vec::new();
        for &fault in Fault::ALL {
            let Some(start) = self.queries.iter().find(|query| fault.is_caught_by(query)) else {
                continue;
            };
            let catches =
                |case: &Case| matches!(case, Case::Query(query) if fault.is_caught_by(query));
            let first = |cases: &[Case]| Ok(cases.iter().position(catches));
            if let Case::Query(small) = Case::Query(start.clone()).minimise(
                (&Oracle::default(), Steps::Fine),
                (1, usize::MAX),
                first,
            )? {
                queries.push(small);
            }
        }
        let mut suite = Suite { queries };
        let missed = suite.missed();
        for index in (0..suite.queries.len()).rev() {
            let query = suite.queries.remove(index);
            if suite.missed() != missed {
                suite.queries.insert(index, query);
            }
        }
        Ok(suite)
    }

    /// Writes a model and a certificate for each query, and then the manifest.
    pub fn save(&self, folder: &Path) -> Result<(), Error> {
        create_folder(folder)?;
        let (mut cases, digits) = (Vec::new(), self.queries.len().to_string().len());
        for (index, query) in self.queries.iter().enumerate() {
            let (model, certificate) =
                (format!("{:0digits$}.kripke", index + 1), format!("{:0digits$}.cert", index + 1));
            let certified = Oracle::default().certify(query)?;
            save(&folder.join(&model), Case::Query(query.clone()).to_string())?;
            save(&folder.join(&certificate), &certified.certificate)?;
            let catches = Fault::ALL.iter().filter(|fault| fault.is_caught_by(query));
            cases.push(Entry {
                model,
                formula: query.formula.to_string(),
                deadlocks: query.deadlocks.to_string(),
                verdict: verdict(certified.holds).into(),
                satisfying: state_names(&certified.satisfying),
                certificate,
                catches: catches.map(|fault| fault.name().to_owned()).collect(),
            });
        }
        save_json(&folder.join(MANIFEST), &Manifest { version: VERSION, cases })
    }

    /// Reads a suite, and confirms each expected answer by its stored certificate.
    pub fn load(folder: &Path) -> Result<Suite, Error> {
        let manifest: Manifest = read_json(&folder.join(MANIFEST))?;
        let load = |entry: Entry| {
            let (model, certificate) = (folder.join(&entry.model), folder.join(&entry.certificate));
            let (query, question) = Query::read(&model, &entry.deadlocks)?;
            let bytes = certl_model::Input::bytes(&certificate)?;
            let proved = crate::oracle::confirm(&question, bytes)
                .map_err(|why| Error::Rejected(format!("{}: {why}", certificate.display())))?;
            let is_same = entry
                .formula
                .parse()
                .is_ok_and(|formula: certl_logic::Formula| formula == query.formula)
                && entry.verdict == verdict(proved.holds)
                && entry.satisfying == state_names(&proved.satisfying);
            match is_same {
                true => Ok(query),
                false => Err(Error::in_file(
                    &model,
                    "the manifest differs from what the certificate proves",
                )),
            }
        };
        Ok(Suite { queries: manifest.cases.into_iter().map(load).collect::<Result<_, _>>()? })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Logic, Plan};

    /// A fault is measured against this labelling, so the labelling must be right.
    #[test]
    fn the_checker_with_no_fault_gives_the_certified_answers() {
        let suite = Suite::new(&Cases::random(Plan::new(Logic::Ctl), 5, 400).unwrap()).unwrap();
        for query in suite.queries() {
            let (labelling, certified) = (
                Labelling { structure: &query.structure, fault: None },
                Oracle::default().certify(query).unwrap(),
            );
            assert_eq!(labelling.satisfying(&query.formula), certified.satisfying, "{query:?}");
            assert_eq!(labelling.holds(&query.formula), certified.holds, "{query:?}");
        }
    }
}

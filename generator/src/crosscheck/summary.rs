//! The result of a campaign, as text, JSON and JUnit.

use std::collections::BTreeMap;
use std::fmt::{self, Display, Formatter};

use certl_model::printable;
use certl_report::escape_xml as xml;
use serde_json::{Value, json};

use super::{Answer, Campaign, Comparison, Finding, Outcome, twins};
use crate::files::VERSION;
use crate::{Case, Error};

/// How much of a finding's case a report shows.
const MAX_LINES: usize = 40;

/// What a campaign found. `Display` gives the report for people.
#[derive(Clone, Debug)]
pub struct Summary {
    tool: String,
    counts: BTreeMap<Outcome, usize>,
    /// What the tool lacked, and for how many cases.
    lacking: BTreeMap<String, usize>,
    /// The pairs of equivalent cases that the tool answered, and those that it told apart.
    pairs: (usize, usize),
    pub(super) findings: Vec<Finding>,
}

impl Summary {
    pub(super) fn of(
        campaign: &Campaign,
        numbers: Vec<usize>,
        cases: Vec<Case>,
        comparisons: Vec<Comparison>,
        are_twins: bool,
    ) -> Summary {
        let (counts, lacking, pairs, findings) = Default::default();
        let mut summary = Summary { tool: campaign.tool.name(), counts, lacking, pairs, findings };
        for (pair, cases) in
            comparisons.chunks_exact(2).zip(cases.chunks_exact(2)).filter(|_| are_twins)
        {
            if let Some(are_apart) = twins::are_told_apart(cases, pair) {
                summary.pairs.0 += 1;
                summary.pairs.1 += usize::from(are_apart);
            }
        }
        for (index, (number, comparison)) in numbers.into_iter().zip(comparisons).enumerate() {
            *summary.counts.entry(comparison.outcome).or_default() += 1;
            if comparison.outcome.is_disagreement() {
                summary.findings.push(Finding {
                    case: cases[index].clone(),
                    twin: (comparison.outcome == Outcome::Inconsistent)
                        .then(|| cases[index ^ 1].clone()),
                    comparison,
                    numbers: vec![number],
                    folder: None,
                });
            } else if let Answer::Unsupported(what) = comparison.found {
                *summary.lacking.entry(what).or_default() += 1;
            }
        }
        summary.keeping(campaign.max_findings)
    }

    pub(super) fn merged(mut self, later: Summary, max_findings: usize) -> Summary {
        later
            .counts
            .into_iter()
            .for_each(|(outcome, count)| *self.counts.entry(outcome).or_default() += count);
        later
            .lacking
            .into_iter()
            .for_each(|(what, count)| *self.lacking.entry(what).or_default() += count);
        self.pairs = (self.pairs.0 + later.pairs.0, self.pairs.1 + later.pairs.1);
        self.findings.extend(later.findings);
        self.keeping(max_findings)
    }

    /// Keeps the earliest findings of each symptom in turn, so that a common one hides no rare one.
    /// Small cases come before large ones.
    fn keeping(mut self, max_findings: usize) -> Summary {
        let mut seen: BTreeMap<(Outcome, String), usize> = BTreeMap::new();
        let mut turn = |finding: &Finding| {
            *seen
                .entry(finding.comparison.symptom(&finding.case))
                .and_modify(|earlier| *earlier += 1)
                .or_default()
        };
        self.findings.sort_by_key(|finding| (is_large(finding), finding.numbers[0]));
        let mut findings: Vec<(usize, Finding)> =
            self.findings.into_iter().map(|finding| (turn(&finding), finding)).collect();
        findings.sort_by_key(|finding| finding.0);
        self.findings = findings.into_iter().take(max_findings).map(|finding| finding.1).collect();
        self
    }

    /// A large case takes many runs of the tool to shrink, and mostly ends as a small one with the
    /// same symptom does. So beside a small one, only a few of them are kept.
    pub(super) fn drop_most_large_cases(&mut self, max_findings: usize) {
        const FINDINGS_FOR_A_LARGE_ONE: usize = 25;
        let symptom = |finding: &Finding| finding.comparison.symptom(&finding.case);
        let small = self.findings.iter().filter(|finding| !is_large(finding));
        let mut room: BTreeMap<(Outcome, String), usize> =
            small.map(|small| (symptom(small), max_findings / FINDINGS_FOR_A_LARGE_ONE)).collect();
        self.findings.retain(|finding| match room.get_mut(&symptom(finding)) {
            Some(0) => !is_large(finding),
            Some(left) => {
                *left -= usize::from(is_large(finding));
                true
            }
            None => true,
        });
    }

    /// A campaign that compared nothing must not pass.
    pub(super) fn require_a_comparison(&self) -> Result<(), Error> {
        match self.lacking.keys().next() {
            _ if self.cases()
                > self.count(Outcome::Unsupported) + self.count(Outcome::Unsettled) =>
            {
                Ok(())
            }
            _ if self.pairs.0 > 0 => Ok(()),
            None if self.cases() > 0 => {
                Err(Error::Usage("no case was answered in time; raise --timeout".into()))
            }
            Some(what) => {
                Err(Error::Usage(format!("{} supports none of these cases: {what}", self.tool)))
            }
            None => Err(Error::Usage("there are no cases to compare".into())),
        }
    }

    /// The number of cases.
    pub fn cases(&self) -> usize {
        self.counts.values().sum()
    }

    /// The number of cases with an outcome.
    pub fn count(&self, outcome: Outcome) -> usize {
        self.counts.get(&outcome).copied().unwrap_or(0)
    }

    /// The number of cases on which the two disagree.
    pub fn disagreements(&self) -> usize {
        self.counts.iter().filter(|count| count.0.is_disagreement()).map(|count| count.1).sum()
    }

    /// The disagreements, shrunk and merged.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }

    /// Saves each finding in a folder of its own below `parent`.
    pub fn save(&mut self, campaign: &Campaign, parent: &std::path::Path) -> Result<(), Error> {
        let mut campaign = campaign.clone();
        if !self.findings.is_empty() {
            campaign.version = campaign.tool_version();
        }
        self.findings.iter_mut().try_for_each(|finding| finding.save(&campaign, parent))
    }

    fn not_shrunk(&self) -> usize {
        self.disagreements()
            - self.findings.iter().map(|finding| finding.numbers.len()).sum::<usize>()
    }

    /// The report as one JSON object.
    pub fn json(&self) -> String {
        let report = json!({
            "version": VERSION,
            "tool": self.tool,
            "cases": self.cases(),
            "outcomes": self.counts,
            "unsupported": self.lacking,
            "equivalent_pairs": self.pairs.0,
            "pairs_told_apart": self.pairs.1,
            "not_shrunk": self.not_shrunk(),
            "findings": self.findings.iter().map(Finding::json).collect::<Value>(),
        });
        format!("{report:#}\n")
    }

    /// The report as JUnit XML: a test for the cases that agree, one for each finding, and a
    /// skipped one for each thing that the tool lacks.
    pub fn junit(&self) -> String {
        let test = |name: &str, body: &str| {
            format!(
                "    <testcase classname=\"crosscheck\" name=\"{}\">{body}</testcase>\n",
                xml(name)
            )
        };
        let failure = |message: &str, detail: &str| {
            format!("<failure message=\"{}\">{}</failure>", xml(message), xml(detail))
        };
        let mut tests = vec![test(
            &format!(
                "{} cases agree",
                self.count(Outcome::Agrees) + self.count(Outcome::BothReject)
            ),
            "",
        )];
        for (index, finding) in self.findings.iter().enumerate() {
            let name = format!("finding {}: {}", index + 1, finding.title());
            tests.push(test(&name, &failure(&finding.outcome().to_string(), &details(finding))));
        }
        if self.not_shrunk() > 0 {
            tests.push(test(
                "other disagreements",
                &failure(&format!("{} not shrunk", self.not_shrunk()), ""),
            ));
        }
        let (failures, skipped) = (tests.len() - 1, self.lacking.len());
        tests.extend(
            self.lacking
                .iter()
                .map(|(what, count)| test(&format!("{count} cases need {what}"), "<skipped/>")),
        );
        let counts = format!(
            "tests=\"{}\" failures=\"{failures}\" errors=\"0\" skipped=\"{skipped}\"",
            tests.len()
        );
        format!(
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n  <testsuite name=\"{}\" {counts}>\n{}  </testsuite>\n</testsuites>\n",
            xml(&self.tool),
            tests.concat()
        )
    }
}

fn details(finding: &Finding) -> String {
    let Comparison { expected, found, .. } = &finding.comparison;
    let case = finding.case.to_string();
    let shown = case.lines().take(MAX_LINES);
    let mut text: String = shown.map(|line| format!("    {}\n", printable(line))).collect();
    if let more @ 1.. = case.lines().count().saturating_sub(MAX_LINES) {
        text += &format!("    ... and {more} more lines\n");
    }
    text += &format!(
        "  certl: {}\n  tool:  {}\n",
        printable(&expected.to_string()),
        printable(&found.to_string())
    );
    text + &finding
        .folder
        .as_ref()
        .map_or(String::new(), |folder| format!("  saved in {}\n", folder.display()))
}

impl Display for Summary {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        for finding in &self.findings {
            let count = finding.numbers.len();
            let plural = if count == 1 { "" } else { "s" };
            writeln!(
                f,
                "{}: {} (shrunk from {count} case{plural})",
                finding.outcome(),
                finding.title()
            )?;
            writeln!(f, "{}", details(finding))?;
        }
        let counts: Vec<String> =
            self.counts.iter().map(|(outcome, count)| format!("{count} {outcome}")).collect();
        writeln!(f, "{}: {} cases: {}", self.tool, self.cases(), counts.join(", "))?;
        for (what, count) in &self.lacking {
            writeln!(f, "  {count} unsupported: {}", printable(what))?;
        }
        if self.pairs.0 > 0 {
            writeln!(
                f,
                "  {} pairs of equivalent cases, {} told apart",
                self.pairs.0, self.pairs.1
            )?;
        }
        match self.not_shrunk() {
            0 => Ok(()),
            rest => writeln!(
                f,
                "  {rest} disagreements were not shrunk; raise --max-findings to see them"
            ),
        }
    }
}

fn is_large(finding: &Finding) -> bool {
    matches!(&finding.case, Case::Query(query) if query.is_large())
}

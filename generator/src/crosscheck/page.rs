//! A finding as a Markdown page, ready to be sent to a tool's maintainers.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

use certl_explain::output::{Speller, settlement};
use certl_explain::{Detail, ask_negations, explain};
use certl_model::{Conjecture, printable};
use certl_report::Report;

use super::expected::conjecture;
use super::{Answer, Campaign, Comparison, Finding, Outcome};
use crate::oracle::question;
use crate::{Case, Error, Oracle};

/// A longer text is cut, or named and not shown.
const MAX_SHOWN: usize = 6000;

/// The certificate of certl's answer, and what it says.
pub(super) struct Proof {
    pub certificate: Vec<u8>,
    /// The command that confirms it, in the finding's folder.
    pub command: String,
    reasons: String,
}

impl Proof {
    /// None if certl has no answer either.
    pub fn of(oracle: &Oracle, finding: &Finding) -> Option<Proof> {
        let proof = || match &finding.case {
            _ if finding.comparison.expected == Answer::Timeout => None,
            Case::Formula(query) => {
                Proof::of_conjecture(oracle, &conjecture(query, &finding.comparison.found)?)
            }
            case => Proof::of_check(oracle, case, &finding.comparison),
        };
        catch_unwind(AssertUnwindSafe(proof)).ok()?
    }

    fn of_conjecture(oracle: &Oracle, conjecture: &Conjecture) -> Option<Proof> {
        let settled = oracle.settle(conjecture).ok()?;
        let question = match conjecture {
            Conjecture::Equiv(a, b) => vec!["equiv".to_owned(), a.to_string(), b.to_string()],
            _ => vec!["sat".to_owned(), "@case.formula".to_owned()],
        };
        Some(Proof {
            certificate: settled.certificate.to_bytes(),
            command: format!(
                "certl-validate {} --certificate case.cert",
                shell_words::join(question)
            ),
            reasons: settlement::answer(&settled).details.join("\n"),
        })
    }

    fn of_check(oracle: &Oracle, case: &Case, comparison: &Comparison) -> Option<Proof> {
        let (model, deadlocks) = (case.files().ok()?[0].0, case.deadlocks());
        let more = match case {
            Case::Net(_) => " --spec case.xml",
            Case::Program(_) => "",
            _ => " --all-states",
        };
        Some(Proof {
            certificate: oracle.certificate(case)?,
            command: format!(
                "certl-validate check {model} --deadlocks {deadlocks}{more} --certificate case.cert"
            ),
            reasons: reasons(oracle, case, comparison).unwrap_or_default(),
        })
    }
}

/// certl's explanation of its verdicts, or of its value in the first state that the two differ on.
fn reasons(
    oracle: &Oracle,
    case: &Case,
    Comparison { expected, found, .. }: &Comparison,
) -> Option<String> {
    let (mut case, mut lines) = (case.clone(), Vec::new());
    if let (
        Answer::Query { satisfying: Some(ours), .. },
        Answer::Query { satisfying: Some(theirs), .. },
    ) = (expected, found)
        && let Some(disputed) = (0..ours.len()).find(|&state| ours[state] != theirs[state])
    {
        let mut query = case.query()?.into_owned();
        query.structure.start_in(|state| state == disputed);
        case = Case::Query(query);
        lines.push(format!("In state s{disputed}:"));
    }
    let (mut question, _) = question(&case, false).ok()?;
    let properties = question.properties().len();
    ask_negations(&mut question, properties).ok()?;
    let outcome = certl_checker::check(&question, &oracle.options_for(&case))
        .ok()?
        .validated(&question)
        .ok()?;
    let explanations =
        explain(&question, &outcome.certificate, &outcome.findings, properties, Detail::Everything)
            .ok()?;
    let (mut report, speller) = (Report::new("certl"), Speller::new(&question).ok()?);
    report.answer(&question, &outcome.findings);
    for (answer, explanation) in report.results.iter_mut().zip(&explanations) {
        explanation.iter().for_each(|explanation| speller.add(explanation, answer));
        lines.push(format!("{} {}", answer.formula, answer.word()));
        lines.append(&mut answer.details);
    }
    Some(lines.join("\n"))
}

/// A finding whose files are in its folder already.
pub(super) struct Page<'a> {
    pub finding: &'a Finding,
    pub campaign: &'a Campaign,
    pub folder: &'a Path,
    pub version: Option<&'a str>,
    /// The tool's command for the case, and for its twin if it has one.
    pub commands: Vec<Option<String>>,
    pub proof: Option<Proof>,
}

impl Page<'_> {
    pub fn text(&self) -> Result<String, Error> {
        let Finding { case, twin, comparison, .. } = self.finding;
        let fault = match comparison.outcome {
            Outcome::Crash => "No answer",
            Outcome::Timeout => "No answer in time",
            Outcome::ToolRejects => "Valid input refused",
            Outcome::CertlRejects => "Input read that certl refuses",
            Outcome::Uncertified => "No certified answer",
            Outcome::Inconsistent => "Two verdicts for one question",
            _ => "Wrong answer",
        };
        let title: String = printable(&self.finding.title()).chars().take(200).collect();
        let mut page = format!("# {fault}: `{title}`\n\n");
        page += &format!("- Tool: `{}`\n", printable(&self.campaign.tool.name()));
        page += &format!("- Version: {}\n", printable(self.version.unwrap_or("not given")));
        page += &format!("- Found by: certl {}\n\n", env!("CARGO_PKG_VERSION"));
        page += &format!("## Smallest input\n\n{}", block(&case.to_string()));
        if matches!(case, Case::Network(_)) {
            page += "State `sN` gives the variable in row `i`, from 0, bit `i` of `N`.\n\n";
        }
        if matches!(case, Case::Net(_))
            || case.query().is_some_and(|query| query.structure.has_deadlock())
        {
            page += &format!(
                "Deadlocks are read as by `certl check --deadlocks {}`.\n\n",
                case.deadlocks()
            );
        }
        page += &format!("## To reproduce\n\n{}", self.run("tool", &self.commands[0])?);
        page += &format!(
            "## Answers\n\n{}",
            block(&format!("expected: {}\nfound:    {}", comparison.expected, comparison.found))
        );
        if let Some(twin) = twin {
            page += "## Why one of two answers is wrong\n\nThis question differs only in names, order, \
                     redundant nodes or a law of the logic, and gets the opposite verdict.\n\n";
            page += &(block(&twin.to_string()) + &self.run("twin/tool", &self.commands[1])?);
        }
        if let Some(Proof { command, reasons, .. }) = &self.proof {
            page += "## Why the expected answer is right\n\n";
            page += &if reasons.is_empty() { String::new() } else { block(reasons) };
            page +=
                "`case.cert` is a proof of it, which a validator that does no search confirms:\n\n";
            page += &block(command);
        }
        Ok(page.trim_end().to_owned() + "\n")
    }

    /// The tool's own input, its command and its output.
    fn run(&self, below: &str, command: &Option<String>) -> Result<String, Error> {
        let Some(command) = command else {
            return Ok(match self.campaign.tool.checker() {
                Some(_) => "Call the checker with this case.\n\n".into(),
                None => "The tool cannot be given this case.\n\n".into(),
            });
        };
        // The page travels with its folder, so its paths start there.
        let own = format!("{}{}", self.folder.display(), std::path::MAIN_SEPARATOR);
        let command = &command.replace(&own, "");
        let (mut inputs, mut outputs, mut others) = (String::new(), String::new(), Vec::new());
        for path in files(&self.folder.join(below))? {
            let name = path.strip_prefix(self.folder).unwrap_or(&path).display().to_string();
            let text = std::fs::read(&path).map_err(Error::at(&path))?;
            let text = String::from_utf8_lossy(&text).replace(&own, "");
            let is_adapter = name.ends_with(".py")
                || name.ends_with(".json") && self.campaign.tool.peer().is_some();
            if name.ends_with("stdout.txt") || name.ends_with("stderr.txt") {
                outputs += &if text.trim().is_empty() {
                    String::new()
                } else {
                    format!("`{name}`:\n\n{}", block(&text))
                };
            } else if is_adapter || text.len() > MAX_SHOWN {
                others.push(format!("[{name}]({name})"));
            } else {
                inputs += &format!("`{name}`:\n\n{}", block(&text));
            }
        }
        let others =
            if others.is_empty() { String::new() } else { format!(", with {}", others.join(", ")) };
        Ok(format!("{inputs}The command{others}:\n\n{}{outputs}", block(command)))
    }
}

/// The files in a folder and below it, in order.
fn files(folder: &Path) -> Result<Vec<PathBuf>, Error> {
    let mut all = Vec::new();
    for entry in std::fs::read_dir(folder).map_err(Error::at(folder))?.flatten() {
        match entry.file_type() {
            Ok(kind) if kind.is_dir() => all.extend(files(&entry.path())?),
            Ok(kind) if kind.is_file() => all.push(entry.path()),
            _ => {}
        }
    }
    all.sort();
    Ok(all)
}

/// A block of code, with a fence that the text cannot close.
fn block(text: &str) -> String {
    let shown: String = text.trim_matches('\n').chars().take(MAX_SHOWN).collect();
    let cut = if text.chars().count() > MAX_SHOWN { "\n..." } else { "" };
    let longest = shown.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest.max(2) + 1);
    let lines: Vec<String> =
        shown.lines().map(|line| printable(&line.replace('\t', "    ")).to_string()).collect();
    format!("{fence}text\n{}{cut}\n{fence}\n\n", lines.join("\n"))
}

//! Reports as lines of text.

use certl_model::Verdict;

use crate::section::expectation;
use crate::terminal::harmless;
use crate::{Answer, Report};

/// A formula is cut off after so many characters. The JSON has all of it.
const FORMULA_WIDTH: usize = 200;

pub(crate) fn render(report: &Report, colour: bool) -> String {
    answers(report, colour) + &summary(report)
}

pub(crate) fn shortened(formula: &str) -> String {
    match formula.char_indices().nth(FORMULA_WIDTH) {
        Some((end, _)) => format!("{}...", &formula[..end]),
        None => formula.to_owned(),
    }
}

pub(crate) fn answers(report: &Report, colour: bool) -> String {
    let mut text = String::new();
    for answer in &report.results {
        let (code, remark) = match &answer.verdict {
            Verdict::Holds if answer.vacuous => {
                (33, "  (vacuously: no initial state counts)".into())
            }
            Verdict::Holds => (32, answer.value.map_or(String::new(), |v| format!(" = {v}"))),
            Verdict::Fails => (31, String::new()),
            Verdict::Unknown(reason) => (33, format!("  ({reason})")),
        };
        let word = format!("{:7}", answer.word());
        text += &if colour { format!("\x1b[1;{code}m{word}\x1b[0m") } else { word };
        let formula = shortened(&answer.formula);
        let remark =
            remark + &expectation(answer).map_or(String::new(), |note| format!("  ({note})"));
        text += &format!(" {}\n", one_line(&format!("{}: {formula}{remark}", answer.name)));
        if let Some(breach) = &answer.breach {
            text += &format!("        {}\n", one_line(breach));
        }
        if let Some(states) = &answer.satisfying {
            let is_valuation = |name: &String| name.contains(", ") && !name.starts_with('{');
            let list = states.join(if states.iter().any(is_valuation) { "; " } else { ", " });
            text += &format!("        satisfied in {{{}}}\n", one_line(&list));
        }
        for line in answer.details.iter().flat_map(|detail| detail.lines()) {
            text += format!("        {}", harmless(line)).trim_end();
            text += "\n";
        }
    }
    text
}

pub(crate) fn summary(report: &Report) -> String {
    let count = |word| report.results.iter().filter(|answer| answer.word() == word).count();
    let counts =
        [("holds", "hold"), ("fails", "fail"), ("unknown", "unknown")].map(|(one, many)| {
            (count(one) > 0)
                .then(|| format!("{} {}", count(one), if count(one) == 1 { one } else { many }))
        });
    let counts: Vec<String> = counts.into_iter().flatten().collect();
    let proof = match (count("unknown") == report.results.len(), report.validated) {
        (true, _) => "",
        (false, true) => "; certificate validated",
        (false, false) => "; not validated",
    };
    let denied = if report.is_denied() { "; warnings are denied" } else { "" };
    format!("{}{proof}{denied}\n", counts.join(", "))
}

/// A name with a line break in it must not pass for another verdict.
pub(crate) fn one_line(text: &str) -> String {
    harmless(text).replace('\n', "\\n")
}

pub(crate) fn render_contest(report: &Report) -> String {
    let line = |answer: &Answer| {
        let techniques = match &answer.techniques[..] {
            [] => "CERTIFICATE".to_owned(),
            words => words.join(" "),
        };
        let result = match answer.verdict {
            _ if let Some(value) = answer.value => format!("{value} TECHNIQUES {techniques}"),
            Verdict::Holds => format!("TRUE TECHNIQUES {techniques}"),
            Verdict::Fails => format!("FALSE TECHNIQUES {techniques}"),
            Verdict::Unknown(_) => "CANNOT_COMPUTE".to_owned(),
        };
        format!("FORMULA {} {result}\n", one_line(&answer.name).replace(char::is_whitespace, "_"))
    };
    report.results.iter().map(line).collect()
}

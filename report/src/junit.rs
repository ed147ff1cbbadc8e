//! Reports as JUnit XML. An unknown verdict is an error, so that no CI system shows it as green.

use certl_model::{Verdict, printable};

use crate::section::{Section, statement};
use crate::{Answer, Report};

/// Text that stays text in an XML or HTML element, or in a quoted attribute.
pub fn escape_xml(text: &str) -> String {
    let escape = |c: char| match c {
        '&' => "&amp;".to_owned(),
        '<' => "&lt;".to_owned(),
        '>' => "&gt;".to_owned(),
        '"' => "&quot;".to_owned(),
        '\'' => "&#39;".to_owned(),
        '\u{fffe}' | '\u{ffff}' => c.escape_unicode().to_string(),
        _ => c.to_string(),
    };
    printable(text).chars().map(escape).collect()
}

/// A test case: its name, and the element inside it with its message and its text.
struct Case {
    name: String,
    element: &'static str,
    message: String,
    text: String,
}

impl Case {
    fn of(report: &Report, answer: &Answer) -> Case {
        let (element, message) = match &answer.verdict {
            Verdict::Unknown(reason) => ("error", format!("unknown: {reason}")),
            _ if !report.is_failure(answer) => ("system-out", String::new()),
            _ if answer.is_as_expected() => ("failure", statement(answer)),
            _ => ("failure", format!("{}: {}", statement(answer), answer.formula)),
        };
        Case { name: answer.name.clone(), element, message, text: answer.in_full() }
    }
}

/// Denied warnings and errors are test cases too, so that the file is as red as the exit code.
fn cases(section: &Section) -> Vec<Case> {
    let case = |name: &str, element, message: &str, text| Case {
        name: name.to_owned(),
        element,
        message: message.to_owned(),
        text,
    };
    match section.outcome {
        Err(failure) => {
            vec![case("question", "error", "there are no verdicts", failure.message.clone())]
        }
        Ok(report) => {
            let denied = || {
                case("warnings", "failure", "warnings are denied", report.all_warnings().join("\n"))
            };
            report
                .results
                .iter()
                .map(|answer| Case::of(report, answer))
                .chain(report.is_denied().then(denied))
                .collect()
        }
    }
}

fn counts(sections: &[Section]) -> String {
    let cases: Vec<Case> = sections.iter().flat_map(cases).collect();
    let with = |element| cases.iter().filter(|case| case.element == element).count();
    let times = sections
        .iter()
        .filter_map(|section| section.outcome.ok())
        .flat_map(|report| &report.audit.times);
    let seconds: f64 = times.fold(0.0, |sum, (_, time)| sum + time.as_secs_f64());
    format!(
        r#"tests="{}" failures="{}" errors="{}" time="{seconds:.3}""#,
        cases.len(),
        with("failure"),
        with("error")
    )
}

pub(crate) fn render(sections: &[Section]) -> String {
    let mut xml =
        format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {}>\n", counts(sections));
    for section in sections {
        let suite = escape_xml(section.name);
        xml +=
            &format!("  <testsuite name=\"{suite}\" {}>\n", counts(std::slice::from_ref(section)));
        for Case { name, element, message, text } in cases(section) {
            let attribute = format!(" message=\"{}\"", escape_xml(&message));
            xml += &format!(
                "    <testcase classname=\"{suite}\" name=\"{}\">\n      <{element}{}>{}</{element}>\n    </testcase>\n",
                escape_xml(&name),
                if message.is_empty() { "" } else { &attribute },
                escape_xml(&text),
            );
        }
        xml += "  </testsuite>\n";
    }
    xml + "</testsuites>\n"
}

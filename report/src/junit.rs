//! Reports as JUnit XML. An unknown verdict is an error, so that no CI system shows it as green.

use certl_model::{Verdict, printable};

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

pub(crate) fn render(report: &Report) -> String {
    let audit = &report.audit;
    let suite = escape_xml(audit.inputs.first().map_or(&audit.program, |input| &input.path));
    let is_unknown = |answer: &&Answer| matches!(answer.verdict, Verdict::Unknown(_));
    // Denied warnings are one more test case, so that the file is as red as the exit code.
    let denied = usize::from(report.is_denied());
    let counts = format!(
        r#"tests="{}" failures="{}" errors="{}" time="{:.3}""#,
        report.results.len() + denied,
        report.results.iter().filter(|answer| report.is_failure(answer)).count() + denied,
        report.results.iter().filter(is_unknown).count(),
        audit.times.iter().map(|(_, time)| *time).sum::<std::time::Duration>().as_secs_f64(),
    );
    let mut xml = format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {counts}>\n  \
         <testsuite name=\"{suite}\" {counts}>\n"
    );
    for answer in &report.results {
        let (element, message) = match &answer.verdict {
            Verdict::Unknown(reason) => ("error", format!("unknown: {reason}")),
            Verdict::Fails => ("failure", format!("fails: {}", answer.formula)),
            Verdict::Holds if report.is_failure(answer) => {
                ("failure", "holds vacuously".to_owned())
            }
            Verdict::Holds => ("system-out", String::new()),
        };
        let attribute = format!(" message=\"{}\"", escape_xml(&message));
        let value = answer.value.map(|value| format!("= {value}"));
        let lines = [&answer.formula].into_iter().chain(&value).chain(&answer.breach);
        let lines = lines.chain(&answer.details);
        xml += &format!(
            "    <testcase classname=\"{suite}\" name=\"{}\">\n      <{element}{}>{}</{element}>\n    \
             </testcase>\n",
            escape_xml(&answer.name),
            if message.is_empty() { "" } else { &attribute },
            lines.map(|line| escape_xml(line)).collect::<Vec<_>>().join("\n"),
        );
    }
    if report.is_denied() {
        xml += &format!(
            "    <testcase classname=\"{suite}\" name=\"warnings\">\n      \
             <failure message=\"warnings are denied\">{}</failure>\n    </testcase>\n",
            escape_xml(&report.all_warnings().join("\n")),
        );
    }
    xml + "  </testsuite>\n</testsuites>\n"
}

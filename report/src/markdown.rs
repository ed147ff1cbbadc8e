//! A summary in Markdown, for a pull request or a job's page. Names from a model stay text.

use certl_model::Verdict;

use crate::section::{Section, statement};
use crate::terminal::harmless;
use crate::text::{one_line, shortened};

/// Text with a backslash before each sign that could start markup, a link, a mention or a table's cell.
fn plain(text: &str) -> String {
    let escaped = |c: char| "\\`*_[]<>|#:&~$@!.".contains(c).then_some('\\').into_iter().chain([c]);
    one_line(text).chars().flat_map(escaped).collect()
}

/// A block of code, in a fence that nothing in it can close.
fn block(text: &str) -> String {
    let longest = text.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(3.max(longest + 1));
    format!("{fence}text\n{}\n{fence}\n\n", harmless(text))
}

pub(crate) fn render(sections: &[Section], headline: &str) -> String {
    let mut page = format!(
        "## certl\n\n{headline}\n\n| | Check | Property | Verdict | Formula |\n|---|---|---|---|---|\n"
    );
    for section in sections {
        let Ok(report) = section.outcome else {
            page += &format!("| ❌ | {} | | error | |\n", plain(section.name));
            continue;
        };
        for answer in &report.results {
            let sign = match answer.verdict {
                Verdict::Unknown(_) => "❓",
                _ if report.is_failure(answer) => "❌",
                _ => "✅",
            };
            let cells =
                [section.name, &answer.name, &statement(answer), &shortened(&answer.formula)]
                    .map(plain);
            page += &format!("| {sign} | {} |\n", cells.join(" | "));
        }
    }
    page += "\n";
    for remark in sections.iter().flat_map(Section::remarks) {
        let line = remark.place.map_or(String::new(), |(line, _)| format!(", line {line}"));
        page += &format!(
            "### {}\n\nIn {}{line}:\n\n{}",
            plain(&remark.title),
            plain(&remark.file),
            block(&remark.message)
        );
    }
    page
}

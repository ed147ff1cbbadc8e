//! The markup of a report. Every text passes through [`escape_xml`].

use base64::prelude::{BASE64_STANDARD, Engine};
use certl_model::{Input, Verdict};
use certl_report::{Answer, Exit, Report, escape_xml, hex};
use serde_json::json;

use super::figure::{Drawing, Figure, View};
use crate::paths::End;

/// Deeper subformulas are indented no further.
const MAX_INDENT: usize = 8;

const LEGEND: &str = "✓ holds, ✗ fails, · not needed by the proof. A rank bounds the steps to an \
    until's goal. Thick edges are a witness.\n<br>";

/// A page, from top to bottom.
pub struct Page {
    title: String,
    body: String,
    figures: usize,
    legend: &'static str,
}

/// A cell of a table.
pub enum Cell<'a> {
    Verdict(&'a Answer),
    /// How a whole check went.
    Exit(Exit),
    Code(&'a str),
    /// A link to the section with this number.
    Link(&'a str, usize),
}

impl Page {
    pub fn new(title: &str) -> Page {
        Page { title: escape_xml(title), body: String::new(), figures: 0, legend: LEGEND }
    }

    /// The same, for a page that has none of the signs of a proof.
    pub fn without_legend(self) -> Page {
        Page { legend: "", ..self }
    }

    pub fn paragraph(&mut self, text: &str) {
        self.body += &format!("<p>{}</p>\n", escape_xml(text));
    }

    /// Whether the verdicts are validated, and the warnings that go with them.
    pub fn status(&mut self, report: &Report) {
        self.paragraph(match report.validated {
            true => "The certificate is validated.",
            false => "The certificate is not validated.",
        });
        for warning in report.all_warnings() {
            match warning.split_once('\n') {
                Some((sentence, path)) => {
                    self.paragraph(&format!("Warning: {sentence}"));
                    self.body += &format!("<pre>{}</pre>\n", escape_xml(path));
                }
                None => self.paragraph(&format!("Warning: {warning}.")),
            }
        }
    }

    pub fn table<'a>(&mut self, headings: &[&str], rows: impl Iterator<Item = Vec<Cell<'a>>>) {
        self.body += &format!("<table>{}", heading_row(headings));
        for row in rows {
            let cell = |cell: &Cell| match *cell {
                Cell::Verdict(answer) => format!("<td>{}</td>", badge(answer)),
                Cell::Exit(exit) => {
                    let (value, words) = match exit {
                        Exit::Holds => ("holds", "✓ as expected"),
                        Exit::Fails => ("fails", "✗ not as expected"),
                        Exit::Unknown => ("unknown", "? unknown"),
                        Exit::BadInput | Exit::Rejected => ("fails", "✗ error"),
                    };
                    format!("<td><span class=\"badge\" data-value=\"{value}\">{words}</span></td>")
                }
                Cell::Code(text) => format!("<td><code>{}</code></td>", escape_xml(text)),
                Cell::Link(text, section) => {
                    format!("<td><a href=\"#section-{section}\">{}</a></td>", escape_xml(text))
                }
            };
            self.body += &format!("<tr>{}</tr>\n", row.iter().map(cell).collect::<String>());
        }
        self.body += "</table>\n";
    }

    /// Starts a section.
    pub fn heading(&mut self, section: usize, text: &str) {
        let text = with_code(text);
        self.body += &format!("<h2 id=\"section-{section}\">{text}</h2>\n");
    }

    /// Starts a section with a verdict.
    pub fn answer(&mut self, section: usize, answer: &Answer) {
        let (name, formula) = (escape_xml(&answer.name), escape_xml(&answer.formula));
        self.body += &format!(
            "<h2 id=\"section-{section}\">{} {name}: <code>{formula}</code></h2>\n",
            badge(answer)
        );
        if let Verdict::Unknown(reason) = &answer.verdict {
            self.paragraph(&format!("No answer: {reason}."));
        }
        if let Some(value) = answer.value {
            self.paragraph(&format!("The value is {value}."));
        }
        if let Some(breach) = &answer.breach {
            self.body += &format!("<p>{}.</p>\n", with_code(breach));
        }
        if !answer.details.is_empty() {
            let details = escape_xml(&answer.details.join("\n"));
            self.body +=
                &format!("<details><summary>In words</summary><pre>{details}</pre></details>\n");
        }
    }

    /// A drawing that shows its first view. The others are data of their radio buttons.
    pub fn figure(&mut self, legend: &str, Figure { drawing, views }: &Figure) {
        self.figures += 1;
        self.body += &format!("<div class=\"figure\"><fieldset><legend>{legend}</legend>\n");
        for (at, (subformula, view)) in views.iter().enumerate() {
            let data = json!({
                "marks": marks(view),
                "thick": thick_edges(drawing, view),
                "path": path_in_words(drawing, view),
            });
            self.body += &format!(
                "<label style=\"--depth:{}\"><input type=\"radio\" name=\"figure-{}\" \
                 autocomplete=\"off\" data-view=\"{}\"{}> <code>{}</code></label>\n",
                subformula.depth.min(MAX_INDENT),
                self.figures,
                escape_xml(&data.to_string()),
                if at == 0 { " checked" } else { "" },
                escape_xml(&subformula.text),
            );
        }
        let view = &views[0].1;
        self.body += &format!(
            "<p class=\"path\" aria-live=\"polite\">{}</p></fieldset>\n<div class=\"side\">{}\
             <div class=\"drawing\" tabindex=\"0\" role=\"group\" aria-label=\"Drawing\">{}</div>\n\
             <details><summary>As a table</summary>{}</details></div></div>\n",
            escape_xml(&path_in_words(drawing, view)),
            match drawing.graph.is_whole() {
                true => "",
                false =>
                    "<p>The model is too large to draw. These states are part of the proof.</p>",
            },
            drawing.layout.svg(&drawing.graph, &marks(view), &thick_edges(drawing, view)),
            state_table(drawing, view),
        );
    }

    /// Adds markup that is escaped already.
    pub fn markup(&mut self, markup: &str) {
        self.body += markup;
    }

    /// The whole document, which ends with the files that it is about.
    pub fn finish(self, inputs: &[Input]) -> String {
        // A browser hashes the script with `\n` for each line end, whatever git has made of them.
        let script = include_str!("report.js").replace("\r\n", "\n");
        let hash = BASE64_STANDARD.encode(Input::new("", script.as_bytes()).sha256);
        let input = |input: &Input| {
            format!("<br>{}, SHA-256 <code>{}</code>", escape_xml(&input.path), hex(&input.sha256))
        };
        format!(
            include_str!("report.html"),
            title = self.title,
            hash = hash,
            style = include_str!("report.css"),
            body = self.body,
            legend = self.legend,
            version = env!("CARGO_PKG_VERSION"),
            inputs = inputs.iter().map(input).collect::<String>(),
            script = script,
        )
    }
}

/// Text in which what stands between backticks is set as code.
fn with_code(text: &str) -> String {
    let part = |(at, part): (usize, &str)| match at % 2 {
        0 => part.to_owned(),
        _ => format!("<code>{part}</code>"),
    };
    escape_xml(text).split('`').enumerate().map(part).collect()
}

fn heading_row(headings: &[&str]) -> String {
    let cells: String =
        headings.iter().map(|text| format!("<th scope=\"col\">{text}</th>")).collect();
    format!("<tr>{cells}</tr>\n")
}

fn badge(answer: &Answer) -> String {
    let sign = match answer.verdict {
        Verdict::Holds => "✓",
        Verdict::Fails => "✗",
        Verdict::Unknown(_) => "?",
    };
    let (word, remark) = (answer.word(), if answer.suspect { " vacuously" } else { "" });
    format!("<span class=\"badge\" data-value=\"{word}\">{sign} {word}{remark}</span>")
}

/// For each state, the value as a word, and as a sign with the rank.
fn marks(view: &View) -> Vec<(&'static str, String)> {
    let mark = |(value, rank): (&Option<bool>, &Option<u32>)| {
        let (word, sign) = match value {
            Some(true) => ("holds", "✓"),
            Some(false) => ("fails", "✗"),
            None => ("not needed", "·"),
        };
        (word, rank.map_or(sign.to_owned(), |rank| format!("{sign} rank {rank}")))
    };
    view.values.iter().zip(&view.ranks).map(mark).collect()
}

/// The positions of the edges along the view's path.
fn thick_edges(drawing: &Drawing, view: &View) -> Vec<usize> {
    let is_taken =
        |&(from, to): &(usize, usize)| view.path.windows(2).any(|step| step == [from, to]);
    drawing
        .graph
        .edges
        .keys()
        .enumerate()
        .filter(|edge| is_taken(edge.1))
        .map(|edge| edge.0)
        .collect()
}

fn path_in_words(drawing: &Drawing, view: &View) -> String {
    let Some(&first) = view.path.first() else { return String::new() };
    let mut text = drawing.captions[first].name.clone();
    let verb = if view.values[first] == Some(true) { "holds" } else { "fails" };
    text = format!("Why it {verb} in {text}: {text}");
    for step in view.path.windows(2) {
        let gap = drawing.graph.gap.is_some_and(|(from, to)| step == [from, to]);
        text += &format!(" → {}{}", if gap { "… → " } else { "" }, drawing.captions[step[1]].name);
    }
    text + match view.end {
        End::Goal => "",
        End::Loop(_) => ", and round that loop forever",
        End::Deadlock => ", which has no successor",
        End::Cut => " → …",
    }
}

fn state_table(Drawing { graph, captions, .. }: &Drawing, view: &View) -> String {
    let mut table =
        format!("<table>{}", heading_row(&["State", "Facts", "Successors", "Value", "Sign"]));
    for (at, (caption, (word, sign))) in captions.iter().zip(marks(view)).enumerate() {
        let successor = |(&(from, to), steps): (&(usize, usize), &Vec<String>)| match &steps[..] {
            _ if graph.gap == Some((from, to)) => format!("later {}", captions[to].name),
            [] => captions[to].name.clone(),
            _ => format!("{} by {}", captions[to].name, steps.join(" or ")),
        };
        let mut successors: Vec<String> =
            graph.edges.range((at, 0)..(at + 1, 0)).map(successor).collect();
        successors.extend((!graph.is_closed[at]).then(|| "…".to_owned()));
        table += &format!(
            "<tr class=\"row\"><th scope=\"row\">{}{}</th><td>{}</td><td>{}</td>\
             <td class=\"word\">{word}</td><td class=\"mark\">{sign}</td></tr>\n",
            escape_xml(&caption.name),
            if at < graph.initial { " (initial)" } else { "" },
            escape_xml(&caption.facts.join(", ")),
            escape_xml(&successors.join(", ")),
        );
    }
    table + "</table>"
}

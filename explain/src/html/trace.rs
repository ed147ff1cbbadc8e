//! A trace as a table of variables against steps.

use certl_model::Net;
use certl_report::escape_xml;

use super::net;
use crate::paths::End;
use crate::trace::{Trace, Value};

/// Of a long trace, so many positions are shown at each end, and around the start of its loop.
const POSITIONS_AT_EACH_END: usize = 25;

/// The most variables that get a row. Those that change come first.
const MAX_ROWS: usize = 300;

/// Variables that never change start out hidden if there are more rows than this.
const FEW_ROWS: usize = 16;

/// A position that is shown, with the value of each variable.
struct Column {
    position: usize,
    values: Vec<Value>,
}

/// The table, and for a small net a drawing that follows it. `id` is unique on the page.
pub fn markup(trace: &Trace, net: Option<&Net>, id: &str) -> String {
    let length = trace.positions.len();
    let entry = if let End::Loop(entry) = trace.end { entry } else { length };
    let is_shown = |at: usize| {
        at < POSITIONS_AT_EACH_END || at + POSITIONS_AT_EACH_END >= length || at.abs_diff(entry) < 3
    };
    let columns: Vec<Column> = trace
        .states()
        .enumerate()
        .filter(|state| is_shown(state.0))
        .map(|(position, values)| Column { position, values })
        .collect();

    let mut changes = vec![false; trace.variables.len()];
    for (variable, _) in trace.positions[1..].iter().flat_map(|position| &position.changes) {
        changes[*variable] = true;
    }
    let mut rows: Vec<usize> = (0..changes.len()).collect();
    rows.sort_by_key(|&variable| !changes[variable]);
    rows.truncate(MAX_ROWS);
    let drawing = net.and_then(|net| net::svg(net, &columns[0].values));

    let (mut switches, mut body) = (String::new(), String::new());
    for &variable in &rows {
        let name = escape_xml(&trace.variables[variable]);
        let is_hidden = !changes[variable] && rows.len() > FEW_ROWS;
        let (checked, hidden) = if is_hidden { ("", " hidden") } else { (" checked", "") };
        switches += &format!(
            "<label><input type=\"checkbox\" autocomplete=\"off\" data-row=\"{variable}\"{checked}> {name}</label>"
        );
        body += &format!(
            "<tr data-row=\"{variable}\"{hidden}><th scope=\"row\">{name}</th>{}</tr>\n",
            cells(&columns, variable, entry)
        );
    }
    let left_out = match changes.len() - rows.len() {
        0 => String::new(),
        more => {
            format!(" {more} more variables are left out; <code>--trace FILE</code> has them all.")
        }
    };
    let ending = match trace.end {
        End::Loop(entry) => format!(
            "Step {} is step {entry} again, and the steps marked ↺ repeat for ever.",
            length - 1
        ),
        End::Deadlock => "The last state has no successor.".to_owned(),
        End::Cut => "The path goes on, beyond what an explanation can follow.".to_owned(),
        End::Goal => String::new(),
    };
    format!(
        "<div class=\"trace\"><p>A value that has just changed is bold. {ending}{left_out}</p>\n\
         <div class=\"steps\" tabindex=\"0\" role=\"group\" aria-label=\"Trace\"><table><tr><th scope=\"col\">Step</th>{}</tr>\n{body}</table></div>\n\
         <details><summary>Show or hide variables</summary><div class=\"switches\">{switches}</div></details>{}</div>\n",
        headings(trace, &columns, entry, drawing.is_some().then_some(id)),
        drawing.map_or(String::new(), |svg| format!(
            "<p>Choose a step above to see its marking.</p><div class=\"drawing\">{svg}</div>"
        )),
    )
}

/// With a `group`, each heading is a radio button that carries its marking.
fn headings(trace: &Trace, columns: &[Column], entry: usize, group: Option<&str>) -> String {
    let mut markup = String::new();
    for (index, Column { position, values }) in columns.iter().enumerate() {
        if index > 0 && columns[index - 1].position + 1 < *position {
            markup += "<th scope=\"col\">…</th>";
        }
        let step = escape_xml(trace.positions[*position].step.as_deref().unwrap_or_default());
        let button = group.map_or(String::new(), |group| {
            let tokens: Vec<String> = values.iter().map(net::tokens).collect();
            format!(
                "<input type=\"radio\" name=\"{group}\" autocomplete=\"off\" data-tokens=\"{}\" data-fired=\"{step}\"{}> ",
                tokens.join(","),
                if index == 0 { " checked" } else { "" }
            )
        });
        let (class, sign) = if *position >= entry { (" class=\"loop\"", " ↺") } else { ("", "") };
        markup += &format!(
            "<th scope=\"col\"{class}><label>{button}{position}{sign}</label><small>{step}</small></th>"
        );
    }
    markup
}

fn cells(columns: &[Column], variable: usize, entry: usize) -> String {
    let mut markup = String::new();
    for (index, column) in columns.iter().enumerate() {
        let before = index.checked_sub(1).map(|index| &columns[index]);
        if before.is_some_and(|before| before.position + 1 < column.position) {
            markup += "<td>…</td>";
        }
        let is_changed =
            before.is_some_and(|before| before.values[variable] != column.values[variable]);
        let classes = [(is_changed, "changed"), (column.position >= entry, "loop")];
        let classes: Vec<&str> =
            classes.into_iter().filter_map(|(is, class)| is.then_some(class)).collect();
        markup += &format!(
            "<td class=\"{}\">{}</td>",
            classes.join(" "),
            escape_xml(&column.values[variable].to_string())
        );
    }
    markup
}

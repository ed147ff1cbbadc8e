//! The `.bnet` format of BoolNet and the tools that follow it: `target, function` on each line.

use rustc_hash::FxHashMap;

use super::functions::{self, Numbering, name_at};
use crate::circuit::{Gates, Literal, MAX_BITS, Wire};
use crate::{Error, Source};

/// What stands between a target and its function. Spreadsheets write the last two.
const SEPARATORS: [char; 3] = [',', ';', '\t'];

/// A network's file, as gates over the present values of its variables.
pub struct Functions<'a> {
    pub gates: Gates<Wire>,
    /// The name of each bit: the targets in order, and then the inputs.
    pub names: Vec<&'a str>,
    /// The function of each target.
    pub functions: Vec<Literal>,
}

pub fn read(source: &Source) -> Result<Functions<'_>, Error> {
    let mut lines =
        source.text().lines().map(without_comment).filter(|line| !line.is_empty()).peekable();
    if let Some(header) = lines.next_if(|line| is_header(line))
        && header.to_lowercase().contains("probabilities")
    {
        return Err(source.error_at(header, "probabilistic networks are not supported"));
    }
    let mut numbering = Numbering { names: Vec::new(), bits: FxHashMap::default() };
    let mut texts = Vec::new();
    for line in lines {
        let (target, function) = split(source, line)?;
        if numbering.bits.contains_key(target) {
            return Err(source.error_at(target, format!("`{target}` has a function already")));
        }
        numbering.bit(target);
        texts.push(function);
    }
    if texts.is_empty() {
        return Err(source.error(source.text().len(), "expected a line `target, function`"));
    }
    let mut gates = Gates::default();
    let mut functions = Vec::new();
    for text in texts {
        let function = functions::read(text, &mut numbering, &mut gates);
        functions.push(function.map_err(|error| source.formula_error(text, &error))?);
    }
    if let Some(excess) = numbering.names.get(MAX_BITS as usize) {
        return Err(source.error_at(excess, format!("a network has at most {MAX_BITS} variables")));
    }
    Ok(Functions { gates, names: numbering.names, functions })
}

fn without_comment(line: &str) -> &str {
    line.split('#').next().unwrap_or(line).trim()
}

/// Whether a line is `targets, factors` or `targets, functions`, in either case.
fn is_header(line: &str) -> bool {
    let lower = line.to_lowercase();
    let columns: Vec<&str> =
        lower.split(SEPARATORS).map(str::trim).filter(|c| !c.is_empty()).collect();
    matches!(columns[..], ["targets", "factors" | "functions"] | ["targets", _, "probabilities"])
}

/// The target of a line, and the text of its function.
fn split<'a>(source: &Source, line: &'a str) -> Result<(&'a str, &'a str), Error> {
    let target = name_at(line);
    if target.is_empty() || functions::constant(target).is_some() {
        return Err(source.error_at(line, "expected the name of a variable"));
    }
    let rest = &line[target.len()..];
    let function = rest.trim_start().strip_prefix(SEPARATORS);
    match function.or_else(|| rest.trim_start_matches(' ').strip_prefix('\t')) {
        Some(function) => Ok((target, function)),
        None => Err(source.error_at(rest, format!("expected `,` and the function of `{target}`"))),
    }
}

//! A trace as a value change dump, which waveform viewers read. One unit of time is one step.

use std::collections::HashSet;

use crate::paths::End;
use crate::trace::{Trace, Value};

/// How a variable is declared. Text is an extension of the format that GTKWave and Surfer read.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Signal {
    Bit,
    /// A signed number of so many bits.
    Number(u32),
    Text,
}

impl Signal {
    fn of(value: &Value) -> Signal {
        match *value {
            Value::Boolean(_) => Signal::Bit,
            Value::Integer(number) if i32::try_from(number).is_ok() => Signal::Number(32),
            Value::Integer(_) => Signal::Number(128),
            Value::Symbol(_) => Signal::Text,
        }
    }

    fn declaration(self, code: &str, name: &str) -> String {
        match self {
            Signal::Bit => format!("$var wire 1 {code} {name} $end\n"),
            Signal::Number(width) => format!("$var integer {width} {code} {name} $end\n"),
            Signal::Text => format!("$var string 1 {code} {name} $end\n"),
        }
    }

    fn change(self, code: &str, value: &Value) -> String {
        match (self, value) {
            (Signal::Bit, Value::Boolean(value)) => format!("{}{code}\n", u8::from(*value)),
            (Signal::Number(32), Value::Integer(number)) => {
                format!("b{:b} {code}\n", *number as i32)
            }
            (Signal::Number(_), Value::Integer(number)) => format!("b{number:b} {code}\n"),
            _ => format!("s{} {code}\n", word(&value.to_string())),
        }
    }
}

/// Text as one word of the format, in which a space ends a word, and `$` starts a keyword.
fn word(text: &str) -> String {
    let plain =
        |c: char| if c.is_whitespace() || c.is_control() || "$\\".contains(c) { '_' } else { c };
    if text.is_empty() { "_".to_owned() } else { text.chars().map(plain).collect() }
}

/// The short code of a signal: its number, in the digits `a` to `z`.
fn code(number: usize) -> String {
    let places = std::iter::successors(Some(number), |rest| (*rest >= 26).then(|| rest / 26));
    places.map(|rest| char::from(b'a' + (rest % 26) as u8)).collect()
}

/// The text of a `.vcd` file. Beside the model's variables it has the name of each `step`, and `loop`,
/// which is high on the part that repeats for ever.
pub fn vcd(trace: &Trace) -> String {
    let mut signals = vec![Signal::Bit; trace.variables.len()];
    for (variable, value) in trace.positions.iter().flat_map(|position| &position.changes) {
        signals[*variable] = signals[*variable].max(Signal::of(value));
    }
    let mut text = format!(
        "$version certl {} $end\n$timescale 1 s $end\n$scope module main $end\n",
        env!("CARGO_PKG_VERSION")
    );
    let mut taken = HashSet::new();
    for (number, (name, signal)) in trace.variables.iter().zip(&signals).enumerate() {
        // A viewer would take square brackets for a range of bits.
        let mut name = word(name).replace('[', "(").replace(']', ")");
        while !taken.insert(name.clone()) {
            name.push('_');
        }
        text += &signal.declaration(&code(number), &name);
    }
    let [step, repeats] = [0, 1].map(|more| code(signals.len() + more));
    text += "$upscope $end\n$scope module trace $end\n";
    text += &Signal::Text.declaration(&step, "step");
    text += &Signal::Bit.declaration(&repeats, "loop");
    text += "$upscope $end\n$enddefinitions $end\n";
    for (time, position) in trace.positions.iter().enumerate() {
        text += &format!("#{time}\n");
        for (variable, value) in &position.changes {
            text += &signals[*variable].change(&code(*variable), value);
        }
        text +=
            &Signal::Text.change(&step, &Value::Symbol(position.step.clone().unwrap_or_default()));
        if time == 0 || trace.end == End::Loop(time) {
            text += &Signal::Bit.change(&repeats, &Value::Boolean(trace.end == End::Loop(time)));
        }
    }
    // Without a last time, a viewer gives the last state no width.
    text + &format!("#{}\n", trace.positions.len())
}

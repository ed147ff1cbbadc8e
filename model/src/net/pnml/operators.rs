//! Transitions that take from one of their inputs, or give to one of their outputs.

use roxmltree::Node as Element;

use super::labels::label;
use super::screen::notes;
use super::{Drawing, DrawnArc};
use crate::Error;
use crate::net::transition::Role;
use crate::xml::name;

/// The most ways for one operator to fire.
const MAX_BRANCHES: usize = 10_000;

/// One way to fire: the one input and the one output, each where there is a choice.
#[derive(Clone, Copy, Default)]
pub(super) struct Branch {
    pub input: Option<u32>,
    pub output: Option<u32>,
}

impl Branch {
    pub fn uses(self, arc: &DrawnArc) -> bool {
        match arc.role {
            Role::Take => self.input.is_none_or(|place| place == arc.place),
            Role::Give => self.output.is_none_or(|place| place == arc.place),
            Role::Read | Role::Inhibit | Role::Reset => true,
        }
    }
}

impl<'a> Drawing<'a> {
    /// The ways in which a transition with these arcs can fire. A plain one has one.
    pub(super) fn branches(
        &self,
        transition: Element<'a, 'a>,
        arcs: &[DrawnArc],
    ) -> Result<Vec<Branch>, Error> {
        let (one_input, one_output) = self.choices(transition)?;
        if !one_input && !one_output {
            return Ok(vec![Branch::default()]);
        }
        let options = |role, is_choice| {
            let places = arcs.iter().filter(|arc| arc.role == role).map(|arc| Some(arc.place));
            let mut places: Vec<_> = places.collect();
            places.sort_unstable();
            places.dedup();
            if is_choice && places.len() > 1 { places } else { vec![None] }
        };
        let (inputs, outputs) = (options(Role::Take, one_input), options(Role::Give, one_output));
        if inputs.len() * outputs.len() > MAX_BRANCHES {
            let message = format!("this operator has more than {MAX_BRANCHES} branches");
            return Err(self.error(transition, message));
        }
        let from = |&input| outputs.iter().map(move |&output| Branch { input, output });
        Ok(inputs.iter().flat_map(from).collect())
    }

    /// Whether a transition chooses among its inputs, and among its outputs.
    pub fn choices(&self, transition: Element<'a, 'a>) -> Result<(bool, bool), Error> {
        let unknown = |kind: &str| {
            Err(self.error(transition, format!("transitions of type `{kind}` are not supported")))
        };
        let operator = notes(transition, "WoPeD").find(|&note| name(note) == "operator");
        let Some(operator) = operator else {
            // Yasper's diamond chooses on both sides.
            return match label(transition, "type").as_deref() {
                None | Some("AND") => Ok((false, false)),
                Some("XOR") => Ok((true, true)),
                Some(kind) => unknown(kind),
            };
        };
        // WoPeD saves each branch of operator `t5` as a transition `t5_op_1`. woped-next saves one
        // transition and no id, and has 106 and 107 the other way round.
        let is_expanded = operator
            .attribute("id")
            .is_some_and(|id| Some(id) != transition.attribute("id") && !id.is_empty());
        match operator.attribute("type").unwrap_or("") {
            _ if is_expanded => Ok((false, false)),
            "106" | "107" if operator.has_attribute("id") => Err(self.error(
                operator,
                "this operator is AND in one version of WoPeD and XOR in the other",
            )),
            "101" | "102" | "106" => Ok((false, false)),
            "104" | "108" => Ok((false, true)),
            "105" | "109" => Ok((true, false)),
            "107" => Ok((true, true)),
            kind => unknown(kind),
        }
    }
}

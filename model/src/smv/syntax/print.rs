//! Prints expressions in one canonical way.

use certl_logic::{Binary, Bounds};

use super::tree::{Expression, Form, LOOSEST, Link, Operator, PRIMARY, RELATION, Tree, UNTIL};

/// The text of an expression, in parentheses if it binds looser than `least`. `name` spells each
/// name that starts a reference, and `self`.
pub fn print(expression: &Expression, least: u8, name: &dyn Fn(&str) -> String) -> String {
    let mut printer = Printer { text: String::new(), name };
    printer.operand(expression, least);
    printer.text
}

struct Printer<'a> {
    text: String,
    name: &'a dyn Fn(&str) -> String,
}

impl Printer<'_> {
    fn put(&mut self, text: &str) -> &mut Self {
        self.text += text;
        self
    }

    fn operand(&mut self, expression: &Expression, least: u8) -> &mut Self {
        let precedence = match &expression.form {
            Form::Chain(_, links) => links[0].operator.precedence(),
            Form::Not(_) | Form::Minus(_) | Form::Prefix(..) if expression.is_temporal => UNTIL + 1,
            Form::Not(_) | Form::Minus(_) => PRIMARY,
            _ => PRIMARY + 1,
        };
        if precedence < least {
            self.put("(").form(&expression.form).put(")")
        } else {
            self.form(&expression.form)
        }
    }

    fn list(&mut self, opening: &str, items: &[Tree], closing: &str) -> &mut Self {
        for (at, item) in items.iter().enumerate() {
            self.put(if at == 0 { opening } else { ", " }).operand(item, LOOSEST);
        }
        self.put(closing)
    }

    /// The operand of `!` or of a temporal operator, where a comparison is clearer in parentheses.
    fn tight(&mut self, operand: &Expression) -> &mut Self {
        self.operand(
            operand,
            if matches!(operand.form, Form::Chain(..)) { PRIMARY } else { RELATION },
        )
    }

    fn form(&mut self, form: &Form) -> &mut Self {
        let range = |bounds: Bounds| format!("{}..{} ", bounds.first(), bounds.last());
        match form {
            Form::Boolean(value) => self.put(if *value { "TRUE" } else { "FALSE" }),
            Form::Number(number) => self.put(&number.to_string()),
            Form::Word { signed: false, width, value } => self.put(&format!("0ud{width}_{value}")),
            Form::Word { width, value, .. } if value >> (width - 1) == 0 => {
                self.put(&format!("0sd{width}_{value}"))
            }
            Form::Word { width, value, .. } => self.put(&format!("0sh{width}_{value:x}")),
            Form::Name(name) => self.put(&(self.name)(name)),
            Form::Itself => self.put(&(self.name)("self")),
            Form::Field(owner, field) => self.operand(owner, PRIMARY + 1).put(".").put(field),
            Form::Index(array, index) => {
                self.operand(array, PRIMARY + 1).put("[").operand(index, LOOSEST).put("]")
            }
            Form::Slice(word, high, low) => {
                self.operand(word, PRIMARY + 1).put("[").operand(high, LOOSEST);
                self.put(":").operand(low, LOOSEST).put("]")
            }
            Form::Not(operand) => self.put("!").tight(operand),
            // Two minus signs in a row would start a comment.
            Form::Minus(operand) => self.put("-").operand(operand, PRIMARY + 1),
            Form::Call(function, operands) => self.put(function.name()).list("(", operands, ")"),
            Form::Chain(first, links) => {
                let least = links[0].operator.precedence() + 1;
                self.operand(first, least);
                for Link { operator, operand, .. } in links {
                    let space = if *operator == Operator::Range { "" } else { " " };
                    self.put(space).put(operator.name()).put(space).operand(operand, least);
                }
                self
            }
            Form::Case(branches) => {
                self.put("case ");
                for (condition, value) in branches {
                    self.operand(condition, LOOSEST).put(" : ").operand(value, LOOSEST).put("; ");
                }
                self.put("esac")
            }
            Form::Set(members) => self.list("{", members, "}"),
            Form::Array(elements) => self.list("[", elements, "]"),
            Form::Prefix(operator, bounds, operand) => {
                let head = match (*bounds, operator.parts()) {
                    (None, _) => format!("{operator} "),
                    (Some(bounds), None) => {
                        format!("{operator}[{},{}] ", bounds.first(), bounds.last())
                    }
                    (Some(bounds), Some((some, when))) => {
                        format!("{some}B{when} {}", range(bounds))
                    }
                };
                self.put(&head).tight(operand)
            }
            Form::Until(operator, bounds, hold, goal) => {
                self.put(if *operator == Binary::EU { "E[" } else { "A[" }).operand(hold, RELATION);
                self.put(
                    &bounds.map_or(" U ".to_owned(), |bounds| format!(" BU {}", range(bounds))),
                );
                self.operand(goal, RELATION).put("]")
            }
        }
    }
}

//! Prints formulas in NuSMV's syntax, so that the parser reads back the same formula.

use std::borrow::Cow;
use std::fmt::{self, Display, Formatter};

use crate::parse::is_plain_name;
use crate::{Atom, Binary, Formula, FormulaId, Node, Unary};

/// A name as a formula spells it: in quotes, unless it is a plain word and no operator.
pub fn quote(name: &str) -> Cow<'_, str> {
    if is_plain_name(name) {
        return name.into();
    }
    let mut quoted = String::from('"');
    for c in name.chars() {
        match c {
            '"' | '\\' => quoted.extend(['\\', c]),
            c if c.is_control() => quoted.extend(c.escape_unicode()),
            c => quoted.push(c),
        }
    }
    (quoted + "\"").into()
}

impl Display for Atom {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Atom::Name(name) => f.write_str(&quote(name)),
            Atom::Expression(text) => f.write_str(text),
        }
    }
}

impl Display for Unary {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Unary::Not => f.write_str("!"),
            _ => write!(f, "{self:?}"),
        }
    }
}

impl Display for Binary {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Binary::And => f.write_str("&"),
            Binary::Or => f.write_str("|"),
            Binary::Xor => f.write_str("xor"),
            Binary::Implies => f.write_str("->"),
            Binary::Iff => f.write_str("<->"),
            _ => write!(f, "{self:?}"),
        }
    }
}

enum Piece {
    Text(&'static str),
    Infix(Binary),
    Formula(FormulaId),
}

impl Formula {
    /// The operator of a subformula that is printed between its operands, with no brackets.
    fn infix(&self, id: FormulaId) -> Option<Binary> {
        match *self.node(id) {
            Node::Binary(op, ..) if op.parts().is_none() => Some(op),
            _ => None,
        }
    }

    /// Parentheses are left out only where nobody has to look up the precedence.
    fn needs_parentheses(&self, parent: Binary, operand: FormulaId, is_left: bool) -> bool {
        use Binary::*;
        match (parent, self.infix(operand)) {
            (_, None) | (Implies | Iff, Some(And | Or | Xor)) => false,
            (And, Some(And)) | (Or, Some(Or)) => !is_left,
            (Implies, Some(Implies)) => is_left,
            _ => true,
        }
    }
}

impl Display for Formula {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        // A stack, last piece first, since a long conjunction is a deep formula.
        let mut stack = vec![Piece::Formula(self.root())];
        let push = |stack: &mut Vec<Piece>, id, parentheses: bool| match parentheses {
            true => stack.extend([Piece::Text(")"), Piece::Formula(id), Piece::Text("(")]),
            false => stack.push(Piece::Formula(id)),
        };
        while let Some(piece) = stack.pop() {
            match piece {
                Piece::Text(text) => f.write_str(text)?,
                Piece::Infix(op) => write!(f, " {op} ")?,
                Piece::Formula(id) => match *self.node(id) {
                    Node::Constant(value) => f.write_str(if value { "TRUE" } else { "FALSE" })?,
                    Node::Atom(ref atom) => write!(f, "{atom}")?,
                    Node::Unary(op, a) => {
                        write!(f, "{op}{}", if op == Unary::Not { "" } else { " " })?;
                        let spaced = matches!(self.node(a), Node::Atom(Atom::Expression(text))
                            if text.contains(' ') && !is_enclosed(text));
                        push(&mut stack, a, spaced || self.infix(a).is_some());
                    }
                    Node::Binary(op, a, b) => {
                        let mut infix = op;
                        if let Some((quantifier, op)) = op.parts() {
                            write!(f, "{quantifier}[")?;
                            stack.push(Piece::Text("]"));
                            infix = op;
                        }
                        push(&mut stack, b, self.needs_parentheses(op, b, false));
                        stack.push(Piece::Infix(infix));
                        push(&mut stack, a, self.needs_parentheses(op, a, true));
                    }
                },
            }
        }
        Ok(())
    }
}

/// Whether all of an expression's spaces are inside parentheses, as in `fireable(a, b)`.
fn is_enclosed(text: &str) -> bool {
    let mut depth = 0;
    !text.contains('"')
        && text.chars().all(|c| {
            depth += i64::from(c == '(') - i64::from(c == ')');
            c != ' ' || depth > 0
        })
}

impl Formula {
    /// The formula's text, cut off with `...` after so many characters. Shared subformulas are
    /// printed at each use, so the whole text can be far longer than the formula.
    pub fn excerpt(&self, characters: usize) -> String {
        struct Limited(String, usize);
        impl fmt::Write for Limited {
            fn write_str(&mut self, text: &str) -> fmt::Result {
                for c in text.chars() {
                    self.1 = self.1.checked_sub(1).ok_or(fmt::Error)?;
                    self.0.push(c);
                }
                Ok(())
            }
        }
        let mut limited = Limited(String::new(), characters);
        let cut = fmt::write(&mut limited, format_args!("{self}")).is_err();
        limited.0 + if cut { "..." } else { "" }
    }
}

//! Prints formulas so that the parser reads back the same formula.

use std::borrow::Cow;
use std::fmt::{self, Display, Formatter};

use crate::parse::is_plain_name;
use crate::{Atom, Binary, Formula, FormulaId, Node, Notation, Unary};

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
    /// A subformula in parentheses.
    Enclosed(FormulaId),
}

/// A formula in a notation.
struct Printed<'a> {
    formula: &'a Formula,
    notation: Notation,
}

impl Printed<'_> {
    /// The operator of a subformula that is printed between its operands, with no brackets.
    fn infix(&self, id: FormulaId) -> Option<Binary> {
        match *self.formula.node(id) {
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

    /// Whether the operand of a prefix operator needs parentheses.
    fn is_wide(&self, operand: FormulaId) -> bool {
        match self.formula.node(operand) {
            Node::Atom(atom) => self.notation.is_spaced(atom),
            _ => self.infix(operand).is_some(),
        }
    }

    /// For each subformula, whether it would take an until that follows it, as `E p` does in
    /// `E p U q`. In the scope of a lone `A` or `E` it does not, and in plain text each path
    /// formula within a state formula is in such a scope.
    fn takes_until(&self) -> Vec<bool> {
        let is_path = self.formula.path_formulas();
        match self.notation == Notation::Plain && !is_path[self.formula.root().index()] {
            true => vec![false; is_path.len()],
            false => self.formula.idle_quantifiers(),
        }
    }
}

impl Display for Printed<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let Printed { formula, notation } = *self;
        let takes_until = self.takes_until();
        let operand =
            |id, is_enclosed| if is_enclosed { Piece::Enclosed(id) } else { Piece::Formula(id) };
        // A stack, last piece first, since a long conjunction is a deep formula.
        let mut stack = vec![Piece::Formula(formula.root())];
        while let Some(piece) = stack.pop() {
            match piece {
                Piece::Text(text) => f.write_str(text)?,
                Piece::Infix(op) => write!(f, " {} ", notation.infix(op))?,
                Piece::Enclosed(id) => {
                    f.write_str("(")?;
                    stack.extend([Piece::Text(")"), Piece::Formula(id)]);
                }
                Piece::Formula(id) => match *formula.node(id) {
                    Node::Constant(value) => f.write_str(notation.constant(value))?,
                    Node::Atom(ref atom) => f.write_str(&notation.atom(atom))?,
                    Node::Unary(op, a) => {
                        f.write_str(&notation.prefix(op))?;
                        stack.push(operand(a, self.is_wide(a)));
                    }
                    Node::Binary(op, a, b) => {
                        let mut infix = op;
                        if let Some((quantifier, path)) = op.parts() {
                            write!(f, "{}[", notation.prefix(quantifier).trim_end())?;
                            stack.push(Piece::Text("]"));
                            infix = path;
                        }
                        let is_taken = infix.is_path() && takes_until[a.index()];
                        stack.push(operand(b, self.needs_parentheses(op, b, false)));
                        stack.push(Piece::Infix(infix));
                        stack.push(operand(a, is_taken || self.needs_parentheses(op, a, true)));
                    }
                },
            }
        }
        Ok(())
    }
}

impl Display for Formula {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        Printed { formula: self, notation: Notation::Plain }.fmt(f)
    }
}

/// Takes so many more characters, and then fails.
struct Limited {
    text: String,
    room: usize,
}

impl fmt::Write for Limited {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        for c in text.chars() {
            self.room = self.room.checked_sub(1).ok_or(fmt::Error)?;
            self.text.push(c);
        }
        Ok(())
    }
}

impl Formula {
    /// The formula's text, cut off with `...` after so many characters. Shared subformulas are
    /// printed at each use, so the whole text can be far longer than the formula.
    pub fn excerpt(&self, characters: usize) -> String {
        self.excerpt_in(Notation::Plain, characters)
    }

    /// The same in any notation.
    pub fn excerpt_in(&self, notation: Notation, characters: usize) -> String {
        let mut limited = Limited { text: String::new(), room: characters };
        let printed = Printed { formula: self, notation };
        let is_cut = fmt::write(&mut limited, format_args!("{printed}")).is_err();
        limited.text + if is_cut { "..." } else { "" }
    }

    /// For each node, whether its prefix operators include a quantifier over a state formula.
    fn idle_quantifiers(&self) -> Vec<bool> {
        let is_path = self.path_formulas();
        let mut has_one: Vec<bool> = Vec::with_capacity(is_path.len());
        for node in self.nodes() {
            has_one.push(match *node {
                Node::Unary(Unary::E | Unary::A, a) if !is_path[a.index()] => true,
                Node::Unary(_, a) => has_one[a.index()],
                _ => false,
            });
        }
        has_one
    }

    /// What a reader should be told about a formula that may not say what its author meant.
    pub fn warning(&self) -> Option<String> {
        let idle = self.idle_quantifiers();
        let hold = self.nodes().iter().find_map(|node| match *node {
            Node::Binary(Binary::U | Binary::W | Binary::R, a, _) if idle[a.index()] => Some(a),
            _ => None,
        })?;
        Some(format!(
            "the quantifier in `{}` does not cover the until after it; for that, write `E[p U q]` \
             or `A[p U q]`",
            self.subformula(hold).excerpt(60)
        ))
    }
}

//! The text of a program's tree. It relies on precedence wherever the tree has no group.

use super::syntax::Syntax;
use super::tree::{
    Binary, Claim, Expression, Function, Item, Module, Moment, Reference, Section, Storage, Tree,
};
use super::types::{SYMBOLS, Sort};
use crate::temporal::Text;

/// How tightly an expression binds, from the loosest, by the table of NuSMV's manual.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Implies,
    Iff,
    Choice,
    Or,
    And,
    Comparison,
    In,
    Union,
    Shift,
    Sum,
    Product,
    Minus,
    Concatenation,
    Not,
    Closed,
}

impl Text for Syntax {
    fn joined(parts: Vec<Syntax>) -> Syntax {
        Syntax::Sequence(parts)
    }

    fn subformula(self) -> Syntax {
        self.sorted(Sort::Temporal)
    }
}

impl Tree {
    pub(super) fn syntax(&self) -> Syntax {
        Syntax::Sequence(self.0.iter().map(Module::syntax).collect())
    }

    /// The program's text.
    pub fn text(&self) -> String {
        self.syntax().to_string()
    }
}

impl Module {
    /// Each item has a section of its own, so that shrinking can drop any of them.
    fn syntax(&self) -> Syntax {
        let line = |item: &Item| Syntax::fill("  {}\n", [item.syntax()]).optional();
        let lines = Syntax::Sequence(self.items.iter().map(line).collect());
        match self.parameters {
            [] => Syntax::fill(&format!("MODULE {}\n{{}}", self.name), [lines]),
            all => {
                let header = format!("MODULE {}({})\n{{}}", self.name, all.join(", "));
                Syntax::fill(&header, [lines]).optional()
            }
        }
    }
}

impl Item {
    fn syntax(&self) -> Syntax {
        match self {
            Item::Constants => format!("CONSTANTS {};", SYMBOLS.join(", ")).into(),
            Item::Variable(variable) => {
                let section = match variable.storage {
                    Storage::State => "VAR",
                    Storage::Frozen => "FROZENVAR",
                    Storage::Input => "IVAR",
                };
                let array = |(low, high): &(i128, i128)| format!("array {low}..{high} of ");
                let arrays: String = variable.bounds.iter().map(array).collect();
                format!("{section} {} : {arrays}{};", variable.name, variable.domain.text()).into()
            }
            Item::Instance { name, module, is_process, arguments } => {
                let keyword = if *is_process { "process " } else { "" };
                Syntax::fill(&format!("VAR {name} : {keyword}{module}({{}});"), [listed(arguments)])
            }
            Item::Define(name, body) => {
                Syntax::fill(&format!("DEFINE {name} := {{}};"), [body.syntax()])
            }
            Item::Assign { moment, target, value } => {
                let template = match moment {
                    Moment::Initial => "ASSIGN init({}) := {};",
                    Moment::Next => "ASSIGN next({}) := {};",
                    Moment::Always => "ASSIGN {} := {};",
                };
                Syntax::fill(template, [target.syntax(), value.syntax()])
            }
            Item::Constraint(section, body) => {
                let template = match section {
                    Section::Init => "INIT {}",
                    Section::Invar => "INVAR {}",
                    Section::Trans => "TRANS {}",
                    Section::Fairness => "FAIRNESS {}",
                    Section::Justice => "JUSTICE {}",
                };
                Syntax::fill(template, [body.syntax()])
            }
            Item::Specification { name, claim } => {
                let atom = |atom: &Expression| atom.within(Binding::Closed);
                let (section, body) = match claim {
                    Claim::Ctl(formula) if name.is_some() => ("CTLSPEC", formula.text(&atom)),
                    Claim::Ctl(formula) => ("SPEC", formula.text(&atom)),
                    Claim::Ltl(formula) => ("LTLSPEC", formula.text(&atom)),
                    Claim::Invariant(condition) => ("INVARSPEC", condition.syntax()),
                    Claim::CtlStar(_) => unreachable!("SMV has no section for CTL*"),
                };
                let name = name.as_ref().map_or(String::new(), |name| format!("NAME {name} := "));
                Syntax::fill(&format!("{section} {name}{{}}"), [body])
            }
        }
    }
}

impl Reference {
    fn syntax(&self) -> Syntax {
        let indexes = self.indexes.iter().map(|index| Syntax::fill("[{}]", [index.syntax()]));
        Syntax::Sequence([self.path.as_str().into()].into_iter().chain(indexes).collect())
    }
}

fn listed(expressions: &[Expression]) -> Syntax {
    let parts = expressions.iter().flat_map(|expression| [", ".into(), expression.syntax()]);
    Syntax::Sequence(parts.skip(1).collect())
}

impl Expression {
    /// The text, as an atom of a temporal formula.
    pub fn atom_text(&self) -> String {
        self.within(Binding::Closed).to_string()
    }

    fn syntax(&self) -> Syntax {
        self.within(Binding::Implies)
    }

    /// The text, in parentheses unless it binds at least so tightly.
    fn within(&self, least: Binding) -> Syntax {
        let (binding, text) = match self {
            Expression::Sorted(sort, inner) => return inner.within(least).sorted(*sort),
            Expression::Constant(_, text) if text.starts_with('-') => (Binding::Minus, text.into()),
            Expression::Constant(_, text) => (Binding::Closed, text.into()),
            Expression::Name(reference) => (Binding::Closed, reference.syntax()),
            Expression::Next(a) => (Binding::Closed, Syntax::fill("next({})", [a.syntax()])),
            Expression::Group(a) => (Binding::Closed, Syntax::fill("({})", [a.syntax()])),
            Expression::Not(a) => (Binding::Not, Syntax::fill("!{}", [a.within(Binding::Not)])),
            // Without the space, two signs would start a comment.
            Expression::Minus(a) => {
                (Binding::Minus, Syntax::fill("- {}", [a.within(Binding::Minus)]))
            }
            Expression::Binary(operator, a, b) => {
                let (sign, binding, left, right) = operator.spelling();
                let operands = [a.within(left), b.within(right)];
                (binding, Syntax::fill(&format!("{{}} {sign} {{}}"), operands))
            }
            Expression::Call(function, arguments) => {
                let template = format!("{}({{}})", function.spelling());
                (Binding::Closed, Syntax::fill(&template, [listed(arguments)]))
            }
            Expression::Select(word, high, low) => {
                let template = format!("({{}})[{high}:{low}]");
                (Binding::Closed, Syntax::fill(&template, [word.syntax()]))
            }
            Expression::Choice(parts) => {
                let parts = parts.each_ref().map(|part| part.within(Binding::Or));
                (Binding::Choice, Syntax::fill("{} ? {} : {}", parts))
            }
            Expression::Case(branches, last) => {
                let branch = |(guard, value): &(Expression, Expression)| {
                    let parts = [guard.within(Binding::Or), value.syntax()];
                    Syntax::fill(" {} : {};", parts).optional()
                };
                let parts =
                    [Syntax::Sequence(branches.iter().map(branch).collect()), last.syntax()];
                (Binding::Closed, Syntax::fill("case{} TRUE : {}; esac", parts))
            }
            Expression::Set(members) => (Binding::Closed, Syntax::fill("{{}}", [listed(members)])),
            Expression::Range(low, high) => (Binding::Closed, format!("({low}..{high})").into()),
        };
        if binding < least { Syntax::fill("({})", [text]) } else { text }
    }
}

impl Binary {
    /// The sign, how tightly it binds, and how tightly its left and right operands must.
    fn spelling(self) -> (&'static str, Binding, Binding, Binding) {
        use Binding as B;
        let left_to_right = |sign, binding, tighter| (sign, binding, binding, tighter);
        match self {
            Binary::Concatenate => left_to_right("::", B::Concatenation, B::Not),
            Binary::Times => left_to_right("*", B::Product, B::Minus),
            Binary::Divide => left_to_right("/", B::Product, B::Minus),
            Binary::Modulo => left_to_right("mod", B::Product, B::Minus),
            Binary::Plus => left_to_right("+", B::Sum, B::Product),
            Binary::Minus => left_to_right("-", B::Sum, B::Product),
            Binary::ShiftLeft => left_to_right("<<", B::Shift, B::Sum),
            Binary::ShiftRight => left_to_right(">>", B::Shift, B::Sum),
            Binary::Union => left_to_right("union", B::Union, B::Shift),
            Binary::In => left_to_right("in", B::In, B::Union),
            Binary::Equal => left_to_right("=", B::Comparison, B::In),
            Binary::Unequal => left_to_right("!=", B::Comparison, B::In),
            Binary::Less => left_to_right("<", B::Comparison, B::In),
            Binary::AtMost => left_to_right("<=", B::Comparison, B::In),
            Binary::Greater => left_to_right(">", B::Comparison, B::In),
            Binary::AtLeast => left_to_right(">=", B::Comparison, B::In),
            Binary::And => left_to_right("&", B::And, B::Comparison),
            Binary::Or => left_to_right("|", B::Or, B::And),
            Binary::Xor => left_to_right("xor", B::Or, B::And),
            Binary::Xnor => left_to_right("xnor", B::Or, B::And),
            Binary::Iff => left_to_right("<->", B::Iff, B::Choice),
            Binary::Implies => ("->", B::Implies, B::Iff, B::Implies),
        }
    }
}

impl Function {
    fn spelling(self) -> &'static str {
        match self {
            Function::Abs => "abs",
            Function::Min => "min",
            Function::Max => "max",
            Function::Count => "count",
            Function::ToInt => "toint",
            Function::Bool => "bool",
            Function::Word1 => "word1",
            Function::Signed => "signed",
            Function::Unsigned => "unsigned",
            Function::Extend => "extend",
            Function::Resize => "resize",
            Function::UwConst => "uwconst",
            Function::SwConst => "swconst",
        }
    }
}

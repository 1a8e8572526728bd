//! Simply typed terms as `.hosc` text, which means the same in the first release and today.

use rustc_hash::{FxHashMap, FxHashSet};

use super::lexer::{Token, tokenize};
use super::limits::with_stack;
use super::term::{Language, Structure};
use super::{BinaryOp, Expr, ExprId, Pattern, Program, UnaryOp, VarId};

/// Past this, text would grow with the square of its depth.
const DEEPEST_INDENT: usize = 20;

/// The name by which a context binds each free variable, or `None` if no term uses it. That is its
/// own name, unless it is one of Hobbit's and has always been a keyword of `.hosc`, or is a word
/// that the context needs for exceptions.
pub fn captured_names(program: &Program) -> Vec<Option<String>> {
    if program.free.is_empty() {
        return Vec::new();
    }
    let mentioned = program.exprs.iter().filter_map(|expr| match expr {
        Expr::Var(var) => Some(*var),
        _ => None,
    });
    let used: FxHashSet<VarId> = mentioned.collect();
    let free = program.free.iter().map(|(var, _)| *var);
    let declared: FxHashSet<_> = free.clone().map(|var| program.name(var)).collect();
    let is_keyword = |name: &str| {
        (program.has_exceptions && matches!(name, "raise" | "try" | "exception"))
            || (!is_name_in(name, Language::Released) && !is_name_in(name, Language::Current))
    };
    let name = |var: VarId| {
        let own = program.name(var);
        let mut name = own.to_owned();
        while is_keyword(&name) || (name != own && declared.contains(name.as_str())) {
            name.push('\'');
        }
        name
    };
    free.map(|var| used.contains(&var).then(|| name(var)))
        .collect()
}

/// The `captured` names, with a new one for each that today's language does not take for a variable.
/// No new one is in the context's text.
pub fn current_names(captured: &[Option<String>], context: &str) -> Vec<Option<String>> {
    let mut prefix = String::from("_");
    let is_old = |name: &&String| !is_name_in(name, Language::Current);
    while captured
        .iter()
        .flatten()
        .filter(is_old)
        .any(|name| context.contains(&format!("{prefix}{name}")))
    {
        prefix.push('_');
    }
    let current = |name: &String| {
        if is_old(&name) {
            format!("{prefix}{name}")
        } else {
            name.clone()
        }
    };
    captured
        .iter()
        .map(|name| name.as_ref().map(current))
        .collect()
}

fn is_name_in(text: &str, language: Language) -> bool {
    let lexemes = tokenize(text, language);
    matches!(lexemes.as_deref(), Ok([(_, Token::Name(_), _)]))
}

fn is_name(text: &str) -> bool {
    let is_plain = is_name_in(text, Language::Released) && is_name_in(text, Language::Current);
    is_plain && super::unsupported::keyword(text).is_none()
}

/// The term of this index, which is not in today's language, with these names for its free variables.
pub fn term(program: &Program, index: usize, free: &[Option<String>]) -> String {
    let mut printer = Printer {
        program,
        names: FxHashMap::default(),
        taken: FxHashMap::default(),
        equalities: Vec::new(),
        out: String::new(),
        indent: 0,
        operands: Default::default(),
    };
    for (name, (var, _)) in free.iter().cloned().zip(&program.free) {
        if let Some(name) = name {
            printer.taken.insert(name.clone(), 1);
            printer.names.insert(*var, name);
        }
    }
    printer.operands = ["a", "b"].map(|name| printer.fresh(name));
    for structure in &program.spelling.structures {
        printer.define_equality(structure);
    }
    printer.expr(program.terms[index]);
    printer.out
}

struct Printer<'p> {
    program: &'p Program,
    /// Each binder has a name of its own, since locations and variables now share one name space.
    names: FxHashMap<VarId, String>,
    /// The names in use, each with the last number that was put after it.
    taken: FxHashMap<String, usize>,
    /// The function that compares each structure.
    equalities: Vec<String>,
    out: String,
    indent: usize,
    /// Names for the operands of what `.hosc` has no operator for.
    operands: [String; 2],
}

impl Printer<'_> {
    fn expr(&mut self, id: ExprId) {
        with_stack(|| self.form(id));
    }

    fn form(&mut self, id: ExprId) {
        match self.program.expr(id) {
            Expr::Unit => self.out += "()",
            Expr::Bool(b) => self.out += &b.to_string(),
            Expr::Int(n) => self.out += &n.to_string(),
            Expr::Nil(_) => self.out += "[]",
            Expr::Diverge => self.out += "diverge",
            Expr::Var(var) => {
                let name = self.name(*var);
                self.out += &name;
            }
            Expr::Fun { name, param, body } => {
                let param = self.pattern(param);
                match name.map(|name| self.name(name)) {
                    Some(name) => {
                        self.indented(&format!("let rec {name} {param} ="), *body);
                        self.out += &format!(" in {name}");
                    }
                    None => self.indented(&format!("fun {param} ->"), *body),
                }
            }
            Expr::Let(pattern, value, body) => {
                let pattern = self.pattern(pattern);
                self.indented(&format!("let {pattern} ="), *value);
                self.out += " in";
                self.new_line();
                self.expr(*body);
            }
            Expr::If(test, yes, no) => self.fill("if @ then @ else @", &[*test, *yes, *no]),
            Expr::Match(list, arms) => {
                let (nil, cons) = (
                    self.pattern(&arms[0].pattern),
                    self.pattern(&arms[1].pattern),
                );
                let form = format!("match @ with {nil} -> @ | {cons} -> @");
                self.fill(&form, &[*list, arms[0].body, arms[1].body]);
            }
            Expr::String(_)
            | Expr::Variant { .. }
            | Expr::Record { .. }
            | Expr::Recursive(..)
            | Expr::Exception(..)
            | Expr::Try(..) => {
                unreachable!("a simply typed term has no such form")
            }
            Expr::Tuple(parts) => self.fill(&tuple(parts.len(), |_| "@".into()), parts),
            Expr::Unary(op, operand) => self.fill(&self.unary(id, *op), &[*operand]),
            Expr::Binary(op, left, right) => self.fill(&self.binary(id, *op), &[*left, *right]),
        }
    }

    /// Writes the form with an operand in place of each `@`.
    fn fill(&mut self, form: &str, operands: &[ExprId]) {
        use Expr::{Bool, Diverge, Int, Nil, Tuple, Unit, Var};
        for (index, text) in form.split('@').enumerate() {
            self.out += text;
            let Some(&operand) = operands.get(index) else {
                break;
            };
            let form = self.program.expr(operand);
            if let Unit | Bool(_) | Int(_) | Nil(_) | Diverge | Var(_) | Tuple(_) = form {
                self.expr(operand);
            } else {
                self.out.push('(');
                self.indent += 1;
                self.expr(operand);
                self.indent -= 1;
                self.out.push(')');
            }
        }
    }

    fn unary(&self, id: ExprId, op: UnaryOp) -> String {
        let a = &self.operands[0];
        match op {
            UnaryOp::Neg => "- @".into(),
            UnaryOp::Not => "not @".into(),
            UnaryOp::Ref => "ref @".into(),
            UnaryOp::Deref => "!@".into(),
            UnaryOp::Callcc => "callcc @".into(),
            UnaryOp::Project(index) => {
                let parts = self.parts(id, index, a, |_| "_".into());
                format!("let {parts} = @ in {a}")
            }
            UnaryOp::Raise => "raise @".into(),
        }
    }

    fn binary(&self, id: ExprId, op: BinaryOp) -> String {
        let [a, b] = self.operands.clone();
        let strict = |body: String| format!("let ({a}, {b}) = (@, @) in {body}");
        let compared = self.program.spelling.compared.get(&id);
        let equality = compared.map(|&structure| &self.equalities[structure]);
        let symbol = match (op, equality) {
            (BinaryOp::Equal, Some(equal)) => return format!("{equal} @ @"),
            (BinaryOp::NotEqual, Some(equal)) => return format!("not ({equal} @ @)"),
            (BinaryOp::And, _) => return strict(format!("{a} && {b}")),
            (BinaryOp::Or, _) => return strict(format!("{a} || {b}")),
            (BinaryOp::Implies, _) => return strict(format!("not {a} || {b}")),
            (BinaryOp::Apply, _) => return "@ @".into(),
            (BinaryOp::Throw, _) => return "throw @ to @".into(),
            (BinaryOp::Update(index), _) => {
                // The operands are outside the scope of these names, so they cannot be captured.
                let with = |new| self.parts(id, index, new, |i| format!("{a}{i}"));
                return format!("let ({}, {b}) = (@, @) in {}", with("_"), with(&b));
            }
            (BinaryOp::Add, _) => "+",
            (BinaryOp::Sub, _) => "-",
            (BinaryOp::Mul, _) => "*",
            (BinaryOp::Div, _) => "/",
            (BinaryOp::Mod, _) => "mod",
            (BinaryOp::Less, _) => "<",
            (BinaryOp::LessEq, _) => "<=",
            (BinaryOp::Greater, _) => ">",
            (BinaryOp::GreaterEq, _) => ">=",
            (BinaryOp::Equal, _) => "=",
            (BinaryOp::NotEqual, _) => "<>",
            (BinaryOp::Cons, _) => "::",
            (BinaryOp::Assign, _) => ":=",
        };
        format!("@ {symbol} @")
    }

    /// The tuple that this expression indexes, with `own` as the part `at`.
    fn parts(&self, id: ExprId, at: usize, own: &str, other: impl Fn(usize) -> String) -> String {
        let width = self.program.spelling.widths.get(&id).copied().unwrap_or(2);
        tuple(width, |i| if i == at { own.into() } else { other(i) })
    }

    /// Defines the function that compares values of the next structure.
    fn define_equality(&mut self, structure: &Structure) {
        let name = self.fresh("equal");
        let same = |part: &Option<usize>, index: usize| match part {
            Some(part) => format!("{} x{index} y{index}", self.equalities[*part]),
            None => format!("x{index} = y{index}"),
        };
        let definition = match structure {
            Structure::Tuple(parts) => {
                let tests: Vec<_> = (0..parts.len()).map(|i| same(&parts[i], i)).collect();
                let [x, y] = ["x", "y"].map(|side| tuple(parts.len(), |i| format!("{side}{i}")));
                format!("let {name} {x} {y} = {} in\n", tests.join(" && "))
            }
            Structure::List(item) => format!(
                "let rec {name} x y = match x with\n  \
                 | [] -> (match y with [] -> true | _ :: _ -> false)\n  \
                 | x0 :: x -> (match y with [] -> false | y0 :: y -> {} && {name} x y) in\n",
                same(item, 0)
            ),
        };
        self.out += &definition;
        self.equalities.push(name);
    }

    fn indented(&mut self, head: &str, body: ExprId) {
        self.out += head;
        self.indent += 1;
        match self.program.expr(body) {
            Expr::Let(..) => self.new_line(),
            _ => self.out.push(' '),
        }
        self.expr(body);
        self.indent -= 1;
    }

    fn new_line(&mut self) {
        self.out.push('\n');
        self.out += &"  ".repeat(self.indent.min(DEEPEST_INDENT));
    }

    fn pattern(&mut self, pattern: &Pattern) -> String {
        match pattern {
            Pattern::Ignore => "_".into(),
            Pattern::Var(var) => self.name(*var),
            Pattern::Tuple(parts) => tuple(parts.len(), |i| self.pattern(&parts[i])),
            Pattern::Nil => "[]".into(),
            Pattern::Cons(parts) => {
                format!("{} :: {}", self.pattern(&parts[0]), self.pattern(&parts[1]))
            }
            _ => unreachable!("a simply typed term has no such pattern"),
        }
    }

    fn name(&mut self, var: VarId) -> String {
        if let Some(known) = self.names.get(&var) {
            return known.clone();
        }
        let name = self.fresh(self.program.name(var));
        self.names.insert(var, name.clone());
        name
    }

    fn fresh(&mut self, wanted: &str) -> String {
        let mut name = wanted.to_owned();
        let takes_number = is_name(&format!("{wanted}_1"));
        let stem = if takes_number { wanted } else { "v" };
        while self.taken.contains_key(&name) || !is_name(&name) {
            let number = self.taken.entry(stem.into()).or_insert(1);
            *number += 1;
            name = format!("{stem}_{number}");
        }
        self.taken.insert(name.clone(), 1);
        name
    }
}

fn tuple(width: usize, part: impl FnMut(usize) -> String) -> String {
    format!("({})", (0..width).map(part).collect::<Vec<_>>().join(", "))
}

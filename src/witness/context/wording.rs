//! What a `.hosc` context and an OCaml client say in different ways. Above all, OCaml has no
//! `diverge`, so a client fails instead.

use super::code::{Block, Code, Statement};
use crate::model::{Observe, Value};
use crate::syntax::Program;

const MARK: &str = "failed := true";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Wording {
    Hosc,
    /// A client that fails by `assert`. That works unless the module catches the exception.
    Assert,
    /// A client that also sets a flag when it fails, and looks at that before it is observed.
    Flag,
}

impl Wording {
    /// The one that works whatever the terms do, given whether they call the context.
    pub fn general(program: &Program, calls_back: bool) -> Self {
        match (&program.interface, calls_back) {
            (None, _) => Self::Hosc,
            (Some(_), false) => Self::Assert,
            (Some(_), true) => Self::Flag,
        }
    }

    pub fn is_ocaml(self) -> bool {
        self != Self::Hosc
    }

    /// Code of any type, after which nothing is observed.
    pub fn stop(self) -> &'static str {
        match self {
            Self::Hosc => "diverge",
            Self::Assert => "assert false",
            Self::Flag => "fail ()",
        }
    }

    /// Stops unless the first test holds. The second is its negation.
    pub fn check(self, [holds, fails]: [String; 2]) -> Statement {
        self.checking(|is_positive| {
            let test = if is_positive { holds } else { fails };
            match test.contains(' ') {
                true => Code::phrase(test),
                false => Code::atom(test),
            }
        })
    }

    /// Stops unless the code gives this value, which `=` can compare.
    pub fn check_result(self, code: Code, due: &Value) -> Statement {
        self.checking(|is_positive| match due {
            Value::Bool(truth) if *truth == is_positive => code,
            Value::Bool(_) => Code::apply("not", code),
            _ => code.followed_by(&format!(" {} {due}", if is_positive { "=" } else { "<>" })),
        })
    }

    fn checking(self, test: impl FnOnce(bool) -> Code) -> Statement {
        Statement::Do(match self {
            Self::Assert => Code::apply("assert", test(true)),
            Self::Hosc | Self::Flag => Code::choice(test(false), Code::stop(), Code::atom("()")),
        })
    }

    /// The call of `err`, which goes by this name.
    pub fn call_err(self, err: &str) -> Statement {
        let call = Code::apply(err, Code::atom("()"));
        Statement::Do(match self {
            Self::Hosc | Self::Assert => call,
            Self::Flag => Code::conditional("not !failed", call, Code::atom("()")),
        })
    }

    pub fn throw(self, value: Code, target: &str) -> Code {
        Code::apply("throw", value).followed_by(&self.towards(target))
    }

    /// A function that throws its argument, which has this name.
    pub fn thrower(self, x: &str, target: &str) -> String {
        format!("(fun {x} -> throw {x}{})", self.towards(target))
    }

    /// The function `cont f`, which makes a continuation that runs `f`.
    pub fn continuation_maker(self) -> String {
        let (to, stop) = (self.towards("k"), self.stop());
        format!("callcc (fun k -> f (callcc (fun c -> throw c{to})); {stop})")
    }

    fn towards(self, target: &str) -> String {
        format!(" {}{target}", if self.is_ocaml() { "" } else { "to " })
    }

    /// The name of the continuation that ends the program. In OCaml, `exit` is the library's.
    pub fn escape(self) -> &'static str {
        if self.is_ocaml() { "finish" } else { "exit" }
    }

    /// A function that stops, whose parameter has this label.
    pub fn stand_in(self, label: &str) -> String {
        format!("(fun {label}_ -> {})", self.stop())
    }

    /// The whole text. A client's declarations are structure items.
    pub fn text(self, declarations: Vec<Statement>, block: Block, observe: Observe) -> String {
        if self == Self::Hosc {
            let whole = declarations.into_iter().rfold(block, Block::after);
            return whole.into_code().into_text(self);
        }
        let main = Code::definition("let ()", block.into_code());
        let items = declarations.into_iter().map(Statement::into_item);
        let mut items = Vec::from_iter(items.chain([main]).map(|item| item.into_text(self)));
        let uses_flag = |item: &String| item.contains("fail ()") || item.contains("!failed");
        if self == Self::Flag && items.iter().any(uses_flag) {
            let flag = format!("let failed = ref false\nlet fail () = {MARK}; assert false");
            items.insert(0, flag);
            items.extend((observe == Observe::Ter).then(|| "let () = assert (not !failed)".into()));
        }
        items.join("\n")
    }
}

/// The client, but its run is over once it sets the flag. From there on it cannot end normally, and
/// a module that catches the exception might go on for ever.
pub fn stopping_at_failure(client: &str, observe: Observe) -> String {
    match observe {
        Observe::Ter => client.replacen(&format!("() = {MARK};"), "() = err ();", 1),
        Observe::Err => client.into(),
    }
}

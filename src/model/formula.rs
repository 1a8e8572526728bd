//! Integers that depend on the round: what the blocks of a folded trace have in place of constants.

use std::fmt;

use dashu_int::IBig;
use dashu_int::ops::{DivEuclid, RemEuclid};

/// A term in the indices of the blocks around it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Formula {
    Constant(IBig),
    /// The round, from 1, of the block at this depth. The outermost has depth 0.
    Index(usize),
    Sum(Vec<Self>),
    Product(Vec<Self>),
    /// Euclidean, as in the language.
    Quotient(Box<[Self; 2]>),
    Remainder(Box<[Self; 2]>),
}

impl Formula {
    /// Its value in these rounds, the outermost first. `None` if it divides by zero or lacks an index.
    pub fn at(&self, rounds: &[IBig]) -> Option<IBig> {
        let operands =
            |[a, b]: &[Self; 2]| Some((a.at(rounds)?, b.at(rounds).filter(|b| !b.is_zero())?));
        match self {
            Self::Constant(n) => Some(n.clone()),
            Self::Index(depth) => rounds.get(*depth).cloned(),
            Self::Sum(parts) => parts.iter().map(|part| part.at(rounds)).sum(),
            Self::Product(parts) => parts.iter().map(|part| part.at(rounds)).product(),
            Self::Quotient(parts) => operands(parts).map(|(a, b)| a.div_euclid(b)),
            Self::Remainder(parts) => operands(parts).map(|(a, b)| a.rem_euclid(b).into()),
        }
    }

    /// The formula in the input language's syntax, with a word for the index at each depth.
    pub fn text(&self, index: &dyn Fn(usize) -> String) -> String {
        let operand = |part: &Self| match part {
            Self::Constant(n) if *n >= IBig::ZERO => n.to_string(),
            Self::Index(depth) => index(*depth),
            _ => format!("({})", part.text(index)),
        };
        match self {
            Self::Constant(n) => n.to_string(),
            Self::Index(depth) => index(*depth),
            Self::Sum(parts) => {
                let parts = Vec::from_iter(parts.iter().map(|part| part.text(index)));
                parts.join(" + ").replace("+ -", "- ")
            }
            Self::Product(parts) => match &parts[..] {
                [Self::Constant(k), rest @ ..] => {
                    let rest = Vec::from_iter(rest.iter().map(operand)).join(" * ");
                    match i8::try_from(k) {
                        Ok(-1) if matches!(parts[1..], [Self::Index(_), ..]) => format!("-{rest}"),
                        _ => format!("{k} * {rest}"),
                    }
                }
                _ => Vec::from_iter(parts.iter().map(operand)).join(" * "),
            },
            Self::Quotient(parts) => format!("{} / {}", operand(&parts[0]), operand(&parts[1])),
            Self::Remainder(parts) => format!("{} mod {}", operand(&parts[0]), operand(&parts[1])),
        }
    }
}

impl From<IBig> for Formula {
    fn from(n: IBig) -> Self {
        Self::Constant(n)
    }
}

/// The indices are `i`, `j`, `k`, and then `i3`, `i4`, ….
impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let letter = |depth: usize| ["i", "j", "k"].get(depth).map(|&letter| letter.to_owned());
        f.write_str(&self.text(&|depth| letter(depth).unwrap_or_else(|| format!("i{depth}"))))
    }
}

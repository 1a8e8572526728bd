//! Sorts, and the function symbols that each datatype brings.

use std::fmt;
use std::rc::Rc;
use std::str::FromStr;

use super::{Atom, Constructor, Datatype, Function, Notation};

/// What a term stands for. It displays as in SMT-LIB.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sort {
    Int,
    /// In arithmetic, false counts as 0 and true as 1.
    Bool,
    /// The identity of a name that O introduced, which is only ever compared.
    Name,
    /// The identity of a function, a continuation or a cell inside data, with the number of its type.
    Named(u32),
    Data(Datatype),
}

/// A function that terms can apply. It displays as in SMT-LIB.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Symbol {
    Constructor(Constructor),
    /// A field, by its number. Of a value built otherwise, it is [`Sort::least`].
    Selector(Constructor, u32),
    /// Whether a value was built by this constructor.
    Tester(Constructor),
    Equal(Datatype),
    /// How many constructors in a value can hold its datatype again: a list's length.
    Size(Datatype),
    Defined(Function),
}

impl Sort {
    /// Whether its values can hold others of it, as lists and trees do.
    pub fn is_recursive(self) -> bool {
        self.datatype().is_some_and(Datatype::is_recursive)
    }

    pub fn datatype(self) -> Option<Datatype> {
        let Self::Data(datatype) = self else {
            return None;
        };
        Some(datatype)
    }

    /// Whether it is data that can hold a name.
    pub fn has_names(self) -> bool {
        self.datatype().is_some_and(Datatype::has_names)
    }
}

impl Constructor {
    pub fn selectors(self) -> impl Iterator<Item = Symbol> {
        (0..self.fields().len() as u32).map(move |at| Symbol::Selector(self, at))
    }
}

impl Symbol {
    /// The sort of each argument.
    pub fn parameters(self) -> Rc<[Sort]> {
        match self {
            Self::Constructor(constructor) => constructor.fields(),
            Self::Selector(Constructor { datatype, .. }, _)
            | Self::Tester(Constructor { datatype, .. })
            | Self::Size(datatype) => Rc::new([Sort::Data(datatype)]),
            Self::Equal(datatype) => Rc::new([Sort::Data(datatype); 2]),
            Self::Defined(function) => function.params().map(Atom::sort).collect(),
        }
    }

    /// The sort of the result.
    pub fn sort(self) -> Sort {
        match self {
            Self::Constructor(constructor) => Sort::Data(constructor.datatype),
            Self::Selector(constructor, at) => constructor.fields()[at as usize],
            Self::Tester(_) | Self::Equal(_) => Sort::Bool,
            Self::Size(_) => Sort::Int,
            Self::Defined(function) => function.sort(),
        }
    }
}

impl fmt::Display for Sort {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Int | Self::Name | Self::Named(_) => f.write_str("Int"),
            Self::Bool => f.write_str("Bool"),
            Self::Data(datatype) => match datatype.notation() {
                Notation::List => write!(f, "List{}", datatype.0),
                Notation::Tuple => write!(f, "Tuple{}", datatype.0),
                _ => write!(f, "Data{}", datatype.0),
            },
        }
    }
}

impl fmt::Display for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::Constructor(Constructor { datatype, number }) => match datatype.notation() {
                Notation::List => write!(f, "{}{}", ["nil", "cons"][number as usize], datatype.0),
                Notation::Tuple => write!(f, "tuple{}", datatype.0),
                _ => write!(f, "make{}_{number}", datatype.0),
            },
            Self::Selector(Constructor { datatype, number }, at) => match datatype.notation() {
                Notation::List => write!(f, "{}{}", ["hd", "tl"][at as usize], datatype.0),
                Notation::Tuple => write!(f, "part{}_{at}", datatype.0),
                _ => write!(f, "field{}_{number}_{at}", datatype.0),
            },
            Self::Tester(constructor) => write!(f, "(_ is {})", Self::Constructor(constructor)),
            Self::Equal(_) => f.write_str("="),
            Self::Size(datatype) => write!(f, "size{}", datatype.0),
            Self::Defined(function) => write!(f, "function{}", function.0),
        }
    }
}

/// Reads the name of a constructor or a selector.
impl FromStr for Symbol {
    type Err = ();

    fn from_str(name: &str) -> Result<Self, ()> {
        let mut numbers = name.trim_start_matches(char::is_alphabetic).split('_');
        let datatype = numbers
            .next()
            .and_then(|n| Datatype::numbered(n.parse().ok()?));
        let constructors = datatype.ok_or(())?.constructors();
        let mut symbols = constructors.flat_map(|c| c.selectors().chain([Self::Constructor(c)]));
        symbols.find(|symbol| symbol.to_string() == name).ok_or(())
    }
}

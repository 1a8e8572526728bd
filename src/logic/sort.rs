//! Sorts, the table of datatypes, and the function symbols that each datatype brings.
//!
//! The normal form, the e-graph and the text for Z3 all take their datatypes from this table.

use std::cell::RefCell;
use std::fmt;
use std::rc::Rc;
use std::str::FromStr;

use indexmap::IndexSet;

/// What a term stands for. It displays as in SMT-LIB.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sort {
    Int,
    /// In arithmetic, false counts as 0 and true as 1.
    Bool,
    /// The identity of a name that O introduced, which is only ever compared.
    Name,
    Data(Datatype),
}

/// A place in the table. A datatype comes after those of its fields.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Datatype(u32);

/// What a datatype is made of.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Definition {
    List(Sort),
    /// With no parts, `unit`.
    Tuple(Rc<[Sort]>),
}

/// One way to build a datatype's values. A list has `[]` and then `::`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Constructor {
    pub datatype: Datatype,
    number: u32,
}

/// A function that terms can apply. It displays as in SMT-LIB.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Symbol {
    Constructor(Constructor),
    /// A field, by its number. Of a value built otherwise, it is [`Sort::sample`] of 0.
    Selector(Constructor, u32),
    /// Whether a value was built by this constructor.
    Tester(Constructor),
    Equal(Datatype),
    /// How many constructors in a value have a field of its own datatype: a list's length.
    Size(Datatype),
}

thread_local! {
    static TABLE: RefCell<IndexSet<Definition>> = RefCell::default();
}

impl Datatype {
    /// The datatype so defined, which is added to the table if it is new.
    pub fn new(definition: Definition) -> Self {
        Self(TABLE.with_borrow_mut(|table| table.insert_full(definition).0) as u32)
    }

    /// Every datatype in the table, in order.
    pub fn all() -> impl Iterator<Item = Self> {
        (0..TABLE.with_borrow(IndexSet::len) as u32).map(Self)
    }

    pub fn definition(self) -> Definition {
        TABLE.with_borrow(|table| table[self.0 as usize].clone())
    }

    pub fn constructors(self) -> impl ExactSizeIterator<Item = Constructor> {
        let count = match self.definition() {
            Definition::List(_) => 2,
            Definition::Tuple(_) => 1,
        };
        (0..count).map(move |number| self.constructor(number))
    }

    pub fn constructor(self, number: u32) -> Constructor {
        Constructor {
            datatype: self,
            number,
        }
    }
}

impl Constructor {
    /// The numbers of a list's constructors, and of a tuple's.
    pub const NIL: u32 = 0;
    pub const CONS: u32 = 1;
    pub const TUPLE: u32 = 0;

    /// The sort of each field.
    pub fn fields(self) -> Rc<[Sort]> {
        match self.datatype.definition() {
            Definition::List(_) if self.number == Self::NIL => Rc::default(),
            Definition::List(item) => Rc::new([item, Sort::Data(self.datatype)]),
            Definition::Tuple(parts) => parts,
        }
    }

    pub fn selectors(self) -> impl Iterator<Item = Symbol> {
        (0..self.fields().len() as u32).map(move |at| Symbol::Selector(self, at))
    }

    /// Whether it has a field of its own datatype.
    pub fn is_recursive(self) -> bool {
        self.fields().contains(&Sort::Data(self.datatype))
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
        }
    }

    /// The sort of the result.
    pub fn sort(self) -> Sort {
        match self {
            Self::Constructor(constructor) => Sort::Data(constructor.datatype),
            Self::Selector(constructor, at) => constructor.fields()[at as usize],
            Self::Tester(_) | Self::Equal(_) => Sort::Bool,
            Self::Size(_) => Sort::Int,
        }
    }
}

impl fmt::Display for Sort {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Int | Self::Name => f.write_str("Int"),
            Self::Bool => f.write_str("Bool"),
            Self::Data(datatype) => match datatype.definition() {
                Definition::List(_) => write!(f, "List{}", datatype.0),
                Definition::Tuple(_) => write!(f, "Tuple{}", datatype.0),
            },
        }
    }
}

impl fmt::Display for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::Constructor(Constructor { datatype, number }) => match datatype.definition() {
                Definition::List(_) => {
                    write!(f, "{}{}", ["nil", "cons"][number as usize], datatype.0)
                }
                Definition::Tuple(_) => write!(f, "tuple{}", datatype.0),
            },
            Self::Selector(Constructor { datatype, .. }, at) => match datatype.definition() {
                Definition::List(_) => write!(f, "{}{}", ["hd", "tl"][at as usize], datatype.0),
                Definition::Tuple(_) => write!(f, "part{}_{at}", datatype.0),
            },
            Self::Tester(constructor) => write!(f, "(_ is {})", Self::Constructor(constructor)),
            Self::Equal(_) => f.write_str("="),
            Self::Size(datatype) => write!(f, "size{}", datatype.0),
        }
    }
}

/// Reads the name of a constructor or a selector.
impl FromStr for Symbol {
    type Err = ();

    fn from_str(name: &str) -> Result<Self, ()> {
        let constructors = Datatype::all().flat_map(Datatype::constructors);
        let mut symbols = constructors.flat_map(|c| c.selectors().chain([Self::Constructor(c)]));
        symbols.find(|symbol| symbol.to_string() == name).ok_or(())
    }
}

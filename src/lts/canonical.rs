//! Canonical forms: values and the heap they reach, with locations numbered in the order met,
//! garbage and dead registers dropped, and scalars set apart.

use rustc_hash::FxHashMap;

use super::{Code, Family, Heap, Loc, Tag, Value, data};
use crate::limits::with_stack;
use crate::logic::{Sort, Term};

/// Values that share their parts can be exponentially larger written out.
const MOST_TOKENS: usize = 200_000;

/// A value's structure, in prefix order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Token {
    Unit,
    Slot(Sort),
    /// A cell not met before, by its origin. Its content follows.
    Cell(u32),
    /// A cell met before, by its number.
    Seen(u32),
    Node(Tag, u32),
    Forgotten,
    /// A lost cell. Nothing says which.
    Lost,
}

/// The sort of each slot among the tokens.
pub fn sorts(tokens: &[Token]) -> impl Iterator<Item = Sort> {
    tokens.iter().filter_map(|token| {
        let Token::Slot(sort) = token else {
            return None;
        };
        Some(*sort)
    })
}

/// Values in canonical form.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Flat {
    pub tokens: Vec<Token>,
    /// The scalar at each `Slot`.
    pub slots: Vec<Term>,
    /// The location of each `Cell`.
    pub cells: Vec<Loc>,
}

impl Flat {
    /// The slots as values.
    pub fn scalars(&self) -> impl Iterator<Item = Value> {
        let slots = sorts(&self.tokens).zip(self.slots.iter().cloned());
        slots.map(|(sort, term)| Value::Scalar(sort, term))
    }
}

/// What becomes a [chain](Tag::Chain), where it nests in its own kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Folding {
    Nothing,
    /// Leaves closures whose links differ as they are. The others give no form at all for those.
    ClosuresIfAlike,
    Closures,
    ClosuresAndFrames,
}

/// Puts values, one after another, into one canonical form.
pub struct Flattener<'a> {
    code: &'a Code,
    heap: &'a Heap,
    /// If set, data of a recursive type becomes a scalar. A closure, or data that cannot, is
    /// forgotten when nested in this many of its own kind. That leaves finitely many structures.
    nesting: Option<usize>,
    /// Whether O's functions may go into scalars with the data that holds them.
    packs_names: bool,
    /// Whether variants that are not recursive become scalars too.
    packs_variants: bool,
    folding: Folding,
    shallow: bool,
    enclosing: Vec<Tag>,
    numbers: FxHashMap<Loc, u32>,
    pub flat: Flat,
}

impl<'a> Flattener<'a> {
    pub fn new(code: &'a Code, heap: &'a Heap, nesting: Option<usize>) -> Self {
        Self {
            code,
            heap,
            nesting,
            packs_names: true,
            packs_variants: false,
            folding: Folding::Nothing,
            shallow: false,
            enclosing: Vec::new(),
            numbers: FxHashMap::default(),
            flat: Flat::default(),
        }
    }

    /// Gives each of O's functions a slot of its own, even inside data.
    pub fn keeping_names(self) -> Self {
        Self {
            packs_names: false,
            ..self
        }
    }

    /// Makes every variant a scalar, so that `None` and `Some 1` have one structure.
    pub fn packing_variants(self) -> Self {
        Self {
            packs_variants: true,
            ..self
        }
    }

    pub fn folding(self, folding: Folding) -> Self {
        Self { folding, ..self }
    }

    /// Leaves out the contents of cells, and the identities of O's continuations.
    pub fn shallow(code: &'a Code, heap: &'a Heap) -> Self {
        Self {
            shallow: true,
            ..Self::new(code, heap, None)
        }
    }

    /// Appends a value. `None` if it is too large, or should be folded and cannot be.
    pub fn add(&mut self, value: &Value) -> Option<()> {
        let heap = self.heap;
        self.add_as_is(&heap.resolve(value))
    }

    /// As [`Self::add`], but a scalar takes one slot whatever has been learnt of it.
    pub fn add_as_is(&mut self, value: &Value) -> Option<()> {
        if self.flat.tokens.len() > MOST_TOKENS {
            return None;
        }
        match value {
            Value::Unit => self.flat.tokens.push(Token::Unit),
            Value::Forgotten => self.flat.tokens.push(Token::Forgotten),
            Value::Scalar(sort, term) => self.slot(*sort, term.clone()),
            Value::Loc(loc) => self.cell(*loc)?,
            Value::Node(node) => with_stack(|| self.node(value, node.tag))?,
        }
        Some(())
    }

    fn slot(&mut self, sort: Sort, term: Term) {
        self.flat.tokens.push(Token::Slot(sort));
        self.flat.slots.push(term);
    }

    fn cell(&mut self, loc: Loc) -> Option<()> {
        if let Some(&number) = self.numbers.get(&loc) {
            self.flat.tokens.push(Token::Seen(number));
            return Some(());
        }
        if self.heap.is_lost(loc) {
            self.flat.tokens.push(Token::Lost);
            return Some(());
        }
        self.numbers.insert(loc, self.flat.cells.len() as u32);
        self.flat.cells.push(loc);
        let cell = self.heap.cell(loc);
        self.flat.tokens.push(Token::Cell(cell.origin));
        if self.shallow {
            return Some(());
        }
        with_stack(|| self.add(&cell.value))
    }

    fn node(&mut self, value: &Value, tag: Tag) -> Option<()> {
        let folds = match self.folding {
            Folding::Nothing => false,
            Folding::ClosuresIfAlike | Folding::Closures => matches!(tag, Tag::Closure(_)),
            Folding::ClosuresAndFrames => matches!(tag, Tag::Closure(_) | Tag::Frame(_)),
        };
        if folds && let Some(next) = value.next_link() {
            // What a recursion piles up mostly shares its functions from O. What O's calls do, seldom.
            let shared = self.folding == Folding::ClosuresAndFrames;
            match self.code.fold_at(self.heap, value, next, shared) {
                Some(chain) => return self.add_as_is(&chain),
                None if self.folding == Folding::ClosuresIfAlike => {}
                // Left as it is, it might fold once its scalars are equal, and one state would have two forms.
                None => return None,
            }
        }
        let family = if let Tag::Data(family, _) = tag {
            Some(family)
        } else {
            None
        };
        let nests = match family {
            Some(Family::Sorted(datatype)) => datatype.is_recursive() || self.packs_variants,
            Some(Family::Unsorted(_)) => !value.items().is_empty(),
            None => matches!(tag, Tag::Closure(_) | Tag::Local),
        };
        let counted = self.nesting.filter(|_| nests);
        if let Some(most) = counted {
            if let Some(Family::Sorted(datatype)) = family
                && datatype.only_constructor().is_none()
                && (self.packs_names || !datatype.has_names())
                && let Some(term) = data::pack(self.heap, Sort::Data(datatype), value)
            {
                self.slot(Sort::Data(datatype), term);
                return Some(());
            }
            if self.enclosing.iter().filter(|&&outer| outer == tag).count() >= most {
                return self.add(&Value::Forgotten);
            }
            self.enclosing.push(tag);
        }
        let is_left_out = self.shallow && matches!(tag, Tag::Continuation(_));
        let count = if is_left_out { 0 } else { value.items().len() };
        self.flat.tokens.push(Token::Node(tag, count as u32));
        for item in self.code.live_items(value).take(count) {
            self.add(item)?;
        }
        if counted.is_some() {
            self.enclosing.pop();
        }
        Some(())
    }
}

/// Builds values back from tokens, with any scalars, in any heap.
pub struct Reader<'a> {
    tokens: std::slice::Iter<'a, Token>,
    slots: std::slice::Iter<'a, Term>,
    heap: &'a mut Heap,
    /// Cells, by number, to write to instead of making new ones.
    places: FxHashMap<u32, Loc>,
    pub cells: Vec<Loc>,
}

impl<'a> Reader<'a> {
    pub fn new(
        tokens: &'a [Token],
        slots: &'a [Term],
        heap: &'a mut Heap,
        places: FxHashMap<u32, Loc>,
    ) -> Self {
        Self {
            tokens: tokens.iter(),
            slots: slots.iter(),
            heap,
            places,
            cells: Vec::new(),
        }
    }

    /// The next value. Past the end of the tokens, it is forgotten.
    pub fn value(&mut self) -> Value {
        match self.tokens.next() {
            Some(Token::Unit) => Value::Unit,
            Some(Token::Forgotten) | None => Value::Forgotten,
            Some(Token::Lost) => Value::Loc(self.heap.alloc_lost()),
            Some(&Token::Slot(sort)) => self
                .slots
                .next()
                .map_or(Value::Forgotten, |term| Value::Scalar(sort, term.clone())),
            Some(&Token::Seen(number)) => Value::Loc(self.cells[number as usize]),
            Some(&Token::Cell(origin)) => {
                let place = self.places.get(&(self.cells.len() as u32)).copied();
                let loc = place.unwrap_or_else(|| self.heap.alloc(origin, Value::Unit));
                self.cells.push(loc);
                let value = with_stack(|| self.value());
                self.heap.set(loc, value);
                Value::Loc(loc)
            }
            Some(&Token::Node(tag, length)) => Value::node(
                tag,
                (0..length).map(|_| with_stack(|| self.value())).collect(),
            ),
        }
    }
}

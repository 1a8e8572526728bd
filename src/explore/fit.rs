//! Fits the values that a user types to the most general ones of a move.

use std::iter::zip;

use super::lexicon::Lexicon;
use super::typed::Typed;
use crate::limits::with_stack;
use crate::logic::{Cond, Constructor, Datatype, Notation, Sort, Term};
use crate::lts::{Position, Supply, Value, construct};
use crate::model::passes_for_name;

/// A value, or what is wrong with what was typed.
pub type Fitted<T = Value> = Result<T, String>;

pub struct Fitter<'a, 'p> {
    /// The source of fresh unknowns.
    pub position: &'a mut Position,
    /// Learns the unknowns and the functions that the user names.
    pub lexicon: &'a mut Lexicon<'p>,
    /// Knows what the move's fresh functions will be called.
    pub preview: &'a Lexicon<'p>,
}

impl Fitter<'_, '_> {
    /// The value typed, as an instance of the general one.
    pub fn fit(&mut self, typed: &Typed, sort: Sort, general: &Value) -> Fitted {
        Ok(match (sort, typed) {
            (_, Typed::Any) => general.clone(),
            (Sort::Named(_), _) => self.function(typed, general)?,
            (Sort::Data(datatype), _) => with_stack(|| self.data(typed, datatype, general))?,
            (_, Typed::Word(word)) => self.unknown(word, general)?,
            (Sort::Bool, Typed::Bool(truth)) => Value::boolean(Cond::from(*truth)),
            (Sort::Bool, _) => return Err("expected a boolean".into()),
            (_, Typed::Number(n)) => Value::Scalar(Sort::Int, n.clone().into()),
            (_, Typed::Arithmetic(sign, operands)) => {
                let [a, b] = [
                    self.fresh(&operands[0], sort)?,
                    self.fresh(&operands[1], sort)?,
                ]
                .map(|operand| operand.term().cloned().unwrap_or_default());
                let term = match *sign {
                    "+" => &a + &b,
                    "-" => &a - &b,
                    _ => &a * &b,
                };
                Value::Scalar(Sort::Int, term)
            }
            _ => return Err("expected an integer".into()),
        })
    }

    fn data(&mut self, typed: &Typed, datatype: Datatype, general: &Value) -> Fitted {
        let first = datatype.constructor(0);
        let count = first.fields().len();
        match (datatype.notation(), typed) {
            (Notation::Tuple, Typed::Tuple(parts)) if parts.len() == count => {
                self.build(first, parts, general)
            }
            (Notation::Tuple, _) if count == 0 => Err("expected ()".into()),
            (Notation::Tuple, _) => Err(format!("expected a tuple of {count} values")),
            (Notation::Record(names), Typed::Record(fields)) => {
                self.build(first, in_order(&names, fields)?, general)
            }
            (Notation::Record(names), _) => {
                Err(format!("expected a record with {}", names.join(", ")))
            }
            (Notation::Variant(names), Typed::Word(word) | Typed::Variant(word, _))
                if names.iter().any(|name| name == word) =>
            {
                let number = names.iter().take_while(|name| name != word).count();
                let built = datatype.constructor(number as u32);
                self.build(built, typed.arguments(word, built.fields().len())?, general)
            }
            (Notation::Variant(_), Typed::Word(word)) if word.starts_with(char::is_uppercase) => {
                Err(format!("{word} is not a constructor of this type"))
            }
            (_, Typed::Word(word)) => self.unknown(word, general),
            (Notation::Variant(names), _) => {
                Err(format!("expected a constructor, such as {}", names[0]))
            }
            (Notation::String, Typed::String(text)) => Ok(Value::string(text)),
            (Notation::String, _) => Err("expected a string".into()),
            (Notation::List, Typed::List(items, rest)) => {
                let cons = datatype.constructor(Constructor::CONS);
                let items = items.iter().map(|item| self.fresh(item, cons.fields()[0]));
                let items: Vec<_> = items.collect::<Fitted<_>>()?;
                let rest = match rest {
                    Some(rest) => self.fit(rest, Sort::Data(datatype), general)?,
                    None => construct(datatype.constructor(Constructor::NIL), Vec::new()),
                };
                Ok((items.into_iter()).rfold(rest, |tail, head| construct(cons, vec![head, tail])))
            }
            (Notation::List, _) => Err("expected a list".into()),
        }
    }

    /// Fits each field, to the general value's own if that shows them.
    fn build<'t>(
        &mut self,
        built: Constructor,
        fields: impl IntoIterator<Item = &'t Typed<'t>>,
        general: &Value,
    ) -> Fitted {
        let (sorts, shown) = (built.fields(), general.parts());
        let generals = shown.map_or_else(
            || self.position.supply_all(&sorts),
            |(_, items)| items.into(),
        );
        let fields = zip(fields, zip(&*sorts, &generals))
            .map(|(typed, (&sort, general))| self.fit(typed, sort, general));
        Ok(construct(built, fields.collect::<Fitted<_>>()?))
    }

    /// Fits data that has no counterpart in the move's most general value.
    pub fn fresh(&mut self, typed: &Typed, sort: Sort) -> Fitted {
        let general = self.position.supply(sort);
        with_stack(|| self.fit(typed, sort, &general))
    }

    fn function(&mut self, typed: &Typed, general: &Value) -> Fitted {
        let name = general.identity().and_then(Position::name_of);
        let offered = name.and_then(|name| self.preview.name(name));
        let (letter, noun) = match general.as_name() {
            Some((ty, _)) if self.lexicon.boundary().is_continuation(ty) => ('c', "continuation"),
            _ => ('f', "function"),
        };
        let is_free = |word: &str| {
            let taken = self
                .preview
                .find_name(word)
                .or(self.lexicon.find_name(word));
            word.starts_with(letter) && passes_for_name(word) && taken.is_none()
        };
        match (typed, name) {
            (Typed::Word(word), Some(name))
                if offered.map_or(is_free(word), |offered| offered == *word) =>
            {
                self.lexicon.call_name(name, word);
                Ok(general.clone())
            }
            _ => Err(format!(
                "a {noun} from O is always a fresh name: write {}",
                offered.map_or("_".into(), |word| format!("{word} or _"))
            )),
        }
    }

    /// The unknown that already has this name, or else the general one, under this name.
    fn unknown(&mut self, word: &str, general: &Value) -> Fitted {
        if !passes_for_name(word) && self.lexicon.find_name(word).is_some() {
            return Err(format!(
                "{word} is a name in the trace, but data is expected"
            ));
        }
        if passes_for_name(word) || self.preview.find_name(word).is_some() {
            return Err(format!(
                "{word} is kept for a function or a continuation, but data is expected"
            ));
        }
        let Some(fresh) = general.datum().and_then(Term::as_atom) else {
            return Err("expected its constructor".into());
        };
        match self.lexicon.find_unknown(word) {
            Some(old) if old.sort() != fresh.sort() => {
                Err(format!("the unknown {word} has another type"))
            }
            Some(old) if old.sort().has_names() => Err(format!(
                "{word} holds functions, and those from O are always fresh"
            )),
            Some(old) => Ok(Value::Scalar(old.sort(), old.into())),
            None => {
                self.lexicon.call(fresh, word);
                Ok(general.clone())
            }
        }
    }
}

/// A record's fields in the order declared. One that is left out stands for `_`.
pub fn in_order<'t>(
    names: &[String],
    fields: &'t [(&str, Typed<'t>)],
) -> Fitted<Vec<&'t Typed<'t>>> {
    let mut ordered = vec![None; names.len()];
    for (field, value) in fields {
        let at = names.iter().position(|name| name == field);
        let at = at.ok_or(format!("{field} is not a field of this record"))?;
        if ordered[at].replace(value).is_some() {
            return Err(format!("the field {field} is given twice"));
        }
    }
    Ok(ordered
        .into_iter()
        .map(|value| value.unwrap_or(&Typed::Any))
        .collect())
}

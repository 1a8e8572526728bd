//! The labels of the functions at a view's boundary.

use rustc_hash::FxHashMap;

use crate::syntax::{Label, OcamlType, Program, Type};

/// A core type has no label, and two that are equal may differ in theirs. So each is found by the
/// address of its argument's type in the view, which shares none of them.
#[derive(Default)]
pub struct Labels(FxHashMap<*const Type, String>);

impl Labels {
    /// There are none unless the program is a view.
    pub fn new(view: &Program) -> Self {
        let mut labels = Self::default();
        let (Some(interface), Some(module)) = (&view.interface, view.instances.last()) else {
            return labels;
        };
        let members = interface.data.iter().flat_map(|data| &data.members);
        let parts = view.instances.iter().flat_map(|instance| &instance.parts);
        let values = interface.values.iter().map(|value| &value.1);
        let mut waiting = Vec::from_iter(members.map(|member| &member.ty).zip(parts));
        waiting.extend(values.zip(&module.parts));
        while let Some(pair) = waiting.pop() {
            match pair {
                (OcamlType::Ref(own), Type::Ref(core))
                | (OcamlType::List(own), Type::List(core)) => {
                    waiting.push((own, core));
                }
                (OcamlType::Tuple(own), Type::Tuple(core)) => {
                    waiting.extend(own.iter().zip(core.iter()));
                }
                (OcamlType::Fun(label, from, to), Type::Fun(argument, result)) => {
                    waiting.extend([(&**from, &**argument), (&**to, &**result)]);
                    let text = match label {
                        Label::None => continue,
                        Label::Named(name) => format!("~{name}:"),
                        Label::Optional(name) => format!("?{name}:"),
                    };
                    labels.0.insert(&raw const **argument, text);
                }
                _ => {}
            }
        }
        labels
    }

    /// What stands before an argument of this type, such as `~key:` or nothing.
    pub fn before(&self, argument: &Type) -> &str {
        self.0
            .get(&std::ptr::from_ref(argument))
            .map_or("", String::as_str)
    }
}

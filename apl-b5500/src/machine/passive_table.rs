//! The passive symbol table (the report's Figure 19): the permanent names, as the machine sees them.

use std::rc::Rc;

use serde::{Deserialize, Serialize};

use crate::fault::Fault;
use crate::function::Function;
use crate::intrinsics::Intrinsic;
use crate::statement_compiler::Signature;
use crate::value::Value;

/// What a permanent name stands for.
///
/// Libraries hold these by position, so a new one goes at the end.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Object {
    Variable(Value),
    Function(Rc<Function>),
    Group(Vec<String>),
    Intrinsic(Intrinsic),
}

/// As much of an [`Object`] as is needed to compile a line that names it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Class {
    Variable,
    Function { arguments: u8, result: bool },
    Group,
}

impl Object {
    pub(crate) fn class(&self) -> Class {
        match self {
            Object::Variable(_) => Class::Variable,
            Object::Function(function) => Class::of(function),
            Object::Group(_) => Class::Group,
            Object::Intrinsic(intrinsic) => {
                Class::Function { arguments: intrinsic.arguments(), result: true }
            }
        }
    }

    /// About how much storage it takes.
    pub(crate) fn bytes(&self) -> usize {
        match self {
            Object::Variable(value) => value.bytes(),
            Object::Function(function) => function.bytes(),
            Object::Group(names) => names.iter().map(|name| name.len() + size_of::<String>()).sum(),
            Object::Intrinsic(_) => size_of::<Object>(),
        }
    }
}

impl Class {
    pub(super) fn of(function: &Function) -> Class {
        Class::Function {
            arguments: function.header.arguments(),
            result: function.header.result.is_some(),
        }
    }

    pub(super) fn signature(self) -> Option<Signature> {
        match self {
            Class::Function { arguments, result } => Some(Signature { arguments, result }),
            Class::Variable | Class::Group => None,
        }
    }
}

/// A work area's permanent names, which virtual memory keeps and lends to the machine.
pub(crate) trait PassiveTable {
    fn class(&mut self, name: &str) -> Option<Class>;

    /// Brings in a piece of a large object, paying from `budget`, and says whether [`fetch`] would
    /// now be quick.
    ///
    /// [`fetch`]: PassiveTable::fetch
    fn prepare(&mut self, _name: &str, _budget: &mut i64) -> bool {
        true
    }

    fn fetch(&mut self, name: &str) -> Result<Option<Object>, Fault>;

    /// Makes the object permanent. It must be quick, however large the object is.
    fn store(&mut self, name: &str, object: Object) -> Result<(), Fault>;

    fn remove(&mut self, name: &str);

    fn names(&mut self) -> Vec<(String, Class)>;

    /// About how much the objects take in all, which counts against the quota.
    fn bytes(&mut self) -> usize;
}

#[cfg(test)]
impl PassiveTable for std::collections::BTreeMap<String, Object> {
    fn class(&mut self, name: &str) -> Option<Class> {
        self.get(name).map(Object::class)
    }

    fn fetch(&mut self, name: &str) -> Result<Option<Object>, Fault> {
        Ok(self.get(name).cloned())
    }

    fn store(&mut self, name: &str, object: Object) -> Result<(), Fault> {
        self.insert(name.to_owned(), object);
        Ok(())
    }

    fn remove(&mut self, name: &str) {
        Self::remove(self, name);
    }

    fn names(&mut self) -> Vec<(String, Class)> {
        self.iter().map(|(name, object)| (name.clone(), object.class())).collect()
    }

    fn bytes(&mut self) -> usize {
        self.values().map(Object::bytes).sum()
    }
}

//! Moving values to and from the execution stack, in the ways that the host does fastest.
//!
//! These keep a number's tag and its digits apart. To read a whole value just after its two halves
//! were written would hold the host up for longer than a step of the machine takes.

use crate::value::{Value, word};

/// Makes the item in its place. `Vec::push` would make it elsewhere, in case it had to grow.
#[inline(always)]
pub(super) fn push<T>(items: &mut Vec<T>, make: impl FnOnce() -> T) {
    while items.len() == items.capacity() {
        items.reserve(1);
    }
    items.push(make());
}

/// A clone.
#[inline(always)]
pub(super) fn push_copy(stack: &mut Vec<Value>, value: &Value) {
    match *value {
        Value::Nothing => push(stack, || Value::Nothing),
        Value::Integer(integer) => push(stack, || Value::Integer(integer)),
        _ => stack.push(value.clone()),
    }
}

/// Removes the top value, if it is known to hold no storage.
#[inline(always)]
pub(super) fn pop_scalar(stack: &mut Vec<Value>) {
    std::mem::forget(stack.pop());
}

#[inline(always)]
pub(super) fn cut_to(stack: &mut Vec<Value>, height: usize) {
    while stack.len() > height {
        match stack.last() {
            Some(Value::Array(_) | Value::List(_)) => drop(stack.pop()),
            _ => pop_scalar(stack),
        }
    }
}

#[inline(always)]
pub(super) fn set_integer(target: &mut Value, integer: i64) {
    match target {
        Value::Array(_) | Value::List(_) => *target = Value::Integer(integer),
        _ => std::mem::forget(std::mem::replace(target, Value::Integer(integer))),
    }
}

/// For a number that a word holds.
#[inline(always)]
pub(super) fn set_number(target: &mut Value, number: f64) {
    match (word::as_integer(number), target) {
        (Some(integer), target) => set_integer(target, integer),
        (None, Value::Real(old)) => *old = number,
        (None, target) => *target = Value::Real(number),
    }
}

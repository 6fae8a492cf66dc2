//! Arrays and expressions made at random, rich in the edges of every storage type.

use std::rc::Rc;

use proptest::prelude::*;
use proptest::sample::select;

use crate::value::{Array, Bounds, Elements, Kind, Storage, Value, word};

pub(super) const SCALAR_OPERATORS: &str = "+-×÷*⍟⌈⌊|!○∧∨⍲⍱<≤=≠≥>";

/// An array as plain numbers, which are code points if it is text.
#[derive(Clone, Debug)]
pub(super) struct Plain {
    pub shape: Vec<usize>,
    pub kind: Kind,
    pub items: Vec<f64>,
}

impl Plain {
    /// In its narrowest storage.
    pub(super) fn value(&self) -> Value {
        Rc::new(Array::of(&self.shape, self.kind, &self.items)).into()
    }

    /// In storage at least this wide, with bounds as loose as that allows.
    pub(super) fn stored(&self, storage: Storage) -> Value {
        let narrow = Array::of(&self.shape, self.kind, &self.items);
        let storage = storage.max(narrow.storage());
        let most = match storage {
            _ if self.kind == Kind::Characters => return self.value(),
            Storage::Bits => return self.value(),
            Storage::Reals => None,
            _ => Some(word::LARGEST_INTEGER.min(i64::MAX >> (64 - 8 * storage.bytes(1)))),
        };
        let loose = most.map(|most| Bounds { low: -most, high: most });
        let mut elements = Elements::new(storage);
        elements.extend(&self.items);
        Rc::new(Array::new(
            &self.shape,
            self.kind,
            Bounds::joined(loose, narrow.bounds()),
            elements,
        ))
        .into()
    }

    /// As a progression if it is one.
    pub(super) fn compact(&self) -> Value {
        let [first, second, ..] = self.items[..] else { return self.value() };
        let even = (0..)
            .zip(&self.items)
            .all(|(index, &item)| item == first + f64::from(index) * (second - first));
        if !even
            || self.kind == Kind::Characters
            || self.items.iter().any(|&item| Bounds::of(item).is_none())
        {
            return self.value();
        }
        Rc::new(Array::progression(&self.shape, first as i64, (second - first) as i64).unwrap())
            .into()
    }
}

/// Mostly small, sometimes empty, and sometimes longer than a word of bits or than a chunk.
pub(super) fn shapes() -> impl Strategy<Value = Vec<usize>> {
    prop_oneof![
        3 => Just(vec![]),
        4 => (0..5_usize).prop_map(|length| vec![length]),
        4 => prop::collection::vec(1..4_usize, 1..4),
        1 => prop::collection::vec(0..3_usize, 1..5),
        2 => select(vec![vec![63], vec![65], vec![300], vec![1030], vec![2, 70], vec![67, 3], vec![2, 1025]]),
    ]
}

pub(super) fn numbers(shape: Vec<usize>) -> impl Strategy<Value = Plain> {
    let length: usize = shape.iter().product();
    let edges = [7, 8, 15, 16, 31, 32, 38, 39].map(|bits| f64::from(bits).exp2());
    let edge =
        (select(edges.to_vec()), -2..2, any::<bool>()).prop_map(|(edge, offset, negative)| {
            (edge + f64::from(offset)) * if negative { -1.0 } else { 1.0 }
        });
    let each = |item: BoxedStrategy<f64>| prop::collection::vec(item, length);
    let whole = |range: std::ops::Range<i32>| each(range.prop_map(f64::from).boxed());
    let items = prop_oneof![
        3 => whole(0..2),
        3 => whole(1..4),
        2 => whole(-3..4),
        2 => whole(-130..130),
        1 => whole(-100_000..100_000),
        1 => each(edge.boxed()),
        2 => each((-40..40).prop_map(|tenths| f64::from(tenths) / 10.0).boxed()),
        1 => each(select(vec![0.0, 1.0, 1.0 + 1.5e-11, 1.0 - 5e-12, 1e-20, -3e30, 4e68]).boxed()),
        2 => (-3..4, -2..3).prop_map(move |(start, step)| (0..length as i32).map(|i| f64::from(start + step * i)).collect()),
    ];
    items.prop_map(move |items| Plain {
        shape: shape.clone(),
        kind: Kind::Numbers,
        items: items.into_iter().map(word::round).collect(),
    })
}

pub(super) fn arrays(shape: Vec<usize>) -> impl Strategy<Value = Plain> {
    let character =
        select(vec!['A', 'B', '1', ' ', 'é', '⍴']).prop_map(|each| f64::from(u32::from(each)));
    let text = prop::collection::vec(character, shape.iter().product::<usize>());
    let of_shape = shape.clone();
    prop_oneof![
        7 => numbers(shape),
        1 => text.prop_map(move |items| Plain { shape: of_shape.clone(), kind: Kind::Characters, items }),
    ]
}

/// Two arrays whose shapes often suit each other, and that have no very large product.
pub(super) fn pairs() -> impl Strategy<Value = (Plain, Plain)> {
    (shapes(), shapes(), 0..6).prop_flat_map(|(other, right, relation)| {
        let left = match relation {
            0 | 1 => right.clone(),
            2 => vec![right.len()],
            3 => right.iter().rev().take(1).copied().collect(),
            _ => other,
        };
        (arrays(left), arrays(right))
    })
}

pub(super) fn scalar_operators() -> impl Strategy<Value = char> {
    prop_oneof![
        select(SCALAR_OPERATORS.chars().collect::<Vec<_>>()),
        select(vec!['+', '×', '⌈', '|', '=', '-'])
    ]
}

/// One use of an operator on the names A and B. F and G stand for scalar operators, K for an axis.
pub(super) fn expressions() -> impl Strategy<Value = String> {
    const FORMS: &str = "AFB AFB AFB (A+0)FB+0 AFBGA FB ~B F/KB F/KB F⌿B F\\KB F⍀B AF.GB A+.×⍉B (,A)[1]∘.FB A∘.F2↑,B \
        ?B A?B ⍳B A⍳B (,A)⍳B ⍴B (4|A)⍴B (⌽⍴B)⍴A ,B A,B A,KB A,[1.5]B ⍉B A⍉B ⊥B A⊥B A⊤2↑,B A⊤1⍴B A∊B (9|A)↑B (-4|A)↑B A↓B \
        A/KB (A>0)/KB A⌿B A\\KB (1,(A=A),0)\\B ⌽KB ⊖B A⌽KB (+/B)⌽B ⍋KB ⍒KB ⍋,B ⌹B A⌹B B[A] B[A;] B[;A] B[1;A;] \
        B,B[A]←2.5 B,B[;1]←A B,B[⌽⍳⍴B]←A (A;B)";
    let axes = select(vec!["", "", "[1]", "[2]"]);
    (
        select(FORMS.split_whitespace().collect::<Vec<_>>()),
        scalar_operators(),
        scalar_operators(),
        axes,
    )
        .prop_map(|(form, first, second, axis)| {
            form.replace('F', &first.to_string())
                .replace('G', &second.to_string())
                .replace('K', axis)
        })
}

//! Arithmetic, bit for bit, with the cases on which other emulators disagree.

use b5500_cpu::Interrupt::{
    self, Communicate, DivideByZero, ExponentOverflow, ExponentUnderflow, IntegerOverflow,
};
use b5500_cpu::{Word, arithmetic};

use crate::rig::{Rig, integer, real};

/// Checks `LEFT OPERATOR RIGHT = RESULT`, in octal words. A double is `HIGH,LOW`.
#[track_caller]
fn check_raising(case: &str, interrupt: Interrupt) {
    let [left, operator, right, "=", result] = case.split(' ').collect::<Vec<_>>()[..] else {
        panic!("bad case {case}");
    };
    let words = |text: &str| {
        text.rsplit(',')
            .map(|octal| Word::new(u64::from_str_radix(octal, 8).unwrap()))
            .collect::<Vec<_>>()
    };
    let mut rig = Rig::new(operator).pushed(&words(left)).pushed(&words(right));
    assert_eq!((rig.interrupt(), rig.stack()), (interrupt, words(result)), "{case}");
}

#[track_caller]
fn check(case: &str) {
    check_raising(case, Communicate);
}

#[test]
fn integers_stay_integers_while_they_fit() {
    check("3 SUB 5 = 2000000000000002");
    check("2000000000000003 MUL 5 = 2000000000000017");
    check("7777777777777 ADD 1 = 0011000000000000");
    check("7777777777777 ADD 5 = 0011000000000001");
    check("3641100 MUL 3641100 = 0011643245121000");
    check("2000000000000007 IDV 2 = 2000000000000003");
    check("2000000000000001 IDV 2 = 2000000000000000");
}

#[test]
fn fractions_are_rounded() {
    check("1 ADD 1154000000000000 = 1141400000000000");
    check("1166314631463146 ADD 1151463146314632 = 1152314631463147");
    check("1141000000000000 SUB 1166314631463146 = 1157146314631463");
    check("3 MUL 1166314631463146 = 1152314631463146");
    check("2 DIV 3 = 1155252525252525");
}

#[test]
fn quotients_and_remainders_are_not_in_integer_form() {
    check("6 DIV 3 = 1142000000000000");
    check("7 RDV 4 = 1143000000000000");
    check("2000000000000007 RDV 4 = 3143000000000000");
}

#[test]
fn a_mantissa_of_all_sevens_is_not_rounded_up() {
    check("1000000000001 SUB 1141005075341217 = 1017777777777777");
    check("7777777 MUL 10000001 = 0017777777777777");
}

#[test]
fn an_operand_shifted_wholly_away_is_ignored() {
    check("1000000000000 SUB 1020000000000007 = 1000000000000");
}

#[test]
fn zeros_and_flags_do_not_pass_through() {
    check("4000000000000005 ADD 0 = 5");
    check("2050000000000000 ADD 1000000000000000 = 0");
    check("4000000000000005 RDV 100 = 5");
    check("2050000000000000 EQL 0 = 1");
}

#[test]
fn an_exponent_of_64_does_not_fit() {
    check_raising("0777777777777777 MUL 10 = 0007777777777777", ExponentOverflow);
    check_raising("0777777777777777 ADD 0777777777777777 = 0002000000000000", ExponentOverflow);
    check_raising("1771000000000000 MUL 1151000000000000 = 1001000000000000", ExponentUnderflow);
    check_raising("1771000000000000 MUL 1771000000000000 = 1621000000000000", ExponentUnderflow);
    check_raising("1640000000000007 RDV 1640000000000004 = 1003000000000000", ExponentUnderflow);
}

#[test]
fn division_can_fail() {
    check_raising("0022214116345200 IDV 3 = 0016040321143252", IntegerOverflow);
    check_raising("0022214116345200 RDV 3 = 0", IntegerOverflow);
    check_raising("5 DIV 0 = 5", DivideByZero);
    check_raising("5,6 DLD 0,0 = 5,6", DivideByZero);
}

#[test]
fn double_precision_thirds() {
    check("1,0 DLD 3,0 = 1152525252525252,5252525252525");
    check("1152525252525252,5252525252525 DLM 3,0 = 1157777777777777,7777777777777");
    check("1,0 DLS 1152525252525252,5252525252525 = 1155252525252525,2525252525250");
    check("1,0 DLD 1152525252525252,5252525252525 = 1142777777777777,7777777777777");
    check("0050000000000003,1 DLS 0050000000000003,1 = 0,0");
}

#[test]
fn an_integer_store_looks_at_every_dropped_digit() {
    for (value, rounded) in
        [(2.5, 3), (2.49, 2), (-2.5, -2), (-2.51, -3), (-2.6, -3), (-0.4, 0), (1e-30, 0)]
    {
        assert_eq!(arithmetic::round_to_integer(real(value)), Ok(integer(rounded)), "{value}");
    }
}

#[test]
fn normalising_stops_at_the_least_exponent() {
    assert_eq!(arithmetic::normalise(integer(-1)), real(-1.0));
    assert_eq!(
        arithmetic::normalise(Word::from_parts(false, -62, 1)),
        Word::from_parts(false, -63, 8)
    );
}

//! The one table of operators, which serves processor, assembler and disassembler.

/// Defines an enumeration of operators, each with its code, its mnemonic and its effect.
macro_rules! operators {
    ($(#[$about:meta])* $set:ident { $($code:literal $mnemonic:literal $name:ident $effect:literal,)* }) => {
        $(#[$about])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum $set {
            $(#[doc = concat!($mnemonic, ": ", $effect)] $name,)*
        }

        impl $set {
            /// The operator's bits in a syllable.
            #[inline]
            pub const fn code(self) -> u16 {
                match self { $($set::$name => $code,)* }
            }

            /// The operator's name in the Burroughs manuals.
            pub const fn mnemonic(self) -> &'static str {
                match self { $($set::$name => $mnemonic,)* }
            }

            /// What the operator does, in a few words.
            pub const fn effect(self) -> &'static str {
                match self { $($set::$name => $effect,)* }
            }

            #[inline]
            pub(super) const fn from_code(code: u16) -> Option<$set> {
                match code { $($code => Some($set::$name),)* _ => None }
            }

            /// For constant generics, which can carry a code but not an operator.
            pub(crate) const fn with_code(code: u16) -> $set {
                $set::from_code(code).expect("the code is an operator's")
            }

            pub(super) fn from_mnemonic(mnemonic: &str) -> Option<$set> {
                match mnemonic { $($mnemonic => Some($set::$name),)* _ => None }
            }
        }
    };
}

operators! {
    /// A word-mode operator that takes up its whole syllable. A is the top of the stack and B the
    /// word beneath it.
    Operator {
        0o0101 "ADD" Add "B + A.",
        0o0301 "SUB" Subtract "B - A.",
        0o0401 "MUL" Multiply "B × A.",
        0o1001 "DIV" Divide "B / A.",
        0o3001 "IDV" IntegerDivide "B / A, truncated to an integer.",
        0o7001 "RDV" Remainder "the remainder of B / A, which is not in integer form.",
        0o0105 "DLA" DoubleAdd "double-precision sum.",
        0o0305 "DLS" DoubleSubtract "double-precision difference.",
        0o0405 "DLM" DoubleMultiply "double-precision product.",
        0o1005 "DLD" DoubleDivide "double-precision quotient.",
        0o0125 "GEQ" GreaterOrEqual "B ≥ A.",
        0o0225 "GTR" Greater "B > A.",
        0o0425 "NEQ" NotEqual "B ≠ A.",
        0o4125 "LEQ" LessOrEqual "B ≤ A.",
        0o4225 "LSS" Less "B < A.",
        0o4425 "EQL" Equal "B = A.",
        0o0115 "LNG" Not "invert all of A but its flag.",
        0o0215 "LOR" Or "B or A, with B's flag.",
        0o0415 "LND" And "B and A, with B's flag.",
        0o1015 "LQV" Equivalence "B equivalent to A, with B's flag.",
        0o2015 "MOP" ClearFlag "make A an operand.",
        0o4015 "MDS" SetFlag "make A a descriptor.",
        0o4431 "SSP" SetPositive "clear A's sign.",
        0o0431 "SSN" SetNegative "set A's sign.",
        0o1031 "CHS" ChangeSign "invert A's sign.",
        0o2031 "TOP" TestOperand "push whether the top word is an operand.",
        0o5425 "CTC" CToC "A's C field into B's C field.",
        0o7425 "CTF" CToF "A's C field into B's F field.",
        0o1425 "FTC" FToC "A's F field into B's C field.",
        0o3425 "FTF" FToF "A's F field into B's F field.",
        0o1025 "XCH" Exchange "exchange A and B.",
        0o2025 "DUP" Duplicate "push a copy of A.",
        0o0051 "DEL" Delete "drop A.",
        0o0055 "NOP" NoOperation "nothing.",
        0o0061 "XRT" ExtendPrt "take the next relative address as R-relative, up to 1023.",
        0o2021 "LOD" Load "replace the address A by the word there, unevaluated.",
        0o0421 "STD" Store "store B at the address A, and drop both.",
        0o1021 "SND" StoreKeep "store B at the address A, and keep B.",
        0o4121 "ISD" IntegerStore "round B to an integer, then as STD.",
        0o4221 "ISN" IntegerStoreKeep "round B to an integer, then as SND.",
        0o0121 "CID" ConditionalIntegerStore "as ISD, or STD if A is a descriptor without bit 19.",
        0o0221 "CIN" ConditionalIntegerStoreKeep "as ISN, or SND if A is a descriptor without bit 19.",
        0o0141 "INX" Index "add B's C field to A's, unchecked.",
        0o0241 "COC" ConstructOperandCall "operand call on the descriptor B with the index A.",
        0o1241 "CDC" ConstructDescriptorCall "descriptor call on the descriptor B with the index A.",
        0o2141 "SSF" SetOrStoreRegister "by A: 0, F into B; 1, S into B; 2, B into F; 3, B into S.",
        0o7031 "FBS" FlagBitSearch "point at the first flagged word from the address A upward.",
        0o2541 "LLL" LinkListLookup "follow the list from B to the first word not below A.",
        0o0441 "MKS" MarkStack "begin a call's parameters.",
        0o4441 "CMN" EnterCharacterMode "enter character mode in line, with A as destination.",
        0o0435 "XIT" Exit "leave a procedure.",
        0o0235 "RTN" Return "leave a procedure with A as its result.",
        0o1235 "RTS" ReturnSpecial "leave an accidental entry with A as its result.",
        0o0135 "BRT" BranchReturn "go to the label A, leaving the frame that it names.",
        0o4231 "BFW" BranchForward "skip A syllables, or go to the descriptor A.",
        0o4131 "BBW" BranchBackward "go back A syllables from the next.",
        0o0231 "BFC" BranchForwardIfFalse "as BFW if B is false.",
        0o0131 "BBC" BranchBackwardIfFalse "as BBW if B is false.",
        0o6231 "LFU" WordBranchForward "go to the start of the word A after this one.",
        0o6131 "LBU" WordBranchBackward "go to the start of the word A before this one.",
        0o2231 "LFC" WordBranchForwardIfFalse "as LFU if B is false.",
        0o2131 "LBC" WordBranchBackwardIfFalse "as LBU if B is false.",
        0o1011 "COM" Communicate "move A to R+9 and interrupt for the MCP.",
        0o0111 "PRL" ProgramRelease "move the address A to R+9 and interrupt for I/O.",
        0o2431 "TUS" TestUnits "push the mask of ready peripheral units.",
        0o6431 "TIO" TestChannels "push the number of a free I/O channel.",
        0o2411 "ZP1" ConditionalHalt "halt if the stop switch is on.",
        0o0211 "ITI" InterrogateInterrupt "take an interrupt (control state).",
        0o0411 "RTR" ReadTimer "push the timer (control state).",
        0o2111 "IOR" IoRelease "set a presence bit (control state).",
        0o2211 "HP2" HaltProcessor2 "stop the other processor (control state).",
        0o4111 "IP1" InitiateProcessor1 "resume a program (control state).",
        0o4211 "IP2" InitiateProcessor2 "start the other processor (control state).",
        0o4411 "IIO" InitiateIo "start an I/O channel (control state).",
        0o5111 "IFT" InitiateForTest "maintenance form of IP1.",
        0o3011 "SFI" StoreForInterrupt "save the registers (not for programs).",
        0o3411 "SFT" StoreForTest "maintenance form of SFI.",
    }
}

operators! {
    /// A word-mode operator on part of a word, with a parameter in the high bits of its syllable.
    FieldOperator {
        0o055 "DIA" DialA "set G and H to the parameter's two octal digits. 0 is NOP.",
        0o061 "DIB" DialB "set K and V to the parameter's two octal digits. 0 is XRT.",
        0o065 "TRB" TransferBits "copy so many bits from A at dial A into B at dial B.",
        0o071 "FCL" CompareLow "replace A by whether B's field is less than A's.",
        0o075 "FCE" CompareEqual "replace A by whether B's field equals A's.",
        0o045 "ISO" Isolate "with digits c and s, A's 6c - H - s bits from dial A, right-justified.",
        0o051 "CFN" BranchForwardKeep "as BFW if 1 to 15 bits of B at dial A are not all 0; keep B.",
        0o151 "CBN" BranchBackwardKeep "the same, backward.",
        0o251 "CFD" BranchForward "as CFN, but drop B.",
        0o351 "CBD" BranchBackward "as CBN, but drop B.",
    }
}

operators! {
    /// A character-mode operator. The syllable's high six bits are its count n; cell n is the word
    /// at F - n; SI and DI are the source and destination pointers.
    CharacterOperator {
        0o00 "EXC" Exit "leave character mode; with n odd (CMX), go on in line.",
        0o01 "NOC" NoOperation "unassigned, and the customary padding.",
        0o22 "SES" SetSource "SI to cell n itself.",
        0o06 "SED" SetDestination "DI to cell n itself.",
        0o53 "RSA" RecallSource "SI from the address in cell n.",
        0o04 "RDA" RecallDestination "DI from the address in cell n.",
        0o15 "SSA" StoreSource "SI into cell n.",
        0o14 "SDA" StoreDestination "DI into cell n.",
        0o56 "TSA" TransferSource "SI from the next three source characters.",
        0o07 "TDA" TransferDestination "DI from the next three destination characters.",
        0o31 "SFS" SkipSourceForward "SI forward n characters.",
        0o30 "SRS" SkipSourceBack "SI back n characters.",
        0o16 "SFD" SkipDestinationForward "DI forward n characters.",
        0o17 "SRD" SkipDestinationBack "DI back n characters.",
        0o03 "BSS" SkipSourceBits "SI forward n bits.",
        0o02 "BSD" SkipDestinationBits "DI forward n bits.",
        0o77 "TRS" TransferCharacters "copy n characters.",
        0o75 "TRN" TransferNumerics "copy n numeric parts; true if the last was negative.",
        0o76 "TRZ" TransferZones "copy n zones.",
        0o05 "TRW" TransferWords "copy n words.",
        0o74 "TRP" TransferLiteral "copy n characters from the syllables that follow.",
        0o12 "TBN" BlankNonNumerics "blank up to n characters, stopping at a digit from 1 to 9.",
        0o64 "BIS" SetBits "write n one bits.",
        0o65 "BIR" ResetBits "write n zero bits.",
        0o24 "TEQ" TestEqual "the source character = n.",
        0o25 "TNE" TestNotEqual "the source character ≠ n.",
        0o26 "TEG" TestGreaterOrEqual "the source character ≥ n.",
        0o27 "TGR" TestGreater "the source character > n.",
        0o34 "TEL" TestLessOrEqual "the source character ≤ n.",
        0o35 "TLS" TestLess "the source character < n.",
        0o36 "TAN" TestAlphanumeric "with n = A, the source character is a letter, a digit or `?`.",
        0o37 "BIT" TestBit "the source bit = n.",
        0o60 "CEQ" CompareEqual "n source characters = n destination characters.",
        0o61 "CNE" CompareNotEqual "source ≠ destination.",
        0o62 "CEG" CompareGreaterOrEqual "source ≥ destination.",
        0o63 "CGR" CompareGreater "source > destination.",
        0o70 "CEL" CompareLessOrEqual "source ≤ destination.",
        0o71 "CLS" CompareLess "source < destination.",
        0o73 "FAD" FieldAdd "add n decimal digits to the destination's.",
        0o72 "FSU" FieldSubtract "subtract n decimal digits from the destination's.",
        0o66 "OCV" OutputConvert "write the source word as n decimal digits.",
        0o67 "ICV" InputConvert "write n decimal digits as an integer word.",
        0o42 "SEC" SetTally "TALLY = n.",
        0o40 "INC" IncreaseTally "add n to TALLY.",
        0o41 "STC" StoreTally "TALLY into cell n.",
        0o43 "CRF" CallRepeatField "cell n is the next syllable's count; if 0, jump by its own count.",
        0o47 "JFW" JumpForward "skip n syllables.",
        0o57 "JRV" JumpBack "go back n syllables from the next.",
        0o45 "JFC" JumpForwardIfFalse "as JFW if the toggle is false.",
        0o55 "JRC" JumpBackIfFalse "as JRV if the toggle is false.",
        0o52 "BNS" BeginLoop "begin a loop of n rounds, and at least one.",
        0o51 "ENS" EndLoop "end a round.",
        0o46 "JNS" JumpOut "leave a loop and skip n syllables.",
        0o44 "JNC" JumpOutIfFalse "as JNS if the toggle is false.",
        0o54 "SCA" StoreControl "the next syllable's position into cell n.",
        0o50 "RCA" RecallControl "jump to one syllable after the position in cell n.",
    }
}

//! The faults of CBF, in the notation of `errors.rs`.

use optread::ErrorKind::{self, *};

macro_rules! after_declarations {
    ($rest:literal) => {
        concat!("VER|3|OBJSENSE|MIN|PSDVAR|1|2|VAR|2 1|F 2|PSDCON|1|2|CON|3 2|L+ 1|Q 2|", $rest)
    };
}

pub const ERRORS: &[(ErrorKind, &str)] = &[
    (UnknownSection, "^ver|3|objsense|min"),
    (UnknownSection, "VER|3|^QCOORD|1|0 0 1"),
    (UnknownSection, "VER|3|OBJSENSE|MIN|PSDCON|1|2|^3"),
    (RepeatedSection, "VER|3|OBJSENSE|MIN|^OBJSENSE|MAX"),
    (MissingSection, "VER|3|VAR|1 1|^F 1"),
    (IllegalDataLine, "VER ^3|OBJSENSE|MIN"),
    (IllegalDataLine, "VER|3|VAR|^2|F 2"),
    (IllegalDataLine, after_declarations!("INT|1|0|ACOORD ^1|0 0 1")),
    (IllegalDataLine, after_declarations!("ACOORD|1|0 0 1 ^# remark")),
    (IllegalDataLine, after_declarations!("ACOORD|3|^0 0|1|0 1 1|1 1 1")),
    (PrematureEnd, "VER|3|^OBJSENSE"),
    (PrematureEnd, after_declarations!("ACOORD|2000000000000|^0 0 1")),
    (InvalidCount, "VER|^0"),
    (InvalidCount, "VER|3|VAR|1 2|F 1|L+ ^0"),
    (InvalidCount, after_declarations!("ACOORD|^-1")),
    (InvalidInteger, after_declarations!("ACOORD|1|0 ^1.0 1")),
    (InvalidNumber, after_declarations!("BCOORD|1|0 ^2,5")),
    (NonFiniteCoefficient, after_declarations!("ACOORD|1|0 0 ^inf")),
    (NonFiniteCoefficient, after_declarations!("BCOORD|1|1 ^-inf")),
    (NonFiniteCoefficient, after_declarations!("OBJFCOORD|1|0 1 0 ^1e308")),
    (UnknownSense, "VER|3|OBJSENSE|^min"),
    (UnknownConeType, "VER|3|VAR|1 1|^q 1"),
    (UnknownConeType, "VER|3|VAR|2 1|^POW 2"),
    (InvalidCone, "VER|3|VAR|4 1|^EXP 4"),
    (InvalidCone, "VER|3|CON|1 1|^QR 1"),
    (InvalidCone, "VER|3|POWCONES|1 2|2|1|1e-30|VAR|3 1|^§0:POW 3"),
    (InvalidWeight, "VER|3|POWCONES|1 2|2|1|^-1"),
    (WrongCount, "VER|3|POWCONES|1 3|2|1|^1|OBJSENSE|MIN"),
    (WrongCount, "VER|3|VAR|3 3|F 2|L+ ^2|F 1|OBJSENSE|MIN"),
    (WrongCount, "VER|3|CON|3 1|F ^2|OBJSENSE|MIN"),
    (WrongCount, after_declarations!("INT|1|0|# remark|| ^1")),
    (WrongCount, after_declarations!("INT|2|0||^BCOORD|0")),
    (IndexOutOfRange, "VER|3|VAR|3 1|^§0:POW* 3"),
    (IndexOutOfRange, "VER|3|INT|1|^0|VAR|1 1|F 1"),
    (IndexOutOfRange, after_declarations!("ACOORD|1|^-1 0 1")),
    (IndexOutOfRange, after_declarations!("HCOORD|1|0 ^2 0 0 1")),
    (IndexOutOfRange, after_declarations!("FCOORD|1|0 0 1 ^2 1")),
    (IndexOutOfRange, after_declarations!("BCOORD|1|^99999999999999999999 1")),
    (RepeatedEntry, after_declarations!("OBJACOORD|3|1 1|0 1|^1 2")),
    (RepeatedEntry, after_declarations!("DCOORD|2|0 0 1 1|^0 1 0 1")),
    (RepeatedEntry, after_declarations!("ACOORD|3|0 0 1|^0 0 2|0 9 1")),
    (LimitExceeded, "VER|3|VAR|^2147483648 1|F 2147483648"),
    (LimitExceeded, "VER|3|PSDVAR|2|60000|^60000"),
    (LimitExceeded, "VER|3|PSDVAR|1|60000|VAR|^2000000000 1|F 2000000000"),
    (LimitExceeded, "VER|3|PSDCON|1|^2147483648"),
    (UnsupportedFeature, "VER|^5"),
    (UnsupportedFeature, after_declarations!("^CHANGE")),
    (UnsupportedFeature, "VER|4|CON|3 1|^§0:POWH* 3"),
    (UnsupportedFeature, "VER|3|POWCONES|1 1|1|1|VAR|3 1|^§0:POW 3"),
];

pub const STRICT: &[(ErrorKind, &str)] = &[
    (SectionOrder, "VER|3|OBJSENSE|MIN|CON|1 1|F 1|^VAR|1 1|F 1"),
    (SectionOrder, "VER|3|OBJBCOORD|1|^OBJSENSE|MIN"),
    (RepeatedEntry, after_declarations!("INT|2|1|^1")),
    (IllegalDataLine, after_declarations!("INT|2|1|^# remark|0")),
];

pub const WARNINGS: &[(ErrorKind, &str)] = &[(InconsistentBounds, after_declarations!("BCOORD|1|^0 -1e20"))];

pub const NOTES: &[(ErrorKind, &str)] = &[(SectionOrder, "VER|3|OBJBCOORD|1|^OBJSENSE|MIN")];

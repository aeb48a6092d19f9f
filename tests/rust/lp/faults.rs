//! Each fault of LP format, with its line and column. `|` ends a line, and `^` stands before the place.

use optread::ErrorKind::{self, *};

pub const ERRORS: &[(ErrorKind, &str)] = &[
    (UnexpectedToken, "min| x|st| c: 2 x ^4 y <= 9|End"),
    (UnexpectedToken, "min| x|st| c: x >= 2 ^y|End"),
    (UnexpectedToken, "min| é + 2 ^(x + y)|End"),
    (UnexpectedToken, "\\ remark|^Minimise: x|End"),
    (UnexpectedToken, "min| x + y|Generals| ^x, y|End"),
    (UnexpectedToken, "min| x + y|Generals| x ^bin y|End"),
    (UnexpectedToken, "min| x + y|General Constraints| a: x = MAX ( ^y, 1 )|End"),
    (UnexpectedToken, "min| x + y|General Constraints| a: x = POLY ( ^-> )|End"),
    (UnexpectedToken, "min| x|Nonlinear Constraints| a: ( EXP , -1 , ^0 ) >= 1|End"),
    (UnexpectedToken, "min| x + y|General Constraints| a: x = MAX ( ^y,x )|End"),
    (UnexpectedToken, "min| x + y|General Constraints| a: x = POLY ( 2 y ^3 y )|End"),
    (UnexpectedToken, "min| x + y|General Constraints| a: x = POW ( ^2 , y )|End"),
    (UnexpectedToken, "min| x + y|General Constraints| a: x = EXPA ( ^y , 2 )|End"),
    (NonFiniteCoefficient, "min| x|General Constraints| a: x = NL : ( PLUS , ^inf , -1 )|End"),
    (MisplacedObjective, "st|PWLObj| x: (0, 1)|^max| x|End"),
    (InvalidNumber, "min| x|st| c: ^2,5 x <= 9|End"),
    (NonFiniteCoefficient, "min| ^1e999 x|End"),
    (NonFiniteCoefficient, "min| x|SOS| S1:: x:^inf|End"),
    (MissingEnd, "min| x|st| c: x <= ^9|"),
    (DoubtfulEnd, "min| end_time|Generals|^end"),
    (MisplacedObjective, "st| x <= 1|^max| x|End"),
    (MixedComparisons, "min| x|st| 2 <= x ^>= 1|End"),
    (MixedComparisons, "min| x|Bounds| 2 <= x ^>= 1|End"),
    (WrongOperands, "min| x + y|General Constraints| a: x = ^SIN ( x , y )|End"),
    (WrongOperands, "min| x + y|General Constraints| a: x = POLY ( x + ^y )|End"),
    (Overflow, "min| 1e308 x + 1e308 ^x|End"),
    (Overflow, "min| x|st| ^c: 1e308 x + 1e308 x <= 1|End"),
    (Overflow, "min| x + 1e308 + ^1e308|End"),
    (Overflow, "min| [ 1e308 x * x ^]|End"),
    (RepeatedMember, "min| x|SOS| S1:: x:1 ^x:2|End"),
    (RepeatedMember, "min| x|PWLObj| y: (0, 1)| ^y: (0, 1)|End"),
    (UnsupportedFeature, "min| x|st| b = 1 ^<-> x <= 3|End"),
    (UnsupportedFeature, "min| x|^Partial Integers| x >= 3|End"),
    (UnsupportedFeature, "min multi-objectives| a: [ ^x * x ]|End"),
    (UnknownFormat, "^max: 3x + 2y;|c1: x + y <= 4;"),
    (UnknownFormat, "|^% A remark.|fly(X) :- bird(X)."),
];

pub const STRICT: &[(ErrorKind, &str)] = &[
    (SharedLine, "min| x|st| a: x <= 1 ^b: x <= 2|End"),
    (SharedLine, "min| x|Bounds| x <= 1 ^x >= 0|End"),
    (RepeatedRow, "min| x|st| a: x <= 1| x <= 2| x <= 3|^a: x <= 2|End"),
    (UndeclaredColumn, "min| x|Bounds| ^y <= 1|End"),
    (InconsistentBounds, "min| x|Bounds| x >= 2| ^x <= 1|End"),
    (InconsistentBounds, "min| x|st| 2 <= x ^<= 1|End"),
    (NegativeUpperBound, "min| x|Bounds| ^x <= -1|End"),
];

pub const WARNINGS: &[(ErrorKind, &str)] = &[
    (ConstantTerm, "min| x|st| c: x + ^1 <= 9|End"),
    (TouchingSign, "min| ^a-b|End"),
    (SplitName, "\\ LP format - for model browsing|min| x + ^a-b|End"),
    (KeywordColumn, "min| x + bin|Generals| x| ^bin|End"),
    (UnhalvedBracket, "min| [ x * x ^]|End"),
    (FreeAfterUpper, "min| x|Bounds| x <= 3| ^x free|End"),
    (IntegerWithoutBounds, "min| x + y|Integers| x ^y|Bounds| x <= 3|End"),
    (WideBinary, "min| x|Binaries| x|Bounds| ^x <= 3|End"),
    (EqualWeights, "min| x + y|SOS| ^s: S1:: x:1 y:1|End"),
    (ReplacedCost, "min| x|PWLObj| ^x: (0, 1)|End"),
    (NonBinaryIndicator, "min| x|st| c: ^b = 1 -> x <= 3|End"),
    (ConstantInComment, "min| x|^\\* constant term = 7 *\\|End"),
    (SkippedText, "min| x ^\\* remark *\\ + y|End"),
    (SkippedText, "min| x|End|^more"),
];

pub const NOTES: &[(ErrorKind, &str)] = &[
    (ConstantTerm, "min| x + ^5|End"),
    (TouchingCoefficient, "min| ^3x|End"),
    (SemicontinuousWithoutLower, "min| x|Semis| ^x|End"),
];

//! Every kind of fault, declared once.
//!
//! A declaration has the kind, its facts, its message and perhaps a line of help. Its comment gives
//! the level, the meaning and NAG's code, from which `make kinds` writes Python's `ErrorKind` and the
//! tables of `docs/errors.md`. Under `shared` an enum gives its own facts to a kind declared above.

use super::Word;
use super::fault::faults;

faults! {
    /// A fault that a file of any format can have.
    InputError in Input {
        /// Error: the file has only blank lines and comments. NAG: `NE_NOT_READ_FILE` 4.
        EmptyFile = "the file is empty";
        /// Error: the file is in a format that optread does not read; the message says what it looks like.
        UnknownFormat { looks_like: &'static str } = "wrong format: the file looks like {looks_like}";
        /// Error: a compressed file, a zip or a tar is damaged or truncated. NAG: `NE_READ_ERROR` 5.
        CorruptArchive { compression: &'static str, cause: String } =
            "the {compression} archive is damaged or cut short: {cause}";
        /// Error: the file exceeds a size limit of the format, or `max_bytes`. NAG: `NE_INVALID_FORMAT` 52.
        LimitExceeded { what: &'static str, limit: u64 } = "more than {limit} {what}";
        /// Error: the file changed during the read. NAG: `NE_READ_ERROR` 5.
        FileChanged = "the file changed while it was being read";
        /// Error: a field is not a valid number. NAG: `NE_MPS_ILLEGAL_NUMBER` 128, `NE_INVALID_FORMAT` 51.
        InvalidNumber { text: Word, advice: &'static str } = "{text} is not a number{advice}";
        /// Error: a field is not a valid integer. NAG: `NE_INVALID_FORMAT` 50.
        InvalidInteger { text: Word } = "{text} is not an integer";
        /// Error: an infinite coefficient or offset.
        NonFiniteCoefficient { text: Word } = "the coefficient {text} is infinite";
        /// Warning: text was skipped, such as a title, an IMPORTANCES section, or text after a header or ENDATA.
        SkippedText { what: &'static str } = "{what} is skipped";
        /// Error: the file uses a vendor extension that a `Problem` cannot represent.
        UnsupportedFeature { feature: &'static str } = "a problem cannot hold {feature}";
        /// Note: some solver misreads this name without reporting an error.
        MisreadName { what: &'static str, name: Word, reading: &'static str } = "the {what} name {name} {reading}",
            "rename it, or write the file again with numbered names";
        /// Strict: the breakpoints of a piecewise linear function are out of order.
        UnsortedBreakpoints { x: f64, previous: f64 } =
            "a breakpoint at {x:?} follows one at {previous:?}; they are kept in this order",
            "Gurobi and CPLEX refuse, and Xpress sorts them; list them from left to right";
    }

    /// A fault in an MPS file, or a construct that solvers read in different ways.
    MpsError in Mps {
        /// Error: an unknown header. NAG: `NE_MPS_INDICATOR` 108.
        UnknownSection { section: Word } = "unknown section {section}";
        /// Error: a section appears twice, or the objective or a row has two quadratic sections. NAG:
        /// `NE_MPS_INDICATOR` 109.
        RepeatedSection { section: String, first_line: u64 } = "{section} was already given on line {first_line}";
        /// Error (strict for RHS): ROWS or COLUMNS is missing at the point where it is needed, or there is no RHS
        /// section. NAG: `NE_MPS_INDICATOR` 101, 102, 104, 106, 107, `NE_MPS_MANDATORY` 111.
        MissingSection { section: &'static str, before: &'static str } = "no {section} section before {before}";
        /// Strict (error for rows declared after COLUMNS): a section comes later than it should. NAG:
        /// `NE_MPS_INDICATOR` 100, 103, 105.
        SectionOrder { section: &'static str, after: &'static str } = "{section} must come before {after}";
        /// Error: the file ends before ENDATA. NAG: `NE_MPS_ENDATA_NOT_FOUND` 110.
        MissingEndata = "the file ends before ENDATA", "it may have been cut short";
        /// Error: a line does not have the fields that its section requires. NAG: `NE_MPS_ILLEGAL_DATA_LINE` 112,
        /// `NE_MPS_FORMAT`.
        IllegalDataLine { section: &'static str, expected: &'static str } =
            "illegal line in {section}: expected {expected}";
        /// Strict: a name contains a control character; a no-break space in a column name always gives a warning. NAG:
        /// `NE_MPS_PRINTABLE` 116, 117, 132.
        UnprintableName { name: Word } = "the name {name} has an unprintable character";
        /// Error: the objective sense is neither MIN nor MAX. NAG: `NE_MPS_ILLEGAL_DATA_LINE` 112.
        UnknownSense { sense: Word } = "unknown objective sense {sense}", "write MIN or MAX";
        /// Strict: the ROWS section is empty. NAG: `NE_MPS_ROWS_OR_CONS` 114.
        EmptyRows = "ROWS declares no row";
        /// Error: a row type is not N, E, L or G. NAG: `NE_MPS_ROWS` 113.
        UnknownRowType { row_type: Word, expected: &'static str } = "unknown row type {row_type}: expected {expected}";
        /// Error: a row is declared twice. NAG: `NE_MPS_REPEAT_ROW` 118.
        RepeatedRow { row: Word, first_line: u64 } = "row {row} was already declared on line {first_line}";
        /// Error: a row that was not declared. NAG: `NE_MPS_ROWS` 124.
        UnknownRow { row: Word, section: &'static str } = "unknown row {row} in {section}";
        /// Error: the row chosen as the objective is not a free row of the file. NAG: `NE_MPS_OBJNAME` 115.
        ObjectiveNotFound { row: Word, present: String } = "no free row is named {row}; the file has {present}";
        /// Error: the file has no RHS, RANGES or BOUNDS set with the chosen name. NAG: `NE_MPS_RHS`, `NE_MPS_RANGES`,
        /// `NE_MPS_BOUNDS`.
        SetNotFound { section: &'static str, set: Word, present: String } =
            "no {section} set is named {set}; the file has {present}";
        /// Error: a column that was not declared. NAG: `NE_MPS_COLUMNS` 125.
        UnknownColumn { column: Word, section: &'static str } = "unknown column {column} in {section}";
        /// Warning: a column first appears in BOUNDS or a quadratic section, and is added; strict reading gives
        /// `UNKNOWN_COLUMN` instead. NAG: `NE_MPS_COLUMNS` 125.
        UndeclaredColumn { column: Word, section: &'static str } =
            "column {column} is not in COLUMNS; {section} adds it";
        /// Error: the entries of a column are not consecutive. NAG: `NE_MPS_COLUMNS` 119.
        SplitColumn { column: Word, first_line: u64 } =
            "column {column} began on line {first_line} and resumes here",
            "a column's entries must stand together";
        /// Error: an unknown marker. NAG: `NE_MPS_INVALID_INTORG_INTEND` 123.
        UnknownMarker { marker: Word } = "unknown marker {marker}", "markers are INTORG, INTEND, SOSORG and SOSEND";
        /// Strict (usually an error for special ordered sets): an opening or closing marker has no counterpart. NAG:
        /// `NE_MPS_INVALID_INTORG_INTEND` 120, 121, 122.
        UnbalancedMarker { marker: &'static str, problem: &'static str } = "marker {marker} {problem}";
        /// Error: an unknown type of bound. NAG: `NE_MPS_BOUNDS` 126.
        UnknownBoundType { bound_type: Word } =
            "unknown bound type {bound_type}", "bound types are UP LO FX FR MI PL BV LI UI SC SI";
        /// Strict: no value lies between a row's or column's bounds. NAG: `NE_MPS_BOUNDS` 126.
        InconsistentBounds { what: &'static str, name: Word, lower: f64, upper: f64 } =
            "no value of {what} {name} lies between its bounds {lower:?} and {upper:?}";
        /// Warning or error: a free row is given a range, a quadratic term or an indicator.
        FreeRowMisused { row: Word, section: &'static str } = "{section} does not apply to the free row {row}";
        /// Warning: a section for one triangle has both (i, j) and (j, i).
        MirroredEntry { first: Word, second: Word } =
            "{first} and {second} are paired in both orders in a section that lists one triangle; the values are summed",
            "QMATRIX is the section for a full matrix";
        /// Warning (error in SDPA): a matrix that is given in full is not symmetric.
        UnsymmetricMatrix { first: Word, second: Word } =
            "the matrix is not symmetric at {first} and {second}; the mean of the two values is used",
            "QUADOBJ and QSECTION are the sections for one triangle";
        /// Error: an unknown type of cone. NAG: `NE_MPS_INDICATOR` 131.
        UnknownConeType { cone_type: Word } =
            "unknown cone type {cone_type}", "cone types are ZERO QUAD RQUAD PEXP DEXP PPOW DPOW";
        /// Strict: a cone has the wrong number of members or an invalid parameter. NAG: `NE_MPS_ILL_NCONEVAR` 130.
        InvalidCone { cone: Word, needs: &'static str } = "cone {cone} needs {needs}";
        /// Strict: two cones have the same name. NAG: `NE_MPS_REPEAT_CONE` 133.
        RepeatedCone { cone: Word } = "another cone is already named {cone}";
        /// Strict (error in INDICATORS and PWLOBJ): a member is listed twice. NAG: `NE_MPS_REPEAT_CONEVAR` 134.
        RepeatedMember { member: Word, section: &'static str } = "{member} appears twice in {section}";
        /// Strict: the file has both cones and a quadratic objective. NAG: `NE_MPS_INDICATOR` 129.
        ConesWithQuadraticObjective = "the file has both cones and a quadratic objective";
        /// Error: the type of a special ordered set is neither S1 nor S2.
        UnknownSosType { sos_type: Word } = "unknown set type {sos_type}", "set types are S1 and S2";
        /// Warning: a special ordered set has no member.
        EmptySet { set: Word } = "the special ordered set {set} has no member";
        /// Warning: an indicator's column is not binary.
        NonBinaryIndicator { column: Word } = "the indicator column {column} is not binary";
        /// Error: GENCONS has an unknown type of constraint.
        UnknownConstraintType { constraint_type: Word } = "unknown general constraint or operation {constraint_type}";
        /// Note: the objective row has an RHS value.
        ObjectiveRhs { value: f64 } = "the objective has the right-hand side {value:?}",
            "Gurobi, CPLEX, Xpress, MOSEK, COPT, HiGHS and SCIP subtract it from the objective; GLPK adds it; NAG ignores it";
        /// Note: a column between integer markers has no bounds.
        MarkerWithoutBounds { column: Word } = "integer column {column} has no bounds",
            "Gurobi, CPLEX, Xpress, MOSEK, COPT, HiGHS, SCIP and GLPK give it [0, 1]; NAG gives it [0, inf)";
        /// Note: a column between integer markers has only a lower bound.
        MarkerWithoutUpper { column: Word } = "integer column {column} has only a lower bound",
            "its upper bound is infinite in Gurobi, CPLEX, Xpress, MOSEK, COPT, HiGHS, SCIP and NAG; GLPK keeps 1";
        /// Dialect: a column has a negative upper bound and no lower bound.
        NegativeUpperBound { column: Word, reading: &'static str } =
            "column {column} has a negative upper bound and no lower bound{reading}",
            "Gurobi, CPLEX and COPT make the lower bound -inf; HiGHS, SCIP, MOSEK, GLPK and NAG keep 0; Xpress refuses";
        /// Warning: a semi-continuous column has no lower bound.
        SemicontinuousWithoutLower { column: Word, lower: f64 } =
            "semi-continuous column {column} has no lower bound; {lower} is used",
            "CPLEX uses 1, and Xpress leaves out a bound of 1 when it writes; the other solvers use 0";
        /// Warning: an N row is not an objective.
        ExtraFreeRow { row: Word, reading: &'static str } = "free row {row} is not the objective{reading}",
            "NAG keeps such rows as constraints without bounds; the other solvers drop them";
        /// Error (dialect in MPS): the same matrix entry is given twice. NAG: `NE_MPS_REPEAT_COLUMN` 127,
        /// `NE_DUPLICATE_ELEMENT` 65.
        RepeatedEntry { row: Word, column: Word, reading: &'static str } =
            "column {column} has a second entry in row {row}{reading}",
            "CPLEX, GLPK and NAG refuse; Xpress, MOSEK, COPT and SCIP sum the values; Gurobi and HiGHS keep the first";
        /// Dialect: a bound is given twice.
        RepeatedBound { column: Word, reading: &'static str } = "this bound of column {column} is given twice{reading}",
            "Xpress, MOSEK and SCIP keep the last; Gurobi, COPT and HiGHS keep the first; CPLEX and GLPK refuse";
        /// Dialect (note if nothing changes): two bounds of different types set the same side of a column, such as UP
        /// after FR.
        OverriddenBound { column: Word } = "column {column} already has a bound of another type on this side",
            "Xpress, MOSEK and SCIP apply both in order; Gurobi, COPT and HiGHS ignore the second; CPLEX and GLPK refuse";
        /// Dialect: an RHS or range is given twice.
        RepeatedRhs { row: Word, section: &'static str, reading: &'static str } =
            "row {row} is given twice in {section}{reading}",
            "of two right-hand sides CPLEX, MOSEK, COPT and SCIP keep the last; Gurobi, Xpress and HiGHS keep the first; GLPK refuses";
        /// Dialect: the file has more than one RHS, RANGES or BOUNDS set.
        ExtraSet { section: &'static str, set: Word, reading: &'static str } =
            "{set} is a further set in {section}{reading}",
            "Gurobi and HiGHS merge BOUNDS sets; GLPK refuses a second one; the other solvers use the first";
        /// Warning: only a comment says that the problem is a maximization.
        SenseInComment { reading: &'static str } = "only a comment says to maximize{reading}",
            "Gurobi, CPLEX, Xpress, MOSEK, COPT, HiGHS, SCIP and GLPK all minimize; write an OBJSENSE section";
    }

    /// A fault in an SDPA file. Indices count as the file counts them.
    SdpaError in Sdpa {
        /// Error: a part of the file is missing. NAG: `NE_FILE_INCOMPLETE` 66.
        PrematureEnd { missing: &'static str } = "the file ends before {missing}";
        /// Error: the number of variables or of blocks is less than 1. NAG: `NE_INT` 53, 54.
        InvalidCount { what: &'static str, value: i64 } = "the number of {what} is {value}; it must be at least 1";
        /// Error: a block of size 0. NAG: `NE_INT_ARRAY` 55.
        ZeroBlockSize { block: u64 } = "block {block} has size 0";
        /// Error: there are too few block sizes, objective coefficients or fields in an entry. NAG:
        /// `NE_WRONG_NUM_TOKENS` 56, 57, 58.
        TooFewTokens { what: &'static str, expected: u64, found: u64 } =
            "expected {expected} numbers for {what}, found {found}";
        /// Warning (error in dense layout): there are more numbers than expected.
        SurplusTokens { what: &'static str } = "more numbers than needed for {what}";
        /// Strict: the block sizes or `c` continue over several lines. NAG: `NE_WRONG_NUM_TOKENS` 56, 57.
        SpansLines { what: &'static str } = "more than one line is used for {what}";
        /// Error: an entry's matrix number is out of range. NAG: `NE_OUT_OF_RANGE` 59.
        MatrixOutOfRange { matrix: i64, last: u64 } = "matrix {matrix} is not between 0 and {last}";
        /// Error: a variable number under `*INTEGER` is out of range.
        VariableOutOfRange { variable: i64, last: u64 } = "variable {variable} is not between 1 and {last}";
        /// Error: a block number is out of range. NAG: `NE_OUT_OF_RANGE` 60.
        BlockOutOfRange { block: i64, last: u64 } = "block {block} is not between 1 and {last}";
        /// Error: a row outside its block. NAG: `NE_INVALID_CS` 61.
        RowOutOfRange { row: i64, size: u64 } = "row {row} is outside a block of size {size}";
        /// Error: a column outside its block. NAG: `NE_INVALID_CS` 62.
        ColumnOutOfRange { column: i64, size: u64 } = "column {column} is outside a block of size {size}";
        /// Error: an entry off the diagonal of a diagonal block. NAG: `NE_DIAG_ELEMENTS` 64.
        OffDiagonalEntry { block: u64, row: u64, column: u64 } =
            "entry ({row}, {column}) is off the diagonal of diagonal block {block}";
        /// Strict: an entry below the diagonal. NAG: `NE_INVALID_CS` 63.
        LowerTriangleEntry { row: u64, column: u64 } = "entry ({row}, {column}) is in the lower triangle";
        /// Warning: a comment resembles `*INTEGER`, `*RANK1` or an item of those lists, but is not applied.
        DoubtfulMark { comment: Word } = "{comment} is taken as a comment, and marks no variable or block",
            "to mark them, write *INTEGER or *RANK1 and then one index a line, as in *3";
    } + shared {
        RepeatedEntry { matrix: u64, block: u64, row: u64, column: u64, first_line: u64 } =
            "entry ({row}, {column}) of block {block} in matrix {matrix} was already given on line {first_line}",
            "(i, j) and (j, i) are one position: list only one triangle";
        UnsymmetricMatrix { matrix: u64, block: u64, row: u64, column: u64 } =
            "block {block} of matrix {matrix} is not symmetric at ({row}, {column})";
    }

    /// A fault in an LP file, or a construct that solvers read in different ways.
    LpError in Lp {
        /// Error: a word or symbol is not valid at this position.
        UnexpectedToken { expected: &'static str, found: Word } = "expected {expected}, found {found}";
        /// Error: the file ends before `End`.
        MissingEnd = "the file ends before End", "it may have been cut short";
        /// Error: the file stops at `end` with no line ending, and that word may be a truncated name.
        DoubtfulEnd { text: Word } = "the file stops at {text}, which may be the start of a name",
            "it may have been cut short; if it is whole, put a line end after this word";
        /// Error: an objective section comes after the rows or after another objective section.
        MisplacedObjective = "the objective must come first, and only once",
            "several objectives stand under one header, followed by `multi-objectives`";
        /// Error: the two comparisons of a range or a bound do not point the same way, as in `1 <= x >= 2`.
        MixedComparisons = "the two comparisons must both be <= or both be >=";
        /// Error: a general constraint has the wrong columns or numbers.
        WrongOperands { function: &'static str } = "{function} does not take these operands";
        /// Error: a sum of finite numbers overflows to infinity.
        Overflow { what: &'static str } = "the {what} add up to more than a float can hold";
        /// Warning (note in the objective): a term is a number without a column.
        ConstantTerm { text: Word, reading: &'static str } = "the number {text} has no column, and {reading}",
            "Gurobi and COPT read it as a column's name; in a row HiGHS and Xpress drop it; MOSEK loses its minus";
        /// Note (warning if it may be a name): there is no space between a coefficient and its column, as in `3x` or
        /// `1_a`.
        TouchingCoefficient { text: Word } = "{text} is read as a number times a column",
            "Gurobi and COPT read it as one name; put a blank after a number, and start a name with a letter";
        /// Warning: there are no spaces around a sign, as in `a-b`.
        TouchingSign { column: Word } = "a sign touches {column} and the next word; they are read as two terms",
            "Gurobi and COPT read one name; put blanks around the sign";
        /// Warning: a name contains an operator or starts with a digit, so other solvers may split it.
        SplitName { column: Word } = "{column} is read as one name",
            "Gurobi and COPT agree; the other solvers take it apart or refuse it";
        /// Warning: a word is read as a section header, although a column has that name.
        KeywordColumn { column: Word } = "{column} is read as a header, though a column has that name",
            "GLPK reads it as the column if it is indented";
        /// Warning: the objective's bracket has no `/ 2`.
        UnhalvedBracket = "this bracket has no `/ 2`, and is read as written",
            "Gurobi, COPT, HiGHS and MOSEK agree; CPLEX and Xpress halve it";
        /// Strict: two rows or two bounds on a line.
        SharedLine { what: &'static str } = "this {what} starts on the line of the one before; both are read",
            "CPLEX and MOSEK lose a second row in silence; Gurobi, HiGHS and COPT refuse";
        /// Warning: a column is declared `free` after it was given an upper bound.
        FreeAfterUpper { column: Word } = "column {column} is made free, but keeps its upper bound",
            "Gurobi and SCIP agree; CPLEX, Xpress, MOSEK, COPT, HiGHS and GLPK drop the bound";
        /// Warning: a column under `Integers` has no bound.
        IntegerWithoutBounds { column: Word } = "integer column {column} has no bounds, and gets [0, inf)",
            "CPLEX, Xpress and MOSEK give it [0, 1]; under Generals all solvers agree";
        /// Warning: a binary column has bounds wider than [0, 1].
        WideBinary { column: Word } = "the bounds of binary column {column} are cut to [0, 1]",
            "Gurobi, SCIP, Xpress and MOSEK agree; CPLEX, HiGHS, COPT and GLPK keep them";
        /// Warning: two members of a special ordered set have the same weight.
        EqualWeights { set: Word } = "the set {set} has equal weights, so the order of its members is in doubt";
        /// Warning: a column's PWLObj entry replaces its objective coefficient.
        ReplacedCost { column: Word } = "the piecewise objective of {column} replaces its cost",
            "Gurobi agrees; Xpress adds the two";
        /// Warning: the objective's offset appears only in a comment, as GLPK writes it, and is not read.
        ConstantInComment = "the objective's constant stands only in this comment, and is not read",
            "no solver reads it; to have it, add it to the objective";
        /// Warning (note if it is indented and its row follows on the same line): a row's label is spelled like a
        /// section header.
        KeywordLabel { label: Word } = "{label} is read as the name of a row, and starts no section",
            "a header has no colon; Xpress and MOSEK refuse or misread a row of this name";
        /// Warning: a name looks like a number, a comment, or arithmetic on a column.
        DoubtfulName { name: Word, reading: &'static str } = "{name} is read as a name, though it looks like {reading}";
        /// Warning: a statement is valid, but probably not what was meant.
        DoubtfulStatement { reading: &'static str } = "{reading}";
        /// Warning: a row without a label, such as `x >= -5`, looks like a bound.
        BoundAmongRows = "this is read as a row, so its column keeps the lower bound 0",
            "a column can be negative only by a line under Bounds; is that header missing?";
        /// Note: a comparison is spelled `=<`, `=>` or `==`.
        RareComparison { text: Word, reading: &'static str } = "{text} {reading}",
            "Gurobi, CPLEX, Xpress, MOSEK, COPT, HiGHS, SCIP and GLPK all agree on <=, >= and =";
        /// Note: a number is written as a fraction, such as `3/4`.
        Fraction { text: Word } = "{text} is read as a fraction",
            "Gurobi, and in a right-hand side CPLEX and MOSEK, drop the divisor; Xpress, COPT, HiGHS, SCIP and GLPK refuse";
        /// Note: there is no space after a label, as in `c:x`.
        TouchingLabel { label: Word } = "the label {label} touches the next word",
            "COPT reads the two as one column; put a blank after the colon";
        /// Note: there are no spaces around a comparison, as in `x<=4`.
        TouchingComparison { text: Word } = "the comparison {text} touches another word",
            "Gurobi and COPT refuse that, or read the whole as a column's name; put blanks around it";
        /// Note: a bound is written in reverse, as in `2 <= x` or `5 >= x >= 2`.
        MirroredBound { reading: &'static str } = "this bound {reading}",
            "Gurobi, CPLEX, Xpress, MOSEK, COPT, HiGHS, SCIP and GLPK all agree on `x >= 2` and `2 <= x <= 5`";
        /// Note: some solver misreads this header, because of its spelling or because data follow on its line.
        RareHeader { text: Word, reading: &'static str } = "the header {text} {reading}",
            "CPLEX, Gurobi and Xpress agree on Minimize, Maximize, Subject To, Bounds, Generals, Binaries and Semi-Continuous, each alone on its line";
        /// Note: a column's type or bounds depend on how a solver combines two statements.
        AmbiguousType { column: Word, reading: &'static str } = "column {column} {reading}";
        /// Note: a row with an indicator.
        IndicatorRow = "this row holds only if its indicator has the value",
            "MOSEK reads the condition as the row, and drops the rest; HiGHS and GLPK refuse";
        /// Note: syntax that CPLEX's own format lacks, such as a row with two comparisons.
        ExtendedSyntax { what: &'static str, reading: &'static str } = "{what} is read, but {reading}";
    } + shared {
        SectionOrder { section: &'static str, after: &'static str } = "{section} comes after {after}",
            "CPLEX and COPT can misread a section that is late or repeated; Gurobi, MOSEK and GLPK can refuse it";
        RepeatedRow { row: Word, first_line: u64 } = "row {row} was already named on line {first_line}; both rows are kept",
            "Xpress and GLPK refuse";
        UndeclaredColumn { column: Word } = "column {column} is in no row and not in the objective; it is added",
            "CPLEX and Xpress drop it; MOSEK fixes it at 0; SCIP refuses";
        InconsistentBounds { what: &'static str, name: Word, lower: f64, upper: f64 } =
            "no value of {what} {name} lies between its bounds {lower:?} and {upper:?}";
        NegativeUpperBound { column: Word } = "column {column} has a negative upper bound, and its lower bound stays 0",
            "Xpress refuses; the other solvers agree, unlike in MPS; OR-Tools means -inf when it writes this";
        SemicontinuousWithoutLower { column: Word, lower: f64 } =
            "semi-continuous column {column} has no lower bound; {lower} is used", "Xpress uses 1; the other solvers use 0";
        RepeatedMember { member: Word, section: &'static str } = "{member} appears twice in {section}";
        NonBinaryIndicator { column: Word } = "the indicator column {column} is not binary",
            "Gurobi and SCIP leave it so; CPLEX and COPT make it integer";
    }

    /// A fault in a solution file, or a reason to doubt its point.
    SolutionError in Solution {
        /// Warning: the file has no value for some columns, as in a partial MIP start; they are returned as NaN.
        PartialSolution { count: u64, columns: u64, column: Word } =
            "the file has no value for {count} of the {columns} columns, such as {column}";
        /// Warning: the file has values, but its status does not call them feasible or optimal.
        DoubtfulSolution { status: Word } = "the solver's status is {status}, so these values may be no solution";
        /// Warning: the names `x0`, `x1` and so on are matched by position, but may refer to other columns.
        NumberedSolution { reading: &'static str } = "the names x0, x1 and so on are taken as positions, {reading}";
        /// Error: a solution without names has a different number of columns from the problem.
        OtherProblem { count: u64, columns: u64 } = "the solution has {count} columns, and the problem has {columns}",
            "this form has no names, so it must come from the same columns in the same order";
    } + shared {
        UnknownFormat { looks_like: &'static str } = "not a form of solution that can be read: it looks like {looks_like}";
        UnknownColumn { column: Word, advice: &'static str } = "the problem has no column {column}{advice}";
        RepeatedEntry { column: Word, reading: &'static str } = "{reading} {column}";
        IllegalDataLine { expected: &'static str } = "expected {expected}";
        PrematureEnd { missing: String, reading: String } = "{missing}{reading}";
    }

    /// A fault in a snapshot, or of a cache. Its place is always line 1.
    SnapshotError in Snapshot {
        /// Error: the snapshot is truncated or has been altered.
        CorruptSnapshot { cause: String } = "the snapshot is damaged: {cause}", "make it again from the original file";
        /// Error: the safetensors file was not written by optread.
        ForeignSnapshot { found: &'static str } = "not a snapshot: it is {found}";
        /// Error: the snapshot has a newer format version than this release reads.
        NewerSnapshot { version: u64, known: u64 } =
            "the snapshot has format {version}, and this release reads up to {known}", "upgrade optread";
        /// Error: an array that this release does not know.
        UnknownArray { array: Word } = "the snapshot has the unknown array {array}",
            "if a later release wrote it, upgrade optread";
        /// Warning: the snapshot stores a warning of a kind that this release does not know.
        UnknownWarning { message: String } = "{message}";
        /// Warning: the problem was read, but could not be stored in the cache.
        CacheFailed { folder: Word, cause: String } = "the problem was not stored in the cache {folder}: {cause}";
    }

    /// A fault in a CBF file.
    CbfError in Cbf {
        /// Error: a list has more or fewer items than its count says, or sizes do not add up to their total.
        WrongCount { section: &'static str, what: &'static str, declared: u64, found: String } =
            "{section} declares {declared} {what}, but has {found}";
        /// Error: an index refers to nothing that the file has declared.
        IndexOutOfRange { what: &'static str, index: Word, range: String } = "{what} {index} is out of range: {range}";
        /// Error: a weight of a power cone is not positive.
        InvalidWeight { text: Word } = "the weight {text} is not positive";
    } + shared {
        UnsupportedFeature { feature: String } = "a problem cannot hold {feature}";
        UnknownSection { section: Word, advice: &'static str } = "unknown keyword {section}{advice}";
        RepeatedSection { section: &'static str, first_line: u64 } = "{section} was already given on line {first_line}";
        MissingSection { section: &'static str, before: &'static str } = "no {section} before {before}";
        SectionOrder { section: &'static str, after: &'static str } = "{section} comes after {after}",
            "MOSEK refuses a declaration that follows coordinates";
        IllegalDataLine { section: &'static str, expected: &'static str } =
            "illegal line in {section}: expected {expected}";
        PrematureEnd { missing: String } = "the file ends before {missing}", "it may have been cut short";
        InvalidCount { what: &'static str, value: i64, least: u64 } = "{what} is {value}; it must be at least {least}";
        UnknownSense { sense: Word } = "unknown objective sense {sense}", "write MIN or MAX, in capitals";
        UnknownConeType { cone_type: Word } = "unknown domain {cone_type}",
            "domains are F L+ L- L= Q QR EXP EXP* @k:POW @k:POW*, in capitals";
        InvalidCone { cone: Word, needs: &'static str } = "a cone {cone} needs {needs}";
        RepeatedEntry { section: &'static str, first_line: u64, reading: &'static str } =
            "this position of {section} was already given on line {first_line}{reading}";
        InconsistentBounds { row: u64, lower: f64, upper: f64 } =
            "no value of row {row} lies between its bounds {lower:?} and {upper:?}",
            "a constant of magnitude 1e20 or more is infinite";
    }

    /// A fault in a NET file, or a statement that overrides another.
    NetError in Net {
        /// Strict: an arc is declared twice; its later ends are used.
        RepeatedArc { arc: Word } = "arc {arc} was already declared; its later ends are used";
    } + shared {
        UnexpectedToken { expected: &'static str, found: Word } = "expected {expected}, found {found}";
        MissingEnd = "the file ends before ENDNETWORK", "it may have been cut short";
        MixedComparisons = "the two comparisons must both be <= or both be >=";
        UnknownColumn { column: Word, section: &'static str } = "unknown arc {column} in {section}",
            "ARCS must declare an arc before its cost or its bounds";
        RepeatedRhs { row: Word } = "node {row} already has a supply or a demand; the later value is used";
        RepeatedEntry { column: Word } = "arc {column} already has a cost; the later value is used";
        RepeatedBound { column: Word } = "this bound of arc {column} is given twice; the later value is used";
        NegativeUpperBound { column: Word } = "arc {column} has a negative upper bound, and its lower bound stays 0";
        InconsistentBounds { what: &'static str, name: Word, lower: f64, upper: f64 } =
            "no value of {what} {name} lies between its bounds {lower:?} and {upper:?}";
    }

    /// A fault in a file of Netlib's compressed form. Such a file can also have the faults of MPS.
    EmpsError in Emps {
        /// Error: a line does not match its checksum, or a line of checksums is missing or damaged.
        WrongChecksum { cause: String } = "the file is damaged: {cause}",
            "this form cannot be edited, not even in its letter case or its blanks; fetch the file again";
    } + shared {
        PrematureEnd { missing: &'static str } = "the file ends before {missing}", "it may have been cut short";
        IllegalDataLine { section: &'static str, expected: &'static str } =
            "illegal line in {section}: expected {expected}";
        IndexOutOfRange { what: &'static str, index: u64, count: u64 } = "{what} {index} is not between 1 and {count}";
        WrongCount { what: &'static str, declared: u64, found: u64 } =
            "the file declares {declared} {what}, but has {found}";
    }
}

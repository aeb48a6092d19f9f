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
        /// Error: nothing but blank lines and comments. NAG: `NE_NOT_READ_FILE` 4.
        EmptyFile = "the file is empty";
        /// Error: another format; the message says what it looks like.
        UnknownFormat { looks_like: &'static str } = "wrong format: the file looks like {looks_like}";
        /// Error: a compressed file, a zip or a tar is damaged or cut. NAG: `NE_READ_ERROR` 5.
        CorruptArchive { compression: &'static str, cause: String } =
            "the {compression} archive is damaged or cut short: {cause}";
        /// Error: a limit of the format, or `max_bytes`, is passed. NAG: `NE_INVALID_FORMAT` 52.
        LimitExceeded { what: &'static str, limit: u64 } = "more than {limit} {what}";
        /// Error: the file changed during the read. NAG: `NE_READ_ERROR` 5.
        FileChanged = "the file changed while it was being read";
        /// Error: a field is no number. NAG: `NE_MPS_ILLEGAL_NUMBER` 128, `NE_INVALID_FORMAT` 51.
        InvalidNumber { text: Word, advice: &'static str } = "{text} is not a number{advice}";
        /// Error: a field is no integer. NAG: `NE_INVALID_FORMAT` 50.
        InvalidInteger { text: Word } = "{text} is not an integer";
        /// Error: an infinite coefficient or offset.
        NonFiniteCoefficient { text: Word } = "the coefficient {text} is infinite";
        /// Warning: a title, IMPORTANCES, or text after a header or after ENDATA.
        SkippedText { what: &'static str } = "{what} is skipped";
        /// Error: valid for its vendor, but a `Problem` cannot hold it.
        UnsupportedFeature { feature: &'static str } = "a problem cannot hold {feature}";
        /// Note: a name that some solver misreads in silence.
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
        /// Error: a section, or a target's quadratic part, comes twice. NAG: `NE_MPS_INDICATOR` 109.
        RepeatedSection { section: String, first_line: u64 } = "{section} was already given on line {first_line}";
        /// Error; for RHS strict: ROWS or COLUMNS has not come yet, or RHS is absent. NAG: `NE_MPS_INDICATOR` 101, 102,
        /// 104, 106, 107, `NE_MPS_MANDATORY` 111.
        MissingSection { section: &'static str, before: &'static str } = "no {section} section before {before}";
        /// Strict; for rows after COLUMNS error: a section comes too late. NAG: `NE_MPS_INDICATOR` 100, 103, 105.
        SectionOrder { section: &'static str, after: &'static str } = "{section} must come before {after}";
        /// Error: the file ends early. NAG: `NE_MPS_ENDATA_NOT_FOUND` 110.
        MissingEndata = "the file ends before ENDATA", "it may have been cut short";
        /// Error: the wrong fields for the section. NAG: `NE_MPS_ILLEGAL_DATA_LINE` 112, `NE_MPS_FORMAT`.
        IllegalDataLine { section: &'static str, expected: &'static str } =
            "illegal line in {section}: expected {expected}";
        /// Strict: a control character in a name; a no-break space in a column's always warns. NAG: `NE_MPS_PRINTABLE`
        /// 116, 117, 132.
        UnprintableName { name: Word } = "the name {name} has an unprintable character";
        /// Error: neither MIN nor MAX. NAG: `NE_MPS_ILLEGAL_DATA_LINE` 112.
        UnknownSense { sense: Word } = "unknown objective sense {sense}", "write MIN or MAX";
        /// Strict: no row at all. NAG: `NE_MPS_ROWS_OR_CONS` 114.
        EmptyRows = "ROWS declares no row";
        /// Error: not N, E, L or G. NAG: `NE_MPS_ROWS` 113.
        UnknownRowType { row_type: Word, expected: &'static str } = "unknown row type {row_type}: expected {expected}";
        /// Error: a row is declared twice. NAG: `NE_MPS_REPEAT_ROW` 118.
        RepeatedRow { row: Word, first_line: u64 } = "row {row} was already declared on line {first_line}";
        /// Error: a row that was not declared. NAG: `NE_MPS_ROWS` 124.
        UnknownRow { row: Word, section: &'static str } = "unknown row {row} in {section}";
        /// Error: the chosen objective is no free row. NAG: `NE_MPS_OBJNAME` 115.
        ObjectiveNotFound { row: Word, present: String } = "no free row is named {row}; the file has {present}";
        /// Error: the chosen set is absent. NAG: `NE_MPS_RHS`, `NE_MPS_RANGES`, `NE_MPS_BOUNDS`.
        SetNotFound { section: &'static str, set: Word, present: String } =
            "no {section} set is named {set}; the file has {present}";
        /// Error: a column that was not declared. NAG: `NE_MPS_COLUMNS` 125.
        UnknownColumn { column: Word, section: &'static str } = "unknown column {column} in {section}";
        /// Warning: BOUNDS or a quadratic section adds a column; when strict, `UNKNOWN_COLUMN`. NAG: `NE_MPS_COLUMNS`
        /// 125.
        UndeclaredColumn { column: Word, section: &'static str } =
            "column {column} is not in COLUMNS; {section} adds it";
        /// Error: a column resumes after another. NAG: `NE_MPS_COLUMNS` 119.
        SplitColumn { column: Word, first_line: u64 } =
            "column {column} began on line {first_line} and resumes here",
            "a column's entries must stand together";
        /// Error: an unknown marker. NAG: `NE_MPS_INVALID_INTORG_INTEND` 123.
        UnknownMarker { marker: Word } = "unknown marker {marker}", "markers are INTORG, INTEND, SOSORG and SOSEND";
        /// Strict; for sets mostly error: a marker lacks its partner. NAG: `NE_MPS_INVALID_INTORG_INTEND` 120, 121,
        /// 122.
        UnbalancedMarker { marker: &'static str, problem: &'static str } = "marker {marker} {problem}";
        /// Error: an unknown type of bound. NAG: `NE_MPS_BOUNDS` 126.
        UnknownBoundType { bound_type: Word } =
            "unknown bound type {bound_type}", "bound types are UP LO FX FR MI PL BV LI UI SC SI";
        /// Strict: no value lies between a row's or column's bounds. NAG: `NE_MPS_BOUNDS` 126.
        InconsistentBounds { what: &'static str, name: Word, lower: f64, upper: f64 } =
            "no value of {what} {name} lies between its bounds {lower:?} and {upper:?}";
        /// Warning or error: a range, quadratic part or indicator on a free row.
        FreeRowMisused { row: Word, section: &'static str } = "{section} does not apply to the free row {row}";
        /// Warning: both orders of a pair in a section for one triangle.
        MirroredEntry { first: Word, second: Word } =
            "{first} and {second} are paired in both orders in a section that lists one triangle; the values are summed",
            "QMATRIX is the section for a full matrix";
        /// Warning; in SDPA error: a full matrix is not symmetric.
        UnsymmetricMatrix { first: Word, second: Word } =
            "the matrix is not symmetric at {first} and {second}; the mean of the two values is used",
            "QUADOBJ and QSECTION are the sections for one triangle";
        /// Error: an unknown type of cone. NAG: `NE_MPS_INDICATOR` 131.
        UnknownConeType { cone_type: Word } =
            "unknown cone type {cone_type}", "cone types are ZERO QUAD RQUAD PEXP DEXP PPOW DPOW";
        /// Strict: the wrong size or parameter. NAG: `NE_MPS_ILL_NCONEVAR` 130.
        InvalidCone { cone: Word, needs: &'static str } = "cone {cone} needs {needs}";
        /// Strict: two cones have one name. NAG: `NE_MPS_REPEAT_CONE` 133.
        RepeatedCone { cone: Word } = "another cone is already named {cone}";
        /// Strict; in INDICATORS and PWLOBJ error: a member comes twice. NAG: `NE_MPS_REPEAT_CONEVAR` 134.
        RepeatedMember { member: Word, section: &'static str } = "{member} appears twice in {section}";
        /// Strict: both in one file. NAG: `NE_MPS_INDICATOR` 129.
        ConesWithQuadraticObjective = "the file has both cones and a quadratic objective";
        /// Error: neither S1 nor S2.
        UnknownSosType { sos_type: Word } = "unknown set type {sos_type}", "set types are S1 and S2";
        /// Warning: a special ordered set has no member.
        EmptySet { set: Word } = "the special ordered set {set} has no member";
        /// Warning: an indicator's column is not binary.
        NonBinaryIndicator { column: Word } = "the indicator column {column} is not binary";
        /// Error: an unknown word in GENCONS.
        UnknownConstraintType { constraint_type: Word } = "unknown general constraint or operation {constraint_type}";
        /// Note: an RHS on the objective.
        ObjectiveRhs { value: f64 } = "the objective has the right-hand side {value:?}",
            "Gurobi, CPLEX, Xpress, MOSEK, COPT, HiGHS and SCIP subtract it from the objective; GLPK adds it; NAG ignores it";
        /// Note: a marked integer has no bound.
        MarkerWithoutBounds { column: Word } = "integer column {column} has no bounds",
            "Gurobi, CPLEX, Xpress, MOSEK, COPT, HiGHS, SCIP and GLPK give it [0, 1]; NAG gives it [0, inf)";
        /// Note: a marked integer has only a lower bound.
        MarkerWithoutUpper { column: Word } = "integer column {column} has only a lower bound",
            "its upper bound is infinite in Gurobi, CPLEX, Xpress, MOSEK, COPT, HiGHS, SCIP and NAG; GLPK keeps 1";
        /// Dialect: a negative UP and no lower bound.
        NegativeUpperBound { column: Word, reading: &'static str } =
            "column {column} has a negative upper bound and no lower bound{reading}",
            "Gurobi, CPLEX and COPT make the lower bound -inf; HiGHS, SCIP, MOSEK, GLPK and NAG keep 0; Xpress refuses";
        /// Warning: SC and no lower bound.
        SemicontinuousWithoutLower { column: Word, lower: f64 } =
            "semi-continuous column {column} has no lower bound; {lower} is used",
            "CPLEX uses 1, and Xpress leaves out a bound of 1 when it writes; the other solvers use 0";
        /// Warning: an N row that is no objective.
        ExtraFreeRow { row: Word, reading: &'static str } = "free row {row} is not the objective{reading}",
            "NAG keeps such rows as constraints without bounds; the other solvers drop them";
        /// Error; in MPS dialect: one position is given twice. NAG: `NE_MPS_REPEAT_COLUMN` 127, `NE_DUPLICATE_ELEMENT`
        /// 65.
        RepeatedEntry { row: Word, column: Word, reading: &'static str } =
            "column {column} has a second entry in row {row}{reading}",
            "CPLEX, GLPK and NAG refuse; Xpress, MOSEK, COPT and SCIP sum the values; Gurobi and HiGHS keep the first";
        /// Dialect: a bound is given twice.
        RepeatedBound { column: Word, reading: &'static str } = "this bound of column {column} is given twice{reading}",
            "Xpress, MOSEK and SCIP keep the last; Gurobi, COPT and HiGHS keep the first; CPLEX and GLPK refuse";
        /// Dialect; a note if it changes nothing: bounds of two types on one side.
        OverriddenBound { column: Word } = "column {column} already has a bound of another type on this side",
            "Xpress, MOSEK and SCIP apply both in order; Gurobi, COPT and HiGHS ignore the second; CPLEX and GLPK refuse";
        /// Dialect: an RHS or range is given twice.
        RepeatedRhs { row: Word, section: &'static str, reading: &'static str } =
            "row {row} is given twice in {section}{reading}",
            "of two right-hand sides CPLEX, MOSEK, COPT and SCIP keep the last; Gurobi, Xpress and HiGHS keep the first; GLPK refuses";
        /// Dialect: a set after the first.
        ExtraSet { section: &'static str, set: Word, reading: &'static str } =
            "{set} is a further set in {section}{reading}",
            "Gurobi and HiGHS merge BOUNDS sets; GLPK refuses a second one; the other solvers use the first";
        /// Warning: only a comment says to maximize.
        SenseInComment { reading: &'static str } = "only a comment says to maximize{reading}",
            "Gurobi, CPLEX, Xpress, MOSEK, COPT, HiGHS, SCIP and GLPK all minimize; write an OBJSENSE section";
    }

    /// A fault in an SDPA file. Indices count as the file counts them.
    SdpaError in Sdpa {
        /// Error: a part of the file is missing. NAG: `NE_FILE_INCOMPLETE` 66.
        PrematureEnd { missing: &'static str } = "the file ends before {missing}";
        /// Error: fewer than one variable or block. NAG: `NE_INT` 53, 54.
        InvalidCount { what: &'static str, value: i64 } = "the number of {what} is {value}; it must be at least 1";
        /// Error: a block of size 0. NAG: `NE_INT_ARRAY` 55.
        ZeroBlockSize { block: u64 } = "block {block} has size 0";
        /// Error: too few sizes, costs or fields. NAG: `NE_WRONG_NUM_TOKENS` 56, 57, 58.
        TooFewTokens { what: &'static str, expected: u64, found: u64 } =
            "expected {expected} numbers for {what}, found {found}";
        /// Warning; in dense layout error: too many numbers.
        SurplusTokens { what: &'static str } = "more numbers than needed for {what}";
        /// Strict: the sizes or `c` take several lines. NAG: `NE_WRONG_NUM_TOKENS` 56, 57.
        SpansLines { what: &'static str } = "more than one line is used for {what}";
        /// Error: no such matrix. NAG: `NE_OUT_OF_RANGE` 59.
        MatrixOutOfRange { matrix: i64, last: u64 } = "matrix {matrix} is not between 0 and {last}";
        /// Error: `*INTEGER` lists no such variable.
        VariableOutOfRange { variable: i64, last: u64 } = "variable {variable} is not between 1 and {last}";
        /// Error: no such block. NAG: `NE_OUT_OF_RANGE` 60.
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
        /// Warning: a comment looks like `*INTEGER`, `*RANK1` or one of their lines, but is not applied.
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
        /// Error: a token that does not fit.
        UnexpectedToken { expected: &'static str, found: Word } = "expected {expected}, found {found}";
        /// Error: the file ends early.
        MissingEnd = "the file ends before End", "it may have been cut short";
        /// Error: the last line has no end, and its `end` may be the start of a name.
        DoubtfulEnd { text: Word } = "the file stops at {text}, which may be the start of a name",
            "it may have been cut short; if it is whole, put a line end after this word";
        /// Error: an objective after rows or after another.
        MisplacedObjective = "the objective must come first, and only once",
            "several objectives stand under one header, followed by `multi-objectives`";
        /// Error: a range or a bound such as `1 <= x >= 2`.
        MixedComparisons = "the two comparisons must both be <= or both be >=";
        /// Error: a general constraint has the wrong columns or numbers.
        WrongOperands { function: &'static str } = "{function} does not take these operands";
        /// Error: finite numbers add up to an infinite one.
        Overflow { what: &'static str } = "the {what} add up to more than a float can hold";
        /// Warning; in the objective a note: a number without a column.
        ConstantTerm { text: Word, reading: &'static str } = "the number {text} has no column, and {reading}",
            "Gurobi and COPT read it as a column's name; in a row HiGHS and Xpress drop it; MOSEK loses its minus";
        /// Note; where it may be a name, warning: `3x`, `1_a`.
        TouchingCoefficient { text: Word } = "{text} is read as a number times a column",
            "Gurobi and COPT read it as one name; put a blank after a number, and start a name with a letter";
        /// Warning: `a-b`.
        TouchingSign { column: Word } = "a sign touches {column} and the next word; they are read as two terms",
            "Gurobi and COPT read one name; put blanks around the sign";
        /// Warning: a name holds an operator or starts with a digit.
        SplitName { column: Word } = "{column} is read as one name",
            "Gurobi and COPT agree; the other solvers take it apart or refuse it";
        /// Warning: a column is named like a header that the file has.
        KeywordColumn { column: Word } = "{column} is read as a header, though a column has that name",
            "GLPK reads it as the column if it is indented";
        /// Warning: the objective's bracket has no `/ 2`.
        UnhalvedBracket = "this bracket has no `/ 2`, and is read as written",
            "Gurobi, COPT, HiGHS and MOSEK agree; CPLEX and Xpress halve it";
        /// Strict: two rows or two bounds on a line.
        SharedLine { what: &'static str } = "this {what} starts on the line of the one before; both are read",
            "CPLEX and MOSEK lose a second row in silence; Gurobi, HiGHS and COPT refuse";
        /// Warning: `free` after an upper bound.
        FreeAfterUpper { column: Word } = "column {column} is made free, but keeps its upper bound",
            "Gurobi and SCIP agree; CPLEX, Xpress, MOSEK, COPT, HiGHS and GLPK drop the bound";
        /// Warning: a column under `Integers` has no bound.
        IntegerWithoutBounds { column: Word } = "integer column {column} has no bounds, and gets [0, inf)",
            "CPLEX, Xpress and MOSEK give it [0, 1]; under Generals all solvers agree";
        /// Warning: a binary column has bounds beyond 0 and 1.
        WideBinary { column: Word } = "the bounds of binary column {column} are cut to [0, 1]",
            "Gurobi, SCIP, Xpress and MOSEK agree; CPLEX, HiGHS, COPT and GLPK keep them";
        /// Warning: two members of a set have one weight.
        EqualWeights { set: Word } = "the set {set} has equal weights, so the order of its members is in doubt";
        /// Warning: a column has both a cost and a PWLObj.
        ReplacedCost { column: Word } = "the piecewise objective of {column} replaces its cost",
            "Gurobi agrees; Xpress adds the two";
        /// Warning: GLPK has put the offset in a comment.
        ConstantInComment = "the objective's constant stands only in this comment, and is not read",
            "no solver reads it; to have it, add it to the objective";
        /// Warning; indented and on the line of its row, a note: a row's label is spelled like a header.
        KeywordLabel { label: Word } = "{label} is read as the name of a row, and starts no section",
            "a header has no colon; Xpress and MOSEK refuse or misread a row of this name";
        /// Warning: a name looks like a number, a comment, or arithmetic on a column.
        DoubtfulName { name: Word, reading: &'static str } = "{name} is read as a name, though it looks like {reading}";
        /// Warning: a statement is valid, but probably not what was meant.
        DoubtfulStatement { reading: &'static str } = "{reading}";
        /// Warning: a row without a label, such as `x >= -5`, looks like a bound.
        BoundAmongRows = "this is read as a row, so its column keeps the lower bound 0",
            "a column can be negative only by a line under Bounds; is that header missing?";
        /// Note: `=<`, `=>` or `==`.
        RareComparison { text: Word, reading: &'static str } = "{text} {reading}",
            "Gurobi, CPLEX, Xpress, MOSEK, COPT, HiGHS, SCIP and GLPK all agree on <=, >= and =";
        /// Note: `3/4`.
        Fraction { text: Word } = "{text} is read as a fraction",
            "Gurobi, and in a right-hand side CPLEX and MOSEK, drop the divisor; Xpress, COPT, HiGHS, SCIP and GLPK refuse";
        /// Note: `c:x`.
        TouchingLabel { label: Word } = "the label {label} touches the next word",
            "COPT reads the two as one column; put a blank after the colon";
        /// Note: `x<=4`.
        TouchingComparison { text: Word } = "the comparison {text} touches another word",
            "Gurobi and COPT refuse that, or read the whole as a column's name; put blanks around it";
        /// Note: `2 <= x` or `5 >= x >= 2` in Bounds.
        MirroredBound { reading: &'static str } = "this bound {reading}",
            "Gurobi, CPLEX, Xpress, MOSEK, COPT, HiGHS, SCIP and GLPK all agree on `x >= 2` and `2 <= x <= 5`";
        /// Note: a header that some solver misreads, by its spelling or for the data on its line.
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
        /// Warning: a partial start, or a list of all columns that lacks some. Their values are NaN.
        PartialSolution { count: u64, columns: u64, column: Word } =
            "the file has no value for {count} of the {columns} columns, such as {column}";
        /// Warning: the file has values, but its status does not call them feasible or optimal.
        DoubtfulSolution { status: Word } = "the solver's status is {status}, so these values may be no solution";
        /// Warning: numbered names are taken as positions, though they may mean other columns.
        NumberedSolution { reading: &'static str } = "the names x0, x1 and so on are taken as positions, {reading}";
        /// Error: a solution without names has another number of columns than the problem.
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
        /// Error: a cut or altered snapshot.
        CorruptSnapshot { cause: String } = "the snapshot is damaged: {cause}", "make it again from the original file";
        /// Error: a file that optread did not write.
        ForeignSnapshot { found: &'static str } = "not a snapshot: it is {found}";
        /// Error: a later version of the format.
        NewerSnapshot { version: u64, known: u64 } =
            "the snapshot has format {version}, and this release reads up to {known}", "upgrade optread";
        /// Error: an array that this release does not know.
        UnknownArray { array: Word } = "the snapshot has the unknown array {array}",
            "if a later release wrote it, upgrade optread";
        /// Warning: a stored warning of a kind that this release lacks.
        UnknownWarning { message: String } = "{message}";
        /// Warning: the problem was read, but the cache could not take it.
        CacheFailed { folder: Word, cause: String } = "the problem was not stored in the cache {folder}: {cause}";
    }
}

use super::Word;
use super::fault::faults;

faults! {
    /// A fault in an MPS file, or a construct that solvers read in different ways.
    MpsError in Mps {
        UnknownSection { section: Word } = "unknown section {section}";
        RepeatedSection { section: String, first_line: u64 } = "{section} was already given on line {first_line}";
        MissingSection { section: &'static str, before: &'static str } = "no {section} section before {before}";
        SectionOrder { section: &'static str, after: &'static str } = "{section} must come before {after}";
        MissingEndata = "the file ends before ENDATA", "it may have been cut short";
        IllegalDataLine { section: &'static str, expected: &'static str } =
            "illegal line in {section}: expected {expected}";
        UnprintableName { name: Word } = "the name {name} has an unprintable character";
        UnknownSense { sense: Word } = "unknown objective sense {sense}", "write MIN or MAX";
        EmptyRows = "ROWS declares no row";
        UnknownRowType { row_type: Word, expected: &'static str } = "unknown row type {row_type}: expected {expected}";
        RepeatedRow { row: Word, first_line: u64 } = "row {row} was already declared on line {first_line}";
        UnknownRow { row: Word, section: &'static str } = "unknown row {row} in {section}";
        ObjectiveNotFound { row: Word, present: String } = "no free row is named {row}; the file has {present}";
        SetNotFound { section: &'static str, set: Word, present: String } =
            "no {section} set is named {set}; the file has {present}";
        UnknownColumn { column: Word, section: &'static str } = "unknown column {column} in {section}";
        UndeclaredColumn { column: Word, section: &'static str } =
            "column {column} is not in COLUMNS; {section} adds it";
        SplitColumn { column: Word, first_line: u64 } =
            "column {column} began on line {first_line} and resumes here",
            "a column's entries must stand together";
        UnknownMarker { marker: Word } = "unknown marker {marker}", "markers are INTORG, INTEND, SOSORG and SOSEND";
        UnbalancedMarker { marker: &'static str, problem: &'static str } = "marker {marker} {problem}";
        UnknownBoundType { bound_type: Word } =
            "unknown bound type {bound_type}", "bound types are UP LO FX FR MI PL BV LI UI SC SI";
        InconsistentBounds { what: &'static str, name: Word, lower: f64, upper: f64 } =
            "no value of {what} {name} lies between its bounds {lower:?} and {upper:?}";
        FreeRowMisused { row: Word, section: &'static str } = "{section} does not apply to the free row {row}";
        MirroredEntry { first: Word, second: Word } =
            "{first} and {second} are paired in both orders in a section that lists one triangle; the values are summed",
            "QMATRIX is the section for a full matrix";
        UnsymmetricMatrix { first: Word, second: Word } =
            "the matrix is not symmetric at {first} and {second}; the mean of the two values is used",
            "QUADOBJ and QSECTION are the sections for one triangle";
        UnknownConeType { cone_type: Word } =
            "unknown cone type {cone_type}", "cone types are ZERO QUAD RQUAD PEXP DEXP PPOW DPOW";
        InvalidCone { cone: Word, needs: &'static str } = "cone {cone} needs {needs}";
        RepeatedCone { cone: Word } = "another cone is already named {cone}";
        RepeatedMember { member: Word, section: &'static str } = "{member} appears twice in {section}";
        ConesWithQuadraticObjective = "the file has both cones and a quadratic objective";
        UnknownSosType { sos_type: Word } = "unknown set type {sos_type}", "set types are S1 and S2";
        EmptySet { set: Word } = "the special ordered set {set} has no member";
        NonBinaryIndicator { column: Word } = "the indicator column {column} is not binary";
        UnknownConstraintType { constraint_type: Word } = "unknown general constraint or operation {constraint_type}";

        ObjectiveRhs { value: f64 } = "the objective has the right-hand side {value:?}",
            "Gurobi, CPLEX, Xpress, MOSEK, COPT, HiGHS and SCIP subtract it from the objective; GLPK adds it; NAG ignores it";
        MarkerWithoutBounds { column: Word } = "integer column {column} has no bounds",
            "Gurobi, CPLEX, Xpress, MOSEK, COPT, HiGHS, SCIP and GLPK give it [0, 1]; NAG gives it [0, inf)";
        MarkerWithoutUpper { column: Word } = "integer column {column} has only a lower bound",
            "its upper bound is infinite in Gurobi, CPLEX, Xpress, MOSEK, COPT, HiGHS, SCIP and NAG; GLPK keeps 1";
        NegativeUpperBound { column: Word, reading: &'static str } =
            "column {column} has a negative upper bound and no lower bound{reading}",
            "Gurobi, CPLEX and COPT make the lower bound -inf; HiGHS, SCIP, MOSEK, GLPK and NAG keep 0; Xpress refuses";
        SemicontinuousWithoutLower { column: Word, lower: f64 } =
            "semi-continuous column {column} has no lower bound; {lower} is used",
            "CPLEX uses 1, and Xpress leaves out a bound of 1 when it writes; the other solvers use 0";
        ExtraFreeRow { row: Word, reading: &'static str } = "free row {row} is not the objective{reading}",
            "NAG keeps such rows as constraints without bounds; the other solvers drop them";
        RepeatedEntry { row: Word, column: Word, reading: &'static str } =
            "column {column} has a second entry in row {row}{reading}",
            "CPLEX, GLPK and NAG refuse; Xpress, MOSEK, COPT and SCIP sum the values; Gurobi and HiGHS keep the first";
        RepeatedBound { column: Word, reading: &'static str } = "this bound of column {column} is given twice{reading}",
            "Xpress, MOSEK and SCIP keep the last; Gurobi, COPT and HiGHS keep the first; CPLEX and GLPK refuse";
        OverriddenBound { column: Word } = "column {column} already has a bound of another type on this side",
            "Xpress, MOSEK and SCIP apply both in order; Gurobi and HiGHS ignore the second; CPLEX and GLPK refuse";
        RepeatedRhs { row: Word, section: &'static str, reading: &'static str } =
            "row {row} is given twice in {section}{reading}",
            "of two right-hand sides CPLEX, MOSEK, COPT and SCIP keep the last; Gurobi, Xpress and HiGHS keep the first; GLPK refuses";
        ExtraSet { section: &'static str, set: Word, reading: &'static str } =
            "{set} is a further set in {section}{reading}",
            "Gurobi and HiGHS merge BOUNDS sets; GLPK refuses a second one; the other solvers use the first";
        SenseInComment { reading: &'static str } = "only a comment says to maximize{reading}",
            "Gurobi, CPLEX, Xpress, MOSEK, COPT, HiGHS, SCIP and GLPK all minimize; write an OBJSENSE section";
    }
}

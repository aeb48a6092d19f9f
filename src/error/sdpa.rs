use super::Word;
use super::fault::faults;

faults! {
    /// A fault in an SDPA file. Indices count as the file counts them.
    SdpaError in Sdpa {
        PrematureEnd { missing: &'static str } = "the file ends before {missing}";
        InvalidCount { what: &'static str, value: i64 } = "the number of {what} is {value}; it must be at least 1";
        ZeroBlockSize { block: u64 } = "block {block} has size 0";
        TooFewTokens { what: &'static str, expected: u64, found: u64 } =
            "expected {expected} numbers for {what}, found {found}";
        SurplusTokens { what: &'static str } = "more numbers than needed for {what}";
        SpansLines { what: &'static str } = "more than one line is used for {what}";
        MatrixOutOfRange { matrix: i64, last: u64 } = "matrix {matrix} is not between 0 and {last}";
        VariableOutOfRange { variable: i64, last: u64 } = "variable {variable} is not between 1 and {last}";
        BlockOutOfRange { block: i64, last: u64 } = "block {block} is not between 1 and {last}";
        RowOutOfRange { row: i64, size: u64 } = "row {row} is outside a block of size {size}";
        ColumnOutOfRange { column: i64, size: u64 } = "column {column} is outside a block of size {size}";
        OffDiagonalEntry { block: u64, row: u64, column: u64 } =
            "entry ({row}, {column}) is off the diagonal of diagonal block {block}";
        LowerTriangleEntry { row: u64, column: u64 } = "entry ({row}, {column}) is in the lower triangle";
        RepeatedEntry { matrix: u64, block: u64, row: u64, column: u64, first_line: u64 } =
            "entry ({row}, {column}) of block {block} in matrix {matrix} was already given on line {first_line}",
            "(i, j) and (j, i) are one position: list only one triangle";
        DoubtfulMark { comment: Word } = "{comment} is taken as a comment, and marks no variable or block",
            "to mark them, write *INTEGER or *RANK1 and then one index a line, as in *3";
        UnsymmetricMatrix { matrix: u64, block: u64, row: u64, column: u64 } =
            "block {block} of matrix {matrix} is not symmetric at ({row}, {column})";
    }
}

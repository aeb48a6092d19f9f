//! The kinds of faults, without their facts.

macro_rules! kinds {
    ($($kind:ident)*) => {
        /// What a [`Fault`](super::Fault) is about. The variant of the same name in
        /// [`InputError`](super::InputError), [`MpsError`](super::MpsError) or
        /// [`SdpaError`](super::SdpaError) explains it.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        #[allow(missing_docs)]
        pub enum ErrorKind { $($kind),* }

        impl ErrorKind {
            /// Every kind.
            pub const ALL: &[Self] = &[$(Self::$kind),*];
        }
    };
}

kinds! {
    EmptyFile UnknownFormat CorruptArchive LimitExceeded FileChanged InvalidNumber InvalidInteger
    NonFiniteCoefficient SkippedText RepeatedEntry UnsymmetricMatrix

    UnknownSection RepeatedSection MissingSection SectionOrder MissingEndata IllegalDataLine UnprintableName
    UnknownSense EmptyRows UnknownRowType RepeatedRow UnknownRow ObjectiveNotFound SetNotFound UnknownColumn
    UndeclaredColumn SplitColumn UnknownMarker UnbalancedMarker UnknownBoundType InconsistentBounds
    FreeRowMisused MirroredEntry UnknownConeType InvalidCone RepeatedCone RepeatedMember
    ConesWithQuadraticObjective UnknownSosType EmptySet NonBinaryIndicator UnknownConstraintType

    ObjectiveRhs MarkerWithoutBounds MarkerWithoutUpper NegativeUpperBound SemicontinuousWithoutLower
    ExtraFreeRow RepeatedBound OverriddenBound RepeatedRhs ExtraSet SenseInComment

    PrematureEnd InvalidCount ZeroBlockSize TooFewTokens SurplusTokens SpansLines MatrixOutOfRange
    VariableOutOfRange BlockOutOfRange RowOutOfRange ColumnOutOfRange OffDiagonalEntry LowerTriangleEntry
    DoubtfulMark

    UnsupportedFeature MisreadName
}
